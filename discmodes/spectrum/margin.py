"""The margin of stability, by Nyquist's criterion.

With every DF multiplied by ξ, T = I − ξ C M. So a mode lies on the outline of a region, on its floor or on a
side, exactly where an eigenvalue of C M is real and equal to 1/ξ. The margin is the least such ξ.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from discmodes.basics.arrays import ROUNDING
from discmodes.response.matrix import ACCURACIES, FastResponse, Response
from discmodes.spectrum.contour import outline
from discmodes.spectrum.locate import locate
from discmodes.spectrum.nyquist import CLOSE, CURVES, Scan
from discmodes.spectrum.polish import Polished, polish
from discmodes.spectrum.query import LARGEST_MARGIN, Nyquist, Region, Start, floor_at, inside
from discmodes.spectrum.search import Search
from discmodes.spectrum.winding import RESOLUTION, Determinant, Noise, turns


def find_margin(search: Search, region: Region) -> tuple[Polished, Nyquist | None]:
    """The highest few crossings, as exact modes of heavier or lighter discs.

    A cold disc amplifies a swinging wave thousands of times, and with it any error of the approximate T.
    """
    for accuracy in search.T.accuracies:
        fast = search.fast(accuracy)
        if inside(region, fast.poles).any():  # the lightest of discs has a mode
            return Polished.none(search.T.rank), None
        scan = Scan(fast, region)
        if not (guesses := scan.crossings()):
            return Polished.none(search.T.rank), scan.curves(None)
        found = candidates(polish(search.T, fast, guesses[:CURVES]), region)
        with suppress(Noise):
            # Eigenvalues that move fast can seem to cross. Then a heavier disc shows where the margin is.
            if not (len(found.mass) and abs(np.log(found.mass[0] / guesses[0].mass)) < CLOSE / 2):
                found = _from_above(search.T, fast, region, guesses[0].mass)
            found = _least(search.T, fast, region, found)
            return found, scan.curves(Start(found.omega[0], found.mass[0]))
        rough = replace(scan.curves(guesses[0]), rough=(guesses[0].omega, guesses[0].mass, 1 / scan.furthest))
        del fast, scan
    return Polished.none(search.T.rank), rough


def _least(T: Response, fast: FastResponse, region: Region, found: Polished) -> Polished:
    """Among many eigenvalues, one can take another's place from step to step, and so cross unseen.

    So the modes of a slightly lighter disc are counted. Any that it has are followed down to the outline.
    """
    while True:
        mass = float(found.mass[0]) * (1 - RESOLUTION * ACCURACIES[0])
        if not (starts := _modes_to_follow(T, fast, region, mass)):
            return found
        known = [Start(omega, mass, edge) for omega, mass, edge, _ in zip(*found, strict=True)]
        found = candidates(polish(T, fast, known + starts), region)
        if not found.mass.min(initial=np.inf) < mass:
            raise Noise


def _from_above(T: Response, fast: FastResponse, region: Region, mass: float) -> Polished:
    """Follow the modes of the first of some heavier discs that has any down to the outline."""
    for heavier in mass * (1 + CLOSE) ** np.array([1, 3, 6]):
        if starts := _modes_to_follow(T, fast, region, heavier):
            if len((found := candidates(polish(T, fast, starts), region)).mass):
                return found
            break
    raise Noise


def _modes_to_follow(T: Response, fast: FastResponse, region: Region, mass: float) -> list[Start]:
    """Each mode of a disc of this mass, bound for each edge of the region."""
    determinant = Determinant(fast, mass)
    paths = determinant.follow([outline(fast, region)])
    if not (count := turns(paths[0].log[-1], 0)):
        return []
    # A lighter disc has fewer to find, and the last to go is among them.
    if count > CURVES and (fewer := _modes_to_follow(T, fast, region, mass * (1 - CLOSE / 4))):
        return fewer
    zeros = locate(determinant, region, paths).tolist()
    modes = polish(T, fast, [Start(each, mass) for each in zeros]).omega
    if len(modes) == count and not inside(region, modes).any():
        return []
    if not zeros:
        raise Noise
    sides = [each for each in (region[0].low, region[-1].high) if np.isfinite(each)]
    starts = [Start(zero, mass, 1, 1j * float(floor_at(region, np.array(zero.real)))) for zero in zeros]
    return starts + [Start(zero, mass, 1j, side) for zero in zeros for side in sides]


def candidates(roots: Polished, region: Region) -> Polished:
    """Those that are still on the outline and could be the least, from the least."""
    nudge = np.sqrt(ROUNDING) * np.abs(roots.omega)
    valid = inside(region, roots.omega + (1j + 1) * nudge) | inside(region, roots.omega + (1j - 1) * nudge)
    roots = roots.only(valid & (roots.edge != 0) & (roots.mass < LARGEST_MARGIN))
    order = np.argsort(roots.mass)
    return roots.only(order[roots.mass[order] < (1 + CLOSE / 2) * roots.mass.min(initial=np.inf)])
