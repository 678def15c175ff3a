"""A plan: one method on one disc, with every setting decided."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.fluid.responder import fluid_seconds
from discmodes.fluid.rings import Rings, rings
from discmodes.kernel.gravity import Gravity
from discmodes.kernel.harmonics import Harmonics
from discmodes.kernel.softening import Softening
from discmodes.methods.method import Cost, Method, Shape
from discmodes.methods.pme import PME
from discmodes.models.disc import Disc
from discmodes.orbits.grid import Tracer, tracer
from discmodes.orbits.mesh import PaperMesh
from discmodes.refinement.budget import Budget, Load
from discmodes.refinement.family import Discretisation, Family, make_family
from discmodes.refinement.goal import Goal, rounded
from discmodes.refinement.probes import finer_levels, opening
from discmodes.refinement.streams import Streams, cold_streams
from discmodes.refinement.survey import SLOWEST, Survey
from discmodes.refinement.tracks import Resolution
from discmodes.response.continuum import branch_points
from discmodes.response.matrix import Effort
from discmodes.response.poles import Matter
from discmodes.response.responder import BranchPoint
from discmodes.spectrum.query import Query, Solver
from discmodes.spheres.live import Live

DEFAULT_TOLERANCE = 1e-4
PAPER_L_RANGE = (-5, 5)
PAPER_N_J, PAPER_N_E = 101, 8
# Damped modes are looked for between these multiples of m Ω at the half-mass radius, unless a range is given.
# That leaves out the branch point at ω = 0, from which zeros trail in every disc.
DAMPED_RANGE = (0.25, 8.0)
# The deepest search, as a part of a typical Re ω of the range. Below it, the mesh's memory is too short.
DEEPEST = 0.15
ROOTS_SHARE = 0.1  # of the budget: the most that the roots of the opening level may take
FEWEST_MODES = 6  # are kept on any budget, and of the sequence that cold streams or rings of gas make
SUMS_PER_ROOT = 30  # of T, to find one
PROGRAM_BYTES, SMALL_FILES_BYTES = 3e8, 3e6
START_SECONDS, TRACE_SECONDS = 0.05, 1e-5  # of one core: for any level, and for each orbit


@dataclass(frozen=True, eq=False)
class Plan:
    disc: Disc
    label: str
    method: Method
    m: int
    mesh: PaperMesh | None
    """None leaves it to the program."""
    l_range: tuple[int, int] | None
    softening: Softening
    solver: Solver
    floor: float | None
    """`gamma_min`, if it was given."""
    omega_range: tuple[float, float] | None
    margin: bool | None
    tolerance: float | None
    budget: Budget
    grid: Tracer
    driven: tuple[float, float] | None = None
    """The radii between which a forcing is strong."""

    @cached_property
    def live(self) -> Live | None:
        return Live.of(self.disc, self.m, self.grid, self.driven) if self.disc.spheres else None

    @cached_property
    def matter(self) -> Matter:
        populations, gas = self.disc.populations, self.disc.gas
        gravity = Gravity.of([*populations, *filter(None, [gas])], self.softening)
        return Matter(populations, self.disc.units.G, gravity, gas)

    @property
    def gamma_min(self) -> float:
        """That of the first level, which a stable disc may lower."""
        return self._default_floor if self.floor is None else self.floor

    @cached_property
    def first(self) -> Discretisation:
        """The first level, and the only one if there is no tolerance."""
        if self.mesh:
            harmonics = Harmonics(*(self.l_range or PAPER_L_RANGE))
            return Discretisation(self.mesh, harmonics, self.method.basis(self.m, self.mesh))
        level = self.family(max(self.gamma_min, self._default_floor)).level(Resolution())
        return level._replace(harmonics=Harmonics(*self.l_range)) if self.l_range else level

    @property
    def first_query(self) -> Query:
        """The paper's mesh shows all its own roots. The program's own only confirms the fast modes."""
        goal = self.goal
        if self.mesh and self.gamma_min > 0:
            region, margin = (
                goal.region(self.gamma_min),
                self.margin and not self.tolerance and self.method.exact,
            )
            return Query(region, self.solver, margin_in=region if margin else ())
        return self.first_query_to(max(self.gamma_min, self._default_floor, *goal.higher))

    def first_query_to(self, floor: float) -> Query:
        region = self.goal.with_spare(self.goal.region(floor))
        return Query(region, self.solver, None if self.mesh else self.goal.at_most(0))

    @property
    def opening(self) -> Resolution:
        return opening(self.tolerance or DEFAULT_TOLERANCE, self.gamma_min <= 0)

    @cached_property
    def goal(self) -> Goal:
        goal = Goal(self.gamma_min, self._default_floor, self.floor is None, self.omega_range, self.margin)
        if not self.tolerance:
            return goal
        goal = replace(goal, branch_points=self._branch_points(), most=self._affordable_modes())
        if self.gamma_min > 0:
            return replace(goal, higher=self._above_rings(goal.most or 0))
        scale = max(self.m, 1) * self._default_floor / SLOWEST
        low, high = self.omega_range or (rounded(each * scale) for each in DAMPED_RANGE)
        least, most = sorted([abs(low), abs(high)])
        deepest = -rounded(DEEPEST * np.sqrt(most * max(least * (low * high > 0), most / 32)))
        too_deep = deepest > self.gamma_min
        return replace(
            goal, gamma_min=max(self.gamma_min, deepest), damped_range=(low, high), too_deep=too_deep
        )

    def _above_rings(self, affordable: int) -> tuple[float, ...]:
        """Floors from where the local theory expects the fewest modes that are kept. Shear slows them."""
        found = None if self.mesh else self.rings
        if not found or found.faster[found.gamma > self.gamma_min].max(initial=0) <= affordable:
            return ()
        floors = found.gamma[np.searchsorted(found.faster, FEWEST_MODES)] * 0.7 ** np.arange(FEWEST_MODES)
        return tuple(map(rounded, floors[floors > 2 * self.gamma_min]))

    @cached_property
    def rings(self) -> Rings | None:
        return rings(self.matter, self.disc.potential)

    def _branch_points(self) -> tuple[BranchPoint, ...]:
        both_ways = any(each.sense < 0 for each in self.matter.populations)
        return branch_points(self.disc.potential, self.m, np.geomspace(*self.disc.radii, 400), both_ways)

    def _affordable_modes(self) -> int:
        if (self.streams or self.rings) and self.floor is None:
            return FEWEST_MODES
        family = self.family(max(self.gamma_min, self._default_floor))
        none, one = (self.load(family, self.opening, n, Effort(sums=SUMS_PER_ROOT * n)).work for n in (0, 1))
        return max(int(min(ROOTS_SHARE * self.budget.work / (one - none), 1e6)), FEWEST_MODES)

    def cost(
        self, level: Discretisation, roots: int, effort: Effort, finer: Iterable[Discretisation] = ()
    ) -> Cost:
        """Of all the stages of a level, with these roots, this search and these levels for the error bars."""
        (mesh, harmonics, basis, continuum, steps), matter = level, self.matter
        counts = len(matter.populations), len(matter.gravity.layers), level.rows
        N_l = harmonics.l_max - harmonics.l_min + 1
        # Orbits with more l have more points.
        probed = sum(each.rows * max(each.harmonics.l_max // harmonics.l_max, 1) for each in finer)
        shape = Shape(mesh.N_J * mesh.N_e, N_l, *counts, effort, roots, probed * bool(roots))
        cost = self.method.cost(basis, shape, self.solver == "dense" and not continuum)
        orbits = sum(each.mesh.N_J * (each.mesh.N_e + 1) for each in (level, *finer))
        series = 16.0 * orbits * mesh.samples
        gas = fluid_seconds(basis.size, steps, effort.sums, roots) if matter.gas else 0
        return cost._replace(
            seconds=START_SECONDS + TRACE_SECONDS * orbits * counts[0] ** 0.5 + cost.seconds + gas,
            # An artifact is in memory twice while it is written.
            memory=PROGRAM_BYTES + max(cost.memory, 2 * cost.disk) + 3 * series + basis.memory(),
            disk=cost.disk + series + 8.0 * level.rows * (2 + 5 * counts[0]) + SMALL_FILES_BYTES,
        )

    def load(
        self, family: Family, resolution: Resolution, roots: int, effort: Effort, whole: bool = False
    ) -> Load:
        """Of a refined level, whose kernel has all its l if it is `whole`."""
        finer = [family.level(each) for each in finer_levels(resolution, bool(family.depth)).values()]
        cost = self.cost((family.level if whole else family.for_modes)(resolution), roots, effort, finer)
        seconds, memory, _ = self.live.cost(resolution, roots, effort.sums) if self.live else (0, 0, 0)
        return Load(cost.seconds + seconds, (cost.memory + memory) / 1e9)

    @cached_property
    def streams(self) -> Streams | None:
        """Cold counter-streams, if the disc has them and is refined."""
        return cold_streams(self.survey, self.matter.populations) if self.tolerance and self.m else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those that are known before anything is solved."""
        return (*self.method.warnings(self.disc), *([self.streams.warning] if self.streams else []))

    def family(self, gamma_min: float | None) -> Family:
        """The levels that serve down to this floor."""
        if gamma_min not in self._families:
            family = make_family(self.survey, self.matter, self.m, gamma_min)
            if gamma_min is not None and gamma_min <= 0:
                family = replace(family, depth=self.goal.spare(gamma_min) - gamma_min)
            same = (each for each in self._families.values() if _alike(each, family))
            self._families[gamma_min] = next(same, family)
        return self._families[gamma_min]

    @cached_property
    def _families(self) -> dict[float | None, Family]:
        return {}

    @cached_property
    def survey(self) -> Survey:
        return Survey(self.disc.potential, self.disc.radii, self.disc.units.G)

    @cached_property
    def _default_floor(self) -> float:
        return self.survey.default_floor(self.matter.populations, self.matter.gas)


