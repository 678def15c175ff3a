"""A disc in a live halo, followed in time. It imports nothing of discmodes, and has its own DFs.

Markers move on unperturbed orbits. Each stands for a ring round the z axis, and carries the complex mass
w = F₁ d³x d³v of the harmonic m = 2, which obeys the linear Boltzmann equation dF₁/dt = ∇V₁ · ∂F/∂v. The
disc's own gravity is summed on softened rings, and all that involves the halo in spherical harmonics.
Several runs share the markers, so most of the noise cancels in their differences. G = 1.
"""

from collections.abc import Callable, Sequence
from math import factorial
from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.interpolate import CubicSpline
from scipy.special import logit
from scipy.stats import qmc

from benchmarks.nbody import RINGS, ring_kernel

# Kuzmin's disc, with a quasi-isothermal DF, in Hernquist's halo.
A_DISC, M_HALO, A_HALO, SIGMA_R, L0, SOFTENING = 1.5, 10.0, 14.0, 0.312, 0.15, 0.05
DEGREES = np.arange(2, 11, 2)
SCALE, RING_STEP = 0.5, np.arcsinh(200) / (RINGS - 1)
R = SCALE * np.sinh(RING_STEP * np.arange(RINGS))
ANOMALIES = np.pi * (np.arange(48) + 0.5) / 48
PHASES = 4  # markers on each orbit
NUDGE = 1e-4  # for derivatives


class Markers(NamedTuple):
    """In each run, ∂F/∂v times the marker's volume is along · v + about × x, with constants of the orbit."""

    x: np.ndarray
    v: np.ndarray
    along: np.ndarray
    """By (marker, run)."""
    about: np.ndarray
    """By (marker, run, axis)."""


def potential(r):
    return -1 / np.hypot(r, A_DISC) - M_HALO / (r + A_HALO)


@njit(fastmath=True)
def Omega2(r):
    s2 = r * r + A_DISC**2
    return 1 / (s2 * np.sqrt(s2)) + M_HALO / (r * (r + A_HALO) ** 2)


def disc_df(J_r, L):
    """Binney (2010), at the guiding radius."""
    table = np.geomspace(1e-7, 1e4, 2000)
    r = np.exp(CubicSpline(np.log(table**2 * np.sqrt(Omega2(table))), np.log(table))(np.log(L)))
    s2 = r**2 + A_DISC**2
    kappa2 = 4 * Omega2(r) - 3 * r**2 / s2**2.5 - M_HALO * (3 * r + A_HALO) / (r * (r + A_HALO) ** 3)
    Sigma, sigma2 = A_DISC / (2 * np.pi * s2**1.5), SIGMA_R**2 / s2
    peak = np.sqrt(Omega2(r) / kappa2) * Sigma / (np.pi * sigma2)
    return peak * np.exp(-np.sqrt(kappa2) * J_r / sigma2) * np.tanh(L / L0)


def halo_df(E):
    """Eddington's f and df/dE, with V = E (1 − s²) in the integral."""
    r = np.geomspace(1e-4, 1e6, 3000)
    density = CubicSpline(potential(r), M_HALO * A_HALO / (2 * np.pi * r * (r + A_HALO) ** 3))
    t, weights = np.polynomial.legendre.leggauss(400)
    s, table = ((1 + t) / 2) ** 2, potential(np.geomspace(1e-3, 1e3, 100))
    integral = density(np.outer(table, 1 - s**2), 2) @ (weights * np.sqrt(s)) * 2 * np.sqrt(-table)
    log_f = CubicSpline(table, np.log(integral / (np.sqrt(8) * np.pi**2)))
    return np.exp(log_f(E)), np.exp(log_f(E)) * log_f(E, 1)


