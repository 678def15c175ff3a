"""Ranges, the pool, branches, the threshold's search and the sizing of Slurm's jobs, each by itself."""

import math
import os
import signal
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from made_up_modes import mode, solution
from solving import solve_in_memory

from discmodes.basics.errors import InputError
from discmodes.equilibrium.classic import exponential
from discmodes.orbits.mesh import PaperMesh
from discmodes.pipeline.plan import make_plan
from discmodes.pipeline.store import Store
from discmodes.spec.sweep import Slurm, Threshold, ValueRange
from discmodes.sweep import pool, slurm
from discmodes.sweep.gather import Follower
from discmodes.sweep.records import Solve
from discmodes.sweep.schedule import Pending, in_order
from discmodes.sweep.tasks import Appraisal
from discmodes.sweep.threshold import find_threshold


def test_ranges_have_round_values_that_a_longer_range_meets_again():
    assert ValueRange(start=-0.3, stop=0.3, count=7).values() == [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]
    assert list(map(repr, ValueRange(start=50, stop=400, count=4, spacing="log").values())) == [
        "50",
        "100",
        "200",
        "400",
    ]
    short, long = ValueRange(start=0, stop=1, count=4), ValueRange(start=0, stop=20, count=61)
    assert short.values() == long.values()[:4]


@pytest.mark.parametrize(
    ("time", "minutes"),
    [
        (90, 90),
        ("90", 90),
        ("1:30", 2),
        ("12:00:00", 720),
        ("2-12", 3600),
        ("1-00:30", 1470),
        ("1-0:0:1", 1441),
    ],
)
def test_times_are_read_as_sbatch_reads_them(time, minutes):
    assert Slurm(time=time).minutes == minutes


def test_memory_is_in_gb_unless_it_has_a_unit():
    assert [Slurm(memory=each).megabytes for each in (1.5, "500M", "4g", "2 GB")] == [1536, 500, 4096, 2048]


def test_a_killed_worker_loses_only_its_own_item():
    signals = [signal.SIGCHLD, signal.SIGKILL, signal.SIGCONT]
    with closing(pool.Pool()) as workers:
        first, killed, last = (answer for _, answer in workers.map(signal.raise_signal, signals, 1))
    assert (first, last) == (None, None)
    assert "killed" in killed.cause


@pytest.mark.parametrize(("asked", "given"), [("8", "4"), ("3", "3")])
def test_workers_share_the_cores_among_their_blas_threads(monkeypatch, asked, given):
    monkeypatch.setattr(pool, "usable_cores", lambda: 8)
    for variable in pool.THREAD_VARIABLES:
        monkeypatch.setenv(variable, asked)
    with closing(pool.Pool()) as workers:
        assert [answer for _, answer in workers.map(os.getenv, ["OPENBLAS_NUM_THREADS"], 2)] == [given]
    assert os.environ["OPENBLAS_NUM_THREADS"] == asked


def branches_of(samples):
    """The frequencies along each branch."""
    follower, found = Follower(), {}
    for x, sample in samples:
        for branch, omega in zip(follower.add(x, sample), sample.likeness.omega, strict=True):
            found.setdefault(branch, []).append(omega)
    return sorted(found.values(), key=lambda branch: branch[0].real)


def test_two_modes_that_trade_frequencies_keep_their_branches():
    """By frequency alone, each would be taken for the other."""
    low, high = 1 + 0.2j, 1.1 + 0.3j
    before, after = (solution(mode(a, peak=1), mode(b, peak=2.5)) for a, b in ((low, high), (high, low)))
    assert branches_of([(0, Solve.of(before)), (1, Solve.of(after))]) == [[low, high], [high, low]]


def test_two_modes_of_one_shape_cross_on_their_own_courses():
    x = [0, 0.2, 0.45, 0.6, 1]
    rising, falling = ([1 + 0.3j + sign * (0.2 + 0.1j) * (each - 0.5) for each in x] for sign in (1, -1))
    samples = [Solve.of(solution(mode(a), mode(b))) for a, b in zip(rising, falling, strict=True)]
    assert branches_of(zip(x, samples, strict=True)) == [rising, falling]


def test_a_branch_ends_where_its_mode_does():
    points = [[mode(1 + 0.1j)], [mode(1 + 0.1j, peak=5)], [], [mode(1 + 0.1j, peak=5)]]
    assert len(branches_of(enumerate(Solve.of(solution(*modes)) for modes in points))) == 3


def test_long_steps_follow_a_real_disc_as_short_ones_do():
    """The second and third modes cross in γ, and their pattern speeds move by more than their distance."""
    plan = make_plan(exponential(), mesh=PaperMesh(41, 6, 0.05, 8), l_range=(-3, 3), gamma_min=0.1)
    values = np.linspace(0.4, 0.52, 13)
    samples = [Solve.of(solve_in_memory(replace(plan, disc=exponential(Sigma_s=x)))) for x in values]
    ends = samples[0].likeness.omega[:4]
    for sample in samples:  # over a short step, the nearest frequency is the same mode
        ends = sample.likeness.omega[np.abs(sample.likeness.omega - ends[:, None]).argmin(axis=1)]
    followed = {branch[0]: branch[-1] for branch in branches_of(zip(values[::6], samples[::6], strict=True))}
    assert [followed[start] for start in samples[0].likeness.omega[:4]] == list(ends)
    assert list(ends) != list(samples[-1].likeness.omega[:4])


