"""The tables that the terminal and the page share, as text."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from discmodes.models.disc import Disc
from discmodes.models.units import Units
from discmodes.report.digits import e_folding, shift, speed_and_growth, speed_name, three_digits
from discmodes.report.matching import first, leading, matching_modes
from discmodes.results.modes import Eigenmode, Level, Solution
from discmodes.results.morphology import morphology
from discmodes.results.run import Run, responding

Cell = TypeVar("Cell")

NOTHING = "–"
# Converged modes are all listed. Of the rest, this many are listed for one method, and for each of several.
ALONE, COMPARED = 10, 5


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def table_of(columns: dict[str, list[str]]) -> Table:
    """Columns with nothing in them are left out."""
    kept = {name: [cell or NOTHING for cell in cells] for name, cells in columns.items() if any(cells)}
    return Table(list(kept), list(zip(*kept.values(), strict=True)))


def columns_of(rows: Sequence[Mapping[str, Cell]]) -> dict[str, list[Cell]]:
    """From rows that all have the same keys."""
    return {name: [row[name] for row in rows] for name in rows[0]}


def tabled(rows: Iterable[Mapping[str, str]]) -> Table:
    """A row may lack some of the columns."""
    rows = list(rows)
    return table_of({name: [row.get(name, "") for row in rows] for name in max(rows, key=len, default=())})


def given_omega(solution: Solution, mode: Eigenmode) -> complex | None:
    """A refined mode's frequency on the mesh that the user gave."""
    history = mode.frequency.history
    return next((estimate.omega for estimate in history if solution.levels[estimate.level].given), None)


def units_note(units: Units) -> str:
    if not units.physical:
        return "Units have G = 1."
    return f"Frequencies are in {units.frequency} and radii in {units.length}."


def folded(solution: Solution, several: bool) -> tuple[list[Eigenmode], list[Eigenmode], list[Eigenmode]]:
    """The modes to list, the slower ones to count, and the spurious ones to count."""
    listed, slower = list[Eigenmode](), list[Eigenmode]()
    for index, mode in enumerate(leading(solution)):
        shown = index < (COMPARED if several else ALONE) or mode.status == "converged"
        (listed if shown else slower).append(mode)
    return listed, slower, [mode for mode in solution.modes if mode.status == "spurious"]


def modes_table(solution: Solution, modes: Sequence[Eigenmode], disc: Disc, details: bool = False) -> Table:
    labels = ["stars" if disc.labels == (label,) == ("disc",) else label for label in responding(disc)]

    def cells(mode: Eigenmode) -> dict[str, str]:
        given, shape = given_omega(solution, mode), mode.pattern
        speed, growth = speed_and_growth(mode.m, mode.omega, mode.error)
        row = {
            "#": str(solution.modes.index(mode) + 1),
            speed_name(mode.m): speed,
            "γ": growth,
            "1/γ [Myr]": e_folding(mode, disc.units),
            "status": status(mode),
            "form": morphology(shape, mode.m).form if shape and mode.m else "",
            "on the given mesh": _pair(mode.m, given) if given else "",
        }
        shares = zip(labels, shape.shares, strict=False) if shape and labels[1:] else ()
        row |= {f"share of {label}": f"{share:z.0%}" for label, share in shares}
        if details and shape:
            radii = [shape.peak_radius], shape.inner_lindblad, shape.corotation, shape.outer_lindblad
            row |= zip(("peak at", "ILR", "corotation", "OLR"), map(listed_radii, radii), strict=True)
            row["|Σ L_m|"] = _residual(mode)
        return row | {"limited by": mode.frequency.limited_by or ""}

    return tabled(map(cells, modes))


def status(mode: Eigenmode) -> str:
    return f"{mode.status}, damped" if mode.growth_rate < 0 and mode.status != "spurious" else mode.status


def shapes_table(solution: Solution, modes: Sequence[Eigenmode]) -> Table:
    """Of the modes that have a pattern."""
    shapes = {solution.modes.index(each): morphology(each.pattern, each.m) for each in modes if each.pattern}
    return tabled(
        {
            "#": str(index + 1),
            "form": shape.form,
            "extent": " to ".join(map(three_digits, shape.extent)),
            "pitch angle": "" if shape.pitch_angle is None else f"{shape.pitch_angle:.0f}°",
            "bar's length": three_digits(shape.bar_length) if shape.bar_length else "",
            "corotation/length": f"{shape.corotation_ratio:.2f}" if shape.corotation_ratio else "",
        }
        for index, shape in shapes.items()
    )


