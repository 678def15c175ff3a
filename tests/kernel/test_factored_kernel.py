"""Π = U C Uᵀ against direct quadrature of the paper's double integral."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import gamma, hyp2f1

from discmodes.kernel.gravity import Gravity
from discmodes.kernel.harmonics import Harmonics
from discmodes.kernel.softening import Softening
from discmodes.methods.pme import PME
from discmodes.models.potentials.simple import Logarithmic
from discmodes.orbits.grid import make_grid
from discmodes.orbits.mesh import PaperMesh

POTENTIAL = Logarithmic(1.0, 1.0)
MESH = PaperMesh(121, 2, 0.05, 10)
ORBITS = make_grid(POTENTIAL, MESH)


def h(m, r, s, softening):
    """The mean of cos(mα)/distance around a ring, which is a toroidal function."""
    table = np.linspace(-28, 8, 2000)  # ln(χ − 1)
    chi = 1 + np.exp(table)
    series = hyp2f1(m / 2 + 0.75, m / 2 + 0.25, m + 1, chi**-2.0)
    Q = gamma(m + 0.5) / gamma(m + 1) * series / (2 * chi) ** (m + 0.5)
    return np.interp(np.log(((r - s) ** 2 + softening**2) / (2 * r * s)), table, Q) / np.sqrt(np.pi * r * s)


@cache
def follow(orbit, points):
    """r, w₁ and θ at equal steps of time, from the equations of motion."""
    L, Omega_1 = ORBITS.L[orbit], ORBITS.Omega_1[orbit]
    time = (np.arange(points) + 0.5) * np.pi / points / Omega_1

    def rates(_, state):
        r, v_r, _ = state
        return v_r, L**2 / r**3 - POTENTIAL.gradient(np.array(r)), L / r**2

    start = (ORBITS.R_c[orbit] * (1 - ORBITS.e[orbit]), 0, 0)
    r, _, phi = solve_ivp(rates, (0, time[-1]), start, "DOP853", time, rtol=1e-10, atol=1e-12).y
    return r, Omega_1 * time, ORBITS.Omega_2[orbit] * time - phi


def both_ways(m, softening, *vectors):
    """xᵀ Π y, for two vectors given as (l, {orbit: value})."""
    basis = PME().basis(m, MESH)
    kernel = basis.project(ORBITS, Harmonics(-2, 2))
    projected, radii, masses = [], [], []
    for (l, values), points in zip(vectors, (72, 95), strict=True):
        rows = [np.flatnonzero((kernel.l == l) & (kernel.orbit == orbit))[0] for orbit in values]
        projected.append(np.array(list(values.values())) @ kernel.U[rows])
        r, w1, theta = np.hstack([follow(orbit, points) for orbit in values])
        radii.append(r)
        masses.append(
            2 * np.pi / points * np.repeat(list(values.values()), points) * np.cos(l * w1 + m * theta)
        )
    direct = masses[0] @ h(m, radii[0][:, None], radii[1], softening) @ masses[1]
    return projected[0] @ basis.coupling(Gravity(Softening(softening)))[0, 0] @ projected[1], direct


def bump(centre, row):
    orbits = np.flatnonzero((ORBITS.row == row) & (np.abs(np.log(ORBITS.R_c / centre)) < 1.2))
    return dict(zip(orbits, np.exp(-6 * np.log(ORBITS.R_c[orbits] / centre) ** 2), strict=True))


@pytest.mark.parametrize(("m", "l", "other_l"), [(0, 1, 1), (1, 0, -1), (2, -1, -1), (2, 0, 1), (4, -2, 0)])
def test_on_smooth_vectors(m, l, other_l):
    factored, direct = both_ways(m, 0, (l, bump(1.0, 1)), (other_l, bump(1.3, 0)))
    assert factored == pytest.approx(direct, rel=2e-3)  # the direct sum meets h's logarithmic singularity


@pytest.mark.parametrize("m", [0, 2])
def test_with_softening(m):
    factored, direct = both_ways(m, 0.2, (-1, bump(1.0, 1)), (-1, bump(1.3, 0)))
    assert factored == pytest.approx(direct, rel=1e-4)


@pytest.mark.parametrize("m", [0, 1, 2])
def test_a_known_potential_gets_its_own_density(m):
    """V = −r^m (1 + r²)^(−m − 1/2) has 2πGΣ = (2m + 1) r^m (1 + r²)^(−m − 3/2)."""
    basis = PME().basis(m, MESH)
    r = np.geomspace(1e-9, 1e9, 6000)

    def Sigma(r):
        return (2 * m + 1) / (2 * np.pi) * r**m * (1 + r**2) ** (-m - 1.5)

    source = -2 * np.pi * np.trapezoid(basis.values(r) * Sigma(r) * r**2, np.log(r))
    r = basis.radii()
    assert basis.coupling(Gravity())[0, 0] @ source @ basis.values(r) == pytest.approx(
        -(r**m) / (1 + r**2) ** (m + 0.5), abs=1e-6
    )
    assert basis.density(source[:, None] + 0j)[:, 0] == pytest.approx(Sigma(r), abs=1e-3 * Sigma(r).max())
