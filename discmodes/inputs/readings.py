"""What was read of a disc's tables, what was left, and which keys beside them had no effect."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from discmodes.inputs.table import Measurements
from discmodes.inputs.table_file import choices
from discmodes.models.disc import Disc

UNUSED = {
    "distance": "its radii are lengths already",
    "mass_to_light": "no surface brightness is read from it",
    "solar_magnitude": "no magnitudes are read from it",
    "smoothing": "no v_c is read from it",
    "Sigma_smoothing": "no Σ is read from it",
}


def with_tables(disc: Disc, tables: Sequence[Measurements]) -> Disc:
    """One file may serve for several curves, so a key is idle only if none of them uses it."""
    said = [line for table in tables for line in (*table.warnings, *_idle_keys(table, tables))]
    return replace(disc, tables=_entries(tables), warnings=(*dict.fromkeys(said), *disc.warnings))


def _idle_keys(table: Measurements, tables: Iterable[Measurements]) -> Iterator[str]:
    file = table.file
    alike = [each for each in tables if each.file == file]
    read = {quantity: column for each in alike for quantity, column in each.columns.items()}
    used = {key for each in alike for key in each.used}
    used.update(["mass_to_light"] * ("SBdisk" in read), ["smoothing"] * ("v_c" in read))
    used.update(["Sigma_smoothing"] * bool(read.keys() & {"Sigma", "SBdisk", "Sigma_gas"}))
    idle = {key: why for key, why in UNUSED.items() if getattr(file, key) and key not in used}
    for quantity, choice in choices(file).items():
        if quantity not in read:
            idle[f"columns.{quantity}"] = f"no {quantity} is read from it"
        elif choice.errors and not read[quantity]["error"]:
            idle[f"columns.{quantity}.error"] = f"the errors of {quantity} are never read"
    return (f"{key} is not used beside {table.source}, since {why}." for key, why in idle.items())


def _entries(tables: Iterable[Measurements]) -> tuple[dict[str, Any], ...]:
    """The summary's `tables`. Readings of one table make one entry, unless they disagree."""
    entries: dict[int, tuple[Measurements, dict[str, Any]]] = {}
    for number, table in enumerate(tables):
        for first, entry in entries.values():
            same = (first.source, first.galaxy, first.lines[0]) == (
                table.source,
                table.galaxy,
                table.lines[0],
            )
            if same and all(entry["columns"].get(key, own) == own for key, own in table.columns.items()):
                entry["rows"] = max(entry["rows"], len(table.lines))
                entry["columns"] = entry["columns"] | table.columns
                entry["ignored"] = [title for title in entry["ignored"] if title in table.ignored]
                break
        else:
            entry = {"file": table.source, "galaxy": table.galaxy, "rows": len(table.lines)}
            entries[number] = table, entry | {"columns": table.columns, "ignored": table.ignored}
    return tuple(entry for _, entry in entries.values())
