"""Will the particles make a bar, and when: in words, and for the summary."""

from typing import Any

from discmodes.equilibrium.existence import exists
from discmodes.models.units import MYR_PER_TIME_UNIT, Units
from discmodes.particles.conditions import InitialConditions, Request
from discmodes.particles.onset import VISIBLE, Onset
from discmodes.report.digits import three_digits
from discmodes.results.stability import stability

EARLY, LATE = 0.16, 0.84  # shares of the runs
ELN_LIMIT = 1.1


def onset_entry(start: InitialConditions) -> dict[str, Any] | None:
    if not (fastest := start.onset):
        return None
    times = {"time": fastest.time(), "early": fastest.time(EARLY), "late": fastest.time(LATE)}
    return {"mode": fastest.number, "amplitude": VISIBLE, "noise": fastest.noise, **times}


def outlook(start: InitialConditions) -> str:
    """To follow the first method's verdict. It is empty for m = 0."""
    run, many = start.run, f"{start.request.particles:,} particles"
    sentences = _appearance(start.onset, start.request, run.disc.units) if start.onset else []
    if start.onset and start.spheres:
        sentences.append("That leaves out the noise of the spheres' particles, which brings it forward")
    if run.m and run.solutions[0].kind != "pme" and run.solutions[0].modes:
        sentences.append("The time at which a mode rises from noise needs pme as the first method")
    if run.m == 2:
        if stability(run.solutions[0], exists(run.disc)) == "stable":
            sentences.append(
                f"In a long run the noise of {many}, swing-amplified, can still make a bar; more particles "
                "delay it (Sellwood 2012)"
            )
        sentences.append(
            f"Efstathiou, Lake & Negroponte's ε is {start.epsilon:.2f}; their rule of thumb expects a bar "
            f"below {ELN_LIMIT}"
        )
    return " ".join(f"{each}." for each in sentences)


def _appearance(onset: Onset, request: Request, units: Units) -> list[str]:
    noise, visible = f"the noise of {request.particles:,} particles at random", f"Σ₁/Σ = {VISIBLE:g}"
    if not onset.time(EARLY):
        return [
            f"In {noise}, the fastest mode may have {visible} from the start: they are too few to show it"
        ]
    sentences = [
        f"From {noise}, the fastest mode reaches {visible} at t = {_times(units, onset.time())} "
        f"({_times(units, onset.time(EARLY), onset.time(LATE))} in two runs of three)"
    ]
    if not request.random and not request.mode:
        sentences.append("This sample is a quiet start, which puts that off; --random gives it the noise")
    return sentences


def _times(units: Units, *times: float) -> str:
    scale, unit = (MYR_PER_TIME_UNIT, " Myr") if units.physical else (1, "")
    return " to ".join(three_digits(scale * each) for each in times) + unit
