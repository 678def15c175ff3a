"""Smooth curves through measured points, extended to all radii by fixed rules."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.models.calculus import Function
from discmodes.models.disc import Measured
from discmodes.models.extension import extended, falling_rules, gas_rules
from discmodes.models.smoothing import Fit, likeliest_fit
from discmodes.models.spline import BEYOND, Spline, tabulate

OUTLIER = 5  # in errors
NEGLIGIBLE_MISS = 0.005  # no point is called an outlier for less than OUTLIER times this
TREND_ERROR = 0.05  # added to the errors, so that a few precise points do not set the exponential trend
WEIGHT_RANGE = 1e3  # the scatter of one point is at most this many times that of the median one


@dataclass(frozen=True)
class Points:
    """One column of a table, by rising radius. All are positive."""

    source: str
    name: str
    lines: tuple[int, ...]
    r: tuple[float, ...]
    value: tuple[float, ...]
    error: tuple[float, ...] | None = None
    rounding: float | tuple[float, ...] = 0.0
    """The error that comes of the last printed digit."""
    least_error: float = 0.0
    """As a share of the value."""
    deviates: tuple[float, ...] = ()
    """With these, the curve is drawn from the errors of the fit."""

    def measured(self, unit: float = 1.0) -> Measured:
        error = None if self.error is None else unit * np.array(self.error)
        return Measured(np.array(self.r), unit * np.array(self.value), error)

    @property
    def relative_error(self) -> Real:
        return np.maximum(np.hypot(self.error or 0.0, self.rounding) / np.array(self.value), self.least_error)


@dataclass(frozen=True)
class Curve:
    log_value: Spline
    assumption: str
    warnings: tuple[str, ...]


@lru_cache(maxsize=8)
def falling_curve(points: Points, must_fall: bool, gas_tail: float | None = None) -> Curve:
    """The likeliest ln Σ or ln σ_r. An exponential is taken out first, so that it is not smoothed away.

    For the Σ of gas, `gas_tail` is the steepest power of r with which it may fall beyond the points.
    """
    r, y = np.array(points.r), np.log(points.value)
    trend = np.polyfit(r / r[-1], y, 1, w=1 / np.hypot(points.relative_error, TREND_ERROR))[0] / r[-1]
    # In ln r the first rows of an evenly spaced table lie far apart, and a spline would swing between them.
    offset = 2 * (r[3] - r[0])
    fit = fit_to(points, np.log(r + offset), y - trend * r)
    curve = next(fit.curves())

    def fitted(R: Real) -> Real:
        return curve(np.log(R + offset)) + trend * R

    ends = fitted, r[0], r[-1]
    rules = gas_rules(*ends, gas_tail) if gas_tail else falling_rules(*ends, must_fall)
    return finished(points, extended(*ends, rules), fit, rules.words)


def fit_to(points: Points, x: Real, y: Real) -> Fit:
    """With no errors given, the scatter may be a fixed share of the value, a fixed amount, or in between."""
    smallness = np.median(points.value) / np.array(points.value)
    powers = (0,) if points.error else (0, 0.5, 1)
    shapes = [np.clip(smallness, 1 / WEIGHT_RANGE, WEIGHT_RANGE) ** power for power in powers]
    fit = likeliest_fit(x, y, points.relative_error, shapes)
    return fit.drawn(np.array(points.deviates)) if points.deviates else fit


def finished(points: Points, log_value: Function, fit: Fit, rule: str) -> Curve:
    """The curve as a spline, with what must be said of it."""
    r = np.array(points.r)
    miss = np.abs(np.exp(log_value(r)) / np.array(points.value) - 1)
    typical = f"{100 * np.median(miss):.2g}%" if np.median(miss) > 1e-4 else "under 0.01%"
    assumption = (
        f"{points.name} is a smooth fit to {len(r)} points from r = {r[0]:.3g} to {r[-1]:.3g} "
        f"(median miss {typical}): {rule}."
    )
    in_errors = miss / np.maximum(fit.error, NEGLIGIBLE_MISS)
    worst, stray = in_errors.argmax(), in_errors.max() > OUTLIER
    warning = f"Line {points.lines[worst]}: {points.name} lies far off the curve through the other rows."
    spline, _ = tabulate(log_value, np.log(r[0]) - BEYOND[0], np.log(r[-1]) + BEYOND[1])
    return Curve(spline, assumption, (warning,) if stray else ())
