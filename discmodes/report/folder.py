"""The files that a run leaves."""

from pathlib import Path

from discmodes.report.run import Run
from discmodes.report.summary import modes_csv, summary_json


def write_summary(run: Run, folder: Path) -> list[Path]:
    return [
        _write(folder / "summary.json", summary_json(run) + "\n"),
        _write(folder / "modes.csv", modes_csv(run)),
    ]


def write_report(run: Run, folder: Path) -> list[Path]:
    return write_summary(run, folder)


def _write(path: Path, text: str) -> Path:
    path.write_text(text, encoding="utf-8", newline="\n")
    return path
