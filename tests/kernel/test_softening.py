"""Softening in three dimensions, against the Fourier transform of each kernel's density."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import j0, j1, jv, k1, spherical_jn

import discmodes
from discmodes import discs
from discmodes.kernel.gravity import Gravity
from discmodes.kernel.quadrature import gauss
from discmodes.kernel.ring_gravity import ring_potential
from discmodes.kernel.softening import Softening
from discmodes.models.thickness import Thickness
from discmodes.particles.abundance import abundance
from discmodes.particles.mean_field import SHEETS, mean_field
from discmodes.spec.document import Document

SPLINE = {"kernel": "spline", "length": 0.1}
ROUGHLY = {"grid": {"N_J": 31, "N_e": 4}, "l_range": (-2, 3), "gamma_min": 0.08}


def factor(k, softening, scale=0.0):
    """Between two stars of an exponential layer, by an integral over the vertical wavenumber k sinh t."""
    t = np.arange(0.002, 25, 0.004)
    x = k[:, None] * np.cosh(t) * softening.length
    if softening.kernel == "plummer":
        cloud = x * k1(x)
    else:
        cloud = spherical_jn(0, 0.7 * x) ** 3 * 3 * spherical_jn(1, 0.7 * x) / (0.7 * x)
    return cloud / (1 + (k[:, None] * np.sinh(t) * scale) ** 2) ** 2 @ (0.008 / np.pi / np.cosh(t))


def of_layer(softening, scale, function):
    return Gravity(softening, (Thickness("exponential", scale) if scale else None,)).coupling(function)[0, 0]


@pytest.mark.parametrize("kernel", ["plummer", "spline"])
@pytest.mark.parametrize("scale", [0, 0.01, 0.1, 3])
def test_waves_are_weakened_as_the_kernels_transform_says(kernel, scale):
    k, softening = np.geomspace(1e-12, 1e18, 151), Softening(0.1, kernel)
    found = of_layer(softening, scale, lambda pairs: pairs.factor(k))
    np.testing.assert_allclose(found, factor(k, softening, scale), atol=1e-7, rtol=0)


@pytest.mark.parametrize(("m", "scale"), [(0, 0), (2, 0), (8, 0), (2, 0.2)])
def test_a_ring_under_the_spline_has_the_potential_of_its_bessel_integral(m, scale):
    softening, r, edges = (
        Softening(0.2, "spline"),
        np.array([0, 0.3, 0.95, 1, 1.3, 2]),
        np.arange(0, 151, 3.0),
    )
    k, dk = (each.ravel() for each in gauss(12, edges[:-1], edges[1:]))
    expected = jv(m, r[:, None] * k) @ (jv(m, k) * factor(k, softening, scale) * dk)
    found = of_layer(softening, scale, lambda pairs: ring_potential(m, r, np.array(1.0), pairs))
    np.testing.assert_allclose(found, expected, atol=1e-5 * expected.max())


@pytest.mark.parametrize("scale", [0, 0.2])
def test_the_rigid_curve_makes_up_for_the_spline(scale):
    """Kuzmin's disc has the transform exp(−k)."""
    disc = discs.miyamoto(L0=0, thickness={"profile": "exponential", "scale": scale} if scale else None)
    softening, (k, dk) = Softening(0.2, "spline"), gauss(150, np.array(0.0), np.array(25.0))
    found = mean_field(disc, abundance(disc), softening)
    i = np.searchsorted(found.r, [0.01, 0.3, 1, 3])
    expected = found.r[i] * (j1(found.r[i, None] * k) @ (k * np.exp(-k) * factor(k, softening, scale) * dk))
    np.testing.assert_allclose(found.v2_particles[i], expected, rtol=3e-3)
    if not scale:
        return

    # The mean σ_z² is the mean z ∂V/∂z. The layer's own part is half its energy's change with ln scale.
    r, z = found.r[i[2]], -scale * np.log(1 - np.abs(2 * SHEETS - 1))
    change = (factor(k, softening, 0.99 * scale) - factor(k, softening, 1.01 * scale)) / 0.02
    rigid = np.mean(np.interp(np.hypot(r, z), found.r, found.v2_rigid) * z**2 / (r**2 + z**2))
    expected = (j0(k * r) * np.exp(-k) * change) @ dk / 2 + rigid
    assert np.mean(found.sigma_z[0][:, i[2]] ** 2) == pytest.approx(expected, rel=0.02)


def test_long_waves_feel_the_spline_as_a_shorter_plummer_length():
    spline = Softening(1, "spline")
    lost = quad(lambda r: 1 - r * (spline.excess(np.array(r)) + 1 / np.hypot(r, 1)), 0, 2.8)[0]
    assert lost == pytest.approx(0.62, abs=0.005)


def test_a_mode_under_the_spline_is_that_of_a_separate_solver():
    result = discmodes.solve("miyamoto", softening=SPLINE, gamma_min=0.1, tolerance=1e-3)
    assert abs(result.modes[0].omega - (0.58474 + 0.15086j)) < 8e-4
    assert "cubic spline" in " ".join(result.summary["assumptions"])


def test_a_plain_number_is_plummers_length():
    plain, named = (
        discmodes.solve("miyamoto", softening=each, **ROUGHLY).modes[0].omega
        for each in (0.1, SPLINE | {"kernel": "plummer"})
    )
    assert plain == named
    spec = Document({"model": {"kind": "miyamoto"}, "softening": 0.1})
    assert spec.with_values({"softening.kernel": "spline"}).validate().softened == Softening(0.1, "spline")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"length": 0.1}, "softening.kernel: this key is needed"),
        ({"kernel": "spline"}, "softening.length: this key is needed"),
        (SPLINE | {"kernel": "splines"}, "softening.kernel: .* did you mean spline"),
        (SPLINE | {"length": -1}, "softening.length: .* at least 0"),
    ],
)
def test_a_mistake_is_named_once(given, message):
    with pytest.raises(discmodes.InputError, match=f"^{message}[^\n]*$"):
        discmodes.solve("miyamoto", softening=given)
