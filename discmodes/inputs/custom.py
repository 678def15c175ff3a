"""Discs from the user's own parts, functions and DFs."""

import inspect
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, Literal, Unpack

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.basics.text import counted
from discmodes.equilibrium import diagnosis
from discmodes.equilibrium.assumptions import about_rigid
from discmodes.equilibrium.common import Common
from discmodes.equilibrium.gas import gas_disc
from discmodes.equilibrium.jumps import require_no_jump
from discmodes.equilibrium.mixture import mixture
from discmodes.equilibrium.stars import StarOptions, Stars
from discmodes.equilibrium.warm_disc import Layer, warm_disc
from discmodes.inputs import ingredients, libraries
from discmodes.inputs.gas import Fluid, fluid, with_fluid
from discmodes.inputs.ingredients import Ingredient, described
from discmodes.inputs.readings import with_tables
from discmodes.inputs.spheres import Live, with_spheres
from discmodes.inputs.table_file import TableFile
from discmodes.models import checks
from discmodes.models.dfs.formula import FormulaDF
from discmodes.models.dfs.tapers import Groove, Tapered
from discmodes.models.disc import Disc
from discmodes.models.distribution import DistributionFunction
from discmodes.models.formula import Formula
from discmodes.models.keys import KeyMistake
from discmodes.models.potential import Potential
from discmodes.models.potentials.combined import Sum
from discmodes.models.potentials.own_gravity import OwnGravity
from discmodes.models.profiles import Profile, Total
from discmodes.models.quantities import with_quantities
from discmodes.models.thickness import Thickness
from discmodes.models.units import GALACTIC, NATURAL, Units

UnitsName = Literal["natural", "galactic"]
SYSTEMS = {"natural": NATURAL, "galactic": GALACTIC}
OWN_GRAVITY, THICK_OWN_GRAVITY = "own_gravity", "thick_own_gravity"
FOR_ALL = {"match", "mass_factor", "sigma_r_factor"}
"""The keys that can stand beside `populations`."""

Listed = Sequence[tuple[str, Ingredient[Potential] | str]]
"""Labels with their parts, among which either name of the own gravity may stand."""
Parts = dict[str, Ingredient[Potential]]
UsersDF = Callable[[Real, Real], Real] | DistributionFunction


@dataclass(frozen=True)
class Member:
    """What one population is made from."""

    Sigma: Ingredient[Profile]
    sigma_r: Ingredient[Profile] | None
    Q: Ingredient[Profile] | None
    stars: Stars
    label: str | None

    def under(self, model: Stars) -> "Member":
        """With the factors that the model puts on all its populations."""
        stars = replace(
            self.stars,
            mass_factor=model.mass_factor * self.stars.mass_factor,
            sigma_r_factor=model.sigma_r_factor * self.stars.sigma_r_factor,
        )
        return replace(self, stars=stars)


