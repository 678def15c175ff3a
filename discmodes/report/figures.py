"""The report's figures, put together from the pieces in `plots`."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from discmodes.models.disc import Disc
from discmodes.models.units import Units
from discmodes.report.curves import curves_of
from discmodes.report.matching import first, leading, matching_modes
from discmodes.report.plots import equilibrium, margin, pattern, wake
from discmodes.report.plots.spectrum import draw_levels, draw_spectrum, number_modes
from discmodes.report.plots.spheres import draw_spheres
from discmodes.report.style import GREY, house_style, literal, panels
from discmodes.report.tables import status
from discmodes.results.modes import Eigenmode, Solution

PATTERNS_SHOWN = 5  # as many as fit across a page
FRAME = 1.9  # inches


@house_style()
def equilibrium_figure(disc: Disc, m: int = 2) -> Figure:
    """The rotation curve, the frequencies, and Q, Σ and σ_r: what the DF gives, its target and any data."""
    curves = curves_of(disc)
    figure, (top, bottom, *live) = panels(3, 2.75, [2.2] * (2 + bool(disc.spheres)))
    equilibrium.draw_rotation(top[0], curves)
    equilibrium.draw_frequencies(top[1], curves, m)
    equilibrium.draw_Q(top[2], curves)
    equilibrium.draw_density(bottom[0], curves)
    equilibrium.draw_dispersion(bottom[1], curves)
    if any(own.disc.Sigma for own in curves.populations.values()):
        equilibrium.draw_agreement(bottom[2], curves)
    else:
        bottom[2].remove()
    for row in live:
        draw_spheres(row, disc, curves.r[-1])
    return figure


@house_style()
def spectrum_figure(solutions: Sequence[Solution], units: Units) -> Figure:
    figure, [[ax]] = panels(1, 5.6, [3.4])
    draw_spectrum(ax, solutions, units)
    if len(solutions) == 1:
        number_modes(ax, solutions[0], leading(solutions[0], 2 * PATTERNS_SHOWN))
    return figure


@house_style()
def mode_figure(mode: Eigenmode, units: Units) -> Figure:
    """One mode's pattern, profile and L_m(l), side by side."""
    frames = len(parts := _parts(mode))
    margins, size = (0.2, 0.2, 0.55, 0.35), 2.6 if frames == 1 else 2.1
    figure, [row] = panels(frames + 1 + bool(mode.m), size, [size], gaps=(0.7, 0), margins=margins)
    _draw_mode(row, mode, units, parts)
    row[0].set_title(f"{literal(mode.method, 24)}, {status(mode)}")
    _add_key(figure, [mode], row[frames])
    return figure


@house_style()
def patterns_figure(solutions: Sequence[Solution], units: Units) -> Figure:
    """A column for each leading mode, and a row for each method."""
    columns = matching_modes(solutions, PATTERNS_SHOWN)[:PATTERNS_SHOWN]
    if len(solutions) > 1:
        return pattern_grid([each.label for each in solutions], columns, units)

    (solution,), modes = solutions, [first(column) for column in columns]
    if len(modes) == 1:
        return mode_figure(modes[0], units)
    frames = len(parts := _parts(modes[0]))
    heights = [FRAME] * frames + [1.1] * (1 + bool(solution.m))
    figure, rows = panels(len(modes), FRAME, heights, gaps=(0.12, 0.5), margins=(0.65, 0.15, 0.5, 0.6))
    for mode, column in zip(modes, zip(*rows, strict=True), strict=True):
        column[0].set_title(f"mode {solution.modes.index(mode) + 1}, {status(mode)}")
        _draw_mode(column, mode, units, parts)
    _label_first_column(rows[frames:])
    _add_key(figure, modes, rows[frames][0])
    return figure


