"""`limit`, against plain runs, formulas and galaxies that are reduced anew."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest
import yaml
from command import discmodes
from scipy.special import i0, i1, k0, k1

import discmodes as package
from benchmarks.limit import INCLINATION, LIGHT, SCALE, grows, made_up, search
from discmodes.basics.errors import InputError
from discmodes.inputs.drawn import Draw
from discmodes.models.curves import Points, falling_curve
from discmodes.models.rotation_curve import rotation_curve
from discmodes.pipeline.store import MemoryStore
from discmodes.pipeline.watcher import Watcher
from discmodes.report.limit import words
from discmodes.results.limit import Limit
from discmodes.spec.document import Document
from discmodes.sweep.limit.galaxy import Galaxy
from discmodes.sweep.limit.search import Search
from discmodes.sweep.limit.spread import Answer, Found
from discmodes.sweep.limit.study import FLOOR, read_limits

GEOMETRY = {"distance": 0.2, "inclination": {"value": INCLINATION, "error": 8}}


def tasks_of(model, said=None, **keys):
    store = MemoryStore(Watcher(warn=(said if said is not None else []).append))
    return read_limits(Document({"model": model, **keys}), store).tasks


@pytest.fixture
def model(tmp_path):
    return made_up(tmp_path / "NGC0024_rotmod.dat")


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limit")
    model = made_up(folder / "galaxy.dat")
    spec = {"model": model, "limit": {"m": [2, 3], "draws": 1, "uncertain": GEOMETRY}}
    (folder / "spec.yaml").write_text(yaml.safe_dump(spec))
    arguments = ("limit", folder / "spec.yaml", "--out", folder, "--jobs", 1, "--json")
    return folder, model, discmodes(*arguments).json, arguments


def test_plain_runs_are_stable_under_the_limit_and_not_over_it(done):
    _, model, summary, _ = done
    found = summary["limit"]
    assert found["cause"] == "mode"
    assert not any(grows(model | {"mass_to_light": 0.95 * found["nominal"]}, m) for m in (2, 3))
    assert grows(model | {"mass_to_light": 1.05 * found["nominal"]}, found["m"])


def test_a_draw_is_the_galaxy_reduced_with_another_distance_and_inclination(done):
    folder, _, summary, _ = done
    (draw,) = summary["limit"]["draws"]
    assert abs(draw["limit"] / summary["limit"]["nominal"] - 1) > 0.1
    anew = made_up(folder / "anew.dat", draw["distance"], draw["inclination"])
    assert not any(grows(anew | {"mass_to_light": 0.95 * draw["limit"]}, m) for m in (2, 3))
    assert grows(anew | {"mass_to_light": 1.05 * draw["limit"]}, draw["m"])
    assert package.discs.sparc(anew["file"]).maximal_mass_to_light == pytest.approx(draw["maximal"], rel=1e-4)


def test_the_limit_scales_with_distance_and_inclination(done):
    folder, _, summary, _ = done
    i, given = np.radians([40, INCLINATION])
    anew, speed = made_up(folder / "far.dat", 1.5, 40), np.sin(given) / np.sin(i)
    found = search(anew, FLOOR * speed / 1.5, m=summary["limit"]["m"], draws=0).nominal.value
    law = np.sin(given) ** 2 * np.cos(given) / (1.5 * np.sin(i) ** 2 * np.cos(i))
    assert found == pytest.approx(law * summary["limit"]["nominal"], rel=0.02)


def test_it_leaves_its_answer_and_no_kernel_and_resumes(done):
    folder, _, summary, arguments = done
    assert summary["verdict"].startswith(f"Υ < {summary['limit']['nominal']:.2f} (")
    assert "halo and bulge are rigid" in summary["assumptions"][0]
    assert summary["limit"]["held"] == ["thickness", "dispersion", "data"]
    assert {path.name.partition("-")[0] for path in (folder / "_store").glob("*.h5")} == {"point"}
    assert {"limit.png", "limit.pdf", "draws.csv", "report.html"} < {
        path.name for path in (folder / "spec/limit").iterdir()
    }
    assert discmodes(*arguments, "--status").json["finished"] == 2
    assert discmodes(*arguments, "--status", "--set", "limit.draws=3").json["not_started"] == 2


def test_a_catalogue_has_a_row_and_a_reason_for_each_galaxy(tmp_path):
    model = made_up(tmp_path / "a_rotmod.dat") | {"Q": 4}
    (tmp_path / "b_rotmod.dat").write_text("Rad Vobs\n1 2\n")
    spec = {"model": model, "sweep": {"model.file": "*_rotmod.dat"}, "limit": {"m": 2, "draws": 0}}
    (tmp_path / "all.yaml").write_text(yaml.safe_dump(spec))
    done = discmodes("limit", tmp_path / "all.yaml", "--out", tmp_path, "--jobs", 1)
    assert done.status == 0, done.err
    hot, bad = csv.DictReader((tmp_path / "all/limit/limit.csv").read_text(encoding="utf-8").splitlines())
    assert (hot["status"], hot["cause"], bad["status"]) == ("limited", "no equilibrium", "refused")
    assert "b_rotmod.dat" in bad["note"]
    # Jeans's equation, for an exponential disc at a fixed Q in this curve, from 10% to 90% of its mass.
    r = np.linspace(0.532, 3.89, 2000) * SCALE
    v_c, Sigma = 165 * r / np.hypot(r, 1.6), 1e6 * LIGHT * np.exp(-r / SCALE)
    sigma_r = 4 * 3.36 * 4.301e-6 * Sigma / (v_c / r * np.sqrt(2 + 2 / (1 + (r / 1.6) ** 2)))
    load = -(sigma_r**2) * (1 + np.gradient(np.log(Sigma * sigma_r**2), np.log(r))) / v_c**2
    assert float(hot["nominal"]) == pytest.approx(load.max() ** -0.5, rel=0.02)


def test_a_drawn_galaxy_has_the_gas_and_the_weight_of_one_reduced_anew(tmp_path):
    draw = Draw(1.3, (40, INCLINATION), thickness=1.2, dispersion=0.9, gas=1.1)
    galaxy = Galaxy(tasks_of(made_up(tmp_path / "a.dat", gas=10))[0].document, draw)
    anew = made_up(tmp_path / "b.dat", 1.3, 40, gas=10)
    anew["Q"], anew["gas"]["sound_speed"] = 0.9 * anew["Q"], 11
    anew["thickness"]["scale"] *= 1.2
    true, drawn, r = Galaxy(tasks_of(anew)[0].document), galaxy.disc(0.4), np.array([2.0, 6.0])
    whole = true.disc(0.4)
    assert drawn.sigma_r(r) * draw.speed == pytest.approx(whole.sigma_r(1.3 * r), rel=1e-3)
    assert drawn.gas.sound_speed(r) * draw.speed == pytest.approx(11)
    Q = drawn.gas.Q(drawn.potential, drawn.units.G, r)
    assert pytest.approx(whole.gas.Q(whole.potential, whole.units.G, 1.3 * r), rel=1e-3) == Q
    assert 1.3 * drawn.thickness.scale == pytest.approx(whole.thickness.scale)
    assert galaxy.maximal == pytest.approx(true.maximal, rel=1e-3)
    assert galaxy.floor == pytest.approx(FLOOR * 1.3 / draw.speed)


def test_the_discs_own_curve_is_freemans(model):
    galaxy = Galaxy(tasks_of(model | {"thickness": None, "active_fraction": 0.5})[0].document)
    v2 = 4 * np.pi * 4.301 * LIGHT * SCALE * 1.21 * (i0(1.1) * k0(1.1) - i1(1.1) * k1(1.1))
    assert galaxy.scale_length == pytest.approx(SCALE, rel=0.01)
    assert galaxy.pull(np.array([2.2 * SCALE])) == pytest.approx(v2, rel=0.01)


@pytest.mark.parametrize("quantity", ["v_c", "SBdisk"])
def test_drawn_curves_scatter_as_the_fits_miss_the_truth(quantity):
    r, rng, misses, moves = np.linspace(0.6, 14.4, 16), np.random.default_rng(0), [], []
    truth = 165 * r / np.hypot(r, 1.6) if quantity == "v_c" else 900 * np.exp(-r / 2.5) / (1 + r / 9)
    fitted = rotation_curve if quantity == "v_c" else lambda points: falling_curve(points, True)
    for number in range(12):
        seen = truth * rng.lognormal(0, 0.03, len(r))
        points = Points("", quantity, tuple(range(len(r))), tuple(r), tuple(seen), tuple(0.03 * seen))
        deviates = Draw(curves=((), (), ()), seed=(number,)).deviates(quantity)
        best, moved = (fitted(replace(points, deviates=each)).log_value(r) for each in ((), deviates))
        misses.append(best - np.log(truth))
        moves.append(moved - best)
    assert np.std(moves) / np.std(misses) == pytest.approx(1, abs=0.3)


MARGINS = {
    "a plain fall": ({2: lambda x: -0.6 * (x + 0.5), 3: lambda x: 0.3 - x}, -0.5),
    "another m overtakes": ({2: lambda x: -0.3 * (x + 0.3), 3: lambda x: -1.1 * (x + 0.4)}, -0.4),
    "a window under the start": ({2: lambda x: 0.2 - x, 3: lambda x: 0.4 * (x + 2) ** 2 - 0.1}, -2.5),
    "a window between two stable discs": ({2: lambda x: 2 * (x + 0.3) ** 2 - 0.08}, -0.5),
}


@pytest.mark.parametrize(("margins", "least"), MARGINS.values(), ids=MARGINS)
@pytest.mark.parametrize("start", [-1.2, -0.6, 0])
def test_the_search_finds_the_least_ratio_from_any_start(margins, least, start):
    found = Search(lambda x, m: margins[m](x), list(margins), -4, 0.1, 0.03)
    found.run(start)
    assert found.crossing() == pytest.approx(least, abs=0.005)
    assert sum(map(len, found.found.values())) < 12 * len(margins)


def test_the_search_goes_on_past_a_mode_that_is_not_confirmed():
    found = Search(lambda x, m: -0.7 - x, [2], -4, 0.1, 0.03, confirm=lambda x, m: -0.6 - x)
    found.run(-1.2)
    assert found.unstable[0] == pytest.approx(-0.585, abs=0.015)


def test_the_search_ends_at_the_lightest_the_ceiling_or_a_refusal():
    def ended(margin):
        (found := Search(margin, [2], -4, 0, 0.03)).run(-0.7)
        return found.unstable, found.stable_to

    assert ended(lambda x, m: -0.1) == ((-4, 2), -math.inf)
    assert ended(lambda x, m: 2 - x) == ((0, None), pytest.approx(-0.015, abs=0.015))
    assert ended(lambda x, m: None if x > -1 else 2 - x) == ((0, None), pytest.approx(-1.015, abs=0.015))


def answer_with(tasks, limit_of):
    first, *rest = (Found(task, limit_of(task.draw)) for task in tasks)
    return Answer(tasks[0], first, rest)


def by_formula(draw):
    ratio = 0.5 * draw.dispersion / draw.distance
    return Limit(ratio, "mode", ratio, m=3, maximal=0.6)


def test_the_draws_give_the_quantiles_and_the_spread_of_a_formula(model):
    keys = {"draws": 64, "uncertain": {"distance": 0.2, "dispersion": 0.1, "thickness": 0.3}}
    answer, width = answer_with(tasks_of(model, limit=keys), by_formula), math.hypot(0.2, 0.1)
    for share, deviate in ((0.16, -1), (0.5, 0), (0.84, 1)):
        assert answer.quantile(share) == pytest.approx(
            0.5 * math.exp(deviate * width), abs=answer.sampling_error(share)
        )
    assert answer.spread() == pytest.approx(
        {"distance": 0.8, "dispersion": 0.2, "thickness": 0, "other": 0}, abs=0.02
    )
    assert answer.ruled_out == pytest.approx(0.79, abs=0.04)
    assert "set by an m = 3 mode; a maximal disc has 0.60, and is ruled out in" in words.sentence(answer)


def test_a_draw_that_fails_is_counted_and_can_only_weaken_the_limit(model):
    tasks = tasks_of(model, limit={"draws": 16, "uncertain": {"distance": 0.2}})
    whole = answer_with(tasks, by_formula)
    partial = answer_with(tasks, lambda draw: None if draw.distance > 1.15 else by_formula(draw))
    assert (len(partial.draws), len(partial.unresolved)) == (16, 4)
    assert partial.quantile(0.5) > whole.quantile(0.5) == partial.quantile(0.5, side=0)
    assert partial.quantile(0.84) is None
    assert "4 failed" in " ".join(words.details(partial))


def test_a_limit_that_is_only_bounded_is_not_given_as_a_number(model):
    limit = Limit(0.9, "rotation curve", 0.4, obstacle="The DF cannot be matched.", maximal=0.9)
    answer = answer_with(tasks_of(model, limit={"draws": 0}), lambda draw: limit)
    assert (answer.nominal.value, words.status(answer)) == (None, "bounded")
    assert "stable up to Υ = 0.40" in words.sentence(answer)


SPARC_TABLE = """\
Byte-by-byte Description of file: Table1.mrt
   Bytes Format Units  Label   Explanations
   1- 11 A11    ---    Galaxy  Name
  12- 13 I2     ---    T       Type (1)
  14- 19 F6.2   Mpc    D       Distance
  20- 24 F5.2   Mpc  e_D       Its error
  25- 26 I2     ---  f_D       Method (2)
  27- 30 F4.1   deg    Inc     Inclination
  31- 34 F4.1   deg  e_Inc     Its error
 100-113 A14    ---    Ref.    References
