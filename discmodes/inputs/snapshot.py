"""A galaxy from the particles of a simulation."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import scipy  # its modules are slow to import, and load when first used

from discmodes.basics.errors import InputError
from discmodes.basics.text import in_a_list
from discmodes.equilibrium import diagnosis
from discmodes.equilibrium.common import Common
from discmodes.equilibrium.warm_disc import FLOOR, MESH_RADII
from discmodes.inputs import custom
from discmodes.inputs.gadget import read_gadget
from discmodes.inputs.ingredients import Ingredient, described
from discmodes.inputs.particle_arrays import disc_types, from_arrays
from discmodes.inputs.readings import with_tables
from discmodes.inputs.snapshot_notes import (
    about_balance,
    about_df,
    about_frame,
    about_layer,
    about_roundness,
    about_sphere,
    spin_of,
)
from discmodes.inputs.snapshot_units import HOW, NAMED, CodeUnits, given_units
from discmodes.inputs.spheres import Live, made_live, with_spheres
from discmodes.inputs.table_file import TableFile
from discmodes.kernel.gravity import Gravity
from discmodes.kernel.softening import Softening
from discmodes.models import checks
from discmodes.models.curves import Points, falling_curve
from discmodes.models.dfs.tapers import Groove, Tapered
from discmodes.models.disc import Disc
from discmodes.models.keys import admitted, from_mapping
from discmodes.models.potential import Potential
from discmodes.models.potentials.of_particles import TabulatedPull
from discmodes.models.profiles import Floored, Profile, TabulatedProfile
from discmodes.models.quantities import has_unit, plain
from discmodes.models.thickness import Thickness
from discmodes.models.units import Units
from discmodes.snapshots.distribution import counted_df
from discmodes.snapshots.frame import Frame, find_frame
from discmodes.snapshots.gravity import disc_pull, fitted_sphere, plummer_sphere
from discmodes.snapshots.isotropic import isotropic_density
from discmodes.snapshots.particles import Particles, Snapshot
from discmodes.snapshots.profiles import (
    FEWEST_BINS,
    Bins,
    disc_profiles,
    motions_of,
    rings_of,
    shells_of,
    thickness_of,
)

FAR = 30  # times the last measured radius, beyond which the disc pulls like a point
POINT = 1e-3  # of the disc's radius: the least size of a sphere

Fixed = Sequence[tuple[str, Ingredient[Potential] | Path]]
"""Labels with their parts. A path is that of the rigid curve of `sample`."""


def snapshot(
    file: str | PathLike[str] | None = None,
    *,
    positions: Any = None,
    velocities: Any = None,
    masses: Any = None,
    types: Any = None,
    disc: Sequence[int] | None = None,
    live: bool = False,
    units: str | Mapping[str, Any] | None = None,
    potential: Any = (),
    softening: float | Mapping[str, Any] = 0.0,
    thickness: Thickness | None = None,
    mass_factor: float = 1.0,
    grooves: Sequence[Groove] = (),
) -> Disc:
    """A galaxy from the particles of a simulation, in a file or in arrays.

    Parameters
    ----------
    file : str or path, optional
        A snapshot in the HDF5 of Gadget or its kin; or any one of its files.
    positions, velocities : array_like or Quantity, optional
        In place of a file, with the shape (N, 3). Plain numbers are in `units`, and Quantities go into kpc
        and km/s.
    masses : float, array_like or Quantity, optional
        One for all, or one for each. Plain numbers are in `units`; Quantities go into M☉.
    types : array_like of int, optional
        Each particle's type. By default all are the disc's.
    disc : list of int, optional
        The types that form the disc; each other one is a sphere. Default: 2, or the only one.
    live : bool
        Let the spheres respond, each with the isotropic DF of its density and with its measured spin.
    units : str or mapping, optional
        "natural", "gadget", "galactic", or such as ``{"length": "pc", "velocity": "km/s", "mass": "Msun"}``.
        It overrides a file's own, and plain arrays need it.
    potential : part, or list or dict of parts
        What the simulation held fixed, as in `custom`. A `TableFile` may be the rigid_curve.csv of `sample`.
    softening : float or mapping
        The simulation's, in the model's units. It weakens the particles' pull; give it to `solve` too.
    thickness : Thickness, optional
        For the modes, in place of the one that is measured.
    mass_factor : float
        Multiplies the DF, with the potential and the velocities held.
    grooves : list of Groove
        Narrow lacks of stars.

    Returns
    -------
    Disc
        With G = 1 if the snapshot's units have that, and otherwise in galactic units.
    """
    arrays = positions, velocities, masses
    if (file is None) == all(each is None for each in (*arrays, types)):
        raise InputError("give either a file, or positions, velocities and masses")
    if file is not None:
        if not isinstance(file, str | PathLike):
            raise InputError(
                f"file must be a path, not a {type(file).__name__}; name arrays, as in positions=..."
            )
        particles, code, said = from_file(Path(file).expanduser(), units)
    else:
        if units is None and not all(map(has_unit, arrays)):
            raise InputError(f"plain arrays need units: {HOW}")
        code, said = given_units("galactic" if units is None else units), Ingredient(None)
        particles = from_arrays("the arrays", code, *arrays, types)
    system = code.system
    keys = plain(
        {"potential": potential, "softening": softening, "thickness": thickness, "grooves": grooves},
        "",
        system,
    )
    common = Common(thickness=keys["thickness"], mass_factor=mass_factor, grooves=keys["grooves"])
    fixed = _fixed(keys["potential"], system)
    return galaxy(
        particles,
        disc,
        system,
        fixed,
        _softening(keys["softening"]),
        common,
        said,
        admitted("live", live, bool),
    )


def from_file(
    path: Path, units: str | Mapping[str, Any] | None
) -> tuple[Snapshot, CodeUnits, Ingredient[None]]:
    """With what must be said of its units."""
    file, warnings = read_gadget(path), []
    if units is not None:
        code = given_units(units)
        with suppress(InputError):
            own = file.stated_units()
            if own and not own.agrees(code) and not (own.has_G_of_1 and code.has_G_of_1):
                warnings.append(f"{file.path} states {own}, but is read in {code}, as units asks.")
    elif stated := file.stated_units():
        code = NAMED["natural"] if stated.has_G_of_1 else stated
    else:
        raise InputError(f"{file.path} does not state its units; give them as units: {HOW}")
    return file.snapshot(code), code, Ingredient(None, (f"The snapshot is read in {code}.",), tuple(warnings))


def galaxy(
    snapshot: Snapshot,
    disc: Sequence[int] | None,
    units: Units,
    fixed: Fixed,
    softening: Softening,
    common: Common,
    said: Ingredient[None],
    live: bool = False,
) -> Disc:
    """What a spec and `snapshot` have in common."""
    kinds = disc_types(snapshot, disc)
    stars = Particles.joined([snapshot.types[kind] for kind in kinds])
    with naming(snapshot, kinds):
        frame = find_frame(stars)
        rings = rings_of(stars, frame)
        densities, dispersions = disc_profiles(rings)
    Sigma, sigma_r = _profile(densities, "Sigma"), _profile(dispersions, "sigma_r")
    measured, error = thickness_of(rings)
    common = replace(common, thickness=common.thickness or measured)

    half_mass, first = rings.radius_of(0.5), densities.r[0]
    pull = disc_pull(Sigma.item, half_mass, Gravity(softening, (measured,)), units.G)
    own = TabulatedPull.of(pull, first, FAR * densities.r[-1], half_mass)
    shells = {kind: shells_of(each, frame) for kind, each in snapshot.types.items() if kind not in kinds}
    responding = [kind for kind, each in shells.items() if live and _has_profile(each)]
    if live and not responding:
        raise InputError(f"{snapshot.source} has no sphere with enough particles to be live; leave out live")
    spheres = [
        (f"type {kind}", _sphere(kind, snapshot.types[kind].count, each, frame, rings, softening, units))
        for kind, each in shells.items()
    ]
    held = [
        (label, _rigid(part, first, half_mass) if isinstance(part, Path) else part) for label, part in fixed
    ]
    parts = custom.labelled([("disc", Ingredient(own)), *((a, b) for a, b in spheres if b), *held], None)
    potential = custom.summed(parts)
    balance = about_balance(snapshot.source, rings, own, potential)
    diagnosis.require_stable_orbits(potential, units, half_mass)

    for kind in responding:
        label, spin = f"type {kind}", spin_of(kind, motions_of(snapshot.types[kind], frame), rings)
        density = isotropic_density(shells[kind].peopled(), potential, rings.radius_of(0.9))
        parts[label] = _live(made_live(parts[label], label, spin.item, units), density, spin)

    dispersion = Floored(sigma_r.item, potential, FLOOR)
    with naming(snapshot, kinds):
        fit = counted_df(stars, frame, rings, potential, Sigma.item, dispersion)
    R_min, R_max = (float(f"{share * half_mass:.2g}") for share in MESH_RADII)
    built = Disc(
        potential,
        Tapered(fit.df, (fit.sense,) if fit.sense else ()),
        (R_min, R_max),
        Tapered(fit.df, (replace(fit.sense, sign=-1),)) if fit.sense else None,
        units,
        title=f"disc of {stars.count:,} particles",
        Sigma=Sigma.item,
        sigma_r=dispersion,
        components=custom.components(parts),
    )
    notes: list[Ingredient[object] | None] = [
        said,
        about_frame(frame, rings, softening, units),
        about_roundness(stars, frame, rings),
        balance,
        *parts.values(),
        Sigma,
        sigma_r,
        about_layer(rings, measured, error, units),
        about_df(built, fit, rings),
    ]
    built = described(common.applied_to(built), notes, common.mass_factor)
    # The points of one part do not lie on the curve of the sum.
    built = replace(built, measured={name: data for name, data in built.measured.items() if name != "v_c"})
    if any(part for _, part in spheres) and not live:
        built = replace(
            built, assumptions=(*built.assumptions, "Only the disc responds; the spheres are rigid.")
        )
    return with_tables(with_spheres(built, parts), [part.table for part in parts.values() if part.table])


@contextmanager
def naming(snapshot: Snapshot, kinds: Sequence[int]) -> Iterator[None]:
    """Say which particles were refused."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(snapshot.source):
            raise
        types = f"type{'s' * (len(kinds) > 1)} {in_a_list(list(map(str, kinds)), 'and')}"
        raise InputError(f"{snapshot.source}, {types}: {error}") from None


