"""The mesh in (R_c, e), and the actions, frequencies and angles on it."""
