"""Count the particles by energy and angular momentum, and fit a DF to the counts.

Two moments do not fix a DF, and its modes feel the rest: how it falls with eccentricity, and how it ends at
L = 0. The particles have all of that.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy  # its modules are slow to import, and load when first used

from discmodes.basics.arrays import Real
from discmodes.equilibrium.counted import CountedDF, CountedSense
from discmodes.equilibrium.matching import Knots
from discmodes.models.potential import Potential
from discmodes.models.profiles import Profile
from discmodes.orbits.trace import trace
from discmodes.snapshots.counts import binomial, fit_counts, poisson
from discmodes.snapshots.frame import Frame
from discmodes.snapshots.particles import Particles
from discmodes.snapshots.profiles import FEWEST_IN_BIN, Bins

# Between knots: in ln(1 + R/r₁₀), where r₁₀ holds 10% of the mass; in ln(1 + t); and in ln(1 + L/L₁).
R_STEP, T_STEP, L_STEP = 0.25, 0.35, 0.2
L_1 = 0.05  # of the circular orbit's L at r₁₀
CELLS_PER_KNOT, T_CELLS = 5, 48
HOTTEST, LAST_KNOT = 50.0, 20.0  # values of t
REACH, LEFT_OUT = 2, 0.002  # R is counted to this many times the radius that has this share outside it
HOLE = 2  # times the radius at which Σ peaks
TABLE = 4096  # radii, between which the potential is linear
FEWEST_RETROGRADE = 1e-3  # a smaller share is counted with the rest


class Counted(NamedTuple):
    df: CountedDF
    sense: CountedSense | None
    retrograde: float
    """Their share of the mass."""
    left_out: float
    """The share that is unbound, or on orbits far beyond the rest."""


def counted_df(
    disc: Particles, frame: Frame, rings: Bins, potential: Potential, Sigma: Profile, sigma_r: Profile
) -> Counted:
    inner, outer = rings.radius_of(0.1), REACH * rings.radius_of(1 - LEFT_OUT)
    L_inner, L_outer = np.array([inner, outer]) * potential.v_c(np.array([inner, outer]))
    in_R, in_t = _knots(inner, R_STEP, outer), _knots(1.0, T_STEP, LAST_KNOT)
    r = np.geomspace(inner / 100, rings.radius_of(0.5), 200)
    hole = HOLE * float(r[Sigma.log(r).argmax()])
    df = CountedDF(potential, Sigma, sigma_r, hole, in_R, in_t, _knots(L_1 * L_inner, L_STEP, L_outer))
    particle, total = rings.mass2.sum() / rings.mass.sum(), rings.mass.sum()
    mass, by_sense = _count(disc, frame, df)
    retrograde = by_sense[1].sum()
    turn_back = retrograde > max(FEWEST_RETROGRADE * total, FEWEST_IN_BIN * particle)
    return Counted(
        _fitted(df, mass / particle, particle),
        _sense(df.in_L, by_sense / particle) if turn_back else None,
        float(retrograde / total),
        float(1 - mass.sum() / total),
    )


def _knots(scale: float, step: float, last: float) -> Knots:
    return Knots(float(scale), step, int(np.ceil(np.log1p(last / scale) / step)) + 3)


def _cells(knots: Knots) -> int:
    """From 0 to the last knot but one."""
    return CELLS_PER_KNOT * (knots.count - 3)


def _at(knots: Knots, cell: np.ndarray) -> Real:
    return knots.scale * np.expm1(cell * knots.step / CELLS_PER_KNOT)


def _count(disc: Particles, frame: Frame, df: CountedDF) -> tuple[Real, Real]:
    """The mass in cells of R (rows) and t; and in cells of |L|, with a row for each sense."""
    rows, columns = _cells(df.in_R), _cells(df.in_L)
    row = np.linspace(0, rows, TABLE).clip(min=1e-3)
    R = _at(df.in_R, row)
    energies, L_c, coldness = df.circular.E(R), df.circular.L(R), df.coldness(R)
    radii = np.geomspace(R[0], np.e * R[-1], 8 * TABLE)
    V, per_step = df.potential.value(radii), 1 / np.log(radii[1] / radii[0])
    mass, by_sense = np.zeros(rows * T_CELLS), np.zeros(2 * columns)
    for (x, y, _), (v_x, v_y, _), weight in frame.blocks(disc):
        r, L = np.sqrt(x * x + y * y).clip(*radii[[0, -2]]), x * v_y - y * v_x
        E = _between(V, per_step * np.log(r / radii[0])) + (v_x * v_x + v_y * v_y) / 2
        place = np.interp(E, energies, np.arange(TABLE)).clip(max=TABLE - 1.001)
        cold = _between(coldness, place)
        t = cold * np.maximum(1 - np.abs(L) / _between(L_c, place), 0)
        weight = weight * ((energies[-1] > E) & (t < HOTTEST))
        column = (T_CELLS * np.log1p(t) / np.log1p(np.minimum(cold, HOTTEST))).clip(max=T_CELLS - 1)
        cell = (place * rows / (TABLE - 1)).astype(np.intp) * T_CELLS + column.astype(np.intp)
        mass += np.bincount(cell, weight, len(mass))
        of_L = (np.log1p(np.abs(L) / df.in_L.scale) * CELLS_PER_KNOT / L_STEP).clip(max=columns - 1)
        by_sense += np.bincount(of_L.astype(np.intp) + columns * (L < 0), weight, len(by_sense))
    return mass.reshape(rows, -1), by_sense.reshape(2, -1)


def _between(table: Real, place: Real) -> Real:
    below = place.astype(np.intp)
    return table[below] + np.diff(table)[below] * (place - below)


def _fitted(df: CountedDF, counts: Real, particle: float) -> CountedDF:
    """A cell holds the mass (2π)² F dE dL/Ω₁."""
    R = _at(df.in_R, np.arange(len(counts)) + 0.5)[:, None]
    coldness, L_c = df.coldness(R), df.circular.L(R)
    du = np.log1p(np.minimum(coldness, HOTTEST)) / T_CELLS
    t = np.expm1(du * (np.arange(T_CELLS) + 0.5))
    L = L_c * (1 - t / coldness)
    dE = df.circular.E_slope(R) * (1 + df.in_R.scale / R) * R_STEP / CELLS_PER_KNOT
    volume = (2 * np.pi) ** 2 * dE * L_c / coldness * (1 + t) * du / _radial_frequency(df, R[:, 0], L / L_c)
    law = poisson((volume * np.exp(df.log_peak(R) - t) / particle).ravel())

    surface = df.in_R(R)[..., None] * df.in_t(t)[:, :, None]
    design = np.hstack([surface.reshape(t.size, -1), df.in_L(L.ravel())])
    design[design < 1e-30] = 0  # underflow is slow
    across, down = np.eye(df.in_R.count), np.eye(df.in_t.count)
    # A thin plate's bending.
    plate = [
        times * np.kron(np.diff(across, order, axis=0), np.diff(down, 2 - order, axis=0))
        for order, times in enumerate([1, np.sqrt(2), 1])
    ]
    bends = np.vstack(plate), np.diff(np.eye(df.in_L.count), 2, axis=0)
    fit = fit_counts(design, counts.ravel(), law, bends)
    return replace(df, weights=tuple(fit.weights.tolist()), other_weights=tuple(fit.other.tolist()))


def _radial_frequency(df: CountedDF, R: Real, circularity: Real) -> Real:
    """Ω₁ at the energy of each circular orbit (rows). It changes slowly, so few orbits are traced."""
    R_c = np.exp(np.arange(np.log(R[0]) - 1, np.log(R[-1]) + 1, 0.05))
    circularities, logs = [], []
    for e in np.sin(np.linspace(0.01, 1.53, 16))[::-1]:
        orbits = trace(df.potential, R_c, np.full_like(R_c, e), samples=24).integrals
        own = df.circular.radius_of_E(orbits.E)
        circularities.append(np.interp(np.log(R), np.log(own), orbits.L / df.circular.L(own)))
        logs.append(scipy.interpolate.CubicSpline(np.log(own), np.log(orbits.Omega_1))(np.log(R)))
    return np.exp(list(map(np.interp, circularity, np.transpose(circularities), np.transpose(logs))))


def _sense(knots: Knots, counts: Real) -> CountedSense:
    design = knots(_at(knots, np.arange(counts.shape[1]) + 0.5)) - knots(np.zeros(1))
    fit = fit_counts(
        design, counts[0], binomial(counts.sum(axis=0)), [np.diff(np.eye(knots.count), 2, axis=0)]
    )
    return CountedSense(knots, tuple(fit.weights.tolist()))
