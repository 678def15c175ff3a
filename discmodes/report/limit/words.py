"""A limit in words and tables, for the terminal and the page alike."""

import math
from collections import Counter
from collections.abc import Sequence

from discmodes.basics.text import aligned, counted, in_a_list, printable
from discmodes.models.units import MYR_PER_TIME_UNIT
from discmodes.report.digits import speed
from discmodes.report.sweep import words as of_sweep
from discmodes.report.tables import Table, tabled
from discmodes.report.terminal import wrapped
from discmodes.results.limit import Limit
from discmodes.sweep.gather import Results
from discmodes.sweep.limit.spread import QUANTILES, Answer, answers, share_of

UNKNOWNS = {
    "distance": "the distance",
    "inclination": "the inclination",
    "thickness": "the thickness",
    "dispersion": "the stars' dispersion",
    "gas": "the gas's sound speed",
    "data": "the fits of v_c and Σ",
    "other": "their joint effect",
}
STEEPEST = -5  # of d ln margin/d ln Υ; the mass alone gives −1
ROUGH = 0.05  # a limit whose own error is a larger part of it gets a warning


def ratio(value: float | None) -> str:
    """Two digits, which is all that any data give."""
    if value is None or math.isinf(value):
        return "unknown"
    return f"{value:#.2g}".rstrip(".") if 0 < value < 99 else f"{value:.0f}"


def verdict(results: Results) -> str:
    found = answers(results)
    if not results.study.axes:
        return sentence(found[0])
    counts = Counter(map(status, found))
    noun = "row" if len(results.varied) > len(results.study.patterns) else "galaxy"
    total = counted(len(found), noun).replace("galaxys", "galaxies")
    return f"Of {total}: {', '.join(f'{count} {word}' for word, count in counts.most_common())}."


def status(answer: Answer) -> str:
    if not (limit := answer.nominal.limit):
        return "refused" if answer.nominal.refused else "failed"
    if limit.value is None:
        return "bounded" if limit.obstacle else "unlimited"
    return "limited" if limit.value else "excluded"


def sentence(answer: Answer) -> str:
    """The answer, fit for a paper."""
    if not (limit := answer.nominal.limit):
        return f"No limit was found: {(answer.nominal.failure or '').rstrip('.')}."
    if limit.value == 0:
        return _of_none(limit)
    low, high = (ratio(answer.quantile(QUANTILES[end])) for end in ("low", "high"))
    text = f"Υ < {ratio(limit.at_most)}{f' ({low} to {high})' * bool(answer.draws)}, {_cause(limit)}"
    if limit.obstacle:
        known = f"is stable up to Υ = {ratio(limit.stable_to)}, but cannot be solved above that"
        known = known if limit.stable_to else "could not be solved at any lower ratio"
        text = f"The galaxy {known}, so its limit is not known" + f". At the most, {text}" * bool(limit.cause)
    elif not limit.cause:
        text = f"Stability sets no limit: the galaxy is stable up to Υ = {ratio(limit.stable_to)}"
    if limit.maximal and limit.cause != "rotation curve":
        text += f"; a maximal disc has {ratio(limit.maximal)}"
        text += f", and is ruled out in {answer.ruled_out:.0%} of the draws" if answer.draws else ""
    elif answer.draws and limit.maximal:
        text += f"; stability rules out a maximal disc in {answer.ruled_out:.0%} of the draws"
    return text + "."


def details(answer: Answer) -> list[str]:
    """The paragraphs that go with the sentence."""
    if not (limit := answer.nominal.limit):
        return []
    paragraphs = [
        [*_of_the_disc(answer, limit), *_of_the_mode(limit)],
        _of_the_draws(answer),
        [assumed(answer)],
    ]
    return [" ".join(each) for each in paragraphs if each]


def assumed(answer: Answer) -> str:
    task = answer.task
    floor, listed = task.base.data["eig"]["gamma_min"], in_a_list(list(map(str, task.wavenumbers)), "or")
    halo = "its halo and bulge are rigid"
    halo = "only the spheres that are marked live respond, and any others are rigid" if task.live else halo
    gas = "" if task.base.data["model"].get("gas") else " Any gas is rigid too."
    return (
        f"This assumes that the galaxy is stable, with no mode of m = {listed} that grows by an e-fold in "
        f"{MYR_PER_TIME_UNIT / floor / 1000:.3g} Gyr, and that {halo}.{gas} A galaxy with a bar or a growing "
        "spiral may be heavier."
    )


