import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from discmodes.pipeline.job import prepare
from discmodes.spec.document import read_spec

ROOT = Path(__file__).parents[2]
ITEMS = ["fig1", "fig2", "fig3", "fig4", "fig5", "fig6", "table1", "table2", "findings"]

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")


def make(out, *arguments):
    command = ["make", f"PAPER_OUT={out}", f"PYTHON={sys.executable}", "INSTALLED=", *arguments]
    return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, encoding="utf-8").stdout


def planned(out, *arguments):
    lines = make(out, "--dry-run", "paper", *arguments).splitlines()
    return [line.split(" -m paper ")[1].split()[0] for line in lines if " -m paper " in line]


@pytest.mark.parametrize(
    "spec", sorted((ROOT / "configs" / "paper").glob("*.yaml")), ids=lambda path: path.stem
)
def test_each_spec_is_valid(spec):
    assert prepare(read_spec(spec)).name == f"paper_{spec.stem}"


def test_each_item_is_made_once_and_again_only_when_its_spec_changes(tmp_path):
    assert sorted(planned(tmp_path, "--jobs=4")) == sorted(ITEMS)
    (tmp_path / "paper").mkdir()
    for name in (f"{item}.{kind}" for item in ITEMS for kind in ("pdf", "png")):
        (tmp_path / "paper" / name).touch()
    assert planned(tmp_path) == []
    assert planned(tmp_path, "--what-if=configs/paper/exponential.yaml") == ["fig1", "fig2", "findings"]


def test_table_2_is_made_as_pdf_and_png_and_lies_near_the_papers(tmp_path):
    rows = [line for line in make(tmp_path, "table2").splitlines() if "%" in line]
    assert len(rows) == 6
    for row in rows:
        speed, growth = (float(number.strip("(%,)")) for number in row.split()[-2:])
        assert abs(speed) < 0.2 and abs(growth) < 1.5
    assert (tmp_path / "paper" / "table2.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "paper" / "table2.png").read_bytes().startswith(b"\x89PNG")
