"""The artifacts that all the runs under one output folder share."""

import json
import os
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from math import inf
from pathlib import Path
from typing import Any, Generic, TypeVar

import h5py

from discmodes.basics.errors import DiscmodesError, InputError
from discmodes.models.potential import Potential
from discmodes.orbits.grid import Tracer, tracer
from discmodes.pipeline import codec
from discmodes.pipeline.fingerprint import fingerprint
from discmodes.pipeline.locks import locked
from discmodes.pipeline.sealed import DamagedError, opened, sealed
from discmodes.pipeline.watcher import Watcher
from discmodes.results.run import StageRecord
from discmodes.spec.run import STORE_FOLDER

FORMAT_VERSION = 1
SHARED, HELD_BYTES = ("grid", "kernel"), 3e7  # the stages that serve many DFs

Outcome = TypeVar("Outcome")
Key = Callable[[], str]
About = Callable[[], Mapping[str, Any]]


@dataclass(frozen=True)
class Artifact(Generic[Outcome]):
    outcome: Outcome
    record: StageRecord


class MemoryStore:
    """For Python: it writes nothing and needs no keys, so it also serves discs made of functions."""

    def __init__(self, watcher: Watcher | None = None) -> None:
        self.watcher = watcher or Watcher()

    def keep(self, stage: str, key: Key, compute: Callable[[], Outcome], about: About) -> Artifact[Outcome]:
        start = time.perf_counter()
        outcome, seconds = compute(), time.perf_counter() - start
        return Artifact(outcome, StageRecord(stage, False, seconds, "", compute_seconds=seconds))

    def has(self, stage: str, key: Key) -> bool:
        return False

    def tracer(self, potential: Potential) -> Tracer:
        return tracer(potential)


@dataclass
class Store(MemoryStore):
    out: Path
    force: bool = False
    """Compute each artifact again, the first time that it is asked for."""
    watcher: Watcher = field(default_factory=Watcher)
    _latest: dict[Path, Artifact[Any]] = field(default_factory=dict, init=False, repr=False)
    _tracer: dict[str, Tracer] = field(default_factory=dict, init=False, repr=False)
    _made: set[Path] = field(default_factory=set, init=False, repr=False)

    def __post_init__(self) -> None:
        nearest = next(folder for folder in (self.folder, *self.folder.parents) if os.path.lexists(folder))
        if not nearest.is_dir():
            raise InputError(f"--out needs a folder, but {nearest} is not one")

    @property
    def folder(self) -> Path:
        return self.out / STORE_FOLDER

    def path(self, stage: str, key: str) -> Path:
        return self.folder / f"{stage}-{key}.h5"

    def has(self, stage: str, key: Key) -> bool:
        return not self.force and self.path(stage, key()).exists()

    def tracer(self, potential: Potential) -> Tracer:
        """The last one, if it is for the same potential, as at the next point of many a sweep."""
        key = fingerprint(potential)
        self._tracer = {key: self._tracer.get(key) or tracer(potential)}
        return self._tracer[key]

    def keep(self, stage: str, key: Key, compute: Callable[[], Outcome], about: About) -> Artifact[Outcome]:
        """The stored outcome, or else a new one. `about` describes it to whoever opens the file."""
        path, start = self.path(stage, key()), time.perf_counter()
        artifact = self._recall(stage, path)
        if artifact is None:
            with suppress(DamagedError):
                artifact = self._reuse(stage, path)
        if artifact is None:
            with self.claim(path):
                try:
                    artifact = self._reuse(stage, path)
                except DamagedError as damage:
                    self.watcher.warn(f"{damage}. Computing it again")
                if artifact is None:
                    attributes = {"key": key(), **about()}
                    artifact = self._save(path, attributes, super().keep(stage, key, compute, about))
        self._latest[path] = artifact
        return Artifact(artifact.outcome, replace(artifact.record, seconds=time.perf_counter() - start))

    @contextmanager
    def claim(self, path: Path) -> Iterator[None]:
        """Keep other processes from this artifact, and clear up after one that was killed while it had it."""
        name = path.name.partition(".")[0]
        lock = self.folder / f"{name}.lock"
        self.folder.mkdir(parents=True, exist_ok=True)
        was_held = lock.exists()
        with locked(lock, lambda: self.watcher.note(f"waiting for another run to finish {name}")):
            for partial in self.folder.glob(f"{name}.*.partial") if was_held else ():
                partial.unlink(missing_ok=True)
            yield

    def _recall(self, stage: str, path: Path) -> Artifact[Any] | None:
        """The latest artifacts stay in memory, for the next method or a sweep's next point.

        All but the small ones of a stage make room for the next.
        """
        latest, held = self._latest.pop(path, None), 0.0
        for other in [each for each in reversed(self._latest) if each.name.startswith(stage)]:
            held += other.stat().st_size if other.exists() else inf
            if held > (HELD_BYTES if stage in SHARED else 0):
                del self._latest[other]
        if latest is None or not path.exists():
            return None
        return Artifact(latest.outcome, replace(latest.record, reused=True))

    def _reuse(self, stage: str, path: Path) -> Artifact[Any] | None:
        stored = self.read(stage, path)  # even when forced, so that a newer format is refused
        return None if self.force and path not in self._made else stored

    def read(self, stage: str, path: Path) -> Artifact[Any] | None:
        try:
            with opened(path, FORMAT_VERSION) as file:
                try:
                    if self.path(file.attrs["stage"], file.attrs["key"]) != path:
                        raise ValueError("it was written under another name")
                    outcome, seconds = codec.read(file), float(file.attrs["compute_seconds"])
                except (KeyError, TypeError, ValueError) as error:
                    raise DamagedError(f"{path} is damaged: {error}") from None
        except FileNotFoundError:
            return None
        return Artifact(outcome, StageRecord(stage, True, 0.0, str(path), compute_seconds=seconds))

    def _save(self, path: Path, attributes: Mapping[str, Any], made: Artifact[Outcome]) -> Artifact[Outcome]:
        def fill(file: h5py.File) -> None:
            file.attrs.update(stage=made.record.stage, compute_seconds=made.record.compute_seconds)
            for name, value in attributes.items():
                file.attrs[name] = value if isinstance(value, str) else json.dumps(value)
            codec.write(file, made.outcome)

        _write_whole(path, sealed(fill, FORMAT_VERSION))
        if self.force:
            self._made.add(path)
        return Artifact(made.outcome, replace(made.record, path=str(path)))


def _write_whole(path: Path, content: memoryview) -> None:
    """A reader finds the old file or the new one, never a part."""
    partial = path.with_suffix(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content)
        with suppress(FileNotFoundError):  # without working locks, another run may have cleared it away
            partial.replace(path)
    except OSError as error:
        raise DiscmodesError(
            f"cannot write {path}: {error.strerror}. The finished artifacts are kept, and the same "
            "command goes on from them; `discmodes store prune` makes room"
        ) from None
    finally:
        partial.unlink(missing_ok=True)
