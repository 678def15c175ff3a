"""Measure the modes in a series of snapshots, and pair them with those that the spec predicts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.basics.errors import InputError
from discmodes.basics.resources import within_usable_cores
from discmodes.basics.text import counted
from discmodes.equilibrium.moments import moments
from discmodes.inputs.particle_arrays import disc_types
from discmodes.inputs.series import Read, Snapshots, read_series
from discmodes.inputs.snapshot import naming
from discmodes.inputs.snapshot_notes import virial
from discmodes.inputs.snapshot_units import HOW
from discmodes.models.disc import Disc
from discmodes.pipeline.job import Job
from discmodes.pipeline.run import compute
from discmodes.pipeline.store import MemoryStore
from discmodes.results.likeness import Likeness, same_modes
from discmodes.results.modes import Eigenmode
from discmodes.results.run import Run
from discmodes.results.stability import true_modes
from discmodes.snapshots.frame import find_frame
from discmodes.snapshots.growth import GrownMode, Growth, find_growth
from discmodes.snapshots.harmonics import Harmonic, blurred, harmonic, in_rings, ring_radii
from discmodes.snapshots.particles import Particles
from discmodes.snapshots.profiles import Bins, rings_of
from discmodes.spec.models_snapshot import SnapshotModel

FEWEST_TIMES = 3
UNLIKE = 1.5  # a factor, in radius or in v², between the particles and the spec's disc


@dataclass(frozen=True, eq=False)
class Found:
    """A measured mode. Its Σ₁ is in the rings, at the end of the stretch."""

    omega: complex
    error: float
    Sigma_1: Complex
    Sigma_1_error: Real
    predicted: Eigenmode | None = None
    predicted_Sigma_1: Complex | None = None
    """Scaled and turned to fit."""
    overlap: float | None = None
    """The cosine between the two shapes."""


@dataclass(frozen=True, eq=False)
class Measured:
    run: Run
    t: Real
    r: Real
    growth: Growth
    modes: tuple[Found, ...]
    warnings: tuple[str, ...]

    @property
    def predicted(self) -> list[Eigenmode]:
        return predicted_modes(self.run)


def predicted_modes(run: Run) -> list[Eigenmode]:
    """Those of the first method."""
    return [mode for mode in true_modes(run.solutions[0]) if mode.growth_rate > 0]


def measure(
    job: Job,
    store: MemoryStore,
    snapshots: Snapshots,
    disc: Sequence[int] | None = None,
    units: str | Mapping[str, Any] | None = None,
) -> Measured:
    """`disc` and `units` are by default those of a spec that is itself a snapshot."""
    if (m := job.spec.m) == 0:
        raise InputError("m = 0 has no pattern to follow; measure takes m from 1")
    if isinstance(model := job.spec.model, SnapshotModel):
        disc, units = model.disc if disc is None else disc, model.given_units if units is None else units
    by_time: dict[float, Harmonic] = {}
    warnings: list[str] = []
    with within_usable_cores():
        for read in read_series(snapshots, units, job.disc.units):
            snapshot, kinds = read.snapshot, disc_types(read.snapshot, disc)
            if snapshot.time is None:
                raise InputError(f"{snapshot.source} does not give its time")
            if snapshot.time in by_time:
                warnings.append(f"{snapshot.source} is left out, since another snapshot has the same time.")
                continue
            store.watcher.progress(f"reading {snapshot.source}")
            stars = Particles.joined([snapshot.types[kind] for kind in kinds])
            with naming(snapshot, kinds):
                frame = find_frame(stars)
            if not by_time:
                rings, first = rings_of(stars, frame), frame
                r = ring_radii(rings)
                warnings += _compared(read, rings, job.disc)
            by_time[snapshot.time] = harmonic(stars, frame.like(first), r, m)
        if len(by_time) < FEWEST_TIMES:
            raise InputError(
                f"the snapshots have {counted(len(by_time), 'time')}; a mode needs a series of six or more"
            )
        t = np.array(sorted(by_time))
        series = Harmonic(*map(np.array, zip(*map(by_time.__getitem__, t), strict=True)))
        growth = find_growth(t, series)
    run = compute(job, store)
    predicted = predicted_modes(run)
    omega = np.array([mode.omega for mode in growth.modes], dtype=complex)
    pairs = same_modes(replace(Likeness.of([]), omega=omega), Likeness.of(predicted))
    mean = Harmonic(*(each.mean(axis=0) for each in series))
    modes = (
        _found(mode, predicted[pairs[k]] if k in pairs else None, r, mean)
        for k, mode in enumerate(growth.modes)
    )
    return Measured(run, t, r, growth, tuple(modes), tuple(warnings))


def _compared(read: Read, rings: Bins, disc: Disc) -> list[str]:
    """Are these the particles of the spec's disc, in the units that they were read in?"""
    edges = np.linspace(0, rings.radius_of(0.9) ** 0.5, 41) ** 2
    inside = np.cumsum(moments(disc, (edges[1:] + edges[:-1]) / 2).Sigma * np.diff(edges**2))
    size = rings.radius_of(0.45) / np.interp(inside[-1] / 2, inside, edges[1:])
    speed2 = rings.sums["v2"].sum() / virial(rings, disc.potential)
    alike, source = all(1 / UNLIKE < each < UNLIKE for each in (size, speed2)), read.snapshot.source
    found = (
        f"its disc has {size:.2g} times the model's half-mass radius and {speed2**0.5:.2g} times its speeds"
    )
    if read.presumed is None:
        return [] if alike else [f"{source} may not be the spec's galaxy, or not in these units: {found}."]
    if not alike:
        raise InputError(
            f"{source} does not state its units, and in {read.presumed} {found}; give units: {HOW}"
        )
    return [
        f"The snapshots do not state their units. They are read in {read.presumed}, "
        "in which the disc has the model's size and speeds."
    ]


def _found(mode: GrownMode, predicted: Eigenmode | None, r: Real, mean: Harmonic) -> Found:
    area = in_rings(np.ones_like, r).real
    found = Found(mode.omega, mode.error, mode.wave / area, mode.wave_error / area)
    if predicted is None or (pattern := predicted.pattern) is None:
        return found
    wave = in_rings(lambda R: np.interp(R, pattern.r, pattern.Sigma_1, right=0), r)
    smooth = blurred(mean._replace(wave=np.array([wave, mode.wave])))
    ours, theirs = smooth.wave / np.sqrt(smooth.noise)
    mutual, size = np.vdot(ours, theirs), np.linalg.norm(ours)
    overlap = float(abs(mutual) / (size * np.linalg.norm(theirs)))
    return replace(
        found, predicted=predicted, predicted_Sigma_1=mutual / size**2 * wave / area, overlap=overlap
    )
