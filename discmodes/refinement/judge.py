"""Give each root its status when refinement has ended, and list what is still in doubt."""

from collections.abc import Iterator, Sequence
from math import exp, inf
from typing import Any, Literal, NamedTuple

import numpy as np

from discmodes.refinement.goal import rounded
from discmodes.refinement.modes import ModeLevels, crossings
from discmodes.refinement.refine import Refined
from discmodes.refinement.spectrum import Spectrum
from discmodes.refinement.tracks import SAFETY, Track
from discmodes.results.modes import Estimate, Frequency, Margin, Status
from discmodes.spectrum.query import Nyquist, Region, floor_at, inside

Cause = Literal[
    "lost", "coarsest", "too many", "spurious", "branch points", "trails", "too deep", "rough", "near floor",
    "no bar", "margin", "rings",
]  # fmt: skip


class Doubt(NamedTuple):
    """Why a mode may be missing."""

    cause: Cause
    gamma: float
    """It would be slower than this."""
    facts: dict[str, Any]


class Judged(NamedTuple):
    frequencies: dict[tuple[int, int], Frequency]
    """By the level that gave each its final value, from 0, and its column there."""
    gamma_min: float
    searched: Region
    margin: Margin | None
    doubts: tuple[Doubt, ...]


def unchecked(spectrum: Spectrum, gamma_min: float, searched: Region) -> Judged:
    """One level as it stands."""
    frequencies = {
        (0, k): Frequency(omega) for k, omega in enumerate(spectrum.omega[: spectrum.modes].tolist())
    }
    margin = None
    if nyquist := spectrum.nyquist:
        margin = _without_root(nyquist, "unchecked")
        if len(spectrum.omega) > spectrum.modes:
            factor, omega = float(spectrum.mass[spectrum.modes]), complex(spectrum.omega[spectrum.modes])
            margin = Margin(factor, None, omega, "unchecked", nyquist.x, nyquist.curves)
    return Judged(frequencies, gamma_min, searched, margin, tuple(_lost(spectrum)))


def judge(levels: ModeLevels, refined: Refined, tolerance: float, given_mesh: bool = False) -> Judged:
    """The roots of a mesh that the user gave are all accounted for."""
    first, searched = levels.spectra[0], levels.goal.region(levels.gamma_min, levels.tips)
    modes = [track for track in refined.tracks if track.kind == "mode"]
    frequencies = {
        (track.level, track.column): Frequency(
            track.value, track.error, *_status(track, tolerance, refined.limit), track.history
        )
        for track in modes
        if inside(levels.region, np.array(track.value))
    }
    survivors = {track.history[0].omega for track in modes}
    for column, omega in enumerate(first.omega[: first.modes].tolist() if given_mesh else ()):
        if omega not in survivors:  # it may be wrong by all of its γ
            cause, history = "it is gone on a finer mesh with no edge", (Estimate(0, omega, None),)
            frequencies[0, column] = Frequency(omega, omega.imag, "spurious", cause, history)
    doubts = (*_lost(levels.spectra[-1]), *_doubts(levels, refined, modes))
    return Judged(frequencies, levels.gamma_min, searched, _margin(levels, refined, tolerance), doubts)


def _status(track: Track, tolerance: float, limit: str | None) -> tuple[Status, str | None]:
    source = track.worst_source.name
    if track.drifts:
        trail = ", as the zeros that trail from a branch point do" * (track.value.imag <= 0)
        return "spurious", f"it moves with {source}{trail}"
    if track.error > track.target(tolerance):
        return "unconverged", f"{source}, at {limit}" if limit else f"{source}; eig.margin: true refines it"
    if track.is_unconfirmed:
        return "unconverged", f"no second level confirmed it, at {limit}"
    return "converged", None


