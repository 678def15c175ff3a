"""The one chain of stages. Every level of every plan goes through it, and into the store."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any, Literal, NamedTuple, TypeVar, get_args

import numpy as np

from discmodes.basics.threads import shared_cores
from discmodes.kernel.basis import Kernel
from discmodes.methods.method import Problem
from discmodes.orbits.grid import Orbits
from discmodes.pipeline import stages
from discmodes.pipeline.fingerprint import PACKAGE, describe, file_digest, fingerprint
from discmodes.pipeline.plan import Plan
from discmodes.pipeline.store import MemoryStore
from discmodes.refinement.family import Discretisation
from discmodes.results.modes import Pattern
from discmodes.results.run import StageRecord
from discmodes.spectrum.query import Query
from discmodes.spheres.dressed import DressedSpheres
from discmodes.spheres.levels import SphereLevel
from discmodes.spheres.live import Live

Stage = Literal["grid", "kernel", "assemble", "eig", "patterns"]
STAGES: tuple[Stage, ...] = get_args(Stage)

# What each stage calls, besides the classes of its inputs. The modules that these import count too.
CODE: dict[Stage, tuple[str, ...]] = {
    "grid": ("discmodes.orbits.grid", "discmodes.pipeline.codec"),
    "kernel": (),
    "assemble": ("discmodes.response.poles",),
    "eig": (
        "discmodes.refinement.spectrum",
        "discmodes.refinement.probes",
        "discmodes.fluid.responder",
        "discmodes.fluid.rings",
        "discmodes.spheres.wake",
    ),
    "patterns": ("discmodes.patterns.shape",),
}

Outcome = TypeVar("Outcome")


class Assembled(NamedTuple):
    orbits: Orbits
    kernel: Kernel
    problem: Problem


class Chain:
    """The stages of one level."""

    def __init__(
        self,
        plan: Plan,
        level: Discretisation,
        query: Query,
        place: stages.Place | None = None,
        number: int = 1,
        prefix: str = "",
    ) -> None:
        """With its `place` in a family, the level has error bars. `prefix` starts each line of progress."""
        self.plan, self.level, self.query, self.place, self.number = plan, level, query, place, number
        self.prefix = prefix + f"level {number}: " * bool(plan.tolerance)
        self.records: list[StageRecord] = []
        self._keys: dict[Stage, str] = {}

    @classmethod
    def first(cls, plan: Plan, prefix: str = "") -> "Chain":
        return cls(plan, plan.first, plan.first_query, prefix=prefix)

    def inputs(self, stage: Stage) -> dict[str, object]:
        """What a stage depends on, besides the stage before it and the code."""
        plan, level = self.plan, self.level
        match stage:
            case "grid":
                return {"potential": plan.disc.potential, "mesh": level.mesh, "units": plan.disc.units}
            case "kernel":
                return {"basis": level.basis, "harmonics": level.harmonics}
            case "assemble":
                return {"matter": plan.matter, "method": plan.method, "continuum": level.continuum}
            case "eig":
                refined: dict[str, object] = {
                    "refined": bool(plan.tolerance),
                    "place": self.place,
                    "gas": level.gas,
                }
                refined |= self.sphere_inputs
                return {"query": self.query, "refitted": plan.disc.refitted, **refined}
            case "patterns":
                return {}

    def key(self, stage: Stage) -> str:
        if stage not in self._keys:
            index = STAGES.index(stage)
            before = self.key(STAGES[index - 1]) if index else file_digest(PACKAGE / "pipeline/stages.py")
            self._keys[stage] = fingerprint([before, self.inputs(stage)], CODE[stage])
        return self._keys[stage]

    def grid(self, store: MemoryStore) -> Orbits:
        return self._obtain(store, "grid", lambda: stages.grid(self.plan, self.level))

    def kernel(self, store: MemoryStore) -> tuple[Orbits, Kernel]:
        orbits = self.grid(store)
        return orbits, self._obtain(store, "kernel", lambda: stages.kernel(self.level, orbits))

    def assemble(self, store: MemoryStore) -> Assembled:
        made = self.kernel(store)
        return Assembled(
            *made, self._obtain(store, "assemble", lambda: stages.assemble(self.plan, self.level, *made))
        )

    def eig(self, store: MemoryStore) -> stages.Eig:
        made, spheres = self.assemble(store), self.spheres(store)
        return self._obtain(
            store, "eig", lambda: stages.eig(self.plan, self.level, *made, self.query, self.place, spheres)
        )

    @property
    def sphere_inputs(self) -> dict[str, object]:
        live = self.plan.live
        return {"spheres": live.spheres, "their level": self._sphere_level(live)} if live else {}

    def _sphere_level(self, live: Live) -> SphereLevel:
        return live.first.refined(self.place[1] if self.place else {})

    def spheres(self, store: MemoryStore) -> DressedSpheres | None:
        """The live ones. Their kernel rests on the potential alone, and has a stage of its own."""
        if not (live := self.plan.live):
            return None
        level = self._sphere_level(live)
        inputs: dict[str, object] = {"potential": live.potential, "level": level}
        code = [*CODE["grid"], "discmodes.spheres.projection"]
        kernel = self.keep(
            store, "sphere", lambda: fingerprint(inputs, code), lambda: live.kernel(level), (), inputs
        )
        return live.dressed(level, kernel, self._depth, self.level.continuum)

    def rigid(self, store: MemoryStore, omega: Sequence[complex]) -> stages.Rigid:
        """These modes, with the spheres made rigid on this level."""
        inputs: dict[str, object] = {"omega": [complex(f"{each:.6g}") for each in omega]}

        def compute() -> stages.Rigid:
            made, spheres = self.assemble(store), self.spheres(store)
            T = stages.response(self.plan, self.level, *made, self.place, spheres=spheres)
            return stages.rigid(T, np.array(inputs["omega"]), self._depth)

        code = ["discmodes.spheres.rigid"]
        return self.keep(
            store, "rigid", lambda: fingerprint([self.key("eig"), inputs], code), compute, (), inputs
        )

    @property
    def _depth(self) -> float:
        return self.place[0].depth if self.place else 0.0

    def patterns(self, store: MemoryStore, spectrum: stages.Eig) -> tuple[Pattern, ...]:
        return self._obtain(
            store, "patterns", lambda: stages.patterns(self.plan, self.level, spectrum)
        ).patterns

    def _obtain(self, store: MemoryStore, stage: Stage, compute: Callable[[], Outcome]) -> Outcome:
        return self.keep(store, stage, lambda: self.key(stage), compute, STAGES[: STAGES.index(stage)], {})

    def keep(
        self,
        store: MemoryStore,
        stage: str,
        key: Callable[[], str],
        compute: Callable[[], Outcome],
        rests_on: Sequence[Stage],
        inputs: dict[str, object],
    ) -> Outcome:
        """Any stage of this level. One that is not the chain's own gives its `inputs`."""

        def attributes() -> dict[str, Any]:
            own = {each: self.inputs(each) for each in STAGES if each in (*rests_on, stage)}
            return {
                "model": self.plan.disc.title,
                "units": asdict(self.plan.disc.units),
                "inputs": {each: describe(value, set()) for each, value in ({stage: inputs} | own).items()},
                "rests_on": [f"{each}-{self.key(each)}.h5" for each in rests_on],
            }

        store.watcher.progress(self.prefix + stage)
        with shared_cores():
            artifact = store.keep(stage, key, compute, attributes)
        self.records.append(replace(artifact.record, methods=(self.plan.label,), level=self.number))
        store.watcher.note(self.prefix + outcome_line(artifact.record))
        return artifact.outcome


def keys(plan: Plan) -> dict[Stage, str]:
    """Those of the first level, up to `eig`."""
    chain = Chain.first(plan)
    return {stage: chain.key(stage) for stage in STAGES[:-1]}


def outcome_line(record: StageRecord) -> str:
    return f"{record.stage}: reused" if record.reused else f"{record.stage}: done in {record.seconds:.2f} s"
