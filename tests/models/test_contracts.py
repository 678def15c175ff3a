"""What the solver needs of every potential, profile, DF and taper.

Each class in the package is found and built from its fields' types, so a new one is tested unasked.
"""

import copy
import dataclasses
import importlib
import inspect
import pickle
import pkgutil
from typing import Annotated, Literal, get_args, get_origin, get_type_hints

import numpy as np
import pytest
from galaxies import CONFIGS, Sigma, sigma_r, v_c

import discmodes.equilibrium
import discmodes.models
from discmodes import discs
from discmodes.equilibrium.matching import Knots
from discmodes.models.dfs.formula import FormulaDF
from discmodes.models.dfs.tapers import Taper
from discmodes.models.dfs.warm import Shu, WarmDF
from discmodes.models.distribution import DistributionFunction
from discmodes.models.keys import without_none
from discmodes.models.population import Population
from discmodes.models.potential import Potential
from discmodes.models.profiles import ExponentialProfile, Floored, Profile
from discmodes.models.spline import Spline
from discmodes.orbits.trace import trace

KUZMIN = discs.Kuzmin(1.0, 1.0)
SAMPLES = {
    float: 0.7,
    int: 5,
    bool: False,
    Potential: KUZMIN,
    Profile: Floored(ExponentialProfile(0.3, 2.0), KUZMIN, 1e-3),
    Spline: Spline(-20.0, 0.1, tuple(np.log(KUZMIN.v_c(np.exp(np.arange(-200, 200) / 10))))),
    WarmDF: Shu(KUZMIN, ExponentialProfile(0.3, 2.0), Floored(ExponentialProfile(0.3, 2.0), KUZMIN, 1e-3)),
    Population: Population(discs.miyamoto().df),
    discs.Thickness: discs.Thickness("sech2", 0.1),
    Knots: Knots(1.0, 0.3, 2),
    Taper: discs.OuterTaper(3.0, 2.0),
    DistributionFunction: discs.miyamoto().df,
}
SAMPLES_BY_NAME = {
    "level": 0,
    "sign": 1,
    "ratio": Spline(-40.0, 0.1, tuple(2 + np.tanh(np.arange(-400, 400) / 30))),
    "Sigma": ExponentialProfile(0.3, 2.0),
    "formula": lambda E, L: E**6 * (1 + L**2),
}
SAMPLES_BY_CLASS = {"CountedDF": {"weights": (0.1, -0.2, 0.3, 0.0, -0.1, 0.2)}}


def sample(name, hint):
    if name == "bulk":
        return 1.0, 7.0
    hint = without_none(hint)
    if get_origin(hint) is Annotated:
        kind, limits = get_args(hint)
        return kind(np.clip(SAMPLES[kind], limits.low, limits.high))
    if get_origin(hint) is tuple:
        return (sample(name, get_args(hint)[0]),) * 2
    if get_origin(hint) is Literal:
        return get_args(hint)[-1]
    return SAMPLES_BY_NAME[name] if name in SAMPLES_BY_NAME else SAMPLES[hint]


def one_of_each(base):
    found = {}
    rooms = (discmodes.models, discmodes.equilibrium)
    for module in (
        each for room in rooms for each in pkgutil.walk_packages(room.__path__, f"{room.__name__}.")
    ):
        for name, cls in inspect.getmembers(importlib.import_module(module.name), inspect.isclass):
            if issubclass(cls, base) and not inspect.isabstract(cls):
                hints = get_type_hints(cls, include_extras=True)
                keys = {f.name: sample(f.name, hints[f.name]) for f in dataclasses.fields(cls) if f.init}
                found[name] = cls(**keys | SAMPLES_BY_CLASS.get(name, {}))
    return found


def warm(df, *potential):
    return discs.custom(potential=potential, Sigma=ExponentialProfile(0.05, 1.0), Q=1.5, df=df, L0=0)


DISCS = {
    "toomre_zang": discs.toomre_zang(q=400, active_fraction=0.5, outer_taper=discs.OuterTaper(10, 5)),
    "exponential": discs.exponential(N=20, L0=0),
    "miyamoto": discs.miyamoto(retrograde=True),
    "kuzmin": discs.kuzmin(),
    "isochrone": discs.isochrone(),
    "milky_way": discs.milky_way(),
    "milky_way with bulge": discs.milky_way(bulge=True),
    "table": discs.table(CONFIGS / "own_table.csv"),
    "sparc": discs.sparc(CONFIGS / "own_sparc_rotmod.dat"),
    "matched": discs.sparc(CONFIGS / "own_sparc_rotmod.dat", match=True),
    "functions": discs.custom(
        potential="own_gravity", v_c=v_c, Sigma=Sigma, sigma_r=sigma_r, units="galactic"
    ),
    **{
        f"{df} in a cusp": warm(df, discs.NFW(5, 3), discs.Kuzmin(0.01, 0))
        for df in ("quasi_isothermal", "shu", "dehnen")
    },
    **{
        f"{df} in a core": warm(df, discs.CoredHalo(1, 1, 0.6))
        for df in ("quasi_isothermal", "shu", "dehnen")
    },
}
POTENTIALS = {
    **one_of_each(Potential),
    **{name: disc.potential for name, disc in DISCS.items()},
    **{f"Dehnen {gamma}": discs.Dehnen(2, 3, gamma) for gamma in (0, 1, 2, 2.5)},
    "cut-off bulge": discs.Spheroid(2, 0.3, 1.8, 1.8, 2),
    "round halo": discs.CoredHalo(2, 3),
}
DFS = {
    **{name: (KUZMIN, df) for name, df in one_of_each(DistributionFunction).items()},
    **{name: (disc.potential, disc.df) for name, disc in DISCS.items()},
    "retrograde": (KUZMIN, DISCS["miyamoto"].retrograde),
}
PROFILES = one_of_each(Profile)
TAPERS = {**one_of_each(Taper), "Lorentzian groove": discs.Groove(1, 0.1, 0.5)}


