"""The figure of a sweep: branches along one key, a stability map over two, or a curve of thresholds."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from discmodes.basics.arrays import Real
from discmodes.report.digits import speed
from discmodes.report.style import (
    COLOURS,
    GREY,
    colour,
    growth_label,
    house_style,
    literal,
    marker,
    new_figure,
    speed_label,
)
from discmodes.report.sweep.words import label, scope
from discmodes.results.modes import Eigenmode
from discmodes.sweep.gather import Entry, Results
from discmodes.sweep.values import as_text, is_number

MOST_PANELS, MOST_LINES = 12, 250
MARGIN = "margin: the factor on the mass"
TINTS = {"stable": COLOURS[0], "unstable": COLOURS[1]}
STABLE = "#e4e4e4"
MARKS = {"undecided": ("d", "darkorange"), "failed": ("X", "red"), "no equilibrium": ("s", "black")}


@house_style()
def branches_figure(results: Results, key: str) -> Figure:
    """Ω_p, γ and any margin along the key, with a column for each method."""
    methods = list(_methods(results).items())[:4]
    lines = 2 + any(
        each.margin and (each.margin.factor or each.margin.at_least) for each in results.solutions
    )
    figure = _figure(results, 3.2 + 3.6 * len(methods), 0.8 + 2.4 * lines)
    axes = figure.subplots(lines, len(methods), sharex=True, sharey="row", squeeze=False)
    for (slot, method), column in zip(methods, axes.T, strict=True):
        upper, lower = column[:2]
        rows = [row for row in results.solves if row.slot in (slot, None) and key in row.values]
        rows.sort(key=lambda row: results.place(key, row.values[key]))
        _draw_branches(upper, lower, results, key, rows)
        for ax in column[2:]:
            places, margins = [results.place(key, row.values[key]) for row in rows], list(map(_margin, rows))
            ax.plot(places, [math.nan if bound else x for x, bound in margins], ".-", color="black")
            if any(bound for _, bound in margins):
                bounds = [x if bound else math.nan for x, bound in margins]
                ax.plot(places, bounds, "^", color=GREY, label="at least")
                ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
            ax.axhline(1, color=GREY, linewidth=0.8)
            axes[2, 0].set_ylabel("margin")
        _label_axis(column[-1], "x", results, key)
        if len(methods) > 1:
            upper.set_title(literal(method))
    axes[0, 0].set_ylabel(speed_label(max(each.m for each in results.solutions), results.units))
    axes[1, 0].set(ylabel=growth_label(results.units), ylim=(None if _has_damped(results) else 0, None))
    omegas = (mode.omega for each in results.solutions for mode in each.modes)
    if not any(abs(omega.real) > 1e-6 * abs(omega.imag) for omega in omegas):
        axes[0, 0].set(ylim=(-1, 1), yticks=[0])  # rounding errors would fill the panel
    return figure


@house_style()
def map_figure(results: Results) -> Figure:
    """The fastest growth rate over the first two keys; each method and value of the others has a panel."""
    across, up, *others = results.varied
    heads, methods, panels = results.solves, _methods(results), defaultdict[str, list[Entry]](list)
    for slot, method in methods.items():
        for row in (row for row in heads if row.slot in (slot, None)):
            settings = (f"{key} = {as_text(row.values[key])}" for key in others)
            panels["\n".join([*[method] * (len(methods) > 1), *settings])].append(row)
    shown = list(panels.items())[:MOST_PANELS]
    columns = min(len(shown), 2 if len(shown) == 4 else 3)
    lines, size = math.ceil(len(shown) / columns), 4.4 if len(shown) == 1 else 2.9
    figure = _figure(results, 1.6 + size * columns, 0.6 + 0.9 * size * lines)
    scale = Normalize(0, max((mode.growth_rate for row in heads for mode in row.growing), default=1))
    axes = [figure.add_subplot(lines, columns, index + 1) for index in range(len(shown))]
    for ax, (title, rows) in zip(axes, shown, strict=True):
        cells = _draw_map(ax, results, across, up, rows, scale)
        ax.set_title("\n".join(map(literal, title.split("\n")[:4])))
    if any(row.growing for row in heads):
        figure.colorbar(cells, ax=axes, label=f"fastest {growth_label(results.units)}")
    marks = {mark.get_label(): mark for ax in axes for mark in ax.get_lines()}
    legend = [Patch(color=STABLE, label="stable"), *marks.values()]
    figure.legend(handles=legend, loc="outside lower center", ncols=3)
    return figure


@house_style()
def thresholds_figure(results: Results) -> Figure:
    (key,), figure = results.varied, _figure(results, 6.4, 4.2)
    ax, curves = figure.add_subplot(), defaultdict(list)
    for point, each in results.onsets:
        curves[each.method].append((results.place(key, point.values[key]), each.value, each.error))
    for index, (method, curve) in enumerate(curves.items()):
        x, y, error = np.array(sorted(curve, key=lambda each: each[0]), dtype=float).T
        sides = {each.side for _, each in results.onsets if each.method == method} - {None}
        name = literal(method) + (f": unstable {sides.pop()} the curve" if len(sides) == 1 else "")
        ax.errorbar(x, y, error, color=colour(index), marker=marker(index), label=name)
    _label_axis(ax, "x", results, key)
    ax.set_ylabel(f"threshold in {literal(results.keys[-1])}")
    ax.legend()
    return figure


@house_style()
def verdicts_figure(results: Results) -> Figure:
    """A line for each galaxy or variation: its verdict, its growing modes and its margin."""
    heads, compared = results.solves[:MOST_LINES], any(row.slot for row in results.solves)
    figure = _figure(results, 9.5, 1.2 + 0.22 * len(heads))
    speeds, rates, margins = axes = figure.subplots(1, 3, sharey=True)
    for line, head in enumerate(heads):
        tint = TINTS.get(head.verdict, GREY)
        for mode in head.growing:
            look = _dot(tint, mode.status, 5 if mode is head.modes[0] else 2)
            rates.plot(mode.growth_rate, line, **look)
            speeds.plot(mode.pattern_speed if mode.m else math.nan, line, **look)
        if head.solution and (margin := head.solution.margin):
            factor, bound = _margin(head)
            margins.plot(factor, line, **_dot(tint, margin.status, 5) | {"marker": ">" if bound else "o"})
        margins.text(
            1.04, line, head.verdict, color=tint, va="center", transform=margins.get_yaxis_transform()
        )
    names = [
        label(results, row) + (f", {row.solution.label}" if compared and row.solution else "")
        for row in heads
    ]
    speeds.set_yticks(range(len(heads)), [literal(name, 48) for name in names])
    speeds.set(ylim=(len(heads) - 0.4, -0.6), xlabel=speed_label(1, results.units))
    rates.set(xlabel=growth_label(results.units), xlim=(0, None))
    margins.set_xlabel(MARGIN)
    margins.axvline(1, color="black", linewidth=0.8)
    for ax in axes:
        ax.grid(axis="y", color=STABLE)
        ax.tick_params(axis="y", length=0)
        if ax is not margins and not any(row.growing for row in heads):
            ax.set_xticks([])
            ax.text(0.5, 0.5, "no growing mode", color=GREY, ha="center", va="center", transform=ax.transAxes)
    if margins.dataLim.x1 > 10:
        margins.set_xscale("log")
        margins.xaxis.set_major_formatter("{x:g}")
    return figure


def _figure(results: Results, width: float, height: float) -> Figure:
    """A figure travels without its page, so it says itself what "stable" is said of."""
    limits = [sentence.partition(":")[0] for sentence in scope(results)]
    figure = new_figure(width, height + 0.2 * len(limits))
    if limits:
        figure.suptitle("\n".join(limits), size=9)
    return figure


def _methods(results: Results) -> dict[int | None, str]:
    """The first label in each place of the spec's list."""
    named = [(row.slot, row.solution.label) for row in reversed(results.solves) if row.solution]
    return dict(sorted(dict(named).items()))


