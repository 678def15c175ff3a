"""Find as many zeros of det T as the winding of its phase says there are."""

import numpy as np

from discmodes.arrays import Complex
from discmodes.spectrum.region import Region
from discmodes.spectrum.response import Response
from discmodes.spectrum.winding import Box, Winding

NEWTON_STEPS = 10


def locate(response: Response, region: Region) -> tuple[Complex, int]:
    """The zeros that were found, and the number that were counted.

    Newton's method is tried in every box that still hides a zero, and the box is halved if that fails.
    """
    winding = Winding(response)
    boxes = [Box(left, right, region.floor, region.top) for left, right in region.windows]
    counts = winding.count(boxes)
    total = sum(counts)
    zeros = np.empty(0, dtype=complex)
    tried: set[complex] = set()
    while hiding := _hiding(boxes, counts, zeros):
        zeros = np.append(zeros, _newton(response, _seeds(winding, hiding, zeros, tried), zeros))
        boxes = [
            half
            for box in _hiding(boxes, counts, zeros)
            if box.top - box.bottom > response.accuracy.resolution * box.bottom
            for half in box.halves()
        ]
        counts = winding.count(boxes)
    return zeros, total


def _hiding(boxes: list[Box], counts: list[int], zeros: Complex) -> dict[Box, int]:
    """The boxes with zeros still to be found, and how many."""
    missing = {box: count - int(box.holds(zeros).sum()) for box, count in zip(boxes, counts, strict=True)}
    return {box: count for box, count in missing.items() if count > 0}


def _deflation(points: Complex, zeros: Complex) -> Complex:
    """The part of the log-derivative that known zeros cause. Their mirror images keep the effect local."""
    offset = points[:, None] - zeros
    offset[offset == 0] = 1e-30
    return (1 / offset - 1 / (points[:, None] - zeros.conj())).sum(axis=1)


def _seeds(
    winding: Winding, hiding: dict[Box, int], zeros: Complex, tried: set[complex]
) -> list[tuple[complex, Box]]:
    """The shortest Newton steps from the samples so far that land in each box."""
    points = np.array([point for point in winding.samples if point not in tried], dtype=complex)
    slopes = np.array([winding.samples[point][1] for point in points.tolist()], dtype=complex)
    steps = -1 / (slopes - _deflation(points, zeros) + 1e-300)
    targets, length = points + steps, np.abs(steps) / points.imag
    seeds: list[tuple[complex, Box]] = []
    for box, missing in hiding.items():
        near = np.flatnonzero(box.holds(targets) & (length < 1))
        chosen: list[complex] = []
        for index in near[np.argsort(length[near])]:
            if len(chosen) == missing:
                break
            tried.add(complex(points[index]))
            if all(abs(targets[index] - seed) > 1.5 * abs(steps[index]) for seed in chosen):
                chosen.append(complex(targets[index]))
        seeds += [(seed, box) for seed in chosen]
    return seeds


def _newton(response: Response, seeds: list[tuple[complex, Box]], known: Complex) -> Complex:
    """The new zeros that the seeds lead to without leaving their boxes."""
    resolution = response.accuracy.resolution
    zeros = known
    for _ in range(NEWTON_STEPS):
        if not seeds:
            break
        points = np.array([point for point, _ in seeds])
        slopes = response.log_det(points)[1]
        steps = -1 / (slopes - _deflation(points, zeros) + 1e-300)
        steps *= np.minimum(1, 0.7 * points.imag / np.abs(steps))
        moved = []
        for (point, box), slope, step in zip(seeds, slopes.tolist(), steps.tolist(), strict=True):
            # Deflation is imperfect beside a known zero, so the last step is taken without it.
            if abs(slope) * 10 * resolution * point.imag > 1:
                zero = point - 1 / slope
                if box.holds(zero) and np.all(np.abs(zeros - zero) > resolution * zero.imag):
                    zeros = np.append(zeros, zero)
            elif box.holds(point + step):
                moved.append((point + step, box))
        seeds = moved
    return zeros[len(known) :]
