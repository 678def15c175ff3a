"""A sweep's results for other programs: sweep.csv, threshold.csv, sweep.h5, summary.json and the spec."""

import json
from collections.abc import Sequence
from dataclasses import asdict, fields
from itertools import zip_longest
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from discmodes.basics.arrays import FREQUENCY
from discmodes.basics.text import Cell, csv_text, printable
from discmodes.pipeline.codec import put
from discmodes.pipeline.sealed import sealed
from discmodes.report.summary import as_json, heading, mode_entry, plain, search_entry, stage_entries
from discmodes.report.sweep.robustness import change_of, robust
from discmodes.report.sweep.words import verdict, warnings
from discmodes.report.tables import columns_of
from discmodes.report.verdict import only_searched
from discmodes.spec.document import Document
from discmodes.spec.models_files import locate
from discmodes.spec.parsing import dump
from discmodes.sweep.gather import Entry, Results
from discmodes.sweep.records import Onset
from discmodes.sweep.values import as_text, is_number, with_files

FORMAT_VERSION = 1

Columns = dict[str, list[Cell]]

# The description and the unit of each column of numbers. Those of a threshold's value are its key's.
NUMBERS = {
    "pattern_speed": ("Re omega / m", FREQUENCY),
    "growth_rate": ("Im omega", FREQUENCY),
    "error": ("an estimate, from above, of the error of omega", FREQUENCY),
    "omega_real": ("Re omega", FREQUENCY),
    "gamma_min": ("modes that grow more slowly are not looked for", FREQUENCY),
    "branch": ("the same for one mode from point to point", "1"),
    "point": ("number of the point", "1"),
    "modes": ("the number of growing modes", "1"),
    "margin": ("the least factor on the mass that puts a mode at gamma_min, or at 0 if that is higher", "1"),
    "margin_error": ("an estimate, from above, of the error of the margin", "1"),
    "margin_omega_real": ("Re omega of that mode", FREQUENCY),
    "margin_at_least": ("for a margin that did not converge, a factor below which there is no mode", "1"),
    "growing_low": ("modes of a lower Re omega were not looked for; empty if all were", FREQUENCY),
    "growing_high": ("modes of a higher Re omega were not looked for; empty if all were", FREQUENCY),
}
WORDS = ("status", "method", "method_label", "note", "verdict", "margin_status", "margin_limited_by")
# New columns go last, since a script may read the others by their places.
_LATER = ("margin_at_least", "margin_limited_by", "growing_low", "growing_high")
_SEARCH = ("gamma_min", "omega_range", "growing_range", "searched", "branch_points", "margin")


def write_files(results: Results, document: Document, folder: Path) -> None:
    # A row for each mode, and one for a solve that has none.
    rows = [_row(results, each, mode) for each in results.solves for mode in _modes(each) or [{}]]
    study, tables = results.study, {"sweep": columns_of(rows)}
    if study.tolerant:
        tables[study.kind] = solve_columns(results)
    if results.study.threshold:
        tables["threshold"] = threshold_columns(results)
    spec = with_files(document.data | study.defaults(), lambda file: str(locate(file, document.folder)))
    if study.patterns:
        spec["sweep"] = (spec.get("sweep") or {}) | study.patterns
    texts = {
        f"{name}.csv": csv_text(list(each), zip(*each.values(), strict=True)) for name, each in tables.items()
    }
    texts |= {"spec.yaml": dump(spec), "summary.json": as_json(summary(results))}
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")

    def fill(file: h5py.File) -> None:
        file.attrs.update(name=results.study.name, spec=json.dumps(spec), **asdict(results.units))
        for name, columns in tables.items():
            _put_columns(file.create_group(name), columns)

    (folder / "sweep.h5").write_bytes(sealed(fill, FORMAT_VERSION))


def solve_columns(results: Results) -> Columns:
    """A row for each galaxy or variation, with its fastest mode."""
    columns = columns_of([_row(results, each, next(iter(_modes(each)), {})) for each in results.solves])
    columns["modes"] = [len(each.growing) if each.solution else None for each in results.solves]
    first = [*results.keys, "verdict", "modes"]
    rest = [name for name in columns if name not in (*first, "branch", "note", *_LATER)]
    return {name: columns[name] for name in (*first, *rest, "note", *_LATER)}


def threshold_columns(results: Results) -> Columns:
    names = ("error", "status", "stable_at", "unstable_at", "pattern_speed", "gamma_min", "point", "note")
    rows = [
        {key: _cell(entry["values"], key) for key in results.study.axes}
        | {"threshold": entry["value"], **{name: entry[name] for name in names}}
        | {_method_column(results): entry["method"], **_range_cells(entry["growing_range"])}
        for entry in _thresholds(results)
    ]
    return columns_of(rows)


