"""What a sweep keeps in the store of each point: its outcome, or the cause of its failure."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple, Self

from discmodes.models.units import Units
from discmodes.pipeline.sealed import DamagedError, opened
from discmodes.pipeline.store import FORMAT_VERSION, Store
from discmodes.results.likeness import Likeness
from discmodes.results.limit import Limit
from discmodes.results.modes import Eigenmode, Solution, Status
from discmodes.results.run import StageRecord
from discmodes.results.stability import Stability, stability, true_modes
from discmodes.spec.document import Document

Verdict = Literal[Stability, "refused", "failed"]

STAGE = "point"


@dataclass(frozen=True, eq=False)
class Solve:
    """What one method found on one disc."""

    solution: Solution
    """Without what only a run's own report needs: spurious roots, levels, patterns and curves."""
    stability: Stability
    likeness: Likeness
    at: float | None = None
    """The value of the threshold's key, where there is one."""
    no_equilibrium: str | None = None
    """Why the disc cannot exist, if it cannot."""

    @classmethod
    def of(cls, solution: Solution, at: float | None = None, no_equilibrium: str | None = None) -> Self:
        modes, margin = true_modes(solution), solution.margin
        bare = (replace(mode.frequency, history=(), sensitivity=None) for mode in modes)
        kept = replace(
            solution,
            modes=tuple(Eigenmode(solution.label, solution.m, each) for each in bare),
            levels=(),
            margin=margin and replace(margin, x=margin.x[:0].copy(), curves=margin.curves[:0].copy()),
        )
        return cls(kept, stability(solution, not no_equilibrium), Likeness.of(modes), at, no_equilibrium)


@dataclass(frozen=True)
class Onset:
    """Where the fastest growth rate falls to `gamma_min`, or to 0 if that is higher."""

    method: str
    status: Status | Literal["stable", "unstable"]
    """That of the mode that crosses; or stable or unstable, if the disc is that at both ends."""
    value: float | None = None
    error: float | None = None
    """The reach of the bracket from `value`, plus what the error of γ moves the onset by."""
    stable_at: float | None = None
    unstable_at: float | None = None
    gamma_min: float | None = None
    pattern_speed: float | None = None
    growing_range: tuple[float, float] | None = None

    @property
    def side(self) -> str | None:
        """Whether the disc is unstable above or below the value."""
        if self.stable_at is None or self.unstable_at is None:
            return None
        return "above" if self.unstable_at > self.stable_at else "below"


@dataclass(frozen=True, eq=False)
class Outcome:
    """The `point` artifact."""

    solves: tuple[Solve, ...]
    onsets: tuple[Onset, ...]
    units: Units
    stages: tuple[StageRecord, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    short_of_memory_at: float | None = None
    """The bytes that the process had, if that was less than the budget and refinement did not finish."""
    cut_short: bool = False
    """Whether `budget.seconds` stopped a solve, so that another try may get further."""
    limit: Limit | None = None


class Failure(NamedTuple):
    """Why a point has no outcome."""

    cause: str
    verdict: Verdict = "failed"
    """Or that its model was refused, which in a catalogue or among variations is a result."""


def save_outcome(store: Store, key: str, spec: Document, outcome: Outcome) -> None:
    store.keep(STAGE, lambda: key, lambda: outcome, lambda: {"inputs": spec.data})


def load_outcome(store: Store, key: str) -> Outcome | None:
    """A damaged one is named and removed."""
    try:
        stored = store.read(STAGE, path := store.path(STAGE, key))
    except DamagedError as damage:
        store.watcher.warn(f"{damage}. Its point must be run again")
        path.unlink(missing_ok=True)
        return None
    return stored.outcome if stored else None


def is_finished(store: Store, key: str) -> bool:
    return store.path(STAGE, key).exists()


def discard(path: Path) -> None:
    """Remove an artifact, unless it is of a newer format, which is refused."""
    with suppress(FileNotFoundError, DamagedError), opened(path, FORMAT_VERSION):
        pass
    path.unlink(missing_ok=True)


def note_failure(store: Store, key: str, failure: Failure | None) -> None:
    """None clears the note. A full disk may be the cause, so a note that cannot be written is let go."""
    path = _note(store, key)
    with suppress(OSError):
        path.unlink(missing_ok=True)
        if failure:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(failure))


def noted_failure(store: Store, key: str) -> Failure | None:
    try:
        return Failure(*json.loads(_note(store, key).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def _note(store: Store, key: str) -> Path:
    return store.folder / "failures" / f"{key}.json"
