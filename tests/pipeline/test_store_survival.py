"""After any accident, the next run ends with the results of a clean one."""

import errno
import fcntl
import json
import random
import shutil
import signal
from pathlib import Path

import h5py
import pytest
import yaml
from command import discmodes
from mishaps import killed_in_a_write, race, short_of_room, signalled

import discmodes as api
from discmodes.pipeline.chain import STAGES
from discmodes.pipeline.folder import files_in, publishing

RUN = ("patterns", "small.yaml", "--json")
OTHER = (*RUN, "--set", "m=1")
STORE, FOLDER = Path("runs/_store"), Path("runs/small")


@pytest.fixture
def clean(small_spec):
    return discmodes(*RUN, "--out", "clean").json["modes"]


def artifact(stage):
    [path] = STORE.glob(f"{stage}-*.h5")
    return path


def assert_recovers(clean):
    """What was finished is reused, and nothing is left that blocks or is damaged."""
    finished = {path.name.partition("-")[0] for path in STORE.glob("*.h5")}
    outcome = discmodes(*RUN)
    assert outcome.json["modes"] == clean == json.loads((FOLDER / "summary.json").read_text())["modes"]
    assert outcome.computed == [stage for stage in STAGES if stage not in finished]
    assert "damaged" not in outcome.err and "waiting" not in outcome.err
    assert not list(Path("runs").rglob("*.partial"))


def m_in_each_file():
    readers = {
        "summary.json": lambda path: json.loads(path.read_text())["m"],
        "spec.yaml": lambda path: yaml.safe_load(path.read_text())["m"],
        "modes.csv": lambda path: int(path.read_text().splitlines()[1].split(",")[1]),
        "modes.h5": lambda path: api.load(path).summary["m"],
    }
    return {name: read(FOLDER / name) for name, read in readers.items() if (FOLDER / name).exists()}


@pytest.mark.parametrize(("number", "code", "runs"), [(signal.SIGKILL, -9, 16), (signal.SIGINT, 130, 6)])
def test_a_signal_at_seeded_moments(clean, number, code, runs):
    moments, finished = random.Random(number), set()
    for part in range(runs):
        shutil.rmtree("runs", ignore_errors=True)
        line = int((part + moments.random()) * 520 / runs) + 1
        assert signalled(lambda: discmodes(*RUN).status, number, line) == code
        finished.add(len(list(STORE.glob("*.h5"))))
        assert_recovers(clean)
    assert len(finished) >= 4, "the moments should fall in most stages"


@pytest.mark.parametrize("stage", ["grid", "kernel"])
def test_a_kill_in_the_middle_of_a_write(clean, stage):
    size = next(Path("clean/_store").glob(f"{stage}-*")).stat().st_size - 1000
    assert killed_in_a_write(RUN, size) == -signal.SIGXFSZ
    assert [path.stat().st_size for path in STORE.glob(f"{stage}-*.partial")] == [size]
    assert_recovers(clean)


def test_a_kill_at_any_line_never_leaves_a_folder_of_two_runs(small_spec):
    def publish(text):
        with publishing(Path("runs"), "small") as staging:
            (staging / "figures").mkdir()
            for name in ("summary.json", "z.csv", f"figures/{text}.png"):
                (staging / name).write_text(text)

    seen, line, code = set(), 0, None
    while code != 0:
        publish("old")
        line += 1
        code = signalled(lambda: publish("new"), signal.SIGKILL, line, ("pipeline/folder.py",))
        texts = [(FOLDER / name).read_text() for name in files_in(FOLDER) if not name.startswith(".")]
        assert code in (0, -signal.SIGKILL) and len(set(texts)) <= 1
        assert (FOLDER / "summary.json").exists() == (len(texts) == 3)
        seen.add((len(texts), *set(texts)))
    assert {(3, "old"), (1, "old"), (1, "new"), (3, "new")} <= seen


