"""The value of one key at which the fastest growth rate falls to `gamma_min`."""

import math
from collections.abc import Callable

import numpy as np

from discmodes.spec.sweep import Threshold
from discmodes.sweep.outcome import Crossing, Sample

DEFAULT_HALVINGS = 10


def solves_needed(threshold: Threshold) -> int:
    low, high = threshold.between
    if threshold.precision is None:
        return 2 + DEFAULT_HALVINGS
    narrowest = max(threshold.precision, 1e-10 * max(-low, high))
    return 2 + max(0, math.ceil(math.log2((high - low) / narrowest)))


def find_threshold(solve: Callable[[float], Sample], threshold: Threshold) -> tuple[Crossing, list[Sample]]:
    """Bisect, since a stable disc gives no growth rate to interpolate. Every solve is returned too."""
    solved = {end: solve(end) for end in threshold.between}
    (low, first), (high, last) = solved.items()
    if first.unstable and last.unstable:
        return Crossing(first.method, "unstable"), [first, last]
    if not first.unstable and not last.unstable:
        return Crossing(first.method, "unconverged" if first.doubts or last.doubts else "stable"), [
            first,
            last,
        ]

    stable, unstable = (high, low) if first.unstable else (low, high)
    for _ in range(solves_needed(threshold) - 2):
        middle = float(f"{(stable + unstable) / 2:.13g}")
        solved[middle] = solve(middle)
        stable, unstable = (stable, middle) if solved[middle].unstable else (middle, unstable)
    return _crossing(solved, stable, unstable), [solved[x] for x in sorted(solved)]


def _crossing(solved: dict[float, Sample], stable: float, unstable: float) -> Crossing:
    nearest, value = solved[unstable], (stable + unstable) / 2
    status = "unconverged" if solved[stable].doubts else nearest.status[0]
    error = abs(unstable - stable) / 2
    if np.isfinite(nearest.error[0]):
        slope = _slope(solved, unstable)
        error += float(nearest.error[0]) / slope if slope else max(solved) - min(solved)
        # A mode that vanishes well above the floor was lost or relabelled; it did not fall to the floor.
        excess = nearest.omega[0].imag - nearest.gamma_min
        if not slope or excess > 10 * (slope * abs(unstable - stable) + nearest.error[0]):
            status = "unconverged"
    speed = float(nearest.omega[0].real) / nearest.m if nearest.m else None
    return Crossing(nearest.method, status, value, error, stable, unstable, nearest.gamma_min, speed)


def _slope(solved: dict[float, Sample], start: float) -> float:
    """|dγ/dx| from the nearest solve whose growth rate differs by much more than the errors, or else 0."""
    first = solved[start]
    for x in sorted(solved, key=lambda x: abs(x - start))[1:]:
        if solved[x].unstable:
            rise = solved[x].omega[0].imag - first.omega[0].imag - solved[x].error[0] - first.error[0]
            if rise > 2 * (solved[x].error[0] + first.error[0]):
                return float(rise / abs(x - start))
    return 0.0