@house_style()
def pattern_grid(
    labels: Sequence[str],
    columns: Sequence[Sequence[Eigenmode | None]],
    units: Units,
    titles: Sequence[str] = (),
) -> Figure:
    """A row of patterns for each label. A column has one frame size, and its first mode's L_m(l) below."""
    turning = first(columns[0]).m > 0
    heights = [FRAME] * len(labels) + [1.1] * turning
    margins = 0.65, 0.15, 0.5, 0.6 if titles else 0.35
    figure, rows = panels(len(columns), FRAME, heights, gaps=(0.1, 0.1), margins=margins)
    for title, ax in zip(titles, rows[0], strict=False):
        ax.set_title(literal(title, 26))
    for modes, column in zip(columns, zip(*rows, strict=True), strict=True):
        radius = pattern.frame_radius(*(mode for mode in modes if mode))
        for mode, ax in zip(modes, column, strict=False):
            if mode:
                pattern.draw_pattern(ax, mode, units, radius)
            else:
                ax.set(xticks=[], yticks=[])
                ax.text(0.5, 0.5, "no like mode", color=GREY, ha="center", va="center")
        if turning:
            pattern.draw_exchange(column[-1], first(modes))
            name = literal(first(modes).method, 10)
            column[-1].text(0.03, 0.94, name, size=7.5, va="top", transform=column[-1].transAxes)
    for name, row in zip(labels, rows, strict=False):
        row[0].set_ylabel(literal(name, 22))
    _label_first_column(rows[len(labels) :])
    _add_key(figure, [mode for column in columns for mode in column if mode])
    return figure


@house_style()
def spheres_figure(mode: Eigenmode, units: Units) -> Figure:
    """A row for each live sphere: its wake in the plane, and the angular momentum that it takes."""
    assert mode.pattern
    spheres = mode.pattern.spheres
    figure, rows = panels(2, 3.0, [3.0] * len(spheres), gaps=(0.8, 0.8), margins=(0.3, 0.2, 0.75, 0.35))
    for sphere, (left, right) in zip(spheres, rows, strict=True):
        wake.draw_wake(left, mode, sphere, units)
        if mode.m:
            wake.draw_uptake(right, sphere)
        else:
            right.remove()
    return figure


@house_style()
def convergence_figure(solution: Solution) -> Figure:
    """The leading modes of a refined solution, level by level."""
    modes = leading(solution, PATTERNS_SHOWN)
    figure, [[left, right]] = panels(2, 3.3, [2.5], margins=(0.8, 1.2, 0.55, 0.2))
    draw_levels(left, solution, modes, drift=False)
    draw_levels(right, solution, modes, drift=True)
    right.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


@house_style()
def margin_figure(solution: Solution, units: Units) -> Figure:
    """The Nyquist curves, and where along the line they are large."""
    figure, [[left, right]] = panels(2, 3.3, [3.0])
    margin.draw_nyquist(left, solution)
    margin.draw_gain(right, solution, units)
    return figure


def _parts(mode: Eigenmode) -> list[str | None]:
    """What gets a frame of its own: the stars and the gas, or else the whole."""
    return [*pattern.stars_and_gas(mode)] or [None]


def _draw_mode(axes: Sequence[Axes], mode: Eigenmode, units: Units, parts: Sequence[str | None]) -> None:
    for ax, part in zip(axes, parts, strict=False):
        pattern.draw_pattern(ax, mode, units, part=part)
    pattern.draw_profile(axes[len(parts)], mode, units)
    if mode.m:
        pattern.draw_exchange(axes[-1], mode)


def _label_first_column(rows: Sequence[Sequence[Axes]]) -> None:
    for row in rows:
        for ax in row[1:]:
            ax.set_ylabel("")
            ax.tick_params(labelleft=False)


def _add_key(figure: Figure, modes: Sequence[Eigenmode], profile: Axes | None = None) -> None:
    handles = [*pattern.resonance_key(modes), *(profile.get_legend_handles_labels()[0] if profile else [])]
    figure.legend(handles=handles, loc="upper right", ncols=5, borderaxespad=0.3, columnspacing=1.2)
