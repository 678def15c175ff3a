"""Follow a quantity from level to level, and put an error bar on it.

If one more step of a source would move it by δ, and each step leaves a share ρ of the error, then that error
is δ/(1 − ρ). The bar is the sum of these over the sources, times `SAFETY`.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from discmodes.basics.arrays import ROUNDING
from discmodes.basics.pairing import nearest_pairs
from discmodes.response.responder import Source
from discmodes.results.modes import Estimate

Resolution = Counter[str]
"""The steps by which each source has been refined, by its key."""

SAFETY = 2.0  # a shift is of first order, and two meshes can agree by chance
SLOWEST_RATE = 0.7

# In units of a quantity's width:
DRIFTING = 0.25  # one that refinement would move so far belongs to the discretisation
FIRST_ORDER = 0.1  # a wider bar than this is not trusted to hold


@dataclass(frozen=True)
class Track:
    """A frequency, a margin or a torque on one level, and what it was on those before."""

    value: complex
    size: float
    """What the tolerance is a part of."""
    shifts: dict[Source, float] = field(default_factory=dict)
    """How far one more step of each source would move it; empty on a level with no error bars."""
    kind: str = "mode"
    """Values of different kinds are never of one quantity."""
    width: float = inf
    """The change of its value over which first-order shifts fail."""
    widest: float = inf
    """A wider bar than this leaves the answer in doubt, whatever the tolerance."""
    enough: float = 0.0
    """A bar of this width is narrow enough, whatever the tolerance."""
    spread: float = inf
    """A bar from the values on two levels, for when the shifts are too large to be of first order."""
    needs_confirming: bool = False
    """Whether it counts only once two levels have it."""
    is_stale: bool = False
    """Whether it has moved so far since the last search that a rival may have passed it."""
    is_settled: bool = False
    """Whether it needs no more refining, so that a later level may pass it on as it is."""
    column: int = 0
    """Its place in what the level found."""
    level: int = 0
    earlier: tuple[Estimate, ...] = ()
    rates: dict[Source, float] = field(default_factory=dict)
    """ρ, for each source that has been seen to converge more slowly than is usual."""

    def rate(self, source: Source) -> float:
        return self.rates.get(source, source.rate)

    @property
    def parts(self) -> dict[Source, float]:
        """What each source adds to the error bar."""
        return {source: SAFETY * shift / (1 - self.rate(source)) for source, shift in self.shifts.items()}

    @property
    def error(self) -> float:
        """If it contradicts the last level's bar, one of the two is wrong, and their gap stands for it."""
        bar = min(sum(self.parts.values()) + ROUNDING * self.size, self.spread) if self.shifts else inf
        for last in self.earlier[-1:]:
            if last.error is not None and (gap := abs(self.value - last.omega)) > last.error + bar:
                return gap
        return bar

    @property
    def history(self) -> tuple[Estimate, ...]:
        return (*self.earlier, Estimate(self.level, self.value, self.error if self.shifts else None))

    @property
    def is_unconfirmed(self) -> bool:
        return self.is_stale or (self.needs_confirming and not self.earlier)

    @property
    def drifts(self) -> bool:
        return bool(sum(self.shifts.values()) > DRIFTING * self.width)

    @property
    def worst_source(self) -> Source:
        return max(parts := self.parts, key=parts.__getitem__)

    def target(self, tolerance: float) -> float:
        """The bar with which it is converged."""
        return min(tolerance * self.size, FIRST_ORDER * self.width)

    def aim(self, tolerance: float) -> float:
        """The bar with which it needs no more refining."""
        return min(max(self.target(tolerance), self.enough), self.widest)


def join(old: Sequence[Track], new: Sequence[Track], steps: Resolution) -> list[Track]:
    """The new tracks, each with the history of its old partner if it has one, so many steps coarser."""
    distance = np.reshape(
        [[_distance(before, after) for before in old] for after in new], (len(new), len(old))
    )
    partners = nearest_pairs(distance, SAFETY * DRIFTING)
    return [
        _continued(old[partners[k]], track, steps) if k in partners and not track.is_settled else track
        for k, track in enumerate(new)
    ]


def _distance(old: Track, new: Track) -> float:
    return abs(new.value - old.value) / max(new.width, old.width) if new.kind == old.kind else inf


def _continued(old: Track, new: Track, steps: Resolution) -> Track:
    rates = dict(old.rates)
    for source, shift in old.shifts.items():
        if steps[source.key] and shift:
            seen = (new.shifts[source] / shift) ** (1 / steps[source.key])
            rates[source] = min(max(seen, source.rate), SLOWEST_RATE)
    return replace(new, earlier=old.history, rates=rates)
