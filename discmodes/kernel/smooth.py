"""Gravity in any basis of smooth potentials, by Fourier transforms in ln r.

A logarithmic spiral r^(−1/2) e^(iα ln r) is an eigenfunction of both the kernel h and the Hankel transform
(Kalnajs 1971), so each is one FFT away from the values of the functions.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq
from scipy.special import loggamma

from discmodes.basics.arrays import Complex, Real
from discmodes.kernel.gravity import Gravity
from discmodes.kernel.harmonics import Harmonics
from discmodes.kernel.projection import SmoothKernel, project, real_times_complex
from discmodes.orbits.grid import Orbits

# Σ₁ keeps waves down to a third of the length below which a mode has this share of its gravitational energy.
RINGING_SHARE = 1e-4
TRANSFORMS_HELD = 10  # tables of every function, counting the finer one of the patterns as three


class SmoothBasis(ABC):
    """Potentials that can go as r^m at the centre and as r^(−m−1) far away, in order of rising detail."""

    m: int
    size: int

    @abstractmethod
    def values(self, r: Real) -> Real:
        """φ_j(r), with j as a new first axis."""

    @abstractmethod
    def wavenumber(self, r: Real) -> Real:
        """Radians per unit of ln r, for the last function."""

    @abstractmethod
    def extent(self) -> tuple[float, float]:
        """The radii between which the functions oscillate."""

    def project(self, orbits: Orbits, harmonics: Harmonics) -> SmoothKernel:
        return project(self, orbits, harmonics)

    def coupling(self, gravity: Gravity, size: int | None = None) -> Real:
        """C of the first `size` functions: Galerkin's approximation to h."""
        k, hankel = np.exp(-self._ln_r), self._hankel[:size]
        step = self._ln_r[1] - self._ln_r[0]
        # The rows of `orthonormal` make functions of unit energy, in order of rising detail.
        orthonormal = np.linalg.inv(np.linalg.cholesky(step * hankel @ hankel.T))
        inverse = (
            orthonormal.T * self._kept(len(hankel)) ** (1 if gravity == Gravity() else 0.5) @ orthonormal
        )
        if gravity == Gravity():
            return inverse[None, None]
        dual = inverse @ hankel
        return gravity.coupling(lambda kernel: step * (dual * kernel.factor(k)) @ dual.T)

    def products(self, some: Callable[[Real], Real], others: Callable[[Real], Real]) -> Real:
        """The thin source of each of some potentials (rows), in terms of others (columns), both smooth."""
        r, weight = np.exp(self._ln_r), np.exp(self._ln_r / 2)
        one, other = (irfft(rfft(each(r) * weight) * self._hankel_factor) for each in (some, others))
        return (self._ln_r[1] - self._ln_r[0]) * one @ other.T

    def _kept(self, size: int) -> Real:
        """The share of its gravity that each function keeps."""
        return np.ones(size)

    def warnings(self, source: Complex) -> tuple[str, ...]:
        return ()

    def memory(self) -> float:
        return 8.0 * TRANSFORMS_HELD * self.size * len(self._ln_r)

    def radii(self) -> Real:
        inner, outer = self.extent()
        ln_r = self._fine_ln_r
        return np.exp(ln_r[(ln_r > np.log(inner / 30)) & (ln_r < np.log(outer * 30))])

    def density(self, source: Complex) -> Complex:
        """The series rings at the centre, where its functions are finest, so the shortest waves go."""
        waves = real_times_complex(self._hankel.T, self.coupling(Gravity())[0, 0] @ source)
        energy = np.cumsum(np.abs(waves) ** 2, axis=0)  # from the shortest waves up
        last_needed = self._ln_r[np.argmax(energy >= RINGING_SHARE * energy[-1], axis=0)]
        waves *= np.exp(-np.exp(np.minimum(8 * (last_needed - self._ln_r[:, None] - np.log(3)), 6)))
        points = len(self._fine_ln_r)
        spirals = rfft(waves.view(float), axis=0) * self._hankel_factor.conj()[:, None]
        Sigma = np.ascontiguousarray(irfft(spirals, points, axis=0)).view(complex) * points / len(self._ln_r)
        r = self.radii()
        first = np.searchsorted(self._fine_ln_r, np.log(r[0]) - 1e-9)
        Sigma = -Sigma[first : first + len(r)] / (2 * np.pi * r[:, None] ** 1.5)
        # Far inside the shortest wave Σ₁ goes as r^m, and the transform gives only rounding.
        core = np.searchsorted(np.log(r), last_needed - np.log(300))
        regular = Sigma[core, np.arange(len(core))] * np.minimum(r[:, None] / r[core], 1) ** self.m
        return np.where(r[:, None] < r[core], regular, Sigma)

    @cached_property
    def _ln_r(self) -> Real:
        """A grid so wide that √r φ falls to rounding at its ends."""
        inner, outer = self.extent()
        margin = max(30 / (self.m + 0.5), 10) + np.log(self.size)
        start, stop = np.log(inner) - margin, np.log(outer) + margin
        fastest = 1.5 * self.wavenumber(np.geomspace(inner, outer, 50)).max() + 30 + self.m
        points = 2 * next_fast_len(int((stop - start) * fastest / (2 * np.pi)), real=True)
        return np.linspace(start, stop, points, endpoint=False)

    @cached_property
    def _fine_ln_r(self) -> Real:
        return self._ln_r[0] + (self._ln_r[1] - self._ln_r[0]) * np.arange(3 * len(self._ln_r)) / 3

    @cached_property
    def _spirals(self) -> Complex:
        return rfft(self.values(np.exp(self._ln_r)) * np.exp(self._ln_r / 2))

    @cached_property
    def _hankel_factor(self) -> Complex:
        """∫ (kr)^(3/2 + iα) J_m(kr) d ln r. Its squared modulus is one over Kalnajs's gravity factor."""
        z = self.m + 0.5 + 2j * np.pi * rfftfreq(len(self._ln_r), self._ln_r[1] - self._ln_r[0])
        return np.exp((z - self.m) * np.log(2) + loggamma((z + 1) / 2) - loggamma(z.conj() / 2))

    @cached_property
    def _hankel(self) -> Real:
        """k^(3/2) times the Hankel transforms, at k = 1/r."""
        return irfft(self._spirals * self._hankel_factor)
