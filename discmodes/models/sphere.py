"""A halo or a bulge that responds, and the densities of the potentials that are spheres."""

from dataclasses import dataclass

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.models.potential import Potential
from discmodes.models.potentials.cored_halo import CoredHalo
from discmodes.models.potentials.of_particles import MeasuredSphere
from discmodes.models.potentials.simple import NFW, Dehnen, Isochrone, Logarithmic, Plummer
from discmodes.models.potentials.spheroid import SphereGravity, TwoPowers
from discmodes.models.profiles import PowerLaw, Profile, Scaled, TabulatedProfile, Total


@dataclass(frozen=True)
class Sphere:
    """Its DF is f(E) (1 + spin L_z/L), where f holds it up in the model's whole potential.

    Its own gravity is a part of that potential already.
    """

    label: str
    density: Profile
    """In mass/length³, in the model's units."""
    spin: float = 0.0


@dataclass(frozen=True)
class IsochroneDensity(Profile):
    """M a (a + 2s)/4π (a + s)² s³, with s² = r² + a² (Hénon 1959)."""

    mass: float
    a: float

    def log(self, r: Real) -> Real:
        a, s = self.a, np.hypot(r, self.a)
        return np.log(self.mass * a * (a + 2 * s) / (4 * np.pi)) - 2 * np.log(a + s) - 3 * np.log(s)

    def slope(self, r: Real) -> Real:
        a, s = self.a, np.hypot(r, self.a)
        return r**2 / s * (2 / (a + 2 * s) - 2 / (a + s) - 3 / s)


def density_of(potential: Potential, G: float) -> Profile | None:
    """None unless it is known to be the gravity of an extended sphere, which its v_c alone cannot tell."""
    unit = 4 * np.pi * G
    match potential:
        case Plummer(GM, a) if a > 0:
            return PowerLaw(3 * GM / (unit * a**3), 5, a, a)
        case Isochrone(GM, a):
            return IsochroneDensity(GM / G, a)
        case Dehnen(GM, a, gamma) if gamma < 3:
            return TwoPowers((3 - gamma) * GM / (unit * a**3), a, gamma, 4)
        case NFW(GM, a):
            return TwoPowers(GM / (unit * a**3), a, 1, 3)
        case CoredHalo(v_inf, a, 1):
            return Scaled(PowerLaw(1, 2, 1, a), v_inf**2 / unit)
        case Logarithmic(v0, core):
            inner = (PowerLaw(2 * core**2, 4, 1, core),) if core else ()
            return Scaled(Total((PowerLaw(1, 2, 1, core), *inner)), v0**2 / unit)
        case MeasuredSphere():
            return TabulatedProfile(potential.log_density)
        case SphereGravity():
            return Scaled(potential.G_rho, 1 / G)
    return None
