"""The cost of sweeps: python -m benchmarks.sweep [fixed | refined | SPARC_FILE ...]

Each is the whole command from cold, with its start-up and its report.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from benchmarks.cold import metered
from discmodes.sweep.pool import THREAD_VARIABLES

POINTS, FEW_POINTS, REFINED_POINTS = 100, 20, 20
PAPER_ORDER = {
    "grid": {"N_J": 101, "N_e": 8, "R_min": 0.05, "R_max": 10},
    "l_range": [-5, 5],
    "eig": {"gamma_min": 0.02},
}
MATCHED_AND_THICK = {"match": True, "thickness": {"profile": "sech2", "scale": 0.3}}


class Timed(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Of all the processes."""
    peak_bytes: float
    """Of the largest process."""
    kernels: int
    """Those that were computed."""
    verdicts: list[str]
    """Of each point."""

    @property
    def seconds_per_point(self) -> float:
        return self.seconds / len(self.verdicts)

    @property
    def decided(self) -> bool:
        return not {"undecided", "failed"} & set(self.verdicts)

    def __str__(self) -> str:
        return (
            f"{len(self.verdicts)} points, {self.kernels} kernels computed: {self.seconds:.1f} s, "
            f"{self.cpu_seconds:.1f} s of CPU, {self.peak_bytes / 1e6:.0f} MB in a process"
            + "; some points have no verdict"
            * (not self.decided)
        )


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
    """A sweep of a DF's parameter at the paper's order of 8,888."""
    few, both, alone = (
        _timed("sweep", _over_mass(points) | PAPER_ORDER, jobs)
        for points, jobs in ((FEW_POINTS, 2), (POINTS, 2), (POINTS, 1))
    )
    return Figures(both.kernels, both.seconds, alone.seconds, both.peak_bytes, few.peak_bytes)


def refined_sweep() -> Timed:
    """The same parameter, with the default floor and tolerance."""
    return _timed("sweep", _over_mass(REFINED_POINTS))


def vary_galaxy(file: Path) -> Timed | None:
    """`vary` of a matched, thick SPARC galaxy; None if it is refused, as one that cannot be matched is."""
    try:
        return _timed("vary", {"model": {"kind": "sparc", "file": str(file.resolve()), **MATCHED_AND_THICK}})
    except subprocess.CalledProcessError as error:
        if error.returncode != 2:
            raise
        return None


def limit_of_galaxy(file: Path, draws: int) -> Timed:
    """`limit` of a matched, thick SPARC galaxy with its gas, at m = 2 to 4."""
    model = {"kind": "sparc", "file": str(file.resolve()), "gas": True, **MATCHED_AND_THICK}
    return _timed("limit", {"model": model, "limit": {"draws": draws}})


def _over_mass(points: int) -> dict[str, Any]:
    values = {"start": 0.3, "stop": 0.5, "count": points}
    return {"model": {"kind": "exponential"}, "sweep": {"model.Sigma_s": values}}


def _timed(command: str, spec: dict[str, Any], jobs: int = 2) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "scan.yaml")
        file.write_text(yaml.safe_dump(spec))
        line = [sys.executable, "-m", "discmodes", command, str(file), "--out", folder, f"--jobs={jobs}"]
        before = sum(os.times()[2:4])
        # One worker is the yardstick of two, so it has one core.
        threads = dict.fromkeys(THREAD_VARIABLES, "1") if jobs == 1 else {}
        seconds, peak = metered(line, os.environ | threads)
        cpu_seconds = sum(os.times()[2:4]) - before
        summary = json.loads(next(Path(folder, "scan").rglob("summary.json")).read_bytes())
    kernels = sum(each["stage"] == "kernel" and not each["reused"] for each in summary["stages"])
    if limit := summary.get("limit"):
        verdicts = [each["cause"] or "failed" for each in (limit, *limit["draws"])]
    else:
        verdicts = [each["verdict"] for each in summary.get("variations") or summary["solves"]]
    return Timed(seconds, cpu_seconds, peak, kernels, verdicts)


if __name__ == "__main__":
    parts = {"fixed": measure, "refined": refined_sweep}
    for name in sys.argv[1:] or parts:
        print(
            f"{name}: {parts[name]() if name in parts else vary_galaxy(Path(name)) or 'refused'}", flush=True
        )
