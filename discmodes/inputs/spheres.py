"""The parts of a potential that respond."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.equilibrium.live import require_sphere_dfs
from discmodes.inputs import libraries
from discmodes.inputs.ingredients import Ingredient
from discmodes.models.calculus import LATTICE
from discmodes.models.disc import Disc
from discmodes.models.extension import falling_rules
from discmodes.models.formula import Formula, tabulate_formula
from discmodes.models.keys import Range, checked
from discmodes.models.potential import Potential
from discmodes.models.potentials.spheroid import OfDensity
from discmodes.models.profiles import TabulatedProfile
from discmodes.models.quantities import plain
from discmodes.models.sphere import Sphere, density_of
from discmodes.models.units import Units

SPHERES = "plummer, isochrone, hernquist, dehnen, nfw, spheroid, logarithmic, and cored_halo with q = 1"


@checked
@dataclass(frozen=True)
class Live:
    """A spherical part of a potential that responds, as `live: true` makes one in a spec.

    Parameters
    ----------
    sphere : Potential or callable
        One of the spheres in `discs`, such as `NFW` or `Plummer`; or any density, as a function of r. In
        galactic units, r is in kpc and the density in M☉/kpc³.
    spin : float
        From −1 to 1. The isotropic DF is multiplied by 1 + spin L_z/L.
    """

    sphere: Any
    spin: Annotated[float, Range(-1, 1)] = 0.0

    def ingredient(self, label: str, units: Units, part_of: Callable[..., Any]) -> Ingredient[Potential]:
        sphere = self.sphere
        if callable(sphere) and not (isinstance(sphere, type) or libraries.library_of(sphere)):
            rigid = _of_density(plain(sphere, "density", units), label, units)
        else:
            rigid = part_of(plain(sphere, f"potential.{label}", units), label, units)
        return made_live(rigid, label, self.spin, units)


def made_live(
    part: Ingredient[Potential] | str, label: str, spin: float, units: Units
) -> Ingredient[Potential]:
    if isinstance(part, str) or (density := density_of(part.item, units.G)) is None:
        raise InputError(
            f"the part {label!r} cannot be live, since it is not known to be an extended sphere. Those that "
            f"are: {SPHERES}. In Python, discs.Live takes any spherical density too"
        )
    return replace(part, live=Sphere(label, density, float(spin)))


def with_spheres(disc: Disc, parts: Mapping[str, Ingredient[Potential]]) -> Disc:
    spheres = tuple(replace(part.live, label=label) for label, part in parts.items() if part.live)
    if not spheres:
        return disc
    names = ", ".join(each.label + f" (spin {each.spin:g})" * bool(each.spin) for each in spheres)
    said = (
        f"These parts are live: {names}. Each has the isotropic DF that holds it up in the whole potential, "
        "taken as spherical; any other part is rigid."
    )
    kept = (line for line in disc.assumptions if not line.startswith("Only the "))
    disc = replace(disc, spheres=spheres, assumptions=(said, *kept))
    require_sphere_dfs(disc, {label: part.item for label, part in parts.items()})
    return disc


def _of_density(formula: Formula, label: str, units: Units) -> Ingredient[Potential]:
    name = f"the density of {label!r}"
    curve = tabulate_formula(formula, name, partial(falling_rules, must_fall=True))
    density = TabulatedProfile(curve.log_value)
    if density.slope(np.exp(LATTICE[:1])) <= -3:
        raise InputError(f"{name} rises as r⁻³ or faster towards the centre, so its mass has no limit")
    return Ingredient(OfDensity(density, units.G), curve.assumptions, curve.warnings)
