"""The files that a run leaves, made in memory: a kill leaves nothing half drawn."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from discmodes.models.disc import Disc
from discmodes.models.units import Units
from discmodes.report.matching import leading, refined, with_margins
from discmodes.report.summary import as_json, modes_csv, summary
from discmodes.results.modes import Solution
from discmodes.results.run import Run

Files = Mapping[str, bytes]


def summary_files(run: Run) -> Files:
    return {"summary.json": f"{as_json(summary(run))}\n".encode(), "modes.csv": modes_csv(run).encode()}


def equilibrium_files(disc: Disc, m: int) -> Files:
    """The one figure that needs no solve."""
    from discmodes.report import figures, style  # matplotlib is slow to load

    return style.files_of({"equilibrium": figures.equilibrium_figure(disc, m)})


def solution_files(solutions: Sequence[Solution], units: Units) -> Files:
    from discmodes.report import figures, style

    drawn = {"spectrum": figures.spectrum_figure(solutions, units)}
    if any(mode.pattern for solution in solutions for mode in leading(solution, 1)):
        drawn["patterns"] = figures.patterns_figure(solutions, units)
    if shown := [mode for mode in leading(solutions[0], 1) if mode.pattern and mode.pattern.spheres]:
        drawn["spheres"] = figures.spheres_figure(shown[0], units)
    drawn |= {name: figures.convergence_figure(each) for name, each in refined(solutions) if leading(each)}
    drawn |= {name: figures.margin_figure(each, units) for name, each in with_margins(solutions)}
    return style.files_of(drawn)


def write(files: Files, folder: Path) -> list[Path]:
    """Into a folder that exists."""
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in files]
