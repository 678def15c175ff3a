"""Where the DF enters: the frequency d and the weight G F′ dJ of each (l, orbit), as in eqs. 9 and 10."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from discmodes.basics.arrays import FREQUENCY, ROUNDING, Index, Real, about
from discmodes.basics.errors import InputError
from discmodes.kernel.gravity import Gravity
from discmodes.models.distribution import Density, DistributionFunction
from discmodes.models.gas import GAS, Gas
from discmodes.models.population import Population
from discmodes.orbits.grid import Orbits
from discmodes.response.continuum import Continuum, frequency_steps, memory
from discmodes.response.sums import FOREVER

# A taper leaves at most 10⁻⁸ of F on the nearly radial orbits that stand for L = 0; a step leaves all of it.
STEP_THRESHOLD = 1e-6


@dataclass(frozen=True)
class Matter:
    """All that responds, and how it pulls."""

    populations: tuple[Population, ...]
    G: float
    gravity: Gravity
    gas: Gas | None = None

    @property
    def layers(self) -> dict[str, int]:
        """The index of the thickness of each label, with the gas last."""
        thicknesses = {each.label: each.thickness for each in self.populations}
        thicknesses |= {GAS: self.gas.thickness} if self.gas else {}
        return {label: self.gravity.layers.index(each) for label, each in thicknesses.items()}


@dataclass(frozen=True, eq=False)
class Poles:
    """The terms of (ω − d) F_l = −F′ Ψ_l, in families: one for each population and for each step at L = 0."""

    d: Real = field(metadata=about("l Omega_1 + m Omega_2", FREQUENCY))
    weight: Real = field(metadata=about("G F' dJ, with F' = l dF/dJ_r + m dF/dL", "velocity"))
    memory: Real = field(metadata=about("when each pole forgets; 1e100 if it never does", "length/velocity"))
    l: Index = field(metadata=about("radial harmonic"))
    row: Index = field(metadata=about("row of the kernel's U"))
    starts: tuple[int, ...] = field(metadata=about("family i is starts[i]:starts[i + 1]"))
    label: tuple[str, ...] = field(metadata=about("label of each family's population"))
    layer: tuple[int, ...] = field(metadata=about("index of each family's thickness"))

    def __len__(self) -> int:
        return len(self.d)

    def chunks(self, size: int) -> Iterator[tuple[int, slice]]:
        """Slices of the poles, each with the family that it lies in."""
        for family, (start, stop) in enumerate(pairwise(self.starts)):
            yield from ((family, slice(at, min(at + size, stop))) for at in range(start, stop, size))


class Resonances:
    """The DFs on a mesh, from which the poles of any of its (l, orbit) follow."""

    def __init__(self, matter: Matter, orbits: Orbits, m: int, continuum: Continuum | None) -> None:
        self.matter, self.orbits, self.m, self.continuum = matter, orbits, m, continuum
        self._radial, self._steps = orbits.radial, frequency_steps(orbits) if continuum else np.empty(0)
        populations, G_dJ = matter.populations, matter.G * orbits.dJ
        densities = [evaluate(each.df, orbits) for each in populations]
        # Each has its population, its sense, whether it is a step, and the weight's parts in l and m.
        self._families = [
            (each, each.sense, False, G_dJ * F.dF_dJr, G_dJ * F.dF_dL)
            for each, F in zip(populations, densities, strict=True)
        ]
        for each, height in steps(populations, densities, orbits) if m else ():
            self._families.append((each, 1, True, 0 * height, G_dJ * height))

    def poles(self, l: Index, orbit: Index) -> Poles:
        """Those of a kernel whose rows are the pairs (l, orbit)."""
        orbits, m, radial, columns = self.orbits, self.m, self._radial.take(orbit), []
        for _, sense, is_step, in_l, in_m in self._families:
            row = np.flatnonzero(radial if is_step else ~radial if m else ~radial & (l != 0))
            own_l, own = (l, orbit) if len(row) == len(l) else (l[row], orbit[row])
            # Retrograde stars are the mirror image of prograde ones: l, d and F′ change sign.
            signed = sense * own_l
            d = signed * orbits.Omega_1.take(own) + (sense * m * orbits.Omega_2).take(own)
            weight = signed * in_l.take(own) + (sense * m * in_m).take(own)
            if self.continuum:
                t = memory(self._steps, m, own_l, own, self.continuum.longest_memory)
            else:
                t = np.full(len(row), FOREVER)
            columns.append((d, weight, t, signed, row))
        populations = [each for each, *_ in self._families]
        joined: Any = zip(*columns, strict=True) if columns else zip([*np.empty((3, 0)), l[:0], l[:0]])
        d, weight, t, signed, row = (np.concatenate(each) if each[1:] else each[0] for each in joined)
        return Poles(
            d,
            weight,
            t,
            signed,
            row,
            starts=(0, *np.cumsum([len(row) for *_, row in columns]).tolist()),
            label=tuple(each.label for each in populations),
            layer=tuple(self.matter.gravity.layers.index(each.thickness) for each in populations),
        )


def evaluate(df: DistributionFunction, orbits: Orbits) -> Density:
    """The DF on every orbit, refused unless it is a DF."""
    density = df(orbits.integrals)
    largest = np.abs(density.F[np.isfinite(density.F)]).max(initial=0)
    faults = {
        "is not a finite number": ~np.isfinite(density).all(axis=0),
        "is negative": -ROUNDING * largest > density.F,
    }
    for fault, where in faults.items():
        if where.any():
            first = np.argmax(where)
            raise InputError(
                f"the DF {fault} on the orbit with R_c = {orbits.R_c[first]:.4g} "
                f"and e = {orbits.e[first]:.3g}, so no disc of stars has these parameters"
            )
    return density


def steps(
    populations: Sequence[Population], densities: Sequence[Density], orbits: Orbits
) -> Iterator[tuple[Population, Real]]:
    """For each label whose DF steps at L = 0 by more than rounding: its first population, and the step."""
    for label in dict.fromkeys(each.label for each in populations):
        own = [index for index, each in enumerate(populations) if each.label == label]
        height = np.sum([populations[index].sense * densities[index].F for index in own], axis=0)
        nearby = densities[own[0]].F.reshape(orbits.N_e + 1, -1).max(axis=0)
        dJ_r = orbits.dJ[orbits.radial]
        if np.abs(height[orbits.radial]) @ dJ_r > STEP_THRESHOLD * (nearby @ dJ_r):
            yield populations[own[0]], height
