"""Does a live halo, and then its spin, change the growth of a simulation's modes as is predicted?

`python -m benchmarks.live FOLDER` leaves the figure there. The exit status is 1 if a target is missed.
"""

import sys
from pathlib import Path

import numpy as np

from benchmarks import weights
from discmodes import solve
from discmodes.report import style
from discmodes.report.folder import write

SPIN = 0.8
RUNS = {"rigid": {}, "live": {"live": True}, f"spin {SPIN}": {"live": True, "spin": SPIN}}
MODES = 2  # the fastest; the third is too near the first, and too slow, to be told from it
DISC_MARKERS, HALO_MARKERS = 2**17, 2**18
DURATION, STEPS_PER_TIME = 160, 8
SETTLED = 60  # the fit starts here, when the kick's own ringing has been outgrown
FITTED = 5  # exponentials
SHOWN_AT = 3.0  # a radius that the slower-turning of the two modes has to itself
TARGET = 0.2


def predicted() -> np.ndarray:
    """ω by (run, mode), with the modes by rising pattern speed."""
    disc = {"kind": "kuzmin", "mass": 1, "a": weights.A_DISC}
    halo = {"kind": "hernquist", "mass": weights.M_HALO, "a": weights.A_HALO}
    sigma_r = {"kind": "power_law", "value": weights.SIGMA_R, "power": 1, "core": weights.A_DISC}
    model = {"kind": "custom", "units": "natural", "Sigma": disc, "sigma_r": sigma_r, "L0": weights.L0}
    keys = {"softening": weights.SOFTENING, "tolerance": 1e-3, "gamma_min": 0.07}
    results = (solve(model | {"potential": [disc, halo | run]}, **keys) for run in RUNS.values())
    return np.sort_complex([[mode.omega for mode in each.modes[:MODES]] for each in results])


def simulated(seed: int = 0) -> np.ndarray:
    """The disc's potential by (run, whole time, ring)."""
    markers = weights.disc(DISC_MARKERS, len(RUNS), seed), weights.halo(HALO_MARKERS, [0, SPIN], seed)
    V = weights.simulate(*markers, DURATION * STEPS_PER_TIME, 1 / STEPS_PER_TIME)
    return V[:, STEPS_PER_TIME - 1 :: STEPS_PER_TIME]


def measured(V: np.ndarray) -> np.ndarray:
    """As `predicted`, and with no help from it: the exponentials that are the strongest at the end."""
    found, t = [], np.arange(DURATION - SETTLED)
    for run in V[:, SETTLED:, : weights.RINGS // 2 : 4]:
        # With the mean growth taken out, all times weigh alike.
        mean = np.polyfit(t, np.log(np.linalg.norm(run, axis=1)), 1)[0]
        level = run * np.exp(-mean * t)[:, None]
        omega = weights.frequencies(level, 1, FITTED)
        waves = np.exp(-1j * np.outer(t - t[-1] / 2, omega))
        sizes = np.linalg.norm(np.linalg.lstsq(waves, level)[0], axis=1) * np.abs(waves[-1])
        found.append(omega[np.argsort(-sizes)[:MODES]] + 1j * mean)
    return np.sort_complex(found)


def draw(V: np.ndarray, found: np.ndarray, expected: np.ndarray, stem: Path) -> None:
    t, ring = 1 + np.arange(DURATION), np.searchsorted(weights.R, SHOWN_AT)
    with style.house_style():
        figure = style.new_figure(9.6, 3.1)
        growth, *planes = figure.subplots(1, 1 + MODES)
        for run, name in enumerate(RUNS):
            tint, size = style.colour(run), np.abs(V[run, :, ring] / V[0, :, ring])
            gain = expected[run, 0].imag - expected[0, 0].imag
            line = np.exp(gain * t + np.mean((np.log(size) - gain * t)[SETTLED:]))
            growth.semilogy(t[SETTLED:], line[SETTLED:], color="black", linewidth=0.8)
            growth.semilogy(t[::4], size[::4], "o", color=tint, markersize=3, label=name)
            for ax, ours, theirs in zip(planes, expected[run], found[run], strict=True):
                ax.plot(ours.real / 2, ours.imag, "o", color="black", fillstyle="none", markersize=9)
                ax.plot(theirs.real / 2, theirs.imag, "o", color=tint)
        growth.set(xlabel="t", ylabel=f"|V₁| at r = {SHOWN_AT:g}, over the rigid run's", title="mode 1")
        growth.set_yticks([1, 2, 5, 10], ["1", "2", "5", "10"])
        growth.minorticks_off()
        growth.legend()
        planes[0].legend(planes[0].lines[:2], ["predicted", "simulated"])
        for number, ax in enumerate(planes, 1):
            ax.set(xlabel="Ωₚ", ylabel="γ", title=f"mode {number}")
            ax.margins(0.15)
            ax.locator_params(nbins=5)
    stem.parent.mkdir(parents=True, exist_ok=True)
    write(style.files_of({stem.name: figure}), stem.parent)


def main(folder: Path) -> int:
    expected, V = predicted(), simulated()
    found, names, missed = measured(V), list(RUNS), False
    draw(V, found, expected, folder / "live_simulation")
    for number, (ours, theirs) in enumerate(zip(expected.T, found.T, strict=True), 1):
        for name, a, b in zip(names, ours, theirs, strict=True):
            print(f"mode {number}, {name}: ω = {b:.4f}, and {a:.4f} is predicted")
        for run, (a, b) in enumerate(zip(np.diff(ours.imag), np.diff(theirs.imag), strict=True)):
            met = abs(b / a - 1) < TARGET
            missed |= not met
            text = f"mode {number}, from {names[run]} to {names[run + 1]}: γ gains {b:.5f} against {a:.5f}"
            print(f"{text}, off by {b / a - 1:+.1%} (target {TARGET:.0%}){'  MISSED' * (not met)}")
    print(f"Figure: {folder / 'live_simulation.png'}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else "runs/particles")))
