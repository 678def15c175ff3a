"""Gas as a responder: its cells, its equations, and what it does with no gravity of its own."""
