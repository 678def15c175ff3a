"""The key `limit`, which only the `limit` command acts on."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from discmodes.spec.base import Flag, NonNegative, Number, Section, Whole
from discmodes.spec.models_files import FileName

LEAST_INCLINATION = 5  # degrees; no rotation is measured in a disc that is more nearly face-on


def _of_a_logarithm(error: float) -> float:
    if error > 1:
        raise ValueError(f"found {error:g}; this is the error of a logarithm, so write 0.1 for 10%")
    return error


LogError = Annotated[NonNegative, AfterValidator(_of_a_logarithm)]


class Inclination(Section):
    """In degrees, from face-on."""

    value: Annotated[Number, Field(gt=LEAST_INCLINATION, le=90)]
    """The one with which the table's speeds and brightnesses were deprojected."""
    error: Annotated[NonNegative, Field(le=45)]


def _with_its_value(given: Any) -> Any:
    if isinstance(given, int | float):
        raise ValueError("its effect depends on its value, so write both in degrees: {value: 71, error: 3}")
    return given


class Uncertain(Section):
    """What is drawn. A number is the standard deviation of a logarithm; what is left out is held."""

    distance: LogError | None = None
    inclination: Annotated[Inclination | None, BeforeValidator(_with_its_value)] = None
    thickness: LogError | None = None
    """Of the stars."""
    dispersion: LogError | None = None
    """Of Q, sigma_r or sigma_z_over_sigma_r, whichever the model has."""
    gas: LogError | None = None
    """Of its sound speed."""
    data: Flag | None = None
    """Draw v_c and Σ from their fits' errors."""


def _listed(m: Any) -> Any:
    return [m] if type(m) is int else m


class LimitKeys(Section):
    """The greatest mass-to-light ratio at which the galaxy is stable, for `discmodes limit`."""

    m: Annotated[
        list[Annotated[Whole, Field(ge=0, le=1000)]],
        BeforeValidator(_listed),
        Field(min_length=1),
        AfterValidator(lambda listed: sorted(set(listed))),
    ] = Field(default=[2, 3, 4])
    """The wavenumbers at which it must be stable."""
    draws: Annotated[Whole, Field(ge=0, le=4096)] = 64
    """How many galaxies are drawn within the errors; 0 for the spec as given alone."""
    seed: Annotated[Whole, Field(ge=0, lt=2**32)] = 0
    uncertain: Uncertain | None = None
    """By default, customary errors."""
    sparc_table: FileName | None = None
    """SPARC's table of galaxies, for the distance and inclination that `uncertain` leaves out."""
