"""A user's curve as a potential or a profile, with what must be said of it."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.inputs.table import Measurements, read_table
from discmodes.inputs.table_file import TableFile
from discmodes.models import checks
from discmodes.models.curves import Points, falling_curve
from discmodes.models.disc import Disc, Measured
from discmodes.models.extension import falling_rules, rotation_rules
from discmodes.models.extent import mass_radii
from discmodes.models.formula import Formula, Tabulated, tabulate_formula
from discmodes.models.potential import Potential
from discmodes.models.potentials.from_speed import TabulatedPotential
from discmodes.models.profiles import PowerLaw, Profile, Scaled, TabulatedProfile
from discmodes.models.rotation_curve import free_rotation_curve, rotation_curve
from discmodes.models.sphere import Sphere
from discmodes.models.units import Units

Item = TypeVar("Item", covariant=True)
GUESSED_MASS = 0.2  # a larger share of the disc beyond either end of its table gets a warning
MESH_REACH = 30  # refinement seldom moves an end of the mesh by more than this factor
NO_MASS = 1e-6  # of the heaviest ring in ln r; a disc that is cut off at a lighter one has ended by itself
NO_END = 1e7  # a formula that holds to this radius, or in to its inverse, holds everywhere


@dataclass(frozen=True, eq=False)
class Ingredient(Generic[Item]):
    item: Item
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    measured: dict[str, Measured] = field(default_factory=dict)
    formulas: dict[str, Tabulated] = field(default_factory=dict)
    """By name. Each must be usable across the disc."""
    beside: "Callable[[Sequence[Potential]], Ingredient[Potential]] | None" = None
    """For a table's rotation curve: its fit, given the other parts of the potential."""
    table: Measurements | None = None
    """The one that it was fitted to."""
    live: Sphere | None = None
    """For a part of the potential that responds."""


def described(
    disc: Disc, ingredients: Iterable[Ingredient[object] | None], active_fraction: float = 1
) -> Disc:
    """The disc, with what its ingredients have to say put first."""
    present = [ingredient for ingredient in ingredients if ingredient]
    formulas = [formula for each in present for formula in each.formulas.items()]
    spans = [_about_span(disc, name, *formula.span) for name, formula in formulas]
    fits = [fit for ingredient in present for fit in ingredient.measured.items()]
    measured = dict(fits)
    # Where Σ is measured no further than another curve, its own warning has said it all.
    ends = measured["Sigma"].r[[0, -1]] if "Sigma" in measured else (0.0, np.inf)
    edges = [(name, *formula.edges) for name, formula in formulas] + [
        (name, fit.r[0] * (fit.r[0] > ends[0]), fit.r[-1] if fit.r[-1] < ends[1] else np.inf)
        for name, fit in fits
    ]
    guessed = dict.fromkeys(line for each in edges for line in _about_edges(disc, *each))
    if Sigma := measured.get("Sigma"):
        measured["Sigma"] = scaled(Sigma, active_fraction)
    return replace(
        disc,
        measured=measured,
        assumptions=(
            *(line for ingredient in present for line in ingredient.assumptions),
            *filter(None, spans),
            *disc.assumptions,
        ),
        warnings=(
            *(line for ingredient in present for line in ingredient.warnings),
            *guessed,
            *disc.warnings,
        ),
    )


def scaled(data: Measured, factor: float) -> Measured:
    return Measured(data.r, factor * data.value, None if data.error is None else factor * data.error)


def _about_span(disc: Disc, name: str, low: float, high: float) -> str | None:
    R_min, R_max = disc.radii
    usable = f"{name} is a smooth, positive number only from r = {low:.3g} to {high:.3g}"
    if low > R_min or high < R_max:
        raise InputError(
            f"{usable}, but the disc needs it from {R_min:g} to {R_max:g}. For points, use a table"
        )
    within_reach = low > R_min / MESH_REACH or high < MESH_REACH * R_max
    return f"{usable}; beyond, it goes on as a power of r." if within_reach else None


