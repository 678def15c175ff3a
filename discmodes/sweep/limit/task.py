"""The task that finds the limit of one galaxy, as given or as drawn."""

import math
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from discmodes.basics.errors import DiscmodesError
from discmodes.equilibrium.existence import NoEquilibrium
from discmodes.inputs.drawn import AS_GIVEN, Draw
from discmodes.models.disc import Disc
from discmodes.models.units import GALACTIC
from discmodes.pipeline.plan import PROGRAM_BYTES
from discmodes.pipeline.store import Store
from discmodes.results import notes
from discmodes.results.limit import Cause, Limit, Rotation
from discmodes.results.morphology import morphology
from discmodes.results.stability import true_modes
from discmodes.spec.document import Document
from discmodes.sweep.limit.galaxy import Galaxy
from discmodes.sweep.limit.search import DESCENT, Search
from discmodes.sweep.limit.solves import Solves
from discmodes.sweep.records import STAGE, Outcome
from discmodes.sweep.tasks import Appraisal, Task

# In ln Υ: the last bracket, within which the limit is interpolated. A draw's error is lost in their spread.
WIDTH, DRAWN_WIDTH = 0.03, 0.05
NEAR, DRAWN_NEAR = 0.05, 0.01  # a margin that is within this of 1 is always refined
DRAWN_TOLERANCE, DRAWN_WORK = 3e-2, 0.5  # the second is a share of the budget
LIGHTEST, HEAVIEST = 0.02, 100.0  # no stars are lighter or heavier for their light
RANGE = 20  # the lightest is at least this factor under a maximal disc
USUAL_SOLVES = 4  # for each m
PEAK = 2.2  # the scale lengths at which an exponential disc's own curve peaks


@dataclass(frozen=True)
class LimitSearch(Task):
    wavenumbers: tuple[int, ...]
    draw: Draw = AS_GIVEN
    nominal: "LimitSearch | None" = None
    """For a draw, the task of its galaxy as given, whose answer it starts from."""

    def question(self) -> Any:
        return [self.wavenumbers, asdict(self.draw), bool(self.nominal)]

    def appraise(self, store: Store) -> Appraisal:
        """A galaxy that is refused is refused with all its draws. One with no equilibrium has an answer."""
        with suppress(NoEquilibrium):
            Galaxy(self.document).outline  # noqa: B018
        budget = self.document.validate().budget
        seconds = budget.longest * len(self.wavenumbers) * (1 if self.nominal else USUAL_SOLVES)
        return Appraisal(seconds, PROGRAM_BYTES, 1e9 * budget.memory_gb, (self.nominal or self).key(), [])

    def outcome(self, store: Store, disc: Disc | None) -> Outcome:
        """The nominal one is found once, by whichever task comes first."""
        if not self.nominal:
            spec = self.document
            find = Finder(Galaxy(spec), self.wavenumbers, WIDTH).outcome
            return store.keep(STAGE, self.key, find, lambda: {"inputs": spec.data}).outcome
        guide = None
        with suppress(DiscmodesError):  # its own task tells of that
            guide = self.nominal.outcome(store, None).limit
        found = Finder(self.galaxy(), self.wavenumbers, DRAWN_WIDTH, guide).outcome()
        return replace(found, assumptions=(), warnings=())  # the nominal one tells them

    def galaxy(self) -> Galaxy:
        spec: Document = self.document
        if self.nominal:
            values = {"tolerance": max(spec.data["tolerance"], DRAWN_TOLERANCE)}
            if work := spec.data["budget"].get("work"):
                values["budget.work"] = DRAWN_WORK * work
            spec = spec.with_values(values)
        return Galaxy(spec, self.draw)


