"""A spec again with each of its assumptions changed in turn: a sweep whose points are those changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from discmodes.basics.errors import InputError
from discmodes.equilibrium.bumps import SMOOTHED
from discmodes.models.calculus import Function
from discmodes.models.disc import Disc
from discmodes.models.extent import mass_radii
from discmodes.models.keys import SetsDispersion, SetsSteepness, marked
from discmodes.models.sphere import density_of
from discmodes.pipeline.job import prepare
from discmodes.pipeline.store import MemoryStore
from discmodes.pipeline.watcher import Watcher
from discmodes.refinement.goal import STABLE_FLOOR
from discmodes.spec.document import Document
from discmodes.spec.models_base import Made
from discmodes.spec.sweep import Slurm
from discmodes.sweep.study import Study
from discmodes.sweep.tasks import Point, Task

KEY = "change"
TOLERANCE = 1e-2  # the changes move a mode by far more
WORK = 15.0  # a variation that needs more is on the very edge of stability, or has many weak modes
WAVENUMBERS = range(5)
# A sech² scale height, over the half-mass radius: a fifth of an exponential disc's scale length.
THICKNESS = 0.12
_GAS = "model.gas"

DFS = {"quasi_isothermal": "the quasi-isothermal DF", "shu": "Shu's DF", "dehnen": "Dehnen's DF"}
TAPERS = {"tanh": "a tanh taper", "gaussian": "a Gaussian taper", "power": "a power-law taper"}

Topic = Literal[
    "none",
    "taper",
    "hole",
    "DF",
    "thickness",
    "dispersion",
    "gas",
    "sound speed",
    "bumps",
    "spheres",
    "mass",
    "m",
]


class Change(NamedTuple):
    label: str
    """It can follow the word "with"."""
    topic: Topic
    values: dict[str, Any]
    """Dotted keys of the spec, as for --set."""


class _Component(NamedTuple):
    """The model's one disc, or one of its populations."""

    place: str
    keys: Any
    L0: float | None


@dataclass(frozen=True)
class Variation(Task):
    change: Change

    @property
    def document(self) -> Document:
        return self.base.with_values(self.settings, self.base.origin)


def read_variations(document: Document, percent: float, store: MemoryStore) -> Study:
    """`percent` is how much mass, σ_r and the sound speed change by. The first task changes nothing."""
    if not 0 < percent < 100:
        raise InputError(f"the mass and the dispersion cannot change by {percent:g}%; give between 0 and 100")
    slurm = document.validate().slurm or Slurm()
    base = for_a_verdict(document, store.watcher, "vary")
    job = prepare(base, store=store)
    spec, disc = job.spec, job.disc
    # A default floor would follow each disc, and "stable" would not mean the same for all of them.
    floor = spec.eig.gamma_min or _short(STABLE_FLOOR * job.plans[0].gamma_min)
    base = base.with_values({"eig.gamma_min": floor}, base.origin)

    model: Any = spec.model
    stars = _stars(model, disc)
    # Bounds on Re ω are meant for the spec's own m.
    unbounded = {"eig.omega_range": None} if base.data["eig"].get("omega_range") else {}
    changes = [
        Change("no change", "none", {}),
        *_of_the_centre(stars),
        *_of_the_df(stars),
        *_of_the_thickness(stars, disc.Sigma, disc),
        *(_of_the_dispersion(model, percent) if stars else ()),
        *_of_the_gas(model, disc, percent),
        *_of_the_bumps(model, stars),
        *(_of_the_spheres(model, disc) if spec.m != 1 else ()),
        *(
            Change(f"{percent:g}% {word} mass", "mass", {"model.mass_factor": _short(model.mass_factor * by)})
            for word, by in (("less", 1 - percent / 100), ("more", 1 + percent / 100))
        ),
        *(_with_m(m, unbounded, model, disc) for m in WAVENUMBERS if m != spec.m),
    ]
    possible = {change.label: change for change in changes if _is_valid(base, change)}
    topics = {change.topic for change in possible.values()}
    expected = ["taper", "dispersion"] * bool(stars) + ["sound speed"] * bool(disc.gas)
    if lacking := [name for name in expected if name not in topics]:
        store.watcher.warn(
            f"no key of this model changes its {' or its '.join(lacking)}, so that is not varied"
        )
    tasks = [
        Variation(Point(number, {KEY: change.label}), base, change.values, change)
        for number, change in enumerate(possible.values(), 1)
    ]
    return Study(job.name, base, tasks, {KEY: list(possible)}, slurm, "variations", subfolder="vary")