def made_up_disc(growth, error=None, **more):
    def solve(x):
        status, gamma = "converged" if error else "unchecked", growth(x) + (error or 0) * math.sin(1e3 * x)
        return Solve.of(solution(*[mode(1 + 1j * gamma, status, error)] * (gamma > 0.02), **more), x)

    return solve


@pytest.mark.parametrize("error", [None, 1e-6, 1e-3])
@pytest.mark.parametrize(
    ("growth", "truth", "side"),
    [(lambda x: 0.1 * (x - 1), 1.2, "above"), (lambda x: 0.2 * math.sqrt(max(2 - x, 0)), 1.99, "below")],
)
def test_a_thresholds_error_covers_the_bracket_and_the_error_of_the_growth_rate(growth, truth, side, error):
    crossing, _ = find_threshold(
        made_up_disc(growth, error), Threshold(key="x", between=(0, 3), precision=1e-4)
    )
    assert abs(crossing.value - truth) <= crossing.error < 1e-4 + 30 * (error or 0)
    assert (crossing.side, crossing.status) == (side, "converged" if error else "unchecked")


@pytest.mark.parametrize(
    ("solve", "status"),
    [
        (made_up_disc(lambda x: 1), "unstable"),
        (made_up_disc(lambda x: 0), "stable"),
        (made_up_disc(lambda x: 0, doubts=("out of time",)), "unconverged"),
        (made_up_disc(lambda x: (x > 1) * (1 + x), 1e-6), "unconverged"),  # lost, far above the floor
    ],
)
def test_a_threshold_that_is_not_shown_is_not_claimed(solve, status):
    assert find_threshold(solve, Threshold(key="x", between=(0, 3)))[0].status == status


def smooth_disc(growth, floor, error=1e-7):
    """Beside its mode it has a damped one, and a zero near the axis that is no mode."""

    def solve(x):
        others = [mode(1.3 - 0.03j, "converged", error, peak=4), mode(0.9 - 1e-3j, "unconverged", 0.01)]
        modes = [mode(1 + 0.1 * x + 1j * growth(x), "converged", error), *others]
        return Solve.of(solution(*(each for each in modes if each.growth_rate > floor), gamma_min=floor), x)

    return solve


@pytest.mark.parametrize("floor", [0, -0.05])
@pytest.mark.parametrize(
    ("growth", "truth", "most"),
    [
        (lambda x: 0.1 * (x - 1.234), 1.234, 7),
        (lambda x: 0.1 * math.log((x + 1) / 1.7), 0.7, 11),
        (lambda x: 0.05 * (2 - x**2), math.sqrt(2), 11),
        (lambda x: 0.1 * math.tanh(30 * (x - 2.2)), 2.2, 21),
    ],
)
def test_the_true_threshold_is_where_growth_ends_and_smoothness_saves_solves(growth, truth, most, floor):
    """Bisection would take 21."""
    crossing, solves = find_threshold(
        smooth_disc(growth, floor), Threshold(key="x", between=(0, 3), precision=1e-5)
    )
    assert abs(crossing.value - truth) <= crossing.error < 2e-5
    assert growth(crossing.stable_at) <= 0 < growth(crossing.unstable_at)
    assert abs(crossing.stable_at - crossing.unstable_at) <= 1e-5
    assert (crossing.status, crossing.gamma_min) == ("converged", 0)
    assert len(solves) <= most


def test_a_growth_rate_that_is_not_smooth_still_ends_in_a_true_bracket():
    solve = smooth_disc(lambda x: 0.01 * (x - 1.1) ** 9 + 1e-30, -1, 1e-40)
    crossing, solves = find_threshold(solve, Threshold(key="x", between=(0, 3)))
    assert abs(crossing.value - 1.1) < 0.004
    assert len(solves) <= 3 * 12


@pytest.mark.parametrize(
    ("count", "seconds", "jobs"), [(3, 1, 3), (80, 1, 8), (600, 60, 60), (5000, 900, 1000)]
)
def test_default_jobs_fit_one_array_and_have_room_for_their_points(count, seconds, jobs):
    pending = [Pending("", None, Appraisal(seconds, 1e9, 2e9, "", []))] * count
    size = slurm.points_per_job(pending, Slurm(), 1001)
    assert math.ceil(count / size) == jobs
    minutes, megabytes = slurm.limits([pending[:size]], Slurm(), 1)
    assert 2 * size * seconds < 60 * minutes < 600 + 10 * size * seconds
    assert 2e9 < megabytes * 2**20 < 4e9


@pytest.mark.parametrize("out", ["a\ntouch b", "100%j", "a\\b"])
def test_a_folder_that_sbatch_would_misread_is_refused(monkeypatch, tmp_path, out):
    pytest.importorskip("submitit")
    monkeypatch.setattr(slurm.shutil, "which", lambda name: name)
    with pytest.raises(InputError, match="choose an --out"):
        slurm.require_slurm(Store(tmp_path / out))


def test_a_machine_without_slurm_says_so(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="--slurm needs"):
        slurm.require_slurm(Store(tmp_path))


def test_the_costliest_point_of_each_kernel_goes_first():
    costs = {"a1": 1, "a2": 1, "a3": 2, "b1": 1, "b2": 1, "c1": 5}
    pending = [Pending(key, None, Appraisal(seconds, 0, 0, key[0], [])) for key, seconds in costs.items()]
    assert [each.key for each in in_order(pending)] == ["c1", "a3", "b1", "a1", "a2", "b2"]