def is_rigid_curve(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as stream:
        return b"v2_rigid" in stream.readline(1000)
    return False


def _rigid(path: Path, first: float, half_mass: float) -> Ingredient[Potential]:
    """It makes up for the disc's own pull, so both give way to their rule at one radius."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            r, v2 = np.array([(row["r"], row["v2_rigid"]) for row in csv.DictReader(stream)], dtype=float).T
        with np.errstate(all="ignore"):
            curve = scipy.interpolate.CubicSpline(np.log(r), v2)
    except (KeyError, ValueError, csv.Error):
        raise InputError(
            f"{path} must have a rising r and a v2_rigid in each row, as `sample` writes"
        ) from None
    if not r[0] < half_mass < r[-1]:
        raise InputError(f"{path} does not cover the disc, whose half-mass radius is {half_mass:.3g}")
    pull = TabulatedPull.of(lambda R: curve(np.log(R)), max(first, r[0]), r[-1], half_mass)
    return Ingredient(pull, (f"The simulation held fixed the v2_rigid of {path.name}.",))


def _profile(points: Points, name: str) -> Ingredient[Profile]:
    curve = falling_curve(points, must_fall=name == "Sigma")
    return Ingredient(TabulatedProfile(curve.log_value), (curve.assumption,), (), {name: points.measured()})


def _has_profile(shells: Bins) -> bool:
    return len(shells.peopled().mass) > FEWEST_BINS


def _sphere(
    kind: int, count: int, shells: Bins, frame: Frame, rings: Bins, softening: Softening, units: Units
) -> Ingredient[Potential] | None:
    """None for particles of no mass."""
    if not (mass := float(shells.mass.sum())):
        return None
    weight = f"{mass:.4g} {units.mass}".strip()
    if _has_profile(shells):
        peopled = shells.peopled()
        sphere, first = fitted_sphere(peopled, rings.radius_of(0.9), softening, units.G), peopled.edges[1]
        shape = "a sphere with a smooth fit to its density, which is a power law"
    else:
        first = max(shells.radius_of(0.5), POINT * frame.radius)
        sphere = plummer_sphere(mass, first * np.sqrt(2 ** (2 / 3) - 1), softening, units.G)
        shape = "too few for a profile. It is taken as a rigid Plummer sphere, with half its mass"
    told = f"Type {kind}, with N = {count:,} and the mass {weight}, is {shape} inside"
    return Ingredient(sphere, (f"{told} {units.radius(first)}.",), about_sphere(kind, shells, first, rings))


def _live(
    part: Ingredient[Potential], density: Profile | None, spin: Ingredient[float]
) -> Ingredient[Potential]:
    """Where no DF fits, the density stays the plain fit, whose refusal gives the radii."""
    assert part.live
    return replace(
        part,
        live=replace(part.live, density=density or part.live.density),
        assumptions=part.assumptions + spin.assumptions,
        warnings=part.warnings + spin.warnings,
    )


def _fixed(potential: Any, units: Units) -> Fixed:
    def is_rigid(part: Any) -> bool:
        return isinstance(part, TableFile) and is_rigid_curve(Path(part.file).expanduser())

    return [
        ("rigid", Path(part.file).expanduser()) if is_rigid(part) else (label, _held(part, label, units))
        for label, part in custom.named_parts(potential)
    ]


def _held(part: Any, label: str, units: Units) -> Ingredient[Potential]:
    if isinstance(part, Live):
        raise InputError("potential has the parts that were held fixed, so none can be live")
    if isinstance(made := custom.part_of(part, label, units), str):
        raise InputError(f"the particles' own gravity is always included, so leave out {made}")
    return made


def _softening(given: float | Mapping[str, Any]) -> Softening:
    softening = (
        from_mapping("softening", given, Softening) if isinstance(given, Mapping) else Softening(given)
    )
    checks.non_negative(softening=softening.length)
    checks.one_of(("plummer", "spline"), kernel=softening.kernel)
    return softening
