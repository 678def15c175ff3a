"""How far a fitted Σ follows the rings and arms in its data, which are no part of an equilibrium."""

import numpy as np

from discmodes.models.curves import Points, falling_curve
from discmodes.models.disc import Disc

SMOOTHED = 0.3  # the `Sigma_smoothing` at which a fit passes over most of them
RADII = 200


def bumps(disc: Disc, inner: float, outer: float) -> float:
    """Half the range of ln(Σ/smoothed Σ) between these radii, for the bumpiest population; 0 with no data."""
    r, heights = np.linspace(inner, outer, RADII), [0.0]
    for member in disc.members.values() or [disc]:
        if disc.tables and member.Sigma and (data := member.measured.get("Sigma")):
            rows, error = tuple(range(len(data.r))), None if data.error is None else tuple(data.error)
            points = Points("", "Σ", rows, tuple(data.r), tuple(data.value), error, least_error=SMOOTHED)
            smooth = falling_curve(points, True).log_value(r)
            heights.append(float(np.ptp(np.log(member.Sigma(r)) - smooth)) / 2)
    return max(heights)
