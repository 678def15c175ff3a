"""When a mode appears: against the noise in a simulation, and in the words of the verdict."""

import numpy as np
import pytest
from command import discmodes as command

from benchmarks import particles as simulated
from benchmarks.onset import contrast
from discmodes import discs, sample

ROUGHLY = {"grid": {"N_J": 41, "N_e": 6}, "l_range": (-3, 4), "softening": 0.05, "gamma_min": 0.1}
pytestmark = pytest.mark.filterwarnings("ignore:the seeded mode is unchecked")


def test_the_noise_is_that_which_a_simulation_grows():
    """In a quiet start, masses that scatter by 1% are as noisy as 10⁴ times the particles at random.

    The softening is wide, so that so few particles still grow the mode at its own rate.
    """
    case = simulated.Case(
        "heavy, with retrograde stars", discs.miyamoto(mass_factor=2, retrograde=True), 0.3, 0.5
    )
    keys, runs = {"softening": case.softening, "gamma_min": 0.1, "tolerance": 1e-2}, 40
    seeded = sample(case.disc, 5000, mode=1, amplitude=1e-3, **keys)
    quiet, gamma, squares = sample(case.disc, 5000, **keys), seeded.result.modes[0].growth_rate, []
    for scatter in np.random.default_rng(0).normal(0, 0.01, (runs, 5000)):
        quiet.masses = seeded.masses * (1 + scatter)
        history = simulated.follow(case, quiet, 2.5 / gamma, softening=case.softening)
        squares.append((contrast(history, seeded)[-1] / np.exp(2.5) / 0.01) ** 2)
    assert np.sqrt(np.mean(squares)) == pytest.approx(seeded.summary["sample"]["onset"]["noise"], rel=0.25)


def test_more_particles_put_the_mode_off_by_half_their_logarithm():
    few, many = (sample("miyamoto", count, **ROUGHLY) for count in (20_000, 80_000))
    early, late = (each.summary["sample"]["onset"] for each in (few, many))
    gamma = few.result.modes[0].growth_rate
    assert gamma * (late["time"] - early["time"]) == pytest.approx(np.log(2))
    amplitudes = late["noise"] * np.abs(np.random.default_rng(0).normal(size=(10**5, 2)) @ [1, 1j]) / 2**0.5
    times = np.quantile(np.log(late["amplitude"] / amplitudes) / gamma, [0.16, 0.5, 0.84])
    assert [late["early"], late["time"], late["late"]] == pytest.approx(times, rel=0.01)
    verdict = many.summary["methods"][0]["verdict"]
    assert (
        f"80,000 particles at random, the fastest mode reaches Σ₁/Σ = 0.2 at t = {late['time']:.3g}"
        in verdict
    )
    assert "quiet start" in verdict


@pytest.mark.filterwarnings("ignore:.*heavier than the rotation curve")
def test_two_layers_of_almost_one_thickness_have_the_noise_of_one():
    def noise(*scales):
        stars = {"Sigma": {"kind": "exponential", "central": 0.5 / len(scales), "scale": 1}, "L0": 0.1}
        stars["sigma_r"] = {"kind": "exponential", "central": 0.3, "scale": 3}
        layers = [stars | {"thickness": {"profile": "sech2", "scale": each}} for each in scales]
        model = {
            "kind": "custom",
            "units": "natural",
            "potential": [{"kind": "logarithmic", "v0": 1, "core": 1}],
        }
        return sample(model | {"populations": layers}, 100, **ROUGHLY).summary["sample"]["onset"]["noise"]

    assert noise(0.045, 0.055) == pytest.approx(noise(0.05), rel=0.02)


def test_a_random_sample_has_the_noise_of_independent_particles():
    quiet, random = (sample("miyamoto", 20_000, random=each, **ROUGHLY) for each in (False, True))
    quiet_x, random_x = (each.positions @ [1, 1j, 0] for each in (quiet, random))
    np.testing.assert_allclose(np.abs(random_x), np.abs(quiet_x))
    arms = [np.exp(2j * np.angle(each)).reshape(400, -1).sum(axis=1) for each in (quiet_x, random_x)]
    assert np.mean(np.abs(arms) ** 2, axis=1) == pytest.approx([0, 50], rel=0.15, abs=1e-9)
    assert "quiet start" not in random.summary["methods"][0]["verdict"]


def test_epsilon_of_kuzmins_disc():
    """Half its mass lies within √3, and v_c² peaks at 2/√27."""
    found = sample(discs.miyamoto(L0=0), 100, **ROUGHLY).summary
    assert found["sample"]["eln_epsilon"] == pytest.approx(np.sqrt(2 / 27**0.5 * 3**0.5 / 1.678), rel=2e-3)
    assert "too few" in found["methods"][0]["verdict"] and "ε is 0.63" in found["methods"][0]["verdict"]


@pytest.mark.parametrize(
    ("setting", "words"), [("model.Sigma_s=0.02", "swing-amplified"), ("method=ecb", "needs pme")]
)
def test_the_command_says_why_there_is_no_time(small_spec, setting, words):
    options = "sample", small_spec, "--particles=1000", "--set", setting
    assert words in " ".join(command(*options).out.split())
    assert command(*options, "--json").json["sample"]["onset"] is None
