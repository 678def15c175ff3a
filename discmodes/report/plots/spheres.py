"""The live spheres, on a logarithmic radius: they reach far beyond the disc."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from discmodes.equilibrium.eddington import dispersion, eddington
from discmodes.models.disc import Disc
from discmodes.report.style import colour, label, literal, radius_label, set_decades

REACH = (1e-3, 30)  # times the last radius of the disc's own panels
DECADES = 14  # at most


def draw_spheres(axes: Sequence[Axes], disc: Disc, last: float) -> None:
    """The density, the DF at the energy V(r), and the dispersion."""
    units, (inner, outer) = disc.units, last * np.array(REACH)
    for index, sphere in enumerate(disc.spheres):
        df = eddington(sphere.density, disc.potential)
        shown = (inner <= df.r) & (df.r <= outer)
        curves = sphere.density(df.r), df.values, dispersion(sphere.density, disc.potential)
        for ax, values in zip(axes, curves, strict=True):
            ax.plot(df.r[shown], values[shown], color=colour(index), label=literal(sphere.label, 14))
    names = (
        label("ρ", "M☉/kpc³" * units.physical),
        label("f at E = V(r)", "M☉/(kpc km/s)³" * units.physical),
        label("σ", units.velocity),
    )
    for ax, name in zip(axes, names, strict=True):
        ax.set(xscale="log", xlim=(inner, outer), xlabel=radius_label(units), ylabel=name)
        set_decades(ax.xaxis)
        ax.legend(title="live", title_fontsize=8)
    for ax in axes[:2]:
        ax.set_yscale("log")
        set_decades(ax.yaxis)
        top = 3 * ax.dataLim.y1
        ax.set_ylim(max(ax.dataLim.y0 / 3, top / 10**DECADES), top)
    axes[2].set_ylim(bottom=0)
