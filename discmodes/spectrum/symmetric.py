"""Determinants and eigenvalues of complex symmetric matrices.

LAPACK treats them as general ones, which takes five to ten times as long at these sizes. Neither method
here is unitary, so each can lose a few digits, and they only steer: every root is polished afterwards.
"""

import numpy as np

from discmodes.basics.arrays import ROUNDING, Complex, Real
from discmodes.basics.compiled import compiled


@compiled
def pivots(M: Complex, slope: Complex, step: Real, mass: float) -> Complex:
    """D of L D Lᵀ, by (index, point): for each I − mass · M, and then with M + step · slope for M.

    The points are the innermost axis, so that one instruction works on several.
    """
    count, size = M.shape[:2]
    lanes = 2 * count
    re, im = np.empty((size * (size + 1) // 2, lanes)), np.empty((size * (size + 1) // 2, lanes))
    for i in range(size):
        for k in range(count):
            for j in range(i + 1):
                at, value = np.uint64(i * (i + 1) // 2 + j), (i == j) - mass * M[k, i, j]
                re[at, k], im[at, k] = value.real, value.imag
                re[at, count + k] = value.real - mass * step[k] * slope[k, i, j].real
                im[at, count + k] = value.imag - mass * step[k] * slope[k, i, j].imag
    D, inverse, row = (
        np.empty((size, lanes), np.complex128),
        np.empty((2, size, lanes)),
        np.empty((2, size, lanes)),
    )
    for i in range(size):
        first = i * (i + 1) // 2
        for j in range(i + 1):  # row i of L D is kept aside, while that of L replaces it
            at, start = np.uint64(first + j), j * (j + 1) // 2
            for k in range(lanes):
                row[0, j, k], row[1, j, k] = re[at, k], im[at, k]
            _subtract(row, j, re, im, start)
            if j < i:
                for k in range(lanes):
                    re[at, k] = row[0, j, k] * inverse[0, j, k] - row[1, j, k] * inverse[1, j, k]
                    im[at, k] = row[0, j, k] * inverse[1, j, k] + row[1, j, k] * inverse[0, j, k]
        for k in range(lanes):
            D[i, k], size2 = complex(row[0, i, k], row[1, i, k]), row[0, i, k] ** 2 + row[1, i, k] ** 2
            inverse[0, i, k], inverse[1, i, k] = row[0, i, k] / size2, -row[1, i, k] / size2
    return D


@compiled
def _subtract(row: Real, j: int, re: Real, im: Real, start: int) -> None:
    """row[j] −= Σ row[p] L[j, p] over p < j."""
    for p in range(j):
        at = np.uint64(start + p)
        for k in range(row.shape[2]):
            a, b = row[0, p, k], row[1, p, k]
            row[0, j, k] -= a * re[at, k] - b * im[at, k]
            row[1, j, k] -= a * im[at, k] + b * re[at, k]


def relative_to(M: Complex, A: Complex) -> Complex:
    """Symmetric matrices with the eigenvalues of A⁻¹ M: they are L⁻¹ M L⁻ᵀ, where L Lᵀ = A."""
    L = np.zeros_like(A)
    for j in range(A.shape[1]):
        column = A[:, j:, j] - (L[:, j:, :j] @ L[:, j, :j, None])[..., 0]
        L[:, j:, j] = column / np.sqrt(column[:, :1])
    inverse = np.linalg.inv(L)
    return inverse @ M @ inverse.mT


@np.errstate(all="ignore")
def eigenvalues(M: Complex) -> Complex:
    """Of each matrix. A reflection in a v with vᵀv ≈ 0 breaks down, which the trace of M² shows."""
    values, squares = _eigenvalues(M), M * M
    miss = np.abs(np.sum(values**2, axis=1) - squares.sum(axis=(1, 2)))
    broken = ~(miss <= np.sqrt(ROUNDING) * np.abs(squares).sum(axis=(1, 2)))
    values[broken] = np.linalg.eigvals(M[broken])
    return values


@compiled
def _eigenvalues(M: Complex) -> Complex:
    values, squares = np.empty(M.shape[:2], np.complex128), np.empty(M.shape[1], np.complex128)
    for k in range(len(M)):
        _tridiagonal(M[k], values[k], squares)
        _iterate(values[k], squares)
    return values


@compiled
def _tridiagonal(M: Complex, diagonal: Complex, squares: Complex) -> None:
    """Householder's reflections, with vᵀ in place of v†. Gives the squares of the off-diagonal elements."""
    size = len(M)
    re, im, v, w = np.empty((size, size)), np.empty((size, size)), np.empty((2, size)), np.empty((2, size))
    for i in range(size):
        for j in range(size):
            re[i, j], im[i, j] = M[i, j].real, M[i, j].imag
    for last in range(size - 1, -1, -1):
        diagonal[last], square, length = complex(re[last, last], im[last, last]), 0j, 0.0
        for j in range(last):
            v[0, j], v[1, j], w[0, j], w[1, j] = re[last, j], im[last, j], 0, 0
            square += complex(v[0, j], v[1, j]) ** 2
            length += abs(v[0, j]) + abs(v[1, j])
        squares[last - 1] = square
        if last < 2 or length == 0:
            continue
        end, norm = complex(v[0, last - 1], v[1, last - 1]), np.sqrt(square)
        norm = norm if abs(end + norm) >= abs(end - norm) else -norm
        v[0, last - 1], v[1, last - 1] = (end + norm).real, (end + norm).imag
        factor, overlap = _inverse(norm * (end + norm)), 0j
        for i in range(last):
            z = factor * complex(v[0, i], v[1, i])
            for j in range(last):
                w[0, j] += z.real * re[i, j] - z.imag * im[i, j]
                w[1, j] += z.real * im[i, j] + z.imag * re[i, j]
        for j in range(last):
            overlap += complex(v[0, j], v[1, j]) * complex(w[0, j], w[1, j])
        for j in range(last):
            z = factor * overlap / 2 * complex(v[0, j], v[1, j])
            w[0, j], w[1, j] = w[0, j] - z.real, w[1, j] - z.imag
        for i in range(last):
            a, b, c, d = v[0, i], v[1, i], w[0, i], w[1, i]
            for j in range(last):
                re[i, j] -= a * w[0, j] - b * w[1, j] + c * v[0, j] - d * v[1, j]
                im[i, j] -= a * w[1, j] + b * w[0, j] + c * v[1, j] + d * v[0, j]


@compiled
def _iterate(d: Complex, e2: Complex) -> None:
    """The QL method without square roots, of Pal, Walker and Kahan (Parlett 1980, §8.15)."""
    size, small = len(d), 0.0
    for k in range(size):
        small = max(small, ROUNDING**2 * (_size(d[k] * d[k]) + _size(e2[k])))
    for top in range(size - 1):
        for _ in range(2 * size):
            end = top
            while end < size - 1 and _size(e2[end]) > small:
                end += 1
            if end == top:
                break
            half = (d[top + 1] - d[top]) / 2
            root = np.sqrt(half * half + e2[top])
            shift = d[top] - e2[top] * _inverse(
                half + root if _size(half + root) >= _size(half - root) else half - root
            )
            c, s, gamma = 1 + 0j, 0j, d[end] - shift
            p = gamma * gamma
            for k in range(end - 1, top - 1, -1):
                r, before, old = p + e2[k], c, gamma
                if k < end - 1:
                    e2[k + 1] = s * r
                to_r, to_p = _inverse(r), _inverse(p)
                c, s = p * to_r, e2[k] * to_r
                gamma = c * (d[k] - shift) - s * old
                d[k + 1] = old + d[k] - gamma
                p = gamma * gamma * r * to_p if c != 0 else before * e2[k]
            e2[top], d[top] = s * p, shift + gamma


@compiled
def _inverse(z: complex) -> complex:
    size = z.real**2 + z.imag**2
    return complex(z.real / size, -z.imag / size)


@compiled
def _size(z: complex) -> float:
    return abs(z.real) + abs(z.imag)
