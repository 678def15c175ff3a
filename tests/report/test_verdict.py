import pytest
from made_up_modes import mode, solution

from discmodes.models.units import GALACTIC, NATURAL
from discmodes.report.verdict import verdict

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
