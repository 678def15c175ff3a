"""A sweep's results in words and tables, for the terminal and the page alike."""

from collections import Counter
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any, get_args

from discmodes.basics.text import aligned, counted, printable
from discmodes.report.digits import at_least, measured, rounded, speed_and_growth
from discmodes.report.sweep.robustness import conclusion
from discmodes.report.tables import Table, tabled, units_note
from discmodes.report.terminal import wrapped
from discmodes.report.verdict import only_searched, shallow, stretch
from discmodes.results.modes import LARGEST_MARGIN, Margin
from discmodes.results.stability import floor_of
from discmodes.sweep.gather import Entry, Results
from discmodes.sweep.records import Verdict
from discmodes.sweep.values import as_text

MOST_ROWS = 40  # in the terminal
NO_ONSET = {
    "stable": "the disc is stable at both ends",
    "unstable": "the disc is unstable at both ends",
    "unconverged": "the ends give no bracket, and at one of them the disc is undecided or has no equilibrium",
}


def verdict(results: Results) -> str:
    failed = {point.number for point, _ in results.failures}
    if results.study.kind == "variations":
        text = conclusion(results)
    elif results.study.threshold:
        text = _of_thresholds(results)
    else:
        text = _of_catalogue(results) if results.study.patterns else _of_points(results, failed)
    if failed and (results.study.threshold or not results.study.tolerant):
        text += f" {counted(len(failed), 'point')} failed."
    impossible = sum(each.verdict == "no equilibrium" for each in results.solves)
    if impossible and (results.study.threshold or not results.study.tolerant):
        text = f"In {counted(impossible, 'solve')} the disc has no equilibrium: see the notes. {text}"
    text += "".join(f" {sentence}." for sentence in scope(results))
    if any(each.status == "unchecked" for each in results.solves):
        text += (
            " A fixed mesh shifts the true modes and adds false ones: pme with a tolerance tells them apart."
        )
    return text


def for_terminal(results: Results) -> list[str]:
    searched = results.study.threshold
    table, left_out = (threshold_table if searched else fastest_table)(results, MOST_ROWS)
    title = f"{results.study.name}: {'thresholds' if searched else 'the fastest mode of each point'}."
    blocks = [printable(f"{title} {units_note(results.units) * (len(results.all_units) == 1)}".rstrip())]
    if table.rows:
        blocks.append(
            aligned(*table) + (f"\nNot shown: {counted(left_out, 'more row')}." if left_out else "")
        )
    return [*blocks, wrapped(verdict(results))]


def scope(results: Results) -> list[str]:
    """Where modes were not sought, in sentences with no full stop."""
    ranges = Counter(each.growing_range for each in results.solutions)
    said = []
    if bounds := [each for each in ranges if each]:
        said.append(only_searched(bounds[0], results.units))
        if bounds[1:]:
            said = ["Only a range of Re ω was searched: the table gives each one's"]
        elif None in ranges and results.study.kind == "variations":
            said[0] += " at the spec's own m"
        elif None in ranges:
            said[0] += f" in {counted(ranges[bounds[0]], 'solve')}: the table says which"
    stable = (each.solution for each in results.solves if each.solution and each.verdict == "stable")
    limits = {sentence for each in stable for sentence in shallow(each, results.units)}
    several = ["At some frequencies the slowest modes were not sought: see `searched` in the summary"]
    return said + (several if len(limits) > 1 else list(limits))


def all_warnings(results: Results) -> list[str]:
    return [*reasons(results), *warnings(results)]


def warnings(results: Results) -> list[str]:
    """Each once, with the points that it is about unless that is all of them."""
    found = (
        ["the points are in different units; each row is in its own"] if len(results.all_units) > 1 else []
    )
    floors = _floors(results, "stable")
    # The galaxies of a catalogue each have their own time scale.
    if (
        floors
        and floors[-1] > 2 * floors[0]
        and "eig.gamma_min" not in results.keys
        and not results.study.patterns
    ):
        found.append(
            "gamma_min differs widely between the stable points; set eig.gamma_min to compare them fairly"
        )
    for text, numbers in results.warnings.items():
        points = sorted(set(numbers))
        where = ", ".join(map(str, points[:8])) + (f" and {len(points) - 8} more" if len(points) > 8 else "")
        found.append(
            text if len(points) == results.count else f"point{'s' * (len(points) > 1)} {where}: {text}"
        )
    return found


def fastest_table(results: Results, most: int) -> tuple[Table, int]:
    """The fastest mode of each solve, and the number of solves that are left out."""
    shown, floor_varies = results.solves[:most], len(_floors(results)) > 1
    compared = any(each.slot for each in results.solves)
    # Elsewhere the status says as much.
    told = results.study.tolerant or any(
        each.verdict not in ("unstable" if each.modes else each.status, "failed") for each in shown
    )
    speed = "Ω_p" if any(each.m for each in results.solutions) else "Re ω"

    def cells(entry: Entry) -> dict[str, str]:
        found, mode = entry.solution, next(iter(entry.modes), None)
        values = speed_and_growth(mode.m, mode.omega, mode.error) if mode else ("", "")
        return {
            "point": str(entry.point),
            **{key: short_value(results, entry.values, key) for key in results.keys},
            "by": found.label if found and compared else "",
            "verdict": entry.verdict if told else "",
            "modes": str(len(found.modes)) if found else "",
            speed: values[0],
            "γ": values[1],
            "γ_min": f"{found.gamma_min:g}" if found and floor_varies else "",
            "status": entry.status if mode or not told else "",
            "only for": stretch(*found.growing_range) if found and found.growing_range else "",
            "margin": _margin(found.margin) if found and found.margin else "",
        }

    return tabled(map(cells, shown)), len(results.solves) - len(shown)


