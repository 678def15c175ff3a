"""One mode's spiral pattern, radial profile and exchange of angular momentum."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from discmodes.basics.arrays import Complex
from discmodes.basics.errors import InputError
from discmodes.forcing.wakes import Wake
from discmodes.models.gas import GAS
from discmodes.models.units import Units
from discmodes.report.digits import short_pair
from discmodes.report.style import COLOURS, GAS_COLOUR, GREY, house_style, radius_label
from discmodes.results.modes import Eigenmode, Pattern
from discmodes.results.morphology import peak_of

ISOLINES = np.arange(1, 10) / 10  # of the peak, as in the paper's figures
POINTS = 201  # across the frame
SMALLEST_BAR = 0.01  # a smaller one is no thicker than the axis
STARS = "stars"
COROTATION, LINDBLAD = (0, (5, 3)), (0, (1, 2))
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}


def frame_radius(*modes: Eigenmode) -> float:
    """Half the side of a frame that holds the modes' outermost isolines, and corotation if that is near."""
    reach = 0.0
    for mode in modes:
        pattern = _pattern(mode)
        edge = pattern.r[np.abs(_scaled(pattern)) >= ISOLINES[0]][-1]
        if parts := stars_and_gas(mode):  # the gas's faintest waves run on far outside
            edge = max(edge, pattern.r[np.abs(parts[GAS]) >= 0.5 * _peak(pattern, parts[GAS])][-1])
        reach = max(reach, edge, *(r for r in pattern.corotation if r < 1.5 * edge))
    side = 2.4 * reach
    step = 10 ** np.floor(np.log10(side)) / (5 if f"{side:e}"[0] in "12" else 2)
    return float(np.ceil(side / step) * step / 2)


def stars_and_gas(mode: Eigenmode) -> dict[str, Complex]:
    """Their parts of Σ₁, as parts of its peak. It is empty unless both respond."""
    pattern = _pattern(mode)
    if pattern.Sigma_1_gas is None or len(pattern.shares) < 2:
        return {}
    gas = pattern.Sigma_1_gas / pattern.Sigma_1[peak_of(pattern)]
    return {STARS: _scaled(pattern) - gas, GAS: gas}


@house_style()
def draw_pattern(
    ax: Axes, mode: Eigenmode, units: Units, radius: float | None = None, part: str | None = None
) -> None:
    """The excess density, from 10 to 90% of its peak, of a disc that turns anticlockwise.

    A `part` is one of `stars_and_gas`. It is scaled to its own peak, and keeps its place in the whole.
    """
    pattern, radius = _pattern(mode), radius or frame_radius(mode)
    shown = _scaled(pattern)
    if part:
        peak = _peak(pattern, own := stars_and_gas(mode)[part])
        shown, name = own / peak, f"{part}, peak {peak:#.2g}"
        ax.text(0.02, 0.02, name, ha="left", va="bottom", size=7.5, bbox=_BACKING, transform=ax.transAxes)
    # The points crowd towards the centre, where a spiral is wound most tightly.
    x = radius * np.sinh(np.linspace(-1.5, 1.5, POINTS)) / np.sinh(1.5)
    z = x + 1j * x[:, None]
    Sigma_1 = np.interp(np.abs(z), pattern.r, shown, right=0)
    excess = (Sigma_1 * np.exp(1j * mode.m * np.angle(z))).real
    tints = "Greys" if mode.status == "spurious" else "Purples" if part == GAS else "Blues"
    shades = colormaps[tints](np.linspace(0.12, 0.85, len(ISOLINES)))
    bands = ax.contourf(x, x, np.minimum(excess, 1), levels=[*ISOLINES, 2], colors=shades, antialiased=True)
    bands.set(edgecolor="#203040", linewidth=0.25)
    for r, line in resonances(pattern, 1.42 * radius):
        ax.add_artist(Circle((0, 0), r, fill=False, linestyle=line, linewidth=0.9, color=COLOURS[1]))
    ax.set(xlim=(-radius, radius), ylim=(-radius, radius), xticks=[], yticks=[], aspect="equal")
    size = f"{2 * radius:g} × {2 * radius:g} {units.length}".rstrip()
    ax.text(0.98, 0.02, size, ha="right", va="bottom", size=7.5, bbox=_BACKING, transform=ax.transAxes)
    ax.text(0.5, 0.98, short_pair(mode), ha="center", va="top", size=8, bbox=_BACKING, transform=ax.transAxes)


