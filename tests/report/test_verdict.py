from dataclasses import replace

import numpy as np
import pytest
from made_up_modes import margin, mode, solution

from discmodes import discs
from discmodes.models.disc import Measured
from discmodes.report.verdict import verdict
from discmodes.results.modes import Sensitivity
from discmodes.results.notes import NO_EQUILIBRIUM, warnings
from discmodes.results.run import Run

NATURAL = discs.exponential()
GALACTIC = replace(NATURAL, units=discs.milky_way().units)
TRUE = mode(0.8788859 + 0.1272046j, "converged", 2e-5)
FALSE = mode(0.34 + 0.034j, "spurious", limited_by="the mesh's outer edge")
UNSURE = mode(1.8 + 0.8j, "unconverged", 0.02, limited_by="the basis")


def refined(*modes, **more):
    return verdict(solution(*modes, tolerance=1e-4, **more), NATURAL)


def test_converged_modes_are_counted_and_spurious_ones_are_not():
    assert refined(TRUE, FALSE, mode(0.5 + 0.05j, "converged", 1e-5)) == (
        "2 unstable m = 2 modes with γ > 0.02; "
        "the fastest has Ω_p = 0.43944 ± 0.00002 and γ = 0.12720 ± 0.00003."
    )


def test_a_disc_with_only_spurious_modes_is_stable():
    assert refined(FALSE).startswith("no m = 2 mode with γ > 0.02; at this m, the disc is stable")


def test_stability_is_not_claimed_without_grounds():
    for text in (refined(UNSURE), refined(doubts=("the time ran out",)), verdict(solution(), NATURAL)):
        assert "is stable" not in text
        assert "γ > 0.02" in text


def test_an_unconverged_mode_is_named_with_its_cause():
    text = refined(TRUE, UNSURE)
    assert text.startswith("1 converged unstable m = 2 mode")
    assert "What limited convergence: the basis" in text
    assert "faster than any converged mode" in text


@pytest.mark.parametrize("modes", [(), (TRUE,), (TRUE, UNSURE)])
@pytest.mark.parametrize("tolerance", [None, 1e-4])
def test_every_doubt_is_repeated(modes, tolerance):
    text = verdict(
        solution(*modes, tolerance=tolerance, doubts=("one count failed.", "time ran out")), NATURAL
    )
    assert text.endswith("A mode may be missing: one count failed; time ran out.")


def test_a_fixed_mesh_is_called_unchecked():
    text = verdict(solution(mode(0.87 + 0.12j)), NATURAL)
    assert text.startswith("1 unchecked m = 2 mode")
    assert "±" not in text


def test_physical_units_bring_the_e_folding_time():
    text = verdict(solution(mode(144.4 + 16.35j, "converged", 0.01), tolerance=1e-4, gamma_min=2.6), GALACTIC)
    assert "γ > 2.6 km/s/kpc" in text
    assert "e-folding time 59.8 Myr" in text


def test_an_axisymmetric_mode_has_no_pattern_speed():
    text = refined(mode(0.128j, "converged", 1e-5, m=0), m=0)
    assert "Re ω = 0.00000" in text
    assert "Ω_p" not in text


def test_a_stable_disc_is_told_its_margin():
    assert refined(gamma_min=0.001, margin=margin(1.189)) == (
        "no m = 2 mode with γ > 0.001; with 1.189 ± 0.001 times the mass there would be one, "
        "at Ω_p = 0.4120. At this m, the disc is stable down to that growth rate."
    )
    assert "even with 100 times the mass" in refined(margin=margin(None))
    assert "margin did not converge" in refined(margin=margin(1.2, 0.1, status="unconverged"))


def test_an_unstable_disc_is_told_how_much_lighter_it_must_be():
    assert "With less than 0.720 ± 0.001 times the mass there would be none" in refined(
        TRUE, margin=margin(0.72)
    )


DEEP = {"gamma_min": -0.05, "omega_range": (0.6, 1.0), "growing_range": (0.6, 1.0)}
DAMPED = mode(0.776 - 0.045j, "converged", 1e-5)


