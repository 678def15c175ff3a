"""Share many small matrix jobs among the cores, which BLAS's own threads do badly."""

import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_pool: ContextVar[ThreadPoolExecutor | None] = ContextVar("pool", default=None)
_cores: ContextVar[int | None] = ContextVar("cores", default=None)


# The jobs hold the interpreter lock between BLAS calls, so more threads than this only queue.
MOST_THREADS = 8


def blas() -> ThreadpoolController:
    return _libraries("scipy.special" in sys.modules)


@cache
def _libraries(with_scipy: bool) -> ThreadpoolController:
    """Looking for them is slow, so it is done once, and again when SciPy has loaded its own BLAS."""
    return ThreadpoolController().select(user_api="blas")


def usable_threads() -> int:
    """As many as BLAS is allowed, so that one limit governs both."""
    return min(min((library["num_threads"] for library in blas().info()), default=1), MOST_THREADS)


@contextmanager
def shared_cores() -> Iterator[None]:
    """Take over BLAS's threads, for `thread_map`."""
    _keep_freed_memory()
    if (cores := usable_threads()) == 1:
        yield
        return
    with blas().limit(limits=1), ThreadPoolExecutor(cores) as pool:
        token, taken = _pool.set(pool), _cores.set(cores)
        try:
            yield
        finally:
            _pool.reset(token)
            _cores.reset(taken)
            pool.shutdown(cancel_futures=True)


@cache
def _keep_freed_memory() -> None:
    """glibc maps an array afresh, page by page, unless it has seen a larger one freed (man mallopt)."""
    np.empty(2**25 - 2**13, dtype=np.uint8)


@contextmanager
def own_threads() -> Iterator[None]:
    """Inside `shared_cores`, give the threads back to BLAS for one large matrix."""
    with blas().limit(limits=_cores.get()):
        yield


def thread_map(job: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """Do the jobs in parallel inside `shared_cores`, and in turn elsewhere."""
    pool, items = _pool.get(), list(items)
    return list(map(job, items) if pool is None or len(items) < 2 else pool.map(job, items))
