"""Our own particles, tilted and moved: do they give back their model's mode, and is it measured in their run?

`python -m benchmarks.snapshots` exits with status 1 if a target is missed.
"""

import shutil
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import h5py
import numpy as np
from scipy.spatial.transform import Rotation

import discmodes
from benchmarks import nbody
from benchmarks.cold import metered
from benchmarks.particles import STEP, Case, galaxy, miyamoto
from discmodes import Sample, discs

PARTICLES = 400_000
TILT = Rotation.from_euler("zxz", [0.3, 2.1, -1.0])
PLACE, DRIFT = np.array([120.0, -45.0, 30.0]), np.array([3.0, 1.0, -2.0])
SNAPSHOTS = 30
READ = """\
import sys
from discmodes import discs
discs.snapshot(sys.argv[1], softening=0.05, potential=discs.TableFile(sys.argv[2]))
"""


def moved(x: np.ndarray, v: np.ndarray, t: float = 0.0) -> dict:
    x, v = (np.pad(each, ((0, 0), (0, 3 - each.shape[1]))) for each in (x, v))
    return {"time": t, "positions": TILT.apply(x) + PLACE + DRIFT * t, "velocities": TILT.apply(v) + DRIFT}


def rewritten(first: Path, name: Path, snapshot: dict) -> Path:
    """A copy of the file, with these particles."""
    with h5py.File(shutil.copy(first, name), "r+") as file:
        file["Header"].attrs["Time"] = snapshot["time"]
        file["PartType2/Coordinates"][:] = snapshot["positions"]
        file["PartType2/Velocities"][:] = snapshot["velocities"]
    return name


def run(case: Case, stars: Sample, duration: float, snapshots: int = SNAPSHOTS) -> Iterator[dict]:
    """The ring simulation, seen from a tilted and moving frame."""
    potential, times = case.disc.potential, np.linspace(0, duration, snapshots + 1)
    steps = int(np.ceil(times[1] * potential.Omega(np.array([case.scale]))[0] / STEP))
    x, v, keys = stars.positions, stars.velocities, {"scale": case.scale, "softening": case.softening}
    yield moved(x, v)
    for now in times[1:]:
        t = np.linspace(now - times[1], now, steps + 1)
        *_, x, v = nbody.simulate(x, v, stars.masses, potential.gradient, t=t, G=case.disc.units.G, **keys)
        yield moved(x, v, now)


def given_back(case: Case, particles: int = PARTICLES) -> float:
    """The miss of the snapshot's fastest mode, as a share of |ω|."""
    keys = {"softening": case.softening, "tolerance": 1e-2}
    stars = discmodes.sample(case.disc, particles, **keys)
    with TemporaryDirectory() as folder:
        stars.save(folder)
        file = rewritten(
            Path(folder, "particles.h5"), Path(folder, "tilted.h5"), moved(stars.positions, stars.velocities)
        )
        rigid = {"kind": "table", "file": Path(folder, "rigid_curve.csv")}
        found = discmodes.solve({"kind": "snapshot", "file": file, "potential": [rigid]}, **keys)
    return abs(found.modes[0].omega / stars.result.modes[0].omega - 1)


def measured(case: Case, e_folds: float, **start) -> tuple[float, float]:
    """The miss and the stated error of the fastest mode, as shares of |ω|. `start` goes to `sample`."""
    keys = {"softening": case.softening, "tolerance": 1e-3}
    stars = discmodes.sample(case.disc, PARTICLES, **keys, **start)
    true = stars.result.modes[0].omega
    found = discmodes.measure(case.disc, run(case, stars, e_folds / true.imag), **keys).measured
    return (
        (abs(complex(*found[0]["omega"]) / true - 1), found[0]["error"] / abs(true))
        if found
        else (np.inf, np.nan)
    )


def ten_million() -> tuple[float, float]:
    """The seconds and the peak memory of a new process that reads them, and fits the whole galaxy."""
    with TemporaryDirectory() as folder:
        spec = Path(folder, "case.yaml")
        spec.write_text("{model: {kind: miyamoto}, softening: 0.05, tolerance: 1.0e-2}")
        metered(
            [sys.executable, "-m", "discmodes", "sample", str(spec), "--particles", "1e7", "--out", folder]
        )
        files = (str(Path(folder, "case", name)) for name in ("particles.h5", "rigid_curve.csv"))
        return metered([sys.executable, "-c", READ, *files])


def checks() -> Iterator[tuple[str, bool]]:
    thick = discs.custom(
        potential=["thick_own_gravity", discs.Dehnen(discs.G * 4e11, 20)],
        Sigma=discs.ExponentialProfile(900, 3),
        Q=1.1,
        thickness={"profile": "sech2", "scale": 0.2},
        units="galactic",
    )
    others = [
        Case("Kuzmin's disc, with retrograde stars", discs.kuzmin(retrograde=True), 0.05, 0.5),
        Case("the exponential disc", discs.exponential(), 0.02, 0.5),
        Case("the Milky Way", discs.milky_way(), 0.05, 0.5),
        Case("a thick disc in a halo", thick, 0.05, 0.5),
        Case("Toomre–Zang's disc, tapered", discs.toomre_zang(outer_taper={"L0": 10, "n": 6}), 0.0, 0.5),
    ]
    for case in (miyamoto(), galaxy(), *others):
        miss = given_back(case)
        yield f"{case.title}: its snapshot's mode is off by {miss:.1%} (target 5%)", miss < 0.05
    for case in (miyamoto(), galaxy()):
        miss, error = measured(case, 8, mode=1, amplitude=1e-3)
        yield f"{case.title}, seeded: measured to {miss:.1%} (3%), with a bar of {error:.1%}", miss < 0.03
        miss, error = measured(case, 6, random=True)
        text = f"{case.title}, at random: measured to {miss:.1%} (two bars), with a bar of {error:.1%}"
        yield text, miss < 2 * error


def main() -> int:
    warnings.simplefilter("ignore", UserWarning)
    missed = 0
    for text, met in checks():
        print(text if met else f"{text}  MISSED", flush=True)
        missed += not met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
