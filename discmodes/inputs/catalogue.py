"""Which table of a file is meant, and which of its galaxies. No row is judged before that is known."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.inputs.columns import KINDS, OF_OTHER_PARTS
from discmodes.inputs.formats import layouts
from discmodes.inputs.numbers import looks_numeric, rough_number
from discmodes.inputs.selection import LISTED, Selection
from discmodes.inputs.table_file import TableFile, choices

FEWEST_ROWS = 4
AS_ONE = "all"
GALAXY = re.compile(r"(?i)[\W_]*(?:gal(?:axy)?[\W_]*(?:name|id|no|number)?|ngc|ugc|pgc)[\W_]*")
NAME = re.compile(r"(?i:name|obj|target|(?<![a-z])id$)|[a-z]ID$")  # or it may be that of a ring or a star
ROUGHER = 3  # rows that scatter this many times as much together as apart are not of one curve

Groups = dict[str, list[int]]
"""The lines that have each label."""


class Chosen(NamedTuple):
    selection: Selection
    indices: dict[str, int]
    """The column of each quantity."""
    galaxy: str | None = None
    warnings: tuple[str, ...] = ()

    def only(self, galaxy: str, lines: list[int]) -> "Chosen":
        layout = replace(
            self.selection.layout, rows={line: self.selection.layout.rows[line] for line in lines}
        )
        return self._replace(selection=replace(self.selection, layout=layout), galaxy=galaxy)


def galaxies_in(file: TableFile) -> list[str]:
    tables = _tables(file, ["r"], [each for each in KINDS if each not in ("r", *OF_OTHER_PARTS)])
    return list(dict.fromkeys(name for _, name, _ in _parts(tables, None) if name))


def has_column(file: TableFile, quantity: str) -> bool:
    return any(quantity in table.indices for table in _tables(file, ["r"], [quantity]))


def chosen_table(file: TableFile, needed: Sequence[str], optional: Sequence[str]) -> Chosen:
    tables, wanted = _tables(file, needed, optional), None if file.galaxy in (None, "*") else str(file.galaxy)
    if wanted == AS_ONE and len(tables) == 1:
        return tables[0]
    parts = list(_parts(tables, wanted))
    names = list(dict.fromkeys(name for _, name, _ in parts if name))
    if wanted is None and len(parts) == 1:
        return tables[0]._replace(warnings=tuple(_about_blocks(tables[0]))[:1])
    if not names and tables[0].selection.layout.faults:  # they may hide the names, and are refused by line
        return tables[0]
    meant = [name for name in names if wanted and _same(name, wanted)]
    found = [table for _, name, table in parts if name in ([wanted] if wanted in meant else meant)]
    if len(found) == 1:
        if further := _parted(found[0]):
            warning = f"{file.file}: within {wanted}, {further[0]} several curves, which are fitted as one."
            return found[0]._replace(warnings=(warning,))
        return found[0]
    if not names:
        raise InputError(
            f"{file.file}: no column names its galaxy, so it has no {wanted!r}; leave galaxy out"
        )
    close = get_close_matches(wanted or "", names, 3)
    shown = ", ".join([*close, *(name for name in names if name not in close)][: LISTED // 2])
    shown += f" and {len(names) - LISTED // 2} more" * (len(names) > LISTED // 2)
    cure = f"Choose one beside the file, as in galaxy: {(close or names)[0]}"
    if len(tables) > 1 and (found or wanted in (None, AS_ONE)):
        raise InputError(
            f"{file.file}: {len(tables)} of its tables have the columns {', '.join(needed)}: {shown}. "
            f"{cure}, or save the one that is meant by itself"
        )
    cure += ', or give them all to `discmodes sweep`, with sweep: {model.galaxy: "*"}'
    if wanted:
        raise InputError(f"{file.file}: there is no galaxy {wanted!r} among {shown}. {cure}")
    raise InputError(
        f"{file.file}: {parts[0][0]} {len(names)} galaxies or curves: {shown}. {cure}. If the rows are one "
        f"curve, write galaxy: {AS_ONE}"
    )


def _tables(file: TableFile, needed: Sequence[str], optional: Sequence[str]) -> list[Chosen]:
    """Those that have the columns."""
    found, refusals = [], []
    for layout in layouts(Path(file.file), choices(file)):
        selection, indices = Selection(layout, str(file.file), choices(file)), dict[str, int]()
        try:
            for quantity in (*needed, *optional):
                if (index := selection.column(quantity)) is not None:
                    indices[quantity] = index
                elif quantity in needed:
                    raise selection.missing(quantity)
            found.append(Chosen(selection, indices))
        except InputError as refusal:
            refusals.append((len(indices), refusal))
    if not found:
        raise max(refusals, key=lambda each: each[0])[1]
    if any(len(set(each.indices.values())) < len(each.indices) for each in found):
        raise InputError(f"{file.file}: columns gives the same column for two quantities")
    long = [each for each in found if np.isfinite(_numbers(each, "r")).sum() >= FEWEST_ROWS]
    return long or found[-1:]


def _parts(tables: list[Chosen], wanted: str | None) -> Iterator[tuple[str, str, Chosen]]:
    """Each galaxy of each table: what tells it from the others, its name and its rows."""
    for number, table in enumerate(tables, 1):
        labelled = list(_labelled(table))
        named = [
            each for title, each in labelled if len(each) == 1 and (GALAXY.match(title) or NAME.search(title))
        ]
        own = table.selection.layout.name or str(number) * (len(tables) > 1)
        by, groups = _parted(table) or ("", named[0] if named else {own: list(table.selection.layout.rows)})
        if wanted and not looks_numeric(wanted) and not any(_same(name, wanted) for name in groups):
            groups = next((each for _, each in labelled if any(_same(name, wanted) for name in each)), groups)
        yield from ((by, name, table.only(name, lines)) for name, lines in groups.items())


def _parted(table: Chosen) -> tuple[str, Groups] | None:
    """What parts the rows into several curves: a column of names, any column that does so, or their order."""
    labelled = sorted((each for each in _labelled(table) if len(each[1]) > 1), key=lambda each: len(each[1]))
    labelled.sort(key=lambda each: (not GALAXY.fullmatch(each[0]), not NAME.search(each[0])))
    for title, groups in labelled:
        repeats = max(map(len, groups.values())) >= FEWEST_ROWS
        if GALAXY.fullmatch(title) or (repeats and (NAME.search(title) or _disagree(table, groups))):
            return f"the column {title} names", groups
    steps = np.sign(np.nan_to_num(np.diff(_numbers(table, "r"))))
    runs = _grouped(table, map(str, np.cumsum([1, *(steps * steps.sum() < 0)])))
    if len(runs) > 1 and _disagree(table, runs):
        return f"the radii start again at line {runs['2'][0]}, and so number", runs
    return None


def _about_blocks(table: Chosen) -> Iterator[str]:
    """Of each column of words that parts the rows into blocks, though their curves agree."""
    for title, groups in _labelled(table):
        in_order = [line for lines in groups.values() for line in lines] == list(table.selection.layout.rows)
        long = len(groups) > 1 and min(map(len, groups.values())) >= FEWEST_ROWS
        if in_order and long and not any(map(looks_numeric, groups)):
            yield (
                f"{table.selection.source}: the column {title} parts the rows into {len(groups)} blocks, "
                f"which are fitted as one. Choose one, as in galaxy: {next(iter(groups))}, or write "
                f"galaxy: {AS_ONE}."
            )


def _labelled(table: Chosen) -> Iterator[tuple[str, Groups]]:
    """The rows by each column that is left. An empty cell repeats the one above, as in a printed table."""
    layout = table.selection.layout
    for index, column in enumerate(layout.columns):
        if index not in table.indices.values() and not column.is_error:
            cells = {line: row[index] for line, row in layout.rows.items()}
            # The cells of a faulty row may have slipped, so its label counts only if a sound row has it too.
            sound = {cell for line, cell in cells.items() if line not in layout.faults}
            labels = [cell * (cell in sound) for cell in cells.values()]
            if first := next(filter(None, labels), None):
                filled: Iterable[str] = accumulate([first, *labels[1:]], lambda above, own: own or above)
                yield table.selection.title(index), _grouped(table, filled)


def _grouped(table: Chosen, labels: Iterable[str]) -> Groups:
    groups = defaultdict(list)
    for line, label in zip(table.selection.layout.rows, labels, strict=False):
        groups[label].append(line)
    return dict(groups)


def _disagree(table: Chosen, groups: Groups) -> bool:
    """Whether the groups are different curves, and not samples of one."""
    place = {line: index for index, line in enumerate(table.selection.layout.rows)}
    long = [[place[line] for line in lines] for lines in groups.values() if len(lines) >= FEWEST_ROWS]
    if len(long) < 2:
        return False
    r = _numbers(table, "r")
    for values in (_numbers(table, quantity) for quantity in table.indices if quantity != "r"):
        apart = np.concatenate([_off_chord(r[rows], values[rows]) for rows in long])
        together = _off_chord(r[np.concatenate(long)], values[np.concatenate(long)])
        if apart.size and together.mean() > ROUGHER * apart.mean() + np.finfo(np.float32).eps:
            return True
    return False


def _off_chord(r: Real, values: Real) -> Real:
    """How far each value lies from the line between its neighbours, as a share of the three."""
    usable = np.flatnonzero(np.isfinite(r + values) & (values != 0))
    x, y = (each[usable[np.argsort(r[usable], kind="stable")]] for each in (r, values))
    share = np.divide(x[1:-1] - x[:-2], x[2:] - x[:-2], out=0 * x[2:], where=x[2:] > x[:-2])
    return np.abs(y[1:-1] - y[:-2] - share * (y[2:] - y[:-2])) / np.abs([y[:-2], y[1:-1], y[2:]]).sum(axis=0)


def _numbers(table: Chosen, quantity: str) -> Real:
    return np.array(
        [rough_number(row[table.indices[quantity]]) for row in table.selection.layout.rows.values()]
    )


def _same(name: str, wanted: str) -> bool:
    return plain_name(name) == plain_name(wanted)


def plain_name(name: str) -> str:
    """NGC 24 is ngc0024."""
    return re.sub(r"[\s_]|(?<![\d.])0+(?=\d)", "", name.lower())
