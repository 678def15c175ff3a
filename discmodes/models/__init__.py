"""Potentials, distribution functions, tapers and the named discs."""
