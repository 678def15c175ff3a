"""The commands `sweep`, `vary` and `limit`."""

import inspect
import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from importlib import import_module
from typing import Annotated, Any, NamedTuple

import typer

from discmodes.basics.errors import DiscmodesError, InputError
from discmodes.basics.resources import uncollected, usable_cores
from discmodes.basics.text import counted, printable
from discmodes.cli.console import FORCING_UNUSED, show, watching
from discmodes.cli.options import DEFAULT_OUT, Force, Json, Out, Set, Spec
from discmodes.sweep import DEFAULT_PERCENT
from discmodes.sweep.pool import Pool

MOST_NOTES = 5
MOST_EARLY = 4  # workers that start before the points are counted; more might find nothing to do

Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        metavar="N",
        min=1,
        help="Worker processes; by default, as many as cores and memory allow. With --slurm, jobs at once.",
    ),
]
OnSlurm = Annotated[bool, typer.Option("--slurm", help="Run the points as Slurm job arrays, and wait.")]
Detach = Annotated[bool, typer.Option("--detach", help="With --slurm: submit, and do not wait.")]
Status = Annotated[bool, typer.Option("--status", help="Run nothing; say how far the sweep has come.")]
Gather = Annotated[bool, typer.Option("--gather", help="Run nothing; write the results that there are.")]
Draw = Annotated[
    list[str] | None,
    typer.Option(
        "--draw", metavar="POINT", help="Also write the full report of this point, or all; repeatable."
    ),
]
By = Annotated[
    float,
    typer.Option("--by", metavar="PERCENT", help="How much the mass and the dispersion are changed by."),
]


class _Steps(NamedTuple):
    """What differs between the commands. Their modules are slow to load, so the types are left open."""

    read: Callable[..., Any]
    publish: Callable[..., Any]
    summary: Callable[..., dict[str, Any]]
    warnings: Callable[..., list[str]]
    for_terminal: Callable[..., list[str]]
    causes: str
    """The file that lists the failures."""


def _of_sweep(by: float | None) -> _Steps:
    """With `by`, it is of variations."""
    from discmodes.report.sweep import files, words
    from discmodes.report.sweep.publish import publish
    from discmodes.sweep.study import read_study
    from discmodes.sweep.variations import read_variations

    return _Steps(
        lambda document, store: read_study(document) if by is None else read_variations(document, by, store),
        lambda work, document, drawn: publish(work, document if by is None else work.study.base, drawn),
        files.summary,
        words.all_warnings,
        words.for_terminal,
        "sweep.csv",
    )


def _of_limit() -> _Steps:
    from discmodes.report.limit import words
    from discmodes.report.limit.publish import publish, summary
    from discmodes.sweep.limit.study import read_limits

    return _Steps(
        read_limits,
        lambda work, document, _: publish(work, document),
        summary,
        words.warnings,
        words.for_terminal,
        "the report",
    )


def _carry_out(
    spec: Spec,
    out: Out = DEFAULT_OUT,
    overrides: Set = None,
    by: By = DEFAULT_PERCENT,
    jobs: Jobs = None,
    on_slurm: OnSlurm = False,
    detach: Detach = False,
    status: Status = False,
    gather: Gather = False,
    draw: Draw = None,
    as_json: Json = False,
    force: Force = False,
    kind: str = "sweep",
) -> None:
    """Each of the commands, which `kind` names."""
    if detach + status + gather > 1:
        raise InputError("give only one of --detach, --status and --gather")
    if detach and not on_slurm:
        raise InputError("--detach needs --slurm")
    if (force and (status or gather)) or (draw and (status or detach)):
        raise InputError(
            "--force does not go with --status or --gather, nor --draw with --status or --detach"
        )

    with watching() as watcher, closing(Pool()) as pool, ThreadPoolExecutor(1) as meanwhile:
        workers, runs = min(jobs or usable_cores(), usable_cores()), not (status or gather)
        if runs and not on_slurm and workers <= MOST_EARLY:
            pool.start(workers, ["discmodes.sweep.work", "discmodes.sweep.limit.study"])
        with uncollected():
            from discmodes.pipeline.store import Store
            from discmodes.spec.document import read_spec
            from discmodes.sweep.run import Sweep

            steps = _of_limit() if kind == "limit" else _of_sweep(by if kind == "vary" else None)

        store, document = Store(out, force, watcher), read_spec(spec, overrides or ())
        study = steps.read(document, store)
        if document.data.get("forcing"):
            watcher.warn(FORCING_UNUSED)
        work = Sweep(study, store, pool, jobs)
        drawn = work.chosen(draw or ())
        if runs and not detach:  # after the points, matplotlib would load on one core while the others idle
            meanwhile.submit(import_module, "discmodes.report.sweep.page")
        if runs:
            work.submit(wait=not detach) if on_slurm else work.run_here()
        results = None if status or detach else steps.publish(work, document, drawn)
        warnings = steps.warnings(results) if results else []
        for warning in warnings[:MOST_NOTES]:
            watcher.warn(warning)
        if len(warnings) > MOST_NOTES:
            watcher.warn(f"the report has {counted(len(warnings) - MOST_NOTES, 'more warning')}")

    if results is None:
        progress = work.status()
        show(json.dumps(progress, indent=2) if as_json else _progress_text(progress))
        return
    if as_json:
        show(json.dumps(steps.summary(results), indent=2, allow_nan=False))
    else:
        places = (
            f"Table: {work.folder / study.kind}.csv",
            f"Report: {work.folder / 'report.html'}",
        )
        show("\n\n".join([*steps.for_terminal(results), "\n".join(map(printable, places))]))
    if results.failures:
        lines = [f"{point}: {printable(cause)}" for point, cause in results.failures[:MOST_NOTES]]
        failed = len({point.number for point, _ in results.failures})
        raise DiscmodesError(
            "\n".join([f"{failed} of {results.count} points failed; {steps.causes} has each cause", *lines])
        )


def _command(purpose: str, **fixed: Any) -> Callable[..., None]:
    """It has the options of `_carry_out` that are not `fixed`."""

    def command(**options: Any) -> None:
        _carry_out(**options, **fixed)

    options = [each for each in inspect.signature(_carry_out).parameters.values() if each.name not in fixed]
    command.__doc__, command.__signature__ = purpose, inspect.Signature(options)  # type: ignore[attr-defined]
    return command


sweep = _command(
    "Run every point of a spec's sweep, or find its threshold. Only what is missing is computed.",
    kind="sweep",
    by=DEFAULT_PERCENT,
)
vary = _command("Change each assumption in turn, and say which verdict survives.", kind="vary")
limit = _command(
    "Find the greatest mass-to-light ratio at which a galaxy is stable, with its uncertainty.",
    kind="limit",
    by=DEFAULT_PERCENT,
    draw=None,
)


def _progress_text(progress: dict[str, Any]) -> str:
    counts = ", ".join(
        f"{progress[state]} {state.replace('_', ' ')}"
        for state in ("finished", "queued", "failed", "not_started")
    )
    lines = [f"{progress['name']}: {counted(progress['points'], 'point')}; {counts}."]
    lines += [f"point {each['point']}: {each['cause']}" for each in progress["failures"][:MOST_NOTES]]
    if progress["queued"]:
        lines.append("Follow it with --status, and write its results with --gather.")
    elif progress["finished"] < progress["points"]:
        lines.append("The command without --status runs what is missing.")
    return "\n".join(map(printable, lines))