def _margin(levels: ModeLevels, refined: Refined, tolerance: float) -> Margin | None:
    nyquist = next((each.nyquist for each in reversed(levels.spectra) if each.nyquist), None)
    growing = (
        track.kind == "mode" and track.value.imag > max(levels.gamma_min, 0) for track in refined.tracks
    )
    if nyquist is None or levels.goal.margin is False or (not levels.goal.margin and any(growing)):
        return None
    for track in refined.tracks:
        if track.kind == "margin":
            factor, omega = track.value.real, complex(crossings(levels.spectra[-1])[0][track.column])
            status, limited_by = _status(track, tolerance, refined.limit)
            if limited_by and levels.is_hidden(omega):
                cause = "beside a branch point, ever lighter discs can have modes; raise eig.gamma_min"
                return _without_bar(nyquist, omega, factor, None, cause)
            at_least = factor * exp(-SAFETY * track.error / factor) if limited_by else None
            return Margin(factor, track.error, omega, status, nyquist.x, nyquist.curves, at_least, limited_by)
    return _without_root(nyquist, "converged")


def _without_root(nyquist: Nyquist, status: Status) -> Margin:
    """`status` is that of a margin too large to look for."""
    if nyquist.rough is None:
        return Margin(None, None, None, status, nyquist.x, nyquist.curves)
    omega, factor, bound = nyquist.rough
    cause = "the disc amplifies rounding too much to place it; raise eig.gamma_min"
    return _without_bar(nyquist, omega, factor, bound / SAFETY, cause)


def _without_bar(
    nyquist: Nyquist, omega: complex, factor: float, at_least: float | None, cause: str
) -> Margin:
    return Margin(rounded(factor), None, omega, "unconverged", nyquist.x, nyquist.curves, at_least, cause)


def _lost(spectrum: Spectrum) -> Iterator[Doubt]:
    if spectrum.lost:
        yield Doubt("lost", inf, {"counted": spectrum.modes + spectrum.lost, "found": spectrum.modes})


def _doubts(levels: ModeLevels, refined: Refined, modes: Sequence[Track]) -> Iterator[Doubt]:
    goal, gamma_min, limit = levels.goal, levels.gamma_min, {"limit": refined.limit}
    if not refined.resolution:
        yield Doubt("coarsest", inf, limit)
    if levels.left_out:
        yield Doubt("too many", gamma_min, {"count": levels.left_out})
    elif gamma_min in goal.higher:
        yield Doubt("rings", gamma_min, {})
    noise = max((track.value.imag for track in modes if track.drifts and track.enough < inf), default=-inf)
    if noise > gamma_min:
        yield Doubt("spurious", noise, limit)
    if hidden := goal.hidden():
        yield Doubt("branch points", goal.slowest, {"points": hidden[:3], "more": max(len(hidden) - 3, 0)})
    if levels.tips:
        top = max(levels.tips, key=lambda tip: tip.imag)
        yield Doubt("trails", top.imag, {"x": top.real})
    if goal.too_deep:
        yield Doubt("too deep", gamma_min, {})
    steady = [track for track in modes if not track.drifts]
    if loose := [track.error for track in steady if track.error > track.widest]:
        yield Doubt("rough", gamma_min - goal.spare(gamma_min) + max(loose) / SAFETY, limit)
    depth = [
        float(floor_at(levels.region, np.array(track.value.real))) - track.value.imag for track in steady
    ]
    if near := [track for track, below in zip(steady, depth, strict=True) if 0 <= below < track.error]:
        top = max((track.value for track in near), key=lambda omega: omega.imag)
        error = max(track.error for track in near)
        yield Doubt("near floor", top.imag + error, {"omega": top, "error": error, "more": len(near) - 1})
    nyquist = levels.spectra[-1].nyquist
    if not modes and nyquist and nyquist.rough and nyquist.rough[1] < SAFETY:
        yield Doubt("no bar", inf, {"factor": nyquist.rough[1]})
    for track in refined.tracks:
        if not modes and (track.error > track.widest or track.value.real < 1):
            yield Doubt("margin", inf, {"factor": track.value.real, "error": track.error})
