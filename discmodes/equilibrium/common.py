"""The keys that every kind of disc has."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, is_dataclass, replace
from functools import wraps
from os import PathLike, fspath
from typing import Any

from discmodes.equilibrium.assumptions import about_grooves, about_mass_factor, about_thickness
from discmodes.models.dfs.tapers import Groove, Tapered
from discmodes.models.disc import Disc
from discmodes.models.distribution import DistributionFunction
from discmodes.models.keys import Maker, Scale, catalogue, checked, offered
from discmodes.models.profiles import Profile, Scaled
from discmodes.models.thickness import Thickness
from discmodes.models.units import NATURAL, Units


@checked
@dataclass(frozen=True, kw_only=True)
class Common:
    """What can be asked of any disc.

    Parameters
    ----------
    thickness : Thickness, optional
        The vertical profile, as `{profile, scale}`. Without it the disc is razor-thin.
    mass_factor : float
        Multiplies the DF, with the potential and the velocities held.
    grooves : list of Groove
        Narrow lacks of stars.
    """

    thickness: Thickness | None = None
    mass_factor: Scale = 1.0
    grooves: Sequence[Groove] = ()

    def applied_to(self, disc: Disc) -> Disc:
        def shaped(df: DistributionFunction) -> Tapered:
            tapered = df if isinstance(df, Tapered) else Tapered(df)
            tapers = (*tapered.tapers, *self.grooves)
            return replace(tapered, tapers=tapers, fraction=self.mass_factor * tapered.fraction)

        scaled = self.mass_factor != 1 and isinstance(disc.Sigma, Profile)
        said = about_grooves(self.grooves, disc.units) + about_mass_factor(self.mass_factor)
        said += about_thickness(self.thickness, disc.units)
        return replace(
            disc,
            df=shaped(disc.df),
            retrograde=disc.retrograde and shaped(disc.retrograde),
            thickness=self.thickness,
            Sigma=Scaled(disc.Sigma, self.mass_factor) if scaled else disc.Sigma,  # type: ignore[arg-type]
            assumptions=tuple(dict.fromkeys((*disc.assumptions, *said))),
        )


def named_disc(units: Units = NATURAL) -> Callable[[Callable[..., Disc]], Callable[..., Disc]]:
    """Offer a function as the `model` of its own name, with the keys of `Common` after its own."""

    def decorate(function: Callable[..., Disc]) -> Callable[..., Disc]:
        @wraps(function)
        def whole(*args: Any, **keys: Any) -> Disc:
            common = Common(**{each.name: keys.pop(each.name) for each in fields(Common)})
            return common.applied_to(function(*args, **keys))

        own, shared = inspect.signature(function), inspect.signature(Common).parameters
        whole.__signature__ = own.replace(parameters=[*own.parameters.values(), *shared.values()])  # type: ignore[attr-defined]
        described = inspect.cleandoc(Common.__doc__ or "").partition("-\n")[2]
        whole.__doc__ = f"{inspect.getdoc(function)}\n{described}\n\nReturns\n-------\nDisc"
        return offered(units, model=function.__name__)(remembered(whole))

    return decorate


def remembered(function: Maker) -> Maker:
    """Note on the disc the spec's `model` that would build it again. The function is named for its kind."""

    def as_in_a_spec(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [as_in_a_spec(item) for item in value]
        if isinstance(value, Mapping):
            return {name: as_in_a_spec(item) for name, item in value.items() if item is not None}
        kinds = {maker: kind for kind, maker in catalogue("Sigma").items()}
        if callable(value) and type(value) not in kinds:
            raise LookupError("no spec holds a function")
        if is_dataclass(value) and not isinstance(value, type):
            kind = "table" if hasattr(value, "file") else kinds.get(type(value))
            return as_in_a_spec(
                {"kind": kind, **asdict(value), **({"smoothing": None} if kind == "table" else {})}
            )
        return fspath(value) if isinstance(value, PathLike) else value

    @wraps(function)
    def remembering(*args: Any, **keys: Any) -> Disc:
        disc = function(*args, **keys)
        given = dict(zip(inspect.signature(function).parameters, args, strict=False)) | keys
        with suppress(LookupError):
            model = {name.rstrip("_"): value for name, value in as_in_a_spec(given).items()}
            object.__setattr__(disc, "spec", {"kind": function.__name__, **model})
        return disc

    return remembering  # type: ignore[return-value]
