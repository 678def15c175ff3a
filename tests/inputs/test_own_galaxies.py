"""Discs from tables, parts and functions: their modes, warnings and refusals."""

import math
import re
from functools import partial

import numpy as np
import pytest
from command import discmodes
from galaxies import CONFIGS, Sigma, build, galpy_potentials, sigma_r, smooth_table, v_c, write_table
from scipy.interpolate import CubicSpline, PchipInterpolator, interp1d

from discmodes import InputError, discs, solve
from discmodes.models.distribution import Integrals

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

R = np.arange(0.25, 30.1, 0.25)
PARTS = {
    "kind": "custom",
    "units": "galactic",
    "potential": [{"kind": "logarithmic", "v0": 200, "core": 3}],
    "Sigma": {"kind": "exponential", "central": 800, "scale": 3},
    "sigma_r": {"kind": "exponential", "central": 90, "scale": 7.5},
}
MESH = {"grid": {"N_J": 60, "N_e": 10, "R_min": 0.2, "R_max": 20}, "l_range": (-3, 4), "gamma_min": 9}
SPARC = CONFIGS / "own_sparc_rotmod.dat"


def frequencies(disc, **keys):
    found = np.array([mode.omega for mode in solve(disc, **keys).modes])
    assert found.size
    return found


def galactic(**keys):
    return discs.custom(**{"v_c": v_c, "Sigma": Sigma, "sigma_r": sigma_r, "units": "galactic", **keys})


def says(lines, words):
    return any(words in line for line in lines)


def test_one_galaxy_from_parts_a_table_and_functions(tmp_path):
    expected = frequencies(build(**PARTS), **MESH)
    np.testing.assert_allclose(
        frequencies(discs.table(smooth_table(tmp_path / "t.csv")), **MESH), expected, rtol=3e-4
    )
    np.testing.assert_allclose(frequencies(galactic(), **MESH), expected, rtol=1e-7)
    one_by_one = galactic(
        v_c=lambda r: 200 * r / math.sqrt(r * r + 9), Sigma=lambda r: 800 * math.exp(-r / 3)
    )
    np.testing.assert_allclose(frequencies(one_by_one, **MESH), expected, rtol=1e-7)


def test_the_same_galaxy_with_a_galpy_potential():
    halo = galpy_potentials().LogarithmicHaloPotential(amp=1, core=3 / 10, ro=10, vo=200)
    found = frequencies(galactic(v_c=None, potential=halo), **MESH)
    np.testing.assert_allclose(found, frequencies(build(**PARTS), **MESH), rtol=1e-7)


def test_one_disc_in_two_systems_of_units():
    natural = discs.custom(
        potential=discs.Logarithmic(1, core=1),
        Sigma=lambda r: 800e6 * discs.G * 3 / 200**2 * np.exp(-r),
        sigma_r=lambda r: 0.45 * np.exp(-r / 2.5),
    )
    unit = 200 / 3
    found = unit * frequencies(natural, gamma_min=9 / unit, tolerance=1e-3)
    np.testing.assert_allclose(found, frequencies(build(**PARTS), gamma_min=9, tolerance=1e-3), rtol=1e-3)


def test_named_discs_rebuilt_from_functions():
    mesh = {"grid": {"N_J": 40, "N_e": 6}, "l_range": (-2, 3), "gamma_min": 0.08}

    def zang(E, L):
        return 7**4 / (16 * np.pi**1.5 * math.gamma(3.5)) * L**6 * np.exp(-7 * E) / (1 + L**-4)

    found = frequencies(discs.from_df(zang, potential=discs.Logarithmic(1), radii=(0.05, 10)), **mesh)
    np.testing.assert_allclose(found, frequencies(discs.toomre_zang(), **mesh), rtol=1e-7)

    def quasi_isothermal(J_r, L):
        return np.tanh(L) / (2 * np.pi**2 * L * 0.09 * 2**0.5) * np.exp(-(2**0.5) * J_r / (0.09 * L))

    given = discs.from_df(quasi_isothermal, v_c=lambda r: 1, radii=(0.05, 10), of="actions")
    mestel = discs.custom(v_c=lambda r: 1, Sigma=lambda r: 1 / (2 * np.pi * r), sigma_r=0.3, L0=1)
    np.testing.assert_allclose(frequencies(given, **mesh), frequencies(mestel, **mesh), rtol=1e-6)


