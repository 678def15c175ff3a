"""Stability is judged once, and every output repeats it with what it is said of."""

import csv
import json
import math
from dataclasses import replace

import pytest
from made_up_modes import margin, mode, solution

from discmodes import discs, load
from discmodes.models.units import NATURAL
from discmodes.pipeline.store import Store
from discmodes.report import figures
from discmodes.report.saved import restore, save
from discmodes.report.summary import summary
from discmodes.report.sweep import files, words
from discmodes.report.sweep.figures import branches_figure, map_figure, verdicts_figure
from discmodes.report.verdict import verdict
from discmodes.results.modes import BranchPoint, Searched
from discmodes.results.run import Run
from discmodes.results.stability import stability
from discmodes.spec.document import Document
from discmodes.spec.sweep import Threshold
from discmodes.sweep import records
from discmodes.sweep.gather import gather
from discmodes.sweep.records import Outcome, Solve
from discmodes.sweep.schedule import point_keys
from discmodes.sweep.study import read_study
from discmodes.sweep.threshold import find_threshold
from discmodes.sweep.variations import read_variations

DISC = discs.kuzmin()
MODEL = {"model": {"kind": "kuzmin"}, "eig": {"gamma_min": 0.02}}
RANGE = {"omega_range": (0.7, 0.9), "growing_range": (0.7, 0.9)}
NEUTRAL = mode(1 + 1e-4j, "converged", 2e-4)


def refined(*modes, **more):
    return solution(*modes, **{"tolerance": 1e-2, "gamma_min": 0} | more)


def gathered(folder, study, outcome):
    """A study whose every point has this outcome."""
    store, keys = Store(folder), point_keys(study)
    for key, task in zip(keys, study.tasks, strict=True):
        records.save_outcome(store, key, task.document, outcome)
    return gather(study, keys, store, (), {})


def swept(folder, found, axes=None):
    study = read_study(Document(MODEL | {"sweep": axes or {"softening": [0, 0.1]}}, folder))
    return gathered(folder, study, Outcome((Solve.of(found),), (), NATURAL, (), (), ()))


def varied(folder, found):
    study = read_variations(Document(MODEL, folder), 20, Store(folder))
    given, heavier = (task for task in study.tasks if task.change.label in ("no change", "20% more mass"))
    tasks = [given, replace(heavier, point=heavier.point._replace(number=2))]
    study = replace(study, tasks=tasks, axes={"change": [task.change.label for task in tasks]})
    return gathered(folder, study, Outcome((Solve.of(found),), (), NATURAL, (), (), ()))


def table(results, name):
    folder = results.study.base.folder
    files.write_files(results, results.study.base, folder)
    return list(csv.DictReader((folder / f"{name}.csv").read_text(encoding="utf-8").splitlines()))


def reopened(folder, found):
    save(Run("made up", 2, DISC, (found,)), folder / "modes.h5")
    return load(folder)


@pytest.mark.parametrize(
    ("found", "judged"),
    [
        (refined(), "stable"),
        (refined(mode(1 + 0.3j, "spurious", 0.3)), "stable"),
        (refined(mode(1 - 0.01j, "converged", 1e-5), gamma_min=-0.05), "stable"),
        (refined(mode(1 - 0.01j, "unconverged", math.inf), gamma_min=-0.05), "stable"),
        (refined(doubts=("out of work",)), "undecided"),
        (refined(NEUTRAL), "undecided"),
        (refined(NEUTRAL, gamma_min=5e-5), "undecided"),
        (refined(mode(1 - 1e-6j, "converged", 1e-5), gamma_min=-0.05), "undecided"),
        (refined(mode(1 + 0.01j, "unconverged", 0.1)), "undecided"),
        (refined(mode(1 + 0.01j, "unconverged", math.inf)), "undecided"),
        (refined(mode(1 + 0.03j, "unconverged", 0.02), gamma_min=0.02), "undecided"),
        (refined(mode(1 + 0.01j, "unconverged", 1e-3)), "unstable"),
        (refined(mode(1 + 0.01j, "converged", 1e-5), NEUTRAL, doubts=("out of work",)), "unstable"),
    ],
)
def test_every_output_gives_the_same_judgement(tmp_path, found, judged):
    result, results = reopened(tmp_path, found), swept(tmp_path, found)
    assert result.stability == result.summary["methods"][0]["stability"] == judged
    assert stability(restore(tmp_path / "modes.h5").solutions[0], exists=True) == judged
    said = {"stable": "is stable", "unstable": "unstable", "undecided": "undecided"}
    assert [word for word, phrase in said.items() if phrase in result.verdict] == [judged]
    assert {row["verdict"] for row in table(results, "sweep")} == {judged}
    assert {each["stability"] for each in files.summary(results)["solves"]} == {judged}
    assert ("at 2 and" in words.verdict(results)) == (judged == "unstable")
    assert ("none at 2" in words.verdict(results)) == (judged == "stable")
    onset, _ = find_threshold(lambda x: Solve.of(found, x), Threshold(key="x", between=(0, 1)))
    assert onset.status == judged.replace("undecided", "unconverged")


