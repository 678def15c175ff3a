"""What a solution shows, in words, and no more than it shows."""

import math
from collections.abc import Sequence

import numpy as np

from discmodes.basics.text import counted, in_a_list
from discmodes.equilibrium.bumps import SMOOTHED, bumps
from discmodes.equilibrium.existence import equilibrium
from discmodes.models.disc import Disc
from discmodes.models.extent import total_mass
from discmodes.models.units import Units
from discmodes.report.digits import (
    MASS_KNOWN_TO,
    assumed_error,
    at_least,
    e_folding,
    e_folding_myr,
    measured,
    moved,
    roughly,
    rounded,
    speed,
    speed_and_growth,
    speed_name,
)
from discmodes.report.live import about_spheres
from discmodes.report.matching import leading
from discmodes.report.unstable_gas import about_unstable_gas
from discmodes.results.modes import LARGEST_MARGIN, Eigenmode, Solution
from discmodes.results.morphology import energy_inside, morphology
from discmodes.results.stability import Stability, floor_of, stability, surely_grows, true_modes

REASONS_SHOWN = 3  # the table of modes has them all

# L0 is seldom known to a factor of two. A mode hangs on it if that much changes γ or ω by these parts.
GROWTH_CHANGE, FREQUENCY_CHANGE = 0.3, 0.1
UNMEASURED_ENERGY = 0.2  # as for the share of the mass that gets a warning
RIGID_GAS = 0.05  # of the disc's mass; gas is cold, so that a little of it counts for much
BUMPS = 0.1  # in ln Σ; smoothing lower ones moved the modes of real galaxies by 3% at most


def verdict(solution: Solution, disc: Disc, advice: bool = True) -> str:
    """A few sentences; the first is written to follow a colon. `advice` says what unchecked modes need."""
    units, modes, found = disc.units, true_modes(solution), equilibrium(disc)
    judged, growing = stability(solution, found.exists), [each for each in modes if each.growth_rate > 0]
    if solution.tolerance is None:
        sentences = _unchecked(solution, growing, disc)[: 1 + advice]
    else:
        sentences = _refined(solution, growing, disc, judged)
    if judged == "undecided":
        sentences.append("At this m, the disc's stability is undecided")
    sentences += about_unstable_gas(solution, disc)
    if solution.growing_range:
        sentences.append(only_searched(solution.growing_range, units))
    sentences += shallow(solution, units)
    if solution.margin and growing and (solution.margin.factor or solution.margin.at_least):
        sentences.append(_capital(_margin(solution, disc, unstable=True)))
    sentences += about_spheres(growing, disc) + caveats(solution, disc) + held_rigid(disc)
    if solution.gamma_min < 0 or len(modes) > len(growing):
        sentences += _damped(solution, modes[len(growing) :], disc)
    sentences += _reasons(modes)
    if solution.doubts:
        doubts = (str(doubt).rstrip(".") for doubt in solution.doubts)
        sentences.append(f"A mode may be missing: {'; '.join(doubts)}")
    text = ". ".join(sentences) + "."
    return text if found.exists else f"{found.sentence} {_capital(text)}"


def verdicts(solutions: Sequence[Solution], disc: Disc) -> list[str]:
    """Each under its method's label. The advice on unchecked modes is given once."""
    unchecked = next((each for each in solutions if each.tolerance is None), None)
    names = [each.label for each in solutions] if len(solutions) > 1 else ["Verdict"] * len(solutions)
    return [
        f"{name}: {verdict(each, disc, each is unchecked)}"
        for name, each in zip(names, solutions, strict=True)
    ]


def enters_sideways(solution: Solution) -> bool:
    """Whether the margin's mode comes in through an end of the user's range, and not through the floor."""
    omega = solution.margin and solution.margin.omega
    return bool(solution.growing_range and omega and omega.imag > floor_of(solution) + 1e-6 * abs(omega))


