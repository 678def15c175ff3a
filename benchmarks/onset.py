"""Particles at random: does the fastest mode appear when `sample` says that it will?

`python -m benchmarks.onset` has the exit status 1 if the median of the starts misses by half an e-fold.
"""

import sys

import numpy as np

from benchmarks import nbody
from benchmarks.particles import Case, follow, galaxy, miyamoto
from discmodes.api.sampling import Sample, sample

STARTS = 20
PARTICLES = 100_000
BEYOND = 2  # e-folds after the predicted time; a later start counts as late, which the median allows
TARGET = 0.5  # e-folds


def contrast(history: nbody.History, seeded: Sample) -> np.ndarray:
    """At each t, the peak of Σ₁/Σ of the part of the simulation's potential that has the mode's shape."""
    mode, told = seeded.result.modes[0], seeded.summary["sample"]
    scale = told["mode"]["scale"] * seeded.masses.sum() / told["mass"] / told["mode"]["amplitude"]
    weights = mode.Sigma_1(history.r).conj() * history.r * np.gradient(history.r)
    return np.abs(history.V_m @ weights / (scale * mode.V_1(history.r) @ weights))


def delays(case: Case) -> tuple[float, np.ndarray]:
    """The predicted time, and how many e-folds later each start is. One large sample is dealt among them."""
    keys = {"softening": case.softening, "tolerance": 1e-3}
    seeded = sample(case.disc, PARTICLES, mode=1, amplitude=1e-3, **keys)
    pool = sample(case.disc, STARTS * PARTICLES, random=True, **keys)
    onset, gamma = seeded.summary["sample"]["onset"], seeded.result.modes[0].growth_rate
    everyone, times = (pool.positions, pool.velocities), []
    pool.masses = seeded.masses
    for own in np.random.default_rng(0).permutation(STARTS * PARTICLES).reshape(STARTS, -1):
        pool.positions, pool.velocities = (each[own] for each in everyone)
        history = follow(case, pool, onset["time"] + BEYOND / gamma, softening=case.softening)
        highest = np.maximum.accumulate(contrast(history, seeded))
        times.append(np.interp(onset["amplitude"], highest, history.t))
    return onset["time"], gamma * (np.array(times) - onset["time"])


def main() -> int:
    missed = False
    for case in miyamoto(), galaxy():
        time, late = delays(case)
        early, median, slow = np.quantile(late, [0.16, 0.5, 0.84])
        missed |= (miss := abs(median) > TARGET)
        print(
            f"{case.title}: predicted at t = {time:.3g}; the median of {STARTS} starts is {median:+.2f} "
            f"e-folds from that (target {TARGET}), and two of three lie from {early:+.2f} to {slow:+.2f}"
            + "  MISSED"
            * int(miss),
            flush=True,
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
