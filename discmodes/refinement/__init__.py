"""Choosing the resolution, estimating errors, and refining to a tolerance."""
