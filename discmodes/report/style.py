"""The look that all figures share. Nothing here needs pyplot or a display.

Labels are plain Unicode: matplotlib's mathtext would take a quarter of a report's time.
"""

import io
import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, NullLocator

from discmodes.basics.text import printable
from discmodes.models.units import Units

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
MARKERS = ("o", "s", "^", "v", "D", "P")
GREY, GAS_COLOUR = "#a0a0a0", "#7b3294"
DPI = 140  # sharp on a page; the PDF is for print

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.labelsize": 10,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.useoffset": False,
    "axes.titley": 1.0,
    "legend.fontsize": 8,
    "legend.edgecolor": "none",
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "xtick.direction": "in",
    "xtick.major.pad": 5,
    "ytick.direction": "in",
}
_SETTINGS = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"} | _STYLE


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Lets a notebook show a figure that pyplot does not know of."""
        stream = io.BytesIO()
        with house_style():
            self.savefig(stream, format="png")
        return stream.getvalue()


@contextmanager
def house_style() -> Iterator[None]:
    """Sets the user's matplotlibrc aside, which might send labels through TeX."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        # A label in a script that the font lacks shows as boxes; the tables have it whole.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        matplotlib.rcParams.update(
            {key: value for key, value in _SETTINGS.items() if matplotlib.rcParams[key] != value}
        )
        yield


def new_figure(width: float, height: float) -> Figure:
    """An empty figure that lays itself out; sizes are in inches."""
    return _Figure(figsize=(width, height), layout="constrained")


def panels(
    columns: int,
    width: float,
    heights: list[float],
    gaps: tuple[float, float] = (0.85, 0.6),
    margins: tuple[float, float, float, float] = (0.8, 0.2, 0.55, 0.3),
) -> tuple[Figure, list[list[Axes]]]:
    """Rows of panels at fixed places, which draw twice as fast as those of `new_figure`.

    All sizes are in inches. `gaps` are across and down; `margins` are left, right, bottom and top.
    """
    left, right, bottom, top = margins
    across = left + columns * width + (columns - 1) * gaps[0] + right
    down = top + sum(heights) + (len(heights) - 1) * gaps[1] + bottom
    figure, rows, y = _Figure(figsize=(across, down)), [], down - top
    for height in heights:
        places = (left + column * (width + gaps[0]) for column in range(columns))
        boxes = ((x / across, (y - height) / down, width / across, height / down) for x in places)
        rows.append([figure.add_axes(box) for box in boxes])
        for ax in rows[-1]:
            ax.xaxis.set_label_coords(0.5, -0.26 / height)
        y -= height + gaps[1]
    return figure, rows


@house_style()
def files_of(figures: Mapping[str, Figure]) -> dict[str, bytes]:
    """The content of NAME.png and NAME.pdf for each."""
    files: dict[str, bytes] = {}
    for name, figure in figures.items():
        png, pdf = io.BytesIO(), io.BytesIO()
        figure.savefig(png, format="png", dpi=DPI, pil_kwargs={"compress_level": 3})
        figure.set_layout_engine(None)  # laying it out again would take as long as drawing it
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        files |= {f"{name}.png": png.getvalue(), f"{name}.pdf": pdf.getvalue()}
    return files


def literal(text: str, longest: int = 40) -> str:
    """Users' text as a label: never mathematics, and not hidden from a legend by a leading underscore."""
    text = printable(text)
    text = text if len(text) <= longest else text[: longest - 1] + "…"
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def label(symbol: str, unit: str = "") -> str:
    return f"{symbol} [{unit}]" if unit else symbol


def speed_label(m: int, units: Units) -> str:
    return label("Ωₚ" if m else "Re ω", units.frequency)


def growth_label(units: Units) -> str:
    return label("γ", units.frequency)


def radius_label(units: Units) -> str:
    return label("r", units.length)


def set_decades(axis: Axis) -> None:
    """Mark a logarithmic axis at the powers of ten."""
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

    def name(value: float, _: int) -> str:
        return "10" + str(round(math.log10(value))).translate(raised)

    axis.set_major_formatter(FuncFormatter(name))
    axis.set_minor_locator(NullLocator())


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]
