"""Distances and inclinations from SPARC's table of galaxies (Lelli, McGaugh & Schombert 2016, table 1)."""

import math
import re
from pathlib import Path
from typing import NamedTuple

from discmodes.basics.errors import InputError
from discmodes.inputs.catalogue import plain_name
from discmodes.inputs.formats import LARGEST_FILE
from discmodes.inputs.numbers import rough_number
from discmodes.inputs.text import read_text

# As the authors and as VizieR have them.
TITLES = (("Galaxy", "D", "e_D", "Inc", "e_Inc"), ("Name", "Dist", "e_Dist", "i", "e_i"))
DESCRIBED = re.compile(r"(?m)^ *\d+(?:- *\d+)? +[AIFE][\d.]+ +\S+ +(\S+)")


class Geometry(NamedTuple):
    line: int
    distance: float
    distance_error: float
    inclination: float
    inclination_error: float


def read_geometries(path: Path) -> dict[str, Geometry]:
    """By `plain_name`. The authors' rows do not keep to the bytes that they describe, so they are split."""
    text = read_text(path, LARGEST_FILE)
    rows = [_cells(line) for line in text.splitlines()]
    headers = (DESCRIBED.findall(text), *rows)
    found = ([each.index(title) for title in own] for each in headers for own in TITLES if {*own} <= {*each})
    if not (columns := next(found, None)):
        raise InputError(f"{path}: this is not SPARC's table of galaxies, with {', '.join(TITLES[0])}")
    geometries = {}
    for line, row in enumerate(rows, 1):
        if len(row) > max(columns):
            name, *cells = (row[index] for index in columns)
            if all(map(math.isfinite, numbers := list(map(rough_number, cells)))):
                geometries[plain_name(name)] = Geometry(line, *numbers)
    return geometries


def _cells(line: str) -> list[str]:
    """The last cell of a row lists references, with commas."""
    line = line.lstrip("#")
    separator = next(
        (each for each in "\t|;," if each in line and len(line.split(each)[0].split()) < 3), None
    )
    return [cell.strip(' "') for cell in line.split(separator)]