def errors(answer: Answer) -> list[str]:
    """Which were drawn, and which were not given."""
    task, said = answer.task, []

    def size(name: str) -> str:
        if name == "inclination" and (given := task.errors.inclination):
            return f"{UNKNOWNS[name]} ({given.value:g}° ± {given.error:g}°)"
        return UNKNOWNS[name] + (f" ({getattr(task.errors, name):.0%})" if name != "data" else "")

    if given := [name for name in task.errors.model_dump(exclude_none=True) if name not in task.customary]:
        said.append(f"The errors given are those of {in_a_list(list(map(size, given)), 'and')}.")
    if task.customary:
        listed = in_a_list(list(map(size, task.customary)), "and")
        said.append(f"With no limit.uncertain, customary errors are used for {listed}.")
    if task.held:
        listed = in_a_list([UNKNOWNS[name] for name in task.held], "or")
        said.append(f"No error was given for {listed}, so the range leaves that out.")
    return said


def notes(answer: Answer) -> list[str]:
    """What to beware of in one galaxy's limit."""
    if not (limit := answer.nominal.limit):
        return [answer.nominal.failure or ""]
    said = [f"Above Υ = {ratio(limit.stable_to)}: {limit.obstacle}"] if limit.obstacle else []
    said += [f"A mode may be missing: {doubt}" for doubt in limit.doubts[:1]]
    if limit.error and limit.error > ROUGH * limit.at_most:
        said.append(
            f"The limit itself is only good to {limit.error / limit.at_most:.0%}, since the margin changes "
            "slowly with the ratio or is rough; lower tolerance, or raise budget.work."
        )
    if (limit.slope or 0) < STEEPEST:
        said.append(
            "The margin jumps at the limit, so its mode is more likely made by a change in the fit of the DF "
            "than by the mass; compare with match: false, or with Sigma_smoothing: 0.3."
        )
    if 0 < len(answer.draws) * QUANTILES["low"] < 1:  # then none is expected beyond either end
        said.append(f"The range of {counted(len(answer.draws), 'draw')} is too narrow; raise limit.draws.")
    if doubted := [each.limit.doubts[0] for each in answer.draws if each.limit and each.limit.doubts]:
        said.append(f"In {counted(len(doubted), 'draw')} a mode may be missing, such as: {doubted[0]}")
    return said


def warnings(results: Results) -> list[str]:
    found = answers(results)
    if not results.study.axes:
        return [*notes(found[0]), *results.warnings]
    names = {each.task.point.number: name(results, each) for each in found}
    said = [f"{names[each.task.point.number]}: {text}" for each in found for text in notes(each)]
    for text, numbers in results.warnings.items():
        some = list(dict.fromkeys(names[number] for number in numbers if number in names))
        said.append(f"{', '.join(some[:8])}{' and more' * bool(some[8:])}: {text}" if some else text)
    return said


def name(results: Results, answer: Answer) -> str:
    """A galaxy's, in a catalogue."""
    values = answer.task.point.values
    return ", ".join(
        f"{key} = " * (key not in results.study.patterns) + of_sweep.short_value(results, values, key)
        for key in results.varied or results.keys
    )


def table(results: Results, found: Sequence[Answer]) -> Table:
    """A row for each galaxy."""

    def cells(answer: Answer) -> dict[str, str]:
        limit, drawn = answer.nominal.limit, bool(answer.draws and answer.nominal.limit)
        low, high = (ratio(answer.quantile(QUANTILES[end])) for end in ("low", "high"))
        value = ratio(limit.at_most) if limit and limit.cause else ""
        return {
            "galaxy": name(results, answer),
            "status": status(answer),
            "Υ <": f"{ratio(limit.stable_to)} to {value or '∞'}" if limit and limit.obstacle else value,
            "16% to 84%": f"{low} to {high}" * drawn,
            "set by": (f"m = {limit.m}" if limit.cause == "mode" else limit.cause or "") if limit else "",
            "maximal": ratio(limit.maximal) if limit and limit.maximal is not None else "",
            "ruled out": f"{answer.ruled_out:.0%}" if drawn else "",
            "unresolved draws": str(len(answer.unresolved) or "") * drawn,
        }

    return tabled(map(cells, found))


def for_terminal(results: Results) -> list[str]:
    found = answers(results)
    title = printable(f"{results.study.name}: the limit on the disc's mass-to-light ratio Υ, in solar units.")
    if not results.study.axes:
        return [title, *map(wrapped, [sentence(found[0]), *details(found[0])])]
    left_out = len(found[of_sweep.MOST_ROWS :])
    rows = aligned(*table(results, found[: of_sweep.MOST_ROWS]))
    rows += f"\nNot shown: {counted(left_out, 'more row')}." * bool(left_out)
    return [title, rows, *map(wrapped, [verdict(results), *shared(found)])]


