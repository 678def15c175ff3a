"""Widen a disc's family of levels to wherever an outside potential makes it respond."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from discmodes.basics.arrays import Real
from discmodes.basics.errors import InputError
from discmodes.forcing.forcing import Forcing
from discmodes.refinement.family import END_STEPS, GAIN, QUIET, RESONANT_NODES, Family
from discmodes.refinement.survey import POINTS, REACH, Outline, Survey
from discmodes.response.poles import Matter


def widened(family: Family, survey: Survey, matter: Matter, forcing: Forcing) -> Family:
    """A forcing whose torque diverges is refused."""
    ends = np.multiply(survey.radii, REACH)
    first, last = np.round(np.log(ends))
    ln_r = np.arange(first * POINTS, last * POINTS + 1) / POINTS
    f = forcing(np.exp(ln_r))
    f /= np.abs(f).max() or 1
    slope = np.gradient(f, ln_r)
    sizes = np.abs(f) ** 2, np.abs(slope) ** 2 + np.abs(forcing.m * f) ** 2
    response = np.sum(
        [
            _responsiveness(each, ln_r, *sizes, np.abs(forcing.omega).min())
            for each in survey.outlines(matter)
        ],
        axis=0,
    )
    if not response.any():
        raise InputError("forcing: its potential is zero wherever the disc is; check its size and units")
    response /= response.max()
    for where, tail, end in zip(
        ("centre", "outskirts"), (response[:POINTS], response[-POINTS:]), ends, strict=True
    ):
        if tail.max() > QUIET**2:  # far from the disc, it must be quiet even beside the ends of the mesh
            raise InputError(
                f"forcing: the torque diverges in the {where}, or converges too slowly to sum: the stars' "
                f"response has not died away at r = {end:.2g}. Let the potential fall off there, check its "
                "size and units, or taper the disc"
            )

    def nearby(values: Real) -> Real:
        """The greatest within half an e-fold."""
        return sliding_window_view(np.pad(values, POINTS // 2), POINTS + 1).max(axis=1)

    sharpness = np.sqrt(np.abs(np.gradient(slope, ln_r)) / (nearby(np.abs(f)) + np.finfo(float).tiny))
    # As for a mode, with the forcing's own detail in place of the stars'. These factors only steer.
    waves = nearby(np.sqrt(response) * (3 + forcing.m + 2 * sharpness)) + 2 + forcing.m
    nodes = nearby(RESONANT_NODES * response**0.25) + 2
    active = [*np.round(ln_r[response > QUIET][[0, -1]]), *family.ln_r[[END_STEPS, -END_STEPS - 1]]]
    scales = np.arange(min(active) - END_STEPS, max(active) + END_STEPS + 1)

    def at_least(own: Real, wanted: Real) -> Real:
        rounded = GAIN ** (np.round(2 * np.log(np.interp(scales, ln_r, wanted)) / np.log(GAIN)) / 2)
        return np.maximum(np.interp(scales, family.ln_r, own), rounded)

    halves = [np.arange(each[0], each[-1], 0.5) for each in (scales, family.ln_r)]
    return replace(
        family,
        ln_r=scales,
        waves=at_least(family.waves, waves),
        nodes=at_least(family.nodes, nodes),
        reach=np.array([np.interp(halves[0], halves[1], row) for row in family.reach]),
    )


def strong_radii(survey: Survey, forcing: Forcing) -> tuple[float, float]:
    """Between these, r |f|² is near its peak. That is about its energy in each e-fold."""
    r = np.geomspace(survey.radii[0] * REACH[0], survey.radii[1] * REACH[1], POINTS)
    size = np.sqrt(r) * np.abs(forcing(r))
    inner, outer = r[size >= QUIET**0.5 * size.max()][[0, -1]].tolist()
    return inner, outer


def _responsiveness(outline: Outline, ln_r: Real, f2: Real, gradient2: Real, frequency: float) -> Real:
    """About f† M f for a unit of ln r: G Σ r² |∇f|²/(κ² + ω² + k² σ_r²), where k = |∇f|/|f|."""
    Sigma_G, kappa, heat = (
        np.exp(np.interp(ln_r, np.log(outline.r), np.log(each)))
        for each in (outline.Sigma_G, outline.kappa, outline.sigma_r / outline.r)
    )
    peopled = (np.log(outline.r[0]) <= ln_r) & (ln_r <= np.log(outline.r[-1]))
    stiffness = (kappa**2 + frequency**2) * f2 + heat**2 * gradient2
    return peopled * Sigma_G * gradient2 * f2 / (stiffness + np.finfo(float).tiny)
