"""Gas as a responder: M_jk(ω) = −2πG ∫ φ_j Σ h_k/c² r dr, where h_k answers the potential φ_k."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.fluid.alone import Alone, alone
from discmodes.fluid.cells import GAIN, make_cells
from discmodes.fluid.equations import Equations, Push, compression
from discmodes.kernel.multiscale import MultiscaleBasis
from discmodes.kernel.projection import Functions, real_times_complex
from discmodes.models.gas import GAS, Gas
from discmodes.models.potential import Potential
from discmodes.response.columns import in_all_columns, in_own_columns
from discmodes.response.responder import Answer, Approximation, Responder, Shifts, Source, Strip
from discmodes.response.sharpness import FAINT, Sharpness

KEPT_BYTES = 1e8  # of M and M′ at the points that a search has been to
CELLS = Source("gas", "the cells of the gas and its ends", 0.1)
# Seconds on one core for each cell: to count the gas's own modes, for a root, and for a potential at one ω.
ALONE_SECONDS, ROOT_SECONDS, POTENTIAL_SECONDS = 4e-4, 5e-5, 7e-8


def fluid_seconds(size: int, steps: int, sums: float, roots: int) -> float:
    """For a level with a basis of this size. The count of cells is fitted to some galaxies."""
    cells = (1.3 * size + 120) * GAIN**steps
    return float(cells * (ALONE_SECONDS + ROOT_SECONDS * roots + POTENTIAL_SECONDS * size * sums))


def matrices(equations: Equations, G: float, push: Push, omega: complex) -> Complex:
    """M and M′ among some potentials. They are made symmetric, as the differences are to their order."""
    halves = (-np.pi / 2 * G / equations.c * push.value.T) @ compression(equations.solve(omega, push))
    M = halves[:, 0] + 1j * halves[:, 1]
    return M + M.mT


@dataclass(frozen=True, eq=False)
class Fluid(Responder):
    gas: Gas
    potential: Potential
    G: float
    layer: int
    basis: MultiscaleBasis
    steps: int
    """Of refinement of its cells."""
    bases: Sequence[MultiscaleBasis] = ()
    """Those from which gravity tells its own error. Without them the level has no error bars."""
    outside: Functions | None = None
    """Potentials that have no gravity. V and the source have them after the basis."""

    @cached_property
    def equations(self) -> Equations:
        cells = make_cells(self.gas, self.potential, self.basis, self.steps)
        return Equations(self.gas, self.potential, self.basis.m, cells)

    def answer(self, omega: Complex, V: Complex) -> Answer:
        equations, (source, slope) = self.equations, self._source_and_slope(omega, V)
        # Each ring's part goes to the nearest of its resonances, and corotation takes the rest.
        rings = real_times_complex(self._push.value, V[self.layer]).conj() * self.density(omega, V)
        x = omega.real - equations.m * equations.Omega[:, None]
        l = np.rint((x / equations.kappa[:, None]).clip(-1, 1))
        inner, outer = (np.sum(rings * (l == each), axis=0) for each in (-1, 1))
        rest = np.sum(V.conj() * source, axis=(0, 1)) - inner - outer
        return Answer(source, slope, {(GAS, -1): inner, (GAS, 0): rest, (GAS, 1): outer})

    def _source_and_slope(self, omega: Complex, V: Complex) -> tuple[Complex, Complex]:
        own, source, slope = V[self.layer], np.zeros_like(V), np.empty_like(omega)
        for wave, each in enumerate(omega):
            M, M_slope = matrices(self.equations, self.G, self._push, each)
            source[self.layer, :, wave], slope[wave] = M @ own[:, wave], own[:, wave] @ M_slope @ own[:, wave]
        return source, slope

    def density(self, omega: Complex, V: Complex) -> Complex:
        """−2πG s Σ₁/Σ, by (cell, wave)."""
        found = np.empty((len(self.equations.r), len(omega)), dtype=complex)
        for wave, own in enumerate(V[self.layer].T):
            parts = np.stack([own.real, own.imag], axis=1)
            fields = self.equations.solve(omega[wave], Push(*(each @ parts for each in self._push)))
            found[:, wave] = np.array([1, 1j]) @ (compression(fields[0]) @ np.array([1, 1j]))
        found *= -np.pi * self.G / self.equations.c[:, None]
        return found

    def Sigma_1(self, omega: Complex, V: Complex, r: Real) -> Complex:
        """By (radius, wave). It is 0 beyond the gas's ends."""
        from scipy.interpolate import CubicSpline  # slow to import

        equations = self.equations
        Sigma_1 = self.density(omega, V) * (equations.s / (equations.r * equations.dr))[:, None]
        spline = CubicSpline(np.log(equations.r), -Sigma_1 / (2 * np.pi * self.G), extrapolate=False)
        return np.nan_to_num(spline(np.log(r)))

    def shifts(self, omega: Complex, V: Complex, energy: Complex) -> Shifts:
        if not self.bases or not len(omega):
            return Shifts({})
        finer = replace(self, steps=self.steps + 1)
        _, slope = self._source_and_slope(omega, V)
        finer_source, finer_slope = finer._source_and_slope(omega, V)
        moved = np.sum(V * finer_source, axis=(0, 1))
        # Beside a pole that moves, it is 1/M that changes in a straight line.
        change = (moved - energy) * np.fmax(np.abs(moved * slope / (energy * finer_slope)), 1)
        density, equations = finer.density(omega, V), finer.equations
        sources = tuple(np.zeros((len(V), each.size, len(omega)), dtype=complex) for each in self.bases)
        for source, basis in zip(sources, self.bases, strict=True):
            source[self.layer] = real_times_complex(basis.values(equations.r) * equations.s, density)
        return Shifts({CELLS: change}, finer=sources)

    def approximation(self, R: Real, strip: Strip, accuracy: float) -> Approximation:
        W, Q = in_own_columns(R[self.layer])
        push = Push(*(each[:, : len(W)] @ W for each in self._push))
        return _FastFluid(self, push, Q, strip.floor)

    def alone(self, floor: float) -> Alone:
        if floor not in self._alone:
            self._alone[floor] = alone(self.equations, floor)
        return self._alone[floor]

    @cached_property
    def _alone(self) -> dict[float, Alone]:
        return {}

    @cached_property
    def _push(self) -> Push:
        every = [self.basis, *filter(None, [self.outside])]
        return self.equations.push(np.vstack([each.values(self.equations.all_r) for each in every]).T)


