"""A sweep from its spec to its results."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from discmodes.basics.errors import DiscmodesError, InputError
from discmodes.basics.resources import usable_cores, usable_memory
from discmodes.pipeline.folder import run_folder
from discmodes.pipeline.store import Store
from discmodes.results.run import StageRecord
from discmodes.sweep import records, slurm
from discmodes.sweep.environment import with_shell_defaults
from discmodes.sweep.gather import Results, gather
from discmodes.sweep.pool import Pool
from discmodes.sweep.queue import Queue
from discmodes.sweep.records import Failure
from discmodes.sweep.schedule import find_pending, point_keys, solve_here
from discmodes.sweep.study import Study


class Sweep:
    """Making one validates every point. All its progress is in the store, so any step can be taken later."""

    def __init__(self, study: Study, store: Store, pool: Pool, jobs: int | None = None) -> None:
        self.study, self.store, self.pool, self.jobs = study, store, pool, jobs
        self.keys = point_keys(self.study)
        run_folder(store.out, study.name)
        self.folder = run_folder(store.out, study.folder)
        self.ran = False
        self._submitted: Collection[str] = ()
        self._failures: Mapping[str, Failure] = {}
        self._made: Sequence[StageRecord] = ()
        for key in self.study.axes:
            if study.base.places.get(tuple(key.split(".")), "").startswith(f"--set {key}="):
                store.watcher.warn(
                    f"--set {key} has no effect, as it is swept; write --set 'sweep.{key}=[…]'"
                )

    def run_here(self) -> None:
        self.ran = True
        if self.jobs and self.jobs > usable_cores():
            self.store.watcher.note(f"--jobs {self.jobs} is cut to the {usable_cores()} that the cores allow")
            self.jobs = usable_cores()
        pending = find_pending(self.study, self.keys, self.store, self.pool, self.jobs, usable_memory())
        self._failures, self._made = solve_here(pending, self.store, self.pool, self.jobs)

    def submit(self, wait: bool) -> None:
        slurm.require_slurm(self.store)
        self.ran = True
        options = with_shell_defaults(self.study.slurm, self.store.watcher)
        memory = 2**20 * (options.megabytes or math.inf)
        # A login node is shared, so the points are checked on few of its cores.
        pending = find_pending(self.study, self.keys, self.store, self.pool, min(2, usable_cores()), memory)
        self.pool.close()
        self._submitted = {each.key for each in pending}
        if pending:
            slurm.submit(options, pending, self.store, self.jobs)
        if pending and wait:
            slurm.wait(self.keys, self.store)

    def status(self) -> dict[str, Any]:
        """How many points are finished, queued, failed and not started."""
        queued, lost = Queue(self.store).standing(set(self.keys))
        states, failures = dict.fromkeys(("finished", "queued", "failed", "not_started"), 0), []
        for task, key in zip(self.study.tasks, self.keys, strict=True):
            if records.is_finished(self.store, key):
                states["finished"] += 1
            elif key in queued:
                states["queued"] += 1
            elif (failure := records.noted_failure(self.store, key)) and failure.verdict != "failed":
                states["finished"] += 1
            elif cause := failure.cause if failure else lost.get(key):
                states["failed"] += 1
                failures.append({"point": task.point.number, "values": task.point.values, "cause": cause})
            else:
                states["not_started"] += 1
        return {"name": self.study.name, "points": len(self.keys), **states, "failures": failures}

    def chosen(self, names: Sequence[str]) -> set[int]:
        """The numbers of the points that --draw names."""
        every = range(1, len(self.keys) + 1)
        words = [word.strip() for name in names for word in name.split(",")]
        if words and self.study.threshold:
            raise InputError("--draw is for the points of a sweep; draw one value of a search with run --set")
        if wrong := set(words) - {"all", *map(str, every)}:
            raise InputError(
                f"--draw {min(wrong)[:40]}: write the number of a point, 1 to {len(every)}, or all"
            )
        return set(every) if "all" in words else set(map(int, words))

    def gather(self) -> Results:
        """What the store has of the points, with the cause for each that it lacks."""
        self.store.watcher.progress("gathering")
        queue = Queue(self.store)
        queued, lost = queue.standing(set(self.keys) - set(self._failures))
        failures = {key: Failure(cause) for key, cause in (lost | queued).items()} | dict(self._failures)
        results = gather(self.study, self.keys, self.store, self._submitted, failures)
        results.stages |= {Path(record.path).name: record for record in self._made}
        with suppress(DiscmodesError):  # a controller that is down leaves only some logs behind
            queue.tidy()
        return results
