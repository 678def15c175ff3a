"""The particles of a live sphere, from F = f(E) (1 + spin L_z/L).

It is cut in energy, at V(edge). What is left is still a steady DF, and the rest of its gravity stays rigid.
A particle is placed by its r, and by the radius r exp(t²) at which it would come to rest.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import scipy  # its modules are slow to import, and load when first used

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.equilibrium.eddington import eddington
from discmodes.kernel.softening import Softening
from discmodes.models.calculus import LATTICE_STEP
from discmodes.models.potential import Potential
from discmodes.models.sphere import Sphere
from discmodes.particles.abundance import LEFT_OUT

RIGID = 0.01  # the share of its mass, and of its density in the disc, that a sphere may leave out
FURTHEST = 100  # a mass that needs this many times the radius that the density does is taken as unlimited
SPEEDS = 512  # cells in t
SCORES = np.linspace(-6, 6, 193)  # the quantiles of t are tabulated at these normal deviates
STRIDES = np.sqrt([2, 3, 5, 7, 11, 13])  # Kronecker's sequence
OFFSETS = np.exp(np.arange(-20, 3, 0.1))  # in ln r, of the shells whose pull is softened
BLOCK = 2**14  # stars at a time, before they are copied


class SphereStars:
    def __init__(self, sphere: Sphere, potential: Potential, disc_radius: float, edge: float | None) -> None:
        """With no `edge`, it is put where next to nothing is left out at `disc_radius`."""
        self.sphere, self._df = sphere, (df := eddington(sphere.density, potential))
        self._V = scipy.interpolate.CubicHermiteSpline(np.log(df.r), df.E, df.r * potential.gradient(df.r))
        self._in_disc = np.log([np.clip(disc_radius, df.r[0], df.r[-2])])
        self.edge = float(min(edge or self._own_edge(), df.r[-1]))
        if self.edge < df.r[0] * np.e:
            raise InputError(f"outer_radius leaves nothing of the sphere {sphere.label!r}")
        x = (
            np.log(self.edge)
            - LATTICE_STEP * np.arange(int(np.log(self.edge / df.r[0]) / LATTICE_STEP))[::-1]
        )
        self._x, self._below = x, np.cumsum(self._cells(x, np.log(self.edge)), axis=1)
        shells = 4 * np.pi * np.exp(3 * x) * self._below[:, -1]
        self._within = scipy.interpolate.CubicSpline(x, shells).antiderivative()
        self.mass = float(self._within(x[-1]))

    @property
    def left_out(self) -> float:
        """The share of its density that stays rigid, at the disc's radius."""
        return 1 - self._kept(np.log(self.edge))

    def radius_of(self, share: Real | float) -> Real:
        x = np.linspace(self._x[0], self._x[-1], 16 * len(self._x))
        return np.exp(np.interp(share * self.mass, np.maximum.accumulate(self._within(x)), x))

    @property
    def span(self) -> tuple[float, float]:
        return float(self.radius_of(LEFT_OUT)), self.edge

    def v2(self, r: Real, softening: Softening, G: float) -> Real:
        """r dV/dr of the particles: Newton's, and what softening changes in that of the shells near by."""
        x, ends = np.log(r), self._x[[0, -1]]
        felt = self._within(x.clip(*ends))
        for side in (-1, 1) if softening else ():
            y = x[:, None] + side * OFFSETS
            shells = (
                self._within(y.clip(*ends), 1) * (y > ends[0]) * OFFSETS * np.log(OFFSETS[1] / OFFSETS[0])
            )
            felt += np.sum((softening.shell(r[:, None], np.exp(y)) - (side < 0)) * shells, axis=1)
        return G * felt / r

    def blocks(
        self, particles: int, copies: int | None, seed: list[int]
    ) -> Iterator[tuple[slice, Real, Real]]:
        """By rising radius. Each star has `copies` round the z axis, and as many in the mirror of the disc.

        With no `copies`, the stars are independent.
        """
        dice, group = np.random.default_rng(seed), 2 * copies if copies else 1
        stars, shifts = -(-particles // group), dice.random((len(STRIDES) + 1, 1))
        for first in range(0, stars, BLOCK):
            star = np.arange(first, min(first + BLOCK, stars))
            if copies:
                u = np.vstack([(star + shifts[0]) / stars, (star * STRIDES[:, None] + shifts[1:]) % 1])
            else:
                u = dice.random((len(shifts), len(star)))
            places = slice(first * group, min((first + BLOCK) * group, particles))
            x, v = (_copied(each, copies)[: places.stop - places.start] for each in self._stars(u))
            yield places, x, v

    def _stars(self, u: Real) -> tuple[Real, Real]:
        """From seven rows of uniform numbers."""
        x, score = np.log(self.radius_of(u[0])), scipy.special.ndtri(u[1])
        rows, columns = (x - self._x[0]) / LATTICE_STEP, np.interp(score, SCORES, np.arange(len(SCORES)))
        reach = scipy.ndimage.map_coordinates(self._quantiles, [rows, columns], order=1, mode="nearest")
        speed = np.sqrt(2 * (self._V(x + reach**2 * (self._x[-1] - x)) - self._V(x)).clip(min=0))
        outward, heading = _direction(u[2], u[3]), _direction(u[4], u[5])
        L = np.cross(outward, heading)
        # To reverse this share of the stars that turn the wrong way leaves 1 + spin L_z/L of each kind.
        speed[u[6] * np.linalg.norm(L, axis=1) < -self.sphere.spin * L[:, 2]] *= -1
        return np.exp(x)[:, None] * outward, speed[:, None] * heading

    def _cells(self, x: Real, edge: float) -> Real:
        """4π f v dE at each ln r (rows), in equal cells of t up to its greatest."""
        reach = (np.arange(SPEEDS) + 0.5) / SPEEDS
        room = (edge - x).clip(min=0)[:, None]
        rest = x[:, None] + reach**2 * room
        E, dE = self._V(rest), self._V(rest, 1) * 2 * reach * room / SPEEDS
        return 4 * np.pi * self._df.f(E) * np.sqrt(2 * (E - self._V(x)[:, None]).clip(min=0)) * dE

    @cached_property
    def _quantiles(self) -> Real:
        """Of t over its greatest, at each ln r but the edge's own."""
        shares, edges = scipy.special.ndtr(SCORES), np.linspace(0, 1, SPEEDS + 1)
        return np.array([np.interp(shares * row[-1], np.append(0, row), edges) for row in self._below[:-1]])

    def _kept(self, edge: float) -> float:
        whole = np.log(self._df.r[-1])
        return float(self._cells(self._in_disc, edge).sum() / self._cells(self._in_disc, whole).sum())

    def _own_edge(self) -> float:
        r = self._df.r
        for_density = np.exp(
            scipy.optimize.brentq(lambda x: self._kept(x) - 1 + RIGID, self._in_disc[0], np.log(r[-1]))
        )
        within = np.cumsum(r**3 * self.sphere.density(r))
        for_mass = np.interp(1 - RIGID, within / within[-1], r)
        return float(f"{max(for_density, for_mass * (for_mass < FURTHEST * for_density)):.2g}")


def _direction(u: Real, v: Real) -> Real:
    z, phi = 2 * u - 1, 2 * np.pi * v
    return np.column_stack([np.sqrt(1 - z**2) * np.cos(phi), np.sqrt(1 - z**2) * np.sin(phi), z])


def _copied(vectors: Real, copies: int | None) -> Real:
    if not copies:
        return vectors
    turns = np.tile(np.exp(2j * np.pi * np.arange(copies) / copies), 2)
    in_plane, z = (
        np.outer(vectors[:, 0] + 1j * vectors[:, 1], turns),
        np.outer(vectors[:, 2], np.repeat([1, -1], copies)),
    )
    return np.column_stack([in_plane.real.ravel(), in_plane.imag.ravel(), z.ravel()])
