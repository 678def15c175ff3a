"""The particles, and their gravity, against what is known in closed form."""

import numpy as np
import pytest
from scipy.integrate import quad

from discmodes import discs
from discmodes.api.solving import job_of
from discmodes.kernel.softening import Softening
from discmodes.particles.abundance import abundance
from discmodes.particles.conditions import InitialConditions, Request
from discmodes.particles.mean_field import mean_field
from discmodes.results.run import Run


def drawn(disc, particles, m=2, **keys):
    """With no solve."""
    request = Request(particles, **keys)
    start = InitialConditions(Run("disc", m, disc, ()), request, request.orbits(disc, m))
    _, x, v = zip(*start.blocks(lambda done: None), strict=True)
    return start, np.concatenate(x), np.concatenate(v)


def polar(x, v):
    r = np.hypot(x[:, 0], x[:, 1])
    return r, (x[:, :2] * v[:, :2]).sum(axis=1) / r, (x[:, 0] * v[:, 1] - x[:, 1] * v[:, 0]) / r


def zone_means(r, edges, values):
    return np.histogram(r, edges, weights=values)[0] / np.histogram(r, edges)[0]


@pytest.mark.parametrize("keys", [{"L0": 0}, {"L0": 0.3, "retrograde": True}])
def test_miyamotos_disc_has_kuzmins_density_and_its_known_dispersion(keys):
    start, x, v = drawn(discs.miyamoto(n=3, **keys), 400_003)
    r, v_r, v_phi = polar(x, v)
    edges = np.array([0.1, 0.5, 1, 2, 5, 50])
    assert len(r) == 400_003 and start.mass == pytest.approx(1, rel=1e-3)
    assert np.histogram(r, edges)[0] / len(r) == pytest.approx(-np.diff(1 / np.hypot(1, edges)), rel=5e-3)
    # σ_r² = −V/(2n + 4).
    assert zone_means(r, edges, v_r**2 * np.hypot(1, r)) == pytest.approx(1 / 10, rel=0.01)
    assert not x[:, 2].any() and not v[:, 2].any()
    L = r * v_phi
    backwards = (1 - np.tanh(np.abs(L) / 0.3)) / 2 if "retrograde" in keys else 0
    assert np.mean(L < 0) == pytest.approx(np.mean(backwards), rel=5e-3)


def test_a_taper_takes_out_the_stars_that_it_should():
    _, x, v = drawn(discs.miyamoto(L0=0), 100_000)
    r, _, v_phi = polar(x, v)
    kept = -np.expm1(-((r * v_phi / 0.5) ** 2))
    start, x, _ = drawn(discs.miyamoto(L0=0.5), 100_000)
    assert start.mass == pytest.approx(kept.mean(), rel=2e-3)
    assert np.mean(np.hypot(*x.T[:2]) < 1) == pytest.approx(np.average(r < 1, weights=kept), rel=0.01)


@pytest.mark.parametrize("m", [0, 2, 5])
def test_the_start_is_quiet_and_seeded(m):
    disc = discs.toomre_zang()
    x, same, other = (drawn(disc, 5003, m, seed=seed, outer_radius=9)[1] for seed in (1, 1, 2))
    assert np.array_equal(x, same) and not np.allclose(x, other)
    z = x[:, 0] + 1j * x[:, 1]
    for harmonic in range(1, max(4, 2 * m) + 1):
        assert abs(np.mean((z / abs(z)) ** harmonic * np.exp(-abs(z)))) < 1e-13


def test_an_outer_radius_keeps_whole_orbits():
    _, x, v = drawn(discs.toomre_zang(), 20_000, outer_radius=12)
    r, v_r, v_phi = polar(x, v)
    # No star has the energy to reach r = 12, and some nearly do.
    to_spare = (v_r**2 + v_phi**2) / 2 + np.log(r / 12) - (r * v_phi / 12) ** 2 / 2
    assert r.max() < 12 and -1e-3 < to_spare.max() < 1e-6


@pytest.mark.parametrize(("softening", "scale"), [(0, None), (0.1, None), (0, 0.2), (0.1, 0.2)])
def test_the_particles_gravity_is_that_of_kuzmins_sheets(softening, scale):
    """A sheet's field at the height Δ is that of a point mass at the distance 1 + √(Δ² + ε²)."""
    disc = discs.miyamoto(L0=0, thickness=scale and {"profile": "exponential", "scale": scale})
    found = mean_field(disc, abundance(disc), Softening(softening))

    def v2(r, gaps):
        """`gaps` is the distribution of |Δ|/scale."""

        def sheet(gap):
            return r**2 / np.hypot(r, 1 + np.hypot(gap * (scale or 0), softening)) ** 3

        return quad(lambda gap: sheet(gap) * gaps(gap), 0, 40)[0]

    for i in np.searchsorted(found.r, [0.003, 0.1, 1, 3, 30]):
        r = found.r[i]
        mean = v2(r, lambda gap: (1 + gap) * np.exp(-gap) / 2)
        assert found.v2_particles[i] == pytest.approx(mean, rel=3e-3)
        assert found.v2_particles_midplane[i] == pytest.approx(v2(r, lambda gap: np.exp(-gap)), rel=3e-3)
        total = r**2 / np.hypot(1, r) ** 3
        assert found.v2_rigid[i] == pytest.approx(total - mean, abs=3e-3 * total)


@pytest.mark.parametrize(
    ("profile", "z2", "pressure"), [("sech2", np.pi**2 / 12, 1), ("exponential", 2, 1.5)]
)
def test_a_thin_layer_has_the_heights_and_speeds_of_a_slab(profile, z2, pressure):
    """By the virial theorem, a slab's mean v_z² is πGΣ times the mean gap between two of its stars."""
    _, x, v = drawn(discs.miyamoto(L0=0, thickness={"profile": profile, "scale": 0.002}), 200_000)
    r = np.hypot(*x.T[:2])
    Sigma, near = (1 + r**2) ** -1.5 / (2 * np.pi), r < 5
    assert np.mean(x[:, 2] ** 2) == pytest.approx(z2 * 0.002**2, rel=0.01)
    assert np.mean((v[:, 2] ** 2 / (np.pi * Sigma * 0.002))[near]) == pytest.approx(pressure, rel=0.02)


def test_each_population_has_its_own_mass_heights_and_speeds():
    def population(label, mass, sigma_r, scale):
        return {
            "label": label,
            "Sigma": {"kind": "exponential_disc", "mass": mass, "a": 3},
            "sigma_r": {"kind": "constant", "value": sigma_r},
            "L0": 0,
            "thickness": {"profile": "exponential", "scale": scale},
        }

    model = {
        "kind": "custom",
        "units": "galactic",
        "potential": [{"kind": "cored_halo", "v_inf": 220, "a": 1}],
    }
    both = [population("thin", 3e10, 5, 0.2), population("thick", 1e10, 10, 0.8)]
    start, x, v = drawn(job_of(model | {"populations": both}).disc, 100_000)
    assert start.mass == pytest.approx(4e10, rel=0.01) and start.counts == pytest.approx(
        [75e3, 25e3], rel=0.01
    )
    parts = slice(start.counts[0]), slice(start.counts[0], None)
    assert [np.abs(x[part, 2]).mean() for part in parts] == pytest.approx([0.2, 0.8], rel=0.01)
    assert [polar(x, v)[1][part].std() for part in parts] == pytest.approx([5, 10], rel=0.02)
