"""The package against the second solver, and the calibration against answers that are wrong on purpose."""

from copy import deepcopy
from math import inf

import numpy as np
import pytest
from scipy import interpolate

from benchmarks import error_bars, trial
from benchmarks.comparison import Check, answer_of, judge
from benchmarks.random_discs import Case, random_case
from benchmarks.second_solver.basis import _faded
from benchmarks.second_solver.polish import Root, _eigenvector
from benchmarks.second_solver.truth import Solver, Truth, Value
from discmodes import discs

TOOMRE_ZANG = 0.8788858568 + 0.1272045628j  # from E. Polyachenko's Kalnajs_log_spirals

pytestmark = pytest.mark.skipif(not hasattr(interpolate, "AAA"), reason="the search needs SciPy 1.15")


@pytest.fixture(scope="module")
def zang():
    """The package's summary, the truth, and the solver that gave it."""
    disc = discs.toomre_zang()
    solver = Solver(disc, m=2, softening=0, length=2, Omega=0.42, gamma_min=0.05)
    case = Case("toomre_zang", "growing", False, False, 2, 0.42, {"gamma_min": 0.05, "margin": True})
    return answer_of(case, disc, 1e-3), solver.solve(margin=True), solver


def outcomes(summary, truth, solver):
    return [each.outcome for each in judge(summary, truth, solver)]


def test_the_second_solver_finds_the_published_mode_within_its_uncertainty(zang):
    [mode] = zang[1].modes
    assert abs(mode.value - TOOMRE_ZANG) < mode.uncertainty < 1e-5


def test_the_end_of_the_basis_takes_nothing_from_long_waves():
    """A loss of a part in ten million would be common to every level, and so in no uncertainty."""
    bump = np.exp(-(np.linspace(-10, 10, 400)[:, None] ** 2) / 2)
    assert _faded(bump) == pytest.approx(bump, rel=0, abs=1e-12)


def test_the_nearest_eigenvalue_is_found_among_many_that_are_almost_as_near():
    distances = np.where(np.arange(100) == 37, 1, 1 + 1e-6)
    vector = _eigenvector(np.diag(1 + distances * np.exp(2j * np.pi * np.arange(100) / 100)), Root(1j))
    assert abs(vector[37]) == pytest.approx(1)


def test_the_second_solver_tells_a_close_pair_of_rings_apart():
    """The values are a separate solver's, to 2e-5."""
    truth = Solver(discs.toomre_zang(q=9), m=0, softening=0, length=2, Omega=0.42, gamma_min=0.08).solve()
    assert truth.sure
    assert [each.value for each in truth.modes] == pytest.approx([0.128586j, 0.12764j], abs=2e-5)


def test_the_second_solver_continues_below_the_axis():
    """The value is a separate solver's, to 2e-5."""
    disc = discs.toomre_zang(q=11.44, active_fraction=0.5, outer_taper=discs.OuterTaper(11.5, 5))
    mode = Solver(disc, m=2, softening=0, length=2, Omega=0.42, gamma_min=-0.055).mode(Root(0.78 - 0.04j))
    assert abs(mode.value - (0.7763753 - 0.0448654j)) < 2e-5


def test_a_count_that_is_short_hides_no_mode(zang, monkeypatch):
    box = zang[2].box(None)
    monkeypatch.setattr(box, "count", lambda mass: 0)
    [root], whole = box.modes(0.045)
    assert root.omega == pytest.approx(TOOMRE_ZANG, abs=1e-2)
    assert not whole


def test_a_mode_can_enter_a_range_through_its_side(zang):
    """With more mass the mode moves to the right. So the margin of a range that starts at it is 1."""
    truth = zang[2].solve((TOOMRE_ZANG.real, 1), margin=True)
    assert truth.margin.value == pytest.approx(1, abs=1e-5)


def test_the_mode_and_the_margin_agree_with_the_second_solver(zang):
    assert [(each.quantity, each.outcome) for each in judge(*zang)] == [
        ("growing", "holds"),
        ("margin", "holds"),
    ]


def test_wrong_answers_are_caught(zang):
    summary, *rest = deepcopy(zang[0]), *zang[1:]
    [mode], margin = summary["modes"], summary["methods"][0]["margin"]
    assert outcomes(summary | {"modes": []}, *rest) == ["MISSED", "holds"]
    assert outcomes(summary | {"modes": [mode, mode]}, *rest) == ["holds", "FALSE", "holds"]
    assert outcomes(summary | {"modes": [mode | {"omega": [2, 0.3]}]}, *rest) == ["FALSE", "MISSED", "holds"]
    mode["omega"][1] += 3 * mode["error"]
    margin["factor"] += 3 * margin["error"]
    assert outcomes(summary, *rest) == ["FAILS", "FAILS"]