def _unchecked(solution: Solution, modes: list[Eigenmode], disc: Disc) -> list[str]:
    kind, searched = f"m = {solution.m} mode", sought(solution, disc.units)
    cure = "set a tolerance" if solution.kind == "pme" else "use pme with a tolerance"
    if not modes:
        return [
            f"no {kind} with {searched} on this mesh{_to_spare(solution, disc)}",
            f"This is unchecked, and a finer mesh may show one: {cure}",
        ]
    return [
        f"{counted(len(modes), f'unchecked {kind}')} with {searched}; {_leader(modes, disc)}",
        f"A mesh shifts the true modes and adds false ones: {cure} to tell them apart and get error bars",
    ]


def _refined(solution: Solution, modes: list[Eigenmode], disc: Disc, judged: Stability) -> list[str]:
    kind, searched = f"m = {solution.m} mode", sought(solution, disc.units)
    if not modes:
        none, spare = f"no {kind} with {searched}", _to_spare(solution, disc)
        if judged != "stable":
            return [f"{none} was found{', but the search is not conclusive' * bool(solution.doubts)}{spare}"]
        where = "at this m and in that range of Re ω" if solution.growing_range else "at this m"
        stable = f"{where}, the disc is stable down to that growth rate"
        return [none + spare, _capital(stable)] if spare else [f"{none}; {stable}"]
    converged, unsure = _by_status(modes)
    sure = [mode for mode in converged if surely_grows(mode, floor_of(solution))]
    neutral = [mode for mode in converged if mode not in sure]
    groups = {
        "converged " * bool(unsure) + ("unstable" if judged == "unstable" else "growing"): sure,
        "almost neutral": neutral,
    }
    sentences = [
        f"{counted(len(some), f'{word} {kind}')} with {searched}; {_leader(some, disc)}"
        for word, some in groups.items()
        if some
    ]
    if not converged:
        found = counted(len(unsure), f"unconverged {kind}")
        sentences.append(f"{found} with {searched}, and no converged one; {_leader(unsure, disc)}")
    elif unsure:
        faster = ", which is faster than any converged mode" * (unsure[0] is modes[0])
        sentences.append(f"{len(unsure)} more did not converge; {_leader(unsure, disc)}{faster}")
    return sentences + ["The disc is unstable all the same"] * (judged == "unstable" and not sure)


def _damped(solution: Solution, modes: list[Eigenmode], disc: Disc) -> list[str]:
    sure, unsure = _by_status(modes)
    depth = f"down to γ = {solution.gamma_min:.3g} {disc.units.frequency}".rstrip()
    depth = "as far as the search holds," if solution.doubts else depth
    if solution.omega_range and solution.omega_range != solution.growing_range:
        depth = f"damped modes were sought only for {stretch(*solution.omega_range)}; {depth}"
    if sure:
        found = (
            f"{'is' if len(sure) == 1 else 'are'} {counted(len(sure), 'damped mode')}; {_leader(sure, disc)}"
        )
    else:
        found = f"is no {'converged ' * bool(unsure)}damped mode"
    zeros = f"{counted(len(unsure), 'zero')} below the real axis did not converge, and may be no mode at all"
    return [f"{_capital(depth)} there {found}", *([zeros] if unsure else [])]


def _to_spare(solution: Solution, disc: Disc) -> str:
    """The margin of a disc with no growing mode, to follow the words that say so."""
    return f"; {_margin(solution, disc, unstable=False)}" if solution.margin else ""


