"""The equilibrium's curves: what the DF gives is solid, its target dashed, and data are points."""

from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes

from discmodes.basics.arrays import Real
from discmodes.equilibrium.existence import equilibrium
from discmodes.models.disc import Disc
from discmodes.models.gas import GAS
from discmodes.report.curves import Curves
from discmodes.report.style import (
    COLOURS,
    GAS_COLOUR,
    GREY,
    colour,
    label,
    literal,
    radius_label,
    set_decades,
)

DASHES = ("--", "-.", ":")
DECADES = 6  # of Σ, at most
LEAST_SPREAD = 0.02  # of DF/target about 1: any less would show the noise of the moments
_POINTS: dict[str, Any] = {"fmt": "o", "ms": 3, "lw": 0.7, "c": COLOURS[4], "mec": "black", "mew": 0.4}
_TIGHT: dict[str, Any] = {"columnspacing": 0.8, "handlelength": 1.7, "handletextpad": 0.5}


def draw_rotation(ax: Axes, curves: Curves) -> None:
    disc, r = curves.disc, _fine(curves)
    _draw_data(ax, disc, "v_c")
    _draw_data(ax, disc, "Vgas")
    ax.plot(r, disc.potential.v_c(r), color="black", zorder=2.5, label="circular")
    if disc.labels:
        ax.plot(curves.r, curves.v_phi, color=COLOURS[0], label="DF ⟨vᵩ⟩")
    if curves.gas:
        ax.plot(curves.r, curves.gas.v_phi, color=GAS_COLOUR, label="gas vᵩ")
    if disc.components:
        draw_components(ax, disc, r)
    # A point mass would otherwise flatten the rest.
    top = min(ax.get_ylim()[1], 2.5 * np.median(disc.potential.v_c(r[r > 0.05 * r[-1]])))
    lowest = min(
        np.min(line.get_ydata(), where=np.isfinite(line.get_ydata()), initial=0) for line in ax.lines
    )
    _finish(ax, curves, label("velocity", disc.units.velocity), (max(lowest, -0.3 * top), 1.35 * top), 3)


def draw_components(ax: Axes, disc: Disc, r: Real) -> None:
    """Each part's share of the rotation curve; an outward pull is drawn as a negative speed."""
    for index, (name, part) in enumerate(disc.components.items()):
        line, tint = DASHES[index % len(DASHES)], colour(1 + index % 5)
        squared = r * part.gradient(r)
        speed = np.sign(squared) * np.sqrt(np.abs(squared))
        ax.plot(r, speed, line, color=tint, linewidth=1.1, label=literal(name, 14))


def draw_frequencies(ax: Axes, curves: Curves, m: int = 2) -> None:
    """Ω and Ω ± κ/m, which a pattern speed meets at its resonances; for m = 0, κ and Ω ± κ/2."""
    r, potential, n = _fine(curves), curves.disc.potential, m or 2
    Omega, kappa, over = potential.Omega(r), potential.kappa(r), f"/{n}" if n > 1 else ""
    ax.plot(r, Omega + kappa / n, "--", color=COLOURS[1], label=f"Ω + κ{over}")
    ax.plot(r, Omega, color="black", label="Ω")
    ax.plot(r, Omega - kappa / n, "-.", color=COLOURS[0], label=f"Ω − κ{over}")
    if m == 0:
        ax.plot(r, kappa, ":", color=COLOURS[2], label="κ")
    if n == 2 and (limit := curves.limiting_speed):
        ax.axhline(limit, color=GREY, linewidth=0.7, label=f"Ωₗᵢₘ = {limit:.3g}")
    # A cusp's frequencies grow without bound.
    highest, seen = np.maximum(Omega + kappa / n, kappa * (m == 0)), r > 0.04 * r[-1]
    top = 1.05 * min(highest.max(), 1.5 * highest[seen].max())
    bottom = 1.1 * min((Omega - kappa / n)[seen].min(), 0)
    _finish(ax, curves, label("frequency", curves.disc.units.frequency), (bottom, top), where="upper right")


def draw_Q(ax: Axes, curves: Curves) -> None:
    """That of each population, as if it were alone; and with gas, that of all together."""
    for name, own, tint in _populations(curves):
        ax.plot(curves.r, own.Q, color=tint, label=name)
        if (target := own.target_Q) is not None:
            _draw_target(ax, curves.r, target, tint, own is curves)
    if curves.gas:
        ax.plot(curves.r, curves.gas.Q, color=GAS_COLOUR, label=GAS)
    if curves.combined_Q is not None:
        ax.plot(curves.r, curves.combined_Q, color="black", linewidth=1.8, label="combined")
    ax.axhline(1, color=GREY, linewidth=0.7)
    least = [np.fmin.reduce(own.Q, initial=1e6) for own in (*curves.populations.values(), curves.gas) if own]
    _finish(ax, curves, "Toomre's Q", (0, max(3.5 * min(least), 1.5 * max(least), 2)))


