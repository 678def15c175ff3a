"""Find as many zeros of det T as the winding of its phase says there are.

Newton's method is tried in every column of the region that still hides a zero, and the column is cut in two
if that fails. The cuts close in on a zero, so that in the end one of their points leads to it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex
from discmodes.spectrum.contour import BORDER, descent
from discmodes.spectrum.query import Region, inside
from discmodes.spectrum.winding import Determinant, Path, turns

NEWTON_STEPS = 12


class Cut(NamedTuple):
    """From above, straight down to an outline."""

    place: float
    """Along the outline, counted in its points."""
    x: float
    zeros: int
    """Those to its left."""


def locate(
    determinant: Determinant, region: Region, outlines: Sequence[Path], hints: Sequence[complex] = ()
) -> Complex:
    fast, hinted = determinant.fast, np.array(hints, dtype=complex)
    zeros = _newton(determinant, region, hinted[inside(region, hinted)], hinted[:0])
    columns = [
        (
            path,
            Cut(0, path.omega[0].real, 0),
            Cut(len(path.omega) - 1, path.omega[-1].real, turns(path.log[-1], 0)),
        )
        for path in outlines
    ]
    total = sum(right.zeros for *_, right in columns)
    points, slopes = (np.concatenate([path[k] for path in outlines]) for k in (0, 2))

    def missing(left: Cut, right: Cut) -> int:
        return right.zeros - left.zeros - int(np.sum((left.x <= zeros.real) & (zeros.real < right.x)))

    while len(zeros) < total and columns:
        steps = -1 / (slopes - _deflation(determinant, points, zeros))
        targets, length = points + steps, np.abs(steps) / fast.scale(points)
        hopeful, tried = np.flatnonzero((length < 1) & inside(region, targets)), list[int]()
        hopeful = hopeful[np.argsort(length[hopeful])]
        for _, left, right in columns:
            rest = hopeful[(left.x <= targets[hopeful].real) & (targets[hopeful].real < right.x)]
            for _ in range(missing(left, right)):
                if len(rest):
                    tried.append(rest[0])
                    rest = rest[np.abs(targets[rest] - targets[rest[0]]) > np.abs(steps[rest])]
        zeros = _newton(determinant, region, targets[tried], zeros)
        for _, left, right in columns:
            if right.place - left.place < 1 and missing(left, right) > 0:
                zeros = _with_twins(
                    determinant, zeros, zeros[(left.x <= zeros.real) & (zeros.real < right.x)]
                )

        columns = [
            (path, left, right)
            for path, left, right in columns
            if missing(left, right) > 0 and right.place - left.place > determinant.resolution
        ]
        if len(zeros) >= total or not columns:
            break
        places = [(left.place + right.place) / 2 for _, left, right in columns]
        lines = [
            np.append(
                descent(fast, np.interp(place, np.arange(len(path.omega)), path.omega)),
                path.omega[int(place)],
            )
            for (path, *_), place in zip(columns, places, strict=True)
        ]
        cuts, halves = determinant.follow(lines), []
        for (path, left, right), place, cut in zip(columns, places, cuts, strict=True):
            middle = Cut(place, cut.omega[0].real, turns(path.log[int(place)], cut.log[-1]))
            halves += [(path, left, middle), (path, middle, right)]
        columns = [each for each in halves if missing(*each[1:]) > 0]
        # Only points whose steps landed in a column that still hides a zero are kept.
        kept = np.setdiff1d(hopeful, tried)
        points = np.concatenate([points[kept], *(cut.omega for cut in cuts)])
        slopes = np.concatenate([slopes[kept], *(cut.slope for cut in cuts)])
    return zeros


def _with_twins(determinant: Determinant, zeros: Complex, some: Complex) -> Complex:
    """The zeros, with each of some repeated if it has a neighbour that cannot be told from it."""
    for zero in np.unique(some):
        offsets = BORDER * determinant.fast.scale(np.array([zero])) * np.array([1, 1j, -1, -1j])
        unknown = determinant.log(zero + offsets)[1] - np.sum(1 / (zero + offsets[:, None] - zeros), axis=1)
        zeros = np.append(zeros, [zero] * int(np.mean(unknown * offsets).real > 1 / 2))
    return zeros


def _deflation(determinant: Determinant, points: Complex, zeros: Complex) -> Complex:
    """The part of the log-derivative that known zeros cause. Their mirror images keep the effect local."""
    offset, depth = points[:, None] - zeros, 2j * determinant.fast.scale(zeros)
    with np.errstate(all="ignore"):
        return np.nan_to_num((depth / (offset * (offset + depth))).sum(axis=1))


@np.errstate(all="ignore")  # a step that is no number leaves the region
def _newton(determinant: Determinant, region: Region, points: Complex, zeros: Complex) -> Complex:
    """The zeros, with the new ones that these points lead to without leaving the region."""
    before = np.empty((2, 0), dtype=complex)
    for _ in range(NEWTON_STEPS):
        if not len(points):
            break
        slopes, scale = determinant.log(points)[1], determinant.fast.scale(points)
        # Deflation is imperfect beside a known zero, so the last step is taken without it.
        near = determinant.resolution * scale
        arrived = np.abs(slopes) * near > 1
        for zero, apart in zip(points[arrived] - 1 / slopes[arrived], near[arrived], strict=True):
            if inside(region, np.array(zero)) and np.all(np.abs(zeros - zero) > apart):
                zeros = np.append(zeros, zero)
        rest = slopes - _deflation(determinant, points, zeros)
        steps = -1 / rest
        if before.size:  # better: to the zero for which 1/(ω − zero) plus a constant fits the last two slopes
            moved, change = points - before[0], before[1] - _deflation(determinant, before[0], zeros) - rest
            root = np.sqrt((moved / 2) ** 2 + moved / change)
            steps = np.where(np.abs(root - moved / 2 - steps) < np.abs(root + moved / 2 + steps), root, -root)
            steps -= moved / 2
        steps *= np.minimum(1, scale / (2 * np.abs(steps)))
        going = ~arrived & inside(region, points + steps)
        before, points = np.array([points, slopes])[:, going], (points + steps)[going]
    return zeros
