"""Gas that is unstable by itself, and the stars' modes that a long list of its own could bury."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from discmodes.patterns.shape import resonance_radii
from discmodes.pipeline.plan import Plan
from discmodes.pipeline.stages import Eig
from discmodes.results.modes import Solution, UnstableGas
from discmodes.results.stability import true_modes

ROUGH = 1e-2  # the tolerance with the gas held rigid, which changes a mode by more


def unstable_gas(
    plan: Plan, spectra: Sequence[Eig], floor: float, solve: Callable[[Plan], Solution]
) -> UnstableGas | None:
    """The list of modes ends at `floor`."""
    searched, rings = next(each for each in reversed(spectra) if not each.followed), plan.rings
    poles = np.empty(0, complex) if searched.poles is None else searched.poles[searched.poles.imag > floor]
    if not plan.matter.gas or not (rings or len(poles)):
        return None
    fastest, ends = poles[np.argsort(-poles.imag)[:1]].real, (searched.level.R_min, searched.level.R_max)
    edge = sum(resonance_radii(plan.disc.potential, plan.m, 0, fastest, *ends), ())[-1:]
    found = UnstableGas(rings.span, rings.Q, edge) if rings else UnstableGas((), 1.0, edge)
    energy = searched.exchange.energy[:, : searched.modes]
    if (
        not plan.matter.populations
        or floor <= plan.gamma_min
        or (energy[-1] / energy.sum(axis=0) < 1 / 2).any()
    ):
        return found
    rigid = solve(replace(plan, disc=replace(plan.disc, gas=None), tolerance=ROUGH, margin=False))
    return replace(found, was_held=True, stars=next((each.frequency for each in true_modes(rigid)), None))
