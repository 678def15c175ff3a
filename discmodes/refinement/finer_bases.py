"""Gravity's sources of error: a better basis finds more gravitational energy in the same response."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from discmodes.basics.arrays import Complex
from discmodes.kernel.gravity import Gravity
from discmodes.kernel.multiscale import MultiscaleBasis
from discmodes.refinement.family import SOURCES, Family
from discmodes.refinement.tracks import Resolution
from discmodes.response.matrix import potential_of
from discmodes.response.responder import Source

DRESSING = 5.0  # first order leaves out the gravity of what it adds, which amplifies that where Q is near 1


@dataclass(frozen=True, eq=False)
class FinerBases:
    family: Family
    resolution: Resolution
    gravity: Gravity

    @cached_property
    def bases(self) -> list[MultiscaleBasis]:
        """The level's own, and a better one. The ends are moved on that, or they would show its error too."""
        size, inner, outer = (self.resolution[key] for key in ("basis", "inner", "outer"))
        steps = (0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 0, 1)
        return [self.family.basis(size + a, inner + b, outer + c) for a, b, c in steps]

    def changes(self, sources: Sequence[Complex]) -> dict[Source, Complex]:
        """Of Vᵀ M V, given the whole M V in each of the bases."""
        couplings = (basis.coupling(self.gravity) for basis in self.bases)
        found = [np.sum(b * potential_of(C, b), axis=(0, 1)) for b, C in zip(sources, couplings, strict=True)]
        dressing = DRESSING * (1 if self.family.m else 2)  # rings do not wind up, which would damp them
        changes = dressing * (np.array(found)[1:] - np.array(found)[[0, 1, 1]])
        return dict(zip((SOURCES[key] for key in ("basis", "inner", "outer")), changes, strict=True))
