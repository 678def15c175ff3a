"""Bases and their projections on orbits: Π = U C Uᵀ."""
