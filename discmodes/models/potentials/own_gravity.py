"""The potential of a disc with any Σ(r), in its mid-plane."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import elliprd, expit

from discmodes.basics.arrays import Real
from discmodes.models.extent import mass_radii
from discmodes.models.keys import Scale, offered
from discmodes.models.potentials.from_speed import FromSpeed
from discmodes.models.profiles import ExponentialProfile, Profile
from discmodes.models.spline import Spline
from discmodes.models.thickness import Thickness

STEP = 1 / 16  # in ln r
SPAN = 16  # e-folds of radius that are tabulated on each side of the half-mass radius
RULE_STEP = 0.4  # of the double-exponential rule for the sum over edges
REACH = 36  # e-folds of radius that are summed on each side of a point
HEIGHTS, HEIGHT_STEP = (-25, 4), 0.4  # in ln z, over the scale height: the sheets that make up a thick disc


@dataclass(frozen=True)
class OwnGravity(FromSpeed):
    """The disc is a stack of uniform discs, whose edges carry −dΣ. The force in a hole can be outward."""

    Sigma: Profile
    G: float
    thickness: Thickness | None = None

    def v2(self, r: Real) -> Real:
        scale, ratio = self._table
        return self.G * _envelope(r / scale) * ratio(r)

    def v2_slope(self, r: Real) -> Real:
        scale, ratio = self._table
        envelope_slope = 3 / (1 + (r / scale) ** 2) - 1
        return self.G * _envelope(r / scale) * (ratio.slope(r) + envelope_slope * ratio(r))

    @cached_property
    def _table(self) -> tuple[float, Spline]:
        return _tabulate(self.Sigma, self.thickness)


@offered(potential="exponential_disc")
@dataclass(frozen=True)
class ExponentialDisc(FromSpeed):
    """The gravity of the thin disc Σ = M exp(−r/a)/2πa² (the paper's equation 42).

    Parameters
    ----------
    GM : float
        G times the mass; in galactic units, `discs.G * mass` with the mass in M☉.
    a : float
        The scale length, in kpc or the model's unit.
    """

    GM: Scale
    a: Scale

    def v2(self, r: Real) -> Real:
        return self.GM / self.a * UNIT_DISC.v2(r / self.a)

    def v2_slope(self, r: Real) -> Real:
        return self.GM / self.a * UNIT_DISC.v2_slope(r / self.a)


# The table meets Freeman's Bessel functions to 10⁻¹⁰, and is much faster.
UNIT_DISC = OwnGravity(ExponentialProfile(1 / (2 * np.pi), 1.0), G=1.0)


def _envelope(r: Real) -> Real:
    """The shape of v_c² for Kuzmin's disc. The ratio to it keeps its accuracy at all radii."""
    s = 1 + r**2
    return r**2 / (s * np.sqrt(s))


@lru_cache(maxsize=16)
def _tabulate(Sigma: Profile, thickness: Thickness | None) -> tuple[float, Spline]:
    """The envelope's scale length, and v_c²/G over the envelope."""
    half_mass = mass_radii(Sigma, [0.5])
    scale = 1.0 if half_mass is None else float(half_mass[0])
    x = np.log(scale) + np.arange(-SPAN, SPAN, STEP)
    r = np.exp(x)
    # The distance |ln(R/r)| to an edge R: even steps far away, crowding onto the log singularity at 0.
    t = np.arange(-3, REACH / (2 * STEP), RULE_STEP)
    distance = 2 * STEP * np.logaddexp(0, t - np.exp(-t))
    weight = 2 * STEP * RULE_STEP * expit(t - np.exp(-t)) * (1 + np.exp(-t))
    heights, shares = _sheets(r, thickness)
    force = np.zeros_like(r)
    for edge in (-distance, distance):
        R = r[:, None] * np.exp(edge)
        force -= np.sum(
            shares * ((Sigma(R) * Sigma.slope(R) * weight) @ pull(edge[:, None], heights)), axis=1
        )
    return scale, Spline(float(x[0]), STEP, tuple((r * force / _envelope(r / scale)).tolist()))


def _sheets(r: Real, thickness: Thickness | None) -> tuple[Real, Real]:
    """Their |z|/r, which is the same at all radii so that one table of pulls serves, and their shares."""
    if thickness is None:
        return np.zeros(1), np.ones(1)
    low, high = np.log(thickness.scale / r[[-1, 0]]) + HEIGHTS
    heights = np.exp(np.arange(low, high, HEIGHT_STEP))
    z = r[:, None] * heights
    return heights, 2 * HEIGHT_STEP * z * thickness.density(z)


def pull(edge: Real, z: Real) -> Real:
    """The inward force at r = 1 of a uniform disc with GΣ = 1 and ln R = `edge`, at the height z.

    It is 2 (d₁ + d₂) (K − E), where d₁ and d₂ are the least and greatest distance to the edge, and the
    modulus is (d₂ − d₁)/(d₂ + d₁): Maxwell's form for the vector potential of a ring.
    """
    R = np.exp(edge)
    near, far = np.hypot(np.expm1(edge), z), np.hypot(1 + R, z)
    k = 4 * R / (near + far) ** 2
    return 2 * (near + far) * k**2 / 3 * elliprd(0, 4 * near * far / (near + far) ** 2, 1)
