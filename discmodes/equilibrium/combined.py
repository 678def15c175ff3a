"""Toomre's Q of stars and gas together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import i0e

from discmodes.basics.arrays import Real

WAVENUMBERS = 200  # enough to find the greatest answer to 10⁻⁴


class Part(NamedTuple):
    """Stars or gas, at each of some radii. `sigma` is σ_r or the sound speed."""

    Sigma: Real
    kappa: Real
    sigma: Real
    fluid: bool

    def answer(self, k: Real) -> Real:
        """−Σ₁/V₁ in a still, tightly wound wave, by (radius, k) (Rafikov 2001); 0 where there is none."""
        Sigma, kappa, sigma = (each[:, None] for each in self[:3])
        chi = (k * sigma / kappa) ** 2
        reduction = 1 / (1 + chi) if self.fluid else (1 - i0e(chi)) / chi
        return np.nan_to_num(Sigma * (k / kappa) ** 2 * reduction)


def combined_Q(parts: Sequence[Part], G: float) -> Real:
    """The factor on every Σ with which some short ring would be neutral, were all razor-thin.

    For one part alone this is its own Q: κσ_r/3.36GΣ for stars, and κc/πGΣ for gas.
    """
    # Each part's answer peaks near k = κ/σ.
    peaks = np.array([each.kappa / each.sigma for each in parts])
    k = np.geomspace(np.fmin.reduce(peaks) / 2, 2 * np.fmax.reduce(peaks), WAVENUMBERS, axis=1)
    gain = np.max(2 * np.pi * G / k * sum(each.answer(k) for each in parts), axis=1)
    return 1 / np.where(gain > 1e-250, gain, np.nan)
