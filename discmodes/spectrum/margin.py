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
    for accuracy in ACCURACIES:
        fast = search.fast(accuracy)
        if inside(region, fast.poles).any():  # the lightest of discs has a mode
            return Polished.none(search.T.rank), None
        scan = Scan(fast, region)
        if not (guesses := scan.crossings()):
            return Polished.none(search.T.rank), scan.curves(None)
        found = candidates(polish(search.T, fast, guesses[:CURVES]), region)
        if len(found.mass) and abs(np.log(found.mass[0] / guesses[0].mass)) < CLOSE / 2:
            with suppress(Noise):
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
        lighter = Determinant(fast, float(found.mass[0]) * (1 - RESOLUTION * ACCURACIES[0]))
        paths = lighter.follow([outline(fast, region)])
        if not (count := turns(paths[0].log[-1], 0)):
            return found
        zeros = locate(lighter, region, paths).tolist()
        modes = polish(T, fast, [Start(each, lighter.mass) for each in zeros]).omega
        if len(modes) == count and not inside(region, modes).any():
            return found
        sides = [each for each in (region[0].low, region[-1].high) if np.isfinite(each)]
        starts = [Start(omega, mass, edge) for omega, mass, edge, _ in zip(*found, strict=True)]
        for zero in zeros:
            starts.append(Start(zero, lighter.mass, 1, 1j * float(floor_at(region, np.array(zero.real)))))
            starts += [Start(zero, lighter.mass, 1j, side) for side in sides]
        found = candidates(polish(T, fast, starts), region)
        if not found.mass.min(initial=np.inf) < lighter.mass:
            raise Noise


def candidates(roots: Polished, region: Region) -> Polished:
    """Those that are still on the outline and could be the least, from the least."""
    nudge = np.sqrt(ROUNDING) * np.abs(roots.omega)
    valid = inside(region, roots.omega + (1j + 1) * nudge) | inside(region, roots.omega + (1j - 1) * nudge)
    roots = roots.only(valid & (roots.edge != 0) & (roots.mass < LARGEST_MARGIN))
    order = np.argsort(roots.mass)
    return roots.only(order[roots.mass[order] < (1 + CLOSE / 2) * roots.mass.min(initial=np.inf)])
