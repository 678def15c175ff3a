"""The distance in ω over which a response varies, from the places of its features."""

import numpy as np

from discmodes.basics.arrays import Complex, Real

FAINT = 0.003  # what cannot change M by this much within its own width has no say in its scale


class Sharpness:
    """Half the distance to the nearest feature, plus its blur and the height above the axis."""

    def __init__(self, d: Real, blur: Real) -> None:
        order = np.argsort(d)
        self._d, blur = d[order], blur[order]
        self._from_left = np.append(np.inf, np.minimum.accumulate(blur - self._d / 2))
        self._from_right = np.append(np.minimum.accumulate((blur + self._d / 2)[::-1])[::-1], np.inf)

    def __call__(self, omega: Complex) -> Real:
        after, half = np.searchsorted(self._d, omega.real), omega.real / 2
        nearest = np.minimum(self._from_left[after] + half, self._from_right[after] - half)
        return nearest + np.maximum(omega.imag, 0)
