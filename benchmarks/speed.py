"""Every speed and memory target, against LAPACK on the paper's matrix in the same run.

Name parts to run only those, as in `python -m benchmarks.speed search refinement`. A folder of SPARC files
in the environment variable SPARC is solved too. The exit status is 1 if a target is missed.
"""

import os
import sys
import time
from collections.abc import Iterator
from functools import cache
from itertools import product
from pathlib import Path
from subprocess import CalledProcessError
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from benchmarks import snapshots, sweep
from benchmarks.cold import ROOT, Cold, metered, run_cold, run_warm
from benchmarks.particles import ten_million
from discmodes import discs
from discmodes.orbits.mesh import PaperMesh
from discmodes.pipeline.chain import Chain
from discmodes.pipeline.plan import make_plan
from discmodes.pipeline.store import MemoryStore
from discmodes.response.matrix import Response
from discmodes.response.stars import Stars
from discmodes.spectrum.dense import dense_eigenvalues

GAMMA_MIN = 0.002
TOOMRE_ZANG = 2 * 0.4394429284 + 0.1272045628j  # from the README of epolyach/Kalnajs_log_spirals
HALF_MESTEL = {"kind": "toomre_zang", "q": 11.44, "active_fraction": 0.5, "outer_taper": {"L0": 11.5, "n": 5}}
WEAK = {
    "toomre_zang down to 0.002": ({"kind": "toomre_zang"}, {"gamma_min": 0.002, "omega_range": [0.3, 3]}),
    "a weak mode and its margin": (
        {"kind": "toomre_zang", "active_fraction": 0.72},
        {"gamma_min": 0.001, "margin": True},
    ),
    "the margin of a stable disc": (HALF_MESTEL, {"gamma_min": 0.001, "margin": True}),
    "a damped mode": (HALF_MESTEL, {"gamma_min": -0.055, "omega_range": [0.6, 1.0]}),
    "exponential down to 0.012": ({"kind": "exponential"}, {"gamma_min": 0.012}),
}
RINGS = {"N": 100, "N_d": 2, "rings": {"spacing": "linear", "r_min": 0, "r_max": 10}}


class Row(NamedTuple):
    what: str
    measured: str
    target: str
    met: bool


def on_mesh(kind: str, N_J: int = 101, N_e: int = 8, l_max: int = 5, **keys: object) -> dict[str, object]:
    grid = {"N_J": N_J, "N_e": N_e, "R_min": 0.05, "R_max": 10}
    return {
        "model": {"kind": kind},
        "grid": grid,
        "l_range": [-5, l_max],
        "eig": {"gamma_min": GAMMA_MIN},
        **keys,
    }


@cache
def dense(kind: str) -> tuple[float, np.ndarray]:
    """The seconds that LAPACK takes on the matrix of order 8,888, and its eigenvalues above the floor."""
    plan = make_plan(getattr(discs, kind)(), mesh=PaperMesh(101, 8, 0.05, 10), gamma_min=GAMMA_MIN)
    _, kernel, problem = Chain.first(plan).assemble(MemoryStore())
    stars = Stars(problem.poles, kernel.U)
    matrix = stars.terms(Response([stars], problem.coupling).R)
    started = time.perf_counter()
    eigenvalues = dense_eigenvalues(matrix)
    return time.perf_counter() - started, eigenvalues[eigenvalues.imag > GAMMA_MIN]


def share(what: str, seconds: float, at_least: float, kind: str = "toomre_zang") -> Row:
    ratio = dense(kind)[0] / seconds
    return Row(what, f"{seconds:.2f} s, 1/{ratio:.3g} of dense", f"1/{at_least:.3g}", ratio >= at_least)


def memory(what: str, peak: float, most: float = 2e9) -> Row:
    return Row(what, f"{peak / 1e6:.0f} MB of memory", f"{most / 1e6:,.0f} MB", peak < most)


def footprint(what: str, run: Cold) -> Row:
    measured = f"{run.peak_bytes / 1e6:.0f} MB of memory, {run.disk_bytes / 1e6:.0f} MB of disk"
    return Row(what, measured, "2,000 and 300 MB", run.peak_bytes < 2e9 and run.disk_bytes < 3e8)


def search() -> Iterator[Row]:
    for kind in ("toomre_zang", "exponential"):
        seconds, expected = dense(kind)
        yield Row(f"{kind}: dense, order 8,888", f"{seconds:.0f} s", "", True)
        run = run_warm(
            {key: each for key, each in on_mesh(kind, gamma_min=GAMMA_MIN).items() if key != "eig"}
        )
        yield share(f"{kind}: search, solve", run.seconds, 300, kind)
        yield share(
            "  the command eig",
            np.median([run_cold(on_mesh(kind), "eig").seconds for _ in range(3)]),
            40,
            kind,
        )
        worst = max(np.abs(run.omega - omega).min() / abs(omega) for omega in expected)
        measured = f"{len(run.omega)} of {len(expected)}, to {worst:.0e}"
        yield Row(
            "  modes, against dense",
            measured,
            "all, to 1e-08",
            len(run.omega) == len(expected) and worst < 1e-8,
        )