@pytest.mark.parametrize(
    "change",
    [{"L0": 30}, {"df": "shu"}, {"active_fraction": 0.5}, {"sigma_r": None, "Q": 2}, {"retrograde": True},
     {"taper": "power", "n": 2}, {"grooves": [{"L": 900, "width": 50, "depth": 0.5}]},
     {"outer_taper": {"L0": 3000, "n": 4}}, {"Sigma": {"kind": "exponential", "central": 500, "scale": 3}}],
    ids=lambda change: next(iter(change)),
)  # fmt: skip
def test_a_new_df_leaves_the_potential_and_the_radii_alone(change):
    first, second = build(**PARTS), build(**{**PARTS, **change})
    assert (first.potential, first.radii) == (second.potential, second.radii)
    assert first.df != second.df


def test_editing_a_table_invalidates_its_artifacts_and_moving_it_does_not(tmp_path):
    def computed(name, **changed):
        (tmp_path / name).mkdir()
        smooth_table(tmp_path / name / f"{name}.csv", **{"r": R[::4], **changed})
        spec = tmp_path / name / "galaxy.yaml"
        spec.write_text(
            f"model: {{kind: table, file: {name}.csv}}\ngrid: {{N_J: 20, N_e: 4}}\nl_range: [-1, 1]"
        )
        return discmodes("assemble", spec, "--out", tmp_path / "runs", "--json").computed

    assert computed("first") == ["grid", "kernel", "assemble"]
    assert computed("moved") == []
    assert computed("hotter", sigma_r=1.1 * sigma_r(R[::4])) == ["assemble"]
    assert computed("faster", v_c=1.01 * v_c(R[::4])) == ["grid", "kernel", "assemble"]


def test_the_default_taper_is_at_a_fifth_of_the_half_mass_radius():
    disc, r = build(**PARTS), 3 * 1.678347 / 5
    assert disc.chosen["L0"] == pytest.approx(r * v_c(r), rel=1e-3)
    assert says(disc.assumptions, f"tanh(L/{disc.chosen['L0']:.4g})")
    assert says(disc.assumptions, "can itself cause a mode")
    assert says(build(**PARTS, L0=0).assumptions, "step at L = 0")


def test_tapers_grooves_and_the_active_fraction_multiply_the_df():
    keys = {"outer_taper": {"L0": 2000, "n": 3}, "grooves": [{"L": 800, "width": 100, "depth": 0.4}]}
    shaped = build(**PARTS, **keys, L0=300, taper="gaussian", active_fraction=0.7)
    L = np.array([200.0, 800, 900, 2500])
    orbits = Integrals(L, L, L / 100, L, L)
    expected = (
        0.7 * -np.expm1(-((L / 300) ** 2)) / (1 + (L / 2000) ** 3) * (1 - 0.4 / (1 + (L / 100 - 8) ** 2))
    )
    np.testing.assert_allclose(shaped.df(orbits).F / build(**PARTS, L0=0).df(orbits).F, expected)


def test_a_sparc_galaxy():
    rows = np.loadtxt(SPARC)
    disc = discs.sparc(SPARC, mass_to_light=0.4, Q=2)
    r, lit = rows[:, 0], rows[:, 6] > 0
    assert np.mean(((disc.potential.v_c(r) - rows[:, 1]) / rows[:, 2]) ** 2) < 1.5
    assert len(disc.measured["Sigma"].r) == lit.sum() < len(r)
    np.testing.assert_allclose(disc.Sigma(r[lit]), 0.4e6 * rows[lit, 6], rtol=0.15)
    inner, far = r[:12], np.array([60.0])
    Q = disc.potential.kappa(inner) * disc.sigma_r(inner) / (3.36 * discs.G * disc.Sigma(inner))
    np.testing.assert_allclose(Q, 2, rtol=1e-4)
    assert disc.sigma_r(far) == pytest.approx(0.02 * disc.potential.v_c(far))


def test_a_disc_that_is_too_heavy_gets_a_warning():
    assert says(discs.sparc(SPARC, mass_to_light=1.5).warnings, "heavier than Vobs allows")
    assert not says(discs.sparc(SPARC).warnings, "heavier")
    assert says(galactic(Sigma=lambda r: 2 * Sigma(r)).warnings, "heavier than the rotation curve")
    assert not says(galactic().warnings, "heavier")
    assert says(discs.exponential(Sigma_s=1).warnings, "heavier than the rotation curve")
    assert not discs.exponential().warnings


