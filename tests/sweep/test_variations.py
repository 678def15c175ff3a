"""`vary`: which changes it makes, and what it concludes from their modes."""

import json

import pytest
from command import discmodes, python
from made_up_modes import mode, solution

from discmodes.api.varying import vary
from discmodes.basics.errors import InputError
from discmodes.models.units import NATURAL
from discmodes.pipeline.store import MemoryStore, Store
from discmodes.report.sweep.files import summary
from discmodes.spec.document import Document
from discmodes.spec.examples import FOLDER
from discmodes.sweep import records
from discmodes.sweep.gather import gather
from discmodes.sweep.records import Outcome, Solve
from discmodes.sweep.schedule import point_keys
from discmodes.sweep.variations import read_variations

THIN = {"Sigma": {"kind": "exponential", "central": 0.1, "scale": 1}, "Q": 1.5}
THICK = THIN | {"df": "shu", "L0": 0.3, "taper": "power", "thickness": {"profile": "sech2", "scale": 0.2}}
PAIR = {
    "kind": "custom",
    "units": "natural",
    "potential": [{"kind": "logarithmic", "v0": 1, "core": 0.5}],
    "populations": [THIN | {"L0": 0.1}, THICK],
}
GAS = {"Sigma": {"kind": "exponential", "central": 0.05, "scale": 1, "core": 0.5}, "sound_speed": 0.1}
GAS_ALONE = {key: value for key, value in PAIR.items() if key != "populations"} | {"gas": GAS}
SPARC = {"kind": "sparc", "file": "own_sparc_rotmod.dat"}


def study_of(model, percent=20, **keys):
    return read_variations(Document({"model": model, **keys}, FOLDER), percent, MemoryStore())


def changes_of(model, **keys):
    return {task.change.label: task.change.values for task in study_of(model, **keys).tasks}


@pytest.mark.parametrize(
    ("model", "own"),
    [
        ({"kind": "toomre_zang"}, {"a gentler taper (n = 2)", "σ_r higher (q = 3.86)"}),
        ({"kind": "exponential"}, {"L0 halved", "retrograde stars", "σ_r lower (N = 9)"}),
        ({"kind": "miyamoto", "L0": 0, "n": 0}, {"the default inner taper", "σ_r lower (n = 1)"}),
        ({"kind": "kuzmin", "retrograde": True}, {"no retrograde stars", "σ_r higher (m_K = 4)"}),
        ({"kind": "milky_way"}, {"L0 doubled", "σ_r 20% lower"}),
        ({"kind": "table", "file": "own_table.csv"}, {"a Gaussian taper", "Shu's DF", "a matched DF"}),
        (PAIR, {"a tanh taper", "retrograde stars", "the thickness doubled"}),
        (GAS_ALONE, {"the sound speed 20% lower", "a gas thickness of 0.21"}),
        (PAIR | {"gas": GAS}, {"the gas held rigid", "the sound speed 20% higher"}),
    ],
)
def test_every_variation_is_a_valid_spec_of_its_own_at_one_floor(model, own):
    study = study_of(model)
    assert own | {"no change", "20% more mass", "m = 0", "m = 1", "m = 3", "m = 4"} <= set(
        study.axes["change"]
    )
    assert "thickness" in {task.change.topic for task in study.tasks}
    assert len(set(point_keys(study))) == len(study.tasks)
    floors = {task.document.validate().eig.gamma_min for task in study.tasks}
    assert len(floors) == 1
    assert floors.pop() > 0


def test_each_population_is_changed_from_its_own_values():
    changes = changes_of(PAIR, percent=10)
    assert changes["L0 halved"] == {"model.populations.0.L0": 0.05, "model.populations.1.L0": 0.15}
    assert changes["Shu's DF"] == {"model.populations.0.df": "shu"}
    assert changes["the thickness halved"] == {"model.populations.1.thickness.scale": 0.1}
    assert changes["10% less mass"] == {"model.mass_factor": 0.9}


