"""Refine a disc's modes and its margin: what to ask of each level, and how to read the answer."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from math import inf
from typing import Protocol

import numpy as np

from discmodes.refinement.budget import Load
from discmodes.refinement.goal import SPARE, Goal, rounded
from discmodes.refinement.spectrum import Spectrum
from discmodes.refinement.tracks import SAFETY, Resolution, Track
from discmodes.response.matrix import Effort
from discmodes.spectrum.locate import NEWTON_STEPS
from discmodes.spectrum.nyquist import CLOSE
from discmodes.spectrum.polish import LINEAR_MASS
from discmodes.spectrum.query import Query, Region, Start, floor_at

LINEAR_FREQUENCY = 0.05  # of |ω|: the most over which first-order shifts of a weak or damped mode hold
NEAR_FLOOR = 30  # a root just under the floor is refined by up to this much more, to be sure of its side
UNASKED_MARGIN = 10  # a margin that was not asked for is refined to this many times the tolerance


class Solver(Protocol):
    """The levels that are made for a floor."""

    def solve(self, resolution: Resolution, floor: float, query: Query) -> Spectrum: ...

    def load(self, resolution: Resolution, floor: float, roots: int, effort: Effort) -> Load: ...


class ModeLevels:
    """The levels that have been solved, from a first one that has no error bars."""

    def __init__(self, goal: Goal, first: Spectrum, searched: float, solver: Solver) -> None:
        self.goal, self.spectra, self._solver = goal, [first], solver
        growth_rates = first.omega[: first.modes].imag.tolist()
        self.gamma_min = goal.floor_for(growth_rates, searched)
        self.tips: list[complex] = []
        """The tops of the trails of damped zeros that moved with the mesh in the last search."""
        self.left_out = 0
        """The modes under the floor, if it was raised because they were too many."""
        self._searched = first
        self._give_up_slowest(first, goal.at_most(0), growth_rates)

    @property
    def region(self) -> Region:
        return self.goal.region(self.gamma_min)

    @property
    def is_cut(self) -> bool:
        """Whether the list ends above the floor that was asked for, since the modes are too many."""
        return bool(self.left_out) or self.gamma_min in self.goal.higher

    def is_hidden(self, omega: complex) -> bool:
        """Whether a point of the margin's outline is in the notch under a branch point."""
        return bool(floor_at(self.region, np.array(omega.real)) > SAFETY * omega.imag)

    def first_tracks(self) -> list[Track]:
        omega = self.spectra[0].omega[: self.spectra[0].modes].tolist()
        return [Track(each, abs(each), width=abs(each.imag), column=k) for k, each in enumerate(omega)]

    def load(self, resolution: Resolution, tracks: Sequence[Track]) -> Load:
        query, last = self._query(tracks), self._searched
        roots = len(query.known) if query.known else max(min(last.counted, query.most or 0), len(last.omega))
        effort = replace(last.effort, sums=last.effort.sums * (roots + 1) / (len(last.omega) + 1))
        if query.known and not self.is_cut:  # in a crowd they are apt to be lost, and sought again
            effort = replace(self.spectra[-1].effort, sums=NEWTON_STEPS * roots)
        return self._solver.load(resolution, self.gamma_min, roots, effort)

    def solve(self, resolution: Resolution, tracks: Sequence[Track]) -> tuple[list[Track], float]:
        query, work = self._query(tracks), 0.0
        while True:
            floor = self.gamma_min
            self.spectra.append(spectrum := self._solver.solve(resolution, floor, query))
            work += self._solver.load(resolution, floor, len(spectrum.omega), spectrum.effort).work
            if not spectrum.followed:
                self._searched, self.tips = spectrum, []
            kept = _parted(tracks)[1] if spectrum.followed else []
            growth_rates = spectrum.corrected[: spectrum.modes].imag.tolist() + [k.value.imag for k in kept]
            if not (growth_rates or spectrum.lost):  # the crowd was false, or slower than it had seemed
                self.left_out = 0
            if floor > 0 and not self.left_out:
                self.gamma_min = self.goal.floor_for(growth_rates, floor)
            self._give_up_slowest(spectrum, query.most, growth_rates)
            modes = sorted(self._modes(spectrum) + kept, key=lambda each: -each.value.imag)
            asked, query = query, self._whole(growth_rates)
            margin = self._margin(spectrum, bool(modes)) if query.margin_in else []
            # A disc that turns out to be stable needs a deeper search, and its margin. One that turns out
            # to be unstable needs a search for its mode.
            stable = (self.gamma_min < floor and not self.left_out) or (
                query.margin_in and not asked.margin_in
            )
            unstable = asked.known and not modes and any(each.value.real < 1 for each in margin)
            if not (stable or unstable or (spectrum.cut_at is not None and not self.left_out)):
                return modes + margin, work

    def _give_up_slowest(self, spectrum: Spectrum, most: int | None, growth_rates: Sequence[float]) -> None:
        """If the search, which was asked for so many modes, met more than the goal's."""
        searched = spectrum.cut_at or (1 - SPARE) * self.gamma_min
        if is_new := spectrum.cut_at is not None and most == self.goal.most:
            self.left_out = max(self.left_out, spectrum.counted - spectrum.modes)
            self.gamma_min = rounded(searched / (1 - SPARE))
        # If they are all about as fast, few or none would be left above a floor with room to spare.
        if self.left_out and growth_rates and (is_new or max(growth_rates) <= self.gamma_min):
            middle = rounded((1 - SPARE / 4) * float(np.median(growth_rates)))
            self.gamma_min = min(self.gamma_min, max(middle, searched))

    def _query(self, tracks: Sequence[Track]) -> Query:
        """Once nothing can have slipped by the search, a level need only find the same roots again."""
        last, modes = self.spectra[-1], [each for each in tracks if each.kind == "mode" and each.enough < inf]
        query = self._whole([each.value.imag for each in modes if not each.drifts])
        loose = [each.drifts or each.error > each.widest for each in modes]
        if not last.sources or last.lost or any(loose) or any(each.is_stale for each in tracks):
            return replace(query, hints=tuple(_digits(each.value) for each in modes if not each.drifts))
        places = [(self.spectra[each.level], each.column) for each in _parted(tracks)[0]]
        places += [(last, column) for column in range(last.modes, len(last.omega)) if query.margin_in]
        starts = ((each.omega[k], each.mass[k], each.edge[k]) for each, k in places)
        known = (Start(_digits(omega), _digits(mass).real, complex(edge)) for omega, mass, edge in starts)
        return replace(query, known=tuple(known))

    def _whole(self, growth_rates: Sequence[float]) -> Query:
        """The search down to the floor. Without a growing mode, only the margin shows how sure that is."""
        goal, region = self.goal, self.region
        grows = any(gamma > max(self.gamma_min, 0) for gamma in growth_rates)
        margin = (goal.margin and self.gamma_min not in goal.higher) or not (grows or self.is_cut)
        most = goal.at_most(self._searched.counted)
        margin_in = goal.margin_region(self.gamma_min) if margin else ()
        surely = None if goal.margin else max(self.gamma_min, goal.slowest) / (1 - SPARE)
        return Query(goal.with_spare(region), most=most, margin_in=margin_in, margin_under=surely)

    def _modes(self, spectrum: Spectrum) -> list[Track]:
        omega, tracks = spectrum.corrected[: spectrum.modes], []
        floors, by_mass = floor_at(self.region, omega.real).tolist(), np.abs(spectrum.by_mass).tolist()
        for column, (root, floor) in enumerate(zip(omega.tolist(), floors, strict=True)):
            below = min(max(floor - root.imag, 0), abs(root))  # then it need only be shown to stay there
            track = Track(
                root,
                size=abs(root) / (NEAR_FLOOR if below else 1),
                shifts=dict(zip(spectrum.sources, np.abs(spectrum.shifts[:, column]).tolist(), strict=True)),
                width=max(root.imag, min(LINEAR_MASS * by_mass[column], LINEAR_FREQUENCY * abs(root))),
                widest=SAFETY * self.goal.spare(self.gamma_min),  # or a mode could slip below the search
                enough=below,
                needs_confirming=not below,
                column=column,
                level=len(self.spectra) - 1,
            )
            if self._trails(track):
                track = replace(track, widest=inf, enough=inf, needs_confirming=False)
                # It may stand for a mode with half its damping.
                tip = complex(float(f"{root.real:.3g}"), rounded(root.imag + abs(root.imag) / SAFETY))
                self.tips += [] if below else [tip]
            tracks.append(track)
        return tracks

    def _trails(self, track: Track) -> bool:
        """Damped zeros trail from each branch point, and no level holds them still.

        Far from those that have a name, one that drifts is given one more level, in case it is a mode.
        """
        goal, x = self.goal, track.value.real
        if not (track.drifts and self.gamma_min <= 0 and track.value.imag < goal.slowest):
            return False
        reach = 2 * SAFETY * goal.notch
        return len(self.spectra) > 2 or any(abs(x - each.omega) < reach for each in goal.branch_points)

    def _margin(self, spectrum: Spectrum, has_modes: bool) -> list[Track]:
        if len(spectrum.omega) == spectrum.modes:
            return []
        rivals = slice(spectrum.modes, None)
        omega, factors = crossings(spectrum)
        shifts = np.abs(spectrum.shifts[:, rivals] / (spectrum.by_mass[rivals] / spectrum.edge[rivals]).imag)
        # Any of them may turn out to be the least.
        least, loosest = int(factors.argmin()), int((factors * (1 - SAFETY * shifts.sum(axis=0))).argmin())
        factor = float(factors[least])
        # One under 1 beside a branch point only falls with each level, and the search is in doubt anyway.
        idle = not self.goal.margin and factor < 1 and self.is_hidden(omega[least])
        # Among tightly wound waves each level has other crossings; only the least stays about the same.
        before, spread = crossings(self.spectra[-2])[1].min(initial=inf), inf
        if shifts[:, loosest].sum() > CLOSE / 2:
            spread = SAFETY * max(abs(factor - before), CLOSE * factor)
        unwanted = self.goal.margin is False or (spread < inf and not self.goal.margin)
        return [
            Track(
                factor,
                size=factor * (1 if self.goal.margin else UNASKED_MARGIN),
                shifts=dict(zip(spectrum.sources, (factor * shifts[:, loosest]).tolist(), strict=True)),
                kind="margin",
                widest=inf if has_modes or factor < 1 else factor - 1,
                enough=inf if idle or (unwanted and (has_modes or factor > 1)) else 0.0,
                spread=spread,
                is_stale=not idle
                and abs(factor / crossings(self._searched)[1].min(initial=inf) - 1) > CLOSE / 2,
                column=least,
                level=len(self.spectra) - 1,
            )
        ]


def _parted(tracks: Sequence[Track]) -> tuple[list[Track], list[Track]]:
    """The modes to follow, and the settled ones that are too far from those to be mistaken for them."""
    modes = [each for each in tracks if each.kind == "mode" and each.enough < inf]
    pending = [each for each in modes if not each.is_settled]
    near = [any(abs(each.value - other.value) <= other.width for other in pending) for each in modes]
    return list(compress(modes, near)), [each for each, close in zip(modes, near, strict=True) if not close]


def crossings(spectrum: Spectrum) -> tuple[np.ndarray, np.ndarray]:
    """ω and the factor of each candidate for the margin, once it is corrected and put back on its edge."""
    omega, corrected, by_mass, mass, edge = (
        each[spectrum.modes :]
        for each in (spectrum.omega, spectrum.corrected, spectrum.by_mass, spectrum.mass, spectrum.edge)
    )
    step = np.clip(((omega - corrected) / edge).imag / (by_mass / edge).imag, -1, 1)
    return omega + edge * ((corrected + step * by_mass - omega) / edge).real, mass * np.exp(step)


def _digits(z: complex) -> complex:
    """Rounding keeps the last bits of one level out of the key of the next."""
    return complex(f"{z:.8g}")
