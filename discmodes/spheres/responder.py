"""Live spheres as a responder: the thin source that would give the plane the potential of their wake.

The potential V in the plane is that of the disc's source and of the wake, so β = Λ V − K H β, where K is
gravity between the ψ. The wake's potential is then ψᵀ h, with h = (I + H K)⁻¹ H Λ V, and M V = Λᵀ h.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.kernel.projection import Functions, real_times_complex
from discmodes.kernel.smooth import SmoothBasis
from discmodes.response.matrix import ACCURACIES, BATCH
from discmodes.response.responder import Answer, Responder, Shifts, Strip, Window
from discmodes.spheres.dressed import DressedSpheres
from discmodes.spheres.sums import Sums

# The spheres feel the disc as thin and unsoftened. Waves that keep only a share g of their own gravity would
# then pull harder on a sphere than on themselves, so they are weakened by 1 − (1 − g)^KEEN.
KEEN = 16
WEAKEST = 1e-6  # a smaller g is lost in rounding


class Screened(NamedTuple):
    """With a row for each ω."""

    H: Complex
    """(I + H K)⁻¹ H."""
    slope: Complex
    log: Complex
    """The logarithm of a determinant that is zero at its poles, and the derivative of that."""


@dataclass(frozen=True, eq=False)
class LiveSpheres(Responder):
    dressed: DressedSpheres
    basis: SmoothBasis
    """The disc's."""
    gravity: Real
    """The disc's C."""
    is_refined: bool = True
    outside: Functions | None = None
    """More rows of V. The spheres take them for the potentials of thin sources."""

    def answer(self, omega: Complex, V: Complex) -> Answer:
        driving, (H, slope, _) = self._driving(V).T[..., None], self._screened_in_batches(omega)
        source = real_times_complex(self._to_source.mT, (H @ driving)[..., 0].T)
        return Answer(source, (driving.mT @ slope @ driving)[:, 0, 0], {})

    def approximation(self, R: Real, strip: Strip, accuracy: float) -> "FastSpheres":
        """Rough sums repay their making only in a search of the whole plane."""
        is_rough = accuracy >= ACCURACIES[0] and bool(np.isinf(strip.windows).any())
        F = np.sum(self._to_source[..., : R.shape[1]] @ R, axis=0)
        return FastSpheres(partial(self.screened, is_rough=is_rough), self.dressed.sums(is_rough), F)

    def shifts(self, omega: Complex, V: Complex, energy: Complex) -> Shifts:
        if not (self.is_refined and len(omega)):
            return Shifts({})
        return Shifts(self.dressed.changes(omega, self._beta(omega, V)))

    def potentials(self, omega: Complex, V: Complex) -> Complex:
        """Those of the degrees, by (degree, a, wave)."""
        return self.dressed.potentials(self.dressed.at(omega), self._beta(omega, V))

    def _beta(self, omega: Complex, V: Complex) -> Complex:
        """The source of all but the spheres, by (a, wave)."""
        driving = self._driving(V)
        return driving - self._K @ (self._screened_in_batches(omega).H @ driving.T[..., None])[..., 0].T

    def screened(self, omega: Complex, is_rough: bool = False) -> Screened:
        return self._screened(omega.tobytes(), is_rough)

    def _screened_in_batches(self, omega: Complex) -> Screened:
        if not len(omega):
            none = np.empty((0, *self._K.shape), dtype=complex)
            return Screened(none, none, np.empty((0, 2), dtype=complex))
        found = (self.screened(omega[start : start + BATCH]) for start in range(0, len(omega), BATCH))
        return Screened(*map(np.concatenate, zip(*found, strict=True)))

    @cached_property
    def _screened(self) -> Callable[[bytes, bool], Screened]:
        dressed, K = self.dressed, self._K

        @lru_cache(maxsize=BATCH)
        def at(omega: bytes, is_rough: bool) -> Screened:
            found = dressed.at(np.frombuffer(omega, dtype=complex).copy(), is_rough)
            H, slope = dressed.wake(found)
            screen = np.linalg.inv(np.eye(len(K)) + H @ K)
            sign, size = np.linalg.slogdet(np.concatenate([found.gain, screen[:, None]], axis=1))
            log = -size.sum(axis=1) - 1j * np.angle(sign.prod(axis=1))
            rise = np.sum(K @ screen * slope, axis=(1, 2)) - np.sum(found.gain * found.slope, axis=(1, 2, 3))
            return Screened(screen @ H, screen @ slope @ screen.mT, np.stack([log, rise], axis=1))

        return at

    def _driving(self, V: Complex) -> Complex:
        return real_times_complex(self._to_source, V).sum(axis=0)

    @cached_property
    def _K(self) -> Real:
        own = self._to_source[..., : self.basis.size]
        return np.sum(own[:, None] @ self.gravity @ own[None].mT, axis=(0, 1))

    @cached_property
    def _to_source(self) -> Real:
        """Λ, by (layer, a, j): the β of the source that makes each potential."""
        basis, psi, layers = self.basis, self.dressed.level.basis.values, len(self.gravity)
        # In functions of unit energy, thin gravity is I, and any other has eigenvalues that are shares of it.
        root = np.linalg.cholesky(basis.products(basis.values, basis.values))
        blocks = (root.T @ self.gravity @ root).transpose(0, 2, 1, 3)
        shares, waves = np.linalg.eigh(blocks.reshape(layers * basis.size, -1))
        inverse = (waves / np.maximum(shares, WEAKEST)) @ waves.T
        total = inverse.reshape(layers, basis.size, layers, basis.size).sum(axis=0).transpose(1, 0, 2)
        stiffness, waves = np.linalg.eigh(total.sum(axis=0))
        felt = (waves * (1 - np.maximum(1 - 1 / stiffness, 0) ** KEEN)) @ waves.T
        own = np.linalg.solve(root, basis.products(basis.values, psi)).T @ felt @ total @ root.T
        if not self.outside:
            return own
        outside = basis.products(psi, self.outside.values) / layers  # each layer has all of it
        return np.concatenate([own, np.broadcast_to(outside, (layers, *outside.shape))], axis=2)


@dataclass(frozen=True, eq=False)
class FastSpheres:
    screened: Callable[[Complex], Screened]
    sums: Sums
    F: Real
    """Λ R."""

    @property
    def span(self) -> Window:
        return self.sums.span

    @property
    def strength(self) -> float:
        return self.sums.strength

    def at(self, omega: Complex) -> Complex:
        M = np.array(self.screened(omega)[:2])
        return real_times_complex(self.F.T, real_times_complex(self.F.T, M).mT)

    def scale(self, omega: Complex) -> Real:
        return self.sums.scale(omega)

    def log_denominator(self, omega: Complex) -> Complex:
        return self.screened(omega).log
