"""When a mode rises from the noise of particles at random, and the older test of whether a disc makes a bar.

In linear theory each particle starts a mode with an amplitude of 2χ/T′ times its mass. Here χ is the mode's
potential summed along the particle's orbit, as in seed.py, and T′ is how fast the disc's answer to that
potential changes with ω. The phases are random, so the squares add, and the sum is a complex Gaussian.
"""

import math
from typing import NamedTuple

import numpy as np

from discmodes.models.disc import Disc
from discmodes.particles.abundance import Abundance
from discmodes.particles.mean_field import MeanField
from discmodes.particles.paths import Paths
from discmodes.particles.quiet import STRIDES
from discmodes.particles.seed import SeededMode, seeded_mode
from discmodes.results.run import Run
from discmodes.results.stability import true_modes

VISIBLE = 0.2  # the peak of Σ₁/Σ at which a mode has appeared: the A₂ = 0.1 of simulators
ORBITS = 4096  # of each population
HALF_MASS = 1.678  # scale lengths of an exponential disc
INNER, OUTER = 0.1, 0.99  # shares of the mass, between which the greatest v_c is sought


class Onset(NamedTuple):
    number: int
    """The mode's place in the run's list, from 1."""
    growth_rate: float
    noise: float
    """The root mean square of the mode's peak of Σ₁/Σ at t = 0."""

    def time(self, share: float = 0.5) -> float:
        """By which the mode is `VISIBLE` in this share of the runs. The amplitude's square is exponential."""
        return max(math.log(VISIBLE / self.noise / math.sqrt(-math.log(share))) / self.growth_rate, 0)


def onset_of(run: Run, orbits: Abundance, mean_field: MeanField, particles: int) -> Onset | None:
    """Of the first method's fastest mode. The method must be PME, whose sensitivity gives T′; and m ≥ 1."""
    modes = true_modes(run.solutions[0])
    if not (run.m and modes and modes[0].growth_rate > 0 and modes[0].sensitivity):
        return None
    seeded = seeded_mode(run, mean_field, run.solutions[0].modes.index(modes[0]) + 1, 1.0, None)
    return Onset(seeded.number, modes[0].growth_rate, _noise(run.disc, orbits, seeded) / math.sqrt(particles))


def _noise(disc: Disc, orbits: Abundance, seeded: SeededMode) -> float:
    """If one particle had all the mass."""
    u, masses = (np.arange(ORBITS) + 0.5) / ORBITS, orbits.mass.sum(axis=(1, 2))
    square = 0.0
    for index, (population, wave) in enumerate(zip(disc.populations, seeded.felt, strict=True)):
        # The orbits crowd towards the centre, where a mode may live among very few of the stars.
        paths = Paths(disc.potential, *orbits.orbits(index, u**3, np.arange(ORBITS) * STRIDES[0] % 1))
        square += masses[index] * np.mean(3 * u**2 * wave.mean_square(paths, population.sense))
    # A factor on the mass multiplies the answer, so dω/d ln mass is −∫ Σ₁ V₁ dA/T′.
    assert seeded.mode.sensitivity
    return 2 * math.sqrt(square * masses.sum()) * abs(seeded.mode.sensitivity.mass / _energy(seeded))


def _energy(seeded: SeededMode) -> complex:
    """∫ Σ₁ V₁ dA, with no conjugate. Layers feel V₁ in one shape, nearly, and differ by a factor."""
    pattern = seeded.mode.pattern
    assert pattern is not None
    dA = 2 * np.pi * pattern.r * np.gradient(pattern.r) * seeded.scale**2
    energy = (pattern.Sigma_1 * pattern.V_1) @ dA
    if pattern.V_1_felt is not None:
        felt = (pattern.Sigma_1 * pattern.V_1_felt.conj()).real @ dA
        energy /= np.dot(pattern.shares, felt[0] / felt)
    return complex(energy)


def eln_epsilon(disc: Disc, mean_field: MeanField) -> float:
    """v_max/√(GM/R_d) of Efstathiou, Lake & Negroponte (1982), with R_d from the half-mass radius."""
    r = mean_field.r
    rings = 2 * np.pi * mean_field.Sigma * r**2 * np.log(r[1] / r[0])
    mass, within = rings.sum(), (np.cumsum(rings) - rings / 2) / rings.sum()
    inner, half, outer = np.interp([INNER, 0.5, OUTER], within, r)
    v_max = disc.potential.v_c(np.geomspace(inner, outer, 200)).max()
    return float(v_max / np.sqrt(disc.units.G * mass * HALF_MASS / half))
