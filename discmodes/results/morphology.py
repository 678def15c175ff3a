"""What a mode would look like in an image: a bar or a spiral, how tightly wound, and how far it reaches."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.results.modes import Pattern

Form = Literal["bar", "spiral", "ring"]

EXTENT = 0.1, 0.9  # of the energy, as a disc's bulk is of its mass
# A bar's crest keeps within this many degrees of one direction, over at least this much of the energy.
STRAIGHT, BAR_ENERGY = 20.0, 0.5
VERY_CENTRE = 0.1  # of the radius at which r |V₁|² peaks

RULE = (
    f"A mode's extent runs from {EXTENT[0]:.0%} to {EXTENT[1]:.0%} of its gravitational energy. Its pitch "
    "angle is that of its mean winding there, and is negative for a leading spiral. An m = 2 mode is a bar "
    f"if its crest keeps within {STRAIGHT:g}° of the direction of its peak over a stretch that has "
    f"{BAR_ENERGY:.0%} of the energy. A bar's length is the radius at which that stretch or the extent ends."
)


@dataclass(frozen=True)
class Morphology:
    """See `RULE`."""

    form: Form
    extent: tuple[float, float]
    pitch_angle: float | None = None
    """In degrees: positive if it trails, and 90 if it is straight. Rings have none."""
    bar_length: float | None = None
    corotation_ratio: float | None = None
    """The outermost corotation radius over the bar's length; None where there is no corotation."""


def morphology(pattern: Pattern, m: int) -> Morphology:
    r, inside = pattern.r, energy_inside(pattern)
    inner, outer = np.interp(EXTENT, inside, r).tolist()
    if m == 0:
        return Morphology("ring", (inner, outer))
    # The crest is at φ = −phase/m, so it trails where the phase rises, and cot i = (d phase/d ln r)/m.
    phase = np.unwrap(np.angle(pattern.Sigma_1))
    pitch = 90.0
    if winding := _mean_winding(pattern, phase, np.diff(inside.clip(*EXTENT))):
        pitch = float(np.degrees(np.arctan(m / winding)))
    start, end = _straight_stretch(r, np.degrees(phase) / m, peak_of(pattern))
    if m != 2 or np.ptp(np.interp([start, end], r, inside)) < BAR_ENERGY:
        return Morphology("spiral", (inner, outer), pitch)
    length = min(end, outer)
    ratio = max(pattern.corotation) / length if pattern.corotation else None
    return Morphology("bar", (inner, outer), pitch, length, ratio)


def energy_inside(pattern: Pattern) -> Real:
    """The part of ∫ |Σ₁ V₁| r dr that lies within each of the pattern's radii."""
    energy = np.abs(pattern.Sigma_1 * pattern.V_1) * pattern.r * np.gradient(pattern.r)
    return (np.cumsum(energy) - energy / 2) / energy.sum()


def peak_of(pattern: Pattern) -> int:
    """Where |Σ₁| is greatest, not counting a spike at the very centre, which has next to no mass."""
    body = pattern.r[np.argmax(pattern.r * np.abs(pattern.V_1) ** 2)]
    return int(np.argmax(np.abs(pattern.Sigma_1) * (pattern.r > VERY_CENTRE * body)))


def _mean_winding(pattern: Pattern, phase: Real, weights: Real) -> float:
    """d phase/d ln r. The sine leaves out the jump by π at a node, which is no winding."""
    r, step = pattern.r, np.arcsin(np.sin(np.diff(phase)))
    winding = np.average(step * (r[1:] + r[:-1]) / (2 * np.diff(r)), weights=weights)
    return float(winding) if abs(winding) > 1e-9 else 0.0


def _straight_stretch(r: Real, direction: Real, peak: int) -> tuple[float, float]:
    """The radii on either side of the peak at which the crest has first turned by `STRAIGHT`."""

    def reach(side: slice) -> float:
        turned = np.maximum.accumulate(np.abs(direction[side] - direction[peak]))
        return float(np.interp(STRAIGHT, turned, r[side]))

    return reach(slice(peak, None, -1)), reach(slice(peak, None))
