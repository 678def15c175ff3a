"""Figures 1 and 2: the exponential disc."""

import numpy as np
from matplotlib.figure import Figure

from discmodes.models.units import NATURAL
from discmodes.report.curves import curves_of
from discmodes.report.figures import pattern_grid
from discmodes.report.matching import match
from discmodes.report.plots.equilibrium import DASHES, draw_frequencies
from discmodes.report.plots.spectrum import draw_spectrum
from discmodes.report.style import GREY, colour, panels
from paper.specs import Specs, between

# This pattern speed parts the fast modes of the two groups, for every method.
GAP = 0.85


def curves_and_spectra(specs: Specs) -> Figure:
    disc = specs.disc("exponential")
    figure, ((rotation, Q), (frequencies, spectrum)) = panels(2, 3.8, [2.9, 2.9], gaps=(0.75, 0.75))
    r = np.linspace(1e-3, disc.radii[1], 400)
    rotation.plot(r, disc.potential.v_c(r), color="black", linewidth=2, label="circular")
    rotation.plot(r, disc.components["disc"].v_c(r), color=GREY, linewidth=2, label="disc alone")
    for index, (N, line) in enumerate(zip((2, 4, 6), (*DASHES[:2], "-"), strict=True)):
        curves = curves_of(specs.disc("exponential", f"model.N={N}"))
        name = f"⟨vᵩ⟩, N = {N}"
        rotation.plot(curves.r, curves.v_phi, line, color=colour(index), linewidth=1, label=name)
        Q.plot(curves.r, curves.Q, line, color=colour(index), label=f"N = {N}")
    rotation.set(xlim=(0, 6), ylim=(0, 1.05), xlabel="r", ylabel="velocity")
    Q.set(xlim=(0, 6), ylim=(0, 6), xlabel="r", ylabel="Toomre's Q")
    Q.axhline(1, color=GREY, linewidth=0.7)
    rotation.legend(loc="lower right")
    Q.legend(loc="upper center")
    draw_frequencies(frequencies, curves_of(disc))
    frequencies.set_xlim(0, 6)
    draw_spectrum(spectrum, list(specs.solve("exponential").values()), disc.units)
    for letter, ax in zip("abcd", figure.axes, strict=True):
        ax.set_title(f"({letter})", loc="left")
    return figure


def patterns(specs: Specs) -> Figure:
    """Two modes of the first group, and each method's three fastest of the second, by falling Ω_p."""
    solutions = specs.solve("exponential")
    first_group = between(solutions["PME"], GAP, np.inf)[:2]
    rows = [
        [*match(first_group, each), *sorted(between(each, 0, GAP)[:3], key=lambda mode: -mode.omega.real)]
        for each in solutions.values()
    ]
    return pattern_grid(list(solutions), list(zip(*rows, strict=True)), NATURAL)
