"""The axisymmetric gravity of the particles, and the vertical speeds that it holds.

With S(k) the Hankel transform of Σ, a sheet's Plummer-softened potential at the height Δ is
−2πG ∫ S(k) J₀(kr) exp(−ks) dk, where s² = Δ² + ε². A thick population is a stack of sheets of equal mass.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.fft import fht, next_fast_len

from discmodes.basics.arrays import Real
from discmodes.kernel.softening import Softening
from discmodes.models.disc import Disc
from discmodes.models.thickness import Thickness
from discmodes.particles.abundance import LEFT_OUT, Abundance
from discmodes.particles.spheres import SphereStars

SHEETS = (np.arange(128) + 0.5) / 128  # the share of a population's mass below each
PADDING = 60  # e-folds of empty space each way, since the transforms are periodic in ln r
BIAS = 0.5  # they then act on r^(3/2) Σ and k^(1/2) S, which fall at both ends and keep their norm
NUDGE = 1e-3  # of the softened height, for a slope by differences


@dataclass(frozen=True, eq=False)
class MeanField:
    """Squared speeds are r dV/dr, and are negative where the force is outwards."""

    r: Real
    Sigma: Real
    v2_total: Real
    v2_particles: Real
    """The mean over the particles at each radius, whatever their heights."""
    v2_particles_midplane: Real
    v2_spheres: Real
    """Of the live spheres' particles, which the two above leave out."""
    sigma_z: tuple[Real | None, ...]
    """For each thick population, at `SHEETS` (rows) and `r` (columns)."""

    @property
    def v2_rigid(self) -> Real:
        return self.v2_total - self.v2_particles - self.v2_spheres

    def vertical_dispersion(self, population: int, r: Real, below: Real) -> Real:
        """σ_z of stars at these radii, with this share of their population below them."""
        from scipy.ndimage import map_coordinates  # slow to import

        places = below * len(SHEETS) - 0.5, np.interp(r, self.r, np.arange(len(self.r)))
        return map_coordinates(self.sigma_z[population], places, order=1, mode="nearest")


def height(thickness: Thickness | None, below: Real) -> Real:
    """The z that has this share of the mass below it."""
    if thickness is None:
        return np.zeros_like(below)
    edges = thickness.scale * np.linspace(40, 0, 4001)
    above = np.cumsum(thickness.density((edges[1:] + edges[:-1]) / 2))
    tail = 2 * np.minimum(below, 1 - below).clip(min=1e-300)
    return np.sign(below - 0.5) * np.interp(np.log(tail), np.log(above / above[-1]), edges[1:])


def mean_field(
    disc: Disc, stars: Abundance, softening: Softening, spheres: Sequence[SphereStars] = ()
) -> MeanField:
    """The field of all the stars, from inside nearly all of them to beyond the last."""
    hankel, layers = (
        _Hankel(stars, [r for each in spheres for r in each.span]),
        [each.thickness for each in disc.populations],
    )
    sources = 2 * np.pi * disc.units.G * hankel.of_density(stars.Sigma)
    sheets = [height(layer, SHEETS) for layer in layers]
    gaps = _gaps(layers)
    fall, pull_back = _sheet(gaps[:, None], hankel.k, softening)

    def v2(z: Real) -> Real:
        """The mean over these heights."""
        felt = np.array([_stacked(gaps, z, own).mean(axis=0) for own in sheets]) @ fall
        return hankel.back((felt * sources).sum(axis=0), 1)

    r, Sigma = hankel.r, hankel.kept(stars.Sigma) + np.finfo(float).tiny
    v2_total = r * disc.potential.gradient(r)
    v2_particles = np.average([v2(z) for z in sheets], axis=0, weights=Sigma)

    def sigma_z(layer: Thickness, z: Real) -> Real:
        """Jeans's vertical equation, ρσ_z² = ∫ ρ ∂V/∂z dz from z up, with all but the disc as a sphere."""
        felt = np.array([_stacked(gaps, z, own, signed=True) for own in sheets]) @ pull_back
        pull = hankel.back((felt * sources[:, None]).sum(axis=0), 0) / r
        distance = np.hypot(r, z[:, None])
        pull += np.interp(distance, r, v2_total - v2_particles) * z[:, None] / distance**2
        pressure = (np.cumsum(pull[::-1], axis=0)[::-1] - pull / 2) / len(z)
        return np.sqrt(pressure.clip(min=0) / layer.density(z)[:, None])

    dispersions = tuple(sigma_z(each, z) if each else None for each, z in zip(layers, sheets, strict=True))
    v2_spheres = sum((each.v2(r, softening, disc.units.G) for each in spheres), np.zeros_like(r))
    return MeanField(
        r,
        hankel.kept(stars.Sigma).sum(axis=0),
        v2_total,
        v2_particles,
        v2(np.zeros(1)),
        v2_spheres,
        dispersions,
    )