def _margin(row: Entry) -> tuple[float, bool]:
    """The factor to draw, and whether it is only a lower bound."""
    if not (margin := row.solution and row.solution.margin):
        return math.nan, False
    return margin.at_least or margin.factor or math.nan, bool(margin.at_least)


def _dot(tint: str, status: str, size: float) -> dict[str, Any]:
    face = "none" if status == "unconverged" else tint
    return {"marker": "o", "color": tint, "markerfacecolor": face, "markersize": size, "zorder": 3}


def _has_damped(results: Results) -> bool:
    return any(each.gamma_min < 0 for each in results.solutions)


def _draw_branches(upper: Axes, lower: Axes, results: Results, key: str, rows: Sequence[Entry]) -> None:
    def draw(some: Sequence[tuple[float, Eigenmode | None]], name: str, **look: Any) -> None:
        """A point with no mode breaks the line."""
        x = [place for place, _ in some]
        upper.plot(x, [speed(mode.m, mode.omega) if mode else math.nan for _, mode in some], **look)
        lower.plot(x, [mode.growth_rate if mode else math.nan for _, mode in some], label=name, **look)

    places = np.array([results.place(key, row.values[key]) for row in rows])
    branches, unsure, strays = defaultdict(list), list[Any](), list[Any]()
    for x, row in zip(places, rows, strict=True):
        for mode, branch in zip_longest(row.modes, row.branches):
            # Below the axis, a zero that does not converge is most likely no mode, so it joins no line.
            if mode.growth_rate > 0 or mode.status != "unconverged":
                branches[branch].append((x, mode))
            if mode.status == "unconverged":
                (unsure if mode.growth_rate > 0 else strays).append((x, mode))
    ranked = sorted(branches.items(), key=lambda item: -max(mode.growth_rate for _, mode in item[1]))
    size = 4 if len(set(places)) < 40 else 2
    for rank, (number, members) in enumerate(ranked[: len(COLOURS) - 1]):
        draw(members, f"branch {number}", color=colour(rank), marker=marker(rank), markersize=size, zorder=3)
    # One broken line draws faster than many.
    if slow := [each for _, members in ranked[len(COLOURS) - 1 :] for each in (*members, (places[0], None))]:
        draw(slow, "slower", color=GREY, marker=".", markersize=size)
    if unsure:
        draw(unsure, "unconverged", color="black", marker="x", linestyle="none", zorder=4)
    if strays:
        draw(strays, "damped, unconverged", color=GREY, marker="x", markersize=size, linestyle="none")
    if _has_damped(results):
        lower.axhline(0, color="black", linewidth=0.8)
    floors = [row.solution.gamma_min if row.solution else math.nan for row in rows]
    lower.plot(places, floors, ":", color=GREY, label="γₘᵢₙ")
    edge: dict[str, Any] = {"transform": lower.get_xaxis_transform(), "clip_on": False}
    for verdict, (mark, tint) in ({"stable": ("v", GREY)} | MARKS).items():
        if (some := places[[row.verdict == verdict for row in rows]]).size:
            lower.plot(some, 0 * some, mark, color=tint, label=verdict, **edge)
    methods = {row.solution.label for row in rows if row.solution}
    for _, onset in results.onsets:
        if onset.value is not None and onset.method in methods:
            lower.axvline(onset.value, color="black", linestyle="--", linewidth=0.8, label="threshold")
    lower.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _draw_map(
    ax: Axes, results: Results, across: str, up: str, rows: Sequence[Entry], scale: Normalize
) -> Any:
    x, y = ([results.place(key, row.values[key]) for row in rows] for key in (across, up))
    (xs, column), (ys, line) = (np.unique(each, return_inverse=True) for each in (x, y))
    growth, stable = np.full((2, len(ys), len(xs)), np.nan)
    growth[line, column] = [row.growing[0].growth_rate if row.growing else np.nan for row in rows]
    stable[line, column] = [1 if row.verdict == "stable" else np.nan for row in rows]
    edges = _edges(xs), _edges(ys)
    ax.pcolormesh(*edges, stable, cmap=ListedColormap([STABLE]))
    for name, (mark, tint) in ({"unconverged": ("x", "darkorange")} | MARKS).items():
        flagged = (name == row.verdict or (row.verdict == "unstable" and name == row.status) for row in rows)
        if some := np.flatnonzero(list(flagged)).tolist():
            ax.plot(np.take(x, some), np.take(y, some), mark, color=tint, label=name)
    _label_axis(ax, "x", results, across)
    _label_axis(ax, "y", results, up)
    return ax.pcolormesh(*edges, growth, norm=scale, cmap="viridis")


