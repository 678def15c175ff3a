"""`sample --format`: what each code's reader demands, and the rigid force against Kuzmin's closed form."""

import ctypes
import json
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
import yaml
from command import discmodes as command
from scipy.interpolate import CubicHermiteSpline

from discmodes import InputError, discs, sample
from discmodes.models.units import NATURAL
from discmodes.report.snapshot import HDF5, Component

COARSE = {"grid": {"N_J": 12, "N_e": 3}, "l_range": [-1, 1], "gamma_min": 50}
VECTORS = {"NumPart_ThisFile", "NumPart_Total", "NumPart_Total_HighWord", "MassTable"}
FLAGS = {f"Flag_{each}" for each in ("Sfr", "Cooling", "StellarAge", "Metals", "Feedback", "DoublePrecision")}
# The other attributes of the header that each reader opens.
SCALARS = {
    "gadget": {"Time", "Redshift", "BoxSize", "NumFilesPerSnapshot"},
    "gizmo": {"Time", "NumFilesPerSnapshot", "Flag_DoublePrecision"},
    "arepo": {"Time", "Redshift", "BoxSize", "NumFilesPerSnapshot", "Omega0", "OmegaLambda", "HubbleParam"}
    | FLAGS,
    "swift": {"BoxSize", "Flag_Entropy_ICs", "NumFilesPerSnapshot"},
}
R = np.array([0.003, 0.05, 0.31, 1, 2.7, 10, 300])


@pytest.fixture(scope="module")
def galaxy():
    disc = discs.milky_way(thickness={"profile": "sech2", "scale": 0.4})
    return sample(disc, 1000, softening={"kernel": "spline", "length": 0.1}, **COARSE)


@pytest.fixture(scope="module")
def half_of_kuzmin():
    """With half the mass in the particles, the rigid half is Plummer's sphere."""
    return sample({"kind": "miyamoto", "L0": 0, "mass_factor": 0.5}, 1000, **COARSE)


@pytest.mark.parametrize("name", SCALARS)
def test_each_reader_finds_what_it_opens(galaxy, tmp_path, name):
    galaxy.save(tmp_path, name)
    told = json.loads((tmp_path / "particles.json").read_text())["sample"]
    assert sorted(told["files"]) == sorted(path.name for path in tmp_path.glob("[!.]*"))
    with h5py.File(tmp_path / "particles.hdf5") as file:
        header, units = dict(file["Header"].attrs), dict(file["Units"].attrs)
        (kind,) = np.flatnonzero(header["NumPart_Total"])
        stars = {key: column[:] for key, column in file[f"PartType{kind}"].items()}
    assert all(header[key].shape == (6,) for key in VECTORS) and all(
        header[key].size == 1 for key in SCALARS[name]
    )
    assert kind == told["particle_types"]["disc"] == (1 if name == "swift" else 2)
    assert (
        header["Flag_DoublePrecision"]
        == (stars["Coordinates"].itemsize == 8)
        == (name in ("gadget", "swift"))
    )
    np.testing.assert_allclose(stars["Coordinates"] - told["centre"], galaxy.positions, rtol=1e-6, atol=1e-12)
    np.testing.assert_allclose(stars["Velocities"], galaxy.velocities, rtol=1e-6)
    np.testing.assert_allclose(stars["Masses"], galaxy.masses / 1e10, rtol=1e-6)
    if name == "swift":
        assert 0 < stars["Coordinates"].min() < stars["Coordinates"].max() < header["BoxSize"]
        assert len([key for key in units if " in cgs (U_" in key]) == 5
        keys = yaml.safe_load((tmp_path / "parameters.yml").read_text())
        assert keys["Gravity"] == {"max_physical_DM_softening": 0.1}
        G, (length, speed, mass, *_) = keys["PhysicalConstants"]["G"], keys["InternalUnitSystem"].values()
        assert units["Unit time in cgs (U_t)"] == length / speed
    else:
        keys = dict(line.split() for line in (tmp_path / "parameters.txt").read_text().splitlines()[1:])
        assert keys["InitCondFile"] == "particles" and list(keys.values()).count("0.1") == 2
        G, length, speed, mass = (
            float(keys[key])
            for key in (
                "GravityConstantInternal",
                "UnitLength_in_cm",
                "UnitVelocity_in_cm_per_s",
                "UnitMass_in_g",
            )
        )
    assert G * length * speed**2 / mass == pytest.approx(6.6743e-8, rel=1e-5, abs=0)


