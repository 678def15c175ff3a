"""The potential of a thin exponential disc (Freeman 1970)."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import comb, factorial, i0e, i1e, k0e, k1e

from discmodes.arrays import Real
from discmodes.models import checks
from discmodes.models.potential import Potential

FAR = 40  # in scale lengths; beyond it the Bessel functions cancel, and the multipoles are exact to rounding
_k = np.arange(16)
POWERS = 2 * _k + 1
MULTIPOLES = (comb(2 * _k, _k) / 4.0**_k) ** 2 * factorial(POWERS)


@dataclass(frozen=True)
class ExponentialDisc(Potential):
    """Σ = M exp(−r/a)/2πa². A negative mass carves a hole in another disc."""

    GM: float
    a: float

    def __post_init__(self) -> None:
        checks.finite(GM=self.GM)
        checks.positive(a=self.a)

    def value(self, r: Real) -> Real:
        y = r / (2 * self.a)
        return self._joined(r, 0, -y * (i0e(y) * k1e(y) - i1e(y) * k0e(y)), -MULTIPOLES)

    def gradient(self, r: Real) -> Real:
        y = r / (2 * self.a)
        return self._joined(r, 1, y * (i0e(y) * k0e(y) - i1e(y) * k1e(y)), POWERS * MULTIPOLES)

    def curvature(self, r: Real) -> Real:
        y = r / (2 * self.a)
        I0, I1, K0, K1 = i0e(y), i1e(y), k0e(y), k1e(y)
        near = (I0 * K0 + I1 * K1) / 2 + y * (I1 * K0 - I0 * K1)
        return self._joined(r, 2, near, -POWERS * (POWERS + 1) * MULTIPOLES)

    def _joined(self, r: Real, derivative: int, near: Real, series: Real) -> Real:
        result, far = np.asarray(near), r > FAR * self.a
        u = self.a / np.asarray(r)[far]
        result[far] = u ** (derivative + 1) * polyval(u**2, series)
        return self.GM / self.a ** (derivative + 1) * result