def _is_logarithmic(places: Real) -> bool:
    """Whether the values are much more evenly spaced in their logarithms."""
    if len(places) < 3 or places[0] <= 0 or places[-1] < 8 * places[0]:
        return False
    steps, ratios = np.diff(places), np.diff(np.log(places))
    return bool(ratios.max() / ratios.min() < steps.max() / steps.min())


def _edges(centres: Real) -> Real:
    logarithmic = _is_logarithmic(centres)
    x = np.log(centres) if logarithmic else centres
    padded = np.concatenate([[2 * x[0] - x[1]], x, [2 * x[-1] - x[-2]]])
    edges = (padded[1:] + padded[:-1]) / 2
    return np.exp(edges) if logarithmic else edges


def _label_axis(ax: Axes, side: Literal["x", "y"], results: Results, key: str) -> None:
    values, axis = results.study.axes.get(key, []), ax.xaxis if side == "x" else ax.yaxis
    axis.set_label_text(literal(key))
    if not all(map(is_number, values)):
        axis.set_ticks(range(len(values)), [literal(as_text(value), 24) for value in values])
        if side == "x" and sum(len(as_text(value)) for value in values) > 30:
            ax.tick_params(axis="x", labelrotation=60)
    elif _is_logarithmic(np.sort(values)):
        ax.set(**{f"{side}scale": "log"})
    elif 0 < len(values) <= 10 and all(isinstance(value, int) for value in values):
        axis.set_ticks(values)
