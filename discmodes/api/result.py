"""The outcome of `solve` and of `load`."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from discmodes.api.mode import Mode
from discmodes.basics.errors import InputError
from discmodes.models.gas import GAS
from discmodes.models.units import MYR_PER_TIME_UNIT, Units
from discmodes.results.modes import Solution, Status
from discmodes.results.stability import Stability, stability

if TYPE_CHECKING:
    from astropy.table import QTable
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class _FourFields(NamedTuple):
    """Scripts unpack a margin, so the tuple keeps its length."""

    factor: float | None
    error: float | None
    omega: complex | None
    status: Status


class StabilityMargin(_FourFields):
    """How far a disc is from its first growing mode.

    Attributes
    ----------
    factor : float or None
        The least factor on the mass of the stars and gas which gives a mode the growth rate `gamma_min`, or 0
        if that is negative. It is above 1 for a stable disc, and None if it is above 100 or, when
        unconverged, unknown.
    error : float or None
        The error of `factor`; None when unchecked.
    omega : complex or None
        That mode's frequency.
    status : str
        `converged`, `unconverged` or `unchecked`.
    at_least : float or None
        For an unconverged margin, a factor below which there is no mode.
    limited_by : str or None
        Why it did not converge, and the key to change.
    """

    at_least: float | None = None
    limited_by: str | None = None


class Result:
    """All that was found on one disc. `solve` and `load` make it.

    Attributes
    ----------
    modes : tuple of Mode
        By falling growth rate, without those that were shown to be spurious. Damped ones come last.
    spurious : tuple of Mode
        The roots that belong to the mesh.
    margin : StabilityMargin or None
        Its `factor`, `error`, `omega`, `status`, `at_least` and `limited_by`, from
        the first method that has one.
    stability : {"stable", "unstable", "undecided", "no equilibrium"}
        At this m, within `growing_range`. With several methods, `undecided` unless they all agree.
    growing_range : pair of float or None
        The bounds on Re ω that `stability` is said of; None if growing modes were sought at every frequency.
    verdict : str
        What the modes show, in words; a line for each method.
    warnings : tuple of str
        What to beware of.
    summary : dict
        The content of summary.json.
    """

    def __init__(self, summary: dict[str, Any], units: Units, solutions: tuple[Solution, ...]) -> None:
        self._units, self._solutions = units, solutions
        labels = [*summary.get("populations", ()), *[GAS] * bool(summary.get("gas"))]
        found = [Mode(mode, units, "fem" in each.kind, labels) for each in solutions for mode in each.modes]
        found.sort(key=lambda mode: -mode.growth_rate)
        self.modes: tuple[Mode, ...] = tuple(mode for mode in found if mode.status != "spurious")
        self.spurious: tuple[Mode, ...] = tuple(mode for mode in found if mode.status == "spurious")
        self.margin: StabilityMargin | None = None
        if margin := next((each.margin for each in solutions if each.margin), None):
            self.margin = StabilityMargin(margin.factor, margin.error, margin.omega, margin.status)
            self.margin.at_least, self.margin.limited_by = margin.at_least, margin.limited_by
        # An earlier release stored no judgement, and the first no test of the equilibrium.
        exists = summary.get("equilibrium", {}).get("exists", True)
        methods = zip(summary["methods"], solutions, strict=True)
        judged = {method.get("stability") or stability(each, exists) for method, each in methods}
        self.stability: Stability = judged.pop() if len(judged) == 1 else "undecided"
        self.growing_range: tuple[float, float] | None = solutions[0].growing_range
        self.summary: dict[str, Any] = summary
        self.warnings: tuple[str, ...] = tuple(summary["warnings"])
        self.verdict: str = "\n".join(
            f"{each['method']}: {each['verdict']}" if len(solutions) > 1 else each["verdict"]
            for each in summary["methods"]
        )

    def to_table(self) -> "QTable":
        """The modes as an astropy table, a row for each of `modes`.

        Returns
        -------
        astropy.table.QTable
            With the columns `method`, `m`, `omega_real`, `pattern_speed`, `growth_rate`, `error`, `status`,
            `e_folding`, `peak_radius`, and the outermost radius of `inner_lindblad`, `corotation` and
            `outer_lindblad`. They are in km/s/kpc, Myr and kpc, and have no units where G = 1. What a mode
            lacks is NaN.
        """
        from astropy.table import Column, QTable

        modes, physical = self.modes, self._units.physical
        frequency, time, length = ("km/(s kpc)", "Myr", "kpc") if physical else (None,) * 3
        rates = np.array([mode.growth_rate if mode.growth_rate > 0 else np.nan for mode in modes])

        def column(name: str, dtype: type = float, unit: str | None = None) -> Column:
            return Column(np.array([getattr(mode, name) for mode in modes], dtype=dtype), unit=unit)

        columns = {"method": column("method", str), "m": column("m", int)}
        columns["omega_real"] = Column([mode.omega.real for mode in modes], dtype=float, unit=frequency)
        columns |= {name: column(name, unit=frequency) for name in ("pattern_speed", "growth_rate", "error")}
        columns["status"] = column("status", str)
        columns["e_folding"] = Column((MYR_PER_TIME_UNIT if physical else 1) / rates, unit=time)
        for name in ("peak_radius", "inner_lindblad", "corotation", "outer_lindblad"):
            radii = (np.append(getattr(mode._mode.pattern, name, ()), np.nan) for mode in modes)
            columns[name] = Column(list(map(np.fmax.reduce, radii)), dtype=float, unit=length)
        return QTable(columns)

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """Draw the spectrum.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Draw on these axes, in place of a new figure.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from discmodes.report.figures import spectrum_figure
        from discmodes.report.plots.spectrum import draw_spectrum

        if ax is None:
            return spectrum_figure(self._solutions, self._units)
        draw_spectrum(ax, self._solutions, self._units)
        return ax.figure.figure

    def plot_margin(self, ax: "Axes | None" = None) -> "Figure":
        """Draw the Nyquist curves that `margin` comes from.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Draw the complex plane alone, on these axes.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from discmodes.report.figures import margin_figure
        from discmodes.report.plots.margin import draw_nyquist

        solution = next((each for each in self._solutions if each.margin), None)
        if solution is None:
            raise InputError("this run has no margin; ask for one with margin=True, or eig.margin in a spec")
        if ax is None:
            return margin_figure(solution, self._units)
        draw_nyquist(ax, solution)
        return ax.figure.figure

    def __repr__(self) -> str:
        return f"<Result: {self.verdict}>"


def load(path: str | PathLike[str]) -> Result:
    """Open a finished run, of this release or any earlier one.

    Parameters
    ----------
    path : str or path-like
        The run's folder, or its modes.h5. Neither the store nor the model's files are needed.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If there is no run there, or its file is damaged or of a later format.
    """
    from discmodes.report.saved import SAVED_NAME, restore

    file = Path(path).expanduser()
    file = file / SAVED_NAME if file.is_dir() else file
    if not file.is_file():
        raise InputError(
            f"there is no finished run at {path}; give a folder such as runs/NAME, with {SAVED_NAME}"
        )
    if file.suffix != ".h5":
        raise InputError(f"{path} is not a run's {SAVED_NAME}; give that file, or its folder")
    return Result(*restore(file))
