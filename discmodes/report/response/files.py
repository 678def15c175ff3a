"""A response for other programs: its summary, its table and its arrays."""

import json
from collections.abc import Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from discmodes.basics.text import csv_text
from discmodes.forcing.wakes import Evolution, Wake
from discmodes.pipeline.codec import put
from discmodes.pipeline.respond import Responded
from discmodes.report import summary as of_run
from discmodes.report.response import words

WAKE_COLUMNS = (
    "pattern_speed", "growth_rate", "torque", "error", "torque_bare", "error_bare", "status", "limited_by",
    "unresolved",
)  # fmt: skip
WAKE_DETAILS = (
    "torque_by_l",
    "torque_bare_by_l",
    "inner_lindblad",
    "corotation",
    "outer_lindblad",
    "torque_on_spheres",
)
HISTORY_COLUMNS = (
    "t", "strength", "torque", "torque_error", "torque_bare", "angular_momentum", "angular_momentum_bare",
    "unresolved",
)  # fmt: skip
SHARED = ("r", "V_forcing")  # by all the pattern speeds


def summary(done: Responded) -> dict[str, Any]:
    found = of_run.summary(done.run)
    found["methods"][0]["verdict"] = f"{words.pinned(done)} {found['methods'][0]['verdict']}".lstrip()
    return found | {
        "assumptions": words.assumptions(done),
        "warnings": words.warnings(done),
        "forcing": words.forcing_keys(done),
        "tolerance": done.tolerance,
        "responses": [of_run.entry(wake, *WAKE_COLUMNS, *WAKE_DETAILS) for wake in done.wakes],
        "evolution": done.evolution and _ending(done.evolution),
    }


def torques_csv(done: Responded) -> str:
    """A row for each pattern speed, or for each time."""
    if done.evolution:
        columns = {name: getattr(done.evolution, name).tolist() for name in HISTORY_COLUMNS}
    else:
        columns = {name: [getattr(wake, name) for wake in done.wakes] for name in WAKE_COLUMNS}
    columns |= _of_spheres(done)
    return csv_text(list(columns), zip(*columns.values(), strict=True))


def _of_spheres(done: Responded) -> dict[str, list[float]]:
    if evolution := done.evolution:
        named = {
            "torque_on": evolution.torque_on_spheres,
            "angular_momentum_of": evolution.angular_momentum_of_spheres,
        }
        return {
            f"{name}_{label}": each.tolist() for name, own in named.items() for label, each in own.items()
        }
    labels = done.wakes[0].torque_on_spheres
    return {f"torque_on_{label}": [wake.torque_on_spheres[label] for wake in done.wakes] for label in labels}


def write_arrays(done: Responded, path: Path) -> None:
    """A dataset for each field that has a unit. Those of wakes have the pattern speed as their first axis."""
    answers: Sequence[Wake | Evolution] = [done.evolution] if done.evolution else done.wakes
    with h5py.File(path, "w") as file:
        units, forcing = json.dumps(asdict(done.run.disc.units)), json.dumps(words.forcing_keys(done))
        file.attrs.update(model=done.run.disc.title, m=done.run.m, units=units, forcing=forcing)
        for each in (each for each in fields(answers[0]) if each.metadata):
            values = [getattr(answer, each.name) for answer in answers]
            values = [list(value.values()) if isinstance(value, dict) else value for value in values]
            alone = done.evolution or each.name in SHARED
            put(file, each.name, values[0] if alone else np.array(values), **each.metadata)
        if done.wakes:
            put(file, "l", list(done.wakes[0].torque_by_l), "radial harmonic")


def _ending(evolution: Evolution) -> dict[str, Any]:
    last: dict[str, Any] = {name: float(getattr(evolution, name)[-1]) for name in HISTORY_COLUMNS}
    for name in ("torque_on_spheres", "angular_momentum_of_spheres"):
        last[name] = {label: float(each[-1]) for label, each in getattr(evolution, name).items()}
    return last | of_run.entry(evolution, "error", "error_bare", "status", "limited_by")
