"""The key `gas`, the weight of the visible matter, and `Sigma_smoothing`."""

from functools import partial

import numpy as np
import pytest
from astropy import units as u
from scipy.special import hyp1f1

from discmodes import discs
from discmodes.basics.errors import InputError
from discmodes.equilibrium.existence import NoEquilibrium, equilibrium, exists
from discmodes.spec.models_custom import Custom
from discmodes.spec.models_files import TableModel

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
        (
            {"gas": GAS | {"sound_speed": lambda r: 0.1 - r / 50}},
            "sound_speed is a smooth, positive number only",
        ),
        ({"gas": GAS | {"Sigma": discs.PowerLaw(0.1, 1)}}, "no finite mass"),
        ({"gas": GAS, "thickness": LAYER}, "put it inside gas"),
        ({"gas": GAS, "populations": [STARS | {"label": "gas"}]}, "that of the gas"),
    ],
)
def test_mistaken_gas_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        discs.custom(potential=HALO, **keys)


RADII = np.arange(0.5, 13.1, 0.5)


def holed_gas(r):
    return 11 * np.exp(-((r / 8) ** 2)) * (1 - 0.45 * np.exp(-((r / 1.8) ** 2)))


def speed_of_holed_gas(r):
    """It is the difference of two Gaussians, whose thin discs have v² in closed form (Toomre 1963)."""

    def v2(central, a):
        return np.pi**1.5 * discs.G * 1e6 * central * r**2 / a * hyp1f1(1.5, 2, -((r / a) ** 2))

    total = v2(11, 8) - v2(11 * 0.45, (8**-2 + 1.8**-2) ** -0.5)
    return np.sign(total) * np.sqrt(np.abs(total))


def written(path, **columns):
    rows = np.column_stack(np.broadcast_arrays(*columns.values()))
    np.savetxt(path, rows, fmt="%.4f", header=" ".join(columns))
    return path


def rotmod(tmp_path, r=RADII, v_flat=100, **columns):
    usual = {"Rad": r, "Vobs": v_flat * r / np.hypot(r, 2), "errV": 2, "Vgas": speed_of_holed_gas(r)}
    usual |= {"Vdisk": 20, "Vbul": 0, "SBdisk": 20 * np.exp(-r / 2)}
    return written(tmp_path / "rotmod.dat", **usual | columns)


def test_the_gas_of_a_rotmod_file_is_recovered(tmp_path):
    disc, r = discs.sparc(rotmod(tmp_path), gas=True), np.linspace(1.3, 10, 30)
    assert disc.gas.Sigma(r) == pytest.approx(1e6 * holed_gas(r), rel=0.02)
    assert not says(disc.warnings, "gas:")
    assert disc.gas.sound_speed(r) == pytest.approx(10)
    assert disc.gas.Sigma.slope(np.array([1e-3])) == pytest.approx(0, abs=1e-5)
    assert says(disc.assumptions, "sech²(z/0.3)")
    assert disc.rigid_gas_mass is None
    rigid = discs.sparc(rotmod(tmp_path))
    assert rigid.gas is None
    assert rigid.rigid_gas_mass == pytest.approx(2.16e9, rel=0.15)


def test_no_gas_is_invented_where_it_exerts_no_force(tmp_path):
    """A Vgas that still rises at the last row also fits a far heavier and wider disc."""
    r = RADII[:14]
    disc = discs.sparc(rotmod(tmp_path, r), gas=True)
    Sigma = disc.gas.Sigma
    assert says(disc.warnings, "still rises")
    assert Sigma(2 * r[-1:]) < 1e6 * holed_gas(2 * r[-1])
    assert Sigma(r[:10]) == pytest.approx(1e6 * holed_gas(r[:10]), rel=0.4)


