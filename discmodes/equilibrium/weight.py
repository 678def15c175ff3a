"""Whether the visible matter is heavier than the rotation curve allows."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from discmodes.basics.arrays import Real
from discmodes.equilibrium.existence import rounded
from discmodes.models.units import Units

OVERWEIGHT = 1.1  # in v_c; a thin disc pulls somewhat harder than the thick one that it stands for


class Weight(NamedTuple):
    warnings: tuple[str, ...] = ()
    maximal_mass_to_light: float | None = None


def weighed(
    r: Real,
    v_c: Real,
    stars: Mapping[str, Real],
    others: Mapping[str, Real],
    units: Units,
    mass_to_light: float | None = None,
    error: Real | float | None = None,
) -> Weight:
    """The parts are given by their v², and that of the `stars` goes as the ratio. NaN is not measured.

    A curve with an `error` is Vobs, which they may exceed by that much.
    """
    scaled, fixed = (sum(map(np.nan_to_num, parts.values()), np.zeros_like(r)) for parts in (stars, others))
    allowed = np.nan_to_num(v_c + np.nan_to_num(0 if error is None else error), nan=np.inf) ** 2
    room = np.min((allowed - fixed)[scaled > 0] / scaled[scaled > 0], initial=np.inf)
    maximal = float(max(room, 0) * mass_to_light) if mass_to_light and room < np.inf else None
    ratio = np.sqrt(np.maximum((scaled + fixed) / allowed, 0))
    if ratio.max() <= (OVERWEIGHT if error is None else 1):
        return Weight((), maximal)
    worst = ratio.argmax()
    beside = [name for name, v2 in {**stars, **others}.items() if name != "disc" and np.nan_to_num(v2[worst])]
    how = f"with the {' and the '.join(beside)}" if beside else "alone"
    if error is None:
        fault = (
            f"The disc is heavier than the rotation curve allows: {how} it gives {ratio[worst]:.2f} times "
            f"v_c at {units.radius(r[worst])}, so the rigid matter would need a negative mass."
        )
    else:
        fault = (
            f"The disc is heavier than Vobs allows: at {units.radius(r[worst])}, {how}, it gives "
            f"{np.sqrt(scaled[worst] + fixed[worst]):.0f} km/s, against {v_c[worst]:.0f} observed."
        )
    if maximal:
        fault += f" mass_to_light should be below {rounded(maximal)}."
    elif maximal == 0:
        fault += " No mass_to_light is low enough" + ": lower bulge_mass_to_light" * ("bulge" in others) + "."
    return Weight((fault,), maximal)
