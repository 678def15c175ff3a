"""A basis of Gaussian rings, and the gravity of thick or softened layers in it.

The rings are evenly spaced in a stretched ln r. They reach deep into the centre, where a cusp or a step at
L = 0 makes a mode singular, and an orbit crosses only a few of them.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft, linalg, special

EVEN_SHARE = 0.05  # of the stretch, so that the outermost rings are still narrow in ln r
FADED, FADING = 0.65, 0.19  # the middle of the fall, as a part of the highest wavenumber; and its width in ln
CLEARANCE = 20  # in ln r, on each side of the rings: their transforms are periodic


def stretch(y):
    """The coordinate of rings and of orbits at y = ln(r/scale), and its slope."""
    return np.arcsinh(y) + EVEN_SHARE * y, 1 / np.hypot(1, y) + EVEN_SHARE


class Basis(NamedTuple):
    """Function j is the potential exp(−(place − j)²/2)."""

    density: float
    """Rings in a unit of the stretch."""
    inner: float
    outer: float
    """The y of the first ring, and about that of the last."""
    faded: bool = True
    """Whether gravity dies away gently in the shortest waves. That costs a third of the resolution."""

    def place(self, stretched):
        return self.density * (stretched - stretch(self.inner)[0])

    @property
    def size(self) -> int:
        return int(self.place(stretch(self.outer)[0])) + 1

    def couplings(self, layers: list, softening: float, m: int, scale: float):
        """A matrix R_a for each layer, such that the gravity between two of them is R_a R_bᵀ."""
        k, transforms = self._hankel(m, scale)
        norms = linalg.norm(transforms, axis=1, keepdims=True)
        transforms = transforms / norms
        overlaps, vectors = linalg.eigh(transforms @ transforms.T)
        whitening = vectors / np.sqrt(overlaps) @ vectors.T  # the symmetric root keeps each ring in its place
        S = (_faded(whitening) if self.faded else whitening) @ transforms
        C = np.block([[S * _reduction(a, b, k, softening) @ S.T for b in layers] for a in layers])
        strengths, vectors = linalg.eigh(C)
        roots = np.split(vectors * np.sqrt(np.maximum(strengths, 0)), len(layers))
        return [whitening.T / norms @ each for each in roots]

    def _hankel(self, m: int, scale: float):
        """k, and each ring's S(k) √dk, where its potential is ∫ S J_m(kr) dk. It is a convolution in ln r."""
        start, span = self.inner - CLEARANCE, self.outer - self.inner + 2 * CLEARANCE
        count = fft.next_fast_len(int(3 * self.density * span), real=True)
        y, dy = np.linspace(start, start + span, count, endpoint=False, retstep=True)
        r, alpha = scale * np.exp(y), 2j * np.pi * fft.rfftfreq(count, dy)
        distance = np.abs(self.place(stretch(y)[0]) - np.arange(self.size)[:, None])
        rings = np.exp(-(np.minimum(distance, 20) ** 2) / 2) * np.sqrt(r * dy)
        gammas = special.loggamma((m + 1.5 + alpha) / 2) - special.loggamma((m + 0.5 - alpha) / 2)
        return 1 / r, fft.irfft(fft.rfft(rings) * 2 ** (0.5 + alpha) * np.exp(gammas), count)


def _faded(rings):
    """A sharp end of the basis reflects winding waves, which die slowly near the axis, and grow below it.

    The fall is in the log of the wavenumber, so that long waves lose nothing at any order.
    """
    wavenumber = np.linspace(1, 0, len(rings), endpoint=False)[::-1, None]
    kept = special.erfc(np.log(wavenumber / FADED) / FADING) / 2
    return fft.idct(fft.dct(rings, axis=0) * kept, axis=0)


def _reduction(a, b, k, softening):
    """The mean of exp(−k √((z − z′)² + ε²)) over two layers, by the vertical wavenumber k exp(y)."""
    if a is None and b is None:
        return np.exp(-k * softening)
    y, dy = np.linspace(-24, 24, 121, retstep=True)
    q = np.outer(k, np.exp(y))
    x = np.hypot(k[:, None], q) * softening
    plummer = x * special.k1(x) if softening else 1  # the Fourier transform of his sphere
    return plummer * _transform(a, q) * _transform(b, q) @ (dy / np.pi / np.cosh(y))


def _transform(layer, q):
    if layer is None:
        return np.ones_like(q)
    if layer.profile == "exponential":
        return 1 / (1 + (q * layer.scale) ** 2)
    y = np.pi / 2 * q * layer.scale
    return -2 * y * np.exp(-y) / np.expm1(-2 * y)
