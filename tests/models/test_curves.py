"""Fits to made-up points whose true curve is known."""

import numpy as np
import pytest
from galaxies import Sigma, v_c

from discmodes import InputError
from discmodes.models.curves import Points, falling_curve, rotation_curve

R = np.linspace(0.5, 20, 40)
FINE = np.linspace(0.5, 20, 500)


def points(value, error=None, r=R):
    errors = None if error is None else tuple(error + 0 * r)
    return Points("t.csv", "v_c", tuple(range(2, len(r) + 2)), tuple(r), tuple(value), errors)


def miss(curve, truth, r=FINE):
    return curve.log_value(r) - np.log(truth(r))


def bumpy(r):
    return v_c(r) * (1 + 0.04 * np.exp(-((r - 8) ** 2) / 2))


def test_a_clean_table_is_followed_with_its_features():
    assert np.abs(miss(rotation_curve(points(bumpy(R))), bumpy)).max() < 1e-3


def test_a_cusp_in_a_table_with_logarithmic_radii_is_kept():
    r = np.geomspace(1e-3, 100, 60)
    assert (
        np.abs(miss(falling_curve(points(1 / r, r=r), True), lambda r: 1 / r, np.geomspace(1e-3, 50))).max()
        < 1e-3
    )


@pytest.mark.parametrize("errors_given", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_noise_is_smoothed_away(seed, errors_given):
    noisy = v_c(R) * np.exp(0.05 * np.random.default_rng(seed).normal(size=len(R)))
    assert (np.diff(R * noisy) < 0).any()  # joined up, the points would have κ² < 0
    curve = rotation_curve(points(noisy, 0.05 * noisy if errors_given else None))
    assert miss(curve, v_c).std() < 0.025
    assert curve.log_value.slope(np.geomspace(1e-9, 1e6, 5000)).min() > -0.95
    assert not curve.warnings


def test_a_point_with_a_large_error_counts_for_little():
    wrong = R[15] == R
    curve = rotation_curve(points(v_c(R) + 30 * wrong, np.where(wrong, 30, 0.2)))
    assert np.abs(miss(curve, v_c)[FINE > 5]).max() < 1e-3


def test_a_stray_point_is_named():
    assert "Line 22" in rotation_curve(points(np.where(R[20] == R, 209.0, 200.0))).warnings[0]


def test_the_rules_beyond_the_points():
    log_v = rotation_curve(points(150 * R**0.2)).log_value
    np.testing.assert_allclose(log_v.slope(np.array([1e-12, 1e-4, 100, 1e6])), [1, 1, 0, 0], atol=1e-6)
    beyond = np.array([1e-6, 0.1, 30, 60])
    np.testing.assert_allclose(miss(falling_curve(points(Sigma(R)), True), Sigma, beyond), 0, atol=1e-6)


def test_a_density_that_does_not_fall_still_gets_a_finite_mass_and_a_dispersion_never_rises():
    far = np.array([100.0, 200.0])
    assert np.diff(falling_curve(points(5 + R), True).log_value(far)) == pytest.approx(-100 / 20)
    assert np.diff(falling_curve(points(5 + R), False).log_value(far)) == pytest.approx(0, abs=1e-6)


def test_a_steep_fall_is_smoothed_if_the_errors_allow_and_refused_if_not():
    falling = 200 * (1 - 0.15 * np.tanh(R - 10))
    assert "smoothed further" in rotation_curve(points(falling, 2.5)).assumption
    for error in (None, 0.1):
        with pytest.raises(InputError, match=r"t\.csv:2\d: .*κ² ≤ 0"):
            rotation_curve(points(falling, error))


def test_a_long_steep_fall_is_refused_though_no_two_points_show_it():
    with pytest.raises(InputError, match="κ² ≤ 0, and smoothing within the errors cannot"):
        rotation_curve(points(200 * R / np.hypot(R, 1) / (1 + (R / 8) ** 4) ** 0.4, 30.0))


def test_no_ring_is_invented_inside_a_flat_topped_disc():
    r = np.arange(1, 25) * 0.75
    Sigma = 900 * np.exp(-((r / 2) ** 2)) + 60 * np.exp(-r / 2)
    log_Sigma = falling_curve(points(Sigma, 0.1 * Sigma, r), True).log_value
    assert log_Sigma.slope(np.geomspace(1e-3, 20, 300)).max() < 0
