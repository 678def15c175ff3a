"""A galaxy from particles: its frame, profiles, spheres and DF, the files that it comes in, and refusals."""

import h5py
import numpy as np
import pytest
import yaml
from command import discmodes as command
from scipy.integrate import quad
from scipy.spatial.transform import Rotation
from simulations import GADGET_UNITS, KPC, SUN, hernquist, write

import discmodes
from benchmarks.particles import miyamoto
from benchmarks.snapshots import given_back
from discmodes import InputError, discs
from discmodes.inputs.snapshot import from_file
from discmodes.kernel.gravity import Gravity
from discmodes.kernel.softening import Softening
from discmodes.orbits.trace import trace
from discmodes.snapshots.gravity import disc_pull, fitted_sphere, plummer_sphere
from discmodes.snapshots.profiles import Bins
from discmodes.spec.document import read_spec
from discmodes.sweep.study import read_study

TILT, PLACE, DRIFT = Rotation.from_euler("xy", [2.4, 0.7]), np.array([500, -80, 40]), np.array([90, 0, -300])
HALO = {"kind": "hernquist", "mass": 3e11, "a": 12}
MODEL = {
    "kind": "custom",
    "units": "galactic",
    "potential": [{"kind": "own_gravity", "thick": True}, HALO],
    "Sigma": {"kind": "exponential_disc", "mass": 3e10, "a": 3},
    "Q": 1.2,
    "match": True,
    "retrograde": True,
    "thickness": {"profile": "sech2", "scale": 0.3},
}
COARSE = {"grid": {"N_J": 20, "N_e": 3}, "gamma_min": 100}
R = np.array([1.5, 3, 6, 10])


@pytest.fixture(scope="module")
def stars():
    return discmodes.sample(MODEL, 60_000, random=True, **COARSE)


@pytest.fixture(scope="module")
def types(stars):
    """In Gadget's units, tilted and moved."""
    halo, moved = hernquist(100_000, 12, np.random.default_rng(1)), TILT.apply(stars.positions) + PLACE
    disc = moved, TILT.apply(stars.velocities) + DRIFT, stars.masses[0] / 1e10
    return {1: (halo + PLACE, 0 * halo, 30 / len(halo)), 2: disc}


@pytest.fixture(scope="module")
def galaxy(types, tmp_path_factory):
    return discs.snapshot(write(tmp_path_factory.mktemp("galaxy") / "snap.hdf5", types))


def from_arrays(stars, **keys):
    arrays = {"positions": stars.positions, "velocities": stars.velocities, "masses": stars.masses}
    return discs.snapshot(
        **{"units": "galactic", "potential": discs.Dehnen(discs.G * 3e11, 12)} | arrays | keys
    )


def test_our_own_particles_give_back_their_mode():
    assert given_back(miyamoto()) < 0.05


def test_the_galaxy_is_the_one_that_was_drawn(stars, galaxy):
    true = stars._start.run.disc
    found, expected = discs.moments(galaxy, R), discs.moments(true, R)
    assert galaxy.warnings == () and galaxy.units.physical
    assert galaxy.potential.v_c(R) == pytest.approx(true.potential.v_c(R), rel=0.02)
    for name in ("Sigma", "sigma_r", "v_phi"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name), rel=0.04)
    assert (galaxy.thickness.profile, galaxy.thickness.scale) == ("sech2", pytest.approx(0.3, rel=0.02))
    assert galaxy.components["type 1"].density(R) == pytest.approx(
        3e11 * 12 / (2 * np.pi * R * (R + 12) ** 3), rel=0.06
    )
    L = np.array([20.0, 60, 150])
    assert galaxy.retrograde.tapers[0](L)[0] == pytest.approx(true.retrograde.tapers[0](L)[0], abs=0.04)
    assert galaxy.populations[0].L0 is None


