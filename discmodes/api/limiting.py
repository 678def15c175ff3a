"""`limit`: how heavy a disc may be, and how sure that is."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any

from discmodes.api.solving import document_of
from discmodes.api.studies import hand_over, keys_of, workshop
from discmodes.models.disc import Disc
from discmodes.models.quantities import with_quantities
from discmodes.report.limit.publish import publish, summary
from discmodes.sweep.gather import Results
from discmodes.sweep.limit.study import read_limits
from discmodes.sweep.run import Sweep

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class MassLimit:
    """The outcome of `limit`. Ratios are in solar units.

    Attributes
    ----------
    verdict : str
        The answer in a sentence.
    nominal : float or None
        The limit of the galaxy as it was given; 0 if no ratio is low enough, and None if it is not known.
    cause : {"mode", "no equilibrium", "rotation curve"} or None
        What sets it.
    m : int or None
        The wavenumber of that mode.
    median, low, high : float or None
        The limit at 50%, 16% and 84% of the draws.
    maximal : float or None
        The ratio at which the visible mass reaches the rotation curve.
    draws : list of dict
        For each: its `limit`, `cause` and `m`, and what was drawn.
    summary : dict
        What ``discmodes limit --json`` prints.
    """

    def __init__(self, results: Results) -> None:
        self._results = results
        self.summary: dict[str, Any] = summary(results)
        found = self.summary["limit"]
        self.verdict: str = found["verdict"]
        self.nominal: float | None = found["nominal"]
        self.cause: str | None = found["cause"]
        self.m: int | None = found["m"]
        self.median: float | None = found["median"]
        self.low: float | None = found["low"]
        self.high: float | None = found["high"]
        self.maximal: float | None = found["maximal"]
        self.draws: list[dict[str, Any]] = found["draws"]

    def plot(self) -> "Figure":
        """Draw the disc at its limit, the margins that led there, and the draws.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from discmodes.report.limit.figures import limit_figure

        return limit_figure(self._results)

    def __repr__(self) -> str:
        return f"<MassLimit: {self.verdict}>"


@with_quantities()
def limit(
    model: Disc | Mapping[str, Any],
    *,
    m: int | Sequence[int] = (2, 3, 4),
    draws: int = 64,
    seed: int = 0,
    uncertain: Mapping[str, Any] | None = None,
    sparc_table: str | PathLike[str] | None = None,
    softening: float | Mapping[str, Any] = 0.0,
    gamma_min: float | None = None,
    tolerance: float | None = None,
    budget: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    out: str | PathLike[str] | None = None,
    progress: Callable[[str], object] | None = None,
) -> MassLimit:
    """Find the greatest mass-to-light ratio at which a galaxy is stable, with its uncertainty.

    Parameters
    ----------
    model : mapping or Disc
        A mapping like the spec's `model`, or a disc from `discs.sparc` or `discs.table`. Its Σ must be a
        surface brightness. Its own `mass_to_light` makes no difference.
    m : int or list of int
        The wavenumbers at which it must be stable.
    draws : int
        How many galaxies are drawn within the errors; 0 for the model as given alone.
    seed : int
        Of the draws.
    uncertain : mapping, optional
        The errors of the logarithms of `distance`, `thickness`, `dispersion` and `gas`; `inclination` as
        `{"value": 71, "error": 3}`, in degrees; and `data`, True to draw v_c and Σ. What it leaves out is
        held. By default, customary errors.
    sparc_table : path, optional
        SPARC's table of galaxies, for the distance and inclination that `uncertain` leaves out.
    softening : float or mapping
        The Plummer length in kpc; or `{"kernel": "spline", "length": ...}`, as in GADGET.
    gamma_min : float or Quantity, optional
        The least growth rate of a mode, in km/s/kpc. By default, one e-fold in a Gyr.
    tolerance : float, optional
        Of each solve. The default is enough for a limit.
    budget : mapping, optional
        The spec's `budget`, for each solve.
    jobs : int, optional
        Worker processes; by default, as many as cores and memory allow.
    out : path, optional
        A folder for the store and the report, as for ``--out``. A second call then computes only what is
        missing. By default nothing is kept.
    progress : callable, optional
        Given a line for each step, such as `print`.

    Returns
    -------
    MassLimit
    """
    keys = {"m": m, "draws": draws, "seed": seed, "uncertain": uncertain, "sparc_table": sparc_table}
    document = document_of(
        keys_of(model, "limit"),
        softening=softening,
        gamma_min=gamma_min,
        tolerance=tolerance,
        budget=budget or {},
        limit=keys | {"m": list(m) if isinstance(m, range) else m},
    )
    with workshop(jobs, out, progress) as (store, pool, said):
        study = read_limits(document, store)
        if study.axes:
            raise document.refusal(
                ("model", "galaxy"), "name one galaxy; `discmodes limit` takes a catalogue"
            )
        sweep = Sweep(study, store, pool, jobs)
        sweep.run_here()
        found = MassLimit(sweep.gather() if out is None else publish(sweep, document))
    hand_over(found.summary, said, out)
    return found
