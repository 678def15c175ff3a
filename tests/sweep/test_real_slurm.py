"""`sweep --slurm` on a real Slurm. `make test-slurm` starts one, whose arrays hold 3 jobs at most."""

import os
import subprocess
import sys

import pytest
import yaml
from command import discmodes
from sweeps import SmallSweep, wait_until

from benchmarks.limit import made_up

pytestmark = pytest.mark.skipif("DISCMODES_TEST_SLURM" not in os.environ, reason="make test-slurm runs these")

POINTS = "sweep: {model.Sigma_s: {start: 0.1, stop: 0.45, count: 8}}\n"
ONE_POINT = "sweep: {model.Sigma_s: [0.4]}\n"


def slurm(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


@pytest.fixture(scope="module")
def local_table(tmp_path_factory):
    sweep = SmallSweep(tmp_path_factory.mktemp("local"), POINTS)
    assert sweep.run().status == 0
    assert {row["status"] for row in sweep.table()} == {"stable", "unchecked"}
    return sweep.table()


def test_several_arrays_give_the_table_of_the_local_pool(tmp_path, local_table):
    """The folder's name would be a command if it were not quoted."""
    out = f"""my runs; $(touch {tmp_path.name}.txt) `x` "a" 'b' #c"""
    sweep = SmallSweep(tmp_path, POINTS + "slurm: {points_per_job: 1, partition: short}", out)
    done = sweep.run("--slurm", "--json")
    assert done.computed.count("kernel") == 1
    assert done.err.count("submitted") == 3
    assert sweep.table() == local_table
    assert not os.path.exists(f"{tmp_path.name}.txt")  # noqa: PTH110
    assert not list((sweep.out / "_store" / "slurm").iterdir())
    assert "submitted" not in sweep.run("--slurm").err


def test_a_cancelled_job_is_reported_and_the_same_command_makes_up_for_it(tmp_path, local_table):
    sweep = SmallSweep(tmp_path, POINTS)
    with sweep.holding(2):
        waiting = sweep.start("--slurm")
        wait_until(lambda: len(sweep.artifacts("point")) == 6)  # the job of points 1 to 3 is stuck at 2
        wait_until(lambda: len(slurm("squeue", "--noheader", "--format=%i")) == 1)
        slurm("scancel", *slurm("squeue", "--noheader", "--format=%i"))
        waiting.communicate(timeout=200)
    assert waiting.returncode == 1
    failed = [row for row in sweep.table() if row["status"] == "failed"]
    assert [row["point"] for row in failed] == ["2", "3"]
    assert "was cancelled" in failed[0]["note"]

    again = sweep.run("--slurm")
    assert again.status == 0
    assert "submitted 2 points" in again.err
    assert sweep.table() == local_table


def test_a_detached_sweep_shows_its_status_and_is_gathered_later(tmp_path, local_table):
    sweep = SmallSweep(tmp_path, POINTS + "slurm: {cores: 2, memory: 2G, time: '00:30:00'}")
    with sweep.holding(1):
        assert sweep.run("--slurm", "--detach", "--json").json["queued"] == 8
        assert set(slurm("squeue", "--noheader", "--format=%C,%m,%l")) == {"2,2G,30:00"}
        repeated = sweep.run("--slurm", "--detach")
        assert "already in the queue" in repeated.err
        assert "submitted" not in repeated.err
        assert sweep.run("--gather").status == 1
        assert "its Slurm job" in sweep.table()[0]["note"]
    wait_until(lambda: not slurm("squeue", "--noheader"))
    assert sweep.run("--status", "--json").json["finished"] == 8
    assert sweep.run("--gather").status == 0
    assert sweep.table() == local_table


def test_a_job_that_times_out_is_reported_and_its_point_then_runs_alone(tmp_path, local_table):
    sweep = SmallSweep(tmp_path, POINTS + "slurm: {time: 1, points_per_job: 8}")
    with sweep.holding(5):
        assert sweep.run("--slurm").status == 1
    assert "reached its time limit" in sweep.table()[-1]["note"]
    again = sweep.run("--slurm")
    assert "submitted 3 points as 1 job" in again.err
    assert "submitted 1 point as 1 job" in again.err
    assert sweep.table() == local_table


def test_a_point_that_fails_in_a_job_has_its_cause(tmp_path):
    sweep = SmallSweep(tmp_path, "method: {kind: femf, N: 4}\nsweep: {model.L0: [0, 0.1]}")
    assert sweep.run("--slurm").status == 1
    first, *rest = sweep.table()
    assert (first["status"], "mfemf" in first["note"]) == ("failed", True)
    assert {row["status"] for row in rest} == {"unchecked"}


def test_the_shells_variables_neither_hide_the_jobs_nor_outrank_the_spec(tmp_path, monkeypatch):
    sweep = SmallSweep(tmp_path, ONE_POINT + "slurm: {partition: short, time: 30}")
    shell = {"SBATCH_PARTITION": "other", "SBATCH_TIMELIMIT": "7", "SBATCH_MEM_PER_NODE": "1500"}
    shell |= {"SBATCH_JOB_NAME": "mine", "SQUEUE_PARTITION": "other", "SQUEUE_STATES": "all"}
    for name, value in shell.items():
        monkeypatch.setenv(name, value)
    with sweep.holding(1):
        first = sweep.run("--slurm", "--detach", "--json")
        assert first.json["queued"] == 1
        assert "SBATCH_TIMELIMIT=7 is set aside" in first.err
        assert "submitted" not in sweep.run("--slurm", "--detach").err
        listing = ["squeue", "--noheader", "--partition=short", "--states=PD,R", "--format=%l,%m"]
        assert slurm(*listing) == ["30:00,1500M"]
    monkeypatch.delenv("SQUEUE_PARTITION")
    assert sweep.run("--slurm").status == 0  # the wait ends


@pytest.mark.parametrize(
    ("keys", "advice"), [("partition: brief, time: 30", "slurm.time"), ("cores: 64", "slurm.cores")]
)
def test_a_job_that_can_never_start_is_cancelled_with_the_key_to_change(tmp_path, keys, advice):
    sweep = SmallSweep(tmp_path, ONE_POINT + f"slurm: {{{keys}}}")
    done = sweep.run("--slurm")
    assert (done.status, advice in done.err) == (1, True), done.err
    assert not slurm("squeue", "--noheader")


def test_a_mended_spec_replaces_a_detached_job_that_can_never_start(tmp_path):
    sweep = SmallSweep(tmp_path, ONE_POINT + "slurm: {partition: brief, time: 30}")
    sweep.run("--slurm", "--detach")
    wait_until(lambda: "lower slurm.time" in sweep.run("--status").out)
    assert sweep.run("--slurm", "--set", "slurm.time=2").status == 0
    wait_until(lambda: not slurm("squeue", "--noheader"))


def test_a_job_that_is_held_after_a_failed_launch_is_not_waited_for(tmp_path):
    """The private Slurm's prolog fails for this account."""
    sweep = SmallSweep(tmp_path, ONE_POINT + "slurm: {account: unlucky}")
    done = sweep.run("--slurm")
    slurm("scontrol", "update", "NodeName=localhost", "State=RESUME")
    assert (done.status, "failed to launch" in done.err) == (1, True), done.err
    assert not slurm("squeue", "--noheader")


def test_jobs_that_are_submitted_from_a_job_inherit_nothing_of_it(tmp_path):
    """With that job's array index, ours would look for another's work; with its memory, it would refuse."""
    sweep, log = SmallSweep(tmp_path, ONE_POINT), tmp_path / "log"
    script = f"{sys.executable} -m discmodes sweep {sweep.spec} --out {sweep.out} --slurm"
    slurm("sbatch", "--wait", "--array=2", "--mem-per-cpu=100M", f"--output={log}", f"--wrap={script}")
    assert {row["status"] for row in sweep.table()} == {"unchecked"}, log.read_text()


def test_variations_run_as_jobs(tmp_path):
    spec = tmp_path / "disc.yaml"
    spec.write_text("model: {kind: exponential}\neig: {gamma_min: 0.3}\nbudget: {work: 0.1}")
    found = discmodes("vary", spec, "--out", tmp_path, "--slurm", "--json").json
    assert found["variations"][0]["verdict"] == "unstable"
    assert found["failures"] == []


def test_a_refusal_by_sbatch_is_passed_on(tmp_path):
    done = SmallSweep(tmp_path, POINTS + "slurm: {partition: nowhere}").run("--slurm")
    assert done.status == 1
    assert "nvalid partition" in done.err


def test_a_plain_run_in_a_batch_script_keeps_to_its_allocation(tmp_path):
    sweep, log = SmallSweep(tmp_path, ""), tmp_path / "log"
    command = f"{sys.executable} -m discmodes {{}} {sweep.spec} --out {sweep.out}"
    script = f"{command.format('check')} && {command.format('run')}"
    slurm("sbatch", "--wait", "--cpus-per-task=1", "--mem=1000M", f"--output={log}", f"--wrap={script}")
    assert "may use 1 core and 1.0 GB" in log.read_text()
    assert (sweep.folder / "report.html").exists()


def test_the_draws_of_a_limit_find_their_nominal_answer_from_other_jobs(tmp_path):
    model = made_up(tmp_path / "galaxy.dat")
    spec = {"model": model, "limit": {"m": 2, "draws": 2}, "slurm": {"points_per_job": 2}}
    (tmp_path / "spec.yaml").write_text(yaml.safe_dump(spec))
    found = discmodes("limit", tmp_path / "spec.yaml", "--out", tmp_path, "--slurm", "--json").json["limit"]
    assert [each["cause"] for each in (found, *found["draws"])] == ["mode"] * 3
    assert found["low"] < found["high"]
