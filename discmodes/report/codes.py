"""What each N-body code takes: its layout of particles, the rigid force, and the lines for its parameters.

All of it follows the codes' own source. Only Agama reads a force from a table; the others get a C function.
"""

from collections.abc import Callable, Collection
from importlib.resources import files
from string import Template
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.kernel.softening import Softening
from discmodes.models import checks
from discmodes.models.units import Units
from discmodes.particles.conditions import KINDS
from discmodes.particles.mean_field import MeanField
from discmodes.report.snapshot import HDF5, Box, Text, in_cgs, mass_unit
from discmodes.results.run import Run

HEADER = "rigid_force.h"
GIZMO_TYPES = ("Gas", "Halo", "Disk", "Bulge", "Stars", "Bndry")
INSTEAD = "Put these in your parameter file, in place of its own values."


class Setting(NamedTuple):
    """What the files beside the particles depend on."""

    mean_field: MeanField
    softening: Softening
    units: Units
    box: Box
    types: Collection[int]


class Code(NamedTuple):
    title: str
    layout: HDF5 | Text
    files: Callable[[Setting], dict[str, str]]
    """The text of each file that goes beside the particles."""
    spline: bool = False
    """Whether it softens by a spline."""

    def warnings(self, run: Run) -> list[str]:
        """Why this code would not grow the modes that were predicted."""
        texts = []
        if self.spline and not run.softening.has_excess:
            found = run.softening.describe(run.disc.units.length) if run.softening else "no softening"
            texts.append(
                f"{self.title} softens by a spline, but the modes and the rigid force are for {found}; "
                "write softening: {kernel: spline, length: ...}, with the length that you give the code"
            )
        if self.spline and not all(each.thickness for each in run.disc.populations):
            texts.append(
                f"{self.title} works in three dimensions, where a razor-thin disc buckles once anything "
                "lifts its stars from the plane; give the model a thickness"
            )
        return texts


def _gadget(setting: Setting) -> dict[str, str]:
    advice = (
        "GADGET-4: build with EXTERNALGRAVITY and without PERIODIC. Include this file in",
        "src/gravity/grav_external.cc, and add to the loop of gravity_external:",
        "  double x[3], a[3];",
        "  Sp.intpos_to_pos(Sp.P[target].IntPos, x);",
        "  rigid_force(x, a);",
        "  for(int k = 0; k < 3; k++) Sp.P[target].GravAccel[k] += a[k];",
    )
    lengths = "SofteningComovingClass0", "SofteningMaxPhysClass0"
    classes = {f"SofteningClassOfPartType{kind}": 0 for kind in setting.types}
    return _header(setting, advice) | _parameters(setting, lengths, **classes)


def _gizmo(setting: Setting) -> dict[str, str]:
    advice = (
        "GIZMO: build without BOX_PERIODIC or INPUT_IN_DOUBLEPRECISION. Include this file in",
        "gravity/analytic_gravity.h, and add to the end of add_analytic_gravitational_forces:",
        "  for(int i = FirstActiveParticle; i >= 0; i = NextActiveParticle[i]) {",
        "    double x[3] = {P[i].Pos[0], P[i].Pos[1], P[i].Pos[2]}, a[3];",
        "    rigid_force(x, a);",
        "    for(int k = 0; k < 3; k++) P[i].GravAccel[k] += a[k];",
        "  }",
    )
    lengths = (f"Softening{GIZMO_TYPES[kind]}{end}" for kind in setting.types for end in ("", "MaxPhys"))
    return _header(setting, advice) | _parameters(setting, tuple(lengths))


def _arepo(setting: Setting) -> dict[str, str]:
    advice = (
        "AREPO: build with SELFGRAVITY, GRAVITY_NOT_PERIODIC and EXTERNALGRAVITY, and without",
        "INPUT_IN_DOUBLEPRECISION. Include this file in src/gravity/grav_external.c, and add after the",
        "line *pot = 0; of gravity_external_get_force:",
        "  *pot = rigid_force(pos, acc);",
    )
    lengths = "SofteningComovingType0", "SofteningMaxPhysType0"
    others: dict[str, float] = {f"SofteningTypeOfPartType{kind}": 0 for kind in setting.types}
    others |= {"BoxSize": setting.box.side, "PeriodicBoundariesOn": 0}
    return _header(setting, advice) | _parameters(setting, lengths, **others)


