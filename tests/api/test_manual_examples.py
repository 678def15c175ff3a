"""The examples in the manual work as they are written, and what it names exists."""

import json
import re
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest
from command import discmodes

from discmodes.pipeline.job import prepare
from discmodes.spec.document import read_spec

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    text = (DOCS / page).read_text(encoding="utf-8")
    found = re.findall(f"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert found
    return found


@pytest.mark.parametrize(
    ("page", "shown"),
    [
        ("python.md", "converged"),
        ("artifacts.md", "radial frequency"),
        ("particles.md", "Mode m = 2"),
        ("respond.md", "converged"),
    ],
)
def test_python_examples(small_spec, capsys, page, shown):
    assert discmodes("patterns", small_spec, "--set", "name=toomre_zang").status == 0
    exec("\n".join(blocks(page, "python")), {})
    printed = capsys.readouterr().out
    assert re.search(rf"\b{shown}\b", printed) and "unconverged" not in printed


def test_specs(small_spec):
    for text in blocks("spec.md", "yaml") + blocks("methods.md", "yaml"):
        small_spec.write_text(text, encoding="utf-8")
        assert prepare(read_spec(small_spec)).plans


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = json.loads((DOCS / "tutorial.ipynb").read_text(encoding="utf-8"))["cells"]
    names = {}
    for cell in cells:
        if cell["cell_type"] == "code":
            assert not cell["outputs"]
            exec("".join(cell["source"]), names)
    names["plt"].close("all")

    mode, variations = names["mode"], names["varied"].variations
    assert mode.status == "converged" and not names["result"].warnings
    assert (
        mode.growth_rate > names["of_stars"].modes[0].growth_rate
        and "held rigid" in names["of_stars"].verdict
    )
    assert {each["verdict"] for each in variations} == {"stable", "unstable"}
    speeds = [each["modes"][0]["pattern_speed"] for each in variations[:3] if each["modes"]]
    assert np.ptp(speeds) > 10 * mode.error  # the taper alone moves it by far more than its bar
    fine = np.linspace(names["edges"][:-1], names["edges"][1:], 41)[1::2]
    predicted = np.average(names["predicted"](fine), weights=fine, axis=0)
    weights = names["areas"] * predicted.conj()
    assert weights @ names["measured"] / (weights @ predicted) == pytest.approx(1, abs=0.1)  # size and phase
    assert (tmp_path / "initial" / "particles.h5").is_file()


def test_each_equation_of_the_paper_leads_to_code_that_exists():
    text = (DOCS / "equations.md").read_text(encoding="utf-8").partition("\n## ")[0]
    rows = [line.split(" | ") for line in text.splitlines() if re.match(r"\| \d", line)]
    printed = ["1.1", *(f"2.{i}" for i in range(1, 27)), *(f"3.{i}" for i in range(1, 19))]
    counted = []
    for paper, comments, _, where in rows:
        ends = [int(each) for each in re.findall(r"\d+", comments)]
        counted += range(ends[0], ends[-1] + 1)
        assert re.findall(r"[\d.]+", paper) == [printed[each - 1] for each in ends]
        names = re.findall("`(.+?)`", where)
        assert names and all(callable(resolve_name(f"discmodes.{name}")) for name in names)
    assert counted == list(range(1, 46))


def test_the_map_has_every_folder():
    text = (DOCS / "CONTRIBUTING.md").read_text(encoding="utf-8")
    mapped = set(re.findall(r"`(\w+)/`", text[text.index("| folder |") :]))
    assert {each.parent.name for each in DOCS.parent.glob("discmodes/*/__init__.py")} <= mapped