class _FastFluid:
    def __init__(self, fluid: Fluid, push: Push, Q: Real | None, floor: float) -> None:
        self._fluid, self._Q, self._floor, equations = fluid, Q, floor, fluid.equations
        # The margin goes twice more along the outline that the search has followed.
        kept = lru_cache(int(KEPT_BYTES / (32 * push.value.shape[1] ** 2)))
        self._matrices = kept(partial(matrices, equations, fluid.G, push))
        pull = 2 * np.pi * fluid.G * push.value / equations.c[:, None]
        force = np.hypot(push.slope, equations.m * push.value / equations.r[:, None])
        self.strength = 2 * float(np.linalg.norm(pull) * np.linalg.norm(force))
        # The frequencies of the cells that gravity can feel, with the shortest sound that they carry.
        static = np.cumsum(np.sum(pull * push.value, axis=1) / equations.c)
        felt = static >= FAINT * min(static[-1], 1)
        d, sound = equations.m * equations.Omega, np.hypot(equations.kappa, equations.c / equations.dr)
        self.span = float((d - sound)[felt].min()), float((d + sound)[felt].max())

    @property
    def poles(self) -> Complex:
        return self._fluid.alone(self._floor).poles

    def at(self, omega: Complex) -> Complex:
        return in_all_columns(np.stack(list(map(self._matrices, omega.tolist())), axis=1), self._Q)

    def scale(self, omega: Complex) -> Real:
        return self._sharpness(omega)

    @cached_property
    def _sharpness(self) -> Sharpness:
        _, x, steps = self._fluid.alone(self._floor)
        seen = (self.span[0] - steps < x) & (x < self.span[1] + steps)
        return Sharpness(x[seen], np.maximum(steps[seen] - self._floor, 0))
