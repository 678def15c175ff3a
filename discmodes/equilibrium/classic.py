"""The test discs of the literature, in units with G = 1."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.equilibrium.assumptions import about_fraction, about_idle_taper, about_tapers
from discmodes.equilibrium.common import named_disc
from discmodes.equilibrium.weight import weighed
from discmodes.models.checks import TINY
from discmodes.models.dfs.exact import (
    ExponentialDF,
    IsochroneDF,
    KuzminDF,
    MiyamotoDF,
    ZangDF,
    isochrone_shape,
)
from discmodes.models.dfs.tapers import GaussianTaper, OuterTaper, PowerTaper, Sense, Taper, Tapered
from discmodes.models.disc import Disc
from discmodes.models.keys import Fraction, Range, Scale, ScaleOrZero, SetsDispersion, SetsSteepness
from discmodes.models.potentials.own_gravity import OwnGravity
from discmodes.models.potentials.simple import Isochrone, Kuzmin, Logarithmic
from discmodes.models.profiles import ExponentialProfile, PowerLaw, Profile
from discmodes.models.units import NATURAL

RADII = (0.05, 10.0)  # the ends of the paper's mesh
KUZMIN_SIGMA = PowerLaw(1 / (2 * np.pi), power=3, core=1.0)


@named_disc()
def toomre_zang(
    q: Annotated[float, SetsDispersion(0, 2500, power=-0.5, offset=1)] = 6,
    n: Annotated[float, SetsSteepness(TINY, 1000)] = 4,
    active_fraction: Fraction = 1,
    outer_taper: OuterTaper | None = None,
) -> Disc:
    """Mestel's disc with a central cut-out, in units with G = v_c = 1 (the paper's equations 35 to 38).

    Parameters
    ----------
    q : float
        Sets the dispersion: σ_r² = 1/(q + 1).
    n : float
        The index of the inner taper, 1/(1 + L^-n).
    active_fraction : float
        The share of the disc that responds.
    outer_taper : OuterTaper, optional
        The factor 1/(1 + (L/L0)^n).
    """
    tapers = (PowerTaper(1.0, n), *([outer_taper] if outer_taper else []))
    return Disc(
        Logarithmic(1.0),
        Tapered(ZangDF(q), tapers, active_fraction, fixed_L0=True),
        RADII,
        title=f"Toomre–Zang disc (q = {q:g}, n = {n:g})",
        Sigma=PowerLaw(active_fraction / (2 * np.pi), power=1),
        sigma_r=PowerLaw((q + 1) ** -0.5),
        assumptions=(*about_fraction(active_fraction), *about_tapers(tapers, NATURAL)),
    )


@named_disc()
def exponential(
    N: Annotated[int, SetsDispersion(0, 40, power=-0.5)] = 6,
    lambda_: Annotated[float, Range(0.01, 100)] = 1,
    Sigma_s: Scale = 0.42,
    L0: ScaleOrZero = 0.1,
    retrograde: bool = False,
) -> Disc:
    """Σ = Sigma_s exp(-λ √(1 + r²)) in the potential ln √(1 + r²), with G = 1 (the paper's equations 32, 33).

    Parameters
    ----------
    N : int
        The index of the DF; a larger one is colder.
    lambda_ : float
        The core radius over the disc's scale length.
    Sigma_s : float
        The scale of the surface density.
    L0 : float
        The scale of the taper 1 - exp(-L²/L0²); 0 for none.
    retrograde : bool
        Replace the taper by (1 + tanh(L/L0))/2 for both signs of L, which keeps Σ whole.
    """
    Sigma = ExponentialProfile(Sigma_s, 1 / lambda_, core=1.0)
    # Gravity goes as GΣ, so one table serves every Sigma_s.
    potential, own_gravity = Logarithmic(1.0, core=1.0), OwnGravity(replace(Sigma, central=1.0), G=Sigma_s)
    r = np.geomspace(*RADII, 30)
    disc = Disc(
        potential,
        ExponentialDF(N, lambda_, Sigma_s),
        RADII,
        title=f"exponential disc (N = {N}, λ = {lambda_:g}, Σ_s = {Sigma_s:g})",
        Sigma=Sigma,
        components={"disc": own_gravity},
        assumptions=("A rigid halo supplies whatever gravity the disc does not.",),
        warnings=weighed(r, potential.v_c(r), {"disc": own_gravity.v2(r)}, {}, NATURAL).warnings,
    )
    return _tapered(disc, L0, retrograde)


@named_disc()
def miyamoto(
    n: Annotated[int, SetsDispersion(0, 40, power=-0.5, offset=2)] = 3,
    L0: ScaleOrZero = 0.2,
    retrograde: bool = False,
) -> Disc:
    """Kuzmin's disc with Miyamoto's DF, with G = M = a = 1.

    Parameters
    ----------
    n : int
        The index of the DF; a larger one is colder.
    L0 : float
        The scale of the taper 1 - exp(-L²/L0²); 0 for none.
    retrograde : bool
        Replace the taper by (1 + tanh(L/L0))/2 for both signs of L, which keeps Σ whole.
    """
    title = f"Kuzmin disc with Miyamoto's DF (n = {n})"
    disc = Disc(Kuzmin(1.0, 1.0), MiyamotoDF(n), RADII, title=title, Sigma=KUZMIN_SIGMA)
    return _tapered(disc, L0, retrograde)


@named_disc()
def kuzmin(
    m_K: Annotated[int, SetsDispersion(3, 20, power=-0.5)] = 6,
    L0: ScaleOrZero = 0.2,
    retrograde: bool = False,
) -> Disc:
    """Kuzmin's disc with Kalnajs's DF, with G = M = a = 1.

    Parameters
    ----------
    m_K : int
        The index of the DF; a larger one is colder.
    L0 : float
        The scale of the taper 1 - exp(-L²/L0²); 0 for none.
    retrograde : bool
        Replace the taper by (1 + tanh(L/L0))/2 for both signs of L, which keeps Σ whole.
    """
    title = f"Kuzmin disc with Kalnajs's DF (m_K = {m_K})"
    disc = Disc(Kuzmin(1.0, 1.0), KuzminDF(m_K), RADII, title=title, Sigma=KUZMIN_SIGMA)
    return _tapered(disc, L0, retrograde)


@named_disc()
def isochrone(
    m_K: Annotated[int, SetsDispersion(4, 20, power=-0.5)] = 12,
    L0: ScaleOrZero = 0.2,
    retrograde: bool = False,
) -> Disc:
    """The isochrone disc with Kalnajs's DF, with G = M = a = 1.

    Parameters
    ----------
    m_K : int
        The index of the DF; a larger one is colder.
    L0 : float
        The scale of the taper 1 - exp(-L²/L0²); 0 for none.
    retrograde : bool
        Replace the taper by (1 + tanh(L/L0))/2 for both signs of L, which keeps Σ whole.
    """
    title = f"isochrone disc with Kalnajs's DF (m_K = {m_K})"
    disc = Disc(Isochrone(1.0, 1.0), IsochroneDF(m_K), RADII, title=title, Sigma=IsochroneSigma())
    return _tapered(disc, L0, retrograde)


@dataclass(frozen=True)
class IsochroneSigma(Profile):
    def log(self, r: Real) -> Real:
        u = 2 / (1 + np.hypot(1, r))
        return np.log(u**3 * isochrone_shape((u * r / 2) ** 2, u) / (8 * np.pi))


def _tapered(disc: Disc, L0: float, retrograde: bool) -> Disc:
    """Take out the stars with L below about L0, or turn half of them round."""
    tapers: tuple[Taper, ...] = ()
    if L0 > 0:
        tapers = (Sense(L0, 1) if retrograde else GaussianTaper(L0),)
    return replace(
        disc,
        df=Tapered(disc.df, tapers),
        retrograde=Tapered(disc.df, (Sense(L0, -1),)) if retrograde and L0 > 0 else None,
        assumptions=(*disc.assumptions, *about_tapers(tapers, NATURAL)),
        warnings=(*disc.warnings, *about_idle_taper(L0, retrograde=retrograde)),
    )
