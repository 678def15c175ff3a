"""`measure`: the modes that a simulation grew."""

from pathlib import Path
from typing import Annotated, Any

import typer

from discmodes.basics.text import printable
from discmodes.cli.console import show, watching
from discmodes.cli.options import DEFAULT_OUT, Json, Out, Set, Spec
from discmodes.cli.runs import one_job

Snapshots = Annotated[
    list[Path],
    typer.Argument(
        metavar="SNAPSHOT...", help="Files in Gadget's HDF5, or their folder.", show_default=False
    ),
]
Types = Annotated[
    list[int] | None,
    typer.Option(
        metavar="TYPE", help="A particle type of the disc; repeatable. Default: 2, or the only one."
    ),
]
Units = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="In place of the files' own: natural, gadget, galactic, or a mapping."),
]


def measure(
    spec: Spec,
    snapshots: Snapshots,
    disc: Types = None,
    units: Units = None,
    out: Out = DEFAULT_OUT,
    overrides: Set = None,
    as_json: Json = False,
) -> None:
    """Find the modes that a simulation grew, beside the spec's."""
    with watching() as watcher:
        from discmodes.pipeline import measure as pipeline
        from discmodes.pipeline.folder import publishing, run_folder
        from discmodes.pipeline.store import Store
        from discmodes.report.measurement import publish, words
        from discmodes.report.publish import SPEC_NAME, spec_text
        from discmodes.report.summary import as_json as as_text

        store = Store(out, watcher=watcher)
        job = one_job(spec, overrides, store, "this predicts for one disc")
        folder = run_folder(out, job.name)
        done = pipeline.measure(job, store, snapshots, disc or None, _as_in_a_spec(units))
        watcher.progress("report")
        with publishing(out, job.name, "measure") as staging:
            publish.write_measurement(done, staging)
            (staging / SPEC_NAME).write_text(spec_text(job, done.run.solutions), encoding="utf-8")
        for warning in words.warnings(done):
            watcher.warn(warning)

    where = printable(f"Report: {folder / 'report.html'}")
    show(as_text(publish.summary(done)) if as_json else f"{words.text(done)}\n\n{where}")


def _as_in_a_spec(units: str | None) -> Any:
    if units is None or ":" not in units:
        return units
    pairs = (each.partition(":") for each in units.strip("{ }").split(","))
    return {name.strip(): unit.strip() for name, _, unit in pairs}
