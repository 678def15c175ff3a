"""The isotropic DF that holds up a spherical density in a given potential (Eddington 1916).

f(E) = 1/(√8 π²) ∫ (d²ρ/dV²) dV/√(V − E), from E outward. It is taken at E = V(r) for a table of radii. With
ln r′ = ln r + t², the integrand is smooth and even in t, so the midpoint rule converges exponentially.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from discmodes.basics.arrays import Index, Real
from discmodes.basics.errors import InputError
from discmodes.models.calculus import LATTICE, LATTICE_STEP, log_derivative, log_integral
from discmodes.models.potential import Potential
from discmodes.models.profiles import Profile, TabulatedProfile
from discmodes.models.spline import Spline

T_STEP, T_NODES = 1 / 32, 160  # the integral reaches 25 e-folds outward
# The nodes t² = (k + ½)² T_STEP² of all the radii fall on one lattice, with this step.
FINE_STEP = 2 * T_STEP**2
WIDEST = (-30, 20)  # in ln r
FLAT = 1e-5  # where v_c² is a smaller share of V, differences of energy are lost to rounding
EMPTY = 1e-30  # the table ends at a shell with this share of the mass of the heaviest


@dataclass(frozen=True)
class HeldUp(TabulatedProfile):
    """A density that was made from its DF, which so needs no inversion."""

    log_f: Spline
    """At E = V(r)."""
    potential: Potential


@dataclass(frozen=True, eq=False)
class Eddington:
    """f at the energies E = V(r), in mass/(length velocity)³. The radii are evenly spaced in ln r.

    Below the first energy f and f′ are held, and above the last they are 0. Next to no mass is there.
    """

    r: Real
    E: Real
    values: Real

    @property
    def negative(self) -> tuple[float, float] | None:
        """The least and the greatest r at which f(V(r)) < 0. If there are any, the sphere has no such DF."""
        r = self.r[~(self.values > 0)]
        return (float(r[0]), float(r[-1])) if len(r) else None

    def f(self, E: Real) -> Real:
        return np.where(self.E[-1] < E, 0.0, np.exp(self._log_f(self._held(E))))

    def slope(self, E: Real) -> Real:
        """df/dE."""
        return self.f(E) * self._log_f(self._held(E), 1)

    def _held(self, E: Real) -> Real:
        return np.clip(E, self.E[0], self.E[-1])

    @cached_property
    def _log_f(self) -> Any:
        from scipy.interpolate import PPoly, make_interp_spline  # slow to import

        if self.negative:
            raise InputError("a sphere has no isotropic DF in this potential")
        return PPoly.from_spline(make_interp_spline(self.E, np.log(self.values), k=5))


@lru_cache(maxsize=16)
def eddington(density: Profile, potential: Potential) -> Eddington:
    """The potential is the model's whole one. The density must fall at least as r⁻² far out."""
    x = _table(density, potential)
    E = potential.value(np.exp(x))
    if isinstance(density, HeldUp) and density.potential == potential:
        return Eddington(np.exp(x), E, np.exp(density.log_f(np.exp(x))))

    r, nodes, dx = outward_nodes(x)
    force, slope = potential.gradient(r), density.slope(r)
    v2_slope = 1 + r * potential.curvature(r) / force
    # d(dρ/dV)/d ln r
    bend = density(r) * (slope * (slope - v2_slope) + log_derivative(density.slope, r)) / (r * force)

    integral = (bend[nodes] / np.sqrt(potential.value(r)[nodes] - E[:, None])) @ dx
    return Eddington(np.exp(x), E, integral / (np.sqrt(8) * np.pi**2))


def outward_nodes(x: Real) -> tuple[Real, Index, Real]:
    """For integrals outward from each ln r, at steps of `LATTICE_STEP`.

    They are the radii of all the nodes, a row of indices to those for each ln r, and the weights d ln r.
    """
    k = np.arange(T_NODES, dtype=np.intp)
    nodes = round(LATTICE_STEP / FINE_STEP) * np.arange(len(x))[:, None] + k * (k + 1) // 2
    r = np.exp(x[0] + T_STEP**2 / 4 + FINE_STEP * np.arange(nodes.max() + 1))
    return r, nodes, (2 * k + 1).astype(float) * T_STEP**2


def _table(density: Profile, potential: Potential) -> Real:
    """The values of ln r at which there is mass, and V can tell one from the next."""
    x = LATTICE[(WIDEST[0] <= LATTICE) & (WIDEST[1] >= LATTICE)]
    r = np.exp(x)
    v2, shell = r * potential.gradient(r), density.log(r) + 3 * x
    depth = np.maximum(np.abs(potential.value(r)), np.maximum.accumulate(v2[::-1])[::-1])
    usable = (np.abs(v2) > FLAT * depth) & (shell > np.maximum.accumulate(shell) + np.log(EMPTY))
    first, last = np.flatnonzero(usable)[[0, -1]]
    if len(outward := r[first:][v2[first:] <= 0]):
        raise InputError(
            f"gravity points outward at r = {outward[-1]:.3g}, so no isotropic sphere can live in it"
        )
    return x[first : last + 1]


def dispersion(density: Profile, potential: Potential) -> Real:
    """σ in one dimension at the radii of the DF's table, from Jeans's ρσ² = ∫ ρ dV."""
    r = eddington(density, potential).r
    x = np.log(r[0]) + LATTICE_STEP * np.arange(len(r) + round((T_NODES * T_STEP) ** 2 / LATTICE_STEP))
    steps = log_integral(lambda s: density(s) * s * potential.gradient(s), x, LATTICE_STEP)
    return np.sqrt(np.cumsum(steps[::-1])[::-1][: len(r)] / density(r))
