"""modes.h5: the results of a run, in a layout that every later release must still open.

It is spelled out here name by name, so that it does not change with the classes. Add to it; never rename.
What release 1.0 did not write is read with `get`.
"""

import json
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np

from discmodes.basics.arrays import FREQUENCY
from discmodes.basics.errors import InputError
from discmodes.models.units import Units
from discmodes.pipeline.codec import put
from discmodes.pipeline.sealed import opened, sealed
from discmodes.report.summary import summary
from discmodes.results.modes import (
    BranchPoint,
    Eigenmode,
    Estimate,
    Frequency,
    Level,
    Margin,
    Pattern,
    Searched,
    Sensitivity,
    Solution,
    SphereWake,
)
from discmodes.results.run import Run

SAVED_NAME = "modes.h5"
FORMAT_VERSION = 1

_LEVEL_KEYS = ("N_J", "N_e", "R_min", "R_max", "l_min", "l_max", "basis_size", "order", "roots", "given")
_RESONANCES = ("corotation", "inner_lindblad", "outer_lindblad")
_PROFILES = {
    "r": ("radius", "length"),
    "Sigma_1": ("perturbed surface density, 1 where its modulus is greatest", "mass/length^2"),
    "V_1": ("perturbed potential", "velocity^2"),
    "Sigma_1_gas": ("the gas's part of Sigma_1", "mass/length^2"),
    "l": ("radial harmonic", "1"),
    "L_m": ("angular momentum gained by each l; the positive parts sum to 1", "1"),
}
_OF_SPHERES = {
    "l": ("radial harmonic of each resonance l Omega_1 + k Omega_2", "1"),
    "k": ("the other harmonic of each resonance", "1"),
    "L_m": ("angular momentum gained by each resonance, on the scale of the disc's", "1"),
    "V_1": ("the wake's own potential in the plane, at the mode's r", "velocity^2"),
    "rho_1": ("the wake's density in the plane, at the mode's r", "mass/length^3"),
}


class Saved(NamedTuple):
    summary: dict[str, Any]
    units: Units
    solutions: tuple[Solution, ...]


def save(run: Run, path: Path) -> None:
    def fill(file: h5py.File) -> None:
        units = run.disc.units
        file.attrs.update(G=units.G, length=units.length, velocity=units.velocity, mass=units.mass)
        put(file, "summary", json.dumps(summary(run)), "the text of summary.json")
        put(file, "spec", json.dumps(run.spec), "the spec with every default filled in, as JSON")
        for index, solution in enumerate(run.solutions):
            _save_solution(file.create_group(f"methods/{index}"), solution)

    path.write_bytes(sealed(fill, FORMAT_VERSION))


def restore(path: Path) -> Saved:
    with opened(path, FORMAT_VERSION) as file:
        if "methods" not in file:
            raise InputError(
                f"{path} does not hold the results of a run; give the run's folder or its {SAVED_NAME}"
            )
        found = json.loads(file["summary"][()])
        units = Units(
            float(file.attrs["G"]), file.attrs["length"], file.attrs["velocity"], file.attrs["mass"]
        )
        solutions = (
            _solution(file[f"methods/{index}"], found, index) for index in range(len(file["methods"]))
        )
        return Saved(found, units, tuple(solutions))


def _save_solution(group: h5py.Group, solution: Solution) -> None:
    group.attrs["label"] = solution.label
    omega = np.array([mode.omega for mode in solution.modes], dtype=complex)
    put(group, "omega", omega, "m Omega_p + i gamma, by falling gamma", FREQUENCY)
    if margin := solution.margin:
        put(group, "nyquist_x", margin.x, "Re omega along the line of the margin", FREQUENCY)
        put(
            group,
            "nyquist",
            margin.curves,
            "the largest eigenvalues of the response at each nyquist_x, in rows",
        )
    patterns = [mode.pattern for mode in solution.modes if mode.pattern]
    for name, (description, unit) in _PROFILES.items() if patterns else ():
        rows = [getattr(pattern, name) for pattern in patterns]
        if rows[0] is None:
            continue
        table = np.zeros((len(rows), max(map(len, rows))), dtype=rows[0].dtype)
        for row, values in zip(table, rows, strict=True):
            row[: len(values)] = values
        put(group, name, table, f"{description}; a row for each mode, padded with zeros", unit)
        if name in ("r", "l"):
            put(group, f"{name}_count", np.array(list(map(len, rows))), f"values in each row of {name}")
    for row, pattern in enumerate(patterns):
        for index, sphere in enumerate(pattern.spheres):
            own = group.create_group(f"spheres/{row}/{index}")
            own.attrs["label"] = sphere.label
            for name, (description, unit) in _OF_SPHERES.items():
                put(own, name, getattr(sphere, name), description, unit)


