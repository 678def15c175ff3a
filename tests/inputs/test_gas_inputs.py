"""The key `gas`, the weight of the visible matter, and `Sigma_smoothing`."""

import numpy as np
import pytest
from astropy import units as u

from discmodes import discs
from discmodes.basics.errors import InputError
from discmodes.equilibrium.existence import NoEquilibrium, equilibrium, exists
from discmodes.spec.models_custom import Custom

R = np.array([0.5, 1.0, 2.0, 4.0])
HALO = discs.Logarithmic(1, 1)
GAS = {"Sigma": discs.ExponentialProfile(0.1, 1.5, 1), "sound_speed": 0.1}
STARS = {"Sigma": discs.ExponentialProfile(0.3, 1, 1), "Q": 1.5}
LAYER = discs.Thickness("sech2", 0.1)
KUZMIN = {"kind": "kuzmin", "mass": 1, "a": 1}


def says(lines, words):
    return any(words in line for line in lines)


def test_gas_needs_no_stars_and_its_gravity_counts(tmp_path):
    keys = {"kind": "custom", "units": "natural", "potential": [{"kind": "own_gravity"}], "mass_factor": 2}
    speed = {"kind": "power_law", "value": 0.18, "power": 0.5, "core": 1}
    model = Custom(**keys, gas={"Sigma": KUZMIN, "sound_speed": speed})
    disc = model.build(tmp_path)
    assert disc.populations == ()
    assert exists(disc)
    assert equilibrium(disc).summary() == {"exists": True, "misfit": None}
    assert disc.potential.v_c(R) ** 2 == pytest.approx(R**2 / (1 + R**2) ** 1.5, rel=1e-6)
    assert disc.gas.Sigma(R) == pytest.approx(2 / (2 * np.pi * (1 + R**2) ** 1.5))
    assert Custom(**model.filled(disc)).build(tmp_path).gas == disc.gas


def test_gas_takes_functions_and_quantities():
    gas = {
        "Sigma": lambda r: 1e7 * u.Msun / u.kpc**2 * np.exp(-r / (4 * u.kpc)),
        "sound_speed": 8000 * u.m / u.s,
        "thickness": {"profile": "sech2", "scale": 100 * u.pc},
    }
    gas = discs.custom(potential=discs.Logarithmic(200, 1), gas=gas, units="galactic").gas
    assert gas.Sigma(R) == pytest.approx(1e7 * np.exp(-R / 4))
    assert gas.sound_speed(R) == pytest.approx(8)
    assert gas.thickness.scale == pytest.approx(0.1)


def test_the_weight_of_the_gas_holds_the_stars_down():
    stars = {"Sigma": STARS["Sigma"], "thickness": LAYER, "sigma_z_over_sigma_r": 0.6}
    disc = discs.custom(potential=HALO, gas=GAS | {"thickness": LAYER}, **stars)
    sigma_z = np.sqrt(np.pi * 0.1 * (STARS["Sigma"](R) + GAS["Sigma"](R)))
    assert disc.sigma_r(R) == pytest.approx(sigma_z / 0.6, rel=1e-4)


def test_gas_is_ended_or_refused_where_pressure_wins():
    """On a flat curve an exponential has κ² = 2v²/r² − 3c²/rh, and (1 + x) exp(−x) of it lies beyond x h."""

    def disc(c):
        return discs.custom(
            potential=discs.Logarithmic(1, 1e-3),
            gas={"Sigma": discs.ExponentialProfile(0.01, 1), "sound_speed": c},
        )

    assert not says(disc(0.1).assumptions, "is ended")
    assert says(disc(0.3).assumptions, "is ended outside r = 7.")
    with pytest.raises(NoEquilibrium, match=r"just outside r = 2\.6.* 0\.65 times the sound_speed"):
        disc(0.5)
    assert disc(0.5 * 0.65).gas


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"gas": True}, "gas needs Sigma and sound_speed"),
        ({"gas": 3}, "gas must be a dict"),
        ({"gas": GAS | {"c": 1}}, "each key of gas"),
        ({"gas": GAS | {"sound_speed": -1}}, "gas: sound_speed"),
        ({"gas": GAS | {"Sigma": discs.PowerLaw(0.1, 1)}}, "no finite mass"),
        ({"gas": GAS, "thickness": LAYER}, "put it inside gas"),
        ({"gas": GAS, "populations": [STARS | {"label": "gas"}]}, "that of the gas"),
    ],
)
def test_mistaken_gas_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        discs.custom(potential=HALO, **keys)