def test_the_frame_is_found(galaxy):
    said = next(text for text in galaxy.assumptions if "centre is at" in text)
    vectors = [np.array(part.partition(")")[0].split(","), float) for part in said.split("(")[1:]]
    assert vectors[0] == pytest.approx(PLACE, abs=0.05) and vectors[1] == pytest.approx(DRIFT, abs=2)
    assert vectors[2] == pytest.approx(TILT.apply([0, 0, 1]), abs=0.002)


def test_the_derivatives_are_those_of_the_df(galaxy):
    R_c, e, step = np.array([0.5, 2, 5, 9]), np.array([0.8, 0.3, 0.1, 0.05]), 1e-4
    here = trace(galaxy.potential, R_c, e).integrals
    for each in galaxy.populations:
        for outwards, wider in np.eye(2) * step:
            a, b = (
                trace(galaxy.potential, R_c * (1 + s * outwards), e + s * wider).integrals for s in (-1, 1)
            )
            _, by_J, by_L = each.df(here)
            change = by_J * (b.J_r - a.J_r) + by_L * (b.L - a.L)
            assert change == pytest.approx(each.df(b).F - each.df(a).F, rel=1e-3)


def test_noise_is_not_fitted_as_grooves(stars, galaxy):
    """The slope of ln F along circular orbits, which a groove would swing by more than its own size."""
    r = np.geomspace(2, 12, 60)
    found, true = (
        np.gradient(np.log(each.df(trace(each.potential, r, 0.05 + 0 * r).integrals).F), np.log(r))
        for each in (galaxy, stars._start.run.disc)
    )
    assert np.abs(found - true).max() < 0.5


def test_a_softened_discs_pull_is_kuzmins_from_further_away():
    """Softening by ε is standing ε above the plane."""
    Sigma, r = discs.PowerLaw(1 / (2 * np.pi), power=3, core=1.0), np.geomspace(0.01, 100, 9)
    v2 = disc_pull(Sigma, 1.7, Gravity(Softening(0.2)), 1.0)(r)
    assert v2 == pytest.approx(discs.Kuzmin(1, 1.2).v_c(r) ** 2, rel=1e-6)


@pytest.mark.parametrize("softening", [Softening(), Softening(0.3), Softening(0.3, "spline")])
def test_a_softened_spheres_pull_is_the_sum_over_its_mass(softening):
    def potential(r):
        def shell(s):
            d = np.sqrt(r * r + s * s - 2 * r * s * np.cos(angle))
            depth = 1 / np.hypot(d, softening.length) + (softening.excess(d) if softening.has_excess else 0)
            return 3 * s**2 / (1 + s**2) ** 2.5 * depth @ (np.sin(angle) * np.pi / 2 / len(angle))

        angle = (np.arange(400) + 0.5) * np.pi / 400
        return -quad(shell, 0, 50, points=[r, 3])[0] if softening else -1 / np.hypot(r, 1)

    for r in (0.3, 2.0):
        force = (potential(1.01 * r) - potential(0.99 * r)) / (0.02 * r)
        assert plummer_sphere(1, 1, softening, 1).gradient(np.array([r])) == pytest.approx(force, rel=2e-3)


def test_a_cusp_keeps_the_mass_of_its_innermost_particles():
    """A sharp edge far out must not let the fit follow the noise of the first bins."""
    edges, random = np.append(0, np.exp(np.arange(-9, 6, 1 / 16))), np.random.default_rng(0)
    x, cut = edges / 15, (1 - (edges[1:] / 130) ** 2).clip(min=0) ** 1.5
    expected = 750_000 * np.diff(np.log1p(x) - x / (1 + x)) * cut
    for _ in range(12):
        counts = random.poisson(expected).astype(float)
        shells = Bins(edges, counts, counts, {}).peopled()
        r = shells.edges[1:2]
        found = r * fitted_sphere(shells, 12, Softening(), 1).v2(r)
        assert found == pytest.approx(
            np.interp(r, edges[1:], expected.cumsum()), rel=0.3
        )  # 3σ of 100 particles


