"""What a solve gives back."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from discmodes.arrays import FREQUENCY, Complex, Index, Real, about

Status = Literal["converged", "unconverged", "spurious", "unchecked"]


@dataclass(frozen=True)
class Level:
    """One discretisation that was solved."""

    N_J: int
    N_e: int
    R_min: float = field(metadata=about("least R_c", "length"))
    R_max: float = field(metadata=about("greatest R_c", "length"))
    l_min: int
    l_max: int
    basis_size: int
    order: int
    roots: int
    """The number of eigenvalues above `gamma_min`, spurious ones included."""
    given: bool
    """Whether this is the paper's mesh as the user gave it."""


@dataclass(frozen=True)
class Estimate:
    """A mode's frequency on one level."""

    level: int
    omega: complex = field(metadata=about("m Omega_p + i gamma", FREQUENCY))
    error: float | None = field(metadata=about("error bar of omega", FREQUENCY))


@dataclass(frozen=True)
class Frequency:
    """An eigenvalue, and how far it can be trusted."""

    omega: complex = field(metadata=about("m Omega_p + i gamma", FREQUENCY))
    error: float | None = field(default=None, metadata=about("error bar of omega", FREQUENCY))
    """An estimate of |ω − ω_true| from above."""
    status: Status = "unchecked"
    limited_by: str | None = None
    """For an unconverged or spurious mode, the reason, in words."""
    history: tuple[Estimate, ...] = ()


@dataclass(frozen=True, eq=False)
class Pattern:
    """A mode's shape: the perturbation is the real part of Σ₁(r) exp(imφ − iωt), and likewise for V₁.

    It is scaled and turned so that Σ₁ = 1 where |Σ₁| is greatest.
    """

    r: Real = field(metadata=about("radius", "length"))
    Sigma_1: Complex = field(metadata=about("perturbed surface density", "mass/length^2"))
    V_1: Complex = field(metadata=about("perturbed potential", "velocity^2"))
    corotation: tuple[float, ...] = field(metadata=about("radii where m Omega = Re omega", "length"))
    inner_lindblad: tuple[float, ...] = field(metadata=about("where m Omega - kappa = Re omega", "length"))
    outer_lindblad: tuple[float, ...] = field(metadata=about("where m Omega + kappa = Re omega", "length"))
    l: Index = field(metadata=about("radial harmonic"))
    L_m: Real = field(metadata=about("angular momentum gained by each l; the positive parts sum to 1"))

    @property
    def L_m_residual(self) -> float:
        """|Σ L_m(l)|, which conservation of angular momentum makes zero."""
        return float(abs(self.L_m.sum()))

    @property
    def peak_radius(self) -> float:
        return float(self.r[np.argmax(np.abs(self.Sigma_1))])


@dataclass(frozen=True, eq=False)
class Mode:
    """An unstable mode, with ω = m Ω_p + iγ."""

    method: str
    """The label of the method that found it."""
    m: int
    frequency: Frequency
    pattern: Pattern | None = None
    """None until the `patterns` stage has run."""

    @property
    def omega(self) -> complex:
        return self.frequency.omega

    @property
    def pattern_speed(self) -> float | None:
        return self.omega.real / self.m if self.m else None

    @property
    def growth_rate(self) -> float:
        return self.omega.imag

    @property
    def error(self) -> float | None:
        return self.frequency.error

    @property
    def status(self) -> Status:
        return self.frequency.status


@dataclass(frozen=True, eq=False)
class Solution:
    """All that one method found on one disc."""

    label: str
    kind: str
    m: int
    gamma_min: float = field(metadata=about("modes that grow more slowly are not looked for", FREQUENCY))
    tolerance: float | None
    order: int
    """The order of the matrix A on the last level."""
    modes: tuple[Mode, ...]
    """By falling growth rate, spurious ones included."""
    levels: tuple[Level, ...]
    doubts: tuple[str, ...] = ()
    """Why the list of modes may be incomplete. A verdict must repeat these."""
    warnings: tuple[str, ...] = ()