def for_a_verdict(document: Document, watcher: Watcher, command: str) -> Document:
    """Only the refined PME tells true modes from a mesh's own, and damped ones make no difference."""
    spec, kept = document.validate(), ("name", "model", "m", "softening", "eig", "budget")
    left = [key for key in ("grid", "l_range", "sweep", "threshold") if getattr(spec, key)]
    left += ["method"] * (document.data.get("method") not in (None, "pme"))
    values: dict[str, Any] = {"tolerance": spec.tolerance or TOLERANCE}
    if not spec.budget.work and not spec.budget.seconds:
        values["budget.work"] = WORK
    if spec.eig.solver == "dense":
        values["eig.solver"] = "search"
    if spec.eig.gamma_min is not None and spec.eig.gamma_min <= 0:
        values |= {"eig.gamma_min": None} | ({"eig.omega_range": None} if spec.eig.omega_range else {})
    if left := [*left, *(key for key in ("eig.solver", "eig.gamma_min", "eig.omega_range") if key in values)]:
        watcher.warn(
            f"{command} refines pme in search of growing modes, and so sets aside: {', '.join(left)}"
        )
    data = {key: value for key, value in document.data.items() if key in kept}
    return replace(document, data=data).with_values(values, document.origin)


def _stars(model: Any, disc: Disc) -> list[_Component]:
    L0 = {each.label: each.L0 for each in disc.populations}
    if populations := getattr(model, "populations", None):
        pairs = enumerate(zip(populations, disc.labels, strict=True))
        return [_Component(f"model.populations.{index}", keys, L0[label]) for index, (keys, label) in pairs]
    return [_Component("model", model, each.L0) for each in disc.populations[:1]]


def _set(stars: list[_Component], **values: Any) -> dict[str, Any]:
    """Those of the keys that these stars have."""
    return {
        f"{each.place}.{key}": value
        for each in stars
        for key, value in values.items()
        if hasattr(each.keys, key)
    }


def _of_the_centre(stars: list[_Component]) -> Iterator[Change]:
    if not stars:
        return
    tapered = [each for each in stars if each.L0]
    model = stars[0].keys
    for key in marked(type(model).maker, SetsSteepness):
        for word, by in (("gentler", 0.5), ("steeper", 2.0)):
            index = type(getattr(model, key))(by * getattr(model, key))
            yield Change(f"a {word} taper ({key} = {index:g})", "taper", {f"model.{key}": index})
    if (L0 := type(model).model_fields.get("L0")) and not tapered and L0.default != model.L0:
        yield Change("the default inner taper", "taper", _set(stars, L0=L0.default))
    for word, by in (("halved", 0.5), ("doubled", 2.0)) if tapered else ():
        yield Change(
            f"L0 {word}", "taper", {f"{each.place}.L0": _short(by * (each.L0 or 0)) for each in tapered}
        )

    one_way = [each for each in tapered if not getattr(each.keys, "retrograde", False)]
    for form, label in TAPERS.items():
        if others := [each for each in one_way if getattr(each.keys, "taper", form) != form]:
            yield Change(label, "taper", _set(others, taper=form, n=None))
    if one_way and hasattr(one_way[0].keys, "retrograde"):
        # Elsewhere `n` is the index of the DF.
        plain = _set([each for each in one_way if hasattr(each.keys, "taper")], taper="tanh", n=None)
        yield Change("retrograde stars", "hole", plain | _set(one_way, retrograde=True))
    elif tapered and not one_way:
        yield Change("no retrograde stars", "taper", _set(tapered, retrograde=False))


def _of_the_df(stars: list[_Component]) -> Iterator[Change]:
    for family, label in DFS.items():
        if others := [each for each in stars if getattr(each.keys, "df", family) != family]:
            yield Change(label, "DF", _set(others, df=family))
    if unmatched := [each for each in stars if not getattr(each.keys, "match", True)]:
        yield Change("a matched DF", "DF", _set(unmatched, match=True))
    elif values := _set(stars, match=False):
        yield Change("an unmatched DF", "DF", values)


def _of_the_thickness(
    layers: list[_Component], Sigma: Function | None, disc: Disc, noun: str = "thickness"
) -> Iterator[Change]:
    thick = [each for each in layers if each.keys.thickness]
    for word, by in (("halved", 0.5), ("doubled", 2.0)) if thick else ():
        scales = {f"{each.place}.thickness.scale": _short(by * each.keys.thickness.scale) for each in thick}
        if thick[0].place == _GAS:  # its thickness may be a default, of which the spec has no key
            scales = {f"{_GAS}.thickness.profile": thick[0].keys.thickness.profile, **scales}
        yield Change(f"the {noun} {word}", "thickness", scales)
    if layers and not thick:
        half_mass = mass_radii(Sigma, [0.5]) if Sigma else None
        # A disc of endless mass has its radii around the edge of its inner taper.
        radius = (disc.radii[0] * disc.radii[1]) ** 0.5 if half_mass is None else half_mass[0]
        scale = float(f"{THICKNESS * radius:.2g}")
        label = f"a {noun} of {scale:g} {disc.units.length}".rstrip()
        yield Change(label, "thickness", _set(layers, thickness={"profile": "sech2", "scale": scale}))