def test_a_hot_df_that_parts_from_its_target_gets_a_warning():
    assert says(galactic(sigma_r=lambda r: 2 * sigma_r(r)).warnings, "own Σ differs from its target")
    assert not galactic(sigma_r=lambda r: sigma_r(r) / 3).warnings


def test_the_warning_names_both_a_lack_at_the_centre_and_an_excess_outside():
    warning = galactic(sigma_r=lambda r: 2 * sigma_r(r)).warnings[0]
    (lack, inner), (excess, outer) = np.array(
        re.findall(r"(\S+) times the target at r = (\S+)", warning), float
    )
    assert lack < 0.9 < 1.1 < excess and inner < outer


def test_what_a_table_leaves_open_gets_a_warning(tmp_path):
    assert says(
        discs.table(smooth_table(tmp_path / "t.csv", r=R[:20])).warnings, "outside the last measured radius"
    )
    cut = smooth_table(tmp_path / "t.csv", Sigma=Sigma(R) * (R < 20))
    assert says(discs.table(cut).warnings, "Sigma is 0 from r = 20 kpc outward")
    assert says(galactic(v_c=lambda r: np.minimum(v_c(r), 150)).warnings, "v_c is not smooth near r = 3.4")


def test_a_table_with_no_dispersion_needs_Q(tmp_path):
    path = write_table(tmp_path / "t.csv", r=R[::4], v_c=v_c(R[::4]), Sigma=Sigma(R[::4]))
    with pytest.raises(InputError, match=r"no column sigma_r.*Q"):
        discs.table(path)
    assert says(discs.table(path, Q=1.7).assumptions, "Q = 1.7")


def test_a_table_in_natural_units_as_parts(tmp_path):
    r = np.geomspace(0.02, 20, 40)
    write_table(tmp_path / "t.csv", r=r, v_c=r / np.hypot(1, r), Sigma=0.2 * np.exp(-r), sigma_r=0.3 + 0 * r)
    table = {"kind": "table", "file": "t.csv"}
    disc = build(tmp_path, kind="custom", units="natural", potential=[table], Sigma=table, sigma_r=table)
    one = np.array([1.0])
    found = np.concatenate([disc.potential.v_c(one), disc.Sigma(one), disc.sigma_r(one)])
    np.testing.assert_allclose(found, [2**-0.5, 0.2 / np.e, 0.3], rtol=1e-4)
    assert set(disc.measured) == {"v_c", "Sigma", "sigma_r"}


def test_tables_as_parts_in_python_need_stable_orbits_only_in_their_sum(tmp_path):
    steep = 120 * R / np.hypot(R, 1) / (1 + (R / 10) ** 6) ** 0.3
    table = discs.TableFile(smooth_table(tmp_path / "t.csv", v_c=steep))
    disc = galactic(potential=table, Sigma=table, sigma_r=table)
    np.testing.assert_allclose(disc.potential.v_c(R), np.hypot(steep, v_c(R)), rtol=1e-4)
    np.testing.assert_allclose(disc.Sigma(R), 1e6 * Sigma(R), rtol=1e-4)
    with pytest.raises(InputError, match=r"κ² ≤ 0.*smoothing: ") as refusal:
        discs.table(table.file)
    offer = float(re.search(r"smoothing: ([\d.]+)", str(refusal.value))[1])
    assert says(build(tmp_path, kind="table", file="t.csv", smoothing=offer).warnings, "κ nearly vanishes")


@pytest.mark.parametrize(
    "interpolant",
    [interp1d, partial(interp1d, kind="cubic"), partial(CubicSpline, extrapolate=False), PchipInterpolator],
    ids=["linear", "cubic", "nan", "pchip"],
)
def test_a_function_that_holds_on_a_range_is_extended_as_a_table_is(tmp_path, interpolant):
    r, fine = R[1:64], np.geomspace(0.05, 20, 50)
    disc = galactic(**{each.__name__: interpolant(r, each(r)) for each in (v_c, Sigma, sigma_r)})
    table = discs.table(smooth_table(tmp_path / "t.csv", r=r))
    np.testing.assert_allclose(disc.potential.v_c(fine), table.potential.v_c(fine), rtol=0.05)
    np.testing.assert_allclose(disc.potential.v_c(r), v_c(r), rtol=1e-3)
    np.testing.assert_allclose(
        disc.Sigma(fine), 1e6 * Sigma(fine), rtol=0.05
    )  # a last chord's slope is 4% off
    np.testing.assert_allclose(disc.sigma_r(fine), sigma_r(fine), rtol=0.03)


