"""The models, parts and profiles of a spec that are read from a `file`."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag, WrapValidator, model_validator

from discmodes.basics.text import printable
from discmodes.inputs.galaxy import SPARC_MASS_TO_LIGHT, SPARC_Q, sparc, table
from discmodes.inputs.gas import SOUND_SPEED, THICKNESS
from discmodes.inputs.table_file import MOST_SMOOTHING, SOLAR_MAGNITUDES, TableFile
from discmodes.models.disc import Disc
from discmodes.models.keys import without_none
from discmodes.models.units import GALACTIC, Units
from discmodes.spec.base import NonNegative, Number, Scale, Section
from discmodes.spec.models_base import Made, Part, StarKeys, kinds


def _in_any_encoding(name: Any, check: Callable[[Any], str]) -> str:
    """A name that a folder lists need not be UTF-8, and pydantic takes no other."""
    check(printable(name) if isinstance(name, str) else name)
    return name


FileName = Annotated[str, Field(strict=True, min_length=1, max_length=4096), WrapValidator(_in_any_encoding)]


def locate(file: str, folder: Path) -> Path:
    """A spec that was written on Windows finds its file here too."""
    path = folder / (Path.home() / file[2:] if file.startswith("~/") else file)
    return folder / file.replace("\\", "/") if "\\" in file and not path.exists() else path


def _label(given: Any) -> Any:
    if not ((isinstance(given, str) and given) or (type(given) is int and given >= 1)):
        raise ValueError(f"found {given!r:.40}; write the column's name, or its position from 1")
    return given


Label = Annotated[Annotated[int, Field(ge=1)] | str, BeforeValidator(_label)]


def _galaxy_name(given: Any) -> Any:
    if not ((isinstance(given, str) and given) or type(given) is int):
        raise ValueError(f"found {given!r:.40}; write one galaxy's name as the file has it, in quotes")
    return given


GalaxyName = Annotated[str | int, BeforeValidator(_galaxy_name)]


class ColumnKeys(Section):
    """Where a quantity is in a table. What is said here overrides the file's header."""

    column: Label | None = None
    """Its name, or its position from 1."""
    unit: Annotated[str, Field(strict=True, min_length=1, max_length=80)] | None = None
    """Such as pc, arcsec, m/s, Msun/kpc^2, mag/arcsec^2 or dex(Msun/pc^2)."""
    error: Label | Annotated[list[Label], Field(max_length=2)] | None = None
    """The column of its errors, or a list of the lower and the upper; [] for none."""


def _with_key(given: Any) -> Any:
    return given if isinstance(given, dict | ColumnKeys) else {"column": _label(given)}


ColumnEntry = Annotated[ColumnKeys, BeforeValidator(_with_key, json_schema_input_type=ColumnKeys | Label)]


class Columns(Section):
    """For each quantity, its column's name or position, or a mapping."""

    r: ColumnEntry | None = None
    v_c: ColumnEntry | None = None
    Sigma: ColumnEntry | None = None
    sigma_r: ColumnEntry | None = None
    SBdisk: ColumnEntry | None = None
    """The disc's face-on surface brightness."""
    Vdisk: ColumnEntry | None = None
    """The disc's own circular velocity, for a mass-to-light ratio of 1."""
    Vbul: ColumnEntry | None = None
    """The same, of the bulge."""
    Vgas: ColumnEntry | None = None
    """The gas's own circular velocity, with helium."""
    Sigma_gas: ColumnEntry | None = None
    """The gas's surface density, with helium."""


class FileKeys(Section):
    """A table's file, and how to read it."""

    file: FileName
    """The table, found from the spec's own folder."""
    distance: Scale | None = None
    """In Mpc. It lets the table's radii be angles."""
    mass_to_light: Scale | None = None
    """In solar units. Sigma is then this times the table's surface brightness."""
    solar_magnitude: Annotated[Number, Field(ge=SOLAR_MAGNITUDES[0], le=SOLAR_MAGNITUDES[1])] | None = None
    """The Sun's absolute magnitude in the band of a brightness that is in mag/arcsec²."""
    columns: Columns | None = None
    """The column and unit of each quantity, where the header does not tell."""
    galaxy: GalaxyName | None = None
    """The one to read, in a file that holds several; or `all`, to fit all the rows as one."""
    Sigma_smoothing: Annotated[Number, Field(ge=0, le=MOST_SMOOTHING)] = 0.0
    """The least error of Σ, as a share of it. At 0.3 the fit passes over most rings and arms."""

    def file_options(self, folder: Path) -> dict[str, Any]:
        keys = self.model_dump(include=set(RotationFileKeys.model_fields), exclude_none=True)
        return {**keys, "file": locate(self.file, folder)}

    def table_file(self, folder: Path) -> TableFile:
        return TableFile(**self.file_options(folder))


