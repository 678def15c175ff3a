"""Snapshots in the HDF5 of GADGET, GIZMO, AREPO and SWIFT, in one file or several."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from discmodes.basics.errors import InputError
from discmodes.inputs.snapshot_units import CodeUnits, from_cgs
from discmodes.snapshots.particles import BLOCK, Block, Particles, Snapshot

SUFFIXES = (".hdf5", ".h5")
DESCRIBING = ("Header", "Units", "Parameters", "Cosmology")  # the groups whose attributes are read
# Length, velocity and mass: in GADGET, AREPO and our own files; and in GIZMO.
UNIT_NAMES = (
    ("UnitLength_in_cm", "UnitVelocity_in_cm_per_s", "UnitMass_in_g"),
    ("UnitLength_In_CGS", "UnitVelocity_In_CGS", "UnitMass_In_CGS"),
)
SWIFT_UNITS = ("Unit length in cgs (U_L)", "Unit time in cgs (U_t)", "Unit mass in cgs (U_M)")
_PIECE = re.compile(r"(.*)\.(\d+)(\.\w+)$")


@dataclass(frozen=True, eq=False)
class GadgetFile:
    """A snapshot whose headers have been read and found whole."""

    pieces: dict[Path, dict[int, int]]
    """For each file, the number of particles of each type."""
    attributes: dict[str, Any]

    @property
    def path(self) -> Path:
        return next(iter(self.pieces))

    @property
    def cosmological(self) -> bool:
        flags = (self._number(name) for name in ("ComovingIntegrationOn", "Cosmological run"))
        return bool(next((flag for flag in flags if flag is not None), self._number("Redshift")))

    def stated_units(self) -> CodeUnits | None:
        """A file whose units hang on a or h is refused, since the codes differ on where those stand."""
        if self.cosmological:
            raise InputError(
                f"{self.path} is of a cosmological run, so its units hang on the scale factor and on h; give "
                "the physical ones as units"
            )
        length, time, mass = map(self._number, SWIFT_UNITS)
        if length and time and mass:
            return from_cgs(length, length / time, mass)
        for length, velocity, mass in (map(self._number, names) for names in UNIT_NAMES):
            if length and velocity and mass:
                if (h := self._number("HubbleParam")) not in (None, 0, 1):
                    raise InputError(
                        f"{self.path} has HubbleParam = {h:g}, and does not say whether its lengths and "
                        "masses are to be divided by that; give units, such as units: gadget for kpc, km/s "
                        "and 1e10 Msun with no h"
                    )
                return from_cgs(length, velocity, mass)
        return None

    def snapshot(self, units: CodeUnits) -> Snapshot:
        counts: dict[int, int] = {}
        for kind, count in (each for piece in self.pieces.values() for each in piece.items()):
            counts[kind] = counts.get(kind, 0) + count
        types = {kind: Particles(counts[kind], partial(self._blocks, kind, units)) for kind in sorted(counts)}
        time, box = self._number("Time"), self._number("BoxSize") or 0.0
        # Codes write a BoxSize whether or not they use it.
        if box > 0 and all(_within(next(each.blocks()), box * units.length) for each in types.values()):
            types = {
                kind: Particles(each.count, each.blocks, box * units.length) for kind, each in types.items()
            }
        return Snapshot(str(self.path), None if time is None else time * units.length / units.velocity, types)

    def _number(self, name: str) -> float | None:
        return _number(self.attributes, name)

    def _blocks(self, kind: int, units: CodeUnits) -> Iterator[Block]:
        for path, counts in self.pieces.items():
            with _opened(path) as file:
                for start in range(0, counts.get(kind, 0), BLOCK):
                    group, part = file[f"PartType{kind}"], slice(start, start + BLOCK)
                    x, v = (
                        group[name][part].T.astype(float, order="C") for name in ("Coordinates", "Velocities")
                    )
                    mass = group["Masses"][part] if "Masses" in group else _table_mass(self.attributes, kind)
                    mass = np.broadcast_to(np.asarray(mass, float), x.shape[1:])
                    block = Block(units.length * x, units.velocity * v, units.mass * mass)
                    require_numbers(block, f"{path}: PartType{kind}")
                    yield block


def require_numbers(block: Block, source: str) -> None:
    for name, values in zip(("position", "velocity", "mass"), block, strict=True):
        if not (np.abs(values).max() < 1e50):
            raise InputError(f"{source} has a particle whose {name} is not a finite number")
    if block.mass.min() < 0:
        raise InputError(f"{source} has a particle of negative mass")


def read_gadget(name: Path) -> GadgetFile:
    """`name` is any of its files, their stem as the codes take it, or a folder that has them alone."""
    first = _first_file(name)
    with _opened(first) as file:
        if "Header" not in file:
            raise InputError(f"{first} has no Header, so it is no snapshot in the HDF5 of Gadget or its kin")
        attributes = {
            key: value for group in DESCRIBING if group in file for key, value in file[group].attrs.items()
        }
        attributes |= dict(file["Header"].attrs)
    paths, files = [first], int(_number(attributes, "NumFilesPerSnapshot") or 1)
    if files > 1:
        if not (named := _PIECE.match(first.name)):
            raise InputError(f"{first} is one of {files} files, which must be named like snap.0.hdf5")
        paths = (first.with_name(f"{named[1]}.{number}{named[3]}") for number in range(files))  # type: ignore[assignment]
    pieces = {}
    for path in paths:
        if not path.is_file():
            raise InputError(f"the snapshot is cut short: {path}, one of its {files} files, is missing")
        pieces[path] = _counts(path, attributes)
    for kind, low in enumerate(np.ravel(attributes.get("NumPart_Total", ())).tolist()):
        high = np.ravel(attributes.get("NumPart_Total_HighWord", ()))[kind : kind + 1].sum()
        stated, found = (
            int(low) % 2**32 + 2**32 * max(int(high), int(low) >> 32),
            sum(each.get(kind, 0) for each in pieces.values()),
        )
        if found < stated:
            raise InputError(
                f"{first} is cut short: its header gives {stated:,} particles of type {kind}, "
                f"and it has {found:,}"
            )
    return GadgetFile(pieces, attributes)


def _first_file(name: Path) -> Path:
    endings = [f"{number}{suffix}" for number in ("", ".0") for suffix in SUFFIXES]
    tried = [
        name,
        *(Path(f"{name}{ending}") for ending in endings),
        name.parent / f"{name.stem}.0{name.suffix}",
    ]
    if found := next((each for each in tried if each.is_file()), None):
        return found
    if not name.is_dir():
        raise InputError(f"there is no snapshot {name}")
    inside = [each for suffix in SUFFIXES for each in name.glob(f"*.0{suffix}")]
    if len(inside) != 1:
        raise InputError(f"{name} is a folder, and not that of one snapshot's pieces; name the files in it")
    return inside[0]


def _counts(path: Path, attributes: dict[str, Any]) -> dict[int, int]:
    counts: dict[int, int] = {}
    with _opened(path) as file:
        if "Header" in file and _number(dict(file["Header"].attrs), "Time") != _number(attributes, "Time"):
            raise InputError(f"{path} has another Time than the other files of its snapshot")
        for name in (name for name in file if re.fullmatch(r"PartType\d+", name) and len(file[name])):
            kind, group = int(name.removeprefix("PartType")), file[name]
            shape = getattr(group.get("Coordinates"), "shape", ())
            count = shape[0] if shape else 0
            wanted = {"Coordinates": (count, 3), "Velocities": (count, 3)}
            wanted |= {"Masses": (count,)} if "Masses" in group or not _table_mass(attributes, kind) else {}  # type: ignore[dict-item]
            for column, shape in wanted.items():
                if not isinstance(data := group.get(column), h5py.Dataset):
                    raise InputError(f"{path}: {name} has no {column}")
                if data.shape != shape or data.dtype.kind not in "fiu":
                    raise InputError(
                        f"{path} is cut short or damaged: {name}/{column} must be numbers of the shape "
                        f"{shape}, and has the shape {data.shape}"
                    )
            counts |= {kind: count} if count else {}
    return counts


def _table_mass(attributes: dict[str, Any], kind: int) -> float:
    return float(np.ravel(attributes.get("MassTable", ()))[kind : kind + 1].sum())


def _number(attributes: dict[str, Any], name: str) -> float | None:
    """SWIFT writes each as an array."""
    values = np.ravel(attributes.get(name, ()))
    return (
        float(values[0]) if values.size and values.dtype.kind in "fiub" and np.isfinite(values[0]) else None
    )


def _within(block: Block, box: float) -> bool:
    return bool(block.x.min() >= 0 and block.x.max() <= box)


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    try:
        with h5py.File(path, "r", locking=False) as file:
            yield file
    except (OSError, KeyError, RuntimeError) as error:
        if "truncated" in str(error):
            raise InputError(f"{path} is cut short: it ends before its last particles") from None
        if "signature not found" in str(error):
            raise InputError(f"{path} is not an HDF5 file; Gadget's binary formats are not read") from None
        raise InputError(f"{path} cannot be read, and may be damaged: {error}") from None
