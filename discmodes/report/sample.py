"""What `sample` leaves: the particles, the rigid part of the rotation curve, and what they are."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.basics.text import aligned, csv_text, printable
from discmodes.particles.conditions import InitialConditions
from discmodes.particles.quiet import copies
from discmodes.pipeline.estimate import in_bytes
from discmodes.pipeline.folder import staged
from discmodes.report.codes import ANY, Code, Setting
from discmodes.report.onset import onset_entry, outlook
from discmodes.report.snapshot import Blocks, Component, mass_unit
from discmodes.report.summary import as_json, summary
from discmodes.report.terminal import wrapped

CURVE, DESCRIPTION = "rigid_curve.csv", "particles.json"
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
    } | ({"v2_spheres": mean_field.v2_spheres} if start.spheres else {})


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
        "random": request.random,
        "onset": onset_entry(start),
        "eln_epsilon": start.epsilon,
        "outer_radius": request.outer_radius and float(request.outer_radius),
        "populations": [
            {"label": each.label, "sense": each.sense, "particles": count, "first_id": end - count + 1}
            for each, count, end in zip(run.disc.populations, start.counts.tolist(), last, strict=True)
        ],
        "spheres": list(_spheres(start)),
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
    found["methods"][0]["verdict"] += f" {outlook(start)}".rstrip()
    return found | {"warnings": [*found["warnings"], *start.warnings()], "sample": sample}


def _spheres(start: InitialConditions) -> Iterator[dict[str, Any]]:
    first, unit = start.request.particles + 1, mass_unit(start.run.disc.units)
    for kind, stars, particles in start.spheres:
        yield {
            "label": stars.sphere.label,
            "kind": kind,
            "spin": stars.sphere.spin,
            "particles": int(particles),
            "first_id": int(first),
            "mass": stars.mass / unit,
            "particle_mass": stars.mass / unit / particles,
            "outer_radius": stars.edge,
        }
        first += particles


def write_sample(
    start: InitialConditions, blocks: Sequence[Blocks], folder: Path, code: Code = ANY
) -> dict[str, Any]:
    """The files replace an earlier sample's only when they are whole. Gives the description.

    `blocks` are the disc's, and then each sphere's.
    """
    run, units, particles, layout = start.run, start.run.disc.units, start.request.particles, code.layout
    with staged(folder, "particles") as staging:
        components = [Component("disc", particles, start.mass, blocks[0])] + [
            Component(each.kind, each.particles, each.stars.mass, own)
            for each, own in zip(start.spheres, blocks[1:], strict=True)
        ]
        _require_room(folder, sum(each.particles for each in components), layout.bytes_per_particle)
        box = layout.write(staging, components, units)
        types = {each.kind: layout.types[each.kind] for each in components if layout.types}
        curve = rigid_curve(start, mass_unit(units))
        texts = code.files(Setting(start.mean_field, run.softening, units, box, sorted(types.values())))
        texts[CURVE] = csv_text(list(curve), np.transpose(list(curve.values())).tolist())
        found = sample_summary(start)
        found["warnings"] += code.warnings(run)
        found["sample"] |= {
            "files": [layout.name, *texts, DESCRIPTION],
            "particle_types": types,
            "centre": [box.centre] * 3,
        }
        for name, text in (texts | {DESCRIPTION: as_json(found) + "\n"}).items():
            (staging / name).write_text(text, encoding="utf-8")
        (folder / layout.name).unlink(missing_ok=True)  # so it is never beside another sample's files
        for name in reversed(found["sample"]["files"]):
            (staging / name).replace(folder / name)
    return found


def sample_text(start: InitialConditions, folder: Path, files: list[str]) -> str:
    """For the terminal."""
    run, seeded, units, particles = start.run, start.seeded, start.run.disc.units, start.request.particles
    softening = run.softening.describe(units.length)
    rows = [
        ("particles", f"{particles:,} of mass {start.mass / particles:.4g} {units.mass}".rstrip()),
        ("softening", softening if run.softening else "none; set `softening` to your code's, for its modes"),
    ]
    for kind, stars, count in start.spheres:
        weight = f"{stars.mass / count:.4g} {units.mass}".rstrip()
        rows.append(
            (
                f"live {kind}",
                printable(
                    f"{stars.sphere.label}: {count:,} of mass {weight}, out to {units.radius(stars.edge)}"
                ),
            )
        )
    if seeded:
        peak = f"peak of Σ₁/Σ {seeded.amplitude:g} at {units.radius(seeded.radius)}"
        rows.append(
            ("seeded", f"mode {seeded.number}, {peak}; measured in the particles {start.carried:.3g}")
        )
    roles = {files[0]: "snapshot", CURVE: "rigid curve", DESCRIPTION: "units and modes"}
    for name in files:
        role = roles.get(name, "parameters" if name.startswith("parameters") else "rigid force")
        rows.append((role, str(folder / name)))
    table = aligned(("sample", f"seed {start.request.seed}"), rows)
    return "\n\n".join(filter(None, (wrapped(outlook(start)), table)))


def _require_room(folder: Path, particles: int, bytes_per_particle: int) -> None:
    needed, free = particles * bytes_per_particle, shutil.disk_usage(folder).free
    if needed > free:
        raise InputError(
            f"{particles:,} particles need {in_bytes(needed)}, and {folder} has {in_bytes(free)} free"
        )
