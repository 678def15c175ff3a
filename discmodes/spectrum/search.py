"""Every zero of det T in a region, with no starting guess and without forming the matrix A."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex
from discmodes.basics.errors import DiscmodesError
from discmodes.response.matrix import ACCURACIES, FastResponse, Response
from discmodes.response.responder import Strip
from discmodes.spectrum.contour import BORDER, ceiling, outline
from discmodes.spectrum.locate import NEWTON_STEPS, locate
from discmodes.spectrum.polish import Polished, polish
from discmodes.spectrum.query import Region, Searched, Start, inside, raised
from discmodes.spectrum.winding import Determinant, Noise, Path, turns


class Zeros(NamedTuple):
    """`Roots` describes the numbers."""

    found: Polished
    """By falling γ."""
    counted: int = 0
    lost: int = 0
    cut_at: float | None = None


class Search:
    """The approximations to T in one region. The last is kept, since the modes and the margin share it."""

    def __init__(
        self, T: Response, region: Region, any_mass: bool = False, hints: Sequence[complex] = ()
    ) -> None:
        self.T, self.region, self._hints = T, region, hints
        floor, low, high = min(each.floor for each in region), region[0].low, region[-1].high
        floor -= BORDER * abs(floor)
        self._windows = [(a, b) for a, b in T.windows(floor) if a < high and low < b]
        within = [(max(a, low), min(b, high)) for a, b in self._windows]
        self._strip = Strip([(low, high)] if any_mass else within, floor)
        self._fast: FastResponse | None = None

    def fast(self, accuracy: float) -> FastResponse:
        if self._fast is None or self._fast.accuracy != accuracy:
            self._fast = None
            self._fast = self.T.approximation(self._strip, accuracy)
        return self._fast

    @property
    def poles(self) -> Complex | None:
        """Those that the search has met."""
        return self._fast.poles if self._fast else None

    def zeros(self, most: int | None = None) -> Zeros:
        """They are counted, found and polished, and that is tried again unless the two numbers agree."""
        best = None if self._windows else Zeros(Polished.none(self.T.rank))
        for attempt, accuracy in enumerate(self.T.accuracies, 1):
            if best and not best.lost:
                break
            with suppress(Noise):
                zeros = self._attempt(
                    Determinant(self.fast(accuracy)), attempt * BORDER / len(ACCURACIES), most
                )
                best = zeros if best is None or zeros.lost <= best.lost else best
        if best is None:
            raise DiscmodesError("the search could not count the modes; raise eig.gamma_min")
        return best

    def _attempt(self, determinant: Determinant, border: float, most: int | None) -> Zeros:
        fast, region, cut_at = determinant.fast, self.region, None
        wider, paths, count = self._counted(determinant, region, border)
        counted = count
        if most and 2 * count > 3 * most:  # or the cut would cost more than the modes
            # Rise ever faster, and then bisect in ln γ, for a floor with at least half as many above it.
            low = max(min(each.floor for each in region), float(fast.scale(paths[0].omega).min()) * BORDER)
            high, hinted = ceiling(fast), float(np.median(np.imag(self._hints or [0])))
            for step in range(1, NEWTON_STEPS):
                # A coarser level's list is the best first guess.
                rise = hinted / low if step == 1 and hinted > 1.1 * low else count / most + 1
                floor = float(f"{min(np.sqrt(low * high), low * rise**step):.2g}")
                if floor in (low, high):  # they are as close as its digits allow
                    break
                trial = self._counted(determinant, raised(region, floor), border)
                low, high = (floor, high) if trial[2] > most else (low, floor)
                if trial[2] and (trial[2] <= most or count > most):
                    (wider, paths, count), cut_at = trial, floor
                if most <= 2 * count <= 2 * most:
                    break
            region = raised(region, cut_at or -np.inf)
        rough = locate(determinant, wider, paths, self._hints) if count else np.empty(0, dtype=complex)
        # A mode that hardly feels gravity is so close to a pole that it must be placed better than that.
        for _ in range(len(ACCURACIES) * bool(count and len(fast.poles))):
            rough = rough - np.nan_to_num(1 / determinant.log(rough)[1])
        found = polish(self.T, fast, [Start(each) for each in rough.tolist()])
        if cut_at and len(found.omega) and not inside(region, found.omega).any():  # all are in the border
            region, cut_at = wider, float(f"{min(each.floor for each in wider):.3g}")
        lost, wanted = abs(count - len(found.omega)), np.flatnonzero(inside(region, found.omega))
        return Zeros(found.only(wanted[np.argsort(-found.omega[wanted].imag)]), counted, lost, cut_at)

    def _counted(
        self, determinant: Determinant, region: Region, border: float
    ) -> tuple[Region, list[Path], int]:
        """The region with its border, the outline of its part in each window, and the zeros inside them."""
        fast, wider = determinant.fast, [replace(s, floor=s.floor - border * abs(s.floor)) for s in region]
        sides = np.nan_to_num([region[0].low, region[-1].high], posinf=0, neginf=0)
        left, right = border * fast.scale(sides + 1j * np.array([region[0].floor, region[-1].floor]))
        wider[0] = replace(wider[0], low=wider[0].low - left)
        wider[-1] = replace(wider[-1], high=wider[-1].high + right)
        parts = (
            tuple(Searched(max(s.low, a), min(s.high, b), s.floor) for s in wider if s.low < b and a < s.high)
            for a, b in self._windows
        )
        lines = list(filter(len, (outline(fast, part) for part in parts)))
        paths = determinant.follow(lines) if lines else []
        return tuple(wider), paths, sum(turns(path.log[-1], 0) for path in paths)
