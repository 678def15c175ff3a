"""An outside potential, the real part of A(t) f(r) exp(im(φ − Ω_p t)), and the shapes that f can have."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from discmodes.basics.arrays import Complex, Real
from discmodes.basics.errors import InputError
from discmodes.forcing.history import History
from discmodes.kernel.gravity import Pairs
from discmodes.kernel.ring_gravity import ring_potential

STRONGEST = 1e100  # the square of a potential must not overflow


class RadialShape(Protocol):
    def __call__(self, r: Real, m: int) -> Real | Complex: ...


@dataclass(frozen=True)
class Bar:
    """It goes as r^m inside the radius a, and as a multipole outside."""

    a: float
    amplitude: float

    def __call__(self, r: Real, m: int) -> Real:
        x = r / self.a
        return -self.amplitude * (x / (1 + x * x)) ** m / np.sqrt(1 + x * x)


@dataclass(frozen=True)
class Satellite:
    """One harmonic of a Plummer sphere in the plane, which is at φ = 0 when t = 0."""

    GM: float
    radius: float
    core: float
    recoil: bool = False
    """Whether the frame falls with the galaxy's centre, which takes the pull there out of m = 1."""

    def __call__(self, r: Real, m: int) -> Real:
        # 1/distance = Σ h_m(r, r′) exp(imφ) over every m, and −m gives as much as m.
        plummer = Pairs(np.array([self.core]), np.ones(1))
        direct = -2 * self.GM * ring_potential(m, r, np.array(self.radius), plummer)
        pull = self.GM * self.radius / np.hypot(self.radius, self.core) ** 3
        return direct + pull * r if self.recoil and m == 1 else direct


@dataclass(frozen=True)
class Spiral:
    """A logarithmic spiral under a Gaussian in ln r. It trails if `winding` is positive."""

    radius: float
    amplitude: float
    winding: float
    spread: float

    def __call__(self, r: Real, m: int) -> Complex:
        u = np.log(r / self.radius)
        return -self.amplitude * np.exp((1j * self.winding - u / (2 * self.spread**2)) * u, dtype=complex)


@dataclass(frozen=True)
class Function:
    """The user's own."""

    of_r: Callable[[Real], Any]

    def __call__(self, r: Real, m: int) -> Complex:
        radii = r.ravel()
        everywhere = "It must be defined at every r > 0; let it fall smoothly to 0 where it ends"
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(self.of_r(radii.copy()), dtype=complex)
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"forcing: the function failed on an array of radii from {radii.min():.3g} to "
                f"{radii.max():.3g} ({type(error).__name__}: {error}). {everywhere}"
            ) from error
        if values.shape != radii.shape:
            raise InputError("forcing: the function must give one value for each radius of an array")
        if not (sound := np.abs(values) < STRONGEST).all():
            at = np.argmin(sound)
            raise InputError(
                f"forcing: the function is {np.real_if_close(values[at]):.3g} at r = {radii[at]:.3g}. "
                + everywhere
            )
        return values.reshape(r.shape)


@dataclass(frozen=True)
class Forcing:
    shape: RadialShape
    m: int
    pattern_speeds: tuple[float, ...]
    growth_rate: float = 0.0
    """With no `history`, A = exp(γt)."""
    history: History | None = None
    """It goes with one pattern speed."""

    def __call__(self, r: Real) -> Complex:
        """f(r)."""
        return self.shape(r, self.m).astype(complex)

    @property
    def omega(self) -> Complex:
        return self.m * np.array(self.pattern_speeds) + 1j * self.growth_rate

    def torque_factor(self, G: float) -> float:
        """The torque on the disc, −∫ Σ₁ ∂V/∂φ dA, is this times Im f† b, with b the source of the wake."""
        return self.m / (2 * G)
