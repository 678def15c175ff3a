"""What `check` finds out about a job, before it is solved."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from discmodes.basics.resources import usable_cores, usable_memory, within_usable_cores
from discmodes.basics.text import aligned, counted
from discmodes.equilibrium.existence import equilibrium
from discmodes.methods.pme import PME
from discmodes.pipeline.estimate import estimate, in_bytes, in_time, refuse_oversized
from discmodes.pipeline.folder import publishing, run_folder
from discmodes.pipeline.job import Job
from discmodes.pipeline.plan import Plan
from discmodes.pipeline.solve import solve_plan
from discmodes.pipeline.store import MemoryStore, Store
from discmodes.report.digits import moved, speed, speed_name
from discmodes.report.folder import equilibrium_files, write
from discmodes.report.matching import leading
from discmodes.report.summary import gas_entry
from discmodes.report.tables import NOTHING
from discmodes.report.terminal import wrapped
from discmodes.response.poles import evaluate
from discmodes.results.modes import Solution

# Its files are apart from the run's, which may be of another version of the spec.
CHECK_FOLDER = "check"


class Checkup(NamedTuple):
    plot: Path
    warnings: list[str]
    rough: Solution | None
    """For a matched DF, the modes of a coarse level: they show how much the fit's freedom matters."""


def check(job: Job, out: Path) -> Checkup:
    Store(out)
    refuse_oversized(job)
    with within_usable_cores():
        orbits = job.plans[0].grid(job.plans[0].first.mesh)
        for population in job.disc.populations:
            evaluate(population.df, orbits)
        files = equilibrium_files(job.disc, job.spec.m)
    with publishing(run_folder(out, job.name), CHECK_FOLDER) as staging:
        plot = write(files, staging)[0].name
    found = equilibrium(job.disc)
    warnings = [*([] if found.exists else [found.sentence]), *job.disc.warnings]
    warnings += [text for plan in job.plans for text in plan.warnings]
    needed, free = sum(estimate(plan).disk for plan in job.plans), shutil.disk_usage(out).free
    if needed > free:
        warnings.append(f"the artifacts take about {in_bytes(needed)}, and {out} has {in_bytes(free)} free")
    return Checkup(out / job.name / CHECK_FOLDER / plot, list(dict.fromkeys(warnings)), _rough(job))


def _rough(job: Job) -> Solution | None:
    plan = job.plans[0]
    if job.disc.refitted is None:
        return None
    # A budget of no work allows only the coarsest level that has error bars.
    search: dict[str, Any] = {"solver": "search", "omega_range": None, "margin": False}
    coarse = replace(plan, method=PME(), mesh=None, l_range=None, floor=None, tolerance=0.1, **search)
    coarse = replace(coarse, floor=coarse.gamma_min, budget=replace(plan.budget, work=0))
    with within_usable_cores():
        return solve_plan(coarse, MemoryStore(), "eig", "").solution


def _fit_freedom(rough: Solution) -> tuple[complex, complex] | None:
    """The fastest mode's ω, and its change under another fit."""
    mode = next(iter(leading(rough)), None)
    shift = mode.sensitivity.fit if mode and mode.sensitivity else None
    return (mode.omega, shift) if mode and shift is not None else None


def about_fit(job: Job, found: Checkup) -> str:
    """Empty unless a DF is matched."""
    if found.rough is None:
        return ""
    m, unit = job.spec.m, f" {job.disc.units.frequency}".rstrip()
    if (freedom := _fit_freedom(found.rough)) is None:
        return wrapped(
            f"A coarse mesh shows no mode with γ > {found.rough.gamma_min:g}{unit} for another fit of the "
            "DF to move. A run gives that change for any mode that it finds."
        )
    omega, change = freedom
    return wrapped(
        f"On a coarse mesh the fastest mode is near {speed_name(m)} = {speed(m, omega):.3g} and "
        f"γ = {omega.imag:.2g}{unit}. Another, equally good fit of the DF changes its "
        f"{moved(m, change, job.disc.units)}."
    )


def summary(job: Job, found: Checkup) -> dict[str, Any]:
    freedom = _fit_freedom(found.rough) if found.rough else None
    pairs = ([each.real, each.imag] for each in freedom or ())
    return {
        "name": job.name,
        "m": job.spec.m,
        "spec": job.filled(),
        "estimates": [_cost(plan) for plan in job.plans],
        "equilibrium": equilibrium(job.disc).summary(),
        "gas": gas_entry(job.disc),
        "tables": list(job.disc.tables),
        "rough_mode": dict(zip(("omega", "fit_shift"), pairs, strict=False)) or None,
        "assumptions": list(job.disc.assumptions),
        "warnings": found.warnings,
        "plot": str(found.plot),
        "stages": [],
        "modes": [],
    }


def costs(job: Job) -> str:
    first = job.plans[0]
    lines = [
        "Rough costs on one core, from cold, without start-up and the report:",
        aligned(("method", "order", "time", "memory", "disk"), map(_row, job.plans)),
    ]
    if any(plan.tolerance for plan in job.plans):
        lines.append("With a tolerance, a range runs from the first level's cost to the budget.")
    lines.append(
        f"Modes are looked for above γ = {first.gamma_min:g} {job.disc.units.frequency}".strip() + "."
    )
    lines.append(f"This process may use {counted(usable_cores(), 'core')} and {in_bytes(usable_memory())}.")
    return "\n".join(lines)


def _row(plan: Plan) -> tuple[str, ...]:
    cost, budget = estimate(plan), plan.budget
    order, time, memory = f"{cost.order:,}", in_time(cost.seconds), in_bytes(cost.memory)
    if plan.tolerance:
        order += " and up"
        time += f" to {in_time(cost.seconds + min(budget.seconds, budget.work))}"
        memory += f" to {in_bytes(1e9 * budget.memory_gb)}" * (1e9 * budget.memory_gb > cost.memory)
    return plan.label, order if cost.order else NOTHING, time, memory, in_bytes(cost.disk)


def _cost(plan: Plan) -> dict[str, Any]:
    cost = estimate(plan)
    sizes = {"memory_gb": cost.memory / 1e9, "disk_gb": cost.disk / 1e9}
    return {"method": plan.label, "order": cost.order, "seconds": cost.seconds, **sizes}
