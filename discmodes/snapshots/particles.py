"""Particles that come a block at a time, as often as they are asked for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Real

BLOCK = 2**16  # particles; its arrays stay in the processor's cache


class Block(NamedTuple):
    """Positions and velocities have a row for each of x, y and z."""

    x: Real
    v: Real
    mass: Real

    def only(self, chosen: np.ndarray | slice) -> "Block":
        return Block(self.x[:, chosen], self.v[:, chosen], self.mass[chosen])


@dataclass(frozen=True, eq=False)
class Particles:
    count: int
    blocks: Callable[[], Iterator[Block]]
    box: float = 0.0
    """The side of the periodic box, if they may lie across its faces."""

    @classmethod
    def of(cls, whole: Block) -> "Particles":
        count = len(whole.mass)
        return cls(count, lambda: (whole.only(slice(i, i + BLOCK)) for i in range(0, count, BLOCK)))

    @classmethod
    def joined(cls, parts: Sequence["Particles"]) -> "Particles":
        count = sum(each.count for each in parts)
        return cls(count, lambda: (block for each in parts for block in each.blocks()), parts[0].box)

    def some(self, about: int) -> Block:
        """At random, since a quiet start has its particles in a pattern."""
        random, share = np.random.default_rng(0), about / self.count
        picked = [each.only(np.flatnonzero(random.random(len(each.mass)) < share)) for each in self.blocks()]
        return Block(*(np.concatenate(column, axis=-1) for column in zip(*picked, strict=True)))


class Snapshot(NamedTuple):
    """In the model's units."""

    source: str
    """Its name in messages."""
    time: float | None
    types: dict[int, Particles]