@with_quantities()
def custom(
    *,
    potential: Any = (),
    v_c: Formula | None = None,
    Sigma: Any = None,
    sigma_r: Any = None,
    Q: Formula | float | None = None,
    populations: Sequence[Mapping[str, Any]] | None = None,
    units: UnitsName = "natural",
    gas: Mapping[str, Any] | None = None,
    **options: Unpack[StarOptions],
) -> Disc:
    """A disc with given profiles, in the sum of `potential` and the rotation curve `v_c`.

    Parameters
    ----------
    potential : part, or list or dict of parts
        A part is a `Potential`, a `TableFile`, one of galpy's or gala's, or "own_gravity" for the gravity of
        `Sigma` as a thin disc; "thick_own_gravity" is that in the mid-plane of its `thickness`.
        `Live(part)` lets a sphere respond. The keys of a dict are labels.
    v_c : callable, optional
        A rotation curve, as a function of r. In galactic units, r is in kpc and speeds are in km/s.
    Sigma : callable, Profile or TableFile
        The surface density; in galactic units, M☉/pc².
    sigma_r, Q : callable, Profile or float, optional
        The radial dispersion (in galactic units, km/s), or Toomre's Q. Give one of these, or
        `sigma_z_over_sigma_r`. `sigma_r` may be a `TableFile`.
    populations : list of dict, optional
        Several discs, in place of one. Each has a `Sigma`, and may have `label`, `sigma_r`, `Q` and the
        `options`. Beside it, `match`, `mass_factor` and `sigma_r_factor` act on all of them.
    units : {"natural", "galactic"}
        G = 1; or kpc, km/s and M☉.
    gas : dict, optional
        A fluid that responds too. It has a `Sigma` as above, a `sound_speed` like `sigma_r`, and perhaps a
        `thickness`. With it the disc needs no stars, and "own_gravity" includes it.
    **options
        The spec's keys of the DF, such as `df`, `match`, `thickness` and `L0`.

    Returns
    -------
    Disc
    """
    checks.one_of(SYSTEMS, units=units)
    system, stars = SYSTEMS[units], Stars(**options)
    own = {"Sigma": Sigma, "sigma_r": sigma_r, "Q": Q, **options}
    built = partial(assemble, units=system, gas=fluid(gas, system), mass_factor=stars.mass_factor)
    if populations is None and Sigma is None and gas:
        refuse_without_stars(own)
        return built(_parts(potential, v_c, system), [])
    if populations is None:
        member = _member(own, system)
        return built(_parts(potential, v_c, system), member)
    refuse_beside_populations(own)
    if not (
        isinstance(populations, Sequence)
        and populations
        and all(isinstance(each, Mapping) for each in populations)
    ):
        raise InputError('populations must be a list of dicts, such as [{"Sigma": ..., "Q": 1.5}]')
    members = [_member({"match": stars.match, **each}, system).under(stars) for each in populations]
    return built(_parts(potential, v_c, system), members)


@with_quantities()
def from_df(
    F: UsersDF,
    *,
    potential: Any = (),
    v_c: Formula | None = None,
    radii: tuple[float, float],
    of: Literal["energy", "actions"] = "energy",
    retrograde: UsersDF | None = None,
    units: UnitsName = "natural",
    thickness: Thickness | None = None,
    grooves: Sequence[Groove] = (),
) -> Disc:
    """A disc with a given DF. No taper is added.

    Parameters
    ----------
    F : callable or DistributionFunction
        The mass per area and velocity² of the stars with L > 0; in galactic units, M☉/pc²/(km/s)². A
        function takes two arrays.
    potential, v_c, units
        As in `custom`.
    radii : tuple of float
        They bound the bulk of the disc; in kpc or the model's unit.
    of : {"energy", "actions"}
        Whether a function is F(E, L) or F(J_r, L).
    retrograde : callable or DistributionFunction, optional
        As for `F`, of the stars with L < 0 and as a function of their −L.
    thickness : Thickness, optional
        The vertical profile. Without it the disc is razor-thin.
    grooves : list of Groove
        Narrow lacks of stars.

    Returns
    -------
    Disc
    """
    checks.one_of(SYSTEMS, units=units)
    checks.one_of(("energy", "actions"), of=of)
    if np.shape(radii) != (2,) or not 0 < radii[0] < radii[1] < np.inf:
        raise InputError(f"radii must be a rising pair of positive numbers, such as (0.05, 10), not {radii}")
    system = SYSTEMS[units]
    parts = labelled(_parts(potential, v_c, system), None)
    total = summed(parts)
    diagnosis.require_stable_orbits(total, system, radii[0])

    def in_model_units(given: UsersDF) -> Tapered:
        df = inspect.unwrap(given)
        if not isinstance(df, DistributionFunction):
            df = FormulaDF(given, of == "actions")  # type: ignore[arg-type]
        return Tapered(df, fraction=system.surface_density)

    assumption = "Only the stars of the given DF respond; the potential is not checked against their gravity."
    disc = Disc(
        total,
        in_model_units(F),
        (float(radii[0]), float(radii[1])),
        None if retrograde is None else in_model_units(retrograde),
        system,
        title="disc with a given DF",
        components=components(parts),
        assumptions=(assumption,),
    )
    diagnosis.require_distribution(disc)
    disc = replace(disc, warnings=tuple(require_no_jump(disc)))
    disc = described(Common(thickness=thickness, grooves=grooves).applied_to(disc), parts.values())
    return with_tables(with_spheres(disc, parts), [part.table for part in parts.values() if part.table])


