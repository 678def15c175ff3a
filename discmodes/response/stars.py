"""Stars as a responder: M(ω) = Σ G F′ dJ u uᵀ/(ω − d) over their poles, with u a row of U."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.basics.threads import thread_map
from discmodes.response import sums
from discmodes.response.columns import added, in_all_columns, in_own_columns
from discmodes.response.matrix import ACCURACIES
from discmodes.response.poles import Poles
from discmodes.response.region import unproved
from discmodes.response.responder import EVERYWHERE, Answer, Approximation, Responder, Strip, Window
from discmodes.response.sharpness import FAINT, Sharpness
from discmodes.response.sums import FOREVER, Terms, n
from discmodes.response.tree import Tree

CHUNK = 4096  # poles that are worked on at once, so that their arrays stay in the cache
NEGLIGIBLE = 0.1  # of the accuracy: a pole that cannot change M by this much is left out of an approximation
BLUR = 2.5  # a pole with the memory t has no detail finer than about BLUR/t, by the sampling theorem


@dataclass(frozen=True, eq=False)
class Stars(Responder):
    poles: Poles
    U: Any
    """Dense or sparse."""
    outside: Real | None = None
    """More columns of U, for potentials that have no gravity. V and the source then have them too."""

    def answer(self, omega: Complex, V: Complex) -> Answer:
        poles, parts = self.poles, np.ascontiguousarray(V.mT[:, :, None] * np.array([[1], [-1j]])).real.copy()
        l_max = int(np.abs(poles.l).max())

        def share(chunk: tuple[int, slice]) -> tuple[Real, Complex]:
            family, part = chunk
            U, totals = self._rows(part), np.zeros((2 * l_max + 1, 3, len(omega)), dtype=complex)
            if self.outside is not None:
                U = np.hstack([U, self.outside[poles.row[part]]])
            Psi = np.ascontiguousarray(parts[poles.layer[family]].reshape(-1, V.shape[1]) @ U.T)
            own = poles.d[part], poles.weight[part], poles.memory[part], poles.l[part]
            sums.respond(*own, omega, Psi.reshape(len(omega), 2, U.shape[0]), totals)
            return Psi @ U, totals

        source = np.zeros_like(parts)
        totals = {label: np.zeros((2 * l_max + 1, 3, len(omega)), dtype=complex) for label in poles.label}
        chunks = list(poles.chunks(CHUNK // (1 + len(omega) // n)))
        for (family, _), (part, by_l) in zip(chunks, thread_map(share, chunks), strict=True):
            source[poles.layer[family]] += part.reshape(source.shape[1:])
            totals[poles.label[family]] += by_l
        harmonics = range(poles.l.min(), poles.l.max() + 1)
        return Answer(
            source=(source[:, :, 0] + 1j * source[:, :, 1]).mT,
            slope=np.sum([each[:, 1] for each in totals.values()], axis=(0, 1)),
            power={(label, l): each[l, 2] for label, each in totals.items() for l in harmonics},
        )

    def approximation(self, R: Real, strip: Strip, accuracy: float) -> Approximation:
        return _FastStars(self, R, strip, accuracy)

    def windows(self, R: Real, floor: float) -> list[Window]:
        """Plain poles are as sharp as the floor is low, so it pays to prove that most of it is idle."""
        if self.poles.memory[0] < FOREVER:
            return [EVERYWHERE]
        return unproved(self.terms(R, Strip([EVERYWHERE], floor), ACCURACIES[0]), floor)

    def terms(
        self, R: Real, strip: Strip | None = None, accuracy: float = 0, layer: int | None = None
    ) -> Terms:
        """The poles of Rᵀ M R by rising d: all, or those that matter in a strip."""
        poles, kind = self.poles, np.float32 if accuracy >= ACCURACIES[0] else np.float64

        def some(chunk: tuple[int, slice]) -> Terms:
            family, part = chunk
            d, t, weight = poles.d[part], poles.memory[part], poles.weight[part]
            u = self._rows(part) @ R[poles.layer[family]]
            effect = np.abs(weight) * np.einsum("ij,ij->i", u, u) * (_peak(strip, d, t) if strip else 1)
            # The strongest stays in any case, so that the list is never empty.
            kept = np.flatnonzero(~(effect < min(NEGLIGIBLE * accuracy, effect.max())))
            u = (u[kept] * np.sqrt(np.abs(weight[kept, None]))).astype(kind)
            return Terms(d[kept], t[kept], np.sign(weight[kept]), u)

        chunks = (each for each in poles.chunks(CHUNK) if layer in (None, poles.layer[each[0]]))
        columns = [np.concatenate(each) for each in zip(*thread_map(some, chunks), strict=True)]
        order = np.argsort(columns[0])
        return Terms(*(each[order] for each in columns))

    def _rows(self, part: slice) -> Any:
        rows = self.poles.row[part]
        return self.U[rows[0] : rows[-1] + 1] if rows[-1] - rows[0] == len(rows) - 1 else self.U[rows]


def _peak(strip: Strip, d: Real, t: Real) -> Real:
    """About the most that each pole's resolvent reaches in the strip."""
    gap = np.min([np.abs(d - np.clip(d, *window)) for window in strip.windows], axis=0)
    peak = 1 / np.sqrt(gap**2 + strip.floor**2 + 1 / t**2)
    if strip.floor < 0:  # the ringing grows, by |qⁿ|
        peak *= 1 + ((1 + strip.floor * t / n) ** 2 + (gap * t / n) ** 2) ** (-n / 2)
    return peak


class _FastStars:
    def __init__(self, stars: Stars, R: Real, strip: Strip, accuracy: float) -> None:
        self._trees: list[tuple[Tree, Real | None]] = []
        d, t, strengths = np.empty((3, 0))
        for layer in sorted(set(stars.poles.layer)):
            W, Q = in_own_columns(R[layer])
            terms = stars.terms(np.broadcast_to(W, (len(R), *W.shape)), strip, accuracy, layer)
            own = terms.d, terms.memory, np.einsum("ij,ij->i", terms.u, terms.u)
            d, t, strengths = map(np.append, (d, t, strengths), own)
            if np.isfinite(strengths).all():
                self._trees.append((Tree(terms, strip, accuracy), Q))
        # A window at most doubles a resolvent above the axis.
        self.span, self.strength = (d.min(), d.max()), 2 * float(strengths.sum())
        self._sharpness = Sharpness(*_features(d, t, strengths, strip.floor))

    def at(self, omega: Complex) -> Complex:
        return added(in_all_columns(tree.at(omega), Q) for tree, Q in self._trees)

    def scale(self, omega: Complex) -> Real:
        return self._sharpness(omega)


def _features(d: Real, t: Real, strength: Real, floor: float) -> tuple[Real, Real]:
    """The d and blur of the poles that show, with those of one blur and place taken together."""
    blur = BLUR / t
    octave = np.ceil(np.log2(blur + max(floor, 0)))
    place = np.floor(d * 2**-octave) + octave / (np.abs(octave).max() + 1) / 2
    group = np.unique(place, return_inverse=True)[1]
    seen = np.bincount(group, strength)[group] > FAINT * 2**octave
    # Faint poles add up, but smoothly: on the scale of the distance from ω = 0.
    return np.append(d[seen], 0), np.append(blur[seen], blur.min())
