"""What the cells of a table's header mean."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from discmodes.inputs.numbers import rough_number
from discmodes.inputs.unit_names import ANGLE, BRIGHTNESS, DENSITY, LENGTH, SPEED, kind_of, spelt_out

KINDS = {
    "r": (LENGTH, ANGLE),
    "v_c": (SPEED,),
    "Sigma": (DENSITY,),
    "sigma_r": (SPEED,),
    "SBdisk": (BRIGHTNESS,),
    "Vdisk": (SPEED,),
    "Vgas": (SPEED,),
    "Vbul": (SPEED,),
    "Sigma_gas": (DENSITY,),
}
"""The quantities that can be read, and the kinds of their units. The first is the default unit."""
OF_OTHER_PARTS = ("Vgas", "Vbul", "Sigma_gas")

# The first name of each is preferred, if a table has several.
NAMES = {
    "r": "r rad radi radius rgal galactocentricradius radii",
    "v_c": "vc vcirc vobs vrot v vel velocity vcircular circularvelocity circularspeed rotationvelocity "
    "rotationalvelocity rotationspeed rotationcurve",
    "Sigma": "sigma surfacedensity surfdens surfdensity surfacemassdensity sigmastar sigmastars sigmadisc "
    "sigmadisk sigmad stellarsurfacedensity discsurfacedensity disksurfacedensity",
    "sigma_r": "sigmar sigr sigmavr sigmarad sigmaradial dispersion disp veldisp vdisp velocitydispersion "
    "radialdispersion radialvelocitydispersion",
    "Vdisk": "vdisk vdisc",
    "Vgas": "vgas",
    "Vbul": "vbul vbulge",
    "Sigma_gas": "sigmagas gassigma gassurfacedensity surfacedensitygas",
    "SBdisk": "sbdisk sbdisc sb surfacebrightness brightness mu",
}
MEANINGS = {name: quantity for quantity, names in NAMES.items() for name in names.split()}
ERROR_WORDS = ("uncertainty", "uncert", "error", "err", "unc", "delta", "e", "d")
PAIR_WORDS = ("sigma", "sig", "")  # these mark errors only in a pair, as in sigma+ sigma- or V_lo V_hi
SIDES = {"upper": "upper up high hi plus p84 84", "lower": "lower low lo down dn minus p16 16"}
# These are sides only beside a word for an error. 3DBarolo numbers its two, as E_VROT1 and E_VROT2.
SHORT_SIDES = {"upper": "pos max p u 2", "lower": "neg min m l 1"}
AFFIXES = {word: (word, "") for word in ERROR_WORDS} | {
    affix: (word, side)
    for word in (*PAIR_WORDS, *ERROR_WORDS)
    for side in SIDES
    for mark in f"{SIDES[side]} {SHORT_SIDES[side] * (word in ERROR_WORDS)}".split()
    for affix in (word + mark, mark + word)
}
"""What a title adds to a name to make it that of its error, with the word and the side in it."""
LONGEST_TITLE = 80
LARGEST_LOGARITHM = 15
GREEK = str.maketrans({"Σ": "Sigma", "σ": "sigma", "μ": "mu", "Δ": "delta", "δ": "delta"})
SIGN = re.compile(r"(?<![a-z\d ])[+−-]|[+−-](?![a-z\d ])")  # between two words it is a hyphen


@dataclass(frozen=True)
class Column:
    title: str
    name: str = ""
    """The title in lower case and without its unit; for an error, the name of what it is the error of."""
    quantity: str | None = None
    units: tuple[str, ...] = ()
    """All that the file states for it."""
    is_error: bool = False
    side: str = ""
    """Of an error: upper, lower, or empty for both."""
    description: str = ""
    needs_pair: bool = False

    @property
    def known(self) -> bool:
        return self.name in MEANINGS

    @property
    def preferred(self) -> bool:
        return self.quantity is not None and self.name == NAMES[self.quantity].split()[0]

    @property
    def kind(self) -> str | None:
        return kind_of(self.units[0]) if self.units else None


@dataclass(frozen=True)
class Layout:
    """A table as a file of any format holds it."""

    header_line: int | None
    columns: list[Column]
    rows: dict[int, list[str]]
    """The cells of each row, by its line number; or by its own, where the format has no lines."""
    remarks: list[tuple[int | None, str]]
    """All the other text, with its line number."""
    separator: str | None = None
    """Of the cells of a typed table. A standard format has none."""
    name: str = ""
    """That of its sheet or extension, or the line above it."""
    faults: dict[int, str] = field(default_factory=dict)
    """What is wrong with a row. It matters only if the row is wanted."""


def interpret(titles: list[str], unit_rows: Sequence[list[str]] = ()) -> list[Column]:
    """The meaning of each column. Each of `unit_rows` has a cell for each, which may be empty."""
    alone = [titled(title, None) for title in titles]
    names = {column.name for column in alone}
    # sigma+ and sigma- belong to the column before them, unless an earlier one is itself spelt sigma.
    spelt = [_is_capital(each.title) if each.name == "sigma" else None for each in alone]
    columns = [
        titled(title, names if _is_capital(title) in spelt[:index] else names - {"sigma"})
        for index, title in enumerate(titles)
    ]
    sides = {(column.name, column.side) for column in columns}
    for index, column in enumerate(columns):
        if column.needs_pair and any((column.name, side) not in sides for side in SIDES):
            column = alone[index]
        columns[index] = replace(
            column, units=(*column.units, *(row[index] for row in unit_rows if row[index]))
        )
    columns = [_which_sigma(column, columns) for column in columns]
    for index, column in enumerate(columns):
        if index and column.is_error and not column.name:  # a bare "error" belongs to the column before it
            columns[index] = replace(
                column, name=columns[index - 1].name, quantity=columns[index - 1].quantity
            )
        # The CDS writes e_V for the lower error if there is an E_V for the upper.
        if column.title[:2] in ("e_", "E_") and column.title[0].swapcase() + column.title[1:] in titles:
            columns[index] = replace(column, side="lower" if column.title[0] == "e" else "upper")
    return columns


def with_logarithms(units: list[str], rows: Collection[list[str]]) -> list[str]:
    """The CDS writes a logarithm's unit in square brackets. Others write any so, as their numbers show."""
    marked = [index for index, unit in enumerate(units) if re.fullmatch(r"\[[^\]]*\]", unit)]
    numbers = ([abs(rough_number(row[index])) for row in rows] for index in marked if kind_of(units[index]))
    if any(2 * sum(number > LARGEST_LOGARITHM for number in each) > len(each) for each in numbers):
        return units
    return [f"dex({unit[1:-1]})" if index in marked else unit for index, unit in enumerate(units)]


