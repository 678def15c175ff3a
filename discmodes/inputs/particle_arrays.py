"""A snapshot from arrays, and the choice of its disc."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.basics.text import in_a_list
from discmodes.inputs.gadget import require_numbers
from discmodes.inputs.snapshot_units import CodeUnits
from discmodes.models.quantities import has_unit, plain
from discmodes.snapshots.particles import Block, Particles, Snapshot

DISC = 2  # Gadget's particle type for a stellar disc


def from_arrays(
    source: str,
    units: CodeUnits,
    positions: Any,
    velocities: Any,
    masses: Any,
    types: Any = None,
    time: Any = None,
) -> Snapshot:
    """Plain numbers are in these units, and Quantities in their own."""

    def numbers(name: str, given: Any, unit: float) -> np.ndarray:
        converted = plain(given, name, units.system)
        try:
            if converted is None:
                raise ValueError
            values = np.asarray(converted, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"{source}: {name} must be numbers, not {given!r:.40}") from None
        return values if unit == 1 or has_unit(given) else values * unit

    x, v = numbers("positions", positions, units.length), numbers("velocities", velocities, units.velocity)
    if x.ndim != 2 or x.shape[1] not in (2, 3) or v.shape != x.shape or not len(x):
        raise InputError(
            f"{source}: positions and velocities must both have the shape (N, 3), or (N, 2) in a plane; they "
            f"have {x.shape} and {v.shape}"
        )
    mass, kinds = numbers("masses", masses, units.mass), np.asarray(DISC if types is None else types)
    if mass.shape not in ((), x.shape[:1]):
        raise InputError(f"{source}: masses must be one number, or one for each of the {len(x):,} particles")
    if kinds.shape not in ((), x.shape[:1]) or kinds.dtype.kind not in "iu":
        raise InputError(f"{source}: types must be a whole number for each of the {len(x):,} particles")
    if x.shape[1] == 2:
        x, v = (np.pad(each, ((0, 0), (0, 1))) for each in (x, v))
    whole = Block(x.T, v.T, np.broadcast_to(mass, len(x)))
    require_numbers(whole, source)
    by_type = {
        kind: Particles.of(whole.only(kinds == kind) if kinds.ndim else whole)
        for kind in np.unique(kinds).tolist()
    }
    if time is not None:
        time = numbers("time", time, units.length / units.velocity)
        if time.ndim or not np.isfinite(time):
            raise InputError(f"{source}: time must be one finite number")
    return Snapshot(source, None if time is None else float(time), by_type)


def disc_types(snapshot: Snapshot, disc: Sequence[int] | None) -> list[int]:
    """By default Gadget's type for a disc, or the only one that there is."""
    present = list(snapshot.types)
    if disc is None:
        disc = present if len(present) == 1 else [DISC]
    if not (isinstance(disc, Sequence) and disc and all(isinstance(each, Integral) for each in disc)):
        raise InputError(f"disc must be a list of particle types, such as [2], not {disc!r:.40}")
    if not present:
        raise InputError(f"{snapshot.source} has no particles")
    if missing := [kind for kind in disc if kind not in present]:
        has = in_a_list([f"{each.count:,} of type {kind}" for kind, each in snapshot.types.items()], "and")
        raise InputError(
            f"{snapshot.source} has no particles of type {missing[0]}: it has {has}. "
            "List the disc's types as disc"
        )
    return sorted(set(map(int, disc)))