def refuse_beside_populations(keys: Mapping[str, object]) -> None:
    for key, value in keys.items():
        if value is not None and key not in FOR_ALL:
            raise KeyMistake(f"{key} cannot stand beside populations; give it in each of them", key)


def refuse_without_stars(keys: Mapping[str, object]) -> None:
    for key, value in keys.items():
        if value is not None and key != "mass_factor":
            advice = "put it inside gas" if key == "thickness" else "leave it out"
            raise KeyMistake(f"{key} is a key of the stars; give them a Sigma, or {advice}", key)


def assemble(
    listed: Listed,
    members: Member | Sequence[Member],
    units: Units,
    gas: Fluid | None = None,
    mass_factor: float = 1.0,
) -> Disc:
    """What a spec and `custom` have in common. `mass_factor` is for the gas: the members have their own."""
    everyone = [members] if isinstance(members, Member) else members
    layers = [(each.Sigma.item, each.stars.thickness) for each in everyone]
    layers += [(gas.item.Sigma, gas.item.thickness)] if gas else []
    parts = labelled(listed, partial(_own_gravity, layers, units))
    potential, weigh = summed(parts), not any(isinstance(part, str) for _, part in listed)
    rigid = Ingredient(None, (about_rigid("the potential", bool(everyone), bool(gas)),))

    def named(disc: Disc, title: str) -> Disc:
        measured = dict(disc.measured)
        if len(parts) > 1 and "v_c" in measured:  # the points of one part do not lie on the curve of the sum
            measured["v_c of a part"] = measured.pop("v_c")
        return replace(disc, title=title, components=components(parts), measured=measured)

    def disc_of(member: Member) -> Disc:
        disc = warm_disc(
            potential,
            member.Sigma.item,
            units,
            member.stars,
            sigma_r=member.sigma_r.item if member.sigma_r else None,
            Q=member.Q.item if member.Q else None,
            weigh=member is everyone[0] and weigh,
            mass_to_light=member.Sigma.table.file.mass_to_light
            if member is members and member.Sigma.table
            else None,
            gas=gas.item if gas else None,
            beside=[(other.Sigma.item, other.stars.thickness) for other in everyone if other is not member],
        )
        responding = member.stars.active_fraction * member.stars.mass_factor
        disc = described(disc, [*parts.values(), member.Sigma, member.sigma_r, member.Q, rigid], responding)
        return named(disc, "custom disc")

    curves = [*parts.values(), *(curve for each in everyone for curve in (each.Sigma, each.sigma_r))]
    tables = [curve.table for curve in curves if curve and curve.table]
    if isinstance(members, Member):
        disc = disc_of(members)
    elif members:
        disc = _mixed(members, disc_of)
    else:
        assert gas
        disc = named(
            described(gas_disc(potential, gas.item, units, weigh), [*parts.values(), rigid]),
            "custom disc of gas",
        )
    disc = with_spheres(with_fluid(disc, gas, mass_factor), parts)
    return with_tables(disc, [*tables, *(gas.tables if gas else ())])


def _mixed(members: Sequence[Member], disc_of: Callable[[Member], Disc]) -> Disc:
    discs: dict[str, Disc] = {}
    for number, member in enumerate(members, 1):
        if (label := member.label or f"disc {number}") in discs:
            raise InputError(f"two populations have the label {label!r}; give each its own")
        try:
            discs[label] = disc_of(member)
        except InputError as error:
            raise type(error)(f"{label}: {error}") from None
    return mixture(discs, f"custom disc of {counted(len(discs), 'population')}")


def _own_gravity(everything: Sequence[Layer], units: Units, name: str) -> Ingredient[Potential]:
    layers = defaultdict(list)
    for Sigma, thickness in everything:
        layers[thickness if name == THICK_OWN_GRAVITY else None].append(Sigma)
    discs = tuple(
        OwnGravity(Total(tuple(Sigmas)) if Sigmas[1:] else Sigmas[0], units.G, thickness)
        for thickness, Sigmas in layers.items()
    )
    gravity = Sum(discs) if discs[1:] else discs[0]
    if any(layers):
        return Ingredient(gravity, ("The disc's share of v_c is that in the mid-plane of its thickness.",))
    if name == THICK_OWN_GRAVITY:
        return Ingredient(
            gravity, warnings=("thick is not used in own_gravity, since no disc has a thickness.",)
        )
    thin = "The disc's share of v_c is that of a razor-thin disc; thick: true allows for its thickness."
    return Ingredient(gravity, (thin,) * any(thickness for _, thickness in everything))


