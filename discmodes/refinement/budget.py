"""The limits on refinement."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Budget:
    """No level is started that is expected to pass either limit."""

    seconds: float = 120.0
    memory_gb: float = 2.0
