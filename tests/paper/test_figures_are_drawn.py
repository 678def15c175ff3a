"""The six figures, drawn from the paper's own specs on meshes that are just fine enough."""

import io

import pytest
import yaml

from discmodes.report.style import house_style
from paper import specs
from paper.__main__ import ITEMS

# For each spec: N_J, N_e, the number of rings, and gamma_min.
COARSE = {"exponential": (31, 4, 20, 0.05), "toomre_zang": (61, 4, 30, 0.004), "milky_way": (41, 4, 25, 1)}


@pytest.fixture(scope="module")
def coarse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    for path in specs.FOLDER.glob("*.yaml"):
        spec = yaml.safe_load(path.read_text(encoding="utf-8"))
        if path.stem in COARSE:
            N_J, N_e, rings, gamma_min = COARSE[path.stem]
            spec["grid"] |= {"N_J": N_J, "N_e": N_e}
            spec |= {"l_range": [-2, 3], "eig": {"gamma_min": gamma_min}}
            for method in spec["method"]:
                method.pop("grid", None)
                method |= {"N": rings} if "N" in method else {}
        (folder / path.name).write_text(yaml.safe_dump(spec), encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(specs, "FOLDER", folder)
        yield specs.Specs(folder / "runs")


@pytest.mark.parametrize(
    ("name", "panels", "words"),
    [
        ("fig1", 4, ["Toomre's Q", "FEMc"]),
        ("fig2", 20, ["ECB", "FEMc"]),
        ("fig3", 1, ["test frequency", "ECB"]),
        ("fig4", 10, ["outer-edge mode", "FEMf"]),
        ("fig5", 3, ["harmonic centre", "mFEMc"]),
        ("fig6", 6, ["PME", "mFEMf"]),
    ],
)
def test_a_figure_has_its_panels_and_labels(coarse, name, panels, words):
    drawn = io.StringIO()
    with house_style():
        figure = ITEMS[name](coarse)
        figure.savefig(drawn, format="svg")
    assert sum(ax.has_data() for ax in figure.axes) >= panels
    assert [word for word in words if word not in drawn.getvalue()] == []
