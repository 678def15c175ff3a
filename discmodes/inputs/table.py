"""Read the columns of a table as points in our units, and refuse what is ambiguous or unphysical."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.basics.text import counted
from discmodes.inputs.catalogue import FEWEST_ROWS, Chosen, chosen_table
from discmodes.inputs.column_units import converted, error_scale, unit_of
from discmodes.inputs.drawn import current_draw
from discmodes.inputs.markers import not_measured
from discmodes.inputs.numbers import parse_numbers, rough_number
from discmodes.inputs.selection import Selection
from discmodes.inputs.table_file import Choice, TableFile
from discmodes.inputs.unit_names import ANGLE, MAGNITUDE, is_logarithm
from discmodes.models.curves import Points
from discmodes.models.units import GALACTIC, Units

MOST_ROWS = 10_000
RANGES = (1.2, 1e12)  # the least and the greatest ratio of the last radius to the first
ZERO = re.compile(r"0+(?:[.,]0*)?(?:[eEdD][+-]?0+)?")
SIGNED = ("Vdisk", "Vgas", "Vbul")
NAMELESS = re.compile(r"|\d?s(?:ig(?:ma)?|e|tat)?|pm")  # titles that do not say what they are of
SMALL = 0.3  # of its quantity: the most that a column of errors is taken to be, where no title tells


@dataclass(frozen=True, eq=False)
class Measurements:
    """The rows with r > 0, by rising radius, in kpc, km/s, M☉/pc² and L☉/pc² unless G = 1."""

    file: TableFile
    lines: np.ndarray
    galaxy: str | None
    ignored: list[str]
    """The titles of the columns that were left."""
    columns: dict[str, dict[str, str | None]] = field(default_factory=dict)
    """For each quantity, the `name`, `unit` and `error` of its column."""
    values: dict[str, Real] = field(default_factory=dict)
    """NaN where a value is marked as not measured."""
    errors: dict[str, Real] = field(default_factory=dict)
    rounding: dict[str, Real] = field(default_factory=dict)
    """The error that comes of the last printed digit."""
    used: set[str] = field(default_factory=set)
    """The keys beside the file that had an effect."""
    warnings: list[str] = field(default_factory=list)

    @property
    def source(self) -> str:
        return str(self.file.file)

    def points(self, quantity: str, name: str = "", rows: np.ndarray | None = None) -> Points:
        """One column, on all the rows or on the chosen ones."""
        rows = ~np.isnan(self.values[quantity]) & (True if rows is None else rows)
        lines, values, title = self.lines[rows], self.values[quantity][rows], self.columns[quantity]["name"]
        if (values == 0).any():
            raise InputError(
                f"{self.source}:{lines[values.argmin()]}: {title} is 0; it must be positive at r > 0"
            )
        if len(lines) < FEWEST_ROWS:
            raise InputError(
                f"{self.source}: too few rows: {title} is positive in {len(lines)} with r > 0, "
                f"and a fit needs at least {FEWEST_ROWS}"
            )
        r = self.values["r"][rows]
        if not RANGES[0] <= r[-1] / r[0] <= RANGES[1]:
            raise InputError(
                f"{self.source}: the radii run from {r[0]:g} to {r[-1]:g}, which is no disc's range"
            )
        error = tuple(self.errors[quantity][rows].tolist()) if quantity in self.errors else None
        return Points(
            self.source,
            name or quantity,
            tuple(lines.tolist()),
            tuple(r.tolist()),
            tuple(values.tolist()),
            error,
            tuple(self.rounding[quantity][rows].tolist()),
            deviates=current_draw().deviates(quantity),
        )


def read_table(
    file: TableFile, needed: Sequence[str], optional: Sequence[str] = (), units: Units = GALACTIC
) -> Measurements:
    """The radii, and these quantities with their errors."""
    chosen = chosen_table(file, ["r", *needed], optional)
    selection, indices = chosen.selection, chosen.indices
    rows = _rows(chosen)
    errors = {
        key: selection.errors(key, index) for key, index in indices.items() if key not in ("r", *SIGNED)
    }
    raw, lines = _numbers(selection, rows, indices, errors), np.array(list(rows))
    unit = {key: unit_of(selection, key, index, raw[index][0], raw[indices["r"]][0], file, units)
            for key, index in indices.items()}  # fmt: skip
    r, warnings = raw[indices["r"]][0], list(chosen.warnings)
    for quantity, index in indices.items():
        if quantity not in SIGNED and (marked := not_measured(r, raw[index][0], unit[quantity][0].dex)).any():
            warnings.append(
                f"{selection.source}:{lines[marked][0]}: {selection.title(index)} is "
                f"{raw[index][0, marked][0]:g}, which is taken as not measured. It is left out in "
                f"{counted(marked.sum(), 'row')}."
            )
            for each in (index, *errors.get(quantity, ())):
                raw[each][:, marked] = np.nan
    for quantity, index in indices.items():
        if quantity not in SIGNED and not unit[quantity][0].dex:
            _require_no_negative(raw[index][0], lines, selection.source, selection.title(index))
    measured = ~np.isnan([raw[indices[quantity]][0] for quantity in errors or needed]).all(axis=0)
    kept = np.flatnonzero(measured & (r > (-np.inf if unit["r"][0].dex else 0)))
    kept = kept[_distinct_rows(np.concatenate(list(raw.values()))[:, kept], lines[kept], selection.source)]
    raw = {index: numbers[:, kept] for index, numbers in raw.items()}

    left = [index for index in range(len(selection.layout.columns)) if index not in raw]
    ignored = [selection.title(i) for i in left if selection.layout.columns[i].title or _filled(rows, i)]
    table = Measurements(file, lines[kept], chosen.galaxy, ignored, warnings=warnings)
    for quantity, index in indices.items():
        (size, spelt), values, title = unit[quantity], raw[index][0], selection.title(index)
        table.values[quantity], step = converted(values, size, f"{selection.place}: {title}")
        table.rounding[quantity] = _last_digit(values) * step / np.sqrt(12)  # of a uniform distribution
        table.used.update(["distance"] * (size.kind == ANGLE), ["solar_magnitude"] * (size.dex == MAGNITUDE))
        names = [title] * (len(raw[index]) > 1) + [selection.title(each) for each in errors.get(quantity, ())]
        table.columns[quantity] = {"name": title, "unit": spelt, "error": ", ".join(names) or None}
        if quantity in errors and names:
            sides = [side * step for side in raw[index][1:]]
            for each, side in _sides(
                selection, quantity, values, {i: raw[i][0] for i in errors[quantity]}, table
            ):
                sides.append(
                    side * error_scale(selection, quantity, index, each, table.values[quantity], step, units)
                )
            table.errors[quantity] = np.mean(np.abs(sides), axis=0)
            _require_smaller(table, quantity, selection.place)
        elif quantity in errors and selection.choices.get(quantity, Choice()).errors is None:
            selection.require_no_lost_errors(quantity, index, left)
            for other in islice(_like_errors(selection, index, left, values, table.lines), 1):
                warnings.append(f"{selection.source}: {selection.about_errors(quantity, index, other)}.")
    return table


def if_readable(file: TableFile, quantities: Sequence[str]) -> dict[str, Measurements]:
    """For columns that only inform, and so must never be the cause of a refusal."""
    tables = {}
    for quantity in quantities:
        with suppress(InputError):
            tables[quantity] = read_table(file, [quantity])
    return {quantity: table for quantity, table in tables.items() if len(table.lines)}


def _rows(chosen: Chosen) -> dict[int, list[str]]:
    """At r = 0 a formula often gives nan or inf, and that row is not used."""
    selection, radius = chosen.selection, chosen.indices["r"]
    layout, source = selection.layout, selection.source
    if line := min(layout.faults.keys() & layout.rows.keys(), default=None):
        raise InputError(f"{source}:{line}: {layout.faults[line]}")
    if not layout.rows:
        raise InputError(f"{source}: the table has 0 rows; it needs {FEWEST_ROWS} to {MOST_ROWS}")
    if len(layout.rows) > MOST_ROWS:
        raise InputError(f"{source}: the table has more than the limit of {MOST_ROWS} rows; bin them")
    logarithm = any(is_logarithm(text) for text in selection.stated_units("r", radius))
    rows = {line: row for line, row in layout.rows.items() if logarithm or not ZERO.fullmatch(row[radius])}
    if not rows:
        raise InputError(f"{source}: the table has no row with r > 0")
    return rows


def _filled(rows: dict[int, list[str]], index: int) -> bool:
    return any(row[index] for row in rows.values())


def _sides(
    selection: Selection, quantity: str, values: Real, errors: dict[int, Real], table: Measurements
) -> Iterator[tuple[int, Real]]:
    """Two columns that lie on both sides of the values are bounds, whose distances are the errors."""
    offsets = [side - values for side in errors.values()]
    bounds = len(offsets) == 2 and np.nanmedian(offsets[0] * offsets[1]) <= 0
    for (index, side), offset in zip(errors.items(), offsets, strict=True):
        if len(errors) == 1 and not selection.layout.columns[index].side:
            _require_no_negative(side, table.lines, selection.source, f"the error of {quantity}")
        yield index, offset if bounds else side


def _require_smaller(table: Measurements, quantity: str, place: str) -> None:
    values, column = table.values[quantity], table.columns[quantity]
    if (values > 0).any() and np.median((table.errors[quantity] - values)[values > 0]) > 0:
        raise InputError(
            f"{place}: {column['error']} would give {column['name']} errors that exceed it in most rows. "
            f"State their unit in the header, or for none write columns: {{{quantity}: {{error: []}}}}"
        )


def _like_errors(
    selection: Selection, index: int, left: list[int], values: Real, lines: np.ndarray
) -> Iterator[int]:
    """The columns that are left, and whose numbers and titles are like those of errors or bounds."""
    columns, rows = selection.layout.columns, selection.layout.rows
    own, measured = columns[index], np.abs(values) > 0
    shares = {
        other: np.array([rough_number(rows[line][other]) for line in lines[measured]]) / values[measured]
        for other in left
        if columns[other].kind in (None, own.kind or columns[other].kind) and not columns[other].is_error
    }
    for other, share in shares.items() if measured.any() else ():
        column, name = columns[other], columns[other].name
        # A speed whose name starts alike, as Vgas does, is more often another part's.
        nameless = NAMELESS.fullmatch(name) or (column.kind and name[:1] != own.name[:1] and not column.known)
        related = (own.name[1:] and own.name in name) or (other == index + 1 and nameless)
        small = (share > 0).all() and np.median(share) < SMALL
        bounds = other + 1 in shares and ((share - 1) * (shares[other + 1] - 1) < 0).all()
        is_density = column.quantity in ("Sigma", "Sigma_gas")
        if not is_density and ((related and small) or (bounds and other == index + 1)):
            yield other


def _numbers(
    selection: Selection, rows: dict[int, list[str]], chosen: dict[str, int], errors: dict[str, list[int]]
) -> dict[int, Real]:
    """For each column a row of its values, and one for each error that its cells carry, as 60.1±2.1 does."""
    names = {index: selection.title(index) for index in chosen.values()}
    if len(set(names.values())) < len(names):
        names = {index: f"column {index + 1}" for index in names}
    for quantity, indices in errors.items():
        names |= {index: f"the error of {quantity} in column {index + 1}" for index in indices}
    cells: dict[tuple[int, str], str] = {}
    parts = {}
    for index, name in names.items():
        split = {line: row[index].split("±") for line, row in rows.items()}
        parts[index] = [name, f"the error of {name}", f"the second error of {name}"][
            : max(map(len, split.values()))
        ]
        for line, cell in split.items():
            filled = [*cell, *[cell[-1] if cell[1:] else ""] * 2]
            cells |= {(line, part): text for part, text in zip(parts[index], filled, strict=False)}
    numbers = parse_numbers(cells, selection.source, selection.layout.separator)
    return {
        index: np.array([[numbers[line, part] for line in rows] for part in parts[index]]) for index in names
    }


def _distinct_rows(columns: Real, lines: np.ndarray, source: str) -> np.ndarray:
    """The rows to keep, by rising radius, which is the first of the columns."""
    order = np.argsort(columns[0], kind="stable")
    repeated = np.diff(columns[0, order]) == 0
    for first, second in zip(order[:-1][repeated], order[1:][repeated], strict=True):
        if not np.array_equal(columns[:, first], columns[:, second], equal_nan=True):
            raise InputError(
                f"{source}:{lines[second]}: the radius {columns[0, first]:g} is also on line {lines[first]}, "
                "with different values; keep one of the rows"
            )
    return np.delete(order, 1 + np.flatnonzero(repeated))


def _require_no_negative(values: Real, lines: np.ndarray, source: str, name: str) -> None:
    if (values < 0).any():
        row = np.argmax(values < 0)
        raise InputError(f"{source}:{lines[row]}: {name} is {values[row]:g}; it cannot be negative")


def _last_digit(values: Real) -> float:
    """The finest decimal place that the column uses, within the 15 digits that a float keeps."""
    values = values[~np.isnan(values)]
    places = (int(Decimal(f"{value:.15g}").as_tuple().exponent) for value in values)
    return 10.0 ** min(places, default=0) if (values < 1e15).all() else 0.0
