"""A study is a plain list of tasks. Those of a sweep are every combination of its values."""

import glob
import itertools
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, Literal

from discmodes.basics.errors import InputError
from discmodes.inputs.catalogue import galaxies_in
from discmodes.spec.document import Document
from discmodes.spec.models_files import locate
from discmodes.spec.run import RunSpec
from discmodes.spec.sweep import (
    MOST_POINTS,
    UNSWEPT_KEYS,
    Slurm,
    Threshold,
    ValueRange,
    is_file_key,
    is_galaxy_key,
)
from discmodes.sweep.tasks import Point, Task
from discmodes.sweep.threshold import ThresholdSearch
from discmodes.sweep.values import is_number


@dataclass(frozen=True)
class Study:
    """A list of tasks, with what its report needs to know of how they were chosen."""

    name: str
    base: Document
    """What the tasks share."""
    tasks: Sequence[Task]
    axes: dict[str, list[Any]]
    """The values of each key of their points."""
    slurm: Slurm
    kind: Literal["sweep", "catalogue", "variations", "limit"] = "sweep"
    threshold: Threshold | None = None
    patterns: dict[str, list[str]] = field(default_factory=dict)
    """The axes that were given as patterns of files or galaxies, fit to be matched from any folder."""
    subfolder: str = ""

    @property
    def tolerant(self) -> bool:
        """Whether a model that is refused is a result, as in a catalogue, and not a mistake in the spec."""
        return self.kind != "sweep"

    @property
    def folder(self) -> str:
        """For the results, inside --out."""
        return f"{self.name}/{self.subfolder}".rstrip("/")

    def defaults(self) -> dict[str, Any]:
        """The parts of the spec that every point fills in alike, with their defaults."""
        first = self.tasks[0].specs()[0].validate()
        filled = first.model_dump(mode="json", by_alias=True, exclude_none=True)
        filled["model"] = {"kind": first.model.kind, **filled["model"]}
        filled["budget"] = first.budget.filled()
        reshaped = {key.split(".")[0] for key, values in self.axes.items() if not all(map(is_number, values))}
        # A default of one limit depends on which others are given.
        reshaped |= {"budget" for key in self.axes if key.startswith("budget.")}
        return {
            key: filled[key] for key in ("model", "m", "softening", "eig", "budget") if key not in reshaped
        }


def read_study(document: Document) -> Study:
    study = read_grid(document)
    if not study.axes and not study.threshold:
        document.validate()  # a misspelt `sweep` shows here
        raise document.refusal(
            (),
            "there is nothing to sweep; add a line such as sweep: {model.n: [4, 6, 8]}, or use discmodes run",
        )
    return study


def steering(document: Document) -> RunSpec:
    """The spec need not be whole without its swept keys, so those that steer it are validated apart."""
    keys = {key: value for key, value in document.data.items() if key in UNSWEPT_KEYS}
    return replace(document, data={**keys, "model": {"kind": "toomre_zang"}}).validate()


def read_grid(document: Document) -> Study:
    """With nothing to sweep, it has one task."""
    model, swept = document.data.get("model"), document.data.get("sweep") or {}
    every = isinstance(model, dict) and model.get("galaxy") == "*"
    if every and isinstance(swept, dict) and "model.galaxy" not in swept:
        document = document.with_values({"sweep.model.galaxy": "*"}, document.place(("model", "galaxy")))
    spec = steering(document)
    axes = {
        key: each.values() if isinstance(each, ValueRange) else each
        for key, each in (spec.sweep or {}).items()
    }
    patterns = {}
    for key in filter(is_file_key, list(axes)):
        if any(_is_pattern(name, document.folder) for name in axes[key]):
            patterns[key], axes[key] = _matches(key, axes[key], document)
    for key in filter(is_galaxy_key, axes):
        if any("*" in str(name) for name in axes[key]):
            patterns[key] = list(map(str, axes[key]))
    shared = {key: value for key, value in document.data.items() if key == "name" or key not in UNSWEPT_KEYS}
    base, eig = replace(document, data=shared), shared.get("eig") or {}
    if patterns and isinstance(eig, dict) and eig.get("margin") is None and not spec.threshold:
        # It ranks the galaxies of a catalogue, the unstable ones too.
        base = base.with_values({"eig.margin": True}, base.origin)
    axes |= {key: _galaxies(base, axes, spec.threshold, key) for key in filter(is_galaxy_key, patterns)}
    if (count := math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise document.refusal(("sweep",), f"this makes {count:,} points; a sweep can have {MOST_POINTS:,}")
    tasks = list(_grid(base, axes, spec.threshold))
    if isinstance(tasks[0], ThresholdSearch):
        tasks[0].check()
    name, slurm = spec.name or "disc", spec.slurm or Slurm()
    return Study(
        name, base, tasks, axes, slurm, "catalogue" if patterns else "sweep", spec.threshold, patterns
    )


def _grid(base: Document, axes: Mapping[str, list[Any]], threshold: Threshold | None) -> Iterator[Task]:
    """Every combination of the values."""
    for number, values in enumerate(itertools.product(*axes.values()), 1):
        point = Point(number, dict(zip(axes, values, strict=True)))
        # A whole mapping goes in before any key inside it.
        settings = dict(sorted(point.values.items(), key=lambda item: item[0].count(".")))
        yield ThresholdSearch(point, base, settings, threshold) if threshold else Task(point, base, settings)


def blamed(point: Point, error: InputError) -> InputError:
    return InputError(f"{error}\nThis is at {point}. No point was run.") if point.values else error


def _is_pattern(name: Any, folder: Path) -> bool:
    return isinstance(name, str) and glob.escape(name) != name and not os.path.exists(locate(name, folder))  # noqa: PTH110


def _matches(key: str, names: list[Any], document: Document) -> tuple[list[str], list[str]]:
    """The patterns, made absolute, and the files that they match, each once."""
    patterns, files = [], list[str]()
    for name in map(str, names):
        pattern = name.replace("\\", "/") if _is_pattern(name, document.folder) else glob.escape(name)
        if pattern.startswith("~/"):
            pattern = glob.escape(str(Path.home())) + pattern[1:]
        found = glob.glob(pattern, root_dir=document.folder, recursive=True)  # noqa: PTH207  (it may be absolute)
        if not (found := sorted(each for each in found if (document.folder / each).is_file())):
            raise document.refusal(("sweep", key), f"no file matches {name}, looking from {document.folder}")
        patterns.append(str(Path(glob.escape(str(document.folder))) / pattern))
        files += found
    return patterns, list(dict.fromkeys(files))


def _galaxies(
    base: Document, axes: Mapping[str, list[Any]], threshold: Threshold | None, key: str
) -> list[str]:
    """Those in the file beside this key that its patterns match."""
    *above, _ = key.split(".")
    if len(axes.get(".".join([*above, "file"]), ())) > 1:
        raise base.refusal(("sweep", key), "a pattern of galaxies needs one file; sweep each by itself")
    keys: Any = next(_grid(base, axes, threshold)).specs()[0].validate()
    for step in above:
        keys = keys[int(step)] if step.isdigit() else getattr(keys, step)
    names = galaxies_in(keys.table_file(base.folder))
    found = []
    for pattern in map(str, axes[key]):
        if not (matches := [name for name in names if fnmatch(name.lower(), pattern.lower())]):
            known = f"it has {', '.join(names[:5])}" if names else "no column of it names any"
            raise base.refusal(("sweep", key), f"no galaxy in {keys.file} matches {pattern}; {known}")
        found += matches
    return list(dict.fromkeys(found))
