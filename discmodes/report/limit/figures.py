"""The figure of a limit, for one galaxy or for a catalogue."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from discmodes.report.limit import words
from discmodes.report.style import COLOURS, GREY, colour, house_style, literal, marker, new_figure
from discmodes.report.sweep.figures import MOST_LINES
from discmodes.results.limit import Limit
from discmodes.sweep.gather import Results
from discmodes.sweep.limit.spread import QUANTILES, Answer, answers

RATIO = "Υ [M☉/L☉]"
BAND = {"color": GREY, "alpha": 0.25, "linewidth": 0}
CAPTION = (
    "The rotation curve, with the disc at its limit and at its maximal ratio. The margin of each solve: the "
    "factor on the mass that would make it unstable with its velocities held; open points are unstable. "
    "The share of the draws that rule out each ratio, with their 16% to 84% shaded."
)
CATALOGUE_CAPTION = (
    "Each galaxy's limit, with 16% to 84% of its draws. An open point is only an upper bound on the limit. "
    f"At most {MOST_LINES} lines are drawn."
)


@house_style()
def limit_figure(results: Results) -> Figure:
    found = answers(results)
    if results.study.axes:
        return _catalogue(results, found[:MOST_LINES])
    answer, limit = found[0], found[0].nominal.limit
    count = 2 * bool(limit and limit.trials) + bool(answer.draws)
    figure = new_figure(3.3 * max(count, 2), 3.3)
    axes = [figure.add_subplot(1, count, 1 + index) for index in range(count)]
    if limit and limit.trials:
        _rotation(axes[0], limit)
        _margins(axes[1], limit)
    if answer.draws:
        _draws(axes[-1], answer)
    figure.suptitle(literal(words.sentence(answer), 400), size=9, wrap=True)
    return figure


def _rotation(ax: Axes, limit: Limit) -> None:
    assert limit.rotation and limit.scale_length
    r, v_disc = limit.rotation.r, limit.rotation.v_disc
    ax.plot(r, limit.rotation.v_c, color="black", label="observed")
    if 0 < limit.at_most < math.inf:
        name = f"disc at Υ = {words.ratio(limit.at_most)}"
        ax.plot(r, math.sqrt(limit.at_most) * v_disc, color=COLOURS[0], label=name)
    if limit.maximal and limit.cause != "rotation curve":
        ax.plot(r, math.sqrt(limit.maximal) * v_disc, "--", color=COLOURS[1], label="maximal disc")
    ax.axvline(2.2 * limit.scale_length, color=GREY, linestyle=":", label="2.2 scale lengths")
    ax.set(xlabel="r [kpc]", ylabel="circular velocity [km/s]", xlim=(0, r[-1]), ylim=(0, None))
    ax.legend(loc="lower right")


def _margins(ax: Axes, limit: Limit) -> None:
    for index, m in enumerate(sorted({each.m for each in limit.trials})):
        trials = [each for each in limit.trials if each.m == m and each.margin]
        x, y = np.array([(each.mass_to_light, each.margin) for each in trials]).reshape(-1, 2).T
        tint, unstable = colour(2 + index), np.array([each.unstable for each in trials], dtype=bool)
        ax.plot(x, y, color=tint, marker=marker(index), label=f"m = {m}")
        ax.plot(x[unstable], y[unstable], marker(index), color=tint, markerfacecolor="white")
    ax.axhline(1, color="black", linewidth=0.8)
    _mark(ax, limit)
    ax.set(xlabel=RATIO, ylabel="margin of stability", xlim=(0, None))
    ax.legend()


def _draws(ax: Axes, answer: Answer) -> None:
    maximal = [each.limit.maximal if each.limit else None for each in answer.draws]
    least, most = np.array([each.bounds for each in answer.draws]).T
    curves = {
        "by the limit": (most, COLOURS[0], "-"),
        "if unresolved draws fail at once": (least if answer.unresolved else [], COLOURS[0], ":"),
        "by the curve alone": ([math.inf if each is None else each for each in maximal], COLOURS[1], "--"),
    }
    ends = [each for values, *_ in curves.values() for each in values if each < math.inf]
    right = 1.05 * max(ends, default=0) or 1
    for name, (values, tint, dashes) in curves.items():
        if len(values):
            x = [0, *np.minimum(np.sort(values), 2 * right), 2 * right]
            y = [*np.linspace(0, 1, len(values) + 1), 1]
            ax.step(x, y, where="post", color=tint, linestyle=dashes, label=name)
    if (low := answer.quantile(QUANTILES["low"])) is not None:
        high = answer.quantile(QUANTILES["high"])
        ax.axvspan(low, right if high is None else high, **BAND)  # type: ignore[arg-type]
    ax.set(xlabel=RATIO, ylabel="share of the draws that rule it out", xlim=(0, right), ylim=(-0.02, 1.02))
    ax.legend(loc="best")


def _mark(ax: Axes, limit: Limit) -> None:
    if limit.obstacle and limit.cause:
        ax.axvspan(limit.stable_to, limit.at_most, label="not solved", **BAND)  # type: ignore[arg-type]
    if 0 < limit.at_most < math.inf:
        ax.axvline(limit.at_most, color=COLOURS[0], linewidth=0.8)
    if limit.maximal and limit.cause != "rotation curve":
        ax.axvline(limit.maximal, color=COLOURS[1], linewidth=0.8, linestyle="--")


def _catalogue(results: Results, found: Sequence[Answer]) -> Figure:
    figure = new_figure(7.5, 1.4 + 0.22 * len(found))
    ax = figure.add_subplot()
    for line, answer in enumerate(found):
        said = words.status(answer)
        if limit := answer.nominal.limit:
            ends = np.array([answer.quantile(QUANTILES[end]) for end in ("low", "high")], dtype=float)
            ax.plot(ends, [line, line], color=COLOURS[0])
            ax.plot(
                limit.maximal or math.nan, line, "|", color=COLOURS[1], markersize=9, label="maximal disc"
            )
            if 0 < limit.at_most < math.inf:
                face, name = ("white", "bound on the limit") if limit.obstacle else (COLOURS[0], "limit")
                ax.plot(limit.at_most, line, "o", color=COLOURS[0], markerfacecolor=face, label=name)
            cause = f"m = {limit.m}" if limit.cause == "mode" else limit.cause or ""
            said = {"limited": cause, "excluded": f"{cause}, at any Υ"}.get(said, said)
        ax.text(1.02, line, said, va="center", transform=ax.get_yaxis_transform())
    ax.set_yticks(range(len(found)), [literal(words.name(results, each), 48) for each in found])
    if ax.dataLim.minposx < ax.dataLim.x1 / 20:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(NullFormatter())
    ax.set(xlabel=RATIO, ylim=(len(found) - 0.4, -0.6))
    ax.grid(axis="y", color="#e4e4e4")
    ax.tick_params(axis="y", length=0)
    if marks := dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True)):
        figure.legend(marks.values(), marks, loc="outside upper center", ncols=3)
    return figure
