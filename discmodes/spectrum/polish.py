"""Take rough roots to exact ones: Newton's method on T a = 0, with the approximate T for its Jacobian."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import ROUNDING, Complex, Real
from discmodes.response.matrix import ACCURACIES, FastResponse, Response
from discmodes.spectrum.contour import BORDER
from discmodes.spectrum.locate import NEWTON_STEPS
from discmodes.spectrum.query import Start
from discmodes.spectrum.symmetric import eigenvalues

LINEAR_MASS = 0.2  # the change of ln(mass) over which a root is taken to move in a straight line


class Polished(NamedTuple):
    """With a row for each root."""

    omega: Complex
    mass: Real
    edge: Complex
    vectors: Complex

    @classmethod
    def none(cls, rank: int) -> "Polished":
        return cls(np.empty(0, complex), np.empty(0), np.empty(0, complex), np.empty((0, rank), complex))

    def only(self, which: np.ndarray) -> "Polished":
        return Polished(*(each[which] for each in self))


def polish(T: Response, fast: FastResponse, starts: Sequence[Start]) -> Polished:
    """The distinct zeros of det(I − mass · M) that they lead to, in the same order.

    A mode keeps its mass. A candidate for the margin keeps to its edge, and its mass changes.
    """
    if not starts:
        return Polished.none(T.rank)
    columns = [(*each[:-1], each.omega if each.onto is None else each.onto) for each in starts]
    omega, mass, edge, onto = np.array(columns, dtype=complex).T.copy()
    mass, scale = mass.real.copy(), fast.scale(omega)
    a = fast.map(lambda *given: null_vectors(*given)[..., 0], omega, mass, ROUNDING * scale, mass=mass)
    left, last, alone = np.full(len(omega), np.inf), np.zeros(len(omega)), np.ones(len(omega), dtype=bool)
    close = (np.abs(omega[:, None] - omega) < BORDER * scale) & (edge == 0) & (edge == 0)[:, None]
    for row in close[close.sum(axis=1) > 1]:
        if len(some := np.flatnonzero(row & alone)) > 1:
            omega[some], a[some], left[some] = _together(T, fast, omega[some], mass[some])
            alone[some] = False
    moving = np.flatnonzero(alone)
    for _ in range(NEWTON_STEPS if len(moving) else 0):
        own = omega[moving], mass[moving], a[moving]
        echoes = (each.T for each in T.echoes(own[0], own[2].T, own[1]))
        change, by_mass = fast.map(_corrections, *own, *echoes, mass=own[1]).transpose(2, 0, 1)
        held, step = edge[moving] != 0, np.zeros(len(moving))
        along, off = edge[moving][held], (onto - omega)[moving][held]
        step[held] = ((off - change[held, -1]) / along).imag / (by_mass[held, -1] / along).imag
        change += step[:, None] * by_mass
        size = np.linalg.norm([*change[:, :-1].T, change[:, -1] / scale[moving], step / LINEAR_MASS], axis=0)
        share = 1 / np.maximum(size, 1)
        a[moving] += share[:, None] * change[:, :-1]
        omega[moving] += share * change[:, -1]
        mass[moving] *= np.exp(share * step)
        # The corrections fall geometrically, so the next can be told from the last two.
        left[moving], last[moving] = size**2 / np.maximum(last[moving], size + ROUNDING**2), size
        if not len(moving := moving[left[moving] > ROUNDING]):
            break
    for k in np.flatnonzero((edge != 0) & (left < ACCURACIES[1])):
        omega[k], mass[k], a[k] = _lightest(T, fast, omega[k], mass[k], edge[k]) or (omega[k], mass[k], a[k])
    omega.imag[edge == 1], omega.real[edge == 1j] = onto.imag[edge == 1], onto.real[edge == 1j]
    # Those of a disc that amplifies rounding stall above it.
    settled, near = left < ACCURACIES[1], np.maximum(left, ROUNDING) * scale
    same = (np.abs(omega[:, None] - omega) < 2 * (near[:, None] + near)) & (
        np.abs(a.conj() @ a.T) > 1 - BORDER
    )
    return Polished(omega, mass, edge, a).only(settled & ~np.tril(same & settled, -1).any(axis=1))


def _lightest(
    T: Response, fast: FastResponse, omega: complex, mass: float, edge: complex
) -> tuple[complex, float, Complex] | None:
    """If a candidate for the margin has twins, which Newton's method mixes with it: the first to cross."""
    (M,), (slope,) = fast.at(np.array([omega]), mass)
    count = int(np.sum(np.abs(mass * eigenvalues(M[None]) - 1) < BORDER))
    roots = np.full(count, omega)
    for _ in range(NEWTON_STEPS if count > 1 else 0):
        roots, a, left = _together(T, fast, roots, np.full(count, mass))
        of_disc = a - T.vector(T.of_spheres(roots, T.potential(a.T)).source).T
        by_mass = -np.sum(a * of_disc, axis=1) / (mass * np.sum(a @ slope * a, axis=1))
        steps = ((omega - roots) / edge).imag / (by_mass / edge).imag
        if not (left < ACCURACIES[1] and abs(step := steps.min()) < BORDER):
            break
        if abs(step) < ROUNDING:
            return roots[steps.argmin()], mass, a[steps.argmin()]
        roots, mass = roots + step * by_mass, mass * np.exp(step)
    return None