def draw_density(ax: Axes, curves: Curves) -> None:
    scale, unit = 1 / curves.disc.units.surface_density, "M☉/pc²" * curves.disc.units.physical
    values = scale * _draw_moment(ax, curves, "Sigma", scale)
    values = values[values > 0]
    ax.set_yscale("log")
    set_decades(ax.yaxis)
    top = 3 * values.max()
    _finish(ax, curves, label("Σ", unit), (np.clip(values.min() / 2, top / 10**DECADES, top / 101), top))


def draw_dispersion(ax: Axes, curves: Curves) -> None:
    values = _draw_moment(ax, curves, "sigma_r")
    name = ", ".join(["σᵣ"] * bool(curves.populations) + ["sound speed"] * bool(curves.gas))
    _finish(ax, curves, label(name, curves.disc.units.velocity), (0, 1.25 * np.nanmax(values)))


def draw_agreement(ax: Axes, curves: Curves) -> None:
    """What each DF gives before its tapers, as a part of its target."""
    found, ratios = equilibrium(curves.disc), [np.ones(1)]
    ax.axhline(1, color=GREY, linewidth=0.7)
    for name, own, tint in _populations(curves):
        for key, symbol, line in (("Sigma", "Σ", "-"), ("sigma_r", "σᵣ", "-.")):
            if target := getattr(own.untapered.disc, key):
                aim = target(curves.r)
                ratios.append(getattr(own.untapered, key) / np.where(aim > 0, aim, np.nan))
                entry = symbol if own is curves else f"{symbol}, {name}"
                ax.plot(curves.r, ratios[-1], line, color=tint, label=entry)
    spread = 1.2 * np.nanmax(np.abs(np.concatenate(ratios) - 1))
    spread = np.clip(spread, LEAST_SPREAD, max(10 * (found.misfit or 0), 2 * LEAST_SPREAD))
    _finish(ax, curves, "DF before tapers / target", (max(1 - spread, 0), min(1 + spread, 3)))


def _populations(curves: Curves) -> list[tuple[str, Curves, str]]:
    """Each with its name in a legend, and its colour."""
    return [
        ("DF" if own is curves else literal(name, 14), own, colour(index))
        for index, (name, own) in enumerate(curves.populations.items())
    ]


def _draw_target(ax: Axes, r: Real, values: Real, tint: str, alone: bool) -> None:
    ax.plot(r, values, "--", linewidth=1, color="black" if alone else tint, label="target" if alone else None)
    if not alone:
        ax.plot([], [], "--", linewidth=1, color="black", label="target")


def _draw_moment(ax: Axes, curves: Curves, key: str, scale: float = 1.0) -> Real:
    """Returns the values that the axes should cover."""
    r, shown = _fine(curves), []
    for index, span in enumerate(equilibrium(curves.disc).fails):  # where Jeans's equation cannot hold
        fault = None if index else "no equilibrium"
        ax.axvspan(*span, color=COLOURS[1], alpha=0.15, linewidth=0, label=fault)
    for name, own, tint in _populations(curves):
        _draw_data(ax, own.disc, key, scale)
        ax.plot(curves.r, scale * getattr(own, key), color=tint, label=name)
        shown += [getattr(own, key), *([data.value] if (data := own.disc.measured.get(key)) else [])]
        if target := getattr(own.disc, key):
            _draw_target(ax, r, scale * target(r), tint, own is curves)
            shown.append(target(r[r > 0.02 * r[-1]]))
    if curves.gas:
        _draw_data(ax, curves.disc, f"{key}_gas", scale)
        ax.plot(curves.r, scale * getattr(curves.gas, key), color=GAS_COLOUR, label=GAS)
        shown.append(getattr(curves.gas, key))
    return np.concatenate(shown)


def _draw_data(ax: Axes, disc: Disc, key: str, scale: float = 1.0) -> None:
    if data := disc.measured.get(key):
        errors = None if data.error is None else scale * data.error
        ax.errorbar(data.r, scale * data.value, errors, zorder=3, label="data", **_POINTS)


def _finish(
    ax: Axes,
    curves: Curves,
    name: str,
    limits: tuple[float, float],
    columns: int = 1,
    where: Literal["best", "upper right"] = "best",
) -> None:
    ax.set(xlim=(0, curves.r[-1]), ylim=limits, xlabel=radius_label(curves.disc.units), ylabel=name)
    if ax.get_yscale() == "linear":
        ax.locator_params(axis="y", nbins=5)
    handles, names = ax.get_legend_handles_labels()
    entries = dict(sorted(zip(names, handles, strict=True), key=lambda entry: entry[0] in ("target", "data")))
    ax.legend(entries.values(), entries, loc=where, ncols=columns, **_TIGHT)


def _fine(curves: Curves) -> Real:
    return curves.r[-1] * np.linspace(0.02, 1, 400) ** 2
