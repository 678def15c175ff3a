"""The `custom` model of a spec: a potential from parts, and one population of stars or several."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, model_serializer, model_validator

from discmodes.inputs import libraries
from discmodes.inputs.custom import (
    FOR_ALL,
    OWN_GRAVITY,
    SYSTEMS,
    THICK_OWN_GRAVITY,
    Member,
    assemble,
    refuse_beside_populations,
    refuse_without_stars,
)
from discmodes.inputs.gas import fluid
from discmodes.inputs.ingredients import Ingredient, fitted_density, fitted_dispersion, fitted_rotation
from discmodes.inputs.spheres import made_live
from discmodes.models.disc import Disc
from discmodes.models.keys import KeyMistake
from discmodes.models.profiles import PowerLaw, Scaled
from discmodes.models.units import Units
from discmodes.spec.base import Flag, Scale
from discmodes.spec.models_base import MOST_ITEMS, Label, Made, Part, StarKeys, kinds
from discmodes.spec.models_files import Density, Dispersion, GasKeys, TableColumn, TablePart

GalpyName = Literal[
    "MWPotential2014",
    "McMillan17",
    "Irrgang13I",
    "Irrgang13II",
    "Irrgang13III",
    "DehnenBinney98I",
    "DehnenBinney98II",
    "DehnenBinney98III",
    "DehnenBinney98IV",
]
GalaName = Literal["MilkyWayPotential", "MilkyWayPotential2022", "BovyMWPotential2014"]


class OwnGravityPart(Part):
    """The gravity of the whole of `Sigma`, of all the populations and the gas."""

    kind: Literal["own_gravity"]
    thick: Flag = False
    """Take it in the mid-plane of each population's `thickness`, and not as that of a razor-thin disc."""


class Galpy(Part):
    """One of galpy's models of the Milky Way."""

    kind: Literal["galpy"]
    name: GalpyName


class Gala(Part):
    """One of gala's models of the Milky Way."""

    kind: Literal["gala"]
    name: GalaName


if TYPE_CHECKING:
    AnyPart = Any
else:
    AnyPart = kinds("potential", OwnGravityPart, TablePart, Galpy, Gala, bases=(Made, Part))


class Profiles(StarKeys):
    Sigma: Density | None = None
    """The surface density."""
    sigma_r: Dispersion | None = None
    """The radial dispersion. Give this, `Q` or `sigma_z_over_sigma_r`."""
    Q: Scale | None = None
    """The Toomre Q of these stars alone, which sets σ_r."""

    def check(self) -> None:
        if self.Sigma is None:
            raise KeyMistake("this key is needed; add it", "Sigma")
        self.make().require_one_dispersion(sigma_r=self.sigma_r, Q=self.Q)

    def member(self, units: Units, folder: Path, label: str | None = None) -> Member:
        assert self.Sigma is not None
        if isinstance(self.Sigma, TableColumn):
            Sigma = fitted_density(self.Sigma.table_file(folder), units)
        else:
            Sigma = Ingredient(Scaled(self.Sigma.make(units), units.surface_density))
        if isinstance(self.sigma_r, TableColumn):
            sigma_r = fitted_dispersion(self.sigma_r.table_file(folder), units)
            return Member(Sigma, sigma_r, None, self.make(), label)
        formula = Ingredient(self.sigma_r.make(units)) if self.sigma_r else None
        return Member(Sigma, formula, Ingredient(PowerLaw(self.Q)) if self.Q else None, self.make(), label)


class PopulationKeys(Profiles):
    """Stars with their own profiles, DF and thickness."""

    label: Label | None = None
    """Its name in the report."""
    Sigma: Density
    """The surface density."""


class Custom(Profiles):
    """Your own galaxy, from parts."""

    kind: Literal["custom"]
    units: Literal["natural", "galactic"]
    """`natural` has G = 1. `galactic` has kpc, km/s and Msun, with Sigma in Msun/pc²."""
    potential: Annotated[list[AnyPart], Field(min_length=1, max_length=MOST_ITEMS)]
    """The parts whose sum is the whole potential. The disc's gravity counts only if it is listed."""
    populations: Annotated[list[PopulationKeys], Field(min_length=1, max_length=MOST_ITEMS)] | None = None
    """Several discs, in place of the model's own `Sigma`, dispersion, keys of the DF and thickness."""
    gas: GasKeys | None = None
    """A fluid that responds too. With it the model needs no stars."""

    @model_validator(mode="before")
    @classmethod
    def _match_is_a_default(cls, given: Any) -> Any:
        match given:
            case dict({"match": True, "populations": list(populations)}):
                listed = [{"match": True, **each} if isinstance(each, dict) else each for each in populations]
                return given | {"populations": listed}
        return given

    @model_serializer(mode="wrap")
    def _without_idle_keys(self, dump: Any) -> dict[str, Any]:
        idle = Profiles.model_fields.keys() - FOR_ALL if self.populations else ()
        idle = Profiles.model_fields.keys() - {"mass_factor"} if self._starless else idle
        return {key: value for key, value in dump(self).items() if key not in idle}

    @property
    def _starless(self) -> bool:
        return bool(self.gas and not self.Sigma and not self.populations)

    def check(self) -> None:
        given = {key: getattr(self, key) for key in Profiles.model_fields if key in self.model_fields_set}
        if self._starless:
            refuse_without_stars(given)
        elif self.populations is None:
            super().check()
        else:
            refuse_beside_populations(given)

    def build(self, folder: Path) -> Disc:
        units = SYSTEMS[self.units]
        parts = [(part.label or label_of(part), part_of(part, units, folder)) for part in self.potential]
        members: Member | list[Member] = [
            each.member(units, folder, each.label).under(self.make()) for each in self.populations or ()
        ]
        if self.Sigma:
            members = self.member(units, folder)
        gas = fluid(self.gas.options(units, folder), units) if self.gas else None
        return assemble(parts, members, units, gas, self.mass_factor)

    def filled(self, disc: Disc) -> dict[str, Any]:
        keys = super().filled(disc)
        for population, (label, member) in zip(
            keys.get("populations", ()), disc.members.items(), strict=False
        ):
            population |= {"label": label, **member.chosen}
        return keys


def label_of(part: AnyPart) -> str:
    if isinstance(part, Galpy | Gala):
        return part.name
    return "disc" if isinstance(part, OwnGravityPart) else part.kind.replace("_", " ")


def part_of(part: AnyPart, units: Units, folder: Path) -> Any:
    rigid = _rigid(part, units, folder)
    return made_live(rigid, part.label or label_of(part), part.spin or 0.0, units) if part.live else rigid


def _rigid(part: AnyPart, units: Units, folder: Path) -> Any:
    match part:
        case OwnGravityPart():
            return THICK_OWN_GRAVITY if part.thick else OWN_GRAVITY
        case TablePart():
            return fitted_rotation(part.table_file(folder), units)
        case Galpy() | Gala():
            return libraries.named(part.kind, part.name, units)
    return Ingredient(part.make(units))
