"""The isotropic DF whose density fits a sphere's particles.

Eddington's formula takes two derivatives of the density, so the noise of a fit can make f negative. Here the
spline is ln f itself, against the ln r at which V = E. Its stiffness is the likeliest, by Laplace's rule.
"""

import numpy as np
import scipy  # its modules are slow to import, and load when first used

from discmodes.basics.arrays import Real
from discmodes.equilibrium.eddington import HeldUp, outward_nodes
from discmodes.models.calculus import LATTICE_STEP
from discmodes.models.potential import Potential
from discmodes.models.spline import DEGREE, Spline
from discmodes.snapshots.profiles import Bins, far_error

KNOT_STEP, MARGIN = 0.5, 6  # in ln r; the density is tabulated this far beyond the bins
STIFFNESSES = 10.0 ** np.arange(4, -1, -1)
LEAST_ERROR = 0.01  # of a bin: no sphere is isotropic and round to better than this
MISFIT = 5  # standard deviations of χ²


def isotropic_density(shells: Bins, potential: Potential, disc_radius: float) -> HeldUp | None:
    """None if no positive f fits the shells, which are the peopled ones."""
    first, last = np.log(shells.edges[[1, -1]])
    x = np.arange(first - MARGIN + LATTICE_STEP / 2, last + MARGIN, LATTICE_STEP)
    r, nodes, dx = outward_nodes(x)
    depth = (potential.value(r)[nodes] - potential.value(np.exp(x))[:, None]).clip(min=0)
    # ρ = 4π ∫ f √(2 (E − V)) dE
    density = 4 * np.pi * np.sqrt(2 * depth) * (r * potential.gradient(r))[nodes].clip(min=0) * dx
    in_shells, shell = np.zeros((len(shells.edges), len(r))), np.searchsorted(shells.edges, np.exp(x)) - 1
    np.add.at(in_shells, (shell[:, None], nodes), 4 * np.pi * LATTICE_STEP * np.exp(3 * x[:, None]) * density)
    in_shells = in_shells[:-1] / shells.mass[:, None]

    unit = np.eye(max(DEGREE, int((last - first) / KNOT_STEP) + 1) + 1)
    splines = [Spline(float(first), float(last - first) / (len(unit) - 1), tuple(row)) for row in unit]

    def log_f(r: Real) -> tuple[Real, Real]:
        """The basis, and a fixed fall beyond the last particles."""
        return np.transpose([each(r) for each in splines]), -2 * np.log1p(
            (r / (np.e * shells.edges[-1])) ** 2
        )

    (basis, fall), bend = log_f(r), np.diff(unit, 2, axis=0)
    error = np.sqrt(1 / shells.count + LEAST_ERROR**2 + far_error(shells.edges[1:], disc_radius) ** 2)

    def f(weights: Real) -> Real:
        return np.exp((basis @ weights + fall).clip(-300, 300))

    def misses(weights: Real, stiffness: float) -> Real:
        return np.append(np.log(in_shells @ f(weights)) / error, np.sqrt(stiffness) * bend @ weights)

    def slopes(weights: Real, stiffness: float) -> Real:
        parts = in_shells * f(weights)
        return np.vstack([parts @ basis / (error * parts.sum(axis=1))[:, None], np.sqrt(stiffness) * bend])

    weights, fits = -np.linspace(0, 2 * (last - first), len(unit)), []
    weights -= np.median(np.log(in_shells @ f(weights)))
    for stiffness in STIFFNESSES:
        fit = scipy.optimize.least_squares(misses, weights, slopes, ftol=1e-4, args=(stiffness,))
        volume = np.linalg.slogdet(fit.jac.T @ fit.jac)[1] - len(bend) * np.log(stiffness)
        fits.append((2 * fit.cost + volume, np.sum(fit.fun[: len(error)] ** 2), weights := fit.x))
    _, chi2, weights = min(fits, key=lambda fit: fit[0])
    if chi2 > len(error) + MISFIT * np.sqrt(2 * len(error)):
        return None

    def tabulated(logs: Real) -> Spline:
        return Spline(float(x[0]), LATTICE_STEP, tuple(logs.tolist()))

    at_x, fall_at_x = log_f(np.exp(x))
    log_density = np.log(np.sum(density * f(weights)[nodes], axis=1))
    return HeldUp(tabulated(log_density), tabulated(at_x @ weights + fall_at_x), potential)
