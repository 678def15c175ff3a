"""The rules by which a curve goes on beyond the radii at which it is known. All curves are logarithms."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import gamma, gammainc

from discmodes.basics.arrays import Real
from discmodes.models.calculus import Function, log_derivative

EASING = 0.5  # the distance in ln r over which a curve hands over to its rule
SHARP_BEND = 0.4  # a sharper one at the last point fades sooner, or it would run away
OUTSKIRTS = 2 / 3  # of the last radius; the fall beyond it is the mean fall from here
NEVER_FELT = 30  # a limit to the slope that an exponential meets only where it has no mass
LEVEL = 0.01  # a curve that falls by less than this over its whole range is said to level off


class Rules(NamedTuple):
    """Each gives the curve up to a constant."""

    inner: Function
    outer: Function
    inside: str
    outside: str

    @property
    def words(self) -> str:
        return f"inside, {self.inside}; outside, {self.outside}"


def rotation_rules(known: Function, first: float, last: float) -> Rules:
    slope = log_derivative(known, np.array([first])).item()
    return Rules(
        lambda r: np.log(r) - (1 - slope) * np.log1p((r / first) ** 2),
        np.zeros_like,
        "Ω levels off to a finite centre",
        "v_c levels off",
    )


def falling_rules(known: Function, first: float, last: float, must_fall: bool) -> Rules:
    """For Σ, which must fall so as to have a finite mass, and for σ_r."""
    inner_rate = log_derivative(known, np.array([first])).item() / first
    outskirts = np.array([max(first, OUTSKIRTS * last), last])
    rate = min((np.diff(known(outskirts)) / np.diff(outskirts)).item(), -1 / last if must_fall else 0)
    outside = f"falls with a scale length of {-1 / rate:.3g}" if rate * last < -LEVEL else "levels off"
    return Rules(
        lambda r: inner_rate * r, lambda r: rate * r, "it goes on as an exponential", f"it {outside}"
    )


def gas_rules(known: Function, first: float, last: float, power: float) -> Rules:
    """The pressure of an exponential outweighs gravity both at the centre and far out."""
    exponential, at_first = falling_rules(known, first, last, must_fall=True), np.array([first])
    inner_rate, rate = (rule(at_first).item() / first for rule in exponential[:2])
    return Rules(
        lambda r: inner_rate * r**2 / (2 * first),
        lambda r: power * np.arcsinh(rate * r / power),
        "it levels off to a flat centre",
        exponential.outside + f", but never faster than r^−{power:.2g}" * (power < NEVER_FELT),
    )


def extended(known: Function, first: float, last: float, rules: Rules, fading: float = EASING) -> Function:
    """Beyond the ends, the slope eases from the curve's own into that of a rule, with no kink or jump.

    The curve's bend at an end fades within `fading` in ln r. An end at 0 or at infinity needs no rule.
    """

    def log_value(r: Real) -> Real:
        result = known(np.clip(r, first, last))
        for end, rule, beyond in ((first, rules.inner, r < first), (last, rules.outer, r > last)):
            if not beyond.any():
                continue
            at_end, gap = np.array([end]), np.log(r[beyond] / end)
            slope = log_derivative(known, at_end) - log_derivative(rule, at_end)
            bend = (_bend(known, at_end) - _bend(rule, at_end)).item()
            brief = min(fading, EASING / max(1, abs(bend) / SHARP_BEND))
            result[beyond] += rule(r[beyond]) - rule(at_end)
            result[beyond] += slope * np.sign(gap) * _faded(gap, 1, EASING) + bend * _faded(gap, 2, brief)
        return result

    return log_value


def _bend(function: Function, r: Real) -> Real:
    return log_derivative(partial(log_derivative, function), r)


def _faded(gap: Real, power: int, width: float) -> Real:
    """∫ t^(power − 1) exp(−(t/width)⁴) dt from 0 to |gap|."""
    return width**power * gamma(power / 4) / 4 * gammainc(power / 4, (gap / width) ** 4)
