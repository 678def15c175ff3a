"""The part of the plane of ω in which every mode is wanted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from discmodes.refinement.family import GROWTH
from discmodes.response.responder import EVERYWHERE, BranchPoint, Window
from discmodes.spectrum.query import Region, Searched, raised

SPARE = 0.2  # each level is searched this share of the floor below it, since refinement can lift a mode
STABLE_FLOOR = 0.1  # of the default floor: a disc is not called stable until it has been searched to this
USUAL_MODES = 32


@dataclass(frozen=True)
class Goal:
    gamma_min: float
    default_floor: float
    deepens: bool = False
    """Whether the floor is lowered if no mode is above it."""
    growing_range: Window | None = None
    """The user's bounds on Re ω."""
    margin: bool | None = None
    """None asks for it only if the disc is stable."""
    damped_range: Window = EVERYWHERE
    """Where a floor of 0 or less applies."""
    branch_points: tuple[BranchPoint, ...] = ()
    too_deep: bool = False
    """Whether the user asked for a lower floor than the search can reach."""
    most: int | None = None
    """The most modes that are wanted, from the fastest."""
    higher: tuple[float, ...] = ()
    """Falling floors that are tried first, where a search down to `gamma_min` would meet too many modes."""

    @property
    def floors(self) -> tuple[float, ...]:
        return (*self.higher, self.gamma_min, *[rounded(STABLE_FLOOR * self.gamma_min)] * self.deepens)

    def floor_for(self, growth_rates: Sequence[float], searched: float) -> float:
        """The highest with a mode above it, or else the next below the one that was searched."""
        limit = max([searched, *growth_rates])
        return next((each for each in self.floors if each < limit), self.floors[-1])

    def at_most(self, expected: int) -> int | None:
        """A search is told of the budget only if that is tight, so that budgets share their levels."""
        return self.most and min(self.most, max(USUAL_MODES, 2 * expected))

    @property
    def slowest(self) -> float:
        """The floor beside a search for damped modes. The memory that those allow cannot tell slower ones."""
        return rounded(max(STABLE_FLOOR * self.default_floor, -self.gamma_min / GROWTH))

    @property
    def notch(self) -> float:
        """The half-width of what is left out under a branch point: its zeros spread as they trail down."""
        return self.slowest - self.gamma_min

    def spare(self, floor: float) -> float:
        return SPARE * (floor if floor > 0 else max(-floor, self.slowest))

    def region(self, gamma_min: float, tips: Iterable[complex] = ()) -> Region:
        """Damped modes are not sought under a branch point, or under any of these tips."""
        return self._notched(
            gamma_min, [*tips, *(complex(each.omega, self.slowest) for each in self.branch_points)]
        )

    def margin_region(self, gamma_min: float) -> Region:
        return self._notched(max(gamma_min, 0), [])

    def _notched(self, gamma_min: float, tips: Iterable[complex]) -> Region:
        low, high = self.growing_range or EVERYWHERE
        if self.gamma_min > 0:
            return (Searched(low, high, gamma_min),)
        stairs = [Searched(tip.real - self.notch, tip.real + self.notch, tip.imag) for tip in tips]
        start, stop = self.damped_range
        stairs += [Searched(-np.inf, start, self.slowest), Searched(stop, np.inf, self.slowest)]
        ends = np.clip([end for each in stairs for end in (each.low, each.high)], low, high)
        parts = [
            Searched(
                a, b, max([gamma_min, *(each.floor for each in stairs if each.low < b and a < each.high)])
            )
            for a, b in pairwise(np.unique(ends).tolist())
        ]
        return raised(tuple(parts), gamma_min)

    def with_spare(self, region: Region) -> Region:
        return tuple(replace(each, floor=each.floor - self.spare(each.floor)) for each in region)

    def hidden(self) -> list[BranchPoint]:
        """The branch points that keep the search from its floor somewhere in the range of damped modes."""
        reach, (start, stop) = self.notch, self.damped_range
        return [
            each
            for each in self.branch_points
            if self.gamma_min <= 0 and start - reach < each.omega < stop + reach
        ]


def rounded(value: float) -> float:
    return float(f"{value:.2g}")
