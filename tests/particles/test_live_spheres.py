"""The particles of live spheres, against closed forms, and read back as a snapshot."""

from dataclasses import replace

import h5py
import numpy as np
import pytest

from discmodes import InputError, discs
from discmodes.api.solving import job_of, result_of
from discmodes.equilibrium.eddington import eddington
from discmodes.kernel.softening import Softening
from discmodes.models.potentials.combined import Sum
from discmodes.models.profiles import TabulatedProfile
from discmodes.models.sphere import Sphere, density_of
from discmodes.particles.conditions import InitialConditions, Request
from discmodes.particles.spheres import SphereStars
from discmodes.report.codes import code_of
from discmodes.report.sample import write_sample
from discmodes.snapshots.isotropic import isotropic_density
from discmodes.snapshots.profiles import Bins

PLUMMER = discs.Plummer(1, 1)
R = np.array([1.0, 3, 8])


def drawn(stars, particles, copies):
    blocks = list(stars.blocks(particles, copies, [0]))
    return (np.concatenate([block[k] for block in blocks]) for k in (1, 2))


@pytest.fixture(scope="module")
def plummer():
    return SphereStars(Sphere("halo", density_of(PLUMMER, 1), 0.6), PLUMMER, 1.0, 1e5)


@pytest.mark.parametrize(("copies", "accuracy"), [(5, 2e-3), (None, 1e-2)])
def test_plummers_sphere_has_its_energies_and_its_spin(plummer, copies, accuracy):
    x, v = drawn(plummer, 200_000, copies)
    L, r, v2 = np.cross(x, v), np.linalg.norm(x, axis=1), np.sum(v**2, axis=1)
    assert plummer.mass == pytest.approx(1, rel=1e-4)
    assert np.mean(PLUMMER.value(r)) == pytest.approx(-3 * np.pi / 16, rel=accuracy)
    assert np.mean(v2) == pytest.approx(3 * np.pi / 32, rel=accuracy)
    assert np.mean((np.sum(x * v, axis=1) / r) ** 2) == pytest.approx(np.pi / 32, rel=3 * accuracy)
    assert 3 * np.mean(L[:, 2] / np.linalg.norm(L, axis=1)) == pytest.approx(0.6, abs=0.015)
    if copies:
        assert np.abs([*x.mean(axis=0), *v.mean(axis=0), np.mean((x[:, 0] + 1j * x[:, 1]) ** 2)]).max() < 1e-9


@pytest.mark.parametrize("softening", [Softening(), Softening(0.3), Softening(0.3, "spline")])
def test_a_cut_sphere_pulls_as_its_particles_do(softening):
    halo = discs.NFW(1, 2)
    stars = SphereStars(Sphere("halo", density_of(halo, 1)), halo, 1.0, 12.0)
    x, v = drawn(stars, 100_000, 5)
    s = np.linalg.norm(x, axis=1)
    assert (halo.value(s) + np.sum(v**2, axis=1) / 2).max() <= halo.value(np.array(12.0)) + 1e-9
    r = np.array([0.5, 3, 20])
    felt = stars.mass * softening.shell(r[:, None], s[::10]).mean(axis=1) / r
    assert stars.v2(r, softening, 1) == pytest.approx(felt, rel=4e-3)


@pytest.fixture(scope="module")
def galaxy():
    parts = {
        "disc": "thick_own_gravity",
        "bulge": discs.Live(discs.Dehnen(discs.G * 1e10, 0.6)),
        "halo": discs.Live(discs.Dehnen(discs.G * 3e11, 12), spin=0.5),
    }
    Sigma, layer = discs.ExponentialProfile(500, 3), discs.Thickness("sech2", 0.3)
    return discs.custom(potential=parts, Sigma=Sigma, Q=1.3, thickness=layer, units="galactic")


