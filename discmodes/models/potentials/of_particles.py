"""The potentials that are measured in a simulation."""

from dataclasses import dataclass

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.models.calculus import Function
from discmodes.models.extension import Rules, extended
from discmodes.models.potentials.from_speed import FromSpeed
from discmodes.models.spline import Spline

STEP = 1 / 32  # in ln r
LEVEL_BEYOND = 3  # e-folds past an end, where an extended curve has levelled off


@dataclass(frozen=True)
class MeasuredSphere(FromSpeed):
    G: float
    log_density: Spline
    log_mass: Spline
    """Of the mass that is felt at r. Softening makes it less than the density's integral."""

    def density(self, r: Real) -> Real:
        return np.exp(self.log_density(r))

    def v2(self, r: Real) -> Real:
        return self.G * np.exp(self.log_mass(r)) / r

    def v2_slope(self, r: Real) -> Real:
        return (self.log_mass.slope(r) - 1) * self.v2(r)


@dataclass(frozen=True)
class TabulatedPull(FromSpeed):
    """A force of either sign, as its ratio to that of Kuzmin's disc with GM = 1 and the scale a."""

    a: float
    ratio: Spline

    @classmethod
    def of(cls, v2: Function, first: float, last: float, a: float) -> "TabulatedPull":
        """Inside `first` it becomes harmonic, and outside `last` Keplerian."""
        # In this unit the ratio is about 1, as the rules for extending a curve expect.
        unit = np.abs(v2(np.geomspace(first, a))).max() * a + np.finfo(float).tiny
        level = Rules(np.zeros_like, np.zeros_like, "", "")
        ratio = extended(lambda r: v2(r) / (unit * _kuzmin(r, a)), first, last, level)
        x = np.arange(np.log(first) - LEVEL_BEYOND, np.log(last) + LEVEL_BEYOND, STEP)
        return cls(a, Spline(float(x[0]), STEP, tuple((unit * ratio(np.exp(x))).tolist())))

    def v2(self, r: Real) -> Real:
        return _kuzmin(r, self.a) * self.ratio(r)

    def v2_slope(self, r: Real) -> Real:
        kuzmin_slope = 3 / (1 + (r / self.a) ** 2) - 1
        return _kuzmin(r, self.a) * (self.ratio.slope(r) + kuzmin_slope * self.ratio(r))


def _kuzmin(r: Real, a: float) -> Real:
    s2 = r**2 + a**2
    return r**2 / (s2 * np.sqrt(s2))
