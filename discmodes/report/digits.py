"""Print only the digits that an error supports."""

import math

from discmodes.models.units import MYR_PER_TIME_UNIT, Units
from discmodes.results.modes import Eigenmode

# With no error to go by, ω is shown well enough to tell one mesh from the next.
UNCHECKED_DIGITS = 5
MOST_DIGITS = 12  # beyond these, rounding rules
MASS_KNOWN_TO = 0.01  # no data give a disc's mass better


def measured(value: float, error: float | None) -> str:
    """`0.43944 ± 0.00002`. The printed bar covers the true one, the rounding of the value included."""
    if error is None or not math.isfinite(error):
        return rounded(value, None)
    place, steps = _bar(value, error)
    return _to_place(place, value, steps * 10.0**place)


def rounded(value: float, error: float | None, scale: float | None = None) -> str:
    """The value alone. With no error, it has five digits of `scale`, which is by default the value itself."""
    if error is not None and math.isfinite(error):
        return _to_place(_bar(value, error)[0], value)
    return _to_place(_exponent(scale or value) + 1 - UNCHECKED_DIGITS, value)


def three_digits(value: float) -> str:
    """With no power of ten between 0.0001 and a million."""
    return f"{float(f'{value:.3g}'):g}"


def at_least(bound: float) -> str:
    """Three digits, rounded down so that the bound still holds."""
    step = 10.0 ** (_exponent(bound) - 2)
    return three_digits(math.floor(bound / step + 1e-9) * step)


def speed(m: int, omega: complex) -> float:
    """Ω_p; or Re ω for m = 0, which has no pattern speed."""
    return omega.real / max(m, 1)


def speed_name(m: int) -> str:
    return "Ω_p" if m else "Re ω"


def speed_and_growth(
    m: int, omega: complex, error: float | None = None, bars: bool = True
) -> tuple[str, str]:
    scale = max(abs(speed(m, omega)), abs(omega.imag))
    if error is not None and not math.isfinite(error):
        place, bar = _exponent(scale) - 1, " ± ∞" * bars
        return _to_place(place, speed(m, omega)) + bar, _to_place(
            min(place, _exponent(omega.imag)), omega.imag
        ) + bar
    if error is None:
        # A very slow growth still shows two digits.
        growth_scale = min(scale, 1e3 * abs(omega.imag))
        return rounded(speed(m, omega), None, scale), rounded(omega.imag, None, growth_scale)
    show = measured if bars else rounded
    return show(speed(m, omega), error / max(m, 1)), show(omega.imag, error)


def assumed_error(mode: Eigenmode) -> float:
    """How far, at the least, the mass and the DF's fit leave ω open in a disc that is made from data."""
    known = mode.sensitivity
    by_mass = MASS_KNOWN_TO * abs(known.mass if known else mode.omega)
    return max(by_mass, abs(known.fit or 0) if known else 0)


def roughly(value: float, error: float) -> str:
    """As far as the error's first digit, but with one to three digits of its own."""
    first = _exponent(value)
    return _to_place(min(max(_exponent(error), first - 2), first), value)


def short_pair(mode: Eigenmode) -> str:
    """(Ω_p, γ) for a figure: about three digits, or fewer if the error supports no more."""
    scale = max(abs(speed(mode.m, mode.omega)), abs(mode.growth_rate))
    place = _exponent(scale) - 2
    places = [place, min(place, _exponent(mode.growth_rate) - 1)]
    if mode.error and math.isfinite(mode.error):
        places = [max(each, _exponent(mode.error)) for each in places]
    return f"({_to_place(places[0], speed(mode.m, mode.omega))}, {_to_place(places[1], mode.growth_rate)})"


def shift(m: int, change: complex) -> tuple[str, str]:
    """A change of (Ω_p, γ), with its signs and two digits of each."""
    first, second = (f"{float(f'{each:.2g}'):+zg}" for each in (speed(m, change), change.imag))
    return first, second


def moved(m: int, change: complex, units: Units) -> str:
    """To follow "changes its"."""
    turning, growth = shift(m, change)
    return f"{speed_name(m)} by {turning} and γ by {growth} {units.frequency}".rstrip()


def e_folding_myr(gamma: float, units: Units) -> float | None:
    """1/γ in Myr; None where G = 1, and for a mode that does not grow."""
    return MYR_PER_TIME_UNIT / gamma if units.physical and gamma > 0 else None


def e_folding(mode: Eigenmode, units: Units) -> str:
    """At most three digits of the e-folding time in Myr, and fewer where the error of γ demands it."""
    time = e_folding_myr(mode.growth_rate, units)
    if time is None:
        return ""
    error = time * min((mode.error or 0) / mode.growth_rate, 1)
    return _to_place(max(_exponent(time) - 2, _exponent(error) if error else -MOST_DIGITS), time)


def _bar(value: float, error: float) -> tuple[int, int]:
    """The power of ten of the last digit, and the bar in units of it."""
    place = _exponent(max(error, abs(value) * 10.0**-MOST_DIGITS))
    while True:
        steps = max(math.ceil((error + abs(round(value, -place) - value)) / 10.0**place - 1e-9), 1)
        if steps < 10:
            return place, steps
        place += 1


def _exponent(value: float) -> int:
    return int(f"{value:e}".partition("e")[2])


def _to_place(place: int, *values: float) -> str:
    """The values, rounded to 10^place and joined by ±, sharing a power of ten if they are huge or tiny."""
    values = tuple(round(value, -place) for value in values)
    power = _exponent(max(10.0**place, *map(abs, values)))
    if -7 <= power <= 6:
        return " ± ".join(f"{value:z.{max(-place, 0)}f}" for value in values)
    digits = " ± ".join(f"{value / 10.0**power:z.{power - place}f}" for value in values)
    return f"({digits})e{power}" if len(values) > 1 else f"{digits}e{power}"
