"""The command line. Each command imports what it needs when it runs, so that --help is quick."""

from discmodes.cli.entry import main

__all__ = ["main"]
