"""Answer a forcing: first the modes, which decide whether there is an answer, and then its own levels."""

from dataclasses import dataclass, replace

from discmodes.basics.errors import InputError
from discmodes.basics.resources import within_usable_cores
from discmodes.forcing.forcing import Forcing, RadialShape
from discmodes.forcing.wakes import Evolution, Wake
from discmodes.pipeline.estimate import refuse_oversized_plan
from discmodes.pipeline.forced import ForcedLevels
from discmodes.pipeline.job import Job
from discmodes.pipeline.plan import DEFAULT_TOLERANCE, Plan, make_plan
from discmodes.pipeline.solve import solve_plan
from discmodes.pipeline.store import MemoryStore
from discmodes.refinement.budget import Spending
from discmodes.refinement.family import Family
from discmodes.refinement.probes import OPENING
from discmodes.refinement.refine import refine
from discmodes.refinement.tracks import Resolution
from discmodes.refinement.widening import strong_radii, widened
from discmodes.results.modes import Solution
from discmodes.results.run import Run, StageRecord
from discmodes.results.stability import true_modes
from discmodes.spec.run import Eig, RunSpec

ROUGH = 1e-2  # the tolerance of the modes, unless one is near to the forcing's growth rate
# Resonances on the real axis, and a forcing that reaches the outskirts, ask for more than a growing mode.
FINER = Resolution(R_c=1, basis=2, gas=1)
CURVE_TOLERANCE = 1e-3  # the default for a list of pattern speeds, a history or live spheres, which are dear


@dataclass(frozen=True, eq=False)
class Responded:
    job: Job
    """As it was carried out, with every default filled in."""
    run: Run
    """The disc's modes, and every artifact."""
    forcing: Forcing
    tolerance: float
    wakes: tuple[Wake, ...]
    """One for each pattern speed, or none if there is an `evolution`."""
    evolution: Evolution | None
    warnings: tuple[str, ...]


def plan_forcing(job: Job, shape: RadialShape | None = None) -> tuple[Forcing, Plan, Family]:
    """All that can be refused without a solve is refused here. `shape` stands in for the spec's."""
    spec, disc = job.spec, job.disc
    if spec.forcing is None:
        raise InputError(
            "forcing: this key is needed; add it, such as forcing: {kind: bar, a: 2, pattern_speed: 0.4}"
        )
    if spec.m == 0:
        raise InputError("m: a forcing with m = 0 has no pattern speed and puts no torque on the disc")
    forcing = spec.forcing.build(disc, spec.m)
    forcing = replace(forcing, shape=shape) if shape else forcing
    many = forcing.history or len(forcing.pattern_speeds) > 1 or disc.spheres
    tolerance = spec.tolerance or (CURVE_TOLERANCE if many else DEFAULT_TOLERANCE)
    plan = make_plan(
        disc,
        m=spec.m,
        softening=spec.softened,
        margin=False,
        tolerance=tolerance,
        budget=job.plans[0].budget,
    )
    plan = replace(plan, driven=strong_radii(plan.survey, forcing)) if disc.spheres else plan
    refuse_oversized_plan(plan)
    return forcing, plan, widened(plan.family(None), plan.survey, plan.matter, forcing)


def respond(job: Job, store: MemoryStore, shape: RadialShape | None = None) -> Responded:
    forcing, plan, family = plan_forcing(job, shape)
    assert plan.tolerance
    with within_usable_cores():
        solution, records = _modes(plan, job.spec.eig.gamma_min, forcing, store)
        fastest = max((mode.growth_rate + (mode.error or 0) for mode in true_modes(solution)), default=0.0)
        levels = ForcedLevels(
            plan, family, forcing, float(f"{fastest:.3g}") if forcing.history else 0.0, store
        )
        refined = refine(levels, OPENING + FINER, plan.tolerance, Spending(plan.budget))
        wakes, evolution = (
            ((), levels.evolution(refined)) if forcing.history else (levels.wakes(refined), None)
        )

    done, stages = _as_done(job, plan), (*job.set_up, *records, *levels.records)
    run = Run(job.name, plan.m, job.disc, (solution,), stages, plan.softening, done.filled([solution]))
    return Responded(done, run, forcing, plan.tolerance, wakes, evolution, _beware(job, solution, forcing))


def _modes(
    plan: Plan, floor: float | None, forcing: Forcing, store: MemoryStore
) -> tuple[Solution, list[StageRecord]]:
    """Over every Re ω. A steady answer is refused if one of them would take over."""
    gamma, records = forcing.growth_rate, list[StageRecord]()
    if gamma > 2 * plan.gamma_min:
        floor = float(f"{gamma / 2:.1g}")
    elif floor is not None and not 0 < floor < plan.gamma_min:
        floor = None
    assert plan.tolerance
    for tolerance in ROUGH, min(plan.tolerance, ROUGH / 10):
        solution, used = solve_plan(replace(plan, floor=floor, tolerance=tolerance), store, "eig", "modes: ")
        assert solution
        records += used
        rivals = [mode for mode in true_modes(solution) if mode.growth_rate + (mode.error or 0) >= gamma]
        if forcing.history or not rivals:
            return solution, records
        if rivals[0].growth_rate - (rivals[0].error or 0) > gamma:
            break
    mode, unit = rivals[0], f" {plan.disc.units.frequency}".rstrip()
    raise InputError(
        f"forcing.growth_rate: the disc has a mode with Ω_p = {mode.pattern_speed:.4g} and "
        f"γ = {mode.growth_rate:.4g} ± {mode.error:.1g}{unit} (ω = {mode.omega.real:.4g} + "
        f"{mode.growth_rate:.4g}i), which would outgrow the answer to a forcing with γ = {gamma:g}. "
        "Raise growth_rate above the mode's, or follow the disc in time with pulse or switch_on"
    )


def _as_done(job: Job, plan: Plan) -> Job:
    spec = job.spec
    assert spec.forcing
    kept = {key: getattr(spec, key) for key in ("name", "model", "m", "softening", "budget")}
    eig, forcing = Eig(gamma_min=spec.eig.gamma_min), spec.forcing.filled(job.disc)
    return replace(job, spec=RunSpec(**kept, eig=eig, forcing=forcing), plans=(plan,))


def _beware(job: Job, solution: Solution, forcing: Forcing) -> tuple[str, ...]:
    found = [f"a mode may be missing: {doubt}" for doubt in solution.doubts]
    if any(plan.mesh or plan.l_range or plan.omega_range or not plan.method.exact for plan in job.plans):
        found.append(
            "a response is always refined, with pme on the program's own mesh; "
            "grid, l_range, method, eig.solver and eig.omega_range are not used"
        )
    if forcing.history and (modes := true_modes(solution)):
        found.append(
            f"the disc is unstable: the forcing starts its mode with Ω_p = {modes[0].pattern_speed:.3g} and "
            f"γ = {modes[0].growth_rate:.3g}, which in time takes over"
        )
    elif forcing.history and solution.gamma_min * forcing.history.until > 1:
        found.append(
            f"modes with γ < {solution.gamma_min:g} were not looked for, and one would have time to grow; "
            "lower eig.gamma_min"
        )
    return tuple(found)
