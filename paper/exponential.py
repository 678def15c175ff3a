"""Figures 1 and 2: the exponential disc."""

import numpy as np
from matplotlib.figure import Figure

from discmodes.report.curves import curves_of
from discmodes.report.figures import pattern_grid
from discmodes.report.matching import match
from discmodes.report.plots.equilibrium import DASHES, draw_frequencies
from discmodes.report.plots.spectrum import draw_spectrum
from discmodes.report.style import GREY, colour, panels
from discmodes.results import Mode, Solution
from paper.specs import Specs, between

# PME has no fast mode between its two groups; this pattern speed lies in the gap.
GAP = 0.8


def curves_and_spectra(specs: Specs) -> Figure:
    disc = specs.disc("exponential")
    figure, ((rotation, Q), (frequencies, spectrum)) = panels(2, 3.8, [2.9, 2.9], gaps=(0.75, 0.75))
    r = np.linspace(1e-3, disc.radii[1], 400)
    rotation.plot(r, disc.potential.v_c(r), color="black", linewidth=2, label=r"$v_\mathrm{c}$")
    rotation.plot(r, disc.components["disc"].v_c(r), color=GREY, linewidth=2, label="disc alone")
    for index, (N, line) in enumerate(zip((2, 4, 6), (*DASHES[:2], "-"), strict=True)):
        curves = curves_of(specs.disc("exponential", f"model.N={N}"))
        name = rf"$\langle v_\varphi \rangle$, $N$ = {N}"
        rotation.plot(curves.r, curves.v_phi, line, color=colour(index), linewidth=1, label=name)
        Q.plot(curves.r, curves.Q, line, color=colour(index), label=f"$N$ = {N}")
    rotation.set(xlim=(0, 6), ylim=(0, 1.05), xlabel="$r$", ylabel="velocity")
    Q.set(xlim=(0, 6), ylim=(0, 6), xlabel="$r$", ylabel="Toomre's $Q$")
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
    solutions = specs.solve("exponential")
    columns = two_groups(list(solutions.values()), GAP)
    return pattern_grid(list(solutions), columns, specs.disc("exponential").units)


def two_groups(solutions: list[Solution], gap: float) -> list[list[Mode | None]]:
    """The first method's two fastest modes above the gap and three below it, each with the others' likes."""
    chosen = between(solutions[0], gap, np.inf)[:2] + between(solutions[0], 0, gap)[:3]
    chosen.sort(key=lambda mode: -mode.omega.real)
    return [
        list(column) for column in zip(chosen, *(match(chosen, each) for each in solutions[1:]), strict=True)
    ]
