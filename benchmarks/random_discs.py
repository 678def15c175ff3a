"""Seeded random discs of every family, as arguments for `discmodes.solve`."""

from typing import Any

import numpy as np

Keys = dict[str, Any]


def random_case(seed: int) -> Keys:
    random = np.random.default_rng(seed)
    family = FAMILIES[seed % len(FAMILIES)]
    model, length, frequency = family(random)
    return {
        "model": model,
        "m": int(random.choice([1, 2, 2, 2, 2, 3])),
        "softening": length * random.uniform(0, 0.05) if random.random() < 0.25 else 0.0,
        "gamma_min": frequency * random.uniform(0.04, 0.1),
    }


# Each family gives a model, with its unit of length and of frequency.


def toomre_zang(random: np.random.Generator) -> tuple[Keys, float, float]:
    model = {"kind": "toomre_zang", "q": random.uniform(4, 8), "n": random.uniform(4, 8)}
    if random.random() < 0.4:
        model["outer_taper"] = {"L0": random.uniform(6, 15), "n": random.uniform(4, 8)}
    return model, 1, 1


def exponential(random: np.random.Generator) -> tuple[Keys, float, float]:
    model = {
        "N": int(random.integers(3, 9)),
        "Sigma_s": random.uniform(0.3, 0.45),
        "L0": random.uniform(0.1, 0.3),
    }
    return {"kind": "exponential", **model, "retrograde": bool(random.random() < 0.25)}, 1, 1.5


def classic(random: np.random.Generator) -> tuple[Keys, float, float]:
    kinds = [("miyamoto", "n", 3, 7), ("kuzmin", "m_K", 5, 10), ("isochrone", "m_K", 8, 14)]
    kind, index, low, high = kinds[random.integers(len(kinds))]
    return {"kind": kind, index: int(random.integers(low, high)), "L0": random.uniform(0.15, 0.35)}, 1, 1


def milky_way(random: np.random.Generator) -> tuple[Keys, float, float]:
    model = {"sigma_r0": random.uniform(22, 30), "q": random.uniform(0.3, 0.4), "L0": random.uniform(40, 120)}
    return {"kind": "milky_way", **model}, 3, 80


def galaxy(random: np.random.Generator) -> tuple[Keys, float, float]:
    scale = random.uniform(2, 4)
    halos = [
        {"kind": "nfw", "mass": random.uniform(2e11, 5e11), "a": random.uniform(15, 25)},
        {"kind": "cored_halo", "v_inf": random.uniform(120, 220), "a": random.uniform(3, 10)},
        {"kind": "hernquist", "mass": random.uniform(3e11, 8e11), "a": random.uniform(20, 35)},
    ]
    model = {
        "kind": "custom",
        "units": "galactic",
        "potential": [{"kind": "own_gravity"}, halos[random.integers(len(halos))]],
        "Sigma": {"kind": "exponential_disc", "mass": random.uniform(2e10, 5e10), "a": scale},
        "Q": random.uniform(1.0, 1.5),
        "df": str(random.choice(["quasi_isothermal", "shu", "dehnen"])),
        "taper": str(random.choice(["tanh", "gaussian"])),
    }
    return model, scale, 300 / scale


def grooved(random: np.random.Generator) -> tuple[Keys, float, float]:
    share = random.uniform(0.3, 0.5)
    groove = {"L": random.uniform(3, 6), "width": random.uniform(0.2, 0.4), "depth": random.uniform(0.5, 0.9)}
    model = {
        "kind": "custom",
        "units": "natural",
        "potential": [{"kind": "logarithmic", "v0": 1.0, "core": random.uniform(0, 1)}],
        "Sigma": {"kind": "power_law", "value": share / (2 * np.pi), "power": 1.0, "core": 1.0},
        "Q": random.uniform(1.1, 1.4),
        "L0": 1.0,
        "taper": "power",
        "outer_taper": {"L0": 15.0, "n": 6.0},
        "grooves": [groove],
    }
    return model, 1, 0.3


FAMILIES = (toomre_zang, exponential, classic, milky_way, galaxy, grooved)
