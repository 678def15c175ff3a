"""Each of these names is a promise. Add to them with care, and never take one away."""

import inspect

import discmodes
from discmodes.spec.run import RunSpec


def public(thing):
    return {name for name in dir(thing) if not name.startswith("_")}


def test_the_package():
    names = {"Disc", "DiscmodesError", "InputError", "Mode", "Result", "discs", "load", "solve"}
    assert set(discmodes.__all__) == public(discmodes) == names
    assert all(getattr(discmodes, name).__doc__ for name in names)


def test_solve():
    assert list(inspect.signature(discmodes.solve).parameters) == [
        "model", "m", "method", "grid", "l_range", "softening", "solver", "gamma_min", "tolerance", "budget",
        "progress",
    ]  # fmt: skip


def test_results_and_modes():
    result = discmodes.solve("exponential", grid={"N_J": 20, "N_e": 3}, l_range=(-1, 1), gamma_min=0.2)
    assert public(result) == {"modes", "spurious", "summary", "verdict", "warnings", "plot"}
    assert public(result.modes[0]) == {
        "method", "m", "omega", "pattern_speed", "growth_rate", "error", "status", "limited_by", "L_m",
        "corotation", "inner_lindblad", "outer_lindblad", "Sigma_1", "V_1", "plot",
    }  # fmt: skip


def test_the_keys_of_a_spec():
    assert set(RunSpec.model_fields) == {
        "name", "model", "m", "method", "grid", "l_range", "softening", "eig", "tolerance", "budget", "sweep",
        "threshold", "slurm",
    }  # fmt: skip
