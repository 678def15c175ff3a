"""Particles in a file: Gadget's HDF5 layout, as each code that uses it reads it, or Agama's text."""

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

from discmodes.basics.arrays import Real
from discmodes.models.units import GADGET_MASS, GALACTIC, KM_IN_CM, KPC_IN_CM, SUN_IN_G, Units
from discmodes.particles.conditions import KINDS

BOX = 4  # times the greatest distance of a particle from the centre, since it may be far inside its apocentre
MOVED_AT_ONCE = 2**20

Blocks = Iterable[tuple[slice, Real, Real]]


class Component(NamedTuple):
    """Particles of one type, and of equal mass."""

    kind: str
    """A key of a layout's `types`."""
    particles: int
    mass: float
    """Their total, in the model's units."""
    blocks: Blocks
    """Places among them, positions and velocities."""


class Box(NamedTuple):
    side: float = 0.0
    centre: float = 0.0
    """Each coordinate of the galaxy's centre in the file."""


@dataclass(frozen=True)
class HDF5:
    name: str = "particles.hdf5"
    """GADGET, GIZMO and AREPO add this ending to the name that they are given."""
    types: Mapping[str, int] = field(
        default_factory=lambda: {"disc": 2, **dict(zip(KINDS, (1, 3, 4, 5), strict=True))}
    )
    double: bool = True
    boxed: bool = False
    """Whether the code needs a box."""
    shifted: bool = False
    """Whether it refuses negative coordinates, so that the galaxy must lie in the middle of that box."""
    bytes_per_particle: int = 64  # at most

    def write(self, folder: Path, components: Sequence[Component], units: Units) -> Box:
        counts, reach = np.zeros(6, np.uint64), 0.0
        ids = np.uint32 if sum(each.particles for each in components) < 2**32 else np.uint64
        with _written(folder / self.name) as file:
            for each in components:
                kind, first = self.types[each.kind], int(counts.sum()) + 1
                group, before = file.require_group(f"PartType{kind}"), int(counts[kind])
                if not before:  # components may share a type
                    total = sum(other.particles for other in components if self.types[other.kind] == kind)
                    _columns(group, total, np.float64 if self.double else np.float32, ids, units)
                for places, positions, velocities in each.blocks:
                    rows = slice(before + places.start, before + places.stop)
                    group["Coordinates"][rows], group["Velocities"][rows] = positions, velocities
                    group["Masses"][rows] = np.full(len(positions), _particle_mass(each, units))
                    group["ParticleIDs"][rows] = np.arange(places.start, places.stop) + first
                    reach = max(reach, np.linalg.norm(positions, axis=1).max() if self.boxed else 0)
                counts[kind] = before + each.particles
            side = float(f"{BOX * reach:.2g}")
            for group in file.values() if self.shifted else ():
                for start in range(0, len(group["Coordinates"]), MOVED_AT_ONCE):
                    group["Coordinates"][start : start + MOVED_AT_ONCE] += side / 2
            _header(file.create_group("Header"), counts, side, self.double)
            _units(file.create_group("Units"), units)
        return Box(side, side / 2 * self.shifted)


@dataclass(frozen=True)
class Text:
    """A row of x, y, z, v_x, v_y, v_z and mass for each particle. It has no types."""

    name: str = "particles.txt"
    types: Mapping[str, int] = field(default_factory=dict)
    bytes_per_particle: int = 7 * 19

    def write(self, folder: Path, components: Sequence[Component], units: Units) -> Box:
        with (folder / self.name).open("w", encoding="ascii", newline="\n") as file:
            file.write(f"# x y z vx vy vz m, {'in kpc, km/s and 1e10 Msun' if units.physical else 'G = 1'}\n")
            for each in components:
                for _, positions, velocities in each.blocks:
                    masses = np.full(len(positions), _particle_mass(each, units))
                    np.savetxt(file, np.column_stack([positions, velocities, masses]), "%.12g")
        return Box()


def mass_unit(units: Units) -> float:
    """The file's, in the model's."""
    return GADGET_MASS if units.physical else 1.0


def in_cgs(units: Units) -> dict[str, float]:
    """The file's. Readers insist on units, so G = 1 is kpc, 10¹⁰ M☉ and the velocity that makes it so."""
    speed = KM_IN_CM * (1 if units.physical else math.sqrt(GALACTIC.G * GADGET_MASS))
    return {"U_L": KPC_IN_CM, "U_V": speed, "U_M": GADGET_MASS * SUN_IN_G}


def _particle_mass(component: Component, units: Units) -> float:
    return component.mass / mass_unit(units) / component.particles


@contextmanager
def _written(path: Path) -> Iterator[h5py.File]:
    """HDF5 reports a full disk in errors of several classes, with the system's own only in their text."""
    try:
        with h5py.File(path, "w", locking=False) as file:
            yield file
    except (OSError, RuntimeError) as error:
        if not (number := re.search(r"errno = (\d+)", str(error))):
            raise
        raise OSError(int(number[1]), os.strerror(int(number[1]))) from None


def _columns(group: h5py.Group, particles: int, reals: type, ids: type, units: Units) -> None:
    for name, shape, unit in ("Coordinates", (3,), "U_L"), ("Velocities", (3,), "U_V"), ("Masses", (), "U_M"):
        column = group.create_dataset(name, (particles, *shape), reals)
        # Without these, pynbody takes lengths for comoving ones, in units of 1/h.
        column.attrs.update({"aexp-scale-exponent": 0.0, "h-scale-exponent": 0.0})
        column.attrs.update(VarDescription=f"{name} in {unit}", CGSConversionFactor=in_cgs(units)[unit])
    group.create_dataset("ParticleIDs", (particles,), ids)


def _header(header: h5py.Group, counts: np.ndarray, side: float, double: bool) -> None:
    """An isolated system, with no cosmology."""
    high, low = np.divmod(counts, np.uint64(2**32))
    header.attrs.update(
        NumPart_ThisFile=counts.astype(np.uint64 if high.any() else np.uint32),
        NumPart_Total=low.astype(np.uint32),
        NumPart_Total_HighWord=high.astype(np.uint32),
        MassTable=np.zeros(6),
        NumFilesPerSnapshot=np.int32(1),
        Flag_DoublePrecision=np.int32(double),
        HubbleParam=1.0,
        BoxSize=side,
        **dict.fromkeys(("Time", "Time_GYR", "Redshift", "Omega0", "OmegaLambda"), 0.0),
    )
    for flag in ("Sfr", "Cooling", "StellarAge", "Metals", "Feedback", "Entropy_ICs"):
        header.attrs[f"Flag_{flag}"] = np.int32(0)


def _units(group: h5py.Group, units: Units) -> None:
    """Under GADGET's names, and under SWIFT's."""
    length, speed, mass = in_cgs(units).values()
    group.attrs.update(
        {
            "UnitLength_in_cm": length,
            "UnitVelocity_in_cm_per_s": speed,
            "UnitMass_in_g": mass,
            "UnitTime_in_s": length / speed,
            "Unit length in cgs (U_L)": length,
            "Unit mass in cgs (U_M)": mass,
            "Unit time in cgs (U_t)": length / speed,
            "Unit current in cgs (U_I)": 1.0,
            "Unit temperature in cgs (U_T)": 1.0,
        }
    )
