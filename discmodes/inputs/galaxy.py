"""Galaxies from tables and from SPARC's rotmod files."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.equilibrium.assumptions import about_rigid
from discmodes.equilibrium.common import remembered
from discmodes.equilibrium.stars import StarOptions, Stars
from discmodes.equilibrium.warm_disc import warm_disc
from discmodes.equilibrium.weight import Weight, weighed
from discmodes.inputs import ingredients
from discmodes.inputs.drawn import current_draw, rotation_shift
from discmodes.inputs.gas import COLUMNS, Fluid, GasKey, fluid, rigid_mass, with_fluid
from discmodes.inputs.ingredients import Ingredient, described
from discmodes.inputs.readings import with_tables
from discmodes.inputs.table import Measurements, if_readable, read_table
from discmodes.inputs.table_file import TableFile
from discmodes.models import checks
from discmodes.models.disc import Disc
from discmodes.models.gas import GAS
from discmodes.models.potentials.own_gravity import OwnGravity
from discmodes.models.profiles import PowerLaw
from discmodes.models.quantities import with_quantities
from discmodes.models.units import GALACTIC

# SPARC gives no errors for its photometry. Rings and arms in it must not be taken for features of the DF.
BRIGHTNESS_ERROR = 0.1


class _Default(float):
    """A value that the user did not give, and so one that yields to another key."""


SPARC_MASS_TO_LIGHT = 0.5  # at 3.6 μm, as in Lelli, McGaugh & Schombert (2016)
BULGE_OVER_DISC = 1.4  # their ratio of the two mass-to-light ratios
SPARC_Q: float = _Default(1.5)


@with_quantities()
@remembered
def table(
    file: str | Path,
    *,
    Q: float | None = None,
    distance: float | None = None,
    mass_to_light: float | None = None,
    solar_magnitude: float | None = None,
    columns: Mapping[str, Any] | None = None,
    smoothing: float = 0.0,
    galaxy: str | int | None = None,
    Sigma_smoothing: float = 0.0,
    gas: GasKey = None,
    **options: Unpack[StarOptions],
) -> Disc:
    """A galaxy from a table's columns r, v_c, Sigma and sigma_r.

    Parameters
    ----------
    file : str or path
        The table. Its columns are in kpc, km/s and M☉/pc² unless it says otherwise.
    Q : float, optional
        The Toomre Q that sets σ_r. The column sigma_r is then not read.
    distance, mass_to_light, solar_magnitude, columns, smoothing, galaxy, Sigma_smoothing : optional
        How to read the table, as for `TableFile`.
    gas : bool or dict, optional
        True lets the gas of the column Sigma_gas or Vgas respond, with a sound speed of 10 km/s and
        ρ ∝ sech²(z/0.3 kpc). A dict may give `Sigma`, `sound_speed` and `thickness`, as in `custom`.
    **options
        The spec's keys that choose and shape the DF, such as ``df`` and ``L0`` (in kpc km/s).

    Returns
    -------
    Disc
        In galactic units.
    """
    stars = Stars(**options)
    given = TableFile(
        file,
        distance=distance,
        mass_to_light=mass_to_light,
        solar_magnitude=solar_magnitude,
        columns=columns,
        smoothing=smoothing,
        galaxy=galaxy,
        Sigma_smoothing=Sigma_smoothing,
    )
    measured = ["sigma_r"] if Q is None and stars.sigma_z_over_sigma_r is None else []
    column = ingredients.density_column(given, GALACTIC)
    data = read_table(given, ["v_c", column], measured)
    if measured and "sigma_r" not in data.values:
        raise InputError(
            f"{file}: there is no column sigma_r; add one, name it in columns, or give the model a Q, such "
            "as 1.5"
        )
    v_c, Sigma = ingredients.rotation_through(data, smoothing), ingredients.density_of(data, column, GALACTIC)
    sigma_r = ingredients.dispersion_of(data) if measured else None
    responding = fluid(gas, GALACTIC, given, v_c.item)
    disc = warm_disc(
        v_c.item,
        Sigma.item,
        GALACTIC,
        stars,
        sigma_r=sigma_r.item if sigma_r else None,
        Q=_constant(Q),
        mass_to_light=mass_to_light,
        gas=responding.item if responding else None,
    )
    rigid = Ingredient(None, (about_rigid("v_c", True, bool(responding)),))
    disc = replace(disc, title="tabulated galaxy", components={"disc": OwnGravity(Sigma.item, GALACTIC.G)})
    disc = described(disc, [v_c, Sigma, sigma_r, rigid], stars.active_fraction * stars.mass_factor)
    parts = {} if responding else if_readable(given, COLUMNS)
    return _with_its_gas(disc, responding, stars, data, parts)


@with_quantities()
@remembered
def sparc(
    file: str | Path,
    *,
    mass_to_light: float = SPARC_MASS_TO_LIGHT,
    bulge_mass_to_light: float | None = None,
    Q: float = SPARC_Q,
    distance: float | None = None,
    solar_magnitude: float | None = None,
    columns: Mapping[str, Any] | None = None,
    smoothing: float = 0.0,
    galaxy: str | int | None = None,
    Sigma_smoothing: float = 0.0,
    gas: GasKey = None,
    **options: Unpack[StarOptions],
) -> Disc:
    """A galaxy from a rotmod file of SPARC (Lelli, McGaugh & Schombert 2016).

    Parameters
    ----------
    file : str or path
        A galaxy's own file, or the table of them all. v_c is its Vobs, and Σ follows from its SBdisk.
    mass_to_light : float
        Of the disc, in solar units.
    bulge_mass_to_light : float, optional
        In solar units, to test if the visible matter exceeds Vobs. Default: 1.4 times that of the disc.
    Q : float
        The Toomre Q that sets σ_r, unless ``sigma_z_over_sigma_r`` does.
    distance, solar_magnitude, columns, smoothing, galaxy, Sigma_smoothing : optional
        How to read the file, as for `TableFile`.
    gas : bool or dict, optional
        True lets the gas of the column Sigma_gas or Vgas respond, with a sound speed of 10 km/s and
        ρ ∝ sech²(z/0.3 kpc). A dict may give `Sigma`, `sound_speed` and `thickness`, as in `custom`.
    **options
        The spec's keys that choose and shape the DF, such as ``df`` and ``L0`` (in kpc km/s).

    Returns
    -------
    Disc
        In galactic units.
    """
    checks.positive(mass_to_light=mass_to_light, Q=Q)
    if bulge_mass_to_light is not None:
        checks.non_negative(bulge_mass_to_light=bulge_mass_to_light)
    stars = Stars(**options)
    given = TableFile(
        file,
        distance=distance,
        solar_magnitude=solar_magnitude,
        columns=columns,
        smoothing=smoothing,
        galaxy=galaxy,
        Sigma_smoothing=Sigma_smoothing,
    )
    data = read_table(given, ["v_c", "SBdisk"], ["Vdisk"])
    light = data.points("SBdisk", "Σ", rows=data.values["SBdisk"] > 0)
    light = replace(light, error=light.error or tuple(BRIGHTNESS_ERROR * value for value in light.value))
    light = replace(light, least_error=float(Sigma_smoothing))
    v_c = ingredients.rotation_through(data, smoothing)
    responding = fluid(gas, GALACTIC, given, v_c.item)
    Sigma = ingredients.density_through(light, mass_to_light * GALACTIC.surface_density)
    by_Q = not (isinstance(Q, _Default) and stars.sigma_z_over_sigma_r)
    disc = warm_disc(
        v_c.item,
        Sigma.item,
        GALACTIC,
        stars,
        Q=_constant(Q if by_Q else None),
        weigh="Vdisk" not in data.values,
        mass_to_light=mass_to_light,
        gas=responding.item if responding else None,
    )
    if by_Q and isinstance(Q, _Default):
        disc = replace(disc, chosen={**disc.chosen, "Q": float(Q)})
    error = max(BRIGHTNESS_ERROR, Sigma_smoothing)
    assumptions = (
        f"Σ is {mass_to_light:g} times SBdisk, which is given an error of {error:.0%}; "
        "rows where it is 0 count as not measured.",
        "v_c is Vobs. The stars of the disc and the gas respond; bulge and halo are rigid."
        if responding
        else "v_c is Vobs. Only the stars of the disc respond; gas, bulge and halo are rigid.",
    )
    parts = if_readable(given, ["Vgas", "Vbul"] if "Vdisk" in data.values else ["Vgas"])
    warnings = []
    if "Vdisk" in data.values:
        weight = _weight(data, parts, responding, mass_to_light, bulge_mass_to_light)
        disc, warnings = replace(disc, maximal_mass_to_light=weight.maximal_mass_to_light), [*weight.warnings]
    if bulge_mass_to_light and "Vbul" not in parts:
        warnings.append("bulge_mass_to_light is not used, since it needs readable columns Vdisk and Vbul.")
    notes = Ingredient(None, assumptions, tuple(warnings))
    title = f"SPARC galaxy (M/L = {mass_to_light:g}" + f", Q = {Q:g}" * by_Q + ")"
    disc = replace(disc, title=title, components={"disc": OwnGravity(Sigma.item, GALACTIC.G)})
    disc = described(disc, [notes, v_c, Sigma], stars.active_fraction * stars.mass_factor)
    return _with_its_gas(disc, responding, stars, data, parts)


def _with_its_gas(
    disc: Disc, gas: Fluid | None, stars: Stars, data: Measurements, parts: dict[str, Measurements]
) -> Disc:
    tables = [data, *parts.values()]
    if gas is None:
        return with_tables(replace(disc, rigid_gas_mass=rigid_mass(parts)), tables)
    disc = replace(disc, components=disc.components | {GAS: OwnGravity(gas.item.Sigma, GALACTIC.G)})
    return with_tables(with_fluid(disc, gas, stars.mass_factor), [*tables, *gas.tables])


def _constant(Q: float | None) -> PowerLaw | None:
    if Q is None:
        return None
    checks.positive(Q=Q)
    return PowerLaw(float(Q))


def _weight(
    data: Measurements,
    parts: dict[str, Measurements],
    gas: Fluid | None,
    mass_to_light: float,
    of_bulge: float | None,
) -> Weight:
    """By the file's own curves, which allow for the thickness. A negative speed is an outward force."""
    r, pulls, draw = data.values["r"], {}, current_draw()
    for name, table in {"Vdisk": data, **parts}.items():
        speed = np.interp(r, table.values["r"], table.values[name])
        pulls[name] = speed * np.abs(speed)
    stars, others = {"disc": mass_to_light * pulls["Vdisk"]}, {}
    if gas and "Vgas" not in gas.measured:
        others[GAS] = OwnGravity(gas.item.Sigma, GALACTIC.G).v2(r)
    elif "Vgas" in pulls:
        others[GAS] = draw.disc * pulls["Vgas"]
    if "Vbul" in pulls and of_bulge is None:
        stars["bulge"] = BULGE_OVER_DISC * mass_to_light / draw.disc * draw.sphere * pulls["Vbul"]
    elif "Vbul" in pulls and of_bulge:
        others["bulge"] = of_bulge * draw.sphere * pulls["Vbul"]
    v_c = data.values["v_c"] * rotation_shift(replace(data.points("v_c"), least_error=data.file.smoothing), r)
    return weighed(r, v_c, stars, others, GALACTIC, mass_to_light, data.errors.get("v_c", 0))
