"""Give each root its status when refinement has ended, and say what is still in doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from discmodes.refinement.ladder import MARGIN, Solved
from discmodes.refinement.resolution import SOURCES, Resolution
from discmodes.refinement.tracks import Track
from discmodes.results import Estimate, Frequency, Level
from discmodes.spectrum.record import Spectrum

if TYPE_CHECKING:
    from discmodes.plan import Plan

# A root that a new mesh moves by this many γ belongs to the mesh.
RESTLESS = 0.25


def judge(
    plan: "Plan", first: Spectrum, last: Solved, tracks: Sequence[Track], levels: Sequence[Level], limit: str
) -> Spectrum:
    """`limit` names what kept the last level from being finer, if it had to be."""
    assert plan.tolerance is not None
    floor = last.rung.gamma
    found = {
        column: _frequency(track, plan.tolerance, limit)
        for column, track in enumerate(tracks)
        if track.omega.imag > plan.gamma_min
    }
    groups = [last.modes.select(found)]
    if plan.given_mesh:
        survivors = {track.first_column for track in tracks if track.history[0].level == 0}
        roots = enumerate(first.groups[0].omega.tolist())
        lost = {column: _lost(omega, floor, limit) for column, omega in roots if column not in survivors}
        groups.append(first.groups[0].select(lost))
    elif len(levels) > 1:
        levels = [replace(levels[0], roots=int((first.groups[0].omega.imag > plan.gamma_min).sum())), *levels[1:]]
    doubts = tuple(_doubts(plan.gamma_min, plan.tolerance, last, tracks, limit))
    return Spectrum(tuple(groups), tuple(levels), first.eigenvalues, doubts)


def _frequency(track: Track, tolerance: float, limit: str) -> Frequency:
    frequency = Frequency(track.omega, track.error, "converged", history=track.history)
    if track.meets(tolerance):
        return frequency
    if track.is_new and track.shifts["R_c"] > RESTLESS * track.omega.imag:
        return replace(frequency, status="spurious", limited_by="it moves when the mesh moves")
    if track.error <= track.target(tolerance):
        reason = f"it is on the last level only, and {limit} allowed no other"
    else:
        reason = f"{SOURCES[track.worst_source]}, which {limit} kept from being refined"
    return replace(frequency, status="unconverged", limited_by=reason)


def _lost(omega: complex, floor: float, limit: str) -> Frequency:
    """A root of the user's mesh that the last level does not have."""
    history = (Estimate(0, omega, None),)
    if omega.imag < floor:
        return Frequency(omega, omega.imag, "unconverged", f"{limit} allowed no mesh that could check it", history)
    reason = "it belongs to the given mesh or its edge, and is gone on finer meshes with no edge"
    return Frequency(omega, omega.imag, "spurious", reason, history)


def _doubts(gamma_min: float, tolerance: float, last: Solved, tracks: Sequence[Track], limit: str) -> Iterator[str]:
    floor = last.rung.gamma
    if last.doubt:
        yield last.doubt
    if floor > gamma_min:
        yield f"{limit} allowed no mesh fine enough for γ < {floor:.3g}, so slower modes may be missing"
    unsettled = [t for t in tracks if t.omega.imag + t.error > floor and not t.meets(tolerance)]
    rough = [t for t in unsettled if t.is_new or t.error > (1 - MARGIN) * t.omega.imag]
    if rough or last.rung.resolution == Resolution():
        yield f"{limit} ended refinement before the list of modes had settled, so some may be missing"
    for track in tracks:
        if 0 <= gamma_min - track.omega.imag < track.error and track not in rough:
            yield (
                f"a mode at ω = {track.omega.real:.5g} + {track.omega.imag:.5g}i is just below gamma_min, "
                f"but only within its error of {track.error:.1g}"
            )
