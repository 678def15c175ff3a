"""The gas with no gravity of its own. Its modes are the poles of M, and those near the axis make M sharp.

Some can grow, as at a minimum of κ²/ΩΣ round a hole (Lovelace et al. 1999).
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.basics.errors import DiscmodesError
from discmodes.basics.threads import thread_map
from discmodes.fluid.equations import Equations
from discmodes.response.matrix import ACCURACIES, BATCH
from discmodes.response.responder import EVERYWHERE, Window
from discmodes.spectrum.contour import outline
from discmodes.spectrum.locate import locate
from discmodes.spectrum.query import LARGEST_MARGIN, Searched
from discmodes.spectrum.winding import Determinant, Noise, turns


class Alone(NamedTuple):
    poles: Complex
    """Those above the floor."""
    x: Real
    steps: Real
    """Places along the floor, and about how far the nearest pole is from each."""


def alone(equations: Equations, floor: float) -> Alone:
    """The determinant has no poles, so no zero can hide from its phase."""
    assert floor > 0, "its neutral modes lie on the axis"
    determinant, region = _Determinant(equations, floor), (Searched(*EVERYWHERE, floor),)
    try:
        (path,) = determinant.follow([outline(determinant.fast, region)])
        count = turns(path.log[-1], 0)
        if len(poles := locate(determinant, region, [path]) if count else path.omega[:0]) != count:
            raise Noise
    except Noise:
        raise DiscmodesError("the gas's own modes could not be counted; raise eig.gamma_min") from None
    x = path.omega.real[path.omega.imag == floor]
    return Alone(poles, (x[1:] + x[:-1]) / 2, np.diff(x))


@dataclass(frozen=True)
class _Plane:
    """What the search asks of an approximation. The N cells together bend ln det within |ω|/√N."""

    span: Window
    strength: float
    floor: float
    cells: int
    accuracy: float = ACCURACIES[1]

    def scale(self, omega: Complex) -> Real:
        return self.floor + np.abs(omega) / (2 * np.sqrt(self.cells))


class _Determinant(Determinant):
    def __init__(self, equations: Equations, floor: float) -> None:
        fastest = equations.m * equations.Omega + equations.kappa + equations.viscosity
        strength = float(np.linalg.norm(fastest)) / np.sqrt(LARGEST_MARGIN)
        plane: Any = _Plane((0, 0), strength, floor, len(equations.r))
        super().__init__(plane)
        self._equations = equations

    def log(self, omega: Complex) -> tuple[Complex, Complex]:
        step = self.fast.accuracy * np.abs(omega)
        points = np.append(omega, omega + step)
        batches = np.array_split(points, -(-len(points) // BATCH))
        value, moved = np.split(np.concatenate(thread_map(self._equations.log_determinant, batches)), 2)
        return value, np.expm1(moved - value) / step
