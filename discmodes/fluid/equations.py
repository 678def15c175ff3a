"""The linear equations of a barotropic disc (Goldreich & Tremaine 1979), by differences of eighth order.

With x = ω − mΩ, the velocity (iu, v), the enthalpy h = c² Σ₁/Σ and W = h + V₁:

    x u = 2Ω v − W′        x v = (κ²/2Ω) u + m W/r        x h = c² [(rΣu)′/(rΣ) + m v/r]

The unknowns are s v and the sound that runs out and in, s (h/c ± iu), where s² = Σ r dr is the mass of a cell
for each radian. Each then meets the other two only in its own cell, which keeps the band narrow.

A viscosity of the same order as the differences swallows waves that get too short, by shear or as they run
outward. It must damp all three alike. If it spared the vortices, they would come back as leading waves and be
swung again; if it did more to v, heavy gas would be secularly unstable (Lynden-Bell & Pringle 1974).
"""

from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.fluid import banded
from discmodes.fluid.banded import HALF_WIDTH
from discmodes.fluid.cells import GHOSTS, Cells
from discmodes.models.gas import Gas
from discmodes.models.potential import Potential

SLOPE = np.array([3, -32, 168, -672, 0, 672, -168, 32, -3]) / 840
ROUGHNESS = np.array([1, -8, 28, -56, 70, -56, 28, -8, 1]) / 70
# The viscosity, in units of the rates at which sound crosses a cell and at which shear winds a wave up.
FOR_SOUND, FOR_SHEAR = 0.4, 2.0
OUTWARD, INWARD, AROUND = UNKNOWNS = range(3)


class Push(NamedTuple):
    """Of some real potentials (columns) on each cell: s V₁, and s V₁′."""

    value: Real
    slope: Real


class Equations:
    """They are (ω + A) unknowns = pushes, and A is a band."""

    def __init__(self, gas: Gas, potential: Potential, m: int, cells: Cells) -> None:
        self.all_r = r = cells.r
        inside, self.m = slice(GHOSTS, -GHOSTS), m
        self.r, self.dr = r[inside], (r / cells.stretch.slope(r))[inside]
        self.c, self.Omega = gas.sound_speed(self.r), np.sqrt(gas.Omega2(potential, self.r))
        kappa2 = gas.kappa2(potential, self.r)  # it can dip below 0 between the radii that were tried
        self.kappa = np.sqrt(np.abs(kappa2))
        # Sound keeps its flux, so its h goes as 1/√(Σr/c).
        log_carried = (gas.Sigma.log(r) + np.log(r) - gas.sound_speed.log(r)) / 2
        self._carried, self._fall = np.exp(log_carried), _differences(log_carried)
        self.s = self._carried[inside] * np.sqrt(self.c * self.dr)
        crossing = self.c / self.dr
        self.viscosity = FOR_SOUND * crossing + FOR_SHEAR * (_change(m * self.Omega) + _change(self.kappa))

        band = np.zeros((len(self.r), len(UNKNOWNS), 2 * HALF_WIDTH + 1), dtype=complex)
        running, damping = SLOPE * _between(crossing), ROUGHNESS * _between(self.viscosity)
        band[:, :, :: len(UNKNOWNS)] = 1j * np.stack([damping + running, damping - running, damping], axis=1)
        turning, reflected = -m * self.Omega, 1j * crossing * self._fall
        on_sound = -m * self.c / self.r - 2j * self.Omega
        on_v = (-m * self.c / self.r + 1j * kappa2 / (2 * self.Omega)) / 2
        within = [
            [turning, -reflected, on_sound],
            [reflected, turning, on_sound.conj()],
            [on_v, on_v.conj(), turning],
        ]
        for row, column in np.ndindex(len(UNKNOWNS), len(UNKNOWNS)):
            band[:, row, HALF_WIDTH + column - row] += within[row][column]
        self._band = band.reshape(-1, band.shape[-1])

    def push(self, V: Real) -> Push:
        """V is at `all_r`. Its slope is taken as that of h is, since the two can nearly cancel."""
        carried, inside = self._carried[:, None] * V, slice(GHOSTS, -GHOSTS)
        change = _differences(carried) - self._fall[:, None] * carried[inside]
        slope = change * np.sqrt(self.c / self.dr)[:, None]
        return Push(*map(np.ascontiguousarray, (self.s[:, None] * V[inside], slope)))

    def log_determinant(self, omega: Complex) -> Complex:
        """Its principal value, over that of the diagonal. The zeros are the gas's modes with no gravity."""
        ratio = np.array([banded.factorised(self._band, each)[:, HALF_WIDTH] for each in omega])
        ratio *= omega[:, None] + self._band[:, HALF_WIDTH]
        size = np.abs(ratio)
        return -np.log(size).sum(axis=1) - 1j * np.angle(np.prod(ratio / size, axis=1))

    def solve(self, omega: complex, push: Push) -> Real:
        """The unknowns, by (value or derivative in ω, Re or Im, cell, unknown, potential)."""
        LU, (count, columns) = banded.factorised(self._band, omega), push.value.shape
        padded = np.empty((2, 2, len(LU) + 2 * HALF_WIDTH, columns))
        fields = padded[:, :, HALF_WIDTH:-HALF_WIDTH].reshape(2, 2, count, len(UNKNOWNS), columns)
        padded[0], (real, imag) = 0, fields[0]
        real[:, AROUND] = self.m / self.r[:, None] * push.value
        imag[:, OUTWARD], imag[:, INWARD] = -push.slope, push.slope
        banded.solve(LU, *padded[0])
        np.negative(padded[0], out=padded[1])
        banded.solve(LU, *padded[1])
        return fields


def compression(fields: Real) -> Real:
    """2 s h/c, from the unknowns."""
    return fields[..., OUTWARD, :] + fields[..., INWARD, :]


def _differences(f: Real) -> Real:
    """The change across each cell, of values that include the ghosts'."""
    return np.lib.stride_tricks.sliding_window_view(f, len(SLOPE), axis=0) @ SLOPE


def _change(f: Real) -> Real:
    """Its size from cell to cell, which does not vanish where f turns round."""
    step = np.gradient(f)
    return np.sqrt(step**2 + (GHOSTS * np.gradient(step)) ** 2)


def _between(rate: Real) -> Real:
    """Its geometric mean over a cell and each of its neighbours. Nothing beyond the ends is coupled."""
    return np.sqrt(rate[:, None] * np.lib.stride_tricks.sliding_window_view(np.pad(rate, GHOSTS), len(SLOPE)))
