"""A quiet start: equal masses, spread as evenly as they can be.

Orbits are drawn with the weight F dJ. Each has stars at equal steps of its radial angle, and each star has
copies at equal steps round its ring.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex, Index, Real
from discmodes.models.disc import Disc
from discmodes.particles.abundance import Abundance
from discmodes.particles.mean_field import MeanField, height
from discmodes.particles.paths import Paths
from discmodes.particles.seed import SeededMode

# Multiples of these, modulo 1, fill a cube evenly (Kronecker). The golden ratio is best, and goes to e.
STRIDES = np.sqrt([5, 2, 3, 7, 11]) / [2, 1, 1, 1, 1] + [0.5, 0, 0, 0, 0]
# More stars on an orbit keep Σ steadier; more orbits resolve resonances better. Both grow with the sample.
ORBITS_PER_PHASE = 500
MOST_PHASES = 32
BLOCK = 1024  # orbits at a time


class Block(NamedTuple):
    positions: Real
    velocities: Real
    overlap: float
    """The sum of V₁ over these particles, less its value before they were moved; 0 with no mode."""


def copies(m: int) -> int:
    """A ring of this many has no harmonic from 1 to 2m, nor any below 5."""
    return max(5, 2 * m + 1)


def share_out(particles: int, masses: Real, m: int) -> Index:
    """The particles of each population: whole rings, and the rest to the heaviest."""
    counts = np.diff(np.round(np.cumsum(masses) / masses.sum() * (particles // copies(m))), prepend=0)
    counts = counts.astype(int) * copies(m)
    counts[np.argmax(counts)] += particles - counts.sum()
    return counts


@dataclass(frozen=True, eq=False)
class QuietStart:
    disc: Disc
    abundance: Abundance
    mean_field: MeanField
    m: int
    counts: Index
    """The particles of each population."""
    seed: int
    mode: SeededMode | None
    random: bool = False
    """Whether each copy has an azimuth at random. That gives every m ≥ 1 the noise of independent stars."""

    def blocks(self) -> Iterator[Block]:
        """Population after population, and within each by rising apocentre."""
        shifts = np.random.default_rng(self.seed).random((len(self.counts), 1 + len(STRIDES)))
        for population, particles in enumerate(self.counts):
            stars, spare = divmod(int(particles), copies(self.m))
            phases = min(math.isqrt(stars // ORBITS_PER_PHASE) + 1, MOST_PHASES)
            orbits = -(-stars // phases)
            for first in range(0, orbits, BLOCK):
                star = np.arange(first * phases, min((first + BLOCK) * phases, stars))
                in_ring = copies(self.m) + spare * (star == stars - 1)
                yield self._block(population, star, phases, stars, in_ring, shifts[population])

    def _block(
        self, population: int, star: Index, phases: int, stars: int, in_ring: Index, shifts: Real
    ) -> Block:
        from scipy.special import ndtri

        own = self.disc.populations[population]
        orbit, phase, on_orbit = _members(np.bincount(star // phases - star[0] // phases))
        number = star[phase == 0] // phases
        across = (number * phases + shifts[0] * on_orbit[phase == 0]) / stars
        within, start = (number * STRIDES[:2, None] + shifts[1:3, None]) % 1
        azimuth, below, speed = ((star * STRIDES[2:, None] + shifts[3:, None]) % 1).clip(min=1e-16)

        paths = Paths(self.disc.potential, *self.abundance.orbits(population, across, within))
        at = paths.places(orbit, 2 * np.pi * (phase + start[orbit]) / on_orbit)
        r, v_r, L = paths.state(at)
        z, v_z = height(own.thickness, below), np.zeros_like(r)
        if own.thickness:
            v_z = self.mean_field.vertical_dispersion(population, r, below) * ndtri(speed)

        # From here on there is an entry for each particle, and a vector in the plane is a complex number.
        ring, copy, of = _members(in_ring)
        dice = np.random.default_rng([self.seed, population, int(star[0]) + 1])
        turn = np.exp(2j * np.pi * (dice.random(len(ring)) if self.random else (copy + azimuth[ring]) / of))
        x, v, overlap = r[ring] * turn, (v_r + 1j * own.sense * L / r)[ring] * turn, 0.0
        if self.mode:
            wave, probe, arms = self.mode.felt[population], self.mode.wave, turn**self.m
            dx, dv = ((each[:, ring] * arms).real for each in wave.displacement(paths, at, own.sense))
            x, v = x + (dx[0] + 1j * dx[1]) * turn, v + (dv[0] + 1j * dv[1]) * turn
            # Round a ring, only an axisymmetric V₁ has a sum before the stars are moved.
            overlap = probe.at(x).sum() - (0 if self.m else probe.at(r + 0j) @ in_ring)
        return Block(_vectors(x, z[ring]), _vectors(v, v_z[ring]), float(overlap))


def _members(sizes: Index) -> tuple[Index, Index, Index]:
    """For each member of groups with these sizes: its group, its place in it, and that group's size."""
    group = np.repeat(np.arange(len(sizes)), sizes)
    return group, np.arange(len(group)) - (np.cumsum(sizes) - sizes)[group], sizes[group]


def _vectors(in_plane: Complex, vertical: Real) -> Real:
    return np.column_stack([in_plane.real, in_plane.imag, vertical])
