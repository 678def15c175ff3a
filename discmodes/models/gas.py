"""Gas as a barotropic fluid, with δp = c² δΣ."""

from dataclasses import dataclass

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.models.calculus import LATTICE, log_derivative
from discmodes.models.potential import Potential
from discmodes.models.profiles import Profile
from discmodes.models.thickness import Thickness

GAS = "gas"
"""Its label, beside those of the populations."""


@dataclass(frozen=True)
class Gas:
    """Σ is in mass/length². Without a thickness it is razor-thin."""

    Sigma: Profile
    sound_speed: Profile
    thickness: Thickness | None = None

    def Omega2(self, potential: Potential, r: Real) -> Real:
        """Ω² = V′/r + c² Σ′/(rΣ): pressure bears a part of gravity."""
        return (r * potential.gradient(r) + self._push(r)) / r**2

    def kappa2(self, potential: Potential, r: Real) -> Real:
        """κ² = (r⁴Ω²)′/r³."""
        push = 2 * self._push(r) + log_derivative(self._push, r)
        return potential.curvature(r) + 3 * potential.gradient(r) / r + push / r**2

    def Q(self, potential: Potential, G: float, r: Real) -> Real:
        """κc/πGΣ (Safronov 1960), as if it were thin. It is 0 where κ² is negative."""
        with np.errstate(divide="ignore", over="ignore"):
            kappa = np.sqrt(np.maximum(self.kappa2(potential, r), 0))
            return np.exp(np.log(kappa / (np.pi * G)) + self.sound_speed.log(r) - self.Sigma.log(r))

    def held(self, potential: Potential) -> tuple[float, float, float]:
        """The heaviest stretch of radii in which it can circle, with Ω² and κ² positive; and its share.

        Beyond it pressure outweighs gravity, and there the gas is taken to end.
        """
        r = np.exp(LATTICE)
        with np.errstate(all="ignore"):
            circles = (self.Omega2(potential, r) > 0) & (self.kappa2(potential, r) > 0)
        log_mass = self.Sigma.log(r) + 2 * LATTICE
        enclosed = np.append(0, np.cumsum(np.exp(log_mass - log_mass.max())))
        starts, stops = np.flatnonzero(np.diff(circles, prepend=False, append=False)).reshape(-1, 2).T
        if not len(shares := (enclosed[stops] - enclosed[starts]) / enclosed[-1]):
            return 0.0, 0.0, 0.0
        best = shares.argmax()
        return float(r[starts[best]]), float(r[stops[best] - 1]), float(shares[best])

    def _push(self, r: Real) -> Real:
        return self.sound_speed(r) ** 2 * self.Sigma.slope(r)
