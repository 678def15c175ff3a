"""What is said, drawn and kept of gas, and of the bumps in a measured Σ."""

from dataclasses import replace

import numpy as np
import pytest
import yaml
from command import discmodes as command
from made_up_modes import mode, solution

import discmodes
from discmodes import discs
from discmodes.basics.errors import InputError
from discmodes.equilibrium.bumps import bumps
from discmodes.equilibrium.combined import Part, combined_Q
from discmodes.report.curves import curves_of
from discmodes.report.plots.pattern import stars_and_gas
from discmodes.report.verdict import verdict

ALONE = {
    "kind": "custom",
    "units": "natural",
    "potential": [{"kind": "logarithmic", "v0": 1, "core": 0.5}],
    "gas": {"Sigma": {"kind": "exponential", "central": 0.2, "scale": 1, "core": 0.5}, "sound_speed": 0.2},
}
BOTH = ALONE | {"Sigma": {"kind": "exponential", "central": 0.2, "scale": 1}, "Q": 2.5}


def spec_of(folder, model, **keys):
    (folder / "disc.yaml").write_text(yaml.safe_dump({"model": model, **keys}))
    return folder / "disc.yaml"


def part(Sigma, sigma, fluid):
    return Part(*(np.array([float(each)]) for each in (Sigma, 2, sigma)), fluid)


def test_the_combined_Q_has_its_known_limits():
    assert combined_Q([part(0.1, 0.3, True)], 1) == pytest.approx(0.6 / (0.1 * np.pi), rel=1e-4)
    assert combined_Q([part(0.1, 0.3, False)], 1) == pytest.approx(0.6 / 0.33583, rel=1e-4)
    halves = [part(0.05, 0.3, True)] * 2 + [part(0, np.nan, False)]
    assert combined_Q(halves, 1) == pytest.approx(0.6 / (0.1 * np.pi), rel=1e-4)
    # Cold gas and hot stars answer at different wavelengths, so their 1/Q do not add.
    cold = combined_Q([part(0.001, 0.001, True), part(0.1, 1, False)], 1)
    assert cold == pytest.approx(2 / np.pi, rel=1e-3)


def test_the_combined_Q_is_under_that_of_each_part_and_over_their_harmonic_sum():
    keys = {
        "Sigma": lambda r: 0.2 * np.exp(-r),
        "Q": 2,
        "gas": {"Sigma": lambda r: 0.1 * np.exp(-np.hypot(r, 1)), "sound_speed": 0.1},
    }
    curves = curves_of(discs.custom(v_c=lambda r: r / np.hypot(r, 0.5), **keys))
    stars, gas, both = (Q[curves.r < 5] for Q in (curves.Q, curves.gas.Q, curves.combined_Q))
    assert np.all((both < np.minimum(stars, gas)) & (1 / both < 1.001 * (1 / stars + 1 / gas)))
    assert f"where it is {both.min():#.3g}" in " ".join(curves.in_words())


def test_check_gives_the_gas_in_the_units_of_the_spec(tmp_path):
    gas = {"Sigma": {"kind": "kuzmin", "mass": 3e9, "a": 4}, "sound_speed": 8}
    model = ALONE | {
        "units": "galactic",
        "potential": [{"kind": "logarithmic", "v0": 200, "core": 0}],
        "gas": gas,
    }
    found = command("check", spec_of(tmp_path, model), "--out", tmp_path, "--json").json["gas"]
    r = np.array(found["r"])
    Sigma = 3e9 * 4 / (2 * np.pi * (r**2 + 16) ** 1.5)
    assert found["mass"] == pytest.approx(3e9, rel=1e-4)
    assert found["Sigma"] == pytest.approx(Sigma / 1e6)
    assert found["Q"] == pytest.approx(2**0.5 * 200 / r * 8 / (np.pi * 4.3009e-6 * Sigma), rel=5e-3)