@pytest.mark.parametrize(("gamma", "outcome"), [(0.2, "missed in doubt"), (0.1, "MISSED")])
def test_a_doubt_excuses_only_what_it_covers(zang, gamma, outcome):
    summary, *rest = zang
    method = summary["methods"][0] | {"doubts": [f"spurious roots reach γ = {gamma}, and could hide a mode"]}
    assert outcomes(summary | {"modes": [], "methods": [method]}, *rest)[0] == outcome


@pytest.mark.parametrize(
    ("searched", "outcome"),
    [
        ([(-inf, inf, 0.05)], "MISSED"),
        ([(-inf, 0.5, 0.2), (0.5, inf, 0.1)], "MISSED"),
        ([(-inf, 0.5, 0.05), (0.5, inf, 0.2)], "not searched"),
        ([(1, 2, 0.05)], "not searched"),
    ],
)
def test_a_mode_is_missed_only_where_it_was_sought(zang, searched, outcome):
    summary, *rest = zang
    method = summary["methods"][0] | {"searched": searched}
    assert outcomes(summary | {"modes": [], "methods": [method]}, *rest)[0] == outcome


@pytest.mark.parametrize(("share", "outcome"), [(0.9, "holds"), (1.01, "FAILS")])
def test_a_bound_on_the_margin_must_hold(zang, share, outcome):
    summary, truth, solver = deepcopy(zang[0]), *zang[1:]
    summary["methods"][0]["margin"] |= {"factor": None, "at_least": share * truth.margin.value}
    assert outcomes(summary, truth, solver) == ["holds", outcome]


@pytest.mark.parametrize(
    ("ending", "bar", "others", "met"),
    [
        ("solved", 4e-4, ["undecided inside"], [True, True, True]),
        ("solved", 4e-4, ["FAILS"], [False, True, True]),
        ("solved", 4e-4, ["MISSED"], [False, True, True]),
        ("TOO SLOW", 4e-4, [], [False, True, True]),
        ("solved", 6e-4, [], [True, False, True]),
        ("solved", 4e-4, ["undecided inside", "no root"], [True, True, False]),
    ],
)
def test_what_the_calibration_demands(ending, bar, others, met):
    checks = [Check("growing", each, 1.0001j, bar, truth=Value(1j, 1e-6)) for each in 9 * ["holds"] + others]
    assert list(error_bars.demands([trial.Trial(0, random_case(0), ending, checks)]).values()) == met


def test_the_calibration_has_rings_and_steps():
    cases = [random_case(error_bars.FIRST_SEED + index) for index in range(error_bars.COUNT)]
    steps = [each.arguments["model"] for each in cases if each.step]
    assert sum(each.arguments["m"] == 0 for each in cases) > 5 < len(steps)
    assert all(layer["L0"] == 0 for model in steps for layer in model.get("populations", [model]))


def test_a_stale_truth_is_found_again(monkeypatch, tmp_path):
    found = iter(range(9))
    monkeypatch.setattr(trial, "truth_of", lambda case, solver: next(found))
    assert [trial.known(0, tmp_path).truth for _ in range(2)] == [0, 0]
    monkeypatch.setattr(trial, "_disc", lambda case: discs.toomre_zang())
    assert [trial.known(0, tmp_path).truth for _ in range(2)] == [1, 1]
    monkeypatch.setattr(trial, "_source", lambda path: "other code")
    assert trial.known(0, tmp_path).truth == 2


def test_an_uncertain_truth_bears_out_nothing(zang):
    summary, truth, solver = zang
    vague = truth._replace(modes=(truth.modes[0]._replace(uncertainty=0.01),))
    assert outcomes(summary, vague, solver)[0] == "undecided inside"


def test_a_truth_that_cannot_decide_is_sharpened(zang, tmp_path):
    summary, truth, solver = zang
    vague = truth._replace(modes=(Value(TOOMRE_ZANG + 0.005, 0.01),))
    mode, _ = trial._judged(0, summary, vague, solver, tmp_path)
    assert mode.outcome == "holds"
    assert abs(mode.truth.value - TOOMRE_ZANG) < mode.truth.uncertainty < 1e-6


def test_every_disc_is_reported_and_its_truth_is_found_once(monkeypatch, tmp_path, capsys):
    asked = []

    def truth_of(case, solver):
        asked.append(case)
        return Truth((Value(1 + 1j, 1e-6),), (), True, None)

    def answer_of(case, disc, tolerance):
        while case.question == "weak":
            pass
        raise ZeroDivisionError

    monkeypatch.setattr(trial, "truth_of", truth_of)
    monkeypatch.setattr(trial, "answer_of", answer_of)
    for _ in range(2):
        assert error_bars.main(["2", "0", "--jobs", "1", "--limit", "1", "--out", str(tmp_path)]) == 1
        assert "2 discs: 1 (CRASHED), 1 (TOO SLOW)" in capsys.readouterr().out
    assert len(asked) == 2
    assert len((tmp_path / "seeds_0_to_1_at_0.001.csv").read_text().splitlines()) == 3
