"""A pool of processes in which a worker that dies loses only the item that it held.

The pools of the standard library fail every item, or hang, when the system kills one worker for its memory.
"""

import multiprocessing
import operator
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from itertools import islice
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from types import ModuleType
from typing import Any, NamedTuple, TypeVar, cast

from discmodes.basics.resources import uncollected, usable_cores

THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Death(NamedTuple):
    """The answer of a worker that gave none."""

    cause: str


class Worker:
    """A process that does jobs in turn, and never outlives the one that made it.

    It loads `modules` as it starts, so one that is made early has them by the time of its first job.
    """

    def __init__(self, threads: int, modules: Sequence[str] = ()) -> None:
        context = multiprocessing.get_context("spawn")  # a fork would copy locks that other threads hold
        self.line, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, modules), daemon=True)
        with far_end, _to_inherit(threads):
            self._process.start()

    def send(self, job: Callable[[Item], object], item: Item) -> None:
        with suppress(ConnectionError):  # a dead worker shows when its answer is read
            self.line.send((job, item))

    def receive(self) -> Any:
        """The answer to the earliest job that has not given one, or a `Death`. What it raised is raised."""
        try:
            answer, error = self.line.recv()
        except (EOFError, ConnectionError):
            self._process.join()
            return Death(_cause(self._process.exitcode or 0))
        if error:
            raise error
        return answer

    def begin(self, job: Callable[[], Answer]) -> Callable[[], Answer]:
        """Gives the way to wait for its answer. A worker only saves time: if it dies, this process works."""
        self.send(operator.call, job)
        return lambda: job() if isinstance(answer := self.receive(), Death) else answer

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self.line.close()


class Pool:
    """Workers start when they are first needed, unless `start` is called."""

    def __init__(self) -> None:
        self._workers: list[Worker] = []

    def close(self) -> None:
        while self._workers:
            self._workers.pop().close()

    def start(self, workers: int, modules: Sequence[str]) -> None:
        while len(self._workers) < workers:
            self._workers.append(Worker(threads_for_each(workers), modules))

    def map(
        self, job: Callable[[Item], Answer], items: Iterable[Item], workers: int
    ) -> Iterator[tuple[Item, Answer | Death]]:
        """Each item with its answer, as they finish. What `job` raises is raised here."""
        threads, waiting = threads_for_each(workers), iter(items)
        busy: dict[Connection, tuple[Worker, Item]] = {}

        def hand_out() -> None:
            for item in islice(waiting, workers - len(busy)):
                if len(self._workers) == len(busy):
                    self._workers.append(Worker(threads))
                worker = next(each for each in self._workers if each.line not in busy)
                busy[worker.line] = worker, item
                worker.send(partial(_on_threads, threads, job), item)

        hand_out()
        while busy:
            worker, item = busy.pop(cast(Connection, wait(list(busy))[0]))
            if isinstance(answer := worker.receive(), Death):
                self._workers.remove(worker)
                worker.close()
            hand_out()
            yield item, answer


def threads_for_each(workers: int) -> int:
    """An equal share of the cores, or less if the user's environment asks for less."""
    asked = (os.environ.get(variable, "") for variable in THREAD_VARIABLES)
    return max(1, min([usable_cores() // workers, *(int(each) for each in asked if each.isdecimal())]))


def _on_threads(threads: int, job: Callable[[Item], Answer], item: Item) -> Answer:
    """The worker may have started for another share of the cores."""
    from discmodes.basics.threads import blas  # it loads NumPy, which starting a worker need not wait for

    os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(threads)))  # for a BLAS that is yet to load
    with blas().limit(limits=threads):
        return job(item)


@contextmanager
def _to_inherit(threads: int) -> Iterator[None]:
    """What a worker finds as it starts."""
    # It would run the user's script again, which need not have a guard for that.
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    saved = {variable: os.environ.pop(variable) for variable in THREAD_VARIABLES if variable in os.environ}
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(threads)))
    # Ctrl-C reaches every process of a terminal. A worker leaves it to its parent, even while it starts.
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # starting it would lift the mask
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        sys.modules["__main__"] = script
        for variable in THREAD_VARIABLES:
            del os.environ[variable]
        os.environ.update(saved)
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _cause(status: int) -> str:
    if status == -9:
        return "its process was killed, most likely for lack of memory"
    return f"its process ended with {signal.strsignal(-status) if status < 0 else f'the status {status}'}"


def _serve(line: Connection, modules: Sequence[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()
    with uncollected():
        for module in modules:
            import_module(module)
    with suppress(EOFError, ConnectionError):
        while True:
            job, item = line.recv()
            try:
                reply: tuple[object, Exception | None] = job(item), None
            except Exception as error:
                reply = None, error
            line.send(reply)


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
