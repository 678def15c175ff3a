"""Modes of discs in live spheres."""

import numpy as np
import pytest
import yaml
from command import discmodes as command

import discmodes
from discmodes.basics.errors import InputError
from discmodes.models.potentials.simple import Plummer
from discmodes.models.sphere import Sphere, density_of
from discmodes.orbits.grid import tracer
from discmodes.pipeline.store import MemoryStore
from discmodes.spec.document import Document
from discmodes.spheres import levels
from discmodes.spheres.dressed import DressedSpheres
from discmodes.spheres.levels import SphereLevel
from discmodes.spheres.projection import make_kernel
from discmodes.sweep.variations import read_variations


def galaxy(*spheres, sigma_r=0.312, **keys):
    return {
        "kind": "custom",
        "units": "natural",
        "potential": [{"kind": "kuzmin", "mass": 1, "a": 1.5}, *spheres],
        "Sigma": {"kind": "kuzmin", "mass": 1, "a": 1.5},
        "sigma_r": {"kind": "power_law", "value": sigma_r, "power": 1, "core": 1.5},
        "L0": 0.15,
        **keys,
    }


def halo(mass=10, a=14, live=True, **keys):
    return {"kind": "hernquist", "mass": mass, "a": a, "live": live, **keys}


# From a separate solver, at two resolutions: each mode, its uncertainty, and the same mode in a rigid halo.
RIGID = 0.51764 + 0.08066j, 1.41676 + 0.07888j, 0.47304 + 0.06076j
CASES = {
    "at rest": (
        galaxy(halo()),
        0.05,
        [0.52273 + 0.0927j, 1.40352 + 0.08796j, 0.4772 + 0.06711j],
        [2, 2, 2],
        RIGID,
    ),
    "spinning": (
        galaxy(halo(spin=0.8)),
        0.05,
        [0.52771 + 0.0966j, 1.40234 + 0.09277j, 0.47917 + 0.06749j],
        [4, 2, 3],
        RIGID,
    ),
    "heavy": (
        galaxy(halo(12, 10), sigma_r=0.273),
        0.04,
        [0.48006 + 0.04852j, 0.56951 + 0.04781j],
        [2, 9],
        [0.47052 + 0.0363j, 0.55783 + 0.03549j],
    ),
}


@pytest.mark.parametrize(("model", "floor", "live", "bars", "rigid"), CASES.values(), ids=CASES)
def test_modes_meet_a_separate_solver(model, floor, live, bars, rigid):
    modes = discmodes.solve(model, softening=0.05, tolerance=1e-3, gamma_min=floor).modes
    for omega, bar, held in zip(live, bars, rigid, strict=True):
        mode = min(modes, key=lambda each: abs(each.omega - omega))
        assert mode.status == "converged"
        assert abs(mode.omega - omega) < 1e-4 * bar
        assert abs(mode.omega_rigid - held) < 1e-5
        gained = sum(mode.L_m_of_spheres["hernquist"].values())
        assert gained > 0.01
        assert sum(mode.L_m.values()) == pytest.approx(-gained, rel=1e-6)


def test_a_lone_plummer_sphere_can_be_moved():
    """A shift is a neutral mode of the degree 1. The poles alone must give it, with next to no tail."""
    potential, level = Plummer(1.0, 1.0), SphereLevel(1, (0.5, 4.0), 20.0, (2, 3, -9, -2))
    kernel, sphere = make_kernel(level, tracer(potential)), Sphere("plummer", density_of(potential, 1.0))
    dressed = DressedSpheres([sphere], potential, 1.0, level, kernel)
    static = np.zeros(1, dtype=complex)
    for S in (dressed.at(static).S, dressed.sums(False).at(static)[0]):
        assert np.linalg.eigvalsh(S[0, 0].real)[-1] == pytest.approx(1, abs=1e-3)


@pytest.fixture
def coarse(monkeypatch):
    """What follows holds on any level."""
    for name, value in {"NODES": (1, 3), "WAVES": 7, "ROWS": 4, "HIGHER_DEGREES": 1, "L_SLOW": 15}.items():
        monkeypatch.setattr(levels, name, value)


MESH = {"grid": {"N_J": 60, "N_e": 6, "R_min": 0.05, "R_max": 10}, "softening": 0.05, "gamma_min": 0.07}


def frequencies(model, **keys):
    found = np.array([mode.omega for mode in discmodes.solve(model, **MESH | keys).modes])
    assert len(found)
    return found


