"""The growth of a simulation, and the shape of each of its modes beside the predicted one."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from discmodes.pipeline.measure import Found, Measured
from discmodes.report.style import COLOURS, GREY, house_style, label, new_figure, radius_label, set_decades

POINTS = 201  # across a map
FAINT = 0.1  # of the peak; the frame ends where |Σ₁| stays below this


@house_style()
def measurement_figure(done: Measured) -> Figure:
    figure = new_figure(9.6, 3.0 * (1 + len(done.modes)))
    grid = figure.add_gridspec(1 + len(done.modes), 3)
    _draw_growth(figure.add_subplot(grid[0, :]), done)
    for row, mode in enumerate(done.modes, 1):
        _draw_shape(done, mode, *(figure.add_subplot(grid[row, column]) for column in range(3)))
    return figure


def _draw_growth(ax: Axes, done: Measured) -> None:
    growth, t = done.growth, done.t
    ax.axhline(1, color=GREY, linestyle=":", label="particles at random")
    ax.semilogy(t, growth.amplitude.clip(min=1e-20), "o", markersize=3, label="snapshots")
    low, high = ax.get_ylim()
    if growth.stretch and growth.fitted is not None:
        ax.axvspan(*growth.stretch, color=COLOURS[0], alpha=0.1, linewidth=0, label="fitted stretch")
        ax.plot(t, growth.fitted, color=COLOURS[1], label="fit")
        if predicted := done.modes[0].predicted:
            middle = np.mean(growth.stretch)
            line = np.interp(middle, t, np.log(growth.fitted)) + predicted.growth_rate * (t - middle)
            ax.plot(t, np.exp(line.clip(-100, 100)), "--", color="black", linewidth=0.8, label="predicted γ")
    ax.set(
        ylim=(10 ** np.floor(np.log10(low)), 10 ** np.ceil(np.log10(high))),
        ylabel=f"m = {done.run.m} amplitude",
    )
    ax.set_xlabel(label("t", "kpc/(km/s)" * done.run.disc.units.physical))
    set_decades(ax.yaxis)
    ax.legend(loc="lower right", ncols=2)


def _draw_shape(done: Measured, mode: Found, profile: Axes, *maps: Axes) -> None:
    r, m, units = done.r, done.run.m, done.run.disc.units
    clear = np.abs(mode.Sigma_1) - mode.Sigma_1_error
    peak = mode.Sigma_1[clear.argmax()]
    reach = r[min(np.flatnonzero(clear >= min(FAINT * abs(peak), clear.max()))[-1] + 1, len(r) - 1)]
    size, error = np.abs(mode.Sigma_1 / peak), mode.Sigma_1_error / abs(peak)
    profile.errorbar(r, size, error, fmt="o", markersize=3, linewidth=0.7, label="measured")
    profile.set(xlim=(0, 1.02 * reach), ylim=(0, 1.4), xlabel=radius_label(units), ylabel="|Σ₁|")
    shown = [("measured", mode.Sigma_1, mode.omega)]
    if mode.predicted and mode.predicted_Sigma_1 is not None:
        profile.plot(
            r, np.abs(mode.predicted_Sigma_1 / peak), color="black", linewidth=0.8, label="predicted"
        )
        shown.append(("predicted", mode.predicted_Sigma_1, mode.predicted.omega))
    else:
        maps[1].set_axis_off()
    profile.legend(loc="upper right")
    x = reach * np.linspace(-1, 1, POINTS)
    z = x + 1j * x[:, None]
    for ax, (name, Sigma_1, omega) in zip(maps, shown, strict=False):
        wave = np.interp(np.abs(z), [0, *r], [0, *Sigma_1 / peak], right=0) * np.exp(1j * m * np.angle(z))
        ax.contourf(x, x, wave.real, np.linspace(-1.1, 1.1, 12), cmap="RdBu_r", extend="both")
        ax.set(title=f"{name}: Ωₚ = {omega.real / m:#.3g}, γ = {omega.imag:#.3g}", aspect="equal")
        ax.set_xlabel(label("x", units.length))
