"""A sweep's report.html."""

from pathlib import Path

from discmodes.basics.text import counted
from discmodes.report.folder import write
from discmodes.report.page import Block, Code, Folded, Lead, Notes, page, picture
from discmodes.report.style import files_of
from discmodes.report.sweep import figures, words
from discmodes.report.tables import Table, units_note
from discmodes.sweep.gather import Results

MOST_ROWS = 1000


def write_page(results: Results, folder: Path) -> None:
    """The figure and the page, beside the files of `write_files`."""
    failures = [f"{point}: {cause}" for point, cause in results.failures[:MOST_ROWS]]
    warnings = words.warnings(results)[:MOST_ROWS]
    top: list[Block] = [Lead(words.verdict(results)), Notes(warnings, True), *_picture(results, folder)]
    sections: dict[str, list[Block]] = {
        "Result": top,
        "Thresholds": _table(*words.threshold_table(results, MOST_ROWS), "threshold.csv"),
        "Discs that were refused, or cannot exist": [Notes(words.reasons(results)[:MOST_ROWS], True)],
        "Failed points": [Notes(failures, True)],
        "The fastest mode of each solve": _table(*words.fastest_table(results, MOST_ROWS), "sweep.csv"),
        "What every point rests on": [Notes(results.assumptions or [])],
        "Spec": [Folded("spec.yaml", Code((folder / "spec.yaml").read_text(encoding="utf-8")))],
    }
    subtitle = f"A sweep of {', '.join(results.keys)}."
    if results.study.kind == "variations":
        subtitle = "The spec with each assumption changed in turn."
    subtitle += f" {units_note(results.units)}" * (len(results.all_units) == 1)
    write({"report.html": page(results.study.name, subtitle, sections).encode()}, folder)


def _picture(results: Results, folder: Path) -> list[Block]:
    varied, searched = results.varied, results.study.threshold
    if not results.solutions or (searched and len(varied) > 1):
        return []
    if results.study.tolerant and not searched:
        name, figure = str(results.study.kind), figures.verdicts_figure(results)
        caption = (
            "The large dots are the fastest modes, and open ones did not converge. With its mass times "
            "the margin, a disc is on the edge of stability; a triangle is a lower bound on it. "
            f"At most {figures.MOST_LINES} lines are drawn."
        )
    elif searched and varied:
        name, figure = "thresholds", figures.thresholds_figure(results)
        caption = "Where the fastest growth rate falls to gamma_min, or to 0 if that is higher."
    elif searched or len(varied) == 1:
        name, figure = "branches", figures.branches_figure(results, varied[0] if varied else results.keys[-1])
        caption = "Each branch is one mode, followed by its frequency and its shape."
    elif varied:
        name, figure = "stability", figures.map_figure(results)
        caption = (
            f"The growth rate of each point's fastest mode. At most {figures.MOST_PANELS} panels are drawn."
        )
    else:
        return []
    write(drawn := files_of({name: figure}), folder)
    return [picture(drawn, name, caption)]


def _table(table: Table, left_out: int, file: str) -> list[Block]:
    return [table, f"{file} has {counted(left_out, 'more row')}." if left_out else ""]
