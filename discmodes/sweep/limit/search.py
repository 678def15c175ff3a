"""The least mass at which any m is unstable, from as few margins as will show it.

Here x is the logarithm of the mass, and f that of the margin. With the velocities held, f would be x₀ − x.
But σ_r follows its own rule, so f has another slope, and may dip below 0 and rise again.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from discmodes.basics.errors import DiscmodesError

# Two stable discs leave at most this much of x between them that f could reach 0 in, at a slope of ±1.
UNSEEN = 0.25
WIDEST = 0.7  # between them, however stable they are, since f can be steeper
DESCENT = 0.4  # in x: the least step to a lighter disc, and a third of the greatest
MOST_SOLVES = 40  # for each m


@dataclass
class Search:
    margin: Callable[[float, int], float | None]
    """f at (x, m), or None if that disc cannot be solved."""
    wavenumbers: Sequence[int]
    lightest: float
    ceiling: float
    """The galaxy fails here whatever its modes."""
    width: float
    """Of the last bracket."""
    slope: float = -1.0
    """A guess at df/dx."""
    confirm: Callable[[float, int], float | None] | None = None
    """Like `margin`, but sure. It is asked only of the disc that ends the search."""
    found: dict[int, dict[float, float]] = field(init=False)
    unsolved: list[float] = field(default_factory=list)

    def run(self, start: float) -> None:
        """`start` is best some way under the limit."""
        self.found = {m: {} for m in self.wavenumbers}
        start = max(min(start, self.ceiling - DESCENT), self.lightest)
        confirmed: set[tuple[float, int]] = set()
        for _ in range(MOST_SOLVES * len(self.wavenumbers)):
            wanted = {m: x for m in self.wavenumbers if (x := self._wanted(m, start)) is not None}
            x, m = self.unstable
            if wanted:
                m = min(wanted, key=self._urgency)
                f = self.margin(x := self._built_near(wanted[m], m), m)
            elif self.confirm and m is not None and (x, m) not in confirmed:
                confirmed.add((x, m))
                del self.found[m][x]
                f = self.confirm(x, m)
            else:
                return
            if f is not None:
                self.found[m][x] = f
            elif (stable := self._stable(*self.wavenumbers)) and x < stable[0]:
                self.lightest = stable[0]  # too cold to solve
            else:
                self.unsolved.append(x)
        raise DiscmodesError("the search for the limit did not settle: the margin jumps with the ratio")

    @property
    def unstable(self) -> tuple[float, int | None]:
        """The least x that has a mode, with its m; or else the ceiling."""
        failing = ((x, f, m) for m, each in self.found.items() for x, f in each.items() if f < 0)
        x, _, m = min(failing, default=(self.ceiling, 0, None))
        return x, m

    @property
    def top(self) -> float:
        """Every disc that was solved below this is stable."""
        return min([self.unstable[0], *self.unsolved])

    @property
    def stable_to(self) -> float:
        return max(self._stable(*self.wavenumbers), default=-math.inf)

    def crossing(self) -> float | None:
        """Where f = 0 in the last bracket, if a mode closes it."""
        x, m = self.unstable
        if m is None or x > self.top or not (stable := self._stable(m)):
            return None
        under, over = self.found[m][stable[-1]], self.found[m][x]
        zeros = [stable[-1] + (x - stable[-1]) * under / (under - over)]
        # Another m may cross a little sooner.
        return min(zeros + [zero for other in self.found if (zero := self._zero(other)) >= self.stable_to])

    def slope_of(self, m: int) -> float:
        """Through the two margins that are nearest to 1. Until it has two, an m takes another's."""
        m = next((each for each in (m, *self.found) if len(self.found[each]) > 1), m)
        nearest = sorted(self.found[m].items(), key=lambda each: abs(each[1]))
        if len(nearest) < 2:
            return self.slope
        (a, f_a), (b, f_b) = nearest[:2]
        return (f_b - f_a) / (b - a)

    def _zero(self, m: int) -> float:
        """Newton's step, from the margin that is nearest to 1."""
        if not self.found[m] or (slope := self.slope_of(m)) >= 0:
            return math.inf
        x, f = min(self.found[m].items(), key=lambda each: abs(each[1]))
        return x - f / slope

    def _stable(self, *wavenumbers: int) -> list[float]:
        top = self.top
        return sorted({x for m in wavenumbers for x in self.found[m] if x < top})

    def _urgency(self, m: int) -> tuple[bool, bool, float]:
        """First find a stable disc, and solve every m on it. Then follow the m that will fail first."""
        is_failing = m == self.unstable[1] and not self._stable(m)
        return not is_failing, bool(self.found[m]), self._zero(m)

    def _wanted(self, m: int, start: float) -> float | None:
        """The next x to solve at this m; None once it is known to be stable all the way to the top."""
        if self.top <= self.lightest:
            return None
        if not (stable := self._stable(m)):
            return max([*self._stable(*self.wavenumbers), self._lighter(m, start)])
        for x in (self._heavier(m, stable[-1]), self._between(m, stable), self._beneath(m, stable)):
            if x is not None:
                return x
        return None

    def _lighter(self, m: int, start: float) -> float:
        top = self.top
        if self._stable(*self.wavenumbers):
            return -math.inf
        if start < top:
            return start
        zero = self._zero(m) if self.found[m] else top
        step = min(top - zero + DESCENT, 3 * DESCENT) if zero <= top else 3 * DESCENT
        return max(top - step, self.lightest)

    def _heavier(self, m: int, last: float) -> float | None:
        top, f, close = self.top, self.found[m][last], 0.95 * self.width
        is_closed = top - self.stable_to <= self.width and m != self.unstable[1]
        # To reach 0 within f/2, it would have to fall twice as fast as the mass rises.
        if top - last <= max(self.width, min(f, WIDEST) / 2 * is_closed):
            return None
        if is_closed:
            x = self.stable_to
        elif last <= (zero := self._zero(m)) < top:
            # Just under the zero; or if one side of it is near already, the step that closes the bracket.
            x = (
                last + close
                if zero < last + close
                else top - close
                if zero > top - close
                else zero - close / 2
            )
        else:
            x = top - close if top == self.ceiling else (last + top) / 2
        return min(x, last + 0.95 * min(f + UNSEEN, WIDEST))

    def _between(self, m: int, stable: Sequence[float]) -> float | None:
        f = self.found[m]
        return next(
            ((a + b) / 2 for a, b in pairwise(stable) if b - a > min(f[a] + f[b] + UNSEEN, WIDEST)), None
        )

    def _beneath(self, m: int, stable: Sequence[float]) -> float | None:
        """A lighter disc may be colder. Go down until the trend of f leaves every lighter one stable."""
        first, f = stable[0], self.found[m]
        if first <= self.lightest:
            return None
        # Two that are close together give no trend.
        if further := [x for x in f if x - first >= UNSEEN / 2]:
            trend = (f[min(further)] - f[first]) / (min(further) - first)
            if f[first] > trend * (first - self.lightest):
                return None
        elif self.stable_to - first >= UNSEEN / 2:
            return self.stable_to
        return max(first - (0.95 * WIDEST if further else DESCENT), self.lightest)

    def _built_near(self, x: float, m: int) -> float:
        """A disc that another m has had saves matching a DF."""
        reach = min((abs(x - each) for each in self.found[m]), default=0) / 4
        built = [each for each in self._stable(*self.wavenumbers) if abs(each - x) < reach]
        return min(built, key=lambda each: abs(each - x), default=x)
