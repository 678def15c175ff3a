"""What was measured, in sentences and a table."""

import numpy as np

from discmodes.pipeline.measure import Measured
from discmodes.report.digits import speed_and_growth
from discmodes.report.tables import Table, tabled, units_note
from discmodes.report.terminal import as_text
from discmodes.results import notes
from discmodes.snapshots.growth import FEWEST

ROUGH = 0.03  # a larger error, as a share of |ω|, gets advice
QUIETER = "More particles, or a quieter start, would give a longer and cleaner stretch."


def heading(done: Measured) -> str:
    run, unit = done.run, " Times are in kpc/(km/s), which is 978 Myr." * done.run.disc.units.physical
    series = f"{len(done.t)} snapshots from t = {done.t[0]:.4g} to {done.t[-1]:.4g}"
    return f"{series}, beside the {run.disc.title}, m = {run.m}. {units_note(run.disc.units)}{unit}"


def outcome(done: Measured) -> str:
    growth, m, gap = done.growth, done.run.m, float(np.median(np.diff(done.t)))
    match growth.outcome:
        case "noise":
            return (
                f"The run is all noise: no m = {m} pattern both keeps its shape and grows. Its amplitude "
                f"is at most {growth.amplitude.max():.2g} times that of particles at random azimuths."
            )
        case "too far apart":
            most = min(np.pi / max(growth.turning, np.finfo(float).tiny), gap) / 2
            return (
                f"The snapshots are too far apart to fix Ω_p and γ: they come every {gap:.3g}, and the "
                f"particles' velocities turn the pattern at roughly Ω_p = {growth.turning / m:.2g}. "
                f"Write one every {most:.2g} or less."
            )
        case "too short":
            return (
                f"The run is too short: a mode must be followed through {FEWEST} snapshots and an e-fold, "
                "clear of the noise. Run it for longer, or give more of its snapshots."
            )
        case "saturated":
            return (
                f"The run has saturated: it has an m = {m} pattern, but no stretch in which that grows "
                f"linearly. Give earlier snapshots, if there are any. {QUIETER}"
            )
    assert growth.stretch
    (start, end), fastest = growth.stretch, done.modes[0]
    speed, rate = speed_and_growth(m, fastest.omega, fastest.error)
    said = (
        f"The {'fastest ' * (len(done.modes) > 1)}mode has Ω_p = {speed} and γ = {rate}. It grows linearly "
        f"from t = {start:.4g} to {end:.4g}, by {fastest.omega.imag * (end - start):.1f} e-folds."
    )
    said += " After that the run has saturated, and those snapshots are not used." * growth.saturates
    if fastest.predicted is None:
        said += " The spec predicts no such mode."
    return said + f" {QUIETER}" * (fastest.error > ROUGH * abs(fastest.omega))


def table(done: Measured) -> Table:
    """Each measured mode beside its prediction, and then the predicted modes that were not seen."""
    m, rows = done.run.m, []
    pairs = [(each, each.predicted) for each in done.modes]
    pairs += [(None, each) for each in done.predicted if not any(each is own for _, own in pairs)]  # type: ignore[misc]
    for found, predicted in pairs:
        speed, rate = speed_and_growth(m, found.omega, found.error) if found else ("not seen", "")
        expected = speed_and_growth(m, predicted.omega, predicted.error) if predicted else ("none", "")
        both = found and predicted
        rows.append(
            {
                "measured Ω_p": speed,
                "measured γ": rate,
                "predicted Ω_p": expected[0],
                "predicted γ": expected[1],
                "|Δω/ω|": f"{abs(found.omega / predicted.omega - 1):.1%}" if both and predicted else "",
                "overlap": f"{found.overlap:.3f}" if both else "",
            }
        )
    return tabled(rows)


def warnings(done: Measured) -> list[str]:
    doubts = (f"a predicted mode may be missing: {text}" for text in done.run.solutions[0].doubts)
    return [*done.warnings, *notes.warnings(done.run), *doubts]


def text(done: Measured) -> str:
    """For the terminal."""
    modes = [found] if (found := table(done)).rows else ["The spec predicts no growing mode."]
    return "\n\n".join(map(as_text, [f"{done.run.name}: {heading(done)}", *modes, outcome(done)]))