def each(cases):
    return pytest.mark.parametrize("case", cases.values(), ids=cases)


def derivative(function, h):
    return (8 * (function(h) - function(-h)) - function(2 * h) + function(-2 * h)) / (12 * h)


def test_the_search_finds_the_classes():
    assert {"NFW", "OwnGravity", "TabulatedPotential", "Sum"} <= POTENTIALS.keys()
    assert isinstance(DFS["Shu"][1], Shu)


@each(POTENTIALS)
def test_a_potential_has_stable_circular_orbits_at_all_radii(case):
    r = np.geomspace(1e-14, 1e6, 400).reshape(20, 20)
    for values in (case.gradient(r), case.kappa(r), case.Omega(r)):
        assert values.shape == r.shape
        assert (values > 0).all() and np.isfinite(values).all()
    assert np.isfinite(case.value(r)).all()


@each(POTENTIALS)
def test_a_potential_agrees_with_its_derivatives(case):
    r = np.geomspace(1e-14, 1e6, 157)
    v2, V = r * case.gradient(r), case.value(r)
    slope = derivative(lambda h: case.value(r * np.exp(h)), 1e-3)
    assert (np.abs(slope - v2) < 1e-9 * v2 + 1e-11 * np.abs(V)).all()
    bend = derivative(lambda h: case.gradient(r * np.exp(h)), 1e-4) / r
    assert (np.abs(bend - case.curvature(r)) < 1e-9 * case.Omega(r) ** 2).all()


@each(
    {
        **POTENTIALS,
        **TAPERS,
        **{f"DF {name}": df for name, (_, df) in DFS.items() if not isinstance(df, FormulaDF)},
    }
)
def test_the_fields_determine_it(case):
    twin = pickle.loads(pickle.dumps(copy.deepcopy(case)))
    assert twin == case and hash(twin) == hash(case)
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(case, dataclasses.fields(case)[0].name, 1)


@each(PROFILES)
def test_a_profile_is_finite_and_agrees_with_its_slope(case):
    r = np.geomspace(1e-6, 1e2, 120).reshape(10, 12)
    assert case.log(r).shape == r.shape and np.isfinite(case.log(r)).all()
    expected = derivative(lambda h: case.log(r * np.exp(h)), 2e-4)
    np.testing.assert_allclose(case.slope(r), expected, rtol=1e-8, atol=1e-9)


@each(DFS)
def test_a_df_is_finite_and_not_negative_on_every_orbit(case):
    potential, df = case
    grids = np.meshgrid(np.geomspace(1e-7, 1e6, 60), [1e-6, 1e-3, 0.05, 0.5, 0.99, 1 - 1e-9])
    orbits = trace(potential, *(grid.ravel() for grid in grids)).integrals
    circular = orbits._replace(J_r=0 * orbits.J_r)
    for density in (df(orbits), df(circular)):
        assert np.shape(density) == (3, 360)
        assert np.isfinite(density).all()
        assert density.F.min() >= 0 < density.F.max()
    assert df._F(orbits) == pytest.approx(df(orbits).F, rel=1e-12, abs=1e-300)


@each(DFS)
def test_a_df_agrees_with_its_derivatives(case):
    """Step from orbit to orbit: ln F must change by (∂F/∂J_r dJ_r + ∂F/∂L dL)/F."""
    potential, df = case
    R_c, e = (grid.ravel() for grid in np.meshgrid([0.2, 1.3, 2.9, 5.0], [0.03, 0.1, 0.25]))
    for along_R, along_e in ((1, 0), (0, 1)):

        def F_J_L(h, along_R=along_R, along_e=along_e):
            orbits = trace(potential, R_c * (1 + along_R * h), e * (1 + along_e * h), 96).integrals
            return np.array([np.log(df(orbits).F), orbits.J_r, orbits.L])

        dlogF, dJ, dL = derivative(F_J_L, 3e-4)
        F, F_J, F_L = df(trace(potential, R_c, e, 96).integrals)
        size = F + np.abs(F_J * dJ) + np.abs(F_L * dL)
        assert (np.abs(F_J * dJ + F_L * dL - F * dlogF) <= 1e-8 * size).all()


@each(TAPERS)
def test_a_taper_agrees_with_its_derivative(case):
    L = np.geomspace(1e-30, 1e12, 900)
    H, slope = case(L)
    assert ((H >= 0) & (H <= 1)).all()
    np.testing.assert_allclose(L * slope, derivative(lambda h: case(L * np.exp(h))[0], 1e-4), atol=1e-9)
    assert "L" in str(case) and type(case).__name__ not in str(case)
