"""The whole spec."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from discmodes.kernel.softening import Softening
from discmodes.models.disc import Disc
from discmodes.refinement.budget import Budget
from discmodes.spec.base import Flag, NonNegative, Number, Positive, Section, Whole, mistake, pair, rising
from discmodes.spec.forcing import ForcingSpec
from discmodes.spec.limit import LimitKeys
from discmodes.spec.methods import Grid, LRange, Methods
from discmodes.spec.models_base import Model, kinds
from discmodes.spec.models_custom import Custom
from discmodes.spec.models_files import Sparc, TableModel
from discmodes.spec.models_snapshot import SnapshotModel
from discmodes.spec.sweep import Slurm, Sweep, Threshold

STORE_FOLDER = "_store"
MAX_NAME_BYTES = 200
MAX_M = 1000

if TYPE_CHECKING:
    ModelSpec = Model
else:
    ModelSpec = kinds("model", TableModel, Sparc, Custom, SnapshotModel, bases=(Model,))

_ENDS = pair("write the least and the greatest Re ω, as in [0.6, 1.0]")
OmegaRange = Annotated[tuple[Number, Number], _ENDS, AfterValidator(lambda ends: rising(ends, 1e30))]
Length = Annotated[NonNegative, Field(le=1e30)]


def _folder_name(name: str) -> str:
    separators = '/\\:*?"<>|' if os.name == "nt" else "/\\"
    if not name.isprintable() or not name.strip(". ") or set(name) & set(separators):
        raise ValueError(f"{name!r} cannot name a folder inside --out; write a plain name such as my_disc")
    if "\ufffd" in name:
        raise ValueError("one of its characters cannot be read; save the spec as UTF-8")
    if name.lower().rstrip(". ") == STORE_FOLDER:
        raise ValueError(f"{STORE_FOLDER} is the folder of the artifacts; choose another name")
    if len(name.encode()) > MAX_NAME_BYTES:
        raise ValueError(f"a name has at most {MAX_NAME_BYTES} bytes; shorten it")
    return name


class Eig(Section):
    """How the eigenvalues are found."""

    solver: Literal["search", "dense"] = "search"
    """`search` finds every eigenvalue above `gamma_min`; `dense` finds all of them, far more slowly."""
    gamma_min: Annotated[Number, Field(ge=-1e30, le=1e30)] | None = None
    """The least growth rate of a mode; 0 or less asks for damped ones. By default the disc sets it."""
    omega_range: OmegaRange | None = None
    """The least and greatest Re ω to search. By default all, or for damped modes a stated range."""
    margin: Flag | None = None
    """Find the factor on the mass that puts a mode at `gamma_min`. By default, for a stable disc."""


class SofteningSpec(Section):
    """Softening as an N-body code does it."""

    kernel: Literal["plummer", "spline"]
    """`spline` is that of GADGET, GIZMO and AREPO."""
    length: Length
    """For `spline`, the equivalent Plummer length that those codes take: 1/2.8 of the spline's width."""


class BudgetSpec(Section):
    """The limits on refinement, for each method. When one is reached, the run ends with what it has."""

    work: Positive | None = None
    """Counted alike on every machine; 1 is about a second of a core. Default: 90, or none with `seconds`."""
    seconds: Positive | None = None
    """A limit by the clock, which makes the result depend on the machine."""
    memory_gb: Positive = Budget.memory_gb
    """In units of 10⁹ bytes. The memory that the process was given is a limit too."""

    def filled(self) -> dict[str, float]:
        return ({} if self.seconds else {"work": Budget.work}) | self.model_dump(exclude_none=True)

    @property
    def longest(self) -> float:
        """About the most seconds that refinement takes on one core."""
        return min(limit for key, limit in self.filled().items() if key != "memory_gb")


class RunSpec(Section):
    """A disc, and how to find its modes."""

    name: Annotated[str, AfterValidator(_folder_name)] | None = None
    """The folder for the results, inside --out; by default, the stem of the spec's file."""
    model: ModelSpec
    """The disc."""
    m: Annotated[Whole, Field(ge=0, le=MAX_M)] = 2
    """The azimuthal wavenumber."""
    method: Annotated[Methods, Field(default="pme", validate_default=True)]
    """A name, a mapping, or a list of either to compare."""
    grid: Grid | None = None
    """Without it, the program chooses the mesh."""
    l_range: LRange | None = None
    """The least and greatest radial harmonic; [-5, 5] on the paper's mesh."""
    softening: Length | SofteningSpec = 0.0
    """The Plummer length, in the model's units; or a mapping with a `kernel` and its `length`."""
    eig: Eig = Field(default_factory=Eig)
    tolerance: Annotated[Positive, Field(lt=1)] | None = None
    """Refine PME until the error is this part of |ω|. By default 1e-4, or no refinement with a `grid`."""
    budget: BudgetSpec = Field(default_factory=BudgetSpec)
    forcing: ForcingSpec | None = None
    """An outside potential, for `discmodes respond`."""
    sweep: Sweep | None = None
    """Dotted keys with their values, for `discmodes sweep`. Every combination is run."""
    threshold: Threshold | None = None
    limit: LimitKeys | None = None
    slurm: Slurm | None = None

    @property
    def limit_keys(self) -> LimitKeys:
        return self.limit or LimitKeys()

    @property
    def softened(self) -> Softening:
        given = self.softening
        return Softening(given.length, given.kernel) if isinstance(given, SofteningSpec) else Softening(given)

    def disc(self, folder: Path) -> Disc:
        """A snapshot's own gravity is softened too."""
        model = self.model
        return model.build(folder, self.softened) if isinstance(model, SnapshotModel) else model.build(folder)

    @model_validator(mode="after")
    def _has_harmonics(self) -> Self:
        if self.m == 0 and (0, 0) in (each.l_range or self.l_range for each in self.method):
            raise mistake("l_range", "[0, 0] leaves nothing to solve for m = 0; use [-5, 5]")
        return self

    @model_validator(mode="after")
    def _refines_if_damped(self) -> Self:
        if (floor := self.eig.gamma_min) is None or floor >= 1e-30:
            return self
        found = f"found {floor:g}; write a number of at least 1e-30"
        for each in self.method:
            if each.kind != "pme" or ((each.grid or self.grid) and not self.tolerance):
                cure = f"damped modes need pme with a tolerance, and {each.label} is not refined here"
                raise mistake("eig.gamma_min", f"{found}: {cure}")
        if floor > 0:
            raise mistake("eig.gamma_min", f"{found}: or 0")
        return self
