"""Where modes are sought, what a margin is of, and what a budget allows."""

from pathlib import Path

import pytest
from command import python
from threadpoolctl import threadpool_limits

import discmodes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MANY_RINGS = {
    "kind": "custom",
    "units": "natural",
    "potential": [{"kind": "logarithmic", "v0": 1, "core": 0.3}],
    "Sigma": {"kind": "exponential", "central": 0.1, "scale": 1},
    "Q": 0.9,
    "L0": 0.3,
}


def method(result):
    return result.summary["methods"][0]


def test_a_search_for_damped_modes_finds_the_growing_ones_at_any_frequency():
    """They are at Re ω = 0, outside the range of the damped ones."""
    model, keys = {"kind": "toomre_zang", "q": 9}, {"m": 0, "tolerance": 1e-2}
    plain, both = (discmodes.solve(model, gamma_min=floor, **keys) for floor in (0.08, 0))
    assert (len(plain.modes), both.stability) == (2, "unstable")
    for one, other in zip(plain.modes, both.modes, strict=False):
        assert abs(one.omega - other.omega) < one.error + other.error


def test_a_mode_that_enters_a_range_through_its_side_sets_the_margin():
    def solved(mass):
        keys = {"softening": 0.05, "gamma_min": 0.1, "omega_range": (0.7, 0.9), "tolerance": 1e-3}
        return discmodes.solve({"kind": "miyamoto", "mass_factor": mass}, **keys)

    margin = method(solved(1))["margin"]
    assert margin["omega"][0] == 0.7
    assert not solved(0.99 * margin["factor"]).modes
    assert solved(1.01 * margin["factor"]).modes[0].omega == pytest.approx(
        complex(*margin["omega"]), abs=0.01
    )


def test_branch_points_are_the_ends_of_the_resonances_and_the_search_says_what_they_hide():
    """In V = ln √(1 + r²), κ = 2Ω = 2 at the centre, so lκ + 2Ω ends at 2l + 2 there."""
    model = {"kind": "exponential", "mass_factor": 0.3}
    found = method(discmodes.solve(model, gamma_min=-0.02, omega_range=(1.8, 2.2), tolerance=1e-2))
    names = {each["omega"]: each["name"] for each in found["branch_points"]}
    assert [names[2 * l + 2] for l in (0, 1, 2)] == [f"l = {l} at the centre" for l in (0, 1, 2)]
    below, notch, above = found["searched"]
    assert below["floor"] == above["floor"] == -0.02 < 0 < notch["floor"]
    assert notch["low"] < 2 < notch["high"]
    assert "2 (l = 0 at the centre)" in found["doubts"][0]


def test_a_disc_with_more_modes_than_the_budget_allows_gives_its_fastest_and_says_so():
    """They are pairs that coincide to 10⁻⁶."""
    result = discmodes.solve(MANY_RINGS, m=0, gamma_min=0.1, tolerance=1e-2, budget={"work": 4})
    rates, (doubt,) = [mode.growth_rate for mode in result.modes], method(result)["doubts"]
    assert "more modes than the budget allows" in doubt
    assert rates[:2] == pytest.approx([0.498] * 2, abs=0.01)
    assert min(rates) > method(result)["gamma_min"] > 0.1


def test_a_search_for_damped_modes_that_is_cut_above_the_axis_keeps_its_notches():
    model = {"kind": "exponential", "mass_factor": 0.5}
    found = method(discmodes.solve(model, gamma_min=-0.02, tolerance=1e-2, budget={"work": 3}))
    floors = [each["floor"] for each in found["searched"]]
    assert 0 < found["gamma_min"] == min(floors) < floors[0] == floors[-1]


def test_the_memory_budget_holds():
    script = (
        "import discmodes\n"
        "budget = {'memory_gb': 0.42, 'work': 25}\n"
        "found = discmodes.solve('miyamoto', softening=0.05, gamma_min=0.05, tolerance=1e-9, budget=budget)\n"
        "print(found.verdict)\n"
        "print([line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line][0])"
    )
    discmodes.solve("miyamoto", tolerance=0.1)  # compiling takes memory of its own
    if not Path("/proc/self/status").exists():
        pytest.skip("only Linux tells a process its own peak")
    *verdict, peak = python("-c", script).out.split()
    assert "memory budget" in " ".join(verdict)
    assert int(peak) * 1024 < 0.42e9


def test_a_cold_population_beside_hot_ones_has_a_converged_margin_on_any_number_of_threads():
    hot = {"label": "hot", "Sigma": {"kind": "exponential", "central": 0.08, "scale": 1}, "Q": 2, "L0": 0.2}
    hot["thickness"] = {"profile": "sech2", "scale": 0.03}  # or the cold one has waves too short to resolve
    cold = hot | {"label": "cold", "Sigma": hot["Sigma"] | {"central": 0.008}, "Q": 4}
    model = {
        "kind": "custom",
        "units": "natural",
        "potential": MANY_RINGS["potential"],
        "populations": [hot, cold],
    }
    margins = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            found = discmodes.solve(
                model, m=3, gamma_min=0.03, margin=True, tolerance=1e-2, budget={"work": 10}
            )
        margins.append(method(found)["margin"])
        levels = method(found)["levels"]
        assert levels[-1]["N_e"] == levels[1]["N_e"]  # the first nodes in e already resolve the cold one
    assert margins[0]["status"] == "converged"
    assert margins[0]["factor"] == pytest.approx(margins[1]["factor"], rel=1e-8)
