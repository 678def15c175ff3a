"""Has each live sphere a DF, and if not, what sphere would?"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.equilibrium.eddington import eddington
from discmodes.equilibrium.existence import NoEquilibrium
from discmodes.models.calculus import LATTICE
from discmodes.models.disc import Disc
from discmodes.models.potential import Potential
from discmodes.models.potentials.combined import Sum
from discmodes.models.potentials.simple import Dehnen, Isochrone, Plummer
from discmodes.models.sphere import density_of

SHRUNK = 0.7 ** np.arange(1, 11)  # the factors that are tried on a sphere's size
CUSPS = (0.5, 1.0, 1.5, 2.0)


def require_sphere_dfs(disc: Disc, parts: Mapping[str, Potential]) -> None:
    """`parts` are those of the potential, by label."""
    for sphere in disc.spheres:
        name = f"the live sphere {sphere.label!r}"
        if sphere.density.slope(np.exp(LATTICE[-1:])).round(2) > -2:
            raise InputError(
                f"{name} has a density that falls more slowly than r⁻² far out, so its v_c has no limit; "
                "give it a cutoff or a steeper fall"
            )
        df = eddington(sphere.density, disc.potential)
        if df.negative:
            inner, outer = df.negative
            where = (
                f"inside {disc.units.radius(outer)}" if inner == df.r[0] else disc.units.span(inner, outer)
            )
            raise NoEquilibrium(
                f"{name} has no isotropic DF in this potential: Eddington's f(E) is negative for the stars "
                f"that come to rest {where}, since its density is too flat there for so deep a well. "
                + _remedies(sphere.label, parts, disc.units.G)
            )


def _remedies(label: str, parts: Mapping[str, Potential], G: float) -> str:
    """Each has been tried, with the potential that goes with it."""
    part: Any = parts[label]
    others = tuple(each for name, each in parts.items() if name != label)

    def first(changes: Iterable[tuple[str, Potential]]) -> str | None:
        for words, changed in changes:
            density = density_of(changed, G)
            if density and not eddington(density, Sum((changed, *others))).negative:
                return words
        return None

    found = []
    if hasattr(part, "gamma"):
        found.append(first((f"gamma: {x:g}", replace(part, gamma=x)) for x in CUSPS if x > part.gamma))
    elif isinstance(part, Plummer | Isochrone):
        found.append(first([("a hernquist sphere of that mass and scale", Dehnen(part.GM, part.a))]))
    for key in (key for key in ("a", "core") if hasattr(part, key)):
        sizes = (float(f"{factor * getattr(part, key):.2g}") for factor in SHRUNK)
        found.append(first((f"{key}: {x:g}", replace(part, **{key: x})) for x in sizes))
    if tried := list(filter(None, found)):
        return f"It would have one with {', or with '.join(tried)}; or leave it rigid"
    return "Give it a density that rises more steeply inward there, as in a cusp; or leave it rigid"