def test_a_damped_mode_is_never_counted_as_unstable():
    text = refined(DAMPED, **DEEP)
    assert text.startswith(
        "no m = 2 mode with γ > 0 and 0.6 < Re ω < 1; at this m and in that range of Re ω, the disc is "
        "stable down to that growth rate. Only 0.6 < Re ω < 1 was searched."
    )
    assert (
        "Down to γ = -0.05 there is 1 damped mode; it has Ω_p = 0.388000 ± 0.000005 and γ = -0.04500" in text
    )
    assert "unstable" not in text
    assert refined(TRUE, DAMPED, **DEEP).startswith("1 unstable m = 2 mode with γ > 0 and")
    assert "e-folding" not in verdict(solution(DAMPED, tolerance=1e-4, **DEEP), GALACTIC)


def test_zeros_that_did_not_converge_are_not_called_damped_modes():
    text = refined(mode(0.7 - 0.03j, "unconverged", 2e-3, limited_by="a branch point"), **DEEP)
    assert "no converged damped mode" in text and "1 zero below" in text and "a branch point" in text


@pytest.mark.parametrize(
    ("slope", "hangs"), [(0.01 + 0.01j, False), (0.1j, True), (-0.3, True), (None, False)]
)
def test_a_mode_that_hangs_on_the_taper_is_named(slope, hangs):
    weak = mode(1 + 0.1j, "converged", 1e-5, sensitivity=Sensitivity(0.3j, slope))
    assert ("The mode hangs on the inner taper" in refined(weak)) == hangs
    assert ("Mode 2 hangs on the inner taper" in refined(TRUE, weak)) == hangs


def test_the_freedom_of_a_fit_is_told():
    fitted = mode(1 + 0.1j, "converged", 1e-5, sensitivity=Sensitivity(0.3j, fit=0.004 - 0.006j))
    assert "fit of the DF changes its Ω_p by +0.002 and γ by -0.006" in refined(fitted)


@pytest.mark.parametrize(("first", "hangs"), [(0.3, False), (np.exp(0.25), True)])
def test_a_mode_inside_the_first_measured_radius_is_named(first, hangs):
    """The made-up mode's energy is a Gaussian in ln r, about ln r = 1/4."""
    disc = replace(NATURAL, measured={"v_c": Measured(np.array([first, 9]), np.ones(2))})
    text = verdict(solution(TRUE, tolerance=1e-4), disc)
    assert ("inside the first measured radius" in text) == hangs == ("50% of its energy" in text)


@pytest.mark.parametrize("modes", [(), (TRUE,)])
def test_a_disc_that_cannot_exist_leads_the_verdict(modes):
    hot = discs.custom(v_c=lambda r: r / np.hypot(r, 1), Sigma=lambda r: np.exp(-r), sigma_r=1.5)
    text = verdict(solution(*modes, tolerance=1e-4), hot)
    assert text.startswith("No equilibrium") and "m = 2 mode" in text
    assert NO_EQUILIBRIUM in warnings(Run("hot", 2, hot, ())) and not warnings(Run("fine", 2, GALACTIC, ()))


FROM_DATA = replace(GALACTIC, measured={"v_c": Measured(np.array([0.01, 9]), np.ones(2))})


@pytest.mark.parametrize(
    ("error", "fit", "said"),
    [
        (2e-4, 0.2 + 0.1j, "Ω_p ≈ 38.8 and γ ≈ 4.3 km/s/kpc (e-folding time 230 Myr)"),
        (2e-4, None, "Ω_p ≈ 38.8 and γ ≈ 4.26 km/s/kpc (e-folding time 230 Myr)"),
        (2e-4, 12j, "Ω_p ≈ 39 and γ ≈ 4 km/s/kpc (e-folding time 200 Myr)"),
        (0.6, 0.2 + 0.1j, "Ω_p = 38.8 ± 0.4 and γ = 4.3 ± 0.7"),
    ],
)
def test_a_disc_from_data_gets_the_digits_that_its_assumptions_leave(error, fit, said):
    found = mode(77.56884 + 4.25731j, "converged", error, sensitivity=Sensitivity(8j, fit=fit))
    assert said in verdict(solution(found, tolerance=1e-2), FROM_DATA)


def test_and_so_does_its_margin():
    stable = solution(tolerance=1e-4, margin=margin(1.18934, 1e-5, 77.56884 + 0.02j))
    assert "with about 1.19 times the mass there would be one, at Ω_p = 38.8 km" in verdict(stable, FROM_DATA)
