"""Gauss's elimination in a band, for many right-hand sides at once. LAPACK takes them one by one."""

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.basics.compiled import compiled

HALF_WIDTH = 12


@compiled
def factorised(band: Complex, shift: complex) -> Complex:
    """L and U of A + shift, with 1/pivot on the diagonal. A[i, j] is band[i, HALF_WIDTH + j − i].

    Rows are not exchanged: each leading minor is that of a smaller disc, and so far from singular.
    """
    LU = band.copy()
    # The pivot's row and i times it, as real numbers, so that one instruction works on several.
    parts, row, turned = LU.view(np.float64), np.empty(LU.shape[1] - 1), np.empty(LU.shape[1] - 1)
    for i in range(len(LU)):
        pivot = LU[i, HALF_WIDTH] + shift
        size = pivot.real**2 + pivot.imag**2
        LU[i, HALF_WIDTH] = inverse = complex(pivot.real / size, -pivot.imag / size)
        for j in range(HALF_WIDTH):
            z = LU[i, HALF_WIDTH + 1 + j]
            row[2 * j], row[2 * j + 1], turned[2 * j], turned[2 * j + 1] = z.real, z.imag, -z.imag, z.real
        for down in range(1, min(HALF_WIDTH, len(LU) - 1 - i) + 1):
            below, first = np.uint64(i + down), HALF_WIDTH - down
            LU[below, np.uint64(first)] = factor = LU[below, np.uint64(first)] * inverse
            for j in range(len(row)):
                parts[below, np.uint64(2 * first + 2 + j)] -= factor.real * row[j] + factor.imag * turned[j]
    return LU


@compiled
def solve(LU: Complex, real: Real, imag: Real) -> None:
    """In place. The right-hand sides are the columns, with HALF_WIDTH rows of zeros at each end."""
    for i in range(len(LU)):
        _eliminate(LU[i], 0, real, imag, i, i + HALF_WIDTH, 1 + 0j)
    for i in range(len(LU) - 1, -1, -1):
        at = i + HALF_WIDTH
        _eliminate(LU[i], HALF_WIDTH + 1, real, imag, at + 1, at, LU[i, HALF_WIDTH])


@compiled
def _eliminate(
    factors: Complex, start: int, real: Real, imag: Real, first: int, row: int, scale: complex
) -> None:
    """row = scale · (row − Σ factors[start + k] · the row first + k), four at a time."""
    x, y = real[np.uint64(row)], imag[np.uint64(row)]
    for k in range(0, HALF_WIDTH, 4):
        e, f, g, h = (
            factors[start + k],
            factors[start + k + 1],
            factors[start + k + 2],
            factors[start + k + 3],
        )
        at = first + k
        a, b, c, d = np.uint64(at), np.uint64(at + 1), np.uint64(at + 2), np.uint64(at + 3)
        ax, bx, cx, dx = real[a], real[b], real[c], real[d]
        ay, by, cy, dy = imag[a], imag[b], imag[c], imag[d]
        last = scale if k + 4 == HALF_WIDTH else 1 + 0j
        for j in range(len(x)):
            taken = e * complex(ax[j], ay[j]) + f * complex(bx[j], by[j])
            taken += g * complex(cx[j], cy[j]) + h * complex(dx[j], dy[j])
            left = (complex(x[j], y[j]) - taken) * last
            x[j], y[j] = left.real, left.imag
