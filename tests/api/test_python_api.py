"""`solve`, `load`, and the modes that they give."""

from pathlib import Path

import numpy as np
import pytest
from command import discmodes as command
from matplotlib.figure import Figure
from scipy.integrate import simpson
from scipy.special import jv

import discmodes

SMALL = {"grid": {"N_J": 24, "N_e": 4, "R_min": 0.2, "R_max": 6}, "l_range": (-2, 2), "gamma_min": 0.15}
SEEN = (
    "method",
    "m",
    "omega",
    "pattern_speed",
    "growth_rate",
    "error",
    "status",
    "limited_by",
    "L_m",
    "corotation",
)


@pytest.fixture(scope="module")
def result():
    return discmodes.solve("exponential", grid={}, gamma_min=0.2)


def test_the_papers_mesh_gives_the_reference_mode(result):
    """The values are those of an independent solver, on the same mesh."""
    mode = result.modes[0]
    assert (mode.pattern_speed, mode.growth_rate) == pytest.approx((1.21383, 0.43031), rel=1e-3)
    assert (mode.status, mode.error, len(result.modes)) == ("unchecked", None, 3)
    assert mode.L_m[0] == pytest.approx(-0.845, abs=0.01)
    assert "3 unchecked" in result.verdict and "1.21" in repr(mode)


def test_V_1_is_the_potential_of_Sigma_1(result):
    """Poisson's equation by Hankel transforms, on grids that the solver knows nothing of."""
    mode, r, k = result.modes[1], np.linspace(0, 15, 1501), np.linspace(0, 50, 801)
    transform = simpson(jv(2, k[:, None] * r) * mode.Sigma_1(r) * r, x=r)
    at = np.array([0.3, 0.77, 1.5, 4.0])
    expected = -2 * np.pi * simpson(jv(2, at[:, None] * k) * transform, x=k)
    assert np.abs(mode.V_1(at) - expected).max() < 2e-4 * np.abs(expected).max()


def test_fields_on_any_grid(result):
    mode = result.modes[0]
    r, phi = np.linspace(0, 3, 601)[:, None], np.array([0, np.pi / 2])
    Sigma_1 = mode.Sigma_1(r, phi)
    assert Sigma_1.shape == (601, 2) and Sigma_1[0, 0] == 0
    assert Sigma_1[:, 1] == pytest.approx(-Sigma_1[:, 0])
    assert np.abs(Sigma_1).max() == pytest.approx(1, abs=2e-3)
    assert r[np.abs(Sigma_1[:, 0]).argmax()] == pytest.approx(0.38, abs=0.02)
    assert mode.V_1(1e4) / mode.V_1(1e5) == pytest.approx(1e3)
    for bad in (-1, np.nan):
        with pytest.raises(discmodes.InputError):
            mode.V_1([1, bad])


def test_plots_write_no_file(small_spec):
    result = discmodes.solve("exponential", **SMALL)
    left, right = (figure := Figure()).subplots(1, 2)
    assert result.plot(left) is figure and result.modes[0].plot(right) is figure
    assert left.has_data() and right.has_data()
    assert result.plot().axes[0].has_data() and len(result.modes[0].plot().axes) == 3
    assert list(Path.cwd().iterdir()) == [small_spec]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("keys", [{"tolerance": 0.1}, {"method": ["pme", "ecb", {"kind": "femf", "N": 8}]}])
def test_load_gives_what_solve_does(small_spec, keys):
    command("patterns", small_spec, *(f"--set={key}={value}" for key, value in keys.items()))
    loaded, solved = discmodes.load("runs/small"), discmodes.solve("exponential", **SMALL, **keys)
    assert loaded.verdict == solved.verdict and loaded.warnings == solved.warnings and loaded.modes
    r = np.linspace(0, 9, 50)
    for a, b in zip(loaded.modes + loaded.spurious, solved.modes + solved.spurious, strict=True):
        assert [getattr(a, name) for name in SEEN] == [getattr(b, name) for name in SEEN]
        assert np.array_equal(a.Sigma_1(r), b.Sigma_1(r)) and np.array_equal(a.V_1(r), b.V_1(r))


def test_load_says_what_is_wrong(small_spec):
    artifact = command("eig", small_spec, "--json").json["stages"][0]["path"]
    with pytest.raises(discmodes.InputError, match="discmodes patterns"):
        discmodes.load("runs/small").modes[0].V_1(1.0)
    Path("runs/small/modes.h5").write_bytes(b"")
    for path, cause in [
        ("runs", "no finished run"),
        (artifact, "results of a run"),
        ("runs/small", "damaged"),
    ]:
        with pytest.raises(discmodes.InputError, match=cause):
            discmodes.load(path)


def test_a_built_disc_and_numpy_arguments():
    disc = discmodes.discs.exponential()
    built = discmodes.solve(disc, **SMALL | {"m": np.int64(2), "l_range": np.array([-2, 2])})
    assert (
        built.modes[0].omega
        == discmodes.solve({"kind": "exponential", "N": np.int64(6)}, **SMALL).modes[0].omega
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"m": -1}, "^m: found -1"),
        ({"grid": {"NJ": 5}}, "did you mean N_J"),
        ({"grid": {"N_J": 10**10}}, "memory"),
        ({"model": np.sin}, "^model: found"),
        ({"gamma_min": np.nan}, "finite"),
    ],
)
def test_arguments_are_checked_like_a_spec(keys, message):
    with pytest.raises(discmodes.InputError, match=message):
        discmodes.solve(**{"model": "exponential"} | keys)


def test_a_methods_weakness_is_a_warning():
    with pytest.warns(UserWarning, match="cusp"):
        discmodes.solve("toomre_zang", method="ecb", **SMALL)
