"""What the second release stored for its users. Never make anything in release_2/ again.

That release (commit 00068fb) made runs.tar.xz by `run` of galaxy.yaml and damped.yaml, `sample` of the first,
and `respond` and `vary` of forced.yaml; the store, the figures and the pages are left out. It then ran
script.py, which gave found.json.
"""

import runpy
from pathlib import Path

import pytest
from command import discmodes as command
from releases import datasets, fields, header, read, unpacked

import discmodes

RELEASE = Path(__file__).parent / "release_2"


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return unpacked(RELEASE / "runs.tar.xz")


def leaves(value, path=""):
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {name: leaf for key, item in items for name, leaf in leaves(item, f"{path}.{key}").items()}
    return {path: value}


def assert_nothing_is_lost(name):
    """A script may read a table's columns by their places."""
    for file in (each for each in Path("runs", name).glob("[!.]*") if each.is_file()):
        twin = Path("new", name, file.name)
        assert twin.is_file()
        if file.suffix == ".json":
            assert fields(read(file)) <= fields(read(twin))
        elif file.suffix == ".csv":
            assert header(twin)[: len(header(file))] == header(file)
        elif file.suffix == ".h5":
            assert datasets(file) <= datasets(twin)


def assert_agree(old, new, name):
    """Within their error bars."""
    a, b = (complex(*each[name]) if name == "omega" else each[name] for each in (old, new))
    assert abs(a - b) <= old["error"] + new["error"]


def test_a_program_reads_from_its_runs_what_it_read(stored):
    names = runpy.run_path(str(RELEASE / "script.py"))
    assert leaves(names["found"]) == {
        name: pytest.approx(leaf, rel=1e-10) if isinstance(leaf, float) else leaf
        for name, leaf in leaves(read(RELEASE / "found.json")).items()
    }
    assert all(figure.axes for figure in names["figures"])
    assert discmodes.load("runs/forced").verdict == read("runs/forced/summary.json")["methods"][0]["verdict"]
    for name, result in names["results"].items():
        assert result.summary == read(f"runs/{name}/summary.json")


def test_its_runs_are_judged_by_what_it_searched(stored):
    galaxy, damped = discmodes.load("runs/galaxy"), discmodes.load("runs/damped")
    assert (galaxy.stability, galaxy.growing_range) == ("unstable", None)
    assert (damped.stability, damped.growing_range) == ("stable", (0.6, 1.0))


def test_a_new_run_and_sample_have_its_modes_and_fields(stored):
    seeded = "--particles=100", "--mode=1", "--amplitude=0.01"
    new = command("sample", "runs/galaxy/spec.yaml", "--out=new", "--json", *seeded).json
    old = read("runs/galaxy/summary.json")
    for pair in zip(old["modes"], new["modes"], strict=True):
        assert_agree(*pair, "omega")
    assert_agree(old["methods"][0]["margin"], new["methods"][0]["margin"], "factor")
    assert_nothing_is_lost("galaxy")


def test_a_new_response_has_its_torque_and_fields(stored):
    (new,) = command("respond", "runs/forced/spec.yaml", "--out=new", "--json").json["responses"]
    assert_agree(read("runs/forced/summary.json")["responses"][0], new, "torque")
    assert_nothing_is_lost("forced")


def test_a_new_vary_has_its_variations_and_fields(stored):
    new = command("vary", "runs/forced/vary/spec.yaml", "--out=new", "--jobs=1", "--json").json
    for a, b in zip(read("runs/forced/vary/summary.json")["variations"], new["variations"], strict=True):
        assert all(a[name] == b[name] for name in ("change", "set", "verdict"))
        # That release added softening to the gap between two heights. In quadrature the second solver has:
        expected = {"factor": 6.2737, "error": 1e-4} if "model.thickness" in a["set"] else a["margin"]
        assert_agree(expected, b["margin"], "factor")
    assert_nothing_is_lost("forced/vary")


def test_a_sample_beside_its_response_loses_nothing(stored):
    assert command("sample", "forced.yaml", "--particles=100").status == 0
    assert all(path.read_bytes() == content for path, content in stored.items())