def _of_the_dispersion(model: Any, percent: float) -> Iterator[Change]:
    for key, rule in marked(type(model).maker, SetsDispersion).items():
        for word, sign in (("lower", -1), ("higher", 1)):
            old = getattr(model, key)
            new = _short((old + rule.offset) * (1 + sign * percent / 100) ** (1 / rule.power) - rule.offset)
            if isinstance(old, int):
                new = round(new) if round(new) != old else old + (sign if rule.power > 0 else -sign)
            label = f"σ_r {percent:g}% {word}" if rule.power == 1 else f"σ_r {word} ({key} = {new:.3g})"
            yield Change(label, "dispersion", {f"model.{key}": new})


def _of_the_gas(model: Any, disc: Disc, percent: float) -> Iterator[Change]:
    if disc.rigid_gas_mass:
        yield Change("the gas responding", "gas", {_GAS: True})
    if not disc.gas:
        return
    if disc.labels:
        # `own_gravity` is that of all that responds, so there the gas's pull goes with it.
        pulls = any(part.kind == "own_gravity" for part in getattr(model, "potential", ()))
        yield Change("no gas" if pulls else "the gas held rigid", "gas", {_GAS: None})
    key, speed = f"{_GAS}.sound_speed", model.gas.sound_speed
    if name := next((name for name in ("central", "value") if hasattr(speed, name)), None):
        key, speed = f"{key}.{name}", getattr(speed, name)
    for word, by in (("lower", -percent), ("higher", percent)) if isinstance(speed, int | float) else ():
        label = f"the sound speed {percent:g}% {word}"
        yield Change(label, "sound speed", {key: _short(speed * (1 + by / 100))})
    yield from _of_the_thickness([_Component(_GAS, model.gas, None)], disc.gas.Sigma, disc, "gas thickness")


def _of_the_bumps(model: Any, stars: list[_Component]) -> Iterator[Change]:
    """The model's own file, and any that gives a Σ."""
    owners = {each.place: each.keys for each in stars} | {_GAS: getattr(model, "gas", None)}
    files = {"model": model} | {
        f"{place}.Sigma": getattr(keys, "Sigma", None) for place, keys in owners.items()
    }
    key = "Sigma_smoothing"
    given = {f"{place}.{key}": getattr(file, key) for place, file in files.items() if hasattr(file, key)}
    if rough := [name for name, value in given.items() if value < SMOOTHED]:
        yield Change("Σ smoothed", "bumps", dict.fromkeys(rough, SMOOTHED))
    if smooth := [name for name, value in given.items() if value]:
        yield Change("Σ not smoothed", "bumps", dict.fromkeys(smooth, 0.0))


def _of_the_spheres(model: Any, disc: Disc) -> Iterator[Change]:
    if disc.spheres:
        yield Change("the spheres held rigid", "spheres", _rigid(model))
    elif model.kind == "snapshot":
        yield from [Change("the spheres live", "spheres", {"model.live": True})] * (len(disc.components) > 1)
    elif len(parts := getattr(model, "potential", ())) > 1:  # a lone part has the disc's mass in it
        spheres = (
            index
            for index, part in enumerate(parts)
            if isinstance(part, Made) and density_of(part.make(disc.units), disc.units.G)
        )
        if values := {f"model.potential.{index}.live": True for index in spheres}:
            yield Change("the spheres live", "spheres", values)


def _with_m(m: int, more: dict[str, Any], model: Any, disc: Disc) -> Change:
    if m == 1 and disc.spheres:  # there they cannot be live
        return Change("m = 1 and rigid spheres", "m", {"m": m, **more, **_rigid(model)})
    return Change(f"m = {m}", "m", {"m": m, **more})


def _rigid(model: Any) -> dict[str, Any]:
    if model.kind == "snapshot":
        return {"model.live": False}
    return {f"model.potential.{index}.live": False for index, part in enumerate(model.potential) if part.live}


def _is_valid(base: Document, change: Change) -> bool:
    """The index of a DF or of a taper may be at the end of its range already."""
    if change.topic not in ("dispersion", "taper"):
        return True
    try:
        base.with_values(change.values).validate()
    except InputError:
        return False
    return True


def _short(value: float) -> float:
    """A number that can be typed, and is the same on every machine."""
    return float(f"{value:.6g}")
