"""The `sphere` stage. A sphere's orbits are planar, so they are the disc's own kind, with k in place of m."""

from dataclasses import dataclass, field, fields, replace

import numpy as np

from discmodes.basics.arrays import Index, Real, about
from discmodes.kernel.projection import project
from discmodes.orbits.grid import Orbits, Tracer
from discmodes.orbits.trace import anomalies, radius
from discmodes.spheres.basis import SphereBasis
from discmodes.spheres.levels import MESH, L, SphereLevel


@dataclass(frozen=True, eq=False)
class SphereKernel:
    """It serves every sphere in one potential, at any spin."""

    orbits: Orbits
    U: Real = field(metadata=about("2 int_0^pi psi_a cos(l w_1 + k theta) dw_1, by (row, a)", "any"))
    k: Index = field(metadata=about("harmonic of w_2 of each row; it rises"))
    l: Index = field(metadata=about("radial harmonic of each row"))
    orbit: Index = field(metadata=about("orbit of each row"))
    is_outer: np.ndarray = field(metadata=about("whether the last step in l added the row"))
    squares: Real = field(metadata=about("for each orbit, the sum of u u^T over every l, at any k", "any"))
    coarser: "SphereKernel | None" = None
    """That of the mesh before, for the error bars."""


@dataclass(frozen=True)
class _Turning:
    """The basis, to be projected with the phase kθ."""

    basis: SphereBasis
    m: int

    @property
    def size(self) -> int:
        return self.basis.size

    def values(self, r: Real) -> Real:
        return self.basis.values(r)

    def wavenumber(self, r: Real) -> Real:
        return self.basis.wavenumber(r)


def bands(orbits: Orbits) -> list[tuple[Index, Orbits]]:
    """The mesh, cut into octaves of R_c: the indices of each one's orbits, and those orbits."""
    table = np.arange(len(orbits.e)).reshape(orbits.N_e + 1, -1)
    octave = np.floor(np.log2(orbits.R_c[table[0]]))
    members = [table[:, octave == each].ravel() for each in np.unique(octave)]
    return [
        (some, Orbits(*(getattr(orbits, each.name)[some] for each in fields(orbits)))) for some in members
    ]


def make_kernel(level: SphereLevel, grid: Tracer) -> SphereKernel:
    before = level.before(MESH)
    return replace(_projected(level, grid(level.mesh)), coarser=_projected(before, grid(before.mesh)))


def _projected(level: SphereLevel, orbits: Orbits) -> SphereKernel:
    basis, cut, parts = level.basis, bands(orbits), []
    for k in level.orders:
        for members, some in cut:
            found = project(_Turning(basis, k), some, level.harmonics(some, k), basis.series)
            least, most = np.array(level.before(L).harmonics(some, k).ends)[some.row[found.orbit]].T
            is_outer = (found.l < least) | (found.l > most)
            parts.append((found.U, np.full(len(found.l), k), found.l, members[found.orbit], is_outer))
    U, order, l, orbit, is_outer = (np.concatenate(each) for each in zip(*parts, strict=True))
    return SphereKernel(orbits, U, order, l, orbit, is_outer, _squares(basis, orbits))


def _squares(basis: SphereBasis, orbits: Orbits) -> Real:
    """By Parseval's theorem, (2π)² times each orbit's mean of ψ ψᵀ."""
    found = np.zeros((len(orbits.e), basis.size, basis.size))
    fastest = basis.wavenumber(np.geomspace(*basis.extent())).max()
    for row in np.arange(len(orbits.e)).reshape(orbits.N_e + 1, -1)[:-1]:
        R_c, e = orbits.R_c[row, None], orbits.e[row, None]
        eta = anomalies(orbits.w1_series.shape[1] + int(fastest * np.arctanh(e.max())))
        values = basis.values(radius(R_c, e, eta)).transpose(1, 0, 2)
        found[row] = (values * orbits.dw1_deta(row, eta)[:, None]) @ values.mT * (4 * np.pi**2 / len(eta))
    return found
