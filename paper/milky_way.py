"""Figures 5 and 6: the Milky Way."""

import numpy as np
from matplotlib.figure import Figure

from discmodes.report.figures import pattern_grid
from discmodes.report.plots.equilibrium import draw_components
from discmodes.report.plots.spectrum import draw_spectrum
from discmodes.report.style import COLOURS, label, panels, radius_label
from paper.exponential import two_groups
from paper.specs import Specs

# In km/s/kpc. The first group of modes starts from the peak of Ω, just above this.
GAP = 50


def curves_and_spectra(specs: Specs) -> Figure:
    whole, disc = specs.disc("milky_way_bulge"), specs.disc("milky_way")
    figure, ((rotation, frequency), (spectrum, spare)) = panels(2, 3.8, [2.9, 3.3], gaps=(0.85, 0.75))
    r, units = np.geomspace(1e-3, 20, 600), disc.units
    # The disc and the halo as they are, before the centre is made harmonic.
    bare = np.sqrt(r * sum(whole.components[name].gradient(r) for name in ("disc", "halo")))
    for ax, divisor in (rotation, 1), (frequency, r):
        ax.plot(r, whole.potential.v_c(r) / divisor, color="black", label="with the bulge")
        ax.plot(r, bare / divisor, "-.", color=COLOURS[0], label="without the bulge")
    draw_components(rotation, whole, r)
    core = r[r < r[np.argmax(bare / r)]]
    frequency.plot(
        core, disc.potential.Omega(core), ":", color=COLOURS[1], linewidth=2, label="harmonic centre"
    )
    rotation.set(xlim=(0, 20), ylim=(0, 340), ylabel=label(r"$v_\mathrm{c}$", units.velocity))
    frequency.set(xlim=(0, 8), ylim=(0, 150), ylabel=label(r"$\Omega$", units.frequency))
    for ax in rotation, frequency:
        ax.set_xlabel(radius_label(units))
        ax.legend(loc="upper right", ncols=2 if ax is rotation else 1)

    spectrum.set_position(spectrum.get_position().union([spectrum.get_position(), spare.get_position()]))
    spare.remove()
    draw_spectrum(spectrum, list(specs.solve("milky_way").values()), units)
    for letter, ax in zip("abc", figure.axes, strict=True):
        ax.set_title(f"({letter})", loc="left")
    return figure


def patterns(specs: Specs) -> Figure:
    solutions = specs.solve("milky_way", "PME", "ECB", "mFEMf")
    return pattern_grid(
        list(solutions), two_groups(list(solutions.values()), GAP), specs.disc("milky_way").units
    )
