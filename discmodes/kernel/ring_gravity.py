"""The kernel of eq. 12, h(r, r′) = ∫ J_m(kr) J_m(kr′) exp(−kε) dk: the potential of one ring at another."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.kernel.gravity import Pairs
from discmodes.kernel.quadrature import gauss

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

SMALLEST_LN_S = -45.0  # rings that are apart by no more than rounding
EXCESS_TABLE, EXCESS_ANGLES = 4000, 48  # they leave h within 10⁻⁵


def ring_potential(m: int, r: Real, source: Real, kernel: Pairs) -> Real:
    pairs = zip(kernel.lengths, kernel.weights, strict=True)
    h = np.asarray(sum(weight * _softened(m, r, source, length) for length, weight in pairs))
    return h + _excess(m, r, source, kernel) if kernel.softening.has_excess else h


def _excess(m: int, r: Real, source: Real, kernel: Pairs) -> Real:
    """The mean of cos mφ times the spline's excess round a ring. Nodes crowd where the rings are nearest."""
    length = kernel.softening.length
    x = np.linspace(0, np.arcsinh(np.max(r + source) / length), EXCESS_TABLE)
    table, product = kernel.excess(length * np.sinh(x)), r * source
    width = np.hypot(r - source, length) / np.sqrt(product + length**2)
    span, total = np.arcsinh(np.pi / width), np.zeros_like(product)
    for t, dt in zip(*gauss(EXCESS_ANGLES + 4 * m, np.array(0.0), np.array(1.0)), strict=True):
        phi = width * np.sinh(span * t)
        R = np.sqrt((r - source) ** 2 + 4 * product * np.sin(phi / 2) ** 2)
        total += dt * np.hypot(width, phi) * np.cos(m * phi) * np.interp(np.arcsinh(R / length), x, table)
    return total * span / np.pi


def _softened(m: int, r: Real, source: Real, softening: float) -> Real:
    """h = Q_(m−1/2)(cosh ξ)/(π √(r r′)), written with the least and greatest distance between the rings."""
    near, far = np.hypot(r - source, softening), np.hypot(r + source, softening)
    mean2 = (far + near) ** 2 / 4
    ln_s = np.log(np.maximum(far * near / mean2, np.exp(SMALLEST_LN_S)))  # s = 1 − exp(−2ξ)
    return (r * source / mean2) ** m * _heine_integral(m)(ln_s) / (np.pi * np.sqrt(mean2))


@cache
def _heine_integral(m: int) -> "CubicSpline":
    """exp((m + ½) ξ) Q_(m−1/2) = ∫₀^∞ (1 + s sinh²(t/2))^(−m−1/2) dt, against ln s.

    Unlike the recurrence from elliptic integrals, this loses no digits at any m or distance.
    """
    from scipy.interpolate import CubicSpline

    ln_s, step = np.linspace(SMALLEST_LN_S, 0, 901), 0.4 / np.sqrt(m + 1)
    t = np.arange(step / 2, 60 / (m + 1) + 5 - SMALLEST_LN_S, step)
    integrand = (1 + np.exp(ln_s)[:, None] * np.sinh(t / 2) ** 2) ** (-m - 0.5)
    return CubicSpline(ln_s, step * integrand.sum(axis=1))
