"""`measure` on patterns that are known by formula, and on a small simulation."""

import numpy as np
import pytest
from command import discmodes as command
from simulations import pattern, write

import discmodes
from benchmarks.particles import miyamoto
from benchmarks.snapshots import run
from discmodes import InputError

MODEL = {"kind": "kuzmin", "retrograde": True}
COARSE = {"grid": {"N_J": 24, "N_e": 4}, "l_range": [-2, 2], "gamma_min": 0.1}
SPEC = "{model: {kind: kuzmin}, grid: {N_J: 24, N_e: 4}, l_range: [-2, 2], eig: {gamma_min: 0.1}}"
OMEGA, OTHER = 0.7 + 0.2j, 1.5 + 0.14j


def bar(r):
    return r**2 * np.exp(1 - r**2)


def spiral(r):
    return bar(r / 2) * np.exp(1.5j * r)


def growing(first, omega=OMEGA):
    return lambda t: first * np.exp(-1j * omega * t)


def saturating(t):
    size = growing(1e-3)(t)
    return size / np.hypot(1, abs(size) / 0.4)


def measure(times, *waves, **keys):
    return discmodes.measure(MODEL, pattern(times, waves, **keys), **COARSE)


def test_a_seeded_mode_is_found_in_its_simulation():
    case, keys = miyamoto(), {"softening": 0.05, "tolerance": 1e-2}
    stars = discmodes.sample(case.disc, 40_000, mode=1, amplitude=1e-3, **keys)
    (found,) = discmodes.measure(case.disc, run(case, stars, 20, 10), **keys).measured
    assert complex(*found["predicted"]) == stars.result.modes[0].omega
    assert complex(*found["omega"]) == pytest.approx(stars.result.modes[0].omega, rel=0.03)
    assert found["overlap"] > 0.99


@pytest.mark.parametrize("spin", [1, -1])
def test_two_modes_at_uneven_times_with_their_shapes(spin):
    times = np.arange(26.0) + 0.3 * np.sin(np.arange(26))
    found = measure(times, (growing(2e-4), bar), (growing(5e-4, OTHER), spiral), spin=spin).measured
    assert [complex(*each["omega"]) for each in found] == pytest.approx([OMEGA, OTHER], abs=2e-3)
    assert found[1]["predicted"] is None
    r, Sigma_1 = np.array(found[1]["r"]), np.array(found[1]["Sigma_1"]) @ [1, 1j]
    ratio = (Sigma_1 / (spiral(r) * (1 + r**2) ** -1.5))[(r > 0.6) & (r < 2.5)]
    assert ratio == pytest.approx(ratio.mean(), rel=0.1)


def test_only_the_linear_stretch_is_fitted():
    found = measure(np.arange(0, 50, 1.5), (saturating, bar))
    (mode,), series = found.measured, found.summary["series"]
    assert abs(complex(*mode["omega"]) - OMEGA) < mode["error"] < 0.01
    assert series["saturates"] and abs(saturating(series["stretch"][1])) < 0.2
    assert "has saturated" in found.verdict


@pytest.mark.parametrize(
    ("times", "size", "quiet", "outcome"),
    [
        (np.arange(30), growing(0), False, "noise"),
        (np.arange(40, 60), saturating, False, "saturated"),
        (np.arange(0, 40, 6), growing(1e-4), True, "too far apart"),
        (np.arange(0, 30, 9), growing(1e-4), True, "too far apart"),
        (np.arange(8) / 3, growing(1e-2), True, "too short"),
    ],
)
def test_a_run_that_fixes_no_mode_is_named(times, size, quiet, outcome):
    found = measure(times, (size, bar), quiet=quiet)
    assert (found.outcome, found.measured) == (outcome, []) and outcome in found.verdict


def files(folder, scale=1.0):
    """With no units, and with names that do not sort by time."""
    (folder / "spec.yaml").write_text(SPEC)
    for each in pattern(np.arange(0, 16, 2), [(growing(1e-3), bar)]):
        x, v = (np.pad(each[name], ((0, 0), (0, 1))) for name in ("positions", "velocities"))
        write(folder / f"snap_{each['time']}.hdf5", {1: (scale * x, v, 1 / len(x))}, each["time"], groups={})
    return [folder / "spec.yaml", *sorted(folder.glob("*.hdf5")), "--out", folder]


def test_the_command(tmp_path):
    done = command("measure", *files(tmp_path), "--json")
    (mode,) = done.json["measured"]
    assert complex(*mode["omega"]) == pytest.approx(OMEGA, abs=1e-3)
    assert mode["predicted"] in [each["omega"] for each in done.json["modes"]]
    assert "do not state their units" in done.err
    assert "Ω_p = 0.35" in (tmp_path / "spec/report.html").read_text(encoding="utf-8")
    assert (tmp_path / "spec/measured.csv").read_text().count("\n") == 2
    assert discmodes.load(tmp_path / "spec").modes


def test_refusals(tmp_path):
    spec, *snapshots = files(tmp_path, scale=1000)[:-2]
    for arguments, cause in [
        (snapshots, "does not state its units"),
        ([*snapshots, "--units", "gadget"], "the model has G = 1"),
        ([*snapshots, "--disc", 2], "no particles of type 2"),
        ([*snapshots, "--set", "m=0"], "m = 0"),
        ([snapshots[0], "--units", "natural"], "have 1 time"),
    ]:
        refused = command("measure", spec, *arguments, "--out", tmp_path)
        assert refused.status == 2 and cause in refused.err
    with pytest.raises(InputError, match="snapshot 1 must be a file, or a mapping"):
        discmodes.measure(MODEL, [{"positions": []}])
