"""Quantities at the doors of the API: each becomes numbers in the model's units, or is refused.

They are astropy's, or arrays of unyt or pynbody. Whoever has one has imported its library, and until then
astropy is not imported here.
"""

import inspect
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import is_dataclass
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.models.units import GALACTIC, NATURAL, Units

Door = TypeVar("Door", bound=Callable[..., Any])

LENGTH, VELOCITY, ACTION, FREQUENCY = "kpc", "km/s", "kpc km/s", "km/(s kpc)"
DF = "Msun s2/(pc2 km2)"

# A key has one meaning wherever it stands, unless it is dotted here. One that is not listed is a pure number.
_OF_GALAXY = {
    **dict.fromkeys(("r", "radius", "radii", "a", "b", "core", "scale", "softening", "cutoff"), LENGTH),
    **dict.fromkeys(("R_min", "R_max", "r_min", "r_max", "outer_radius", "softening.length"), LENGTH),
    **dict.fromkeys(("v_c", "v0", "v_inf", "sigma_r", "sigma_r0", "sound_speed"), VELOCITY),
    **dict.fromkeys(("L0", "L", "width"), ACTION),
    **dict.fromkeys(("gamma_min", "omega_range", "gamma0", "pattern_speed", "growth_rate"), FREQUENCY),
    **dict.fromkeys(("F", "retrograde"), DF),
    **dict.fromkeys(("pulse", "switch_on", "until", "frames", "time"), "kpc s/km"),
    **dict.fromkeys(("forcing.amplitude", "forcing.function"), "km2/s2"),
    "Sigma": "Msun/pc2",
    "positions": LENGTH,
    "velocities": VELOCITY,
    **dict.fromkeys(("mass", "masses"), "Msun"),
    "GM": "kpc km2/s2",
    "density": "Msun/kpc3",
    "G_density": "km2/(s2 kpc2)",
    "distance": "Mpc",
    **dict.fromkeys(("mass_to_light", "bulge_mass_to_light"), "Msun/Lsun"),
}
_OF_ANY_DISC = {"phi": "rad", "seconds": "s", "memory_gb": "GB"}
_LIKE_THEIR_PROFILE = ("central", "value")
_FUNCTIONS = ("v_c", "Sigma", "sigma_r", "sound_speed", "Q", "F", "retrograde", "function", "density")
_GIVEN = "_quantities"
_LIBRARIES = ("astropy.units", "unyt", "pynbody", "pint")


