"""Take a job through its stages, and leave its results in its folder."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import yaml

from discmodes.pipeline.chain import Chain, keys, outcome_line
from discmodes.pipeline.drawn import draw, report_key
from discmodes.pipeline.estimate import estimate, in_time, matrix_order, refuse_oversized_plan
from discmodes.pipeline.folder import published_tag, publishing, run_folder
from discmodes.pipeline.job import Job
from discmodes.pipeline.resources import within_usable_cores
from discmodes.pipeline.saved import SAVED_NAME, save
from discmodes.pipeline.store import Store
from discmodes.report.folder import write_summary
from discmodes.report.run import Run, StageRecord
from discmodes.spec.models_base import locate
from discmodes.stages import Stage

SPEC_NAME = "spec.yaml"
LONG_SECONDS = 60


def compute(job: Job, store: Store, until: Stage = "patterns") -> Run:
    """The numerical stages. Only artifacts are written."""
    _refuse_oversized(job, store, until)
    solutions, records = [], list[StageRecord]()
    with within_usable_cores():
        for plan in job.plans:
            chain = Chain(plan, store, f"{plan.label}: " if len(job.plans) > 1 else "")
            solutions.append(chain.follow(until))
            records += chain.records
    found = tuple(filter(None, solutions))
    return Run(job.name, job.spec.m, job.disc, found, _merged(records), job.spec.softening, job.filled())


def run(job: Job, store: Store, until: Stage | Literal["report"] = "report") -> Run:
    """From `eig` on there are results, and they replace those in the job's folder."""
    run_folder(store.out, job.name)
    done = compute(job, store, "patterns" if until == "report" else until)
    if not done.solutions:
        return done
    tag, drawn = report_key(done), None
    if until == "report":
        store.watcher.progress("report")
        drawn = draw(done, store)
        store.watcher.note(outcome_line(drawn.record))
        done = replace(done, stages=(*done.stages, drawn.record))
    elif published_tag(store.out, job.name) == tag:
        return done  # the folder has the whole report of these very modes
    with publishing(store.out, job.name, tag if drawn else "") as staging:
        if drawn:
            drawn.outcome.unpack(staging)
        write_summary(done, staging)
        save(done, staging / SAVED_NAME)
        (staging / SPEC_NAME).write_text(spec_text(job), encoding="utf-8")
    return done


def spec_text(job: Job) -> str:
    """The filled spec, fit to be run from any folder."""
    return yaml.dump(
        _anchored(job.filled(), job.folder),
        Dumper=yaml.SafeDumper,
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
    )


def _anchored(value: Any, folder: Path) -> Any:
    if isinstance(value, dict):
        return {
            key: str(locate(item, folder)) if key == "file" else _anchored(item, folder)
            for key, item in value.items()
        }
    return [_anchored(item, folder) for item in value] if isinstance(value, list) else value


def _refuse_oversized(job: Job, store: Store, until: Stage) -> None:
    """A dense solve costs nothing if it is not asked for, or was done before on a larger machine."""
    for plan in job.plans:
        if plan.solver == "dense":
            solved = store.path("eig", keys(plan)["eig"]).exists() and not store.force
            if solved or until not in ("eig", "patterns"):
                plan = replace(plan, solver="search")
        refuse_oversized_plan(plan)
        if plan.solver == "dense" and (seconds := estimate(plan).seconds) > LONG_SECONDS:
            cure = "; eig.solver: search is far faster" if plan.method.kind == "pme" else ""
            store.watcher.warn(
                f"the dense solve of order {matrix_order(plan):,} takes about {in_time(seconds)} on one "
                f"core, shows no progress, and is not cut short by the budget{cure}"
            )


def _merged(records: list[StageRecord]) -> tuple[StageRecord, ...]:
    """One record for each artifact, however many methods share it."""
    by_path: dict[str, StageRecord] = {}
    for record in records:
        first = by_path.get(record.path)
        by_path[record.path] = replace(first, methods=first.methods + record.methods) if first else record
    return tuple(by_path.values())
