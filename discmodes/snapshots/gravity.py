"""The axisymmetric gravity of the particles, softened as in their simulation."""

import numpy as np
import scipy  # its modules are slow to import, and load when first used

from discmodes.basics.arrays import Real
from discmodes.kernel.gravity import Gravity
from discmodes.kernel.softening import Softening
from discmodes.models.calculus import Function
from discmodes.models.extension import Rules, extended
from discmodes.models.potentials.of_particles import STEP, MeasuredSphere
from discmodes.models.profiles import Profile
from discmodes.models.smoothing import likeliest_fit
from discmodes.models.spline import Spline
from discmodes.snapshots.profiles import Bins, far_error, points

PADDING = 40  # e-folds each way, since the transforms are periodic in ln r
BIAS = 0.5  # they then act on r^(3/2) Σ and k^(1/2) S, which fall at both ends
STEEPEST_CUSP, OUTER_SLOPE = -2.5, -5.0  # of a sphere's density, beyond its bins
BEYOND = 4  # e-folds past its bins to which a sphere is tabulated


def disc_pull(Sigma: Profile, radius: float, gravity: Gravity, G: float) -> Function:
    """v_c² in the mean over the stars' heights, by FFTLog (Hamilton 2000). `radius` is any in the disc."""
    r = radius * np.exp(np.arange(-PADDING, PADDING, STEP))
    felt = gravity.coupling(lambda kernel: kernel.factor(1 / r[::-1]))[0, 0]
    transform = scipy.fft.fht(r * Sigma(r), STEP, 0, bias=-BIAS)
    v2 = 2 * np.pi * G * scipy.fft.fht(felt * transform, STEP, 1, bias=BIAS)
    return Spline(float(np.log(r[0])), STEP, tuple(v2.tolist()))


def fitted_sphere(shells: Bins, disc_radius: float, softening: Softening, G: float) -> MeasuredSphere:
    """Inside the first point of the fit, the density is the power of r that has the mass found there."""
    r, density = (each[1:] for each in shells.density(3))
    measured = points("ρ", r, density, shells.count[1:] ** -0.5)
    error = np.hypot(measured.relative_error, far_error(r, disc_radius))
    fit = likeliest_fit(np.log(r), np.log(density), error, [np.ones_like(r)])
    curve, first = next(fit.curves()), r[0]  # beyond its points, the spline runs away
    inside = shells.mass[0] + 4 * np.pi / 3 * (first**3 - shells.edges[1] ** 3) * density[0]
    cusp = np.clip(4 * np.pi * first**3 * np.exp(curve(np.log(first))) / inside - 3, STEEPEST_CUSP, 0)
    rules = Rules(lambda R: cusp * np.log(R), lambda R: OUTER_SLOPE * np.log(R), "", "")
    return _sphere(extended(lambda R: curve(np.log(R)), first, r[-1], rules), first, r[-1], softening, G)


def plummer_sphere(mass: float, a: float, softening: Softening, G: float) -> MeasuredSphere:
    def log_density(r: Real) -> Real:
        return np.log(3 * mass / (4 * np.pi * a**3)) - 2.5 * np.log1p((r / a) ** 2)

    return _sphere(log_density, a, max(3 * a, softening.length), softening, G)


def _sphere(
    log_density: Function, first: float, last: float, softening: Softening, G: float
) -> MeasuredSphere:
    x = np.arange(np.log(first) - 3 * BEYOND, np.log(last) + BEYOND, STEP)
    s, kept = np.exp(x), x > np.log(max(first, softening.length)) - BEYOND
    shells = 4 * np.pi * STEP * s**3 * np.exp(log_density(s))
    mass = softening.shell(s[kept, None], s) @ shells
    densities, masses = tuple(log_density(s).tolist()), tuple(np.log(mass).tolist())
    return MeasuredSphere(G, Spline(float(x[0]), STEP, densities), Spline(float(x[kept][0]), STEP, masses))
