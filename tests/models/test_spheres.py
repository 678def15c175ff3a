"""The densities of spheres and their DFs, against closed forms."""

import re

import numpy as np
import pytest
from scipy.integrate import quad

from discmodes import InputError, discs
from discmodes.equilibrium.eddington import dispersion, eddington
from discmodes.equilibrium.existence import NoEquilibrium
from discmodes.models.potentials.combined import Sum
from discmodes.models.sphere import density_of
from discmodes.pipeline.fingerprint import fingerprint
from discmodes.report.figures import equilibrium_figure

R = np.geomspace(0.02, 200, 23)
SPHERES = [
    discs.Plummer(2, 0.3),
    discs.Isochrone(2, 0.3),
    discs.Dehnen(2, 3, 1.5),
    discs.Dehnen(2, 3, 2),
    discs.NFW(20, 9),
    discs.Spheroid(0.1, 4, 1, 3, 60),
    discs.Spheroid(0.1, 4, 1.8, 1.8, 50),
    discs.CoredHalo(2, 0.2),
    discs.Logarithmic(2, 0.2),
    discs.Logarithmic(2),
]
STARS = {
    "Sigma": discs.PowerLaw(0.07, 3, 1.5, 1.5),
    "sigma_r": discs.PowerLaw(0.312, 1, core=1.5),
    "L0": 0.15,
}


@pytest.mark.parametrize("sphere", SPHERES, ids=repr)
def test_a_density_obeys_poissons_equation(sphere):
    r, density = R[R < 50], density_of(sphere, 0.7)
    laplacian = sphere.curvature(r) + 2 * sphere.gradient(r) / r
    assert 4 * np.pi * 0.7 * density(r) == pytest.approx(laplacian, rel=1e-7)
    assert density.slope(r) == pytest.approx(discs.Profile.slope(density, r), abs=1e-9)


def test_plummers_df():
    sphere = discs.Plummer(1, 1)
    df, E = eddington(density_of(sphere, 1), sphere), sphere.value(R)
    exact = 24 * np.sqrt(2) / (7 * np.pi**3) * (-E) ** 3.5
    assert df.f(E) == pytest.approx(exact, rel=1e-8, abs=0)
    assert df.slope(E) == pytest.approx(3.5 * exact / E, rel=1e-5, abs=0)


def test_hernquists_df():
    def exact(E):  # Hernquist (1990), equation 17
        q = np.sqrt(-E)
        terms = 3 * np.arcsin(q) + q * np.sqrt(1 - q**2) * (1 - 2 * q**2) * (8 * q**4 - 8 * q**2 - 3)
        return terms / (8 * np.sqrt(2) * np.pi**3 * (1 - q**2) ** 2.5)

    sphere = discs.Dehnen(1, 1)
    df, E = eddington(density_of(sphere, 1), sphere), sphere.value(np.geomspace(1e-4, 100, 30))
    assert df.f(E) == pytest.approx(exact(E), rel=1e-8, abs=0)
    assert df.slope(E) == pytest.approx(exact(E + 1e-20j).imag / 1e-20, rel=1e-6, abs=0)


@pytest.mark.parametrize("sphere", SPHERES, ids=repr)
def test_the_df_gives_the_density_back_beside_a_disc(sphere):
    potential, density = Sum((sphere, discs.ExponentialDisc(0.1, 2))), density_of(sphere, 1)
    if density.slope(np.array([1e-6])) > -0.5:  # a core needs a harmonic centre
        potential = Sum((sphere, discs.Kuzmin(1, 2)))
    df = eddington(density, potential)
    for r in np.array([[0.05], [1.0], [30.0]]):
        V = potential.value(r)

        def shell(log_v, V=V):
            return 4 * np.pi * np.exp(3 * log_v) * df.f(V + np.exp(2 * log_v) / 2)[0]

        assert quad(shell, -9, 3.5, limit=200, epsabs=0)[0] == pytest.approx(density(r)[0], rel=1e-6)


def test_a_wide_core_has_no_df_round_a_cusp():
    core = discs.Plummer(10, 10)
    assert eddington(density_of(core, 1), core).negative is None
    assert eddington(density_of(core, 1), Sum((core, discs.Dehnen(1, 0.5)))).negative


def test_any_density_can_be_live():
    def galaxy(halo):
        return discs.custom(potential={"disc": discs.Kuzmin(1, 1.5), "halo": discs.Live(halo, 0.5)}, **STARS)

    named, given = galaxy(discs.Dehnen(10, 14)), galaxy(lambda r: 10 * 14 / (2 * np.pi * r * (r + 14) ** 3))
    assert [(each.label, each.spin) for each in given.spheres] == [("halo", 0.5)]
    assert given.potential.v_c(R) == pytest.approx(named.potential.v_c(R), rel=1e-7)
    f = [eddington(d.spheres[0].density, d.potential).f(d.potential.value(R)) for d in (named, given)]
    assert f[1] == pytest.approx(f[0], rel=1e-5, abs=0)
    assert fingerprint(given.spheres) != fingerprint(named.spheres)


@pytest.mark.parametrize(
    "part",
    [
        discs.Kuzmin(1, 1),
        discs.ExponentialDisc(1, 1),
        discs.CoredHalo(1, 1, 0.8),
        discs.Plummer(1, 0),
        "own_gravity",
    ],
    ids=repr,
)
def test_only_a_sphere_can_be_live(part):
    with pytest.raises(InputError, match="'it' cannot be live"):
        discs.custom(potential={"halo": discs.NFW(10, 10), "it": discs.Live(part)}, **STARS)


def test_plummers_dispersion_is_drawn():
    sphere = discs.Plummer(3, 1)
    r = eddington(density_of(sphere, 1), sphere).r
    assert dispersion(density_of(sphere, 1), sphere) == pytest.approx(np.sqrt(-sphere.value(r) / 6), rel=1e-9)
    disc = discs.custom(potential=discs.Live(sphere), **STARS)
    f, sigma = (ax.lines[0].get_data() for ax in equilibrium_figure(disc).axes[-2:])
    assert sigma[1] ** 2 == pytest.approx(-sphere.value(sigma[0]) / 6)
    assert np.std(np.log(f[1] / sigma[1] ** 7)) < 1e-6


def test_a_sphere_with_no_df_is_refused_with_spheres_that_would_do():
    def galaxy(halo):
        return discs.custom(potential={"disc": discs.Kuzmin(1, 1.5), "halo": discs.Live(halo)}, **STARS)

    with pytest.raises(
        NoEquilibrium, match=r"'halo' has no isotropic DF.*inside r = .*a hernquist"
    ) as refusal:
        galaxy(discs.Plummer(10, 14))
    a = float(re.search(r"a: ([\d.]+);", str(refusal.value))[1])
    assert galaxy(discs.Plummer(10, a)).spheres and galaxy(discs.Dehnen(10, 14)).spheres
    with pytest.raises(NoEquilibrium):
        galaxy(discs.Plummer(10, 1.5 * a))
    with pytest.raises(InputError, match="more slowly than"):
        galaxy(discs.Spheroid(1e-3, 10, 1, 1.5))
