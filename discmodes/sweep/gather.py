"""Read the outcomes of a sweep from the store, one at a time."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from discmodes.models.units import NATURAL, Units
from discmodes.pipeline.store import Store
from discmodes.results.likeness import STEP_REACH, same_modes
from discmodes.results.limit import Limit
from discmodes.results.modes import Eigenmode, Solution
from discmodes.results.run import StageRecord
from discmodes.sweep import records
from discmodes.sweep.records import Failure, Onset, Outcome, Solve, Verdict
from discmodes.sweep.study import Study
from discmodes.sweep.tasks import Point
from discmodes.sweep.values import is_number

NOT_RUN = Failure("it has not been run yet")
CUT_SHORT = (
    "budget.seconds cut it short, so its numbers depend on the machine; the same command tries it again"
)


class Entry(NamedTuple):
    """What one method found at one point; or, with no solution, a point that failed or was refused."""

    point: int
    values: dict[str, Any]
    verdict: Verdict
    note: str | None
    solution: Solution | None = None
    slot: int | None = None
    """The place of the method in the spec's list."""
    branches: Sequence[int] = ()
    """That of each mode, where they are followed."""

    @property
    def modes(self) -> tuple[Eigenmode, ...]:
        return self.solution.modes if self.solution else ()

    @property
    def growing(self) -> list[Eigenmode]:
        return [mode for mode in self.modes if mode.growth_rate > 0]

    @property
    def status(self) -> str:
        """The fastest mode's. A search that found none, and is in doubt, has shown nothing."""
        if self.modes:
            return self.modes[0].status
        return "stable" if self.solution and not self.solution.doubts else "failed"


@dataclass
class Results:
    study: Study
    solves: list[Entry] = field(default_factory=list)
    onsets: list[tuple[Point, Onset]] = field(default_factory=list)
    limits: dict[int, Limit] = field(default_factory=dict)
    """By the number of the point."""
    failures: list[tuple[Point, str]] = field(default_factory=list)
    refusals: list[tuple[Point, str]] = field(default_factory=list)
    stages: dict[str, StageRecord] = field(default_factory=dict)
    warnings: dict[str, list[int]] = field(default_factory=dict)
    """Each with the points that it is about."""
    assumptions: list[str] | None = None
    """Those of every point."""
    all_units: set[Units] = field(default_factory=set)

    @property
    def keys(self) -> list[str]:
        return [*self.study.axes, *([self.study.threshold.key] if self.study.threshold else [])]

    @property
    def varied(self) -> list[str]:
        """The swept keys with more than one value."""
        return [key for key, values in self.study.axes.items() if len(values) > 1]

    @property
    def count(self) -> int:
        return len(self.study.tasks)

    @property
    def units(self) -> Units:
        """With no names, if the points differ in them."""
        return next(iter(self.all_units)) if len(self.all_units) == 1 else NATURAL

    @property
    def solutions(self) -> list[Solution]:
        return [each.solution for each in self.solves if each.solution]

    def place(self, key: str, value: Any) -> float:
        """A value's place along its axis: itself, if they are all numbers, or else its index."""
        values = self.study.axes.get(key, [])
        return float(value) if is_number(value) and all(map(is_number, values)) else values.index(value)


