"""The stars' sources of error: how their response to some potentials would change if each were refined.

That needs only those potentials on the finer orbits, and no new kernel.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from discmodes.basics.arrays import Complex
from discmodes.kernel.harmonics import Harmonics
from discmodes.kernel.multiscale import MultiscaleBasis
from discmodes.kernel.projection import Functions, Projector, real_times_complex
from discmodes.kernel.tables import Lattice
from discmodes.orbits.grid import Tracer
from discmodes.refinement.family import SOURCES, Family
from discmodes.refinement.finer_bases import DRESSING
from discmodes.refinement.tracks import SLOWEST_RATE, Resolution
from discmodes.response.matrix import BATCH
from discmodes.response.poles import Matter, Resonances
from discmodes.response.responder import Shifts
from discmodes.response.stars import Stars
from discmodes.response.streamed import Streamed

OPENING = Resolution(R_c=1, e=1, l=3, basis=1, inner=1, outer=1)  # a coarser one could hide a mode


def opening(tolerance: float, damped: bool) -> Resolution:
    """The first level with error bars. It skips a basis and cells whose bars would seldom meet the tolerance.

    Below the axis the shortest waves are amplified most, so a search there skips them too.
    """
    skipped = int(damped or tolerance < SOURCES["basis"].rate ** 2)
    return OPENING + Resolution(basis=skipped, gas=skipped)


@dataclass(frozen=True, eq=False)
class RefinedStars(Stars):
    """Stars on a level of a family."""

    _: KW_ONLY
    matter: Matter
    family: Family
    resolution: Resolution
    bases: Sequence[MultiscaleBasis]
    """Those of `FinerBases`."""
    solved: Harmonics
    """The l of U, which may stop short of the resolution's."""
    grid: Tracer
    functions: Functions | None = None
    """Those that `outside` is the projection of."""

    def shifts(self, omega: Complex, V: Complex, energy: Complex) -> Shifts:
        if not len(omega):
            return Shifts({})
        size, r = self.bases[0].size, self._lattice.r
        table = real_times_complex(self._values[0].T, V[:, :size])
        if self.functions:
            table += real_times_complex(self.functions.values(r).T, V[:, size:])
        table = table.transpose(1, 0, 2)
        groups = np.array_split(np.arange(len(omega)), -(-len(omega) // (2 * BATCH)))
        waves = [(omega[k], np.ascontiguousarray(table[..., k])) for k in groups]
        found = [self._changes(*each, energy[k]) for each, k in zip(waves, groups, strict=True)]
        *changes, rest = np.hstack(found)
        density = np.dstack([self._streamed["ends"].density(*each) for each in waves]).transpose(1, 0, 2)
        finer = tuple(real_times_complex(each, density) for each in self._values)
        return Shifts(
            dict(zip((SOURCES[key] for key in ("R_c", "e", "l")), changes, strict=True)), rest, finer
        )

    def _changes(self, omega: Complex, V: Complex, energy: Complex) -> Complex:
        """Those of each source, and then the terms beyond the l of U."""
        streamed, by_l = self._streamed, self._streamed["l"].energy(omega, V)
        ranges = (self.family.level(self.resolution - Resolution(l=steps)).harmonics for steps in (1, 0))
        less, own, more, few, held = (
            _sum_within(by_l, each)
            for each in (*ranges, *(streamed[key].projector.harmonics for key in ("l", "R_c")), self.solved)
        )
        # Every l that is summed is added. The rest fall off as the last two steps did, and
        # terms that are added to first order leave one of the second.
        last, rest = more - own, more - held
        ratio = np.minimum(np.abs(last) / (np.abs(own - less) + np.finfo(float).tiny), SLOWEST_RATE)
        in_l = last * ratio / (1 - ratio) + DRESSING * np.abs(rest**2 / held) * np.exp(1j * np.angle(last))
        in_R_c, in_e = (streamed[each].energy(omega, V).sum(axis=(0, 1)) for each in ("R_c", "e"))
        return np.array([in_R_c - few, in_e - more + held - energy, in_l, rest])

    @cached_property
    def _values(self) -> list[np.ndarray]:
        return [basis.values(self._lattice.r) for basis in self.bases]

    @cached_property
    def _lattice(self) -> Lattice:
        return self._streamed["l"].projector.lattice

    @cached_property
    def _streamed(self) -> dict[str, Streamed]:
        finer, family = finer_levels(self.resolution, bool(self.family.depth)), self.family
        levels = {key: family.level(each) for key, each in finer.items()}
        grids = {key: self.grid(level.mesh) for key, level in levels.items()}
        finest = family.level(self.resolution + Resolution(basis=1, inner=1, outer=1)).basis
        assert isinstance(finest, MultiscaleBasis)
        lattice = Lattice.for_orbits(grids.values(), finest.wavenumber)
        return {
            key: Streamed(
                Resonances(self.matter, grids[key], family.m, level.continuum),
                Projector(grids[key], level.harmonics, lattice, finest if key == "ends" else self.bases[0]),
            )
            for key, level in levels.items()
        }


def finer_levels(now: Resolution, damped: bool) -> dict[str, Resolution]:
    """Those that are summed over. Where only a difference is wanted, fewer e and l will do."""
    # Below the axis the shortest waves are amplified most.
    fewer = (
        now if damped else now - Resolution(e=now["e"] - 1 - now["e"] // 5, l=now["l"] - 1 - now["l"] // 4)
    )
    return {
        "R_c": now - Resolution(l=now["l"] // 2 + 1) + Resolution(R_c=1),
        "e": now + Resolution(e=1, l=1),  # each row of e cuts l off at its own place
        "l": now + Resolution(l=1),
        "ends": (fewer & now) + Resolution(basis=1, inner=1, outer=1),  # or the new waves would alias
    }


def _sum_within(by_l: Complex, harmonics: Harmonics) -> Complex:
    """Of the terms by (row, l, wave) that a narrower range keeps."""
    return np.sum(
        [terms[harmonics.on_row(row, len(by_l) - 1)].sum(axis=0) for row, terms in enumerate(by_l)], 0
    )
