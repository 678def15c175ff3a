"""Where gas breaks into rings by its own gravity, by the local dispersion relation (Safronov 1960).

That is γ² = 2πGΣk R(k) − κ² − c²k², where R is what thickness and softening leave of gravity.
"""

from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.models.calculus import LATTICE, LATTICE_STEP
from discmodes.models.gas import GAS
from discmodes.models.potential import Potential
from discmodes.response.poles import Matter

STEP = 0.05  # in ln k
WAVES = np.exp(np.arange(-4, 4, STEP))  # in units of κ/c


class Rings(NamedTuple):
    span: tuple[float, float]
    Q: float
    """The least (κ² + c²k²)/(2πGΣk R), which is the usual Q where R = 1."""
    gamma: Real
    faster: Real
    """Falling growth rates, and about how many modes are faster: a half-wave each, or ∫ dk dr/π."""


def rings(matter: Matter, potential: Potential) -> Rings | None:
    if not (gas := matter.gas):
        return None
    (inner, outer, _), layer = gas.held(potential), matter.layers[GAS]
    r = np.exp(LATTICE[(np.log(inner) <= LATTICE) & (np.log(outer) >= LATTICE)])
    thin_Q = gas.Q(potential, matter.G, r)
    r, thin_Q = r[thin_Q < 1], thin_Q[thin_Q < 1]
    if not len(r):
        return None
    kappa = np.sqrt(gas.kappa2(potential, r))[:, None]
    k = WAVES * kappa / gas.sound_speed(r)[:, None]
    table = np.geomspace(k.min(), k.max(), len(WAVES) * 4)
    left = np.interp(k, table, matter.gravity.coupling(lambda pairs: pairs.factor(table))[layer, layer])
    pull = 2 * WAVES * left / thin_Q[:, None] / (1 + WAVES**2)
    modes = (pull > 1) * k * r[:, None] * STEP * LATTICE_STEP / np.pi
    within = np.cumsum(modes.sum(axis=1))
    if within[-1] < 1:  # not even one fits
        return None
    first, last = np.searchsorted(within, within[-1] * np.array([0.01, 1]))
    gamma = (kappa * np.sqrt((1 + WAVES**2) * np.maximum(pull - 1, 0)))[pull > 1]
    order = np.argsort(-gamma)
    return Rings((r[first], r[last]), 1 / pull[first:].max(), gamma[order], modes[pull > 1][order].cumsum())
