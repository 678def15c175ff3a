"""Run a command in a new process with an empty store, and measure it."""

import compileall
import json
import subprocess
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import yaml

ROOT = Path(__file__).parent.parent

# A child's peak memory starts from its parent's, so a small process stands between the two.
METER = """\
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
sys.exit(status)
"""
WARM = """\
import json, sys, time, warnings, discmodes
warnings.simplefilter("ignore")
keys, seconds = json.loads(sys.argv[1]), []
for _ in range(4):
    started = time.perf_counter()
    summary = discmodes.solve(**keys).summary
    seconds.append(time.perf_counter() - started)
json.dump([sorted(seconds[1:])[1], summary], open(sys.argv[2], "w"))
"""


class Cold(NamedTuple):
    seconds: float
    """Of the whole command, with Python's start-up."""
    stage_seconds: float
    """Of the stages, with the writing of their artifacts."""
    peak_bytes: float
    disk_bytes: float
    omega: np.ndarray
    converged: bool
    """Whether every mode is, and nothing is left in doubt."""


def metered(command: list[str], environment: Mapping[str, str] | None = None) -> tuple[float, float]:
    """The seconds, and the peak memory of the largest process."""
    compileall.compile_dir(ROOT / "discmodes", quiet=2)  # as pip does; PYTHONDONTWRITEBYTECODE may be set
    started = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", METER, *command], env=environment)
    return time.perf_counter() - started, float(peak)


def run_cold(
    spec: Mapping[str, object], command: str = "run", after: Mapping[str, object] | None = None
) -> Cold:
    """The store is empty, or has what the spec `after` left."""
    with TemporaryDirectory() as folder:
        file = Path(folder, "case.yaml")
        for each in filter(None, (after, spec)):
            file.write_text(yaml.safe_dump(dict(each)))
            seconds, peak = metered([sys.executable, "-m", "discmodes", command, str(file), "--out", folder])
        summary = json.loads(Path(folder, "case", "summary.json").read_bytes())
        disk = sum(path.stat().st_size for path in Path(folder).rglob("*"))
    return _measured(seconds, sum(stage["seconds"] for stage in summary["stages"]), peak, disk, summary)


def run_warm(keys: Mapping[str, object]) -> Cold:
    """`discmodes.solve`: the median of three calls that follow a first one in the same process."""
    with TemporaryDirectory() as folder:
        file = Path(folder, "found.json")
        peak = metered([sys.executable, "-c", WARM, json.dumps(keys), str(file)])[1]
        seconds, summary = json.loads(file.read_bytes())
    return _measured(seconds, seconds, peak, 0, summary)


def _measured(seconds: float, stage_seconds: float, peak: float, disk: float, summary: dict) -> Cold:
    modes = summary["modes"]
    return Cold(
        seconds,
        stage_seconds,
        peak,
        disk,
        np.array([complex(*mode["omega"]) for mode in modes]),
        all(mode["status"] == "converged" for mode in modes) and not summary["methods"][0]["doubts"],
    )