def sensitivity_table(solution: Solution, modes: Sequence[Eigenmode]) -> Table:
    """Of the modes that have one."""
    names = {"mass": "d/d ln mass", "L0": "d/d ln L0", "fit": "with another fit of the DF"}
    return tabled(
        {"#": str(solution.modes.index(mode) + 1)}
        | {names[x]: "({}, {})".format(*shift(mode.m, by)) for x, by in vars(known).items() if by is not None}
        for mode in modes
        if (known := mode.sensitivity)
    )


def comparison(run: Run, count: int) -> list[str | Table]:
    """Of several methods: their modes, their costs, and how well they conserve angular momentum."""
    if len(run.solutions) < 2:
        return []
    modes = comparison_table(run.solutions, count)
    note = (
        f"Each row is one mode: ({speed_name(run.m)}, γ) by the first method that has it, then the "
        f"differences of the others. {NOTHING} means that a method has no mode of like frequency and shape."
    )
    costs = tabled(
        {
            "method": each.label,
            "order": f"{each.order:,}",
            "time [s]": f"{seconds:.2f}" if (seconds := run.seconds(each.label)) else "",
            "|Σ L_m| of the fastest mode": "".join(map(_residual, leading(each, 1))),
        }
        for each in run.solutions
    )
    return [note, modes, costs] if modes.rows else [costs]


def comparison_table(solutions: Sequence[Solution], count: int) -> Table:
    """A mode's values by the first method that has it, and how far the others lie from these."""
    rows = matching_modes(solutions, count)
    rows = [row for row in rows if row[0]] + [row for row in rows if not row[0]][:count]
    return Table(
        [each.label for each in solutions],
        [[_difference(mode, first(row)) if mode else NOTHING for mode in row] for row in rows],
    )


def levels_table(solution: Solution) -> Table:
    """Each discretisation that was solved, with what it gave for the fastest mode."""
    rows = [
        {"level": f"{n}{' (given)' * level.given}", **_discretisation(level), "roots": str(level.roots)}
        for n, level in enumerate(solution.levels, 1)
    ]
    for each in (each for mode in leading(solution, 1) for each in mode.frequency.history):
        speed, growth = speed_and_growth(solution.m, each.omega, each.error)
        rows[each.level] |= {f"fastest mode's {speed_name(solution.m)}": speed, "its γ": growth}
    return tabled(rows)


def meshes_table(solutions: Sequence[Solution]) -> Table:
    return tabled({"method": each.label, **_discretisation(each.levels[-1])} for each in solutions)


def _discretisation(level: Level) -> dict[str, str]:
    if not level.order:  # gas alone has no orbits
        return {"basis": str(level.basis_size)}
    return {
        "N_J × N_e": f"{level.N_J} × {level.N_e}",
        "R_c": f"{three_digits(level.R_min)} to {three_digits(level.R_max)}",
        "l": f"{level.l_min} to {level.l_max}",
        "basis": str(level.basis_size),
        "order": f"{level.order:,}",
    }


def _pair(m: int, omega: complex, error: float | None = None) -> str:
    return "({}, {})".format(*speed_and_growth(m, omega, error, bars=False))


def _difference(mode: Eigenmode, reference: Eigenmode) -> str:
    if mode is reference:
        return _pair(mode.m, mode.omega, mode.error)
    change = mode.omega - reference.omega
    # A mode that hardly turns has no relative change of speed: measure that by its growth rate.
    growth = abs(reference.growth_rate) or abs(reference.omega)
    return f"{change.real / max(abs(reference.omega.real), growth):+z.1%}, {change.imag / growth:+z.1%}"


def listed_radii(radii: Sequence[float]) -> str:
    return ", ".join(map(three_digits, radii))


def _residual(mode: Eigenmode) -> str:
    return f"{mode.pattern.L_m_residual:.0e}" if mode.pattern and mode.m else ""
