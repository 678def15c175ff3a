"""What is asked of an eigenproblem, and what it answers."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from discmodes.basics.arrays import FREQUENCY, Complex, Real, about
from discmodes.response.matrix import Effort

Solver = Literal["search", "dense"]

LARGEST_MARGIN = 100.0  # a disc that could be so much heavier is stable beyond any question


@dataclass(frozen=True)
class Searched:
    """A stretch of Re ω in which every mode above a growth rate is listed. Its ends may be infinite."""

    low: float = field(metadata=about("least Re omega", FREQUENCY))
    high: float = field(metadata=about("greatest Re omega", FREQUENCY))
    floor: float = field(metadata=about("the growth rate down to which the list is whole", FREQUENCY))


Region = tuple[Searched, ...]
"""Stretches side by side, by rising Re ω."""


def floor_at(region: Region, x: Real) -> Real:
    """It is infinite beside the region."""
    return np.min(
        [np.where((each.low <= x) & (x <= each.high), each.floor, np.inf) for each in region], axis=0
    )


def inside(region: Region, omega: Complex) -> np.ndarray:
    return omega.imag > floor_at(region, omega.real)


def raised(region: Region, floor: float) -> Region:
    """The part of it that is above this floor too."""
    parts: list[Searched] = []
    for each in region:
        height = max(each.floor, floor)
        low = parts.pop().low if parts and parts[-1].floor == height else each.low
        parts.append(Searched(low, each.high, height))
    return tuple(parts)


class Start(NamedTuple):
    """A root that is known roughly."""

    omega: complex
    mass: float = 1.0
    edge: complex = 0
    """For a candidate for the margin, the direction of the edge that it is held on: 1 or i."""
    onto: complex | None = None
    """A point of that edge, if it does not start on it."""


@dataclass(frozen=True)
class Query:
    region: Region
    """Where the modes are wanted."""
    solver: Solver = "search"
    most: int | None = None
    """If there are more modes, only the fastest are wanted. With 0 they are not even counted."""
    margin_in: Region = ()
    """The margin is the least factor on the mass that puts a mode in this region."""
    margin_under: float | None = field(default=None, kw_only=True)
    """The margin is not wanted if the search finds a mode that is faster than this."""
    hints: tuple[complex, ...] = field(default=(), kw_only=True)
    """Where a coarser level has its modes. The search tries these places first."""
    known: tuple[Start, ...] | None = None
    """The roots, if they are known. They are then followed, and searched for only if that fails."""


@dataclass(frozen=True, eq=False)
class Nyquist:
    x: Real = field(metadata=about("Re omega along the margin's line", FREQUENCY))
    curves: Complex = field(metadata=about("the eigenvalues of C M near the crossing, a row for each branch"))
    rough: tuple[complex, float, float] | None = None
    """If the highest crossing led to no exact root: its ω and factor, and a bound on any factor."""


@dataclass(frozen=True, eq=False)
class Roots:
    """The modes by falling γ, and then the margin's candidates, each a mode of a heavier or lighter disc."""

    omega: Complex = field(metadata=about("m Omega_p + i gamma", FREQUENCY))
    mass: Real = field(metadata=about("factor on every DF; it is 1 but for the margin's candidates"))
    edge: Complex = field(metadata=about("direction of the edge that a candidate is on; 0 for a mode"))
    V: Complex = field(metadata=about("coefficients of V_1, by (layer, j, root)", "any"))
    source: Complex | None = field(
        default=None, metadata=about("-2 pi G int Sigma_1 phi_j r dr, by (layer, j, root)", "any")
    )
    """Without it, it is mass · M V."""
    eigenvalues: Complex | None = field(
        default=None, metadata=about("every eigenvalue, where the solver finds them all", FREQUENCY)
    )
    nyquist: Nyquist | None = None
    counted: int = field(default=0, metadata=about("zeros that the search counted in the whole region"))
    lost: int = field(default=0, metadata=about("those that it looked for and could not isolate"))
    cut_at: float | None = field(
        default=None, metadata=about("the gamma below which it did not look, since they were many", FREQUENCY)
    )
    effort: Effort = field(default_factory=Effort)
    poles: Complex | None = field(
        default=None, kw_only=True, metadata=about("of M, above the floor", FREQUENCY)
    )
    followed: bool = field(default=False, metadata=about("whether it only followed known roots"))

    @property
    def modes(self) -> int:
        """How many of the roots are modes."""
        return int(np.sum(self.edge == 0))
