"""What T(ω) needs of anything that answers a potential Σ V_j φ_j exp(imφ − iωt) with a source, M(ω) V.

Potentials and sources are by (layer, j, wave), with a layer for each thickness. M is complex symmetric.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from discmodes.basics.arrays import FREQUENCY, Complex, Index, Real, about

Window = tuple[float, float]
EVERYWHERE: Window = (-np.inf, np.inf)


class Strip(NamedTuple):
    """A part of the plane of ω: above the floor, in some windows of Re ω."""

    windows: list[Window]
    floor: float


class Answer(NamedTuple):
    """To some waves, each with its own ω and V."""

    source: Complex
    """M V."""
    slope: Complex
    """Vᵀ M′ V."""
    power: dict[tuple[str, int], Complex]
    """The parts of V† M V, by the label of what responds and the radial harmonic l."""

    @classmethod
    def total(cls, answers: Sequence["Answer"]) -> "Answer":
        sources, slopes, powers = zip(*answers, strict=True)
        power = {key: part for each in powers for key, part in each.items()}
        return cls(np.sum(sources, axis=0), np.sum(slopes, axis=0), power)

    def by_l(self) -> tuple[Index, Complex]:
        """Each l, and its part of V† M V."""
        l = np.unique([l for _, l in self.power])
        parts = np.zeros((len(l), len(self.slope)), dtype=complex)
        np.add.at(parts, np.searchsorted(l, [l for _, l in self.power]), list(self.power.values()))
        return l, parts


@dataclass(frozen=True)
class Source:
    """Of error, in a discretisation that is refined in steps."""

    key: str
    name: str
    rate: float
    """The share of its error that one step usually leaves."""
    of_gravity: bool = False
    """Whether it is an error of the response's own potential, which a bare response does not have."""


class Shifts(NamedTuple):
    """M is symmetric, so a mode, a margin and a torque all change to first order as Vᵀ δM V does."""

    changes: dict[Source, Complex]
    """Of Vᵀ M V, from one more step of each source."""
    rest: Complex | float = 0.0
    """A part of Vᵀ M V that is so small that the level leaves it to first order."""
    finer: tuple[Complex, ...] = ()
    """M V in each of the bases from which gravity tells its own error."""


class Approximation(Protocol):
    """Rᵀ M(ω) R, quickly. If it has poles above the floor, it lists them as `poles`."""

    @property
    def span(self) -> Window:
        """The least and greatest frequency at which anything resonates."""

    @property
    def strength(self) -> float:
        """The trace norm of M is at most this, over the distance from that span."""

    def at(self, omega: Complex) -> Complex:
        """M and M′, by (which, point, row, column). Trailing rows and columns of zeros may be left out."""

    def scale(self, omega: Complex) -> Real:
        """The distance over which M varies. It changes by no more than ω does."""


class Surroundings(Approximation, Protocol):
    """That of live spheres. They have their own gravity, so their modes are poles of it."""

    def log_denominator(self, omega: Complex) -> Complex:
        """The logarithm of a function that is zero at those poles, and its derivative, by (point, which)."""


class Responder(ABC):
    @abstractmethod
    def answer(self, omega: Complex, V: Complex) -> Answer:
        """Exactly."""

    @abstractmethod
    def approximation(self, R: Real, strip: Strip, accuracy: float) -> Approximation:
        """It need hold only in the strip. R is by (layer, j, column)."""

    def shifts(self, omega: Complex, V: Complex, energy: Complex) -> Shifts:
        """From finer levels of its own, given its Vᵀ M V on this one."""
        return Shifts({})

    def windows(self, R: Real, floor: float) -> list[Window]:
        """Outside these, it has by itself no mode above the floor."""
        return [EVERYWHERE]


@dataclass(frozen=True)
class BranchPoint:
    """An end of the range of one resonance's frequency, lΩ₁ + mΩ₂. Below the axis it hides zeros."""

    omega: float = field(metadata=about("its place on the real axis", FREQUENCY))
    name: str
    """Such as "l = -1 at its peak"."""