@pytest.fixture(scope="module")
def run(galaxy):
    """The particles do not depend on the modes, so those of the rigid spheres will do."""
    keys = {
        "grid": {"N_J": 20, "N_e": 3},
        "gamma_min": 100,
        "softening": {"kernel": "spline", "length": 0.05},
    }
    return replace(result_of(job_of(replace(galaxy, spheres=()), **keys), None)[1], disc=galaxy)


def written(run, folder, request, name=None):
    start = InitialConditions(run, request, request.orbits(run.disc, 2))
    blocks = [start.blocks(lambda _: None), *start.sphere_blocks()]
    return start, write_sample(start, blocks, folder, code_of(name))


@pytest.mark.parametrize(("name", "types"), [("gadget", [2, 1, 3]), ("swift", [1, 1, 1])])
def test_each_sphere_has_its_type_and_is_left_out_of_the_rigid_force(run, tmp_path, name, types):
    start, found = written(run, tmp_path, Request(1000, sphere_particles=703), name)
    assert found["sample"]["particle_types"] == dict(zip(("disc", "halo", "bulge"), types, strict=True))
    with h5py.File(tmp_path / "particles.hdf5") as file:
        ids, masses = (
            np.concatenate([file[f"PartType{kind}/{column}"] for kind in dict.fromkeys(types)])
            for column in ("ParticleIDs", "Masses")
        )
    assert ids.tolist() == list(range(1, 2407))
    assert [masses[1000:1703].sum(), masses[1703:].sum()] == pytest.approx([30, 1], rel=0.025)
    field = start.mean_field
    beyond_the_hole = field.r > 3
    assert np.abs(field.v2_rigid / field.v2_total)[beyond_the_hole].max() < 0.1
    assert any("'halo' has" in each and "times the mass" in each for each in found["warnings"])
    if name == "gadget":
        assert "SofteningClassOfPartType3" in (tmp_path / "parameters.txt").read_text()


def test_a_snapshot_gives_back_the_live_spheres(galaxy, run, tmp_path):
    written(run, tmp_path, Request(60_000, random=True))
    keys = {"potential": discs.TableFile(tmp_path / "rigid_curve.csv"), "softening": run.spec["softening"]}
    read = discs.snapshot(tmp_path / "particles.h5", live=True, **keys)
    for found, true in zip(read.spheres, galaxy.spheres[::-1], strict=True):
        f = [
            eddington(s.density, d.potential).f(d.potential.value(R))
            for s, d in ((found, read), (true, galaxy))
        ]
        assert f[0] == pytest.approx(f[1], rel=0.15) and found.spin == pytest.approx(true.spin, abs=0.03)
    assert not any("Type" in each for each in read.warnings)


def test_noise_is_not_taken_for_a_negative_df_but_a_core_is():
    edges, random = np.append(0, np.exp(np.arange(-9, 6, 1 / 16))), np.random.default_rng(0)

    def fitted(sphere, per_mass):
        counts = (
            random.poisson(per_mass * np.diff(edges[1:] ** 2 * sphere.gradient(edges[1:]), prepend=0)) + 0.0
        )
        potential = Sum((sphere, discs.Dehnen(1, 0.5)))
        density = isotropic_density(Bins(edges, counts, counts, {}).peopled(), potential, 10.0)
        return density and (density, eddington(density, potential), potential)

    density, df, potential = fitted(cusp := discs.Dehnen(10, 14), 2e4)
    assert density(R) / 2e4 == pytest.approx(density_of(cusp, 1)(R), rel=0.05)
    inverted = eddington(TabulatedProfile(density.log_value), potential)
    assert np.interp(R, inverted.r, inverted.values) == pytest.approx(df.f(potential.value(R)), rel=2e-3)
    assert fitted(discs.Plummer(10, 14), 1e7) is None  # enough to see the centre of the well


def test_sphere_particles_needs_a_sphere(galaxy):
    with pytest.raises(InputError, match="needs a live sphere"):
        Request(1000, sphere_particles=10).orbits(replace(galaxy, spheres=()), 2)
