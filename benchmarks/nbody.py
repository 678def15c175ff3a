"""A small simulation that shares nothing with the solver: it imports NumPy alone.

Particles move in a plane by leapfrog, in a fixed axisymmetric force plus one harmonic m ≥ 1 of their own
Plummer-softened gravity, which is summed on rings. Vectors are complex numbers, x + iy.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

RINGS = 400
ANGLES = 96  # for the potential of one ring on another


class History(NamedTuple):
    t: np.ndarray
    r: np.ndarray
    """The rings."""
    Sigma_m: np.ndarray
    """At each (t, r). The harmonic is Re Sigma_m exp(imφ); it is not measured in an unperturbed disc."""
    V_m: np.ndarray
    """Its potential; zero without self-gravity."""
    L_gained: np.ndarray
    """By all the particles, at each t."""
    positions: np.ndarray
    velocities: np.ndarray
    """Both at the end, with a row of x and y for each particle."""


def simulate(
    positions: np.ndarray,
    velocities: np.ndarray,
    masses: np.ndarray,
    gradient: Callable[[np.ndarray], np.ndarray],
    *,
    t: np.ndarray,
    scale: float,
    m: int = 2,
    G: float = 1.0,
    softening: float | None = None,
    forcing: Callable[[np.ndarray, float], np.ndarray] | None = None,
) -> History:
    """Follow the particles through the times `t`, a step from each to the next.

    `gradient(r)` is dV/dr of the whole axisymmetric potential. With no `softening` there is no self-gravity.
    `forcing(r, t)` adds the potential Re forcing · exp(imφ). The rings are evenly spaced within `scale`, and
    geometrically from there to a hundred times it; particles beyond them feel the fixed force alone.
    """
    x, v = (each[:, 0] + 1j * each[:, 1] for each in (positions, velocities))
    du = np.arcsinh(100) / (RINGS - 1)
    rings = scale * np.sinh(du * np.arange(RINGS))
    area = 2 * np.pi * np.gradient(rings) * np.maximum(rings, rings[1] / 6)
    kernel = np.zeros((RINGS, RINGS)) if softening is None else -G * ring_kernel(tuple(rings), m, softening)

    def field(x: np.ndarray, now: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The accelerations, and Σ_m and V_m on the rings."""
        r = np.abs(x)
        outwards = x / r
        if softening is None and forcing is None:
            return -gradient(r) * outwards, np.zeros(RINGS), np.zeros(RINGS)
        place = np.arcsinh(r / scale) / du
        ring = np.minimum(place, RINGS - 2).astype(int)
        beyond, arms = place - ring, outwards**m * (place < RINGS - 1)
        source = 2 * masses * arms.conj()
        mass = _summed(ring, source * (1 - beyond)) + _summed(ring + 1, source * beyond)
        own = kernel @ mass.real + 1j * (kernel @ mass.imag)
        V = own + (forcing(rings, now) if forcing else 0)
        V_here, slope = ((f[ring] + np.diff(f)[ring] * beyond) * arms for f in (V, np.gradient(V, rings)))
        return (-gradient(r) - slope.real + 1j * m * V_here.imag / r) * outwards, mass / area, own

    def angular_momentum() -> np.ndarray:
        return (x.conj() * v).imag

    L_0, (acceleration, *harmonic) = angular_momentum(), field(x, t[0])
    records = [(*harmonic, 0.0)]
    for now, dt in zip(t[1:], np.diff(t), strict=True):
        v += dt / 2 * acceleration
        x += dt * v
        acceleration, *harmonic = field(x, now)
        v += dt / 2 * acceleration
        records.append((*harmonic, masses @ (angular_momentum() - L_0)))
    Sigma_m, V_m, L_gained = map(np.array, zip(*records, strict=True))
    return History(t, rings, Sigma_m, V_m, L_gained, np.c_[x.real, x.imag], np.c_[v.real, v.imag])


def amplitude(history: History) -> np.ndarray:
    """At each t, the complex amplitude of the shape that the potential has at the end."""
    last = history.V_m[-1]
    return history.V_m @ last.conj() / np.vdot(last, last)


def frequency(history: History) -> complex:
    """ω = mΩ_p + iγ, from a line through the logarithm of the amplitude in the later half of the run."""
    later = slice(len(history.t) // 2, None)
    a = amplitude(history)[later]
    return 1j * complex(np.polyfit(history.t[later], np.log(np.abs(a)) + 1j * np.unwrap(np.angle(a)), 1)[0])


def _summed(ring: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(ring, values.real, RINGS) + 1j * np.bincount(ring, values.imag, RINGS)


@lru_cache(maxsize=1)  # a run may be followed in many short legs
def ring_kernel(r: tuple[float, ...], m: int, softening: float) -> np.ndarray:
    """The mean of cos(mα)/distance over the angle α between two rings. Nodes crowd where they are nearest."""
    nodes, weights = np.polynomial.legendre.leggauss(ANGLES)
    gap2, product = np.subtract.outer(r, r) ** 2 + softening**2, 4 * np.outer(r, r)
    return sum(
        weight * s * np.cos(m * np.pi * s**2) / np.sqrt(gap2 + product * np.sin(np.pi * s**2 / 2) ** 2)
        for s, weight in zip((1 + nodes) / 2, weights, strict=True)
    )
