"""The response matrix: gravity C turns the responders' sources back into a potential.

With C = R Rᵀ, the eigenvalues of eq. 9 off the real axis are the zeros of det T, where T = I − Rᵀ M R is
complex symmetric. A vector a of T stands for the potential V = R a.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import cast

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.basics.errors import InputError
from discmodes.basics.threads import thread_map
from discmodes.kernel.projection import real_times_complex
from discmodes.response.columns import added, first_layer_leading
from discmodes.response.responder import (
    EVERYWHERE,
    Answer,
    Approximation,
    Responder,
    Shifts,
    Source,
    Strip,
    Surroundings,
    Window,
)

HEAVIEST = 1e6  # the greatest strength, in units of the greatest frequency
# Of an approximation: the second is tried if the first does not lead to exact roots.
ACCURACIES = (1e-4, 1e-7)
BATCH = 16  # frequencies that are worked on at once


@dataclass(frozen=True)
class Effort:
    """What a search took, in units of the roughest approximation."""

    approximations: float = 1.0
    sums: float = 0.0


@dataclass(frozen=True, eq=False)
class Response:
    responders: Sequence[Responder]
    gravity: Real
    """C, by (layer, layer, j, k)."""
    gravity_shifts: Callable[[Sequence[Complex]], dict[Source, Complex]] | None = None
    """From the sum of the responders' `Shifts.finer`."""
    spheres: Responder | None = None
    """They are no part of the disc, so a factor on its mass leaves them as they are."""
    accuracies: tuple[float, ...] = ACCURACIES
    """Those to try in turn."""
    sums: Counter[float] = field(default_factory=Counter, init=False)
    """At how many points it has been summed, to each accuracy."""

    @cached_property
    def R(self) -> Real:
        """R[a] R[b]ᵀ = C[a, b], without the directions in which gravity is lost in rounding."""
        layers, _, size, _ = self.gravity.shape
        values, vectors = np.linalg.eigh(self.gravity.transpose(0, 2, 1, 3).reshape(layers * size, -1))
        kept = values >= len(values) * np.finfo(float).eps * values[-1]
        return first_layer_leading((vectors[:, kept] * np.sqrt(values[kept])).reshape(layers, size, -1))

    @property
    def rank(self) -> int:
        """The order of T."""
        return self.R.shape[2]

    @property
    def effort(self) -> Effort:
        """So far. A sum takes as many more terms as it has more digits, and they are longer."""
        costs = (np.log(list(self.sums)) / np.log(self.accuracies[0])) ** 2
        return Effort(float(costs.sum()), float(costs @ list(self.sums.values())))

    def potential(self, a: Complex) -> Complex:
        """V for each column of a."""
        return real_times_complex(self.R, a)

    def vector(self, source: Complex) -> Complex:
        """The a of the potential that each source makes."""
        return real_times_complex(self.R.mT, source).sum(axis=0)

    def answer(self, omega: Complex, V: Complex) -> Answer:
        """The disc's."""
        return Answer.total([each.answer(omega, V) for each in self.responders])

    def of_spheres(self, omega: Complex, V: Complex) -> Answer:
        return self.spheres.answer(omega, V) if self.spheres else Answer(0 * V, 0 * omega, {})

    def echoes(self, omega: Complex, a: Complex, mass: Real) -> tuple[Complex, Complex]:
        """Rᵀ M R a for each column: of a disc that is so many times heavier, and of the spheres."""
        V = self.potential(a)
        return mass * self.vector(self.answer(omega, V).source), self.vector(self.of_spheres(omega, V).source)

    def shifts(
        self, omega: Complex, V: Complex, sources: Sequence[Complex] = (), mass: Real | float = 1.0
    ) -> Shifts:
        """Those of every source of error. `sources` are each responder's M V, if they are at hand."""
        changes, rest, finer = dict[Source, Complex](), np.zeros_like(omega), list[tuple[Complex, ...]]()
        for k, responder in enumerate(self.responders):
            source = sources[k] if sources else responder.answer(omega, V).source
            own = responder.shifts(omega, V, np.sum(V * source, axis=(0, 1)))
            changes |= {source: changes.get(source, 0) + change for source, change in own.changes.items()}
            rest, finer = rest + own.rest, [*finer, own.finer] if own.finer else finer
        if self.gravity_shifts and finer:
            changes |= self.gravity_shifts([np.sum(each, axis=0) for each in zip(*finer, strict=True)])
        if self.spheres:
            changes |= {
                key: each / mass for key, each in self.spheres.shifts(omega, V, omega).changes.items()
            }
        return Shifts(changes, rest)

    def windows(self, floor: float) -> list[Window]:
        """Outside these there is no mode above the floor."""
        alone = len(self.responders) == 1 and not self.spheres
        return self.responders[0].windows(self.R, floor) if alone else [EVERYWHERE]

    def approximation(self, strip: Strip, accuracy: float) -> "FastResponse":
        parts = [each.approximation(self.R, strip, accuracy) for each in self.responders]
        spheres = self.spheres.approximation(self.R, strip, accuracy) if self.spheres else None
        fast = FastResponse(parts, accuracy, self.sums, cast(Surroundings | None, spheres))
        if not fast.strength <= HEAVIEST * np.abs(fast.span).max():
            raise InputError(
                "the disc is many times too heavy for its potential; check the units of its density"
            )
        return fast


@dataclass(frozen=True, eq=False)
class FastResponse:
    """The sum of some approximations, which is one itself."""

    parts: Sequence[Approximation]
    accuracy: float
    sums: Counter[float]
    spheres: Surroundings | None = None

    @property
    def _all(self) -> list[Approximation]:
        return [*self.parts, *filter(None, [self.spheres])]

    @property
    def span(self) -> Window:
        return min(each.span[0] for each in self._all), max(each.span[1] for each in self._all)

    @property
    def strength(self) -> float:
        return sum(each.strength for each in self._all)

    @property
    def poles(self) -> Complex:
        return np.array([pole for each in self.parts for pole in getattr(each, "poles", ())], dtype=complex)

    def at(self, omega: Complex, mass: Real | float = 1.0) -> Complex:
        """M and M′ such that T = I − mass · M."""
        M = added(each.at(omega) for each in self.parts)
        return M + self.spheres.at(omega) / np.reshape(mass, (-1, 1, 1)) if self.spheres else M

    def scale(self, omega: Complex) -> Real:
        return reduce(np.minimum, (each.scale(omega) for each in self._all))

    def map(
        self, job: Callable[..., Complex], omega: Complex, *more: np.ndarray, mass: Real | float = 1.0
    ) -> Complex:
        """job(M, M′, ...) for batches of points, given the same rows of `more`. Its rows are joined."""
        self.sums[self.accuracy] += len(omega)
        batches = np.array_split(np.arange(len(omega)), max(-(-len(omega) // BATCH), min(len(omega), 2)))
        masses = np.broadcast_to(mass, len(omega))
        return np.concatenate(
            thread_map(lambda k: job(*self.at(omega[k], masses[k]), *(each[k] for each in more)), batches)
        )


def potential_of(gravity: Real, source: Complex) -> Complex:
    """V = C b for each source b."""
    return real_times_complex(gravity, source).sum(axis=1)