def _margin(solution: Solution, disc: Disc, unstable: bool) -> str:
    margin = solution.margin
    assert margin
    why = f": {margin.limited_by.rstrip('.')}" if margin.limited_by else ""
    unsure = f" (this margin did not converge{why})" * (margin.status == "unconverged")
    there = " in that range" * bool(solution.growing_range)
    if unsure and margin.at_least:
        return f"the factor on the mass that gives one{there} is at least {at_least(margin.at_least)}{unsure}"
    if margin.factor is None and unsure:
        return f"the factor on the mass that gives one{there} is not known{unsure}"
    if margin.factor is None:
        return f"there would be none{there} even with {LARGEST_MARGIN:g} times the mass"
    rough = margin.error is None and unsure
    factor = f"about {margin.factor:.2g}" if rough else measured(margin.factor, margin.error)
    least = MASS_KNOWN_TO * margin.factor if disc.measured_from else 0.0
    if not rough and least > (margin.error or 0):
        factor = f"about {roughly(margin.factor, least)}"
    mass = f"{factor} times the mass{unsure}"
    if unstable:
        claim, link = f"with less than {mass} there would be none{there}", "; the last to go has"
    elif enters_sideways(solution):
        claim, link = f"with {mass} one that already grows would enter that range from the side", ", at"
    else:
        claim, link = f"with {mass} there would be one", ", at"
    if (omega := margin.omega) is None:
        return claim
    # ω on the line is known about as well as the factor, and three digits say where to look.
    error = max(abs(omega), 1e-30) * max((margin.error or 0) / margin.factor, least / margin.factor, 1e-3)
    turning = rounded(speed(solution.m, omega), error / max(solution.m, 1))
    growth = f" and γ = {rounded(omega.imag, error)}" * enters_sideways(solution)
    return f"{claim}{link} {speed_name(solution.m)} = {turning}{growth} {disc.units.frequency}".rstrip()


def _by_status(modes: list[Eigenmode]) -> tuple[list[Eigenmode], list[Eigenmode]]:
    """Those that converged, and the others."""
    sure = [mode for mode in modes if mode.status == "converged"]
    return sure, [mode for mode in modes if mode not in sure]


def _leader(modes: list[Eigenmode], disc: Disc) -> str:
    mode, grows = modes[0], modes[0].growth_rate > 0
    who = "it" if len(modes) == 1 else "the fastest" if grows else "the least damped"
    units, sign, (turning, growth) = disc.units, "=", speed_and_growth(mode.m, mode.omega, mode.error)
    time = e_folding(mode, units)
    if disc.measured_from and (least := assumed_error(mode)) > (mode.error or 0):
        sign, growth = "≈", roughly(mode.growth_rate, least)
        turning = (
            roughly(speed(mode.m, mode.omega), least / mode.m) if mode.m else rounded(mode.omega.real, least)
        )
        if myr := e_folding_myr(mode.growth_rate, units):
            time = roughly(myr, myr * least / mode.growth_rate)
    text = f"{who} has {speed_name(mode.m)} {sign} {turning} and γ {sign} {growth} {units.frequency}".rstrip()
    if mode.error is not None and mode.error >= abs(mode.growth_rate):
        return text + (" (it may not grow at all)" if grows else " (it may not be damped at all)")
    return text + (f" (e-folding time {time} Myr)" if time else "")


