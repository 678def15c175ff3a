"""What `sample` leaves: the particles, the rigid part of the rotation curve, and what they are."""

import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.basics.text import aligned, csv_text
from discmodes.particles.conditions import InitialConditions
from discmodes.particles.quiet import copies
from discmodes.pipeline.estimate import in_bytes
from discmodes.pipeline.folder import staged
from discmodes.report.snapshot import BYTES_PER_PARTICLE, mass_unit, write_snapshot
from discmodes.report.summary import as_json, summary

SNAPSHOT, CURVE, DESCRIPTION = "particles.h5", "rigid_curve.csv", "particles.json"
BAR = 20  # characters


def progress_bar(tell: Callable[[str], object]) -> Callable[[float], None]:
    """It speaks only when the bar grows, so that a log stays short."""
    shown = 0

    def advance(done: float) -> None:
        nonlocal shown
        if int(BAR * done) > shown:
            shown = int(BAR * done)
            tell(f"particles [{'#' * shown:-<{BAR}}] {done:4.0%}")

    return advance


def rigid_curve(start: InitialConditions, mass: float = 1.0) -> dict[str, Real]:
    """Its columns, with this unit of mass."""
    mean_field = start.mean_field
    return {
        "r": mean_field.r,
        "v2_rigid": mean_field.v2_rigid,
        "v2_total": mean_field.v2_total,
        "v2_particles": mean_field.v2_particles,
        "v2_particles_midplane": mean_field.v2_particles_midplane,
        "Sigma": mean_field.Sigma / mass,
    }


def sample_summary(start: InitialConditions) -> dict[str, Any]:
    """The run's summary, with a `sample` in the units of the files. The particles must have been drawn."""
    run, request, seeded, units = start.run, start.request, start.seeded, start.run.disc.units
    found, mass, last = summary(run), start.mass / mass_unit(units), np.cumsum(start.counts).tolist()
    names = {"length": "kpc", "velocity": "km/s", "mass": "1e10 Msun"}
    sample = {
        "particles": int(request.particles),
        "seed": int(request.seed),
        "units": {"G": units.G * mass_unit(units)} | (names if units.physical else dict.fromkeys(names)),
        "mass": mass,
        "particle_mass": mass / request.particles,
        "softening": run.softening.length,
        "softening_kernel": run.softening.kernel,
        "copies": copies(run.m),
        "outer_radius": request.outer_radius and float(request.outer_radius),
        "populations": [
            {"label": each.label, "sense": each.sense, "particles": count, "first_id": end - count + 1}
            for each, count, end in zip(run.disc.populations, start.counts.tolist(), last, strict=True)
        ],
        "mode": seeded
        and {
            "number": int(seeded.number),
            "omega": [seeded.mode.omega.real, seeded.mode.omega.imag],
            "amplitude": float(seeded.amplitude),
            "radius": seeded.radius,
            "carried": start.carried,
            "scale": seeded.scale / mass_unit(units),
        },
    }
    return found | {"warnings": [*found["warnings"], *start.warnings()], "sample": sample}


def write_sample(start: InitialConditions, blocks: Iterable[tuple[slice, Real, Real]], folder: Path) -> None:
    """The three files replace an earlier sample's only when they are whole."""
    units, particles = start.run.disc.units, start.request.particles
    with staged(folder, "particles") as staging:
        _require_room(folder, particles)
        write_snapshot(staging / SNAPSHOT, blocks, particles, start.mass, units)
        curve = rigid_curve(start, mass_unit(units))
        rows = np.transpose(list(curve.values())).tolist()
        (staging / CURVE).write_text(csv_text(list(curve), rows), encoding="utf-8")
        (staging / DESCRIPTION).write_text(as_json(sample_summary(start)) + "\n", encoding="utf-8")
        (folder / SNAPSHOT).unlink(missing_ok=True)  # so it is never beside another sample's files
        for name in (CURVE, DESCRIPTION, SNAPSHOT):
            (staging / name).replace(folder / name)


def sample_text(start: InitialConditions, folder: Path) -> str:
    """For the terminal."""
    run, seeded, units, particles = start.run, start.seeded, start.run.disc.units, start.request.particles
    softening = run.softening.describe(units.length)
    rows = [
        ("particles", f"{particles:,} of mass {start.mass / particles:.4g} {units.mass}".rstrip()),
        ("softening", softening if run.softening else "none; set `softening` to your code's, for its modes"),
    ]
    if seeded:
        peak = f"peak of Σ₁/Σ {seeded.amplitude:g} at {units.radius(seeded.radius)}"
        rows.append(
            ("seeded", f"mode {seeded.number}, {peak}; measured in the particles {start.carried:.3g}")
        )
    rows += [
        ("snapshot", str(folder / SNAPSHOT)),
        ("rigid curve", str(folder / CURVE)),
        ("units and modes", str(folder / DESCRIPTION)),
    ]
    return aligned(("sample", f"seed {start.request.seed}"), rows)


def _require_room(folder: Path, particles: int) -> None:
    needed, free = particles * BYTES_PER_PARTICLE, shutil.disk_usage(folder).free
    if needed > free:
        raise InputError(
            f"{particles:,} particles need {in_bytes(needed)}, and {folder} has {in_bytes(free)} free"
        )