def labelled(listed: Listed, own_gravity: Callable[[str], Ingredient[Potential]] | None) -> Parts:
    """Number the labels that repeat."""
    parts: Parts = {}
    for label, part in listed:
        if isinstance(part, str):
            if own_gravity is None:
                raise InputError(
                    f'"{OWN_GRAVITY}" needs a Sigma; here give the potential of the disc as a part'
                )
            part = own_gravity(part)
        names = (label if count == 1 else f"{label} {count}" for count in range(1, len(listed) + 2))
        parts[next(name for name in names if name not in parts)] = part
    return ingredients.with_stable_orbits(parts)


def summed(parts: Parts) -> Potential:
    items = tuple(part.item for part in parts.values())
    return items[0] if len(items) == 1 else Sum(items)


def components(parts: Parts) -> dict[str, Potential]:
    return {label: part.item for label, part in parts.items()} if len(parts) > 1 else {}


def named_parts(potential: Any) -> list[tuple[str, Any]]:
    """From one part, a list or a dict."""
    if isinstance(potential, Mapping) and not libraries.library_of(potential):
        return [(str(label), part) for label, part in potential.items()]
    listed = list(potential) if isinstance(potential, list | tuple) else [potential]
    if len(listed) > 1 and all(libraries.library_of(part) == "galpy" for part in listed):
        return [("potential", listed)]  # to galpy a list is one potential
    return [(_name_of(part), part) for part in listed]


def _name_of(part: Any) -> str:
    if isinstance(part, Live):
        return _name_of(part.sphere) if isinstance(part.sphere, Potential) else "sphere"
    return "disc" if isinstance(part, str) else type(part).__name__


def _parts(potential: Any, v_c: Formula | None, units: Units) -> Listed:
    parts = [(label, part_of(part, label, units)) for label, part in named_parts(potential)]
    if v_c is not None:
        parts.append(("v_c", ingredients.formula_rotation(v_c)))
    if not parts:
        raise InputError("give a potential, or a rotation curve as v_c")
    return parts


def part_of(part: Any, label: str, units: Units) -> Ingredient[Potential] | str:
    if isinstance(part, Live):
        return part.ingredient(label, units, part_of)
    library = libraries.library_of(part[0] if isinstance(part, list) and part else part)
    if library:
        return (libraries.from_galpy if library == "galpy" else libraries.from_gala)(part, units, label)
    if isinstance(part, TableFile):
        return ingredients.fitted_rotation(part, units)
    if isinstance(part, Potential):
        return Ingredient(part)
    if isinstance(part, str) and part in (OWN_GRAVITY, THICK_OWN_GRAVITY):
        return part
    is_function = callable(part) and not isinstance(part, type)
    raise InputError(
        f"a part of the potential must be ours, \"{OWN_GRAVITY}\", galpy's or gala's, not {part!r:.60}"
        + "; a function for the rotation curve goes in v_c" * is_function
    )


def _member(keys: Mapping[str, Any], units: Units) -> Member:
    options = dict(keys)
    Sigma, sigma_r, Q, label = (options.pop(key, None) for key in ("Sigma", "sigma_r", "Q", "label"))
    known = ["label", "Sigma", "sigma_r", "Q", *(each.name for each in fields(Stars))]
    for key in options:
        checks.one_of(known, **{"a population's key": key})
    if not (label is None or (isinstance(label, str) and label)):
        raise InputError(f"label must be some text, not {label!r:.60}")
    return Member(
        ingredients.any_density(Sigma, units),
        ingredients.any_profile(sigma_r, "sigma_r", units),
        ingredients.any_profile(Q, "Q", units),
        Stars(**options),
        label,
    )
