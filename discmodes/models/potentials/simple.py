"""Potentials with elementary formulas."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.polynomial.polynomial import polyval

from discmodes.basics.arrays import Real
from discmodes.models.keys import Range, Scale, ScaleOrZero, offered
from discmodes.models.potential import Potential

NFW_SERIES_BELOW = 0.02  # in r/(r + a); nine terms then reach rounding


@offered(potential="logarithmic")
@dataclass(frozen=True)
class Logarithmic(Potential):
    """V = v₀² ln √(r² + core²). With no core it is Mestel's disc (the paper's equations 32 and 36).

    Parameters
    ----------
    v0 : float
        The circular speed far out, in km/s or the model's unit.
    core : float
        The core radius, in kpc or the model's unit.
    """

    v0: Scale
    core: ScaleOrZero = 0.0

    def value(self, r: Real) -> Real:
        if not self.core:
            return self.v0**2 * np.log(r)
        return self.v0**2 * (np.log(self.core) + np.log1p((r / self.core) ** 2) / 2)

    def gradient(self, r: Real) -> Real:
        return self.v0**2 * r / (r**2 + self.core**2)

    def curvature(self, r: Real) -> Real:
        return self.v0**2 * (self.core**2 - r**2) / (r**2 + self.core**2) ** 2


@offered(potential="kuzmin")
@dataclass(frozen=True)
class Kuzmin(Potential):
    """V = −GM/√(r² + a²).

    In the plane this is also Plummer's sphere, Miyamoto and Nagai's disc (with their a + b for a), and a
    point mass (with a = 0).

    Parameters
    ----------
    GM : float
        G times the mass; in galactic units, `discs.G * mass` with the mass in M☉.
    a : float
        The scale length, in kpc or the model's unit.
    """

    GM: Scale
    a: ScaleOrZero

    def value(self, r: Real) -> Real:
        return -self.GM / np.hypot(r, self.a)

    def gradient(self, r: Real) -> Real:
        s2 = r**2 + self.a**2
        return self.GM * r / (s2 * np.sqrt(s2))

    def curvature(self, r: Real) -> Real:
        s2 = r**2 + self.a**2
        return self.GM * (self.a**2 - 2 * r**2) / (s2**2 * np.sqrt(s2))


@offered(potential="plummer")
@dataclass(frozen=True)
class Plummer(Kuzmin):
    """The sphere with V = −GM/√(r² + a²). Unlike `Kuzmin`, it can be live.

    Parameters
    ----------
    GM : float
        G times the mass; in galactic units, `discs.G * mass` with the mass in M☉.
    a : float
        The scale length, in kpc or the model's unit.
    """


@offered(potential="isochrone")
@dataclass(frozen=True)
class Isochrone(Potential):
    """V = −GM/(a + √(r² + a²)).

    Parameters
    ----------
    GM : float
        G times the mass; in galactic units, `discs.G * mass` with the mass in M☉.
    a : float
        The scale length, in kpc or the model's unit.
    """

    GM: Scale
    a: Scale

    def value(self, r: Real) -> Real:
        return -self.GM / (self.a + np.hypot(r, self.a))

    def gradient(self, r: Real) -> Real:
        s = np.sqrt(r**2 + self.a**2)
        return self.GM * r / (s * (self.a + s) ** 2)

    def curvature(self, r: Real) -> Real:
        s = np.sqrt(r**2 + self.a**2)
        return self.GM / (s * (self.a + s) ** 2) * ((self.a / s) ** 2 - 2 * r**2 / (s * (self.a + s)))


@offered(potential="dehnen")
@dataclass(frozen=True)
class Dehnen(Potential):
    """The sphere with ρ ∝ r^−γ (r + a)^(γ − 4). γ = 1 is Hernquist's, and γ = 2 is Jaffe's.

    It is the bulge of the paper's equation 39.

    Parameters
    ----------
    GM : float
        G times the mass; in galactic units, `discs.G * mass` with the mass in M☉.
    a : float
        The scale length, in kpc or the model's unit.
    gamma : float
        The slope of the cusp, from 0 to 3.
    """

    GM: Scale
    a: Scale
    gamma: Annotated[float, Range(0, 3)] = 1.0

    def value(self, r: Real) -> Real:
        depth, power = np.log1p(self.a / r), 2 - self.gamma
        return self.GM / self.a * (np.expm1(-power * depth) / power if power else -depth)

    def gradient(self, r: Real) -> Real:
        return self.GM * (r / (r + self.a)) ** (3 - self.gamma) / r**2

    def curvature(self, r: Real) -> Real:
        return self.gradient(r) / r * ((3 - self.gamma) * self.a / (r + self.a) - 2)


@offered(potential="nfw")
@dataclass(frozen=True)
class NFW(Potential):
    """V = −GM ln(1 + r/a)/r, where M = 4πρ₀a³ is the mass inside 5.3 a.

    Parameters
    ----------
    GM : float
        G times the mass; in galactic units, `discs.G * mass` with the mass in M☉.
    a : float
        The scale length, in kpc or the model's unit.
    """

    GM: Scale
    a: Scale

    def value(self, r: Real) -> Real:
        return -self.GM * np.log1p(r / self.a) / r

    def gradient(self, r: Real) -> Real:
        t = r / (r + self.a)
        series = t**2 * polyval(t, 1 / np.arange(2, 11))  # the two terms below cancel at the centre
        return self.GM * np.where(t < NFW_SERIES_BELOW, series, np.log1p(r / self.a) - t) / r**2

    def curvature(self, r: Real) -> Real:
        return (self.GM / (r + self.a) ** 2 - 2 * self.gradient(r)) / r


@offered(potential="point_mass")
def point_mass(GM: Scale) -> Potential:
    """V = −GM/r."""
    return Kuzmin(GM, 0.0)


@offered(potential="miyamoto_nagai")
def miyamoto_nagai(GM: Scale, a: ScaleOrZero, b: ScaleOrZero) -> Potential:
    """In the plane, V = −GM/√(r² + (a + b)²)."""
    return Kuzmin(GM, a + b)


@offered(potential="hernquist")
def hernquist(GM: Scale, a: Scale) -> Potential:
    """V = −GM/(r + a)."""
    return Dehnen(GM, a, gamma=1)
