"""The keys `sweep`, `threshold` and `slurm`, which only the `sweep` command acts on."""

import math
import re
from fractions import Fraction
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from discmodes.spec.base import Number, Positive, Section, Whole, rising

MOST_POINTS = 100_000
UNSWEPT_KEYS = ("name", "sweep", "threshold", "limit", "slurm")


def _swept_key(key: str) -> str:
    if not re.fullmatch(r"\w+(\.\w+)*", key, re.ASCII):
        raise ValueError(f"{key!r} is not a key of the spec; write one with dots, such as model.n")
    if key.split(".")[0] in UNSWEPT_KEYS:
        raise ValueError(f"{key} belongs to the sweep as a whole, and cannot differ between its points")
    if key.split(".")[0] == "forcing":
        raise ValueError(
            "a sweep finds modes, which do not depend on the forcing; "
            "`discmodes respond` takes a list of pattern speeds"
        )
    return key


Key = Annotated[str, Field(strict=True), AfterValidator(_swept_key)]


class ValueRange(Section):
    """Evenly spaced values, with both ends included."""

    start: Number
    stop: Number
    count: Annotated[Whole, Field(ge=2, le=MOST_POINTS)]
    spacing: Literal["linear", "log"] = "linear"

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.start >= self.stop:
            raise ValueError(f"start, {self.start:g}, must be less than stop, {self.stop:g}")
        if self.spacing == "log" and self.start <= 0:
            raise ValueError("a log range needs start > 0; raise it, or use spacing: linear")
        if (self.stop - self.start) / self.count < 1e-10 * max(-self.start, self.stop):
            raise ValueError("the values are too close together to tell apart; widen the range")
        return self

    def values(self) -> list[float]:
        """They are rounded, so that a longer range meets the same points, and whole where they can be."""
        start, stop = Fraction(str(self.start)), Fraction(str(self.stop))  # 0.1 is a tenth
        shares = [Fraction(step, self.count - 1) for step in range(1, self.count - 1)]
        if self.spacing == "log":
            exact = [self.start ** float(1 - share) * self.stop ** float(share) for share in shares]
        else:
            exact = [float(start + (stop - start) * share) for share in shares]
        inner = [float(f"{value:.12g}") for value in exact]
        values = (self.start, *inner, self.stop)
        return [int(value) if value.is_integer() and abs(value) < 1e15 else value for value in values]


def _distinct(values: list[Any]) -> list[Any]:
    seen = set()
    for value in values:
        mark = value if type(value) in (int, float) else repr(value)
        if mark in seen:
            raise ValueError(f"the value {value} is listed twice; remove one")
        seen.add(mark)
    return values


def _form(values: object) -> str | None:
    return "list" if isinstance(values, list) else "range" if isinstance(values, dict | ValueRange) else None


Values = Annotated[
    Annotated[list[Any], Field(min_length=1), AfterValidator(_distinct), Tag("list")]
    | Annotated[ValueRange, Tag("range")],
    Discriminator(
        _form,
        custom_error_type="sweep_values",
        custom_error_message="write a list, such as [4, 6], or a range: {start: 4, stop: 8, count: 5}",
    ),
]


def is_file_key(key: str) -> bool:
    return key.rpartition(".")[2] == "file"


def is_galaxy_key(key: str) -> bool:
    return key.rpartition(".")[2] == "galaxy"


def _patterns_listed(sweep: Any) -> Any:
    """A pattern of the names of files or galaxies needs no brackets."""
    if not isinstance(sweep, dict):
        return sweep
    return {
        key: [each] if (is_file_key(key) or is_galaxy_key(key)) and isinstance(each, str) else each
        for key, each in sweep.items()
    }


def _consistent(sweep: dict[str, Values]) -> dict[str, Values]:
    count = math.prod(each.count if isinstance(each, ValueRange) else len(each) for each in sweep.values())
    if count > MOST_POINTS:
        raise ValueError(f"this makes {count:,} points, and a sweep can have {MOST_POINTS:,}; split it")
    return sweep


Sweep = Annotated[dict[Key, Values], BeforeValidator(_patterns_listed), AfterValidator(_consistent)]


class Threshold(Section):
    """Find the value of one key at which the fastest growth rate falls to `gamma_min` (or 0, if higher)."""

    key: Key
    """A dotted key that takes any real number, such as model.q."""
    between: Annotated[tuple[Number, Number], AfterValidator(rising)]
    """Two values: the disc must be stable at one, and unstable at the other."""
    precision: Positive | None = None
    """The greatest width of the bracket that is reported; by default 1/1024 of the first one."""


# These words go into a batch script, so nothing that a shell or sbatch would act on may pass.
def _slurm_word(word: str) -> str:
    if not re.fullmatch(r"\w[\w.,@+-]*", word, re.ASCII):
        raise ValueError("write a name of letters, digits and _ . , @ + - alone")
    return word


def _readable_time(time: object) -> object:
    if time is not None and not 0 < _minutes(time) < 1e7:
        raise ValueError("write minutes, such as 90, or a time such as 12:00:00 or 2-00:00:00")
    return time


def _readable_memory(memory: object) -> object:
    if memory is not None and not 0 < _megabytes(memory) < 1e9:
        raise ValueError("write GB, such as 4, or a size with its unit, such as 500M or 4G")
    return memory


Amount = Annotated[str, Field(strict=True)] | Positive | None
SlurmWord = Annotated[str, Field(strict=True, max_length=200), AfterValidator(_slurm_word)]


class Slurm(Section):
    """The jobs of `sweep --slurm`. What is left out follows from the estimates of `check`."""

    partition: SlurmWord | None = None
    account: SlurmWord | None = None
    qos: SlurmWord | None = None
    time: Annotated[Amount, BeforeValidator(_readable_time)] = None
    """The limit of each job: minutes, or as sbatch takes it, such as 12:00:00 or 2-00:00:00."""
    memory: Annotated[Amount, BeforeValidator(_readable_memory)] = None
    """The memory of each job: GB, or with a unit, such as 500M or 4G."""
    cores: Annotated[Whole, Field(ge=1, le=1024)] = 1
    """The cores of each job."""
    points_per_job: Annotated[Whole, Field(ge=1)] | None = None
    """By default, as many as take about ten minutes."""

    @property
    def minutes(self) -> int | None:
        return None if self.time is None else math.ceil(_minutes(self.time))

    @property
    def megabytes(self) -> int | None:
        return None if self.memory is None else math.ceil(_megabytes(self.memory))


def _minutes(time: object) -> float:
    """sbatch reads M, M:S, H:M:S, D-H, D-H:M and D-H:M:S. Anything else gives 0."""
    if isinstance(time, int | float):
        return time
    match = re.fullmatch(r"(?:(\d{1,4})-)?(\d{1,6}(?::\d\d?){0,2})", str(time), re.ASCII)
    if not match:
        return 0
    days, parts = match[1], [int(part) for part in match[2].split(":")]
    units = (60, 1, 1 / 60) if days or len(parts) == 3 else (1, 1 / 60)
    return 1440 * int(days or 0) + sum(part * unit for part, unit in zip(parts, units, strict=False))


def _megabytes(memory: object) -> float:
    if isinstance(memory, int | float):
        return 1024 * memory
    match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?([MGT])(?:I?B)?", str(memory).upper(), re.ASCII)
    return float(match[1]) * 1024 ** "MGT".index(match[2]) if match else 0
