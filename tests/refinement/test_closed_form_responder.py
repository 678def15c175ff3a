"""A new kind of responder takes one file: this one. The search, the margin and the bars serve it unchanged.

Each of its potentials meets two bands of oscillators, of opposite signs, whose frequencies are spread as
Lorentzians. So M = s/(ω − c − 1 + iw) − s/(ω − c + 1 + iw), and the modes are at c − iw ± √(1 + 2s), with
s < 0. It is "discretised" by an error in s that falls to a third with each step.
"""

from dataclasses import dataclass

import numpy as np
import pytest

from discmodes.refinement.budget import Budget, Load, Spending
from discmodes.refinement.goal import Goal
from discmodes.refinement.judge import judge
from discmodes.refinement.modes import ModeLevels
from discmodes.refinement.refine import refine
from discmodes.refinement.spectrum import examine
from discmodes.refinement.tracks import Resolution
from discmodes.response.matrix import Response
from discmodes.response.responder import Answer, Responder, Shifts, Source
from discmodes.spectrum.query import Query
from discmodes.spectrum.roots import find_roots

WIDTH = 0.1
TERMS = Source("terms", "the terms of the series", rate=1 / 3)


@dataclass
class Bands(Responder):
    s: np.ndarray
    centre: np.ndarray
    steps: int

    def diagonal(self, omega, power=1):
        """M, or −M′, by (potential, ω)."""
        x, s = omega - self.centre[:, None] + 1j * WIDTH, self.s[:, None] * (1 + 0.02 / 3**self.steps)
        return s / (x - 1) ** power - s / (x + 1) ** power

    def answer(self, omega, V):
        source, slope = self.diagonal(omega) * V, -np.sum(self.diagonal(omega, 2) * V**2, axis=(0, 1))
        return Answer(source, slope, {("bands", 0): np.sum(V.conj() * source, axis=(0, 1))})

    def shifts(self, omega, V, energy):
        finer = Bands(self.s, self.centre, self.steps + 1)
        return Shifts({TERMS: np.sum(finer.diagonal(omega) * V**2, axis=(0, 1)) - energy})

    def approximation(self, R, strip, accuracy):
        return Matrices(self, R[0])


class Matrices:
    def __init__(self, bands, R):
        self.bands, self.R = bands, R
        self.span, self.strength = (bands.centre.min() - 1, bands.centre.max() + 1), 3 * np.abs(bands.s).sum()

    def at(self, omega):
        diagonals = np.array([self.bands.diagonal(omega), -self.bands.diagonal(omega, 2)])
        return np.einsum("ja,wjp,jb->wpab", self.R, diagonals, self.R, order="C")

    def scale(self, omega):
        return (omega.imag + WIDTH) / 2


class Levels:
    """Two responders, which share a gravity. Each answers one of the two potentials."""

    def __init__(self, s, centre):
        self.parts = [(np.array(s) * own, np.array(centre)) for own in np.eye(2)]

    def solve(self, resolution, floor, query):
        T = Response([Bands(*each, resolution["terms"]) for each in self.parts], np.eye(2)[None, None])
        return examine(T, find_roots(T, query))

    def load(self, resolution, floor, roots, effort):
        return Load(work=0.01 * 1.5 ** resolution["terms"], memory_gb=0)


def solve(s, centre, tolerance, **goal):
    solver, goal = Levels(s, centre), Goal(0.05, 0.05, **goal)
    levels = ModeLevels(goal, solver.solve(Resolution(), 0.05, Query(goal.region(0.05))), 0.05, solver)
    refined = refine(levels, Resolution(terms=1), tolerance, Spending(Budget()), levels.first_tracks())
    return judge(levels, refined, tolerance)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-7])
def test_its_modes_are_found_within_their_bars(tolerance):
    judged = solve([-1.0, -0.625], [3.0, -2.0], tolerance)
    assert not judged.doubts
    for found, omega in zip(judged.frequencies.values(), [3 + 0.9j, -2 + 0.4j], strict=True):
        assert found.status == "converged"
        assert found.error / 3 < abs(found.omega - omega) < found.error < tolerance * abs(omega)


def test_its_margin_is_found_within_its_bar():
    judged = solve([-0.2, -0.4], [3.0, -2.0], 1e-6, margin=True)
    margin, factor = judged.margin, (1 + (0.05 + WIDTH) ** 2) / 0.8
    assert not judged.frequencies
    assert margin.status == "converged"
    assert margin.error / 3 < abs(margin.factor - factor) < margin.error < 1e-6 * factor
    assert margin.omega == pytest.approx(-2 + 0.05j)


def test_a_budget_that_runs_out_names_its_own_source_of_error():
    found = solve([-1.0, -0.625], [3.0, -2.0], 1e-30).frequencies.values()
    assert [each.limited_by.split(",")[0] for each in found] == [TERMS.name] * 2
