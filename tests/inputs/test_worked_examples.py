"""The examples in the manual run as they are printed."""

import re
import shlex

import pytest
from command import discmodes
from galaxies import CONFIGS

from discmodes.pipeline.job import prepare
from discmodes.spec.document import read_spec

PAGES = "".join(
    (CONFIGS.parent / "docs" / f"{task}.md").read_text(encoding="utf-8")
    for task in ("simulator", "observer", "theorist")
)


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES, re.DOTALL)


@pytest.mark.parametrize("commands", blocks("sh"), ids=["simulator", "observer"])
def test_the_commands_find_a_converged_mode(commands, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    *before, last = (shlex.split(line)[1:] for line in commands.splitlines())
    assert [discmodes(*command).status for command in before] == [0, 0]
    assert discmodes(*last, "--json").json["modes"][0]["status"] == "converged"


def test_the_printed_spec_is_the_example():
    assert blocks("yaml")[0] in (CONFIGS / "own_nbody.yaml").read_text()


@pytest.mark.parametrize(
    ("name", "warned"), [("own_nbody", False), ("own_table", False), ("own_sparc", False)]
)
def test_an_example_warns_only_where_the_manual_says_so(name, warned):
    assert bool(prepare(read_spec(CONFIGS / f"{name}.yaml")).disc.warnings) == warned


def test_the_theorists_script():
    names = {}
    exec("".join(blocks("python")), names)
    assert names["result"].modes[0].status == "converged"
    assert names["figure"].axes
    assert any("Dehnen" in line for line in names["disc"].assumptions)
