"""The `forcing` of a spec."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from discmodes.forcing.forcing import Bar, Forcing, RadialShape, Satellite, Spiral
from discmodes.forcing.history import LONGEST, QUIET, History, Pulse, SwitchOn
from discmodes.models.disc import Disc
from discmodes.spec.base import Flag, Number, Scale, Section, Whole, mistake

MOST_SPEEDS, MOST_FRAMES = 2000, 24
DEFAULT_FRAMES = 6
DEFAULT_UNTIL = 10  # durations


def _not_zero(value: float) -> float:
    if abs(value) < 1e-30:
        raise ValueError(f"found {value:g}, which forces nothing; write a size of at least 1e-30")
    return value


Signed = Annotated[Number, Field(ge=-1e30, le=1e30)]
Amplitude = Annotated[Signed, AfterValidator(_not_zero)]
_ONE_OR_MANY = Discriminator(lambda given: "many" if isinstance(given, list | tuple) else "one")
Speeds = Annotated[
    Annotated[Signed, Tag("one")]
    | Annotated[list[Signed], Field(min_length=1, max_length=MOST_SPEEDS), Tag("many")],
    _ONE_OR_MANY,
]
Frames = Annotated[
    Annotated[Whole, Field(ge=1, le=MOST_FRAMES), Tag("one")]
    | Annotated[list[Signed], Field(min_length=1, max_length=MOST_FRAMES), Tag("many")],
    _ONE_OR_MANY,
]


class _ForcingKeys(Section):
    kind: str
    pattern_speed: Speeds | None = None
    """Ω_p, or a list of them for a curve of the torque. A satellite's default is that of its orbit."""
    growth_rate: Annotated[Number, Field(ge=0, le=1e30)] = 0.0
    """The forcing grows as exp(γt); 0 is steady."""
    pulse: Scale | None = None
    """τ, for a forcing that passes as exp(−t²/2τ²)."""
    switch_on: Scale | None = None
    """τ, for a forcing that rises from 0 to 1 as the integral of that pulse."""
    until: Scale | None = None
    """The last time at which either is followed; by default 10 τ."""
    frames: Frames | None = None
    """The times at which the wake is drawn, or how many from t = 0 on; by default 6."""

    @model_validator(mode="after")
    def _is_one_forcing(self) -> Self:
        if self.pattern_speed is None and self.kind != "satellite":
            raise mistake("pattern_speed", "this key is needed; add it")
        if self.pulse and self.switch_on:
            raise mistake("pulse", "give either pulse or switch_on, not both")
        if not (history := self._history()):
            for key in ("until", "frames"):
                if getattr(self, key):
                    raise mistake(key, "this needs a forcing that changes in time; add pulse or switch_on")
            return self
        if self.growth_rate:
            raise mistake("growth_rate", "pulse and switch_on set the strength in time; leave this out")
        if isinstance(self.pattern_speed, list) and len(self.pattern_speed) > 1:
            raise mistake("pattern_speed", "a forcing in time has one pattern speed, not a list")
        if history.until > LONGEST * history.duration:
            raise mistake(
                "until", f"at most {LONGEST} τ can be followed, here {LONGEST * history.duration:g}"
            )
        start = -QUIET * history.duration
        if not start <= min(history.frames) <= max(history.frames) <= history.until:
            raise mistake("frames", f"write times from {start:g} to `until`, {history.until:g}")
        return self

    def _history(self) -> History | None:
        if not (duration := self.pulse or self.switch_on):
            return None
        until, frames = self.until or DEFAULT_UNTIL * duration, self.frames or DEFAULT_FRAMES
        times = np.linspace(until, 0, frames) if isinstance(frames, int) else frames
        return (Pulse if self.pulse else SwitchOn)(duration, until, tuple(np.unique(times).tolist()))

    def shape(self, disc: Disc) -> RadialShape:
        raise NotImplementedError

    def speeds(self, disc: Disc) -> tuple[float, ...]:
        return tuple(np.atleast_1d(np.array(self.pattern_speed, dtype=float)).tolist())

    def build(self, disc: Disc, m: int) -> Forcing:
        return Forcing(self.shape(disc), m, self.speeds(disc), self.growth_rate, self._history())

    def filled(self, disc: Disc) -> Self:
        """With every default spelled out."""
        keys: dict[str, Any] = {"pattern_speed": self.speeds(disc)[0]} if self.pattern_speed is None else {}
        if history := self._history():
            keys |= {"until": history.until, "frames": list(history.frames)}
        return self.model_copy(update=keys)


class BarKeys(_ForcingKeys):
    """The potential −amplitude · (r/a)^m (1 + r²/a²)^(−m − 1/2)."""

    kind: Literal["bar"]
    a: Scale
    """Its length."""
    amplitude: Amplitude = 1.0
    """A potential; in km²/s² for a galaxy."""

    def shape(self, disc: Disc) -> RadialShape:
        return Bar(self.a, self.amplitude)


class SatelliteKeys(_ForcingKeys):
    """The harmonic m of a Plummer sphere on a circular orbit in the plane."""

    kind: Literal["satellite"]
    mass: Scale
    """In M☉ for a galaxy."""
    radius: Scale
    """That of its orbit."""
    core: Scale
    """The Plummer length that softens it."""
    recoil: Flag = False
    """Let the galaxy fall freely towards it. That changes m = 1 alone, which is far too strong without it."""

    def shape(self, disc: Disc) -> RadialShape:
        return Satellite(disc.units.G * self.mass, self.radius, self.core, self.recoil)

    def speeds(self, disc: Disc) -> tuple[float, ...]:
        if self.pattern_speed is None:
            return tuple(disc.potential.Omega(np.array([self.radius])).tolist())
        return super().speeds(disc)


class SpiralKeys(_ForcingKeys):
    """The potential −amplitude · exp(i winding u − u²/2 spread²), with u = ln(r/radius)."""

    kind: Literal["spiral"]
    radius: Scale
    """Where it is strongest."""
    winding: Annotated[Number, Field(ge=-100, le=100)]
    """k r, which is m cot(pitch angle). It trails if this is positive, and leads if it is negative."""
    spread: Annotated[Number, Field(ge=0.02, le=10)] = 0.5
    """Its width in ln r."""
    amplitude: Amplitude = 1.0
    """A potential; in km²/s² for a galaxy."""

    def shape(self, disc: Disc) -> RadialShape:
        return Spiral(self.radius, self.amplitude, self.winding, self.spread)


ForcingSpec = Annotated[BarKeys | SatelliteKeys | SpiralKeys, Field(discriminator="kind")]