def _about_edges(disc: Disc, name: str, first: float, last: float) -> list[str]:
    if (first, last) == (0, np.inf):
        return []
    ends = disc.Sigma and mass_radii(disc.Sigma, [GUESSED_MASS, 1 - GUESSED_MASS])
    if ends is not None:
        return about_guessed_mass(ends, first, last, f"radius at which {name} is given")
    covered = first <= disc.radii[0] and disc.radii[1] <= last
    return [] if covered else [f"The disc reaches beyond the radii at which {name} is given."]


def about_guessed_mass(ends: Real, first: float, last: float, radius: str) -> list[str]:
    return [
        f"Over {GUESSED_MASS:.0%} of the disc's mass lies {side} {radius}, where its curves are only "
        "extended by rule. Modes that live there rest on that rule."
        for side, beyond in (("inside the first", ends[0] < first), ("outside the last", ends[1] > last))
        if beyond
    ]


def with_stable_orbits(parts: dict[str, Ingredient[Potential]]) -> dict[str, Ingredient[Potential]]:
    """The parts of a potential, with each table fitted so that their sum has κ² > 0."""
    parts = dict(parts)
    for label, part in parts.items():
        if part.beside:
            parts[label] = part.beside([other.item for name, other in parts.items() if name != label])
    return parts


def any_density(given: Any, units: Units) -> Ingredient[Profile]:
    if isinstance(given, TableFile):
        return fitted_density(given, units)
    if isinstance(given, Profile) and isinstance(given, Hashable):  # its gravity is kept by its hash
        return Ingredient(Scaled(given, units.surface_density))
    if not callable(given):
        raise InputError(
            f"Sigma must be a function of r, not {type(given).__name__}; for points, use a TableFile"
        )
    return formula_density(given, units.surface_density)


def any_profile(given: Any, name: str, units: Units) -> Ingredient[Profile] | None:
    if given is None:
        return None
    if isinstance(given, TableFile) and name != "Q":
        return fitted_dispersion(given, units)
    if isinstance(given, Profile):
        return Ingredient(given)
    if callable(given):
        return formula_profile(given, name)
    checks.positive(**{name: given})
    return Ingredient(PowerLaw(float(given)))


def fitted_rotation(file: TableFile, units: Units) -> Ingredient[Potential]:
    """One part of a potential. It may fall as fast as it likes until `with_stable_orbits` sees the others."""
    table = read_table(file, ["v_c"], units=units)
    beside = partial(rotation_through, table, file.smoothing)
    return replace(beside(None), beside=beside)


def fitted_density(file: TableFile, units: Units) -> Ingredient[Profile]:
    column = density_column(file, units)
    return density_of(read_table(file, [column], units=units), column, units)


def fitted_dispersion(file: TableFile, units: Units) -> Ingredient[Profile]:
    return dispersion_of(read_table(file, ["sigma_r"], units=units))


def rotation_through(
    table: Measurements, smoothing: float, others: Sequence[Potential] | None = ()
) -> Ingredient[Potential]:
    points = replace(table.points("v_c"), least_error=float(smoothing))
    curve = free_rotation_curve(points) if others is None else rotation_curve(points, others)
    potential, measured = TabulatedPotential(curve.log_value), {"v_c": points.measured()}
    return Ingredient(potential, (curve.assumption,), curve.warnings, measured, table=table)


def density_column(file: TableFile, units: Units) -> str:
    if file.mass_to_light is not None and not units.physical:
        raise InputError(f"{file.file}: mass_to_light is in solar units, but the model has G = 1")
    return "Sigma" if file.mass_to_light is None else "SBdisk"


