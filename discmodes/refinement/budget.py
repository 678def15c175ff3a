"""The limits on refinement, and what a level is expected to cost."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Budget:
    """No level is started that is expected to pass a limit, save the coarsest with error bars."""

    seconds: float = 120.0
    memory_gb: float = 2.0


class Cost(NamedTuple):
    seconds: float
    memory_gb: float

    @classmethod
    def of_level(cls, order: int, rank: int, steps: float) -> "Cost":
        """`steps` is the length of the search's floor, in units of its height. Times are for one core."""
        seconds = 0.1 + 1.5e-9 * order * rank * (100 + rank) + 1e-9 * steps * rank**2 * (120 + rank)
        return cls(seconds, 0.3 + 1e-9 * (order * (17 * rank + 250) + min(30 * steps * rank**2, 5e8)))