@pytest.mark.parametrize(
    ("model", "stage"), [(ALONE, "run"), (BOTH, "patterns")], ids=["alone", "with stars"]
)
def test_a_run_shows_and_keeps_the_gas(tmp_path, model, stage):
    keys = {"tolerance": 0.1, "eig": {"gamma_min": 0.2}, "budget": {"work": 0.1}}
    done = command(stage, spec_of(tmp_path, model | {"mass_factor": 1.4}, **keys), "--out", tmp_path)
    result = discmodes.load(tmp_path / "disc")
    fastest, stars = result.modes[0], model is BOTH
    assert ("share of gas" in done.out, "order" in done.out) == (stars, stars)
    assert stars or "The gas has a mass of" in (tmp_path / "disc" / "report.html").read_text(encoding="utf-8")
    assert list(fastest.shares) == ["disc"] * stars + ["gas"]
    assert fastest.shares == result.summary["modes"][0]["shares"]
    assert fastest.pitch_angle == result.summary["modes"][0]["pitch_angle"]
    # The share, again from the patterns that were kept.
    r = np.geomspace(0.01, 10, 2000)
    gas, whole = (
        np.sum(each(r) * fastest.V_1(r).conj() * r**2).real for each in (fastest.Sigma_1_gas, fastest.Sigma_1)
    )
    assert gas / whole == pytest.approx(fastest.shares["gas"], abs=0.01)
    assert len(fastest.plot().axes) == 3 + stars


def test_the_parts_of_a_pattern_keep_their_places_in_the_whole():
    whole = mode(1 + 0.1j, shares=(0.7, 0.3))
    turned = replace(whole.pattern, Sigma_1=2j * whole.pattern.Sigma_1, Sigma_1_gas=-whole.pattern.Sigma_1)
    parts = stars_and_gas(replace(whole, pattern=turned))
    assert (parts["gas"][200], parts["stars"][200]) == pytest.approx((0.5j, 1 - 0.5j))


@pytest.mark.parametrize("model", [ALONE, BOTH])
def test_gas_is_not_sampled(tmp_path, model):
    refused = command("sample", spec_of(tmp_path, model), "--out", tmp_path, "--particles", 100)
    assert refused.status == 2 and "gas is a fluid" in refused.err
    with pytest.raises(InputError, match="gas is a fluid"):
        discmodes.sample(model, 100)


def galaxy(folder, ripple=0.0, **keys):
    """Its stars have a mass of 2π · 500 · 3² · 10⁶."""
    r = np.arange(0.25, 20, 0.25)
    rows = [r, 200 * r / np.hypot(r, 2), 500 * np.exp(-r / 3 + ripple * np.sin(2 * r))]
    np.savetxt(folder / "galaxy.csv", np.transpose(rows), delimiter=",", header="r,v_c,Sigma", comments="")
    return discs.table(folder / "galaxy.csv", Q=1.5, **keys)


@pytest.mark.parametrize(
    ("ratio", "said"), [(4, "about 80% of the disc's mass, was held rigid"), (0.01, None)]
)
def test_the_verdict_names_gas_that_was_held_rigid(tmp_path, ratio, said):
    disc = replace(galaxy(tmp_path), rigid_gas_mass=ratio * 2 * np.pi * 4.5e9)
    text = verdict(solution(tolerance=1e-4), disc)
    assert ("gas: true" in text) == bool(said) and (said or "") in text


@pytest.mark.parametrize(("ripple", "smoothing", "height"), [(0.15, 0, 0.15), (0.15, 0.3, 0), (0, 0, 0)])
def test_a_mode_among_bumps_is_named(tmp_path, ripple, smoothing, height):
    disc = galaxy(tmp_path, ripple, Sigma_smoothing=smoothing, mass_factor=0.7)
    assert bumps(disc, 3, 9) == pytest.approx(height, abs=0.01)
    text = verdict(solution(mode(60 + 5j, "converged", 1e-3, peak=4), tolerance=1e-4), disc)
    assert ("The mode may hang on bumps" in text) == bool(height)


def test_gas_alone_answers_a_bar_in_proportion_to_its_mass():
    """Without self-gravity, that is."""
    bar = {"kind": "bar", "a": 1, "pattern_speed": 0.6, "growth_rate": 0.2}
    keys = {"tolerance": 0.01, "gamma_min": 0.2}
    light, heavy = (
        discmodes.respond(ALONE | {"mass_factor": factor}, bar, **keys).summary["responses"][0]["torque_bare"]
        for factor in (0.2, 0.4)
    )
    assert light and heavy / light == pytest.approx(2, rel=0.01)