def test_an_almost_neutral_mode_leaves_vary_undecided(tmp_path):
    found = files.summary(varied(tmp_path, refined(NEUTRAL)))
    assert {(each["stability"], each["verdict"]) for each in found["variations"]} == {("undecided", "failed")}
    assert found["robust"] == "depends"


def test_a_threshold_needs_a_decided_solve_on_each_side():
    def solve(x):
        return Solve.of(refined(mode(1 + 1e-2j * (x - 0.99), "converged", 2e-4), gamma_min=-0.05), x)

    short, wide = (find_threshold(solve, Threshold(key="x", between=(0, end)))[0] for end in (1, 2))
    assert (short.status, wide.status) == ("unconverged", "converged")


@pytest.mark.parametrize("modes", [(), (mode(1 + 0.1j, "converged", 1e-5),)])
def test_a_disc_that_cannot_exist_is_neither_stable_nor_unstable(modes):
    hot = discs.custom(potential=discs.Logarithmic(1, 1), Sigma=discs.ExponentialProfile(1, 1), sigma_r=1.5)
    (method,) = summary(Run("hot", 2, hot, (refined(*modes),)))["methods"]
    assert method["stability"] == "no equilibrium" and "stable" not in method["verdict"]
    solve = Solve.of(refined(*modes), 0, "Too hot.")
    assert find_threshold(lambda x: solve, Threshold(key="x", between=(0, 1)))[0].status == "unconverged"


def test_methods_that_disagree_leave_the_result_undecided(tmp_path):
    both = refined(), solution(mode(1 + 0.1j, method="ecb"), label="ecb")
    save(Run("two", 2, DISC, both), tmp_path / "modes.h5")
    assert load(tmp_path).stability == "undecided"


def test_stable_in_a_range_is_said_of_that_range(tmp_path):
    found, said = refined(**RANGE), "0.7 < Re ω < 0.9"
    result, results, variations = reopened(tmp_path, found), swept(tmp_path, found), varied(tmp_path, found)
    assert result.growing_range == (0.7, 0.9) and f"Only {said} was searched" in result.verdict
    for each, name in ((results, "sweep"), (variations, "variations")):
        assert said in words.verdict(each) and said in words.fastest_table(each, 9)[0].rows[0]
        row = table(each, name)[0]
        assert (row["growing_low"], row["growing_high"], said in row["note"]) == ("0.7", "0.9", True)
    assert files.summary(variations)["variations"][0]["growing_range"] == [0.7, 0.9]
    plane = swept(tmp_path, found, {"softening": [0, 0.1], "model.L0": [0.1, 0.2]})
    for figure in (branches_figure(results, "softening"), map_figure(plane), verdicts_figure(variations)):
        assert said in figure.get_suptitle()

    search = Threshold(key="softening", between=(0, 1))
    onset, solves = find_threshold(lambda x: Solve.of(found, x), search)
    study = read_study(Document(MODEL | {"threshold": search.model_dump()}, tmp_path))
    results = gathered(tmp_path, study, Outcome(tuple(solves), (onset,), NATURAL, (), (), ()))
    assert "stable at both ends" in words.verdict(results) and said in words.verdict(results)
    assert said in words.threshold_table(results, 9)[0].rows[0]
    assert table(results, "threshold")[0]["growing_high"] == "0.9"


