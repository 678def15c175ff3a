"""What was measured in a snapshot, in words, and whether its particles are the disc that the theory needs."""

from dataclasses import replace

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.equilibrium.diagnosis import PARTING
from discmodes.equilibrium.existence import misses, untapered
from discmodes.inputs.ingredients import GUESSED_MASS, Ingredient
from discmodes.kernel.softening import Softening
from discmodes.models.disc import Disc
from discmodes.models.potential import Potential
from discmodes.models.thickness import Thickness
from discmodes.models.units import Units
from discmodes.snapshots.distribution import Counted
from discmodes.snapshots.frame import SOME, Frame
from discmodes.snapshots.harmonics import contrast, harmonic, ring_radii
from discmodes.snapshots.particles import Particles
from discmodes.snapshots.profiles import Bins

UNBALANCED, HOPELESS = 1.03, 1.3  # factors between the two sides of the virial theorem
WEIGHTLESS = 1e-5  # the disc's share of the gravity
NOT_ROUND = 0.1  # in Σ₁/Σ
FLARED = 1.5  # between the heights of the inner and the outer disc
MISSHAPEN = 0.12  # in a sphere's mean direction cosines, or in that of the square from 1/3
ANISOTROPIC = 0.15  # in Binney's β
SIGNIFICANT = 3  # standard errors
LOST = 0.02  # the share of the mass that may be left out in silence


def about_frame(frame: Frame, rings: Bins, softening: Softening, units: Units) -> Ingredient[None]:
    speed = np.sqrt(rings.sums["v2"].sum() / rings.mass.sum())
    place = (
        f"The disc has the mass {f'{rings.mass.sum():.4g} {units.mass}'.strip()}. Its centre is at "
        f"{_vector(frame.centre, frame.radius, units.length)} and moves at "
        f"{_vector(frame.velocity, speed, units.velocity)}, "
        f"and it spins about {_vector(frame.axes[2], 1, '')}."
    )
    gravity = f"softened with {softening.describe(units.length)}" if softening else "not softened"
    return Ingredient(None, (place, f"The particles' gravity is {gravity}."))


def _vector(vector: Real, scale: float, unit: str) -> str:
    decimals = max(0, 3 - int(np.floor(np.log10(scale))))
    return f"({', '.join(f'{each:z.{decimals}f}' for each in vector)}) {unit}".strip()


def virial(rings: Bins, potential: Potential) -> float:
    """Σ mass · r dV/dr, which in a steady disc is Σ mass · v² in the plane."""
    r = rings.density(2)[0]
    return float(rings.mass @ (r * potential.gradient(r)))


def about_balance(source: str, rings: Bins, own: Potential, potential: Potential) -> Ingredient[None]:
    kinetic, held = rings.sums["v2"].sum(), virial(rings, potential)
    ratio = kinetic / held if held > 0 else np.inf
    cure = "Check units, softening, and under potential all that the simulation held fixed"
    if ratio > 1:
        cure += "; for particles from `sample`, that is {kind: table, file: rigid_curve.csv}"
    found = f"the disc's mean v² is {ratio:.3g} times what its gravity can hold"
    if not 1 / HOPELESS < ratio < HOPELESS:
        raise InputError(f"{source} is not in equilibrium: {found}. {cure}")
    if (share := virial(rings, own) / held) < WEIGHTLESS:
        raise InputError(f"{source}: the disc gives only {share:.1g} of the gravity; check the unit of mass")
    warning = f"The particles are not in equilibrium: {found}. The modes are the settled disc's. {cure}."
    return Ingredient(None, warnings=() if 1 / UNBALANCED < ratio < UNBALANCED else (warning,))


def about_roundness(disc: Particles, frame: Frame, rings: Bins) -> Ingredient[None]:
    some, radii = replace(Particles.of(disc.some(4 * SOME)), box=disc.box), ring_radii(rings)
    found = {m: float(contrast(harmonic(some, frame, radii, m))) for m in range(1, 5)}
    m = max(found, key=found.__getitem__)
    warning = (
        f"The disc is already far from round: its m = {m} density is over {found[m]:.0%} of the mean at some "
        "radii. The modes are those of its average over azimuth, and say little of what it does next."
    )
    return Ingredient(None, warnings=(warning,) * (found[m] > NOT_ROUND))