def test_each_layout_gives_the_same_particles(types, tmp_path):
    x, v, mass = types[2]
    swift = {"Unit length in cgs (U_L)": [1e3 * KPC], "Unit mass in cgs (U_M)": [1e10 * SUN]}
    swift["Unit time in cgs (U_t)"] = [1e3 * KPC / 1e5]
    gizmo = {"UnitLength_In_CGS": KPC, "UnitVelocity_In_CGS": 1e5, "UnitMass_In_CGS": 1e10 * SUN}
    total = {"NumFilesPerSnapshot": 2, "NumPart_Total": [0, 0, len(x), 0, 0, 0]}
    for number, part in enumerate((slice(1000), slice(1000, None))):
        write(tmp_path / f"split.{number}.hdf5", {2: (x[part], v[part], mass)}, 0.5, total, table=True)
    write(tmp_path / "swift.hdf5", {2: (x / 1e3, v, mass)}, [5e-4], groups={"Units": swift})
    write(tmp_path / "gizmo.hdf5", {2: (x.astype("f4"), v, mass)}, 0.5, gizmo, groups={})
    write(tmp_path / "bare.hdf5", {2: (x * 1e3, v, mass * 1e5)}, 500, groups={})
    own = {"length": "pc", "velocity": "km/s", "mass": "1e5 Msun"}
    for name in ("split", "split.hdf5", "split.1.hdf5", "swift.hdf5", "gizmo", "bare.hdf5"):
        snapshot = from_file(tmp_path / name, own if "bare" in name else None)[0]
        read = snapshot.types[2].some(len(x))
        assert snapshot.time == pytest.approx(0.5) and np.allclose(read.mass, 1e10 * mass, rtol=1e-3)
        assert np.allclose(read.x.T, x, rtol=1e-6) and np.allclose(read.v.T, v)


@pytest.mark.parametrize("name", ["split", "split.0.hdf5"])
def test_a_sweep_notices_a_change_in_any_piece(types, tmp_path, name):
    (x, v, mass), total = types[2], {"NumFilesPerSnapshot": 2, "NumPart_Total": [0, 0, 20, 0, 0, 0]}
    spec = tmp_path / "sweep.yaml"
    spec.write_text(yaml.dump({"model": {"kind": "snapshot", "file": name}, "sweep": {"m": [2]}}))

    def key(speed):
        for number, factor in enumerate((1, speed)):
            write(tmp_path / f"split.{number}.hdf5", {2: (x[:10], factor * v[:10], mass)}, header=total)
        return read_study(read_spec(spec, ())).tasks[0].key()

    assert key(1) == key(1) != key(2)


@pytest.mark.parametrize("name", [None, "gadget", "gizmo", "arepo", "swift"])
@pytest.mark.filterwarnings("ignore:.*softens by a spline")
def test_each_format_that_we_write_is_read_back(stars, tmp_path, name):
    stars.save(tmp_path, name)
    [particles] = from_file(next(tmp_path.glob("particles.h*5")), None)[0].types.values()
    x, v, mass = particles.some(len(stars.masses))
    centre = particles.box / 2 if name == "swift" else 0
    assert np.allclose(x.T - centre, stars.positions, atol=1e-6) and np.allclose(v.T, stars.velocities)
    assert np.allclose(mass, stars.masses)


def test_a_galaxy_across_the_faces_of_its_box_with_a_black_hole(stars, tmp_path):
    disc = stars.positions % 400, stars.velocities, stars.masses[0] / 1e10
    file = write(
        tmp_path / "box.hdf5",
        {2: disc, 5: (np.zeros((1, 3)), np.zeros((1, 3)), 1e-3)},
        header={"BoxSize": 400},
    )
    found = discs.snapshot(file, potential=discs.Dehnen(discs.G * 3e11, 12))
    assert found.Sigma(R) == pytest.approx(3e10 / (18 * np.pi) * np.exp(-R / 3), rel=0.04)
    assert R**2 * found.components["type 5"].gradient(R) == pytest.approx(discs.G * 1e7, rel=0.01)


