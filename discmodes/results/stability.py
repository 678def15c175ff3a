"""The one judgement of whether a disc is stable. Every output repeats it."""

import math
from typing import Literal

from discmodes.results.modes import Eigenmode, Solution

Stability = Literal["stable", "unstable", "undecided", "no equilibrium"]


def stability(solution: Solution, exists: bool) -> Stability:
    """What the error bars allow to be said, at this m and within `growing_range`.

    `exists` is whether the disc has an equilibrium. A mode that is surely damped counts for nothing.
    """
    if not exists:
        return "no equilibrium"
    modes, floor = true_modes(solution), floor_of(solution)
    if any(surely_grows(mode, max(solution.cut_from or floor, 0)) for mode in modes):
        return "unstable"
    # Zeros that trail from a branch point never converge, and lie below the axis.
    may_grow = (
        mode.growth_rate > floor or (mode.status != "unconverged" and mode.growth_rate + _bar(mode) > floor)
        for mode in modes
    )
    in_doubt = solution.doubts and (solution.doubted_below is None or solution.doubted_below > 0)
    return "undecided" if in_doubt or any(may_grow) else "stable"


def floor_of(solution: Solution) -> float:
    """The growth rate that parts stable from unstable."""
    return max(solution.gamma_min, 0.0)


def true_modes(solution: Solution) -> list[Eigenmode]:
    """Those that are not known to be spurious, from the fastest."""
    return [mode for mode in solution.modes if mode.status != "spurious"]


def surely_grows(mode: Eigenmode, floor: float) -> bool:
    """It is above the floor, and its bar clears the axis; or the floor too, if it did not converge."""
    clears = floor if mode.status == "unconverged" else 0.0
    return mode.growth_rate > floor and mode.growth_rate - _bar(mode) > clears


def _bar(mode: Eigenmode) -> float:
    """An unchecked root is taken as it stands. A stored run has no number for an endless bar."""
    if mode.error is None:
        return 0.0 if mode.status == "unchecked" else math.inf
    return mode.error