@pytest.mark.parametrize("r", [RADII, RADII[[1, 9, 17, 25]], RADII[10:]], ids=["all", "four", "outer"])
def test_the_gas_of_a_dwarf_can_circle_everywhere(tmp_path, r):
    disc = discs.sparc(rotmod(tmp_path, r, v_flat=22, Vgas=speed_of_holed_gas(r) / 3), gas=True)
    assert disc.gas.held(disc.potential)[2] == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(("Vgas", "words"), [(0, "0 in every row"), (-999, ":2: Vgas is -999")])
def test_a_useless_Vgas_is_refused_only_if_it_is_to_respond(tmp_path, Vgas, words):
    file = rotmod(tmp_path, Vgas=Vgas)
    assert discs.sparc(file).rigid_gas_mass is None
    with pytest.raises(InputError, match=words):
        discs.sparc(file, gas=True)


def test_a_table_gives_gas_in_a_column_or_in_a_second_file(tmp_path):
    r = 0.7 * np.arange(1, 25)
    stars = {"r": RADII, "v_c": 100 * RADII / np.hypot(RADII, 2), "Sigma": 50 * np.exp(-RADII / 2)}
    both = written(tmp_path / "both.txt", **stars, Sigma_gas=holed_gas(RADII))
    written(tmp_path / "gas.txt", r=r, Sigma=holed_gas(r))
    for gas in (True, *({"Sigma": {"kind": "table", "file": name}} for name in ("gas.txt", "both.txt"))):
        model = TableModel(kind="table", file="both.txt", Q=1.5, gas=gas)
        disc = model.build(tmp_path)
        assert disc.gas.Sigma(2 * R) == pytest.approx(1e6 * holed_gas(2 * R), rel=0.01)
        assert bool(disc.gas.thickness) == (gas is True)
        assert TableModel(**model.filled(disc)).build(tmp_path).gas == disc.gas
        assert TableModel(**disc.spec).build(tmp_path).gas == disc.gas
    assert discs.table(both, Q=1.5).rigid_gas_mass == pytest.approx(
        2.16e9 - np.pi * 64 * 1e6 * holed_gas(13), rel=0.01
    )
    with pytest.raises(InputError, match="no column Sigma_gas or Vgas"):
        discs.table(written(tmp_path / "stars.txt", **stars), Q=1.5, gas=True)


def test_stars_gas_and_bulge_are_weighed_together(tmp_path):
    file = rotmod(tmp_path, Vobs=98, Vgas=40, Vdisk=80, Vbul=60)
    room = 100**2 - 40**2
    tied, given = discs.sparc(file), discs.sparc(file, bulge_mass_to_light=1.5)
    assert tied.maximal_mass_to_light == pytest.approx(room / (80**2 + 1.4 * 60**2))
    assert not says(tied.warnings, "heavier")
    assert given.maximal_mass_to_light == pytest.approx((room - 1.5 * 60**2) / 80**2)
    assert says(given.warnings, "with the gas and the bulge, it gives 101 km/s")
    assert discs.sparc(file, bulge_mass_to_light=3).maximal_mass_to_light == 0


def test_the_maximal_disc_of_a_brightness(tmp_path):
    r = np.arange(0.25, 20, 0.25)
    v_c = discs.ExponentialDisc(discs.G * 2 * np.pi * 4 * 500e6, 2).v_c(r)
    file = written(tmp_path / "light.txt", r=r, v_c=v_c, SBdisk=500 * np.exp(-r / 2))
    assert discs.table(file, Q=1.5, mass_to_light=0.4).maximal_mass_to_light == pytest.approx(1, rel=0.02)


def test_Sigma_smoothing_passes_over_a_ring(tmp_path):
    smooth = 20 * np.exp(-RADII / 2)
    file = rotmod(tmp_path, SBdisk=smooth * (1 + 0.6 * np.exp(-(((RADII - 5) / 1.2) ** 2))))

    def height(disc):
        return disc.Sigma.log(np.array([3.0, 5, 7])) @ [-0.5, 1, -0.5]

    for build in (discs.sparc, partial(discs.table, Q=1.5, mass_to_light=0.5)):
        assert abs(height(build(file, Sigma_smoothing=0.3))) < 0.1
        assert height(build(file)) > 0.2
