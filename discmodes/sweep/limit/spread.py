"""What the draws of a galaxy say together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from discmodes.inputs.drawn import Draw
from discmodes.results.limit import Limit
from discmodes.sweep.gather import Results
from discmodes.sweep.limit.draws import FACTORS
from discmodes.sweep.limit.study import Nominal
from discmodes.sweep.limit.task import LimitSearch

QUANTILES = {"median": 0.5, "low": 0.16, "high": 0.84}
DRAWS_PER_UNKNOWN = 3  # with fewer, their parts in the spread cannot be told apart


class Found(NamedTuple):
    """A task's limit, or else why it has none."""

    task: LimitSearch
    limit: Limit | None
    failure: str | None = None
    refused: bool = False

    @property
    def value(self) -> float | None:
        return self.limit.value if self.limit else None

    @property
    def bounds(self) -> tuple[float, float]:
        if self.value is not None:
            return self.value, self.value
        return (self.limit.stable_to, self.limit.at_most) if self.limit else (0.0, math.inf)


@dataclass(frozen=True)
class Answer:
    """A draw that is only known within bounds counts at the upper one, which can only weaken the limit."""

    task: Nominal
    nominal: Found
    draws: Sequence[Found]

    def quantile(self, share: float, side: int = 1) -> float | None:
        """With `side` 0, such draws count at their lower bounds."""
        return quantile([each.bounds[side] for each in self.draws], share)

    def sampling_error(self, share: float) -> float | None:
        """That of independent draws, from the binomial scatter of a rank. Sobol's do better."""
        if len(self.draws) < 2:
            return None
        step = math.sqrt(share * (1 - share) / len(self.draws))
        low, high = self.quantile(share - step), self.quantile(share + step)
        return None if low is None or high is None else (high - low) / 2

    @property
    def unresolved(self) -> list[Found]:
        return [each for each in self.draws if each.value is None]

    @property
    def ruled_out(self) -> float | None:
        """The share of the draws that surely fail under their own maximal ratio."""
        limits = [each.limit for each in self.draws]
        count = sum(bool(each and each.at_most < (each.maximal or 0)) for each in limits)
        return count / len(limits) if limits else None

    def disc_share(self, share: float) -> float | None:
        """A quantile of the disc's share of v_c at the limit."""
        return quantile([share_of(each.limit) for each in self.draws], share)

    def spread(self) -> dict[str, float]:
        """Each unknown's part in the variance of ln Υ (or of Υ, if some are 0), by a linear fit.

        What the fit leaves is the data's, if they are drawn; it includes any curvature in the others.
        """
        drawn = list(self.task.errors.model_dump(exclude_none=True))
        solved = [each for each in self.draws if each.bounds[1] < math.inf]
        y = np.array([each.bounds[1] for each in solved])
        y = np.log(y) if y.all() else y
        if len(solved) < max(DRAWS_PER_UNKNOWN * len(drawn), 2) or not np.ptp(y):
            return {}
        if not (names := [name for name in drawn if name != "data"]):
            return {"data": 1.0}
        x = np.log([[_factor(each.task.draw, name) for name in names] for each in solved])
        x, y = x - x.mean(axis=0), y - y.mean()
        slopes = np.linalg.lstsq(x, y, rcond=None)[0]
        parts = dict(zip(names, np.sum((x * slopes) ** 2, axis=0), strict=True))
        # A fit of k slopes and a mean takes up (k + 1)/n of what is not theirs.
        rest = np.sum((y - x @ slopes) ** 2) * (len(y) - 1) / (len(y) - 1 - len(names))
        parts["data" if "data" in drawn else "other"] = rest
        total = sum(parts.values())
        return {name: float(parts[name] / total) for name in sorted(parts, key=lambda name: -parts[name])}


def answers(results: Results) -> list[Answer]:
    """One for each galaxy."""
    failures = {entry.point: entry for entry in results.solves}
    groups: list[list[Found]] = []
    for task in results.study.tasks:
        assert isinstance(task, LimitSearch)
        groups += [[]] if isinstance(task, Nominal) else []
        if entry := failures.get(task.point.number):
            groups[-1].append(Found(task, None, entry.note, entry.verdict != "failed"))
        else:
            groups[-1].append(Found(task, results.limits[task.point.number]))
    return [Answer(first.task, first, rest) for first, *rest in groups if isinstance(first.task, Nominal)]


def share_of(limit: Limit | None) -> float:
    """The most of v_c that the disc can give at 2.2 scale lengths."""
    return math.sqrt(limit.at_most) * (limit.unit_share or 0) if limit and limit.cause else math.inf


def quantile(values: Sequence[float], share: float) -> float | None:
    """Each value stands for an equal slice. None if there is none, or if it is infinite."""
    if not values:
        return None
    ranked, place = sorted(values), min(max(share * len(values) - 0.5, 0), len(values) - 1)
    low, high = ranked[math.floor(place)], ranked[math.ceil(place)]
    return low + (high - low) * (place % 1) if high < math.inf else None


def _factor(draw: Draw, name: str) -> float:
    return float(getattr(draw, name)) if name in FACTORS else draw.disc / draw.distance
