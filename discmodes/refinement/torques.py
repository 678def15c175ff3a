"""Refine the answer to a forcing: what each level finds, and how to read it.

A torque is Im f† D f, with D the symmetric response of the dressed disc. That is the sum of those of Re f and
Im f, each of which changes to first order by Vᵀ δM V, with V its total potential: just what `shifts` gives.
"""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from discmodes.basics.arrays import Complex, Real, about
from discmodes.forcing.driven import Driven, Driver
from discmodes.forcing.forcing import Forcing
from discmodes.forcing.history import GAUSS_POINTS, History
from discmodes.kernel.quadrature import gauss
from discmodes.refinement.tracks import SAFETY, Track
from discmodes.response.matrix import Response
from discmodes.response.responder import Source
from discmodes.spheres.wake import Uptake

# Only the imaginary part of a shift is a torque. That can vanish by chance, so it counts this many times.
PHASE_DOUBT = 30
# A torque can pass through zero. So the tolerance is a part of at least these shares: of the sum of the
# moduli of its parts, and of |f† D f|, the torque that the wake would feel at the best angle.
OF_PARTS, OF_WHOLE = 0.1, 1e-3
MOST_UNRESOLVED = 0.03  # of the greatest wake of a history


@dataclass(frozen=True, eq=False)
class Forced:
    """What the `response` stage leaves of one level."""

    dressed: Driven
    bare: Driven
    sources: tuple[Source, ...]
    shifts: Real = field(metadata=about("of each overlap, by (dressed or bare, source, wave)", "any"))
    """For a history, the waves are its bounding ones."""
    uptake: Uptake | None = None
    """Of the live spheres."""


def frequencies(forcing: Forcing, fastest: float) -> tuple[Complex, Complex]:
    """Those that are answered, and those that bound the error. They differ for a history."""
    if history := forcing.history:
        answered, bounding = history.waves(fastest)[0], history.bounding_waves(fastest)[0]
        return forcing.omega + answered, forcing.omega + bounding
    return forcing.omega, forcing.omega


def measure(forcing: Forcing, fastest: float, T: Response, is_real: bool) -> Forced:
    omega, bounding = frequencies(forcing, fastest)
    driver, parts = Driver(T, np.append(omega, bounding)), 1 if is_real else 2
    found = driver.drive(omega, np.outer([1, 0 if is_real else 1j], np.ones(len(omega))))
    dressed, bare = (Driven.of(*each) for each in found)
    waves, uptake = np.tile(bounding, parts), Uptake.of(T, omega, found[0][0])
    if forcing.history or not is_real:
        found = driver.drive(waves, np.repeat(np.eye(2, dtype=complex)[:, :parts], len(bounding), axis=1))

    changes, rest, _ = T.shifts(np.tile(waves, 2), np.concatenate([V for V, _ in found], axis=-1))
    # The terms of higher l are left out, so that the parts of a torque add up.
    changes |= {source: each + rest for source, each in changes.items() if source.key == "l"}
    change = np.reshape(list(changes.values()), (len(changes), 2, parts, -1)).sum(axis=2)
    change[[source.of_gravity for source in changes], 1] = 0
    # Stars far from resonance add a real constant, which makes no torque.
    idle = np.median(change.real, axis=-1, keepdims=True) if forcing.history else change.real
    # The terms of higher l are torques themselves.
    doubt = np.array([1 if source.key == "l" else PHASE_DOUBT for source in changes])[:, None, None]
    shifts = np.minimum(np.abs(change), doubt * np.abs(change - idle))
    return Forced(dressed, bare, tuple(changes), shifts.transpose(1, 0, 2), uptake)


def tracks(forcing: Forcing, fastest: float, G: float, forced: Forced) -> list[Track]:
    """Each torque, or the angular momentum that a history gives; and then the same without self-gravity."""
    found, factor = list[Track](), forcing.torque_factor(G)
    for answer, shifts in zip((forced.dressed, forced.bare), forced.shifts, strict=True):
        parts, whole = answer.by_l, np.abs(answer.overlap)
        if history := forcing.history:
            gains = history.gains(fastest, answer.overlap)
            parts, whole = gains.imag[:, None], np.abs(gains).sum(keepdims=True)
            shifts = shifts.mean(axis=1, keepdims=True) * error_growth(history, fastest)[1]
        values, sizes = parts.sum(axis=0), _sizes(parts, whole)
        if forced.uptake and answer is forced.dressed:  # the shifts are those of the torque on all together
            sizes = np.maximum(sizes, np.abs(_of_spheres(forced.uptake, forcing, fastest)))
        for value, size, moves in zip(factor * values, factor * sizes, factor * shifts.T, strict=True):
            named = dict(zip(forced.sources, moves.tolist(), strict=True))
            found.append(Track(float(value), float(size), shifts=named, kind=f"torque {len(found)}"))
    return found


def _of_spheres(uptake: Uptake, forcing: Forcing, fastest: float) -> Real:
    """The torque on them all, or the angular momentum that a history gives them."""
    if history := forcing.history:
        return in_time(history, fastest, uptake.V, uptake.source.sum(axis=0))[1][-1:]
    return uptake.L_m.sum(axis=(0, 1))


def in_time(history: History, fastest: float, V: Complex, source: Complex) -> tuple[Real, Real]:
    """Im V† source at the history's times, and its integral so far. The waves are the last axis of both."""
    t, both = history.times(), np.array([V, source]).reshape(2, -1, V.shape[-1])

    def torque(times: Real) -> Real:
        potential, density = history.summed(fastest, both, times)
        return np.sum(potential.conj() * density, axis=0).imag

    nodes, weights = gauss(GAUSS_POINTS, t[:-1], t[1:])
    return torque(t), np.append(0, np.sum(weights.T * list(map(torque, nodes.T)), axis=0).cumsum())


def _sizes(parts: Real, whole: Real) -> Real:
    """What the tolerance of the sum of each column is a part of."""
    least = np.maximum(OF_PARTS * np.abs(parts).sum(axis=0), OF_WHOLE * whole)
    return np.maximum(np.abs(parts.sum(axis=0)), least) + np.finfo(float).tiny


def wake_track(unresolved: float, sources: tuple[Source, ...]) -> Track:
    """A wake winds up long after it has taken its angular momentum, so it has its own say in the basis."""
    shifts = {each: unresolved * (1 - each.rate) / SAFETY * (each.key == "basis") for each in sources}
    return Track(0.0, 1.0, shifts, kind="wake", enough=MOST_UNRESOLVED)


def error_growth(history: History, fastest: float) -> tuple[Real, float]:
    """The most that a unit error of the answers does to the torque at each time, and to its integral."""
    s, size = history.bounding_waves(fastest)
    t, (nodes, weights) = history.times(), history.quadrature()
    return size * history.strength(t) * np.exp(s[0].imag * t), size * np.sum(
        weights * np.exp(s[0].imag * nodes)
    )


def judged(
    tracks: tuple[Track, ...], tolerance: float, limit: str | None
) -> tuple[Literal["converged", "unconverged"], str | None]:
    """Their status, and what limits the worst."""
    worst = max(tracks, key=lambda track: track.error / track.target(tolerance))
    if worst.error <= worst.target(tolerance):
        return "converged", None
    return "unconverged", f"{worst.worst_source.name}, at {limit}"
