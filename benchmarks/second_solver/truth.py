"""The modes and the margin of a disc, each with its uncertainty."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple

from benchmarks.second_solver.levels import SEARCH, SEARCH_BELOW, Level, levels_for
from benchmarks.second_solver.mesh import rows
from benchmarks.second_solver.polish import Root, Rule, polish, to_crossing, to_mode, to_side
from benchmarks.second_solver.response import Response
from benchmarks.second_solver.search import DISTINCT, Box

EARLIER = 0.25  # the weight of the change before the last, lest two levels agree by chance
LEAST = 1e-8  # of the value: what no level changes, such as the rows that are dropped
ENOUGH, FIRST_TRY = 1e-5, 4  # unless more is asked: the uncertainty over the value, and the most levels
STEADY = 0.02  # a root that moves by more of |ω| between levels belongs to the basis or the mesh
SLACK = 0.01  # the search's own error, as a part of a typical pattern speed or of a margin
LOWEST_LINE = 0.002  # modes are counted above this part of a typical pattern speed
RIVALS, TRIED = 1.2, 10  # the crossings to polish: up to this factor above the least, and at most so many


class Value(NamedTuple):
    value: complex
    uncertainty: float

    def is_same(self, other: "Value") -> bool:
        leeway = DISTINCT * abs(self.value) + self.uncertainty + other.uncertainty
        return abs(self.value - other.value) < leeway


class Truth(NamedTuple):
    modes: tuple[Value, ...]
    """Some may lie just below `gamma_min`."""
    unsteady: tuple[complex, ...]
    """The roots of the search that did not stay put, or apart, at finer resolutions."""
    whole: bool
    """Whether the search found as many growing roots as it counted."""
    margin: Value | None
    """None if the disc is unstable and it was not asked for, or if none was found."""

    @property
    def sure(self) -> bool:
        return self.whole and not self.unsteady


class Solver:
    """`length` is a radius amid those at which the modes live, and `Omega` a typical pattern speed."""

    def __init__(self, disc, m: int, softening: float, length: float, Omega: float, gamma_min: float) -> None:
        self.rows = rows_of = cache(partial(rows, disc, m, length))
        self.response = cache(lambda basis, mesh: Response(disc, m, softening, length, basis, rows_of(mesh)))
        self.Omega, self.gamma_min, self.line = Omega, gamma_min, max(gamma_min, 0)

    def box(self, omega_range: tuple[float, float] | None) -> Box:
        M = self.response(*(SEARCH_BELOW if self.gamma_min < 0 else SEARCH))
        return Box(M, max(self.line, LOWEST_LINE * self.Omega), omega_range, self.Omega)

    def solve(self, omega_range: tuple[float, float] | None = None, margin: bool = False) -> Truth:
        box = self.box(omega_range)
        guesses, whole = box.modes(self.gamma_min - min(SLACK * self.Omega, abs(self.gamma_min) / 2))
        modes, unsteady = [], []
        for guess in guesses:
            mode = self.mode(guess)
            if mode and (guess.rank is not None or not any(map(mode.is_same, modes))):
                modes.append(mode)
            elif guess.omega.imag > self.gamma_min:
                unsteady.append(guess.omega)
        wanted = margin or all(each.value.imag < self.line for each in modes)
        return Truth(tuple(modes), tuple(unsteady), whole, self._least_margin(box) if wanted else None)

    def mode(self, guess: Root) -> Value | None:
        """The mode near the guess, if it stays put from level to level."""
        levels = levels_for(guess.omega)[:FIRST_TRY]
        return self._refined(guess, to_mode, levels, _omega, ENOUGH * abs(guess.omega))

    def near(self, omega: complex) -> Value | None:
        """The same for a good guess, from which the coarsest levels could stray to the next of a crowd."""
        levels = levels_for(omega)[2:5]
        return self._refined(Root(omega), to_mode, levels, _omega, 0) or self.mode(Root(omega))

    def sharper(self, mode: Value, enough: float) -> Value:
        """A dearer try, until the uncertainty is `enough` or the levels end; or `mode`, if it was better."""
        first = 1 if mode.uncertainty < ENOUGH * abs(mode.value) else 2
        again = self._refined(Root(mode.value), to_mode, levels_for(mode.value)[first:], _omega, enough)
        return again if again and again.uncertainty < mode.uncertainty else mode

    def margin(self, guess: Root, rule: Rule = to_crossing) -> Value | None:
        """The factor on the mass that puts a mode on the edge of the box, near the guess."""
        levels, enough = levels_for(guess.omega)[:-1], ENOUGH / abs(guess.eigenvalue)
        return self._refined(guess, rule, levels, lambda root: 1 / root.eigenvalue.real, enough)

    def _refined(
        self,
        root: Root,
        rule: Rule,
        levels: Sequence[Level],
        value_of: Callable[[Root], complex],
        enough: float,
    ) -> Value | None:
        values = []
        for basis, mesh, *finer in levels:
            found = polish(self.response(basis, mesh), root, rule, list(map(self.rows, finer)))
            if found is None or (values and abs(found.omega - root.omega) > STEADY * abs(root.omega)):
                break
            values.append(value_of(root := found))
            if (last := _last(values)) and last.uncertainty < enough:
                break
        return _last(values)

    def _least_margin(self, box: Box) -> Value | None:
        """A first pass finds about where it is, and a second looks closely at a disc of nearly that mass."""
        least, seen = None, []
        for second in (False, True):
            if second and least:
                box.count(least.value / RIVALS)
            for guess in box.crossings()[:TRIED]:
                if least and 1 / guess.eigenvalue > RIVALS * least.value:
                    break
                rule = to_side if guess.omega.imag > box.gamma else to_crossing
                start = guess.omega if rule is to_side else complex(guess.omega.real, self.line)
                found = polish(box.M, guess._replace(omega=start), rule)
                if not found or not box.spans(found.omega) or found.omega.imag < self.line:
                    continue
                factor = 1 / found.eigenvalue.real
                new = factor > 0 and all(abs(factor / other - 1) > DISTINCT for other in seen)
                seen.append(factor)
                if new and not (least and factor > (1 + SLACK) * least.value):
                    least = min(filter(None, [least, self.margin(found, rule)]), default=None)
        return least


def _omega(root: Root) -> complex:
    return root.omega


def _last(values: list[complex]) -> Value | None:
    """The last change bounds the error if each level halves it, or better."""
    if len(values) < 3:
        return None
    coarse, middle, fine = values[-3:]
    return Value(fine, abs(fine - middle) + EARLIER * abs(middle - coarse) + LEAST * abs(fine))