def _together(T: Response, fast: FastResponse, omega: Complex, mass: Real) -> tuple[Complex, Complex, float]:
    """Modes so close that the approximate T mixes their vectors, as pairs at m = 0 are; and the last step.

    Each residual is split into a part that the others' vectors can take up, and the rest.
    """
    centre, count = omega.mean(keepdims=True), len(omega)
    (M, slope), scale = fast.at(centre, mass[0]), fast.scale(centre)
    A = null_vectors(M, slope, mass[:1], ROUNDING * scale, count)[0]
    for _ in range(NEWTON_STEPS):
        residual = np.add(*T.echoes(omega, A, mass)) - A
        top = [np.eye(T.rank) - mass[0] * M[0], -mass[0] * slope[0] @ A]
        jacobian = np.block([top, [A.conj().T, np.zeros((count, count))]])
        change, coupling = np.split(
            np.linalg.solve(jacobian, np.pad(residual, ((0, count), (0, 0)))), [T.rank]
        )
        omega, mixing = np.linalg.eig(np.diag(omega) + coupling)
        A = (A + change) @ mixing
        A /= np.linalg.norm(A, axis=0)
        if (size := float(np.linalg.norm([*change, *coupling / scale]))) < ROUNDING:
            break
    return omega, A.T, size


def null_vectors(M: Complex, slope: Complex, mass: Real, nudge: Real, count: int = 1) -> Complex:
    """By inverse iteration. The nudge to ω keeps T from being exactly singular."""
    T = np.eye(M.shape[1]) - mass[:, None, None] * (M + nudge[:, None, None] * slope)
    a: np.ndarray = np.cos(np.arange(M.shape[1] * count).reshape(-1, count) ** 2.0)  # it has no pattern
    for _ in range(2):
        a = np.linalg.qr(np.linalg.solve(T, slope @ a))[0]
    return a


def _corrections(M: Complex, slope: Complex, mass: Real, a: Complex, echo: Complex, rest: Complex) -> Complex:
    """The change of (a, ω) that makes a the sum of its `echoes`; and that for a unit of ln(mass)."""
    count, size = a.shape
    jacobian, wanted = np.zeros((count, size + 1, size + 1), complex), np.zeros((count, size + 1, 2), complex)
    jacobian[:, :-1, :-1] = np.eye(size) - mass[:, None, None] * M
    jacobian[:, :-1, -1], jacobian[:, -1, :-1] = -mass[:, None] * (slope @ a[..., None])[..., 0], a.conj()
    wanted[:, :-1, 0], wanted[:, :-1, 1] = echo + rest - a, echo
    return np.linalg.solve(jacobian, wanted).astype(complex, copy=False)
