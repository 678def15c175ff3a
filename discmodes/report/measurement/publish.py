"""A measurement's summary, files and page."""

from pathlib import Path
from typing import Any

from discmodes.basics.text import csv_text
from discmodes.pipeline.measure import Found, Measured
from discmodes.report import summary as of_run
from discmodes.report.folder import write
from discmodes.report.measurement import words
from discmodes.report.page import Block, Lead, Notes, page, picture
from discmodes.report.saved import SAVED_NAME, save
from discmodes.results import notes

COLUMNS = (
    "pattern_speed",
    "growth_rate",
    "error",
    "predicted_pattern_speed",
    "predicted_growth_rate",
    "overlap",
)
CAPTION = (
    "Above, the amplitude in each snapshot, over that of particles at random azimuths. Below, each mode's "
    "density as a part of its peak: the disc turns anticlockwise, and red is excess. The prediction is put "
    "through the same rings, and its size and phase are fitted."
)


def summary(done: Measured) -> dict[str, Any]:
    growth = done.growth
    series: dict[str, Any] = {
        "outcome": growth.outcome,
        "verdict": words.outcome(done),
        "stretch": growth.stretch,
    }
    series |= {"saturates": growth.saturates, "t": done.t.tolist(), "amplitude": growth.amplitude.tolist()}
    found = {
        "warnings": words.warnings(done),
        "series": series,
        "measured": [_entry(done, each) for each in done.modes],
    }
    return of_run.summary(done.run) | of_run.plain(found)


def _entry(done: Measured, mode: Found) -> dict[str, Any]:
    return {
        "omega": mode.omega,
        "pattern_speed": mode.omega.real / done.run.m,
        "growth_rate": mode.omega.imag,
        "error": mode.error,
        "predicted": mode.predicted and mode.predicted.omega,
        "overlap": mode.overlap,
        "r": done.r.tolist(),
        "Sigma_1": mode.Sigma_1.tolist(),
        "Sigma_1_error": mode.Sigma_1_error.tolist(),
    }


def write_measurement(done: Measured, folder: Path) -> None:
    """Into a folder that exists."""
    from discmodes.report.measurement.figures import measurement_figure  # matplotlib is slow to load
    from discmodes.report.style import files_of

    drawn, m = files_of({"measured": measurement_figure(done)}), done.run.m
    sections: dict[str, list[Block]] = {
        "Result": [Lead(words.outcome(done)), Notes(words.warnings(done), warning=True), words.table(done)],
        "Growth and shapes": [picture(drawn, "measured", CAPTION)],
        "Assumptions of the prediction": [Notes(notes.assumptions(done.run))],
    }
    rows = (
        [each.omega.real / m, each.omega.imag, each.error]
        + ([own.pattern_speed, own.growth_rate, each.overlap] if (own := each.predicted) else [None] * 3)
        for each in done.modes
    )
    texts = {
        "summary.json": of_run.as_json(summary(done)) + "\n",
        "measured.csv": csv_text(COLUMNS, rows),
        "modes.csv": of_run.modes_csv(done.run),
        "report.html": page(done.run.name, words.heading(done), sections),
    }
    write(drawn | {name: text.encode() for name, text in texts.items()}, folder)
    save(done.run, folder / SAVED_NAME)
