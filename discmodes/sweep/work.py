"""What a worker process does with one point."""

import pickle
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from discmodes.basics.errors import DiscmodesError, InputError
from discmodes.equilibrium.existence import NoEquilibrium
from discmodes.pipeline.store import Artifact, Store
from discmodes.pipeline.watcher import Watcher
from discmodes.results.run import StageRecord
from discmodes.sweep.records import Failure, save_outcome
from discmodes.sweep.tasks import Appraisal, Task


class Order(NamedTuple):
    key: str
    task: Task
    disc: bytes | None
    force: bool
    """Compute the artifacts again, since those of the later levels could not be removed beforehand."""


# For a point whose disc fails with no fault in its spec. It fails again when it is run, and the others go on.
UNKNOWN_COST = Appraisal(60.0, 0.0, 1e9, "", [])


class Reply(NamedTuple):
    failure: Failure | None
    warnings: list[str]
    made: list[StageRecord]
    """The artifacts that were computed, even by a point that then failed."""


class _Diary(Store):
    """A store that remembers what it warned of and computed, for the process that has the terminal."""

    def __init__(self, out: Path) -> None:
        self.warnings, self.made = list[str](), list[StageRecord]()
        super().__init__(out, watcher=Watcher(warn=lambda text: self.warnings.append(text)))

    def keep(self, *arguments: Any, **options: Any) -> Artifact[Any]:
        artifact = super().keep(*arguments, **options)
        if not artifact.record.reused:
            self.made.append(artifact.record)
        return artifact


def appraise(out: Path, task: Task) -> Appraisal | Failure:
    try:
        return task.appraise(_store(out))
    except InputError as error:
        return Failure(str(error), "no equilibrium" if isinstance(error, NoEquilibrium) else "refused")
    except Exception:
        return UNKNOWN_COST


def solve(out: Path, order: Order) -> Reply:
    """Store the point's outcome under its key."""
    key, task, disc, force = order
    store, cause = _store(out), None
    store.warnings, store.made, store.force = [], [], force
    try:
        outcome = task.outcome(store, pickle.loads(disc) if disc else None)
        if task.key() != key:
            raise DiscmodesError(
                "a file of the model, or discmodes itself, has changed since the sweep began"
            )
        save_outcome(store, key, task.document, outcome)
    except (DiscmodesError, OSError) as error:
        cause = str(error)
    except MemoryError:
        cause = "out of memory"
    except Exception as error:  # a fault of the program must not cost the other points
        cause = f"{type(error).__name__}: {error}"
    return Reply(Failure(cause) if cause else None, store.warnings, store.made)


@cache
def _store(out: Path) -> _Diary:
    """One for all of a worker's points, since it keeps the last kernel in memory."""
    return _Diary(out)
