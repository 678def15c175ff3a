"""Build a disc in Python, to pass to `discmodes.solve`. Each function is the spec's model of that name."""

from discmodes.equilibrium.classic import exponential, isochrone, kuzmin, miyamoto, toomre_zang
from discmodes.equilibrium.milky_way import milky_way
from discmodes.equilibrium.moments import moments
from discmodes.inputs.custom import custom, from_df
from discmodes.inputs.galaxy import sparc, table
from discmodes.inputs.snapshot import snapshot
from discmodes.inputs.spheres import Live
from discmodes.inputs.table_file import TableFile
from discmodes.models.dfs.tapers import Groove, OuterTaper
from discmodes.models.distribution import Density, DistributionFunction, EnergyDF, Integrals
from discmodes.models.keys import catalogue
from discmodes.models.potential import Potential
from discmodes.models.potentials.cored_halo import CoredHalo
from discmodes.models.potentials.own_gravity import ExponentialDisc
from discmodes.models.potentials.simple import NFW, Dehnen, Isochrone, Kuzmin, Logarithmic, Plummer
from discmodes.models.potentials.spheroid import Spheroid
from discmodes.models.profiles import ExponentialProfile, PowerLaw, Profile
from discmodes.models.thickness import Thickness
from discmodes.models.units import GALACTIC

G = GALACTIC.G
"""In kpc (km/s)²/M☉: a potential in galactic units takes GM = G * mass."""

__all__ = [
    "NFW",
    "CoredHalo",
    "Dehnen",
    "Density",
    "DistributionFunction",
    "EnergyDF",
    "ExponentialDisc",
    "ExponentialProfile",
    "G",
    "Groove",
    "Integrals",
    "Isochrone",
    "Kuzmin",
    "Live",
    "Logarithmic",
    "OuterTaper",
    "Plummer",
    "Potential",
    "PowerLaw",
    "Profile",
    "Spheroid",
    "TableFile",
    "Thickness",
    "custom",
    "exponential",
    "from_df",
    "isochrone",
    "kuzmin",
    "milky_way",
    "miyamoto",
    "moments",
    "snapshot",
    "sparc",
    "table",
    "toomre_zang",
]

# Whatever else is offered in a spec is here too, though only the names above are seen by a type checker.
_others = {
    maker.__name__: maker
    for role in ("model", "potential", "Sigma", "sigma_r")
    for maker in catalogue(role).values()
    if (role == "model" or isinstance(maker, type)) and maker.__name__ not in __all__
}
globals().update(_others)
__all__ += list(_others)