def _swift(setting: Setting) -> dict[str, str]:
    advice = (
        "SWIFT: include this file in src/potential/none/potential.h, and run with --self-gravity and",
        "--external-gravity. Make this the body of external_gravity_acceleration:",
        "  double a[3];",
        "  rigid_force(g->x, a);",
        "  for(int k = 0; k < 3; k++) g->a_grav[k] += a[k] / phys_const->const_newton_G;",
    )
    length, speed, mass = in_cgs(setting.units).values()
    sections: dict[str, dict[str, object]] = {
        "InternalUnitSystem": {
            "UnitLength_in_cgs": length,
            "UnitVelocity_in_cgs": speed,
            "UnitMass_in_cgs": mass,
            "UnitCurrent_in_cgs": 1,
            "UnitTemp_in_cgs": 1,
        },
        "PhysicalConstants": {"G": setting.units.G * mass_unit(setting.units)},
        "InitialConditions": {"file_name": HDF5.name, "periodic": 0},
        "Gravity": {"max_physical_DM_softening": setting.softening.length} if setting.softening else {},
    }
    lines = [f"# {INSTEAD}"]
    for name, keys in sections.items():
        lines += [f"{name}:"] * bool(keys) + [f"  {key}: {value}" for key, value in keys.items()]
    return _header(setting, advice) | {"parameters.yml": "\n".join(lines) + "\n"}


def _agama(setting: Setting) -> dict[str, str]:
    """A spherical Multipole. Its reader counts the lines, the empty one too."""
    r, V, v2 = _rigid_sphere(setting.mean_field)
    lines = ["[Potential]", "type=Multipole", f"gridSizeR={len(r)}", "lmax=0", "symmetry=Spherical"]
    for before, title, values in ("Coefficients", "#Phi", V), ("", "#dPhi/dr", v2 / r):
        rows = (f"{radius:.17g}\t{value:.17g}" for radius, value in zip(r, values, strict=True))
        lines += [before, title, "#radius\tl=0,m=0", *rows]
    return {"agama_potential.ini": "\n".join(lines) + "\n"}


def _header(setting: Setting, advice: tuple[str, ...]) -> dict[str, str]:
    r, V, v2 = _rigid_sphere(setting.mean_field)
    text = Template(files("discmodes.report").joinpath(HEADER).read_text(encoding="utf-8")).substitute(
        advice="\n * ".join(advice),
        rows=len(r),
        table="\n".join(f"  {{{a:.17g}, {b:.17g}}}," for a, b in zip(V, v2, strict=True)),
        centre=setting.box.centre,
        first=r[0],
        step=np.log(r[-1] / r[0]) / (len(r) - 1),
    )
    return {HEADER: text}


def _parameters(setting: Setting, lengths: tuple[str, ...], **others: float) -> dict[str, str]:
    """For GADGET and its kin. `lengths` are the keys of the softening."""
    length, speed, mass = in_cgs(setting.units).values()
    keys = {
        "InitCondFile": HDF5.name.removesuffix(".hdf5"),
        "ICFormat": 3,
        "ComovingIntegrationOn": 0,
        "UnitLength_in_cm": length,
        "UnitVelocity_in_cm_per_s": speed,
        "UnitMass_in_g": mass,
        "GravityConstantInternal": setting.units.G * mass_unit(setting.units),
        **dict.fromkeys(lengths if setting.softening else (), setting.softening.length),
        **others,
    }
    lines = (f"{key:<26} {value}\n" for key, value in keys.items())
    return {"parameters.txt": f"% {INSTEAD}\n" + "".join(lines)}


def _rigid_sphere(mean_field: MeanField) -> tuple[Real, Real, Real]:
    """r, V and r dV/dr. V vanishes far away if there is no mass beyond the last r."""
    from scipy.interpolate import CubicSpline  # slow to import

    r, v2 = mean_field.r, mean_field.v2_rigid
    V = CubicSpline(np.log(r), v2).antiderivative()(np.log(r))
    return r, V - V[-1] - v2[-1], v2


ANY = Code("", HDF5("particles.h5"), lambda _: {})
# GIZMO and AREPO refuse double precision, unless they are built for it; then they refuse single precision.
# In SWIFT type 2 is the background of a zoom, and only type 1 is plain gravitating matter.
CODES = {
    "gadget": Code("GADGET", HDF5(), _gadget, spline=True),
    "gizmo": Code("GIZMO", HDF5(double=False), _gizmo, spline=True),
    "arepo": Code("AREPO", HDF5(double=False, boxed=True), _arepo, spline=True),
    "swift": Code(
        "SWIFT", HDF5(types=dict.fromkeys(("disc", *KINDS), 1), boxed=True, shifted=True), _swift, spline=True
    ),
    "agama": Code("Agama", Text(), _agama),
}


def code_of(name: str | None) -> Code:
    if name is None:
        return ANY
    checks.one_of(CODES, format=name)
    return CODES[name]
