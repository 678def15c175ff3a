"""Checks of `limit` against plain runs and known truths: python -m benchmarks.limit [PART[=SIZE] ...]

The parts are plain, scaling, coverage, coverage_of_data and catalogue. The last takes the SPARC files in the
folder that the environment variable SPARC names. The exit status is 1 if a check fails.
"""

import math
import os
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.special import i0e, i1e, k0e, k1e, ndtri
from scipy.stats import binomtest

import discmodes
from discmodes.models.units import GALACTIC
from discmodes.pipeline.store import MemoryStore
from discmodes.spec.document import Document
from discmodes.sweep.limit.galaxy import Galaxy
from discmodes.sweep.limit.spread import Answer, Found
from discmodes.sweep.limit.study import FLOOR, Nominal, read_limits
from discmodes.sweep.limit.task import DRAWN_WIDTH, WIDTH, Finder, LimitSearch

LIGHT, SCALE, HEIGHT, Q, INCLINATION = 900.0, 2.5, 0.3, 1.4, 55.0  # L☉/pc², kpc, kpc and degrees
SPEED_ERROR, LIGHT_ERROR = 4.0, 0.1  # km/s, and the share that SPARC's files are given
ERRORS = {
    "distance": 0.1,
    "inclination": {"value": INCLINATION, "error": 3},
    "thickness": 0.25,
    "dispersion": 0.1,
    "data": True,
}
LIGHTER = (0.95, 0.8, 0.6, 0.4)  # of a limit: where plain runs must be stable

Check = tuple[str, bool]


def made_up(
    file: Path,
    distance: float = 1.0,
    inclination: float = INCLINATION,
    noise: np.random.Generator | None = None,
    gas: float = 0.0,
) -> dict[str, Any]:
    """An exponential disc in SPARC's layout, as it would be reduced with this distance and inclination.

    `gas` is the central Σ of a Gaussian one. Vdisk is Freeman's (1970).
    """
    i, given = np.radians([inclination, INCLINATION])
    speed, density = np.sin(given) / np.sin(i), np.cos(i) / np.cos(given)
    r = np.linspace(0.6, 14.4, 24)
    v_c, light, y = 165 * r / np.hypot(r, 1.6), LIGHT * np.exp(-r / SCALE), r / (2 * SCALE)
    own = 4 * np.pi * GALACTIC.G * 1e6 * LIGHT * SCALE * y**2 * (i0e(y) * k0e(y) - i1e(y) * k1e(y))
    if noise:
        v_c, light = noise.normal(v_c, SPEED_ERROR), light * noise.lognormal(0, LIGHT_ERROR, len(r))
    columns = {
        "Rad": r * distance,
        "Vobs": v_c * speed,
        "errV": np.full_like(r, SPEED_ERROR * speed),
        "Vdisk": np.sqrt(own * distance * density),
        "SBdisk": light * density,
    } | ({"Sigma_gas": gas * np.exp(-((r / 8) ** 2)) * density} if gas else {})
    np.savetxt(file, np.transpose(list(columns.values())), "%.6g", header=" ".join(columns))
    thickness = {"profile": "sech2", "scale": HEIGHT * distance}
    model = {"kind": "sparc", "file": str(file), "Q": Q, "thickness": thickness}
    return model | ({"gas": {"sound_speed": 10, "thickness": thickness.copy()}} if gas else {})


def search(model: dict[str, Any], gamma_min: float = FLOOR, **keys: Any) -> Answer:
    """What the command finds, without its pool."""
    document = Document({"model": model, "eig": {"gamma_min": gamma_min}, "limit": keys})
    first, *rest = read_limits(document, MemoryStore()).tasks
    assert isinstance(first, Nominal)
    nominal = Finder(first.galaxy(), first.wavenumbers, WIDTH).outcome().limit
    draws = [
        Found(task, Finder(task.galaxy(), task.wavenumbers, DRAWN_WIDTH, nominal).outcome().limit)
        for task in rest
        if isinstance(task, LimitSearch)
    ]
    return Answer(first, Found(first, nominal), draws)


def grows(model: Any, m: int, gamma_min: float = FLOOR) -> bool:
    """By a plain run."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = discmodes.solve(model, m=m, gamma_min=gamma_min, tolerance=1e-2, margin=False)
    return any(each["status"] != "spurious" for each in result.summary["modes"])


def holds(found: Found, lighter: tuple[float, ...] = LIGHTER) -> Check:
    """Every m is stable at each of the lighter ratios, and the limit's own cause holds 5% over it."""
    galaxy: Galaxy = found.task.galaxy()
    limit = found.limit
    assert limit
    under = limit.stable_to if limit.obstacle else limit.at_most
    missed = [
        f"m = {m} at {share:g}"
        for share in (lighter if under else ())
        for disc in [galaxy.disc(share * under)]
        for m in found.task.wavenumbers
        if grows(disc, m, galaxy.floor)
    ]
    if limit.m is not None and not limit.obstacle:
        over = 1.05 * limit.at_most or limit.trials[0].mass_to_light
        missed += [] if grows(galaxy.disc(over), limit.m, galaxy.floor) else ["stable above it"]
    return f"{limit.at_most:.3f}, {limit.cause}, m = {limit.m}: {', '.join(missed) or 'holds'}", not missed


