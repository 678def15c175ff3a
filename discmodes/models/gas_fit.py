"""The smooth Σ of a thin disc of gas that gives a measured circular velocity.

Gravity blurs Σ, so the inverse is a penalised fit. ln Σ is a spline in u = asinh(2r/r_last) that is even in
u, and so flat at the centre. A few times further out than the last radius it has become a power of r.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from discmodes.basics.arrays import Real
from discmodes.models.potential import Potential
from discmodes.models.potentials.own_gravity import pull
from discmodes.models.profiles import Profile, TabulatedProfile
from discmodes.models.spline import BEYOND, tabulate

DEGREE = 5
INSIDE, OUTSIDE = 10, 8  # pieces of the spline, on each side of the last radius
KNOT = np.arcsinh(2) / INSIDE
STEP, REACH = 1 / 32, 4  # of the sum over rings in ln r, and how far it goes beyond the data
STEEPEST, GENTLEST = 8.0, 2.5  # powers of the tail; at 2 its mass has no limit
LEAST_MISS = 0.02  # of v², as a share of its peak
POINTS = 20  # the rows count as this many independent ones
BEND = 4.0  # the likely size of d² ln Σ/du²
LOAD, FIRMNESS = 0.5, 30.0  # the share of κ² that pressure may take for free, and the price of more
UNSEEN = 0.05  # the likely mass beyond the last radius, in units of r v²/G there at the peak of v
RIPPLE = 0.1  # and the likely change of that share over 1 in ln r; a sharp one makes modes of its own
ROUNDS = 3  # each takes the errors from the misses of the last


def tail_power(potential: Potential, sound_speed: Profile, last: float) -> float:
    """Midway from a Σ ∝ r⁻ⁿ with no finite mass to one with κ² = 2 (v_c² − n c²)/r² = 0."""
    r = last * np.geomspace(1, 10, 5)
    return max(float(1 + np.min(potential.v_c(r) / sound_speed(r)) ** 2 / 2), GENTLEST)


@dataclass(frozen=True)
class GasFit:
    Sigma: Profile
    """In mass/length²."""
    power: float
    """Of its tail."""
    miss: float
    """The root mean square over the radii of the miss in v², as a share of its peak."""


@lru_cache(maxsize=8)
def from_speeds(
    radii: tuple[float, ...],
    speeds: tuple[float, ...],
    potential: Potential,
    sound_speed: Profile,
    G: float,
    least_error: float = 0.0,
) -> GasFit:
    """A negative speed is an outward force. `least_error` is that of v², as a share of its peak."""
    r, v2 = np.array(radii), np.array(speeds) * np.abs(speeds)
    last, peak = r[-1], np.abs(v2).max()
    power = min(tail_power(potential, sound_speed, last), STEEPEST)
    curve = _Curve(last, power, np.log(peak / (np.pi * G * last)))
    R = np.exp(np.arange(np.log(r[0]) - REACH, np.log(last) + REACH, STEP))
    log, slope, bend = (curve.design(R, order) for order in range(3))
    gravity = G * _rings(r, R) / peak
    widths = np.gradient(np.arcsinh(r / curve.scale))
    weights = np.sqrt(widths / widths.sum())
    # A uniform sheet exerts no force, so of the profiles that fit, one with little gas outside is taken.
    unseen = 2 * np.pi * STEP * R**2 * (last < R) * G / (last * peak * UNSEEN) * (power - 2) / (STEEPEST - 2)
    bending = np.diff(curve.coefficients[DEGREE // 2 - 1 :], 2, axis=0) / (BEND * KNOT**1.5)

    # No datum forbids rings beyond the last radius, nor a κ² that fails where Σ is poorly known.
    kappa2 = R * (R * potential.curvature(R) + 3 * potential.gradient(R))
    load = -(sound_speed(R) ** 2 / kappa2)[:, None] * (2 * (1 + sound_speed.slope(R))[:, None] * slope + bend)
    ripple = np.diff(load[r[0] / 3 < R], axis=0) / (RIPPLE * np.sqrt(STEP))
    bending = np.linalg.qr(np.vstack([bending, ripple]), mode="r")
    load[:, -1] -= max(LOAD, min(load[-1, -1], 1))
    bounds = FIRMNESS * np.sqrt(STEP) * np.vstack([load[r[0] / 3 < R], slope[last <= R]])

    def misses(y: Real) -> Real:
        return weights * (gravity @ (np.exp(log @ y) * (slope @ y)) - v2 / peak)

    def residuals(free: Real, error: float) -> Real:
        y = np.append(free, 1)
        with np.errstate(over="ignore", invalid="ignore"):  # a trial step that is too long is taken back
            return np.concatenate(
                [misses(y) / error, bending @ y, np.maximum(bounds @ y, 0), [unseen @ np.exp(log @ y)]]
            )

    def jacobian(free: Real, error: float) -> Real:
        y = np.append(free, 1)
        edges = np.exp(log @ y)[:, None] * (slope + (slope @ y)[:, None] * log)
        rows = [weights[:, None] * gravity @ edges / error, bending, bounds * (bounds @ y > 0)[:, None]]
        return np.vstack([*rows, unseen * np.exp(log @ y) @ log])[:, :-1]

    free, miss = curve.first_guess, 0.1
    for _ in range(ROUNDS):
        error = max(miss, LEAST_MISS, least_error) / np.sqrt(min(POINTS, 2 * len(r)))
        free = scipy.optimize.least_squares(residuals, free, jacobian, args=(error,), ftol=1e-6).x
        miss = float(np.linalg.norm(misses(np.append(free, 1))))
    spline, _ = tabulate(
        lambda r: curve.design(r) @ np.append(free, 1), np.log(last) - BEYOND[0], np.log(last) + 2 * BEYOND[1]
    )
    return GasFit(TabulatedProfile(spline), power, miss)


class _Curve:
    """ln Σ as a matrix on the free coefficients, which are followed by a 1."""

    def __init__(self, last: float, power: float, level: float) -> None:
        count, half = INSIDE + OUTSIDE, DEGREE // 2
        centres = np.abs(np.arange(-half, count + DEGREE + half))
        # The coefficients are mirrored at the centre, and go on in a straight line after the last free one.
        fall = -power * KNOT * np.maximum(centres - count + 1, 0)
        self.coefficients = np.column_stack([np.eye(count)[np.minimum(centres, count - 1)], level + fall])
        knots = KNOT * np.arange(-DEGREE, len(centres) + 1)
        self.spline = scipy.interpolate.BSpline(knots, self.coefficients, DEGREE)
        self.scale, self.end = last / 2, KNOT * (count + half)
        self.first_guess = 1 - power * KNOT * np.arange(count) ** 2 / (2 * count)

    def design(self, r: Real, order: int = 0) -> Real:
        """Of ln Σ, or of its first or second derivative in ln r."""
        u = np.arcsinh(r / self.scale)
        within, rate = np.minimum(u, self.end), np.tanh(u)[:, None]
        slope = self.spline(within, 1)
        if order == 0:
            return self.spline(within) + (u - within)[:, None] * slope
        return rate * slope if order == 1 else rate**2 * self.spline(within, 2) + rate * (1 - rate**2) * slope


def _rings(r: Real, R: Real) -> Real:
    """v²/G at r, as a matrix on dΣ/d ln R: the disc is a stack of uniform ones with edges at R."""
    place = np.log(r / R[0]) / STEP
    below, gaps = place.astype(int), STEP * np.arange(-len(R), len(R))
    # With the singular node moved by a step/2π, the trapezoidal rule integrates a logarithm (Navot 1962).
    pulls = pull(np.where(gaps == 0, STEP / (2 * np.pi), gaps), np.zeros(1))
    index, share = len(R) + np.arange(len(R)) - below[:, None], (place - below)[:, None]
    return -STEP * r[:, None] * ((1 - share) * pulls[index] + share * pulls[index - 1])
