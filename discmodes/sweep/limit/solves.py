"""The solves of one search. They are its own, so none goes into the store."""

import math
from collections.abc import Sequence

from discmodes.basics.errors import InputError
from discmodes.basics.resources import within_usable_cores
from discmodes.models.disc import Disc
from discmodes.pipeline.chain import Chain
from discmodes.pipeline.estimate import refuse_oversized_plan
from discmodes.pipeline.job import prepare
from discmodes.pipeline.plan import Plan
from discmodes.pipeline.run import compute
from discmodes.pipeline.store import MemoryStore
from discmodes.results.limit import Trial
from discmodes.results.modes import LARGEST_MARGIN, Solution
from discmodes.results.run import Run
from discmodes.results.stability import true_modes
from discmodes.spectrum.query import Query
from discmodes.sweep.limit.galaxy import Galaxy

# A margin that is clear of 1 on the first level is not refined, since that level's false modes only lower it.
CLEAR = 0.2  # in its logarithm, until the two levels have been compared on this galaxy
SAFETY = 3  # after that, on the most by which the first has been too high


class Solves:
    """Each is at x = ln Υ and one m.

    A margin within `near` of 1 is always refined. `earlier` are the trials of a galaxy much like this one.
    """

    def __init__(self, galaxy: Galaxy, near: float, earlier: Sequence[Trial], with_patterns: bool) -> None:
        self.galaxy, self.near, self.earlier, self.with_patterns = galaxy, near, earlier, with_patterns
        self.discs: dict[float, Disc] = {}
        self.trials: dict[tuple[float, int], Trial] = {}
        self.refined: dict[tuple[float, int], Solution] = {}
        self.refusals: dict[float, str] = {}

    def margin(self, x: float, m: int, surely: bool = False) -> float | None:
        """Its logarithm, on the side of 0 that the modes themselves are on. None if the disc is refused."""
        try:
            trial = self.trials[x, m] = self._trial(x, m, surely, self.trials.pop((x, m), None))
        except InputError as error:
            self.refusals[x] = str(error)
            return None
        size = max(abs(math.log(trial.margin or LARGEST_MARGIN)), 1e-6)
        return -size if trial.unstable else size

    def runs_at(self, x: float) -> list[Run]:
        """For what they say of the disc."""
        softening = self.galaxy.document.validate().softened
        solutions = {m: self.refined.get((x, m)) for at, m in self.trials if at == x}
        return [
            Run("", m, self.discs[x], (each,) if each else (), (), softening) for m, each in solutions.items()
        ]

    def _trial(self, x: float, m: int, surely: bool, before: Trial | None) -> Trial:
        if before and before.refined:
            return before
        ratio, store = math.exp(x), MemoryStore()
        if x not in self.discs:
            self.discs[x] = self.galaxy.disc(ratio)
        job = prepare(self.galaxy.spec(ratio, m), self.discs[x], store)
        first = before.first if before else first_margin(job.plans[0])
        if not surely and (
            first > math.exp(self._clearance()) or (0 < first < 1 and self._is_trusted(ratio, m))
        ):
            return Trial(ratio, m, first, first, unstable=first < 1, refined=False)
        (solution,) = compute(job, store, "patterns" if self.with_patterns else "eig").solutions
        self.refined[x, m] = solution
        grows = any(mode.growth_rate > solution.gamma_min for mode in true_modes(solution))
        return Trial(
            ratio, m, solution.margin.factor if solution.margin else None, first, grows, refined=True
        )

    def _compared(self) -> list[tuple[Trial, float]]:
        """The trials that have a margin on the first level and a refined one, with the latter."""
        known = (*self.earlier, *self.trials.values())
        return [(each, each.margin) for each in known if each.refined and each.first and each.margin]

    def _is_trusted(self, ratio: float, m: int) -> bool:
        """Whether a mode of the first level may stand until the search ends on it.

        That level must have been stable in a lighter disc, and never much less stable than the refined ones.
        """
        lighter = (each for each in self.trials.values() if each.m == m and each.mass_to_light < ratio)
        misled = any(each.first < margin * math.exp(-CLEAR) for each, margin in self._compared())
        return not misled and any(each.first > 1 for each in lighter)

    def _clearance(self) -> float:
        alike = ((each, margin) for each, margin in self._compared() if each.first > 1 or each.unstable)
        excess = [math.log(each.first / margin) for each, margin in alike]
        return self.near + SAFETY * max(0, *excess) if excess else CLEAR


def first_margin(plan: Plan) -> float:
    """That of the first level, with no error bar; or 0, if that cannot tell.

    The margin's own check is that a slightly lighter disc has no mode, so no other search is needed.
    """
    refuse_oversized_plan(plan)
    region = plan.goal.region(plan.gamma_min)
    with within_usable_cores():
        found = Chain(plan, plan.first, Query(region, most=0, margin_in=region)).eig(MemoryStore())
    return float(found.mass.min()) if len(found.mass) else 0.0