def summary(results: Results) -> dict[str, Any]:
    study, all_m = results.study, {each.m for each in results.solutions}
    modes = [mode for each in results.solves for mode in _modes(each)]
    failures = [{"point": p.number, "values": p.values, "cause": cause} for p, cause in results.failures]
    found = {
        **heading(study.name, all_m.pop() if len(all_m) == 1 else None, results.units),
        "verdict": verdict(results),
        "failures": failures,
        "assumptions": results.assumptions or [],
        "warnings": warnings(results),
        "stages": stage_entries(results.stages.values()),
        "modes": sorted(modes, key=lambda mode: -mode["growth_rate"]),
    }
    if study.kind != "variations":
        solves = [{"values": each.values, "verdict": each.verdict, **_solve(each)} for each in results.solves]
        thresholds = _thresholds(results) if study.threshold else []
        return found | {"sweep": study.axes, "thresholds": thresholds, "solves": solves}
    variations = [_variation(results, each) for each in results.solves]
    # As in a run's summary, `m` and `modes` are the spec's own.
    own = {"m": study.base.validate().m, "modes": variations[0]["modes"]}
    return found | own | {"robust": robust(results), "variations": variations}


def _modes(entry: Entry) -> list[dict[str, Any]]:
    return [
        {"point": entry.point, "values": entry.values, **mode_entry(mode), "branch": branch}
        for mode, branch in zip_longest(entry.modes, entry.branches)
    ]


def _solve(entry: Entry) -> dict[str, Any]:
    found: dict[str, Any] = dict.fromkeys(("method", "m", "stability", *_SEARCH))
    if solution := entry.solution:
        found |= {
            "method": solution.label,
            "m": solution.m,
            "stability": entry.verdict,
            **search_entry(solution),
        }
    elif entry.verdict == "no equilibrium":
        found["stability"] = entry.verdict
    return {"point": entry.point, **found, "note": entry.note}


def _variation(results: Results, entry: Entry) -> dict[str, Any]:
    change = change_of(results, entry)
    said = "failed" if entry.verdict in ("undecided", "refused") else entry.verdict
    return {
        "change": change.label,
        "set": change.values,
        "verdict": said,
        **_solve(entry),
        "modes": _modes(entry),
    }


def _row(results: Results, entry: Entry, mode: dict[str, Any]) -> dict[str, Cell]:
    solve = _solve(entry)
    margin, bounds = solve["margin"] or {}, entry.solution and entry.solution.growing_range
    limit = only_searched(bounds, results.units) if bounds and entry.verdict == "stable" else None
    return {
        **{key: _cell(entry.values, key) for key in results.keys},
        **{name: mode.get(name) for name in ("pattern_speed", "growth_rate", "error")},
        "status": mode.get("status", entry.status),
        _method_column(results): solve["method"],
        "omega_real": mode.get("omega", [None])[0],
        "gamma_min": solve["gamma_min"],
        "branch": mode.get("branch"),
        "point": entry.point,
        "note": entry.note or limit,
        "verdict": entry.verdict,
        "margin": margin.get("factor"),
        "margin_error": margin.get("error"),
        "margin_omega_real": (margin.get("omega") or [None])[0],
        **{f"margin_{name}": margin.get(name) for name in ("status", "at_least", "limited_by")},
        **_range_cells(solve["growing_range"]),
    }


def _range_cells(bounds: Sequence[float] | None) -> dict[str, Cell]:
    return dict(zip_longest(("growing_low", "growing_high"), bounds or ()))


def _thresholds(results: Results) -> list[dict[str, Any]]:
    failed = dict.fromkeys(each.name for each in fields(Onset)) | {"status": "failed"}
    entries = [(point, plain(onset) | {"note": None}) for point, onset in results.onsets]
    entries += [(point, {**failed, "note": cause}) for point, cause in (*results.failures, *results.refusals)]
    return [
        {"point": point.number, "values": point.values, "key": results.keys[-1], **entry}
        for point, entry in sorted(entries, key=lambda each: each[0].number)
    ]


def _put_columns(group: h5py.Group, columns: Columns) -> None:
    """An empty cell is NaN among numbers, and an empty string among words."""
    for name, cells in columns.items():
        if name in WORDS or any(isinstance(cell, str) for cell in cells):
            words = ["" if cell is None else printable(str(cell)) for cell in cells]
            put(group, name, np.array(words, dtype=h5py.string_dtype()), name.replace("_", " "), "text")
        else:
            known = NUMBERS.get(name) if (group.name, name) != ("/threshold", "error") else None
            numbers = np.array(cells, dtype=int if name == "point" else float)
            put(group, name, numbers, *(known or (name.replace("_", " "), "as in the spec")))


def _method_column(results: Results) -> str:
    return "method_label" if "method" in results.keys else "method"


def _cell(values: dict[str, Any], key: str) -> Cell:
    if key not in values:
        return None
    return values[key] if is_number(values[key]) else as_text(values[key])