def test_the_gas_is_switched_and_changed_from_its_own_values():
    assert changes_of(SPARC)["the gas responding"] == {"model.gas": True}
    profile = GAS | {"sound_speed": {"kind": "exponential", "central": 0.1, "scale": 9}}
    changes = changes_of(PAIR | {"gas": profile, "potential": [*PAIR["potential"], {"kind": "own_gravity"}]})
    assert changes["the sound speed 20% lower"] == {"model.gas.sound_speed.central": 0.08}
    assert changes["no gas"] == {"model.gas": None}  # its pull goes too, so it is not called rigid
    assert not {"no gas", "the gas held rigid"} & set(changes_of(GAS_ALONE))

    study = study_of(SPARC | {"gas": True})
    gas = {task.change.label: task.document.validate().model.gas for task in study.tasks}
    given, faster, thicker = (
        gas[name] for name in ("no change", "the sound speed 20% higher", "the gas thickness doubled")
    )
    assert (faster.sound_speed, faster.thickness) == (12, given.thickness)
    assert (thicker.sound_speed, thicker.thickness.scale) == (10, 2 * given.thickness.scale)
    assert gas["the gas held rigid"] is None


def test_each_file_that_gives_a_Sigma_is_smoothed_or_not():
    assert changes_of(SPARC)["Σ smoothed"] == {"model.Sigma_smoothing": 0.3}
    smoothed = changes_of(SPARC | {"Sigma_smoothing": 0.3})
    assert smoothed["Σ not smoothed"] == {"model.Sigma_smoothing": 0} and "Σ smoothed" not in smoothed
    file = {"kind": "table", "file": "own_table.csv"}
    parts = {
        "kind": "custom",
        "units": "galactic",
        "potential": [file],
        "populations": [{"Sigma": file, "Q": 2}],
    }
    assert changes_of(parts)["Σ smoothed"] == {"model.populations.0.Sigma.Sigma_smoothing": 0.3}
    assert "Σ smoothed" not in changes_of(PAIR)


def test_the_specs_own_numerics_are_kept_where_they_suit_a_verdict():
    keys = {"tolerance": 1e-5, "eig": {"gamma_min": 0.2, "solver": "dense"}, "grid": {"N_J": 20}, "m": 3}
    study = study_of({"kind": "kuzmin"}, **keys)
    spec = study.base.validate()
    assert (spec.tolerance, spec.eig.gamma_min, spec.eig.solver, spec.grid) == (1e-5, 0.2, "search", None)
    assert ("m = 2" in study.axes["change"], "m = 3" in study.axes["change"]) == (True, False)


GROWING = {"unstable": [mode(1 + 0.1j, "converged", 1e-3)], "fast": [mode(1.5 + 0.2j, "converged", 1e-3)]}


def concluded(folder, usual, special, model=None):
    """The summary of variations whose outcomes are made up."""
    study, store = study_of(model or {"kind": "kuzmin"}, eig={"gamma_min": 0.02}), Store(folder)
    keys = point_keys(study)
    for key, task in zip(keys, study.tasks, strict=True):
        state = special.get(task.change.label, usual)
        if state in ("refused", "failed"):
            records.note_failure(store, key, records.Failure("a cause", state))
            continue
        found = solution(
            *GROWING.get(state, []), m=task.document.validate().m, doubts=("why",) * (state == "?")
        )
        sample = Solve.of(found, None, "Too hot." if state == "hot" else None)
        records.save_outcome(store, key, task.document, Outcome((sample,), (), NATURAL, (), (), ()))
    return summary(gather(study, keys, store, (), {}))


