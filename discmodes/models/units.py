"""The two systems of units."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Units:
    """The value of G, and the names of the units; they are empty where G = 1."""

    G: float
    length: str = ""
    velocity: str = ""
    mass: str = ""

    @property
    def physical(self) -> bool:
        return bool(self.length)

    @property
    def frequency(self) -> str:
        return f"{self.velocity}/{self.length}" if self.physical else ""

    @property
    def surface_density(self) -> float:
        """The unit in which users give Σ, in mass/length²: M☉/pc², or 1 where G = 1."""
        return PC2_PER_KPC2 if self.physical else 1.0

    def radius(self, r: float) -> str:
        return f"r = {r:.3g} {self.length}".rstrip()

    def span(self, inner: float, outer: float) -> str:
        if f"{inner:.3g}" == f"{outer:.3g}":
            return f"at {self.radius(inner)}"
        return f"from r = {inner:.3g} to {outer:.3g} {self.length}".rstrip()


NATURAL = Units(G=1.0)
GALACTIC = Units(G=4.30091727e-6, length="kpc", velocity="km/s", mass="Msun")

MYR_PER_TIME_UNIT = 977.79222  # 1 kpc/(km/s)
PC2_PER_KPC2 = 1e6
KPC_IN_CM, KM_IN_CM, SUN_IN_G = 3.0856775814913673e21, 1e5, 1.988409870698051e33
GADGET_MASS = 1e10  # M☉
