"""The five numerical stages of one level, as plain functions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import exp

import numpy as np

from discmodes.basics.arrays import Complex
from discmodes.fluid.responder import Fluid
from discmodes.kernel.basis import Kernel
from discmodes.kernel.multiscale import MultiscaleBasis
from discmodes.kernel.projection import Functions, project
from discmodes.kernel.smooth import SmoothBasis
from discmodes.methods.method import Problem
from discmodes.models.gas import GAS
from discmodes.models.population import Population
from discmodes.orbits.grid import Orbits
from discmodes.patterns.shape import make_patterns
from discmodes.pipeline.plan import Plan
from discmodes.refinement.family import Discretisation, Family
from discmodes.refinement.finer_bases import FinerBases
from discmodes.refinement.goal import STABLE_FLOOR
from discmodes.refinement.probes import RefinedStars
from discmodes.refinement.spectrum import Spectrum, examine
from discmodes.refinement.tracks import Resolution, Track
from discmodes.response.matrix import ACCURACIES, Response
from discmodes.response.poles import Resonances
from discmodes.response.stars import Stars
from discmodes.results.modes import Level, Pattern, Sensitivity
from discmodes.spectrum.query import Query
from discmodes.spheres.dressed import DressedSpheres
from discmodes.spheres.responder import LiveSpheres
from discmodes.spheres.rigid import rigid_roots
from discmodes.spheres.wake import Uptake

L0_STEP = 1e-5  # in ln L0, for its derivative

Place = tuple[Family, Resolution]


@dataclass(frozen=True, eq=False, kw_only=True)
class Eig(Spectrum):
    level: Level
    sensitivities: tuple[Sensitivity, ...]
    """Of the modes, where the method gives them."""
    warnings: tuple[str, ...]
    uptake: Uptake | None = None
    """Of the live spheres, in each mode."""


@dataclass(frozen=True, eq=False)
class Rigid:
    """For each mode, the same one with the spheres rigid, and its error bar."""

    omega: tuple[complex | None, ...]
    error: tuple[float | None, ...]


@dataclass(frozen=True, eq=False)
class Patterns:
    patterns: tuple[Pattern, ...]


def grid(plan: Plan, level: Discretisation) -> Orbits:
    return plan.grid(level.mesh)


def kernel(level: Discretisation, orbits: Orbits) -> Kernel:
    return level.basis.project(orbits, level.harmonics)


def assemble(plan: Plan, level: Discretisation, orbits: Orbits, kernel: Kernel) -> Problem:
    poles = Resonances(plan.matter, orbits, plan.m, level.continuum).poles(kernel.l, kernel.orbit)
    return plan.method.assemble(poles, kernel, level.basis.coupling(plan.matter.gravity))


def response(
    plan: Plan,
    level: Discretisation,
    orbits: Orbits,
    kernel: Kernel,
    problem: Problem,
    place: Place | None,
    outside: Functions | None = None,
    spheres: DressedSpheres | None = None,
) -> Response:
    """With the level's `place` in its family it has sources of error, and can answer `outside` potentials."""
    if not place:
        stars, gas, shifts = Stars(problem.poles, kernel.U), fluid(plan, level), None
    else:
        finer = FinerBases(*place, plan.matter.gravity)
        stars = RefinedStars(
            problem.poles,
            kernel.U,
            project(outside, orbits, level.harmonics).U if outside else None,
            matter=plan.matter,
            family=place[0],
            resolution=place[1],
            bases=finer.bases,
            solved=level.harmonics,
            grid=plan.grid,
            functions=outside,
        )
        gas, shifts = fluid(plan, level, finer.bases, outside), finer.changes
    responders = stars if plan.matter.populations else None, gas
    live = None
    if spheres:
        assert isinstance(level.basis, SmoothBasis)
        live = LiveSpheres(spheres, level.basis, problem.coupling, bool(place), outside)
    # Gas that makes rings amplifies a swinging wave so much that rough sums of the stars give false modes.
    accuracies = ACCURACIES[1:] if plan.rings and plan.matter.populations else ACCURACIES
    return Response([each for each in responders if each], problem.coupling, shifts, live, accuracies)


def fluid(
    plan: Plan, level: Discretisation, bases: Sequence[MultiscaleBasis] = (), outside: Functions | None = None
) -> Fluid | None:
    if not (gas := plan.matter.gas):
        return None
    assert isinstance(level.basis, MultiscaleBasis)
    layer, G = plan.matter.layers[GAS], plan.matter.G
    return Fluid(gas, plan.disc.potential, G, layer, level.basis, level.gas, bases, outside)