@pytest.mark.parametrize(
    ("usual", "special", "robust", "words"),
    [
        ("stable", {"m = 1": "unstable"}, "stable", "unstable at m = 1; stable at m = 0, 3 and 4"),
        ("unstable", {"L0 halved": "fast"}, "unstable", "in all 9 variations, with Ω_p from 0.5 to 0.75"),
        ("unstable", {"retrograde stars": "stable"}, "depends", "made by the inner taper"),
        (
            "unstable",
            {"20% less mass": "stable"},
            "depends",
            "8 of 9 variations, with Ω_p = 0.5; it is stable",
        ),
        ("stable", {"20% more mass": "unstable"}, "depends", "it is unstable with 20% more mass"),
        ("unstable", {"L0 halved": "hot", "L0 doubled": "refused"}, "unstable", "in all 7 variations"),
        ("stable", {"L0 halved": "?"}, "depends", "8 of 9 variations. No verdict was reached with L0 halved"),
        ("stable", {"L0 halved": "failed"}, "depends", "No verdict was reached with L0 halved"),
        ("stable", {"no change": "hot"}, "depends", "As given, the disc has no equilibrium. Too hot."),
    ],
)
def test_a_verdict_is_robust_only_if_every_disc_that_exists_shares_it(
    tmp_path, usual, special, robust, words
):
    found = concluded(tmp_path, usual, special)
    assert (found["robust"], words in found["verdict"]) == (robust, True), found["verdict"]
    assert ("inner taper" in found["verdict"]) == ("retrograde stars" in special)
    assert {each["verdict"] for each in found["variations"]} <= {
        "stable",
        "unstable",
        "no equilibrium",
        "failed",
    }


@pytest.mark.parametrize(
    ("usual", "special", "words"),
    [
        ("unstable", {"Σ smoothed": "stable"}, "The mode hangs on the bumps in Σ"),
        (
            "unstable",
            {"Σ smoothed": "fast"},
            "Σ smoothed, its (Ω_p, γ) goes from (0.500, 0.100) to (0.750, 0.200)",
        ),
        ("stable", {"the gas responding": "unstable"}, "The verdict hangs on whether the gas responds"),
        ("unstable", {"20% more mass": "fast"}, None),
    ],
)
def test_what_hangs_on_the_gas_or_on_bumps_is_named(tmp_path, usual, special, words):
    text = concluded(tmp_path, usual, special, SPARC)["verdict"]
    assert text.count("hangs") == bool(words) and (words or "") in text


SCRIPT = """\
import json, sys, discmodes
found = discmodes.vary("exponential", gamma_min=0.3, budget={"work": 0.1}, jobs=1, out=sys.argv[1])
print(json.dumps(found.summary))
"""


def test_a_script_with_no_guard_and_the_command_give_the_modes_of_a_plain_run(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    found = python(tmp_path / "script.py", tmp_path).json
    folder = tmp_path / "disc" / "vary"
    assert json.loads((folder / "summary.json").read_text())["variations"] == found["variations"]
    assert (folder / "variations.png").exists()

    again = discmodes("vary", folder / "spec.yaml", "--out", tmp_path, "--set", "name=disc", "--json")
    assert again.computed == []
    by_change = {each["change"]: each for each in again.json["variations"]}
    rates = [by_change[name]["modes"][0]["growth_rate"] for name in ("no change", "20% more mass")]
    assert rates[0] < rates[1]
    settings = (f"--set={key}={value}" for key, value in by_change["L0 halved"]["set"].items())
    plain = discmodes("eig", folder / "spec.yaml", "--out", tmp_path / "cold", *settings, "--json").json
    assert plain["modes"][0]["omega"] == pytest.approx(by_change["L0 halved"]["modes"][0]["omega"], rel=1e-8)


@pytest.mark.parametrize(
    ("model", "keys", "message"),
    [
        ("kuzmin", {"by": 100}, "between 0 and 100"),
        ("kuzmin", {"jobs": 0}, "jobs"),
        (3, {}, "keys of a model"),
    ],
)
def test_what_cannot_be_varied_is_refused(model, keys, message):
    with pytest.raises(InputError, match=message):
        vary(model, **keys)
