"""The eigenvalues of C M along the outline of a region, and where they cross the positive real axis."""

from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex, Index
from discmodes.basics.pairing import nearest_pairs
from discmodes.response.matrix import FastResponse
from discmodes.spectrum.contour import outline
from discmodes.spectrum.query import LARGEST_MARGIN, Nyquist, Region, Start
from discmodes.spectrum.symmetric import eigenvalues, relative_to

# An eigenvalue that may cross within this share of the highest crossing is followed in steps of that share,
# unless the steps in ω are already half that share of the scale on which T varies.
CLOSE = 0.12
CURVES = 8  # the branches that are kept to draw, each for twice as many steps on either side of the crossing


class Moves(NamedTuple):
    """Of some eigenvalues, to their nearest at a neighbouring point."""

    start: Index
    stop: Index
    here: Complex
    there: Complex


class Scan:
    def __init__(self, fast: FastResponse, region: Region) -> None:
        self._fast, self._omega = fast, outline(fast, region)
        self._values = self._at(self._omega) if len(self._omega) else np.zeros((0, 1), dtype=complex)

    @property
    def furthest(self) -> float:
        """The greatest real part of any eigenvalue."""
        return float(self._values.real.max(initial=0))

    def crossings(self) -> list[Start]:
        """The highest and its rivals, from the highest. The height is lowered until one reaches it."""
        height = max(self.furthest, 1 / LARGEST_MARGIN)
        while True:
            moves = self._moves(height)
            found = self._crossings(moves)
            highest = 1 / found[0].mass if found else 0.0
            if self._halve(moves, max(height, highest)):
                continue
            if highest >= height or height * LARGEST_MARGIN <= 1:
                return [each for each in found if each.mass * highest < 1 + CLOSE]
            height = max(highest, height / 2, 1 / LARGEST_MARGIN)

    def curves(self, crossing: Start | None) -> Nyquist:
        """The branches along the floor around a crossing, or else around the largest response."""
        flat = np.flatnonzero(np.diff(self._omega).real > 0)
        if not len(floor := np.union1d(flat, flat + 1)):
            return Nyquist(np.zeros(1), np.zeros((1, 1), dtype=complex))
        x, first = np.unique(self._omega[floor].real, return_index=True)
        values = self._values[floor[first]]
        middle = int(
            np.abs(x - crossing.omega.real).argmin() if crossing else np.abs(values).max(axis=1).argmax()
        )
        nearness = np.abs(values[middle] - 1 / crossing.mass) if crossing else -np.abs(values[middle])
        start, before = values[middle, np.argsort(nearness)[:CURVES]], max(middle - 2 * CURVES, 0)
        back = _branches(start, values[before:middle][::-1])
        onward = _branches(start, values[middle : middle + 2 * CURVES])
        return Nyquist(x[before : middle + 2 * CURVES], np.array([*back[::-1], *onward]).T)

    def _at(self, omega: Complex) -> Complex:
        spheres = self._fast.spheres

        def job(M: Complex, _: Complex, omega: Complex) -> Complex:
            """Live spheres change the gravity that the disc's own M meets."""
            return eigenvalues(relative_to(M, np.eye(M.shape[1]) - spheres.at(omega)[0]) if spheres else M)

        return self._fast.map(job, omega, omega, mass=np.inf)

    def _moves(self, height: float) -> Moves:
        point, branch = np.nonzero(np.abs(self._values) + self._values.real > height)
        start, stop, branch = np.tile(point, 2), np.append(point - 1, point + 1), np.tile(branch, 2)
        start, stop, branch = (
            each[(stop >= 0) & (stop < len(self._omega))] for each in (start, stop, branch)
        )
        here, others = self._values[start, branch], self._values[stop]
        offset = others - here[:, None]
        nearest = (offset.real**2 + offset.imag**2).argmin(axis=1)
        return Moves(start, stop, here, others[np.arange(len(here)), nearest])

    def _crossings(self, moves: Moves) -> list[Start]:
        """By linear interpolation, from the highest."""
        start, stop, here, there = (each[(moves.here.imag > 0) != (moves.there.imag > 0)] for each in moves)
        share, step = here.imag / (here - there).imag, self._omega[stop] - self._omega[start]
        places, heights = self._omega[start] + share * step, (here + share * (there - here)).real
        # Most are seen from both ends of their step.
        kept = np.unique(-heights.astype(np.float32), return_index=True)[1]
        return [
            Start(complex(places[k]), float(1 / heights[k]), 1 if step[k].real else 1j)
            for k in kept
            if heights[k] * LARGEST_MARGIN > 1
        ]

    def _halve(self, moves: Moves, height: float) -> bool:
        """The steps over which an eigenvalue moves too far to tell whether it crosses near this height."""
        start, stop, here, there = moves
        move, omega = np.abs(there - here), self._omega
        rival = (here.real + move > (1 - CLOSE) * height) & (np.abs(here.imag) < 2 * move)
        steps = np.unique(np.minimum(start, stop)[rival & (move > CLOSE * np.maximum(height, np.abs(here)))])
        steps = steps[np.abs(omega[steps + 1] - omega[steps]) > CLOSE / 2 * self._fast.scale(omega[steps])]
        if len(steps):
            middle = (omega[steps] + omega[steps + 1]) / 2
            self._omega = np.insert(omega, steps + 1, middle)
            self._values = np.insert(self._values, steps + 1, self._at(middle), axis=0)
        return bool(len(steps))


def _branches(start: Complex, eigenvalues: Complex) -> list[Complex]:
    """Some eigenvalues, carried from point to point (rows) to their nearest."""
    rows = [start]
    for values in eigenvalues:
        pairs = nearest_pairs(np.abs(rows[-1][:, None] - values), np.inf)
        rows.append(values[[pairs[each] for each in range(len(start))]])
    return rows[1:]