def _sheet(gaps: Real, k: Real, softening: Softening) -> tuple[Real, Real]:
    """The factor on a sheet's S(k) in its potential at these heights; and −1/k of its slope with height."""
    s = np.hypot(gaps, softening.length)
    fall = np.exp(-k * s)
    pull = fall * np.divide(gaps, s, out=np.ones_like(s), where=s > 0)
    if softening.has_excess:
        R, dz = softening.distances, NUDGE * s
        above, below = (softening.excess(np.hypot(R, gaps + each)) for each in (dz, -dz))
        fall += k * softening.transform((above + below) / 2, k)
        pull -= softening.transform((above - below) / (2 * dz), k)
    return fall, pull


class _Hankel:
    """Transforms by FFTLog (Hamilton 2000), between equal steps in ln r and in ln k."""

    def __init__(self, stars: Abundance, radii: Sequence[float]) -> None:
        """`r` covers the stars, and these `radii` too."""
        self._step = step = stars.ln_r[1] - stars.ln_r[0]
        self._before = round(PADDING / step)
        self._size = next_fast_len(len(stars.ln_r) + 2 * self._before, real=True)
        self._all_r = np.exp(stars.ln_r[0] + step * (np.arange(self._size) - self._before))
        self.k = 1 / self._all_r[::-1]
        within = np.cumsum(stars.Sigma.sum(axis=0) * np.exp(2 * stars.ln_r))
        first = int(np.searchsorted(within, 10 * LEFT_OUT * within[-1]))
        ends = [self._before + first, self._before + len(within), *np.searchsorted(self._all_r, radii)]
        self._kept = slice(min(ends), max(ends) + round(1 / step))
        self.r = self._all_r[self._kept]

    def kept(self, Sigma: Real) -> Real:
        """At `r`."""
        return self._padded(Sigma)[:, self._kept]

    def of_density(self, Sigma: Real) -> Real:
        """k S(k)."""
        return fht(self._all_r * self._padded(Sigma), self._step, 0, bias=-BIAS)

    def back(self, transform: Real, order: int) -> Real:
        """r ∫ transform · J_order(kr) dk, at `r`."""
        return fht(transform, self._step, order, bias=BIAS)[..., self._kept]

    def _padded(self, Sigma: Real) -> Real:
        return np.pad(Sigma, ((0, 0), (self._before, self._size - self._before - Sigma.shape[1])))


def _gaps(layers: Sequence[Thickness | None]) -> Real:
    """Distances between sheets, close enough that the field is linear from one to the next."""
    scales = [layer.scale for layer in layers if layer]
    return np.append(0, np.geomspace(min(scales) / 300, max(scales) * 12, 160) if scales else 1)


def _stacked(gaps: Real, z: Real, sheets: Real, signed: bool = False) -> Real:
    """Weights on a sheet's field at the `gaps` (columns) that give a stack's field at each z (rows)."""
    apart = z[:, None] - sheets
    nearer, beyond = np.divmod(np.interp(np.abs(apart), gaps, np.arange(len(gaps))), 1)
    share = (np.sign(apart) if signed else 1) / len(sheets)
    weights, row = np.zeros((len(z), len(gaps) + 1)), np.arange(len(z))[:, None]
    np.add.at(weights, (row, nearer.astype(int)), share * (1 - beyond))
    np.add.at(weights, (row, nearer.astype(int) + 1), share * beyond)
    return weights[:, :-1]
