"""The mesh, l, degrees and basis of the spheres.

They follow from the potential and the extent of the disc, and from no DF, so one kernel serves many runs.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from discmodes.basics.arrays import Index
from discmodes.kernel.harmonics import Harmonics
from discmodes.orbits.adapted import AdaptedMesh
from discmodes.orbits.grid import Orbits
from discmodes.orbits.stretch import Stretch
from discmodes.response.responder import Source
from discmodes.spheres.basis import SphereBasis

# With this rate, each part of an error bar is the whole change that the last step made.
RATE = 1 / 3
MESH, L, DEGREES, BASIS = SOURCES = tuple(
    Source(f"sphere {key}", f"the spheres' {name}", RATE, of_gravity=True)
    for key, name in (("mesh", "mesh"), ("l", "l range"), ("degrees", "degrees"), ("basis", "basis"))
)
GAIN = 2**0.5  # one step multiplies a count by this

# Before any step:
WAVES = 14.0  # radians of the basis, to an e-fold of radius
NODES = (5.0, 11.0)  # in R_c, to an e-fold: at the centre, and outside, where frequencies fall faster
NODES_PER_RADIAN = 0.25  # and more for the basis
ROWS, TRACED_POINTS = 6, 32
HIGHER_DEGREES = 3.4  # beyond n = m; it is rounded to 3, 5, 7, 10, … which are nearly equal steps
L_FAST, L_SLOW = 2.5, 100  # the l of an orbit of short period, and the most that a long period adds
PASSAGE = 5.0  # harmonics of the passage through pericentre
BACKWARD = 0.4  # the share of those that is needed against the sense of the orbit
BEYOND = 4.0  # orbits with an R_c so many times the disc's extent still dive through it


@dataclass(frozen=True)
class SphereLevel:
    m: int
    radii: tuple[float, float]
    """Between these the spheres are driven."""
    frequency: float
    """Several times a typical |ω|."""
    steps: tuple[int, ...] = (0,) * len(SOURCES)

    def refined(self, resolution: Mapping[str, int]) -> "SphereLevel":
        return replace(self, steps=tuple(resolution.get(each.key, 0) for each in SOURCES))

    def before(self, source: Source) -> "SphereLevel":
        """The level that is one step coarser in this."""
        steps = zip(SOURCES, self.steps, strict=True)
        return replace(self, steps=tuple(count - (each == source) for each, count in steps))

    def _gain(self, source: Source) -> float:
        """The basis converges fastest and costs most, so its steps are halves."""
        return float(GAIN ** (self.steps[SOURCES.index(source)] / (2 if source == BASIS else 1)))

    @property
    def degrees(self) -> range:
        """A thin disc drives only those that are even about its plane."""
        return range(self.m, self.m + 2 * round(HIGHER_DEGREES * self._gain(DEGREES)) + 1, 2)

    @property
    def orders(self) -> range:
        """The k of the resonances lΩ₁ + kΩ₂. (−l, −k) has the projections of (l, k)."""
        return range(self.m % 2, self.degrees[-1] + 1, 2)

    @cached_property
    def basis(self) -> SphereBasis:
        stretch = Stretch.with_slope(lambda r: np.full_like(r, WAVES), *self.radii)
        return SphereBasis(self.m, round(self._gain(BASIS) * stretch.total / np.pi), stretch)

    @property
    def mesh(self) -> AdaptedMesh:
        gain = self._gain(MESH)
        nodes = gain * (np.array(NODES) + NODES_PER_RADIAN * WAVES * self._gain(BASIS))
        ends = self.radii[0], self.radii[1] * np.sqrt(BEYOND)
        stretch = Stretch.with_slope(lambda r: np.interp(np.log(r), np.log(self.radii), nodes), *ends)
        every_e = (20.0,)  # as atanh e
        samples = round(TRACED_POINTS * np.cbrt(gain))
        return AdaptedMesh(stretch, round(ROWS * np.sqrt(gain)), (1.0,), every_e, every_e, samples)

    def harmonics(self, orbits: Orbits, k: int) -> "Ranges":
        """The l of each row of a narrow band of the mesh.

        An orbit feels frequencies up to a few times its angular velocity at pericentre. Those far above |ω|
        need no l of their own, so only slow orbits that dive through the disc have many.
        """
        gain, some = self._gain(L), np.arange(len(orbits.e)).reshape(orbits.N_e + 1, -1)[:-1]
        turning = orbits.L[some] / (orbits.R_c[some] * (1 - orbits.e[some])) ** 2
        reach = np.minimum(gain * self.frequency, (k + gain * PASSAGE) * (turning - orbits.Omega_2[some]))
        distant = 1 + (orbits.R_c[some] / (BEYOND * self.radii[1])) ** 2  # they are few in the disc
        more = (np.minimum(reach / orbits.Omega_1[some], gain * L_SLOW) / distant).max(axis=1)
        # The resonances of low frequency lie between l = −k and −k/2.
        least, most = -np.round(gain * L_FAST + k + BACKWARD * more), np.round(gain * L_FAST + more)
        ends = tuple(zip((least * bool(k)).astype(int).tolist(), most.astype(int).tolist(), strict=True))
        return Ranges(ends[-1][0], ends[-1][1], sampling=float(np.cbrt(self._gain(MESH))), ends=ends)


@dataclass(frozen=True)
class Ranges(Harmonics):
    ends: tuple[tuple[int, int], ...] = ()
    """The least and greatest l of each row but the radial one."""

    def on_row(self, row: int, N_e: int) -> Index:
        return np.arange(self.ends[row][0], self.ends[row][1] + 1) if row < N_e else np.arange(0)
