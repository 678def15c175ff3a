"""What a report is made from."""

from dataclasses import dataclass, field
from typing import Any

from discmodes.kernel.softening import UNSOFTENED, Softening
from discmodes.models.disc import Disc
from discmodes.models.gas import GAS
from discmodes.models.thickness import Thickness
from discmodes.results.modes import Solution


def responding(disc: Disc) -> dict[str, Thickness | None]:
    """The thickness of all that responds, by label, in the order of a mode's shares."""
    stars = {each.label: each.thickness for each in disc.populations}
    return stars | ({GAS: disc.gas.thickness} if disc.gas else {})


@dataclass(frozen=True)
class StageRecord:
    """An artifact that a run made or used."""

    stage: str
    reused: bool
    seconds: float
    path: str
    methods: tuple[str, ...] = ()
    """The labels of the methods that rest on it."""
    compute_seconds: float = 0.0
    """How long it took to compute, whenever that was."""
    level: int | None = None
    """The level of refinement, from 1; None for an artifact of the whole run."""


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    m: int
    disc: Disc
    solutions: tuple[Solution, ...]
    """One for each method of the spec; none before the `eig` stage."""
    stages: tuple[StageRecord, ...] = ()
    softening: Softening = UNSOFTENED
    spec: dict[str, Any] = field(default_factory=dict)
    """The spec with every default filled in."""

    def seconds(self, label: str) -> float:
        """How long a method takes from `grid` to `eig`, the artifacts that it shares or reused included."""
        solving = (each for each in self.stages if each.stage not in ("patterns", "report"))
        return sum(each.compute_seconds for each in solving if label in each.methods)
