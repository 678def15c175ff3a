"""Gauss's elimination in a band, for many right-hand sides at once. LAPACK takes them one by one."""

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.basics.compiled import compiled

HALF_WIDTH = 9


@compiled
def factorise(A: Complex) -> None:
    """Replace A[i, HALF_WIDTH + j − i] by L and U, with 1/pivot on the diagonal.

    Rows are not exchanged: each leading minor is that of a smaller disc, and so far from singular.
    """
    for i in range(len(A)):
        pivot = A[i, HALF_WIDTH]
        size = pivot.real**2 + pivot.imag**2
        A[i, HALF_WIDTH] = inverse = complex(pivot.real / size, -pivot.imag / size)
        for down in range(1, min(HALF_WIDTH, len(A) - 1 - i) + 1):
            row, first = A[i + down], HALF_WIDTH - down
            row[first] = factor = row[first] * inverse
            for j in range(1, HALF_WIDTH + 1):
                row[np.uint64(first + j)] -= factor * A[i, HALF_WIDTH + j]


@compiled
def solve(LU: Complex, real: Real, imag: Real) -> None:
    """In place. The right-hand sides are the columns, with HALF_WIDTH rows of zeros at each end."""
    for i in range(len(LU)):
        _eliminate(LU[i, :HALF_WIDTH], real, imag, i, i + HALF_WIDTH, 1 + 0j)
    for i in range(len(LU) - 1, -1, -1):
        at = i + HALF_WIDTH
        _eliminate(LU[i, HALF_WIDTH + 1 :], real, imag, at + 1, at, LU[i, HALF_WIDTH])


@compiled
def _eliminate(factors: Complex, real: Real, imag: Real, first: int, row: int, scale: complex) -> None:
    """row = scale · (row − Σ factors[k] · the row first + k), three at a time."""
    x, y = real[row], imag[row]
    for k in range(0, HALF_WIDTH, 3):
        f, g, h = factors[k], factors[k + 1], factors[k + 2]
        fx, gx, hx = real[first + k], real[first + k + 1], real[first + k + 2]
        fy, gy, hy = imag[first + k], imag[first + k + 1], imag[first + k + 2]
        last = scale if k + 3 == HALF_WIDTH else 1 + 0j
        for j in range(len(x)):
            taken = f * complex(fx[j], fy[j]) + g * complex(gx[j], gy[j]) + h * complex(hx[j], hy[j])
            left = (complex(x[j], y[j]) - taken) * last
            x[j], y[j] = left.real, left.imag
