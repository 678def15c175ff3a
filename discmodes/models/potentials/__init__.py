"""Potentials in the plane of the disc. A mass is given as GM, so that they need no units."""
