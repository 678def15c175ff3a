"""What the cells of a table's header mean."""

import re
import unicodedata
from dataclasses import dataclass, replace

SPEED = {"km/s": 1.0, "kms": 1.0, "kmps": 1.0, "km/sec": 1.0, "m/s": 1e-3, "cm/s": 1e-5}
SPEED |= {"pc/myr": 0.97779222, "kpc/gyr": 0.97779222, "kpc/myr": 977.79222}
UNITS: dict[str, dict[str, float]] = {
    "r": {"kpc": 1.0, "pc": 1e-3, "mpc": 1e3, "ly": 3.0660139e-4, "m": 3.2407793e-20, "cm": 3.2407793e-22},
    "v_c": SPEED,
    "Sigma": {
        "m/pc2": 1.0,
        "mpc2": 1.0,
        "m/kpc2": 1e-6,
        "mkpc2": 1e-6,
        "kg/m2": 478.84515,
        "g/cm2": 4788.4515,
    },
    "sigma_r": SPEED,
    "Vdisk": SPEED,
    "SBdisk": {"l/pc2": 1.0, "l/kpc2": 1e-6},
}
"""For each quantity, its units in kpc, km/s and M☉/pc², spelt as `_plain_unit` leaves them."""
UNIT_HELP = {"r": "kpc or pc", "Sigma": "Msun/pc^2 or Msun/kpc^2", "SBdisk": "L/pc^2"}

# The first name of each is preferred, if a table has several.
NAMES = {
    "r": "r rad radius rgal galactocentricradius",
    "v_c": "vc vcirc vobs vrot v vel velocity vcircular circularvelocity circularspeed rotationvelocity "
    "rotationalvelocity rotationspeed rotationcurve",
    "Sigma": "sigma surfacedensity surfdens surfdensity surfacemassdensity sigmastar sigmastars sigmadisc "
    "sigmadisk sigmad stellarsurfacedensity discsurfacedensity disksurfacedensity",
    "sigma_r": "sigmar sigr sigmavr sigmarad sigmaradial dispersion disp veldisp vdisp velocitydispersion "
    "radialdispersion radialvelocitydispersion",
    "Vdisk": "vdisk vdisc",
    "SBdisk": "sbdisk sbdisc",
}
MEANINGS = {name: quantity for quantity, names in NAMES.items() for name in names.split()}
ERROR_WORDS = ("uncertainty", "error", "err", "unc", "e", "d")


@dataclass(frozen=True)
class Column:
    title: str
    quantity: str | None = None
    name: str = ""
    unit: str = ""
    is_error: bool = False

    @property
    def preferred(self) -> bool:
        return self.quantity is not None and self.name == NAMES[self.quantity].split()[0]


def interpret(titles: list[str], units: list[str] | None = None) -> list[Column]:
    """The meaning of each column. `units` is a second row of the header, if there is one."""
    columns = [_column(title) for title in titles]
    for index, unit in enumerate((units or [])[: len(columns)]):
        columns[index] = replace(columns[index], unit=columns[index].unit or unit)
    columns = [_which_sigma(column, columns) for column in columns]
    for index, column in enumerate(columns[1:], 1):
        if column.is_error and column.quantity is None:  # a bare "error" belongs to the column before it
            columns[index] = replace(column, quantity=columns[index - 1].quantity)
    return columns


def factor(quantity: str, unit: str) -> float | None:
    """What turns this unit into ours, or None if it is not a known unit of the quantity."""
    unit = unit.strip("[]() ")
    power = re.match(r"(?:1e|10\^|10\*\*)\{?\+?(\d\d?)\}?", unit)
    size = UNITS[quantity].get(_plain_unit(unit[power.end() :] if power else unit))
    return size * 10.0 ** int(power[1]) if size and power else size


def is_unit(text: str) -> bool:
    return any(factor(quantity, text) for quantity in UNITS)


def _column(title: str) -> Column:
    """Split a title into a known name and a unit, as in `r [kpc]`, `r/kpc`, `r_kpc` or `r in kpc`."""
    text = re.sub(r"\([rR]\)", "", title[:80].replace("Σ", "Sigma").replace("σ", "sigma")).strip()
    cuts = [len(text), *reversed([match.start() for match in re.finditer(r"[\s_/\[(,]", text)])]
    for cut in cuts:
        name = re.sub(
            r"\\(?:math)?rm|[\W_]", "", unicodedata.normalize("NFKC", text[:cut]).lower().replace("*", "star")
        )
        unit = re.sub(r"^[\s_/,]*(in\s)?", "", text[cut:])
        if unit and unit[0] not in "[(" and not is_unit(unit):
            continue
        if name in MEANINGS:
            return Column(title, MEANINGS[name], name, unit)
        for word in ERROR_WORDS:
            for base in (name.removeprefix(word), name.removesuffix(word) if len(word) > 1 else name):
                if base in MEANINGS or (not base and len(word) > 1):
                    return Column(title, MEANINGS.get(base), base, unit, is_error=True)
    return Column(title)


def _which_sigma(column: Column, columns: list[Column]) -> Column:
    """A bare `sigma` may be Σ or σ_r. Its unit, its capital or the other columns must tell which."""
    if column.name != "sigma":
        return column
    for quantity in ("Sigma", "sigma_r"):
        if factor(quantity, column.unit):
            return replace(column, quantity=quantity)
    others = [other for other in columns if other.quantity and not other.is_error and other.name != "sigma"]
    if re.search("Sigma|Σ", column.title):
        return column
    if any(re.search("Sigma|Σ", other.title) for other in columns if other.name == "sigma"):
        return replace(column, quantity="sigma_r")
    present = {other.quantity for other in others}
    return replace(
        column, quantity="Sigma" if "sigma_r" in present else "sigma_r" if "Sigma" in present else None
    )


def _plain_unit(unit: str) -> str:
    """Lower case, with no mark for the Sun, and with `km s^-1` made `km/s`."""
    text = unicodedata.normalize("NFKC", unit).lower().replace("−", "-").replace("solmass", "m")
    text = re.sub(r"\\(?:math)?rm|[\s_^*$\\{}\[\]()·.,☉⊙?\ufffd]|solar|sol|sun|odot", "", text).replace(
        "per", "/"
    )
    text = re.sub(r"(?<=m)(s|sec)-1$", r"/\1", re.sub(r"(?<=pc)([mg]yr)-1$", r"/\1", text))
    return re.sub(r"^mo/", "m/", re.sub(r"(k?pc|c?m)-2$", r"/\g<1>2", text))
