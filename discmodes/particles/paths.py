"""Stars on their orbits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from discmodes.basics.arrays import Complex, Index, Real
from discmodes.models.potential import Potential
from discmodes.orbits.trace import Traced, anomalies, trace

SAMPLES = 40  # along half an orbit; a seeded mode's error falls as the square, and is about 10⁻³
STEP = np.pi / SAMPLES
ETA = np.concatenate([anomalies(SAMPLES), np.pi + anomalies(SAMPLES)])
_K = np.arange(1, SAMPLES)[:, None]
_SINES, _RATES = np.sin(_K * ETA), _K * np.cos(_K * ETA)


class Places:
    """Where some stars are: on which orbit, and at what anomaly η."""

    def __init__(self, orbit: Index, eta: Real) -> None:
        self.orbit, self.eta = orbit, eta
        self.cos, self.sin = np.cos(eta), np.sin(eta)
        before, t = np.divmod(eta / STEP - 0.5, 1)
        self._nodes = orbit * len(ETA) + (before.astype(int) + np.arange(-1, 3)[:, None]) % len(ETA)
        a, b, c = t + 1, t - 1, t - 2
        self._weights = np.array([-t * b * c / 6, a * b * c / 2, -a * t * c / 2, a * t * b / 6])

    def read(self, table: Real | Complex) -> np.ndarray:
        """Lagrange's cubic through a periodic table: a row for each orbit, and a column for each `ETA`."""
        return (np.take(table, self._nodes) * self._weights).sum(axis=0)


@dataclass(frozen=True, eq=False)
class Paths:
    """Orbits with L > 0, on which ln r = ln apocentre − y (1 + cos η)."""

    potential: Potential
    ln_apocentre: Real
    y: Real

    @cached_property
    def traced(self) -> Traced:
        e = np.tanh(self.y)
        return trace(self.potential, np.exp(self.ln_apocentre) / (1 + e), e, SAMPLES)

    @cached_property
    def w1(self) -> Real:
        """The radial angle at `ETA`."""
        return ETA + self.traced.w1_series @ _SINES

    @property
    def steps(self) -> Real:
        """Of w₁, from each `ETA` to the next."""
        return np.diff(self.w1, append=self.w1[:, :1] + 2 * np.pi)

    @cached_property
    def theta(self) -> Real:
        """w₂ − φ at `ETA`."""
        return self.traced.theta_series @ _SINES

    @cached_property
    def _ln_rate(self) -> Real:
        """ln dw₁/dη, which is smooth although a plunging star passes its pericentre in no time."""
        return np.log((1 + self.traced.w1_series @ _RATES).clip(min=np.finfo(float).eps))

    def places(self, orbit: Index, w1: Real) -> Places:
        """The stars at the radial angles w₁, from 0 to 2π."""
        turns = 2 * np.pi * np.arange(len(self.y))[:, None]
        # With the orbits end to end, one interpolation serves them all. A step of Newton's method follows.
        eta = np.interp(w1 + turns[orbit, 0], (self.w1 + turns).ravel(), (ETA + turns).ravel())
        near = Places(orbit, eta - turns[orbit, 0])
        miss = near.eta + near.read(self.w1 - ETA) - w1
        return Places(orbit, near.eta - (miss * np.exp(-near.read(self._ln_rate))).clip(-STEP, STEP))

    def state(self, at: Places) -> Real:
        """Rows of r, v_r and L."""
        y, integrals = self.y[at.orbit], self.traced.integrals
        r = np.exp(self.ln_apocentre[at.orbit] - y * (1 + at.cos))
        v_r = r * y * at.sin * integrals.Omega_1[at.orbit] * np.exp(-at.read(self._ln_rate))
        return np.array([r, v_r, integrals.L[at.orbit]])
