"""Softening, in three dimensions as in an N-body code: Plummer's, or the cubic spline of GADGET and its kin.

Plummer's has closed forms on rings and in Hankel space. The spline is Plummer's of the same length plus an
excess, which is smooth and falls as 1/distance³, so plain quadrature serves for it.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.fft import fht

from discmodes.basics.arrays import Real

SPLINE_WIDTH = 2.8  # in lengths, at which the spline's potential is as deep as Plummer's
# In ln(distance/length). These resolve the spline's waves until they are 10⁻¹⁰ of Newton's.
STEP, REACH = 1 / 128, 32
LONGEST_WAVE = 1e-7  # k · length, below which the transform of the excess is constant


@dataclass(frozen=True)
class Softening:
    length: float = 0.0
    """Plummer's; for the spline, the "equivalent Plummer" length that the codes quote."""
    kernel: Literal["plummer", "spline"] = "plummer"

    def __bool__(self) -> bool:
        return self.length > 0

    @property
    def has_excess(self) -> bool:
        return self.kernel == "spline" and self.length > 0

    def excess(self, distance: Real) -> Real:
        """How much deeper a unit mass's potential is than Plummer's (Springel et al. 2001, appendix A)."""
        width = SPLINE_WIDTH * self.length
        u = distance / width
        within, newton = np.minimum(u, 1), 1 / np.maximum(u, 0.5)
        core = polyval(within, [14 / 5, 0, -16 / 3, 0, 48 / 5, -32 / 5])
        mantle = polyval(within, [16 / 5, 0, -32 / 3, 16, -48 / 5, 32 / 15]) - newton / 15
        spline = np.select([u < 0.5, u < 1], [core, mantle], newton) / width
        return spline - 1 / np.hypot(distance, self.length)

    @property
    def distances(self) -> Real:
        """Where `transform` needs a function's values."""
        return self.length * np.exp(np.arange(STEP / 2 - REACH, REACH, STEP))

    def transform(self, values: Real, k: Real) -> Real:
        """∫ f(R) J₀(kR) R dR for each row of `values`, which is an f like the excess, at `distances`."""
        from scipy.interpolate import CubicSpline  # slow to import

        R = self.distances
        table = CubicSpline(-np.log(R[::-1]), fht(values * R, STEP, 0) * R[::-1], axis=-1)
        # Beyond the table only rounding is left, which must not grow when it is multiplied by k.
        return table(np.log(k.clip(LONGEST_WAVE / self.length, 1 / R[0]))) * (k * R[0] < 1)

    def shell(self, r: Real, s: Real) -> Real:
        """r² dV/dr of a shell of radius s with GM = 1.

        With −q(d)/d the potential of a particle, the shell's is −∫ q dd/2rs, from d = r − s to r + s.
        """
        if not self:
            return (1 + np.sign(r - s)) / 2
        length, near, far = self.length, r - s, r + s
        to_near, to_far = np.hypot(near, length), np.hypot(far, length)
        felt = 4 * r * s / (to_near + to_far) - r * (far / to_far - near / to_near)
        if self.has_excess:
            from scipy.interpolate import CubicSpline  # slow to import

            d = np.append(0, self.distances)
            q = CubicSpline(d, d * self.excess(d))
            inner, outer, integral = (
                np.minimum(np.abs(near), d[-1]),
                np.minimum(far, d[-1]),
                q.antiderivative(),
            )
            felt += integral(outer) - integral(inner) - r * (q(outer) - np.sign(near) * q(inner))
        return felt / (2 * s)

    def describe(self, unit: str) -> str:
        length = f"{self.length:g} {unit}".rstrip()
        if self.kernel == "plummer":
            return f"a Plummer length of {length}"
        return f"a cubic spline, of equivalent Plummer length {length}"


UNSOFTENED = Softening()
