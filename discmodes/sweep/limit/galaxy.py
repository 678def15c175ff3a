"""One galaxy, as given or as drawn, at any mass-to-light ratio."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from discmodes.basics.errors import InputError
from discmodes.equilibrium.existence import NoEquilibrium, equilibrium, exists
from discmodes.equilibrium.warm_disc import BULK
from discmodes.equilibrium.weight import weighed
from discmodes.inputs.drawn import AS_GIVEN, Draw, drawn
from discmodes.models.disc import Disc
from discmodes.models.extent import mass_radii
from discmodes.models.gas import GAS
from discmodes.models.potentials.own_gravity import OwnGravity
from discmodes.models.profiles import Profile, Scaled
from discmodes.models.thickness import Thickness
from discmodes.spec.document import Document

HALF_MASS_RADIUS = 1.678  # of an exponential disc, in scale lengths
FAINT = 1e-3  # a ratio at which the stars' pressure stands in the way of nothing


@dataclass(frozen=True)
class Stellar:
    """The model's one disc of stars, or one of its populations."""

    place: str
    keys: Any
    ratio_key: str
    ratio: float


@dataclass(frozen=True)
class Galaxy:
    """Its discs are in the units of its draw."""

    document: Document
    draw: Draw = AS_GIVEN

    @cached_property
    def stars(self) -> list[Stellar]:
        """The ratio is that of the first, and the others keep in step."""
        model: Any = self.document.validate().model
        if any(part.kind == "own_gravity" for part in getattr(model, "potential", None) or ()):
            raise self.document.refusal(
                ("model", "potential"),
                "limit holds the observed curve, but own_gravity would grow with the ratio; give the whole "
                "curve, as in potential: [{kind: table, file: curve.csv}]",
            )
        listed = enumerate(getattr(model, "populations", None) or ())
        found = []
        for place, keys in [(f"model.populations.{k}", each) for k, each in listed] or [("model", model)]:
            file, key = (keys.Sigma, f"{place}.Sigma") if model.kind == "custom" else (keys, place)
            if not (ratio := getattr(file, "mass_to_light", None)):
                raise self.document.refusal(
                    tuple(key.split(".")),
                    "limit needs a Σ that is a surface brightness: use kind: sparc, or write mass_to_light "
                    "beside a file that has one. For other models, `discmodes sweep` finds a threshold",
                )
            found.append(Stellar(place, keys, f"{key}.mass_to_light", ratio))
        return found

    @property
    def floor(self) -> float:
        return float(self.document.data["eig"]["gamma_min"] / self.draw.frequency)

    def spec(self, ratio: float, m: int = 2, match: bool = True) -> Document:
        """It is this galaxy only while its draw is `drawn`."""
        values: dict[str, Any] = {"m": m, "eig.gamma_min": self.floor}
        for each in self.stars:
            values[each.ratio_key] = ratio * self.draw.disc * each.ratio / self.stars[0].ratio
            values[f"{each.place}.sigma_r_factor"] = each.keys.sigma_r_factor * self.draw.dispersion
            values[f"{each.place}.match"] = each.keys.match and match
            if each.keys.thickness:
                values[f"{each.place}.thickness.scale"] = each.keys.thickness.scale * self.draw.thickness
        return self.document.with_values(values, self.document.origin)

    def disc(self, ratio: float, match: bool = True) -> Disc:
        with drawn(self.draw):
            return self.spec(ratio, match=match).validate().disc(self.document.folder)

    @cached_property
    def outline(self) -> Disc:
        """What does not depend on the ratio. A galaxy that is refused here is refused at any."""
        try:
            return self.disc(FAINT, match=False)
        except InputError as error:
            raise type(error)(str(self.document.refusal(("model",), str(error)))) from None

    @cached_property
    def maximal(self) -> float | None:
        disc = self.outline
        if disc.maximal_mass_to_light is not None:
            return disc.maximal_mass_to_light / self.draw.disc
        r = self.radii(BULK)
        gas = {GAS: OwnGravity(disc.gas.Sigma, disc.units.G).v2(r)} if disc.gas else {}
        return weighed(
            r, disc.potential.v_c(r), {"disc": self.pull(r)}, gas, disc.units, 1
        ).maximal_mass_to_light

    def fault(self, ratio: float) -> str | None:
        """Why it has no equilibrium at this ratio, if it has none."""
        try:
            disc = self.disc(ratio, match=False)
        except NoEquilibrium as error:
            return str(error)
        return None if exists(disc) else equilibrium(disc).sentence.partition(" The equation")[0]

    def hottest(self, low: float, high: float, width: float) -> float:
        """The least ratio with no equilibrium, to this much of its logarithm. It has none at `high`."""
        while math.log(high / low) > width:
            middle = math.sqrt(low * high)
            low, high = (middle, high) if exists(self.disc(middle, match=False)) else (low, middle)
        return high

    def pull(self, r: Any) -> Any:
        """The v² of the stellar disc in its mid-plane, at a ratio of 1."""
        return sum(OwnGravity(Sigma, self.outline.units.G, layer).v2(r) for Sigma, layer in self._layers)

    def radii(self, shares: list[float]) -> Any:
        """Those that hold these shares of the light."""
        return mass_radii(lambda r: np.sum([Sigma(r) for Sigma, _ in self._layers], axis=0), shares)

    @property
    def scale_length(self) -> float:
        """That of the exponential disc with the same half-light radius."""
        return float(self.radii([0.5])[0] / HALF_MASS_RADIUS)

    @cached_property
    def _layers(self) -> list[tuple[Profile, Thickness | None]]:
        """Each disc's whole Σ at a ratio of 1, whatever part of it responds."""
        disc, layers = self.outline, list[tuple[Profile, Thickness | None]]()
        common = self.document.validate().model.mass_factor if self.stars[0].place != "model" else 1
        for each, member in zip(self.stars, list(disc.members.values()) or [disc], strict=True):
            assert isinstance(member.Sigma, Profile)
            responding = each.keys.active_fraction * each.keys.mass_factor * common
            layers.append((Scaled(member.Sigma, 1 / (FAINT * responding)), member.thickness))
        return layers
