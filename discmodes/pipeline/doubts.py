"""Each doubt about a list of modes, in words."""

from discmodes.refinement.judge import Cause, Doubt

HOLDS = "the search holds down to γ = {gamma:.2g} only"
WORDS: dict[Cause, str] = {
    "lost": "the search counted {counted} roots but isolated {found}, so the list may be incomplete",
    "coarsest": "{limit} allowed only the coarsest level",
    "too many": "the disc has more modes than the budget allows, so the list ends at γ = {gamma:.2g} and "
    "leaves out about {count}; to have them, set eig.gamma_min and raise budget.work",
    "rings": "the gas has more modes than the budget allows, so the list ends at γ = {gamma:.2g}; to have "
    "them, set eig.gamma_min and raise budget.work",
    "spurious": "spurious roots reach γ = {gamma:.2g}, and could hide a slower mode, at {limit}",
    "branch points": HOLDS + " beside a branch point, at Re ω = {places}",
    "trails": HOLDS + " near Re ω = {x:.3g}, where zeros begin that move with the mesh",
    "too deep": HOLDS + "; at this Re ω it cannot go deeper",
    "rough": "{limit} left the search too rough to rule out a mode with γ < {gamma:.2g}",
    "near floor": "a mode at ω = {omega.real:.5g} {omega.imag:+.5g}i is below gamma_min by less than its "
    "error, {error:.1g}",
    "no bar": "the margin, about {factor:.2g}, has no error bar, so it does not rule out a mode",
    "margin": "the margin, {factor:.3g} ± {error:.1g}, does not rule out a mode",
}


def in_words(doubt: Doubt) -> str:
    points, more = doubt.facts.get("points", ()), doubt.facts.get("more")
    places = ", ".join(f"{each.omega:g} ({each.name})" for each in points)
    words = WORDS[doubt.cause].format(gamma=doubt.gamma, places=places, **doubt.facts)
    return words + f", {'and' if points else 'as are'} {more} more" * bool(more)
