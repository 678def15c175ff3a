"""The optional libraries' potentials, against their own circular velocities."""

import sys

import numpy as np
import pytest
from galaxies import build, galpy_potentials

from discmodes import InputError, discs
from discmodes.inputs import libraries

R = np.array([0.1, 1.0, 8.0, 40.0])


def disc_in(potential, units="galactic"):
    return discs.custom(potential=potential, Sigma=lambda r: 0.01 * np.exp(-r / 3), Q=2, units=units)


def named(kind, name):
    Sigma = {"kind": "exponential", "central": 500, "scale": 3}
    return build(kind="custom", units="galactic", potential=[{"kind": kind, "name": name}], Sigma=Sigma, Q=2)


@pytest.fixture(scope="module")
def galpy():
    return galpy_potentials()


@pytest.fixture(scope="module")
def gala():
    return pytest.importorskip("gala.potential")


def test_galpys_milky_way_from_a_spec_and_from_python(galpy):
    kappa = [220 / 8 * galpy.epifreq(galpy.MWPotential2014, r / 8, use_physical=False) for r in R]
    for disc in (named("galpy", "MWPotential2014"), disc_in(galpy.MWPotential2014)):
        assert disc.potential.v_c(R)[2] == pytest.approx(220)
        np.testing.assert_allclose(disc.potential.kappa(R), kappa, rtol=1e-7)


def test_a_list_of_galpy_potentials_in_natural_units(galpy):
    parts = [galpy.BurkertPotential(normalize=0.5), galpy.KuzminDiskPotential(normalize=0.5)]
    v2 = [sum(galpy.vcirc(part, r) ** 2 for part in parts) for r in R]
    np.testing.assert_allclose(disc_in(parts, "natural").potential.v_c(R) ** 2, v2, rtol=1e-7)


def test_what_galpy_potentials_are_refused(galpy):
    tilted = galpy.RotateAndTiltWrapperPotential(pot=galpy.MiyamotoNagaiPotential(), zvec=[0.1, 0, 1])
    for potential in (
        galpy.LogarithmicHaloPotential(b=0.9),
        [galpy.NFWPotential(), galpy.DehnenBarPotential()],
        tilted,
    ):
        with pytest.raises(InputError, match="not axisymmetric"):
            disc_in(potential)
    with pytest.raises(InputError, match="different ro or vo"):
        disc_in([galpy.NFWPotential(ro=8.0), galpy.NFWPotential(ro=9.0)])


def test_galas_kuzmin_disc_whose_own_hessian_is_missing(gala):
    found = disc_in(gala.KuzminPotential(1e11, 3.0, units="galactic")).potential
    np.testing.assert_allclose(found.kappa(R), discs.Kuzmin(discs.G * 1e11, 3).kappa(R), rtol=1e-7)


def test_galas_milky_ways_from_a_spec(gala):
    assert named("gala", "BovyMWPotential2014").potential.v_c(R)[2] == pytest.approx(220, rel=1e-4)
    assert named("gala", "MilkyWayPotential").potential != named("gala", "MilkyWayPotential2022").potential


def test_what_gala_potentials_are_refused(gala):
    shifted = gala.PlummerPotential(1e11, 3.0, units="galactic", origin=[1.0, 0.0, 0.0])
    for potential in (gala.LongMuraliBarPotential(1e10, 3.0, 1.0, 0.5, units="galactic"), shifted):
        with pytest.raises(InputError, match="not axisymmetric"):
            disc_in(potential)
    with pytest.raises(InputError, match="use natural units"):
        disc_in(gala.PlummerPotential(1.0, 1.0))


@pytest.mark.parametrize(("library", "name"), [("galpy", "MWPotential2014"), ("gala", "MilkyWayPotential")])
def test_a_missing_extra_is_named(monkeypatch, library, name):
    libraries.named.cache_clear()
    for module in [library, *(module for module in sys.modules if module.startswith(f"{library}."))]:
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf"discmodes\[{library}\]"):
        named(library, name)


def test_a_spec_can_name_only_the_listed_models():
    with pytest.raises(ValueError, match="MWPotential2014"):
        named("galpy", "__loader__")