def shared(found: Sequence[Answer]) -> list[str]:
    """What a catalogue's table needs beside it."""
    drawn = {" ".join(errors(each)) for each in found if each.draws}
    said = list(drawn) if len(drawn) < 2 else ["Each galaxy has its own errors, which the summary lists."]
    return [*said, *list(dict.fromkeys(map(assumed, found)))[:3]]


def _cause(limit: Limit) -> str:
    if limit.cause == "mode":
        return f"set by an m = {limit.m} mode"
    if limit.cause == "no equilibrium":
        return "above which the disc is too hot to have an equilibrium"
    return "above which the visible mass exceeds the rotation curve"


def _of_none(limit: Limit) -> str:
    if limit.cause == "rotation curve":
        return (
            "No ratio is low enough: the visible mass exceeds the rotation curve even with no stellar disc."
        )
    if limit.cause == "no equilibrium":
        return f"The galaxy has no equilibrium at any ratio. {limit.note}"
    lightest = min(each.mass_to_light for each in limit.trials)
    through = ", through its gas" * limit.by_gas
    return (
        f"No ratio is low enough: the galaxy is unstable to an m = {limit.m} mode even at "
        f"Υ = {ratio(lightest)}, the least that is tried{through}."
    )


def _of_the_disc(answer: Answer, limit: Limit) -> list[str]:
    if not limit.cause or not limit.at_most or limit.scale_length is None:
        return []
    low, high = (answer.disc_share(QUANTILES[end]) for end in ("low", "high"))
    spread = f" ({low:.0%} to {high:.0%})" if low is not None and high is not None else ""
    said = (
        f"The disc then gives at most {share_of(limit):.0%}{spread} of v_c at 2.2 scale lengths, "
        f"{2.2 * limit.scale_length:.2g} kpc."
    )
    return [said, *([limit.note] if limit.note else [])]


def _of_the_mode(limit: Limit) -> list[str]:
    if not (shape := limit.shape) or limit.omega is None or limit.m is None:
        return []
    text = f"The mode is a {shape.form} from {ratio(shape.extent[0])} to {ratio(shape.extent[1])} kpc"
    if limit.m:
        text += f", with Ω_p = {speed(limit.m, limit.omega):.3g} km/s/kpc"
    if shape.bar_length:
        text += f" and a length of {ratio(shape.bar_length)} kpc"
        text += (
            f"; corotation is at {shape.corotation_ratio:.2g} times that" if shape.corotation_ratio else ""
        )
    elif shape.pitch_angle is not None:
        text += f" and a pitch angle of {shape.pitch_angle:.0f}°"
    return [text + "."]


def _of_the_draws(answer: Answer) -> list[str]:
    if not answer.draws:
        return ["Nothing was drawn, so the limit has no allowance for the errors of the data."]
    median, low, high = (ratio(answer.quantile(share)) for share in QUANTILES.values())
    text = (
        f"Over {counted(len(answer.draws), 'draw')} the median is {median}, and 68% lie from {low} to {high}"
    )
    if sampling := [error for share in QUANTILES.values() if (error := answer.sampling_error(share))]:
        text += f"; sampling moves these by up to {max(sampling):.1g}"
    causes = Counter(
        f"an m = {limit.m} mode" if limit.cause == "mode" else str(limit.cause).replace("rot", "the rot")
        for each in answer.draws
        if (limit := each.limit) and limit.value is not None
    )
    said = [text + "."]
    if causes:
        said.append(
            f"The cause is {in_a_list([f'{each} in {n}' for each, n in causes.most_common()], 'and')}."
        )
    if never := sum(each.value == 0 for each in answer.draws):
        said.append(f"In {never} no ratio is low enough, and the limit counts as 0.")
    if unresolved := answer.unresolved:
        failed = sum(not each.limit for each in unresolved)
        kinds = {"failed": failed, "could not be solved all the way to a limit": len(unresolved) - failed}
        median, low, high = (ratio(answer.quantile(share, 0)) for share in QUANTILES.values())
        said.append(
            f"Of the draws, {in_a_list([f'{n} {kind}' for kind, n in kinds.items() if n], 'and')}. They "
            f"count at the most that they could be; at the least, the median would be {median} "
            f"({low} to {high})."
        )
    if parts := list(answer.spread().items()):
        rest = f", and then {UNKNOWNS[parts[1][0]]} ({parts[1][1]:.0%})" if parts[1:] else ""
        said.append(
            f"The largest part of the variance comes from {UNKNOWNS[parts[0][0]]} ({parts[0][1]:.0%}){rest}."
        )
    elif answer.draws:
        said.append("These draws are too few or too alike to tell which unknown makes most of the spread.")
    return [*said, *errors(answer)]
