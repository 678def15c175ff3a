"""The sections of a spec that follow from the signatures of models, potentials and profiles."""

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import is_dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self, Union, get_args, get_origin

from pydantic import AfterValidator, Field, create_model, model_validator

from discmodes.equilibrium.stars import Stars
from discmodes.models import checks
from discmodes.models.disc import Disc
from discmodes.models.keys import KeyMistake, Range, catalogue, choices, without_none
from discmodes.models.units import NATURAL, Units
from discmodes.spec.base import Flag, Number, Section, Whole, mistake

MOST_ITEMS = 20
Label = Annotated[str, Field(strict=True, min_length=1, max_length=60)]


class Made(Section):
    """The keys of a class or a function. In a spec, GM is given as `mass`."""

    maker: ClassVar[Callable[..., Any]]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        try:
            self.check()
        except KeyMistake as error:
            raise (mistake(error.key, str(error)) if error.key else error) from None
        return self

    def check(self) -> None:
        """A class makes no more than its checks, so it can be tried at once."""
        if is_dataclass(type(self).maker):
            self.make()

    def arguments(self, units: Units = NATURAL) -> dict[str, Any]:
        def argument(name: str) -> Any:
            if name in ("units", "GM"):
                return units if name == "units" else units.G * vars(self)["mass"]
            value = getattr(self, name)
            if isinstance(value, list):
                return [item.make(units) if isinstance(item, Made) else item for item in value]
            return value.make(units) if isinstance(value, Made) else value

        return {name: argument(name) for name in inspect.signature(type(self).maker).parameters}

    def make(self, units: Units = NATURAL) -> Any:
        return type(self).maker(**self.arguments(units))


class Model(Made):
    """A kind of disc."""

    if TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any: ...  # the keys are made at run time

    def build(self, folder: Path) -> Disc:
        return self.make()

    def filled(self, disc: Disc) -> dict[str, Any]:
        """Its keys, with the values that were chosen for those left open."""
        given = self.model_dump(mode="json", by_alias=True, exclude_none=True)
        return {"kind": self.kind, **given, **disc.chosen}


class Part(Section):
    label: Label | None = None
    """Its name in the plot of the rotation curve. Default: its kind."""
    live: Flag | None = None
    """Let a spherical part respond, with the isotropic DF that holds it up. Default: it is rigid."""
    spin: Annotated[Number, Field(ge=-1, le=1)] | None = None
    """Of a live sphere, whose DF is multiplied by 1 + spin L_z/L. Default: 0."""

    @model_validator(mode="after")
    def _spins_only_if_live(self) -> Self:
        if self.spin and self.live is None:
            raise mistake("spin", "only a live sphere can spin; add live: true")
        return self


def section(maker: Callable[..., Any], name: str, *bases: type[Section], kind: str | None = None) -> Any:
    described = dict(re.findall(r"^(\w+) : .*\n((?:    .*\n?)+)", _all_docs(maker), re.MULTILINE))
    fields: dict[str, Any] = {"kind": (Literal[kind], ...)} if kind else {}
    for key, parameter in inspect.signature(maker).parameters.items():
        if key != "units":
            words = "The mass." if key == "GM" else " ".join(described.get(key, "").split()) or None
            alias = key.rstrip("_") if key.endswith("_") else None
            field = Field(_default(parameter), alias=alias, description=words)
            fields["mass" if key == "GM" else key] = (_type(parameter.annotation), field)
    summary = (inspect.getdoc(maker) or "").partition("\n\n")[0]
    made = create_model(name, __base__=bases, __module__=__name__, __doc__=summary, **fields)
    made.maker = maker  # type: ignore[attr-defined]
    globals()[name] = made  # where pickle looks for it
    return made


def kinds(role: str, *written: type[Section], bases: tuple[type[Section], ...] = (Made,)) -> Any:
    """Any of the kinds that are offered in this role, or of these sections."""
    made = [
        section(maker, f"{kind.title().replace('_', '')}_{role}", *bases, kind=kind)
        for kind, maker in catalogue(role).items()
    ]
    return Annotated[Union[*made, *written], Field(discriminator="kind")]


def _all_docs(maker: Callable[..., Any]) -> str:
    return "\n".join(inspect.getdoc(each) or "" for each in getattr(maker, "__mro__", [maker])[::-1])


def _default(parameter: inspect.Parameter) -> Any:
    default, hint = parameter.default, parameter.annotation
    if default is parameter.empty:
        return ...
    if isinstance(default, int) and float in (hint, *get_args(hint)):
        return float(default)
    return list(default) if isinstance(default, tuple) else default


@cache
def _type(hint: Any) -> Any:
    """As strict as the rest of a spec."""
    if without_none(hint) is not hint:
        return _type(without_none(hint)) | None
    if words := choices(hint):
        return Literal[words]
    if get_origin(hint) is Annotated:
        return _number(*get_args(hint))
    if get_origin(hint) is Sequence:
        return Annotated[list[_type(get_args(hint)[0])], Field(max_length=MOST_ITEMS)]  # type: ignore[misc]
    if isinstance(hint, type) and is_dataclass(hint):
        return section(hint, hint.__name__, Made)
    return {bool: Flag, int: Whole, float: Number}[hint]


def _number(kind: type, limits: Range) -> Any:
    def not_tiny(value: float) -> float:
        if 0 < value < limits.low:
            raise ValueError(f"must be {'0, or ' * limits.or_zero}at least {limits.low:g}")
        return value

    if limits.low == checks.TINY:  # "greater than 0" is what the user needs to hear
        bounds = Field(ge=0, le=limits.high) if limits.or_zero else Field(gt=0, le=limits.high)
        return Annotated[Number, bounds, AfterValidator(not_tiny)]
    return Annotated[_type(kind), Field(ge=limits.low, le=limits.high)]


# The keys that turn a Σ(r) and a σ_r(r) into a DF.
if TYPE_CHECKING:
    StarKeys = Model
else:
    StarKeys = section(Stars, "StarKeys", Model)
