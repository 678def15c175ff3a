from decimal import Decimal

import numpy as np
import pytest
from made_up_modes import mode

from discmodes.models.units import GALACTIC, NATURAL
from discmodes.report.digits import e_folding, e_folding_myr, measured, short_pair, speed_and_growth


def read(text):
    digits, _, power = text.partition("e")
    return [Decimal(part).scaleb(int(power or 0)) for part in digits.strip("()").split(" ± ")]


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.4394429, 1.2e-5, "0.43944 ± 0.00002"),
        (144.4038, 0.014, "144.40 ± 0.02"),
        (1234.5, 31, "1230 ± 40"),
        (-1e-13, 1.5e-5, "0.00000 ± 0.00002"),
        (3.14159e-16, 1e-19, "(3.142 ± 0.002)e-16"),
        (0.1272045, None, "0.12720"),
    ],
)
def test_only_supported_digits_are_shown(value, error, text):
    assert measured(value, error) == text


def test_the_printed_bar_covers_the_true_one_and_is_not_much_wider():
    random = np.random.default_rng(1)
    for _ in range(2000):
        value = random.normal() * 10 ** random.uniform(-12, 12)
        error = abs(value) * 10 ** random.uniform(-9, 1)
        shown, bar = map(float, read(measured(value, error)))
        assert abs(shown - value) + error <= bar * (1 + 1e-6)
        assert bar < 3 * error


def test_the_error_of_the_pattern_speed_is_that_of_omega_over_m():
    assert speed_and_growth(4, 2 + 0.5j, 0.008) == ("0.500 ± 0.002", "0.500 ± 0.008")
    assert speed_and_growth(0, 1e-17 + 0.5j, 0.008) == ("0.000 ± 0.008", "0.500 ± 0.008")


def test_a_figure_shows_no_more_digits_than_the_error_supports():
    assert short_pair(mode(0.87888 + 0.12720j, "converged", 1e-5)) == "(0.439, 0.127)"
    assert short_pair(mode(0.87888 + 0.12720j, "unconverged", 0.03)) == "(0.44, 0.13)"
    assert short_pair(mode(2.4 + 0.00213j)) == "(1.20, 0.0021)"


def test_e_folding_time_agrees_with_si_units():
    kpc_in_km, myr_in_s = 3.0856775815e16, 365.25 * 86400 * 1e6
    assert e_folding_myr(16.35, GALACTIC) == pytest.approx(kpc_in_km / 16.35 / myr_in_s, rel=1e-8)
    assert e_folding_myr(16.35, NATURAL) is None
    assert e_folding(mode(144 + 16.35j, "converged", 0.01), GALACTIC) == "59.8"
    assert e_folding(mode(144 + 16.35j, "unconverged", 1), GALACTIC) == "60"


def test_an_unbounded_error_is_shown_as_such():
    assert speed_and_growth(2, 0.87888 + 0.00127j, np.inf) == ("0.44 ± ∞", "0.001 ± ∞")