def plain(folder: Path, draws: int = 8) -> Iterator[Check]:
    """A matched galaxy with gas and noisy data."""
    model = made_up(folder / "plain.dat", noise=np.random.default_rng(0), gas=8) | {"match": True}
    answer = search(model, draws=draws, uncertain=ERRORS | {"gas": 0.2})
    yield from map(holds, (answer.nominal, *answer.draws))


def scaling(folder: Path) -> Iterator[Check]:
    """Files that are reduced anew, with the floor in step."""
    first = search(made_up(folder / "first.dat") | {"match": True}, draws=0).nominal.value or math.nan
    for distance, inclination in ((1.5, INCLINATION), (1.0, 35.0), (0.7, 72.0)):
        i, given = np.radians([inclination, INCLINATION])
        speed = np.sin(given) / np.sin(i)
        model = made_up(folder / f"{distance}.dat", distance, inclination) | {"match": True}
        found = search(model, FLOOR * speed / distance, draws=0).nominal.value or math.nan
        miss = found / first * distance * np.cos(i) / np.cos(given) / speed**2 - 1
        yield f"distance × {distance:g}, i = {inclination:g}°: off the law by {miss:+.2%}", abs(miss) < 0.02


def coverage(folder: Path, galaxies: int = 40, draws: int = 16, only_data: bool = False) -> Iterator[Check]:
    """One true galaxy is observed many times, each with its own mistakes. Only m = 2 is solved."""
    truth = search(made_up(folder / "true.dat"), m=[2], draws=0).nominal.value or math.nan
    rng, inside, misses = np.random.default_rng(1), 0, []
    for number in range(galaxies):
        errors = rng.normal(0, [0.1, 3, 0.25, 0.1]) * (not only_data)
        inclination = INCLINATION + errors[1]
        model = made_up(folder / f"{number}.dat", math.exp(errors[0]), inclination, rng)
        model["thickness"]["scale"] *= math.exp(errors[2])
        model["Q"] *= math.exp(errors[3])
        uncertain = (
            {"data": True} if only_data else ERRORS | {"inclination": {"value": inclination, "error": 3}}
        )
        answer = search(model, m=[2], draws=draws, seed=number, uncertain=uncertain)
        low, median, high = (answer.quantile(share) or math.nan for share in (0.16, 0.5, 0.84))
        inside += low <= truth <= high
        misses.append(math.log(median / truth) / (math.log(high / low) / 2 / ndtri(0.84)))
        yield f"  {median:.3f} ({low:.3f} to {high:.3f}), against {truth:.3f}", True
    text = f"the truth is inside {inside} of {galaxies} intervals of {draws} draws"
    text += f"; in their half-widths, the misses have a mean of {np.mean(misses):+.2f}"
    yield (
        f"{text} and an rms of {np.sqrt(np.mean(np.square(misses))):.2f}",
        (binomtest(inside, galaxies, 0.68).pvalue > 0.05),
    )


def coverage_of_data(folder: Path, galaxies: int = 40, draws: int = 16) -> Iterator[Check]:
    """The same with the noise of v_c and Σ alone, which the other errors would hide."""
    return coverage(folder, galaxies, draws, only_data=True)


def catalogue(folder: Path) -> Iterator[Check]:
    """Each is matched and thick, with its gas."""
    if not (source := os.environ.get("SPARC")):
        yield "not run, since SPARC is not set", True
    for file in sorted(Path(source).glob("*_rotmod.dat")) if source else ():
        thickness = {"profile": "sech2", "scale": 0.4}
        model = {"kind": "sparc", "file": str(file), "match": True, "thickness": thickness, "gas": True}
        try:
            text, passed = holds(search(model, draws=0).nominal, LIGHTER[:1])
        except discmodes.InputError as refusal:
            text, passed = f"refused: {refusal}", True
        yield f"{file.name}: {text}", passed


PARTS: dict[str, Any] = {
    each.__name__: each for each in (plain, scaling, coverage, coverage_of_data, catalogue)
}


def main(names: list[str]) -> int:
    failed = 0
    for name, _, sizes in (each.partition("=") for each in names or PARTS):
        if name not in PARTS:
            sys.exit(f"there is no part {name}; the parts are {', '.join(PARTS)}")
        with TemporaryDirectory() as folder:
            for text, passed in PARTS[name](Path(folder), *map(int, filter(None, sizes.split(",")))):
                print(f"{name}: {text}{'' if passed else '  FAILED'}", flush=True)
                failed += not passed
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
