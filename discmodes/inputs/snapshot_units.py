"""The units of a snapshot's numbers."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from discmodes.basics.errors import InputError
from discmodes.models import checks
from discmodes.models.units import GADGET_MASS, GALACTIC, KM_IN_CM, KPC_IN_CM, NATURAL, SUN_IN_G, Units

SAME = 2e-3  # the codes' constants differ by less
WANTED = {"length": "kpc", "velocity": "km/s", "mass": "Msun"}
HOW = (
    "natural (G = 1), gadget (kpc, km/s and 1e10 Msun), galactic (kpc, km/s and Msun), or a mapping such as "
    "{length: pc, velocity: km/s, mass: 1e5 Msun}"
)


class CodeUnits(NamedTuple):
    """The snapshot's units, in those of the `system`."""

    system: Units
    length: float = 1.0
    velocity: float = 1.0
    mass: float = 1.0

    def agrees(self, other: "CodeUnits") -> bool:
        close = (math.isclose(a, b, rel_tol=SAME) for a, b in zip(self[1:], other[1:], strict=True))
        return self.system == other.system and all(close)

    @property
    def has_G_of_1(self) -> bool:
        return math.isclose(self.system.G * self.mass, self.length * self.velocity**2, rel_tol=SAME)

    def __str__(self) -> str:
        if not self.system.physical:
            return "units with G = 1"
        return f"units of {self.length:.4g} kpc, {self.velocity:.4g} km/s and {self.mass:.4g} M☉"


NAMED = {
    "natural": CodeUnits(NATURAL),
    "galactic": CodeUnits(GALACTIC),
    "gadget": CodeUnits(GALACTIC, mass=GADGET_MASS),
}


def from_cgs(length: float, velocity: float, mass: float) -> CodeUnits:
    return CodeUnits(GALACTIC, length / KPC_IN_CM, velocity / KM_IN_CM, mass / SUN_IN_G)


def given_units(given: str | Mapping[str, Any]) -> CodeUnits:
    if isinstance(given, str) and given in NAMED:
        return NAMED[given]
    if not isinstance(given, Mapping) or set(given) != set(WANTED):
        raise InputError(f"found {given!r:.60} for the units; write {HOW}")
    from astropy import units as u  # slow to import

    sizes = {}
    for name, wanted in WANTED.items():
        try:
            sizes[name] = float(u.Unit(given[name]).to(wanted))
        except (ValueError, TypeError):
            raise InputError(
                f"found {given[name]!r:.40} for the unit of {name}; write one such as {wanted}"
            ) from None
    checks.positive(**sizes)
    return CodeUnits(GALACTIC, **sizes)
