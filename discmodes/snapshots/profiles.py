"""Sums over the particles in rings and shells, and the profiles that follow, with Poisson's errors."""

from dataclasses import dataclass

import numpy as np

from discmodes.basics.arrays import Index, Real
from discmodes.basics.errors import InputError
from discmodes.models.curves import Points
from discmodes.models.thickness import Thickness
from discmodes.snapshots.frame import Frame
from discmodes.snapshots.particles import Particles

STEP, REACH = 1 / 16, 14  # in ln r: of the narrowest bin, and from the disc's median radius to the last
FEWEST_IN_BIN, FEWEST_BINS = 100, 8
# ⟨z²⟩/⟨|z|⟩², and ⟨|z|⟩ over the scale.
LAYERS = {"sech2": (np.pi**2 / 12 / np.log(2) ** 2, np.log(2)), "exponential": (2.0, 1.0)}
FAR_ERROR = 0.01  # at the disc's radius
RAZOR_THIN = 1e-3  # of the half-mass radius


@dataclass(frozen=True, eq=False)
class Bins:
    """From the centre outwards."""

    edges: Real
    mass: Real
    mass2: Real
    """The sum of the squares."""
    sums: dict[str, Real]
    """Each is weighted by mass."""

    @property
    def count(self) -> Real:
        """The number of equal particles that would have the same noise."""
        return self.mass**2 / np.maximum(self.mass2, np.finfo(float).tiny)

    def mean(self, name: str) -> Real:
        return self.sums[name] / self.mass

    def radius_of(self, share: float) -> float:
        return float(np.interp(share * self.mass.sum(), np.cumsum(self.mass), self.edges[1:]))

    def between(self, ends: Index) -> "Bins":
        """Wider bins, with the edges that have these numbers."""

        def added(values: Real) -> Real:
            return np.add.reduceat(values[: ends[-1]], ends[:-1])

        sums = {name: added(values) for name, values in self.sums.items()}
        return Bins(self.edges[ends], added(self.mass), added(self.mass2), sums)

    def zones(self, *shares: float) -> "Bins":
        """Between about these shares of the mass."""
        return self.between(np.unique(np.searchsorted(self.edges, [*map(self.radius_of, shares)])))

    def peopled(self) -> "Bins":
        """Each with enough particles to have a logarithm. The last few particles are left out."""
        ends = [0]
        for end in range(1, len(self.mass)):
            inside = slice(ends[-1], end)
            if self.mass[inside].sum() ** 2 > FEWEST_IN_BIN * self.mass2[inside].sum():
                ends.append(end)
        return self.between(np.array(ends if ends[1:] else [0, 1]))

    def density(self, dimensions: int) -> tuple[Real, Real]:
        """The mean radius of each bin's area or volume, and the density there."""
        size, moment = (np.diff(self.edges**power) / power for power in (dimensions, dimensions + 1))
        return moment / size, self.mass / (2 * np.pi * (dimensions - 1) * size)


class _Tally:
    def __init__(self, frame: Frame, *names: str) -> None:
        self.edges = frame.radius * np.append(0, np.exp(np.arange(-REACH, REACH, STEP)))
        self.names, self.totals = names, np.zeros((2 + len(names), len(self.edges)))

    def add(self, r: Real, mass: Real, *values: Real) -> None:
        place = np.log(np.maximum(r / self.edges[1], 0.5)) / STEP + 1
        index = place.clip(0, len(self.edges) - 1).astype(np.intp)
        for total, value in zip(self.totals, (np.ones(1), mass, *values), strict=True):
            total += np.bincount(index, mass * value, len(total))

    @property
    def bins(self) -> Bins:
        mass, mass2, *sums = self.totals[:, :-1]
        return Bins(self.edges, mass, mass2, dict(zip(self.names, sums, strict=True)))


