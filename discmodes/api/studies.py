"""What `vary` and `limit` have in common."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, nullcontext
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from discmodes.basics.errors import InputError
from discmodes.models.disc import Disc
from discmodes.pipeline.store import Store
from discmodes.pipeline.watcher import Watcher, silent
from discmodes.sweep.pool import Pool


def keys_of(model: Disc | str | Mapping[str, Any], function: str) -> str | Mapping[str, Any]:
    keys = model.spec if isinstance(model, Disc) else model
    if not keys or not isinstance(keys, str | Mapping):
        raise InputError(
            f"model: {function} changes the keys of a model, so give them, as in "
            "{'kind': 'table', 'file': 'my.csv'}"
        )
    return keys


@contextmanager
def workshop(
    jobs: int | None, out: str | PathLike[str] | None, progress: Callable[[str], object] | None
) -> Iterator[tuple[Store, Pool, list[str]]]:
    """A store, which lasts only if it has an `out`; a pool; and the list that gathers the warnings."""
    if jobs is not None and not (isinstance(jobs, int) and jobs > 0):
        raise InputError(f"jobs: found {jobs!r}; give a whole number of at least 1")
    said = list[str]()
    watcher = Watcher(progress or silent, progress or silent, said.append)
    with TemporaryDirectory() if out is None else nullcontext(out) as folder, closing(Pool()) as pool:
        yield Store(Path(folder).expanduser(), watcher=watcher), pool, said


def hand_over(summary: dict[str, Any], said: list[str], out: str | PathLike[str] | None) -> None:
    """Leave out the artifacts of a store that is gone, and warn as if from the caller's line."""
    if out is None:
        summary["stages"] = []
    for text in (*said, *summary["warnings"]):
        warnings.warn(text, stacklevel=4)
