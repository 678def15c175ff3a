"""A live sphere's part in a mode."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from discmodes.models.units import Units
from discmodes.report.plots.pattern import POINTS, frame_radius, resonances
from discmodes.report.style import COLOURS, literal
from discmodes.results.modes import Eigenmode, SphereWake
from discmodes.results.morphology import peak_of

VERY_CENTRE = 0.05  # of the frame; a cusp within it would fade all the rest
BARS = 10


def draw_wake(ax: Axes, mode: Eigenmode, sphere: SphereWake, units: Units) -> None:
    """Its density in the plane, with the disc's pattern at 30% of its peak as an outline."""
    pattern = mode.pattern
    assert pattern
    radius, peak = frame_radius(mode), pattern.Sigma_1[peak_of(pattern)]
    x = radius * np.linspace(-1, 1, POINTS)
    z = x + 1j * x[:, None]
    wake, disc = (
        (np.interp(np.abs(z), pattern.r, each / peak, right=0) * np.exp(1j * mode.m * np.angle(z))).real
        for each in (sphere.rho_1, pattern.Sigma_1)
    )
    most = np.abs(wake[np.abs(z) > VERY_CENTRE * radius]).max() or 1.0
    ax.contourf(x, x, np.clip(wake / most, -1, 1), levels=np.linspace(-1.05, 1.05, 22), cmap="RdBu_r")
    ax.contour(x, x, disc, levels=[0.3], colors="black", linewidths=0.8)
    for r, line in resonances(pattern, 1.42 * radius):
        ax.add_artist(Circle((0, 0), r, fill=False, linestyle=line, linewidth=0.7, color="black"))
    ax.set(xlim=(-radius, radius), ylim=(-radius, radius), xticks=[], yticks=[], aspect="equal")
    ax.set_xlabel(f"{2 * radius:g} × {2 * radius:g} {units.length}".rstrip())
    ax.set_title(f"wake in {literal(sphere.label, 20)}")


def draw_uptake(ax: Axes, sphere: SphereWake) -> None:
    listed = sphere.strongest(BARS)
    gains = [part for *_, part in listed]
    gains.append(sphere.L_m.sum() - sum(gains))
    names = [*(f"({l}, {k})".replace("-", "−") for l, k, _ in listed), "others"]
    ax.bar(range(len(gains)), gains, color=[COLOURS[0 if gain > 0 else 1] for gain in gains], width=0.7)
    ax.axhline(0, color="black", linewidth=0.6)
    ax.set_xticks(range(len(gains)), names, rotation=90)
    ax.set(ylabel="angular momentum gained", title=f"by (l, k); {sphere.L_m.sum():.3g} in all")
