"""From a spec to its disc and a plan for each of its methods."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any

from discmodes.basics.arrays import ROUNDING
from discmodes.basics.errors import InputError
from discmodes.basics.resources import usable_memory
from discmodes.models.disc import Disc
from discmodes.orbits.grid import Tracer
from discmodes.orbits.mesh import PaperMesh
from discmodes.pipeline.fingerprint import describe, fingerprint
from discmodes.pipeline.plan import Plan, make_plan
from discmodes.pipeline.store import MemoryStore
from discmodes.refinement.budget import Budget
from discmodes.results.modes import Solution
from discmodes.results.run import StageRecord
from discmodes.spec.document import Document
from discmodes.spec.methods import Grid, MethodSpec
from discmodes.spec.parsing import Key
from discmodes.spec.run import RunSpec

DOUBLE = 1e-15


@dataclass(frozen=True, eq=False)
class Job:
    name: str
    spec: RunSpec
    disc: Disc
    plans: tuple[Plan, ...]
    folder: Path
    """Where the spec's relative files are found from."""
    set_up: tuple[StageRecord, ...] = ()
    """The artifacts that the disc was built from."""

    def filled(self, solutions: Sequence[Solution] = ()) -> dict[str, Any]:
        """The spec with every default filled in. The floor is that of the `solutions`, if there are any."""
        spec = self.spec.model_dump(mode="json", by_alias=True, exclude_none=True)
        methods = [_filled(method, plan) for method, plan in zip(spec["method"], self.plans, strict=True)]
        for key in ("grid", "l_range"):
            if all(key in method and method[key] == methods[0][key] for method in methods):
                for method in methods:
                    spec[key] = method.pop(key)
        spec |= {"name": self.name, "method": methods if len(methods) > 1 else methods[0]}
        spec["model"] = self.spec.model.filled(self.disc)
        floors = {each.gamma_min for each in solutions or self.plans}
        if "gamma_min" not in spec["eig"] and len(floors) == 1:
            spec["eig"]["gamma_min"] = float(floors.pop())
        spec["budget"] = self.spec.budget.filled()
        # A PME with a grid of its own and no tolerance stays unrefined beside one that is refined by default.
        if len(tolerances := {plan.tolerance for plan in self.plans if plan.method.exact}) == 1:
            spec["tolerance"] = tolerances.pop()
        return {key: spec[key] for key in RunSpec.model_fields if key in spec}


def prepare(document: Document, disc: Disc | None = None, store: MemoryStore | None = None) -> Job:
    """Validate, and decide every setting. `disc` stands in for the spec's model, if it is already built.

    The `store` keeps the rotation curve of another library's model, which can take a minute to set up.
    """
    spec, set_up = document.validate(), list[StageRecord]()
    # With a budget of the user's own, a tolerance that a double can hold asks for all that the budget buys.
    if spec.tolerance and spec.tolerance <= (DOUBLE if document.data.get("budget") else ROUNDING):
        cause = (
            f"no budget can reach {spec.tolerance:g}, since rounding alone gives each error bar {ROUNDING:g}"
        )
        raise document.refusal(("tolerance",), f"{cause} of |ω|; write a larger one, such as 1e-6")
    if disc is None:
        libraries = _stored_curves(store, set_up) if store and spec.model.kind == "custom" else nullcontext()
        with _blaming(document, ("model",)), libraries:
            disc = spec.disc(document.folder)
    plans, grid = [], (store or MemoryStore()).tracer(disc.potential)
    for index, method in enumerate(spec.method):
        own = ("method", index) if isinstance(document.data.get("method"), list) else ("method",)
        with _blaming(document, (*own, "grid") if method.grid else ("grid",)):
            mesh = _mesh(disc, spec.grid, method.grid)
        with _blaming(document, ("model",) if method.kind == "pme" else own):
            plans.append(_plan(spec, method, disc, mesh, grid))
    return Job(spec.name or "disc", spec, disc, tuple(plans), document.folder, tuple(set_up))


def _stored_curves(store: MemoryStore, records: list[StageRecord]) -> AbstractContextManager[None]:
    from discmodes.inputs.libraries import obtained_by  # slow to import

    def stored(model: Any, compute: Callable[[], Any]) -> Any:
        about = {"model": f"{model.library}'s {model.name}", "inputs": describe(model, set()), "rests_on": []}
        artifact = store.keep("potential", lambda: fingerprint(model), compute, lambda: about)
        records.append(artifact.record)
        return artifact.outcome

    return obtained_by(stored)


def _plan(spec: RunSpec, method: MethodSpec, disc: Disc, mesh: PaperMesh | None, grid: Tracer) -> Plan:
    memory_gb = min(spec.budget.memory_gb, usable_memory() / 1e9)
    return make_plan(
        disc,
        m=spec.m,
        method=method.build(),
        label=method.label,
        mesh=mesh,
        l_range=method.l_range or spec.l_range,
        softening=spec.softened,
        solver=spec.eig.solver,
        gamma_min=spec.eig.gamma_min,
        omega_range=spec.eig.omega_range,
        margin=spec.eig.margin,
        tolerance=spec.tolerance,
        budget=Budget(**{"work": inf} | spec.budget.filled() | {"memory_gb": memory_gb}),
        grid=grid,
    )


def _mesh(disc: Disc, *grids: Grid | None) -> PaperMesh | None:
    """A later grid's keys replace an earlier one's."""
    if not any(grids):
        return None
    keys = Grid(R_min=float(disc.radii[0]), R_max=float(disc.radii[1])).model_dump()
    for grid in filter(None, grids):
        keys |= grid.model_dump(exclude_unset=True, exclude_none=True)
    if keys["R_min"] >= keys["R_max"]:
        raise InputError("R_min, {R_min:g}, must be less than R_max, {R_max:g}; set both".format(**keys))
    return PaperMesh(**keys)


def _filled(method: dict[str, Any], plan: Plan) -> dict[str, Any]:
    if plan.mesh:
        method["grid"] = {key: getattr(plan.mesh, key) for key in Grid.model_fields}
        method["l_range"] = [plan.first.harmonics.l_min, plan.first.harmonics.l_max]
    return method | plan.method.keys()


@contextmanager
def _blaming(document: Document, key: Key) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(str(document.refusal(key, str(error)))) from None
