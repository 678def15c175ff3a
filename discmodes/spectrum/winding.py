"""Follow ln det T along paths. Round a region, its phase turns once for each zero inside."""

from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.response.matrix import FastResponse
from discmodes.spectrum.symmetric import pivots

# A step is trusted if the log-derivative at its ends predicts the change of ln det T to within this, and
# the bend between those two slopes is no greater. A zero on the step bends it by 1 or more.
MISMATCH = 0.6
RESOLUTION = 30  # zeros are told apart down to so many times the accuracy, in units of T's scale
NOISY = 8  # if paths need so many times their first points, what is being followed is the error of T


class Noise(ArithmeticError):
    """The disc amplifies the error of the approximate T until it drowns the determinant."""


class Path(NamedTuple):
    omega: Complex
    log: Complex
    """ln det T, continued from the principal value at the first point."""
    slope: Complex


class Determinant:
    """Of I − mass · M."""

    def __init__(self, fast: FastResponse, mass: float = 1.0) -> None:
        self.fast, self.mass, self.resolution = fast, mass, RESOLUTION * fast.accuracy

    def log(self, omega: Complex) -> tuple[Complex, Complex]:
        """The principal value of ln det T, and its derivative."""

        @np.errstate(all="ignore")
        def evaluate(M: Complex, slope: Complex, step: Real, omega: Complex) -> Complex:
            D, moved = np.split(pivots(M, slope, step, self.mass), 2, axis=1)
            size = np.abs(D)
            value = np.log(size).sum(axis=0) + 1j * np.angle(np.prod(D / size, axis=0))
            found = np.stack([value, (np.prod(moved / D, axis=0) - 1) / step], axis=1)
            return found + self.fast.spheres.log_denominator(omega) if self.fast.spheres else found

        steps = self.fast.accuracy * self.fast.scale(omega)
        value, slope = self.fast.map(evaluate, omega, steps, omega, mass=self.mass).T
        # The phase counts zeros less poles, so any pole above the floor is reflected in the axis.
        offset, mirrored = omega[:, None] - self.fast.poles, omega[:, None] - self.fast.poles.conj()
        return value + np.log(offset / mirrored).sum(axis=1), slope + np.sum(
            1 / offset - 1 / mirrored, axis=1
        )

    def follow(self, lines: list[Complex]) -> list[Path]:
        """Halve the steps of each line until the change of phase along every one is known."""
        omega, line = np.concatenate(lines), np.repeat(np.arange(len(lines)), list(map(len, lines)))
        (value, slope), most = self.log(omega), NOISY * (len(omega) + RESOLUTION)
        while True:
            step = np.diff(omega) * (np.diff(line) == 0)
            predicted = step * (slope[:-1] + slope[1:]) / 2
            surprise = np.diff(value) - predicted
            surprise.imag = (surprise.imag + np.pi) % (2 * np.pi) - np.pi
            unsure = np.maximum(np.abs(surprise), np.abs(step / 2 * np.diff(slope) / 2)) > MISMATCH
            # A zero that is nearer to the line than this may count on either side.
            unsure &= np.abs(step) > self.fast.accuracy * self.fast.scale(omega[:-1])
            if not len(long := np.flatnonzero(unsure)):
                break
            if len(omega) > most:
                raise Noise
            middle = omega[long] + step[long] / 2
            more_values, more_slopes = self.log(middle)
            omega, line = np.insert(omega, long + 1, middle), np.insert(line, long + 1, line[long])
            value, slope = np.insert(value, long + 1, more_values), np.insert(slope, long + 1, more_slopes)
        if not np.isfinite(value + slope).all():
            raise Noise
        log, paths = np.append(0, np.cumsum(predicted + surprise)), []
        for own in np.split(np.arange(len(omega)), np.flatnonzero(np.diff(line)) + 1):
            paths.append(Path(omega[own], log[own] - log[own[0]] + value[own[0]], slope[own]))
        return paths


def turns(one: complex, other: complex) -> int:
    """Between two values of ln det T at one point."""
    return round((one - other).imag / (2 * np.pi))