def _reasons(modes: list[Eigenmode]) -> list[str]:
    reasons = list(dict.fromkeys(mode.frequency.limited_by for mode in modes if mode.frequency.limited_by))
    if len(reasons) > REASONS_SHOWN:
        reasons[REASONS_SHOWN:] = ["and more"]
    return [f"What limited convergence: {'; '.join(reasons)}"] if reasons else []


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def caveats(solution: Solution, disc: Disc) -> list[str]:
    """What a growing mode hangs on, beyond its error bar: the taper, the curves that were fitted, and the DF.

    The sentences have no full stop. Each names its modes, and has the figures of the fastest.
    """
    growing = [mode for mode in leading(solution) if mode.growth_rate > 0]
    m, units, sentences = solution.m, disc.units, []

    def named(modes: list[Eigenmode], verb: str = "") -> tuple[str, str]:
        numbers = in_a_list([str(solution.modes.index(mode) + 1) for mode in modes], "and")
        if modes[1:]:
            who = "All of them" if modes == growing else f"Modes {numbers}"
            return f"{who} {verb or 'hang'}", "the fastest one's"
        return f"{'The mode' if modes == growing else f'Mode {numbers}'} {verb or 'hangs'}", "its"

    if modes := list(filter(hangs_on_taper, growing)):
        (who, its), change = named(modes), moved(m, _with_L0_doubled(modes[0]), units)
        sentences.append(f"{who} on the inner taper: to first order, doubling L0 changes {its} {change}")
    radius = disc.measured_from
    if radius and (modes := [each for each in growing if _energy_inside(each, radius) > UNMEASURED_ENERGY]):
        who, its = named(modes)
        sentences.append(
            f"{who} on the curves inside the first measured radius, {units.radius(radius)}, which are only "
            f"extended by rule: {_energy_inside(modes[0], radius):.0%} of {its} energy lies there"
        )
    if modes := [each for each in growing if _bumps_under(each, disc) > BUMPS]:
        who, its = named(modes, "may hang")
        sentences.append(
            f"{who} on bumps in Σ, which departs from a smoothed fit by ±{_bumps_under(modes[0], disc):.0%} "
            f"within {its} extent: compare with Sigma_smoothing: {SMOOTHED}"
        )
    if growing and (sensitivity := growing[0].sensitivity) and sensitivity.fit is not None:
        whose = "its" if len(growing) == 1 else "the fastest mode's"
        sentences.append(
            f"Another, equally good fit of the DF changes {whose} {moved(m, sensitivity.fit, units)}"
        )
    return sentences


def hangs_on_taper(mode: Eigenmode) -> bool:
    return matters(_with_L0_doubled(mode), mode.omega)


def matters(change: complex, omega: complex) -> bool:
    return abs(change.imag) > GROWTH_CHANGE * omega.imag or abs(change) > FREQUENCY_CHANGE * abs(omega)


def held_rigid(disc: Disc) -> list[str]:
    """A sentence on the gas that the disc's file tells of, if there is enough of it to matter."""
    if not (disc.rigid_gas_mass and disc.Sigma):
        return []
    share = disc.rigid_gas_mass / (disc.rigid_gas_mass + total_mass(disc.Sigma))
    said = f"The gas, about {share:.0%} of the disc's mass, was held rigid; gas: true lets it respond"
    return [said] * (share > RIGID_GAS)


def _with_L0_doubled(mode: Eigenmode) -> complex:
    return math.log(2) * (mode.sensitivity.L0 or 0) if mode.sensitivity else 0j


def _bumps_under(mode: Eigenmode, disc: Disc) -> float:
    return bumps(disc, *morphology(mode.pattern, mode.m).extent) if mode.pattern and disc.tables else 0.0


def _energy_inside(mode: Eigenmode, radius: float) -> float:
    if (pattern := mode.pattern) is None:
        return 0.0
    return float(np.interp(radius, pattern.r, energy_inside(pattern), left=0))


def stretch(low: float, high: float) -> str:
    """Of Re ω, with no unit."""
    if math.isinf(low) and math.isinf(high):
        return "any Re ω"
    return f"{low:.6g} < " * math.isfinite(low) + "Re ω" + f" < {high:.6g}" * math.isfinite(high)


def sought(solution: Solution, units: Units) -> str:
    """To follow "a mode with"."""
    bounds = f" and {stretch(*solution.growing_range)}" if solution.growing_range else ""
    return f"γ > {floor_of(solution):g}{bounds} {units.frequency}".rstrip()


def only_searched(bounds: tuple[float, float], units: Units) -> str:
    return f"Only {stretch(*bounds)} {units.frequency}".rstrip() + " was searched"


def shallow(solution: Solution, units: Units) -> list[str]:
    """A sentence on the stretches, if there are any, in which a slowly growing mode was not sought."""
    if not (some := [each for each in solution.searched if each.floor > floor_of(solution)]):
        return []
    where = " and for ".join(stretch(each.low, each.high) for each in some[:2])
    floor = f"{max(each.floor for each in some):.2g} {units.frequency}".rstrip()
    return [f"For {'some Re ω' if some[2:] else where}, modes were sought only above γ = {floor}"]
