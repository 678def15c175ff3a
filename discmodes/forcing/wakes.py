"""What a forcing gives back. For a galaxy the units are kpc, km/s and M☉, but Σ₁ is in M☉/pc²."""

from dataclasses import dataclass, field
from typing import Literal

from discmodes.basics.arrays import FREQUENCY, Complex, Real, about

TORQUE, ANGULAR_MOMENTUM, TIME = "mass velocity^2", "mass length velocity", "length/velocity"
SURFACE_DENSITY = "Msun/pc^2, or mass/length^2 where G = 1"


@dataclass(frozen=True, eq=False)
class Wake:
    """The answer at one pattern speed. The wake is the real part of Σ₁(r) exp(imφ − iωt).

    Attributes
    ----------
    pattern_speed, growth_rate : float
        Those of the forcing: ω = mΩ_p + iγ.
    torque, torque_bare : float
        On the disc at t = 0, with self-gravity and without; in M☉ km²/s² for a galaxy.
    error, error_bare : float
        Their error bars.
    torque_by_l, torque_bare_by_l : dict of int to float
        The part of each radial harmonic: −1 is the inner Lindblad resonance, and 0 corotation.
    status : {"converged", "unconverged"}
        Whether both torques met the tolerance.
    limited_by : str or None
        Why they did not.
    inner_lindblad, corotation, outer_lindblad : tuple of float
        The radii of the resonances.
    r : ndarray
        Rising radii; in kpc for a galaxy.
    Sigma_1, Sigma_1_bare : complex ndarray
        At `r`, with self-gravity and without; in M☉/pc² for a galaxy.
    V_1, V_forcing : complex ndarray
        At `r`: the wake's own potential, as the first population feels it, and the outside one; in km²/s².
    unresolved : float
        About how much of `Sigma_1` is lacking, as an rms over the disc, in waves too short for the basis.
    torque_on_spheres : dict of str to float
        On each live sphere, by label; `error` is their bar too. With `torque` they add up to the friction:
        the torque that the forcing loses.
    """

    pattern_speed: float = field(metadata=about("Omega_p", FREQUENCY))
    growth_rate: float = field(metadata=about("gamma", FREQUENCY))
    torque: float = field(metadata=about("on the disc at t = 0", TORQUE))
    torque_bare: float = field(metadata=about("the same without self-gravity", TORQUE))
    error: float = field(metadata=about("error bar of torque", TORQUE))
    error_bare: float = field(metadata=about("error bar of torque_bare", TORQUE))
    status: Literal["converged", "unconverged"]
    limited_by: str | None
    torque_by_l: dict[int, float] = field(repr=False, metadata=about("the part of each l", TORQUE))
    torque_bare_by_l: dict[int, float] = field(repr=False, metadata=about("without self-gravity", TORQUE))
    inner_lindblad: tuple[float, ...] = field(repr=False)
    corotation: tuple[float, ...] = field(repr=False)
    outer_lindblad: tuple[float, ...] = field(repr=False)
    r: Real = field(repr=False, metadata=about("radius", "length"))
    Sigma_1: Complex = field(repr=False, metadata=about("the wake at t = 0", SURFACE_DENSITY))
    Sigma_1_bare: Complex = field(repr=False, metadata=about("without self-gravity", SURFACE_DENSITY))
    V_1: Complex = field(repr=False, metadata=about("the wake's own potential", "velocity^2"))
    V_forcing: Complex = field(repr=False, metadata=about("the outside potential", "velocity^2"))
    unresolved: float = field(repr=False, metadata=about("rms of what Sigma_1 lacks, over its own"))
    torque_on_spheres: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Evolution:
    """The answer to a pulse, or to a forcing that is switched on. The wake is Re Σ₁(t, r) exp(imφ).

    Attributes
    ----------
    t : ndarray
        Rising times; in kpc/(km/s), which is 0.978 Gyr, for a galaxy.
    frames : ndarray
        Those of them at which the report draws the wake.
    strength : ndarray
        A(t), the factor on the forcing.
    torque, torque_bare : ndarray
        On the disc at each `t`, with self-gravity and without; in M☉ km²/s² for a galaxy.
    angular_momentum, angular_momentum_bare : ndarray
        What the disc has gained by each `t`; in M☉ kpc km/s for a galaxy.
    error, error_bare : float
        The error bars of their last values.
    torque_error : ndarray
        The error bar of `torque`.
    status : {"converged", "unconverged"}
        Whether both last values met the tolerance.
    limited_by : str or None
        Why they did not.
    r : ndarray
        Rising radii; in kpc for a galaxy.
    Sigma_1, Sigma_1_bare : complex ndarray
        By (t, r), with self-gravity and without; in M☉/pc² for a galaxy.
    unresolved : ndarray
        At each `t`, about how much `Sigma_1` lacks in waves too short for the basis: an rms over the disc,
        as a part of the wake's greatest.
    torque_on_spheres, angular_momentum_of_spheres : dict of str to ndarray
        Those of each live sphere at each `t`, by label. They have the disc's error bars.
    """

    error: float = field(metadata=about("error bar of the last angular_momentum", ANGULAR_MOMENTUM))
    error_bare: float = field(metadata=about("the same without self-gravity", ANGULAR_MOMENTUM))
    status: Literal["converged", "unconverged"]
    limited_by: str | None
    t: Real = field(repr=False, metadata=about("time", TIME))
    frames: Real = field(repr=False, metadata=about("the times that are drawn", TIME))
    strength: Real = field(repr=False, metadata=about("factor on the forcing"))
    torque: Real = field(repr=False, metadata=about("on the disc", TORQUE))
    torque_bare: Real = field(repr=False, metadata=about("without self-gravity", TORQUE))
    torque_error: Real = field(repr=False, metadata=about("error bar of torque", TORQUE))
    angular_momentum: Real = field(repr=False, metadata=about("gained by the disc", ANGULAR_MOMENTUM))
    angular_momentum_bare: Real = field(repr=False, metadata=about("without self-gravity", ANGULAR_MOMENTUM))
    r: Real = field(repr=False, metadata=about("radius", "length"))
    Sigma_1: Complex = field(repr=False, metadata=about("the wake, by (t, r)", SURFACE_DENSITY))
    Sigma_1_bare: Complex = field(repr=False, metadata=about("without self-gravity", SURFACE_DENSITY))
    unresolved: Real = field(repr=False, metadata=about("rms of what Sigma_1 lacks, over its greatest rms"))
    torque_on_spheres: dict[str, Real] = field(default_factory=dict, repr=False)
    angular_momentum_of_spheres: dict[str, Real] = field(default_factory=dict, repr=False)