def titled(title: str, names: Collection[str] | None = ()) -> Column:
    """Split a title into a name and a unit, as in `r [kpc]`, `r/kpc`, `r_kpc` or `r in kpc`.

    It may be the error of a quantity, or of one of the table's `names`. With None it is no error.
    """
    text = spelt_out(title[:LONGEST_TITLE]).translate(GREEK)
    text = re.sub(r"\([rR]\)", "", re.sub(r"±|\+/?-", "err", text)).strip()
    cuts = [len(text), *reversed([match.start() for match in re.finditer(r"[\s_/\[(,]", text)])]
    unknown = Column(title)
    for cut in cuts:
        unit = re.sub(r"^[\s_/,]*(in\s)?", "", text[cut:])
        if unit and unit[0] not in "[(" and not kind_of(unit):
            continue
        words = (
            unicodedata.normalize("NFKC", text[:cut]).lower().replace("*", "star").replace("\\ast", "star")
        )
        words = SIGN.sub(lambda sign: " plus " if sign[0] == "+" else " minus ", words)
        name, units = re.sub(r"\\(?:math)?rm|[\W_]", "", words), (unit,) if unit else ()
        if name in MEANINGS:
            return Column(title, name, MEANINGS[name], units)
        if names is not None and (error := _error_of(name, words, names)):
            base, word, side = error
            return Column(title, base, MEANINGS.get(base), units, True, side, needs_pair=word in PAIR_WORDS)
        if name:
            unknown = Column(title, name, units=units)
    return unknown


def _error_of(name: str, words: str, names: Collection[str]) -> tuple[str, str, str] | None:
    """The name of what this is the error of, which is empty if it does not say, the word and the side."""
    bases = sorted((base for base in {*names, *MEANINGS, ""} if base in name), key=lambda b: (-len(b), b))
    for base in bases:
        for before, _, after in (name.partition(base), name.rpartition(base)) if base else [(name, "", "")]:
            if before + after not in AFFIXES:
                continue
            word, side = AFFIXES[before + after]
            # A single letter must lead or stand apart: Vd is a disc's speed, and e1 an ellipticity.
            apart = word == "e" and base in names and re.search(r"(?<![a-z])e(?![a-z])", words)
            leads = before.startswith(word) and (base or (word == "e" and len(name) > 2))
            if (len(word) != 1 or (apart and base) or leads) and (word or not base or base in names):
                return base, word, side
    return None


def _is_capital(title: str) -> bool:
    return bool(re.search("Sigma|Σ|SIGMA", title))


def _which_sigma(column: Column, columns: list[Column]) -> Column:
    """A bare `sigma` may be Σ or σ_r. Its unit, its capital or the other columns must tell which."""
    if column.quantity == "Sigma" and column.kind == BRIGHTNESS:
        return replace(column, quantity="SBdisk")
    if column.name != "sigma" or column.kind == DENSITY:
        return column
    if column.kind == SPEED:
        return replace(column, quantity="sigma_r")
    if re.search("Sigma|Σ", column.title):
        return column
    if any(re.search("Sigma|Σ", other.title) for other in columns if other.name == "sigma"):
        return replace(column, quantity="sigma_r")
    present = {other.quantity for other in columns if not other.is_error and other.name != "sigma"}
    return replace(
        column, quantity="Sigma" if "sigma_r" in present else "sigma_r" if "Sigma" in present else None
    )
