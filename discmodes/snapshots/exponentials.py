"""Fit a series of vectors with Σ shape · exp(−iωt), as Sellwood & Athanassoula (1986) did their simulations.

The shapes are linear, so only the frequencies are searched for.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy  # its modules are slow to import, and load when first used

from discmodes.basics.arrays import Complex, Real

MOST_TERMS = 3
TIMES_PER_TERM = 3  # in each half of the series, so that the halves can be fitted too
WORTHWHILE = 0.7  # one more term must leave at most this share of the misfit
MOST_E_FOLDS = 50


@dataclass(frozen=True, eq=False)
class Exponentials:
    t: Real
    y: Complex
    """A row for each time."""
    weight: Real
    omega: Complex

    def terms(self, t: Real) -> Complex:
        """exp(−iωt), with a row for each of these times. It is 1 at the last time of the series."""
        phase = -1j * np.outer(t - self.t[-1], self.omega)
        return np.exp(phase.real.clip(-MOST_E_FOLDS, MOST_E_FOLDS) + 1j * phase.imag)

    def shapes(self, y: Complex) -> Complex:
        """Those of any series at the same times, with a row for each term."""
        return self._solution @ y

    @cached_property
    def residual(self) -> Complex:
        """Weighted."""
        return self.weight[:, None] * (self.y - self.terms(self.t) @ self.shapes(self.y))

    @property
    def misfit(self) -> float:
        """The share of the weighted power that is not explained."""
        return float(np.linalg.norm(self.residual) / np.linalg.norm(self.weight[:, None] * self.y)) ** 2

    def shape_errors(self, y: Complex) -> Real:
        """From the scatter about the fit."""
        scatter = np.abs(self.weight[:, None] * (y - self.terms(self.t) @ self.shapes(y))) ** 2
        gains = np.linalg.norm(self._solution / self.weight, axis=1)
        return np.outer(gains, np.sqrt(scatter.sum(axis=0) / (len(self.t) - len(self.omega))))

    @cached_property
    def sizes(self) -> Real:
        """Of each term, weighted and over all the times."""
        in_time = np.linalg.norm(self.weight[:, None] * self.terms(self.t), axis=0)
        return in_time * np.linalg.norm(self.shapes(self.y), axis=1)

    def error(self, k: int) -> float:
        """Of the k-th ω. The misses are neither independent nor noise alone, so the formal one is too small.

        One part is its greatest change when only the early, the middle or the late half is fitted. The other
        is the change that would alter the term, at the ends, by as much as the misses.
        """
        half = max(TIMES_PER_TERM, (len(self.t) + 1) // 2)
        starts = 0, (len(self.t) - half) // 2, len(self.t) - half
        halves = (slice(start, start + half) for start in starts)
        fits = (Exponentials(self.t[each], self.y[each], self.weight[each], self.omega) for each in halves)
        drift = max(abs(fit.polished([k]).omega[k] - self.omega[k]) for fit in fits)
        return float(np.hypot(drift, np.linalg.norm(self.residual) / self.sizes[k] / (np.ptp(self.t) / 2)))

    def polished(self, free: Sequence[int]) -> "Exponentials":
        """With the best values of these ω."""

        def at(change: Real) -> Exponentials:
            omega = self.omega.copy()
            omega[free] += (change[::2] + 1j * change[1::2]) / np.ptp(self.t)
            return replace(self, omega=omega)

        def misses(change: Real) -> Real:
            return at(change).residual.view(float).ravel()

        return at(
            scipy.optimize.least_squares(misses, np.zeros(2 * len(free)), gtol=None, ftol=1e-6, max_nfev=30).x
        )

    @cached_property
    def _solution(self) -> Complex:
        weighted = self.weight[:, None] * self.terms(self.t)
        sizes = np.linalg.norm(weighted, axis=0)
        return np.linalg.pinv(weighted / sizes) / sizes[:, None] * self.weight


def fit_exponentials(t: Real, y: Complex, near: float) -> Exponentials:
    """All times count alike, however much y grows. Of the aliases of Re ω, the nearest to `near` wins."""
    growth = np.polyfit(t - t[-1], np.log(np.linalg.norm(y, axis=1)), 1)[0]
    weight, span = np.exp(-growth * (t - t[-1])) / np.linalg.norm(y[-1]), t[-1] - t[0]
    trials = near + np.pi / np.median(np.diff(t)) * np.linspace(-1, 1, 4 * len(t))
    waves = np.exp(1j * np.outer(trials, t - t[-1]))

    def with_one_more(omega: Complex, residual: Complex) -> Exponentials:
        strongest = trials[np.linalg.norm(waves @ residual, axis=1).argmax()]
        return Exponentials(t, y, weight, np.append(omega, strongest + 1j * growth)).polished(
            range(len(omega) + 1)
        )

    fit = with_one_more(np.empty(0, complex), weight[:, None] * y)
    while len(fit.omega) < min(MOST_TERMS, len(t) // (2 * TIMES_PER_TERM)):
        more = with_one_more(fit.omega, fit.residual)
        # Two that keep their phase are one mode whose growth is changing.
        if (
            more.misfit > WORTHWHILE * fit.misfit
            or np.diff(np.sort(more.omega.real)).min() * span < np.pi / 2
        ):
            break
        fit = more
    return fit
