"""The results for other programs: summary.json and modes.csv."""

import json
import math
from collections.abc import Iterable
from dataclasses import is_dataclass
from typing import Any

from discmodes import __version__
from discmodes.basics.text import csv_text
from discmodes.equilibrium.existence import equilibrium
from discmodes.models.disc import Disc
from discmodes.models.extent import total_mass
from discmodes.models.units import Units
from discmodes.report.curves import gas_curves, radii_shown
from discmodes.report.digits import e_folding_myr
from discmodes.report.tables import given_omega
from discmodes.report.verdict import verdict
from discmodes.results import notes
from discmodes.results.modes import Eigenmode, Solution, SphereWake
from discmodes.results.morphology import morphology
from discmodes.results.run import Run, StageRecord, responding
from discmodes.results.stability import stability

RESONANCES_LISTED = 20  # of each live sphere; modes.h5 has them all
CSV_COLUMNS = (
    "method", "m", "omega_real", "pattern_speed", "growth_rate", "error", "status", "limited_by",
    "e_folding_myr", "peak_radius", "inner_lindblad", "corotation", "outer_lindblad", "L_m_residual",
    "form", "pitch_angle", "extent", "bar_length", "corotation_ratio",
)  # fmt: skip


def summary(run: Run) -> dict[str, Any]:
    modes = [_mode(solution, mode, run.disc) for solution in run.solutions for mode in solution.modes]
    return {
        **heading(run.name, run.m, run.disc.units),
        "equilibrium": equilibrium(run.disc).summary(),
        "populations": list(run.disc.labels),
        "gas": gas_entry(run.disc),
        "tables": list(run.disc.tables),
        "methods": [_method(run, solution) for solution in run.solutions],
        "assumptions": notes.assumptions(run),
        "warnings": notes.warnings(run),
        "stages": stage_entries(run.stages),
        "modes": sorted(modes, key=lambda mode: -mode["growth_rate"]),
    }


def as_json(found: dict[str, Any]) -> str:
    return json.dumps(found, indent=2, allow_nan=False)


def heading(name: str, m: int | None, units: Units) -> dict[str, Any]:
    """The first fields of every summary."""
    named = {"G": units.G, "length": units.length or None, "frequency": units.frequency or None}
    return {"name": name, "m": m, "version": __version__, "units": named}


def gas_entry(disc: Disc) -> dict[str, Any] | None:
    """Σ is in the unit of a spec's, which for a galaxy is M☉/pc². Q is null where the gas cannot circle."""
    if disc.gas is None:
        return None
    gas = gas_curves(disc, radii_shown(disc))
    curves = {"r": gas.r, "Sigma": gas.Sigma / disc.units.surface_density, "Q": gas.Q}
    return {"mass": total_mass(disc.gas.Sigma)} | {
        name: plain(each.tolist()) for name, each in curves.items()
    }


def stage_entries(records: Iterable[StageRecord]) -> list[dict[str, Any]]:
    return [entry(each, "stage", "level", "reused", "seconds", "path") for each in records]


def modes_csv(run: Run) -> str:
    """A row for each mode of the summary. A resonance at several radii lists them with spaces between."""
    rows = ({**mode, "m": run.m, "omega_real": mode["omega"][0]} for mode in summary(run)["modes"])
    cells = ([row.get(column) for column in CSV_COLUMNS] for row in rows)
    return csv_text(
        CSV_COLUMNS,
        ([" ".join(map(repr, cell)) if isinstance(cell, list) else cell for cell in row] for row in cells),
    )


def _method(run: Run, solution: Solution) -> dict[str, Any]:
    return {
        "method": solution.label,
        "kind": solution.kind,
        "verdict": verdict(solution, run.disc),
        "stability": stability(solution, equilibrium(run.disc).exists),
        **search_entry(solution),
        **entry(solution, "tolerance", "doubts", "doubted_below", "order", "levels"),
        "seconds": run.seconds(solution.label),
    }


def search_entry(solution: Solution) -> dict[str, Any]:
    """Where modes were sought, and the margin."""
    found = entry(solution, "gamma_min", "omega_range", "growing_range", "searched", "branch_points")
    margin = solution.margin and entry(
        solution.margin, "factor", "error", "omega", "status", "at_least", "limited_by"
    )
    if margin:
        margin["pattern_speed"] = margin["omega"][0] / solution.m if margin["omega"] and solution.m else None
    return found | {"margin": margin}


def mode_entry(mode: Eigenmode) -> dict[str, Any]:
    """The fields that the modes of a sweep have too."""
    return entry(mode, "method", "omega", "pattern_speed", "growth_rate", "error", "status")


def _mode(solution: Solution, mode: Eigenmode, disc: Disc) -> dict[str, Any]:
    found = mode_entry(mode) | entry(mode.frequency, "limited_by", "history")
    found["e_folding_myr"] = e_folding_myr(mode.growth_rate, disc.units)
    found["omega_on_given_mesh"] = given_omega(solution, mode)
    if disc.spheres:
        found |= entry(mode.frequency, "omega_rigid", "error_rigid")
    if known := mode.sensitivity:
        found["sensitivity"] = {x: slope for x, slope in entry(known, "mass", "L0").items() if slope}
        found["fit_shift"] = known.fit
    if shape := mode.pattern:
        found |= entry(shape, "peak_radius", "inner_lindblad", "corotation", "outer_lindblad", "L_m_residual")
        found |= vars(morphology(shape, mode.m))
        found["L_m"] = dict(zip(shape.l.tolist(), shape.L_m.tolist(), strict=True))
        found["shares"] = dict(zip(responding(disc), shape.shares, strict=False))
        if shape.spheres:
            found["spheres"] = {each.label: _taken(each) for each in shape.spheres}
    return plain(found)


def _taken(sphere: SphereWake) -> dict[str, Any]:
    """On the scale of the disc's L_m."""
    listed = sphere.strongest(RESONANCES_LISTED)
    return {"L_m": sphere.L_m.sum(), "resonances": [{"l": l, "k": k, "L_m": part} for l, k, part in listed]}


def entry(record: object, *names: str) -> dict[str, Any]:
    return {name: plain(getattr(record, name)) for name in names}


def plain(value: Any) -> Any:
    """As JSON can hold it: a complex number is a pair, and what is not finite is null."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, complex):
        return [float(value.real), float(value.imag)]
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return list(map(plain, value))
    return plain(vars(value)) if is_dataclass(value) else value
