"""Small sweeps, run as a user would run them."""

import csv
import signal
import subprocess
import sys
import time
from pathlib import Path

from command import SMALL_SPEC, discmodes

from discmodes.pipeline.locks import locked
from discmodes.pipeline.store import Store
from discmodes.spec.document import read_spec
from discmodes.sweep.schedule import point_keys
from discmodes.sweep.study import read_study


class SmallSweep:
    """The spec `lines`, after those of a disc that solves at once, in a folder of its own."""

    def __init__(self, folder: Path, lines: str, out: str = "runs") -> None:
        self.spec, self.out = folder / "scan.yaml", folder / out
        self.folder = self.out / "scan"
        self.spec.write_text(SMALL_SPEC + lines, encoding="utf-8")

    def run(self, *options):
        return discmodes("sweep", self.spec, "--out", self.out, *options)

    def start(self, *options) -> subprocess.Popen:
        command = [
            sys.executable,
            "-m",
            "discmodes",
            "sweep",
            self.spec,
            "--out",
            self.out,
            *map(str, options),
        ]
        return subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            # A shell starts a command in the background with SIGINT ignored, and its children inherit that.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def table(self, name: str = "sweep") -> list[dict[str, str]]:
        with (self.folder / f"{name}.csv").open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream))

    def artifacts(self, stage: str) -> list[Path]:
        return sorted(Store(self.out).folder.glob(f"{stage}-*.h5"))

    def keys(self) -> list[str]:
        return point_keys(read_study(read_spec(self.spec)))

    def holding(self, number: int):
        """A lock that keeps this point from finishing."""
        store, keys = Store(self.out), self.keys()
        store.folder.mkdir(parents=True, exist_ok=True)
        return locked(store.path("point", keys[number - 1]).with_suffix(".lock"))


def wait_until(condition, seconds: float = 200) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