SEARCHED = (Searched(-math.inf, 0.6, 0.004), Searched(0.6, 1.0, -0.05), Searched(1.0, math.inf, 0.004))
DEEP = refined(
    gamma_min=-0.05,
    omega_range=(0.6, 1.0),
    searched=SEARCHED,
    branch_points=(BranchPoint(0.0, "l = 0 far out"), BranchPoint(0.7, "l = -1 at its peak")),
)


def test_a_default_range_bounds_only_the_damped_modes(tmp_path):
    result = reopened(tmp_path, DEEP)
    assert result.growing_range is None and result.verdict.startswith("no m = 2 mode with γ > 0; at this m,")
    assert "Damped modes were sought only for 0.6 < Re ω < 1;" in result.verdict
    shallow = "For Re ω < 0.6 and for 1 < Re ω, modes were sought only above γ = 0.004"
    assert shallow in result.verdict and shallow in words.verdict(swept(tmp_path, DEEP))
    (method,) = json.loads(json.dumps(result.summary, allow_nan=False))["methods"]
    assert method["searched"][0] == {"low": None, "high": 0.6, "floor": 0.004}
    assert method["branch_points"][1] == {"omega": 0.7, "name": "l = -1 at its peak"}
    (stored,) = restore(tmp_path / "modes.h5").solutions
    assert (stored.searched, stored.branch_points) == (DEEP.searched, DEEP.branch_points)


@pytest.mark.parametrize(
    ("found", "white", "shaded"),
    [
        (DEEP, [(0.4, -0.04), (0.29, 0.006), (0.51, 0.006)], [(0.4, -0.052), (0.29, 0.002), (0.51, -0.01)]),
        (refined(gamma_min=0.02, **RANGE), [(0.4, 0.03)], [(0.4, 0.01), (0.345, 0.03), (0.455, 0.03)]),
    ],
)
def test_the_spectrum_shades_what_was_not_searched(found, white, shaded):
    (ax,) = figures.spectrum_figure([found], NATURAL).axes
    outline = ax.collections[0].get_paths()[0]
    assert not outline.contains_points(white).any() and outline.contains_points(shaded).all()
    marks = [line.get_xydata().tolist() for line in ax.lines if line.get_label() == "branch point"]
    assert marks == [[[0.35, 0]]] * (found is DEEP)
    assert ("l = -1 at its peak" in [text.get_text() for text in ax.texts]) == (found is DEEP)


@pytest.mark.parametrize("factor", [None, 2.0])
def test_an_unconverged_margin_is_a_bound(tmp_path, factor):
    rough = replace(
        margin(factor, None, status="unconverged"), at_least=1.2789, limited_by="raise budget.work"
    )
    found = refined(margin=rough)
    result, results = reopened(tmp_path, found), swept(tmp_path, found)
    assert "is at least 1.27 (this margin did not converge: raise budget.work)" in result.verdict
    assert (result.margin.at_least, result.margin.limited_by) == (1.2789, "raise budget.work")
    assert "at least 1.27 (unconverged)" in words.fastest_table(results, 9)[0].rows[0]
    assert table(results, "sweep")[0]["margin_at_least"] == "1.2789"
    assert result.plot_margin().axes[0].lines[-1].get_xydata().tolist() == [[1 / 1.2789, 0]]
    assert branches_figure(results, "softening").axes[2].lines[1].get_ydata().tolist() == [1.2789] * 2


def test_a_margin_that_was_not_found_is_not_called_large(tmp_path):
    found = refined(margin=margin(None, None, status="unconverged"))
    assert "is not known" in verdict(found, DISC) and "100" not in verdict(found, DISC)
    assert "unknown (unconverged)" in words.fastest_table(swept(tmp_path, found), 9)[0].rows[0]


def test_a_mode_may_enter_a_range_from_the_side():
    side, floor = (
        refined(gamma_min=0.02, margin=margin(1.6, omega=omega), **RANGE)
        for omega in (0.7 + 0.4j, 0.8 + 0.02j)
    )
    assert "would enter that range from the side, at Ω_p = 0.3500 and γ = 0.4000" in verdict(side, DISC)
    assert "side" not in verdict(floor, DISC)
    rings = (figures.margin_figure(each, NATURAL).axes[0].lines[-1] for each in (side, floor))
    assert ["above the line" in each.get_label() for each in rings] == [True, False]