Note (1): 0 = S0, 1 = Sa, 2 = Sab, 3 = Sb, 4 = Sbc
-------------------------------------------
    NGC0024  5  10.00  2.00  3 90.0  3.0 Aa01,Bb02,Cc03
"""


@pytest.mark.parametrize("table", [SPARC_TABLE, "Name,Dist,e_Dist,i,e_i\nNGC 24,10,2,90,3\n"])
def test_sparcs_table_gives_the_distance_and_the_inclination(model, tmp_path, table):
    (tmp_path / "table.mrt").write_text(table)
    nominal, *draws = tasks_of(model, limit={"sparc_table": str(tmp_path / "table.mrt")})
    assert (nominal.errors.distance, nominal.errors.inclination.value) == (0.2, 90)
    assert (nominal.customary, nominal.held) == (("thickness", "dispersion", "data"), ())
    # Seen edge-on, a disc's brightness does not hang on the last degrees.
    near = [each.draw.disc / each.draw.distance for each in draws if each.draw.inclination[0] > 85]
    assert near == pytest.approx([1] * len(near), abs=0.01)
    assert len(near) > 50


def test_errors_that_are_not_given_or_not_used_are_named(model):
    assert tasks_of(model)[0].held == ("inclination",)
    tasks = tasks_of(model, said := [], limit={"uncertain": {"gas": 0.2}})
    assert len(tasks) == 1
    assert ["has no gas" in said[0], "nothing is drawn" in said[1]] == [True, True]


def test_a_custom_galaxy_of_several_populations_keeps_their_ratios_in_step(model):
    table = {"kind": "table", "file": model["file"]}
    populations = [{"Sigma": table | {"mass_to_light": each}, "Q": 2} for each in (0.3, 0.1)]
    custom = {"kind": "custom", "units": "galactic", "potential": [table]}
    both = Galaxy(tasks_of(custom | {"populations": populations})[0].document)
    one = Galaxy(tasks_of(custom | populations[0])[0].document)
    assert both.maximal == pytest.approx(0.75 * one.maximal, rel=1e-3)
    with pytest.raises(InputError, match="own_gravity would grow"):
        tasks_of(custom | populations[0] | {"potential": [table, {"kind": "own_gravity"}]})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"model": {"kind": "exponential"}}, "surface brightness"),
        ({"limit": {"uncertain": {"distance": 10}}}, "write 0.1 for 10%"),
        ({"limit": {"uncertain": {"inclination": 3}}}, "value: 71, error: 3"),
        ({"limit": {"sparc_table": __file__ + ".none"}}, "limit.sparc_table"),
        ({"eig": {"gamma_min": 0}}, "floor above 0"),
        ({"sweep": {"model.mass_to_light": [1, 2]}}, "cannot sweep"),
    ],
)
def test_what_has_no_limit_is_refused(model, keys, message):
    with pytest.raises(InputError, match=message):
        tasks_of(**{"model": model} | keys)


def test_python_says_when_the_gas_alone_has_no_equilibrium(tmp_path):
    model = made_up(tmp_path / "a.dat", gas=10)
    model["gas"]["sound_speed"] = 150
    found = package.limit(model, draws=0, jobs=1)
    assert (found.nominal, found.cause, found.median) == (0, "no equilibrium", None)
    assert "No equilibrium has this gas" in found.verdict
