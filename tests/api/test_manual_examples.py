"""The examples in the manual work as they are written."""

import re
from pathlib import Path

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
    ("page", "shown"), [("python.md", "converged"), ("artifacts.md", "radial frequency")]
)
def test_python_examples(small_spec, capsys, page, shown):
    discmodes("patterns", small_spec, "--set", "name=toomre_zang")
    exec("\n".join(blocks(page, "python")), {})
    assert shown in capsys.readouterr().out


def test_specs(small_spec):
    for text in blocks("spec.md", "yaml"):
        small_spec.write_text(text, encoding="utf-8")
        assert prepare(read_spec(small_spec)).plans
