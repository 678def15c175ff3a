"""The commands that help to write a spec: `init`, `schema` and `check`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from discmodes.basics.text import aligned, printable
from discmodes.cli.console import show, watching
from discmodes.cli.options import DEFAULT_OUT, Json, Out, Set, Spec
from discmodes.spec.examples import examples, write_example

if TYPE_CHECKING:
    from discmodes.spec.document import Document


def init(name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="An example.")] = None) -> None:
    """Write the example NAME.yaml here; with no name, list them."""
    if name is None:
        show(aligned(("example", "what it shows"), examples().items()))
        show("\nWrite one here with `discmodes init NAME`.")
    else:
        show("\n".join(f"Wrote {path}" for path in write_example(name, Path())))


def schema() -> None:
    """Print the spec's JSON Schema, for editors."""
    from discmodes.spec.run import RunSpec

    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    show(json.dumps(dialect | RunSpec.model_json_schema() | {"title": "discmodes run spec"}, indent=2))


def check(spec: Spec, out: Out = DEFAULT_OUT, overrides: Set = None, as_json: Json = False) -> None:
    """Validate a spec, describe its disc and estimate its cost."""
    with watching() as watcher:
        from discmodes.pipeline.job import prepare
        from discmodes.pipeline.respond import plan_forcing
        from discmodes.pipeline.store import Store
        from discmodes.report import checkup
        from discmodes.report.terminal import equilibrium
        from discmodes.spec.document import read_spec

        document, points = _first_point(read_spec(spec, overrides or ()))
        job = prepare(document, store=Store(out))
        if job.spec.forcing:
            plan_forcing(job)
        found = checkup.check(job, out)
        for warning in found.warnings:
            watcher.warn(warning)

    if as_json:
        show(json.dumps(checkup.summary(job, found) | {"points": points}, indent=2, allow_nan=False))
        return
    scope = f" at all {points:,} points of its sweep; what follows is for the first" if points > 1 else ""
    blocks = [
        printable(f"{spec} is valid{scope}."),
        equilibrium(job.disc, job.spec.m),
        checkup.about_fit(job, found),
        checkup.costs(job),
        "The forcing is valid too, for `discmodes respond`. These costs are those of the modes alone."
        * bool(job.spec.forcing),
    ]
    show("\n\n".join([*filter(None, blocks), printable(f"Plot of the equilibrium: {found.plot}")]))


def _first_point(document: "Document") -> tuple["Document", int]:
    """The first spec that a sweep would solve, and the number of its points, which are all validated."""
    if not document.data.get("sweep") and not document.data.get("threshold"):
        return document, 1
    from discmodes.sweep.schedule import point_keys
    from discmodes.sweep.study import read_study

    study = read_study(document)
    points = len(point_keys(study))
    return study.tasks[0].specs()[0], points