@pytest.mark.parametrize("size", [0, 50_000, 150_000])
def test_a_full_disk(clean, size):
    outcome = short_of_room(RUN, size)
    assert (outcome.status, outcome.out) == (1, "") and "error: cannot write runs/_store" in outcome.err
    assert not list(STORE.glob("*.partial"))
    assert_recovers(clean)


def test_a_full_disk_keeps_the_last_results(small_spec):
    discmodes(*OTHER), discmodes(*RUN)
    before = {path: path.read_bytes() for path in FOLDER.iterdir()}
    outcome = short_of_room(OTHER, 10_000)
    assert outcome.status == 1 and "cannot write the results" in outcome.err
    assert {path: path.read_bytes() for path in FOLDER.iterdir()} == before


def test_racing_runs_compute_each_artifact_once(clean):
    outcomes = race([RUN, OTHER] * 3)
    assert [each.json["modes"] for each in outcomes if each.json["m"] == 2] == [clean] * 3
    assert sorted(stage for each in outcomes for stage in each.computed) == sorted(["grid", *STAGES[1:] * 2])
    found = m_in_each_file()
    assert len(found) == 4 and len(set(found.values())) == 1
    assert_recovers(clean)


def test_a_file_system_without_locks(clean, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "lockf", refuse)
    assert_recovers(clean)


@pytest.mark.parametrize("stage", STAGES)
def test_damage_is_named_and_mended(clean, stage):
    discmodes(*RUN)
    path, chance = artifact(stage), random.Random(stage)
    whole = path.read_bytes()
    damaged = [b"", whole[: chance.randrange(len(whole))], whole + b"x", chance.randbytes(3000)]
    damaged.append(artifact(STAGES[STAGES.index(stage) - 1]).read_bytes())
    for place in (chance.randrange(512), chance.randrange(512, 1500), chance.randrange(len(whole))):
        damaged.append(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
    for content in damaged:
        path.write_bytes(content)
        outcome = discmodes(*RUN)
        assert outcome.err.count(f"warning: {path} is damaged") == 1
        assert (outcome.computed, outcome.json["modes"]) == ([stage], clean)


def test_a_number_edited_with_h5py_is_damage(clean):
    discmodes(*RUN)
    with h5py.File(artifact("kernel"), "r+") as file:
        file["U"][3, 3] *= 2
    assert discmodes(*RUN).computed == ["kernel"]


def test_a_newer_format_is_refused_and_left_alone(small_spec):
    discmodes(*RUN)
    with h5py.File(path := artifact("kernel"), "r+") as file:
        file.attrs["format_version"] = 2
    content = path.read_bytes()
    for force in ([], ["--force"]):
        outcome = discmodes(*RUN, *force)
        assert outcome.status == 2 and f"{path} has the format 2, which is newer" in outcome.err
    assert discmodes("store", "prune", "--all").status == 0
    assert list(STORE.iterdir()) == [path] and path.read_bytes() == content


def test_list_and_prune(small_spec):
    discmodes(*OTHER), discmodes(*RUN)
    used = {Path(each["path"]) for each in discmodes(*RUN).json["stages"]}
    (mine := STORE / "notes.h5").write_text("mine")
    artifact("grid").with_suffix(f".{'0' * 32}.partial").write_text("half")
    (damaged := artifact("grid")).write_text("damaged")

    listed = discmodes("store", "list", "--json").json
    assert sorted(each["state"] for each in listed) == ["damaged", *["intact"] * 8, "partial"]
    assert {Path(each["path"]) for each in listed if each["runs"] == ["small"]} == used
    assert damaged.name in discmodes("store", "list").out
    assert "Would remove 6 files" in discmodes("store", "prune", "--dry-run").out
    assert "Removed 2 files" in discmodes("store", "prune", "--older-than", "1").out
    assert "Removed 4 files" in discmodes("store", "prune").out
    assert set(STORE.iterdir()) == used - {damaged} | {mine}
    discmodes("store", "prune", "--all")
    assert list(STORE.iterdir()) == [mine] and api.load(FOLDER).modes
