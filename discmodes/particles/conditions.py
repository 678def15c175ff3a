"""From what was asked for, and a solved disc, to all that a simulation starts from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.models import checks
from discmodes.models.disc import Disc
from discmodes.particles.abundance import Abundance, abundance
from discmodes.particles.mean_field import mean_field
from discmodes.particles.onset import Onset, eln_epsilon, onset_of
from discmodes.particles.quiet import QuietStart, copies, share_out
from discmodes.particles.seed import SeededMode, seeded_mode
from discmodes.results.run import Run

MOST_PARTICLES = 10**12
CARRIED = 0.1  # how far the particles' amplitude may be from the one asked for, without a warning


@dataclass(frozen=True)
class Request:
    particles: int
    seed: int = 0
    mode: int | None = None
    amplitude: float | None = None
    outer_radius: float | None = None
    random: bool = False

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
        return abundance(disc, self.outer_radius)


class InitialConditions:
    def __init__(self, run: Run, request: Request, orbits: Abundance) -> None:
        self.run, self.request, self.orbits = run, request, orbits
        self.carried: float | None = None
        """The seeded mode's amplitude as measured in the particles, once they have all been drawn."""
        masses = orbits.mass.sum(axis=(1, 2))
        self.mass = float(masses.sum())
        self.counts = share_out(request.particles, masses, run.m)
        self.mean_field = mean_field(run.disc, self.orbits, run.softening)
        self.epsilon = eln_epsilon(run.disc, self.mean_field)
        self.seeded: SeededMode | None = None
        if request.mode is not None and request.amplitude is not None:
            self.seeded = seeded_mode(
                run, self.mean_field, request.mode, request.amplitude, request.outer_radius
            )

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
        return texts
