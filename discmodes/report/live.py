"""What the live spheres did to the modes, in words and in a table."""

from collections.abc import Sequence

from discmodes.basics.text import in_a_list
from discmodes.models.disc import Disc
from discmodes.report.digits import speed_and_growth, speed_name
from discmodes.report.tables import Table, tabled
from discmodes.results.modes import Eigenmode, Solution

NOTE = (
    "Each mode is followed while the spheres' answer is turned down to nothing. One with no rigid values "
    "stops growing on the way, or cannot be followed. A sphere's gain is a share of the angular momentum "
    "that the losing resonances of the disc give up."
)
CAPTION = (
    "The fastest mode. Left: each sphere's excess density in the plane, in red, under the outline of the "
    "disc's pattern, which turns anticlockwise. Right: the angular momentum that its strongest resonances "
    "lΩ₁ + kΩ₂ = Re ω gain, on the scale of the disc's L_m(l). For m = 2, (0, 2) is corotation."
)


def about_spheres(growing: Sequence[Eigenmode], disc: Disc) -> list[str]:
    """A sentence on the fastest mode, with no full stop."""
    if not (disc.spheres and growing):
        return []
    mode, names = growing[0], in_a_list([each.label for each in disc.spheres], "and")
    who, frequency = "the fastest mode" if growing[1:] else "the mode", mode.frequency
    if (rigid := frequency.omega_rigid) is None or rigid.imag <= 0:
        return [f"With {names} rigid, {who} could not be followed to one that grows"]
    turning, growth = speed_and_growth(mode.m, rigid, _error(mode))
    values = f"{speed_name(mode.m)} = {turning} and γ = {growth} {disc.units.frequency}".rstrip()
    return [f"With {names} rigid, {who} has {values}; live, it grows {_pace(mode.growth_rate / rigid.imag)}"]


def _pace(ratio: float) -> str:
    if ratio >= 2:
        return f"about {float(f'{ratio:.2g}'):g} times as fast"
    change = f"{abs(ratio - 1):.0%}"
    return "as fast" if change == "0%" else f"{change} {'faster' if ratio > 1 else 'more slowly'}"


def rigid_table(solution: Solution, modes: Sequence[Eigenmode]) -> Table:
    def cells(mode: Eigenmode) -> dict[str, str]:
        rigid, speed = mode.frequency.omega_rigid, speed_name(mode.m)
        live = speed_and_growth(mode.m, mode.omega, mode.error)
        held = ("", "") if rigid is None else speed_and_growth(mode.m, rigid, _error(mode))
        row = {"#": str(solution.modes.index(mode) + 1)}
        row |= zip((speed, "γ", f"{speed}, rigid", "γ, rigid"), (*live, *held), strict=True)
        if (pattern := mode.pattern) and mode.m and (lost := -pattern.L_m.clip(max=0).sum()):
            row |= {f"gain of {each.label}": f"{each.L_m.sum() / lost:z.1%}" for each in pattern.spheres}
        return row

    return tabled(cells(mode) for mode in modes if mode.pattern and mode.pattern.spheres)


def _error(mode: Eigenmode) -> float | None:
    """The rigid mode is shown to no more digits than the live one."""
    own = mode.frequency.error_rigid
    return None if own is None else max(own, mode.error or 0)
