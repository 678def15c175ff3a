"""The value of one key at which the fastest growth rate falls to `gamma_min`, or to 0 if that is higher."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from discmodes.basics.errors import InputError
from discmodes.models.disc import Disc
from discmodes.pipeline.job import prepare
from discmodes.pipeline.run import compute
from discmodes.pipeline.store import Store
from discmodes.results.likeness import STEP_REACH, same_modes
from discmodes.results.run import Run
from discmodes.results.stability import floor_of
from discmodes.spec.document import Document
from discmodes.spec.sweep import Threshold
from discmodes.sweep.records import Onset, Outcome, Solve
from discmodes.sweep.tasks import Appraisal, Task, solve_of

DEFAULT_HALVINGS = 10
ROUNDING = 2e-12  # values are cut to 13 digits, so that they can be typed


@dataclass(frozen=True)
class ThresholdSearch(Task):
    threshold: Threshold

    def at(self, value: float) -> Document:
        return self.document.with_values({self.threshold.key: value}, self.base.place(("threshold", "key")))

    def specs(self) -> list[Document]:
        return [self.at(end) for end in self.threshold.between]

    def question(self) -> Any:
        return self.threshold.model_dump()

    def check(self) -> None:
        key, (low, high) = self.threshold.key, self.threshold.between
        if key in self.settings:
            message = f"{key} is swept too; take it out of sweep, as the search chooses its values"
            raise self.base.refusal(("threshold", "key"), message)
        try:
            self.at(low + (high - low) / 3.1416).validate()
        except InputError as error:
            if "whole number" in str(error):
                message = f"{key} takes only whole numbers, so it cannot be bisected; sweep it instead"
                raise self.base.refusal(("threshold", "key"), message) from None

    def appraise(self, store: Store) -> Appraisal:
        ends = super().appraise(store)
        return ends._replace(seconds=ends.seconds * solves_needed(self.threshold) / 2)

    def outcome(self, store: Store, disc: Disc | None) -> Outcome:
        runs: dict[float, Run] = {}

        def run_at(value: float) -> Run:
            if value not in runs:
                runs[value] = compute(prepare(self.at(value), None if runs else disc, store), store)
            return runs[value]

        def solve_at(slot: int, value: float) -> Solve:
            return solve_of(run_at(value), slot, value)

        slots = range(len(run_at(self.threshold.between[0]).solutions))
        found = [find_threshold(partial(solve_at, slot), self.threshold) for slot in slots]
        solves = [solve for _, visited in found for solve in visited]
        return self.outcome_of(runs.values(), solves, [onset for onset, _ in found])


def solves_needed(threshold: Threshold) -> int:
    """By bisection."""
    low, high = threshold.between
    return 2 + max(0, math.ceil(math.log2((high - low) / _precision(threshold))))


def find_threshold(solve: Callable[[float], Solve], threshold: Threshold) -> tuple[Onset, list[Solve]]:
    """Narrow a bracket with a stable and an unstable end. Every solve is returned too.

    Above a positive floor it is bisected. A mode passes smoothly through γ = 0, so there it is interpolated.
    """
    solved = {end: solve(end) for end in threshold.between}
    (low, first), (high, last) = solved.items()
    blank = Onset(first.solution.label, "unconverged", growing_range=first.solution.growing_range)
    if _is_above(first) == _is_above(last):
        if first.stability == last.stability and first.stability in ("stable", "unstable"):
            blank = replace(blank, status=first.stability)
        return blank, [first, last]

    stable, unstable = (high, low) if _is_above(first) else (low, high)
    precision, moves = _precision(threshold), [math.inf, math.inf]
    while abs(unstable - stable) > precision + ROUNDING * max(-low, high):
        x, zero = (stable + unstable) / 2, _zero(solved, stable, unstable)
        if zero is not None:
            near, far = sorted((stable, unstable), key=lambda end: abs(end - zero))
            # As in Brent's method, a step must be under half of the last but one, and has a least length:
            # that which closes the bracket if the zero is where it seems to be.
            move = max(abs(zero - near), (abs(zero - near) + precision) / 2)
            if move < moves[-2] / 2 or move <= precision < moves[-2]:
                x = near + math.copysign(move, far - near)
        x = float(f"{x:.13g}")
        moves.append(min(abs(x - stable), abs(x - unstable)))
        solved[x] = solve(x)
        stable, unstable = (stable, x) if _is_above(solved[x]) else (x, unstable)
    return _onset(blank, solved, stable, unstable), [solved[x] for x in sorted(solved)]


def _is_above(solve: Solve) -> bool:
    """The side of the floor that the best estimate is on. Near the threshold no error bar can decide that."""
    return any(mode.growth_rate > floor_of(solve.solution) for mode in solve.solution.modes)


def _precision(threshold: Threshold) -> float:
    low, high = threshold.between
    return max(threshold.precision or (high - low) / 2**DEFAULT_HALVINGS, 1e-10 * max(-low, high))


def _growth_rates(solved: Mapping[float, Solve], unstable: float) -> dict[float, tuple[float, float]]:
    """γ and its error, of the mode that crosses, wherever it is seen."""
    found = {}
    for x, solve in solved.items():
        # Below the axis there are other zeros, some of them nearer to it.
        same = same_modes(solved[unstable].likeness, solve.likeness, STEP_REACH).get(0)
        if (index := 0 if _is_above(solve) else same) is not None:
            mode = solve.solution.modes[index]
            if _is_above(solve) or mode.status != "unconverged":
                found[x] = mode.growth_rate, mode.error or 0.0
    return found


def _zero(solved: Mapping[float, Solve], stable: float, unstable: float) -> float | None:
    """Where in the bracket γ = 0, by inverse interpolation through the solves with the least |γ|."""
    if solved[unstable].solution.gamma_min > 0:
        return None
    places = {gamma: x for x, (gamma, _) in _growth_rates(solved, unstable).items()}
    for count in (3, 2):
        rates = sorted(places, key=abs)[:count]
        zero = sum(places[a] * math.prod(b / (b - a) for b in rates if b != a) for a in rates)
        if len(rates) == count and min(stable, unstable) <= zero <= max(stable, unstable):
            return zero
    return None


def _onset(blank: Onset, solved: Mapping[float, Solve], stable: float, unstable: float) -> Onset:
    mode, zero = solved[unstable].solution.modes[0], _zero(solved, stable, unstable)
    value = (stable + unstable) / 2 if zero is None else zero
    # Unless some solve on each side is decided, the true threshold may lie beyond an end.
    sides = {_is_above(each) for each in solved.values() if each.stability != "undecided"}
    status = "unconverged" if solved[stable].solution.doubts or len(sides) < 2 else mode.status
    error = max(abs(value - stable), abs(value - unstable))
    # With no gamma_min given, only the stable side is sure to have been searched to the lowest floor.
    floor = min(floor_of(solved[end].solution) for end in (stable, unstable))
    if mode.error is not None:
        slope = _slope(_growth_rates(solved, unstable), unstable)
        error += mode.error / slope if slope else max(solved) - min(solved)
        # A mode that vanishes well above the floor was lost or relabelled; it did not fall to the floor.
        if not slope or mode.growth_rate - floor > 10 * (slope * abs(unstable - stable) + mode.error):
            status = "unconverged"
    return Onset(
        blank.method, status, value, error, stable, unstable, floor, mode.pattern_speed, blank.growing_range
    )


def _slope(rates: Mapping[float, tuple[float, float]], start: float) -> float:
    """|dγ/dx| from the nearest solve whose growth rate differs by much more than the errors, or else 0."""
    first, first_error = rates[start]
    for x in sorted(rates, key=lambda x: abs(x - start))[1:]:
        gamma, error = rates[x]
        rise = (gamma - first if gamma > 0 else first - gamma) - error - first_error
        if rise > 2 * (error + first_error):
            return rise / abs(x - start)
    return 0.0
