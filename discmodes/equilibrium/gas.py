"""Gas in a disc: whether it can circle there, and what must be said of it."""

from dataclasses import replace

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.equilibrium.assumptions import SMOOTHER
from discmodes.equilibrium.existence import NoEquilibrium, percent, rounded
from discmodes.equilibrium.warm_disc import BULK, MESH_RADII, checked_bulk
from discmodes.equilibrium.weight import weighed
from discmodes.models.disc import Disc
from discmodes.models.extent import mass_radii
from discmodes.models.gas import GAS, Gas
from discmodes.models.population import summed
from discmodes.models.potential import Potential
from discmodes.models.potentials.own_gravity import OwnGravity
from discmodes.models.profiles import Scaled
from discmodes.models.units import Units

MOST_LOST, NEGLIGIBLE = 0.02, 1e-3  # shares of the gas's mass, beyond the radii at which it can circle


def gas_disc(potential: Potential, gas: Gas, units: Units, weigh: bool) -> Disc:
    """A disc with no stars, for `with_gas` to fill."""
    half_mass = _half_mass(gas, potential, units)
    R_min, R_max = (float(f"{share * half_mass:.2g}") for share in MESH_RADII)
    r = mass_radii(gas.Sigma, BULK)
    assert r is not None
    pull = {"disc": OwnGravity(gas.Sigma, units.G).v2(r)} if weigh else {}
    heavy = weighed(r, potential.v_c(r), pull, {}, units).warnings
    return Disc(potential, radii=(R_min, R_max), units=units, warnings=heavy, **summed(()))


def with_gas(disc: Disc, gas: Gas, mass_factor: float) -> Disc:
    if GAS in disc.labels:
        raise InputError(f"a population has the label {GAS!r}, which is that of the gas; give it another")
    units, half_mass = disc.units, np.array([_half_mass(gas, disc.potential, disc.units)])
    speed = f"{gas.sound_speed(half_mass).item():.3g} {units.velocity}".rstrip()
    if np.ptp(gas.sound_speed.log(half_mass * [0.1, 1, 10])) > 1e-3:
        speed += f" at {units.radius(half_mass.item())}"
    layer = (
        f"has ρ ∝ {gas.thickness}{', with z in kpc' * units.physical}" if gas.thickness else "is razor-thin"
    )
    said = [
        f"The gas is a barotropic fluid with a sound speed of {speed}, and {layer}. It has no viscosity, "
        "cooling, magnetic field or star formation.",
        *[f"The gas's Σ is multiplied by {mass_factor:g}, in the same potential."] * (mass_factor != 1),
        *_about_ends(gas, disc.potential, units),
    ]
    heavier = gas if mass_factor == 1 else replace(gas, Sigma=Scaled(gas.Sigma, mass_factor))
    return replace(disc, gas=heavier, assumptions=(*disc.assumptions, *said))


def _half_mass(gas: Gas, potential: Potential, units: Units) -> float:
    radii = checked_bulk(gas.Sigma, "the gas's Sigma", potential, units)
    if radii is None:
        raise InputError("the gas's Sigma has no finite mass; let it fall faster than 1/r² far out")
    return float(np.median(radii))


def _about_ends(gas: Gas, potential: Potential, units: Units) -> list[str]:
    inner, outer, share = gas.held(potential)
    if 1 - share < NEGLIGIBLE:
        return []
    ends = mass_radii(gas.Sigma, [NEGLIGIBLE / 3, 1 - NEGLIGIBLE / 3])
    assert ends is not None
    sides = [f"inside {units.radius(inner)}"] * int(inner > ends[0])
    sides += [f"outside {units.radius(outer)}"] * int(outer < ends[1])
    where, lost = " and ".join(sides), percent(1 - share)
    if 1 - share > MOST_LOST:
        place = f"just {where}, beyond which lies {lost} of its mass" if share else "at all radii"
        raise NoEquilibrium(
            f"No equilibrium has this gas: its pressure makes Ω² or κ² negative {place}. "
            f"{_remedy(gas, potential)}a Σ that is smoother and falls more gently ({SMOOTHER})."
        )
    return [
        f"The gas is ended {where}, where its pressure makes Ω² or κ² negative. "
        f"That leaves {lost} of it rigid."
    ]


def _remedy(gas: Gas, potential: Potential) -> str:
    for factor in 0.9 ** np.arange(1, 45):
        factor = float(rounded(factor))
        if replace(gas, sound_speed=Scaled(gas.sound_speed, factor)).held(potential)[2] > 1 - MOST_LOST:
            return f"It can circle with {factor:g} times the sound_speed, or with "
    return "Give it a far lower sound_speed, or "