def test_arrays_may_be_quantities_and_a_bar_is_warned_of(stars):
    from astropy import units as u

    barred = from_arrays(stars, positions=stars.positions * [1.2e3, 0.85e3, 1e3] * u.pc)
    assert barred.thickness.scale == pytest.approx(0.3, rel=0.02)
    assert any("far from round: its m = 2" in text for text in barred.warnings)


def test_gas_that_is_left_out_of_the_disc_is_warned_of(stars):
    found = from_arrays(stars, types=np.where(np.arange(len(stars.masses)) % 11, 2, 0))
    assert any("Type 0 is far from spherical" in text for text in found.warnings)


def cut(path):
    path.write_bytes(path.read_bytes()[:-5000])


def edit(change):
    def edited(path):
        with h5py.File(path, "r+") as file:
            change(file)

    return edited


def header(**values):
    return edit(lambda file: file["Header"].attrs.update(values))


def shorten(file):
    file["PartType2/Velocities"] = file["PartType2"].pop("Velocities")[:100]


def spoil(file):
    file["PartType2/Coordinates"][7, 1] = np.nan


@pytest.mark.parametrize(
    ("damage", "keys", "cause"),
    [
        (cut, {}, "snap.0.hdf5 is cut short"),
        (edit(shorten), {}, "cut short or damaged: PartType2/Velocities"),
        (
            header(NumPart_Total=[0, 0, 70_000, 0, 0, 0]),
            {},
            "gives 70,000 particles of type 2, and it has 60,000",
        ),
        (header(NumFilesPerSnapshot=2), {}, "snap.1.hdf5, one of its 2 files, is missing"),
        (lambda path: path.write_text("r,v_c"), {}, "not an HDF5 file"),
        (lambda path: path.unlink(), {}, "there is no snapshot"),
        (edit(spoil), {}, "position is not a finite number"),
        (None, {"disc": [4]}, "no particles of type 4: it has 100,000 of type 1 and 60,000 of type 2"),
        (None, {"disc": [1]}, "type 1: the particles hold no disc"),
        (edit(lambda file: file.pop("Parameters")), {}, "does not state its units"),
        (header(HubbleParam=0.7), {}, "HubbleParam = 0.7"),
        (header(Redshift=1.0), {}, "cosmological"),
        (
            header(UnitVelocity_in_cm_per_s=2 * GADGET_UNITS["UnitVelocity_in_cm_per_s"]),
            {},
            "not in equilibrium",
        ),
        (None, {"units": "galactic", "potential": [HALO | {"mass": 5e11}]}, "check the unit of mass"),
        (None, {"units": {"length": "km/s", "velocity": "km/s", "mass": "Msun"}}, "unit of length"),
        (None, {"units": "cgs"}, "write natural"),
        (None, {"potential": [{"kind": "own_gravity"}]}, "always included"),
    ],
)
def test_refusals(types, tmp_path, damage, keys, cause):
    file = write(tmp_path / "snap.0.hdf5", types)
    if damage:
        damage(file)
    (tmp_path / "run.yaml").write_text(
        yaml.safe_dump({"model": {"kind": "snapshot", "file": file.name, **keys}})
    )
    refused = command("check", tmp_path / "run.yaml", "--out", tmp_path)
    assert refused.status == 2 and cause in " ".join(refused.err.split())


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"units": None}, "plain arrays need units"),
        ({"masses": [1, 2]}, "masses must be one number"),
        ({"masses": 0}, "no mass"),
        ({"velocities": None}, "velocities must be numbers"),
        ({"positions": np.ones((60_000, 3))}, "at one point"),
        ({"positions": np.ones((9, 3)), "velocities": np.ones((9, 3)), "masses": 1}, "has 9 particles"),
        ({"potential": ()}, "all that the simulation held fixed"),
    ],
)
def test_refusals_of_arrays(stars, keys, cause):
    with pytest.raises(InputError, match=cause):
        from_arrays(stars, **keys)
