"""The same modes with the spheres rigid: each is followed while the spheres' answer is turned down to 0."""

from dataclasses import replace

import numpy as np

from discmodes.basics.arrays import Complex
from discmodes.response.matrix import ACCURACIES, FastResponse, Response
from discmodes.response.responder import Strip
from discmodes.spectrum.polish import null_vectors, polish
from discmodes.spectrum.query import Roots, Start

STEPS, NEWTON_STEPS = 8, 3
REACH = 0.5  # of |ω|: a mode that moves further is not followed


def rigid_roots(T: Response, omega: Complex, floor: float) -> tuple[Roots, list[int | None]]:
    """The roots, and the column of each mode's. A mode has none if it sinks to the floor on the way."""
    windows = [(each.real - REACH * abs(each), each.real + REACH * abs(each)) for each in omega.tolist()]
    fast, rigid = T.approximation(Strip(windows, floor), ACCURACIES[0]), replace(T, spheres=None)
    ends = [_followed(fast, each, floor) for each in omega.tolist()]
    found = polish(rigid, replace(fast, spheres=None), [Start(each) for each in ends if each is not None])

    def column(end: complex | None) -> int | None:
        if end is None or not len(found.omega):
            return None
        nearest = int(np.abs(found.omega - end).argmin())
        is_near = abs(found.omega[nearest] - end) < fast.scale(np.array([end]))[0] / STEPS
        return nearest if is_near and found.omega[nearest].imag > floor else None

    return Roots(*found[:3], rigid.potential(found.vectors.T)), list(map(column, ends))


def _followed(fast: FastResponse, start: complex, floor: float) -> complex | None:
    """By Rayleigh's quotient. The vector is carried along too, which keeps neighbouring modes apart."""
    assert fast.spheres
    omega, disc = np.array([start]), replace(fast, spheres=None)
    N, N_slope = fast.spheres.at(omega)[:, 0]  # it varies slowly, and is gone at the end
    M, slope = fast.at(omega)
    a = null_vectors(M, slope, np.ones(1), np.zeros(1))[0, :, 0]
    for share in np.linspace(1, 0, STEPS + 1)[1:].tolist():
        for step in range(NEWTON_STEPS):
            M, slope = disc.at(omega)[:, 0]
            T, slope = np.eye(len(a)) - M - share * (N + (omega - start) * N_slope), slope + share * N_slope
            a = np.linalg.solve(T, slope @ a) if step else a
            a /= np.linalg.norm(a)
            omega = omega + (a @ T @ a) / (a @ slope @ a)
            if not (omega[0].imag > floor and abs(omega[0] - start) < REACH * abs(start)):
                return None
    return complex(omega[0])
