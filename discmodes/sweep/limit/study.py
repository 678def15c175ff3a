"""The tasks of `limit`: each galaxy as it is given, and then its draws."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath
from typing import Any

from pydantic import ValidationError

from discmodes.basics.errors import InputError
from discmodes.equilibrium.existence import NoEquilibrium
from discmodes.inputs.catalogue import plain_name
from discmodes.inputs.sparc_table import Geometry, read_geometries
from discmodes.models.units import MYR_PER_TIME_UNIT
from discmodes.pipeline.store import MemoryStore
from discmodes.pipeline.watcher import Watcher
from discmodes.spec.document import Document
from discmodes.spec.limit import LimitKeys, Uncertain
from discmodes.spec.models_files import locate
from discmodes.spec.sweep import MOST_POINTS
from discmodes.sweep.limit.draws import CUSTOMARY, draws_of
from discmodes.sweep.limit.galaxy import Galaxy
from discmodes.sweep.limit.task import LimitSearch
from discmodes.sweep.study import Study, blamed, read_grid, steering
from discmodes.sweep.tasks import Point, Task
from discmodes.sweep.variations import for_a_verdict

KEY = "draw"
FLOOR = MYR_PER_TIME_UNIT / 1000  # one e-fold in a Gyr, in km/s/kpc


@dataclass(frozen=True)
class Nominal(LimitSearch):
    """A galaxy as it is given, with what its report must say of its draws."""

    errors: Uncertain = CUSTOMARY
    """Only those that are drawn."""
    customary: tuple[str, ...] = ()
    """Those of them that the user did not give."""
    held: tuple[str, ...] = ()
    """The unknowns of this model that have no error."""
    live: bool = False


def read_limits(document: Document, store: MemoryStore) -> Study:
    keys, watcher = steering(document).limit_keys, store.watcher
    if document.data.get("threshold"):
        watcher.warn("limit makes its own search, and so sets aside: threshold")
    grid = read_grid(replace(document, data=document.data | {"threshold": None}))
    for key in grid.axes:
        if key == "m" or key.endswith(".mass_to_light"):
            cure = "list them in limit.m" if key == "m" else "the search chooses its values"
            raise document.refusal(("sweep", key), f"limit cannot sweep this: {cure}")
    if (count := len(grid.tasks) * (1 + keys.draws)) > MOST_POINTS:
        message = f"this makes {count:,} searches, and a study can have {MOST_POINTS:,}; split the catalogue"
        raise document.refusal(("limit", "draws"), message)
    geometries = None
    if keys.sparc_table:
        try:
            geometries = read_geometries(locate(keys.sparc_table, document.folder))
        except InputError as error:
            raise document.refusal(("limit", "sparc_table"), str(error)) from None

    tasks, said = list[Task](), list[str]()
    for each in grid.tasks:
        try:
            galaxy = Galaxy(_for_a_limit(each.document, keys, Watcher(warn=said.append)))
            tasks += _tasks(galaxy, each.point, len(tasks) + 1, keys, geometries, Watcher(warn=said.append))
        except InputError as error:
            raise blamed(each.point, error) from None
        if not grid.axes:  # in a catalogue, a refusal is one galaxy's result
            with suppress(NoEquilibrium):
                galaxy.outline  # noqa: B018
    for text in dict.fromkeys(said):
        watcher.warn(text)
    return replace(grid, tasks=tasks, kind="limit", subfolder="limit")


def _for_a_limit(document: Document, keys: LimitKeys, watcher: Watcher) -> Document:
    spec = document.validate()
    if spec.eig.gamma_min is not None and spec.eig.gamma_min <= 0:
        message = "limit needs a floor above 0; leave it out for one e-fold in a Gyr"
        raise document.refusal(("eig", "gamma_min"), message)
    if "m" in document.data and [spec.m] != keys.m and "m" not in keys.model_fields_set:
        watcher.warn(f"m: {spec.m} is set aside, since limit takes its own from limit.m, now {keys.m}")
    if spec.eig.omega_range:
        watcher.warn("eig.omega_range is set aside, since a mode at any frequency sets a limit")
    values = {
        "m": 2,
        "eig.gamma_min": spec.eig.gamma_min or FLOOR,
        "eig.margin": True,
        "eig.omega_range": None,
    }
    return for_a_verdict(document, watcher, "limit").with_values(values, document.origin)


def _tasks(
    galaxy: Galaxy,
    point: Point,
    first: int,
    keys: LimitKeys,
    geometries: Mapping[str, Geometry] | None,
    watcher: Watcher,
) -> list[LimitSearch]:
    model: Any = galaxy.document.validate().model
    lacking = {"thickness": not any(each.keys.thickness for each in galaxy.stars), "gas": not model.gas}
    given = keys.uncertain.model_dump(exclude_none=True) if keys.uncertain else {}
    for name in (name for name in lacking if lacking[name] and given.get(name) and keys.draws):
        watcher.warn(f"limit.uncertain.{name} is not used, since the model has no {name}")
    if geometries is not None:
        given = _geometry(galaxy, geometries, watcher) | given
    errors = given if keys.uncertain else CUSTOMARY.model_dump(exclude_none=True) | given
    unknowns = [name for name in Uncertain.model_fields if not lacking.get(name)]
    varied = {name: errors[name] for name in unknowns if errors.get(name)}
    if not varied.get("inclination", {}).get("error"):
        varied.pop("inclination", None)
    if keys.draws and not varied:
        watcher.warn("limit.uncertain gives no error, so nothing is drawn")
    nominal = Nominal(
        Point(first, point.values | {KEY: 0}),
        galaxy.document,
        {},
        tuple(keys.m),
        errors=Uncertain(**varied),
        customary=tuple(name for name in varied if name not in given),
        held=tuple(name for name in unknowns if name not in varied),
        live=any(part.live for part in getattr(model, "potential", ())),
    )
    draws = draws_of(nominal.errors, keys.draws * bool(varied), keys.seed)
    return [
        nominal,
        *(
            LimitSearch(
                Point(first + k, point.values | {KEY: k}),
                nominal.base,
                {},
                nominal.wavenumbers,
                draw,
                nominal,
            )
            for k, draw in enumerate(draws, 1)
        ),
    ]


def _geometry(galaxy: Galaxy, geometries: Mapping[str, Geometry], watcher: Watcher) -> dict[str, Any]:
    """Its name is its `galaxy`, or else that of its file."""
    keys = galaxy.stars[0].keys
    file = getattr(keys, "Sigma", keys)
    name = str(file.galaxy or PureWindowsPath(file.file).name.partition(".")[0].removesuffix("_rotmod"))
    if not (row := geometries.get(plain_name(name))):
        watcher.warn(f"limit.sparc_table has no galaxy {name}, so it gives that one no errors")
        return {}
    errors = {
        "distance": row.distance_error / row.distance if row.distance > 0 else -1.0,
        "inclination": {"value": row.inclination, "error": row.inclination_error},
    }
    try:
        Uncertain.model_validate(errors)
    except ValidationError:
        message = (
            f"line {row.line}: the distance and the inclination of {name}, or their errors, cannot be right"
        )
        raise galaxy.document.refusal(("limit", "sparc_table"), message) from None
    return errors
