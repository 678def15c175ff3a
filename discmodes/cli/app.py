"""The list of commands."""

from typing import Annotated

import typer

from discmodes import __version__
from discmodes.cli import specs, store
from discmodes.cli.measure import measure
from discmodes.cli.runs import STAGES, respond, sample, stage_command
from discmodes.cli.sweeps import limit, sweep, vary

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"discmodes {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Find all the unstable modes of a thin stellar disc.

    Start with `discmodes init toomre_zang`, then `discmodes run toomre_zang.yaml`.
    """


app.command("run", help="Find a spec's modes and write its report: all six stages.")(stage_command("report"))
for number, (stage, purpose) in enumerate(STAGES.items(), 1):
    app.command(stage, help=f"Stage {number}: {purpose}\n\nAny earlier stage that is missing is run first.")(
        stage_command(stage)
    )
app.command()(specs.check)
app.command("sweep")(sweep)
app.command("vary")(vary)
app.command("limit")(limit)
app.command()(respond)
app.command()(sample)
app.command()(measure)
app.command()(specs.init)
app.command()(specs.schema)
app.add_typer(store.app, name="store")
