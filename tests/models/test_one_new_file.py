"""A potential, a profile, a family of DFs or a whole disc is added by one file, or derived in a script."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import discmodes
from discmodes import discs, solve

ROOT = Path(discmodes.__file__).parents[1]
PAGE = (ROOT / "docs" / "models.md").read_text(encoding="utf-8")

FILES = {
    "models/gaussian.py": re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)[-1],
    "models/potentials/scale_free.py": '''
from dataclasses import dataclass
from typing import Annotated
from discmodes.models.keys import Range, Scale, offered
from discmodes.models.potential import Potential

@offered(potential="scale_free")
@dataclass(frozen=True)
class ScaleFree(Potential):
    """V = GM r^p/p.

    Parameters
    ----------
    p : float
        Twice the slope of v_c.
    """

    GM: Scale
    p: Annotated[float, Range(0.1, 0.6)] = 0.25

    def value(self, r): return self.GM * r**self.p / self.p
    def gradient(self, r): return self.GM * r ** (self.p - 1)
    def curvature(self, r): return self.GM * (self.p - 1) * r ** (self.p - 2)
''',
    "models/dfs/twin.py": """
from dataclasses import dataclass
from discmodes.models.dfs.warm import Shu
from discmodes.models.keys import offered

@offered(df="twin")
@dataclass(frozen=True)
class Twin(Shu):
    name = "Shu's twin"
""",
    "equilibrium/bare.py": '''
from typing import Annotated
from discmodes.equilibrium.common import named_disc
from discmodes.models.dfs.exact import MiyamotoDF
from discmodes.models.disc import Disc
from discmodes.models.keys import SetsDispersion
from discmodes.models.potentials.simple import Kuzmin

@named_disc()
def bare(n: Annotated[int, SetsDispersion(0, 9, power=-0.5, offset=2)] = 2) -> Disc:
    """No taper."""
    return Disc(Kuzmin(1, 1), MiyamotoDF(n), (0.1, 10))

@named_disc()
def keyless() -> Disc:
    """Nothing to choose."""
    return bare()
''',
}

USE = """
import pytest
from command import discmodes
from galaxies import build
from discmodes import InputError, discs
from discmodes.pipeline.watcher import Watcher
from discmodes.pipeline.store import MemoryStore
from discmodes.spec.document import Document
from discmodes.sweep.variations import read_variations

def test_vary_finds_them_everywhere():
    for kind, indices, lacking in (("bare", [4, 1], "its taper,"), ("keyless", [], "taper or its disp")):
        warnings = []
        store = MemoryStore(Watcher(warn=warnings.append))
        study = read_variations(Document({"model": {"kind": kind}}), 20, store)
        specs = [task.document.validate() for task in study.tasks]
        assert [each.model.n for each in specs if getattr(each.model, "n", 2) != 2] == indices
        assert {task.change.topic for task in study.tasks} >= {"mass", "thickness", "m"}
        (warning,) = warnings
        assert lacking in warning

def test_they_are_everywhere():
    keys = {"kind": "custom", "units": "natural", "Q": 1.5, "df": "twin", "match": True}
    keys["Sigma"] = {"kind": "gaussian", "central": 0.1}
    disc = build(**keys, potential=[{"kind": "scale_free", "mass": 2}])
    twin = discs.custom(potential=discs.ScaleFree(2), Sigma=discs.Gaussian(0.1), Q=1.5, df="twin", match=True)
    assert disc.populations == twin.populations and disc.potential.p == 0.25
    with pytest.raises(InputError, match="from 0.1 to 0.6"):
        discs.ScaleFree(2, p=1)
    with pytest.raises(ValueError, match="less than or equal to 0.6"):
        build(**keys, potential=[{"kind": "scale_free", "mass": 2, "p": 1}])

    layer = {"profile": "sech2", "scale": 0.1}
    assert build(kind="bare", thickness=layer).populations == discs.bare(2, thickness=layer).populations

    sections = discmodes("schema").json["$defs"].values()
    (p,) = (each["properties"]["p"] for each in sections if "p" in each.get("properties", ()))
    assert (p["default"], p["maximum"], p["description"]) == (0.25, 0.6, "Twice the slope of v_c.")
"""


def test_one_file_reaches_the_spec_the_schema_python_and_the_contracts(tmp_path):
    for folder in ("discmodes", "configs", "tests/support"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(Path(__file__).with_name("test_contracts.py"), tmp_path / "tests")
    for name, source in FILES.items():
        (tmp_path / "discmodes" / name).write_text(source, encoding="utf-8")
    (tmp_path / "tests" / "test_use.py").write_text(USE, encoding="utf-8")
    outcome = subprocess.run(
        [sys.executable, "-m", "pytest", "-v", "tests", "-k", "everywhere or ScaleFree or Twin or Gaussian"],
        cwd=tmp_path,
        env=os.environ
        | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(tmp_path / "tests" / "support")])},
        capture_output=True,
        text=True,
    )
    assert outcome.returncode == 0, outcome.stdout
    for passed in ("everywhere", "derivatives[ScaleFree]", "derivatives[Twin]", "slope[Gaussian]"):
        assert f"{passed} PASSED" in outcome.stdout


@dataclass
class Plummer(discs.Potential):
    """Not even frozen."""

    a: float = 1.0

    def value(self, r):
        return -((r**2 + self.a**2) ** -0.5)

    def gradient(self, r):
        return r * (r**2 + self.a**2) ** -1.5

    def curvature(self, r):
        return (self.a**2 - 2 * r**2) * (r**2 + self.a**2) ** -2.5


class Falling(discs.Profile):
    def log(self, r):
        return np.log(0.15) - r


class Miyamoto(discs.EnergyDF):
    """His DF for n = 1, with the usual taper."""

    def of_energy(self, E, L):
        F, F_E, F_L = (
            5
            / (2 * np.pi**2)
            * np.array([E**4 - 4 * E**3 * L**2, 4 * E**3 - 12 * (E * L) ** 2, -8 * E**3 * L])
        )
        H = -np.expm1(-25 * L**2)
        return H * F, H * F_E, H * F_L + 50 * L * (1 - H) * F


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_users_own_subclasses_solve_as_ours_do():
    def fastest(disc):
        grid = {"N_J": 30, "N_e": 5, "R_min": 0.05, "R_max": 10}
        return solve(disc, grid=grid, l_range=(-2, 3), gamma_min=0.02).modes[0].omega

    own = discs.from_df(Miyamoto(), potential=Plummer(), radii=(0.05, 10))
    assert fastest(own) == pytest.approx(fastest(discs.miyamoto(n=1)), rel=1e-8)
    own = discs.custom(potential=Plummer(), Sigma=Falling(), Q=1, match=True)
    ours = discs.custom(
        potential=discs.Kuzmin(1, 1), Sigma=discs.ExponentialProfile(0.15, 1), Q=1, match=True
    )
    assert fastest(own) == pytest.approx(fastest(ours), rel=1e-6)
