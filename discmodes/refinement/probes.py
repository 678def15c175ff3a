"""How far each mode would move if one source of error were refined, without solving again.

T(ω) is symmetric, so to first order a change δT moves a root by −aᵀ δT a / aᵀ T′ a. That needs only the
mode's own potential on the finer orbits, block by block.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from discmodes.arrays import Complex, Real
from discmodes.kernel.multiscale import MultiscaleBasis
from discmodes.kernel.projection import Block, blocks, project_block, real_times_complex, row_labels
from discmodes.methods.method import Roots
from discmodes.methods.poles import find_poles
from discmodes.models.disc import Disc
from discmodes.orbits.grid import make_grid
from discmodes.refinement.resolution import SOURCES, Discretisation, Resolution
from discmodes.threads import thread_map


class Sums(NamedTuple):
    """For each mode, with Ψ the harmonics of its potential, and sums over the poles."""

    response: Complex
    """Σ weight Ψ²/(ω − d), which is aᵀ (I − T) a."""
    slope: Complex
    """Σ weight Ψ²/(ω − d)², which is aᵀ T′ a."""
    source: Complex
    """Σ weight Ψ U/(ω − d): the density of the response, as each basis function sees it."""


@dataclass(frozen=True)
class Stacked:
    """Several bases as one set of functions."""

    bases: tuple[MultiscaleBasis, ...]

    @property
    def m(self) -> int:
        return self.bases[0].m

    @property
    def size(self) -> int:
        return sum(basis.size for basis in self.bases)

    def values(self, r: Real) -> Real:
        return np.concatenate([basis.values(r) for basis in self.bases])

    def wavenumber(self, r: Real) -> Real:
        return np.max([basis.wavenumber(r) for basis in self.bases], axis=0)


def probe(
    disc: Disc, softening: float, level: Callable[[Resolution], Discretisation], now: Resolution, roots: Roots
) -> dict[str, Complex]:
    """The shift of each root from one more notch of each source of error."""
    if not len(roots.omega):
        return dict.fromkeys(SOURCES, roots.omega)
    basis = level(now).basis
    V = basis.coupling(softening) @ roots.source
    energy = np.sum(roots.source * V, axis=0)
    shifts = {}
    for source in ("R_c", "e", "l", "sampling"):
        sums = _sums(disc, level(now.raised({source: 1})), (basis,), roots.omega, V)
        shifts[source] = sums.response - energy
        slope = sums.slope

    # A better basis finds more gravitational energy in the same response. The ends are moved on the better
    # basis, or they would also show its error. Only differences are needed, so fewer e and l will do.
    better = now.raised({"basis": 1})
    ends = (better.raised({"inner": 1}), better.raised({"outer": 1}))
    bases = (basis, *(level(each).basis for each in (better, *ends)))
    shared = replace(ends[0].raised({"outer": 1}), e=min(now.e, 1 + now.e // 3), l=min(now.l, 1 + now.l // 3))
    sums = _sums(disc, level(shared), bases, roots.omega, V)
    seen = np.split(sums.source, np.cumsum([each.size for each in bases])[:-1])
    found = [np.sum(b * (each.coupling(softening) @ b), axis=0) for each, b in zip(bases, seen, strict=True)]
    shifts |= {"basis": found[1] - found[0], "inner": found[2] - found[1], "outer": found[3] - found[1]}
    return {source: shift / slope for source, shift in shifts.items()}


def _sums(disc: Disc, level: Discretisation, bases: tuple[MultiscaleBasis, ...], omega: Complex, V: Complex) -> Sums:
    """V holds each mode's coefficients in the first of the bases."""
    functions, orbits = Stacked(bases), make_grid(disc.potential, level.mesh)
    parts = blocks(orbits, level.harmonics)
    poles = find_poles(disc, orbits, functions.m, *row_labels(parts))
    by_row = np.argsort(poles.row, kind="stable")
    rows = poles.row[by_row]

    def share(block: Block) -> Complex:
        own = by_row[slice(*np.searchsorted(rows, [block.rows.start, block.rows.stop]))]
        if not len(own):
            return np.zeros((2 + functions.size, len(omega)), dtype=complex)
        U = project_block(functions, orbits, block, level.harmonics.sampling)[poles.row[own] - block.rows.start]
        Psi = real_times_complex(U[:, : len(V)], V)
        resolvent = 1 / (omega - poles.d[own, None])
        F = poles.weight[own, None] * resolvent * Psi
        return np.vstack([(F * Psi).sum(axis=0), (F * Psi * resolvent).sum(axis=0), real_times_complex(U.T, F)])

    total = np.sum(thread_map(share, parts), axis=0)
    return Sums(total[0], total[1], total[2:])
