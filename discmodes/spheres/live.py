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
# Seconds on one core: for an element of U; and for a pole: itself, an element of its residue, and a root.
PROJECTION_SECONDS, POLE_SECONDS, RESIDUE_SECONDS, ROOT_SECONDS = 4e-8, 1e-6, 2e-9, 6e-8
SUM_SECONDS = 3e-7  # at one ω, for an element of one degree's matrix
TREE_ROWS = 10_000  # of half that size, for each degree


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
        kept = (each.kernel for each in self._last.values() if each.level == level)
        return next(kept, None) or make_kernel(level, self.grid(level.mesh))

    def dressed(
        self, level: SphereLevel, kernel: SphereKernel, depth: float, continuum: Continuum | None
    ) -> DressedSpheres:
        """For a search that goes so far below the axis."""
        key = level, -(1 + 2 * BORDER) * depth, continuum.longest_memory if continuum else np.inf
        if key not in self._last:
            self._last.clear()
            self._last[key] = DressedSpheres(
                self.spheres, self.potential, self.G, level, kernel, self.grid, *key[1:]
            )
        return self._last[key]

    @cached_property
    def _first_bands(self) -> list[tuple[Index, Orbits]]:
        return bands(self.grid(self.first.mesh))

    def cost(self, resolution: Mapping[str, int], roots: int, sums: float) -> tuple[float, float]:
        """The seconds and the bytes that the spheres add to a level."""
        level = self.first.refined(resolution)
        size, degrees = level.basis.size, level.degrees
        # The first mesh has as many l to an orbit as any.
        count, orbits = level.mesh.N_J * level.mesh.N_e, self._first_bands
        ranges = ((k, [level.harmonics(some, k).ends for _, some in orbits]) for k in level.orders)
        widths = [len(members) for members, _ in orbits]
        rows = {
            k: count * np.average(np.diff(ends).mean(axis=(1, 2)) + 1, weights=widths) for k, ends in ranges
        }
        poles = [2 * sum(count for k, count in rows.items() if k <= n) for n in degrees]
        elements = sum(rows.values()) * size
        seconds = PROJECTION_SECONDS * elements + SUM_SECONDS * sums * len(degrees) * size**2
        seconds += sum(poles) * (POLE_SECONDS + RESIDUE_SECONDS * size**2 + ROOT_SECONDS * roots)
        held = (
            3 * elements + (sum(poles) + 2 * poles[-1]) * (size + 3) + TREE_ROWS * len(degrees) * size**2 / 2
        )
        return seconds, 8.0 * held
