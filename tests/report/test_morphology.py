"""Patterns whose shapes are known in closed form."""

from dataclasses import replace

import numpy as np
import pytest
from made_up_modes import spiral
from scipy.special import gammaincinv, ndtri

from discmodes.results.morphology import morphology


def pattern(Sigma_1, r=None, corotation=(3.0,)):
    r = np.geomspace(1e-3, 30, 3000) if r is None else r
    values = Sigma_1(r) + 0j
    return replace(spiral(), r=r, Sigma_1=values, V_1=-values, corotation=corotation)


def oval(r):
    """Its energy goes as r⁵ exp(−2r²) dr."""
    return r**2 * np.exp(-(r**2))


@pytest.mark.parametrize(("m", "pitch"), [(1, 12), (2, 20), (2, -20), (3, 35), (4, 70)])
def test_a_logarithmic_spiral_has_its_pitch_angle_and_extent(m, pitch):
    """Its energy is a Gaussian in ln r, of mean 1/4 and variance 1/8."""
    found = morphology(spiral(peak=2, winding=m / np.tan(np.radians(pitch))), m)
    assert (found.form, found.bar_length, found.corotation_ratio) == ("spiral", None, None)
    assert found.pitch_angle == pytest.approx(pitch, rel=1e-3)
    assert found.extent == pytest.approx(2 * np.exp(1 / 4 + ndtri([0.1, 0.9]) / 8**0.5), rel=1e-3)


def test_an_arm_that_falls_behind_the_rotation_trails():
    """The disc turns towards rising φ, and the density is the real part of Σ₁ exp(imφ)."""
    crest = lambda r: -np.log(r) / np.tan(np.radians(25))  # noqa: E731
    found = morphology(pattern(lambda r: oval(r) * np.exp(-2j * crest(r))), 2)
    assert found.pitch_angle == pytest.approx(25, rel=1e-3)


@pytest.mark.parametrize("r", [None, np.linspace(0.01, 8, 800)])
def test_a_straight_bar_ends_with_its_energy(r):
    found, end = morphology(pattern(lambda r: np.exp(3j) * oval(r), r), 2), np.sqrt(gammaincinv(3, 0.9) / 2)
    assert (found.form, found.pitch_angle) == ("bar", 90)
    assert (found.bar_length, found.corotation_ratio) == pytest.approx((end, 3 / end), rel=1e-3)


@pytest.mark.parametrize(("start", "form"), [(1.0, "spiral"), (1.3, "bar")])
def test_a_bar_ends_where_its_arms_have_turned(start, form):
    """The arms turn by 20° in a tenth of ln r. Of the energy, 44% lies within 1.105, and 78% within 1.437."""
    turned = lambda r: np.radians(200) * np.log(np.maximum(r / start, 1))  # noqa: E731
    found = morphology(pattern(lambda r: oval(r) * np.exp(2j * turned(r))), 2)
    assert found.form == form
    assert found.bar_length == (pytest.approx(start * np.exp(0.1), rel=1e-3) if form == "bar" else None)


def test_a_node_is_no_winding():
    assert morphology(pattern(lambda r: oval(r) * (1.1 - r)), 2).pitch_angle == 90


def test_a_spike_at_the_centre_changes_nothing():
    plain, spiked = (morphology(pattern(lambda r, a=a: oval(r) + a * np.exp(-r / 2e-3)), 2) for a in (0, 5j))
    assert spiked.form == "bar" and spiked.bar_length == pytest.approx(plain.bar_length, rel=1e-3)


def test_only_two_arms_make_a_bar_and_none_make_rings():
    assert [morphology(pattern(oval), m).form for m in range(4)] == ["ring", "spiral", "bar", "spiral"]
    assert morphology(pattern(oval), 0).pitch_angle is None
    assert morphology(pattern(oval, corotation=()), 2).corotation_ratio is None
