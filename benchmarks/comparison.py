"""Solve one random disc, and judge each of its numbers, and its list of modes, by the second solver's."""

import re
import warnings
from math import inf
from typing import Literal, NamedTuple

import discmodes
from benchmarks.random_discs import Case
from benchmarks.second_solver.polish import Root, to_crossing, to_side
from benchmarks.second_solver.truth import STEADY, Solver, Truth, Value

Outcome = Literal[
    "holds",  # wherever the truth lies within its uncertainty
    "FAILS",  # likewise
    "undecided inside",  # the truth is inside the bar, but too uncertain to tell
    "undecided outside",
    "no bar",
    "no root",  # the second solver has no steady root there
    "FALSE",  # the same, for a converged growing mode, and the second solver is sure of its own list
    "MISSED",  # the package does not list it, and no doubt covers it
    "missed in doubt",
    "not searched",  # it lies outside the part of the plane in which the package says that its list is whole
    "called spurious",  # a damped root, within the bar of one that the package calls so
    "at the floor",  # the package does not list it, and it is within its uncertainty of gamma_min
]
FAULTS = ("FAILS", "FALSE", "MISSED")


class Check(NamedTuple):
    """A mode's frequency, a margin's factor or a bound on it, from the package and the second solver."""

    quantity: Literal["growing", "damped", "margin", "bound"]
    outcome: Outcome
    value: complex | None = None
    bar: float | None = None
    status: str = "not listed"
    truth: Value | None = None

    @property
    def error(self) -> float | None:
        return abs(self.value - self.truth.value) if self.truth and self.value is not None else None


def second_solver(case: Case, disc) -> Solver:
    keys = case.arguments
    return Solver(disc, keys["m"], keys["softening"], case.length, case.Omega, keys["gamma_min"])


def truth_of(case: Case, solver: Solver) -> Truth:
    """It owes nothing to the package's answer."""
    return solver.solve(case.arguments.get("omega_range"), case.arguments.get("margin", False))


def answer_of(case: Case, disc, tolerance: float) -> dict:
    """The package's summary, with the stretches that it searched and its bound on the margin."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # the summary has them
        result = discmodes.solve(**case.arguments | {"model": disc}, tolerance=tolerance)
    [solution], [method] = result._solutions, result.summary["methods"]
    method["searched"] = [(each.low, each.high, each.floor) for each in solution.searched]
    if solution.margin:
        method["margin"]["at_least"] = solution.margin.at_least
    return result.summary


def judge(summary: dict, truth: Truth, solver: Solver) -> tuple[Check, ...]:
    """`solver` is asked again about a number that `truth` does not bear out, lest its search missed it."""
    method = summary["methods"][0]
    checks, unlisted = [], list(truth.modes)
    for mode in summary["modes"]:
        if mode["status"] != "spurious":
            omega, bar = complex(*mode["omega"]), mode["error"]
            true = _nearest(omega, unlisted)
            counted = true and truth.sure and abs(omega - true.value) < STEADY * omega.imag
            if not counted and _outcome(omega, bar, true) in ("FAILS", "no bar", "no root"):
                true = solver.near(omega)
                if true and any(true.is_same(each.truth) for each in checks if each.truth):
                    true = None  # one root cannot bear out two modes
            if true and (same := _nearest(true.value, unlisted)) and true.is_same(same):
                unlisted.remove(same)
            outcome = _outcome(omega, bar, true)
            if outcome == "no root" and mode["status"] == "converged" and omega.imag > 0 and truth.sure:
                outcome = "FALSE"
            checks.append(Check(_quantity(omega), outcome, omega, bar, mode["status"], true))
    for true in unlisted:
        if true.value.imag + true.uncertainty > method["gamma_min"]:
            checks.append(Check(_quantity(true.value), _omission(true, summary), truth=true))
    if method["margin"] or not any(each.quantity == "growing" for each in checks):
        checks += _margin(method["margin"], truth.margin, solver)
    return tuple(checks)


def _omission(true: Value, summary: dict) -> Outcome:
    """Of a root that the package does not list as a mode. A doubt that names a γ excuses nothing above it."""
    method, lowest = summary["methods"][0], true.value.imag - true.uncertainty
    if lowest < method["gamma_min"]:
        return "at the floor"
    inside = (low <= true.value.real <= high and lowest >= floor for low, high, floor in method["searched"])
    if method["searched"] and not any(inside):
        return "not searched"
    for mode in summary["modes"]:
        near = abs(complex(*mode["omega"]) - true.value) < (mode["error"] or 0)
        if mode["status"] == "spurious" and near and lowest < 0:
            return "called spurious"
    for doubt in method["doubts"]:
        if lowest < max(map(float, re.findall(r"γ [=<] (-?[\d.]*\d(?:e[-+]\d+)?)", doubt)), default=inf):
            return "missed in doubt"
    return "MISSED"


def _margin(margin: dict | None, true: Value | None, solver: Solver) -> list[Check]:
    if margin is None or (margin["factor"] is None and margin["at_least"] is None):
        return [Check("margin", "MISSED", truth=true)] if true else []
    factor, bar, bound, checks = margin["factor"], margin["error"], margin["at_least"], []
    if factor is not None:
        if not true or (_outcome(factor, bar, true) == "FAILS" and factor < true.value):
            guess = Root(complex(*margin["omega"]), 1 / factor)
            again = solver.margin(guess, to_side if guess.omega.imag > solver.line else to_crossing)
            true = min(filter(None, [true, again]), default=None)
        if bar is not None or bound is None:
            checks.append(Check("margin", _outcome(factor, bar, true), factor, bar, margin["status"], true))
    if bound is not None:
        checks.append(Check("bound", _bound(bound, true), bound, None, margin["status"], true))
    return checks


def _bound(at_least: float, true: Value | None) -> Outcome:
    if true is None:
        return "no root"
    if abs(true.value - at_least) < true.uncertainty:
        return "undecided inside" if at_least <= true.value else "undecided outside"
    return "holds" if at_least <= true.value else "FAILS"


def _outcome(value: complex, bar: float | None, true: Value | None) -> Outcome:
    if bar is None:
        return "no bar"
    if true is None:
        return "no root"
    error = abs(value - true.value)
    if error + true.uncertainty <= bar:
        return "holds"
    if error - true.uncertainty > bar:
        return "FAILS"
    return "undecided inside" if error <= bar else "undecided outside"


def _nearest(omega: complex, modes: list[Value]) -> Value | None:
    return min(modes, key=lambda each: abs(each.value - omega), default=None)


def _quantity(omega: complex) -> Literal["growing", "damped"]:
    return "growing" if omega.imag > 0 else "damped"
