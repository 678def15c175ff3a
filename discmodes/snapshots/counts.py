"""A smooth fit to counts, which bends only as far as their noise allows.

It is a generalised linear model with penalties, whose weights are those of the greatest restricted
likelihood, by the iteration of Wood & Fasiolo (2017, Biometrics 73, 1071).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy  # its modules are slow to import, and load when first used

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError

Law = Callable[[Real], tuple[Real, Real, Real]]
"""From the fitted function in each cell: the cumulant, the mean count and its variance."""

ANCHOR = 1e-3  # the inverse square of the largest likely weight; it holds what no count feels
STIFFNESS = (1e-2, 1e7)
WELL_COUNTED = 5  # a cell with a smaller variance says little of the noise
SETTLED, MOST_STEPS = 0.1, 100  # the change of χ² in one step


class CountFit(NamedTuple):
    weights: Real
    other: Real
    """Weights that are as likely: a draw from the fit's errors."""


def poisson(exposure: Real) -> Law:
    def law(log_rate: Real) -> tuple[Real, Real, Real]:
        mean = exposure * np.exp(np.clip(log_rate, -100, 100))
        return mean, mean, mean

    return law


def binomial(trials: Real) -> Law:
    def law(log_odds: Real) -> tuple[Real, Real, Real]:
        share, rest = scipy.special.expit([log_odds, -log_odds])
        return trials * np.logaddexp(0, log_odds), trials * share, trials * share * rest

    return law


def fit_counts(design: Real, counts: Real, law: Law, bends: Sequence[Real]) -> CountFit:
    """The function is `design @ weights`. Each of the `bends` gives differences of its own run of weights."""
    blocks = [each.T @ each for each in bends]
    ranks = np.array([np.linalg.matrix_rank(each, hermitian=True) for each in blocks])
    starts = np.cumsum([0, *map(len, blocks[:-1])])
    unit, bending = np.eye(design.shape[1]), scipy.linalg.block_diag(*blocks)
    weights, stiffness, excess = np.zeros(len(unit)), np.full(len(blocks), 10.0), 1.0

    def cost(weights: Real, penalty: Real) -> float:
        fitted = design @ weights
        return float(2 * (law(fitted)[0].sum() - counts @ fitted) / excess + weights @ penalty @ weights)

    for _ in range(MOST_STEPS):
        penalty = np.repeat(stiffness, list(map(len, blocks))) * bending + ANCHOR * unit
        _, mean, variance = law(design @ weights)
        scaled = design * np.sqrt(variance / excess)[:, None]
        covariance = np.linalg.inv(scaled.T @ scaled + penalty)
        step = covariance @ ((counts - mean) @ design / excess - penalty @ weights)
        before = cost(weights, penalty)
        while (gain := before - cost(weights + step, penalty)) < 0:
            step /= 2
        weights = weights + step
        if gain < SETTLED:
            random = np.random.default_rng(0).standard_normal(len(weights))
            return CountFit(weights, weights + np.linalg.cholesky(covariance) @ random)
        if gain < len(counts):  # near enough for the misses to be noise
            freedom = ranks - stiffness * np.add.reduceat((covariance * bending).sum(axis=1), starts)
            bent = np.add.reduceat(weights * (bending @ weights), starts)
            stiffness = np.clip(freedom / np.maximum(bent, 1e-12), *STIFFNESS)
            # Particles that share an orbit, as in a quiet start, are noisier than their number says.
            if (good := variance > WELL_COUNTED).any():
                excess = max(1.0, float(np.mean((counts - mean)[good] ** 2 / variance[good])))
    raise InputError("no smooth DF fits the particles' orbits; the disc may be far from equilibrium")
