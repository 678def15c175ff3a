"""The resolutions. Everything changes from each level to the next, so no error is common to two."""

from typing import NamedTuple

from benchmarks.second_solver.basis import Basis
from benchmarks.second_solver.mesh import Mesh


class Level(NamedTuple):
    basis: Basis
    mesh: Mesh
    """It gives the eigenvector, whose error counts only as its square."""
    more_orbits: Mesh
    """It gives the eigenvalue of that vector, at a far smaller cost for each orbit."""
    few_l: Mesh
    more_l: Mesh
    """The difference between these two is the tail in l, which is small and needs fewer rows."""


def _level(basis: Basis, mesh: Mesh, density: float, rows: int, extra_l: int) -> Level:
    more_orbits = Mesh(density, rows, mesh.l_max, 1.5 * mesh.inner, mesh.outer + 0.7)
    few_l = mesh._replace(rows=6 + mesh.rows // 3)
    return Level(basis, mesh, more_orbits, few_l, few_l._replace(extra_l=extra_l))


SEARCH = Basis(12, -7, 5, faded=False), Mesh(26, 11, 3, -4.5, 4, 9)
SEARCH_BELOW = Basis(11, -7, 5), Mesh(40, 14, 3, -4.5, 4, 9)
GROWING = (
    _level(Basis(16, -12, 5.5), Mesh(29, 11, 7, -5, 4), 50, 20, 22),
    _level(Basis(21, -14, 6), Mesh(38, 14, 8, -5.5, 4.3), 66, 26, 33),
    _level(Basis(27, -16, 6.5), Mesh(49, 18, 10, -6, 4.6), 84, 33, 48),
    _level(Basis(35, -18, 7), Mesh(62, 23, 12, -6.5, 5), 106, 42, 68),
    _level(Basis(45, -20, 7.5), Mesh(79, 29, 14, -7, 5.4), 134, 53, 96),
    _level(Basis(58, -22, 8), Mesh(100, 36, 17, -7.5, 5.7), 168, 66, 135),
)
# Below the axis short waves grow exponentially, and so does rounding with the density of the orbits.
DAMPED = (
    _level(Basis(8, -12, 5.5), Mesh(45, 14, 10, -5, 4), 53, 28, 22),
    _level(Basis(10, -14, 6), Mesh(56, 17, 13, -5.5, 4.3), 64, 34, 35),
    _level(Basis(12.5, -16, 6.5), Mesh(70, 21, 16, -6, 4.6), 78, 42, 52),
    _level(Basis(16, -18, 7), Mesh(86, 26, 20, -6.5, 5), 94, 52, 76),
    _level(Basis(20, -20, 7.5), Mesh(104, 31, 25, -7, 5.4), 114, 64, 108),
)


def levels_for(omega: complex) -> tuple[Level, ...]:
    return DAMPED if omega.imag < 0 else GROWING
