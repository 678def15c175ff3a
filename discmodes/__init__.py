"""Find all the unstable modes of a thin stellar disc."""

from importlib import import_module
from typing import TYPE_CHECKING

from discmodes.basics.errors import DiscmodesError, InputError

__version__ = "1.0.0"

__all__ = [
    "Disc",
    "DiscmodesError",
    "ForcedResponse",
    "InputError",
    "MassLimit",
    "Measurement",
    "Mode",
    "Result",
    "Sample",
    "discs",
    "limit",
    "load",
    "measure",
    "respond",
    "sample",
    "solve",
    "vary",
]

# These load on first use, so that the command line starts without SciPy.
_HOMES = {
    "Disc": "models.disc",
    "ForcedResponse": "api.responding",
    "MassLimit": "api.limiting",
    "Measurement": "api.measuring",
    "Mode": "api.mode",
    "Result": "api.result",
    "Sample": "api.sampling",
    "limit": "api.limiting",
    "load": "api.result",
    "measure": "api.measuring",
    "respond": "api.responding",
    "sample": "api.sampling",
    "solve": "api.solving",
    "vary": "api.varying",
}

if TYPE_CHECKING:
    from discmodes import discs
    from discmodes.api.limiting import MassLimit, limit
    from discmodes.api.measuring import Measurement, measure
    from discmodes.api.mode import Mode
    from discmodes.api.responding import ForcedResponse, respond
    from discmodes.api.result import Result, load
    from discmodes.api.sampling import Sample, sample
    from discmodes.api.solving import solve
    from discmodes.api.varying import vary
    from discmodes.models.disc import Disc
else:

    def __getattr__(name):
        if name == "discs":
            return import_module("discmodes.discs")
        if name not in _HOMES:
            raise AttributeError(f"module 'discmodes' has no attribute {name!r}")
        return getattr(import_module(f"discmodes.{_HOMES[name]}"), name)

    def __dir__():
        return [*__all__, "__version__"]
