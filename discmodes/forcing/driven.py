"""The disc's answer to an outside potential f, on one level.

f is projected on the orbits like one more function of the basis. The stars answer the total potential, f + V,
with the source b = M (f + V); and V = C b is the wake's own. So V = R a, with T a = Rᵀ M f.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from discmodes.basics.arrays import ROUNDING, Complex, Index, Real, about
from discmodes.basics.errors import DiscmodesError
from discmodes.forcing.forcing import Forcing
from discmodes.response.matrix import Response
from discmodes.response.responder import Answer, Strip

STEPS = 5  # with each approximate T


@dataclass(frozen=True)
class Parts:
    """Re f and Im f, as functions to project on orbits."""

    forcing: Forcing
    wavenumber: Callable[[Real], Real]
    size: int = 2

    @property
    def m(self) -> int:
        return self.forcing.m

    def values(self, r: Real) -> Real:
        f = self.forcing(r)
        return np.array([f.real, f.imag])


@dataclass(frozen=True, eq=False)
class Driven:
    """With a column for each wave."""

    V: Complex = field(metadata=about("coefficients of the wake's potential, by (layer, j, wave)", "any"))
    source: Complex = field(metadata=about("-2 pi G int Sigma_1 phi_j r dr, by (layer, j, wave)", "any"))
    overlap: Complex = field(metadata=about("-2 pi G int Sigma_1 conj(f) r dr", "any"))
    l: Index = field(metadata=about("radial harmonic"))
    by_l: Real = field(metadata=about("the part of Im overlap from each l", "any"))

    @classmethod
    def of(cls, V: Complex, answer: Answer) -> "Driven":
        """The wake puts no torque on itself, so each l's part may be taken in the total potential."""
        (own, mix), (source, on_f), (l, power) = _split(V), _split(answer.source), answer.by_l()
        return cls(own, source, np.sum(mix.conj() * on_f, axis=(0, 1)), l, power.imag.copy())


class Driver:
    """T's responders take Re f and Im f as two more functions, after those of the basis."""

    def __init__(self, T: Response, omega: Complex) -> None:
        """It serves these ω."""
        strip = Strip([(omega.real.min(), omega.real.max())], omega.imag.min())
        self.T, self._fast = T, cache(partial(T.approximation, strip))

    def drive(self, omega: Complex, mix: Complex) -> list[tuple[Complex, Answer]]:
        """The total potential and the disc's answer, with self-gravity and then without.

        Each ω has its column of shares of Re f and Im f. The approximate T only steers: every residual is
        that of the exact one.
        """
        T, outside = self.T, np.tile(mix, (len(self.T.R), 1, 1))

        def answer(a: Complex) -> tuple[Complex, Answer]:
            V = np.concatenate([T.potential(a), outside], axis=1)
            return V, T.answer(omega, V)

        a, last = np.zeros((T.rank, len(omega)), dtype=complex), np.zeros(len(omega))
        bare = dressed = answer(a)
        for accuracy in T.accuracies:
            inverses = self._fast(accuracy).map(lambda M, _: np.linalg.inv(np.eye(T.rank) - M), omega)
            for _ in range(STEPS):
                source = dressed[1].source + T.of_spheres(omega, dressed[0]).source
                residual = T.vector(_split(source)[0]) - a
                change = (inverses @ residual.T[..., None])[..., 0].T
                dressed = answer(a := a + change)
                # The changes fall geometrically, so about size²/last is left. A history cancels by up to 10⁴.
                size = np.linalg.norm(change, axis=0) / (np.linalg.norm(a, axis=0) + np.finfo(float).tiny)
                unsettled, last = ~(size**2 <= ROUNDING * np.maximum(last, size)), size
                if not unsettled.any():
                    return [dressed, bare]
        raise DiscmodesError(
            f"the response at ω = {omega[unsettled][0]:.6g} is singular: the forcing is on a mode of the disc"
        )


def _split(V: Complex) -> list[Complex]:
    """The rows of the basis, and those of Re f and Im f."""
    return np.split(V, [-Parts.size], axis=1)
