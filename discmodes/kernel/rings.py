"""FEM's basis: continuous functions that are polynomials within each ring, and zero outside the rings."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from discmodes.basics.arrays import Complex, Index, Real, about
from discmodes.kernel.gravity import Gravity, Pairs
from discmodes.kernel.harmonics import Harmonics
from discmodes.kernel.projection import real_times_complex
from discmodes.kernel.quadrature import gauss, lagrange
from discmodes.kernel.ring_gravity import ring_potential
from discmodes.kernel.ring_projection import RingKernel, project_on_rings
from discmodes.orbits.grid import Orbits

Spacing = Literal["linear", "log"]

GRADING = 4  # nodes crowd towards the logarithmic singularity of h as this power


@dataclass(frozen=True)
class RingBasis:
    """G_k is 1 at the node k and 0 at the others. A ring has N_d nodes, and shares those on its edges.

    These are the functions of eqs. 22 to 24.
    """

    m: int
    N: int
    N_d: int
    spacing: Spacing
    r_min: float = field(metadata=about("inner edge of the first ring", "length"))
    r_max: float = field(metadata=about("outer edge of the last ring", "length"))

    @property
    def size(self) -> int:
        return self.N * (self.N_d - 1) + 1

    @property
    def edges(self) -> Real:
        space = np.linspace if self.spacing == "linear" else np.geomspace
        return space(self.r_min, self.r_max, self.N + 1)

    def nodes(self, ring: Index) -> Index:
        """The k of each ring's nodes, as a new last axis."""
        return ring[..., None] * (self.N_d - 1) + np.arange(self.N_d)

    def pieces(self, r: Real, ring: Index) -> Real:
        """The polynomials of these rings at r, with the node as a new last axis."""
        inner, outer = self.edges[ring], self.edges[ring + 1]
        return lagrange(self.N_d, np.clip((r - inner) / (outer - inner), 0, 1))

    def values(self, r: Real) -> Real:
        ring = np.clip(np.searchsorted(self.edges, r) - 1, 0, self.N - 1)
        inside = (r >= self.r_min) & (r <= self.r_max)
        values = np.zeros((*r.shape, self.size))
        np.put_along_axis(values, self.nodes(ring), self.pieces(r, ring) * inside[..., None], axis=-1)
        return np.moveaxis(values, -1, 0)

    def coupling(self, gravity: Gravity) -> Real:
        """C = M⁻¹ H M⁻¹."""
        mass = self._mass()
        C = np.linalg.solve(mass, np.linalg.solve(mass, gravity.coupling(self._gravity)).mT)
        return (C + C.mT) / 2

    def warnings(self, source: Complex) -> tuple[str, ...]:
        return ()

    def memory(self) -> float:
        """Every polynomial at the graded nodes of three rings, a few times over; and the patterns' table."""
        return 8.0 * (
            12 * (self.N_d + 6) * (2 * self.N_d + 16) * self.N_d + (800 + 16 * self.size) * self.size
        )

    def radii(self) -> Real:
        edges, steps = self.edges, max(4 * (self.N_d - 1), 800 // self.N)
        r = np.append(np.linspace(edges[:-1], edges[1:], steps, endpoint=False, axis=1), edges[-1])
        return r[r > 0]

    def density(self, source: Complex) -> Complex:
        at_nodes = -np.linalg.solve(self._mass(), source) / (2 * np.pi)
        return real_times_complex(self.values(self.radii()).T, at_nodes)

    def project(self, orbits: Orbits, harmonics: Harmonics) -> RingKernel:
        return project_on_rings(self, orbits, harmonics)

    def _rule(self) -> tuple[Real, Real]:
        """Gauss nodes in each ring, and the weights G r dr of each piece at them."""
        edges = self.edges
        r, dr = gauss(self.N_d + 6, edges[:-1], edges[1:])
        return r, self.pieces(r, np.arange(self.N)[:, None]) * (r * dr)[..., None]

    def _mass(self) -> Real:
        """M = ∫ G G r dr."""
        (r, weights), ring = self._rule(), np.arange(self.N)
        M, nodes = np.zeros((self.size, self.size)), self.nodes(ring)
        np.add.at(M, (nodes[:, :, None], nodes[:, None]), weights.mT @ self.pieces(r, ring[:, None]))
        return M

    def _gravity(self, kernel: Pairs) -> Real:
        """H = ∬ G h G r r′ dr dr′."""
        (r, weights), nodes = self._rule(), self.nodes(np.arange(self.N))
        H = np.zeros((self.size, self.size))
        for ring in range(self.N):
            potentials = ring_potential(self.m, r[ring, :, None], r[:, None], kernel) @ weights
            close = np.arange(max(ring - 1, 0), min(ring + 2, self.N))
            potentials[close] = self._close_potentials(r[ring], close, kernel)
            np.add.at(H, (nodes[ring, :, None], nodes[:, None]), weights[ring].T @ potentials)
        return H

    def _close_potentials(self, r: Real, rings: Index, kernel: Pairs) -> Real:
        """∫ h G r′ dr′ for each (ring, r, piece), from the ring's point nearest to r to both its edges."""
        t, dt = gauss(2 * self.N_d + 16, np.array(0.0), np.array(1.0))
        ring = rings[:, None, None]
        inner, outer = self.edges[ring], self.edges[ring + 1]
        start = np.clip(r[:, None], inner, outer)
        total = np.zeros((len(rings), len(r), self.N_d))
        for span in (inner - start, outer - start):
            source = start + span * t**GRADING
            weight = np.abs(span) * GRADING * t ** (GRADING - 1) * dt * source
            h = ring_potential(self.m, r[:, None], source, kernel)
            total += np.einsum("nrs,nrsk->nrk", weight * h, self.pieces(source, ring))
        return total
