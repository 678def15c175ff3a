"""The key `gas`: a fluid from the user's profiles, or from the columns of a galaxy's own table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.equilibrium.gas import gas_disc, with_gas
from discmodes.inputs import ingredients
from discmodes.inputs.catalogue import FEWEST_ROWS, has_column
from discmodes.inputs.drawn import current_draw
from discmodes.inputs.ingredients import Ingredient
from discmodes.inputs.table import Measurements, read_table
from discmodes.inputs.table_file import TableFile, choices
from discmodes.models import checks
from discmodes.models.disc import Disc, Measured
from discmodes.models.extension import NEVER_FELT, OUTSKIRTS
from discmodes.models.extent import mass_radii
from discmodes.models.gas import GAS, Gas
from discmodes.models.gas_fit import from_speeds, tail_power
from discmodes.models.keys import admitted
from discmodes.models.potential import Potential
from discmodes.models.profiles import Profile, Scaled
from discmodes.models.thickness import Thickness
from discmodes.models.units import GALACTIC, Units

KEYS = ("Sigma", "sound_speed", "thickness")
COLUMNS = ("Sigma_gas", "Vgas")
# Typical of the H I in discs (Leroy et al. 2008; Bacchini et al. 2019).
SOUND_SPEED, THICKNESS = 10.0, Thickness("sech2", 0.3)

POOR_FIT = 0.15  # of the peak of Vgas²
STILL_RISING = 1.15  # the factor by which Vgas grows over the outskirts
FASTEST = 1.5  # a Vgas of more than this times the greatest v_c is a mistake
FLATNESS = 1.3  # the greatest r v²/GM of a typical disc of gas; that of a sphere is 1
SMOOTHED = 1 / 3  # gravity blurs Σ, so an error in Σ makes only about this share of one in Vgas²

GasKey = Mapping[str, Any] | bool | None


@dataclass(frozen=True, eq=False)
class Fluid(Ingredient[Gas]):
    tables: tuple[Measurements, ...] = ()


def fluid(
    given: GasKey, units: Units, own: TableFile | None = None, potential: Potential | None = None
) -> Fluid | None:
    """A galaxy from one file gives that as `own`, since it may hold Σ too, and its `potential`."""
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
        draw = current_draw()
        speed = replace(speed, item=_times(speed.item, draw.gas / draw.speed))
        Sigma = _density(keys.get("Sigma"), units, own, potential, speed.item)
    except InputError as error:
        raise type(error)(f"{GAS}: {error}") from None
    return Fluid(
        Gas(_times(Sigma.item, draw.disc), speed.item, thickness),
        tuple(f"{GAS}: {line}" for each in (Sigma, speed) for line in each.assumptions),
        tuple(f"{GAS}: {line}" for line in (*Sigma.warnings, *speed.warnings)),
        {"Sigma_gas" if name == "Sigma" else name: data for name, data in Sigma.measured.items()},
        speed.formulas,
        tables=tuple(each.table for each in (Sigma, speed) if each.table),
    )


def with_fluid(disc: Disc, gas: Fluid | None, mass_factor: float) -> Disc:
    if gas is None:
        return disc
    disc, measured = with_gas(disc, gas.item, mass_factor), dict(gas.measured)
    alone = replace(gas_disc(disc.potential, gas.item, disc.units, weigh=False), Sigma=gas.item.Sigma)
    said = ingredients.described(alone, [replace(gas, measured={})])
    if data := measured.get("Sigma_gas"):
        measured["Sigma_gas"] = ingredients.scaled(data, mass_factor)
    return replace(
        disc,
        measured=disc.measured | measured,
        assumptions=(*disc.assumptions, *said.assumptions),
        warnings=(*disc.warnings, *(line.replace("disc's mass", "gas's mass") for line in said.warnings)),
    )


def rigid_mass(tables: Mapping[str, Measurements]) -> float | None:
    """A rough mass of the gas, in M☉, from any of these columns that tells of it."""
    if table := tables.get("Sigma_gas"):
        r, Sigma = table.values["r"], table.values["Sigma_gas"] * GALACTIC.surface_density
        return (
            float(np.pi * np.diff(r**2, prepend=0) @ (Sigma + np.append(Sigma[:1], Sigma[:-1])) / 2) or None
        )
    if table := tables.get("Vgas"):
        r, v = table.values["r"], table.values["Vgas"]
        return float(np.max(r * v * np.abs(v), initial=0) / (FLATNESS * GALACTIC.G)) or None
    return None


def _times(profile: Profile, factor: float) -> Profile:
    return profile if factor == 1 else Scaled(profile, factor)


def _density(
    given: Any, units: Units, own: TableFile | None, potential: Potential | None, sound_speed: Profile
) -> Ingredient[Profile]:
    """In a file that was named for the gas, Sigma is the gas's too."""
    file = own if given is None else given
    if not isinstance(file, TableFile):
        return ingredients.any_density(given, units)
    columns = [*COLUMNS[: 2 if potential else 1], *["Sigma"] * (given is not None)]
    named = [each for each in columns if each in choices(file)]
    column = next((each for each in named or columns if has_column(file, each)), None)
    if column is None and given is None:
        raise InputError(
            f"{file.file}: there is no column Sigma_gas or Vgas; add one, name it in columns, or give the "
            "gas a Sigma, as in gas: {Sigma: {kind: table, file: gas.csv}}"
        )
    table = read_table(file, [column := column or "Sigma"], units=units)
    if potential is None:
        return ingredients.density_of(table, column, units, NEVER_FELT**2)
    if column == "Vgas":
        return _from_speeds(table, potential, sound_speed)
    last = table.values["r"].max(initial=1e-3)
    return ingredients.density_of(table, column, units, tail_power(potential, sound_speed, last))


