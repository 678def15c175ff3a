"""Leave a sweep's results in its folder."""

from collections.abc import Collection
from functools import partial
from pathlib import Path

from discmodes.basics.errors import DiscmodesError
from discmodes.basics.resources import usable_cores
from discmodes.pipeline.folder import publishing
from discmodes.pipeline.job import prepare
from discmodes.pipeline.run import compute
from discmodes.pipeline.store import Store
from discmodes.report.folder import summary_files, write
from discmodes.report.publish import SPEC_NAME, report_files, spec_text
from discmodes.report.sweep.files import write_files
from discmodes.spec.document import Document
from discmodes.sweep.gather import Results
from discmodes.sweep.pool import Death
from discmodes.sweep.run import Sweep


def publish(sweep: Sweep, document: Document, drawn: Collection[int] = ()) -> Results:
    """Gather what the store has, and write it. The points that are `drawn` get a run's whole report."""
    from discmodes.report.sweep.page import write_page  # matplotlib is slow to load

    results = sweep.gather()
    if not results.solutions and not sweep.ran and (sweep.folder / "sweep.csv").exists():
        raise DiscmodesError(
            f"no point is finished, so the results in {sweep.folder} are left as they are. Points that were "
            "run by another version of discmodes, or for another spec, must be run again"
        )
    with publishing(sweep.store.out, sweep.study.folder, "sweep") as staging:
        unsolved = {point.number for point, _ in (*results.failures, *results.refusals)}
        _draw(sweep, set(drawn) - unsolved, staging / "points")
        write_files(results, document, staging)
        write_page(results, staging)
    return results


def _draw(sweep: Sweep, numbers: Collection[int], folder: Path) -> None:
    if not numbers:
        return
    orders = ((sweep.study.tasks[number - 1].document, folder / str(number)) for number in sorted(numbers))
    workers = min(sweep.jobs or usable_cores(), usable_cores(), len(numbers))
    for (_, place), answer in sweep.pool.map(partial(_draw_point, sweep.store.out), orders, workers):
        if isinstance(answer, Death):
            raise DiscmodesError(f"point {place.name} could not be drawn: {answer.cause}")
        sweep.store.watcher.progress(f"point {place.name} drawn")


def _draw_point(out: Path, order: tuple[Document, Path]) -> None:
    document, folder = order
    job = prepare(document, store=Store(out))
    done = compute(job, Store(out))
    folder.mkdir(parents=True)
    spec = spec_text(job, done.solutions).encode()
    write({**summary_files(done), **report_files(done), SPEC_NAME: spec}, folder)
