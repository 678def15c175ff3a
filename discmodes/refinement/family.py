"""The meshes, l ranges and bases that the program can choose for a disc.

The disc's scales are rounded before they are chosen, so that nearby DFs share their kernels.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.kernel.basis import Basis
from discmodes.kernel.harmonics import Harmonics
from discmodes.kernel.multiscale import MultiscaleBasis
from discmodes.orbits.adapted import AdaptedMesh
from discmodes.orbits.mesh import Mesh
from discmodes.orbits.stretch import Stretch
from discmodes.refinement.survey import STEP, Outline, Survey, Y
from discmodes.refinement.tracks import Resolution
from discmodes.response.continuum import Continuum
from discmodes.response.poles import Matter
from discmodes.response.responder import Source

SOURCES = {
    "R_c": Source("R_c", "the nodes in R_c", 0.05),
    "e": Source("e", "the nodes in e and along orbits", 0.1),
    "l": Source("l", "the l range", 0.18),
    "basis": Source("basis", "the basis", 0.05, of_gravity=True),
    "inner": Source("inner", "the resolution at the centre", 0.3, of_gravity=True),
    "outer": Source("outer", "the resolution in the outskirts", 0.3, of_gravity=True),
}
# One step multiplies a density, a range or a size by this, or moves an end by an e-fold.
GAIN = 2**0.5
ROWS, TRACED_POINTS = 9, 26  # at first: the rows of e, and the points that trace an orbit
L_ECCENTRIC, L_CIRCULAR = 8, 1.5  # |l| on eccentric orbits at first; and on circular ones, for each step
RESONANT_NODES = 2.5  # in R_c, to an e-fold or to the width of a feature of the DF
NODES_PER_RADIAN = 0.27  # of the basis
DENSEST = 150.0  # nodes to an e-fold for the DF's features, however narrow a groove is
FINEST = 1500.0  # radians to an e-fold
QUIET = 0.1  # the activity at the first ends
END_STEPS = 14  # e-folds beyond the first ends that are tabulated
FLOOR_RATIO = 8.0  # between the floors that families are made for
# Below the axis no pole rings for more than so many e-folds of growth, and one more at each step of R_c.
GROWTH = 4.0
# −log₁₀ of the shares of the stars that exceed the tabulated e. The first marks the bulk of them.
RARITIES = np.array([0.7, *range(4, 32, 2)])


class Discretisation(NamedTuple):
    mesh: Mesh
    harmonics: Harmonics
    basis: Basis
    continuum: Continuum | None = None
    gas: int = 4
    """The steps by which the cells of any gas are refined."""

    @property
    def rows(self) -> int:
        """Those of U."""
        N_e = self.mesh.N_e
        return self.mesh.N_J * sum(len(self.harmonics.on_row(row, N_e)) for row in range(N_e + 1))


@dataclass(frozen=True, eq=False)
class Family:
    m: int
    ln_r: Real
    """Whole numbers, from far inside the first inner end to far outside the first outer one."""
    waves: Real
    """The radians that the first basis has in the e-fold around each."""
    nodes: Real
    """The same for the nodes in R_c that the DF and its resonances need."""
    reach: Real
    """The atanh e that few enough stars exceed, by (rarity, half-steps of ln r)."""
    radial: bool
    depth: float = 0.0
    """How far below the real axis the levels must serve."""
    has_stars: bool = True

    @lru_cache(maxsize=32)  # noqa: B019  (a basis keeps its transforms, and several levels share it)
    def basis(self, steps: int, inner: int, outer: int) -> MultiscaleBasis:
        waves = self._stretch(GAIN**steps * self.waves, inner, outer)
        return MultiscaleBasis(self.m, round(waves.total / np.pi), waves, fades=True)

    def level(self, resolution: Resolution) -> Discretisation:
        ends = resolution["inner"], resolution["outer"]
        N_e = round(ROWS * GAIN ** resolution["e"])
        # More rows reach rarer stars, whose more eccentric orbits need more points.
        rarity, sampling = 2 * np.sqrt(N_e), float(np.cbrt(N_e / ROWS))
        shares = [np.interp(rarity, RARITIES, each) for each in np.eye(len(RARITIES))]
        reach = shares @ self.reach
        # The nodes must also resolve the products of two functions.
        nodes = self.nodes + NODES_PER_RADIAN * GAIN ** resolution["basis"] * self.waves
        mesh = AdaptedMesh(
            self._stretch(GAIN ** resolution["R_c"] * nodes, *ends),
            N_e,
            tuple(np.exp(self.ln_r[0] + np.arange(len(reach)) / 2).tolist()),
            tuple(reach.tolist()),
            tuple(self.reach[0].tolist()),
            round(TRACED_POINTS * sampling),
        )
        l_max = round(L_ECCENTRIC * GAIN ** resolution["l"]) + self.m // 2
        l_circular = L_CIRCULAR * (2 + resolution["l"]) + self.m // 2
        harmonics = Harmonics(-l_max, l_max, min(1, l_circular / l_max), sampling, self.radial)
        continuum = Continuum((GROWTH + resolution["R_c"]) / self.depth if self.depth else np.inf)
        if not self.has_stars:  # the stages of orbits are gone through, with next to none
            mesh, harmonics = replace(mesh, N_e=2), Harmonics(-1, 1, radial=False)
        basis = self.basis(resolution["basis"], *ends)
        return Discretisation(mesh, harmonics, basis, continuum, resolution["gas"])

    def for_modes(self, resolution: Resolution) -> Discretisation:
        """A level whose kernel stops short of the highest l. They are so weak that first order adds them."""
        left = 1 if self.radial else max(1, resolution["l"] // 2 - 1)
        return self.level(resolution - Resolution(l=left))

    def _stretch(self, weights: Real, inner: int, outer: int) -> Stretch:
        kept = slice(max(END_STEPS - inner, 0), len(weights) - END_STEPS + outer)
        return Stretch(tuple(np.exp(self.ln_r[kept]).tolist()), tuple(weights[kept].tolist()))


def make_family(survey: Survey, matter: Matter, m: int, gamma_min: float | None) -> Family:
    """It covers the radii where a mode above `gamma_min` can live; None is the default floor."""
    populations = [
        each.with_L0(float(_round(each.L0, GAIN**2))) if each.L0 else each for each in matter.populations
    ]
    floor = survey.default_floor(populations, matter.gas)
    if gamma_min is not None and gamma_min > 0:
        # The default serves for floors from a quarter of it to six times it.
        ratio = gamma_min / floor
        floor *= float(_round(min(1.5 * ratio, 1) * max(ratio / 2, 1), FLOOR_RATIO))
    outlines = list(map(_rounded, survey.outlines(replace(matter, populations=tuple(populations)))))
    activities = [_activity(outline, floor) for outline in outlines]
    activities = [each / max(map(np.max, activities)) for each in activities]

    active = np.log(np.concatenate([o.r[each > QUIET] for o, each in zip(outlines, activities, strict=True)]))
    first = min(round(active.min()), round(active.max()) - 1)
    ln_r = np.arange(first - END_STEPS, round(active.max()) + END_STEPS + 1, dtype=float)
    needs = [_needs(outline, each, m, ln_r) for outline, each in zip(outlines, activities, strict=True)]
    waves = np.max([each[0] for each in needs], axis=0)
    stars = needs[:-1] if matter.gas and populations else needs
    _, nodes, reach = (np.max(each, axis=0) for each in zip(*stars, strict=True))
    reach[0] = np.min([each[2][0] for each in stars], axis=0)  # the nodes in e must crowd in for the coldest
    rounded = _round(waves, GAIN**0.5), _round(nodes, GAIN**0.5), _round(reach, GAIN**0.25)
    return Family(m, ln_r, *rounded, any(outline.steps for outline in outlines), has_stars=bool(populations))


def _round(value: Real | float, ratio: float) -> Real:
    """To the nearest power of the ratio."""
    return ratio ** np.round(np.log(value) / np.log(ratio))


def _rounded(outline: Outline) -> Outline:
    """The outline with its mass scaled so that its peak of 1/Q is a round number."""
    peak = np.max(np.pi * outline.Sigma_G / (outline.sigma_r * outline.kappa))
    height = _round(outline.height, GAIN) if outline.height.all() else outline.height
    return replace(outline, Sigma_G=outline.Sigma_G * _round(peak, GAIN) / peak, height=height)


def _activity(outline: Outline, gamma: float) -> Real:
    """How much each radius can take part in a mode that grows at this rate."""
    rate = outline.jeans_rate
    return np.minimum(rate / outline.kappa, 0.5) ** 1.5 * rate**2 / (rate**2 + gamma**2)


def _needs(outline: Outline, activity: Real, m: int, ln_r: Real) -> tuple[Real, Real, Real]:
    """The `waves`, `nodes` and `reach` that some stars need. The factors are empirical, and only steer."""
    # Stars respond to waves down to the size of their epicycles, or to the Jeans length if that is less,
    # and to the DF's own fine structure.
    r = outline.r
    detail = np.maximum(1.5 * outline.kappa, 2 * outline.jeans_rate) * r / outline.sigma_r + outline.sharpness
    _require_resolvable(outline, activity * detail)
    wavenumber = 2 + m + (3 + m) * np.sqrt(activity) + activity * detail
    features = np.minimum(RESONANT_NODES * np.sqrt(GAIN * activity) * outline.sharpness, DENSEST)
    nodes = 2 + features + RESONANT_NODES * activity**0.25

    def at_scales(slope: Real) -> Real:
        # The ends were rounded, so a narrow peak may lie just beyond one.
        slope, ends = slope.copy(), ln_r[[END_STEPS, -END_STEPS - 1]]
        for end, side in zip(ends, (-1, 1), strict=True):
            beyond = side * (np.log(r) - end)
            if (near := np.abs(beyond) <= STEP).any() and (just := (beyond > 0) & (beyond < 2 * STEP)).any():
                slope[near] = np.maximum(slope[near], slope[just].max())
        weights, active = np.interp(ln_r, np.log(r), slope), slice(END_STEPS, -END_STEPS)
        weights[active] = Stretch.covering(r, slope, *np.exp(ln_r[active][[0, -1]])).weights
        return weights

    rarity = -np.log10(outline.beyond + np.finfo(float).tiny)
    reach = np.array([np.interp(RARITIES, row, Y) for row in rarity]).T
    halves = np.arange(ln_r[0], ln_r[-1], 0.5)
    return (
        at_scales(wavenumber),
        at_scales(nodes),
        np.array([np.interp(halves, np.log(r), row) for row in reach]),
    )


def _require_resolvable(outline: Outline, wavenumber: Real) -> None:
    if not wavenumber.max() <= FINEST:
        at = np.argmax(wavenumber)
        heat = outline.sigma_r[at] / (outline.Omega[at] * outline.r[at])
        raise InputError(
            f"near r = {outline.r[at]:.3g} the disc responds to waves too short to resolve: "
            f"Q is about {outline.kappa[at] / outline.jeans_rate[at]:.2g} there, "
            f"and σ_r/v_c about {heat:.2g}. Check the units, or make the disc warmer, lighter or smoother"
        )