def _solution(group: h5py.Group, found: dict[str, Any], index: int) -> Solution:
    method, tables = found["methods"][index], {name: group[name][...] for name in group if name != "spheres"}
    entries = [entry for entry in found["modes"] if entry["method"] == method["method"]]
    modes = (
        Eigenmode(
            method["method"],
            found["m"],
            _frequency(entry),
            _pattern(entry, tables, row, _spheres(group, row)) if "r" in tables else None,
        )
        for row, entry in enumerate(entries)
    )
    bounds = method.get("omega_range")
    growing = method.get("growing_range", bounds)  # a run without it sought no mode beyond omega_range
    return Solution(
        label=method["method"],
        kind=method["kind"],
        m=found["m"],
        gamma_min=method["gamma_min"],
        tolerance=method["tolerance"],
        order=method["order"],
        modes=tuple(modes),
        levels=tuple(Level(**{key: level[key] for key in _LEVEL_KEYS}) for level in method["levels"]),
        doubts=tuple(method["doubts"]),
        doubted_below=method.get("doubted_below"),
        omega_range=_range(*bounds) if bounds else None,
        growing_range=_range(*growing) if growing else None,
        searched=tuple(
            Searched(*_range(each["low"], each["high"]), np.inf if each["floor"] is None else each["floor"])
            for each in method.get("searched", ())
        ),
        branch_points=tuple(BranchPoint(**each) for each in method.get("branch_points", ())),
        margin=_margin(method["margin"], tables) if method.get("margin") else None,
    )


def _range(low: float | None, high: float | None) -> tuple[float, float]:
    return -np.inf if low is None else low, np.inf if high is None else high


def _margin(entry: dict[str, Any], tables: dict[str, np.ndarray]) -> Margin:
    found = entry["factor"], entry["error"], _complex(entry["omega"]), entry["status"]
    return Margin(
        *found, tables["nyquist_x"], tables["nyquist"], entry.get("at_least"), entry.get("limited_by")
    )


def _complex(pair: list[float] | None) -> complex | None:
    return None if pair is None else complex(*pair)


def _frequency(entry: dict[str, Any]) -> Frequency:
    history = tuple(
        Estimate(each["level"], complex(*each["omega"]), each["error"]) for each in entry["history"]
    )
    sensitivity = None
    if slopes := entry.get("sensitivity"):
        sensitivity = Sensitivity(
            complex(*slopes["mass"]), _complex(slopes.get("L0")), _complex(entry["fit_shift"])
        )
    found = complex(*entry["omega"]), entry["error"], entry["status"], entry["limited_by"]
    return Frequency(
        *found, history, sensitivity, _complex(entry.get("omega_rigid")), entry.get("error_rigid")
    )


def _spheres(group: h5py.Group, row: int) -> tuple[SphereWake, ...]:
    groups = (group[f"spheres/{row}/{index}"] for index in range(len(group.get(f"spheres/{row}", ()))))
    return tuple(SphereWake(own.attrs["label"], *(own[name][...] for name in _OF_SPHERES)) for own in groups)


def _pattern(
    entry: dict[str, Any], tables: dict[str, np.ndarray], row: int, spheres: tuple[SphereWake, ...]
) -> Pattern:
    members: dict[str, Any] = {name: tuple(entry[name]) for name in _RESONANCES}
    for name in _PROFILES.keys() & tables.keys():
        members[name] = tables[name][row, : tables["l_count" if name in ("l", "L_m") else "r_count"][row]]
    return Pattern(**members, shares=tuple(entry.get("shares", {}).values()), spheres=spheres)
