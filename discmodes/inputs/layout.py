"""Find the header and the rows of a table in its text."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass

from discmodes.errors import InputError
from discmodes.inputs.columns import Column, interpret, is_unit
from discmodes.inputs.numbers import looks_numeric

SEPARATORS = ("\t", ";", ",", "|", " ")
MOST_ROWS, MOST_CELLS, LONGEST_LINE, HEADER_WITHIN = 10_000, 200, 10_000, 300
COMMENT = re.compile(r'\s*"?(?:#|%|//|!)+')
BLANK = re.compile(r'[\s,;|"=:+-]*')  # an empty row of a spreadsheet, or a rule under the header
WORD = re.compile(r'"[^"]*"|\S[^\s\[(]*(?:\s*(?:\[[^\]]*\]|\([^)]*\)))*')  # keeps a unit with its name

Line = tuple[int, str]


@dataclass(frozen=True)
class Layout:
    header_line: int
    columns: list[Column]
    separator: str
    rows: dict[int, list[str]]
    """The cells of each row, by its line number."""


def find_layout(text: str, source: str, expected: str) -> Layout:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if not BLANK.fullmatch(line)]
    if len(lines) > MOST_ROWS + HEADER_WITHIN:
        raise InputError(f"{source}: the table has more than the limit of {MOST_ROWS} rows; bin them")
    for number, line in lines:
        if len(line) > LONGEST_LINE:
            raise InputError(
                f"{source}:{number}: the line is longer than the limit of {LONGEST_LINE} characters"
            )
    headers = list(_possible_headers(lines))
    if not headers:
        raise InputError(
            f"{source}: no header names the columns; put a line such as `{expected}` above the rows"
        )
    _, index, separator = max(headers)
    titles = _trimmed(_titles(lines[index][1], separator))
    units = _units(lines[index + 1][1], separator, len(titles)) if index + 1 < len(lines) else None
    body = [
        (number, line)
        for number, line in lines[index + (2 if units else 1) :]
        if not COMMENT.match(line) and line.strip() != lines[index][1].strip()
    ]
    while body and _is_footnote(body[-1][1]):
        body.pop()
    if body:  # a header that was written as a comment often has spaces, whatever the rows have
        fitting = (mark for mark in (separator, *SEPARATORS) if len(_cells(body[0][1], mark)) == len(titles))
        separator = next(fitting, separator) if COMMENT.match(lines[index][1]) else separator
    rows = {number: _row(line, separator, len(titles), f"{source}:{number}") for number, line in body}
    return Layout(lines[index][0], interpret(titles, units), separator, rows)


def _possible_headers(lines: list[Line]) -> Iterator[tuple[tuple[int, ...], int, str]]:
    """Each way to read a line above the rows as the header, ranked; a title or a comment may look like one."""
    seen = False
    for index, (_, line) in enumerate(lines[:HEADER_WITHIN]):
        if seen and _is_row(line):
            return
        for rank, separator in enumerate(SEPARATORS):
            titles = _trimmed(_titles(line, separator))
            if not 2 <= len(titles) <= MOST_CELLS or _is_row(line):
                continue
            known = [column for column in interpret(titles) if column.quantity or column.name]
            if len(known) >= 2 and any(column.quantity == "r" for column in known):
                seen = True
                below = next((text for _, text in lines[index + 1 :] if _is_row(text)), "")
                fits = any(len(_trimmed(_cells(below, mark))) == len(titles) for mark in SEPARATORS)
                yield (fits, not COMMENT.match(line), len(known), index, -rank), index, separator


def _is_row(line: str) -> bool:
    return (
        not COMMENT.match(line)
        and sum(map(looks_numeric, re.split(r'[\s,;|"]+', line))) >= 2
        and not (re.match(r"\s*[^\W\d]+ [^\W\d]+", line))
    )


def _is_footnote(line: str) -> bool:
    """Words under the table, in one cell."""
    return bool(re.match(r'\s*"?[^\W\d]{2}', line)) and not _is_row(line)


def _titles(line: str, separator: str) -> list[str]:
    mark = COMMENT.match(line)
    if mark:
        line = re.sub(r"^ *(?:columns? *: *)?", "", line[mark.end() :], flags=re.I)
    return _cells(line, separator)


def _units(line: str, separator: str, count: int) -> list[str] | None:
    """The cells of this line, if it is a row of units."""
    for mark in (separator, " "):
        cells = re.sub(r"[\[\]()]", " ", line) if mark == " " else line
        units = _trimmed(_titles(cells, mark))
        if any(map(is_unit, units)) and not any(map(looks_numeric, units)):
            if len(units) == count or (mark != " " and 1 < len(units) < count):
                return ["" if BLANK.fullmatch(unit) else unit for unit in units]
    return None


def _cells(line: str, separator: str) -> list[str]:
    line = re.split(r'\s#(?=[^"]*$)', line, maxsplit=1)[0]
    if separator == " ":
        return [word.strip('"') for word in WORD.findall(line)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)]


def _row(line: str, separator: str, count: int, place: str) -> list[str]:
    cells = _trimmed(_cells(line, separator))
    if separator == "\t" and len(cells) != count and len(aligned := _cells(line, " ")) == count:
        return aligned  # tabs that only line the columns up
    if len(cells) > count or (separator == " " and len(cells) < count):
        hint = "; with decimal commas, separate the cells by semicolons" if separator == "," else ""
        raise InputError(f"{place}: the row has {len(cells)} cells, but the header has {count}{hint}")
    return cells + [""] * (count - len(cells))
