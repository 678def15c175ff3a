"""`discmodes sweep` on the local pool."""

import json
import os
import shutil
import signal

import h5py
import numpy as np
import pytest
from command import discmodes
from sweeps import SmallSweep, wait_until

from discmodes.spec.document import Document
from discmodes.sweep.schedule import point_keys
from discmodes.sweep.study import read_study

POINTS = "sweep: {model.Sigma_s: [0.1, 0.35, 0.42]}\n"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    sweep = SmallSweep(tmp_path_factory.mktemp("first"), POINTS)
    return sweep, sweep.run("--json", "--jobs", 2)


@pytest.fixture
def copy(first, tmp_path):
    """A finished sweep that a test may change."""
    shutil.copytree(first[0].out, tmp_path / "runs")
    return SmallSweep(tmp_path, POINTS)


def test_each_row_is_a_mode_of_the_plain_run_and_a_stable_point_has_a_row(first, tmp_path):
    stable, *rows = first[0].table()
    assert list(stable.items())[:5] == [
        ("model.Sigma_s", "0.1"),
        ("pattern_speed", ""),
        ("growth_rate", ""),
        ("error", ""),
        ("status", "stable"),
    ]
    for value in ("0.35", "0.42"):
        plain = discmodes(
            "eig", first[0].spec, "--out", tmp_path, "--set", f"model.Sigma_s={value}", "--json"
        )
        found = [row for row in rows if row["model.Sigma_s"] == value]
        assert found
        for name in ("pattern_speed", "growth_rate"):
            expected = [mode[name] for mode in plain.json["modes"]]
            assert [float(row[name]) for row in found] == pytest.approx(expected, rel=1e-9)


def test_two_workers_compute_a_shared_kernel_once(first):
    sweep, done = first
    assert [done.computed.count(stage) for stage in ("grid", "kernel", "eig")] == [1, 1, 3]
    assert done.json == json.loads((sweep.folder / "summary.json").read_text())
    assert not sweep.artifacts("report")
    assert not (sweep.folder / "points").exists()


def test_the_hdf5_file_has_the_table(first):
    table = first[0].table()
    with h5py.File(first[0].folder / "sweep.h5") as file:
        assert set(file["sweep"]) == set(table[0])
        assert list(file["sweep/status"].asstr()) == [row["status"] for row in table]
        np.testing.assert_array_equal(
            file["sweep/growth_rate"], [float(r["growth_rate"] or "nan") for r in table]
        )
        assert file["sweep/growth_rate"].attrs["units"] == "velocity/length"


def test_a_longer_sweep_does_only_what_is_missing_and_mends_what_is_damaged(first, copy):
    for damaged in (copy.artifacts("point")[0], copy.artifacts("kernel")[0]):
        damaged.write_bytes(damaged.read_bytes()[:-100])
    done = copy.run("--json", "--jobs", 1, "--set", "sweep.model.Sigma_s=[0.1, 0.35, 0.42, 0.45]")
    assert sorted(done.computed) == ["assemble", "eig", "kernel", "patterns", "point", "point"]
    assert copy.artifacts("kernel")[0].name in done.err
    assert done.err.count("is damaged") == 2
    assert [row for row in copy.table() if row["point"] != "4"] == first[0].table()


def test_the_same_command_again_computes_nothing_even_after_pruning(first, copy):
    assert discmodes("store", "prune", "--out", copy.out).status == 0
    assert copy.run("--json").computed == []
    assert copy.table() == first[0].table()


def test_the_spec_that_a_sweep_leaves_has_its_defaults_and_the_same_points(copy):
    left = copy.folder / "spec.yaml"
    assert "lambda: 1" in left.read_text()
    assert discmodes("sweep", left, "--out", copy.out, "--status", "--json").json["finished"] == 3


