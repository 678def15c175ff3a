"""A DF that was fitted to the orbits of particles."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.special import expit

from discmodes.basics.arrays import Real
from discmodes.equilibrium.matching import Knots
from discmodes.models.dfs.tapers import Taper
from discmodes.models.dfs.warm import STEP, CircularOrbits
from discmodes.models.distribution import EnergyDF, Integrals
from discmodes.models.potential import Potential
from discmodes.models.profiles import Profile


@dataclass(frozen=True)
class CountedDF(EnergyDF):
    """ln F = ln(Σ/2πσ²) − t + g(R, t) + h(L), of the stars of both senses together.

    R is the radius of the circular orbit of the same energy, and t = Ω (L_c − L)/σ² there, as in Dehnen's
    (1999) DF. The smooth functions g and h make it any other, with its tapers.
    """

    potential: Potential
    Sigma: Profile
    sigma_r: Profile
    hole: float
    """Σ and σ are taken at √(R² + hole²). A hole in Σ is a lack of small L, which is for h to make."""
    in_R: Knots
    in_t: Knots
    in_L: Knots
    weights: tuple[float, ...] = field(default=(), repr=False)
    """Those of g, and then those of h."""
    other_weights: tuple[float, ...] = field(default=(), repr=False)

    @property
    def other_fit(self) -> "CountedDF":
        """It differs by the particles' noise."""
        return replace(self, weights=self.other_weights, other_weights=self.weights)

    @cached_property
    def circular(self) -> CircularOrbits:
        return CircularOrbits(self.potential)

    def coldness(self, R: Real) -> Real:
        """v_c²/σ², which is t at L = 0."""
        return R * self.potential.gradient(R) / self.sigma_r(np.hypot(R, self.hole)) ** 2

    def log_peak(self, R: Real) -> Real:
        R = np.hypot(R, self.hole)
        return self.Sigma.log(R) - 2 * self.sigma_r.log(R) - np.log(2 * np.pi)

    def of_energy(self, E: Real, L: Real) -> tuple[Real, Real, Real]:
        R, t, L_c = self._place(E, L)
        outer, inner, dt = R * np.exp(STEP), R * np.exp(-STEP), STEP * (1 + t)
        by_R = (self._log(outer, t) - self._log(inner, t)) / (2 * STEP)
        by_t = (self._log(R, t + dt) - self._log(R, t - dt)) / (2 * dt)
        coldness, cooling = self.coldness(R), np.log(self.coldness(outer) / self.coldness(inner)) / (2 * STEP)
        by_R += by_t * (t * cooling + coldness * L / L_c * self.circular.log_L_slope(R))
        h, by_L = _with_slope(self.in_L, L, self._h)
        F = np.exp(self._log(R, t) + h)
        return F, F * by_R / self.circular.E_slope(R), F * (by_L - by_t * coldness / L_c)

    def _F(self, orbits: Integrals) -> Real:
        R, t, _ = self._place(orbits.E, orbits.L)
        return np.exp(self._log(R, t) + self.in_L.sum(orbits.L, self._h))

    def _place(self, E: Real, L: Real) -> tuple[Real, Real, Real]:
        R = self.circular.radius_of_E(E)
        L_c = self.circular.L(R)
        return R, self.coldness(R) * np.maximum(1 - L / L_c, 0), L_c

    def _log(self, R: Real, t: Real) -> Real:
        """Without h."""
        return self.log_peak(R) - t + np.sum((self.in_R(R) @ self._g) * self.in_t(t), axis=-1)

    @cached_property
    def _g(self) -> Real:
        return np.reshape(self.weights[: -self.in_L.count], (self.in_R.count, self.in_t.count))

    @property
    def _h(self) -> tuple[float, ...]:
        return self.weights[-self.in_L.count :]


@dataclass(frozen=True)
class CountedSense(Taper):
    """The share of the stars with this |L| that turn forwards (`sign` 1) or backwards (−1); ½ at L = 0."""

    inner = False
    knots: Knots
    weights: tuple[float, ...] = field(repr=False)
    """Of the logarithm of the odds."""
    sign: int = 1

    def __call__(self, L: Real) -> tuple[Real, Real]:
        log_odds, slope = _with_slope(self.knots, L, self.weights)
        x = self.sign * (log_odds - self.knots.sum(np.zeros(1), self.weights))
        return expit(x), self.sign * slope * expit(x) * expit(-x)

    def __str__(self) -> str:
        return f"the share at each |L| that turns {'forwards' if self.sign > 0 else 'backwards'}"


def _with_slope(knots: Knots, L: Real, weights: tuple[float, ...]) -> tuple[Real, Real]:
    dL = STEP * (knots.scale + L)
    return knots.sum(L, weights), (knots.sum(L + dL, weights) - knots.sum(L - dL, weights)) / (2 * dL)
