"""Can a disc exist, has its DF the Σ and σ_r that were asked for, and if not, what colder disc would do?"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from math import ceil, floor, log10

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.equilibrium.assumptions import SMOOTHER
from discmodes.equilibrium.matching import MATCHED, Matched, bulk_radii
from discmodes.equilibrium.moments import moments
from discmodes.models.dfs.tapers import Tapered
from discmodes.models.dfs.warm import WarmDF
from discmodes.models.disc import Disc
from discmodes.models.extent import mass_radii
from discmodes.models.profiles import Floored, LayerDispersion, Scaled, ToomreDispersion, Total
from discmodes.models.units import Units

Span = tuple[float, float]
Spans = tuple[Span, ...]

JEANS_RADII = 400  # enough to give the ends of a failure to about 1%
# The search for a σ_r that can be matched starts where pressure bears this share of gravity, since the warm
# DFs seldom reach more. Each further σ_r is `COOLING` times the last.
MATCHABLE_LOAD, COOLING, MOST_COOLINGS = 0.5, 0.8, 6


class NoEquilibrium(InputError):
    """`match` was asked of profiles for which Jeans's equation cannot hold, or gas cannot circle."""


class NoMatch(InputError):
    """Jeans's equation can hold, but this family of DFs does not reach the profiles."""


@dataclass(frozen=True)
class Equilibrium:
    """Both tests are made between the radii of 10% and 90% of the mass, and before any taper."""

    exists: bool
    """Whether Jeans's equation can hold for the Σ and σ_r that were asked for."""
    misfit: float | None
    """The largest |ln(DF's/target)| of Σ and σ_r; None if the DF has no target."""
    sentence: str
    fails: Spans = ()
    """The ranges of radius in which Jeans's equation cannot hold."""

    def summary(self) -> dict[str, bool | float | None]:
        return {"exists": self.exists, "misfit": self.misfit}


@lru_cache(maxsize=4)
def equilibrium(disc: Disc) -> Equilibrium:
    """Of several populations, all must exist, and the misfit is the largest."""
    if not disc.labels:  # gas that cannot circle is refused when it is made
        return Equilibrium(True, None, "The gas has its Σ exactly, and rotates as gravity and pressure ask.")
    if len(disc.labels) == 1:
        return _of_one_population(disc)
    each = {label: _of_one_population(disc.only(label)) for label in disc.labels}
    all_exist = all(found.exists for found in each.values())
    return Equilibrium(
        all_exist,
        max((found.misfit for found in each.values() if found.misfit is not None), default=None),
        " ".join(f"{label}: {found.sentence}" for label, found in each.items() if found.exists == all_exist),
        tuple(span for found in each.values() for span in found.fails),
    )


def exists(disc: Disc) -> bool:
    """The same as `equilibrium(disc).exists`, without the slow moments that the misfit needs."""
    bare = (untapered(disc.only(label)) for label in disc.labels)
    return not any(isinstance(each.df, WarmDF) and _jeans_failures(each.df, _bulk(each)) for each in bare)


def _of_one_population(disc: Disc) -> Equilibrium:
    bare = untapered(disc)
    if bare.Sigma is None:
        return Equilibrium(True, None, "The DF was given, so it has no profiles to meet.")
    bulk, matched = _bulk(bare), isinstance(bare.df, Matched)
    worst = float(np.abs(list(misses(bare)[1].values())).max())
    if isinstance(bare.df, WarmDF) and (fails := _jeans_failures(bare.df, bulk)):
        fault = _about_failures(fails, disc.units)
        advice = remedies(bare, _jeans_limit(bare.df, bulk), bulk)
        sentence = (
            f"{fault} The equation can hold with {advice}. The modes are those of a DF with other profiles."
        )
        return Equilibrium(False, worst, sentence, fails)
    return Equilibrium(
        True,
        worst,
        f"Before any taper, the {'matched ' * matched}DF has a misfit of {percent(worst)} in "
        f"{'Σ and σ_r' if bare.sigma_r else 'Σ'}, {disc.units.span(*bulk)}.",
    )


def untapered(disc: Disc) -> Disc:
    """One population's one-way DF, with its targets. Those of a warm DF are its own, so never stale."""
    df = disc.populations[0].df
    inner = df.df if isinstance(df, Tapered) else df
    if isinstance(aim := inner.unmatched if isinstance(inner, Matched) else inner, WarmDF):
        return replace(disc, df=inner, retrograde=None, Sigma=aim.Sigma, sigma_r=aim.sigma_r)
    return replace(disc, df=replace(df, tapers=()), retrograde=None) if isinstance(df, Tapered) else disc


def misses(bare: Disc, r: Real | None = None) -> tuple[Real, dict[str, Real]]:
    """Radii across the bulk, and there ln(DF's/target) for each profile that has a target."""
    r = bulk_radii(_bulk(bare)) if r is None else r
    given = moments(bare, r)
    pairs = {"Σ": (given.Sigma, bare.Sigma), "σ_r": (given.sigma_r, bare.sigma_r)}
    return r, {name: np.log(np.fmax(value / aim(r), 1e-100)) for name, (value, aim) in pairs.items() if aim}


def _jeans_failures(df: WarmDF, bulk: Span) -> Spans:
    """Where the targets need ⟨v_φ²⟩ < 0."""
    r = np.geomspace(*bulk, JEANS_RADII)
    fails = np.concatenate([[False], _mean_square_rotation(df, r) < 0, [False]])
    edges = np.flatnonzero(np.diff(fails)).reshape(-1, 2)
    return tuple((float(r[start]), float(r[end - 1])) for start, end in edges)