def density_of(
    table: Measurements, column: str, units: Units, gas_tail: float | None = None
) -> Ingredient[Profile]:
    rows, ratio = _before_last_zeros(table, column), table.file.mass_to_light if column == "SBdisk" else None
    points = replace(table.points(column, "Σ", rows), least_error=float(table.file.Sigma_smoothing))
    density = replace(density_through(points, (ratio or 1) * units.surface_density, gas_tail), table=table)
    if ratio:
        light = f"Σ is {ratio:g} times the surface brightness, which is taken as seen face-on."
        density = replace(density, assumptions=(light, *density.assumptions))
    if not (zeros := ~rows & (table.values[column] == 0)).any():
        return density
    warning = (
        f"Sigma is 0 from {units.radius(table.values['r'][zeros][0])} outward. That is taken as not "
        "measured, and Σ goes on as an exponential"
    ) + ("." if gas_tail else "; to end the disc, give it an outer_taper.")
    return replace(density, warnings=(*density.warnings, warning))


def density_through(points: Points, unit: float, gas_tail: float | None = None) -> Ingredient[Profile]:
    curve = falling_curve(points, True, gas_tail)
    Sigma = Scaled(TabulatedProfile(curve.log_value), float(unit))
    ends = mass_radii(Sigma, [GUESSED_MASS, 1 - GUESSED_MASS])
    if ends is None:
        raise InputError(
            f"{points.source}: {points.name} is too steep at its first or last rows to be extended"
        )
    warnings = (*curve.warnings, *about_guessed_mass(ends, points.r[0], points.r[-1], "measured radius"))
    return Ingredient(Sigma, (curve.assumption,), warnings, {"Sigma": points.measured(unit)})


def dispersion_of(table: Measurements) -> Ingredient[Profile]:
    points = table.points("sigma_r", "σ_r", _before_last_zeros(table, "sigma_r"))
    curve = falling_curve(points, must_fall=False)
    sigma_r, measured = TabulatedProfile(curve.log_value), {"sigma_r": points.measured()}
    return Ingredient(sigma_r, (curve.assumption,), curve.warnings, measured, table=table)


def formula_rotation(v_c: Formula) -> Ingredient[Potential]:
    return tabulated_rotation(tabulate_formula(v_c, "v_c", rotation_rules), "v_c")


def tabulated_rotation(v_c: Tabulated, name: str) -> Ingredient[Potential]:
    return Ingredient(TabulatedPotential(v_c.log_value), v_c.assumptions, v_c.warnings, formulas={name: v_c})


def formula_profile(formula: Formula, name: str) -> Ingredient[Profile]:
    curve = tabulate_formula(formula, name, partial(falling_rules, must_fall=False))
    return Ingredient(
        TabulatedProfile(curve.log_value), curve.assumptions, curve.warnings, formulas={name: curve}
    )


def formula_density(formula: Formula, unit: float) -> Ingredient[Profile]:
    """Σ may underflow far out, but a disc that ends at an edge must not be extended in silence."""
    curve = tabulate_formula(formula, "Sigma", partial(falling_rules, must_fall=True))
    spline = curve.log_value
    log_rings = np.array(spline.values) + 2 * spline.step * np.arange(len(spline.values))
    for radius, log_ring in zip(curve.span, log_rings[[0, -1]], strict=True):
        if 1 / NO_END < radius < NO_END and log_ring > log_rings.max() + np.log(NO_MASS):
            raise InputError(
                f"Sigma stops being a smooth, positive number near r = {radius:.3g}, inside the disc. It "
                "must never be negative; to end the disc there, give a smooth Sigma and a taper"
            )
    Sigma = Scaled(TabulatedProfile(spline), unit)
    ends = mass_radii(Sigma, [GUESSED_MASS, 1 - GUESSED_MASS])
    guessed = [] if ends is None else about_guessed_mass(ends, *curve.edges, "radius at which Sigma is given")
    return Ingredient(Sigma, curve.assumptions, (*curve.warnings, *guessed))


def _before_last_zeros(table: Measurements, quantity: str) -> np.ndarray:
    return np.fmax.accumulate(table.values[quantity][::-1])[::-1] > 0
