"""Steady and growing forcings, against a separate solver and against what must hold."""

import astropy.units as u
import numpy as np
import pytest
from forcings import HALF_MESTEL, LIGHT_KUZMIN, ROUGHLY, bar
from scipy.integrate import quad

import discmodes
from discmodes import InputError, discs
from discmodes.forcing.forcing import Satellite


@pytest.fixture(scope="module")
def slow_and_fast():
    return discmodes.respond(HALF_MESTEL, bar(2, [0.25, 0.4])).wakes


@pytest.fixture
def steady(slow_and_fast):
    return slow_and_fast[1]


def assert_agrees(wake, dressed, bare, rtol):
    """With the torques of a separate solver, with self-gravity and without, which are good to `rtol`."""
    assert wake.status == "converged"
    assert (wake.torque, wake.torque_bare) == pytest.approx((dressed, bare), rel=rtol)
    assert abs(wake.torque - dressed) < wake.error < rtol * abs(dressed)
    assert sum(wake.torque_by_l.values()) == pytest.approx(wake.torque, rel=1e-9)
    assert sum(wake.torque_bare_by_l.values()) == pytest.approx(wake.torque_bare, rel=1e-9)
    # −∫ Σ₁ ∂V/∂φ dA, from the wake as it is drawn.
    pull = 2 * np.pi * (wake.Sigma_1.conj() * wake.V_forcing).imag * wake.r**2
    assert np.trapezoid(pull, np.log(wake.r)) == pytest.approx(dressed, rel=rtol)


def test_steady_bars(slow_and_fast):
    assert_agrees(slow_and_fast[0], -0.344221, -0.1639, 1e-3)
    assert_agrees(slow_and_fast[1], 0.4309985, 0.04090231, 1e-3)


def test_a_growing_bar():
    (wake,) = discmodes.respond(HALF_MESTEL, bar(2, 0.4, growth_rate=0.05), tolerance=1e-3).wakes
    assert_agrees(wake, 0.0676964, 0.02614112, 1e-3)


def test_a_bar_that_outgrows_the_modes_of_a_softened_disc():
    (wake,) = discmodes.respond("miyamoto", bar(1.5, 0.5, growth_rate=0.4), softening=0.05, **ROUGHLY).wakes
    assert_agrees(wake, 0.08495144, 0.03671919, 0.02)


def test_a_steady_bar_takes_angular_momentum_at_the_inner_resonance_and_gives_it_at_the_outer(steady):
    assert steady.torque_by_l[-1] < 0 < steady.torque_by_l[1]
    # With a flat rotation curve, κ = √2 Ω = √2/r.
    radii = steady.inner_lindblad + steady.corotation + steady.outer_lindblad
    assert radii == pytest.approx((1 + np.array([-1, 0, 1]) / np.sqrt(2)) / 0.4)


@pytest.mark.filterwarnings("ignore:.*wound too tightly")
def test_a_bar_that_is_switched_on_slowly_tends_to_the_steady_torque(steady):
    forcing = bar(2, 0.4, switch_on=40, until=240)
    evolution = discmodes.respond(HALF_MESTEL, forcing, budget={"work": 5}, **ROUGHLY).evolution
    assert evolution.torque[-1] == pytest.approx(steady.torque, rel=0.01)
    assert evolution.torque_bare[-1] == pytest.approx(steady.torque_bare, rel=0.01)
    assert abs(evolution.torque[-1] - steady.torque) < evolution.torque_error[-1] + steady.error
    assert abs(evolution.torque[0]) < 1e-9
    gained = np.trapezoid(evolution.torque, evolution.t)
    assert evolution.angular_momentum[-1] == pytest.approx(gained, rel=1e-3)


