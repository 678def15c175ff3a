"""The limit on one galaxy's mass-to-light ratio."""

from dataclasses import dataclass, field
from typing import Literal

from discmodes.basics.arrays import FREQUENCY, Real, about
from discmodes.results.morphology import Morphology

Cause = Literal["mode", "no equilibrium", "rotation curve"]


@dataclass(frozen=True)
class Trial:
    """One solve of the search."""

    mass_to_light: float
    m: int
    margin: float | None
    first: float
    """The margin on the first level; 0 if that cannot tell."""
    unstable: bool
    refined: bool


@dataclass(frozen=True, eq=False)
class Rotation:
    r: Real = field(metadata=about("radius", "length"))
    v_c: Real = field(metadata=about("circular velocity", "velocity"))
    v_disc: Real = field(metadata=about("that of the stellar disc, at a ratio of 1", "velocity"))


@dataclass(frozen=True, eq=False)
class Limit:
    """The least ratio at which the galaxy fails, and how."""

    at_most: float
    """0 if it fails at the lightest that is tried; infinite if it never does."""
    cause: Cause | None
    stable_to: float
    """The greatest ratio up to which it was found stable, or 0."""
    obstacle: str | None = None
    """Why it could not be solved between those two. The limit is then only known to lie between them."""
    error: float | None = None
    """Of the search and the solves."""
    slope: float | None = None
    """d ln margin/d ln ratio there."""
    m: int | None = None
    omega: complex | None = field(default=None, metadata=about("of the mode at the limit", FREQUENCY))
    shape: Morphology | None = None
    by_gas: bool = False
    """Whether the gas gives most of that mode's gravitational energy."""
    maximal: float | None = None
    scale_length: float | None = None
    unit_share: float | None = None
    """The disc's share of v_c at 2.2 scale lengths, at a ratio of 1."""
    trials: tuple[Trial, ...] = ()
    rotation: Rotation | None = None
    note: str | None = None
    """Why it has no equilibrium."""
    doubts: tuple[str, ...] = ()
    """Why a mode may have been missed at a lower ratio."""

    @property
    def value(self) -> float | None:
        return self.at_most if self.cause and not self.obstacle else None
