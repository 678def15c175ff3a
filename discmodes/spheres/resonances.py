"""The matrix method for a sphere (Polyachenko & Shukhman 1981; Weinberg 1989), with F = f(E) (1 + s L_z/L).

Each degree n of the potential answers by itself. With d = lΩ₁ + kΩ₂, and u a row of U,

    Sⁿ(ω) = 4πG/(2n + 1) Σ_k P(n, k) Σ_l ∫ L dJ_r dL N u uᵀ/(ω − d),       k = −n, −n + 2, …, n
    N = d f′ (1 + s m k/(n (n + 1))) + s m f (1 − k²/(n (n + 1)))/L

The l beyond the kernel's answer as if ω were 0, with −f′ for N/(ω − d).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import ROUNDING, Complex, Real
from discmodes.response.continuum import frequency_steps, memory
from discmodes.response.poles import Poles
from discmodes.response.stars import Stars
from discmodes.spheres.basis import in_plane
from discmodes.spheres.projection import SphereKernel


class Family(NamedTuple):
    k: int
    uses: tuple[float, float, float]
    """How much of its sum is in each of those of d f′, s d f′ and s f/L."""
    poles: Poles


@dataclass(frozen=True, eq=False)
class SphereResonances:
    kernel: SphereKernel
    m: int
    weights: Real
    """4πG L dJ_r dL times f′, s f′ and s f/L, by (which, orbit). Those of several spheres add."""
    longest_memory: float = np.inf

    def families(self) -> Iterator[Family]:
        """Sⁿ as few sums over rows, each of which serves every degree and both signs."""
        kernel, (slope, spinning_slope, spinning) = self.kernel, self.weights
        spin = slope @ spinning_slope / (slope @ slope) if slope.any() else 0.0
        one_spin = np.allclose(spinning_slope, spin * slope, rtol=ROUNDING, atol=0)
        for k, row in self._orders.items():
            l, orbit, d = kernel.l[row], kernel.orbit[row], self._d[row]
            parts = [(d * slope[orbit], (1, spin * one_spin, 0))]
            parts += [(d * spinning_slope[orbit], (0, 1, 0))] * bool(k and not one_spin)
            parts += [(spinning[orbit], (0, 0, 1))] * bool(self.m and spinning.any())
            for weight, uses in parts:
                own = d, weight * self._counted[row], self._memory[row], l, row
                yield Family(k, uses, Poles(*own, (0, len(row)), (str(k),), (0,)))

    def factors(self, n: int, k: int) -> Real:
        """Of d f′, s d f′ and s f/L in Sⁿ (columns), for (l, k) and for (−l, −k)."""
        tilt, share = self.m / max(n * (n + 1), 1), in_plane(n, k) / (2 * n + 1) if k <= n else 0.0
        return share * np.array([[sign, tilt * k, self.m - tilt * k * k] for sign in (1, -1)])

    def stars(self, n: int, only_outer: bool = False) -> Stars:
        """The poles of Sⁿ. Each k is a family, with that for its label."""
        kernel, columns, labels = self.kernel, [], []
        for k, row in self._rows(n, only_outer):
            l, d, parts = kernel.l[row], self._d[row], self.weights[:, kernel.orbit[row]] * self._counted[row]
            parts[:2] *= d
            for sign, N in zip((1, -1), self.factors(n, k) @ parts, strict=True):
                columns.append((sign * d, N, self._memory[row], sign * l, row))
                labels.append(str(sign * k))
        d, weight, t, l, row = (np.concatenate(each) for each in zip(*columns, strict=True))
        starts = (0, *np.cumsum([len(each[0]) for each in columns]).tolist())
        return Stars(Poles(d, weight, t, l, row, starts, tuple(labels), (0,) * len(labels)), kernel.U)

    def tail(self, n: int) -> Real:
        """The part of Sⁿ from the l beyond the kernel's."""
        return self._whole / (2 * n + 1) - self._static(n, False)

    def source(self, n: int, omega: Complex, V: Complex) -> Complex:
        """Sⁿ V, with a column for each ω."""
        return self.stars(n).answer(omega, V[None]).source[0] + self.tail(n) @ V

    def outer_source(self, n: int, omega: Complex, V: Complex) -> Complex:
        """What the last step in l added to that."""
        return self.stars(n, True).answer(omega, V[None]).source[0] - self._static(n, True) @ V

    def _static(self, n: int, only_outer: bool) -> Real:
        orders = (k for k in self._orders if k <= n)
        return np.sum([in_plane(n, k) * self._sums[k, only_outer] for k in orders], axis=0) / (2 * n + 1)

    def _rows(self, n: int, only_outer: bool) -> list[tuple[int, np.ndarray]]:
        rows = ((k, row) for k, row in self._orders.items() if k <= n)
        return [(k, row[self.kernel.is_outer[row]] if only_outer else row) for k, row in rows]

    @cached_property
    def _orders(self) -> dict[int, np.ndarray]:
        orders, starts = np.unique(self.kernel.k, return_index=True)
        ranges = pairwise([*starts, len(self.kernel.k)])
        return {k: np.arange(*ends) for k, ends in zip(orders.tolist(), ranges, strict=True)}

    @cached_property
    def _d(self) -> Real:
        kernel, orbits = self.kernel, self.kernel.orbits
        return kernel.l * orbits.Omega_1[kernel.orbit] + kernel.k * orbits.Omega_2[kernel.orbit]

    @cached_property
    def _counted(self) -> Real:
        """Each row stands for (l, k) and (−l, −k), which for (0, 0) are one."""
        return np.where((self.kernel.k == 0) & (self.kernel.l == 0), 0.5, 1.0)

    @cached_property
    def _memory(self) -> Real:
        kernel, steps = self.kernel, frequency_steps(self.kernel.orbits)
        orders = self._orders.items()
        return np.concatenate(
            [memory(steps, k, kernel.l[row], kernel.orbit[row], self.longest_memory) for k, row in orders]
        )

    @cached_property
    def _whole(self) -> Real:
        return -np.tensordot(self.weights[0], self.kernel.squares, 1)

    @cached_property
    def _sums(self) -> dict[tuple[int, bool], Real]:
        """Σ −f′ u uᵀ over the rows of ±k: all, or the outer ones."""
        kernel, found = self.kernel, {}
        weight = -2 * self._counted * self.weights[0, kernel.orbit]
        for only_outer in (False, True):
            for k, row in self._rows(kernel.k[-1], only_outer):
                found[k, only_outer] = ((U := kernel.U[row]).T * weight[row]) @ U
        return found
