"""Weak modes, damped modes and margins, against a separate solver of the continuous disc."""

import numpy as np
import pytest

import discmodes

HALF_MESTEL = {"kind": "toomre_zang", "q": 11.44, "active_fraction": 0.5, "outer_taper": {"L0": 11.5, "n": 5}}
EXPONENTIAL = [
    (2.425344 + 0.4324289j, 3e-05), (1.0347669 + 0.2614009j, 1e-05), (1.1538651 + 0.2399851j, 2e-05),
    (0.8070037 + 0.1818331j, 1e-05), (0.7007558 + 0.1245071j, 1e-05), (0.5831784 + 0.0755707j, 8e-06),
    (2.0391077 + 0.0672564j, 3e-05), (0.4899171 + 0.035565j, 3e-05), (1.9887719 + 0.0335326j, 3e-05),
    (0.4148541 + 0.0142791j, 4e-05),
]  # fmt: skip
CASES = {
    "low floor": (
        "toomre_zang",
        {"gamma_min": 0.002, "omega_range": (0.3, 3)},
        [(0.8788859 + 0.1272046j, 2e-7)],
        None,
    ),
    "barely unstable": (
        {"kind": "toomre_zang", "active_fraction": 0.72},
        {"gamma_min": 0.001, "margin": True},
        [(0.7907887 + 0.0134811j, 1e-4)],
        (0.95896, 3e-4),
    ),
    "stable": (HALF_MESTEL, {"gamma_min": 0.001, "margin": True}, [], (1.18896, 1e-4)),
    "damped": (
        HALF_MESTEL,
        {"gamma_min": -0.055, "omega_range": (0.6, 1.0)},
        [(0.7763753 - 0.0448654j, 2e-5)],
        None,
    ),
    "many": ("exponential", {"gamma_min": 0.012}, EXPONENTIAL, None),
}


def method(result):
    return result.summary["methods"][0]


@pytest.mark.parametrize("name", CASES)
def test_the_modes_and_the_margin_converge_with_no_doubt(name):
    model, settings, expected, margin = CASES[name]
    result = discmodes.solve(model, **settings)
    assert [mode.status for mode in result.modes] == ["converged"] * len(expected)
    for mode, (omega, uncertainty) in zip(result.modes, expected, strict=True):
        assert abs(mode.omega - omega) <= mode.error + uncertainty
    assert not method(result)["doubts"]
    if margin:
        found = method(result)["margin"]
        assert found["status"] == "converged"
        assert abs(found["factor"] - margin[0]) <= found["error"] + margin[1]


def test_a_mode_appears_just_over_the_margin_and_not_just_under_it():
    def solved(mass):
        return discmodes.solve({"kind": "isochrone", "mass_factor": mass}, gamma_min=0.02, tolerance=1e-3)

    margin = method(solved(0.3))["margin"]
    assert not solved(0.3 * 0.99 * margin["factor"]).modes
    (mode,) = solved(0.3 * 1.01 * margin["factor"]).modes
    assert mode.omega.real == pytest.approx(margin["omega"][0], rel=0.01)


def test_a_margin_on_a_flat_branch_is_taken_at_its_own_crossing():
    """The eigenvalue runs almost along the axis, so first order from nearby is wrong by many bars."""
    model = {"kind": "milky_way", "sigma_r0": 22.7, "q": 0.324, "L0": 104, "mass_factor": 0.174}
    margin = method(discmodes.solve(model, m=3, gamma_min=0.747, margin=True, tolerance=1e-3))["margin"]
    assert abs(margin["factor"] - 3.16641) <= margin["error"] + 2e-5  # from benchmarks/second_solver


def test_of_two_rings_that_cross_almost_together_the_margin_is_the_first():
    """The second is at 5.9755."""
    model = {
        "kind": "custom",
        "units": "galactic",
        "potential": [{"kind": "own_gravity"}, {"kind": "hernquist", "mass": 4.37e11, "a": 28.1}],
        "Sigma": {"kind": "exponential_disc", "mass": 3.58e10, "a": 3.65},
    } | {"Q": 1.18, "df": "dehnen", "taper": "gaussian", "mass_factor": 0.226}
    found = discmodes.solve(model, m=0, softening=0.105, gamma_min=1.17, margin=True, tolerance=1e-3)
    margin = method(found)["margin"]
    assert abs(margin["factor"] - 5.97377) <= margin["error"] + 3e-5  # from benchmarks/second_solver


def test_a_crossing_that_hides_among_many_branches_is_the_margin():
    """From step to step each branch moves to about where the next one was."""
    model = {"kind": "milky_way", "sigma_r0": 22, "q": 0.313, "L0": 0}
    model["thickness"] = {"profile": "sech2", "scale": 0.13}
    margin = method(discmodes.solve(model, softening=0.042, gamma_min=8.5, tolerance=1e-3))["margin"]
    assert abs(margin["factor"] - 1.085879) <= margin["error"] + 4e-6  # from benchmarks/second_solver


@pytest.mark.filterwarnings("ignore:a mode may be missing")
def test_zeros_that_trail_from_a_branch_point_are_spurious_and_the_depth_that_holds_is_told():
    with pytest.warns(UserWarning, match="the search holds down to γ = "):
        keys = {"omega_range": (0.1, 0.35), "tolerance": 1e-2, "budget": {"work": 1}}
        result = discmodes.solve(HALF_MESTEL, gamma_min=-0.055, **keys)
    # The mode of the outer taper stands above them.
    first, *rest = result.summary["modes"]
    assert first["status"] != "spurious" and {mode["status"] for mode in rest} == {"spurious"}
    for x, gamma in (mode["omega"] for mode in rest):
        (stretch,) = (each for each in method(result)["searched"] if each["low"] < x <= each["high"])
        assert gamma <= stretch["floor"]
    assert result.stability == "stable"


def test_a_disc_is_not_called_stable_until_a_tenth_of_the_floor_is_searched():
    """Its one mode grows at 0.0135, under the default floor of 0.016."""
    result = discmodes.solve({"kind": "toomre_zang", "active_fraction": 0.72}, tolerance=1e-2)
    assert method(result)["gamma_min"] == 0.0016
    assert np.allclose([mode.omega for mode in result.modes], [0.7907887 + 0.0134811j], atol=2e-4)
