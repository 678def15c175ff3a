"""A 100-point sweep of a DF parameter at the paper's order of 8,888: python -m benchmarks.sweep

Each sweep is the whole command from cold, with its start-up and its report.
"""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.cold import metered
from discmodes.sweep.pool import THREAD_VARIABLES

POINTS, FEW_POINTS = 100, 20
SPEC = """\
model: {kind: exponential}
grid: {N_J: 101, N_e: 8, R_min: 0.05, R_max: 10}
l_range: [-5, 5]
eig: {gamma_min: 0.02}
sweep: {model.Sigma_s: {start: 0.3, stop: 0.5, count: %d}}
"""


class Figures(NamedTuple):
    kernels: int
    """Those that two workers computed."""
    seconds: float
    """With two workers."""
    seconds_alone: float
    """With one worker of one thread."""
    peak_bytes: float
    """Of the largest process, with two workers."""
    peak_bytes_few: float
    """The same for FEW_POINTS."""

    @property
    def speed_up(self) -> float:
        return self.seconds_alone / self.seconds

    def __str__(self) -> str:
        return (
            f"{POINTS} points, {self.kernels} kernel computed: {self.seconds:.1f} s on two workers and "
            f"{self.seconds_alone:.1f} s on one, a ratio of {self.speed_up:.2f}. Peak memory of a process: "
            f"{self.peak_bytes / 1e6:.0f} MB, and {self.peak_bytes_few / 1e6:.0f} MB for {FEW_POINTS} points."
        )


def measure() -> Figures:
    few_peak = _sweep(FEW_POINTS, jobs=2)[1]
    seconds, peak, kernels = _sweep(POINTS, jobs=2)
    return Figures(kernels, seconds, _sweep(POINTS, jobs=1)[0], peak, few_peak)


def _sweep(points: int, jobs: int) -> tuple[float, float, int]:
    """The seconds, the peak memory and the number of kernels computed."""
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "scan.yaml")
        spec.write_text(SPEC % points)
        command = [sys.executable, "-m", "discmodes", "sweep", str(spec), "--out", folder, f"--jobs={jobs}"]
        environment = os.environ | dict.fromkeys(THREAD_VARIABLES, "1")
        seconds, peak = metered(command, environment)
        stages = json.loads(Path(folder, "scan", "summary.json").read_bytes())["stages"]
    return seconds, peak, sum(each["stage"] == "kernel" and not each["reused"] for each in stages)


if __name__ == "__main__":
    print(measure())
