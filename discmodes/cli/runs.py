"""The commands that take one disc: `run` and each of its stages, `respond` and `sample`."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from discmodes.basics.errors import InputError
from discmodes.basics.resources import uncollected
from discmodes.basics.text import printable
from discmodes.cli.console import FORCING_UNUSED, show, watching
from discmodes.cli.options import DEFAULT_OUT, Force, Json, Out, Set, Spec
from discmodes.sweep.pool import Worker, threads_for_each

if TYPE_CHECKING:
    from discmodes.pipeline.job import Job
    from discmodes.pipeline.store import Store

Until = Literal["grid", "kernel", "assemble", "eig", "patterns", "report"]

STAGES: dict[Until, str] = {
    "grid": "trace the orbits of the mesh.",
    "kernel": "project the basis on the orbits.",
    "assemble": "make the eigenproblem from the kernel and the DF.",
    "eig": "find the unstable modes.",
    "patterns": "find each mode's shape, resonances and L_m(l).",
    "report": "draw the figures and write the report.",
}


def stage_command(until: Until) -> Callable[..., None]:
    def command(
        spec: Spec, out: Out = DEFAULT_OUT, overrides: Set = None, as_json: Json = False, force: Force = False
    ) -> None:
        with watching() as watcher, _to_draw(until == "report") as worker:
            with uncollected():
                from discmodes.pipeline.store import Store
                from discmodes.report import summary, terminal
                from discmodes.report.publish import run
                from discmodes.results import notes

            store = Store(out, force, watcher)
            job = one_job(spec, overrides, store, "this runs one point")
            done = run(job, store, until, worker)
            for warning in notes.warnings(done):
                watcher.warn(warning)

        if as_json:
            show(summary.as_json(summary.summary(done)))
        elif done.solutions:
            folder = out / job.name
            where = f"Report: {folder / 'report.html'}" if until == "report" else f"Results: {folder}"
            show(f"{terminal.results(done)}\n\n{printable(where)}")
        else:
            show("\n".join(printable(record.path) for record in done.stages if record.stage == until))

    return command


def one_job(spec: Spec, overrides: Set, store: "Store", doing: str, forced: bool = False) -> "Job":
    """With a warning for each part of the spec that the command leaves out."""
    from discmodes.pipeline.job import prepare
    from discmodes.spec.document import read_spec

    job = prepare(read_spec(spec, overrides or ()), store=store)
    if job.spec.sweep or job.spec.threshold:
        store.watcher.warn(f"{doing}, with the spec's own values; `discmodes sweep` runs them all")
    if job.spec.forcing and not forced:
        store.watcher.warn(FORCING_UNUSED)
    return job


def _to_draw(wanted: bool) -> AbstractContextManager[Worker | None]:
    """A second core, if there is one, loads matplotlib while this one loads the rest."""
    # With no home to write in, matplotlib makes a temporary one, which a worker would leave behind.
    at_home = os.access(os.environ.get("MPLCONFIGDIR") or os.path.expanduser("~"), os.W_OK)  # noqa: PTH111
    modules = "discmodes.report.folder", "discmodes.report.figures", "matplotlib.backends.backend_pdf"
    return closing(Worker(1, modules)) if wanted and at_home and threads_for_each(1) > 1 else nullcontext()


def respond(
    spec: Spec, out: Out = DEFAULT_OUT, overrides: Set = None, as_json: Json = False, force: Force = False
) -> None:
    """Find the wake and the torque of a spec's forcing."""
    with watching() as watcher:
        from discmodes.pipeline import respond
        from discmodes.pipeline.folder import publishing, run_folder
        from discmodes.pipeline.store import Store
        from discmodes.report.publish import SPEC_NAME, spec_text
        from discmodes.report.summary import as_json as as_text

        store = Store(out, force, watcher)
        job = one_job(spec, overrides, store, "this forces one disc", forced=True)
        folder = run_folder(out, job.name)
        done = respond.respond(job, store)

        watcher.progress("report")
        from discmodes.report.response import files, words
        from discmodes.report.response.publish import write_response

        with publishing(out, job.name, "respond") as staging:
            write_response(done, staging)
            (staging / SPEC_NAME).write_text(spec_text(done.job, done.run.solutions), encoding="utf-8")
        for warning in words.warnings(done):
            watcher.warn(warning)

    where = printable(f"Report: {folder / 'report.html'}")
    show(as_text(files.summary(done)) if as_json else f"{words.text(done)}\n\n{where}")


def _count(text: str, option: str = "--particles") -> int:
    """1e6 is how a simulator writes it."""
    with suppress(ValueError):
        if float(text).is_integer():
            return int(float(text))
    raise InputError(f"{option} must be a whole number, such as 200000 or 1e6, not {text!r}")


def sample(
    spec: Spec,
    particles: Annotated[str, typer.Option(metavar="N", help="How many, such as 1e6.", show_default=False)],
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same particles.")] = 0,
    mode: Annotated[int | None, typer.Option(metavar="K", help="Seed this mode; 1 is the fastest.")] = None,
    amplitude: Annotated[
        float | None, typer.Option(metavar="A", help="The seeded mode's peak of Sigma_1/Sigma.")
    ] = None,
    outer_radius: Annotated[
        float | None, typer.Option(metavar="R", help="Keep only the orbits that stay within this radius.")
    ] = None,
    random: Annotated[bool, typer.Option("--random", help="Azimuths at random, not a quiet start.")] = False,
    sphere_particles: Annotated[
        str | None, typer.Option(metavar="N", help="How many for each live sphere.")
    ] = None,
    code: Annotated[
        str | None, typer.Option("--format", metavar="NAME", help="gadget, gizmo, arepo, swift or agama.")
    ] = None,
    out: Out = DEFAULT_OUT,
    overrides: Set = None,
    as_json: Json = False,
) -> None:
    """Draw particles from a spec's disc, for a simulation."""
    with watching() as watcher:
        from discmodes.particles.conditions import InitialConditions, Request
        from discmodes.pipeline.store import Store
        from discmodes.report import summary, terminal
        from discmodes.report.codes import code_of
        from discmodes.report.publish import run_for_sample
        from discmodes.report.sample import progress_bar, sample_text, write_sample

        in_spheres = None if sphere_particles is None else _count(sphere_particles, "--sphere-particles")
        request = Request(_count(particles), seed, mode, amplitude, outer_radius, random, in_spheres)
        reader = code_of(code)
        store = Store(out, watcher=watcher)
        job = one_job(spec, overrides, store, "this samples one disc")
        orbits = request.orbits(job.disc, job.spec.m)
        start = InitialConditions(run_for_sample(job, store), request, orbits)
        folder = out / job.name / (code or "")
        blocks = [start.blocks(progress_bar(watcher.progress)), *start.sphere_blocks()]
        found = write_sample(start, blocks, folder, reader)
        for warning in found["warnings"]:
            watcher.warn(warning)

    if as_json:
        show(summary.as_json(found))
    else:
        show(f"{terminal.results(start.run)}\n\n{sample_text(start, folder, found['sample']['files'])}")
