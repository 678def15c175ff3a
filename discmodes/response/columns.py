"""With several layers T is wider than the basis, but each layer's sums need be no wider."""

from collections.abc import Iterable

import numpy as np

from discmodes.basics.arrays import Complex, Real


def first_layer_leading(R: Real) -> Real:
    """The same gravity, turned so that the first layer has nothing beyond its own number of columns."""
    size = R.shape[1]
    if R.shape[2] > size:
        R = R @ np.linalg.qr(R[0].T, mode="complete")[0]
        R[0, :, size:] = 0
    return R


def in_own_columns(R: Real) -> tuple[Real, Real | None]:
    """W and Q of one layer's R = W Qᵀ. Without a Q, W is the leading columns, and the rest are 0."""
    if not R[:, len(R) :].any():
        return np.ascontiguousarray(R[:, : len(R)]), None
    Q, W = np.linalg.qr(R.T)
    return W.T.copy(), Q


def in_all_columns(M: Complex, Q: Real | None) -> Complex:
    """Q M Qᵀ."""
    for _ in range(0 if Q is None else 2):
        M = (Q @ np.ascontiguousarray(M.mT).view(float)).view(complex)
    return M


def added(parts: Iterable[Complex]) -> Complex:
    """In place of the widest. A narrower one is a leading block."""
    total, *rest = sorted(parts, key=lambda each: -each.shape[-1])
    for each in rest:
        total[..., : each.shape[-1], : each.shape[-1]] += each
    return total
