"""From what was asked for, and a solved disc, to all that a simulation starts from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.models import checks
from discmodes.models.disc import Disc
from discmodes.particles.abundance import Abundance, abundance
from discmodes.particles.mean_field import mean_field
from discmodes.particles.onset import Onset, eln_epsilon, onset_of
from discmodes.particles.quiet import QuietStart, copies, share_out
from discmodes.particles.seed import SeededMode, seeded_mode
from discmodes.particles.spheres import RIGID, SphereStars
from discmodes.results.run import Run

MOST_PARTICLES = 10**12
CARRIED = 0.1  # how far the particles' amplitude may be from the one asked for, without a warning
KINDS = ("halo", "bulge", "second bulge", "third bulge")  # only the widest can be the halo
SPHERE_PARTICLES = 5  # by default, a sphere has at most this many for each of the disc's
HEAVY = 10  # a sphere's particle that outweighs the disc's by more gets a warning
DISC = 0.9  # the share of the disc's mass within which a sphere must be whole


class Drawn(NamedTuple):
    """A live sphere's part of the sample."""

    kind: str
    stars: SphereStars
    particles: int


@dataclass(frozen=True)
class Request:
    particles: int
    seed: int = 0
    mode: int | None = None
    amplitude: float | None = None
    outer_radius: float | None = None
    random: bool = False
    sphere_particles: int | None = None

    def __post_init__(self) -> None:
        checks.whole(particles=self.particles, seed=self.seed)
        checks.within(1, MOST_PARTICLES, particles=self.particles)
        checks.non_negative(seed=self.seed)
        if not isinstance(self.random, bool):
            raise InputError(f"random must be True or False, not {self.random!r}")
        if (self.mode is None) != (self.amplitude is None):
            raise InputError("mode and amplitude go together: which mode to seed, and the peak of its Σ₁/Σ")
        if self.mode is not None:
            checks.whole(mode=self.mode)
            checks.finite(mode=self.mode)
            if self.mode < 1:
                raise InputError(f"there is no mode {self.mode}: they are counted from 1, the fastest")
            checks.positive(amplitude=self.amplitude)
            checks.within(0, 1, amplitude=self.amplitude)
        if self.outer_radius is not None:
            checks.positive(outer_radius=self.outer_radius)
        if self.sphere_particles is not None:
            checks.whole(sphere_particles=self.sphere_particles)
            checks.within(1, MOST_PARTICLES, sphere_particles=self.sphere_particles)

    def orbits(self, disc: Disc, m: int) -> Abundance:
        """This needs no modes, so a disc that cannot be sampled is refused before it is solved."""
        if disc.gas:
            raise InputError(
                "gas is a fluid, with no DF to draw particles from, and its stars alone would not grow the "
                "predicted modes; leave out gas to sample the stars"
                if disc.labels
                else "gas is a fluid, with no DF to draw particles from, and this disc has no stars"
            )
        if self.particles < copies(m):
            raise InputError(f"particles must be at least {copies(m)}, which make one ring at m = {m}")
        if self.sphere_particles and not disc.spheres:
            raise InputError("sphere_particles needs a live sphere; give a part of the potential live: true")
        if len(disc.spheres) >= len(KINDS):
            raise InputError(f"at most {len(KINDS) - 1} live spheres can be sampled, each as its own type")
        return abundance(disc, self.outer_radius)


