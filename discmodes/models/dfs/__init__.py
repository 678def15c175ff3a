"""Distribution functions, and the tapers that shape them."""
