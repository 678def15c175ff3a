"""`respond`: the disc's answer to an outside potential."""

import warnings
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from discmodes.api.solving import Keys, job_of, of_levels
from discmodes.basics.errors import InputError
from discmodes.forcing.forcing import Function
from discmodes.forcing.wakes import Evolution, Wake
from discmodes.models.disc import Disc
from discmodes.models.quantities import with_quantities
from discmodes.pipeline import respond as pipeline
from discmodes.pipeline.folder import writing
from discmodes.report.response import files, words

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A spec must name a shape, even where a function takes its place.
_STAND_IN = {"kind": "bar", "a": 1.0, "amplitude": 1.0}


class ForcedResponse:
    """The answer of a disc to a forcing. `respond` makes it.

    Attributes
    ----------
    wakes : tuple of Wake
        The torque and the wake at each pattern speed, in the order given; empty if there is an `evolution`.
    evolution : Evolution or None
        The answer in time, to a forcing with `pulse` or `switch_on`.
    summary : dict
        The content of summary.json.
    """

    def __init__(self, done: pipeline.Responded) -> None:
        self._done = done
        self.wakes: tuple[Wake, ...] = done.wakes
        self.evolution: Evolution | None = done.evolution
        self.summary: dict[str, Any] = files.summary(done)

    def plot(self) -> "Figure":
        """Draw the wake; or the torque curve, for several pattern speeds; or the frames of an evolution.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from discmodes.report.response.figures import figures_of

        return next(iter(figures_of(self._done).values()))

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the report, the figures, summary.json, torques.csv and response.h5, as the command does.

        Parameters
        ----------
        folder : path
            It is made if it is missing.
        """
        from discmodes.report.response.publish import write_response

        with writing(place := Path(folder).expanduser(), "response"):
            write_response(self._done, place)

    def __repr__(self) -> str:
        return f"<ForcedResponse: {words.outcome(self._done)}>"


@with_quantities()
def respond(
    model: Disc | str | Keys,
    forcing: Keys,
    *,
    m: int = 2,
    softening: float | Mapping[str, Any] = 0.0,
    gamma_min: float | None = None,
    tolerance: float | None = None,
    budget: Keys | None = None,
    progress: Callable[[str], object] | None = None,
) -> ForcedResponse:
    """Find the wake that an outside potential raises in a disc, and its torque. No file is written.

    Numbers are in the model's units (kpc, km/s and M☉ for a galaxy), or astropy Quantities.

    Parameters
    ----------
    model : Disc, str or mapping
        As in `solve`.
    forcing : mapping
        Like the spec's `forcing`. In place of `kind` and its keys it may have a `function` f of an array of
        radii, real or complex and in km²/s² for a galaxy. The potential is then Re f(r) exp(imφ − iωt).
    m : int
        The azimuthal wavenumber, from 1.
    softening : float or mapping
        That of the wake's own gravity, as in `solve`, in the model's length.
    gamma_min : float, optional
        Look for modes that would outgrow the answer down to this growth rate, if it is below the default.
    tolerance : float, optional
        The error to refine to, as a part of the torque. By default 1e-4 for one pattern speed, and 1e-3 for
        several or in time.
    budget : mapping, optional
        The limits on refinement: `work`, `seconds` and `memory_gb`.
    progress : callable, optional
        Such as `print`. It is given a line for each level of refinement.

    Returns
    -------
    ForcedResponse
        The torques and the wakes, or the evolution in time.

    Raises
    ------
    InputError
        If a mode of the disc grows faster than a steady forcing, or the torque diverges.
    """
    keys, shape = _taken_apart(forcing)
    job = job_of(
        model, forcing=keys, m=m, softening=softening, gamma_min=gamma_min, tolerance=tolerance, budget=budget
    )
    response = ForcedResponse(pipeline.respond(job, of_levels(progress), shape))
    for warning in response.summary["warnings"]:
        warnings.warn(warning, stacklevel=3)
    return response


def _taken_apart(forcing: Keys) -> tuple[Keys, Function | None]:
    if not isinstance(forcing, Mapping):
        example = '"function": f' if callable(forcing) else '"kind": "bar", "a": 2'
        raise InputError(f'forcing: write a mapping, such as {{{example}, "pattern_speed": 0.4}}')
    if "function" not in forcing:
        return forcing, None
    keys = dict(forcing)
    if not callable(function := keys.pop("function")):
        raise InputError(f"forcing.function: found a {type(function).__name__}; give a function of radius")
    if clash := [key for key in _STAND_IN if key in keys]:
        raise InputError(f"forcing.{clash[0]}: a function sets the whole potential; leave this key out")
    return _STAND_IN | keys, Function(function)
