"""Find what is left to do, and do it on this machine's cores."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from discmodes.basics.errors import InputError
from discmodes.basics.resources import usable_cores, usable_memory
from discmodes.basics.text import counted
from discmodes.pipeline.estimate import in_bytes
from discmodes.pipeline.store import Store
from discmodes.results.run import StageRecord
from discmodes.sweep import records, work
from discmodes.sweep.pool import Death, Pool
from discmodes.sweep.records import Failure
from discmodes.sweep.study import Study, blamed
from discmodes.sweep.tasks import Appraisal, Task

HELD_BYTES = 1e8  # of discs that wait for their solve; any more are built again


class Pending(NamedTuple):
    key: str
    task: Task
    cost: Appraisal
    force: bool = False


def point_keys(study: Study) -> list[str]:
    """This validates every point."""
    found = []
    for task in study.tasks:
        try:
            found.append(task.key())
        except InputError as error:
            raise blamed(task.point, error) from None
    return found


def find_pending(
    study: Study, keys: Sequence[str], store: Store, pool: Pool, jobs: int | None, memory: float
) -> list[Pending]:
    """The points with no outcome, or all of them if the store is forced. Each must fit in `memory` bytes.

    An outcome that was short of time, or of memory that there now is, does not count.
    """
    wanted: dict[str, Task] = {}
    doomed, listed = set[Path](), set[str]()
    for key, task in zip(keys, study.tasks, strict=True):
        outcome = records.load_outcome(store, key)
        short = outcome and (outcome.cut_short or 1.1 * (outcome.short_of_memory_at or math.inf) < memory)
        if store.force or not outcome or short:
            wanted.setdefault(key, task)
        if outcome and key in wanted:
            doomed.add(store.path(records.STAGE, key))
        if outcome and store.force:
            listed.add(key)
            doomed |= {store.folder / Path(record.path).name for record in outcome.stages}
    if not wanted:
        return []

    store.watcher.progress(f"checking {counted(len(wanted), 'point')}")
    costs, refusals, held = {}, {}, 0
    for task, cost in pool.map(
        partial(work.appraise, store.out), wanted.values(), min(jobs or usable_cores(), len(wanted))
    ):
        if isinstance(cost, Death):
            cost = work.UNKNOWN_COST
        if isinstance(cost, Appraisal) and cost.least_memory > memory:
            needs = (
                f"this needs about {in_bytes(cost.least_memory)} of memory, and may use {in_bytes(memory)}"
            )
            cure = "give it more, or lower m, the number of populations or any grid"
            cost = Failure(str(study.base.refusal((), f"{needs}; {cure}")))
        if isinstance(cost, Failure):
            if not study.tolerant:
                raise blamed(task.point, InputError(cost.cause))
            refusals[keys[task.point.number - 1]] = cost
            continue
        if store.force:
            doomed |= {store.path(stage, key) for stage, key in cost.artifacts}
        held += len(cost.disc or b"")
        costs[task.point.number] = cost._replace(artifacts=[], disc=cost.disc if held < HELD_BYTES else None)
    if len(refusals) == len(set(keys)):  # then the fault is more likely the spec's than the galaxies'
        raise InputError(f"{refusals[keys[0]].cause}\nEvery point was refused; this is the first.")
    for key, refusal in refusals.items():
        records.note_failure(store, key, refusal)
    # Forcing by removal lets the points still share what they compute again, and it survives a kill.
    for path in doomed:
        records.discard(path)
    pending = [
        Pending(key, task, known, store.force and known.refined and key not in listed)
        for key, task in wanted.items()
        if (known := costs.get(task.point.number))
    ]
    return sorted(pending, key=lambda each: each.cost.kernel)


def in_order(pending: Sequence[Pending]) -> list[Pending]:
    """One point of every kernel goes ahead, so that workers seldom wait for each other's kernels.

    They are the costliest, so that no worker is left alone with a long one at the end.
    """
    leaders: dict[str, Pending] = {}
    for each in sorted(pending, key=lambda each: -each.cost.seconds):
        leaders.setdefault(each.cost.kernel, each)
    return [*leaders.values(), *(each for each in pending if leaders[each.cost.kernel] is not each)]


def solve_here(
    pending: Sequence[Pending], store: Store, pool: Pool, jobs: int | None
) -> tuple[dict[str, Failure], list[StageRecord]]:
    """Gives each failure, by its point's key, and the artifacts that were computed."""
    if not pending:
        return {}, []
    room = usable_memory() / max(each.cost.memory for each in pending)
    workers = min(jobs or int(max(1, min(usable_cores(), room))), len(pending))
    store.watcher.note(f"running {counted(len(pending), 'point')} on {counted(workers, 'worker')}")

    queue = in_order(pending)
    orders = (work.Order(each.key, each.task, each.cost.disc, each.force) for each in queue)
    failures, made, told = {}, [], -1
    answers = pool.map(partial(work.solve, store.out), orders, workers)
    for done, ((key, task, *_), reply) in enumerate(answers, 1):
        if isinstance(reply, Death):
            reply = work.Reply(Failure(reply.cause), [], [])
        made += reply.made
        for warning in reply.warnings:
            store.watcher.warn(warning)
        records.note_failure(store, key, reply.failure)
        if reply.failure:
            failures[key] = reply.failure
            store.watcher.note(f"{task.point} failed: {reply.failure.cause}")
        if told < (percent := 100 * done // len(queue)):
            told = percent
            store.watcher.progress(f"{done} of {len(queue)} points done")
    return failures, made
