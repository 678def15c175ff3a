"""Which verdict survives the variations of a spec."""

from collections.abc import Iterator, Sequence
from typing import Literal

from discmodes.basics.text import in_a_list
from discmodes.report.digits import short_pair, speed, speed_name, three_digits
from discmodes.report.verdict import matters, sought
from discmodes.sweep.gather import Entry, Results
from discmodes.sweep.variations import KEY, Change, Variation

Robust = Literal["stable", "unstable", "depends"]
CAUSES = {
    "gas": "whether the gas responds",
    "bumps": "the bumps in Σ",
    "spheres": "whether the spheres respond",
}


def change_of(results: Results, row: Entry) -> Change:
    task = results.study.tasks[row.point - 1]
    assert isinstance(task, Variation)
    return task.change


def robust(results: Results) -> Robust:
    """At the spec's own m. A disc that cannot be built is no counter-example; an unsolved one may be."""
    given, *others = (row.verdict for row in _heads(results, other_m=False))
    if given in ("stable", "unstable") and set(others) <= {given, "no equilibrium", "refused"}:
        return "stable" if given == "stable" else "unstable"
    return "depends"


def conclusion(results: Results) -> str:
    """Of the spec's own m, and then of the others."""
    heads = _heads(results, other_m=False)
    given, unit = heads[0], results.units.frequency
    stable, unstable = (_with(heads, verdict) for verdict in ("stable", "unstable"))
    unknown = _with(heads, "failed", "undecided")
    count = len(stable) + len(unstable) + len(unknown)
    sentences = []
    if given.verdict == "no equilibrium":
        sentences.append(f"As given, the disc has no equilibrium. {(given.note or '').rstrip('.')}")
    if stable or unstable:
        some = unstable if given.verdict == "unstable" or not stable else stable
        share = f"all {count}" if len(some) == count > 1 else f"{len(some)} of {count}"
        solution = some[0].solution
        assert solution
        text = f"At m = {solution.m} and {sought(solution, results.units)}, the disc is {some[0].verdict}"
        text += f" in {share} variations"
        if some is unstable:
            text += f", with {_speeds(unstable)} {unit}".rstrip()
        if stable and unstable:
            rest = stable if some is unstable else unstable
            text += f"; it is {rest[0].verdict} with {_labels(rest)}"
        sentences.append(text)
    topics = {change_of(results, row).topic for row in stable}
    if given.verdict == "unstable" and "hole" in topics:
        sentences.append("The mode is made by the inner taper: it goes when retrograde stars fill the hole")
    elif given.verdict == "unstable" and "taper" in topics:
        sentences.append("The mode hangs on the inner taper")
    sentences += dict.fromkeys(_hangs_on(results, heads))
    if impossible := _with(heads[1:], "no equilibrium"):
        which = f"{len(impossible)} variations" if len(impossible) > 3 else _labels(impossible)
        sentences.append(f"There is no equilibrium with {which}, which is not counted")
    if refused := _with(heads, "refused"):
        sentences.append(f"No disc could be built with {_labels(refused)}")
    if unknown:
        sentences.append(f"No verdict was reached with {_labels(unknown)}")
    others = _heads(results, other_m=True)
    groups = {
        "unstable": ("unstable",),
        "stable": ("stable",),
        "undecided": ("undecided", "failed", "refused"),
    }
    found = [
        f"{word} at m = {in_a_list([str(change_of(results, row).values['m']) for row in rows], 'and')}"
        for word, verdicts in groups.items()
        if (rows := _with(others, *verdicts))
    ]
    if found and given.verdict != "no equilibrium":
        sentences.append(f"As given, it is {'; '.join(found)}")
    return ". ".join(sentences) + "."


def _hangs_on(results: Results, heads: Sequence[Entry]) -> Iterator[str]:
    """Where the gas, the spheres or the bumps in Σ change the verdict, or move the fastest mode by much."""
    given, *others = heads
    for row in _with(others, "stable", "unstable") if given.verdict in ("stable", "unstable") else ():
        if cause := CAUSES.get(change_of(results, row).topic):
            if row.verdict != given.verdict:
                yield f"The {'mode' if given.verdict == 'unstable' else 'verdict'} hangs on {cause}"
            elif row.verdict == "unstable":
                before, after = given.modes[0], row.modes[0]
                if matters(after.omega - before.omega, before.omega):
                    yield (
                        f"The fastest mode hangs on {cause}: with {_labels([row])}, its "
                        f"({speed_name(before.m)}, γ) goes from {short_pair(before)} to {short_pair(after)}"
                    )


def _heads(results: Results, other_m: bool) -> list[Entry]:
    return [row for row in results.solves if (change_of(results, row).topic == "m") == other_m]


def _with(rows: Sequence[Entry], *verdicts: str) -> list[Entry]:
    return [row for row in rows if row.verdict in verdicts]


def _speeds(rows: Sequence[Entry]) -> str:
    """Those of the fastest modes. At m = 0 they hardly turn, so their growth rates."""
    m, fastest = rows[0].modes[0].m, (row.modes[0].omega for row in rows)
    values = [speed(m, omega) if m else omega.imag for omega in fastest]
    low, high, name = three_digits(min(values)), three_digits(max(values)), speed_name(m) if m else "γ"
    return f"{name} = {low}" if low == high else f"{name} from {low} to {high}"


def _labels(rows: Sequence[Entry]) -> str:
    return in_a_list([row.values[KEY] for row in rows], "or")
