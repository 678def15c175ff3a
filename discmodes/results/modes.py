"""What a solve gives back."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from discmodes.basics.arrays import FREQUENCY, Complex, Index, Real, about
from discmodes.response.responder import BranchPoint as BranchPoint
from discmodes.spectrum.query import LARGEST_MARGIN as LARGEST_MARGIN
from discmodes.spectrum.query import Searched as Searched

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
class Sensitivity:
    """How a mode answers a change of the disc, to first order."""

    mass: complex = field(metadata=about("d omega/d ln mass, with the velocities held", FREQUENCY))
    L0: complex | None = field(default=None, metadata=about("d omega/d ln L0", FREQUENCY))
    fit: complex | None = field(
        default=None, metadata=about("shift of omega under another, equally good fit of the DF", FREQUENCY)
    )


@dataclass(frozen=True, eq=False)
class Margin:
    """The least factor on the mass of the stars and gas which puts a mode on the line Im ω = gamma_min."""

    factor: float | None
    """None if no factor up to `LARGEST_MARGIN` does."""
    error: float | None
    omega: complex | None = field(metadata=about("that mode's frequency", FREQUENCY))
    status: Status
    x: Real = field(metadata=about("rising Re omega along the line", FREQUENCY))
    curves: Complex = field(metadata=about("the eigenvalues of C M near the crossing, a row for each branch"))
    at_least: float | None = None
    """For a margin that did not converge: a factor below which there is no mode."""
    limited_by: str | None = None
    """Why it did not converge, and the key to change."""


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
    sensitivity: Sensitivity | None = None
    """PME alone gives it."""
    omega_rigid: complex | None = field(
        default=None, metadata=about("the same mode with the live spheres rigid, if it has one", FREQUENCY)
    )
    error_rigid: float | None = field(default=None, metadata=about("error bar of omega_rigid", FREQUENCY))


@dataclass(frozen=True, eq=False)
class SphereWake:
    """A live sphere's part in a mode, on the scale of its `Pattern` and at those radii."""

    label: str
    l: Index = field(metadata=about("with k, each resonance l Omega_1 + k Omega_2 = Re omega"))
    k: Index = field(metadata=about("harmonic of the angle in an orbit's own plane"))
    L_m: Real = field(metadata=about("angular momentum gained by each resonance"))
    V_1: Complex = field(metadata=about("the wake's own potential in the plane", "velocity^2"))
    rho_1: Complex = field(metadata=about("the wake's density in the plane", "mass/length^3"))

    def strongest(self, count: int) -> list[tuple[int, int, float]]:
        """l, k and L_m of the resonances that gain or lose most."""
        order = np.argsort(-np.abs(self.L_m), kind="stable")[:count]
        return list(zip(*(each[order].tolist() for each in (self.l, self.k, self.L_m)), strict=True))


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
    shares: tuple[float, ...] = field(
        default=(), metadata=about("share of the mode's gravitational energy that each of disc.labels gives")
    )
    V_1_felt: Complex | None = field(
        default=None, metadata=about("V_1 averaged over the layer of each of disc.labels", "velocity^2")
    )
    """None if they have one thickness. Otherwise `V_1` is the first row. Here and in `shares` gas is last."""
    Sigma_1_gas: Complex | None = field(default=None, metadata=about("the gas's part", "mass/length^2"))
    spheres: tuple[SphereWake, ...] = ()
    """Of those that are live. `V_1` includes their wakes, and `Sigma_1` and `L_m` are the disc's."""

    @property
    def L_m_residual(self) -> float:
        """|Σ L_m| of the disc and its live spheres, which conservation of angular momentum makes zero."""
        return float(abs(self.L_m.sum() + sum(each.L_m.sum() for each in self.spheres)))

    @property
    def peak_radius(self) -> float:
        return float(self.r[np.argmax(np.abs(self.Sigma_1))])


@dataclass(frozen=True, eq=False)
class Eigenmode:
    """A mode, with ω = m Ω_p + iγ. It is damped if γ < 0."""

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

    @property
    def sensitivity(self) -> Sensitivity | None:
        return self.frequency.sensitivity


@dataclass(frozen=True)
class UnstableGas:
    """How the gas is unstable by itself."""

    rings: tuple[float, ...] = field(metadata=about("first and last radius where Q < 1, if any", "length"))
    Q: float
    """The least, with its thickness and any softening."""
    edge: tuple[float, ...] = field(
        metadata=about("corotation of its fastest mode with no gravity", "length")
    )
    was_held: bool = False
    """Whether the disc was solved again with the gas rigid, since its modes filled the list."""
    stars: Frequency | None = None
    """The fastest mode then."""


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
    modes: tuple[Eigenmode, ...]
    """By falling growth rate, spurious ones included."""
    levels: tuple[Level, ...]
    doubts: tuple[str, ...] = ()
    """Why the list of modes may be incomplete. A verdict must repeat these."""
    warnings: tuple[str, ...] = ()
    omega_range: tuple[float, float] | None = None
    """The bounds on Re ω within which the search went down to `gamma_min`; always set for gamma_min ≤ 0."""
    growing_range: tuple[float, float] | None = None
    """The user's own bounds on Re ω. Without them, growing modes were sought at every frequency."""
    searched: tuple[Searched, ...] = ()
    """Side by side, by rising Re ω."""
    branch_points: tuple[BranchPoint, ...] = ()
    """Of the continuous disc; a mesh's plain poles have none."""
    doubted_below: float | None = field(default=None, metadata=about("gamma of a missing mode", FREQUENCY))
    """The doubts are only of modes that are slower than this. None is of any."""
    margin: Margin | None = None
    unstable_gas: UnstableGas | None = field(default=None, kw_only=True)
    cut_from: float | None = field(
        default=None, kw_only=True, metadata=about("gamma_min before too many modes raised it", FREQUENCY)
    )
    cut_short: bool = False
    """Whether the clock (budget.seconds) ended the refinement, so that another run may get further."""
