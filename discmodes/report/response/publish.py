"""Write a response's files and its page."""

from collections.abc import Mapping
from pathlib import Path

from discmodes.pipeline.respond import Responded
from discmodes.report.folder import write
from discmodes.report.page import Block, Folded, Lead, Notes, page, picture
from discmodes.report.response import files, words
from discmodes.report.response.figures import figures_of
from discmodes.report.saved import SAVED_NAME, save
from discmodes.report.style import files_of
from discmodes.report.summary import as_json, modes_csv

_MAPS = "The disc turns anticlockwise, and red is excess density."
CAPTIONS = {
    "torque": "The torque on the disc against the pattern speed; and, with self-gravity, its parts. "
    "l = −1 is the inner Lindblad resonance, 0 corotation, and 1 the outer one.",
    "wake": f"The wake at t = 0, when a bar or a satellite lies along the x axis. {_MAPS} Corotation is "
    "dashed, and the Lindblad resonances dotted. The bars are the torque's parts, by radial harmonic.",
    "frames": f"The wake, with self-gravity, on one colour scale and in a frame that does not turn. {_MAPS}",
    "history": "The size of the wake, √∫ Σ₁² dA as a part of its peak, beside the forcing's strength; the "
    "torque on the disc; and the angular momentum that it has gained.",
}


def write_response(done: Responded, folder: Path) -> None:
    """Into a folder that exists."""
    drawn = files_of(figures_of(done))
    texts = {
        "summary.json": as_json(files.summary(done)) + "\n",
        "torques.csv": files.torques_csv(done),
        "modes.csv": modes_csv(done.run),
        "report.html": _page(done, drawn),
    }
    write(drawn | {name: text.encode() for name, text in texts.items()}, folder)
    files.write_arrays(done, folder / "response.h5")
    save(done.run, folder / SAVED_NAME)


def _page(done: Responded, drawn: Mapping[str, bytes]) -> str:
    figure = {name: picture(drawn, name, caption) for name, caption in CAPTIONS.items()}
    warnings = [each for each in words.warnings(done) if each != words.pinned(done)]
    result: list[Block] = [Lead(words.outcome(done)), Notes(warnings, warning=True)]
    if done.evolution:
        wake, torque = [figure["frames"]], [figure["history"], words.frames_table(done.evolution)]
    else:
        shown, table = words.strongest(done.wakes), words.torque_table(done.wakes)
        wake = [figure["wake"], *words.about_wake(shown), words.parts_table(shown)]
        torque = [figure["torque"], Folded("Every pattern speed", table) if done.wakes[1:] else table]
    sections: dict[str, list[Block]] = {
        "Result": [*result, words.about_forcing(done)],
        "Torque": torque,
        "Wake": wake,
        "Modes": [words.about_modes(done)],
        "Assumptions": [Notes(words.assumptions(done))],
    }
    return page(done.run.name, words.heading(done), sections)
