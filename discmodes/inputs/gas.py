"""The key `gas`: a fluid from the user's profiles, or from the columns of a galaxy's own table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.equilibrium.gas import with_gas
from discmodes.inputs import ingredients
from discmodes.inputs.catalogue import has_column
from discmodes.inputs.ingredients import Ingredient
from discmodes.inputs.table import Measurements, if_readable, read_table
from discmodes.inputs.table_file import TableFile, choices
from discmodes.models import checks
from discmodes.models.disc import Disc
from discmodes.models.gas import GAS, Gas
from discmodes.models.keys import admitted
from discmodes.models.potential import Potential
from discmodes.models.profiles import Profile
from discmodes.models.thickness import Thickness
from discmodes.models.units import GALACTIC, Units

KEYS = ("Sigma", "sound_speed", "thickness")
COLUMNS = ("Sigma_gas", "Vgas")
# Typical of the H I in discs (Leroy et al. 2008; Bacchini et al. 2019).
SOUND_SPEED, THICKNESS = 10.0, Thickness("sech2", 0.3)

GasKey = Mapping[str, Any] | bool | None


@dataclass(frozen=True, eq=False)
class Fluid(Ingredient[Gas]):
    tables: tuple[Measurements, ...] = ()


def fluid(
    given: GasKey, units: Units, own: Callable[[Profile], Ingredient[Profile]] | None = None
) -> Fluid | None:
    """`own` gives the Σ of the model's own file, for a sound speed."""
    if given is None or given is False:
        return None
    keys = {} if given is True else given
    if not isinstance(keys, Mapping):
        raise InputError(
            f"gas must be {'True, or ' * bool(own)}a dict of {', '.join(KEYS)}, not {given!r:.60}"
        )
    for key in keys:
        checks.one_of(KEYS, **{"each key of gas": key})
    keys = {key: value for key, value in keys.items() if value is not None}
    if own:
        keys = {"sound_speed": SOUND_SPEED, "thickness": None if "Sigma" in keys else THICKNESS} | keys
    elif missing := [key for key in KEYS[:2] if key not in keys]:
        raise InputError(f"gas needs {' and '.join(missing)}, as in gas={{'Sigma': ..., 'sound_speed': 8}}")
    try:
        thickness = admitted("thickness", keys.get("thickness"), Thickness | None)
        speed = ingredients.any_profile(keys["sound_speed"], "sound_speed", units)
        assert speed
        Sigma = own(speed.item) if own and "Sigma" not in keys else _density(keys["Sigma"], units)
    except InputError as error:
        raise type(error)(f"{GAS}: {error}") from None
    return Fluid(
        Gas(Sigma.item, speed.item, thickness),
        tuple(f"{GAS}: {line}" for each in (Sigma, speed) for line in each.assumptions),
        tuple(f"{GAS}: {line}" for each in (Sigma, speed) for line in each.warnings),
        {"Sigma_gas" if name == "Sigma" else name: data for name, data in Sigma.measured.items()},
        tables=tuple(each.table for each in (Sigma, speed) if each.table),
    )


def with_fluid(disc: Disc, gas: Fluid | None, mass_factor: float) -> Disc:
    if gas is None:
        return disc
    disc = with_gas(disc, gas.item, mass_factor)
    return replace(
        disc,
        measured=disc.measured | gas.measured,
        assumptions=(*disc.assumptions, *gas.assumptions),
        warnings=(*disc.warnings, *gas.warnings),
    )


def own_fluid(given: GasKey, file: TableFile, potential: Potential) -> Fluid | None:
    """That of a galaxy from one file, which may hold its Σ too."""

    def density(sound_speed: Profile) -> Ingredient[Profile]:
        if has_column(file, "Sigma_gas"):
            return ingredients.density_of(read_table(file, ["Sigma_gas"]), "Sigma_gas", GALACTIC)
        raise InputError(
            f"{file.file}: there is no column Sigma_gas; add one, name it in columns, or give the "
            "gas a Sigma, as in gas: {Sigma: {kind: table, file: gas.csv}}"
        )

    return fluid(given, GALACTIC, density)


def rigid_mass(file: TableFile) -> float | None:
    """A rough mass of the gas that a table tells of, in M☉."""
    for column, table in if_readable(file, COLUMNS).items():
        r, values = table.values["r"], table.values[column]
        if column == "Sigma_gas" and len(r):
            rings = np.pi * np.diff(r**2, prepend=0) * GALACTIC.surface_density
            return float(rings @ (values + np.append(values[0], values[:-1])) / 2) or None
        return float(np.max(r * values * np.abs(values), initial=0) / GALACTIC.G) or None
    return None


def _density(given: Any, units: Units) -> Ingredient[Profile]:
    """A file's column is Sigma_gas, unless it has only a Sigma, or `columns` tells of that."""
    if isinstance(given, TableFile) and "Sigma" not in choices(given) and has_column(given, "Sigma_gas"):
        return ingredients.density_of(read_table(given, ["Sigma_gas"], units=units), "Sigma_gas", units)
    return ingredients.any_density(given, units)
