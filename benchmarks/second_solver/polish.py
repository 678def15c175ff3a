"""From a guess to a mode, or to the mass that puts a mode at a given growth rate."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence, eigs

from benchmarks.second_solver.mesh import Row
from benchmarks.second_solver.response import Response

VECTORS, STEPS, RESTARTS = 5, 10, 10
# As parts of |ω|: a move that leaves the eigenvector good enough, a last step, and the first secant.
NEAR, SETTLED, NUDGE = 1e-4, 1e-7, 1e-5


class Root(NamedTuple):
    omega: complex
    eigenvalue: complex = 1
    """The inverse of the factor on the mass that makes ω a mode."""
    rank: int | None = None
    """On the imaginary axis at m = 0, where M is real and modes crowd: the number of larger eigenvalues."""


Rule = Callable[[complex, complex], complex]
"""The step in ω, from an eigenvalue and its slope."""


def to_mode(value: complex, slope: complex) -> complex:
    return (1 - value) / slope


def to_crossing(value: complex, slope: complex) -> complex:
    """It keeps the growth rate, and makes the eigenvalue real."""
    return -value.imag / slope.imag


def to_side(value: complex, slope: complex) -> complex:
    """It keeps Re ω, and makes the eigenvalue real."""
    return -1j * value.imag / slope.real


def polish(M: Response, guess: Root, rule: Rule, finer: Sequence[list[Row]] = ()) -> Root | None:
    """Follow the eigenvalue that the guess names. The last steps use the three `finer` meshes of a level."""
    for _ in range(VECTORS):
        vector = _eigenvector(M(guess.omega), guess)
        eigenvalue = M.along(vector, M.rows)
        root = _secant(eigenvalue, guess, rule)
        if root is None:
            return None
        if abs(root.omega - guess.omega) < NEAR * abs(root.omega):
            break
        guess = root
    else:
        return None
    if not finer:
        return root
    more_orbits, few_l, more_l = (M.along(vector, rows) for rows in finer)
    return _secant(lambda omega: more_orbits(omega) + more_l(omega) - few_l(omega), root, rule)


def _eigenvector(matrix, guess: Root):
    if guess.rank is not None:
        return np.linalg.eigh(matrix.real)[1][:, -1 - guess.rank] + 0j
    start = np.ones(len(matrix))
    try:
        return eigs(matrix, 1, sigma=guess.eigenvalue, v0=start, tol=1e-10, maxiter=RESTARTS)[1][:, 0]
    except ArpackNoConvergence:  # many eigenvalues are about as near
        values, vectors = np.linalg.eig(matrix)
        return vectors[:, np.abs(values - guess.eigenvalue).argmin()]


def _secant(eigenvalue: Callable[[complex], complex], guess: Root, rule: Rule) -> Root | None:
    start, step = guess.omega, NUDGE * abs(guess.omega)
    omega, value = start, eigenvalue(start - step)
    for _ in range(STEPS):
        value, before = eigenvalue(omega), value
        slope = (value - before) / step
        step = rule(value, slope)
        omega += step
        if not abs(omega - start) < abs(start) / 5:
            return None
        if abs(step) < SETTLED * abs(start):
            return Root(complex(omega), complex(value + slope * step), guess.rank)
    return None
