"""The spheres on one level, with their own gravity.

A thin source β_a = −2πG ∫ Σ₁ ψ_a r dr gives the degree n the potential Cⁿ β. The spheres' wake adds to that,
and its own potential in the plane is ψᵀ H β, with H = Σ_n P(n, m) Cⁿ Sⁿ (I − Cⁿ Sⁿ)⁻¹ Cⁿ.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.equilibrium.eddington import eddington
from discmodes.models.potential import Potential
from discmodes.models.sphere import Sphere
from discmodes.response.responder import Source
from discmodes.spheres.basis import in_plane
from discmodes.spheres.levels import BASIS, DEGREES, MESH, RATE, L, SphereLevel
from discmodes.spheres.projection import SphereKernel
from discmodes.spheres.resonances import SphereResonances
from discmodes.spheres.sums import Sums

HIGHEST_DEGREE = 400  # of the tail, beyond m


class Dressed(NamedTuple):
    """With a row for each ω. The degrees are in the functions ψᵀ R, for which Cⁿ = I."""

    S: Complex
    """By (ω, degree, a, b), like the next two."""
    slope: Complex
    gain: Complex
    """(I − S)⁻¹."""


@dataclass(frozen=True, eq=False)
class DressedSpheres:
    spheres: Sequence[Sphere]
    potential: Potential
    G: float
    level: SphereLevel
    kernel: SphereKernel
    floor: float = 0.0
    """They answer above this Im ω."""
    longest_memory: float = np.inf

    def resonances(self, spheres: Sequence[Sphere], kernel: SphereKernel) -> SphereResonances:
        orbits, weights = kernel.orbits, np.zeros((3, len(kernel.orbits.E)))
        for sphere in spheres:
            df = eddington(sphere.density, self.potential)
            slope = orbits.L * df.slope(orbits.E)
            weights += [slope, sphere.spin * slope, sphere.spin * df.f(orbits.E)]
        weights *= 4 * np.pi * self.G * orbits.dJ * ~orbits.radial
        return SphereResonances(kernel, self.level.m, weights, self.longest_memory)

    @cached_property
    def roots(self) -> Real:
        """R, by (degree, a, column)."""
        return np.array([self.level.basis.root(n) for n in self.level.degrees])

    @cached_property
    def shares(self) -> Real:
        return _shares(self.level.m, self.level.degrees)

    @cached_property
    def sums(self) -> Callable[[bool], Sums]:
        """Rough ones for a search, or those that stand for the exact ones."""
        return cache(partial(Sums, self._own, self.level.degrees, self.roots, self.floor))

    def at(self, omega: Complex, is_rough: bool = False) -> Dressed:
        S, slope = self.sums(is_rough).at(omega)
        S += self._tails
        return Dressed(S, slope, np.linalg.inv(np.eye(S.shape[-1]) - S))

    def wake(self, found: Dressed) -> tuple[Complex, Complex]:
        """H and H′."""
        R = self.roots * np.sqrt(self.shares)[:, None, None]
        dressed = R @ found.gain
        H, slope = dressed @ found.S @ R.mT, dressed @ found.slope @ dressed.mT
        return H.sum(axis=1), slope.sum(axis=1)

    def potentials(self, found: Dressed, beta: Complex) -> Complex:
        """The whole potential of each degree, in ψ, by (degree, a, wave). β is by (a, wave)."""
        driving = (self.roots.mT @ beta).transpose(2, 0, 1)[..., None]
        return (self.roots @ (found.gain @ driving))[..., 0].transpose(1, 2, 0).copy()

    def changes(self, omega: Complex, beta: Complex) -> dict[Source, Complex]:
        """Of βᵀ H β, from one more step of each source: a share of what the last step changed."""
        found, level = self.at(omega), self.level
        V, whole = self.potentials(found, beta), self._energies(found.S, beta)

        def summed(source: Callable[[int, Complex, Complex], Complex]) -> Complex:
            parts = zip(level.degrees, V, strict=True)
            return self.shares @ [np.sum(own * source(n, omega, own), axis=0) for n, own in parts]

        y = np.linalg.solve(self.roots, V).transpose(2, 0, 1)[..., None]
        own = (y.mT @ found.S @ y)[..., 0, 0] @ self.shares
        size = level.before(BASIS).basis.size
        fewer = _shares(level.m, level.before(DEGREES).degrees)
        last = {
            MESH: own - summed(self._coarser.source),
            L: summed(self._own.outer_source),
            DEGREES: whole @ self.shares - whole[:, : len(fewer)] @ fewer,
            BASIS: (whole - self._energies(found.S[..., :size, :size], beta)) @ self.shares,
        }
        return {source: RATE * change for source, change in last.items()}

    def _energies(self, S: Complex, beta: Complex) -> Complex:
        """βᵀ Cⁿ Sⁿ (I − Cⁿ Sⁿ)⁻¹ Cⁿ β by (wave, degree), in as many functions as S has."""
        size = S.shape[-1]
        driving = (self.roots.mT @ beta).transpose(2, 0, 1)[..., :size, None]
        return (driving.mT @ S @ np.linalg.solve(np.eye(size) - S, driving))[..., 0, 0]

    @cached_property
    def _own(self) -> SphereResonances:
        return self.resonances(self.spheres, self.kernel)

    @cached_property
    def _coarser(self) -> SphereResonances:
        assert self.kernel.coarser
        return self.resonances(self.spheres, self.kernel.coarser)

    @cached_property
    def _tails(self) -> Real:
        return self.roots.mT @ np.array([self._own.tail(n) for n in self.level.degrees]) @ self.roots


def _shares(m: int, degrees: range) -> Real:
    """P(n, m). The last degree stands for all that are higher too.

    Those answer where they are driven, and as if ω were 0, so each adds as P(n, m)/(2n + 1)³.
    """
    shares, rest = np.array([in_plane(n, m) for n in degrees]), range(degrees[-1], m + HIGHEST_DEGREE, 2)
    shares[-1] = sum(in_plane(n, m) * ((2 * rest[0] + 1) / (2 * n + 1)) ** 3 for n in rest)
    return shares