class Orbits:
    """`turning_points` maps two uniform numbers to a pericentre and an apocentre."""

    def __init__(self, turning_points: Callable, u: np.ndarray) -> None:
        def integrals(u):
            peri, apo = turning_points(*u)
            L2 = 2 * (potential(apo) - potential(peri)) / (peri**-2 - apo**-2)
            return np.array([potential(apo) + L2 / (2 * apo**2), np.sqrt(L2)])

        (self.peri, self.apo), (self.E, self.L) = turning_points(*u[:2]), integrals(u[:2])
        steps = NUDGE * np.eye(2)[..., None] * u[:2] * (1 - u[:2])
        a, b = ((integrals(u[:2] + h) - integrals(u[:2] - h)) / (2 * h.sum(axis=0)) for h in steps)
        r, v_r = self._at(ANOMALIES[:, None])
        dr = (self.apo - self.peri) / 2 * np.sin(ANOMALIES[:, None]) * np.pi / len(ANOMALIES)
        self.period, self.J_r = 2 * (dr / v_r).sum(axis=0), (v_r * dr).sum(axis=0) / np.pi
        self.turn = 2 * self.L * (dr / (v_r * r**2)).sum(axis=0)
        self.cell = self.period * np.abs(a[0] * b[1] - a[1] * b[0]) / (PHASES * u.shape[1])
        """Each marker's share of T dE dL."""
        self._elapsed = np.cumsum(np.vstack([0 * self.E, dr / v_r]), axis=0) * 2 / self.period

    def _at(self, anomaly):
        r = self.peri + (self.apo - self.peri) * np.sin(anomaly / 2) ** 2
        return r, np.sqrt(np.abs(2 * (self.E - potential(r)) - (self.L / r) ** 2))

    def places(self, u):
        """r, v_r and v_t, by (phase, orbit), at equal steps of time."""
        phase = 2 * (np.arange(PHASES)[:, None] + u) / PHASES - 1
        shares = (np.abs(phase)[:, None] - self._elapsed[:-1]) / np.diff(self._elapsed, axis=0)
        r, v_r = self._at(np.pi * shares.clip(0, 1).mean(axis=1))
        return r, np.sign(phase) * v_r, self.L / r


