"""The gravity of a perturbation: thin, softened, or averaged over thick layers.

A ring at the height z pulls like one in the plane that is softened by z: both multiply the Hankel transform
of the kernel h (eq. 12) by exp(−kz). So any such gravity is a weighted sum of Plummer kernels, with a
spline's excess beside it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.kernel.softening import UNSOFTENED, Softening
from discmodes.models.gas import Gas
from discmodes.models.population import Population
from discmodes.models.thickness import Thickness

# Trapezoid rules in ln z, whose errors fall as exp(−π²/step).
SEPARATION_STEP, HEIGHT_STEP = 0.4, 0.25
THINNEST, THICKEST = 1e-10, 40.0  # in scale heights; this leaves out 10⁻¹⁰ of the pairs of stars


class Pairs(NamedTuple):
    """The kernel h, as a mean over pairs of stars with these gaps between their heights."""

    gaps: Real
    weights: Real
    softening: Softening = UNSOFTENED

    @property
    def lengths(self) -> Real:
        """Of the Plummer kernel of each pair."""
        return np.hypot(self.gaps, self.softening.length)

    def excess(self, R: Real) -> Real:
        """The mean of the spline's, at these distances along the plane."""
        return self.weights @ self.softening.excess(np.hypot(self.gaps[:, None], R))

    def factor(self, k: Real) -> Real:
        """What multiplies the Hankel transform of h."""
        factor, softening = self.weights @ np.exp(-self.lengths[:, None] * k), self.softening
        if softening.has_excess:
            factor += k * softening.transform(self.excess(softening.distances), k)
        return factor


@dataclass(frozen=True)
class Gravity:
    softening: Softening = UNSOFTENED
    layers: tuple[Thickness | None, ...] = (None,)
    """The populations' thicknesses, each once. None is razor-thin."""

    @classmethod
    def of(cls, populations: Iterable[Population | Gas], softening: Softening = UNSOFTENED) -> "Gravity":
        return cls(softening, tuple(dict.fromkeys(each.thickness for each in populations)))

    def coupling(self, of_kernel: Callable[[Pairs], Real]) -> Real:
        """C[a, b], between each pair of layers, from a basis's matrix for one kernel."""
        step = SEPARATION_STEP / (2 if self.softening.has_excess else 1)  # the spline has joints

        @cache
        def between(a: int, b: int) -> Real:
            return of_kernel(Pairs(*_separations(self.layers[a], self.layers[b], step), self.softening))

        layers = range(len(self.layers))
        return np.array([[between(min(a, b), max(a, b)) for b in layers] for a in layers])


@cache
def _separations(a: Thickness | None, b: Thickness | None, step: float) -> tuple[Real, Real]:
    """A quadrature over |z − z′| for a star of each layer."""
    thick = [each for each in (a, b) if each]
    if not thick:
        return np.zeros(1), np.ones(1)
    scales = [each.scale for each in thick]
    s = max(scales) * np.exp(np.arange(np.log(THINNEST), np.log(THICKEST), step))
    weights = s * (_convolution(a, b, s[:, None], min(scales)) if a and b else thick[0].density(s))
    return s, weights / weights.sum()


def _convolution(a: Thickness, b: Thickness, s: Real, scale: float) -> Real:
    """∫ ρ_a(z) ρ_b(s − z) dz, up to a factor, in pieces that end at the profiles' cusps."""
    x = np.arange(np.log(THINNEST * scale / s.max()), np.log(s.max() / (THINNEST * scale)), HEIGHT_STEP)
    z, inside, outside = scale * np.exp(x), s / (1 + np.exp(-x)), s / (1 + np.exp(x))
    beyond = z * (a.density(z) * b.density(s + z) + a.density(s + z) * b.density(z))
    return np.sum(beyond + inside * outside / s * a.density(inside) * b.density(outside), axis=1)
