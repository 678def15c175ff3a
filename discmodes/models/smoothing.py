"""Smooth noisy points as far as their errors call for, and no further.

The curve is a quintic spline with a penalty on its third derivative. The penalty's weight, and any scatter
beyond the stated errors, are those of the greatest restricted likelihood (Wahba 1985). So a clean table is
interpolated, and a noisy one is smoothed even if it states no errors.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from typing import TYPE_CHECKING

import numpy as np
import scipy  # its modules are slow to import, and load when first used

from discmodes.basics.arrays import Real

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

DEGREE = 5
MOST_KNOTS, CLOSEST_KNOTS = 120, 0.01  # enough for any feature that a mesh of orbits could resolve
FREEDOMS = np.logspace(24, -2, 105)  # the inverse weights of the penalty that are tried, from loose to stiff
SCATTERS = range(-7, 1)  # the powers of 10 from which the search for the scatter starts


def likeliest_fit(x: Real, y: Real, error: Real, scatter_shapes: Sequence[Real]) -> "Fit":
    """The scatter beyond the errors is a multiple of one of the shapes."""
    splines = _Splines(x)
    fits = (_likeliest_scatter(splines, y, error, shape) for shape in scatter_shapes)
    return min(fits, key=lambda fit: fit.misfit)


class _Splines:
    """The splines on the points, split into parabolas and into bends that each cost a unit penalty."""

    def __init__(self, x: Real) -> None:
        breaks = [x[0]]
        for point in np.quantile(x, np.linspace(0, 1, min(len(x), MOST_KNOTS))):
            if min(point - breaks[-1], x[-1] - point) > CLOSEST_KNOTS:
                breaks.append(point)
        edges = np.array([*breaks, x[-1]])
        self.knots = np.pad(edges, DEGREE, mode="edge")
        basis = scipy.interpolate.BSpline(self.knots, np.eye(len(edges) + DEGREE - 1), DEGREE)
        node, weight = np.polynomial.legendre.leggauss(3)
        half = np.diff(edges)[:, None] / 2
        penalty = np.sqrt(half * weight).reshape(-1, 1) * basis(
            (edges[:-1, None] + half * (1 + node)).ravel(), 3
        )
        _, cost, directions = np.linalg.svd(penalty)
        count = len(directions) - 3
        self.bends, self.parabolas = directions[:count].T / cost[:count], directions[count:].T
        self.x, self.basis, self.at_points = x, basis, basis(x)


class Fit:
    """All the penalised fits for one set of errors, from one singular value decomposition."""

    def __init__(self, splines: _Splines, y: Real, error: Real) -> None:
        self.splines, self.values = splines, y
        self.offset = np.zeros(splines.at_points.shape[1])
        """What a draw adds to the coefficients."""
        self.error = error
        """Of each point: the stated one and the scatter together."""
        # A rotation leaves every sum of squares as it is, and makes a long table short.
        rotated = np.asarray(np.linalg.qr(np.column_stack([splines.at_points, y]) / error[:, None], mode="r"))
        self.design, self.y = rotated[:, :-1], rotated[:, -1]
        self.Q, self.R = np.linalg.qr(self.design @ splines.parabolas)
        bends, rest = (A - self.Q @ (self.Q.T @ A) for A in (self.design @ splines.bends, self.y))
        U, self.gain, self.Vt = np.linalg.svd(bends, full_matrices=False)
        self.signal = U.T @ rest
        self.freedoms = FREEDOMS / self.gain[0] ** 2
        spread = 1 + self.freedoms[:, None] * self.gain**2
        fixed = (
            np.sum((rest - U @ self.signal) ** 2)
            + np.log(error**2).sum()
            + np.log(self.R.diagonal() ** 2).sum()
        )
        self.misfits = fixed + (np.log(spread) + self.signal**2 / spread).sum(axis=1)  # −2 ln likelihood
        # Rounded, so that equally good fits are not told apart by the last bit.
        self.misfit = round(float(self.misfits.min()), 3)

    def curves(self) -> "Iterator[BSpline]":
        """The likeliest, and then ever stiffer ones down to a line."""
        yield from map(self._curve, self.freedoms[self.misfits.argmin() :])
        x = self.splines.x
        ends = np.polyval(np.polyfit(x, self.values, 1, w=1 / self.error), x[[0, -1]])
        yield scipy.interpolate.BSpline(x[[0, 0, -1, -1]], ends, 1)

    def chi2(self, curve: "BSpline") -> float:
        return float(np.sum(((curve(self.splines.x) - self.values) / self.error) ** 2))

    def bounded(self, conditions: Real, least: Real) -> "BSpline":
        """The likeliest curve whose coefficients c have conditions · c ≥ least.

        This is least squares with inequalities, which becomes non-negative least squares (Lawson & Hanson
        1974, Solving Least Squares Problems, chapter 23).
        """
        splines, free, steps = self.splines, next(self.curves()).c, self._steps()
        gains, needs = steps @ conditions.T, least - conditions @ free
        sizes = np.linalg.norm(gains, axis=0)
        scale = max(1.0, (needs / sizes).max())
        system, target = np.vstack([gains, needs / scale]) / sizes, np.eye(len(steps) + 1)[-1]
        residual = system @ scipy.optimize.nnls(system, target, maxiter=100 * len(needs))[0] - target
        return scipy.interpolate.BSpline(
            splines.knots, free - scale * residual[:-1] / residual[-1] @ steps, DEGREE
        )

    def drawn(self, deviates: Real) -> "Fit":
        """A fit that the points allow as well (Wahba 1983). The first deviates move it most."""
        steps, moved = self._steps(), copy(self)
        turn, _, shapes = np.linalg.svd(steps @ self.splines.at_points.T, full_matrices=False)
        signs = np.sign(shapes[:, -1])  # LAPACK's own differ between machines
        moved.offset = turn @ (signs * deviates[: len(signs)]) @ steps
        return moved

    def _steps(self) -> Real:
        """Independent changes of the likeliest curve's coefficients, each of which costs 1 in χ²."""
        freedom, splines = self.freedoms[self.misfits.argmin()], self.splines
        directions = np.column_stack([splines.bends, splines.parabolas])
        penalty = np.eye(splines.bends.shape[1], len(directions)) / np.sqrt(freedom)
        R = np.linalg.qr(np.vstack([self.design @ directions, penalty]), mode="r")
        return scipy.linalg.solve_triangular(R, directions.T, trans="T")

    def _curve(self, freedom: float) -> "BSpline":
        bent = self.splines.bends @ (self.Vt.T @ (self.signal * self.gain / (self.gain**2 + 1 / freedom)))
        parabola = np.linalg.solve(self.R, self.Q.T @ (self.y - self.design @ bent))
        coefficients = bent + self.splines.parabolas @ parabola + self.offset
        return scipy.interpolate.BSpline(self.splines.knots, coefficients, DEGREE)


def _likeliest_scatter(splines: _Splines, y: Real, error: Real, shape: Real) -> Fit:
    fits: dict[float, Fit] = {}
    exponents = [float(exponent) for exponent in SCATTERS]
    for step in (0.5, 0.25, 0.125, 0):
        fits |= {exponent: Fit(splines, y, np.hypot(error, 10**exponent * shape)) for exponent in exponents}
        best = min(fits, key=lambda exponent: fits[exponent].misfit)
        fits, exponents = {best: fits[best]}, [best - step, best + step]
    return fits[best]