def _uniform(dimensions: int, markers: int, seed: int) -> np.ndarray:
    return qmc.Sobol(dimensions, seed=seed).random(markers // PHASES).T


def _markers(orbits: Orbits, u, outward, onward, along, about) -> Markers:
    r, v_r, v_t = (each[..., None] for each in orbits.places(u))
    x, v = (each.reshape(-1, 3) for each in (r * outward, v_r * outward + v_t * onward))
    return Markers(x, v, np.tile(along, (PHASES, 1)), np.tile(about, (PHASES, 1, 1)))


def disc(markers: int, runs: int, seed: int = 0) -> Markers:
    """Out to r = 20. The eccentricities follow the DF's, with longer tails."""

    def turning_points(u, w):
        r = 0.6 * np.sinh(u * np.arcsinh(20 / 0.6))
        y = np.sqrt(1e-4 - 2 * np.log1p(-w)) * 0.3 / (r + 0.25) * (1 + r / 6)
        return r * (1 - np.tanh(y)), r * (1 + np.tanh(y))

    o = Orbits(turning_points, u := _uniform(3, markers, seed))
    h, volume = NUDGE * o.L, 2 * np.pi * o.cell
    by_J = (disc_df(o.J_r + 1e-6, o.L) - disc_df(o.J_r - 1e-6, o.L)) / 2e-6
    by_L = (disc_df(o.J_r, o.L + h) - disc_df(o.J_r, o.L - h)) / (2 * h)
    # dJ_r = (T dE − Δφ dL)/2π
    along, about = volume * by_J * o.period / (2 * np.pi), volume * (by_L - by_J * o.turn / (2 * np.pi))
    x, y, z = np.eye(3)
    return _markers(
        o, u[2], x, y, np.outer(along, np.ones(runs)), np.outer(about, np.ones(runs))[..., None] * z
    )


def halo(markers: int, spins: Sequence[float], seed: int = 0) -> Markers:
    """F = f(E) (1 + spin L_z/L). Markers crowd on the orbits that pass through the disc, out to r = 100."""

    def turning_points(u, w):
        apo = 4 * np.exp(0.55 * logit(1e-3 + u * 0.996))
        return apo * (1e-4 + 0.995 * w ** (1 + np.log1p(apo / 4) / 2)), apo

    o = Orbits(turning_points, u := _uniform(5, markers, seed + 1))
    (f, slope), volume, spin = halo_df(o.E), 8 * np.pi**2 * o.L * o.cell, np.array(spins)
    tilt, angle = 2 * u[3] - 1, 2 * np.pi * u[4][:, None]
    pole, node = np.column_stack([0 * tilt, np.sqrt(1 - tilt**2), tilt]), np.array([1.0, 0, 0])
    outward = np.cos(angle) * node + np.sin(angle) * np.cross(pole, node)
    along = (volume * slope)[:, None] * (1 + np.outer(tilt, spin))
    about = (volume * f / o.L)[:, None] * (np.array([0, 0, 1]) - tilt[:, None] * pole)
    return _markers(o, u[2], outward, np.cross(pole, outward), along, spin[:, None] * about[:, None])


@njit(fastmath=True)
def _step(x, v, along, about, w, V, dV, dt):
    """Kick the weights with V, by (ring, run, degree), and drift. Gives the new Σ w conj(Y) on the rings.

    Y = Pₙ″(cos θ) (sin θ exp(iφ))², which is the harmonic of degree n and order 2.
    """
    mass, top = np.zeros_like(V), 2 * V.shape[2]
    Q, dQ = np.zeros(top + 1), np.zeros(top + 1)
    Q[2] = 3.0
    for i in range(len(x)):
        (X, Y, Z), (vX, vY, vZ) = x[i], v[i]
        for kicking in (True, False):
            r = np.sqrt(X * X + Y * Y + Z * Z)
            mu, zeta = Z / r, complex(X / r, Y / r)
            for n in range(3, top + 1):
                Q[n] = ((2 * n - 1) * mu * Q[n - 1] - (n + 1) * Q[n - 2]) * (1 / (n - 2))
                dQ[n] = dQ[n - 2] + (2 * n - 1) * Q[n - 1]
            place = np.arcsinh(r / SCALE) / RING_STEP
            k, t = int(place), place - int(place)
            for run in range(V.shape[1] if k < RINGS - 1 else 0):
                if not kicking:
                    source = w[i, run] * np.conj(zeta * zeta)
                    for j in range(V.shape[2]):
                        mass[k, run, j] += source * (Q[2 * j + 2] * (1 - t))
                        mass[k + 1, run, j] += source * (Q[2 * j + 2] * t)
                    continue
                value = by_r = by_mu = 0j
                for j in range(V.shape[2]):
                    here = V[k, run, j] * (1 - t) + V[k + 1, run, j] * t
                    value, by_mu = value + here * Q[2 * j + 2], by_mu + here * dQ[2 * j + 2]
                    by_r += (dV[k, run, j] * (1 - t) + dV[k + 1, run, j] * t) * Q[2 * j + 2]
                a, (bX, bY, bZ) = along[i, run], about[i, run]
                qX, qY, qZ = a * vX + bY * Z - bZ * Y, a * vY + bZ * X - bX * Z, a * vZ + bX * Y - bY * X
                q_r = (qX * X + qY * Y + qZ * Z) / r
                turning = value * (complex(qX, qY) - zeta * q_r) * (2 / r)
                w[i, run] += dt * zeta * (zeta * (by_r * q_r + by_mu * ((qZ - mu * q_r) / r)) + turning)
            if kicking:
                pull = dt / 2 * Omega2(r)
                vX, vY, vZ = vX - pull * X, vY - pull * Y, vZ - pull * Z
                X, Y, Z = X + dt * vX, Y + dt * vY, Z + dt * vZ
        pull = dt / 2 * Omega2(r)
        x[i, 0], x[i, 1], x[i, 2] = X, Y, Z
        v[i, 0], v[i, 1], v[i, 2] = vX - pull * X, vY - pull * Y, vZ - pull * Z
    return mass


def simulate(stars: Markers, sphere: Markers, steps: int, dt: float) -> np.ndarray:
    """The disc's own V₁ after one kick by a bar, by (run, time, ring). The first run has a rigid halo."""
    softened = -ring_kernel(tuple(R), 2, SOFTENING)
    inner, outer = np.minimum.outer(R, R), np.maximum.outer(R, R).clip(min=R[1])
    shells = np.array([-factorial(n - 2) / factorial(n + 2) * (inner / outer) ** n / outer for n in DEGREES])
    in_plane = np.array([np.polynomial.Legendre.basis(n).deriv(2)(0) for n in DEGREES])

    def summed(kernel, mass):
        return kernel @ mass.real + 1j * (kernel @ mass.imag)

    def multipoles(mass):
        return np.stack([summed(each, mass[..., j]) for j, each in enumerate(shells)], axis=-1)

    def step(markers, w, V):
        return _step(*markers, w, V, np.gradient(V, R, axis=0), dt)

    w_stars, w_sphere = (np.zeros(each.along.shape, complex) for each in (stars, sphere))
    on_stars = np.outer(R**2 / (1 + R**2) ** 2.5, np.ones(w_stars.shape[1], complex))
    on_sphere, history = np.zeros((RINGS, w_sphere.shape[1], len(DEGREES)), complex), []
    for _ in range(steps):
        rings = step(stars, w_stars, on_stars[..., None] / 3)[..., 0] / 3  # P₂″ = 3
        wake = multipoles(step(sphere, w_sphere, on_sphere))
        history.append(own := summed(softened, rings))
        on_stars = own + np.pad(wake @ in_plane, ((0, 0), (1, 0)))
        on_sphere = wake + multipoles(rings[:, 1:, None] * in_plane)
    return np.transpose(history, (2, 0, 1))


def frequencies(V: np.ndarray, dt: float, count: int) -> np.ndarray:
    """Of the strongest `count` exponentials in V, by (time, ring): a matrix pencil (Hua & Sarkar 1990)."""
    delayed = np.hstack(np.lib.stride_tricks.sliding_window_view(V, len(V) // 2, axis=0).transpose(2, 0, 1))
    basis = np.linalg.svd(delayed, full_matrices=False)[0][:, :count]
    return 1j * np.log(np.linalg.eigvals(np.linalg.pinv(basis[:-1]) @ basis[1:])) / dt
