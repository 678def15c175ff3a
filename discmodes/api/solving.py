"""`solve`: the spec's keys as arguments, and no file written."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from discmodes.api.result import Result
from discmodes.basics.errors import InputError
from discmodes.models.disc import Disc
from discmodes.models.quantities import with_quantities
from discmodes.pipeline.job import Job, prepare
from discmodes.pipeline.run import compute
from discmodes.pipeline.store import MemoryStore
from discmodes.pipeline.watcher import Watcher
from discmodes.report.summary import summary
from discmodes.results.run import Run
from discmodes.spec.document import Document
from discmodes.spec.run import Eig

Keys = Mapping[str, Any]

# A spec must name a model, even where a disc that is already built takes its place.
_STAND_IN = {"kind": "toomre_zang"}


@with_quantities()
def solve(
    model: Disc | str | Keys,
    *,
    m: int = 2,
    method: str | Keys | Sequence[str | Keys] = "pme",
    grid: Keys | None = None,
    l_range: Sequence[int] | None = None,
    softening: float | Keys = 0.0,
    solver: Literal["search", "dense"] = "search",
    gamma_min: float | None = None,
    tolerance: float | None = None,
    budget: Keys | None = None,
    progress: Callable[[str], object] | None = None,
    omega_range: Sequence[float] | None = None,
    margin: bool | None = None,
) -> Result:
    """Find the modes of a disc. No file is written.

    Lengths and frequencies are in the model's units (kpc and km/s/kpc for a galaxy), or astropy Quantities.

    Parameters
    ----------
    model : Disc, str or mapping
        A disc from `discmodes.discs`, the name of a kind, or a mapping like the spec's `model`.
    m : int
        The azimuthal wavenumber.
    method : str, mapping or list
        As in a spec.
    grid : mapping, optional
        The paper's mesh: `N_J`, `N_e`, `R_min` and `R_max`. By default the program chooses and refines one.
    l_range : pair of int, optional
        The least and greatest radial harmonic.
    softening : float or mapping
        The Plummer length, in the model's units; or `{"kernel": "spline", "length": ...}`, as in GADGET.
    solver : {"search", "dense"}
        How the eigenvalues are found.
    gamma_min : float, optional
        The least growth rate; 0 or less asks for damped modes too. By default it follows from the disc.
    tolerance : float, optional
        The error to refine to, as a part of |ω|. By default 1e-4, or no refinement with a `grid`.
    budget : mapping, optional
        The limits on refinement: `work`, `seconds` and `memory_gb`.
    progress : callable, optional
        Such as `print`. It is given a line for each level of refinement.
    omega_range : pair of float, optional
        The least and greatest Re ω to search.
    margin : bool, optional
        Whether to find the margin of stability. By default, only if the disc is stable.

    Returns
    -------
    Result
        The modes, the verdict and the summary.
    """
    job = job_of(
        model,
        m=m,
        method=method,
        grid=grid,
        l_range=l_range,
        softening=softening,
        solver=solver,
        gamma_min=gamma_min,
        omega_range=omega_range,
        margin=margin,
        tolerance=tolerance,
        budget=budget,
    )
    return result_of(job, progress)[0]


def job_of(model: Disc | str | Keys, **keys: Any) -> Job:
    """`keys` are those of a spec, with those of `eig` among them."""
    if not isinstance(model, Disc | str | Mapping):
        raise InputError(f"model: found a {type(model).__name__}; build a disc with discmodes.discs")
    disc = model if isinstance(model, Disc) else None
    return prepare(document_of(_STAND_IN if isinstance(model, Disc) else model, **keys), disc)


def document_of(model: str | Keys, **keys: Any) -> Document:
    eig = {key: keys.pop(key) for key in Eig.model_fields if key in keys}
    given = {"kind": model} if isinstance(model, str) else model
    return Document(_plain({"model": given, "eig": eig, **keys}), origin="")


def result_of(job: Job, progress: Callable[[str], object] | None = None) -> tuple[Result, Run]:
    """It warns as if from the line that called a public function."""
    run = compute(job, of_levels(progress))
    found = summary(run)
    doubts = (f"a mode may be missing: {text}" for each in run.solutions for text in each.doubts)
    for warning in (*found["warnings"], *doubts):
        warnings.warn(warning, stacklevel=4)
    return Result(found, job.disc.units, run.solutions), run


def of_levels(progress: Callable[[str], object] | None) -> MemoryStore:
    """It tells of each level when its modes, or its response, are found."""

    def note(text: str) -> None:
        if progress and (": eig: " in text or ": response: " in text):
            progress(text)

    return MemoryStore(Watcher(note=note))


def _plain(value: Any) -> Any:
    """As it would be read from YAML."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value
