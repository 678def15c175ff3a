"""Take a job through its stages, and leave its results in its folder."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np

from discmodes.basics.arrays import about
from discmodes.basics.errors import InputError
from discmodes.pipeline.chain import Stage, outcome_line
from discmodes.pipeline.fingerprint import PACKAGE, file_digest, fingerprint
from discmodes.pipeline.folder import published, publishing, run_folder
from discmodes.pipeline.job import Job
from discmodes.pipeline.run import compute
from discmodes.pipeline.store import Artifact, Store
from discmodes.report.curves import curves_of
from discmodes.report.folder import Files, equilibrium_files, solution_files, summary_files, write
from discmodes.report.saved import SAVED_NAME, save
from discmodes.results.modes import Solution
from discmodes.results.run import Run
from discmodes.spec.models_files import locate
from discmodes.spec.parsing import dump
from discmodes.sweep.pool import Worker
from discmodes.sweep.values import with_files

SPEC_NAME = "spec.yaml"


def run(
    job: Job, store: Store, until: Stage | Literal["report"] = "report", worker: Worker | None = None
) -> Run:
    """From `eig` on there are results, and they replace the last run's. A `worker` draws the report."""
    folder = run_folder(store.out, job.name)
    equilibrium = _begin(partial(equilibrium_files, job.disc, job.spec.m), worker)
    done = compute(job, store, "patterns" if until == "report" else until)
    if until == "report":
        store.watcher.progress("report")
        drawn = _report(done, store, lambda: report_files(done, equilibrium(), worker))
        store.watcher.note(outcome_line(drawn.record))
        tag, done = report_key(done), replace(done, stages=(*done.stages, drawn.record))
        _publish(job, done, store, "run", tag, drawn.outcome.files)
    elif done.solutions and published(folder) != ("run", report_key(done)):  # or their whole report is there
        _publish(job, done, store, "run")
    return done


def run_for_sample(job: Job, store: Store) -> Run:
    """The sample's description has its modes too, so they displace only a run's that might pass for them."""
    folder = run_folder(store.out, job.name)
    done = compute(job, store)
    command, tag = published(folder)
    if command not in ("respond", "sweep") and tag != report_key(done):
        _publish(job, done, store, "sample")
    return done


def report_files(run: Run, equilibrium: Files | None = None, worker: Worker | None = None) -> Files:
    """The figures and the page. The figure of the `equilibrium` may have been drawn already."""
    figures = _begin(partial(solution_files, run.solutions, run.disc.units), worker)
    from discmodes.report.sections import run_page

    curves_of(run.disc).in_words()  # what it computes is kept for the page, and the worker is busy
    files = {**(equilibrium or equilibrium_files(run.disc, run.m)), **figures()}
    return {"report.html": run_page(run, files).encode(), **files}


def _begin(job: Callable[[], Files], worker: Worker | None) -> Callable[[], Files]:
    return worker.begin(job) if worker else job


def _publish(
    job: Job, done: Run, store: Store, command: str, tag: str = "", drawn: Files | None = None
) -> None:
    with publishing(store.out, job.name, command, tag) as staging:
        write({**(drawn or {}), **summary_files(done)}, staging)
        save(done, staging / SAVED_NAME)
        (staging / SPEC_NAME).write_text(spec_text(job, done.solutions), encoding="utf-8")


def spec_text(job: Job, solutions: Sequence[Solution] = ()) -> str:
    """The filled spec, fit to be run from any folder."""
    return dump(with_files(job.filled(solutions), lambda file: str(locate(file, job.folder))))


@dataclass(frozen=True, eq=False)
class Drawn:
    """The artifact of the `report` stage: the page and the figures, which are slow to draw."""

    names: tuple[str, ...] = field(metadata=about("name of each file"))
    contents: tuple[np.ndarray, ...] = field(metadata=about("content of each file", "byte"))

    @property
    def files(self) -> Files:
        for name in self.names:
            if Path(name).name != name:
                raise InputError(f"the stored report names a file outside its folder, {name!r}; use --force")
        return {name: content.tobytes() for name, content in zip(self.names, self.contents, strict=True)}


def report_key(run: Run) -> str:
    """The page also describes the disc and the spec, so it rests on the whole package."""
    source = sorted(
        file_digest(file) for file in PACKAGE.rglob("*") if file.suffix in (".py", ".html", ".css")
    )
    solved = [Path(record.path).name for record in run.stages if record.stage == "eig"]
    found = [(each.levels, each.doubts, [mode.frequency for mode in each.modes]) for each in run.solutions]
    disc = run.disc
    told = [disc.title, disc.measured, disc.assumptions, disc.warnings, disc.rigid_gas_mass]
    return fingerprint([source, solved, found, run.spec, *told])


def _report(run: Run, store: Store, files: Callable[[], Files]) -> Artifact[Drawn]:
    def compute() -> Drawn:
        drawn = files()
        return Drawn(tuple(drawn), tuple(np.frombuffer(each, np.uint8) for each in drawn.values()))

    rests_on = [Path(record.path).name for record in run.stages]
    attributes = {"model": run.disc.title, "inputs": run.spec, "rests_on": rests_on}
    return store.keep("report", lambda: report_key(run), compute, lambda: attributes)
