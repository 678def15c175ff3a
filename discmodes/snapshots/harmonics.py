"""One azimuthal harmonic of a disc of particles, in rings that overlap."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.snapshots.frame import Frame
from discmodes.snapshots.particles import Particles
from discmodes.snapshots.profiles import Bins

RINGS = 32
OUTERMOST = 0.98  # the share of the mass inside the last


class Harmonic(NamedTuple):
    """Each particle is shared between the two nearest rings. In a series, time is the first axis."""

    mass: Real
    wave: Complex
    """2 Σ mass · exp(−imφ). Over `mass` it is Σ₁/Σ, where the density is Re Σ₁ exp(imφ)."""
    rate: Complex
    """d wave/dt, from the particles' velocities (as in Dehnen, Semczuk & Schönrich 2023)."""
    noise: Real
    """The mean of |wave|² for particles at random azimuths."""


def ring_radii(rings: Bins) -> Real:
    """They hold less mass towards both ends, where a mode may live among few stars."""
    shares = OUTERMOST * np.sin(np.linspace(0, np.pi / 2, RINGS + 3)[1:-2]) ** 2
    return np.array([rings.radius_of(share) for share in shares])


def harmonic(disc: Particles, frame: Frame, radii: Real, m: int) -> Harmonic:
    """The rings are at these radii. Particles beyond the last fade out over one more step."""
    nodes = _nodes(radii)
    sums, widths = np.zeros((6, len(nodes) + 1)), np.append(np.diff(nodes), np.inf)
    for (x, y, _), (v_x, v_y, _), mass in frame.blocks(disc):
        r = np.sqrt(np.maximum(x * x + y * y, 1e-20 * radii[0] ** 2))
        ring, back = np.searchsorted(nodes, r) - 1, (x - 1j * y) / r
        v, wave = (v_x + 1j * v_y) * back, 2 * mass * back**m
        beyond, crossing = (r - nodes[ring]) / widths[ring], v.real / widths[ring]
        for side, share, gain in ((0, 1 - beyond, -crossing), (1, beyond, crossing)):
            own, rate = share * wave, (gain - 1j * m * share * v.imag / r) * wave
            terms = share * mass, own.real, own.imag, rate.real, rate.imag, (2 * share * mass) ** 2
            sums += [np.bincount(ring + side, term, sums.shape[1]) for term in terms]
    kept = sums[:, 1:-2]
    return Harmonic(kept[0], kept[1] + 1j * kept[2], kept[3] + 1j * kept[4], kept[5])


def in_rings(Sigma_1: Callable[[Real], np.ndarray], radii: Real) -> Complex:
    """The `wave` of a smooth density."""
    nodes, beyond = _nodes(radii), (np.arange(32) + 0.5) / 32
    widths = np.diff(nodes)[:, None]
    r = nodes[:-1, None] + widths * beyond
    parts = 2 * np.pi * r * Sigma_1(r) * widths / len(beyond)
    return parts[:-1] @ beyond + parts[1:] @ (1 - beyond)


def _nodes(radii: Real) -> Real:
    return np.array([0, *radii, 2 * radii[-1] - radii[-2]])


def blurred(series: Harmonic, width: float = 1.5) -> Harmonic:
    """Over this many rings, which takes out much of the noise and little of a mode."""
    ring = np.arange(series.mass.shape[-1])
    blur = np.exp(-((ring - ring[:, None]) ** 2) / (2 * width**2))
    # Neighbours share particles, so a smooth sum has 3/2 of the noise of its terms.
    return Harmonic(series.mass @ blur, series.wave @ blur, series.rate @ blur, 1.5 * series.noise @ blur**2)


def contrast(series: Harmonic) -> Real:
    """The greatest |Σ₁/Σ| of any ring, less three times its noise."""
    smooth = blurred(series)
    clear = np.abs(smooth.wave) - 3 * np.sqrt(smooth.noise)
    return (clear / np.maximum(smooth.mass, np.finfo(float).tiny)).max(axis=-1)
