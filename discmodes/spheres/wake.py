"""What each sphere does in a mode or under a forcing: the angular momentum that it takes, and its wake."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from discmodes.basics.arrays import Complex, Index, Real, about
from discmodes.kernel.projection import real_times_complex
from discmodes.response.matrix import Response
from discmodes.results.modes import SphereWake
from discmodes.spheres.basis import SphereBasis
from discmodes.spheres.responder import LiveSpheres


@dataclass(frozen=True, eq=False)
class Uptake:
    """With the waves as the last axis."""

    labels: tuple[str, ...]
    basis: SphereBasis
    degrees: Index
    l: Index = field(metadata=about("radial harmonic of each resonance"))
    k: Index = field(metadata=about("harmonic of w_2 of each resonance"))
    L_m: Real = field(metadata=about("Im conj(V) S V, by (sphere, resonance, wave)", "any"))
    V: Complex = field(metadata=about("the whole potential, by (degree, a, wave)", "any"))
    source: Complex = field(metadata=about("P(n, m) S V, by (sphere, degree, a, wave)", "any"))

    @classmethod
    def of(cls, T: Response, omega: Complex, V: Complex) -> "Uptake | None":
        """Each sphere is summed from its own orbits, so that the balance with the disc is a check."""
        if not (isinstance(live := T.spheres, LiveSpheres) and len(omega)):
            return None
        dressed = live.dressed
        level, V = dressed.level, live.potentials(omega, V)
        source = np.zeros((len(dressed.spheres), *V.shape), dtype=complex)
        taken: dict[tuple[int, int], Real] = defaultdict(lambda: np.zeros((len(source), len(omega))))
        for index, sphere in enumerate(dressed.spheres):
            own = dressed.resonances([sphere], dressed.kernel)
            for degree, (n, share) in enumerate(zip(level.degrees, dressed.shares, strict=True)):
                answer = own.stars(n).answer(omega, V[None, degree])
                source[index, degree] = share * (answer.source[0] + own.tail(n) @ V[degree])
                for (k, l), power in answer.power.items():
                    taken[l, int(k)][index] += share * power.imag
        l, k = np.array(list(taken)).T
        labels, L_m = tuple(each.label for each in dressed.spheres), np.stack(list(taken.values()), axis=1)
        return cls(labels, level.basis, np.array(level.degrees), l, k, L_m, V, source)

    def wakes(self, wave: int, r: Real, G: float, size: complex, L_unit: float) -> tuple[SphereWake, ...]:
        """The potential and the density are divided by `size`, and the angular momenta by `L_unit`."""
        basis, degrees = self.basis, self.degrees.tolist()
        roots = np.array([basis.root(n) for n in degrees])
        own = real_times_complex(roots @ roots.mT, self.source[..., wave].transpose(1, 2, 0)) / size
        V_1 = own.sum(axis=0).T @ basis.values(r)
        rho_1 = np.sum([h.T @ basis.laplacian(r, n) for n, h in zip(degrees, own, strict=True)], axis=0)
        parts = zip(self.labels, self.L_m[..., wave] / L_unit, V_1, rho_1 / (4 * np.pi * G), strict=True)
        return tuple(SphereWake(label, self.l, self.k, *each) for label, *each in parts)
