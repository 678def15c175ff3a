"""Where a disc's mass lies."""

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.models.calculus import LATTICE, LATTICE_STEP, Function, log_integral


def total_mass(Sigma: Function) -> float:
    return float(2 * np.pi * _rings(Sigma).sum())


def mass_radii(Sigma: Function, shares: list[float]) -> Real | None:
    """The radii that hold these shares of the mass, or None if the mass has no limit."""
    rings = _rings(Sigma)
    if not max(rings[0], rings[-1]) < 1e-6 * rings.max():
        return None
    enclosed = np.cumsum(rings)
    return np.exp(np.interp(shares, enclosed / enclosed[-1], LATTICE[1:]))


def _rings(Sigma: Function) -> Real:
    with np.errstate(over="ignore"):  # in a steep cusp
        return log_integral(lambda r: r**2 * Sigma(r), LATTICE[:-1], LATTICE_STEP)
