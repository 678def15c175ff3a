"""The wake, the torque curve, and a history's frames."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from discmodes.basics.arrays import Complex, Real
from discmodes.forcing.wakes import Evolution, Wake
from discmodes.models.units import Units
from discmodes.pipeline.respond import Responded
from discmodes.report.plots.pattern import resonances
from discmodes.report.response.words import LEAST_PART, strongest
from discmodes.report.style import COLOURS, GREY, house_style, label, literal, new_figure, speed_label

POINTS = 400  # across a frame
FRAMED = 0.97  # of ∫ |Σ₁|² dA, which a frame holds
VERY_CENTRE = 0.03  # of a frame; a spike within it would fade all the rest
FRAMES_IN_A_ROW = 6
NAMES = "with self-gravity", "without"


@house_style()
def figures_of(done: Responded) -> dict[str, Figure]:
    """By the name of its file, the chief one first."""
    m, units = done.run.m, done.run.disc.units
    if done.evolution:
        return {"frames": _frames(done.evolution, m, units), "history": _history(done.evolution, units)}
    curve = {"torque": _curve(done.wakes, m, units)} if done.wakes[1:] else {}
    return curve | {"wake": _wake(strongest(done.wakes), m, units)}


def _wake(wake: Wake, m: int, units: Units) -> Figure:
    figure, both = new_figure(10.5, 3.3), np.array([wake.Sigma_1, wake.Sigma_1_bare])
    *maps, bars = figure.subplots(1, 3)
    radius = _frame_radius(wake.r, both)
    for ax, Sigma_1, name in zip(maps, both, NAMES, strict=True):
        _draw_maps([ax], wake.r, Sigma_1[None], m, radius, units)
        for r, line in resonances(wake, 1.42 * radius):
            ax.add_artist(Circle((0, 0), r, fill=False, linestyle=line, linewidth=0.8, color="black"))
        ax.set_title(f"Ωₚ = {wake.pattern_speed:.4g}, {name}")

    l = np.array(list(wake.torque_by_l))
    parts = np.array([list(each.values()) for each in (wake.torque_by_l, wake.torque_bare_by_l)])
    seen = l[np.abs(parts).max(axis=0) > LEAST_PART * np.abs(parts).max()]
    shown = (l >= seen.min(initial=-2)) & (l <= seen.max(initial=2))
    for part, offset, tint, name in zip(parts, (-0.2, 0.2), (COLOURS[0], GREY), NAMES, strict=True):
        bars.bar(l[shown] + offset, part[shown], 0.4, color=tint, label=name)
    bars.xaxis.set_major_locator(MaxNLocator(9, integer=True, steps=[1, 2, 5]))
    _finish(bars, "l", _torque_label(units))
    return figure


def _curve(wakes: Sequence[Wake], m: int, units: Units) -> Figure:
    figure, wakes = new_figure(10, 3.4), sorted(wakes, key=lambda wake: wake.pattern_speed)
    whole, by_l = figure.subplots(1, 2, sharex=True)
    speeds, torque, error, bare, error_bare = np.transpose(
        [(each.pattern_speed, each.torque, each.error, each.torque_bare, each.error_bare) for each in wakes]
    )
    whole.errorbar(speeds, torque, error, fmt=".-", markersize=3, color=COLOURS[0], label=NAMES[0])
    whole.errorbar(speeds, bare, error_bare, fmt=".-", markersize=3, color=GREY, label=NAMES[1])
    for sphere, line in zip(wakes[0].torque_on_spheres, cycle(["--", ":", "-."])):
        on_it = [each.torque_on_spheres[sphere] for each in wakes]
        whole.plot(speeds, on_it, line, color="black", label=f"on {literal(sphere, 16)}")
    parts = {f"l = {l}".replace("-", "−"): np.array([w.torque_by_l[l] for w in wakes]) for l in (-1, 0, 1)}
    parts["other l"] = torque - sum(parts.values())
    for (name, part), tint in zip(parts.items(), COLOURS[1:], strict=False):
        by_l.plot(speeds, part, color=tint, label=name)
    _finish(whole, speed_label(m, units), _torque_label(units))
    _finish(by_l, speed_label(m, units), "its parts")
    return figure


def _frames(evolution: Evolution, m: int, units: Units) -> Figure:
    frames = evolution.Sigma_1[np.searchsorted(evolution.t, evolution.frames)]
    rows = -(-len(frames) // FRAMES_IN_A_ROW)
    columns = -(-len(frames) // rows)
    figure = new_figure(1.85 * columns + 1, 2.15 * rows)
    axes = [figure.add_subplot(rows, columns, k + 1) for k in range(len(frames))]
    _draw_maps(axes, evolution.r, frames, m, _frame_radius(evolution.r, frames), units)
    for ax, t in zip(axes, evolution.frames, strict=True):
        ax.set_title(f"t = {t:.4g}")
    return figure


def _history(evolution: Evolution, units: Units) -> Figure:
    figure, t = new_figure(11, 3), evolution.t
    size, torque, gained = figure.subplots(1, 3, sharex=True)
    rms = [np.sqrt(_power(evolution.r, each)[:, -1]) for each in (evolution.Sigma_1, evolution.Sigma_1_bare)]
    peak = np.max(rms)
    size.plot(t, evolution.strength, color="black", linewidth=0.8, linestyle=":", label="forcing")
    panels = (
        (size, [each / peak for each in rms], "size of the wake"),
        (torque, [evolution.torque, evolution.torque_bare], _torque_label(units)),
        (
            gained,
            [evolution.angular_momentum, evolution.angular_momentum_bare],
            label("L gained", "M☉ kpc km/s" * units.physical),
        ),
    )
    for ax, curves, name in panels:
        for curve, tint, which in zip(curves, (COLOURS[0], GREY), NAMES, strict=True):
            ax.plot(t, curve, color=tint, label=which)
        _finish(ax, label("t", "kpc/(km/s)" * units.physical), name, legend=ax is size)
    return figure


def _draw_maps(axes: Sequence[Axes], r: Real, rows: Complex, m: int, radius: float, units: Units) -> None:
    """Each row of Σ₁(r) on its axes, with one colour scale."""
    x = np.linspace(-radius, radius, POINTS)
    z = x + 1j * x[:, None]
    peak = np.abs(rows[:, (r > VERY_CENTRE * radius) & (r < radius)]).max()
    for ax, Sigma_1 in zip(axes, rows, strict=True):
        excess = (np.interp(np.abs(z), r, Sigma_1, right=0) * np.exp(1j * m * np.angle(z))).real
        image = ax.imshow(excess, "RdBu_r", vmin=-peak, vmax=peak, origin="lower", extent=(x[0], x[-1]) * 2)
        ax.set(xticks=[], yticks=[])
    axes[0].set_xlabel(f"{2 * radius:g} × {2 * radius:g} {units.length}".rstrip(), size=8)
    axes[0].figure.colorbar(
        image, ax=axes, shrink=0.85, pad=0.02, label=label("Σ₁", "M☉/pc²" * units.physical)
    )


def _power(r: Real, rows: Complex) -> Real:
    """∫ |Σ₁|² r dr within each radius."""
    return np.cumsum(np.abs(rows) ** 2 * r * np.gradient(r), axis=1)


def _frame_radius(r: Real, rows: Complex) -> float:
    power = _power(r, rows / np.abs(rows).max()).sum(axis=0)
    return float(f"{1.15 * r[np.searchsorted(power, FRAMED * power[-1])]:.2g}")


def _torque_label(units: Units) -> str:
    return label("torque on the disc", "M☉ km²/s²" * units.physical)


def _finish(ax: Axes, x: str, y: str, legend: bool = True) -> None:
    ax.axhline(0, color="black", linewidth=0.6)
    ax.set(xlabel=x, ylabel=y)
    if legend:
        ax.legend()
