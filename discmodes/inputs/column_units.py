"""The unit of a column and of its errors, and their numbers in ours."""

import re

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.inputs.columns import KINDS
from discmodes.inputs.markers import SURFACE_MAGNITUDES
from discmodes.inputs.numbers import LARGEST
from discmodes.inputs.selection import LOGARITHM, Selection
from discmodes.inputs.table_file import Choice, TableFile
from discmodes.inputs.unit_names import ANGLE, MAGNITUDE, Unit, is_logarithm
from discmodes.models.units import Units

KPC_PER_MPC = 1e3
MAGNITUDES = "mag/arcsec^2"
# A column whose unit is in doubt, and whose median lies outside these, is surely in another.
PLAUSIBLE = {"r": (0, 300), "v_c": (3, 3000), "sigma_r": (0, 3000), "Sigma": (0, 1e6), "SBdisk": (0, 1e6)}
PLAUSIBLE["Sigma_gas"] = (0, 1e4)


def unit_of(
    selection: Selection, quantity: str, index: int, values: Real, r: Real, file: TableFile, units: Units
) -> tuple[Unit, str | None]:
    """With an angle made a length, and a magnitude referred to the Sun's; and its name, unless G = 1."""
    stated, title, place = selection.stated_units(quantity, index), selection.title(index), selection.place
    in_doubt = units.physical and not stated
    if stated:
        _require_physical(selection, index, units)
    elif units.physical and quantity in ("Sigma", "SBdisk") and _are_magnitudes(values, r):
        if quantity == "Sigma" or file.solar_magnitude is None:
            cure = "name it SB, and give mass_to_light and" if quantity == "Sigma" else "give"
            raise InputError(
                f"{place}: {title} has no unit, and rises outward as magnitudes do. If it is in "
                f"{MAGNITUDES}, {cure} solar_magnitude beside the file; if not, state its "
                f"unit, as in columns: {{{quantity}: {{unit: {KINDS[quantity][0]}}}}}"
            )
        stated, in_doubt = (MAGNITUDES,), False
    elif units.physical:
        selection.require_default_unit(quantity, index)
    # In a typed header, whose case is seldom exact, mpc is Mpc. Anywhere else it is a milliparsec.
    filed = selection.choices.get(quantity, Choice()).unit is None
    if mpc := bool(filed and selection.layout.separator and quantity == "r" and "mpc" in "".join(stated)):
        stated = tuple(text.replace("mpc", "Mpc") for text in stated)
    stated = stated or KINDS[quantity][:1]
    unit, name = (
        selection.unit(quantity, index, stated),
        re.sub(r"^[\[(](.*)[\])]$", r"\1", stated[0].strip()),
    )
    if not unit.dex and any(
        map(LOGARITHM.match, (title, selection.layout.columns[index].description * filed))
    ):
        raise InputError(
            f"{place}: {title} seems to be a logarithm; if its base is 10, say so as in "
            f"columns: {{{quantity}: {{unit: dex({KINDS[quantity][0]})}}}}"
        )
    if unit.kind == ANGLE:
        if file.distance is None:
            raise InputError(
                f"{place}: {title} is an angle, in {name}; give the galaxy's distance in Mpc beside the "
                "file, as in distance: 13.8"
            )
        unit = unit._replace(size=unit.size * file.distance * KPC_PER_MPC)
    if unit.dex == MAGNITUDE:
        if file.solar_magnitude is None:
            raise InputError(
                f"{place}: {title} is in magnitudes; give the Sun's absolute magnitude in that band beside "
                "the file, as solar_magnitude"
            )
        unit = unit._replace(size=unit.size * 10 ** (-MAGNITUDE * file.solar_magnitude))
    if (in_doubt or mpc or unit.dex == 1) and values.any():
        low, high = PLAUSIBLE.get(quantity, (-np.inf, np.inf))
        if not low <= converted(middle := _middle(values), unit, f"{place}: {title}")[0] <= high:
            advice = (
                "for milliparsecs, give columns: {r: {unit: mpc}} beside the file"
                if mpc
                else f"state its unit, as in columns: {{{quantity}: {{unit: {KINDS[quantity][0]}}}}}. A "
                "table with G = 1 goes in a custom model with natural units"
            )
            raise InputError(
                f"{place}: {title} is about {middle[0]:.3g}, which is unlikely in {name}; {advice}"
            )
    return unit, name if units.physical else None


def converted(values: Real, unit: Unit, place: str) -> tuple[Real, Real]:
    """The values in our units, and the size there of a small step of 1 in the table's."""
    if not unit.dex:
        return values * unit.size, np.full(len(values), unit.size)
    if (np.abs(unit.dex * values) > np.log10(LARGEST)).any():
        raise InputError(f"{place} reaches {np.nanmax(np.abs(values)):g}, which is too large for a logarithm")
    linear = unit.size * 10 ** (unit.dex * values)
    return linear, np.log(10) * abs(unit.dex) * linear


def error_scale(
    selection: Selection, quantity: str, index: int, errors: int, values: Real, step: Real, units: Units
) -> Real | float:
    """The size in our units of an error of 1. Only it, or only its value, may be a logarithm."""
    own, column = (selection.layout.columns[each] for each in (index, errors))
    name = column.units[0].strip("[]() ").lower() if column.units else ""
    if not name and re.search("(?i)log|dex", column.title) and not re.search("(?i)log|dex", own.title):
        name = "dex"
    if not name or (column.units and column.units == own.units):
        return step
    if name in ("mag", "magnitudes") or is_logarithm(name):
        return np.log(10) * values * (1 if is_logarithm(name) else -MAGNITUDE)
    if name in ("%", "percent"):
        return values / 100
    _require_physical(selection, errors, units)
    unit = selection.unit(quantity, errors, column.units)
    return np.log(10) * abs(unit.dex) * values if unit.dex else unit.size


def _middle(values: Real) -> Real:
    """A mark such as −999 has no say in a unit."""
    return np.median(values[values >= 0] if (values > 0).any() else values, keepdims=True)


def _are_magnitudes(values: Real, r: Real) -> bool:
    """A disc fades outward, so its magnitudes rise."""
    within = (SURFACE_MAGNITUDES[0] < values) & (values < SURFACE_MAGNITUDES[1])
    if within.sum() < max(2, len(values) / 3):  # the rest may be marked as not measured
        return False
    inner, outer = np.array_split(values[within][np.argsort(r[within])], 2)
    return bool(np.median(inner) < np.median(outer))


def _require_physical(selection: Selection, index: int, units: Units) -> None:
    if not units.physical:
        raise InputError(
            f"{selection.place}: {selection.title(index)!r} has a unit, but the model has G = 1; set units "
            "to galactic"
        )
