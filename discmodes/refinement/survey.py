"""A quick look at a disc: where its stars are, how hot they are, and where they can respond."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.models.calculus import log_derivative
from discmodes.models.distribution import Integrals
from discmodes.models.gas import Gas
from discmodes.models.population import Population
from discmodes.models.potential import Potential
from discmodes.orbits.trace import Traced, trace
from discmodes.response.poles import STEP_THRESHOLD, Matter

STEP = 0.25  # in ln r
REACH = (1 / 300, 1000)  # how far beyond the disc's default radii to look
Y = np.geomspace(3e-4, 10, 40)  # atanh e
POINTS = 200  # to an e-fold, in the search for grooves
SLOWEST = 0.1  # the default gamma_min, in units of Ω at the half-mass radius


@dataclass(frozen=True, eq=False)
class Outline:
    """Rough profiles of some stars, with each counted at its R_c."""

    r: Real
    Omega: Real
    kappa: Real
    Sigma_G: Real
    """G Σ."""
    sigma_r: Real
    beyond: Real
    """The share of the stars at each radius (rows) whose atanh e exceeds each of `Y` (columns)."""
    sharpness: Real
    """The inverse width in ln r of the narrowest feature of the DF nearby, such as a groove."""
    height: Real
    """The mean scale of their thickness."""
    steps: bool
    """Whether the DF may step at L = 0."""

    @property
    def jeans_rate(self) -> Real:
        """πGΣ/σ_r, about the fastest that self-gravity could make anything grow; it is κ/Q.

        Thickness weakens a wave of the size of an epicycle by about 1 + k · height (Romeo 1992).
        """
        return np.pi * self.Sigma_G / (self.sigma_r + self.kappa * self.height)


@dataclass(frozen=True, eq=False)
class Survey:
    """Orbits that span a disc."""

    potential: Potential
    radii: tuple[float, float]
    G: float

    def default_floor(self, populations: Sequence[Population], gas: Gas | None = None) -> float:
        """It follows the stars, if there are any, so that it is the same with the gas and without."""
        r = self._r
        total = r**2 * gas.Sigma(r) if gas and not populations else self._some_mass(populations).sum(axis=1)
        enclosed = np.cumsum(total * (r <= max(self.radii[1], r[total > 0][0])))  # Mestel's disc has no end
        Omega = np.interp(enclosed[-1] / 2, enclosed, self.potential.Omega(r * np.exp(STEP / 2)))
        return float(f"{SLOWEST * Omega:.2g}")

    def outline(self, populations: Sequence[Population]) -> Outline:
        mass = self._some_mass(populations)
        total = mass.sum(axis=1)
        peopled = np.flatnonzero(total > 1e-200 * total.max())
        r, mass, total = self._r[peopled], mass[peopled], total[peopled]
        kappa, heights = (
            self.potential.kappa(r),
            [each.thickness.scale if each.thickness else 0.0 for each in populations],
        )
        masses = [self._mass([each])[peopled].sum(axis=1) for each in populations]
        F = np.sum([each.sense * self._F(each)[peopled] for each in populations], axis=0)
        sense = max(each.sense for each in populations)
        return Outline(
            r=r,
            Omega=self.potential.Omega(r),
            kappa=kappa,
            Sigma_G=self.G * total / (2 * np.pi * r**2),
            sigma_r=kappa * r * np.sqrt(mass @ np.tanh(Y) ** 2 / total / 2),
            beyond=np.cumsum(mass[:, ::-1], axis=1)[:, ::-1] / total[:, None],
            sharpness=np.max(
                [self._sharpness(each, r) for each in populations if each.sense == sense], axis=0
            ),
            height=np.array(heights) @ masses / total,
            steps=bool(np.abs(F[:, -1]) @ r > STEP_THRESHOLD * (np.abs(F).max(axis=1) @ r)),
        )

    def outlines(self, matter: Matter) -> list[Outline]:
        """One for each label, with the gas last."""
        labels = dict.fromkeys(each.label for each in matter.populations)
        stars = [self.outline([each for each in matter.populations if each.label == own]) for own in labels]
        return [*stars, self._of_gas(matter.gas)] if matter.gas else stars

    def _of_gas(self, gas: Gas) -> Outline:
        """As stars with its sound speed for their dispersion."""
        inner, outer, _ = gas.held(self.potential)
        r = self._r[(inner <= self._r) & (self._r <= outer)]
        r = r[gas.Sigma(r) > 1e-200 * gas.Sigma(r).max()]
        Omega, kappa, c = self.potential.Omega(r), self.potential.kappa(r), gas.sound_speed(r)
        beyond = np.exp(-(np.outer(kappa * r / c, Y) ** 2) / 2)
        sharpness = np.sqrt(np.abs(log_derivative(gas.Sigma.slope, r)))
        height = np.full_like(r, gas.thickness.scale if gas.thickness else 0.0)
        Sigma = gas.Sigma(r) / (1 + (c / (kappa * r)) ** 2)  # no wave fits in the very centre
        return Outline(r, Omega, kappa, self.G * Sigma, c, beyond, sharpness, height, False)

    @cached_property
    def _r(self) -> Real:
        inner, outer = np.log(np.multiply(self.radii, REACH))
        return np.exp(np.arange(inner, outer, STEP))

    @cached_property
    def _orbits(self) -> Traced:
        R_c, y = (grid.ravel() for grid in np.meshgrid(self._r, Y, indexing="ij"))
        return trace(self.potential, R_c, np.tanh(y), samples=24)

    @cached_property
    def _values(self) -> dict[int, tuple[Population, Real]]:
        return {}

    def _F(self, population: Population) -> Real:
        if (key := id(population.df)) not in self._values:
            F = np.nan_to_num(population.df._F(self._orbits.integrals)).reshape(-1, len(Y))
            self._values[key] = population, np.abs(F)
        return self._values[key][1]

    def _mass(self, populations: Sequence[Population]) -> Real:
        """In each cell, for a unit of ln R_c."""
        F = np.sum([self._F(each) for each in populations], axis=0)
        cell = self._r[:, None] * Y / np.cosh(Y) ** 2 * np.log(Y[1] / Y[0])
        return 4 * np.pi**2 * F * self._orbits.jacobian.reshape(F.shape) * cell

    def _some_mass(self, populations: Sequence[Population]) -> Real:
        if not (mass := self._mass(populations)).any():
            raise InputError("the DF is zero on every orbit, so there is no disc to perturb")
        return mass

    def _sharpness(self, population: Population, r: Real) -> Real:
        """√|F″/F| along the circular orbits, with F taken as its greatest value nearby."""
        potential, step, half = self.potential, 1 / POINTS, round(STEP * POINTS / 2)
        fine = r[:, None] * np.exp(step * np.arange(-half - 1, half + 2))
        R = fine.ravel()
        v_c = potential.v_c(R)
        circular = Integrals(potential.value(R) + v_c**2 / 2, R * v_c, 0 * R, potential.kappa(R), v_c / R)
        F = np.abs(np.nan_to_num(population.df._F(circular))).reshape(fine.shape)
        sharpness = np.sqrt(np.abs(np.diff(F, 2)).max(axis=1) / (F.max(axis=1) + np.finfo(float).tiny)) / step
        # A map has one scale to each e-fold, which must not step over a narrow feature.
        return sliding_window_view(np.pad(sharpness, 2), 5).max(axis=1)
