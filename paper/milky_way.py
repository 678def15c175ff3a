"""Figures 5 and 6: the Milky Way."""

import numpy as np
from matplotlib.figure import Figure

from discmodes.models.units import GALACTIC
from discmodes.report.figures import pattern_grid
from discmodes.report.matching import match
from discmodes.report.plots.equilibrium import draw_components
from discmodes.report.plots.spectrum import draw_spectrum
from discmodes.report.style import COLOURS, GREY, label, panels, radius_label, set_decades
from paper.specs import Specs, between

# In km/s/kpc. The first group of modes starts from the peak of Ω, just above this.
GAP = 50


def curves_and_spectra(specs: Specs) -> Figure:
    whole, disc = specs.disc("milky_way_bulge"), specs.disc("milky_way")
    figure, ((rotation, frequency), (spectrum, spare)) = panels(2, 3.8, [2.9, 3.3], gaps=(0.85, 0.75))
    r, units = np.geomspace(1e-3, 20, 600), disc.units
    # The disc and the halo as they are, before the centre is made harmonic.
    bare = np.sqrt(np.maximum(r * sum(whole.components[name].gradient(r) for name in ("disc", "halo")), 0))
    for ax, divisor in (rotation, 1), (frequency, r):
        ax.plot(r, whole.potential.v_c(r) / divisor, color="black", label="with the bulge")
        ax.plot(r, bare / divisor, "-.", color=COLOURS[0], label="without the bulge")
    draw_components(rotation, whole, r)
    core = r[r < r[np.argmax(bare / r)]]
    frequency.plot(
        core, disc.potential.Omega(core), ":", color=COLOURS[1], linewidth=2, label="harmonic centre"
    )
    rotation.set(
        xlim=(0, 20), ylim=(0, 340), xticks=range(0, 21, 5), ylabel=label("circular velocity", units.velocity)
    )
    frequency.set(
        xscale="log",
        yscale="log",
        xlim=(0.02, 20),
        ylim=(8, 6000),
        ylabel=label("Ω", units.frequency),
    )
    set_decades(frequency.xaxis)
    set_decades(frequency.yaxis)
    for ax in rotation, frequency:
        ax.set_xlabel(radius_label(units))
        ax.legend(loc="upper right", ncols=2 if ax is rotation else 1)

    spectrum.set_position(spectrum.get_position().union([spectrum.get_position(), spare.get_position()]))
    spare.remove()
    draw_spectrum(spectrum, list(specs.solve("milky_way").values()), units)
    spectrum.set_xlim(-10, 100)  # only slow false modes of mFEMc lie beyond
    spectrum.legend(loc="upper left", edgecolor=GREY)
    for letter, ax in zip("abc", figure.axes, strict=True):
        ax.set_title(f"({letter})", loc="left")
    return figure


def patterns(specs: Specs) -> Figure:
    """PME's two fastest modes of the first group and three of the second, of those that all rows have."""
    solutions = {label: each for label, each in specs.solve("milky_way").items() if label != "mFEMc"}
    columns = []
    for speeds, count in ((GAP, np.inf), 2), ((0, GAP), 3):
        group = between(solutions["PME"], *speeds)
        likes = zip(*(match(group, each) for each in solutions.values()), strict=True)
        columns += [column for column in likes if all(column)][:count]
    return pattern_grid(list(solutions), columns, GALACTIC)