class RotationFileKeys(FileKeys):
    """The same, for a table that gives v_c."""

    smoothing: Annotated[Number, Field(ge=0, le=MOST_SMOOTHING)] = 0.0
    """The least error of v_c, as a share of it. The fit may then depart further from the points."""


class TableColumn(FileKeys):
    """The column of this name in a table."""

    kind: Literal["table"]


def _form(given: Any) -> str:
    return "profile" if isinstance(given, dict | Section) else "number"


if TYPE_CHECKING:
    Density = Made | TableColumn
    Dispersion = Made | TableColumn
    Speed = float | Dispersion
    Layer = Made
else:
    Density, Dispersion = kinds("Sigma", TableColumn), kinds("sigma_r", TableColumn)
    Speed = Annotated[
        Annotated[Scale, Tag("number")] | Annotated[Dispersion, Tag("profile")], Discriminator(_form)
    ]
    Layer = without_none(StarKeys.model_fields["thickness"].annotation)


class GasKeys(Section):
    """Gas that responds as a barotropic fluid."""

    Sigma: Density
    """Its surface density, with helium."""
    sound_speed: Speed
    """A number, or a profile like `sigma_r`."""
    thickness: Layer | None = None
    """Its vertical profile. Without it the gas is razor-thin."""

    def options(self, units: Units, folder: Path) -> dict[str, Any]:
        def made(value: Any) -> Any:
            if isinstance(value, TableColumn):
                return value.table_file(folder)
            return value.make(units) if isinstance(value, Made) else value

        return {key: made(value) for key, value in self}


class OwnGasKeys(GasKeys):
    """Gas that responds as a barotropic fluid. `true` takes every default."""

    Sigma: Density | None = None  # type: ignore[assignment]
    """Its surface density, with helium. Default: from the file's column Sigma_gas or Vgas."""
    sound_speed: Speed = SOUND_SPEED
    """In km/s: a number, or a profile like `sigma_r`."""
    thickness: Layer | None = None
    """Its vertical profile. Default: sech2 of 0.3 kpc; but gas that is given a Sigma is razor-thin."""

    @model_validator(mode="before")
    @classmethod
    def _default_thickness(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("Sigma") is None and given.get("thickness") is None:
            return given | {"thickness": asdict(THICKNESS)}
        return given


def _switched(given: Any) -> Any:
    if not isinstance(given, bool | dict | GasKeys | None):
        raise ValueError(f"found {given!r:.40}; write true, false, or a mapping such as {{sound_speed: 8}}")
    return {} if given is True else None if given is False else given


class GalaxyKeys(RotationFileKeys, StarKeys):
    gas: Annotated[
        OwnGasKeys | None, BeforeValidator(_switched, json_schema_input_type=OwnGasKeys | bool | None)
    ] = None
    """Let the gas respond too. Without this it is rigid."""

    def options(self, folder: Path) -> dict[str, Any]:
        gas = self.gas and self.gas.options(GALACTIC, folder)
        return {**self.file_options(folder), "gas": gas, **self.arguments()}


class TableModel(GalaxyKeys):
    """A galaxy from a table of r, v_c, Sigma and sigma_r."""

    kind: Literal["table"]
    Q: Scale | None = None
    """Take σ_r from this Toomre Q, in place of a sigma_r column."""

    def build(self, folder: Path) -> Disc:
        return table(**self.options(folder), Q=self.Q)


class Sparc(GalaxyKeys):
    """A galaxy from a SPARC rotmod file, or from its table of all the mass models."""

    kind: Literal["sparc"]
    mass_to_light: Scale = SPARC_MASS_TO_LIGHT
    """Of the disc, in solar units."""
    bulge_mass_to_light: Annotated[NonNegative, Field(le=1e30)] | None = None
    """For the test of whether the visible matter exceeds Vobs. Default: 1.4 times that of the disc."""
    Q: Scale | None = None
    """The Toomre Q that sets σ_r. Default: 1.5, unless `sigma_z_over_sigma_r` sets it."""

    def build(self, folder: Path) -> Disc:
        return sparc(
            **self.options(folder), Q=self.Q or SPARC_Q, bulge_mass_to_light=self.bulge_mass_to_light
        )


class TablePart(RotationFileKeys, Part):
    """The columns r and v_c of a table."""

    kind: Literal["table"]