def rings_of(disc: Particles, frame: Frame) -> Bins:
    tally = _Tally(frame, "v_r2", "v_r4", "v2", "|z|", "z2")
    for (x, y, z), (v_x, v_y, _), mass in frame.blocks(disc):
        r2 = np.maximum(x * x + y * y, np.finfo(float).tiny)
        v_r2 = (x * v_x + y * v_y) ** 2 / r2
        tally.add(np.sqrt(r2), mass, v_r2, v_r2**2, v_x * v_x + v_y * v_y, np.abs(z), z * z)
    return tally.bins


def shells_of(sphere: Particles, frame: Frame) -> Bins:
    """With the direction cosines, and the square of that from the disc's axis."""
    tally = _Tally(frame, "x", "y", "z", "z2")
    for x, _, mass in frame.blocks(sphere):
        r = np.sqrt(np.einsum("ij,ij->j", x, x))
        direction = x / np.maximum(r, np.finfo(float).tiny)
        tally.add(r, mass, *direction, direction[2] ** 2)
    return tally.bins


def motions_of(sphere: Particles, frame: Frame) -> Bins:
    """In shells: L_z/L, and the squares of the radial and the whole speed."""
    tally, tiny = _Tally(frame, "tilt", "v_r2", "v2"), np.finfo(float).tiny
    for x, v, mass in frame.blocks(sphere):
        r, L = np.linalg.norm(x, axis=0), np.cross(x, v, axis=0)
        v_r = np.sum(x * v, axis=0) / np.maximum(r, tiny)
        tally.add(r, mass, L[2] / np.maximum(np.linalg.norm(L, axis=0), tiny), v_r**2, np.sum(v * v, axis=0))
    return tally.bins


def far_error(r: Real, disc_radius: float) -> Real:
    """A relative error for a sphere's density, so that an edge far from the disc does not loosen its fit."""
    return FAR_ERROR * (r / disc_radius) ** 2


def disc_profiles(rings: Bins) -> tuple[Points, Points]:
    """Σ and σ_r."""
    rings = rings.peopled()
    if len(rings.mass) < FEWEST_BINS:
        raise InputError("the particles hold no disc: they lie in a narrow ring, or a few have all the mass")
    if not rings.mean("v_r2").all():
        raise InputError("the disc's particles have no radial motion, so they have no DF")
    r, Sigma = rings.density(2)
    kurtosis = rings.mean("v_r4") / rings.mean("v_r2") ** 2
    # A bin's own kurtosis is too noisy to weigh it by.
    of_sigma = np.sqrt(max(np.median(kurtosis) - 1, 1) / (4 * rings.count))
    sigma_r = np.sqrt(rings.mean("v_r2"))
    return points("Σ", r, Sigma, rings.count**-0.5), points("σ_r", r, sigma_r, of_sigma)


def points(name: str, r: Real, value: Real, poisson: Real) -> Points:
    """The relative errors are raised if the bins scatter by more, as when particles move in groups."""
    # A fourth difference has 70 times the variance, and the median of a normal deviate's size is 0.6745.
    scatter = np.median(np.abs(np.diff(np.log(value), 4)) / poisson[2:-2]) / (0.6745 * np.sqrt(70))
    radii, values, errors = (tuple(each.tolist()) for each in (r, value, value * poisson * max(scatter, 1)))
    return Points("", name, tuple(range(len(r))), radii, values, errors)


def thickness_of(rings: Bins) -> tuple[Thickness | None, float]:
    """The layer with the same ⟨|z|⟩ inside 90% of the mass, and the error of its scale."""
    bulk = rings.zones(0, 0.9)
    height, square = bulk.mean("|z|").item(), bulk.mean("z2").item()
    if height < RAZOR_THIN * rings.radius_of(0.5):
        return None, 0.0
    profile = min(LAYERS, key=lambda name: abs(LAYERS[name][0] - square / height**2))
    error = np.sqrt(abs(square - height**2) / bulk.count.item())
    scale, error = (float(each / LAYERS[profile][1]) for each in (height, error))
    return Thickness(profile, float(f"{scale:.4g}")), error  # type: ignore[arg-type]
