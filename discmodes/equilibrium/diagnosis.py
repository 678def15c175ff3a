"""Refusals of a potential or a DF that cannot serve, and warnings of a disc that may not be the one meant."""

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.equilibrium.assumptions import SMOOTHER
from discmodes.equilibrium.matching import Matched
from discmodes.models.calculus import LATTICE
from discmodes.models.disc import Disc
from discmodes.models.potential import Potential
from discmodes.models.units import Units
from discmodes.orbits.trace import trace

PARTING = 0.1  # a DF that misses its Σ or σ_r by more than this gets a warning
RIPPLE = 1.5  # a matched DF whose Σ dips by more than this factor gets a warning
ASTRAY = 1.25  # and so does one that misses a target by more than this factor in the centre


def require_stable_orbits(potential: Potential, units: Units, scale: float) -> None:
    """Refuse a potential in which some circular orbit is missing or unstable."""
    r = np.exp(LATTICE)
    with np.errstate(all="ignore"):
        gradient = potential.gradient(r)
        kappa2 = potential.curvature(r) + 3 * gradient / r
    faults = {
        "pushes outward": (~(gradient > 0), "so there is no circular orbit; add mass inside that radius"),
        "has κ² ≤ 0": (~(kappa2 > 0), "so circular orbits are unstable; v_c must fall more slowly than 1/r"),
    }
    for fault, (where, meaning) in faults.items():
        if where.any():
            nearest = r[where][np.abs(np.log(r[where] / scale)).argmin()]
            raise InputError(f"the potential {fault} at {units.radius(nearest)}, {meaning}")


def require_distribution(disc: Disc) -> None:
    """Refuse a DF that is negative or not a number on a sample of orbits across the disc."""
    radii = np.geomspace(disc.radii[0] / 10, disc.radii[1] * 10, 80)
    R_c, e = (grid.ravel() for grid in np.meshgrid(radii, np.tanh(np.geomspace(1e-3, 5, 25))))
    orbits = trace(disc.potential, R_c, e, samples=24).integrals
    for population in disc.populations:
        try:
            density = np.array(population.df(orbits), dtype=float)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"the DF must take two arrays and return one of the same shape: {error}"
            ) from error
        if density.shape != (3, len(e)):
            raise InputError("the DF must take two arrays and return one of the same shape")
        faults = {"is not a finite number": ~np.isfinite(density).all(axis=0)}
        faults["is negative"] = density[0] < -1e-10 * np.abs(density[0]).max()
        for fault, where in faults.items():
            if where.any():
                i = where.argmax()
                raise InputError(
                    f"the DF {fault} at E = {orbits.E[i]:.4g}, L = {orbits.L[i]:.4g}, "
                    f"J_r = {orbits.J_r[i]:.4g} (the orbit with R_c = {R_c[i]:.3g} and e = {e[i]:.3g})"
                )


def parting(r: Real, misses: dict[str, Real], units: Units) -> list[str]:
    """A warning for each profile that the DF misses. `misses` holds ln(DF's/target) at these radii."""
    warnings = []
    for name, log_ratio in misses.items():
        miss = np.expm1(log_ratio)
        extremes = [
            f"{1 + miss[i]:.2f} times the target at {units.radius(r[i])}"
            for i in sorted({miss.argmin(), miss.argmax()})
            if abs(miss[i]) > PARTING
        ]
        if extremes:
            warnings.append(
                f"The DF's own {name} differs from its target by more than {PARTING:.0%}: before any taper "
                f"it is {', and '.join(extremes)}. The modes are for that profile, and not for yours; "
                "match: true fits the DF to the target."
            )
    return warnings


def astray(r: Real, misses: dict[str, Real], units: Units) -> list[str]:
    """For radii inside those to which a DF was matched."""
    name = max(misses, key=lambda name: np.abs(misses[name]).max())
    at = np.abs(misses[name]).argmax()
    if abs(misses[name][at]) <= np.log(ASTRAY):
        return []
    return [
        f"The match does not reach the centre: at {units.radius(r[at])}, inside 10% of the mass, the DF's "
        f"own {name} is {np.exp(misses[name][at]):.2f} times the target. A mode at those radii "
        "may come from this mismatch, and not from your galaxy."
    ]


def rippled(df: Matched, bulk: Real, units: Units) -> list[str]:
    """Epicycles blur a DF's profiles, so the fit must exaggerate any feature of its targets."""
    r = np.geomspace(bulk[0], bulk[-1], 200)
    correction = df.fit.df.Sigma.log(r) - df.unmatched.Sigma.log(r)
    rims = np.minimum(np.maximum.accumulate(correction), np.maximum.accumulate(correction[::-1])[::-1])
    dip = np.exp(rims - correction)
    if dip.max() <= RIPPLE:
        return []
    return [
        f"To follow the features of its targets, the matched DF dips by a factor of {dip.max():.1f} among "
        f"the orbits near {units.radius(r[dip.argmax()])}. That acts as a groove, and can itself "
        f"cause a mode: compare with smoother profiles ({SMOOTHER}), or a colder disc."
    ]
