"""The `patterns` stage: Σ₁(r) and V₁(r) of each mode, with its resonances and L_m(l)."""

from collections.abc import Callable, Sequence

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.kernel.basis import Basis
from discmodes.kernel.projection import real_times_complex
from discmodes.models.potential import Potential
from discmodes.patterns.exchange import Exchange
from discmodes.response.poles import Matter
from discmodes.results.modes import Pattern, SphereWake

POINTS = 4000
BISECTIONS = 40


def make_patterns(
    potential: Potential,
    matter: Matter,
    basis: Basis,
    omega: Complex,
    source: Complex,
    V: Complex,
    exchange: Exchange,
    gas: Callable[[Real], Complex] | None = None,
    wakes: Callable[[int, Real, float, complex, float], tuple[SphereWake, ...]] | None = None,
) -> Sequence[Pattern]:
    """The stars' `source`, and `V`, are by (layer, j, mode). These are eqs. 17 and 22.

    `gas` gives its own Σ₁, by (radius, mode), which has shorter waves than the basis.
    `wakes` gives those of the live spheres.
    """
    if not len(omega):
        return []
    r = basis.radii()
    Sigma_1_gas = gas(r) if gas else None
    Sigma_1 = basis.density(source.sum(axis=0)) / matter.G + (0 if Sigma_1_gas is None else Sigma_1_gas)
    V_1 = real_times_complex(basis.values(r).T, V)[list(matter.layers.values())]
    shares = exchange.energy / exchange.energy.sum(axis=0)
    peak = Sigma_1[np.abs(Sigma_1).argmax(axis=0), np.arange(Sigma_1.shape[1])]
    gained = np.maximum(exchange.L_m.clip(min=0).sum(axis=0), np.finfo(float).tiny)

    # An m = 0 mode has Re ω = 0 only to rounding, which must not pass for a resonance far out.
    frequencies = np.where(np.abs(omega.real) < 1e-9 * np.abs(omega), 0, omega.real)
    inner, corotation, outer = (
        resonance_radii(potential, basis.m, l, frequencies, r[r > 0][0], r[-1]) for l in (-1, 0, 1)
    )
    return [
        Pattern(
            r,
            Sigma_1[:, k] / peak[k],
            V_1[0, :, k] / peak[k],
            corotation[k],
            inner[k],
            outer[k],
            exchange.l,
            exchange.L_m[:, k] / gained[k],
            tuple(shares[:, k].tolist()),
            V_1[:, :, k] / peak[k] if len(V) > 1 else None,
            None if Sigma_1_gas is None else Sigma_1_gas[:, k] / peak[k],
            wakes(k, r, matter.G, peak[k], gained[k]) if wakes else (),
        )
        for k in range(len(omega))
    ]


def resonance_radii(
    potential: Potential, m: int, l: int, frequencies: Real, inner: float, outer: float
) -> list[tuple[float, ...]]:
    """For each Re ω, every radius between `inner` and `outer` where l κ + m Ω = Re ω."""

    def d(r: Real) -> Real:
        return l * potential.kappa(r) + m * potential.Omega(r)

    r = np.geomspace(inner, outer, POINTS)
    above = d(r) > frequencies[:, None]
    mode, cell = np.nonzero(above[:, 1:] != above[:, :-1])
    low, high = r[cell], r[cell + 1]
    for _ in range(BISECTIONS if len(mode) else 0):
        middle = (low + high) / 2
        beyond = (d(middle) > frequencies[mode]) == above[mode, cell]
        low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
    return [tuple(low[mode == index].tolist()) for index in range(len(frequencies))]
