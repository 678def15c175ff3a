"""One seed through both solvers. What each gave is kept on disk, under a hash of all that it depends on."""

import ast
import hashlib
import inspect
import pickle
import signal
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

import discmodes
from benchmarks.comparison import Check, answer_of, judge, second_solver, truth_of
from benchmarks.random_discs import Case, placed, random_case
from benchmarks.second_solver.orbits import Array, trace
from benchmarks.second_solver.truth import LEAST, Solver, Truth, Value
from discmodes.api.solving import job_of
from discmodes.basics.errors import InputError

HERE, PACKAGE = Path(__file__).parent, Path(discmodes.__file__).parent
SHARP = 0.25  # the uncertainty that is asked of a truth, as a part of the bar that it judges
T = TypeVar("T")


class Known(NamedTuple):
    """A disc and its truth. Neither owes anything to the package's solver."""

    case: Case
    truth: Truth
    sample: Array
    """The disc on a few orbits, so that a truth outlives a change of the package that leaves it alone."""
    seconds: float


class Trial(NamedTuple):
    seed: int
    case: Case
    ending: Literal["solved", "REFUSED", "TOO SLOW", "CRASHED", "NO TRUTH", "truth only"]
    checks: tuple[Check, ...] = ()
    remarks: tuple[str, ...] = ()
    """The package's doubts, or the message with which the trial ended."""
    truth: Truth | None = None
    seconds: tuple[float, float] = (0, 0)
    """The CPU time of the package and of the second solver, when each was run."""


def trial(seed: int, tolerance: float | None, limit: float, folder: Path) -> Trial:
    """`limit` bounds the package's CPU time. With no tolerance, it builds the disc and does not solve it."""
    case, blamed = random_case(seed), "NO TRUTH"
    try:
        with threadpool_limits(1):
            case, truth, _, second = known(seed, folder)
            if tolerance is None:
                return Trial(seed, case, "truth only", truth=truth, seconds=(0, second))
            blamed, key = "CRASHED", _digest(case, tolerance, _source(PACKAGE), inspect.getsource(answer_of))
            disc = _disc(case)
            answer = partial(_timed, limit, answer_of, case, disc, tolerance)
            summary, first = _kept(
                folder / "answers", seed, key, answer, lambda old: old[0] or old[1] >= limit
            )
            if summary is None or first > limit:
                return Trial(seed, case, "TOO SLOW", truth=truth, seconds=(first, second))
            blamed, key = (
                "NO TRUTH",
                _digest(
                    key,
                    truth,
                    _truths_source(),
                    _source(HERE / "comparison.py"),
                    inspect.getsource(_judged),
                    SHARP,
                ),
            )
            judged = partial(_timed, 0, _judged, seed, summary, truth, second_solver(case, disc), folder)
            checks, more = _kept(folder / "checks", seed, key, judged)
    except InputError as refusal:
        return Trial(seed, case, "REFUSED", remarks=(str(refusal),))
    except Exception as crash:  # one disc must not hide the rest
        return Trial(seed, case, blamed, remarks=(repr(crash),))
    doubts = tuple(summary["methods"][0]["doubts"])
    return Trial(seed, case, "solved", checks, doubts, truth, (first, second + more))


def known(seed: int, folder: Path) -> Known:
    """It is found again if the second solver, the random discs or the package's model has changed."""

    def find() -> Known:
        start, rough = time.process_time(), random_case(seed)
        case = placed(rough, _disc(rough))
        disc = _disc(case)
        truth = truth_of(case, second_solver(case, disc))
        return Known(case, truth, _sample(case, disc), time.process_time() - start)

    def fresh(old: Known) -> bool:
        sample = _sample(old.case, _disc(old.case))
        return sample.shape == old.sample.shape and np.allclose(sample, old.sample, rtol=LEAST, atol=0)

    return _kept(folder / "truths", seed, _truths_source(), find, fresh)


def _judged(seed: int, summary: dict, truth: Truth, solver: Solver, folder: Path) -> tuple[Check, ...]:
    """A mode whose truth is not far sharper than its bar is judged again, by a sharper truth."""

    def sharpened(mode: Value, enough: float) -> Value:
        def find() -> tuple[Value, float]:
            return solver.sharper(mode, enough), enough

        def fresh(old: tuple[Value, float]) -> bool:
            """It is sharp enough, or else the levels ended before it could be."""
            found, asked = old
            return found.uncertainty <= enough or found.uncertainty > asked

        return _kept(folder / "sharper", seed, _digest(mode, _truths_source()), find, fresh)[0]

    checks = judge(summary, truth, solver)
    modes = [each for each in checks if each.quantity in ("growing", "damped") and each.truth]
    sharper = tuple(
        sharpened(each.truth, SHARP * each.bar)
        if each.bar and each.truth.uncertainty > SHARP * each.bar
        else each.truth
        for each in modes
    )
    if sharper == tuple(each.truth for each in modes):
        return checks
    return judge(summary, truth._replace(modes=sharper), solver)


class _Overtime(BaseException):
    """No handler of the package's takes it for an error of its own."""


def _timed(limit: float, work: Callable[..., T], *arguments: object) -> tuple[T | None, float]:
    """The result, or None if it passes a `limit` that is not 0; and the CPU time."""

    def stop(*_: object) -> None:
        raise _Overtime

    start = time.process_time()
    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, limit)
    try:
        return work(*arguments), time.process_time() - start
    except _Overtime:
        return None, limit
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def _kept(folder: Path, seed: int, key: str, make: Callable[[], T], fresh: Callable[[T], object] = bool) -> T:
    file = folder / f"{seed}-{key}.pickle"
    if file.exists() and fresh(old := pickle.loads(file.read_bytes())):
        return old
    new = make()
    folder.mkdir(parents=True, exist_ok=True)
    draft = file.with_suffix(".part")  # a run that is killed leaves no half of a file
    draft.write_bytes(pickle.dumps(new))
    draft.replace(file)
    return new


def _disc(case: Case):
    return job_of(case.arguments["model"]).disc


def _sample(case: Case, disc) -> Array:
    R = case.length * np.geomspace(0.02, 8, 16)
    orbits = trace(disc.potential, R, np.resize([0.05, 0.3], len(R)), 16).integrals
    parts = [[disc.units.G], orbits.L]
    for each in disc.populations:
        parts += [*each.df(orbits), [each.sense, each.thickness.scale if each.thickness else 0]]
    return np.concatenate(parts)


def _truths_source() -> str:
    asking = map(inspect.getsource, (second_solver, truth_of))
    return _digest(_source(HERE / "second_solver"), _source(HERE / "random_discs.py"), *asking)


@cache
def _source(path: Path) -> str:
    """Comments and layout do not count."""
    files = sorted(path.rglob("*.py")) if path.is_dir() else [path]
    return _digest([ast.dump(ast.parse(file.read_bytes())) for file in files])


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
