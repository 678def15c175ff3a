"""A table's file, with what the user says of how to read it."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from discmodes.basics.errors import InputError
from discmodes.inputs.columns import KINDS
from discmodes.models import checks
from discmodes.models.quantities import with_quantities

Label = str | int
"""A column's name, or its position from 1."""

MOST_SMOOTHING = 1.0
SOLAR_MAGNITUDES = (-10, 30)  # wide of the Sun's in any band


class Choice(NamedTuple):
    """One entry of `columns`."""

    column: Label | None = None
    unit: str | None = None
    errors: tuple[Label, ...] | None = None


@with_quantities()
@dataclass(frozen=True)
class TableFile:
    """A table of points, to stand as a part of the `potential`, as `Sigma` or as `sigma_r` of a disc.

    Parameters
    ----------
    file : str or path
        Typed text, CSV, LaTeX, ECSV, FITS, VOTable, CDS/MRT, IPAC or xlsx.
    distance : float, optional
        In Mpc. It lets the radii be angles.
    mass_to_light : float, optional
        In solar units. Σ is then this times the table's surface brightness.
    solar_magnitude : float, optional
        The Sun's absolute magnitude in the band of a brightness that is in mag/arcsec².
    columns : mapping, optional
        For any of ``r``, ``v_c``, ``Sigma``, ``sigma_r``, ``SBdisk``, ``Sigma_gas``, ``Vdisk``, ``Vgas`` and
        ``Vbul``: the column's name, its position from 1, or a mapping with any of ``column``, ``unit`` and
        ``error``. The last is the column of errors, or a list of the lower and the upper. What is said here
        overrides the file's header.
    smoothing : float, optional
        The least error of v_c, as a share of it. The fit may then depart further from the points.
    galaxy : str, optional
        The name of the one to read, in a file that holds several; or "all", to fit all the rows as one.
    Sigma_smoothing : float, optional
        The least error of Σ, as a share of it. At 0.3 the fit passes over most rings and arms.
    """

    file: str | Path
    _: KW_ONLY
    distance: float | None = None
    mass_to_light: float | None = None
    solar_magnitude: float | None = None
    columns: Mapping[str, Any] | None = None
    smoothing: float = 0.0
    galaxy: str | int | None = None
    Sigma_smoothing: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.file, str | PathLike):
            raise InputError(f"file must be the name of a file, not a {type(self.file).__name__}")
        for key in ("distance", "mass_to_light"):
            if getattr(self, key) is not None:
                checks.positive(**{key: getattr(self, key)})
        if self.solar_magnitude is not None:
            checks.within(*SOLAR_MAGNITUDES, solar_magnitude=self.solar_magnitude)
        checks.within(0, MOST_SMOOTHING, smoothing=self.smoothing, Sigma_smoothing=self.Sigma_smoothing)
        if not isinstance(self.galaxy, str | Integral | None):
            raise InputError(f"galaxy must be a name or a whole number, not {self.galaxy!r:.60}")
        choices(self)


def choices(file: TableFile) -> dict[str, Choice]:
    """The entries of its `columns`, checked."""
    if not isinstance(file.columns, Mapping | None):
        raise InputError("columns must be a mapping, such as {'r': 1, 'v_c': 'Vrot'}")
    return {quantity: _choice(quantity, given) for quantity, given in (file.columns or {}).items()}


def _choice(quantity: str, given: Any) -> Choice:
    checks.one_of(KINDS, **{"each key of columns": quantity})
    keys = given if isinstance(given, Mapping) else {"column": given}
    for key in keys:
        checks.one_of(("column", "unit", "error"), **{f"each key of columns.{quantity}": key})
    column, unit, error = keys.get("column"), keys.get("unit"), keys.get("error")
    errors = tuple(error) if isinstance(error, Sequence) and not isinstance(error, str) else (error,)
    if len(errors) > 2:
        raise InputError(f"columns.{quantity}.error takes at most two columns, the lower and the upper")
    return Choice(
        None if column is None else _label(column, quantity),
        None if unit is None else str(unit),
        None if error is None else tuple(_label(each, quantity) for each in errors),
    )


def _label(given: Any, quantity: str) -> Label:
    if isinstance(given, str) and given:
        return given
    if isinstance(given, Integral) and not isinstance(given, bool) and int(given) >= 1:
        return int(given)
    raise InputError(f"columns.{quantity}: a column is a name, or a position from 1, not {given!r}")
