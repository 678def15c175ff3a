"""What the `eig` stage leaves of one level: its roots, and how they would move."""

from dataclasses import dataclass, field, replace

import numpy as np

from discmodes.basics.arrays import FREQUENCY, Complex, about
from discmodes.patterns.exchange import Exchange
from discmodes.response.matrix import Response
from discmodes.response.responder import Answer, Source
from discmodes.spectrum.query import Roots


@dataclass(frozen=True, eq=False, kw_only=True)
class Spectrum(Roots):
    """With a column for each root. T is symmetric, so a change δM moves it by −Vᵀ δM V / Vᵀ M′ V."""

    source: Complex = field(metadata=about("-2 pi G int Sigma_1 phi_j r dr, by (layer, j, root)", "any"))
    exchange: Exchange
    energies: Complex = field(metadata=about("V^T M V of each responder (rows), from the stars", "any"))
    slope: Complex = field(metadata=about("V^T M' V", "any"))
    sources: tuple[Source, ...]
    """Of error; there are none on a level with no error bars."""
    shifts: Complex = field(metadata=about("of omega, from one more step of each source (rows)", FREQUENCY))
    corrected: Complex = field(metadata=about("omega with the terms that are left to first order", FREQUENCY))

    @property
    def by_mass(self) -> Complex:
        """dω/d ln mass."""
        return -self.energies.sum(axis=0) / self.slope


def examine(T: Response, roots: Roots) -> Spectrum:
    omega, V = roots.omega, roots.V
    answers = [each.answer(omega, V) for each in T.responders]
    whole, sources = Answer.total(answers), [each.source for each in answers]
    changes, rest, _ = T.shifts(omega, V, sources, roots.mass)
    slope = whole.slope + T.of_spheres(omega, V).slope / roots.mass
    source = roots.mass * whole.source if roots.source is None else roots.source
    return Spectrum(
        **vars(replace(roots, source=source)),
        exchange=Exchange.of(whole),
        energies=np.array([np.sum(V * each.source, axis=(0, 1)) for each in answers]),
        slope=slope,
        sources=tuple(changes),
        shifts=-np.reshape(list(changes.values()), (len(changes), len(omega))) / slope,
        corrected=omega - rest / slope,
    )
