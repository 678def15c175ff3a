"""Solve a plan: its one level, or as many as refinement asks for."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from discmodes.pipeline.chain import Chain, Stage
from discmodes.pipeline.doubts import in_words
from discmodes.pipeline.plan import Plan
from discmodes.pipeline.stages import Eig
from discmodes.pipeline.store import MemoryStore
from discmodes.pipeline.unstable_gas import unstable_gas
from discmodes.refinement.budget import Load, Spending
from discmodes.refinement.judge import judge, unchecked
from discmodes.refinement.modes import ModeLevels
from discmodes.refinement.refine import refine
from discmodes.refinement.tracks import Resolution
from discmodes.response.matrix import Effort
from discmodes.results.modes import Eigenmode, Frequency, Pattern, Solution
from discmodes.results.run import StageRecord
from discmodes.spectrum.query import Query

FALSE_MODE_RESIDUAL = 0.6  # of |Σ L_m|, where the positive parts sum to 1
RINGS_SHARE = 1 / 3  # of the budget: all that is spent on the fastest of many rings, unless a floor is given


class Solved(NamedTuple):
    solution: Solution | None
    """There is one from `eig` on."""
    records: list[StageRecord]


class Chains:
    """The levels of one plan, as refinement asks for them."""

    def __init__(self, plan: Plan, store: MemoryStore, prefix: str) -> None:
        self.plan, self.store, self.prefix = plan, store, prefix
        self.chains = [Chain.first(plan, prefix)]
        self.spectra: list[Eig] = []

    def solve_last(self) -> Eig:
        self.spectra.append(self.chains[-1].eig(self.store))
        return self.spectra[-1]

    def solve_first(self) -> tuple[Eig, float]:
        """With its floor. It is the cheapest level, so it goes down the higher floors until it has a mode."""
        plan, (searched, *lower) = self.plan, self.plan.goal.higher or [self.plan.gamma_min]
        while not (first := self.solve_last()).counted and lower:
            records, searched = self.chains[0].records, lower.pop(0)
            self.chains[0] = Chain(plan, plan.first, plan.first_query_to(searched), prefix=self.prefix)
            self.chains[0].records += records
            self.spectra.clear()
        return first, searched

    def solve(self, resolution: Resolution, floor: float, query: Query) -> Eig:
        family, number = self.plan.family(floor), len(self.chains) + 1
        level = family.for_modes(resolution)
        self.chains.append(Chain(self.plan, level, query, (family, resolution), number, self.prefix))
        return self.solve_last()

    def load(self, resolution: Resolution, floor: float, roots: int, effort: Effort) -> Load:
        plan, load = self.plan, self.plan.load(self.plan.family(floor), resolution, roots, effort)
        only_rings = plan.rings and plan.floor is None and floor > plan.gamma_min
        return load._replace(work=load.work / RINGS_SHARE) if only_rings else load

    def mode(self, level: int, column: int, frequency: Frequency, shapes: Sequence[Pattern]) -> Eigenmode:
        sensitivities = self.spectra[level].sensitivities
        frequency = replace(frequency, sensitivity=sensitivities[column] if sensitivities else None)
        return Eigenmode(self.plan.label, self.plan.m, frequency, shapes[column] if shapes else None)


def solve_plan(plan: Plan, store: MemoryStore, until: Stage = "patterns", prefix: str = "") -> Solved:
    """`prefix` starts each line of progress."""
    solver, spending, goal = Chains(plan, store, prefix), Spending(plan.budget), plan.goal
    chains, spectra = solver.chains, solver.spectra
    if until not in ("eig", "patterns"):
        getattr(chains[0], until)(store)
        return Solved(None, chains[0].records)

    if plan.streams:
        store.watcher.note(prefix + plan.streams.warning)
    first, searched = solver.solve_first()
    if plan.tolerance:
        spending.spend(0 if plan.mesh else plan.cost(plan.first, len(first.omega), first.effort).seconds)
        levels = ModeLevels(goal, first, searched, solver)
        refined = refine(levels, plan.opening, plan.tolerance, spending, levels.first_tracks())
        judged = judge(levels, refined, plan.tolerance, first.level.given)
    else:
        judged = unchecked(first, plan.gamma_min, plan.first_query.region)

    final = dict.fromkeys([*(level for level, _ in judged.frequencies), len(chains) - 1])
    shapes = {k: chains[k].patterns(store, spectra[k]) if until == "patterns" else () for k in final}
    modes = [
        solver.mode(*place, frequency, shapes[place[0]]) for place, frequency in judged.frequencies.items()
    ]
    modes.sort(key=lambda mode: -mode.growth_rate)
    if plan.live and modes:
        rigid = chains[-1].rigid(store, [mode.omega for mode in modes])
        modes = [
            replace(mode, frequency=replace(mode.frequency, omega_rigid=omega, error_rigid=error))
            for mode, omega, error in zip(modes, rigid.omega, rigid.error, strict=True)
        ]
    records = [record for chain in chains for record in chain.records]

    def aside(other: Plan) -> Solution:
        solution, used = solve_plan(other, store, "eig", prefix + "gas held rigid: ")
        assert solution
        records.extend(used)
        return solution

    doubted = max((doubt.gamma for doubt in judged.doubts), default=inf)
    solution = Solution(
        label=plan.label,
        kind=plan.method.kind,
        m=plan.m,
        gamma_min=judged.gamma_min,
        tolerance=plan.tolerance,
        order=spectra[-1].level.order,
        modes=tuple(modes),
        levels=tuple(
            replace(each.level, roots=int(sum(each.omega[: each.modes].imag > judged.gamma_min)))
            for each in spectra
        ),
        doubts=tuple(map(in_words, judged.doubts)),
        doubted_below=doubted if doubted < inf else None,
        warnings=(*plan.warnings, *first.warnings, *_beware(plan, modes)),
        omega_range=goal.damped_range if goal.gamma_min <= 0 else plan.omega_range,
        growing_range=plan.omega_range,
        searched=judged.searched,
        branch_points=goal.branch_points,
        margin=judged.margin,
        unstable_gas=unstable_gas(plan, spectra, judged.gamma_min, aside),
        cut_from=goal.gamma_min if judged.gamma_min > goal.gamma_min else None,
        cut_short=spending.by_clock,
    )
    return Solved(solution, records)


def _beware(plan: Plan, modes: list[Eigenmode]) -> list[str]:
    found = ["only pme gives a margin"] if plan.margin and not plan.method.exact else []
    # ECB and FEM can make false modes, and this is their surest sign.
    pattern = modes[0].pattern if modes and plan.m and not plan.method.exact else None
    if pattern and pattern.L_m_residual >= FALSE_MODE_RESIDUAL:
        found.append(
            f"the fastest mode does not conserve angular momentum (|Σ L_m| = {pattern.L_m_residual:.2g}), "
            "so it is probably false; check it with pme"
        )
    return found
