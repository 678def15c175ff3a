"""Take a job through its numerical stages."""

from dataclasses import replace

from discmodes.basics.resources import within_usable_cores
from discmodes.pipeline.chain import Stage, keys
from discmodes.pipeline.estimate import estimate, in_time, refuse_oversized_plan
from discmodes.pipeline.job import Job
from discmodes.pipeline.solve import solve_plan
from discmodes.pipeline.store import MemoryStore
from discmodes.results.run import Run, StageRecord

LONG_SECONDS = 60


def compute(job: Job, store: MemoryStore, until: Stage = "patterns") -> Run:
    """The numerical stages. Only artifacts are written."""
    _refuse_oversized(job, store, until)
    with within_usable_cores():
        solved = [
            solve_plan(plan, store, until, f"{plan.label}: " * (len(job.plans) > 1)) for plan in job.plans
        ]
    found = tuple(each.solution for each in solved if each.solution)
    records = _merged([*job.set_up, *(record for each in solved for record in each.records)])
    return Run(job.name, job.spec.m, job.disc, found, records, job.spec.softened, job.filled(found))


def _refuse_oversized(job: Job, store: MemoryStore, until: Stage) -> None:
    """A dense solve costs nothing if it is not asked for, or was done before on a larger machine."""
    for plan in job.plans:
        if plan.solver == "dense":
            solved = store.has("eig", lambda plan=plan: keys(plan)["eig"])  # type: ignore[misc]
            if solved or until not in ("eig", "patterns"):
                plan = replace(plan, solver="search")
        refuse_oversized_plan(plan)
        if plan.solver == "dense" and (cost := estimate(plan)).seconds > LONG_SECONDS:
            cure = "; eig.solver: search is far faster" if plan.method.exact else ""
            store.watcher.warn(
                f"the dense solve of order {cost.order:,} takes about {in_time(cost.seconds)} on one "
                f"core, shows no progress, and is not cut short by the budget{cure}"
            )


def _merged(records: list[StageRecord]) -> tuple[StageRecord, ...]:
    """One record for each artifact, however many methods share it."""
    by_path: dict[str, StageRecord] = {}
    for index, record in enumerate(records):
        first = by_path.setdefault(key := record.path or str(index), record)
        by_path[key] = replace(first, methods=tuple(dict.fromkeys(first.methods + record.methods)))
    return tuple(by_path.values())
