"""A disc's equilibrium as curves: what its DF gives, beside what it was meant to give."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.equilibrium.combined import Part, combined_Q
from discmodes.equilibrium.existence import equilibrium, untapered
from discmodes.equilibrium.moments import Moments, moments
from discmodes.models.disc import Disc
from discmodes.models.extent import mass_radii, total_mass
from discmodes.models.profiles import TOOMRE
from discmodes.results.run import responding

POINTS = 90  # enough for smooth lines; each costs an integral over the velocities
EVEN_WITHIN = 0.03  # of the last radius; beyond that, the radii are spaced geometrically
BEYOND_DATA = 1.1  # so that the last point is not on the frame
GAS_SHOWN = 0.98  # of its mass


@dataclass(frozen=True, eq=False)
class Curves(Moments):
    disc: Disc

    @cached_property
    def populations(self) -> dict[str, "Curves"]:
        """Each on the same radii."""
        if len(labels := self.disc.labels) == 1:
            return {labels[0]: self}
        return {label: _curves(self.disc.only(label), self.r) for label in labels}

    @cached_property
    def gas(self) -> Moments | None:
        return gas_curves(self.disc, self.r) if self.disc.gas else None

    @cached_property
    def combined_Q(self) -> Real | None:
        """Where there are both stars and gas."""
        potential, fluid, r = self.disc.potential, self.disc.gas, self.r
        if not (fluid and self.gas and self.populations):
            return None
        parts = [Part(own.Sigma, potential.kappa(r), own.sigma_r, False) for own in self.populations.values()]
        kappa = np.sqrt(np.where(np.isnan(self.gas.Q), np.nan, fluid.kappa2(potential, r)))
        return combined_Q([*parts, Part(self.gas.Sigma, kappa, self.gas.sigma_r, True)], self.disc.units.G)

    @cached_property
    def untapered(self) -> "Curves":
        """Of one population."""
        return _curves(untapered(self.disc), self.r)

    @property
    def target_Q(self) -> Real | None:
        disc = self.disc
        if not (disc.Sigma and disc.sigma_r):
            return None
        Sigma = disc.Sigma(self.r)
        gravity = TOOMRE * disc.units.G * np.where(Sigma > 1e-100 * Sigma.max(), Sigma, np.nan)
        return disc.potential.kappa(self.r) * disc.sigma_r(self.r) / gravity

    @property
    def limiting_speed(self) -> float | None:
        """Ω_lim, the peak of Ω − κ/2: a faster m = 2 pattern has no ILR. A cusp has no such peak."""
        r, potential = np.geomspace(1e-5 * self.r[0], self.r[-1], 4000), self.disc.potential
        precession = potential.Omega(r) - potential.kappa(r) / 2
        peaked = 0 < precession.argmax() < len(r) - 1 and precession.max() > 1e-6 * potential.Omega(r[-1:])[0]
        return float(precession.max()) if peaked else None

    def in_words(self) -> list[str]:
        units, sentences = self.disc.units, [equilibrium(self.disc).sentence]
        named: dict[str, Real | None] = {}
        for label, own in self.populations.items():
            name = f"the Q of {label} alone" if own is not self else "the stars' Q" if self.gas else "Q"
            named[f"From the DF's own moments, {name}"] = own.Q
        if self.disc.gas and self.gas:
            mass = f"{total_mass(self.disc.gas.Sigma):.3g} {units.mass}".rstrip()
            named[f"The gas has a mass of {mass}. Its Q, κc/πGΣ,"] = self.gas.Q
            named["The combined Q of stars and gas"] = self.combined_Q
        for name, Q in named.items():
            if Q is not None and np.isfinite(Q).any():
                least = np.nanargmin(Q)
                place = f"r = {self.r[least]:.2g} {units.length}".rstrip()
                sentences.append(f"{name} is least near {place}, where it is {Q[least]:#.3g}.")
        if self.gas and any(responding(self.disc).values()):
            sentences.append("Q takes no account of thickness, which makes a disc more stable.")
        if limit := self.limiting_speed:
            speed = f"{limit:.3g} {units.frequency}".rstrip()
            sentences.append(
                f"Ω − κ/2 peaks at {speed}: a faster m = 2 pattern has no inner Lindblad resonance."
            )
        return sentences


@lru_cache(maxsize=1)
def curves_of(disc: Disc) -> Curves:
    return _curves(disc, radii_shown(disc))


def radii_shown(disc: Disc) -> Real:
    """Out to the last data point, or else to the default edge of the mesh or the outskirts of the gas."""
    of_gas = mass_radii(disc.gas.Sigma, [GAS_SHOWN]) if disc.gas else None
    edge = disc.radii[1] if of_gas is None else max(of_gas[0], disc.radii[1] * bool(disc.labels))
    measured = (data for each in (disc, *disc.members.values()) for data in each.measured.values())
    outer = max((BEYOND_DATA * data.r.max() for data in measured), default=edge)
    r = np.geomspace(EVEN_WITHIN, 1 + EVEN_WITHIN, POINTS) - EVEN_WITHIN
    return outer * np.maximum(r, r[1] / 2)


def gas_curves(disc: Disc, r: Real) -> Moments:
    """Its sound speed stands for σ_r. Where it cannot circle, it has no rotation and no Q."""
    gas, potential = disc.gas, disc.potential
    assert gas
    inner, outer, _ = gas.held(potential)
    held = np.where((inner <= r) & (r <= outer), 1, np.nan)
    v_phi = r * np.sqrt(held * gas.Omega2(potential, r).clip(min=0))
    return Moments(r, gas.Sigma(r), v_phi, gas.sound_speed(r), held * gas.Q(potential, disc.units.G, r))


def _curves(disc: Disc, r: Real) -> Curves:
    return Curves(**vars(moments(disc, r)), disc=disc)
