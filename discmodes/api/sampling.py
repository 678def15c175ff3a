"""`sample`: particles for a simulation."""

import warnings
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from discmodes.api.result import Result
from discmodes.api.solving import Keys, job_of, result_of
from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.basics.resources import usable_memory
from discmodes.models.disc import Disc
from discmodes.models.quantities import with_quantities
from discmodes.particles.conditions import InitialConditions, Request
from discmodes.pipeline.watcher import silent
from discmodes.report.codes import code_of
from discmodes.report.sample import progress_bar, rigid_curve, sample_summary, write_sample
from discmodes.report.snapshot import Blocks

PHASE_SPACE_BYTES = 48
SAVED_AT_ONCE = 2**20


class Sample:
    """The disc's particles, of equal mass, in the model's units: kpc, km/s and M☉ for a galaxy.

    Attributes
    ----------
    positions, velocities : ndarray, shape (N, 3)
        Cartesian. The disc turns from x towards y.
    masses : ndarray, shape (N,)
        Read-only.
    spheres : dict
        For each live sphere, by label, a dict of its own `positions`, `velocities` and `masses`.
    rigid_curve : dict of ndarray
        The columns of rigid_curve.csv. `v2_rigid` is r dV/dr of what the simulation must add, at `r`.
    result : Result
        The predicted modes.
    summary : dict
        The content of particles.json, whose masses are in the file's 10¹⁰ M☉ for a galaxy.
    """

    def __init__(self, start: InitialConditions, result: Result, positions: Real, velocities: Real) -> None:
        self._start = start
        self.positions: Real = positions
        self.velocities: Real = velocities
        self.masses: Real = np.broadcast_to(start.mass / len(positions), len(positions))
        self.spheres: dict[str, dict[str, Real]] = {}
        for (_, stars, count), blocks in zip(start.spheres, start.sphere_blocks(), strict=True):
            x, v = _gathered(blocks, count)
            masses = np.broadcast_to(stars.mass / count, count)
            self.spheres[stars.sphere.label] = {"positions": x, "velocities": v, "masses": masses}
        self.rigid_curve: dict[str, Real] = rigid_curve(start)
        self.result: Result = result
        self.summary: dict[str, Any] = sample_summary(start)

    def save(self, folder: str | PathLike[str], format: str | None = None) -> None:
        """Write the particles, rigid_curve.csv and particles.json, as the command does.

        Parameters
        ----------
        folder : path
            It is made if it is missing.
        format : {"gadget", "gizmo", "arepo", "swift", "agama"}, optional
            The code to write for, with its rigid force. By default the particles go into particles.h5.
        """
        code, spheres = code_of(format), self.spheres.values()
        blocks = [_in_blocks(each["positions"], each["velocities"]) for each in (vars(self), *spheres)]
        write_sample(self._start, blocks, Path(folder).expanduser(), code)
        for warning in code.warnings(self._start.run):
            warnings.warn(warning, stacklevel=2)

    def __repr__(self) -> str:
        seeded = self._start.seeded
        carrying = f", with mode {seeded.number} at an amplitude of {seeded.amplitude:g}" if seeded else ""
        return f"<Sample of {len(self.masses):,} particles{carrying}>"


@with_quantities()
def sample(
    model: Disc | str | Keys,
    particles: int,
    *,
    seed: int = 0,
    mode: int | None = None,
    amplitude: float | None = None,
    outer_radius: float | None = None,
    random: bool = False,
    sphere_particles: int | None = None,
    progress: Callable[[str], object] | None = None,
    **keys: Any,
) -> Sample:
    """Solve a disc, and draw a quiet start from its DF. No file is written.

    Parameters
    ----------
    model : Disc, str or mapping
        As in `solve`.
    particles : int
        How many, in the disc.
    seed : int
        The same seed gives the same particles.
    mode : int, optional
        The mode to seed, counted from 1, the fastest.
    amplitude : float, optional
        That mode's peak of Σ₁/Σ.
    outer_radius : float, optional
        Keep only the orbits that stay within it; in the model's length. A disc of unlimited mass needs one.
    random : bool
        Give each particle an azimuth at random, and so the noise that a quiet start lacks.
    sphere_particles : int, optional
        How many for each live sphere. By default they have the mass of the disc's, up to five times as many.
    progress : callable, optional
        Such as `print`. It is given a line for each step.
    **keys
        Those of `solve`, such as `m` and `softening`.

    Returns
    -------
    Sample
        The particles, the rigid part of the rotation curve, and the predicted modes.
    """
    particles = _whole(particles)
    request = Request(particles, seed, mode, amplitude, outer_radius, random, _whole(sphere_particles))
    _require_memory(particles)
    job = job_of(model, **keys)
    orbits = request.orbits(job.disc, job.spec.m)
    result, run = result_of(job, progress)
    start = InitialConditions(run, request, orbits)
    _require_memory(particles + sum(each.particles for each in start.spheres))
    positions, velocities = _gathered(start.blocks(progress_bar(progress or silent)), particles)
    for warning in start.warnings():
        warnings.warn(warning, stacklevel=3)
    return Sample(start, result, positions, velocities)


def _whole(count: Any) -> Any:
    """As in 1e6."""
    return int(count) if isinstance(count, float) and count % 1 == 0 else count


def _require_memory(particles: int) -> None:
    if PHASE_SPACE_BYTES * particles > usable_memory():
        raise InputError(f"{particles:,} particles do not fit in memory; `discmodes sample` writes in blocks")


def _gathered(blocks: Blocks, particles: int) -> tuple[Real, Real]:
    positions, velocities = np.empty((particles, 3)), np.empty((particles, 3))
    for places, x, v in blocks:
        positions[places], velocities[places] = x, v
    return positions, velocities


def _in_blocks(positions: Real, velocities: Real) -> Blocks:
    for first in range(0, len(positions), SAVED_AT_ONCE):
        places = slice(first, min(first + SAVED_AT_ONCE, len(positions)))
        yield places, positions[places], velocities[places]
