"""Orbits between given turning points."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discmodes.discs import Integrals

Array = NDArray[np.floating]


class Orbits(NamedTuple):
    """A second axis runs from pericentre to apocentre."""

    integrals: Integrals
    dJ: Array
    r: Array
    w: Array
    """The radial angle."""
    theta: Array
    """The azimuthal angle less the azimuth."""
    dt: Array
    """The share of the time that is spent at each point."""


def trace(potential, R: Array, e: Array, points: int) -> Orbits:
    """The orbits between R (1 ∓ e), with dJ for a unit of dR de. ln r is a cosine of the anomaly η."""
    ends = R * np.array([1 - e, 1 + e])
    half = np.arctanh(e)[:, None]
    eta, odd, even, whole = _series(points)
    r = np.sqrt(ends.prod(axis=0))[:, None] * np.exp(-half * np.cos(eta))

    # v_r² is the work done by the net force, which does not cancel as a difference of energies would.
    pull, push = r * potential.gradient(r) * np.sin(eta), np.sin(eta) / r**2
    L2 = (pull @ whole) / (push @ whole)
    v_r = np.sqrt(2 * half * ((L2[:, None] * push - pull) @ odd))
    L, dt = np.sqrt(L2), r * half * np.sin(eta) / v_r
    Omega_1 = 1 / dt.mean(axis=1)
    turning = L[:, None] / r**2
    Omega_2 = Omega_1 * (turning * dt).mean(axis=1)
    E = potential.value(ends[1]) + L2 / (2 * ends[1] ** 2)
    forces = (potential.gradient(ends) - L2 / ends**3).prod(axis=0)
    return Orbits(
        Integrals(E, L, (v_r**2 * dt).mean(axis=1), Omega_1, Omega_2),
        np.abs(forces) * ends.prod(axis=0) ** 2 / (2 * R * e * L * Omega_1),
        r,
        eta + Omega_1[:, None] * dt @ even,
        (Omega_2[:, None] - turning) * dt @ even,
        Omega_1[:, None] * dt / points,
    )


@lru_cache(48)
def _series(points: int) -> tuple[Array, Array, Array, Array]:
    """η; what integrates a sine series, and a cosine series less its mean, to each η; and the first to π."""
    eta, n = (np.arange(points) + 0.5) * np.pi / points, np.arange(1, points)
    sines, cosines = np.sin(np.outer(eta, n)), np.cos(np.outer(eta, n))
    odd, even = 2 / points * sines / n @ (1 - cosines).T, 2 / points * cosines / n @ sines.T
    return eta, odd, even, sines @ (n % 2 / n)