@pytest.mark.filterwarnings("ignore:The DF's own")
def test_a_function_with_quantities_on_a_galaxy_scales_from_a_bar_with_g_1():
    """The function's phase only turns the bar."""
    length, speed, G = 3.0, 200.0, 4.30091727e-6

    def disc(units, a, speed, G):
        mass = speed**2 * a / G
        return {
            "kind": "custom",
            "units": units,
            "potential": [{"kind": "logarithmic", "v0": speed, "core": a}],
            "Sigma": {"kind": "exponential_disc", "mass": 0.3 * mass, "a": 0.7 * a},
            "sigma_r": {"kind": "constant", "value": 0.25 * speed},
            "L0": 0.1 * a * speed,
        }

    def turned_bar(r):
        x = (r / (length * u.kpc)).to_value("")
        return -np.exp(0.7j) * (1000 * speed * u.m / u.s) ** 2 * x**2 / (1 + x**2) ** 2.5

    natural = discmodes.respond(disc("natural", 1, 1, 1), bar(1, 0.4, growth_rate=0.5), **ROUGHLY).wakes[0]
    rate = speed / length * u.km / u.s / u.kpc
    forcing = {"function": turned_bar, "pattern_speed": (0.4 * rate).to("1/Myr"), "growth_rate": 0.5 * rate}
    galactic = discmodes.respond(disc("galactic", length, speed, G), forcing, **ROUGHLY)
    assert galactic.summary["forcing"]["kind"] == "function"
    wake = galactic.wakes[0]
    assert wake.torque == pytest.approx(natural.torque * speed**4 * length / G, rel=2e-3)
    Sigma_1 = np.interp(length, wake.r, wake.Sigma_1) * 1e6 * G * length / speed**2
    assert Sigma_1 == pytest.approx(np.exp(0.7j) * np.interp(1, natural.r, natural.Sigma_1), rel=0.01)


def test_thickness_weakens_only_the_gravity_of_the_wake():
    forcing, layer = bar(1, 0.8, growth_rate=0.5), {"profile": "sech2", "scale": 0.3}
    thin, thick = (
        discmodes.respond(LIGHT_KUZMIN | keys, forcing, **ROUGHLY) for keys in ({}, {"thickness": layer})
    )
    assert "in the plane" in thick.summary["assumptions"][-1]
    thin, thick = thin.wakes[0], thick.wakes[0]
    assert thick.torque_bare == pytest.approx(thin.torque_bare, rel=1e-3)
    assert 0.2 < (thick.torque - thick.torque_bare) / (thin.torque - thin.torque_bare) < 0.8


@pytest.mark.parametrize("m", [1, 3])
def test_a_satellite_is_one_harmonic_of_a_plummer_sphere(m):
    def harmonic(phi, r):
        return -2 * np.cos(m * phi) / np.sqrt(r**2 + 25 - 10 * r * np.cos(phi) + 0.3**2) / np.pi

    r = np.array([0.5, 4.9, 20])
    expected = [quad(harmonic, -np.pi, np.pi, (each,), points=[0])[0] for each in r]
    assert Satellite(GM=2, radius=5, core=0.3)(r, m) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("forcing", "said"),
    [
        ({"function": lambda r: r**2}, "diverges in the outskirts"),
        ({"function": lambda r: r**-4.0}, "diverges in the centre"),
        ({"function": lambda r: np.sqrt(5 - r)}, "function is nan"),
        ({"function": lambda r: 1.0}, "one value for each radius"),
        ({"function": lambda r: 0 * r}, "zero wherever the disc is"),
        ({"function": np.exp, "amplitude": 2}, "forcing.amplitude"),
        ({"function": 3}, "forcing.function"),
        ({"kind": "bar", "a": 2 * u.kpc}, "G = 1"),
    ],
)
def test_a_potential_that_has_no_torque_is_refused(forcing, said):
    with pytest.raises(InputError, match=said):
        discmodes.respond(discs.toomre_zang(), forcing | {"pattern_speed": 0.4})


def test_a_galaxy_that_recoils_feels_only_the_tide():
    r, free, pinned = np.array([0.01, 0.3]), Satellite(2, 50, 1e-3, True), Satellite(2, 50, 1e-3)
    assert free(r, 1) == pytest.approx(-3 / 8 * 2 * r**3 / 50**4, rel=1e-3, abs=0)  # the m = 1 of P₃
    assert (free(r, 2) == pinned(r, 2)).all()
    assert abs(Satellite(2, 5, 4, True)(r, 1)[0]) < 1e-5 * abs(Satellite(2, 5, 4)(r, 1)[0])
