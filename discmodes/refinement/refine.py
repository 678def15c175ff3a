"""Solve finer and finer levels until every mode meets the tolerance, or the budget is spent."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, replace
from time import perf_counter
from typing import TYPE_CHECKING

from discmodes.kernel.basis import Kernel
from discmodes.methods.method import Problem
from discmodes.refinement.judge import judge
from discmodes.refinement.ladder import MARGIN, Ladder, Rung
from discmodes.refinement.resolution import SOURCES, Resolution
from discmodes.refinement.solved import solve_level
from discmodes.refinement.survey import survey
from discmodes.refinement.tracks import Track, extend_tracks, start_tracks
from discmodes.spectrum.record import Spectrum

if TYPE_CHECKING:
    from discmodes.plan import Plan

# The share of each error that one notch usually leaves. These only steer: the bars are measured.
USUAL_RATE = {"R_c": 0.1, "e": 0.25, "l": 0.33, "sampling": 0.1, "basis": 0.15, "inner": 0.3, "outer": 0.3}
MOST_NOTCHES = 3  # of one source, from one level to the next
MOST_LEVELS = 16


def refine(plan: "Plan", kernel: Kernel, problem: Problem, progress: Callable[[str], None]) -> Spectrum:
    assert plan.tolerance is not None
    started = perf_counter()
    ladder = Ladder(plan.disc, plan.m, plan.softening, survey(plan.disc))
    floor = plan.gamma_min if plan.given_mesh else MARGIN * max(plan.gamma_min, ladder.outline.gamma_min)
    first = solve_level(replace(plan, gamma_min=floor), kernel, problem)
    levels, tracks = list(first.levels), start_tracks(first.groups[0].omega)
    pace = 1.0  # this machine's time for a level, over the expected one

    def shortage(rung: Rung) -> str | None:
        cost = ladder.cost(rung)
        if cost.memory_gb > plan.budget.memory_gb:
            return f"the memory budget (budget.memory_gb: {plan.budget.memory_gb:.3g})"
        if perf_counter() - started + pace * cost.seconds > plan.budget.seconds:
            return f"the time budget (budget.seconds: {plan.budget.seconds:g})"
        return None

    openings = list(_openings(plan.gamma_min, ladder.outline.gamma_min))
    rung = next((each for each in openings if not shortage(each)), openings[-1])
    limit = shortage(openings[0])
    if rung.resolution == Resolution() and not plan.given_mesh:
        levels, tracks = [], []  # it is no finer than the first level, so it takes that one's place
    notches: Counter[str] = Counter()
    while True:
        progress(f"level {len(levels) + 1}: {ladder.describe(rung)}")
        level_started = perf_counter()
        solved = ladder.solve(rung)
        pace = (perf_counter() - level_started) / ladder.cost(rung).seconds
        tracks = extend_tracks(tracks, len(levels), solved.modes.omega, solved.shifts, notches)
        levels.append(solved.level)
        wishes = _wishes(tracks, rung.gamma, plan.tolerance)
        if not wishes:
            break
        limit = f"the limit of {MOST_LEVELS} levels" if len(levels) == MOST_LEVELS else None
        while wishes and not limit and (short := shortage(rung.raised(Counter(wishes)))):
            wishes.pop()
            limit = None if wishes else short
        if limit:
            break
        notches = Counter(wishes)
        rung = rung.raised(notches)
    limit = limit or shortage(openings[0]) or "the budget"
    return judge(plan, first, solved, tracks, levels, limit)


def _openings(gamma_min: float, default_gamma: float) -> Iterator[Rung]:
    """The first level to be given error bars; then cheaper ones, which see only faster modes."""
    gamma = gamma_min
    while True:
        yield Rung(gamma, Resolution(**dict.fromkeys(asdict(Resolution()), 1)))
        if gamma >= default_gamma:
            break
        gamma = min(2 * gamma, default_gamma)
    yield Rung(gamma, Resolution())


def _wishes(tracks: Sequence[Track], gamma_min: float, tolerance: float) -> list[str]:
    """The notches that should settle every root which may lie above the floor, the most useful first."""
    pending = [t for t in tracks if t.omega.imag + t.error > gamma_min and not t.meets(tolerance)]
    if not pending:
        return []

    def aim(track: Track) -> float:
        """A root with a wide bar will probably vanish, and one below the floor has only to stay there."""
        if track.error > track.omega.imag / 2:
            return sum(track.parts.values()) / 2
        return 0.8 * max(track.target(tolerance), gamma_min - track.omega.imag)

    excess = [{source: part / aim(track) for source, part in track.parts.items()} for track in pending]
    wishes: list[str] = []
    while len(wishes) < len(SOURCES) * MOST_NOTCHES:
        worst = max(excess, key=lambda parts: sum(parts.values()))
        source = max(worst, key=worst.__getitem__)
        if wishes and sum(worst.values()) < 1:
            break
        if wishes.count(source) == MOST_NOTCHES:
            worst[source] = 0  # the rest of it is left to the next level
            continue
        wishes.append(source)
        for parts in excess:
            parts[source] *= USUAL_RATE[source]
    return wishes
