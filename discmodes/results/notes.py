"""What the modes rest on, and what to beware of."""

from discmodes.equilibrium.existence import exists
from discmodes.results.run import Run, responding

NO_EQUILIBRIUM = "No disc with this Σ and σ_r can exist; the verdict says where, and what would do."
RIGID_PARTS = (
    "For m = 1 the rigid parts of the potential, such as a halo or a bulge, stay fixed at the origin: "
    "they do not recoil as the disc's centre of mass moves."
)
GAS_BY_L = (
    "Gas has no radial harmonics. What each ring of it gains is counted under the nearest resonance: "
    "l = −1, 0 or 1."
)


def assumptions(run: Run) -> list[str]:
    disc, gravity = run.disc, "gravity is not softened."
    if run.softening:
        gravity = f"gravity is softened with {run.softening.describe(disc.units.length)}."
    layers = responding(disc)
    if not any(layers.values()):
        whose = "a mode's" if run.softening else "its"
        said = [f"The disc is razor-thin, and {whose} {gravity}"]
    else:
        thin = [label for label in disc.labels if layers[label] is None]  # the gas tells of its own layer
        said = [*(f"{label}: This population is razor-thin." for label in thin), f"A mode's {gravity}"]
    said += [GAS_BY_L] * bool(disc.gas and run.m)
    return [*disc.assumptions, *said, *([RIGID_PARTS] if run.m == 1 else [])]


def warnings(run: Run) -> list[str]:
    """Those of the disc, then those of each method."""
    several = len(run.solutions) > 1
    return [
        *([] if exists(run.disc) else [NO_EQUILIBRIUM]),
        *run.disc.warnings,
        *(f"{each.label}: {text}" if several else text for each in run.solutions for text in each.warnings),
    ]
