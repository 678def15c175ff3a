"""A smooth rotation curve through measured points, with κ² > 0.

κ² = 2Ω² (1 + s), where the slope s is d ln v_c/d ln r. So the slope must stay above −1, and r v_c must rise.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile
from typing import TYPE_CHECKING

import numpy as np
import scipy  # its modules are slow to import, and load when first used

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.models.calculus import Function, log_derivative
from discmodes.models.curves import Curve, Points, finished, fit_to
from discmodes.models.extension import EASING, Rules, extended, rotation_rules
from discmodes.models.potential import Potential
from discmodes.models.smoothing import Fit

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

# The least values of 1 + s that are tried, in turn. At the first, κ is a third of Ω.
MARGINS = (0.05, 0.01, 0.001)
LEAST_ERROR = 0.002  # no rotation curve is known better, so a dip of a few times this is never refused
FADINGS = (
    EASING,
    EASING / 4,
    EASING / 16,
)  # a bend at an end may have to fade sooner, to keep κ² > 0 beyond it
LEAST_DEVIATIONS = 2.5  # how far off a single point may be, in its errors; √(2 ln N) among N, if that is more
SCATTER_PER_MISS = 1.2  # σ over the median distance of a point from the chord of its neighbours, for noise
CHECKED, HELD = 4000, 1000  # the numbers of radii at which the slope is checked, and is held by a fit
LIFT_ROUNDS = 4  # what the other parts allow depends on the fit itself, so it is found by iteration
SMOOTHINGS = [float(f"{share:.2g}") for share in np.geomspace(LEAST_ERROR, 1, 64)]  # those that are offered


def free_rotation_curve(points: Points) -> Curve:
    """The likeliest ln v_c, however fast it falls."""
    fit = _fit(points)
    log_v, rules = _extended(points, next(fit.curves()))
    return finished(points, log_v, fit, rules.words)


def rotation_curve(points: Points, others: Sequence[Potential] = ()) -> Curve:
    """The likeliest ln v_c that has κ² > 0 when added to the other parts of the potential.

    Only `_require_rising_L` refuses, and larger errors never make it do so.
    """
    _require_rising_L(points, others)
    r = np.geomspace(points.r[0] / 10, points.r[-1] * 10, CHECKED)
    rest = _speed_squared(others, r)

    def margin(log_v: Function) -> Real:
        return 1 + log_derivative(log_v, r) + _lift(rest, np.exp(2 * log_v(r)), MARGINS[0])

    fit = _fit(points)
    allowed = _allowed(fit)
    for attempt, curve in enumerate(takewhile(lambda curve: fit.chi2(curve) <= allowed, fit.curves())):
        log_v, rules = _extended(points, curve)
        if margin(log_v).min() > MARGINS[0]:
            return finished(
                points, log_v, fit, rules.words + ". It was smoothed further to keep κ² > 0" * bool(attempt)
            )
    for fit, curve, least in _held(points, others):
        for fading in FADINGS:
            log_v, rules = _extended(points, curve, fading)
            if (margins := margin(log_v)).min() > least / 2:
                miss = np.abs(np.exp(log_v(np.array(points.r))) / points.value - 1).max()
                warning = (
                    f"Near r = {r[margins.argmin()]:.3g}, {points.name} falls about as fast as 1/r, so κ "
                    "nearly vanishes. The fit keeps κ² > 0, and misses the points by up to "
                    f"{100 * miss:.2g}%. Modes that reach there rest on it."
                )
                done = finished(points, log_v, fit, rules.words + ". It was held to κ² > 0")
                tight = bool(margins.min() < 2 * MARGINS[0])
                return replace(done, warnings=(*done.warnings, *[warning] * tight))
    raise InputError(f"{points.source}: no smooth curve through {points.name} was found that has κ² > 0")


@lru_cache(maxsize=8)
def _fit(points: Points) -> Fit:
    return fit_to(points, np.log(points.r), np.log(points.value))


def _allowed(fit: Fit) -> float:
    return fit.chi2(next(fit.curves())) + _chi2_spread(len(fit.error))


def _chi2_spread(count: int) -> float:
    """Three standard deviations of χ²."""
    return 3 * np.sqrt(2 * count)


def _extended(points: Points, curve: "BSpline", fading: float = EASING) -> tuple[Function, Rules]:
    def known(r: Real) -> Real:
        return curve(np.log(r))

    rules = rotation_rules(known, points.r[0], points.r[-1])
    return extended(known, points.r[0], points.r[-1], rules, fading), rules


def _held(points: Points, others: Sequence[Potential]) -> "Iterator[tuple[Fit, BSpline, float]]":
    """Fits whose slope is held above −1 by a margin: first those within the errors, and then any."""
    x = np.linspace(np.log(points.r[0]), np.log(points.r[-1]), HELD)
    rest, looser = _speed_squared(others, np.exp(x)), []
    rises = (
        np.diff(np.multiply(points.r, points.value)) > 0
    ).all()  # or the data cannot ask for so small a κ
    for least_error in sorted({points.least_error, max(points.least_error, LEAST_ERROR)}):
        fit = _fit(replace(points, least_error=least_error))
        slopes, bends = fit.splines.basis(x, 1), fit.splines.basis(x[[0, -1]], 2)
        conditions = np.vstack([slopes, slopes[[0, -1]] + FADINGS[-1] * np.array([[-1], [1]]) * bends])
        for margin in MARGINS if rises else MARGINS[:-1]:
            curve = next(fit.curves())
            for _ in range(LIFT_ROUNDS if others else 1):
                least = margin - 1 - _lift(rest, np.exp(2 * curve(x)), MARGINS[0])
                curve = fit.bounded(conditions, np.append(least, least[[0, -1]]))
            if fit.chi2(curve) <= _allowed(fit):
                yield fit, curve, margin
            else:
                looser.append((fit, curve, margin))
    yield from reversed(looser)


def _speed_squared(parts: Sequence[Potential], r: Real) -> Real:
    """Their v_c², and its derivative in ln r."""
    v2 = sum((r * part.gradient(r) for part in parts), 0 * r)
    return np.array([v2, v2 + sum(r**2 * part.curvature(r) for part in parts)])


def _lift(rest: Real, v2: Real, margin: float) -> Real:
    """How much faster a part with this v_c² may fall for the rest, if their sum is to have 1 + s > margin.

    A fault of the rest's own is not for the part to mend.
    """
    return np.maximum(rest[1] / 2 + (1 - margin) * rest[0], 0) / v2


def _require_rising_L(points: Points, others: Sequence[Potential]) -> None:
    """Refuse a fall of r v_c that is beyond the errors, and name the least smoothing that would cover it."""
    r, v = np.array(points.r), np.array(points.value)
    x, y = np.log(r), np.log(v)
    lift = _lift(_speed_squared(others, r), v**2, 0)
    log_L = x + y + scipy.integrate.cumulative_trapezoid(lift, x, initial=0)
    if (np.diff(log_L) >= 0).all():
        return
    # Both measures of the scatter leave out the stated errors, so that larger ones can only help.
    share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    off_chord = np.abs(y[1:-1] - (1 - share) * y[:-2] - share * y[2:])
    fit = _fit(replace(points, error=None, least_error=0.0, deviates=()))
    # Its scatter is found to some 15%, which the χ² of a long table would take for a fall.
    likeliest_scatter = fit.error * np.sqrt(max(1, fit.chi2(next(fit.curves())) / len(x)))
    typical = np.maximum(np.median(off_chord), fit.error * np.median(off_chord / fit.error[1:-1]))
    most_scatter = SCATTER_PER_MISS * typical * (1 + 2 / np.sqrt(len(x)))

    def can_rise(least_error: float) -> bool:
        """Whether some rising curve passes near each point, and some has a likely χ²."""
        error = np.maximum(points.relative_error, least_error)
        reach = max(LEAST_DEVIATIONS, np.sqrt(2 * np.log(len(x)))) * np.maximum(error, most_scatter)
        weights = np.hypot(error, likeliest_scatter) ** -2
        chi2 = weights @ (scipy.optimize.isotonic_regression(log_L, weights=weights).x - log_L) ** 2
        near = (np.maximum.accumulate(log_L - reach) <= log_L + reach).all()
        return bool(near and chi2 <= len(x) + _chi2_spread(len(x)))

    if can_rise(LEAST_ERROR):
        return
    outer = (np.maximum.accumulate(log_L - points.relative_error) - (log_L + points.relative_error)).argmax()
    inner = log_L[: outer + 1].argmax()
    enough = next(filter(can_rise, SMOOTHINGS), None)
    offer = f", or set smoothing: {enough:g} beside the file, as the least relative error" if enough else ""
    errors = "the errors" if points.error else f"the scatter, and no errors of {points.name} were read"
    raise InputError(
        f"{points.source}:{points.lines[outer]}: r·{points.name}{', with the other parts,' * bool(others)} "
        f"is lower here than on line {points.lines[inner]}, further in, so κ² ≤ 0 between them: no circular "
        f"orbit is stable there. The fall is too large for {errors}; check these rows{offer}"
    )