def _about_failures(fails: Spans, units: Units) -> str:
    return (
        f"No equilibrium has this Σ and σ_r: {' and '.join(units.span(*each) for each in fails)} their "
        "pressure is more than gravity can hold, so that Jeans's equation needs ⟨v_φ²⟩ < 0."
    )


def matched_df(bare: Disc) -> Matched:
    """The warm DF of this disc, fitted to its targets; or a refusal that names what was found to do."""
    df, bulk = bare.df, _bulk(bare)
    assert isinstance(df, WarmDF)
    if fails := _jeans_failures(df, bulk):
        raise NoEquilibrium(f"{_about_failures(fails, bare.units)} {_cooler_match(bare, df, bulk)}")
    matched = Matched(df, bulk)
    if MATCHED <= matched.fit.misfit < 2 * MATCHED:  # a suppler fit is worth a try
        matched = matched.other_fit
    if (fit := matched.fit).misfit < MATCHED:
        return matched
    which, at = np.unravel_index(np.abs(fit.misses).argmax(), fit.misses.shape)
    raise NoMatch(
        f"The DF cannot be matched to {MATCHED:.0%}: a smooth fit misses {('Σ', 'σ_r')[which]} by "
        f"{percent(fit.misfit)} near {bare.units.radius(fit.r[at])}. Jeans's equation can hold, but the "
        "disc is too hot for this family of DFs, or its profiles change within an epicycle. "
        + _cooler_match(bare, df, bulk)
    )


def _cooler_match(bare: Disc, df: WarmDF, bulk: Span) -> str:
    start = min(COOLING, _jeans_limit(df, bulk, MATCHABLE_LOAD))
    for factor in start * COOLING ** np.arange(MOST_COOLINGS):
        # With room to spare, since the advice is rounded.
        if Matched(cooled(df, factor), bulk).fit.misfit < 0.9 * MATCHED:
            return f"The DF can be matched with {remedies(bare, factor, bulk)}."
    return (
        f"A much colder disc cannot be matched either: smooth its profiles ({SMOOTHER}), or leave out match."
    )


def _mean_square_rotation(df: WarmDF, r: Real) -> Real:
    """⟨v_φ²⟩ = v_c² + σ_r² (1 + d ln(Σσ_r²)/d ln r): the radial Jeans equation of a thin disc."""
    return df.potential.v_c(r) ** 2 + df.sigma_r(r) ** 2 * (1 + df.Sigma.slope(r) + 2 * df.sigma_r.slope(r))


def _jeans_limit(df: WarmDF, bulk: Span, most: float = 1) -> float:
    """The greatest factor on σ_r with which pressure bears at most this share of gravity, anywhere."""
    r, factor = np.geomspace(*bulk, JEANS_RADII), 1.0
    for _ in range(50):  # the pressure goes as σ_r², so one step is enough unless σ_r is near its floor
        load = np.max(1 - _mean_square_rotation(cooled(df, factor), r) / df.potential.v_c(r) ** 2)
        if load < most:
            break
        factor *= 0.999 * np.sqrt(most / load)
    return float(factor)


def _bulk(bare: Disc) -> Span:
    """The radii of 10% and 90% of the mass; or if that has no limit, a decade well inside the mesh."""
    radii = mass_radii(bare.Sigma, [0.1, 0.9]) if bare.Sigma else None
    return (bare.radii[1] / 20, bare.radii[1] / 2) if radii is None else (float(radii[0]), float(radii[1]))


def percent(share: float) -> str:
    return f"{100 * share:.0f}%" if share > 0.1 else f"{100 * share:.2g}%" if share > 1e-3 else "under 0.1%"


def cooled(df: WarmDF, factor: float) -> WarmDF:
    """With σ_r multiplied by the factor, above the same floor."""
    if isinstance(df.sigma_r, Floored):
        return replace(df, sigma_r=replace(df.sigma_r, sigma_r=Scaled(df.sigma_r.sigma_r, float(factor))))
    return replace(df, sigma_r=Scaled(df.sigma_r, float(factor)))


def remedies(disc: Disc, factor: float, bulk: tuple[float, float]) -> str:
    """The ways to multiply σ_r by the factor, each rounded towards a colder disc."""
    rule, given_factor = disc.sigma_r, None
    rule = rule.sigma_r if isinstance(rule, Floored) else rule
    if isinstance(rule, Scaled):
        given_factor, rule = rule.factor, rule.profile

    def lighter(share: float) -> str:
        if disc.mass_to_light:
            return f"mass_to_light = {rounded(share * disc.mass_to_light)}"
        return f"{rounded(share)} times the mass"

    if isinstance(rule, ToomreDispersion):  # σ_r goes as QΣ
        inner, outer = rule.Q(np.array(bulk))
        Q = f"Q = {rounded(factor * inner)}" if inner == outer else f"{rounded(factor)} times the Q"
        return f"{Q}, or with {lighter(factor)}"
    if isinstance(rule, LayerDispersion):  # σ_r goes as √Σ
        ratio = rounded(rule.sigma_z_over_sigma_r / factor, ceil)
        if disc.mass_to_light and isinstance(rule.sigma_z2, Total) and rule.sigma_z2.parts[1:]:
            return f"sigma_z_over_sigma_r = {ratio}"  # the gas's weight does not go as the stars' ratio
        return f"sigma_z_over_sigma_r = {ratio}, or with {lighter(factor**2)}"
    key = "" if given_factor is None else f" (sigma_r_factor = {rounded(factor * given_factor)})"
    return f"{rounded(factor)} times the σ_r{key}"


def rounded(value: float, way: Callable[[float], int] = floor) -> str:
    """To two significant figures."""
    digit = 10.0 ** (floor(log10(value)) - 1)
    return f"{way(value / digit) * digit:.2g}"