def scaling() -> Iterator[Row]:
    peak = run_cold(on_mesh("toomre_zang", 101, 12, 10), "eig").peak_bytes
    yield memory("order 19,392", peak, 1e9)
    few, many = (run_cold(on_mesh("toomre_zang", N_J), "eig").stage_seconds for N_J in (101, 1010))
    yield Row("ten times the orbits", f"{many / few:.1f} times the time", "12", many <= 12 * few)


def methods() -> Iterator[Row]:
    listed = [({"kind": "ecb", "j_max": 15, "b": 1.5}, 150)]
    listed += [({"kind": kind, **RINGS}, 25) for kind in ("femf", "femc", "mfemf", "mfemc")]
    for method, at_least in listed:
        run = run_cold(on_mesh("exponential", method=method), "eig")
        yield share(f"{method['kind']}, grid to eig", run.stage_seconds, at_least)


def refined(what: str, spec: dict[str, object], at_least: float) -> Iterator[Row]:
    """Grid to eig; a quick one is the median of three runs."""
    runs = [run_cold(spec, "eig") for _ in range(3 if at_least > 20 else 1)]
    run = sorted(runs, key=lambda run: run.stage_seconds)[len(runs) // 2]
    row = share(what, run.stage_seconds, at_least)
    yield row._replace(met=row.met and run.converged)
    yield footprint("  and", run)


def solved(what: str, model: dict[str, object], at_least: float) -> Iterator[Row]:
    run = run_warm({"model": model})
    row = share(what, run.seconds, at_least)
    yield row._replace(met=row.met and run.converged)
    yield memory("  and", run.peak_bytes)


def refinement() -> Iterator[Row]:
    for kind, at_least in (("toomre_zang", 200), ("exponential", 200), ("milky_way", 100)):
        yield from solved(f"{kind} to 1e-4, solve", {"kind": kind}, at_least)
    seconds = np.median([run_cold({"model": {"kind": "toomre_zang"}}).seconds for _ in range(3)])
    yield share("toomre_zang: the whole run", seconds, 45)


def weak() -> Iterator[Row]:
    for what, (model, eig) in WEAK.items():
        yield from refined(what, {"model": model, "eig": eig}, 15)


def digits() -> Iterator[Row]:
    run = run_cold({"model": {"kind": "toomre_zang"}, "tolerance": 1e-8}, "eig")
    yield share("toomre_zang to 1e-8, grid to eig", run.stage_seconds, 2)
    yield memory("  and", run.peak_bytes)
    miss = abs(run.omega[0] - TOOMRE_ZANG)
    yield Row("  from the published value", f"{miss:.2g}", "2e-08", miss < 2e-8 and run.converged)


def galaxy_files() -> list[Path]:
    folders = [ROOT / "configs", *map(Path, filter(None, [os.environ.get("SPARC")]))]
    return [file for folder in folders for file in sorted(folder.glob("*_rotmod.dat"))]


def gas() -> Iterator[Row]:
    """The same galaxies with their gas, to a tolerance of 10⁻², at m = 2 and 3."""
    seconds = []
    for file, m in product(galaxy_files(), (2, 3)):
        model = {"kind": "sparc", "file": str(file.resolve()), "gas": True, **sweep.MATCHED_AND_THICK}
        try:
            run = run_cold({"model": model, "m": m, "tolerance": 1e-2}, "eig")
        except CalledProcessError as error:
            yield Row(file.name, "refused" if error.returncode == 2 else "failed", "", error.returncode == 2)
            continue
        seconds.append(run.stage_seconds)
        measured = f"{run.stage_seconds:.1f} s, {run.peak_bytes / 1e6:.0f} MB, {len(run.omega)} modes"
        met = run.converged and run.peak_bytes < 2e9
        yield Row(f"{file.name}, m = {m}", measured, "2,000 MB, no doubt", met)
    yield share("the median with gas, grid to eig", np.median(seconds), 60)


def galaxies() -> Iterator[Row]:
    """Matched and thick. The targets are for NGC3198, and for the median."""
    runs = {}
    for file in galaxy_files():
        try:
            run = run_cold(
                {"model": {"kind": "sparc", "file": str(file.resolve()), **sweep.MATCHED_AND_THICK}}, "eig"
            )
        except CalledProcessError as error:
            yield Row(file.name, "refused" if error.returncode == 2 else "failed", "", error.returncode == 2)
            continue
        runs[file] = run
        measured = f"{run.stage_seconds:.1f} s, {run.peak_bytes / 1e6:.0f} MB, {len(run.omega)} modes"
        yield Row(file.name, measured, "2,000 MB, no doubt", run.converged and run.peak_bytes < 2e9)
    yield share("the median galaxy, grid to eig", np.median([run.stage_seconds for run in runs.values()]), 20)
    for file in (file.resolve() for file in runs if file.name.startswith("NGC3198")):
        yield from solved(
            "NGC3198, solve", {"kind": "sparc", "file": str(file), **sweep.MATCHED_AND_THICK}, 60
        )
        varied = sweep.vary_galaxy(file)
        yield share("  its vary", varied.seconds, 12)
        yield memory("  and", varied.peak_bytes)


def limits() -> Iterator[Row]:
    """Whole commands. Every galaxy has its nominal limit, and the one of median time has its draws."""
    runs = {file: sweep.limit_of_galaxy(file, 0) for file in galaxy_files()}
    for file, run in runs.items():
        measured = f"{run.seconds:.1f} s, {run.peak_bytes / 1e6:.0f} MB"
        yield Row(f"{file.name}, limit", measured, "2,000 MB", run.peak_bytes < 2e9)
    yield share("the median galaxy's nominal limit", np.median([run.seconds for run in runs.values()]), 10)
    median = sorted(runs, key=lambda file: runs[file].seconds)[len(runs) // 2]
    drawn = sweep.limit_of_galaxy(median, 64)
    ratio = drawn.seconds / dense("toomre_zang")[0]
    measured = f"{drawn.seconds:.0f} s, {ratio:.2f} dense solves"
    yield Row(f"  64 draws of {median.stem}", measured, "2", ratio < 2 and drawn.decided)
    yield memory("  and", drawn.peak_bytes)


def in_live_halo(spin: float) -> dict[str, object]:
    disc = {"kind": "kuzmin", "mass": 1, "a": 1.5}
    halo = {"kind": "hernquist", "mass": 10, "a": 14, "live": True, "spin": spin}
    sigma_r = {"kind": "power_law", "value": 0.312, "power": 1, "core": 1.5}
    model = {"kind": "custom", "units": "natural", "potential": [disc, halo], "Sigma": disc, "L0": 0.15}
    return {
        "model": model | {"sigma_r": sigma_r},
        "softening": 0.05,
        "tolerance": 1e-3,
        "eig": {"gamma_min": 0.05},
    }


def spheres() -> Iterator[Row]:
    yield from refined("a live Hernquist halo, grid to eig", in_live_halo(0), 15)
    run = run_cold(in_live_halo(0.8), "eig", after=in_live_halo(0))
    row = share("  then a new spin", run.stage_seconds, 30)
    yield row._replace(met=row.met and run.converged)
    yield memory("  and", run.peak_bytes)


def sweeps() -> Iterator[Row]:
    found = sweep.measure()
    yield share(f"sweep of {sweep.POINTS} points", found.seconds, 2)
    yield Row("  kernels computed", str(found.kernels), "1", found.kernels == 1)
    yield Row("  two workers against one", f"{found.speed_up:.2f}", "1.6", found.speed_up >= 1.6)
    measured = f"{found.peak_bytes / 1e6:.0f} and {found.peak_bytes_few / 1e6:.0f} MB"
    flat = found.peak_bytes < 1.1 * found.peak_bytes_few
    yield Row(f"  memory at {sweep.POINTS} and {sweep.FEW_POINTS} points", measured, "within 10%", flat)
    yield share("a point of a refined sweep", sweep.refined_sweep().seconds_per_point, 400)


def simulators() -> Iterator[Row]:
    seconds, peak = ten_million()
    yield share("ten million particles", seconds, 5)
    yield memory("  and", peak, 1e9)
    with TemporaryDirectory() as folder:
        spec = str(ROOT / "configs/bar_torque_curve.yaml")
        seconds, peak = metered([sys.executable, "-m", "discmodes", "respond", spec, "--out", folder])
    yield share("a torque curve of 100 speeds", seconds, 15)
    yield memory("  and", peak)


def snapshot() -> Iterator[Row]:
    seconds, peak = snapshots.ten_million()
    yield share("a snapshot of ten million", seconds, 10)
    yield memory("  and", peak, 1e9)


def paper() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        command = ["make", "-C", str(ROOT), "paper", f"PAPER_OUT={folder}", f"PYTHON={sys.executable}"]
        seconds, peak = metered(command)
    ratio = seconds / dense("toomre_zang")[0]
    yield Row("make paper", f"{seconds:.0f} s, {ratio:.2f} dense solves", "3", ratio < 3)
    yield memory("  and", peak, 4e9)


PARTS = {
    part.__name__: part
    for part in (
        search,
        scaling,
        methods,
        refinement,
        weak,
        digits,
        galaxies,
        gas,
        limits,
        spheres,
        sweeps,
        simulators,
        snapshot,
        paper,
    )
}


def main(names: list[str]) -> int:
    if unknown := set(names) - set(PARTS):
        sys.exit(f"there is no part {', '.join(unknown)}; the parts are {', '.join(PARTS)}")
    missed = 0
    print(f"{'':38}{'measured':38}target")
    for row in (row for name in names or PARTS for row in PARTS[name]()):
        print(
            f"{row.what:38}{row.measured:38}{row.target:18}{'' if row.met else 'MISSED'}".rstrip(), flush=True
        )
        missed += not row.met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
