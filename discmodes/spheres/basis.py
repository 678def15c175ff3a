"""Radial functions ψ_a(r) for a sphere's potential. One set serves every degree n of Y_n^m."""

from dataclasses import dataclass
from math import comb

import numpy as np
from scipy.fft import rfftfreq
from scipy.linalg import solve_triangular

from discmodes.basics.arrays import Real
from discmodes.kernel.multiscale import MultiscaleBasis


def in_plane(n: int, k: int) -> float:
    """P(n, k) = (n − |k|)!/(n + |k|)! [P_n^k(0)]², for even n − k. Its sum over k is 1."""
    a, b = (n + k) // 2, (n - k) // 2
    return comb(2 * a, a) * comb(2 * b, b) / 4**n


@dataclass(frozen=True)
class SphereBasis(MultiscaleBasis):
    def root(self, n: int) -> Real:
        """R of Galerkin's r_<ⁿ/r_>ⁿ⁺¹ = ψ(r)ᵀ R Rᵀ ψ(r′). It is triangular, so a shorter series is a corner.

        That kernel multiplies the spiral r^(−1/2 + iα) by (2n + 1)/((n + ½)² + α²).
        """
        points, step = len(self._ln_r), self._ln_r[1] - self._ln_r[0]
        alpha = 2 * np.pi * rfftfreq(points, step)
        weights = (1 + (alpha > 0)) * step / points * ((n + 0.5) ** 2 + alpha**2) / (2 * n + 1)
        energy = ((self._spirals * weights) @ self._spirals.conj().T).real
        return solve_triangular(np.linalg.cholesky(energy), np.eye(self.size), lower=True).T.copy()

    def laplacian(self, r: Real, n: int) -> Real:
        """The radial part of ∇²(ψ_a Y_n^m), by (a, r)."""
        step = 1e-3  # in ln r
        inside, here, outside = (self.values(r * np.exp(each)) for each in (-step, 0, step))
        bend, slope = (inside - 2 * here + outside) / step**2, (outside - inside) / (2 * step)
        return (bend + slope - n * (n + 1) * here) / r**2
