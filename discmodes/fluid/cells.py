"""Where the gas's equations are solved: at equal steps of a smooth map of the radius."""

from dataclasses import dataclass

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.kernel.multiscale import MultiscaleBasis
from discmodes.models.calculus import LATTICE, log_derivative
from discmodes.models.gas import Gas
from discmodes.models.potential import Potential
from discmodes.orbits.stretch import Stretch

GHOSTS = 4  # cells beyond each end, for the differences
# At first, the cells to a radian of the basis and of a sound wave, and those to any e-fold of radius.
PER_RADIAN, PER_E_FOLD = 0.6, 4.0
FAINTEST = 1e-6  # the weight of the gas at its first ends
DEEPEST = 1e-4  # of the basis's inner end: further in, the pressure of a fitted Σ is all rounding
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
    inner = max(inner, DEEPEST * basis.extent()[0])
    first, last = np.log(basis.extent())
    # Beyond the basis's ends, this is how the error of cutting the gas off falls, besides its mass.
    inwards, outwards = min(2 * basis.m - 2, 4) if basis.m else -1, 2 * basis.m + 1
    r = np.exp(ln_r := LATTICE[np.abs(LATTICE - (first + last) / 2) < -2 * np.log(FAINTEST)])
    fall = inwards * (first - ln_r).clip(0) + outwards * (ln_r - last).clip(0)
    weight = gas.Sigma.log(r) + 2 * ln_r - fall
    weight = np.exp(weight - weight.max())
    kept = r[(weight > FAINTEST * FAINTER**steps) & (inner <= r) & (r <= outer)][[0, -1]]
    within = r.clip(*kept)
    sound = np.sqrt(np.abs(gas.kappa2(potential, within))) * within / gas.sound_speed(within)
    # κ²/ΩΣ, which holds Rossby waves, has finer features than Σ.
    features = PER_E_FOLD * np.sqrt(np.abs(log_derivative(gas.Sigma.slope, within)))
    radians = basis.wavenumber(r) + weight**0.25 * (sound + features)
    density = GAIN**steps * (PER_E_FOLD + basis.m + PER_RADIAN * radians)
    stretch = Stretch.covering(r, density, *(kept * np.exp([-3, 3])))
    start, stop = stretch(kept)
    # A whole number of cells, so that the ends stay where they are.
    count = int(np.ceil(stop - start))
    factor = count / (stop - start)
    stretch = Stretch(stretch.scales, tuple((factor * np.array(stretch.weights)).tolist()))
    return Cells(stretch, float(factor * start), count)
