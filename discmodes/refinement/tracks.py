"""Follow each mode from level to level, and put an error bar on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import linear_sum_assignment

from discmodes.arrays import Complex
from discmodes.refinement.resolution import SOURCES
from discmodes.results import Estimate

# A notch that leaves a share ρ of an error shows 1 − ρ of it, so this factor covers any ρ up to 3/4.
SAFETY = 4.0
SLOWEST_RATE = 0.9
ROUNDING = 1e-10  # of |ω|
SAME_MODE = 0.6  # roots of two levels can be one mode if they are within this many γ
FIRST_ORDER = 0.1  # shifts are trusted only while they add up to less than this many γ


@dataclass(frozen=True)
class Track:
    """One root of the latest level, and what it was on the levels before."""

    history: tuple[Estimate, ...]
    first_column: int
    """Its place among the roots of the level on which it appeared."""
    shifts: dict[str, float] = field(default_factory=dict)
    """How far one more notch of each source would move it."""
    parts: dict[str, float] = field(default_factory=dict)
    """What each source adds to the error bar."""

    @property
    def omega(self) -> complex:
        return self.history[-1].omega

    @property
    def error(self) -> float:
        error = self.history[-1].error
        return np.inf if error is None else error

    @property
    def is_new(self) -> bool:
        return len(self.history) == 1

    @property
    def worst_source(self) -> str:
        return max(self.parts, key=self.parts.__getitem__)

    def target(self, tolerance: float) -> float:
        return min(tolerance * abs(self.omega), FIRST_ORDER * self.omega.imag)

    def meets(self, tolerance: float) -> bool:
        return not self.is_new and self.error <= self.target(tolerance)


def start_tracks(omega: Complex) -> list[Track]:
    return [Track((Estimate(0, root, None),), column) for column, root in enumerate(omega.tolist())]


def extend_tracks(
    tracks: Sequence[Track], level: int, omega: Complex, shifts: Mapping[str, Complex], notches: Mapping[str, int]
) -> list[Track]:
    """A track for each root of a level that is finer than the last by these notches."""
    earlier = _match(tracks, omega)
    extended = []
    for column, root in enumerate(omega.tolist()):
        before = earlier.get(column, Track((), column))
        moves = {source: float(abs(shifts[source][column])) for source in SOURCES}
        parts = {
            source: move * _safety(move, before.shifts.get(source, 0), notches.get(source, 0))
            for source, move in moves.items()
        }
        error = sum(parts.values()) + ROUNDING * abs(root)
        if before.history and abs(root - before.omega) > before.error:
            error = max(error, abs(root - before.omega))  # the last bar was wrong, so this one earns no trust
        history = (*before.history, Estimate(level, root, error))
        extended.append(Track(history, before.first_column, moves, parts))
    return extended


def _safety(shift: float, earlier_shift: float, notches: int) -> float:
    """More than the usual factor for a source that is seen to converge slowly."""
    if not notches or not earlier_shift:
        return SAFETY
    rate = min((shift / earlier_shift) ** (1 / notches), SLOWEST_RATE)
    return max(SAFETY, 1.5 / (1 - rate))


def _match(tracks: Sequence[Track], omega: Complex) -> dict[int, Track]:
    """Pair roots with tracks so that they move least. Squares keep a close pair that moves together in order."""
    before = np.array([track.omega for track in tracks], dtype=complex)
    distance = np.abs(omega[:, None] - before) / np.sqrt(omega.imag[:, None] * before.imag)
    columns, partners = linear_sum_assignment(np.minimum(distance, SAME_MODE) ** 2)
    pairs = zip(columns.tolist(), partners.tolist(), strict=True)
    return {column: tracks[partner] for column, partner in pairs if distance[column, partner] < SAME_MODE}
