"""One task of a study: a spec to solve. Thresholds, variations and limits are kinds of it."""

import hashlib
import pickle
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from discmodes.basics.errors import InputError
from discmodes.basics.resources import usable_memory
from discmodes.basics.text import printable
from discmodes.equilibrium.existence import equilibrium, exists
from discmodes.inputs.gadget import read_gadget
from discmodes.models.disc import Disc
from discmodes.pipeline.chain import keys
from discmodes.pipeline.estimate import estimate
from discmodes.pipeline.fingerprint import fingerprint
from discmodes.pipeline.job import prepare
from discmodes.pipeline.run import compute
from discmodes.pipeline.store import Store
from discmodes.results import notes
from discmodes.results.run import Run
from discmodes.spec.document import Document
from discmodes.spec.models_files import locate
from discmodes.sweep.records import Onset, Outcome, Solve
from discmodes.sweep.values import as_text, with_files


class Point(NamedTuple):
    number: int
    """From 1, with the last key changing fastest."""
    values: dict[str, Any]

    def __str__(self) -> str:
        settings = ", ".join(f"{key} = {as_text(value)}" for key, value in self.values.items())
        return printable(f"point {self.number} ({settings})" if settings else "the search")


class Appraisal(NamedTuple):
    seconds: float
    """On one core. For a refined point it is the budget, which most do not use up."""
    least_memory: float
    memory: float
    """In bytes, with the budget for refinement."""
    kernel: str
    """Points with the same one share work, such as their kernels."""
    artifacts: list[tuple[str, str]]
    """Each stage of the first level, with its key."""
    disc: bytes | None = None
    """Pickled, so that whichever process solves the point need not build it again."""
    refined: bool = False


@dataclass(frozen=True)
class Task:
    """All that a worker needs for one point."""

    point: Point
    base: Document
    """The tasks of a study share it, so that a long list of them is light."""
    settings: Mapping[str, Any]
    """Dotted keys, as for --set."""

    @property
    def document(self) -> Document:
        return self.base.with_values(self.settings)

    def specs(self) -> list[Document]:
        """Those that are sure to be solved."""
        return [self.document]

    def question(self) -> Any:
        """What else the outcome depends on, as plain data."""
        return None

    def key(self) -> str:
        """A hash of the validated specs, the content of their files and the code.

        The keys of the stages hold computed numbers, whose last bits can differ between the nodes of a
        cluster. This one does not, so the machine that submits a point finds what another made of it.
        """

        specs = [document.validate() for document in self.specs()]
        snapshots = {spec.model.file for spec in specs if spec.model.kind == "snapshot"}

        def content(file: str) -> str:
            path = locate(file, self.base.folder)
            with suppress(OSError, InputError):  # building the model gives the better message
                if file in snapshots:
                    return " ".join(map(_digest, read_gadget(path).pieces))
                if path.is_file():
                    return _digest(path)
            return file

        dumps = [
            spec.model_dump(mode="json", exclude={"name"}) | {"budget": spec.budget.filled()}
            for spec in specs
        ]
        # A method's grid replaces only the keys that it names.
        named = [sorted(method.grid.model_fields_set) for method in specs[0].method if method.grid]
        return fingerprint([with_files(dumps, content), named, self.question()], [type(self).__module__])

    def appraise(self, store: Store) -> Appraisal:
        """Build the disc and the plans, which refuses what validation alone cannot."""
        jobs = [prepare(document, store=store) for document in self.specs()]
        plans = [plan for job in jobs for plan in job.plans]
        costs, chains = [estimate(plan) for plan in plans], [keys(plan) for plan in plans]
        budgets = [jobs[0].spec.budget for plan in plans if plan.tolerance]
        least = max(cost.memory for cost in costs)
        return Appraisal(
            sum(cost.seconds for cost in costs) + sum(budget.longest for budget in budgets),
            least,
            max([least, *(1e9 * budget.memory_gb for budget in budgets)]),
            "".join(chain["kernel"] for chain in chains),
            [(stage, key) for chain in chains for stage, key in chain.items()],
            # One that rests on an artifact is built again from that, so that the point lists it.
            None if jobs[0].set_up else pickle.dumps(jobs[0].disc),
            bool(budgets),
        )

    def outcome(self, store: Store, disc: Disc | None) -> Outcome:
        """`disc` is that of the first of the specs, if it is already built."""
        run = compute(prepare(self.document, disc, store), store)
        return self.outcome_of([run], [solve_of(run, slot) for slot in range(len(run.solutions))])

    def outcome_of(
        self, runs: Collection[Run], solves: Sequence[Solve], onsets: Sequence[Onset] = ()
    ) -> Outcome:
        unfinished = any(
            each.solution.doubts or any(mode.status == "unconverged" for mode in each.solution.modes)
            for each in solves
        )
        first, memory, budget = next(iter(runs)), usable_memory(), self.specs()[0].validate().budget
        return Outcome(
            tuple(solves),
            tuple(onsets),
            first.disc.units,
            stages=tuple(record for run in runs for record in run.stages),
            assumptions=tuple(
                text for text in notes.assumptions(first) if all(text in notes.assumptions(r) for r in runs)
            ),
            warnings=tuple(dict.fromkeys(text for run in runs for text in notes.warnings(run))),
            short_of_memory_at=memory if unfinished and memory < 1e9 * budget.memory_gb else None,
            cut_short=any(solution.cut_short for run in runs for solution in run.solutions),
        )


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def solve_of(run: Run, slot: int, at: float | None = None) -> Solve:
    """What the method in this place of the spec's list found."""
    return Solve.of(run.solutions[slot], at, None if exists(run.disc) else equilibrium(run.disc).sentence)
