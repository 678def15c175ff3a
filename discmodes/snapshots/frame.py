"""The centre, motion and plane of a disc of particles."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.snapshots.particles import Block, Particles

FEWEST = 2000  # particles
SOME = 50_000  # on these the centre is found nearly, and all the particles then give one last step
WINDOW = 1.5  # in median radii: the Gaussian under which satellites and escaping stars count for nothing
SETTLED, MOST_STEPS = 1e-4, 30
THICKEST = 0.5  # the least axis over the middle one


@dataclass(frozen=True, eq=False)
class Frame:
    centre: Real
    velocity: Real
    axes: Real
    """Rows for x, y and z. The disc turns from x towards y."""
    radius: float
    """About the median distance from the centre."""

    def blocks(self, particles: Particles) -> Iterator[Block]:
        for x, v, mass in particles.blocks():
            offset = _from(self.centre, x, particles.box)
            yield Block(self.axes @ offset, self.axes @ (v - self.velocity[:, None]), mass)

    def like(self, other: "Frame") -> "Frame":
        """With the same zero of azimuth."""
        return replace(self, axes=_axes(self.axes[2], other.axes[0]))


def find_frame(disc: Particles) -> Frame:
    """The centre is the peak of the density when that is blurred by the window, by Newton's method."""
    if disc.count < FEWEST:
        raise InputError(f"the disc has {disc.count:,} particles, and at least {FEWEST:,} are needed")
    some = disc.some(SOME)
    if not some.mass.any():
        raise InputError("the particles hold no disc: they have no mass")
    centre = np.median(some.x, axis=1)
    if disc.box:
        centre = (
            disc.box / (2 * np.pi) * np.angle(np.exp(2j * np.pi * some.x / disc.box).sum(axis=1)) % disc.box
        )
    for _ in range(MOST_STEPS):
        radius = float(np.median(np.linalg.norm(_from(centre, some.x, disc.box), axis=0)))
        if radius == 0:
            raise InputError("the particles hold no disc: most of them are at one point")
        step = _weighed([some], centre, WINDOW * radius, disc.box)[0]
        centre = centre + step
        if np.linalg.norm(step) < SETTLED * radius:
            break
    step, velocity, spread, spin = _weighed(disc.blocks(), centre, WINDOW * radius, disc.box)
    variances, directions = np.linalg.eigh(spread)
    short, middle, long = np.sqrt(np.abs(variances))
    if short >= THICKEST * middle or middle < THICKEST**2 * long:
        raise InputError(
            f"the particles hold no disc: their axes are as 1 : {middle / long:.2f} : {short / long:.2f}"
        )
    normal = directions[:, 0] * (1 if directions[:, 0] @ spin >= 0 else -1)
    return Frame(centre + step, velocity, _axes(normal, np.eye(3)[int(abs(normal[0]) > 0.9)]), radius)


def _weighed(blocks: Iterable[Block], centre: Real, window: float, box: float) -> list[Real]:
    """The step to the centre; and under the window the mean velocity, covariance of position, and spin."""
    sums = np.zeros((4, 7))
    for x, v, mass in blocks:
        rows = np.vstack([np.ones_like(mass), offset := _from(centre, x, box), v])
        weight = mass * np.exp(-np.minimum(np.einsum("ij,ij->j", offset, offset) / (2 * window**2), 100))
        sums += (rows[:4] * weight) @ rows.T
    mean = sums[0, 1:] / sums[0, 0]
    spread, xv = np.hsplit(sums[1:, 1:] / sums[0, 0] - np.outer(mean[:3], mean), 2)
    step = np.linalg.solve(np.eye(3) - spread / window**2, mean[:3])
    return [step, mean[3:] + step @ xv / window**2, spread, (xv - xv.T)[[1, 2, 0], [2, 0, 1]]]


def _from(centre: Real, x: Real, box: float) -> Real:
    offset = x - centre[:, None]
    return offset - box * np.rint(offset / box) if box else offset


def _axes(normal: Real, towards: Real) -> Real:
    y = np.cross(normal, towards)
    y /= np.linalg.norm(y)
    return np.array([np.cross(y, normal), y, normal])
