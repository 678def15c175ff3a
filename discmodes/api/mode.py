"""A mode as Python users see it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from discmodes.basics.arrays import Complex
from discmodes.basics.errors import InputError
from discmodes.models.quantities import plain
from discmodes.models.units import Units
from discmodes.report.digits import speed_and_growth, speed_name
from discmodes.results import modes as results
from discmodes.results.morphology import Form, Morphology, morphology

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Mode:
    """A mode, whose density is the real part of Σ₁(r) exp(imφ − iωt). `solve` and `load` make it.

    Frequencies are in km/s/kpc and radii in kpc, or in the model's own units where G = 1.

    Attributes
    ----------
    method : str
        The label of the method that found it.
    m : int
        The azimuthal wavenumber.
    omega : complex
        ω = m Ω_p + iγ.
    pattern_speed : float or None
        Ω_p; None for m = 0.
    growth_rate : float
        γ, which is negative for a damped mode.
    error : float or None
        An estimate of |ω − ω_true| from above, for the numerics alone; None when unchecked.
    status : str
        `converged`, `unconverged`, `spurious` or `unchecked`.
    limited_by : str or None
        For an unconverged or spurious mode, the reason.
    sensitivity : dict of str to complex
        dω/d ln x for x = `mass`, of the stars and gas with the velocities held, and for `L0` where the disc
        has one. It is empty unless the method is PME.
    fit_shift : complex or None
        For a matched DF, the change of ω under another, equally good fit.
    omega_rigid : complex or None
        With live spheres, ω of the same mode when they are all rigid; None if it then has none.
    """

    def __init__(self, mode: results.Eigenmode, units: Units, in_rings: bool, labels: Sequence[str]) -> None:
        self._mode, self._units, self._in_rings, self._labels = mode, units, in_rings, labels
        self.method: str = mode.method
        self.m: int = mode.m
        self.omega: complex = mode.omega
        self.pattern_speed: float | None = mode.pattern_speed
        self.growth_rate: float = mode.growth_rate
        self.error: float | None = mode.error
        self.status: results.Status = mode.status
        self.limited_by: str | None = mode.frequency.limited_by
        known = vars(mode.sensitivity) if mode.sensitivity else {}
        self.sensitivity: dict[str, complex] = {
            x: known[x] for x in ("mass", "L0") if known.get(x) is not None
        }
        self.fit_shift: complex | None = known.get("fit")
        self.omega_rigid: complex | None = mode.frequency.omega_rigid

    @property
    def L_m(self) -> dict[int, float]:
        """The angular momentum gained by each radial harmonic l. The positive parts sum to 1."""
        return dict(zip(self._pattern.l.tolist(), self._pattern.L_m.tolist(), strict=True))

    @property
    def L_m_of_spheres(self) -> dict[str, dict[tuple[int, int], float]]:
        """For each live sphere, what each resonance (l, k) of lΩ₁ + kΩ₂ gains, on the scale of `L_m`."""
        spheres = self._pattern.spheres
        return {each.label: {(l, k): part for l, k, part in each.strongest(len(each.l))} for each in spheres}

    @property
    def shares(self) -> dict[str, float]:
        """The part of the mode's gravitational energy that each population gives, by label, and `gas`."""
        return dict(zip(self._labels, self._pattern.shares, strict=False))

    @property
    def corotation(self) -> tuple[float, ...]:
        """The radii where mΩ = Re ω; there may be none, or several."""
        return self._pattern.corotation

    @property
    def inner_lindblad(self) -> tuple[float, ...]:
        """The radii where mΩ − κ = Re ω."""
        return self._pattern.inner_lindblad

    @property
    def outer_lindblad(self) -> tuple[float, ...]:
        """The radii where mΩ + κ = Re ω."""
        return self._pattern.outer_lindblad

    @property
    def form(self) -> Form:
        """`bar`, `spiral`, or `ring` for m = 0.

        An m = 2 mode is a bar if its crest keeps within 20° of the direction of its peak over a stretch that
        has half of its gravitational energy.
        """
        return self._morphology.form

    @property
    def extent(self) -> tuple[float, float]:
        """The radii that enclose 10% and 90% of the mode's gravitational energy."""
        return self._morphology.extent

    @property
    def pitch_angle(self) -> float | None:
        """That of the mean winding within `extent`, in degrees; negative if it leads, and None for m = 0."""
        return self._morphology.pitch_angle

    @property
    def bar_length(self) -> float | None:
        """The radius at which a bar's crest has turned by 20°, or `extent` ends; None for other forms."""
        return self._morphology.bar_length

    @property
    def corotation_ratio(self) -> float | None:
        """The outermost corotation radius over `bar_length`; None if the mode lacks either."""
        return self._morphology.corotation_ratio

    def Sigma_1(self, r: ArrayLike, phi: ArrayLike = 0.0) -> Complex:
        """The perturbed surface density, Σ₁(r) exp(imφ).

        Parameters
        ----------
        r : array_like or Quantity
            Radii, in kpc or in the model's units.
        phi : array_like or Quantity
            Azimuths in radians, rising in the sense of rotation.

        Returns
        -------
        ndarray of complex
            In M☉/kpc², or in the model's units; Σ₁ is 1 where its modulus is greatest. It has the shape of
            `r` and `phi`, broadcast together.
        """
        return self._field(self._pattern.Sigma_1, r, phi, falls_as=self.m + 3)

    def Sigma_1_gas(self, r: ArrayLike, phi: ArrayLike = 0.0) -> Complex:
        """The gas's part of `Sigma_1`; the rest is the stars'.

        Parameters
        ----------
        r, phi : array_like or Quantity
            As for `Sigma_1`.

        Returns
        -------
        ndarray of complex
            In the units of `Sigma_1`. It is 0 if no gas responds.
        """
        gas = self._pattern.Sigma_1_gas
        return self._field(0 * self._pattern.Sigma_1 if gas is None else gas, r, phi, falls_as=self.m + 3)

    def V_1(self, r: ArrayLike, phi: ArrayLike = 0.0) -> Complex:
        """The potential of `Sigma_1` and of any live sphere's wake, V₁(r) exp(imφ).

        Parameters
        ----------
        r, phi : array_like or Quantity
            As for `Sigma_1`.

        Returns
        -------
        ndarray of complex
            In (km/s)², or in the model's units.
        """
        return self._field(self._pattern.V_1, r, phi, falls_as=self.m + 1)

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """Draw the pattern, its profile and L_m(l).

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Draw the pattern alone, on these axes.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from discmodes.report.figures import mode_figure
        from discmodes.report.plots.pattern import draw_pattern

        if ax is None:
            return mode_figure(self._mode, self._units)
        draw_pattern(ax, self._mode, self._units)
        return ax.figure.figure

    def __repr__(self) -> str:
        speed, growth = speed_and_growth(self.m, self.omega, self.error)
        return (
            f"<Mode m = {self.m}, {speed_name(self.m)} = {speed}, γ = {growth}, {self.status}, {self.method}>"
        )

    @property
    def _pattern(self) -> results.Pattern:
        if self._mode.pattern is None:
            raise InputError(
                "this run stopped at `eig`, so its modes have no patterns; run `discmodes patterns`"
            )
        return self._mode.pattern

    @property
    def _morphology(self) -> Morphology:
        return morphology(self._pattern, self.m)

    def _field(self, table: Complex, r: ArrayLike, phi: ArrayLike, falls_as: int) -> Complex:
        """The table reaches far past the disc at both ends, where the field is a power of r."""
        from scipy.interpolate import make_interp_spline

        r = np.asarray(plain(r, "r", self._units), dtype=float)
        phi, nodes = np.asarray(plain(phi, "phi", self._units), dtype=float), self._pattern.r
        if not (np.isfinite(r).all() and np.isfinite(phi).all() and (r >= 0).all()):
            raise InputError("r and phi must be finite, and r must not be negative")
        inside = r.clip(nodes[0], nodes[-1])
        if self._in_rings:  # a spline would ring at the kinks between rings
            values = make_interp_spline(nodes, table, k=1)(inside)
        else:
            values = make_interp_spline(np.log(nodes), table, k=7)(np.log(inside))
        ends = (r.clip(max=nodes[0]) / nodes[0]) ** self.m * (nodes[-1] / r.clip(min=nodes[-1])) ** falls_as
        return values * ends * np.exp(1j * self.m * phi)
