"""Figures 3 and 4: the Toomre–Zang disc."""

from matplotlib.figure import Figure

from discmodes.models.units import NATURAL
from discmodes.report.figures import pattern_grid
from discmodes.report.plots.spectrum import draw_spectrum
from discmodes.report.style import panels
from paper.specs import Specs, between

TEST_FREQUENCY = 0.439426, 0.127181  # Toomre's (Ω_p, γ), as the paper quotes it
# Each column shows the fastest mode in a range of pattern speeds.
COLUMNS = {
    "inner-edge mode": (0.42, 0.5),
    "spurious, set 1": (0.3, 0.4),
    "outer-edge mode": (0.1, 0.2),
    "spurious, set 2, low end": (0.65, 0.85),
    "spurious, set 2, high end": (1.3, 1.7),
}


def spectra(specs: Specs) -> Figure:
    figure, [[ax]] = panels(1, 6.4, [4.2])
    ax.plot(
        *TEST_FREQUENCY, "s", color="black", markerfacecolor="none", markersize=10, label="test frequency"
    )
    draw_spectrum(ax, list(specs.solve("toomre_zang").values()), NATURAL)
    return figure


def patterns(specs: Specs) -> Figure:
    solutions = {
        label: each for label, each in specs.solve("toomre_zang").items() if label in ("PME", "FEMf")
    }
    columns = [[between(each, *speeds)[0] for each in solutions.values()] for speeds in COLUMNS.values()]
    return pattern_grid(list(solutions), columns, NATURAL, titles=list(COLUMNS))
