"""The potential of a thin disc with any Σ(r)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import elliprd, expit

from discmodes.arrays import Real
from discmodes.models.extent import mass_radii
from discmodes.models.potentials.from_speed import FromSpeed
from discmodes.models.profiles import Profile
from discmodes.models.spline import Spline

STEP = 1 / 16  # in ln r
SPAN = 16  # e-folds of radius that are tabulated on each side of the half-mass radius
REACH = 36  # e-folds of radius that are summed on each side of a point


@dataclass(frozen=True)
class OwnGravity(FromSpeed):
    """The disc is a stack of uniform discs, whose edges carry −dΣ. The force in a hole can be outward."""

    Sigma: Profile
    G: float

    def v2(self, r: Real) -> Real:
        return self._envelope(r) * self._ratio(r)

    def v2_slope(self, r: Real) -> Real:
        envelope_slope = 3 / (1 + (r / self._scale) ** 2) - 1
        return self._envelope(r) * (self._ratio.slope(r) + envelope_slope * self._ratio(r))

    def _envelope(self, r: Real) -> Real:
        """The shape of v_c² for Kuzmin's disc. The ratio to it keeps its accuracy at all radii."""
        s = 1 + (r / self._scale) ** 2
        return (r / self._scale) ** 2 / (s * np.sqrt(s))

    @cached_property
    def _scale(self) -> float:
        half_mass = mass_radii(self.Sigma, [0.5])
        return 1.0 if half_mass is None else float(half_mass[0])

    @cached_property
    def _ratio(self) -> Spline:
        x = np.log(self._scale) + np.arange(-SPAN, SPAN, STEP)
        r = np.exp(x)
        # The distance |ln(R/r)| to an edge R: even steps far away, crowding onto the log singularity at 0.
        t = np.arange(-3, REACH / (2 * STEP), 0.4)
        distance = 2 * STEP * np.logaddexp(0, t - np.exp(-t))
        weight = 0.8 * STEP * expit(t - np.exp(-t)) * (1 + np.exp(-t))
        k = np.exp(-distance)
        K_minus_E = k**2 / 3 * elliprd(0, -np.expm1(-2 * distance), 1)
        force = self._edges(r[:, None] * k) @ (weight * K_minus_E)
        force += self._edges(r[:, None] / k) @ (weight * K_minus_E / k)
        return Spline(float(x[0]), STEP, tuple(4 * self.G * r * force / self._envelope(r)))

    def _edges(self, R: Real) -> Real:
        """−dΣ/d ln R."""
        return -self.Sigma(R) * self.Sigma.slope(R)
