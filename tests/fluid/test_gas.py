"""Gas as a responder, against a closed form, published modes, a second solver and a conservation law."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
from galaxies import CONFIGS
from scipy import sparse
from scipy.sparse.linalg import eigs

import discmodes
from discmodes import InputError, discs
from discmodes.api.solving import job_of
from discmodes.fluid.responder import Fluid, matrices
from discmodes.kernel.multiscale import MultiscaleBasis
from discmodes.models.gas import GAS, Gas
from discmodes.models.potential import Potential
from discmodes.models.potentials.simple import Logarithmic
from discmodes.models.profiles import PowerLaw, Profile
from discmodes.orbits.stretch import Stretch
from discmodes.pipeline import stages
from discmodes.pipeline.chain import Chain
from discmodes.pipeline.solve import solve_plan
from discmodes.pipeline.store import MemoryStore
from discmodes.results.stability import stability, true_modes
from discmodes.spectrum.contour import outline
from discmodes.spectrum.search import Search
from discmodes.spectrum.winding import Determinant, turns

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def cored(central, scale):
    return {"kind": "exponential", "central": central, "scale": scale, "core": 1}


def sech2(scale):
    return {"profile": "sech2", "scale": scale}


FLAT = {"kind": "custom", "units": "natural", "potential": [{"kind": "logarithmic", "v0": 1, "core": 1}]}
KUZMIN = {"kind": "kuzmin", "mass": 1, "a": 1}
SOUND = {"kind": "power_law", "value": 30**-0.5, "power": 0.5, "core": 1}
POLYTROPE = FLAT | {"potential": [KUZMIN], "gas": {"Sigma": KUZMIN, "sound_speed": SOUND}}
ALONE = FLAT | {"gas": {"Sigma": cored(0.6, 1.2), "sound_speed": 0.25, "thickness": sech2(0.1)}}
STARS = FLAT | {"Sigma": cored(0.33, 1), "sigma_r": cored(0.48, 2.5), "L0": 0.1, "thickness": sech2(0.15)}
MIXED = STARS | {"gas": {"Sigma": cored(0.05, 1.6), "sound_speed": 0.13, "thickness": sech2(0.1)}}


@pytest.mark.parametrize(
    ("model", "floor", "modes", "uncertainty"),
    [
        # The disc of Aoki, Noguchi & Iye 1979; the values are those of the repository KerwannTEP/LiRA.
        (POLYTROPE, 1.1, [1.7813198 + 1.7929542j, 1.6713351 + 1.4987822j, 1.5423667 + 1.2189392j], 1e-6),
        # These are from a separate solver, on a staggered grid.
        (ALONE, 0.55, [1.524467 + 0.846817j, 1.232108 + 0.777811j, 1.040442 + 0.634999j], 3e-5),
        (MIXED, 0.06, [0.698265 + 0.105077j, 0.578686 + 0.0792j, 0.678723 + 0.070832j], 3e-5),
    ],
)
def test_all_the_modes_and_no_others_converge(model, floor, modes, uncertainty):
    found = discmodes.solve(model, gamma_min=floor, tolerance=3e-3)
    for mode, omega in zip(found.modes, modes, strict=True):
        assert mode.status == "converged"
        assert abs(mode.omega - omega) < mode.error + uncertainty


@dataclass(frozen=True)
class Harmonic(Potential):
    def value(self, r):
        return r**2 / 2

    def gradient(self, r):
        return r

    def curvature(self, r):
        return np.ones_like(r)


@dataclass(frozen=True)
class Gaussian(Profile):
    def log(self, r):
        return -(r**2) / 2

    def slope(self, r):
        return -(r**2)


@pytest.mark.parametrize("m", [1, 2, 3])
def test_a_gaussian_disc_in_a_harmonic_well_answers_as_the_closed_form_has_it(m):
    """V₁ = r^m gives h = V₁ k/(1 − k), with k = m (Ω₀² − Ω²)/(x (x + 2Ω))."""
    c, omega = 0.3, np.array([0.7 + 0.2j, 2.5 + 0.01j, -1 + 0.05j])
    basis = MultiscaleBasis(m, 10, Stretch((1.0, 3.0, 9.0), (10.0, 10.0, 10.0)))
    cells = Fluid(Gas(Gaussian(), PowerLaw(c)), Harmonic(), 1.0, 0, basis, steps=5).equations
    found = [matrices(cells, 1.0, cells.push(cells.all_r[:, None] ** m), each)[0, 0, 0] for each in omega]
    Omega = np.sqrt(1 - c**2)
    k = m * c**2 / ((omega - m * Omega) * (omega - m * Omega + 2 * Omega))
    moment = 2**m * np.prod(np.arange(1, m + 1))  # ∫ Σ r^(2m + 1) dr
    assert found == pytest.approx(-2 * np.pi * moment / c**2 * k / (1 - k), rel=1e-6)


def test_the_gas_has_the_angular_momentum_that_the_stars_lack():
    """The gas's is taken from its displacements ξ (Friedman & Schutz 1978), and the stars' from eq. 15."""
    (plan,) = job_of(MIXED, gamma_min=0.09).plans
    chain = Chain(plan, plan.first._replace(gas=4), plan.first_query)
    made = chain.assemble(MemoryStore())
    spectrum = stages.eig(plan, chain.level, *made, chain.query)
    stars, gas = stages.response(plan, chain.level, *made, None).responders
    omega, V, cells = spectrum.omega[0], spectrum.V[..., :1], gas.equations

    V_1 = chain.level.basis.values(cells.all_r).T @ V[gas.layer]
    push = cells.push(np.hstack([V_1.real, V_1.imag]))
    real, imag = cells.solve(omega, push)[0] @ [1, 1j]
    (outward, inward, v), x = (real + 1j * imag).T, omega - 2 * cells.Omega
    u, B = (outward - inward) / 2j, cells.kappa**2 / (2 * cells.Omega)
    xi_r = -u / x
    xi_phi = 1j * (v + (B - 2 * cells.Omega) * xi_r) / x
    action = x.real * (abs(xi_r) ** 2 + abs(xi_phi) ** 2) + 2 * cells.Omega * (xi_r.conj() * xi_phi).imag
    of_stars = sum(stars.answer(spectrum.omega[:1], V).power.values())[0].imag
    assert 4 * np.pi * omega.imag * action.sum() == pytest.approx(-of_stars, rel=1e-3)
    assert abs(of_stars) > 0.01 * np.abs(spectrum.exchange.L_m[:, 0]).sum()


@cache
def bumpy(mass):
    def Sigma(r):
        return mass * np.exp(-np.hypot(r, 1) / 3) * (1 + np.exp(-(((r - 4) / 0.33) ** 2)))

    return discs.custom(potential=Logarithmic(1.0, core=1.0), gas={"Sigma": Sigma, "sound_speed": 0.08})


def rossby_wave(disc, m, guess):
    """With no gravity, on a plain staggered grid between two sponges."""
    gas, faces = disc.gas, np.linspace(1, 7, 3001)
    r, f, count, c = (faces[1:] + faces[:-1]) / 2, faces[1:-1], 3000, 0.08
    D, mean = (sparse.diags(each, [0, 1], (count - 1, count)) for each in ([-500.0, 500.0], [0.5, 0.5]))
    Omega, Omega_f = (np.sqrt(gas.Omega2(disc.potential, each)) for each in (r, f))
    d, d_f = (
        sparse.diags(m * turning - 0.5j * ((2.5 - x).clip(0) ** 2 + (x - 5.5).clip(0) ** 2))
        for turning, x in ((Omega, r), (Omega_f, f))
    )
    B, flux = gas.kappa2(disc.potential, r) / (2 * Omega), -D.T @ sparse.diags(f * gas.Sigma(f))
    rows = [
        [d_f, sparse.diags(2 * Omega_f) @ mean, -D],
        [sparse.diags(B) @ mean.T, d, sparse.diags(m / r)],
        [sparse.diags(c**2 / (r * gas.Sigma(r))) @ flux, sparse.diags(c**2 * m / r), d],
    ]
    return eigs(sparse.bmat(rows).tocsc(), 1, sigma=guess, v0=np.ones(3 * count - 1))[0][0]


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_gas_that_is_unstable_with_no_gravity_is_counted_named_and_within_its_bar(tolerance):
    found = discmodes.solve(bumpy(1e-8), m=4, gamma_min=0.01, tolerance=tolerance)
    (mode,) = found.modes
    assert abs(mode.omega - rossby_wave(bumpy(1e-8), 4, 0.96 + 0.02j)) < mode.error + 3e-6
    assert "unstable by itself: round a hole, an edge or a bump near r = 4.0" in found.verdict


def test_gas_that_only_its_gravity_keeps_stable_has_no_margin():
    found = discmodes.solve(bumpy(0.003), gamma_min=0.005, tolerance=1e-2)
    (method,) = found.summary["methods"]
    assert (method["stability"], method.get("margin")) == ("stable", None)
    assert "a lighter disc is not" in found.verdict


def test_the_rings_of_cold_gas_are_named_and_do_not_bury_the_stars():
    model = STARS | {"gas": MIXED["gas"] | {"Sigma": cored(0.2, 1.6)}}
    found = discmodes.solve(model, tolerance=1e-2, budget={"work": 8})
    stars = discmodes.solve(STARS, tolerance=1e-2).modes[0]
    assert found.summary["methods"][0]["stability"] == "unstable"
    assert "The gas is unstable by itself: to rings" in found.verdict
    assert f"with the gas held rigid, their fastest mode has Ω_p ≈ {stars.pattern_speed:.3f}" in found.verdict


def test_the_count_of_cold_gas_does_not_hang_on_its_cells():
    """Its swing amplifier would make a row of false modes from any echo of the cells."""
    gas = {"Sigma": cored(0.02, 3), "sound_speed": 0.03, "thickness": sech2(0.03)}
    (plan,) = job_of(FLAT | {GAS: gas}, m=3).plans
    made, region = Chain.first(plan).assemble(MemoryStore()), plan.goal.region(0.002)

    def count(steps):
        fast = Search(stages.response(plan, plan.first._replace(gas=steps), *made, None), region).fast(1e-4)
        return turns(Determinant(fast).follow([outline(fast, region)])[0].log[-1], 0)

    assert count(0) == count(1) > 0


def test_a_mode_need_not_clear_a_floor_that_was_raised_only_since_the_modes_are_many():
    model = FLAT | {GAS: {"Sigma": cored(0.05, 3), "sound_speed": 0.08}}
    (plan,) = job_of(model, budget={"work": 3}).plans
    found = solve_plan(plan, MemoryStore(), "eig").solution
    fastest = true_modes(found)[0]
    assert fastest.status == "unconverged"
    close = replace(found, modes=(fastest,), gamma_min=fastest.growth_rate - fastest.error / 2)
    assert (stability(close, True), stability(replace(close, cut_from=None), True)) == (
        "unstable",
        "undecided",
    )


def test_the_bare_torques_on_gas_and_stars_add_up():
    forcing = {"kind": "bar", "a": 1, "pattern_speed": 0.3, "growth_rate": 0.3}
    stars, gas, both = (
        discmodes.respond(each, forcing, tolerance=3e-3).wakes[0]
        for each in (STARS, FLAT | {GAS: MIXED[GAS]}, MIXED)
    )
    errors = sum(each.error_bare for each in (stars, gas, both))
    assert abs(gas.torque_bare) > 10 * errors
    assert abs(both.torque_bare - stars.torque_bare - gas.torque_bare) < errors


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"method": "ecb"}, "a method for orbits"),
        ({"method": "femf"}, "a method for orbits"),
        ({"solver": "dense"}, "none for gas"),
        ({"gamma_min": -0.01}, "damped modes are not offered for gas"),
    ],
)
def test_what_gas_does_not_offer_is_refused_with_the_reason(keys, reason):
    with pytest.raises(InputError, match=reason):
        discmodes.solve(MIXED, **keys)


def test_rings_of_a_fitted_gas_keep_out_of_the_centre_where_its_pressure_is_rounding():
    disc = discs.table(CONFIGS / "own_table.csv", gas=True)
    (plan,) = job_of(disc, m=0).plans
    cells = stages.fluid(plan, plan.first._replace(gas=6)).equations
    assert (disc.gas.kappa2(disc.potential, cells.r) > 0).all()
    assert cells.r[0] > 1e-6
