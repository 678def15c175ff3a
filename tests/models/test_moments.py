"""Each DF integrates back to its disc."""

from dataclasses import replace

import numpy as np
import pytest
from galaxies import Sigma, sigma_r, v_c
from scipy.integrate import dblquad

from discmodes import InputError, discs

R = np.array([0.05, 0.6, 2.0, 8.0])


def exponential(r):
    return 0.3 * np.exp(-0.7 * np.hypot(1, r))


def kuzmin(r):
    return (1 + r**2) ** -1.5 / (2 * np.pi)


def isochrone(r):
    return (np.arcsinh(r) - r / np.hypot(1, r)) / (2 * np.pi * r**3)


EXACT = [
    *((discs.exponential(N, 0.7, 0.3, L0=0), exponential) for N in (0, 1, 6, 40)),
    *((discs.miyamoto(n, L0=0), kuzmin) for n in (0, 3, 40)),
    *((discs.kuzmin(m_K, L0=0), kuzmin) for m_K in (3, 6, 11, 20)),
    *((discs.isochrone(m_K, L0=0), isochrone) for m_K in (4, 9, 12, 20)),
    (discs.exponential(6, 0.7, 0.3, L0=0.5, retrograde=True), exponential),
    (discs.miyamoto(retrograde=True), kuzmin),
    (discs.kuzmin(retrograde=True), kuzmin),
    (discs.isochrone(retrograde=True), isochrone),
]


@pytest.mark.parametrize(("disc", "expected"), EXACT, ids=[disc.title for disc, _ in EXACT])
def test_an_exact_df_gives_its_surface_density(disc, expected):
    np.testing.assert_allclose(discs.moments(disc, R, step=0.1).Sigma, expected(R), rtol=1e-6)
    np.testing.assert_allclose(disc.Sigma(R), expected(R), rtol=1e-10)


@pytest.mark.parametrize("q", [1, 6, 11.44, 2000])
def test_zangs_df_gives_mestels_disc(q):
    disc = discs.toomre_zang(q, active_fraction=0.5)
    found = discs.moments(replace(disc, df=replace(disc.df, tapers=())), R, step=0.1)
    np.testing.assert_allclose(found.Sigma, 0.5 / (2 * np.pi * R), rtol=1e-8)
    np.testing.assert_allclose(found.sigma_r, (q + 1) ** -0.5, rtol=1e-8)
    np.testing.assert_allclose(found.Q, 2**0.5 * 4 * np.pi / (3.36 * (q + 1) ** 0.5), rtol=1e-8)


@pytest.mark.parametrize("df", ["quasi_isothermal", "shu", "dehnen"])
def test_a_warm_df_nears_its_target_as_the_square_of_its_dispersion(df):
    r, misses = np.array([3.0, 6.0, 12.0]), []
    for scale in (0.1, 0.05):
        target = lambda r, scale=scale: scale * sigma_r(r)  # noqa: E731
        found = discs.moments(
            discs.custom(v_c=v_c, Sigma=Sigma, sigma_r=target, df=df, L0=0, units="galactic"), r, 0.1
        )
        ratios = [found.Sigma / 1e6 / Sigma(r), found.sigma_r / target(r), found.v_phi / v_c(r)]
        misses.append(np.abs(np.array(ratios) - 1).max(axis=1))
    assert misses[0].max() < 0.01
    np.testing.assert_allclose(misses[0] / misses[1], 4, rtol=0.05)


def test_moments_against_an_integral_over_velocities():
    """With retrograde stars, at the default accuracy."""

    def integral(weight):
        def integrand(v_r, v_phi):
            E = (v_r**2 + v_phi**2) / 2 - 2**-0.5
            return weight(v_r, v_phi) * 3 / (2 * np.pi**2) * E**2 * (1 + np.tanh(v_phi / 0.4)) / 2

        escape = 2**0.25
        return 2 * dblquad(integrand, -escape, escape, 0, lambda v: np.sqrt(escape**2 - v**2), epsrel=1e-6)[0]

    found = discs.moments(discs.miyamoto(n=0, L0=0.4, retrograde=True), np.array([1.0]))
    mass = integral(lambda v_r, v_phi: 1)
    assert found.Sigma == pytest.approx(mass, rel=2e-3)
    assert found.v_phi == pytest.approx(integral(lambda v_r, v_phi: v_phi) / mass, rel=2e-3)
    assert found.sigma_r**2 == pytest.approx(integral(lambda v_r, v_phi: v_r**2) / mass, rel=2e-3)


def test_the_milky_way_df_is_near_its_target_at_the_sun():
    found = discs.moments(discs.milky_way(), np.array([8.0]))
    assert found.Sigma == pytest.approx(47e6, rel=0.1)
    assert found.sigma_r == pytest.approx(1.1 * 27.3, rel=0.1)


def test_one_radius_is_enough_and_the_centre_is_refused():
    disc = discs.kuzmin(L0=0)
    assert discs.moments(disc, 1.0).Sigma == pytest.approx([kuzmin(1.0)], rel=5e-3)
    for r in ([0, 1], [np.nan], [], [[1, 2]]):
        with pytest.raises(InputError, match="greater than 0"):
            discs.moments(disc, r)