def about_layer(rings: Bins, thickness: Thickness | None, error: float, units: Units) -> Ingredient[None]:
    if thickness is None:
        return Ingredient(None)
    said = f"The particles' heights give {thickness}, with an error of {error:.1g} in the scale."
    inner, *_, outer = rings.zones(0, 0.3, 0.6, 0.9).mean("|z|")
    warning = (
        f"The disc flares or is warped: its mean |z| goes from {inner:.2g} in the centre to "
        f"{f'{outer:.2g} {units.length}'.strip()} further out. One thickness stands for both."
    )
    return Ingredient(None, (said,), (warning,) * (not 1 / FLARED < outer / inner < FLARED))


def about_sphere(kind: int, shells: Bins, first: float, rings: Bins) -> tuple[str, ...]:
    """Only the part of it that the disc feels is judged."""
    felt = shells.between(np.array([0, np.searchsorted(shells.edges, rings.radius_of(0.9))]))
    if not felt.mass.item():
        return ()
    limit, warnings = MISSHAPEN + 2 / np.sqrt(felt.count.item()), []
    if abs(felt.mean("z2").item() - 1 / 3) > limit:
        warnings.append(
            f"Type {kind} is far from spherical, but is taken as a sphere. If it is a disc, list it in disc."
        )
    if np.linalg.norm([felt.mean(name) for name in "xyz"]) > limit:
        warnings.append(
            f"Type {kind} is not centred on the disc, but is taken as a sphere about the disc's centre."
        )
    if first > rings.radius_of(GUESSED_MASS):
        warnings.append(
            f"Type {kind} has too few particles to give its density "
            f"where over {GUESSED_MASS:.0%} of the disc lies."
        )
    return tuple(warnings)


def spin_of(kind: int, motions: Bins, rings: Bins) -> Ingredient[float]:
    """Of a live sphere, where the disc feels it. Under 1 + spin L_z/L, the mean of L_z/L is spin/3."""
    felt = motions.between(np.array([0, np.searchsorted(motions.edges, rings.radius_of(0.9))]))
    if not felt.mass.item():
        return Ingredient(0.0)
    found, error = 3 * felt.mean("tilt").item(), np.sqrt(3 / felt.count.item())
    spin = round(float(np.clip(found, -1, 1)), 2) if abs(found) > SIGNIFICANT * error else 0.0
    said = f"Within the disc, type {kind} has the spin {found:z.2f} ± {error:.2f}; it is given {spin:g}."
    radial, whole = felt.mean("v_r2").item(), felt.mean("v2").item()
    beta = 1 - (whole - radial) / (2 * radial) if radial else -np.inf
    warnings = [f"Type {kind} turns faster than a spin of ±1 can describe."] * bool(
        abs(found) > 1 + SIGNIFICANT * error
    )
    warnings += [
        f"Type {kind} has the anisotropy β = {beta:.2f}, but responds as if it were isotropic."
    ] * bool(abs(beta) > ANISOTROPIC + SIGNIFICANT * error)
    return Ingredient(spin, (said,), tuple(warnings))


def about_df(disc: Disc, fit: Counted, rings: Bins) -> Ingredient[None]:
    said = [
        "The DF is a smooth fit to the particles' energies and angular momenta. No taper is added.",
        "The error bars leave out the particles' noise; another, equally good fit of the DF shows its size.",
    ]
    if fit.retrograde:
        error = np.sqrt(fit.retrograde * (1 - fit.retrograde) * rings.mass2.sum()) / rings.mass.sum()
        how = "their share is fitted at each |L|" if fit.sense else "so few are counted with the rest"
        said.append(f"{100 * fit.retrograde:.3g} ± {100 * error:.1g}% of the stars turn backwards; {how}.")
    warnings = [f"{fit.left_out:.0%} of the disc is unbound or on far orbits, and is rigid."] * (
        fit.left_out > LOST
    )
    r, missed = misses(untapered(disc))
    name = max(missed, key=lambda name: np.abs(missed[name]).max())
    if abs(missed[name][at := np.abs(missed[name]).argmax()]) > PARTING:
        warnings.append(
            f"Once the particles have spread along their orbits, {name} at {disc.units.radius(r[at])} is "
            f"{np.exp(missed[name][at]):.2f} times what it is now: they are not in equilibrium in this "
            "potential. The modes are those of the settled disc."
        )
    return Ingredient(None, tuple(said), tuple(warnings))
