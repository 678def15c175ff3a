"""The `snapshot` model of a spec."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from discmodes.equilibrium.common import Common
from discmodes.inputs.snapshot_units import given_units
from discmodes.kernel.softening import UNSOFTENED, Softening
from discmodes.models.disc import Disc
from discmodes.models.keys import KeyMistake
from discmodes.spec.base import Flag, Section, Whole
from discmodes.spec.models_base import MOST_ITEMS, Model, section
from discmodes.spec.models_custom import AnyPart, OwnGravityPart, label_of, part_of
from discmodes.spec.models_files import FileName, TablePart, locate

if TYPE_CHECKING:
    CommonKeys = Model
else:
    CommonKeys = section(Common, "CommonKeys", Model)


class UnitKeys(Section):
    """The units of a snapshot's numbers."""

    length: str
    """Such as kpc, or 0.7 Mpc."""
    velocity: str
    """Such as km/s."""
    mass: str
    """Such as 1e10 Msun."""


def _known_units(given: Any) -> Any:
    given_units(given)
    return given


class SnapshotModel(CommonKeys):
    """A galaxy from the particles of a simulation. The spec's `softening` must be the simulation's."""

    kind: Literal["snapshot"]
    file: FileName
    """In the HDF5 of Gadget or its kin; or any one of its files. It is found from the spec's own folder."""
    disc: (
        Annotated[list[Annotated[Whole, Field(ge=0)]], Field(min_length=1, max_length=MOST_ITEMS)] | None
    ) = None
    """The disc's particle types; each other one is a sphere. Default: 2, or the only one."""
    live: Flag = False
    """Let the spheres respond, each with the isotropic DF of its density and with its measured spin."""
    units: (
        Annotated[Literal["natural", "gadget", "galactic"] | UnitKeys, BeforeValidator(_known_units)] | None
    ) = None
    """In place of the file's own: G = 1; kpc, km/s and 1e10 Msun; kpc, km/s and Msun; or any others."""
    potential: Annotated[list[AnyPart], Field(default_factory=list, max_length=MOST_ITEMS)]
    """The parts that the simulation held fixed. A `table` may be the rigid_curve.csv of `sample`."""

    def check(self) -> None:
        if any(isinstance(part, OwnGravityPart) for part in self.potential):
            raise KeyMistake(
                "the particles' own gravity is always included, so leave out own_gravity", "potential"
            )
        if any(part.live for part in self.potential):
            raise KeyMistake("these are the parts that were held fixed, so none can be live", "potential")

    @property
    def given_units(self) -> str | dict[str, str] | None:
        return self.units.model_dump() if isinstance(self.units, UnitKeys) else self.units

    def build(self, folder: Path, softening: Softening = UNSOFTENED) -> Disc:
        from discmodes.inputs.snapshot import from_file, galaxy, is_rigid_curve

        snapshot, code, said = from_file(locate(self.file, folder), self.given_units)
        fixed = [
            (part.label or "rigid", path)
            if isinstance(part, TablePart) and is_rigid_curve(path := locate(part.file, folder))
            else (part.label or label_of(part), part_of(part, code.system, folder))
            for part in self.potential
        ]
        return galaxy(snapshot, self.disc, code.system, fixed, softening, self.make(), said, self.live)