@pytest.mark.parametrize(("compiler", "language", "name"), [("cc", "c", "swift"), ("c++", "c++", "gadget")])
def test_the_header_compiles_and_gives_the_rigid_force(half_of_kuzmin, tmp_path, compiler, language, name):
    if not shutil.which(compiler):
        pytest.skip(f"there is no {compiler}")
    with pytest.warns(UserWarning):
        half_of_kuzmin.save(tmp_path, name)
    linkage = 'extern "C" ' * (language == "c++")
    source = (
        f'#include "rigid_force.h"\n{linkage}double f(double *x, double *a) {{ return rigid_force(x, a); }}'
    )
    options = f"-x {language} -Wall -Wextra -Werror -shared -fPIC -I. -o force.so - -lm".split()
    subprocess.run([compiler, *options], input=source, text=True, cwd=tmp_path, check=True)
    force, vector = ctypes.CDLL(str(tmp_path / "force.so")).f, ctypes.c_double * 3
    force.restype = ctypes.c_double
    centre = json.loads((tmp_path / "particles.json").read_text())["sample"]["centre"]
    for r in (0, 1e-7, *R, 1e12):
        x, a = r * np.array([2, -1, 2]) / 3, vector()
        assert force(vector(*x + centre), a) == pytest.approx(-0.5 / np.hypot(1, r), rel=3e-3, abs=0)
        # The uniform core goes on from the table's first row, where the few stars left out have their pull.
        np.testing.assert_allclose(a, -0.5 * x / np.hypot(1, r) ** 3, rtol=3e-3 if r >= R[0] else 0.1)


def test_agama_gets_text_and_a_multipole(half_of_kuzmin, tmp_path):
    half_of_kuzmin.save(tmp_path, "agama")
    expected = np.c_[half_of_kuzmin.positions, half_of_kuzmin.velocities, half_of_kuzmin.masses]
    np.testing.assert_allclose(np.loadtxt(tmp_path / "particles.txt"), expected, rtol=1e-11)
    head, _, rest = (tmp_path / "agama_potential.ini").read_text().partition("\nCoefficients\n")
    keys, lines = dict(each.split("=") for each in head.splitlines()[1:]), rest.splitlines()
    size = int(keys["gridSizeR"])
    assert (keys["type"], keys["lmax"], lines[0], lines[size + 3]) == ("Multipole", "0", "#Phi", "#dPhi/dr")
    (r, V), (same, slope) = np.loadtxt(lines[2 : size + 2]).T, np.loadtxt(lines[size + 5 :]).T
    assert np.array_equal(r, same)
    np.testing.assert_allclose(
        CubicHermiteSpline(r, V, slope)(R, 1), 0.5 * R / np.hypot(1, R) ** 3, rtol=3e-3
    )


def test_the_command_keeps_each_format_in_its_own_folder(small_spec):
    assert command("sample", small_spec, "--particles=100").status == 0
    before = Path("runs/small/particles.json").read_bytes()
    done = command("sample", small_spec, "--particles=200", "--format=gizmo", "--set", "softening=0.1")
    assert done.status == 0 and str(Path("runs/small/gizmo/rigid_force.h")) in done.out
    assert "GIZMO softens by a spline" in done.err and "razor-thin disc buckles" in done.err
    assert Path("runs/small/particles.json").read_bytes() == before


def test_an_unknown_format_is_refused(small_spec, galaxy, tmp_path):
    done = command("sample", small_spec, "--particles=100", "--format=tipsy")
    assert done.status == 2 and "one of gadget, gizmo, arepo, swift, agama" in done.err
    with pytest.raises(InputError, match="format"):
        galaxy.save(tmp_path, "tipsy")


def test_components_get_their_own_types_and_share_the_ids_and_the_box(tmp_path):
    def component(kind, count, x):
        return Component(kind, count, 6.0, [(slice(0, count), np.full((count, 3), x), np.zeros((count, 3)))])

    layout = HDF5(types={"disc": 4, "halo": 1}, boxed=True, shifted=True)
    box = layout.write(tmp_path, [component("disc", 2, 1.0), component("halo", 3, -10.0)], NATURAL)
    with h5py.File(tmp_path / layout.name) as file:
        assert file["Header"].attrs["NumPart_Total"].tolist() == [0, 3, 0, 0, 2, 0]
        assert file["PartType1/ParticleIDs"][:].tolist() == [3, 4, 5] and file["PartType1/Masses"][0] == 2
        assert file["PartType4/Coordinates"][0, 0] == box.centre + 1 and box.centre > 10
