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
from discmodes.basics.compiled import compiled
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
        kappa2 = gas.kappa2(potential, self.r)  # it can dip below 0 between the radii that were tried
        self.kappa = np.sqrt(np.abs(kappa2))
        self._fall = _differences(log_s)
        # What v adds to each equation; and what u, h and V₁ add to that of v.
        self._through_v = np.array([2 * self.Omega, m * self.c / self.r])
        self._on_v = np.array([kappa2 / (2 * self.Omega), m * self.c / self.r, m / self.r])

        corotation, epicycle = _change(m * self.Omega), _change(self.kappa)
        self._memory = MEMORY / (corotation + ROUNDING * self.kappa)
        self.viscosity = FOR_SOUND * self.c / self.dr + FOR_SHEAR * (corotation + epicycle)
        # A memory of only a few epicycles would pump them. Where the cells are so coarse, they are a sponge.
        sponge = 2 * self.kappa * (1 + (self.kappa * self._memory / sums.n) ** 2) ** (-sums.n / 2)

        # By (cell, equation, other cell, unknown). The divergence is the transpose of the gradient.
        count, c, viscosity = len(self.r), _neighbours(self.c, 0), _neighbours(self.viscosity, 0)
        dr = _neighbours(self.dr, np.inf)  # so nothing beyond the ends is coupled
        here = np.eye(len(SLOPE))[GHOSTS] * self._fall[:, None]
        blocks = np.zeros((count, 2, len(SLOPE), 2), dtype=complex)
        blocks[:, 0, :, 1] = (SLOPE - here) * c / self.dr[:, None]
        blocks[:, 1, :, 0] = -(SLOPE + here) * self.c[:, None] / dr
        damping = 1j * ROUGHNESS * np.sqrt(viscosity * self.viscosity[:, None])
        damping[:, GHOSTS] += 1j * sponge
        blocks[:, 0, :, 0] = blocks[:, 1, :, 1] = damping
        self._band = np.zeros((count, 2, 2 * HALF_WIDTH + 1), dtype=complex)
        self._band[:, 0, 1:], self._band[:, 1, :-1] = blocks.reshape(count, 2, -1).swapaxes(0, 1)

    def push(self, V: Real) -> Push:
        """V is at `all_r`."""
        sV = self._all_s[:, None] * V
        value = np.ascontiguousarray(sV[GHOSTS:-GHOSTS])
        slope = (_differences(sV) - self._fall[:, None] * value) / self.dr[:, None]
        return Push(value, np.ascontiguousarray(slope))

    def log_determinant(self, omega: Complex) -> Complex:
        """Its principal value, over that of the diagonal. The zeros are the gas's modes with no gravity."""
        LU, _ = self._factorised(omega)
        diagonal = omega[:, None] - self.m * self.Omega + 1j * self.viscosity
        ratio = LU[:, ::2, HALF_WIDTH] * LU[:, 1::2, HALF_WIDTH] * diagonal**2
        size = np.abs(ratio)
        return -np.log(size).sum(axis=1) - 1j * np.angle(np.prod(ratio / size, axis=1))

    def solve(self, omega: complex, push: Push) -> Real:
        """s u and s h/c, by (value or derivative in ω, Re or Im, cell, unknown, potential)."""
        (LU,), g, (count, columns) = *self._factorised(np.array([omega])), push.value.shape
        padded = np.zeros((2, 2, 2 * (count + HALF_WIDTH), columns))
        fields = padded[:, :, HALF_WIDTH:-HALF_WIDTH].reshape(2, 2, count, 2, columns)
        _drive(fields[0], g[0], self._through_v, self._on_v[2], *push)
        banded.solve(LU, *padded[0])
        _differentiate(fields, g[0], self._through_v, self._on_v, push.value)
        banded.solve(LU, *padded[1])
        return fields

    def _factorised(self, omega: Complex) -> tuple[Complex, Real]:
        """With v eliminated; and the `resolvent` that stands for 1/x in it."""
        d, values = self.m * self.Omega, np.empty((len(omega), 4, len(self.r)))
        for point, each in zip(omega, values, strict=True):
            sums.resolvent(point, d, self._memory, each)
        x, g = omega[:, None] - d, values[:, 0] + 1j * values[:, 1]
        A = np.tile(self._band, (len(omega), 1, 1, 1))
        for row, column in np.ndindex(2, 2):
            change = x * (row == column) - g * (self._through_v[row] * self._on_v[column])
            A[:, :, row, HALF_WIDTH + column - row] += change
        LU = A.reshape(len(omega), -1, A.shape[-1])
        for each in LU:
            banded.factorise(each)
        return LU, values


@compiled
def _drive(sides: Real, g: Real, through_v: Real, on_v: Real, value: Real, slope: Real) -> None:
    """Fill the right-hand sides."""
    for cell in range(len(value)):
        for part in range(2):
            for unknown in range(2):
                share, pushed = g[part, cell] * through_v[unknown, cell] * on_v[cell], part + unknown == 0
                for k in range(value.shape[1]):
                    sides[part, cell, unknown, k] = share * value[cell, k] - pushed * slope[cell, k]


@compiled
def _differentiate(fields: Real, g: Real, through_v: Real, on_v: Real, value: Real) -> None:
    """Fill fields[1] with the right-hand sides of the equations' derivative, given the solution fields[0]."""
    for cell in range(len(value)):
        for unknown in range(2):
            share = complex(g[2, cell], g[3, cell]) * through_v[unknown, cell]
            for k in range(value.shape[1]):
                u = complex(fields[0, 0, cell, 0, k], fields[0, 1, cell, 0, k])
                h = complex(fields[0, 0, cell, 1, k], fields[0, 1, cell, 1, k])
                side = share * (on_v[0, cell] * u + on_v[1, cell] * h + on_v[2, cell] * value[cell, k])
                side -= h if unknown else u
                fields[1, 0, cell, unknown, k], fields[1, 1, cell, unknown, k] = side.real, side.imag


def _differences(f: Real) -> Real:
    """The change across each cell, of values that include the ghosts'."""
    return np.lib.stride_tricks.sliding_window_view(f, len(SLOPE), axis=0) @ SLOPE


def _change(f: Real) -> Real:
    """Its size from cell to cell, which does not vanish where f turns round."""
    step = np.gradient(f)
    return np.sqrt(step**2 + (GHOSTS * np.gradient(step)) ** 2)


def _neighbours(f: Real, beyond: float) -> Real:
    return np.lib.stride_tricks.sliding_window_view(np.pad(f, GHOSTS, constant_values=beyond), len(SLOPE))
