"""The snapshots of one run, from files or arrays, in the units of the model that it simulates."""

import glob
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any, NamedTuple

from discmodes.basics.errors import InputError
from discmodes.inputs.gadget import SUFFIXES, GadgetFile, read_gadget
from discmodes.inputs.particle_arrays import from_arrays
from discmodes.inputs.snapshot_units import HOW, NAMED, CodeUnits, given_units
from discmodes.models.units import Units
from discmodes.snapshots.particles import Snapshot

Name = str | PathLike[str]
Snapshots = Name | Iterable[Name | Mapping[str, Any]]
ARRAYS = ("time", "positions", "velocities", "masses", "types")  # the first three are needed


class Read(NamedTuple):
    snapshot: Snapshot
    presumed: CodeUnits | None = None
    """Those of `sample`, if nothing states the units. The particles must then bear them out."""


def read_series(snapshots: Snapshots, units: str | Mapping[str, Any] | None, system: Units) -> Iterator[Read]:
    """Arrays come as they are given, so a simulation can make them one by one. Files come by rising time."""
    given = None if units is None else _in_system(given_units(units), system, "units gives")
    if isinstance(snapshots, Mapping) or not isinstance(snapshots, str | PathLike | Iterable):
        raise InputError(
            "snapshots must be a list of files, or of mappings with time, positions and velocities"
        )
    files: dict[Path, GadgetFile] = {}
    for number, each in enumerate([snapshots] if isinstance(snapshots, str | PathLike) else snapshots, 1):
        if isinstance(each, str | PathLike):
            for path in _paths(each):
                if not any(path in file.pieces for file in files.values()):
                    file = read_gadget(path)
                    files[file.path] = file
        elif isinstance(each, Mapping) and set(ARRAYS[:3]) <= each.keys() <= set(ARRAYS):
            yield Read(
                from_arrays(f"snapshot {number}", given or CodeUnits(system), **{"masses": 1.0, **each})
            )
        else:
            raise InputError(
                f"snapshot {number} must be a file, or a mapping with time, positions and velocities, "
                "and perhaps masses and types"
            )
    yield from sorted(
        (_read(file, given, system) for file in files.values()), key=lambda each: each.snapshot.time or 0
    )


def _paths(name: Name) -> list[Path]:
    """A folder stands for the snapshots in it, and so does a pattern that no shell has expanded."""
    path = Path(name).expanduser()
    if path.is_dir():
        found = [each for suffix in SUFFIXES for each in path.glob(f"*{suffix}")]
    else:
        found = [] if path.exists() else list(map(Path, glob.glob(fspath(path))))  # noqa: PTH207  (it may be absolute)
    return sorted(found) or [path]


def _read(file: GadgetFile, given: CodeUnits | None, system: Units) -> Read:
    if file.cosmological:
        raise InputError(
            f"{file.path} is of a cosmological run, whose Time is the scale factor; "
            "only isolated ones are measured"
        )
    if given:
        return Read(file.snapshot(given))
    if stated := file.stated_units():
        return Read(file.snapshot(_in_system(stated, system, f"{file.path} states")))
    presumed = NAMED["gadget" if system.physical else "natural"]
    return Read(file.snapshot(presumed), presumed)


def _in_system(units: CodeUnits, system: Units, who: str) -> CodeUnits:
    if units.system == system:
        return units
    if units.has_G_of_1 and not system.physical:
        return NAMED["natural"]
    model = "is in kpc and km/s" if system.physical else "has G = 1"
    raise InputError(f"{who} {units}, but the model {model}; give the snapshots' units as {HOW}")