def draw_profile(ax: Axes, mode: Eigenmode, units: Units) -> None:
    """Σ₁(r) along φ = 0 within its envelope, and |V₁(r)|, each as a part of its peak."""
    pattern, radius = _pattern(mode), frame_radius(mode)
    inside = slice(np.searchsorted(pattern.r, radius) + 1)
    r, Sigma_1, V_1 = pattern.r[inside], _scaled(pattern)[inside], np.abs(pattern.V_1[inside])
    ax.fill_between(r, -np.abs(Sigma_1), np.abs(Sigma_1), color=COLOURS[0], alpha=0.15, linewidth=0)
    ax.plot(r, Sigma_1.real, color=COLOURS[0], label="Re Σ₁")
    if parts := stars_and_gas(mode):
        ax.plot(r, parts[GAS][inside].real, color=GAS_COLOUR, linewidth=1, label="gas's part")
    ax.plot(r, V_1 / V_1.max(), color="black", linewidth=0.8, label="|V₁|")
    for resonance, line in resonances(pattern, radius):
        ax.axvline(resonance, linestyle=line, linewidth=0.9, color=COLOURS[1])
    ax.set(xlim=(0, radius), ylim=(-1.08, 1.08), yticks=[-1, 0, 1], xlabel=radius_label(units))
    ax.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5], prune="upper"))


def draw_exchange(ax: Axes, mode: Eigenmode) -> None:
    """L_m(l): a bar points up where angular momentum is gained."""
    pattern = _pattern(mode)
    seen = pattern.l[np.abs(pattern.L_m) > SMALLEST_BAR]
    low, high = seen.min(initial=-2), seen.max(initial=3)
    shown = (pattern.l >= low) & (pattern.l <= high)
    l, L_m = pattern.l[shown], pattern.L_m[shown]
    tints = GREY if mode.status == "spurious" else [COLOURS[0 if gain > 0 else 1] for gain in L_m]
    ax.bar(l, L_m, color=tints, width=0.7)
    ax.axhline(0, color="black", linewidth=0.6)
    ax.set(xlim=(low - 0.6, high + 0.6), ylim=(1.08 * L_m.min(initial=-1), 1.08), yticks=[-1, 0, 1])
    ax.set_xlabel("l", style="italic")
    ax.set_ylabel("Lₘ(l)", style="italic")
    ax.xaxis.set_major_locator(MaxNLocator(9, integer=True, steps=[1, 2, 5]))


def resonance_key(modes: Sequence[Eigenmode]) -> list[Line2D]:
    """Legend entries for the kinds of resonance that the modes have."""
    used = {line for mode in modes for _, line in resonances(_pattern(mode), np.inf)}
    names = {COROTATION: "corotation", LINDBLAD: "Lindblad"}
    return [
        Line2D([], [], linestyle=line, color=COLOURS[1], label=names[line]) for line in names if line in used
    ]


def resonances(pattern: Pattern | Wake, within: float) -> list[tuple[float, tuple[int, tuple[int, int]]]]:
    lindblad = pattern.inner_lindblad + pattern.outer_lindblad
    kinds = (pattern.corotation, COROTATION), (lindblad, LINDBLAD)
    return [(r, line) for radii, line in kinds for r in radii if r < within]


def _scaled(pattern: Pattern) -> Complex:
    """Σ₁ as a part of its peak. A spike at the very centre would fade all the rest."""
    return pattern.Sigma_1 / pattern.Sigma_1[peak_of(pattern)]


def _peak(pattern: Pattern, part: Complex) -> float:
    return float(np.abs(part[peak_of(replace(pattern, Sigma_1=part))]))


def _pattern(mode: Eigenmode) -> Pattern:
    if mode.pattern is None:
        raise InputError("this mode has no pattern yet; run the `patterns` stage")
    return mode.pattern
