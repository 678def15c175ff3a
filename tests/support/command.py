"""Run the command line as a user would: in this process, which is quick, or in one of its own."""

import io
import json
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from discmodes.cli import main

# It solves in a tenth of a second, and has a few modes.
SMALL_SPEC = """\
model: {kind: exponential}
grid: {N_J: 24, N_e: 4, R_min: 0.2, R_max: 6}
l_range: [-2, 2]
eig: {gamma_min: 0.15}
"""


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def computed(self):
        """The stages that were not reused, from the output of --json."""
        return [each["stage"] for each in self.json["stages"] if not each["reused"]]


def discmodes(*arguments) -> Outcome:
    out, err, status = io.StringIO(), io.StringIO(), 0
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
    return Outcome(status, out.getvalue(), err.getvalue())


def python(*arguments, **options) -> Outcome:
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    return Outcome(done.returncode, done.stdout, done.stderr)
