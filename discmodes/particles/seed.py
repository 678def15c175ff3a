"""Which mode the particles carry, and how strongly. The stars are moved, so that their masses stay equal.

The mode's potential has acted on each star since t = −∞. To first order that is a canonical transformation,
δq = ∂χ/∂p and δp = −∂χ/∂q, whose generator χ = ∫ V₁ exp(imφ − iωt) dt is taken along the unperturbed orbit.
It carries F into F + F₁, with the F₁ of the linearised Boltzmann equation, whatever the DF.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.basics.errors import InputError
from discmodes.basics.text import counted
from discmodes.particles.mean_field import MeanField
from discmodes.particles.paths import ETA, SAMPLES, Paths, Places
from discmodes.results.modes import Eigenmode
from discmodes.results.run import Run

NUDGE = 1e-5  # in ln apocentre and y, for differences between orbits; their rounding is 10⁻¹⁶/y

# Σ₁/Σ is a ratio of two vanishing numbers at both ends of a disc, so its peak is not sought there.
HOLE = 0.25  # a taper's hole ends where Σ first reaches this share of its greatest value
FAINT = 0.01  # of the greatest |Σ₁|
OUTSKIRTS = 0.01  # of the mass
CLEARANCE = 1.5  # the stars that make a mode have apocentres within about this many times its reach


@dataclass(frozen=True, eq=False)
class Wave:
    """The potential Re V₁(r) exp(imφ − iωt), with Im ω > 0."""

    m: int
    omega: complex
    r: Real
    V_1: Complex

    def potential(self, ln_r: Real) -> Complex:
        """V₁, which goes on as a power of r beyond its table."""
        within = ln_r.clip(self._spline.x[0], self._spline.x[-1])
        beyond = ln_r - within
        return self._spline(within) * np.exp(np.minimum(self.m * beyond, -(self.m + 1) * beyond))

    def at(self, x: Complex) -> Real:
        """The potential at t = 0, at the points x + iy."""
        r = np.abs(x)
        return (self.potential(np.log(r)) * (x / r) ** self.m).real

    def displacement(self, paths: Paths, at: Places, sense: int) -> tuple[Complex, Complex]:
        """δx and δv, each as a radial and an azimuthal row. A star moves by Re(these × exp(imφ)).

        Retrograde stars are the mirror image of prograde ones in a wave of −m.
        """
        m, state = sense * self.m, paths.state(at)
        r, v_r, L = state
        chi = self._generator(paths, at, m)
        # χ's changes towards two other orbits, and along its own, give its gradient in (r, v_r, L).
        others = replace(paths, ln_apocentre=paths.ln_apocentre + NUDGE), replace(paths, y=paths.y + NUDGE)
        a, b = (other.state(at) - state for other in others)
        c = np.array([v_r, L**2 / r**3 - paths.potential.gradient(r), np.zeros_like(r)])
        chi_a, chi_b = (self._generator(other, at, m) - chi for other in others)
        chi_c = self.potential(np.log(r)) - 1j * (m * L / r**2 - self.omega) * chi
        bc, ca, ab = np.cross(b, c, axis=0), np.cross(c, a, axis=0), np.cross(a, b, axis=0)
        chi_r, dr, dphi = (chi_a * bc + chi_b * ca + chi_c * ab) / (a * bc).sum(axis=0)
        # The velocity's own axes turn by δφ. In fixed ones, nothing is singular at the centre.
        dv_r = -chi_r - L / r * dphi
        dv_phi = (-1j * m * chi - L / r * dr) / r + v_r * dphi
        return np.array([dr, sense * r * dphi]), np.array([dv_r, sense * dv_phi])

    def mean_square(self, paths: Paths, sense: int) -> Real:
        """Of |χ| along each orbit."""
        h2, dw1 = np.abs(self._periodic(paths, sense * self.m)) ** 2, paths.steps
        return ((h2 + np.roll(h2, -1, axis=1)) * dw1).sum(axis=1) / (4 * np.pi)

    def _generator(self, paths: Paths, at: Places, m: int) -> Complex:
        """χ exp(−imφ)."""
        return at.read(self._periodic(paths, m)) * np.exp(1j * m * at.read(paths.theta))

    def _periodic(self, paths: Paths, m: int) -> Complex:
        """h at `ETA`. With χ = h exp(imw₂), dh/dt = i (ω − mΩ₂) h + V₁ exp(−imθ), and h is periodic."""
        orbits, half = paths.traced.integrals, ETA[:SAMPLES]
        V_1 = self.potential(paths.ln_apocentre[:, None] - paths.y[:, None] * (1 + np.cos(half)))
        turn = np.exp(-1j * m * paths.theta[:, :SAMPLES])
        force = np.vstack([(V_1 * turn).T, (V_1 * turn.conj()).T[::-1]])
        # Each step is exact for a force that is linear in t, so orbits far slower than the mode need no more.
        dt = paths.steps.T.clip(min=1e-300) / orbits.Omega_1
        z = 1j * (self.omega - m * orbits.Omega_2) * dt
        change = np.expm1(z)
        mean = change / z
        gains = dt * (mean * force + (mean - 1) / z * (np.roll(force, -1, axis=0) - force))
        h = np.zeros((len(ETA) + 1, len(paths.y)), complex)
        for k, gain in enumerate(gains):
            h[k + 1] = (1 + change[k]) * h[k] + gain
        free = np.cumprod(np.vstack([np.ones_like(z[0]), 1 + change]), axis=0)
        h += free * (h[-1] / (1 - free[-1]))
        return np.ascontiguousarray(h[:-1].T)

    @cached_property
    def _spline(self) -> Any:
        from scipy.interpolate import CubicSpline  # slow to import

        return CubicSpline(np.log(self.r), self.V_1)


@dataclass(frozen=True, eq=False)
class SeededMode:
    number: int
    """The mode's place in the run's list, from 1."""
    mode: Eigenmode
    amplitude: float
    """The peak of |Σ₁|/Σ."""
    radius: float
    """Where that peak is."""
    scale: float
    """The factor on the mode's `Pattern`."""
    wave: Wave
    felt: tuple[Wave, ...]
    """The wave as each population feels it, through its thickness."""
    overlap: float
    """∫ Σ₁ V₁ dA, which the particles should give too."""