class Finder:
    """`guide` is the limit of the galaxy as given, for one of its draws."""

    def __init__(
        self, galaxy: Galaxy, wavenumbers: tuple[int, ...], width: float, guide: Limit | None = None
    ) -> None:
        self.galaxy, self.wavenumbers, self.width, self.guide = galaxy, wavenumbers, width, guide
        self.solves = Solves(
            galaxy, DRAWN_NEAR if guide else NEAR, guide.trials if guide else (), galaxy.draw == AS_GIVEN
        )

    def outcome(self) -> Outcome:
        try:
            self.galaxy.outline  # noqa: B018
        except NoEquilibrium as error:
            return Outcome(
                (), (), GALACTIC, (), (), (), limit=Limit(0.0, "no equilibrium", 0.0, note=str(error))
            )
        limit = self._described(self._limit())
        # It is told of as it is where its mode appears, or else where it was last stable.
        stable = [x for x, _ in self.solves.trials if math.exp(x) <= limit.stable_to]
        unstable = [x for (x, _), trial in self.solves.trials.items() if trial.unstable]
        place = min(unstable, default=max(stable, default=math.inf))
        runs = self.solves.runs_at(place)
        assumptions = [text for run in runs for text in notes.assumptions(run)]
        warnings = [text for run in runs for text in notes.warnings(run)]
        return Outcome(
            (),
            (),
            self.galaxy.outline.units,
            (),
            tuple(dict.fromkeys(assumptions)),
            tuple(dict.fromkeys(warnings)),
            cut_short=any(each.cut_short for each in self.solves.refined.values()),
            limit=limit,
        )

    def _limit(self) -> Limit:
        galaxy, note = self.galaxy, None
        if galaxy.maximal == 0:
            return Limit(0.0, "rotation curve", 0.0)
        ceiling = galaxy.maximal or HEAVIEST
        cause: Cause | None = "rotation curve" if galaxy.maximal else None
        lightest = min(LIGHTEST, ceiling / RANGE)
        if galaxy.fault(ceiling):
            if note := galaxy.fault(lightest):
                return Limit(0.0, "no equilibrium", 0.0, note=note)
            ceiling, cause = galaxy.hottest(lightest, ceiling, self.width / 4), "no equilibrium"
        margin, ends = self.solves.margin, (math.log(lightest), math.log(ceiling))
        search = Search(margin, self.wavenumbers, *ends, self.width, confirm=partial(margin, surely=True))
        search.run(self._start(search))

        (x, m), stable_to = search.unstable, math.exp(search.stable_to)
        limit = Limit(ceiling if cause else math.inf, cause, stable_to, doubts=self._doubts(search))
        if m is not None:
            limit = self._of_mode(limit, search, x, m)
        elif cause == "no equilibrium":
            limit = replace(limit, error=ceiling * self.width / 4, note=galaxy.fault(ceiling))
        # Discs that were refused may part the last stable one from the first that fails.
        if (refused := [each for each in self.solves.refusals if search.stable_to < each < x]) and (
            x - search.stable_to > self.width
        ):
            return replace(limit, obstacle=self.solves.refusals[min(refused)], error=None)
        return replace(limit, at_most=0.0) if x <= search.lightest else limit

    def _start(self, search: Search) -> float:
        """The first disc also shows the trend towards lighter ones, so it is well under the limit."""
        if not (guide := self.guide) or not (guide.stable_to or guide.cause == "mode"):
            return search.ceiling - 1.5 * DESCENT
        if not guide.stable_to:
            return search.lightest
        search.slope = guide.slope or search.slope
        return math.log(guide.stable_to / self.galaxy.draw.disc) - DESCENT

    def _of_mode(self, limit: Limit, search: Search, x: float, m: int) -> Limit:
        solution, at_most, error, slope = self.solves.refined[x, m], math.exp(x), None, None
        if (crossing := search.crossing()) is not None:
            slope, margin = min(search.slope_of(m), -1e-3), solution.margin
            doubt = margin.error / margin.factor if margin and margin.factor and margin.error else 1.0
            at_most = math.exp(crossing)
            error = at_most * min(self.width / 4 + doubt / -slope, 1)
        mode = true_modes(solution)[0]
        shape = morphology(mode.pattern, m) if mode.pattern else None
        by_gas = bool(self.galaxy.outline.gas and mode.pattern and mode.pattern.shares[-1] > 0.5)
        limit = replace(limit, by_gas=by_gas)
        omega = mode.omega * self.galaxy.draw.frequency
        return replace(
            limit, at_most=at_most, cause="mode", error=error, slope=slope, m=m, omega=omega, shape=shape
        )

    def _doubts(self, search: Search) -> tuple[str, ...]:
        """Beside the limit no solve can be decided, and `error` covers that."""
        found = [
            f"at Υ = {math.exp(x):.2g} and m = {m}, {solution.doubts[0]}"
            for (x, m), solution in sorted(self.solves.refined.items())
            if x < search.top and search.found[m][x] > self.width and solution.doubts
        ]
        if lighter := [x for x in self.solves.refusals if x < search.lightest]:
            ratio, cause = math.exp(search.lightest), self.solves.refusals[max(lighter)]
            found.append(f"no disc under Υ = {ratio:.2g} could be solved: {cause}")
        return tuple(found)

    def _described(self, limit: Limit) -> Limit:
        galaxy, potential = self.galaxy, self.galaxy.outline.potential
        peak = np.array([PEAK * galaxy.scale_length])
        limit = replace(
            limit,
            maximal=galaxy.maximal,
            scale_length=galaxy.scale_length * galaxy.draw.distance,
            unit_share=float(np.sqrt(max(galaxy.pull(peak)[0], 0)) / potential.v_c(peak)[0]),
            trials=tuple(trial for _, trial in sorted(self.solves.trials.items())),
        )
        if galaxy.draw != AS_GIVEN:
            return limit
        r = np.linspace(0, max(galaxy.radii([0.95])[0], 1.5 * peak[0]), 121)[1:]
        return replace(limit, rotation=Rotation(r, potential.v_c(r), np.sqrt(np.maximum(galaxy.pull(r), 0))))
