"""The approximate T of the continuous disc, and the margin's scan, against the exact T."""

import numpy as np
import pytest
from solving import response_of

from discmodes import discs
from discmodes.pipeline.plan import make_plan
from discmodes.refinement.tracks import Resolution
from discmodes.response.responder import Strip
from discmodes.response.sums import Terms, n
from discmodes.response.tree import Tree
from discmodes.spectrum.margin import find_margin
from discmodes.spectrum.query import Searched
from discmodes.spectrum.search import Search
from discmodes.spectrum.symmetric import eigenvalues, pivots


@pytest.fixture(scope="module")
def response():
    plan = make_plan(discs.exponential(), gamma_min=-0.01)
    return response_of(plan, plan.family(-0.01).level(Resolution()))


def exact(response, omega):
    """Rᵀ M R, straight from its definition."""
    (stars,) = response.responders
    x, u = omega - stars.poles.d, stars.U[stars.poles.row] @ response.R[0]
    return u.T * (stars.poles.weight * (1 - (1 - 1j * x * stars.poles.memory / n) ** -n) / x) @ u


@pytest.mark.parametrize("gamma", [0.03, 0.002, -0.01])
@pytest.mark.parametrize("accuracy", [1e-4, 1e-7])
def test_the_fast_response_and_its_slope_are_the_exact_ones(response, gamma, accuracy):
    omega = np.linspace(0.3, 3, 9) + 1j * gamma
    for each, M, slope in zip(
        omega, *response.approximation(Strip([(0.3, 3)], gamma), accuracy).at(omega), strict=True
    ):
        exact_slope = (exact(response, each + 1e-6) - exact(response, each - 1e-6)) / 2e-6
        assert np.linalg.norm(M - exact(response, each)) < 100 * accuracy * np.linalg.norm(M)
        assert np.linalg.norm(slope - exact_slope) < 1000 * accuracy * np.linalg.norm(slope)


def test_poles_that_pile_up_at_one_frequency_are_summed_from_near_and_far():
    d, u = 3 + 1e-6 * np.linspace(0, 1, 200), np.cos(np.arange(1000.0).reshape(200, 5) ** 2) / 10
    terms = Terms(d, np.ones(200), np.ones(200), u.astype(np.float32))
    omega = np.array([3.5, 20, 300]) + 0.01j
    for each, M in zip(omega, Tree(terms, Strip([(0, 300)], 0.01), 1e-4).at(omega)[0], strict=True):
        expected = u.T * ((1 - (1 - 1j * (each - d) / n) ** -n) / (each - d)) @ u
        assert np.linalg.norm(M - expected) < 1e-3 * np.linalg.norm(expected)


def test_the_answer_to_some_potentials_is_that_of_the_whole_matrix(response):
    omega, a = np.array([0.7 + 0.1j, 1.1 - 0.005j]), np.exp(1j * np.arange(2 * response.rank)).reshape(-1, 2)
    answer = response.answer(omega, response.potential(a))
    for k, M in enumerate(exact(response, each) for each in omega):
        assert response.vector(answer.source)[:, k] == pytest.approx(M @ a[:, k], rel=1e-9)
        assert answer.by_l()[1][:, k].sum() == pytest.approx(a[:, k].conj() @ M @ a[:, k], rel=1e-9)


@pytest.mark.parametrize("size", [1, 2, 3, 40])
def test_determinants_and_eigenvalues_of_symmetric_matrices_are_lapacks(size):
    M = np.random.default_rng(size).normal(size=(5, size, size, 2)).view(complex)[..., 0]
    M = M + M.mT
    assert pivots(M, 0 * M, np.zeros(5), 1.0)[:, :5].prod(axis=0) == pytest.approx(
        np.linalg.det(np.eye(size) - M)
    )
    assert np.sort(eigenvalues(M)) == pytest.approx(np.sort(np.linalg.eigvals(M)), abs=1e-6)


def test_a_matrix_that_cannot_be_reflected_still_has_its_eigenvalues():
    M = np.array([[[1, 2, 1], [2, 3, 1j], [1, 1j, 5]]])
    assert np.sort(eigenvalues(M)) == pytest.approx(np.sort(np.linalg.eigvals(M)))


def test_no_crossing_of_a_plain_scan_is_above_the_margins(response):
    region = (Searched(-np.inf, np.inf, 0.05),)
    search = Search(response, region, any_mass=True)
    margins, _ = find_margin(search, region)
    values = np.linalg.eigvals(search.fast(1e-4).at(np.arange(-3, 5, 0.002) + 0.05j)[0])
    nearly_real = np.abs(values.imag) < 0.01 * values.real
    assert values.real[nearly_real].max() * margins.mass[0] == pytest.approx(1, abs=0.03)
    assert np.abs(np.linalg.eigvals(exact(response, margins.omega[0])) * margins.mass[0] - 1).min() < 1e-8
