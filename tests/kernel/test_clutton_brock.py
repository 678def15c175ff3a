"""The Clutton-Brock basis against its closed forms."""

import numpy as np
import pytest
from scipy.special import eval_genlaguerre, factorial, lpmv, roots_genlaguerre

from discmodes.kernel.clutton_brock import CluttonBrockBasis
from discmodes.kernel.gravity import Gravity
from discmodes.kernel.softening import Softening

B = 1.5


@pytest.mark.parametrize("m", [0, 1, 2, 5])
def test_the_functions_are_associated_legendre_functions(m):
    r, j = np.geomspace(0.01, 100, 30), m + np.arange(16)[:, None]
    legendre = (-1) ** m * lpmv(m, j, (r**2 - B**2) / (r**2 + B**2))
    expected = np.sqrt(2 * factorial(j - m) / factorial(j + m) * B / (r**2 + B**2)) * legendre
    np.testing.assert_allclose(CluttonBrockBasis(m, 16, B).values(r), expected, atol=1e-11)


@pytest.mark.parametrize("softening", [0, 0.05, 1])
@pytest.mark.parametrize(("m", "size"), [(0, 16), (1, 1), (2, 16), (2, 41), (7, 16)])
def test_the_coupling_is_a_gauss_laguerre_sum(m, size, softening):
    """The Hankel transforms are Laguerre functions of x = 2kb, and softening weights them by exp(−kε)."""
    rate, n = 1 + softening / (2 * B), np.arange(size)[:, None]
    x, weight = roots_genlaguerre(size + 1, 2 * m)
    laguerre = np.sqrt(factorial(n) / factorial(n + 2 * m)) * eval_genlaguerre(n, 2 * m, x / rate)
    expected = laguerre * weight @ laguerre.T / rate ** (2 * m + 1)
    np.testing.assert_allclose(
        CluttonBrockBasis(m, size, B).coupling(Gravity(Softening(softening)))[0, 0], expected, atol=1e-9
    )


@pytest.mark.parametrize("m", [0, 1, 2])
def test_the_densities_are_biorthogonal_to_the_potentials(m):
    basis = CluttonBrockBasis(m, 8, B)
    r = basis.radii()
    densities = basis.density(np.eye(8, dtype=complex))
    sources = (
        -2 * np.pi * np.trapezoid(basis.values(r)[..., None] * densities * r[:, None] ** 2, np.log(r), axis=1)
    )
    # The tabulated radii leave out the far tail, which falls slowly for m = 0.
    np.testing.assert_allclose(sources, np.eye(8), atol=1e-3 if m == 0 else 1e-6)
