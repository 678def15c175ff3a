"""The live spheres of one plan, level after level."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from discmodes.basics.arrays import Index
from discmodes.models.disc import Disc
from discmodes.models.potential import Potential
from discmodes.models.sphere import Sphere
from discmodes.orbits.grid import Orbits, Tracer
from discmodes.response.continuum import Continuum
from discmodes.spectrum.contour import BORDER
from discmodes.spheres.dressed import DressedSpheres
from discmodes.spheres.levels import SphereLevel
from discmodes.spheres.projection import SphereKernel, bands, make_kernel

REACH = 3.0  # the frequencies that have an l of their own, over mΩ in the middle of the disc
# Seconds on one core: for an element of U, an element of a row's residue, and a pole and a root.
PROJECTION_SECONDS, RESIDUE_SECONDS, ROOT_SECONDS = 1.2e-7, 3e-9, 6e-8
SUM_SECONDS = 3e-7  # at one ω, for an element of one tree's matrix
KERNELS_HELD, ROW_NUMBERS, TREE_ROWS = 3.5, 30, 4000  # copies of U; numbers beside a row; residues in a tree


@dataclass(frozen=True, eq=False)
class Live:
    """It keeps the last level, which is often the next one too: refining the disc leaves it as it is."""

    spheres: tuple[Sphere, ...]
    potential: Potential
    G: float
    grid: Tracer
    first: SphereLevel
    _last: dict[tuple[SphereLevel, float, float], DressedSpheres] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, disc: Disc, m: int, grid: Tracer, driven: tuple[float, float] | None = None) -> "Live":
        """`driven` are more radii that the levels must cover. Round numbers let near discs share kernels."""
        ends = np.round(np.log2([*disc.radii, *(driven or ())]))
        middle = 2 ** ends[:2].mean(keepdims=True)
        frequency = REACH * max(m, 2) * float(disc.potential.Omega(middle)[0])
        first = SphereLevel(m, (float(2 ** ends.min()), float(2 ** max(ends.max(), ends[0] + 1))), frequency)
        return cls(disc.spheres, disc.potential, disc.units.G, grid, first)

    def kernel(self, level: SphereLevel) -> SphereKernel:
        if kept := [each.kernel for each in self._last.values() if each.level == level]:
            return kept[0]
        self._last.clear()  # to make room
        return make_kernel(level, self.grid)

    def dressed(
        self, level: SphereLevel, kernel: SphereKernel, depth: float, continuum: Continuum | None
    ) -> DressedSpheres:
        """For a search that goes so far below the axis."""
        key = level, -(1 + 2 * BORDER) * depth, continuum.longest_memory if continuum else np.inf
        if key not in self._last:
            self._last.clear()
            self._last[key] = DressedSpheres(self.spheres, self.potential, self.G, level, kernel, *key[1:])
        return self._last[key]

    @cached_property
    def _first_bands(self) -> list[tuple[Index, Orbits]]:
        return bands(self.grid(self.first.mesh))

    def cost(self, resolution: Mapping[str, int], roots: int, sums: float) -> tuple[float, float, float]:
        """The seconds, and the bytes of memory and of disk, that the spheres add to a level."""
        level = self.first.refined(resolution)
        size, degrees = level.basis.size, level.degrees
        # The first mesh has as many l to an orbit as any.
        count, orbits = level.mesh.N_J * level.mesh.N_e, self._first_bands
        ranges = ((k, [level.harmonics(some, k).ends for _, some in orbits]) for k in level.orders)
        widths = [len(members) for members, _ in orbits]
        rows = {
            k: count * np.average(np.diff(ends).mean(axis=(1, 2)) + 1, weights=widths) for k, ends in ranges
        }
        spins = {each.spin for each in self.spheres}
        families, total = 1 + any(spins) + (len(spins) > 1), sum(rows.values())
        poles = sum(2 * count for n in degrees for k, count in rows.items() if k <= n)
        seconds = total * (PROJECTION_SECONDS * size + families * RESIDUE_SECONDS * size**2)
        seconds += ROOT_SECONDS * poles * roots + SUM_SECONDS * sums * families * len(rows) * size**2
        held = total * (size * (KERNELS_HELD + families) + ROW_NUMBERS)
        held += TREE_ROWS * families * len(rows) * size**2 / 2
        return float(seconds), 8 * float(held), 8 * float(KERNELS_HELD / 2 * total * size)