def test_force_computes_each_artifact_once_more_and_draw_reports_a_point(first, copy):
    done = copy.run("--json", "--force", "--jobs", 1, "--draw", 2)
    assert sorted(done.computed) == sorted(first[1].computed)
    assert [path.name for path in (copy.folder / "points").iterdir()] == ["2"]
    assert "Sigma_s: 0.35" in (copy.folder / "points/2/spec.yaml").read_text()
    assert (copy.folder / "points/2/report.html").exists()


def test_an_outcome_of_a_newer_format_is_refused_and_left_alone(copy):
    path = copy.artifacts("point")[0]
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    done = copy.run("--force")
    assert (done.status, "newer" in done.err, path.exists()) == (2, True, True)


def test_a_failed_point_has_its_cause_the_others_go_on_and_text_stays_text(tmp_path):
    """Plain FEM is refused with a step at L = 0."""
    label = r"=1+1 <script>$\frac$"
    methods = f"method: [{{kind: femf, N: 6, label: '{label}'}}, pme]\n"
    sweep = SmallSweep(
        tmp_path, methods + "sweep: {model.L0: [0, 0.1], model.retrograde: [false], m: [1, 2]}"
    )
    done = sweep.run("--jobs", 1)
    assert done.status == 1
    assert "point 2 (model.L0 = 0, model.retrograde = false, m = 2): femf cannot" in done.err
    (failed,) = (row for row in sweep.table() if row["status"] == "failed")
    assert (failed["point"], failed["growth_rate"], "mfemf" in failed["note"]) == ("2", "", True)
    assert {row["point"] for row in sweep.table()} == set("1234")
    assert sweep.run("--status", "--json").json["failed"] == 1

    assert {row["method"] for row in sweep.table()} == {"", "pme", f"'{label}"}
    page = (sweep.folder / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert (sweep.folder / "stability.png").exists()


@pytest.mark.parametrize("stop", ["kill", "interrupt"])
def test_a_stopped_sweep_leaves_no_process_and_is_taken_up_again(first, copy, stop):
    for path in copy.artifacts("point"):
        path.unlink()
    with copy.holding(2):
        running = copy.start("--jobs", 1)
        wait_until(lambda: copy.artifacts("point"))
        running.kill() if stop == "kill" else os.killpg(running.pid, signal.SIGINT)
        err = running.communicate(timeout=100)[1]  # this returns once no worker holds the pipe
    assert running.returncode == (-9 if stop == "kill" else 130)
    assert "Traceback" not in err
    assert copy.run("--json", "--jobs", 1).computed == ["point", "point"]
    assert copy.table() == first[0].table()


def test_a_threshold_parts_the_stable_runs_from_the_unstable(tmp_path):
    search = "threshold: {key: model.Sigma_s, between: [0.1, 0.42], precision: 0.01}\n"
    sweep = SmallSweep(tmp_path, search + "sweep: {softening: [0, 2]}")
    assert sweep.run("--jobs", 1).status == 0
    crossed, never = sweep.table("threshold")
    assert (never["status"], never["threshold"]) == ("stable", "")
    value, error = float(crossed["threshold"]), float(crossed["error"])
    assert error == pytest.approx(0.005)
    below, above = (
        discmodes("eig", sweep.spec, "--out", tmp_path, "--set", f"model.Sigma_s={at}", "--json").json[
            "modes"
        ]
        for at in (value - error, value + error)
    )
    assert not below
    assert 0.15 < above[0]["growth_rate"] < 0.18


def test_the_true_threshold_of_a_disc_is_where_its_margin_says_and_its_mode_is_one_branch(tmp_path):
    """The margin comes from one disc's Nyquist curve, and the threshold from the zeros of several."""
    sweep = SmallSweep(tmp_path, "")
    sweep.spec.write_text(
        "model: {kind: toomre_zang}\ntolerance: 0.01\n"
        "eig: {gamma_min: -0.03, omega_range: [0.7, 0.9], margin: true}\n"
        "threshold: {key: model.active_fraction, between: [0.66, 0.72], precision: 0.001}"
    )
    done = sweep.run("--jobs", 1, "--json")
    (crossing,), rows = done.json["thresholds"], sweep.table()
    damped, growing = rows[0], rows[-1]
    assert (damped["verdict"], growing["verdict"], len(done.json["solves"]) <= 5) == (
        "stable",
        "unstable",
        True,
    )
    assert float(damped["growth_rate"]) < 0 < float(growing["growth_rate"])
    assert damped["branch"] == growing["branch"]
    by_margin = 0.72 * float(growing["margin"])
    assert abs(crossing["value"] - by_margin) <= crossing["error"] + float(growing["margin_error"]) < 0.01


def test_a_point_that_the_clock_cut_short_is_named_and_run_again(tmp_path):
    sweep = SmallSweep(tmp_path, "tolerance: 1e-6\nbudget: {seconds: 1e-3}\nsweep: {model.Sigma_s: [0.42]}")
    assert "cut it short" in sweep.run("--jobs", 1).err
    assert "point" in sweep.run("--jobs", 1, "--json").computed


def test_editing_a_table_gives_its_points_new_keys_and_moving_it_does_not(tmp_path):
    for name, text in {"a.csv": "1", "moved.csv": "1", "edited.csv": "2"}.items():
        (tmp_path / name).write_text(text)
    spec = {"model": {"kind": "table"}, "sweep": {"model.file": ["a.csv", "moved.csv", "edited.csv"]}}
    original, moved, edited = point_keys(read_study(Document(spec, tmp_path)))
    assert original == moved != edited


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        ("", [], "nothing to sweep"),
        ("swep: {m: [1]}", [], "sweep"),
        ("sweep: {model.Sigma: [1]}", [], "scan.yaml:5: model.Sigma"),
        ("sweep: {model.Sigma_s: [0.3, -1]}", [], "point 2 (model.Sigma_s = -1)"),
        ("sweep: {model.N: {start: 4, stop: 5, count: 3}}", [], "point 2 (model.N = 4.5)"),
        ("sweep: {grid.N_J: [24, 100000], eig.solver: [dense]}", ["--jobs", 1], "of memory"),
        ("sweep: {m: []}", [], "sweep.m"),
        ("sweep: {m: 2}", [], "write a list"),
        ("sweep: {m: [2, 2]}", [], "twice"),
        ("sweep: {name: [a, b]}", [], "cannot differ"),
        ("sweep: {m: {start: 3, stop: 1, count: 3}}", [], "less than"),
        ("sweep: {softening: {start: 0, stop: 1, count: 3, spacing: log}}", [], "start > 0"),
        (
            "sweep: {m: {start: 1, stop: 999, count: 999}, softening: {start: 0, stop: 1, count: 999}}",
            [],
            "split",
        ),
        ("threshold: {key: model.N, between: [2, 8]}", [], "whole numbers"),
        ("threshold: {key: softening, between: [1, 0]}", [], "smaller one first"),
        ("threshold: {key: softening, between: [0, 1]}\nsweep: {softening: [1]}", [], "swept too"),
        (POINTS + 'slurm: {partition: "a\\ntouch x"}', [], "slurm.partition"),
        (POINTS + "slurm: {account: $(id)}", [], "slurm.account"),
        (POINTS + "slurm: {time: soon}", [], "12:00:00"),
        (POINTS + "slurm: {memory: 4 apples}", [], "4G"),
        (POINTS, ["--detach"], "needs --slurm"),
        (POINTS, ["--draw", 4], "1 to 3"),
    ],
)
def test_a_mistake_is_refused_before_any_point_runs(tmp_path, lines, options, message):
    sweep = SmallSweep(tmp_path, lines)
    done = sweep.run(*options)
    assert done.status == 2
    assert message in done.err
    assert not sweep.out.exists()
