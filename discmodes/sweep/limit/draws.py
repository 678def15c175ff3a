"""Galaxies within the errors, from Sobol's sequence. More draws begin with the same ones."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from discmodes.inputs.drawn import CURVES, Draw
from discmodes.spec.limit import LEAST_INCLINATION, Inclination, Uncertain

# About what is known of a nearby galaxy with no special study. An inclination has no customary value.
CUSTOMARY = Uncertain(distance=0.15, thickness=0.25, dispersion=0.15, gas=0.2, data=True)
FACTORS = ("distance", "thickness", "dispersion", "gas")
LEADING = 3  # the largest errors of each curve, which the sequence spreads evenly too


def draws_of(uncertain: Uncertain, count: int, seed: int) -> list[Draw]:
    """Each unknown has its own dimension, so leaving one out changes no other."""
    if not count:
        return []
    from scipy.stats import qmc  # slow to import

    sequence = qmc.Sobol(1 + len(FACTORS) + LEADING * len(CURVES), seed=seed)
    shares = sequence.random_base2(math.ceil(math.log2(count)))[:count].clip(1e-9, 1 - 1e-9)
    found = []
    for number, (share, *others) in enumerate(shares.tolist(), 1):
        normal = ndtri(others).round(6)
        factors = {
            name: round(math.exp((getattr(uncertain, name) or 0) * deviate), 6)
            for name, deviate in zip(FACTORS, normal.tolist(), strict=False)
        }
        curves = tuple(map(tuple, np.split(normal[len(FACTORS) :], len(CURVES)))) if uncertain.data else ()
        given = uncertain.inclination
        inclination = (_inclination(given, share), given.value) if given and given.error else None
        found.append(
            Draw(**factors, inclination=inclination, curves=curves, seed=(seed, number) * bool(curves))
        )
    return found


def _inclination(given: Inclination, share: float) -> float:
    """Normal, but never face-on. One beyond 90° is the same disc from its other side."""
    ends = ndtr((np.array([LEAST_INCLINATION, 180 - LEAST_INCLINATION]) - given.value) / given.error)
    angle = given.value + given.error * float(ndtri(ends[0] + share * (ends[1] - ends[0])))
    return round(min(angle, 180 - angle), 4)
