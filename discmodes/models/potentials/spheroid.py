"""Spheres from their densities, such as the two power laws of the Milky Way's bulge and halo."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.models.calculus import LATTICE, LATTICE_STEP, log_integral
from discmodes.models.keys import Range, Scale, offered
from discmodes.models.potential import Potential
from discmodes.models.potentials.from_speed import FromSpeed
from discmodes.models.profiles import Profile, Scaled
from discmodes.models.spline import Spline
from discmodes.models.units import Units

InnerSlope = Annotated[float, Range(0, 2.9)]  # at 3 the mass of the centre has no limit
OuterSlope = Annotated[float, Range(0, 20)]


@dataclass(frozen=True)
class TwoPowers(Profile):
    """ρ₀ (r/a)^−γ (1 + r/a)^(γ − β) exp(−r²/cutoff²)."""

    rho_0: float
    a: float
    gamma: float
    beta: float
    cutoff: float | None = None

    def log(self, r: Real) -> Real:
        x = r / self.a
        return (
            np.log(self.rho_0)
            - self.gamma * np.log(x)
            + (self.gamma - self.beta) * np.log1p(x)
            - self._cut(r)
        )

    def slope(self, r: Real) -> Real:
        return -(self.gamma * self.a + self.beta * r) / (self.a + r) - 2 * self._cut(r)

    def _cut(self, r: Real) -> Real | float:
        return (r / self.cutoff) ** 2 if self.cutoff else 0.0


class SphereGravity(FromSpeed):
    """That of a sphere which is known by its density."""

    @property
    @abstractmethod
    def G_rho(self) -> Profile:
        """G times the density."""

    def v2(self, r: Real) -> Real:
        return np.exp(self._log_GM(r)) / r

    def v2_slope(self, r: Real) -> Real:
        return (self._log_GM.slope(r) - 1) * self.v2(r)

    @cached_property
    def _log_GM(self) -> Spline:
        """Of the mass inside r."""
        density, first = self.G_rho, np.exp(LATTICE[:1])

        def shell(r: Real) -> Real:
            return 4 * np.pi * np.exp(density.log(r) + 3 * np.log(r))

        centre = shell(first) / (3 + density.slope(first))
        GM = np.cumsum([*centre, *log_integral(shell, LATTICE[:-1], LATTICE_STEP)])
        return Spline(float(LATTICE[0]), LATTICE_STEP, tuple(np.log(GM).tolist()))


@dataclass(frozen=True)
class OfDensity(SphereGravity):
    density: Profile
    G: float

    @property
    def G_rho(self) -> Profile:
        return Scaled(self.density, self.G)


@offered()
@dataclass(frozen=True)
class Spheroid(SphereGravity):
    """ρ = ρ₀ (r/a)^−γ (1 + r/a)^(γ − β) exp(−r²/cutoff²), after Dehnen & Binney (1998).

    Parameters
    ----------
    G_density : float
        G times ρ₀; in galactic units, `discs.G * density` with the density in M☉/kpc³.
    a : float
        The scale length, in kpc or the model's unit.
    gamma, beta : float
        The slopes of the density inside a, from 0 to 2.9, and outside it.
    cutoff : float, optional
        In kpc or the model's unit.
    """

    G_density: Scale
    a: Scale
    gamma: InnerSlope = 1.0
    beta: OuterSlope = 3.0
    cutoff: Scale | None = None

    @property
    def G_rho(self) -> Profile:
        """G times the density."""
        return TwoPowers(self.G_density, self.a, self.gamma, self.beta, self.cutoff)


@offered(potential="spheroid")
def spheroid(
    density: Scale,
    a: Scale,
    gamma: InnerSlope = 1.0,
    beta: OuterSlope = 3.0,
    cutoff: Scale | None = None,
    *,
    units: Units,
) -> Potential:
    """ρ = density (r/a)^−γ (1 + r/a)^(γ − β) exp(−r²/cutoff²). In galactic units, density is in M☉/kpc³."""
    return Spheroid(units.G * density, a, gamma, beta, cutoff)