def threshold_table(results: Results, most: int) -> tuple[Table, int]:
    rows = [
        {
            **{key: short_value(results, point.values, key) for key in results.study.axes},
            "by": onset.method,
            results.keys[-1]: "" if onset.value is None else measured(onset.value, onset.error),
            "unstable": onset.side or "",
            "Ω_p": rounded(speed, speed / 100) if (speed := onset.pattern_speed) else "",
            "γ_min": f"{onset.gamma_min:g}" if onset.gamma_min else "",
            "status": onset.status if onset.value is not None else NO_ONSET[onset.status],
            "only for": stretch(*onset.growing_range) if onset.growing_range else "",
        }
        for point, onset in results.onsets[:most]
    ]
    return tabled(rows), len(results.onsets) - len(rows)


def _of_points(results: Results, failed: set[int]) -> str:
    if not (floors := _floors(results)):
        return f"None of {counted(results.count, 'point')} has a result."
    floor = f"{floors[0]:g} {results.units.frequency}".rstrip() if len(floors) == 1 else "gamma_min"
    # Where methods differ, a point counts under the first of these that any of them gives it.
    left, counts = {each.point for each in results.solves} - failed, {}
    for word in ("unstable", "undecided", "stable"):
        points = left & {each.point for each in results.solves if each.verdict == word}
        left, counts[word] = left - points, len(points)
    text = f"Of {counted(results.count, 'point')}, there is a mode with γ > {floor} at {counts['unstable']}"
    text += f" and none at {counts['stable']}"
    text += f"; {counts['undecided']} undecided." if counts["undecided"] else "."
    fastest = [(each.growing[0], each.values) for each in results.solves if each.growing]
    if fastest and len(results.all_units) == 1:
        top, values = max(fastest, key=lambda each: each[0].growth_rate)
        growth = speed_and_growth(top.m, top.omega, top.error)[1]
        where = ", ".join(f"{key} = {short_value(results, values, key)}" for key in values)
        text += f" The fastest has γ = {growth} ({top.status}), at {where}."
    return text


def _of_catalogue(results: Results) -> str:
    counts, total = Counter(each.verdict for each in results.solves), len(results.solves)
    one_each = total == max(len(results.study.axes[key]) for key in results.study.patterns)
    all_m = {each.m for each in results.solutions}
    where = f", at m = {all_m.pop()}" if len(all_m) == 1 else ""
    found = ", ".join(
        f"{counts[each]} {'with ' * (each == 'no equilibrium')}{each}"
        for each in get_args(Verdict)
        if counts[each]
    )
    noun = next(iter(results.study.patterns)).rpartition(".")[2] if one_each else "solve"
    return f"Of {counted(total, noun).replace('galaxys', 'galaxies')}{where}: {found}."


def _of_thresholds(results: Results) -> str:
    key, found = results.keys[-1], [onset for _, onset in results.onsets]
    if len(found) != 1 or results.count > 1:
        crossed = sum(each.value is not None for each in found)
        return f"A threshold in {key} lies between the two ends in {crossed} of {len(found)} searches."
    (onset,) = found
    if onset.value is None:
        return f"No threshold in {key}: {NO_ONSET[onset.status]}; move threshold.between."
    floor = f"{onset.gamma_min:g} {results.units.frequency}".rstrip() if onset.gamma_min else "0"
    return (
        f"The fastest growth rate falls to {floor} at {key} = {measured(onset.value, onset.error)} "
        f"({onset.status}); the disc is unstable {onset.side} that."
    )


def _floors(results: Results, *verdicts: str) -> list[float]:
    some = (each.solution for each in results.solves if each.verdict in verdicts or not verdicts)
    return sorted({floor_of(each) for each in some if each})


def reasons(results: Results) -> list[str]:
    """Why some points have no disc, or one that cannot exist."""
    found = {row.point: row for row in results.solves if row.verdict in ("refused", "no equilibrium")}
    return [f"{label(results, row)}: {row.note}" for row in found.values()]


def label(results: Results, row: Entry) -> str:
    """A solve's name in a catalogue, or among variations."""
    named = results.varied or results.keys
    bare = named if results.study.kind == "variations" else results.study.patterns
    return ", ".join(f"{key} = " * (key not in bare) + short_value(results, row.values, key) for key in named)


def short_value(results: Results, values: Mapping[str, Any], key: str) -> str:
    """A file of a catalogue goes without the folder that they all share."""
    value = values.get(key, "")
    if key in results.study.patterns:
        first, last = (PurePath(end(results.study.axes[key])) for end in (min, max))
        shared = next((folder for folder in first.parents if last.is_relative_to(folder)), None)
        return str(value).removeprefix(f"{shared}/")[-60:]
    return f"{value:.7g}" if isinstance(value, float) else as_text(value)[:60]


def _margin(margin: Margin) -> str:
    if margin.status != "unconverged":
        return f"> {LARGEST_MARGIN:g}" if margin.factor is None else measured(margin.factor, margin.error)
    if margin.at_least:
        return f"at least {at_least(margin.at_least)} (unconverged)"
    return f"{measured(margin.factor, margin.error) if margin.factor else 'unknown'} (unconverged)"
