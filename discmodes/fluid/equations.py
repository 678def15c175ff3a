"""The linear equations of a barotropic disc (Goldreich & Tremaine 1979), by differences of eighth order.

With x = ω − mΩ, the velocity (iu, v), the enthalpy h = c² Σ₁/Σ and W = h + V₁:

    x u = 2Ω v − W′        x v = (κ²/2Ω) u + m W/r        x h = c² [(rΣu)′/(rΣ) + m v/r]

The unknowns are s u and s h/c, where s² = Σ r dr is the mass of a cell for each radian. Two things keep the
cells from ringing. As for stars, v forgets before its corotation echoes from cell to cell. And a viscosity of
the same order as the differences swallows the waves that get too short, such as those that run outward.
"""

from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import ROUNDING, Complex, Real
from discmodes.fluid import banded
from discmodes.fluid.banded import HALF_WIDTH
from discmodes.fluid.cells import GHOSTS, Cells
from discmodes.models.gas import Gas
from discmodes.models.potential import Potential
from discmodes.response import sums

SLOPE = np.array([3, -32, 168, -672, 0, 672, -168, 32, -3]) / 840
ROUGHNESS = np.array([1, -8, 28, -56, 70, -56, 28, -8, 1]) / 70
# The viscosity, in units of the rates at which sound crosses a cell and at which shear winds a wave up.
FOR_SOUND, FOR_SHEAR = 0.4, 2.0
MEMORY = 1.5  # radians of shear from cell to cell


class Push(NamedTuple):
    """Of some real potentials (columns) on each cell: s V₁, and s V₁′."""

    value: Real
    slope: Real


class Equations:
    def __init__(self, gas: Gas, potential: Potential, m: int, cells: Cells) -> None:
        self.all_r = r = cells.r
        dr = r / cells.stretch.slope(r)
        log_s = (gas.Sigma.log(r) + np.log(r * dr)) / 2
        inside, self.m, self._all_s = slice(GHOSTS, -GHOSTS), m, np.exp(log_s)
        self.r, self.dr, self.s = r[inside], dr[inside], self._all_s[inside]
        self.c, self.Omega = gas.sound_speed(self.r), np.sqrt(gas.Omega2(potential, self.r))
        self.kappa = np.sqrt(gas.kappa2(potential, self.r))
        self._fall = _differences(log_s)

        corotation, epicycle = _change(m * self.Omega), _change(self.kappa)
        self._memory = MEMORY / (corotation + 1 / sums.FOREVER)
        self.viscosity = FOR_SOUND * self.c / self.dr + FOR_SHEAR * (corotation + epicycle)

        # By (cell, equation, other cell, unknown). The divergence is the transpose of the gradient.
        count, c, dr, viscosity = len(self.r), *map(_neighbours, (self.c, self.dr, self.viscosity))
        here = np.eye(len(SLOPE))[GHOSTS] * self._fall[:, None]
        blocks = np.zeros((count, 2, len(SLOPE), 2), dtype=complex)
        blocks[:, 0, :, 1] = (SLOPE - here) * c / self.dr[:, None]
        blocks[:, 1, :, 0] = -(SLOPE + here) * self.c[:, None] / dr
        blocks[:, 0, :, 0] = blocks[:, 1, :, 1] = (
            1j * ROUGHNESS * np.sqrt(viscosity * self.viscosity[:, None])
        )
        blocks *= ~np.isnan(_neighbours(self.r, np.nan))[:, None, :, None]
        self._band = np.zeros((count, 2, 2 * HALF_WIDTH + 1), dtype=complex)
        self._band[:, 0, 1:], self._band[:, 1, :-1] = blocks.reshape(count, 2, -1).swapaxes(0, 1)

    def push(self, V: Real) -> Push:
        """V is at `all_r`."""
        sV = self._all_s[:, None] * V
        value = sV[GHOSTS:-GHOSTS]
        return Push(value, (_differences(sV) - self._fall[:, None] * value) / self.dr[:, None])

    def log_determinant(self, omega: Complex) -> Complex:
        """Its principal value, over that of the diagonal. The zeros are the gas's modes with no gravity."""
        LU, _ = self._factorised(omega)
        diagonal = omega[:, None] - self.m * self.Omega + 1j * self.viscosity
        ratio = LU[:, ::2, HALF_WIDTH] * LU[:, 1::2, HALF_WIDTH] * diagonal**2
        size = np.abs(ratio)
        return -np.log(size).sum(axis=1) - 1j * np.angle(np.prod(ratio / size, axis=1))

    def solve(self, omega: Complex, push: Push) -> Real:
        """s u and s h/c, by (ω, Re or Im, cell, unknown, potential)."""
        (LU, g), (count, columns) = self._factorised(omega), push.value.shape
        padded = np.zeros((len(omega), 2, 2 * (count + HALF_WIDTH), columns))
        fields = padded[:, :, HALF_WIDTH:-HALF_WIDTH].reshape(len(omega), 2, count, 2, columns)
        through_v = np.stack([2 * self.Omega, self.m * self.c / self.r], axis=1) * (self.m / self.r)[:, None]
        shares = np.stack([g.real, g.imag], axis=1)[..., None] * through_v
        for point in range(len(omega)):
            np.multiply(shares[point, ..., None], push.value[:, None], out=fields[point])
            fields[point, 0, :, 0] -= push.slope
            banded.solve(LU[point], *padded[point])
        return fields

    def _factorised(self, omega: Complex) -> tuple[Complex, Complex]:
        """With v eliminated; and what stands for 1/x in it."""
        d, turning = self.m * self.Omega, self.m * self.c / self.r
        real, imag = sums.sampled(d, self._memory, omega).reshape(len(omega), 2, -1).swapaxes(0, 1)
        x, g, A = omega[:, None] - d, real + 1j * imag, np.tile(self._band, (len(omega), 1, 1, 1))
        A[:, :, 0, HALF_WIDTH] += x - g * self.kappa**2
        A[:, :, 0, HALF_WIDTH + 1] -= g * (2 * self.Omega * turning)
        A[:, :, 1, HALF_WIDTH - 1] -= g * (self.kappa**2 / (2 * self.Omega) * turning)
        A[:, :, 1, HALF_WIDTH] += x - g * turning**2
        LU = A.reshape(len(omega), -1, A.shape[-1])
        for each in LU:
            banded.factorise(each)
        return LU, g


def _differences(f: Real) -> Real:
    """The change across each cell, of values that include the ghosts'."""
    return np.lib.stride_tricks.sliding_window_view(f, len(SLOPE), axis=0) @ SLOPE


def _change(f: Real) -> Real:
    """Its size from cell to cell, which does not vanish where f turns round."""
    step = np.gradient(f)
    return np.sqrt(step**2 + (GHOSTS * np.gradient(step)) ** 2 + (ROUNDING * f) ** 2)


def _neighbours(f: Real, beyond: float = 1.0) -> Real:
    return np.lib.stride_tricks.sliding_window_view(np.pad(f, GHOSTS, constant_values=beyond), len(SLOPE))
