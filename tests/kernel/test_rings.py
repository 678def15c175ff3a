"""The ring basis: its gravity against Bessel integrals, and its projections against brute force."""

import numpy as np
import pytest
from scipy.special import ellipk, jv

from discmodes.equilibrium.classic import toomre_zang
from discmodes.kernel.gravity import Gravity, Pairs
from discmodes.kernel.harmonics import Harmonics
from discmodes.kernel.ring_gravity import ring_potential
from discmodes.kernel.rings import RingBasis
from discmodes.kernel.softening import Softening
from discmodes.orbits.grid import make_grid
from discmodes.orbits.mesh import PaperMesh
from discmodes.orbits.trace import anomalies, radius


@pytest.mark.parametrize("m", [0, 1, 2, 8])
@pytest.mark.parametrize(("r", "source"), [(1, 1), (0.3, 2), (1.2, 1)])
def test_a_softened_ring_has_the_potential_of_its_bessel_integral(m, r, source):
    x, weight = np.polynomial.legendre.leggauss(10)
    k = np.arange(0.25, 130, 0.5)[:, None] + x / 4
    expected = np.sum(jv(m, k * r) * jv(m, k * source) * np.exp(-0.3 * k) * weight / 4)
    assert ring_potential(m, np.array(r), np.array(source), Pairs([0.3], [1])) == pytest.approx(
        expected, rel=1e-6
    )


def test_an_unsoftened_ring_has_the_potential_of_an_elliptic_integral():
    r = 1 + np.geomspace(1e-4, 100, 20)
    expected = 2 * ellipk(4 * r / (1 + r) ** 2) / (np.pi * (1 + r))
    np.testing.assert_allclose(ring_potential(0, r, np.array(1.0), Pairs([0], [1])), expected, rtol=1e-7)


@pytest.mark.parametrize(("m", "softening"), [(0, 0), (1, 0.2), (2, 0), (4, 0.01)])
@pytest.mark.parametrize(
    ("N", "N_d", "spacing", "accuracy"),
    [(80, 2, "linear", 5e-3), (80, 3, "log", 1e-3), (24, 5, "linear", 2e-5), (2, 16, "linear", 1e-4)],
)
def test_a_gaussian_density_has_the_potential_of_its_hankel_transform(
    N, N_d, spacing, accuracy, m, softening
):
    """Σ = r^m exp(−r²/2) is its own Hankel transform."""
    basis = RingBasis(m, N, N_d, spacing, 1e-4 if spacing == "log" else 0, 7)
    x, weight = np.polynomial.legendre.leggauss(24)
    half = np.diff(basis.edges)[:, None] / 2
    r, dr = (basis.edges[:-1, None] + half * (1 + x)).ravel(), (half * weight).ravel()
    source = -2 * np.pi * basis.values(r) @ (r**m * np.exp(-(r**2) / 2) * r * dr)

    r, (x, weight) = basis.radii(), np.polynomial.legendre.leggauss(80)
    k, dk = 5 * (1 + x), 5 * weight
    V = -2 * np.pi * jv(m, r[:, None] * k) @ (k**m * np.exp(-(k**2) / 2 - softening * k) * dk)
    Sigma = r**m * np.exp(-(r**2) / 2)
    assert (
        np.abs(basis.coupling(Gravity(Softening(softening)))[0, 0] @ source @ basis.values(r) - V).max()
        < accuracy * np.abs(V).max()
    )
    assert np.abs(basis.density(source[:, None] + 0j)[:, 0] - Sigma).max() < accuracy * Sigma.max()


@pytest.mark.parametrize(
    ("basis", "accuracy"),
    [
        (RingBasis(2, 12, 2, "linear", 0, 12), 1e-6),
        (RingBasis(1, 1, 2, "linear", 0, 20), 1e-6),
        (RingBasis(2, 2, 16, "linear", 0, 10), 2e-5),  # the midpoint rule feels the sharp kinks
        # Orbits leave these rings, where the functions drop to zero and the midpoint rule is of first order.
        (RingBasis(0, 9, 3, "log", 0.001, 20), 2e-5),
        (RingBasis(3, 5, 7, "log", 0.3, 3), 1e-3),
    ],
)
def test_projections_match_a_very_fine_midpoint_rule(basis, accuracy):
    orbits = make_grid(toomre_zang().potential, PaperMesh(5, 3, 0.05, 5))
    kernel = basis.project(orbits, Harmonics(-6, 9))
    U = kernel.U.toarray()

    which, eta = np.arange(len(orbits.e)), anomalies(20_000)
    w1, theta = orbits.angles(which, eta)
    G = basis.values(radius(orbits.R_c[:, None], orbits.e[:, None], eta)) * orbits.dw1_deta(which, eta)
    for l in (-6, -1, 0, 9):
        expected = 2 * np.pi * np.mean(G * np.cos(l * w1 + basis.m * theta), axis=-1)
        np.testing.assert_allclose(U[kernel.l == l], expected.T[kernel.orbit[kernel.l == l]], atol=accuracy)
