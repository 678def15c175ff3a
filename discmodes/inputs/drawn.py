"""A galaxy as it may truly be, within the errors of what was observed.

At d times the distance, and at an inclination that makes its speeds s times greater, every length is d times
greater and every speed s times. So it is built in units of d kpc and s km/s, in which its radii, thickness,
rotation curve, σ_r and tapers keep their numbers. With G held, a surface density is d/s² times its number.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.models.curves import Points
from discmodes.models.rotation_curve import free_rotation_curve
from discmodes.models.smoothing import MOST_KNOTS

CURVES = ("v_c", "SBdisk", "Sigma_gas")
FLATTEST = 0.1  # the axis ratio of a disc that is seen edge-on; its brightness is deprojected by no more


@dataclass(frozen=True)
class Draw:
    """The factors are on what the spec has."""

    distance: float = 1.0
    inclination: tuple[float, float] | None = None
    """The true one, and the one that the table assumed, in degrees."""
    thickness: float = 1.0
    """Beside the factor of the distance."""
    dispersion: float = 1.0
    gas: float = 1.0
    """On its sound speed."""
    curves: tuple[tuple[float, ...], ...] = ()
    """For each of `CURVES`, the normal deviates of its fit's largest errors. None are drawn without them."""
    seed: tuple[int, ...] = ()
    """For the deviates of the lesser errors."""

    @property
    def speed(self) -> float:
        true, assumed = (math.sin(math.radians(i)) for i in self.inclination or (90, 90))
        return assumed / true

    @property
    def frequency(self) -> float:
        """Its unit, in km/s/kpc."""
        return self.speed / self.distance

    @property
    def sphere(self) -> float:
        """The factor on the pull of a round body of given light, as a share of the rotation curve's."""
        return self.distance / self.speed**2

    @property
    def disc(self) -> float:
        """The same for a disc, whose face-on density goes as cos i."""
        true, assumed = (max(math.cos(math.radians(i)), FLATTEST) for i in self.inclination or (0, 0))
        return self.sphere * true / assumed

    def deviates(self, quantity: str) -> tuple[float, ...]:
        if not self.curves or quantity not in CURVES:
            return ()
        index = CURVES.index(quantity)
        lesser = np.random.default_rng([*self.seed, index]).standard_normal(2 * MOST_KNOTS)
        return (*self.curves[index], *lesser.tolist())


AS_GIVEN = Draw()
_CURRENT = ContextVar("draw", default=AS_GIVEN)


def current_draw() -> Draw:
    return _CURRENT.get()


@contextmanager
def drawn(draw: Draw) -> Iterator[None]:
    """Meanwhile, curves, gas and bulges are built as this draw has them."""
    token = _CURRENT.set(draw)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def rotation_shift(points: Points, r: Real) -> Real:
    """The factor by which the draw moves the curve through these speeds."""
    if not points.deviates:
        return np.ones_like(r)
    moved, fitted = (free_rotation_curve(each).log_value for each in (points, replace(points, deviates=())))
    return np.exp(moved(r) - fitted(r))
