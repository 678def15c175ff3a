"""`measure`: the modes that a simulation grew."""

import warnings
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from discmodes.api.result import Result
from discmodes.api.solving import Keys, job_of, of_levels
from discmodes.inputs.series import Snapshots
from discmodes.models.disc import Disc
from discmodes.models.quantities import with_quantities
from discmodes.pipeline import measure as pipeline
from discmodes.pipeline.folder import writing
from discmodes.report.measurement import publish, words

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Measurement:
    """The modes of a simulation, beside those that were predicted. `measure` makes it.

    Attributes
    ----------
    outcome : str
        `measured`; or why nothing was: `noise`, `saturated`, `too far apart` or `too short`.
    verdict : str
        The same, in words.
    measured : list of dict
        From the fastest, as in the summary: each has `omega` and `predicted` as [re, im], and `error`.
    result : Result
        The predicted modes.
    summary : dict
        The content of summary.json.
    """

    def __init__(self, done: pipeline.Measured) -> None:
        self._done = done
        self.summary: dict[str, Any] = publish.summary(done)
        self.outcome: str = done.growth.outcome
        self.verdict: str = words.outcome(done)
        self.measured: list[dict[str, Any]] = self.summary["measured"]
        self.result: Result = Result(self.summary, done.run.disc.units, done.run.solutions)

    def plot(self) -> "Figure":
        """Draw the growth, and the shape of each mode beside its prediction.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from discmodes.report.measurement.figures import measurement_figure

        return measurement_figure(self._done)

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the report, its figure, summary.json and measured.csv, as the command does.

        Parameters
        ----------
        folder : path
            It is made if it is missing.
        """
        with writing(place := Path(folder).expanduser(), "measurement"):
            publish.write_measurement(self._done, place)

    def __repr__(self) -> str:
        return f"<Measurement: {self.verdict}>"


def measure(
    model: Disc | str | Keys,
    snapshots: Snapshots,
    *,
    disc: Sequence[int] | None = None,
    units: str | Keys | None = None,
    progress: Callable[[str], object] | None = None,
    **keys: Any,
) -> Measurement:
    """Find the modes that a simulation grew, and set them beside those of its model. No file is written.

    Parameters
    ----------
    model : Disc, str or mapping
        As in `solve`.
    snapshots : iterable
        Files in the HDF5 of Gadget or its kin; or mappings with `time`, `positions`, `velocities` and perhaps
        `masses` and `types`, in the model's units. A generator may make them one by one.
    disc : list of int, optional
        The particle types that form the disc. Default: 2, or the only one.
    units : str or mapping, optional
        Those of the snapshots, as in `discs.snapshot`.
    progress : callable, optional
        Such as `print`. It is given a line for each level of refinement.
    **keys
        Those of `solve`, such as `m` and `softening`.

    Returns
    -------
    Measurement
        Each mode's frequency, error and shape, or why none could be measured.
    """
    job = with_quantities()(job_of)(model, **keys)
    found = Measurement(pipeline.measure(job, of_levels(progress), snapshots, disc, units))
    for warning in found.summary["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return found
