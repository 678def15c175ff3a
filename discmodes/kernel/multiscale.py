"""PME's basis: Clutton-Brock's idea with many scales in place of one, so that it suits any disc."""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import erfc

from discmodes.basics.arrays import Complex, Real, about
from discmodes.kernel.gravity import Gravity
from discmodes.kernel.harmonics import Harmonics
from discmodes.kernel.projection import SmoothKernel, cosine_terms, project
from discmodes.kernel.smooth import SmoothBasis
from discmodes.orbits.grid import Orbits
from discmodes.orbits.stretch import Stretch

# A mode with more of its energy than this in the finest quarter of the basis is not resolved by it.
UNRESOLVED_SHARE = 0.01
FADE_AT, FADE_WIDTH = 0.77, 0.12  # in parts of the series: the first third keeps its gravity to 10⁻⁷


@dataclass(frozen=True)
class MultiscaleBasis(SmoothBasis):
    """φ_j = envelope(r) · cos(j ξ(r)), where ξ rises from 0 to π, fastest where detail is needed.

    Between the first and last scale these are logarithmic spirals, which suit a cusp. Beyond them they are
    regular, which suits a core, and there is no period in ln r to alias.
    """

    m: int
    size: int
    stretch: Stretch = field(metadata=about("xi(r) is this map, scaled to end at pi"))
    fades: bool = False
    """Whether the gravity of the finest functions fades out. On the paper's mesh it does not."""

    def values(self, r: Real) -> Real:
        envelope, xi = self.series(r)
        return cosine_terms(0.0, xi, self.size, envelope)

    def project(self, orbits: Orbits, harmonics: Harmonics) -> SmoothKernel:
        return project(self, orbits, harmonics, self.series)

    def series(self, r: Real) -> Real:
        """The envelope and ξ."""
        return np.array([self.envelope(r), np.pi / self.stretch.total * self.stretch(r)])

    def envelope(self, r: Real) -> Real:
        inner, outer = self.extent()
        near, far = r * r + inner**2, r * r + outer**2
        # r^m itself would make the functions nearly dependent at high m; r² or r³ times them can make it.
        power = min(self.m, 2 + self.m % 2)
        return (r * outer / np.sqrt(near * far)) ** power * np.sqrt(outer / np.sqrt(near * far))

    def wavenumber(self, r: Real) -> Real:
        return np.pi * self.size / self.stretch.total * self.stretch.slope(r)

    def extent(self) -> tuple[float, float]:
        return self.stretch.scales[0], self.stretch.scales[-1]

    def warnings(self, source: Complex) -> tuple[str, ...]:
        whole, part = (
            np.vdot(source[:size], self.coupling(Gravity(), size)[0, 0] @ source[:size]).real
            for size in (self.size, 3 * self.size // 4)
        )
        if whole - part <= UNRESOLVED_SHARE * whole:
            return ()
        return (
            "the fastest mode is wound too tightly for the basis that goes with this mesh; set a tolerance",
        )

    def _kept(self, size: int) -> Real:
        """A sharp end of the series reflects winding waves, which makes false modes and spoils weak ones."""
        return (
            erfc(((np.arange(size) + 0.5) / size - FADE_AT) / FADE_WIDTH) / 2 if self.fades else np.ones(size)
        )
