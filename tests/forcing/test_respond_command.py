"""`discmodes respond`, and what the other commands make of a forcing."""

import csv
import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from command import discmodes
from forcings import LIGHT_KUZMIN, ROUGHLY, bar

from discmodes import load


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The tests share its store."""
    folder = tmp_path_factory.mktemp("respond")
    spec = {
        "model": LIGHT_KUZMIN,
        "softening": 0.2,
        "forcing": bar(1, [0.6, 0.3], growth_rate=0.3),
        **ROUGHLY,
    }
    (folder / "bar.yaml").write_text(json.dumps(spec))
    return folder


@pytest.fixture(autouse=True)
def _in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def test_a_list_of_speeds_leaves_files_that_agree_and_a_spec_that_repeats_it():
    summary = discmodes("respond", "bar.yaml", "--json").json
    responses = summary["responses"]
    assert [each["pattern_speed"] for each in responses] == [0.6, 0.3]
    assert all(sum(each["torque_by_l"].values()) == pytest.approx(each["torque"]) for each in responses)
    assert json.loads(Path("runs/bar/summary.json").read_text()) == summary
    torques = [each["torque"] for each in responses]
    with Path("runs/bar/torques.csv").open() as table:
        assert [float(row["torque"]) for row in csv.DictReader(table)] == torques
    with h5py.File("runs/bar/response.h5") as file:
        assert file["torque"][...].tolist() == torques
        assert file["Sigma_1"].shape == (2, len(file["r"]))
        assert file["torque_by_l"][1, list(file["l"]).index(-1)] == responses[1]["torque_by_l"]["-1"]
        assert all(each.attrs["units"] for each in file.values())
    assert Path("runs/bar/report.html").read_text(encoding="utf-8").count("<img") == 2
    assert load("runs/bar").summary["name"] == "bar"

    again = discmodes("respond", "runs/bar/spec.yaml", "--json")
    assert again.computed == [] and again.json["responses"] == responses


def test_a_passing_satellite_leaves_its_frames_and_its_history():
    forcing = "forcing={kind: satellite, mass: 0.01, radius: 2, core: 1, pulse: 3, until: 6, frames: 3}"
    settings = forcing, "name=flyby", "budget.work=0.5", "tolerance=1e-6"
    outcome = discmodes("respond", "bar.yaml", *(f"--set={each}" for each in settings))
    assert "did not reach the tolerance" in outcome.err and "unconverged" in outcome.out
    assert outcome.status == 0 and "has gained the angular momentum" in outcome.out
    summary = json.loads(Path("runs/flyby/summary.json").read_text())
    assert summary["forcing"]["pattern_speed"] == pytest.approx(5**-0.75)  # Ω of Kuzmin's disc at r = 2
    with h5py.File("runs/flyby/response.h5") as file:
        assert file["frames"][...].tolist() == [0, 3, 6] and np.isin(file["frames"], file["t"]).all()
        assert file["Sigma_1"].shape == (len(file["t"]), len(file["r"]))
        assert file["angular_momentum"][-1] == summary["evolution"]["angular_momentum"] != 0
    assert Path("runs/flyby/frames.png").exists()


def test_a_steady_answer_is_refused_for_an_unstable_disc_by_the_name_of_its_mode():
    Path("zang.yaml").write_text(json.dumps({"model": {"kind": "toomre_zang"}, "forcing": bar(2, 0.4)}))
    outcome = discmodes("respond", "zang.yaml", "--set", "forcing.growth_rate=0.1")
    assert outcome.status == 2 and "Ω_p = 0.439" in outcome.err and "γ = 0.127" in outcome.err
    assert not Path("runs/zang").exists()


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ("forcing=null", "forcing: this key is needed"),
        ("m=0", "m = 0"),
        ("forcing.pattern_speed=[]", "forcing.pattern_speed"),
        ("forcing.growth_rate=-1", "forcing.growth_rate"),
        ("forcing.pulse=2", "forcing.growth_rate"),
        ("forcing.until=2", "add pulse or switch_on"),
        ("forcing={kind: bar, a: 1}", "forcing.pattern_speed"),
        ("forcing={kind: bar, a: 1, pattern_speed: [1, 2], pulse: 1}", "one pattern speed"),
        ("forcing={kind: bar, a: 1, pattern_speed: 1, pulse: 1, frames: [99]}", "forcing.frames"),
    ],
)
def test_mistakes_are_named(setting, said):
    outcome = discmodes("respond", "bar.yaml", "--set", setting)
    assert outcome.status == 2 and said in outcome.err


def test_the_other_commands_say_what_they_do_with_a_forcing():
    assert "`discmodes respond`" in discmodes("grid", "bar.yaml").err
    refused = discmodes("check", "bar.yaml", "--set", "forcing.a=1e-9", "--set", "model={kind: toomre_zang}")
    assert refused.status == 2 and "diverges" in refused.err
    swept = discmodes("sweep", "bar.yaml", "--set", "sweep.forcing.a=[1, 2]")
    assert swept.status == 2 and "do not depend on the forcing" in swept.err


def test_no_command_deletes_what_another_wrote():
    def carry_out(command, *more):
        assert discmodes(command, "bar.yaml", "--set=name=shared", *more).status == 0
        files = (each for each in Path("runs/shared").glob("[!.]*") if each.is_file())
        return {each.name: each.read_bytes() for each in files}

    responded = carry_out("respond")
    sampled = carry_out("sample", "--particles=100")
    assert sampled.items() > responded.items()
    solved = carry_out("eig")
    assert set(solved.values()) > set(sampled.values())
    assert solved["respond-summary.json"] == responded["summary.json"] != solved["summary.json"]
    assert "report.html" not in solved  # it would pass for that of the new summary
    again = carry_out("respond")
    assert again["run-summary.json"] == solved["summary.json"] and "respond-summary.json" not in again
    assert again["particles.h5"] == sampled["particles.h5"]


def test_the_verdict_on_a_pinned_centre_leads_with_that():
    forcing = "forcing={kind: satellite, mass: 1, radius: 30, core: 5, pattern_speed: 0.3, growth_rate: 1}"
    settings = forcing, "name=pinned", "m=1", "budget.work=0.3"
    pinned, free = (
        discmodes("respond", "bar.yaml", "--json", *(f"--set={each}" for each in (*settings, *more))).json
        for more in ((), ("forcing.recoil=true",))
    )
    assert pinned["methods"][0]["verdict"].startswith("The galaxy's centre is pinned")
    assert "recoil: true" in pinned["warnings"][0]
    assert not any("is pinned" in each for each in (free["methods"][0]["verdict"], *free["warnings"]))
    assert free["forcing"]["recoil"] and free["responses"][0]["torque"] != pinned["responses"][0]["torque"]
