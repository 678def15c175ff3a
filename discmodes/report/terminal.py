"""The results as plain text."""

import textwrap

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.text import aligned, counted, printable
from discmodes.models.disc import Disc
from discmodes.report import tables
from discmodes.report.curves import Curves, curves_of
from discmodes.report.digits import three_digits
from discmodes.report.readings import readings
from discmodes.report.verdict import verdicts
from discmodes.results.modes import Solution
from discmodes.results.notes import RIGID_PARTS
from discmodes.results.run import Run

WIDTH = 100  # characters: a table of modes is about as wide
RADII_SHOWN = 9  # so that the output of `check` fits a screen


def results(run: Run) -> str:
    units, several = run.disc.units, len(run.solutions) > 1
    blocks = [wrapped(f"{run.name}: {run.disc.title}, m = {run.m}. {tables.units_note(units)}")]
    for solution, verdict in zip(run.solutions, verdicts(run.solutions, run.disc), strict=True):
        blocks += [_modes(solution, run.disc, several), wrapped(verdict)]
    blocks += map(as_text, tables.comparison(run, tables.COMPARED))
    if run.m == 1 and run.solutions:
        blocks.append(wrapped(RIGID_PARTS))
    return "\n\n".join(blocks)


def equilibrium(disc: Disc, m: int = 2) -> str:
    """The disc as it is before any solve."""
    units, curves = disc.units, curves_of(disc)
    more_units = f" Velocities are in {units.velocity} and Σ in M☉/pc²." if units.physical else ""
    whose = " Σ, σ_r and Q are the DF's own." * bool(disc.labels)
    blocks = [
        wrapped(f"{disc.title}, m = {m}. {tables.units_note(units)}{more_units}{whose}"),
        "\n".join(wrapped(each) if isinstance(each, str) else aligned(*each) for each in readings(disc)),
        *(
            ("" if own is curves else printable(f"Population {label}:") + "\n") + _profiles(own)
            for label, own in curves.populations.items()
        ),
        _gas_profiles(curves),
        "\n".join(map(wrapped, curves.in_words())),
        _assumed([*disc.assumptions, *([RIGID_PARTS] if m == 1 else [])]),
    ]
    return "\n\n".join(filter(None, blocks))


def _profiles(curves: Curves) -> str:
    disc, r = curves.disc, curves.r
    columns = {
        "r": r,
        "v_c": disc.potential.v_c(r),
        "Ω": disc.potential.Omega(r),
        "κ": disc.potential.kappa(r),
        "Σ": curves.Sigma / disc.units.surface_density,
        "target Σ": disc.Sigma(r) / disc.units.surface_density if disc.Sigma else np.nan * r,
        "σ_r": curves.sigma_r,
        "target σ_r": disc.sigma_r(r) if disc.sigma_r else np.nan * r,
        "Q": curves.Q,
    }
    return _at_some_radii(columns)


def _gas_profiles(curves: Curves) -> str:
    if (gas := curves.gas) is None:
        return ""
    columns = {
        "r": gas.r,
        "v_c": curves.disc.potential.v_c(gas.r),
        "v_φ": gas.v_phi,
        "Σ": gas.Sigma / curves.disc.units.surface_density,
        "sound speed": gas.sigma_r,
        "Q": gas.Q,
        "combined Q": np.nan * gas.r if curves.combined_Q is None else curves.combined_Q,
    }
    return f"The gas:\n{_at_some_radii(columns)}"


def _at_some_radii(columns: dict[str, Real]) -> str:
    count = len(columns["r"])
    rows = np.linspace(0.15 * count, count - 1, RADII_SHOWN).astype(int)
    cells = {
        name: [three_digits(x) if np.isfinite(x) else "" for x in column[rows]]
        for name, column in columns.items()
    }
    return aligned(*tables.table_of(cells))


def _assumed(assumptions: list[str]) -> str:
    items = ("- " + wrapped(text).replace("\n", "\n  ") for text in assumptions)
    return "\n".join(["The modes rest on these assumptions:", *items]) if assumptions else ""


def _modes(solution: Solution, disc: Disc, several: bool) -> str:
    shown, slower, spurious = tables.folded(solution, several)
    folded = {"slower mode": len(slower), "spurious mode": len(spurious)}
    rest = " and ".join(counted(number, noun) for noun, number in folded.items() if number)
    lines = [printable(solution.label + f", order {solution.order:,}" * bool(solution.order))]
    if shown:
        lines.append(aligned(*tables.modes_table(solution, shown, disc)))
    if rest:
        lines.append(f"Not shown: {rest}.")
    return "\n".join(lines)


def as_text(block: str | tables.Table) -> str:
    return wrapped(block) if isinstance(block, str) else aligned(*block)


def wrapped(text: str) -> str:
    """Lines do not break inside a relation such as `γ = 0.127 ± 0.001`."""
    text = printable(text).replace("Re ω", "Re\0ω")
    for sign in "=≈±>":
        text = text.replace(f" {sign} ", f"\0{sign}\0")
    return textwrap.fill(text, WIDTH, break_long_words=False, break_on_hyphens=False).replace("\0", " ")
