"""Where the gas's equations are solved: at equal steps of a smooth map of the radius."""

from dataclasses import dataclass

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.kernel.multiscale import MultiscaleBasis
from discmodes.models.calculus import LATTICE
from discmodes.models.gas import Gas
from discmodes.models.potential import Potential
from discmodes.orbits.stretch import Stretch

GHOSTS = 4  # cells beyond each end, for the differences
# At first, the cells to a radian of the basis and of a sound wave, and those to any e-fold of radius.
PER_RADIAN, PER_E_FOLD = 0.6, 4.0
FAINTEST = 1e-6  # of the greatest Σ r² φ², at the first ends
GAIN, FAINTER = 2**0.5, 0.05  # in one step: the density of cells, and that share


@dataclass(frozen=True)
class Cells:
    stretch: Stretch
    """It rises by 1 from cell to cell."""
    start: float
    count: int

    @property
    def r(self) -> Real:
        """With the ghosts."""
        return self.stretch.inverse(self.start + np.arange(-GHOSTS, self.count + GHOSTS) + 0.5)


def make_cells(gas: Gas, potential: Potential, basis: MultiscaleBasis, steps: int) -> Cells:
    """They resolve the basis and the sound waves, as far as the gas can circle and has any say."""
    inner, outer, _ = gas.held(potential)
    first, last = np.log(basis.extent()) + np.log(FAINTEST) * np.array([2, -1])
    r = np.exp(LATTICE[(first < LATTICE) & (last > LATTICE)])
    weight = gas.Sigma.log(r) + 2 * np.log(r * basis.envelope(r))
    weight = np.exp(weight - weight.max())
    kept = r[(weight > FAINTEST * FAINTER**steps) & (inner <= r) & (r <= outer)][[0, -1]]
    sound = weight**0.25 * np.sqrt(np.abs(gas.kappa2(potential, r.clip(*kept)))) * r.clip(*kept)
    sound /= gas.sound_speed(r.clip(*kept))
    density = GAIN**steps * (PER_E_FOLD + basis.m + PER_RADIAN * (basis.wavenumber(r) + sound))
    stretch = Stretch.covering(r, density, *(kept * np.exp([-3, 3])))
    start, stop = stretch(kept)
    # A whole number of cells, so that the ends stay where they are.
    count = int(np.ceil(stop - start))
    factor = count / (stop - start)
    stretch = Stretch(stretch.scales, tuple((factor * np.array(stretch.weights)).tolist()))
    return Cells(stretch, float(factor * start), count)
