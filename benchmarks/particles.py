"""Sampled particles in a simulation: do they grow the mode, answer a pulse, and otherwise stay as they are?

`python -m benchmarks.particles FOLDER` leaves the figure there. The exit status is 1 if a target is missed.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RectBivariateSpline
from scipy.ndimage import gaussian_filter1d
from scipy.special import j0

from benchmarks import nbody
from benchmarks.cold import ROOT, metered
from discmodes import Disc, discs, respond
from discmodes.api.sampling import Sample, sample

PARTICLES = 200_000
SEED_AMPLITUDE = 1e-3
E_FOLDS = 4  # the mode ends at an amplitude of 0.05, which is still linear
STEP = 0.1  # radians of the orbit at the radius `scale`
TURNS = 10  # at the half-mass radius
BLUR = 8  # rings, in both maps of the figure
ZONES = np.linspace(0.05, 0.95, 10)  # shares of the mass, between which profiles are compared


class Case(NamedTuple):
    title: str
    disc: Disc
    softening: float
    scale: float
    """The radius within which the simulation's rings are evenly spaced."""


class Grown(NamedTuple):
    case: Case
    particles: Sample
    history: nbody.History

    @property
    def misses(self) -> tuple[float, float]:
        """The relative errors of Ω_p and γ."""
        found, predicted = nbody.frequency(self.history), self.particles.result.modes[0].omega
        return found.real / predicted.real - 1, found.imag / predicted.imag - 1


def miyamoto() -> Case:
    return Case("Miyamoto's disc, softened", discs.miyamoto(), 0.05, 0.5)


def galaxy() -> Case:
    disc = discs.sparc(ROOT / "configs/own_sparc_rotmod.dat", Q=1.2, match=True, retrograde=True)
    return Case("a matched galaxy", disc, 0.1, 0.5)


def follow(case: Case, particles: Sample, duration: float, **keys) -> nbody.History:
    """`keys` go to `nbody.simulate`."""
    potential = case.disc.potential
    steps = round(duration * potential.Omega(np.array([case.scale]))[0] / STEP)
    stars = particles.positions, particles.velocities, particles.masses
    t = np.linspace(0, duration, steps + 1)
    return nbody.simulate(*stars, potential.gradient, t=t, scale=case.scale, G=case.disc.units.G, **keys)


def grow(case: Case, particles: int = PARTICLES, **keys) -> Grown:
    """Seed the fastest mode, and let the particles' own gravity act. `keys` go to `sample`."""
    drawn = sample(case.disc, particles, mode=1, amplitude=SEED_AMPLITUDE, softening=case.softening, **keys)
    duration = E_FOLDS / drawn.result.modes[0].growth_rate
    return Grown(case, drawn, follow(case, drawn, duration, softening=case.softening))


