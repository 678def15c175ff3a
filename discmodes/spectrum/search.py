"""Every eigenvalue above a floor, with no starting guess and without forming the matrix."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from discmodes.arrays import Complex
from discmodes.errors import DiscmodesError, InputError
from discmodes.spectrum.locate import locate
from discmodes.spectrum.low_rank import LowRank
from discmodes.spectrum.polish import polish
from discmodes.spectrum.region import find_region
from discmodes.spectrum.response import FINE, QUICK, Accuracy, Response
from discmodes.spectrum.winding import POLE_CLEARANCE, ZeroOnEdge

# Each attempt looks a little below gamma_min, where the approximate T cannot move a zero across it,
# and lays its edges at odd places, since zeros do lie on Re ω = 0.
ATTEMPTS = ((QUICK, 0.99, 0.3719), (QUICK, 0.98, 0.6173), (FINE, 0.995, 0.2281), (FINE, 0.985, 0.8317))
LOWEST_FLOOR = 1e-7  # of the typical |d|


class Found(NamedTuple):
    omega: Complex
    """By falling growth rate."""
    vectors: Complex
    """The null vector of T for each, as a column."""
    doubt: str | None


def search(matrix: LowRank, gamma_min: float) -> Found:
    """Count the zeros of det T, find and polish them, and try again unless the two numbers agree."""
    _refuse_hopeless(matrix, gamma_min)
    found = None
    for accuracy, depth, offset in ATTEMPTS:
        with suppress(ZeroOnEdge):
            found = _attempt(matrix, gamma_min, accuracy, depth * gamma_min, offset)
            if found.doubt is None:
                break
    if found is None:
        raise DiscmodesError(
            f"the search could not count the modes above gamma_min = {gamma_min:g}; "
            "raise eig.gamma_min, or use eig.solver: dense"
        )
    return found


def _refuse_hopeless(matrix: LowRank, gamma_min: float) -> None:
    lowest = LOWEST_FLOOR * np.median(np.abs(matrix.d))
    if gamma_min < lowest:
        raise InputError(
            f"eig.gamma_min: {gamma_min:g} is too near to the real axis for the search, "
            f"whose limit on this disc is {1.5 * lowest:.1g}; raise it, or use eig.solver: dense"
        )


def _attempt(matrix: LowRank, gamma_min: float, accuracy: Accuracy, floor: float, offset: float) -> Found:
    if not matrix.weight.any():
        return Found(np.empty(0, dtype=complex), np.empty((matrix.rank, 0), dtype=complex), None)
    # Measure frequencies in the longest step along the floor.
    unit = 0.999 * POLE_CLEARANCE * floor
    scaled = LowRank(matrix.d / unit + offset, matrix.weight / unit, matrix.U)
    region = find_region(scaled, floor / unit)
    if not region.windows:
        return Found(np.empty(0, dtype=complex), np.empty((matrix.rank, 0), dtype=complex), None)

    response = Response(scaled, region, accuracy)
    zeros, counted = locate(response, region)
    zeros, vectors, settled = polish(response, zeros)
    repeated = np.tril(np.abs(zeros[:, None] - zeros) < 1e-9 * zeros.imag, -1).any(axis=1)
    omega, sound = (zeros - offset) * unit, settled & ~repeated
    doubt = None
    if sound.sum() != counted:
        doubt = (
            f"the search counted {counted} eigenvalues with γ > {floor:.3g} but isolated {sound.sum()}, "
            "so the list may be incomplete; eig.solver: dense will tell"
        )
    keep = np.flatnonzero(sound & (omega.imag > gamma_min))
    keep = keep[np.argsort(-omega[keep].imag)]
    return Found(omega[keep], vectors[:, keep], doubt)
