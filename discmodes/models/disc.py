"""A disc: a potential and its populations, with what there is to say of them."""

from dataclasses import dataclass, field, replace
from typing import Any

from discmodes.basics.arrays import Real
from discmodes.models import checks
from discmodes.models.calculus import Function
from discmodes.models.distribution import DistributionFunction
from discmodes.models.gas import Gas
from discmodes.models.keys import admitted
from discmodes.models.population import Population, populations_of, summed
from discmodes.models.potential import Potential
from discmodes.models.quantities import plain
from discmodes.models.sphere import Sphere
from discmodes.models.thickness import Thickness
from discmodes.models.units import NATURAL, Units


@dataclass(frozen=True, eq=False)
class Measured:
    """Points of a user's table, to plot under the curve that was fitted to them."""

    r: Real
    value: Real
    error: Real | None = None


@dataclass(frozen=True, eq=False)
class Disc:
    """A potential, and the DF of the stars that respond to a perturbation.

    The modes depend on `potential`, `df`, `radii`, `retrograde`, `units`, `thickness`, `gas` and `spheres`.
    All is in the model's units: kpc, km/s and M☉ for a galaxy. The functions of `discs` build one.

    Parameters
    ----------
    potential : Potential
        The whole potential, in the plane.
    df : DistributionFunction
        Of the stars with L > 0, in mass/(length velocity)². With several populations, it is their sum.
    radii : tuple of float
        The default (R_min, R_max) of the paper's mesh; also where the program starts to look for the disc.
    retrograde : DistributionFunction, optional
        Of the stars with L < 0, as a function of their −L.
    units : Units
        By default, G = 1. `discs.from_df` makes a disc in kpc, km/s and M☉.
    title : str
        Its name in reports.
    Sigma, sigma_r : callable, optional
        What the DF aims at before its tapers, as functions of r. Σ is in mass/length².
    components : dict
        Named parts of the potential, for the rotation curve.
    measured : dict
        The data behind `v_c`, `Sigma`, `sigma_r`, `Sigma_gas` and `Vgas`, in the units of the fitted curves.
    assumptions, warnings : tuple of str
        What the modes rest on, and what to beware of, a sentence each.
    chosen : dict
        The values that were given to keys which the user left open, such as `L0`.
    thickness : Thickness, optional
        Of all the stars. Without it, each population has its own, or is razor-thin.
    mass_to_light : float, optional
        The ratio that gave Σ, in solar units.
    members : dict
        The discs that were put together as its populations, by label.
    tables : tuple of dict
        What was read of each file, as in the summary.
    gas : Gas, optional
        A fluid that responds beside the stars. The key `gas` of `discs.custom` makes one.
    spheres : tuple of Sphere
        The haloes and bulges that respond. Their gravity is in `potential`. `discs.Live` makes one.
    rigid_gas_mass : float, optional
        A rough mass of the gas that its file tells of, where that does not respond.
    maximal_mass_to_light : float, optional
        The ratio at which the visible matter reaches the rotation curve; 0 if the rest exceeds it already.
    """

    potential: Potential
    df: DistributionFunction
    radii: tuple[float, float]
    retrograde: DistributionFunction | None = None
    units: Units = NATURAL
    title: str = "disc"
    Sigma: Function | None = None
    sigma_r: Function | None = None
    components: dict[str, Potential] = field(default_factory=dict)
    measured: dict[str, Measured] = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    chosen: dict[str, float] = field(default_factory=dict)
    thickness: Thickness | None = field(default=None, kw_only=True)
    mass_to_light: float | None = field(default=None, kw_only=True)
    members: dict[str, "Disc"] = field(default_factory=dict, kw_only=True)
    tables: tuple[dict[str, Any], ...] = field(default=(), kw_only=True)
    gas: Gas | None = field(default=None, kw_only=True)
    spheres: tuple[Sphere, ...] = field(default=(), kw_only=True)
    rigid_gas_mass: float | None = field(default=None, kw_only=True)
    maximal_mass_to_light: float | None = field(default=None, kw_only=True)
    spec: dict[str, Any] | None = field(default=None, init=False)
    """The spec's `model` that builds it, where that is known. `dataclasses.replace` forgets it."""

    def __post_init__(self) -> None:
        thickness = admitted("thickness", plain(self.thickness, "thickness", self.units), Thickness | None)
        object.__setattr__(self, "thickness", thickness)
        object.__setattr__(self, "radii", plain(self.radii, "radii", self.units))

    @property
    def populations(self) -> tuple[Population, ...]:
        """All the stars that respond. They follow from the fields, so `dataclasses.replace` renews them."""
        return populations_of(self.df, self.retrograde, self.thickness)

    @property
    def labels(self) -> tuple[str, ...]:
        """Those of the populations, each once."""
        return tuple(dict.fromkeys(each.label for each in self.populations))

    @property
    def refitted(self) -> tuple[Population, ...] | None:
        """The populations with another, equally good fit of their DFs, if any is matched."""
        others = [(each.refitted, each) for each in self.populations]
        return tuple(other or each for other, each in others) if any(other for other, _ in others) else None

    @property
    def measured_from(self) -> float | None:
        """The radius inside which one of the measured curves is only extended by rule."""
        discs = (self, *self.members.values())
        return max((float(data.r.min()) for disc in discs for data in disc.measured.values()), default=None)

    def only(self, label: str) -> "Disc":
        """The disc in which one population responds, and the others are rigid.

        Parameters
        ----------
        label : str
            That of a population. The attribute `labels` lists them.

        Returns
        -------
        Disc
        """
        checks.one_of(self.labels, label=label)
        if len(self.labels) == 1:
            return self
        own = [each for each in self.populations if each.label == label]
        member = self.members.get(label, self)
        return replace(
            member, gas=None, spheres=(), potential=self.potential, thickness=own[0].thickness, **summed(own)
        )
