"""The arguments that several commands share."""

import os
from pathlib import Path
from typing import Annotated

import typer

DEFAULT_OUT = Path("runs")


def _at_home(path: Path) -> Path:
    """A shell leaves the ~ in --out=~/runs as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111  (this one passes over an unknown ~user)


Spec = Annotated[Path, typer.Argument(metavar="SPEC", help="The run spec, a YAML file.", show_default=False)]
Out = Annotated[
    Path,
    typer.Option(
        "--out", metavar="DIR", callback=_at_home, help="Where results and the artifact store live."
    ),
]
Set = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Override a key of the spec, such as model.n=6; repeatable."
    ),
]
Json = Annotated[
    bool, typer.Option("--json", help="Print the summary, and nothing else, on standard output.")
]
Force = Annotated[bool, typer.Option("--force", help="Recompute although an artifact exists.")]