def pulse(case: Case, bar: dict, particles: int = PARTICLES // 2, tolerance: float = 1e-2) -> tuple:
    """A bar with a `pulse`: the predicted evolution, and the particles' with self-gravity and without."""
    predicted = respond(case.disc, {"kind": "bar", **bar}, softening=case.softening, tolerance=tolerance)
    # No mode is seeded, so any mesh will do for the modes.
    drawn = sample(case.disc, particles, softening=case.softening, grid={"N_J": 20, "N_e": 3}, gamma_min=100)
    lead = 4 * bar["pulse"]

    def forcing(r: np.ndarray, elapsed: float) -> np.ndarray:
        x, t = r / bar["a"], elapsed - lead
        strength = bar["amplitude"] * np.exp(-((t / bar["pulse"]) ** 2) / 2 - 2j * bar["pattern_speed"] * t)
        return -strength * x**2 / (1 + x**2) ** 2.5

    live, bare = (
        follow(case, drawn, lead + bar["until"], softening=softening, forcing=forcing)
        for softening in (case.softening, None)
    )
    return predicted.evolution, live, bare


def drift(case: Case, particles: Sample) -> tuple[float, float]:
    """The greatest relative changes of Σ and σ_r in any zone, after ten turns with no self-gravity."""
    r = np.hypot(*particles.positions.T[:2])
    edges = np.quantile(r, ZONES)

    def profiles(x: np.ndarray, v: np.ndarray) -> np.ndarray:
        r = np.hypot(*x.T)
        count, v_r2 = (np.histogram(r, edges, weights=w)[0] for w in (None, ((x * v).sum(axis=1) / r) ** 2))
        return np.array([count, np.sqrt(v_r2 / count)])

    end = follow(case, particles, _turns(case.disc, r))
    before = profiles(particles.positions[:, :2], particles.velocities[:, :2])
    return tuple(np.abs(profiles(end.positions, end.velocities) / before - 1).max(axis=1))


def settling(disc: Disc, particles: Sample) -> np.ndarray:
    """The relative change of rms z in each zone of a thick galaxy, after ten turns in its own fixed field.

    That is the particles' unsoftened gravity, from their Hankel transform, plus the rigid part as a sphere.
    """
    (x, y, z), (v_x, v_y, v_z) = particles.positions[::5].T, particles.velocities[::5].T  # one of each ring
    r = np.hypot(x, y)
    edges, k = np.quantile(r, ZONES), (np.arange(600) + 0.5) / 50  # kpc⁻¹
    radii, heights = np.sinh(np.linspace(0, 4.5, 120)), 0.1 * np.sinh(np.linspace(-4.5, 4.5, 91))
    sheets = np.quantile(z, (np.arange(300) + 0.5) / 300)
    own = (
        -disc.units.G * particles.masses.sum() * (k[1] - k[0]) * np.array([j0(each * r).mean() for each in k])
    )
    layer = np.array([np.exp(-np.outer(np.abs(each - sheets), k)).mean(axis=0) for each in heights])
    field = RectBivariateSpline(radii, heights, (j0(np.outer(radii, k)) * own) @ layer.T)
    pulls = field.partial_derivative(1, 0), field.partial_derivative(0, 1)

    def acceleration(q: np.ndarray) -> np.ndarray:
        distance, curve = np.linalg.norm(q, axis=0), particles.rigid_curve
        R = np.hypot(q[0], q[1])
        radial, vertical = (pull(R, q[2], grid=False) for pull in pulls)
        rigid = np.interp(distance, curve["r"], curve["v2_rigid"]) / distance**2
        return -rigid * q - np.array([radial * q[0] / R, radial * q[1] / R, vertical])

    def rms(q: np.ndarray) -> np.ndarray:
        R = np.hypot(q[0], q[1])
        return np.sqrt(np.histogram(R, edges, weights=q[2] ** 2)[0] / np.histogram(R, edges)[0])

    q, p, steps = np.array([x, y, z]), np.array([v_x, v_y, v_z]), 1500
    dt, before, late = _turns(disc, r) / steps, rms(q), []
    p -= dt / 2 * acceleration(q)
    for step in range(steps):
        p += dt * acceleration(q)
        q += dt * p
        if step >= 0.9 * steps:  # the mean over the last turn
            late.append(rms(q))
    return np.mean(late, axis=0) / before - 1


def ten_million() -> tuple[float, float]:
    """The seconds and the peak memory of the whole command, from a cold store and with a mode seeded."""
    with TemporaryDirectory() as folder:
        spec = Path(folder, "case.yaml")
        spec.write_text("{model: {kind: miyamoto}, softening: 0.05, tolerance: 1.0e-3}")
        options = ["--particles", "1e7", "--mode", "1", "--amplitude", "0.01", "--out", folder]
        return metered([sys.executable, "-m", "discmodes", "sample", str(spec), *options])


def draw(runs: list[Grown], stem: Path) -> None:
    from discmodes.report import style
    from discmodes.report.folder import write

    with style.house_style():
        figure = style.new_figure(9.6, 3.1 * len(runs))
        for grown, axes in zip(runs, figure.subplots(len(runs), 3, squeeze=False), strict=True):
            _draw_row(grown, *axes)
    stem.parent.mkdir(parents=True, exist_ok=True)
    write(style.files_of({stem.name: figure}), stem.parent)


def _draw_row(grown: Grown, growth, *maps) -> None:
    (case, particles, history), mode = grown, grown.particles.result.modes[0]
    t, units, found = history.t, case.disc.units, nbody.frequency(history)
    a = nbody.amplitude(history)
    growth.semilogy(t, np.exp(mode.growth_rate * t), color="black", linewidth=0.8, label="predicted")
    growth.semilogy(t[::10], np.abs(a / a[0])[::10], "o", markersize=3, label="particles")
    growth.set(title=case.title, ylabel="amplitude of V₁, over its first")
    growth.set_xlabel("t [kpc/(km/s)]" if units.physical else "t")
    growth.legend()

    # The prediction is carried from t = 0 to the end: neither its size nor its phase is fitted.
    scale = (
        particles.summary["sample"]["mode"]["scale"]
        * particles.masses.sum()
        / particles.summary["sample"]["mass"]
    )
    predicted = scale * mode.Sigma_1(history.r) * np.exp(-1j * mode.omega * t[-1])
    peak = np.abs(predicted).max()
    x = history.r[np.abs(predicted) > 0.05 * peak][-1] * np.linspace(-1, 1, 200)
    z = x + 1j * x[:, None]
    shown = ("particles", history.Sigma_m[-1], found), ("predicted", predicted, mode.omega)
    for ax, (name, Sigma_m, omega) in zip(maps, shown, strict=True):
        blurred = gaussian_filter1d(Sigma_m * history.r, BLUR) / gaussian_filter1d(history.r, BLUR)
        excess = (np.interp(np.abs(z), history.r, blurred) * np.exp(1j * mode.m * np.angle(z))).real / peak
        ax.contourf(x, x, excess, np.linspace(-1.1, 1.1, 12), cmap="RdBu_r", extend="both")
        ax.set(title=f"{name}: Ωₚ = {omega.real / mode.m:#.4g}, γ = {omega.imag:#.4g}", aspect="equal")
        ax.set_xlabel(f"x [{units.length}]" if units.physical else "x")


def _turns(disc: Disc, r: np.ndarray) -> float:
    return TURNS * 2 * np.pi / disc.potential.Omega(np.median(r, keepdims=True))[0]


def checks(folder: Path) -> Iterator[tuple[str, bool]]:
    runs = [grow(case, tolerance=1e-3) for case in (miyamoto(), galaxy())]
    draw(runs, folder / "simulation")
    for grown in runs:
        speed, growth = grown.misses
        text = f"{grown.case.title}: Ω_p off by {speed:+.2%} (target 2%), γ by {growth:+.2%} (5%)"
        yield text, abs(speed) < 0.02 and abs(growth) < 0.05

    bars = (
        {"a": 1.5, "amplitude": 0.003, "pattern_speed": 0.5, "pulse": 1, "until": 5},
        {"a": 3, "amplitude": 20, "pattern_speed": 30, "pulse": 0.015, "until": 0.06},
    )
    for grown, bar in zip(runs, bars, strict=True):
        predicted, live, bare = pulse(grown.case, bar)
        miss = live.L_gained[-1] / predicted.angular_momentum[-1] - 1
        miss_bare = bare.L_gained[-1] / predicted.angular_momentum_bare[-1] - 1
        text = f"{grown.case.title}: L from a pulse off by {miss:+.2%}, and bare by {miss_bare:+.2%} (5%)"
        yield text, max(abs(miss), abs(miss_bare)) < 0.05

    case = runs[0].case
    Sigma, sigma_r = drift(case, sample(case.disc, PARTICLES, softening=case.softening, tolerance=1e-2))
    yield (
        f"ten turns: Σ changes by {Sigma:.2%} at most, σ_r by {sigma_r:.2%} (2%)",
        max(Sigma, sigma_r) < 0.02,
    )

    disc = discs.milky_way(thickness={"profile": "sech2", "scale": 0.5})
    changes = settling(disc, sample(disc, PARTICLES // 2, tolerance=1e-2))
    text = f"a thick Milky Way: rms z changes by {' '.join(f'{each:+.1%}' for each in changes)} (10%)"
    yield text, np.abs(changes).max() < 0.1


def main(folder: Path) -> int:
    missed = 0
    for text, met in checks(folder):
        print(text if met else f"{text}  MISSED", flush=True)
        missed += not met
    print(f"Figure: {folder / 'simulation.png'}")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else "runs/particles")))
