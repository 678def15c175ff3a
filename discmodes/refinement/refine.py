"""Solve finer and finer levels until every quantity meets the tolerance, or the budget is spent."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from discmodes.refinement.budget import Load, Spending
from discmodes.refinement.tracks import DRIFTING, Resolution, Track, join
from discmodes.response.responder import Source

HEADROOM = 0.8  # the share of its aim that a bar is steered to
DEARER = 3  # the most by which several steps at once may raise the work, since rates are only guesses


class Levels(Protocol):
    def solve(self, resolution: Resolution, tracks: Sequence[Track]) -> tuple[list[Track], float]:
        """What one more level finds, given the tracks so far; and the work that it took."""

    def load(self, resolution: Resolution, tracks: Sequence[Track]) -> Load:
        """What that is expected to cost."""


class Refined(NamedTuple):
    tracks: list[Track]
    """Those of the last level."""
    resolution: Resolution
    limit: str | None
    """What cut it short."""


def refine(
    levels: Levels, opening: Resolution, tolerance: float, spending: Spending, tracks: Sequence[Track] = ()
) -> Refined:
    """`tracks` are those of a first level with no error bars, if there is one."""
    resolution, limit, last = opening, None, Resolution()
    while resolution and (shortage := spending.shortage(levels.load(resolution, tracks))):
        resolution, limit = resolution - Resolution(resolution.keys()), shortage
    while True:
        found, work = levels.solve(resolution, tracks)
        spending.spend(work)
        tracks, last = join(tracks, found, resolution - last), resolution
        tracks = [
            replace(each, is_settled=each.error <= each.aim(tolerance) and not each.is_unconfirmed)
            for each in tracks
        ]
        if not (pending := [each for each in tracks if not each.is_settled]):
            return Refined(tracks, resolution, limit)
        first, *steps = (Resolution([source.key]) for source in _steps(pending, tolerance))
        if limit := spending.shortage(levels.load(resolution := last + first, tracks)):
            return Refined(tracks, last, limit)
        most = DEARER * levels.load(last, tracks).work
        for step in steps:
            load = levels.load(resolution + step, tracks)
            if load.work <= most and not spending.shortage(load):
                resolution = resolution + step


def _steps(tracks: Sequence[Track], tolerance: float) -> list[Source]:
    """The sources to refine, a step each, to bring each bar within its aim; the most useful first."""
    excess = []
    for track in tracks:
        # One that drifts need only be made to stand still, or to vanish.
        bar = max(track.aim(tolerance), DRIFTING * track.error * track.drifts)
        excess.append({source: part / (HEADROOM * bar) for source, part in track.parts.items()})
    steps: list[Source] = []
    while len(steps) < 2 * len(excess[0]):
        worst = max(excess, key=lambda parts: sum(parts.values()))
        if steps and sum(worst.values()) < 1:
            break
        steps.append(source := max(worst, key=worst.__getitem__))
        for track, parts in zip(tracks, excess, strict=True):
            parts[source] *= (track.rate(source) * source.rate) ** 0.5
    return steps