class InitialConditions:
    def __init__(self, run: Run, request: Request, orbits: Abundance) -> None:
        self.run, self.request, self.orbits = run, request, orbits
        self.carried: float | None = None
        """The seeded mode's amplitude as measured in the particles, once they have all been drawn."""
        masses = orbits.mass.sum(axis=(1, 2))
        self.mass = float(masses.sum())
        self.counts = share_out(request.particles, masses, run.m)
        self.spheres = self._spheres()
        self.mean_field = mean_field(run.disc, orbits, run.softening, [each.stars for each in self.spheres])
        self.epsilon = eln_epsilon(run.disc, self.mean_field)
        self.seeded: SeededMode | None = None
        if request.mode is not None and request.amplitude is not None:
            self.seeded = seeded_mode(
                run, self.mean_field, request.mode, request.amplitude, request.outer_radius
            )

    def _spheres(self) -> list[Drawn]:
        """The widest first. It is the halo if it is wider than the disc."""
        disc, request, within = self.run.disc, self.request, np.cumsum(self.orbits.mass.sum(axis=(0, 2)))
        half, radius = np.exp(np.interp([0.5, DISC], within / within[-1], self.orbits.edges[1:]))
        spheres = [SphereStars(each, disc.potential, radius, request.outer_radius) for each in disc.spheres]
        spheres.sort(key=lambda each: -each.radius_of(0.5))
        kinds, group = KINDS[bool(spheres and spheres[0].radius_of(0.5) < half) :], 2 * copies(self.run.m)

        def particles(mass: float) -> int:
            wanted = request.particles * min(mass / self.mass, SPHERE_PARTICLES)
            return request.sphere_particles or group * max(round(wanted / group), 1)

        return [Drawn(kind, each, particles(each.mass)) for kind, each in zip(kinds, spheres, strict=False)]

    def sphere_blocks(self) -> list[Iterator[tuple[slice, Real, Real]]]:
        """As `blocks`, for each sphere."""
        in_ring = None if self.request.random else copies(self.run.m)
        return [
            each.stars.blocks(each.particles, in_ring, [self.request.seed, number])
            for number, each in enumerate(self.spheres, len(self.counts))
        ]

    @cached_property
    def onset(self) -> Onset | None:
        return onset_of(self.run, self.orbits, self.mean_field, self.request.particles)

    def blocks(self, progress: Callable[[float], object]) -> Iterator[tuple[slice, Real, Real]]:
        """Places in the whole, positions and velocities. `progress` is told the share that is done."""
        run, seeded, request, particles = self.run, self.seeded, self.request, self.request.particles
        start = QuietStart(
            run.disc, self.orbits, self.mean_field, run.m, self.counts, request.seed, seeded, request.random
        )
        done, overlap = 0, 0.0
        for block in start.blocks():
            yield slice(done, done := done + len(block.positions)), block.positions, block.velocities
            overlap += block.overlap * self.mass / particles
            progress(done / particles)
        self.carried = seeded.amplitude * overlap / seeded.overlap if seeded else None

    def warnings(self) -> list[str]:
        """Why a simulation of these particles may not do what is predicted."""
        run, seeded, texts = self.run, self.seeded, []
        if seeded and seeded.mode.status != "converged":
            texts.append(f"the seeded mode is {seeded.mode.status}, so the particles may not grow it")
        if seeded and self.carried is not None and abs(self.carried / seeded.amplitude - 1) > CARRIED:
            texts.append(
                f"the particles carry the mode at {self.carried:.2g}, not at {seeded.amplitude:g}: "
                "they are too few, the mode is too strong to be linear, or it is not converged"
            )
        if self.request.outer_radius is not None:
            texts.append(
                f"the orbits that pass {run.disc.units.radius(self.request.outer_radius)} are left out. The "
                "predicted modes are those of the whole disc, and an edge can have modes of its own"
            )
        return texts + [text for each in self.spheres for text in self._about(each)]

    def _about(self, sphere: Drawn) -> Iterator[str]:
        stars, label = sphere.stars, repr(sphere.stars.sphere.label)
        if stars.left_out > 2 * RIGID:
            yield (
                f"the sphere {label} ends at {self.run.disc.units.radius(stars.edge)}, so in the outer disc "
                f"{stars.left_out:.0%} of its density is in the rigid force, and will not respond"
            )
        if (ratio := stars.mass / sphere.particles / (self.mass / self.request.particles)) > HEAVY:
            yield (
                f"a particle of {label} has {ratio:.0f} times the mass of the disc's, and will heat it and "
                "start its modes early; raise --sphere-particles"
            )