def test_a_sphere_of_vanishing_mass_changes_nothing(coarse):
    faint = frequencies(galaxy(halo(live=False), halo(1e-8, spin=1)))
    assert faint == pytest.approx(frequencies(galaxy(halo(live=False))), abs=1e-8)


def test_two_halves_equal_the_whole(coarse):
    halves = galaxy(halo(5, spin=1, label="one"), halo(5, spin=0.2, label="other"))
    assert frequencies(halves) == pytest.approx(frequencies(galaxy(halo(spin=0.6))), abs=1e-8)


def test_the_margin_and_the_mass_multiply_the_disc_alone(coarse):
    model = galaxy(halo(spin=0.5), thickness={"profile": "sech2", "scale": 0.05})
    result = discmodes.solve(model, **MESH, margin=True)
    margin, mode = result.summary["methods"][0]["margin"], result.modes[0]
    lighter = frequencies(model | {"mass_factor": margin["factor"]}, gamma_min=0.06)
    assert lighter[0] == pytest.approx(complex(*margin["omega"]), abs=1e-7)
    heavier = frequencies(model | {"mass_factor": np.exp(1e-4)})
    assert (heavier[0] - mode.omega) / 1e-4 == pytest.approx(mode.sensitivity["mass"], rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"m": 1}, "can drift"),
        ({"solver": "dense"}, "eig.solver: search"),
        ({"method": "ecb"}, "method: pme"),
    ],
)
def test_what_cannot_be_live_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        discmodes.solve(galaxy(halo()), **keys)


def test_a_run_tells_what_the_halo_did_and_keeps_its_orbits(coarse, tmp_path):
    spec = {"model": galaxy(halo(label="halo")), "grid": MESH["grid"], "eig": {"gamma_min": 0.07}}
    (file := tmp_path / "live.yaml").write_text(yaml.safe_dump(spec | {"softening": 0.05}))
    summary = command("run", file, "--out", tmp_path, "--json").json
    found, loaded = summary["modes"][0], discmodes.load(tmp_path / "live").modes[0]
    assert "With halo rigid" in summary["methods"][0]["verdict"]
    assert "Live spheres" in (tmp_path / "live/report.html").read_text(encoding="utf-8")
    assert (tmp_path / "live/spheres.png").exists()
    assert complex(*found["omega_rigid"]) == loaded.omega_rigid
    assert loaded.omega_rigid == pytest.approx(frequencies(galaxy(halo(live=False)))[0], abs=1e-8)
    assert sum(loaded.L_m_of_spheres["halo"].values()) == pytest.approx(found["spheres"]["halo"]["L_m"])

    changes = "model.potential.1.spin=0.3", "softening=0.06", "model.L0=0.1", "model.sigma_r.value=0.3"
    again = command("eig", file, "--out", tmp_path, "--json", *(f"--set={each}" for each in changes))
    assert "eig" in again.computed
    assert "sphere" not in again.computed


def test_vary_switches_the_spheres():
    def changes(live):
        study = read_variations(Document({"model": galaxy(halo(live=live))}), 20, MemoryStore())
        return {task.change.label: task.change.values for task in study.tasks}

    assert changes(False)["the spheres live"] == {"model.potential.1.live": True}
    assert (live := changes(True))["the spheres held rigid"] == {"model.potential.1.live": False}
    assert live["m = 1 and rigid spheres"] == {"m": 1, "model.potential.1.live": False}


def test_the_friction_on_a_bar_is_that_of_its_own_density(coarse):
    """With next to no disc, the torque is that on the wake of the bar's thin source (Clutton-Brock 1972)."""
    model, bar = galaxy(halo(spin=0.5), mass_factor=1e-6), {"kind": "bar", "a": 2, "amplitude": 1}
    keys = {"pattern_speed": 0.25, "growth_rate": 0.1}
    done = discmodes.respond(model, bar | keys, tolerance=0.3)
    (dressed,) = done._done.job.plans[0].live._last.values()

    r = np.geomspace(1e-4, 1e5, 4000)
    Sigma = 5 * 2 * (r / 2) ** 2 * (1 + r**2 / 4) ** -2.5 / (2 * np.pi * (r**2 + 4))
    beta = -2 * np.pi * np.trapezoid(dressed.level.basis.values(r) * Sigma * r**2, np.log(r))
    H = dressed.wake(dressed.at(np.array([0.5 + 0.1j])))[0][0]
    assert done.wakes[0].torque_on_spheres["hernquist"] == pytest.approx((beta @ H @ beta).imag, rel=1e-4)
