"""A disc from a potential, a Σ(r), and σ_r(r), Q or a thickness."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.equilibrium import diagnosis
from discmodes.equilibrium.assumptions import about_df, about_fraction, about_idle_taper, about_tapers
from discmodes.equilibrium.existence import matched_df, misses
from discmodes.equilibrium.stars import Stars
from discmodes.equilibrium.weight import Weight, weighed
from discmodes.models.calculus import LATTICE
from discmodes.models.dfs.tapers import Tapered
from discmodes.models.dfs.warm import CircularOrbits
from discmodes.models.disc import Disc
from discmodes.models.extent import mass_radii
from discmodes.models.gas import GAS, Gas
from discmodes.models.keys import catalogue
from discmodes.models.potential import Potential
from discmodes.models.potentials.own_gravity import OwnGravity
from discmodes.models.profiles import Floored, LayerDispersion, Profile, Scaled, ToomreDispersion, Total
from discmodes.models.thickness import Thickness
from discmodes.models.units import Units

Layer = tuple[Profile, Thickness | None]

# Floors on σ_r/v_c. Where σ_r follows from Σ the outskirts would freeze; the other only keeps the DF finite.
FLOOR_UNDER_RULE, FLOOR = 0.02, 1e-3
BULK = np.linspace(0.1, 0.9, 9).tolist()  # the shares of the mass at whose radii the disc is checked
CENTRE = (1 / 4, 1 / 2)  # where else a matched DF is checked, in units of the first of those radii
# In half-mass radii: about the paper's choices for its cored discs.
TAPER_RADIUS, MESH_RADII = 1 / 5, (1 / 40, 5)
STEEPEST_CUSP = -1.7  # d ln Σ/d ln r; at −2 the mass at the centre has no limit
LEAST_SIGMA = 1e-60  # less than any two keys in their ranges can give


def warm_disc(
    potential: Potential,
    Sigma: Profile,
    units: Units,
    stars: Stars,
    *,
    sigma_r: Profile | None = None,
    Q: Profile | None = None,
    weigh: bool = True,
    mass_to_light: float | None = None,
    beside: Sequence[Layer] = (),
    gas: Gas | None = None,
) -> Disc:
    """Σ is the whole disc's, in mass/length²; Q is that of the share that responds.

    With `weigh`, a disc that is too heavy for the potential gets a warning. `mass_to_light` is the
    ratio that gave Σ. The `gas`, and the populations `beside` this one, add to its weight, and to the
    vertical force on it.
    """
    stars.require_one_dispersion(sigma_r=sigma_r, Q=Q)
    r = _bulk(potential, Sigma, units, stars)
    half_mass = float(np.median(r))
    L0 = stars.L0
    if L0 is None:
        L0 = CircularOrbits(potential).L(np.array([TAPER_RADIUS * half_mass])).item()
    active, layers = Scaled(Sigma, stars.active_fraction), [(Sigma, stars.thickness), *beside]
    if sigma_r is not None:
        rule, source = sigma_r, ""
    elif Q is not None:
        low, high = (f"{value:.3g}" for value in (Q(r).min(), Q(r).max()))
        rule = ToomreDispersion(potential, active, Q, units.G)
        source = f"Q = {low}" + f" to {high}" * (low != high)
    else:
        rule, source = _layer_dispersion(layers, gas, units, stars)
    floor = FLOOR_UNDER_RULE if source else FLOOR
    said = [f"σ_r follows from {source}, with a floor of {floor} v_c."] if source else []
    said += [f"σ_r is multiplied by {stars.sigma_r_factor:g}."] if stars.sigma_r_factor != 1 else []
    sigma_r = Floored(Scaled(rule, stars.sigma_r_factor), potential, floor)
    warm = catalogue("df")[stars.df](potential, active, sigma_r)
    R_min, R_max = (float(f"{share * half_mass:.2g}") for share in MESH_RADII)
    bare = Disc(
        potential,
        warm,
        (R_min, R_max),
        units=units,
        Sigma=active,
        sigma_r=sigma_r,
        mass_to_light=mass_to_light,
    )
    df, tapers = warm, stars.tapers(L0)
    if stars.match:
        df = matched_df(bare)
        centre = misses(replace(bare, df=df), r[0] * np.array(CENTRE))
        unsure = [*diagnosis.astray(*centre, units), *diagnosis.rippled(df, r, units)]
    else:
        unsure = diagnosis.parting(*misses(bare, r), units)
    weight = _weight(layers, gas, potential, r, units, mass_to_light) if weigh else Weight()
    disc = replace(
        bare,
        df=Tapered(df, tapers),
        retrograde=Tapered(df, stars.tapers(L0, -1)) if stars.retrograde and L0 else None,
        assumptions=(
            about_df(warm.name, stars.match),
            *said,
            *about_fraction(stars.active_fraction),
            *about_tapers(tapers, units),
        ),
        warnings=(
            *weight.warnings,
            *unsure,
            *about_idle_taper(L0, retrograde=stars.retrograde, taper=stars.taper != "tanh"),
        ),
        chosen={"L0": L0} if stars.L0 is None else {},
        maximal_mass_to_light=weight.maximal_mass_to_light,
    )
    return stars.applied_to(disc)


def _weight(
    layers: Sequence[Layer],
    gas: Gas | None,
    potential: Potential,
    r: Real,
    units: Units,
    mass_to_light: float | None,
) -> Weight:
    """A warning can do with thin discs, but the greatest ratio must allow for the thickness."""
    whole = Total(tuple(each for each, _ in layers)) if layers[1:] else layers[0][0]
    stars = {"disc": OwnGravity(whole, units.G, layers[0][1] if mass_to_light else None).v2(r)}
    others = {GAS: OwnGravity(gas.Sigma, units.G).v2(r)} if gas else {}
    return weighed(r, potential.v_c(r), stars, others, units, mass_to_light)


def _layer_dispersion(
    layers: Sequence[Layer], gas: Gas | None, units: Units, stars: Stars
) -> tuple[Profile, str]:
    """The σ_r that follows from the thickness, and the words for that."""
    thickness, ratio = stars.thickness, stars.sigma_z_over_sigma_r
    assert thickness and ratio
    layers = [*layers, (gas.Sigma, gas.thickness)] if gas else layers
    sigma_z2 = (Scaled(Sigma, np.pi * units.G * thickness.virial_height(other)) for Sigma, other in layers)
    gravity = "the gravity of all the populations" if len(layers) > 1 else "its own gravity"
    gravity = "the gravity of the stars and the gas" if gas else gravity
    words = f"σ_z/σ_r = {ratio:g} and the σ_z that holds the layer up against {gravity} alone"
    return LayerDispersion(Total(tuple(sigma_z2)), ratio), words


def checked_bulk(Sigma: Profile, name: str, potential: Potential, units: Units) -> Real | None:
    """Radii across the bulk of a disc, with the half-mass radius in the middle; None if it has no end."""
    if Sigma.slope(np.exp(LATTICE[:1]))[0] < STEEPEST_CUSP:
        raise InputError(f"{name} rises about as fast as 1/r² towards the centre, or faster; give it a core")
    if Sigma.log(np.exp(LATTICE)).max() < np.log(LEAST_SIGMA):
        raise InputError(
            f"{name} is below {LEAST_SIGMA:g} everywhere, so there is no disc; check its keys and units"
        )
    radii = mass_radii(Sigma, BULK)
    diagnosis.require_stable_orbits(potential, units, 1.0 if radii is None else radii[0])
    return radii


def _bulk(potential: Potential, Sigma: Profile, units: Units, stars: Stars) -> Real:
    if (radii := checked_bulk(Sigma, "Sigma", potential, units)) is not None:
        return radii
    if not stars.L0:
        raise InputError(
            "Sigma has no finite mass, so only its inner taper can set the disc's scale: give L0 > 0"
        )
    return 2 * CircularOrbits(potential).radius_of_L(np.array([stars.L0])) * np.geomspace(1 / 3, 3, len(BULK))
