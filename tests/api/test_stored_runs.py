"""format_1/ is a run of release 1.0, which every later release must open. Never make it again."""

import json
import shutil
from pathlib import Path

import h5py
import pytest

import discmodes
from discmodes.pipeline.job import prepare
from discmodes.spec.document import read_spec

FOLDER = Path(__file__).parent / "format_1"


def test_it_loads():
    result, summary = discmodes.load(FOLDER), json.loads((FOLDER / "summary.json").read_text())
    assert result.summary == summary and result.verdict.startswith("pme: 1 unstable")
    modes = sorted(result.modes + result.spurious, key=lambda mode: -mode.growth_rate)
    assert {mode.method for mode in modes} == {"pme", "ecb"}
    for mode, entry in zip(modes, summary["modes"], strict=True):
        assert (mode.omega, mode.error, mode.status) == (
            complex(*entry["omega"]),
            entry["error"],
            entry["status"],
        )
        assert (mode.L_m[1], list(mode.corotation)) == (entry["L_m"]["1"], entry["corotation"])
        assert mode.Sigma_1(entry["peak_radius"]) == pytest.approx(1)
        assert mode.V_1(entry["peak_radius"]).real < 0
    assert result.plot().axes and result.modes[0].plot().axes


def test_its_spec_is_still_valid():
    assert [plan.label for plan in prepare(read_spec(FOLDER / "spec.yaml")).plans] == ["pme", "ecb"]


def test_a_later_format_is_refused(tmp_path):
    with h5py.File(shutil.copy(FOLDER / "modes.h5", tmp_path), "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(discmodes.InputError, match="upgrade"):
        discmodes.load(tmp_path)