def _from_speeds(table: Measurements, potential: Potential, sound_speed: Profile) -> Ingredient[Profile]:
    r, v, title = table.values["r"], table.values["Vgas"], table.columns["Vgas"]["name"]
    if not v.any():
        raise InputError(f"{table.source}: {title} is 0 in every row, so it tells of no gas; leave gas out")
    rows = (v != 0) | (np.cumsum(v > 0) == 0)  # outside some mass, a 0 can only mean not measured
    if rows.sum() < FEWEST_ROWS - 1:
        raise InputError(f"{table.source}: too few rows: {title} is measured in {rows.sum()}")
    r, v, lines = r[rows], v[rows], table.lines[rows]
    if (wild := np.abs(v) > FASTEST * potential.v_c(r).max()).any():
        raise InputError(
            f"{table.source}:{lines[wild][0]}: {title} is {v[wild][0]:g} km/s, far beyond v_c; check its "
            "unit, or write 0 if it was not measured"
        )
    fit = from_speeds(
        tuple(r), tuple(v), potential, sound_speed, GALACTIC.G, table.file.Sigma_smoothing * SMOOTHED
    )
    assumption = (
        f"Σ is the smooth profile whose thin disc gives {title} in {len(r)} rows from r = {r[0]:.3g} to "
        f"{r[-1]:.3g} (it misses {title}² by {fit.miss:.1%} of its peak). It is flat at the centre. "
        f"Outside it has as little gas as the fit allows, and at last falls as r^−{fit.power:.2g}."
    )
    poor = (
        f"The smooth Σ misses {title}² by {fit.miss:.0%} of its peak, so the gas that responds is only "
        "roughly the one that was measured. `discmodes check` draws both."
    )
    ends = mass_radii(fit.Sigma, [ingredients.GUESSED_MASS, 1 - ingredients.GUESSED_MASS])
    guessed = [] if ends is None else ingredients.about_guessed_mass(ends, r[0], r[-1], "measured radius")
    rising = v[-1] > STILL_RISING * np.abs(np.interp(OUTSKIRTS * r[-1], r, v)) and v[-1] == v.max()
    unseen = (
        f"{title} still rises at the last row, so gas may go on beyond it. That exerts almost no force, "
        "and Σ may then be too low at all radii. If you have its profile, give that as the gas's Sigma."
    )
    warnings = (*[poor] * (fit.miss > POOR_FIT), *[unseen] * bool(rising or v[-1] < 0), *guessed)
    return Ingredient(fit.Sigma, (assumption,), warnings, {"Vgas": Measured(r, v)}, table=table)
