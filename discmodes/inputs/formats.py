"""The tables in a file, of whatever format. Its content tells which; astropy reads the standard ones."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from fnmatch import fnmatch
from functools import lru_cache
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.inputs.columns import Column, Layout, interpret, with_logarithms
from discmodes.inputs.layout import MOST_CELLS, MOST_LINES, NoHeader, find_layouts
from discmodes.inputs.table_file import Choice
from discmodes.inputs.text import decoded, read_bytes, read_text

LARGEST_FILE = 5 * 1024**2
FITS, ZIP, OLD_EXCEL = b"SIMPLE  =", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
IPAC_TYPES = "|".join(  # the standard lets each be cut short
    word[:length]
    for word in ("double", "float", "real", "integer", "long", "char", "date")
    for length in range(1, len(word) + 1)
)
SIGNS = {
    "ECSV": r"\A\s*# %ECSV",
    "VOTable": r"\A\s*<(?s:.*?)VOTABLE\b",
    "CDS": r"(?im)^Byte-by-byte Description",
    "IPAC": r"(?m)\A(?:\\.*\n|[ ]*\n)*\|.*\n"
    rf"\|(?:[ -]*(?i:{IPAC_TYPES})[ -]*\|)+",
}
CDS_SECTION = re.compile(
    r"(?im)^Byte-by-byte Description of file:(.*)\n(?:(?:.*\n)*?[-=]{6,}\s*?(?:\n|\Z)){3}"
)


def layouts(path: Path, choices: Mapping[str, Choice]) -> list[Layout]:
    """A file may hold several tables."""
    data = read_bytes(path, LARGEST_FILE)
    if data.startswith(FITS):
        return _standard("FITS", data, path)
    if data.startswith((ZIP, OLD_EXCEL)):
        return _sheets(data, path, choices)
    text = decoded(data, path)
    if name := next((name for name, sign in SIGNS.items() if re.search(sign, text)), None):
        try:
            return _standard(name, data if name == "VOTable" else text, path)
        except InputError:
            if name != "ECSV":
                raise
            return [_edited_ecsv(text, path, choices)]
    try:
        return _typed(text, str(path), tuple(choices.items()))
    except NoHeader:
        # The CDS describes the columns of a catalogue's files in a ReadMe beside them.
        readme = path.with_name("ReadMe")
        for section in CDS_SECTION.finditer(read_text(readme, LARGEST_FILE) if readme.is_file() else ""):
            patterns = (each.removesuffix(".gz") for each in section[1].replace(",", " ").split())
            if any(fnmatch(path.name.removesuffix(".gz"), pattern) for pattern in patterns):
                return _standard("CDS", f"{section[0]}\n{text}", path)
        raise


@lru_cache(maxsize=4)  # a galaxy reads its file for each of its parts, and a search at every step
def _typed(text: str, source: str, choices: tuple[tuple[str, Choice], ...]) -> list[Layout]:
    return find_layouts(text, source, dict(choices))


def _standard(name: str, content: Any, path: Path) -> list[Layout]:
    if name == "VOTable" and re.search(rb"STREAM[^>]*href", content):
        raise InputError(f"{path}: this VOTable only links to its rows; save it with them inside")
    with _read_as(name, path):
        return [layout for table in _astropy_tables(name, content) for layout in _layouts(table)]


def _edited_ecsv(text: str, path: Path, choices: Mapping[str, Choice]) -> Layout:
    """One that is edited by hand may break the standard, and still list its units."""
    from astropy.table.meta import get_header_from_yaml

    with _read_as("ECSV", path):
        listed = "".join(re.findall(r"(?m)^# datatype:.*\n(?:# [ -].*\n)*", text))
        header = get_header_from_yaml(line[2:] for line in listed.splitlines())
        units = {str(column["name"]).strip(): str(column.get("unit", "")) for column in header["datatype"]}
    layout = find_layouts(re.sub(r"(?m)^#.*", "", text), str(path), choices)[0]
    titles = [column.title for column in layout.columns]
    if not set(titles) <= set(units):
        raise InputError(f"{path}: cannot be read as ECSV: its header lists other columns than {titles}")
    stated = with_logarithms([units[title] for title in titles], layout.rows.values())
    return replace(layout, columns=interpret(titles, [stated]), separator=None)


def _astropy_tables(name: str, content: Any) -> list[Any]:
    from astropy.io import ascii, fits, votable
    from astropy.table import Table

    if name == "FITS":
        parts = [hdu for hdu in fits.open(io.BytesIO(content)) if not hdu.is_image]
        tables = [Table.read(hdu, unit_parse_strict="silent") for hdu in parts]
    elif name == "VOTable":
        found = votable.parse(io.BytesIO(content)).iter_tables()
        tables = [table.to_table(use_names_over_ids=True) for table in found]
    else:
        tables = [ascii.read(list(filter(str.strip, content.splitlines())), format=name.lower(), guess=False)]
    if not any(table.columns for table in tables):
        raise ValueError("it holds no table")
    return tables


def _layouts(table: Any) -> Iterator[Layout]:
    """Its columns of single values are one table, and its arrays of each length another, as IDL has them."""
    given = list(table.columns.values())
    cells = [_texts(getattr(column, "value", column)) for column in given]
    shapes = [tuple(map(len, own)) if own and isinstance(own[0], list) else () for own in cells]
    notes = [table.meta.get(key, ()) for key in ("comments", "description")]
    remarks: list[tuple[int | None, str]] = [(None, str(line)) for n in notes for line in np.atleast_1d(n)]
    name = str(next(filter(None, map(table.meta.get, ("EXTNAME", "name", "ID"))), ""))
    for shape in dict.fromkeys(shapes):
        inside = [index for index, own in enumerate(shapes) if own == shape]
        order = sorted(range(len(given)), key=lambda index: bool(shape) and index not in inside)
        # A single value, such as a galaxy's name, holds for every element of the arrays in its row.
        blocks = [
            [cells[i][row] if i in inside else ["" if shapes[i] else cells[i][row]] * count for i in order]
            for row, count in enumerate(shape)
        ] or [[cells[i] if i in inside else [""] * len(table) for i in order]]
        rows = [list(row) for block in blocks for row in zip(*block, strict=True)]
        rows = [row for row in rows if not shape or set(row[: len(inside)]) - {"", "nan"}]  # padding
        units = with_logarithms([str(getattr(given[i], "unit", None) or "") for i in order], rows)
        meant = interpret([given[i].info.name for i in order], [units])
        columns = [
            replace(each, description=given[i].info.description or "") if i in inside else Column(each.title)
            for i, each in zip(order, meant, strict=True)
        ]
        yield Layout(None, columns, dict(enumerate(rows, 1)), remarks, name=name)


def _texts(values: Any) -> list[Any]:
    """Each cell as text, which is empty if it is masked; or as a list of such, if it is an array."""
    if not isinstance(values, np.ndarray) or values.ndim > 2 or values.dtype.names:
        return [""] * len(values)
    if values.ndim == 2 or (values.dtype == object and any(np.ndim(cell) for cell in values)):
        return [_texts(np.atleast_1d(cell).ravel()) for cell in values]
    plain = np.char.decode(values, errors="replace") if values.dtype.kind == "S" else values
    texts = np.where(
        getattr(values, "mask", False), "", np.char.strip(np.asarray(plain).astype(str))
    ).tolist()
    listed = texts and re.fullmatch(r"[\d.eE+-]+(?:, ?[\d.eE+-]+){3,}", texts[0])  # as WALLABY's arrays are
    return [text.replace(" ", "").split(",") for text in texts] if listed else texts


def _sheets(data: bytes, path: Path, choices: Mapping[str, Choice]) -> list[Layout]:
    """A sheet is as loose as any typed table, so it is read as one."""
    if b"xl/workbook" not in data:
        raise InputError(f"{path}: this is not a text file, nor an xlsx spreadsheet; save it as xlsx or CSV")
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{path}: a spreadsheet needs openpyxl; install the extra with: pip install 'discmodes[xlsx]'"
        ) from None
    with _read_as("xlsx", path):
        archive = zipfile.ZipFile(io.BytesIO(data))
        parts = [part for part in archive.infolist() if part.filename.endswith(".xml")]
        if sum(part.file_size for part in parts) > 2 * LARGEST_FILE:
            raise ValueError("its cells unpack to over 10 MiB; save the table by itself, as CSV")
        # A program may write formulas without their values. A refusal then shows the formula, not a blank.
        sheets = b"".join(map(archive.read, parts))
        calculated = b"</f>" not in sheets or bool(re.search(rb"</f><v>[^<]", sheets))
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=calculated)
        texts = {sheet.title: _as_text(sheet) for sheet in book.worksheets}
    found, refusals = [], [InputError(f"{path}: the spreadsheet is empty")]
    for name, text in texts.items():
        try:
            tables = find_layouts(text, str(path), choices, sheet=True) if text.strip() else []
            found += [replace(each, name=each.name if tables[1:] else name) for each in tables]
        except InputError as refusal:
            refusals.append(refusal)
    if not found:
        raise refusals[-1]
    return found


def _as_text(sheet: Any) -> str:
    """What stands beyond an empty column to the right of the numbers becomes a remark."""
    rows = []
    for row in sheet.iter_rows(max_row=MOST_LINES + 1, max_col=MOST_CELLS, values_only=True):
        filled = MOST_CELLS - row.count(None)
        rows.append(row[: max(i for i, cell in enumerate(row, 1) if cell is not None)] if filled else ())
    columns = [[cell for cell in column if cell is not None] for column in zip_longest(*rows)]
    numeric = [sum(isinstance(cell, int | float) for cell in column) > 3 for column in columns]
    edge = next((i for i, each in enumerate(columns) if not each and any(numeric) > any(numeric[i:])), None)
    text = io.StringIO()
    for row in rows:
        cells = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        csv.writer(text, delimiter="\t", lineterminator="").writerow(cells[:edge])
        note = " ".join(cells[edge:]).replace('"', "″").strip() if edge else ""
        text.write(f" # {note}\n" if note else "\n")
    return text.getvalue()


@contextmanager
def _read_as(name: str, path: Path) -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of departures from a standard that change no number
        try:
            yield
        except Exception as error:  # the libraries raise errors of any class at a damaged file
            cause = str(error).strip().partition("\n")[0][:200] or type(error).__name__
            raise InputError(f"{path}: cannot be read as {name}: {cause}") from None
