"""The stretch of time in which a simulation grows linearly, and the modes in it."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.snapshots.exponentials import TIMES_PER_TERM, Exponentials, fit_exponentials
from discmodes.snapshots.harmonics import Harmonic, blurred, contrast

Outcome = Literal["measured", "noise", "saturated", "too far apart", "too short"]

FEWEST = 2 * TIMES_PER_TERM  # snapshots in the stretch
# A stretch ends where Σ₁/Σ passes one of these, or the amplitude passes that share of a ceiling.
ENDS = (0.25, 0.35, 0.5)
LENGTHS = (1.2, 1.7, 2.5, 4.0, 6.0, np.inf)  # it starts this many e-folds lower
SLOWING = 1.5  # a last doubling that takes this many times as long as the one before shows a ceiling
E_FOLDS = 1.0  # the least by which a mode grows in the stretch
SURE = 2  # γ is at least this many times its error
UNEXPLAINED = 0.3  # the greatest share of the power that a fit may leave
NONLINEAR = 0.2  # ω is taken to be off by this share of itself times (Σ₁/Σ)², as it was in trials
STILL_RISING = 1.1  # the least growth in the later half of a run that was stopped too soon
ABOVE_NOISE = 3  # the least amplitude of a pattern that has stopped growing


@dataclass(frozen=True, eq=False)
class GrownMode:
    omega: complex
    error: float
    wave: Complex
    """Its part of the harmonic, at the end of the stretch."""
    wave_error: Real


@dataclass(frozen=True, eq=False)
class Growth:
    outcome: Outcome
    amplitude: Real
    """At each time, over that of particles at random azimuths."""
    modes: tuple[GrownMode, ...] = ()
    """From the fastest."""
    stretch: tuple[float, float] | None = None
    fitted: Real | None = None
    """The amplitude that the fit gives."""
    saturates: bool = False
    """Whether growth slows after the stretch."""
    turning: float = 0.0
    """Re ω by the particles' velocities, where the snapshots are too far apart."""


class _Stretch(NamedTuple):
    part: slice
    fit: Exponentials
    errors: dict[int, float]
    """Of each term that surely grows, from the strongest. Any others only take up the noise."""


def find_growth(t: Real, series: Harmonic) -> Growth:
    """The times rise. Of the stretches that are tried, that one is taken which fixes its mode best."""
    smooth = blurred(series)
    unit = np.sqrt(smooth.noise.mean(axis=0) * smooth.noise.shape[1]) + np.finfo(float).tiny
    y, rate = smooth.wave / unit, smooth.rate / unit
    amplitude, contrasts = np.linalg.norm(y, axis=1), contrast(series)
    if not amplitude.all():
        return Growth("noise", amplitude)
    turning = _turning(y, rate)

    def fitted(part: slice) -> Exponentials:
        return fit_exponentials(t[part], y[part], float(np.median(turning[part])))

    tried = (_judged(part, fitted(part), contrasts) for part in _parts(t, amplitude, contrasts))
    if good := [each for each in tried if each.errors]:
        part, fit, errors = min(good, key=lambda each: next(iter(each.errors.values())))
        fastest = np.abs(_turning(fit.shapes(y[part]), fit.shapes(rate[part]))[list(errors)]).max()
        if fastest * np.median(np.diff(t[part])) > np.pi:
            return Growth("too far apart", amplitude, turning=float(fastest))
        waves, wave_errors = fit.shapes(series.wave[part]), fit.shape_errors(series.wave[part])
        modes = [GrownMode(complex(fit.omega[k]), errors[k], waves[k], wave_errors[k]) for k in errors]
        line = np.linalg.norm(fit.terms(t) @ fit.shapes(fit.y), axis=1)
        modes.sort(key=lambda mode: -mode.omega.imag)
        stretch = float(fit.t[0]), float(fit.t[-1])
        return Growth("measured", amplitude, tuple(modes), stretch, line, bool(amplitude[-1] < line[-1] / 2))

    strong = slice(int(np.argmax(amplitude >= amplitude.max() / 2).clip(max=max(len(t) - FEWEST, 0))), None)
    failed, last = Growth("noise", amplitude, turning=float(abs(np.median(turning[strong])))), fitted(strong)
    if len(t) >= FEWEST and contrasts.max() < ENDS[0] and (last.misfit > UNEXPLAINED or len(last.omega) > 1):
        return failed
    all_at_once = amplitude.max() > np.exp(3 * E_FOLDS) * amplitude[0] and strong.start < FEWEST
    if failed.turning * np.median(np.diff(t)) > np.pi or all_at_once:
        return replace(failed, outcome="too far apart")
    rising = (
        amplitude[-1] > STILL_RISING * amplitude[: (len(t) + 1) // 2].max()
        and amplitude.argmax() >= len(t) - 2
    )
    if len(t) < FEWEST or (rising and contrasts.max() < ENDS[-1]):
        return replace(failed, outcome="too short")
    return replace(failed, outcome="saturated") if amplitude[-1] > ABOVE_NOISE else failed


def _turning(y: Complex, rate: Complex) -> Real:
    """Re ω of each row, which needs no second snapshot."""
    return -np.sum(y.conj() * rate, axis=1).imag / np.sum(np.abs(y) ** 2, axis=1)


def _parts(t: Real, amplitude: Real, contrasts: Real) -> list[slice]:
    highest = np.maximum.accumulate(amplitude)
    quarter, half = np.interp(np.log(highest[-1] / [4, 2]), np.log(highest), t)
    has_ceiling = quarter > t[0] and t[-1] - half > SLOWING * (half - quarter)
    strength = np.maximum(contrasts, has_ceiling * highest / highest[-1])
    ends = {int(np.append(strength > limit, True).argmax()) for limit in ENDS}
    parts = {
        (
            min(
                int(np.flatnonzero(amplitude[:end] < amplitude[end - 1] / factor).max(initial=0)),
                end - FEWEST,
            ),
            end,
        )
        for end in ends
        if end >= FEWEST
        for factor in np.exp(LENGTHS)
    }
    return [slice(*each) for each in sorted(parts)]


def _judged(part: slice, fit: Exponentials, contrasts: Real) -> _Stretch:
    errors: dict[int, float] = {}
    for k in np.argsort(-fit.sizes).tolist():
        omega = fit.omega[k]
        if fit.misfit < UNEXPLAINED and omega.imag * np.ptp(fit.t) > E_FOLDS:
            error = float(
                np.hypot(fit.error(k), NONLINEAR * abs(omega) * contrasts[part].max(initial=0) ** 2)
            )
            errors |= {k: error} if omega.imag > SURE * error else {}
    return _Stretch(part, fit, errors)
