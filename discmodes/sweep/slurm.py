"""Run points as Slurm job arrays. A job only fills the store; the results are gathered from there."""

import importlib.util
import math
import os
import shutil
import signal
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import TypeVar

from discmodes.basics.errors import DiscmodesError, InputError
from discmodes.basics.text import counted
from discmodes.pipeline.locks import locked
from discmodes.pipeline.store import Store
from discmodes.pipeline.watcher import Watcher
from discmodes.spec.sweep import Slurm
from discmodes.sweep.environment import for_sbatch
from discmodes.sweep.pool import THREAD_VARIABLES, Pool
from discmodes.sweep.queue import Queue, largest_array
from discmodes.sweep.records import is_finished, note_failure
from discmodes.sweep.schedule import Pending, in_order, solve_here

JOB_SECONDS = 600  # the work that a job is given by default
FEWEST_JOBS = 8  # so that a short sweep is still spread out
LONGEST_POLL = 20

Item = TypeVar("Item")


def require_slurm(store: Store) -> None:
    if not importlib.util.find_spec("submitit"):
        raise InputError("--slurm needs the extra `cluster`; in the checkout, run: pip install '.[cluster]'")
    if missing := [name for name in ("sbatch", "squeue", "scancel", "srun") if not shutil.which(name)]:
        raise InputError(
            f"--slurm needs Slurm, but {missing[0]} is not on the PATH; run this on a login node"
        )
    # The folder's path is the only text of the user's in the script. Quoting does not hide these from sbatch.
    path = str(Queue(store).folder)
    if not path.isprintable() or set(path) & set("%\\"):
        raise InputError(
            f"Slurm cannot write to {path!r}; choose an --out with no %, \\ or control character"
        )


def submit(slurm: Slurm, pending: Sequence[Pending], store: Store, at_once: int | None) -> None:
    """Those of the points that are not in the queue already."""
    queue = Queue(store)
    queue.folder.mkdir(parents=True, exist_ok=True)
    with locked(queue.folder / ".lock"):
        wanted = {each.key for each in pending}
        queue.cancel_hopeless(wanted, queue.live() if queue.jobs() else {})
        queued, timeouts = queue.standing(wanted)[0], Counter(queue.timeouts())
        fresh = [each for each in pending if each.key not in queued and not is_finished(store, each.key)]
        if waiting := sum(each.key in queued for each in pending):
            store.watcher.note(f"{counted(waiting, 'point')} already in the queue")
        largest = largest_array()
        # A point that ran a job out of time gets one to itself, or it would hold up the same others again.
        for strikes in sorted({timeouts[each.key] for each in fresh}):
            group = [each for each in fresh if timeouts[each.key] == strikes]
            size = 1 if strikes else points_per_job(group, slurm, largest)
            for shares in _pieces(list(_pieces(group, size)), largest):
                _submit_array(slurm, shares, queue, at_once or len(shares), 2**strikes)


def wait(keys: Sequence[str], store: Store) -> None:
    """Until no job of these points is left in the queue."""
    queue, pause, told, wanted = Queue(store), 0.5, "", set(keys)
    ours = {job.id for job in queue.jobs() if wanted.intersection(job.keys)}
    try:
        while live := {id_: each for id_, each in queue.live(patient=True).items() if id_ in ours}:
            queue.cancel_hopeless(wanted, live)
            states = Counter(map(str, live.values()))
            jobs = ", ".join(f"{count} {state}" for state, count in sorted(states.items()))
            text = f"{sum(is_finished(store, key) for key in keys)} of {len(keys)} points done; jobs: {jobs}"
            if text != told:
                store.watcher.progress(told := text)
            time.sleep(pause := min(1.1 * pause, LONGEST_POLL))
    except KeyboardInterrupt:
        store.watcher.note(f"The jobs go on. To stop them: scancel --name={queue.job_name}")
        raise


def points_per_job(pending: Sequence[Pending], slurm: Slurm, largest: int) -> int:
    if slurm.points_per_job:
        return slurm.points_per_job
    seconds = min(JOB_SECONDS, 20 * (slurm.minutes or math.inf))  # a third of the limit
    jobs = sum(each.cost.seconds for each in pending) / slurm.cores / seconds
    return math.ceil(len(pending) / min(max(jobs, FEWEST_JOBS), largest))


def limits(shares: Sequence[Sequence[Pending]], slurm: Slurm, stretch: int) -> tuple[int, int]:
    """The minutes and megabytes of each job. The margins allow for a slower node and a slow file system."""
    costs = [[each.cost for each in share] for share in shares]
    seconds = max(
        sum(cost.seconds + 1 for cost in share) / min(slurm.cores, len(share)) + max(c.seconds for c in share)
        for share in costs
    )
    memory = max(cost.memory * min(slurm.cores, len(share)) for share in costs for cost in share)
    return (
        slurm.minutes or stretch * math.ceil(5 + 3 * seconds / 60),
        slurm.megabytes or math.ceil(300 + 1.2 * memory / 2**20),
    )


def _log(text: str) -> None:
    """Slurm keeps what a job prints."""
    with suppress(OSError):  # a log on a full disk must not end the work
        print(ascii(text)[1:-1], flush=True)


def run_job(pending: Sequence[Pending], out: Path) -> None:
    """The body of a job."""
    # submitit ignores it, which would hold the node after scancel.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for variable in THREAD_VARIABLES:
        os.environ.pop(variable, None)  # they were meant for the login node
    with closing(Pool()) as pool:
        solve_here(pending, Store(out, watcher=Watcher(_log, _log, _log)), pool, None)


def _submit_array(
    slurm: Slurm, shares: Sequence[Sequence[Pending]], queue: Queue, at_once: int, stretch: int
) -> None:
    import submitit

    store, folder = queue.store, queue.folder / str(time.time_ns())
    minutes, megabytes = limits(shares, slurm, stretch)
    executor = submitit.SlurmExecutor(folder)
    executor.update_parameters(
        job_name=queue.job_name,
        partition=slurm.partition,
        account=slurm.account,
        qos=slurm.qos,
        time=minutes,
        mem=f"{megabytes}M",
        cpus_per_task=slurm.cores,
        array_parallelism=at_once,
        stderr_to_stdout=True,
        use_srun=False,
        wckey=None,
    )
    for each in (each for share in shares for each in share):
        note_failure(store, each.key, None)
    count = len(shares)
    try:
        with for_sbatch():
            jobs = executor.map_array(run_job, shares, [store.out.resolve()] * count)
    except (submitit.core.utils.FailedJobError, submitit.core.utils.FailedSubmissionError) as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise DiscmodesError(
            f"sbatch refused the jobs: {str(error).strip()}\n"
            "Check the spec's `slurm` keys. The same command submits what is still missing."
        ) from None
    taken = ([each.key for each in in_order(share)] for share in shares)
    queue.enter(folder, {job.job_id: keys for job, keys in zip(jobs, taken, strict=True)})
    store.watcher.note(
        f"submitted {counted(sum(map(len, shares)), 'point')} as {counted(count, 'job')} "
        f"({jobs[0].job_id.partition('_')[0]}), each with {counted(slurm.cores, 'core')}, {minutes} min and "
        f"{megabytes} MB"
    )


def _pieces(items: Sequence[Item], size: int) -> Iterator[Sequence[Item]]:
    return (items[start : start + size] for start in range(0, len(items), size))
