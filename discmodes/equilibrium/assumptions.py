"""Sentences that say what a disc's modes rest on."""

from collections.abc import Sequence

from discmodes.models.dfs.tapers import Sense, Taper
from discmodes.models.thickness import Thickness
from discmodes.models.units import Units

SMOOTHER = "for a Σ from a file, Sigma_smoothing: 0.3"
STEP = (
    "No taper removes the stars of low angular momentum, so the DF may step at L = 0. "
    "The step's own term is included; modes that feel it converge slowly."
)


def about_tapers(tapers: Sequence[Taper], units: Units) -> list[str]:
    """Name the factors on the DF, and say so if they leave a step at L = 0."""
    unit = f", with L in {units.length} {units.velocity}" if units.physical else ""
    sentences = []
    for taper in tapers:
        if isinstance(taper, Sense):
            sentences.append(f"Stars turn both ways: the DF is F(E, |L|) times {taper}{unit}.")
        else:
            sentences.append(f"The DF is multiplied by {taper}{unit}; the mass that this removes is rigid.")
    if tapers:
        sentences.append("A taper or groove can itself cause a mode: vary it before you trust one.")
    return sentences if any(taper.inner for taper in tapers) else [*sentences, STEP]


def about_grooves(grooves: Sequence[Taper], units: Units) -> list[str]:
    return [sentence for sentence in about_tapers(grooves, units) if sentence != STEP]


def about_idle_taper(L0: float, **keys: bool) -> tuple[str, ...]:
    """A warning for each of these keys that is set, if there is no inner taper for it to shape."""
    return tuple(f"{key} is not used, since L0 is 0." for key, given in keys.items() if given and not L0)


def about_rigid(whole: str, stars: bool, gas: bool) -> str:
    matter = " and ".join(["the matter in Sigma"] * stars + ["the gas"] * gas)
    return f"Only {matter} respond{'' if stars and gas else 's'}; whatever else {whole} holds is rigid."


def about_fraction(active_fraction: float) -> list[str]:
    return (
        [f"Only {active_fraction:g} of the disc responds; the rest is rigid."] if active_fraction != 1 else []
    )


def about_mass_factor(factor: float) -> list[str]:
    return [f"The DF is multiplied by {factor:g}, in the same potential."] if factor != 1 else []


def about_df(family: str, matched: bool) -> str:
    if matched:
        return (
            f"The DF is {family}, and is matched to its Σ and σ_r between the radii of 10% and 90% of the "
            "mass. Further in and out it follows them only as well as it can."
        )
    return f"The DF is {family}, and only approximates the Σ and σ_r that it aims at."


def about_thickness(thickness: Thickness | None, units: Units) -> list[str]:
    if thickness is None:
        return []
    unit = f", with z in {units.length}" if units.physical else ""
    return [
        f"The layer has ρ ∝ {thickness} at all radii{unit}. A mode's gravity is averaged over it, which "
        "holds for waves longer than a few times its height."
    ]
