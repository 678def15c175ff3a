"""Pieces of figures: each function draws on the axes that it is given."""