def _alike(a: Family, b: Family) -> bool:
    return all(
        np.array_equal(one, other) for one, other in zip(vars(a).values(), vars(b).values(), strict=True)
    )


def _refuse_for_gas(method: Method, solver: Solver, gamma_min: float | None) -> None:
    if not method.exact:
        raise InputError(f"{method.kind} is a method for orbits, which gas does not have; use method: pme")
    if solver == "dense":
        raise InputError("the dense matrix has a row for each orbit and none for gas; use eig.solver: search")
    if gamma_min is not None and gamma_min <= 0:
        raise InputError(
            "damped modes are not offered for gas: its waves die by shocks and viscosity, which the model "
            "lacks; give eig.gamma_min above 0"
        )


def _refuse_for_spheres(method: Method, solver: Solver, m: int) -> None:
    if m == 1:
        raise InputError(
            "live spheres are not offered at m = 1: there the whole galaxy can drift, which a model that is "
            "spherical about a fixed centre does not respect; use another m, or leave out live: true"
        )
    if not method.exact:
        raise InputError(f"{method.kind} cannot take live spheres; use method: pme")
    if solver == "dense":
        raise InputError("the dense matrix has no rows for live spheres; use eig.solver: search")


def make_plan(
    disc: Disc,
    *,
    m: int = 2,
    method: Method | None = None,
    label: str | None = None,
    mesh: PaperMesh | None = None,
    l_range: tuple[int, int] | None = None,
    softening: Softening | float = 0.0,
    solver: Solver = "search",
    gamma_min: float | None = None,
    omega_range: tuple[float, float] | None = None,
    margin: bool | None = None,
    tolerance: float | None = None,
    budget: Budget | None = None,
    grid: Tracer | None = None,
) -> Plan:
    """Decide what the user left open. Only PME is refined; other methods fall back on the paper's mesh."""
    method = method or PME()
    if disc.gas:
        _refuse_for_gas(method, solver, gamma_min)
    if disc.spheres:
        _refuse_for_spheres(method, solver, m)
    if mesh is None and tolerance is None:
        tolerance = DEFAULT_TOLERANCE
    if mesh is None and (not method.exact or solver == "dense"):
        mesh = PaperMesh(PAPER_N_J, PAPER_N_E, *disc.radii)
    if m == 0 and l_range == (0, 0):
        raise InputError("l_range [0, 0] leaves nothing to solve for m = 0; use [-5, 5]")
    plan = Plan(
        disc=disc,
        label=label or method.kind,
        # A default that is spelled out, as in the filled spec, must find the same artifacts.
        method=method.on(mesh) if mesh else method,
        m=m,
        mesh=mesh,
        l_range=l_range,
        softening=softening if isinstance(softening, Softening) else Softening(softening),
        solver=solver,
        floor=gamma_min,
        omega_range=omega_range,
        margin=margin,
        tolerance=tolerance if method.exact else None,
        budget=budget or Budget(),
        grid=grid or tracer(disc.potential),
    )
    plan.first, plan.gamma_min  # noqa: B018  (whatever refuses the disc does so now)
    return plan
