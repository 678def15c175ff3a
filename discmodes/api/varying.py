"""`vary`: which verdict survives a change of each assumption."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from discmodes.api.solving import document_of
from discmodes.api.studies import hand_over, keys_of, workshop
from discmodes.models.disc import Disc
from discmodes.models.quantities import with_quantities
from discmodes.report.sweep.files import summary
from discmodes.report.sweep.publish import publish
from discmodes.sweep import DEFAULT_PERCENT
from discmodes.sweep.gather import Results
from discmodes.sweep.run import Sweep
from discmodes.sweep.variations import read_variations

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Variations:
    """The outcome of `vary`.

    Attributes
    ----------
    robust : {"stable", "unstable", "depends"}
        The verdict that every variation shares, at the `m` that was asked for.
    verdict : str
        The same in words, with the changes that turn it, and the other m.
    variations : list of dict
        For each: its `change`, the keys that it has `set`, and its `verdict`, `modes` and `margin`.
        Frequencies are in km/s/kpc, or in the model's units where G = 1.
    summary : dict
        What ``discmodes vary --json`` prints.
    """

    def __init__(self, results: Results) -> None:
        self._results = results
        self.summary: dict[str, Any] = summary(results)
        self.robust: str = self.summary["robust"]
        self.verdict: str = self.summary["verdict"]
        self.variations: list[dict[str, Any]] = self.summary["variations"]

    def plot(self) -> "Figure":
        """Draw the modes and the margin of each variation.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from discmodes.report.sweep.figures import verdicts_figure

        return verdicts_figure(self._results)

    def __repr__(self) -> str:
        return f"<Variations: {self.verdict}>"


@with_quantities()
def vary(
    model: Disc | str | Mapping[str, Any],
    *,
    m: int = 2,
    softening: float | Mapping[str, Any] = 0.0,
    gamma_min: float | None = None,
    tolerance: float | None = None,
    budget: Mapping[str, Any] | None = None,
    by: float = DEFAULT_PERCENT,
    jobs: int | None = None,
    out: str | PathLike[str] | None = None,
    progress: Callable[[str], object] | None = None,
) -> Variations:
    """Solve a disc again with each assumption changed in turn.

    Parameters
    ----------
    model : str, mapping or Disc
        A kind's name, a mapping like the spec's `model`, or a disc that `discmodes.discs` made from such
        keys. A disc made from functions or arrays has no keys to change, and is refused.
    m : int
        The azimuthal wavenumber that the verdict is about. The others from 0 to 4 are solved beside it.
    softening : float or mapping
        The Plummer length, in the model's units; or `{"kernel": "spline", "length": ...}`, as in GADGET.
    gamma_min : float or Quantity, optional
        The least growth rate of a mode in every variation, in km/s/kpc or the model's unit. By default it
        follows from the unchanged disc.
    tolerance : float, optional
        On each ω, relative to its size. The default is enough for a verdict.
    budget : mapping, optional
        The spec's `budget`, for each variation.
    by : float
        How much the mass and the dispersion are changed by, in per cent.
    jobs : int, optional
        Worker processes; by default, as many as cores and memory allow.
    out : path, optional
        A folder for the store and the report, as for ``--out``. A second call then computes only what is
        missing. By default nothing is kept.
    progress : callable, optional
        Given a line for each step, such as `print`.

    Returns
    -------
    Variations
    """
    document = document_of(
        keys_of(model, "vary"),
        m=m,
        softening=softening,
        gamma_min=gamma_min,
        tolerance=tolerance,
        budget=budget or {},
    )
    with workshop(jobs, out, progress) as (store, pool, said):
        study = read_variations(document, by, store)
        sweep = Sweep(study, store, pool, jobs)
        sweep.run_here()
        found = Variations(sweep.gather() if out is None else publish(sweep, study.base))
    hand_over(found.summary, said, out)
    return found
