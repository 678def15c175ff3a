"""The poles of every degree's Sⁿ, summed through the trees that serve the disc."""

from functools import reduce

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.kernel.projection import real_times_complex
from discmodes.response.matrix import ACCURACIES
from discmodes.response.responder import EVERYWHERE, Strip
from discmodes.response.stars import Stars
from discmodes.response.sums import Terms
from discmodes.spheres.resonances import SphereResonances

ACCURACY = 1e-6  # it is a bound: the sums meet the exact ones to about 10⁻⁸, and stand for them
FAINTEST = (
    1e-5  # of that, for a pole to be left out: a sphere has so many faint poles that together they show
)


class Sums:
    """In the functions ψᵀ R, with an R for each degree. They hold above the floor, at any Re ω."""

    def __init__(
        self, resonances: SphereResonances, degrees: range, roots: Real, floor: float, is_rough: bool
    ) -> None:
        families, strip = list(resonances.families()), Strip([EVERYWHERE], floor)
        self._floor, accuracy = floor, ACCURACIES[0] if is_rough else ACCURACY
        self._factors = np.array(
            [np.transpose([resonances.factors(n, each.k) @ each.uses for n in degrees]) for each in families]
        )
        # Each is scaled to its size in the lowest degree that it serves, for which it is most accurate.
        sizes = np.abs(self._factors).max(axis=(1, 2))
        self._trees = [
            _Whole(each.poles, resonances.kernel.U).approximation(np.sqrt(size) * roots[:1], strip, accuracy)
            for each, size in zip(families, sizes, strict=True)
        ]
        self._factors /= sizes[:, None, None]
        self._to_degrees = np.linalg.solve(roots[0], roots).mT.copy()
        fastest = max(np.abs(each.span).max() for each in self._trees)
        self.span, self.strength = (-fastest, fastest), 2 * sum(each.strength for each in self._trees)

    def at(self, omega: Complex) -> Complex:
        """Sⁿ and its derivative, by (which, point, degree, a, b). The poles at −d are a mirror image."""
        both = np.array([each.at(np.append(omega, -omega.conj())) for each in self._trees])
        own, mirrored = (
            real_times_complex(self._factors[:, sign].T, part.reshape(len(both), -1))
            for sign, part in enumerate(np.split(both, 2, axis=2))
        )
        own, mirrored = (each.reshape(len(own), 2, len(omega), *both.shape[3:]) for each in (own, mirrored))
        own[:, 0] -= mirrored[:, 0].conj()
        own[:, 1] += mirrored[:, 1].conj()
        S = own.transpose(1, 2, 0, 3, 4)
        return real_times_complex(self._to_degrees, real_times_complex(self._to_degrees, S).mT)

    def scale(self, omega: Complex) -> Real:
        """A sphere's resonances are broad. Only below the axis does the grain of its mesh show."""
        if self._floor >= 0:
            return np.abs(omega.real) / 2 + omega.imag
        return reduce(np.minimum, (each.scale(x) for each in self._trees for x in (omega, -omega.conj())))


class _Whole(Stars):
    def terms(
        self, R: Real, strip: Strip | None = None, accuracy: float = 0, layer: int | None = None
    ) -> Terms:
        terms = super().terms(R, strip, FAINTEST * accuracy, layer)
        return terms._replace(u=terms.u.astype(np.float32)) if accuracy > ACCURACY else terms