def gather(
    study: Study, keys: Sequence[str], store: Store, fresh: Collection[str], failures: Mapping[str, Failure]
) -> Results:
    """`fresh` has the keys of the points that this command's jobs ran; `failures` says why some failed."""
    results, order = Results(study), [(task.point, key) for task, key in zip(study.tasks, keys, strict=True)]
    along = results.varied[0] if len(results.varied) == 1 and not study.threshold else None
    if study.tolerant:
        along = None  # one galaxy's modes do not continue another's
    if along:
        order.sort(key=lambda each: results.place(along, each[0].values[along]))
    followers = defaultdict[int, Follower](Follower)
    for point, key in order:
        if not (outcome := records.load_outcome(store, key)):
            cause, verdict = failures.get(key) or records.noted_failure(store, key) or NOT_RUN
            results.solves.append(Entry(point.number, point.values, verdict, cause))
            (results.failures if verdict == "failed" else results.refusals).append((point, cause))
            continue
        if study.threshold:
            followers.clear()
        labels = list(dict.fromkeys(solve.solution.label for solve in outcome.solves))
        for solve in outcome.solves:
            slot = labels.index(solve.solution.label)
            x = results.place(along, point.values[along]) if along else solve.at
            _add_solve(results, point, slot, solve, () if x is None else followers[slot].add(x, solve))
        own = StageRecord(records.STAGE, False, 0.0, str(store.path(records.STAGE, key)))
        _add_stages(results, store, (*outcome.stages, own), key in fresh)
        _add_remarks(results, point, outcome)
    results.solves.sort(key=lambda each: each.point)
    results.failures.sort(key=lambda failure: failure[0].number)
    return results


def _add_solve(results: Results, point: Point, slot: int, solve: Solve, branches: Sequence[int]) -> None:
    values = point.values if solve.at is None else point.values | {results.keys[-1]: solve.at}
    solution, impossible = solve.solution, solve.no_equilibrium
    doubt = f"a mode may be missing: {'; '.join(map(str, solution.doubts))}" if solution.doubts else None
    note = " ".join(filter(None, (impossible, doubt))) or None
    results.solves.append(Entry(point.number, values, solve.stability, note, solution, slot, branches))
    # Among galaxies or variations, `undecided` is one more verdict.
    if doubt and (solution.modes or results.study.tolerant or impossible):
        results.warnings.setdefault(doubt, []).append(point.number)
    elif doubt and solve.at is None:
        results.failures.append((point, f"no mode was found, but {doubt}"))


def _add_stages(results: Results, store: Store, stages: Sequence[StageRecord], fresh: bool) -> None:
    for record in stages:
        path = store.folder / Path(record.path).name
        if fresh and not record.reused:
            results.stages[path.name] = replace(record, path=str(path))
        elif path.name not in results.stages and path.exists():
            results.stages[path.name] = StageRecord(record.stage, True, 0.0, str(path), level=record.level)


def _add_remarks(results: Results, point: Point, outcome: Outcome) -> None:
    results.onsets += [(point, onset) for onset in outcome.onsets]
    results.limits |= {point.number: outcome.limit} if outcome.limit else {}
    results.all_units.add(outcome.units)
    for text in (*outcome.warnings, *[CUT_SHORT] * outcome.cut_short):
        if all(text != solve.no_equilibrium for solve in outcome.solves):  # its rows say that
            results.warnings.setdefault(text, []).append(point.number)
    if outcome.assumptions:
        earlier = outcome.assumptions if results.assumptions is None else results.assumptions
        results.assumptions = [text for text in earlier if text in outcome.assumptions]


class Follower:
    """Follows each mode along a swept key. It takes the solves at rising x, and keeps only the last."""

    def __init__(self) -> None:
        self._last: tuple[float, Solve] | None = None
        self._branches: list[int] = []
        self._slopes: list[complex] = []  # dω/dx over each branch's last step
        self._count = 0

    def add(self, x: float, solve: Solve) -> list[int]:
        """The branch of each mode. They are numbered from 1, as they appear."""
        after = solve.likeness
        branches, slopes = [0] * len(after.omega), [0j] * len(after.omega)
        if self._last and self._last[1].solution.m == solve.solution.m:
            step, before = x - self._last[0], self._last[1].likeness
            for old, new in same_modes(before, after, STEP_REACH, step * np.array(self._slopes)).items():
                branches[new] = self._branches[old]
                slopes[new] = (after.omega[new] - before.omega[old]) / step
        for new in np.flatnonzero(np.equal(branches, 0)).tolist():
            self._count = branches[new] = self._count + 1
        self._last, self._branches, self._slopes = (x, solve), branches, slopes
        return branches