def eig(
    plan: Plan,
    level: Discretisation,
    orbits: Orbits,
    kernel: Kernel,
    problem: Problem,
    query: Query,
    place: Place | None = None,
    spheres: DressedSpheres | None = None,
) -> Eig:
    T = response(plan, level, orbits, kernel, problem, place, spheres=spheres)
    spectrum = examine(T, problem.solve(T, query))
    fastest: Complex = spectrum.source[..., : min(spectrum.modes, 1)].sum(axis=0)
    modes = spectrum.omega[: spectrum.modes], spectrum.V[..., : spectrum.modes]
    return Eig(
        **vars(spectrum),
        level=_described(level, orbits, problem.order, spectrum.modes),
        sensitivities=_sensitivities(plan, level, orbits, kernel, spectrum) if plan.method.exact else (),
        warnings=() if plan.tolerance else level.basis.warnings(fastest),
        uptake=Uptake.of(T, *modes)
        if place or plan.mesh
        else None,  # the program's first level is never shown
    )


def rigid(T: Response, omega: Complex, depth: float) -> Rigid:
    """On a level that serves so far below the axis. A root that it cannot hold still is no mode."""
    floor = -depth or STABLE_FLOOR * float(omega.imag.min())
    roots, columns = rigid_roots(T, omega, floor)
    spectrum, found = examine(replace(T, spheres=None), roots), list[tuple[complex | None, float | None]]()
    for root, shifts in zip(spectrum.corrected.tolist(), np.abs(spectrum.shifts.T).tolist(), strict=True):
        track = Track(
            root, abs(root), dict(zip(spectrum.sources, shifts, strict=True)), width=root.imag + depth
        )
        found.append((None, None) if track.drifts else (root, track.error if shifts else None))
    return Rigid(*zip(*((None, None) if k is None else found[k] for k in columns), strict=True))


def patterns(plan: Plan, level: Discretisation, spectrum: Eig) -> Patterns:
    omega, disc = spectrum.omega[: spectrum.modes], (plan.disc.potential, plan.matter)
    source, V, of_gas = spectrum.source[..., : len(omega)], spectrum.V[..., : len(omega)], None
    if len(omega) and (gas := fluid(plan, level)):
        source, of_gas = source - gas.answer(omega, V).source, partial(gas.Sigma_1, omega, V)
    wakes = spectrum.uptake.wakes if spectrum.uptake else None
    found = make_patterns(*disc, level.basis, omega, source, V, spectrum.exchange, of_gas, wakes)
    return Patterns(tuple(found))


def _sensitivities(
    plan: Plan, level: Discretisation, orbits: Orbits, kernel: Kernel, spectrum: Spectrum
) -> tuple[Sensitivity, ...]:
    omega, V, energy, slope, by_mass = (
        each[..., : spectrum.modes]
        for each in (spectrum.omega, spectrum.V, spectrum.energies[0], spectrum.slope, spectrum.by_mass)
    )

    def shift(populations: tuple[Population, ...]) -> Complex:
        others = Resonances(replace(plan.matter, populations=populations), orbits, plan.m, level.continuum)
        source = Stars(others.poles(kernel.l, kernel.orbit), kernel.U).answer(omega, V).source
        return (energy - np.sum(V * source, axis=(0, 1))) / slope

    shifts, populations = {"mass": by_mass}, plan.matter.populations
    # The program's first level is never the last.
    if len(omega) and (spectrum.sources or plan.mesh):
        if any(each.L0 for each in populations):
            wider = tuple(each.with_L0(each.L0 * exp(L0_STEP)) if each.L0 else each for each in populations)
            shifts["L0"] = shift(wider) / L0_STEP
        if refitted := plan.disc.refitted:
            shifts["fit"] = shift(refitted)
    return tuple(
        Sensitivity(**{key: complex(each[k]) for key, each in shifts.items()}) for k in range(len(omega))
    )


def _described(level: Discretisation, orbits: Orbits, order: int, roots: int) -> Level:
    R_min, R_max = (float(f"{each(orbits.R_c):.12g}") for each in (np.min, np.max))
    sizes = level.harmonics.l_min, level.harmonics.l_max, level.basis.size, order, roots
    return Level(level.mesh.N_J, level.mesh.N_e, R_min, R_max, *sizes, given=level.continuum is None)