def test_the_range_of_a_function_is_told_truly():
    disc = galactic(v_c=interp1d(R[1:24], v_c(R[1:24]), kind="cubic"))
    assert says(disc.assumptions, "v_c is not given inside r = 0.5")
    assert says(disc.assumptions, "v_c is not given outside r = 5.99; there, v_c levels off")
    assert says(disc.warnings, "outside the last radius at which v_c is given")


def test_a_function_whose_numerics_fail_far_from_the_disc():
    disc = galactic(v_c=lambda r: v_c(r) * np.where(r < 1e-5, 30, np.where(r > 2000, 0.999, 1)))
    np.testing.assert_allclose(disc.potential.kappa(R), discs.Logarithmic(200, 3).kappa(R), rtol=1e-7)
    assert not says(disc.warnings, "smooth")


REFUSED = {
    r"has κ² ≤ 0 at r = \d": {"v_c": lambda r: v_c(r) / (1 + (r / 8) ** 2)},
    "pushes outward": {"v_c": None, "potential": "own_gravity", "Sigma": lambda r: r**2 * Sigma(r)},
    "v_c jumps at r = 5": {"v_c": lambda r: v_c(r) + 20 * (r > 5)},
    "v_c is a smooth, positive number only from": {"v_c": lambda r: np.where(r < 10, v_c(r), 0)},
    "Sigma is not a positive number at r = 4": {"Sigma": lambda r: Sigma(r) * ((r - 5) ** 2 - 1)},
    "Sigma stops being a smooth, positive number": {"Sigma": lambda r: 100 - r**2},
    "Sigma stops being .* near r = ": {"Sigma": lambda r: np.sqrt(100 - r**2)},
    "Sigma must be a smooth and positive function": {"Sigma": lambda r: -Sigma(r)},
    "Sigma must be a function of r": {"Sigma": Sigma(R)},
    "function of r alone": {"Sigma": lambda r, z: r},
    "no finite mass": {"Sigma": lambda r: 100 / r},
    "give it a core": {"Sigma": lambda r: 100 / r**3},
    "there is no disc": {"Sigma": lambda r: 1e-90 * Sigma(r)},
    "one of sigma_r and Q": {"Q": 2},
    "Q must be positive": {"sigma_r": None, "Q": -1},
    "goes in v_c": {"potential": v_c},
    "give a potential": {"v_c": None},
    "df must be one of": {"df": "king"},
    "units must be one of": {"units": "SI"},
    "n is the index of the power taper": {"n": 3},
}


@pytest.mark.parametrize(("message", "keys"), REFUSED.items(), ids=REFUSED)
def test_refusals(message, keys):
    with pytest.raises(InputError, match=message):
        galactic(**keys)


@pytest.mark.parametrize(
    ("F", "message"),
    [
        (lambda E, L: E**4 * (1 - L), "the DF is negative at E = "),
        (lambda E, L: np.sqrt(E), "the DF is not a finite number"),
        (lambda E, L: math.exp(-E), "must take two arrays"),
    ],
)
def test_what_is_no_df_is_refused(F, message):
    with pytest.raises(InputError, match=message):
        discs.from_df(F, potential=discs.Kuzmin(1, 1), radii=(0.05, 10))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("Q: 2, grooves: [{L: 1, width: 0.1, depth: 1.2}]", "makes the DF negative"),
        ("L0: 1", "one of sigma_r and Q"),
        ("Q: 2, n: 4", "power taper"),
        ("Q: 2, retrograde: true, taper: power", "replaces the inner taper"),
    ],
)
def test_a_spec_is_refused_with_its_line(tmp_path, keys, message):
    spec = tmp_path / "s.yaml"
    parts = "potential: [{kind: own_gravity}], Sigma: {kind: kuzmin, mass: 1, a: 1}"
    spec.write_text(f"model: {{kind: custom, units: natural, {parts}, {keys}}}")
    outcome = discmodes("check", spec, "--out", tmp_path)
    assert outcome.status == 2
    assert "s.yaml:1" in outcome.err and message in outcome.err
