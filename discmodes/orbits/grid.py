"""The `grid` stage: every orbit of a mesh."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from discmodes.basics.arrays import ACTION, FREQUENCY, Index, Real, about
from discmodes.basics.threads import thread_map
from discmodes.models.distribution import Integrals
from discmodes.models.potential import Potential
from discmodes.orbits.mesh import Mesh
from discmodes.orbits.trace import Traced, trace

# Stands for a radial orbit: its E, J_r, Ω₁ and w₁(r) are those of L = 0 to this accuracy.
RADIAL_E = 1 - 1e-9
TRACED_AT_ONCE = 600  # orbits: their arrays stay in the cache


@dataclass(frozen=True, eq=False)
class Orbits:
    """The orbits of a mesh, row after row, and then one row of radial orbits for a DF that steps at L = 0."""

    R_c: Real = field(metadata=about("mean of pericentre and apocentre", "length"))
    e: Real = field(metadata=about("eccentricity; the turning points are R_c (1 -+ e)"))
    E: Real = field(metadata=about("energy", "velocity^2"))
    L: Real = field(metadata=about("angular momentum", ACTION))
    J_r: Real = field(metadata=about("radial action", ACTION))
    Omega_1: Real = field(metadata=about("radial frequency", FREQUENCY))
    Omega_2: Real = field(metadata=about("azimuthal frequency", FREQUENCY))
    dJ: Real = field(metadata=about("weight dJ_r dL; dJ_r alone in the last, radial row", f"({ACTION})^2"))
    w1_series: Real = field(metadata=about("w_1 = eta + sum_k w1_series[k-1] sin(k eta)", "rad"))
    theta_series: Real = field(metadata=about("theta = sum_k theta_series[k-1] sin(k eta)", "rad"))
    row: Index = field(metadata=about("row of the mesh, from the least eccentric"))

    @property
    def integrals(self) -> Integrals:
        return Integrals(self.E, self.L, self.J_r, self.Omega_1, self.Omega_2)

    @property
    def N_e(self) -> int:
        return int(self.row[-1])

    @property
    def radial(self) -> np.ndarray:
        return self.row == self.N_e

    def angles(self, which: Index, eta: Real) -> tuple[Real, Real]:
        """w₁ and θ = w₂ − φ on the chosen orbits (rows) at the anomalies η (columns)."""
        sines = _harmonics(self.w1_series.shape[1], eta.tobytes())[0]
        w1 = eta + self.w1_series[which] @ sines
        return w1, self.theta_series[which] @ sines + self.radial_theta(which[:, None], w1)

    def radial_theta(self, which: Index, w1: Real) -> Real:
        """θ = ν (w₁ − π) on radial orbits, whose θ jumps at the centre and has no series; 0 on others."""
        return (self.row[which] == self.N_e) * self.Omega_2[which] / self.Omega_1[which] * (w1 - np.pi)

    def dw1_deta(self, which: Index, eta: Real) -> Real:
        return 1 + self.w1_series[which] @ _harmonics(self.w1_series.shape[1], eta.tobytes())[1]


@lru_cache(maxsize=32)
def _harmonics(count: int, eta: bytes) -> tuple[Real, Real]:
    """sin kη, and its derivative."""
    k: Real = np.arange(1.0, count + 1)[:, None]
    return np.sin(k * np.frombuffer(eta)), k * np.cos(k * np.frombuffer(eta))


Tracer = Callable[[Mesh], Orbits]


def tracer(potential: Potential) -> Tracer:
    """It keeps the last few grids, since a level's error bars trace those of the next."""
    kept: Callable[..., Orbits] = lru_cache(maxsize=8)(partial(make_grid, potential))
    return kept


def make_grid(potential: Potential, mesh: Mesh) -> Orbits:
    nodes = mesh.nodes()
    R_c = np.vstack([nodes.R_c, nodes.R_c[-1]])
    e = np.vstack([nodes.e, np.full(R_c.shape[1], RADIAL_E)])
    cuts = range(TRACED_AT_ONCE, nodes.e.size, TRACED_AT_ONCE)
    parts = zip(*(np.split(each.ravel(), [*cuts, nodes.e.size]) for each in (R_c, e)), strict=True)
    rows = thread_map(lambda part: trace(potential, part[0], part[1], mesh.samples), parts)
    rows[-1] = _made_radial(potential, R_c[-1], rows[-1])
    weights = np.vstack([nodes.dR_c * nodes.de, nodes.dR_c[-1]])
    integrals = Integrals(*np.concatenate([row.integrals for row in rows], axis=1))
    return Orbits(
        R_c.ravel(),
        e.ravel(),
        *integrals,
        dJ=np.concatenate([row.jacobian for row in rows]) * weights.ravel(),
        w1_series=np.concatenate([row.w1_series for row in rows]),
        theta_series=np.concatenate([row.theta_series for row in rows]),
        row=np.repeat(np.arange(len(R_c)), R_c.shape[1]),
    )


def _made_radial(potential: Potential, R_c: Real, orbits: Traced) -> Traced:
    """Take the limit L → 0, which Ω₂/Ω₁ nears only slowly in a cusp. The Jacobian becomes dJ_r/dR_c."""
    centre = R_c[:1] * 1e-9
    slope = 1 + centre * potential.curvature(centre) / potential.gradient(centre)  # V ∝ r^slope
    nu = 1 / (2 + min(float(slope[0]), 0))
    Omega_1 = orbits.integrals.Omega_1
    return orbits._replace(
        integrals=orbits.integrals._replace(Omega_2=nu * Omega_1),
        jacobian=2 * potential.gradient(2 * R_c) / Omega_1,
        theta_series=np.zeros_like(orbits.theta_series),
    )
