"""The results as plain text."""

import textwrap

from discmodes.models.units import Units
from discmodes.report import tables
from discmodes.report.matching import leading
from discmodes.report.notes import RIGID_PARTS
from discmodes.report.run import Run
from discmodes.report.text import aligned, counted, printable
from discmodes.report.verdict import verdict
from discmodes.results import Solution

WIDTH = 100
# Converged modes are all listed. Of the rest, this many are listed for one method, and for each of several.
ALONE, COMPARED = 10, 5


def results(run: Run) -> str:
    units, several = run.disc.units, len(run.solutions) > 1
    blocks = [_wrapped(f"{run.name}: {run.disc.title}, m = {run.m}. {tables.units_note(units)}")]
    for solution in run.solutions:
        blocks += _modes(solution, units, COMPARED if several else ALONE)
        blocks.append(_wrapped(f"{solution.label if several else 'Verdict'}: {verdict(solution, units)}"))
    if several:
        comparison = tables.comparison_table(run.solutions, COMPARED)
        if comparison.rows:
            blocks += [_wrapped(tables.comparison_note(run.m)), aligned(*comparison)]
        blocks.append(aligned(*tables.methods_table(run)))
    if run.m == 1 and run.solutions:
        blocks.append(_wrapped(RIGID_PARTS))
    return "\n\n".join(blocks)


def _modes(solution: Solution, units: Units, count: int) -> list[str]:
    real = leading(solution)
    shown = [mode for index, mode in enumerate(real) if index < count or mode.status == "converged"]
    folded = {"slower mode": len(real) - len(shown), "spurious mode": len(solution.modes) - len(real)}
    rest = " and ".join(counted(number, noun) for noun, number in folded.items() if number)
    lines = [printable(f"{solution.label}, order {solution.order:,}")]
    if shown:
        lines.append(aligned(*tables.modes_table(solution, shown, units)))
    if rest:
        lines.append(f"Not shown: {rest}.")
    return ["\n".join(lines)]


def _wrapped(text: str) -> str:
    """Lines do not break inside a relation such as `γ = 0.127 ± 0.001`."""
    text = printable(text)
    for sign in "=±>":
        text = text.replace(f" {sign} ", f"\0{sign}\0")
    return textwrap.fill(text, WIDTH, break_long_words=False, break_on_hyphens=False).replace("\0", " ")
