"""A sweep over a pattern of files, or over the galaxies of one."""

import os
import shutil
import sys

import numpy as np
import pytest
from command import discmodes
from sweeps import SmallSweep
from tables import SIGMA, R, V, typed

from discmodes.spec.document import Document
from discmodes.spec.examples import FOLDER
from discmodes.sweep.study import read_study

SPEC = """\
model: {kind: table}
grid: {N_J: 24, N_e: 4}
l_range: [-2, 2]
eig: {gamma_min: 5}
sweep: {model.file: data/*.csv}
"""


@pytest.fixture
def catalogue(tmp_path):
    """Its folder's name would be a pattern itself."""
    (data := tmp_path / "survey [1]" / "data").mkdir(parents=True)
    shutil.copy(FOLDER / "own_table.csv", data / "good.csv")
    (data / "bad.csv").write_text("r,v_c\n1,100\n2,120\n")
    sweep = SmallSweep(data.parent, "")
    sweep.spec.write_text(SPEC)
    return sweep


def test_a_refused_galaxy_gets_its_reason_and_the_others_their_modes(catalogue):
    done = catalogue.run("--jobs", 1)
    assert done.status == 0
    bad, good = catalogue.table("catalogue")
    assert (bad["model.file"], bad["verdict"], bad["status"]) == ("data/bad.csv", "refused", "failed")
    assert "Sigma" in bad["note"]
    plain = discmodes(
        "eig", catalogue.spec, "--out", catalogue.out / "plain", "--set", "model.file=data/good.csv", "--json"
    ).json["modes"]
    assert (good["verdict"], int(good["modes"])) == ("unstable", len(plain))
    assert float(good["growth_rate"]) == pytest.approx(plain[0]["growth_rate"], rel=1e-9)
    assert "Of 2 files, at m = 2: 1 unstable, 1 refused." in done.out
    assert (catalogue.folder / "catalogue.png").exists()
    again = discmodes("sweep", catalogue.folder / "spec.yaml", "--out", catalogue.out, "--status", "--json")
    assert (again.json["points"], again.json["finished"]) == (2, 2)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("sweep.model.file=data/*.dat", "no file matches data/*.dat"),
        ("sweep.model.file=data/b*", "Every point was refused"),
        ("sweep.model.file=[data/bad.csv, data/good.csv]", "No point was run"),
        ("sweep.model.file=*.csv", "in quotes"),
        ("model.Q=-1", "model.Q"),
    ],
)
def test_a_fault_of_the_spec_is_still_refused(catalogue, setting, message):
    done = catalogue.run("--jobs", 1, "--set", setting)
    assert (done.status, message in done.err) == (2, True), done.err


def test_patterns_give_each_file_once_in_order_and_a_files_own_name_is_no_pattern(tmp_path):
    (tmp_path / "deep" / "folder.csv").mkdir(parents=True)
    for name in ("b.csv", "a[1].csv", "deep/c.csv"):
        (tmp_path / name).touch()

    def study(files):
        return read_study(Document({"model": {"kind": "table"}, "sweep": {"model.file": files}}, tmp_path))

    assert study(["b.csv", "**/*.csv"]).axes["model.file"] == ["b.csv", "a[1].csv", "deep/c.csv"]
    assert study(f"{tmp_path}/deep/*").axes["model.file"] == [f"{tmp_path}/deep/c.csv"]
    assert not study(["a[1].csv"]).tolerant


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such names")
def test_a_name_that_is_not_utf_8(catalogue):
    data = catalogue.spec.parent / "data"
    (data / "good.csv").rename(data / os.fsdecode(b"caf\xe9.csv"))
    done = catalogue.run("--jobs", 1, "--draw", 2)
    assert done.status == 0, done.err
    assert [row["verdict"] for row in catalogue.table("catalogue")] == ["refused", "unstable"]


@pytest.mark.parametrize("star", ['sweep.model.galaxy="*"', 'model.galaxy="*"'])
def test_the_galaxies_of_one_file(catalogue, star):
    folder, names = catalogue.spec.parent, np.repeat(["Alder", "Birch"], [10, 2])
    typed(folder / "all", "ID R V Sigma", names, *(np.r_[each, each[:2]] for each in (R, V, SIGMA)))
    typed(folder / "one", "R V Sigma", R, V, SIGMA)
    catalogue.spec.write_text(SPEC.partition("sweep")[0].replace("table", "table, file: all, Q: 1.3"))
    assert "Of 2 galaxies, at m = 2: 1 unstable, 1 refused." in catalogue.run("--jobs", 1, "--set", star).out
    alder, birch = catalogue.table("catalogue")
    assert (birch["model.galaxy"], "too few rows" in birch["note"]) == ("Birch", True)
    alone = discmodes("eig", catalogue.spec, "--out", folder, "--set", "model.file=one", "--json").json
    assert float(alder["growth_rate"]) == pytest.approx(alone["modes"][0]["growth_rate"], rel=1e-9)