def seeded_mode(
    run: Run, mean_field: MeanField, number: int, amplitude: float, outer_radius: float | None
) -> SeededMode:
    """A growing mode of the run's first method."""
    mode, disc = _chosen(run, number), run.disc
    pattern = mode.pattern
    assert pattern is not None
    r, size = pattern.r, np.abs(pattern.Sigma_1)
    Sigma = np.interp(r, mean_field.r, mean_field.Sigma, left=0, right=0)
    within = np.interp(r, mean_field.r, np.cumsum(mean_field.Sigma * mean_field.r**2))
    present = size > FAINT * size.max()
    if outer_radius is not None and outer_radius < (least := CLEARANCE * r[present][-1]):
        raise InputError(
            f"the outer radius cuts into mode {number}, which would then be no mode of the particles; "
            f"it must lie beyond {disc.units.radius(least)}"
        )
    body = (np.maximum.accumulate(Sigma) > HOLE * Sigma.max()) & (within < (1 - OUTSKIRTS) * within[-1])
    # A mode may lie wholly in the hole.
    counts = (present & body if (present & body).any() else present) & (Sigma > 0)
    contrast = np.divide(size, Sigma, out=np.zeros_like(r), where=counts)
    scale = amplitude / contrast.max()

    Sigma_1, V_1 = scale * pattern.Sigma_1, scale * pattern.V_1
    wave, layers = Wave(mode.m, mode.omega, r, V_1), pattern.V_1_felt
    felt = tuple(
        wave if layers is None else replace(wave, V_1=scale * layers[disc.labels.index(each.label)])
        for each in disc.populations
    )
    mean = (Sigma_1 * V_1.conj()).real / 2 if mode.m else Sigma_1.real * V_1.real
    overlap = 2 * np.pi * float(np.trapezoid(mean * r**2, np.log(r)))
    return SeededMode(number, mode, amplitude, float(r[contrast.argmax()]), float(scale), wave, felt, overlap)


def _chosen(run: Run, number: int) -> Eigenmode:
    modes = run.solutions[0].modes
    if number > len(modes):
        raise InputError(
            f"there is no mode {number}: the disc has {counted(len(modes), 'mode')} with "
            f"γ > {run.solutions[0].gamma_min:.3g}, and a lower eig.gamma_min may find more"
        )
    mode = modes[number - 1]
    if mode.status == "spurious":
        raise InputError(
            f"mode {number} is spurious: it belongs to the mesh, and particles would not grow it"
        )
    if mode.growth_rate <= 0:
        raise InputError(f"mode {number} is damped, and only a growing mode has a DF that can be seeded")
    return mode
