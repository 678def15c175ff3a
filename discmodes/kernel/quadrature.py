"""Gauss rules and interpolating polynomials on an interval."""

from functools import cache

import numpy as np

from discmodes.arrays import Real

_legendre_rule = cache(np.polynomial.legendre.leggauss)


def gauss(count: int, start: Real, stop: Real) -> tuple[Real, Real]:
    """Nodes and weights on each interval, as a new last axis."""
    x, weight = _legendre_rule(count)
    half = (stop - start)[..., None] / 2
    return start[..., None] + half * (1 + x), half * weight


def lagrange(count: int, x: Real) -> Real:
    """The polynomials that are 1 at one node of [0, 1] and 0 at the others, as a new last axis.

    Chebyshev's nodes are evenly spaced up to count = 3, and keep higher degrees well conditioned.
    """
    nodes = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    values = np.ones((*x.shape, count))
    for k, node in enumerate(nodes):
        for other in np.delete(nodes, k):
            values[..., k] *= (x - other) / (node - other)
    return values