def plain(value: Any, key: str, units: Units, arguments: tuple[str, ...] = (LENGTH,)) -> Any:
    """The value of a dotted key, with every Quantity inside it converted.

    A function comes back as one of plain numbers. `arguments` are the units of those, should it want them.
    """
    if sys.modules.keys().isdisjoint(_LIBRARIES):
        return value
    if has_unit(value):
        return _converted(value, key, units)
    if isinstance(value, Mapping) and not callable(value):  # gala's composite potentials are dicts too
        return {name: plain(item, f"{key}.{name}".lstrip("."), units) for name, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(plain(item, key, units) for item in value)
    if is_dataclass(value):
        for name, quantity in getattr(value, _GIVEN, {}).items():  # only now is it known what they are for
            _converted(quantity, f"{key}.{name}", units)
    elif callable(value) and key.rpartition(".")[2] in _FUNCTIONS and not key.startswith("potential"):
        return _plain_function(value, key, units, arguments)
    return value


def with_quantities(system: Units = GALACTIC) -> Callable[[Door], Door]:
    """Let a function or a dataclass take Quantities.

    They go into the units that its argument `model`, `disc` or `units` tells of, or else into `system`. An
    object that was given any is refused as a part of a disc with G = 1.
    """

    def decorate(door: Door) -> Door:
        function = door.__init__ if isinstance(door, type) else door  # type: ignore[misc]

        @wraps(function)
        def converting(*args: Any, **keys: Any) -> Any:
            if sys.modules.keys().isdisjoint(_LIBRARIES):
                return function(*args, **keys)
            bound = inspect.signature(function).bind(*args, **keys)
            bound.apply_defaults()
            given, units = bound.arguments, _system(bound.arguments, system)
            kept = {key: each for key, each in given.items() if has_unit(each)}
            integrals = (ACTION if given.get("of") == "actions" else "km2/s2", ACTION)
            for key, value in given.items():
                name = "" if bound.signature.parameters[key].kind is inspect.Parameter.VAR_KEYWORD else key
                given[key] = plain(value, name, units, integrals if _unit_of(key) == DF else (LENGTH,))
            if kept and isinstance(door, type):
                object.__setattr__(args[0], _GIVEN, kept)
            return function(*bound.args, **bound.kwargs)

        if isinstance(door, type):
            door.__init__ = converting  # type: ignore[misc]
            return door
        return cast(Door, converting)

    return decorate


def without_quantities(method: Door) -> Door:
    """For a potential's or a profile's function of r. It does not know its units, so it must refuse any."""

    @wraps(method)
    def refusing(self: object, r: Any) -> Any:
        if has_unit(r):
            raise InputError(
                f"r: a potential or a profile takes plain numbers, not a Quantity in {_own_unit(r)}; "
                'in galactic units, give r.to_value("kpc") or the like'
            )
        return method(self, r)

    return cast(Door, refusing)


def _system(given: Mapping[str, Any], default: Units) -> Units:
    """The model may be a disc, a kind's name, or a mapping like the spec's."""
    model = given.get("model", given.get("disc"))
    if isinstance(model, str | Mapping):
        keys = {"kind": model} if isinstance(model, str) else model
        return _system(
            keys, GALACTIC if keys.get("kind") in ("milky_way", "table", "sparc", "snapshot") else NATURAL
        )
    units = getattr(model, "units", given.get("units", default))
    return units if isinstance(units, Units) else GALACTIC if units == "galactic" else NATURAL


def _own_unit(value: Any) -> Any:
    """A Quantity or a table's column has a `unit`; another library's array has `units`."""
    if not (isinstance(value, np.ndarray) or hasattr(value, "magnitude")):
        return None
    unit = getattr(value, "unit", getattr(value, "units", None))
    return None if type(unit).__name__ == "NoUnit" else unit


def has_unit(value: object) -> bool:
    return _own_unit(value) is not None


def _unit_of(key: str) -> str:
    name = next((step for step in reversed(key.split(".")) if step not in _LIKE_THEIR_PROFILE), "")
    return _OF_GALAXY.get(key) or _OF_GALAXY.get(name) or _OF_ANY_DISC.get(name, "")


def _converted(value: Any, key: str, units: Units) -> Any:
    from astropy import units as u

    unit = _unit_of(key)
    if not hasattr(value, "unit"):
        value = _as_quantity(value, key, units)
    if np.any(getattr(value, "mask", False)):
        raise InputError(f"{key}: some of its values are masked; leave those out")
    quantity = u.Quantity(value, subok=True, dtype=complex if key == "forcing.function" else float)
    if key in _LIKE_THEIR_PROFILE:  # a profile by itself may become either
        unit = VELOCITY if quantity.unit.is_equivalent(VELOCITY) else _OF_GALAXY["Sigma"]
    if not units.physical and unit in _OF_GALAXY.values():
        if not quantity.unit.is_equivalent(""):
            raise _has_no_units(key, f"a Quantity in {quantity.unit}")
        unit = ""
    # Radians may be written in a pattern speed, and left out of an angle.
    angles = u.dimensionless_angles() if unit in (FREQUENCY, "rad") else []
    if not quantity.unit.is_equivalent(unit, angles):
        found = f"a Quantity in {quantity.unit}" if quantity.unit != "" else "a Quantity with no dimension"
        wanted = f"one that converts to {unit}" if unit else "a pure number"
        hint = "; multiply a mass by astropy.constants.G" if key.endswith("GM") else ""
        raise InputError(f"{key}: found {found}, but it must be {wanted}{hint}")
    numbers = np.asarray(quantity.to_value(unit, angles))
    return numbers if numbers.ndim else numbers.item()


def _as_quantity(value: Any, key: str, units: Units) -> Any:
    """Its own library converts it, since only that knows of a snapshot's code units, a and h."""
    from astropy import units as u

    pynbody = type(value).__module__.startswith("pynbody")
    wanted = (VELOCITY, _OF_GALAXY["Sigma"]) if key in _LIKE_THEIR_PROFILE else (_unit_of(key),)
    for unit in map(u.Unit, (*wanted, "")):
        names = (str(base).replace("solMass", "Msol" if pynbody else "Msun") for base in unit.bases)
        factors = [
            f"{name.replace('solLum', 'Lsun')}**{power}"
            for name, power in zip(names, unit.powers, strict=True)
        ]
        with suppress(Exception):  # each library has errors of its own, and pint has no such method
            return np.asarray(value.in_units((" " if pynbody else "*").join(factors) or "1")) * unit
    if not units.physical and wanted[0] in _OF_GALAXY.values():
        raise _has_no_units(key, f"an array in {value.units}")
    raise InputError(
        f"{key}: found an array in {value.units}, which cannot be converted; give plain numbers"
        + f" in {' or '.join(wanted)}" * bool(wanted[0])
    )


def _plain_function(
    function: Callable[..., Any], key: str, units: Units, arguments: tuple[str, ...]
) -> Callable[..., Any]:
    from astropy import units as u

    def with_units(numbers: tuple[Any, ...]) -> Any:
        return function(*(u.Quantity(each, unit) for each, unit in zip(numbers, arguments, strict=True)))

    @wraps(function)
    def of_numbers(*numbers: Any) -> Any:
        try:
            value = function(*numbers)
        except (u.UnitsError, TypeError, AttributeError) as first:  # how it would miss a Quantity
            try:
                value = with_units(numbers)
            except u.UnitsError as error:
                if isinstance(first, u.UnitsError):
                    raise InputError(f"{key}: the function's units do not agree: {error}") from None
                raise first from None
            except (TypeError, AttributeError):
                raise first from None
            if not units.physical:
                raise _has_no_units(key, "a function of Quantities") from None
        else:
            if has_unit(value) and not hasattr(value, "unit"):
                # These libraries take exp(r/a) of any units, so the numbers may be wrong already.
                raise InputError(
                    f"{key}: the function returns an array in {value.units}, and may have mixed those units "
                    f"with its plain arguments. Let it take plain numbers in {' and '.join(arguments)}, and "
                    f"return plain ones in {_unit_of(key) or 'no unit'}; or use astropy's Quantities"
                )
            # It knows of units, so it may have taken a plain number for one in others than ours.
            if has_unit(value) and units.physical:
                with suppress(ValueError, TypeError, AttributeError):
                    return plain(with_units(numbers), key, units)
        return plain(value, key, units)

    return of_numbers


def _has_no_units(key: str, found: str) -> InputError:
    return InputError(
        f"{key}: found {found}, but this disc has G = 1 and no physical units. Give plain numbers; or, for a "
        'disc of your own, units="galactic"'
    )
