"""Which sources of error to refine next. A wish is one notch of one source; the most useful come first."""

from collections.abc import Callable, Sequence
from math import ceil, log

from discmodes.refinement.resolution import NOTCH
from discmodes.refinement.tracks import SAFETY, Track

# The share of each error that one notch usually leaves. These only steer: the bars are measured.
USUAL_RATE = {"R_c": 0.05, "e": 0.1, "l": 0.25, "basis": 0.05, "inner": 0.3, "outer": 0.3}
SLOW_RATE = 0.45  # the slowest that is believed of one step, since a kink makes the rates erratic
MOST_NOTCHES = 4  # of one source, from one level to the next


def wishes_to_clear(restless: Sequence[Track], floor: float) -> list[str]:
    """Push restless roots below the floor, or make modes of them."""
    needs: dict[str, int] = {}
    for track in restless:
        # The mesh's own roots have γ ∝ 1/N_J; those of any other source fall much faster.
        steps = log(track.omega.imag / floor) / log(NOTCH)
        causes = {track.worst_source: steps / 4}
        if "R_c" in causes or track.shifts["R_c"] > max(track.shifts.values()) / 3:
            causes["R_c"] = steps
        for source, need in causes.items():
            needs[source] = max(needs.get(source, 1), ceil(need))
    return [source for notch in range(max(needs.values())) for source, need in needs.items() if need > notch]


def wishes_to_narrow(tracks: Sequence[Track], aim: Callable[[Track], float]) -> list[str]:
    """Bring each bar within its aim."""
    excess, rates = [], dict(USUAL_RATE)
    for track in tracks:
        excess.append(
            {name: SAFETY[name] * shift / (0.85 * aim(track)) for name, shift in track.shifts.items()}
        )
        source = track.worst_source
        rates[source] = max(rates[source], min(track.rates.get(source, 0), SLOW_RATE))
    wishes: list[str] = []
    while excess:
        worst = max(excess, key=lambda parts: sum(parts.values()))
        if wishes and sum(worst.values()) < 1:
            break
        source = max(worst, key=worst.__getitem__)
        if wishes.count(source) == MOST_NOTCHES:
            # The rest is left to the next level, and it would be a waste to take the others much further.
            excess = [parts for parts in excess if parts is not worst]
            continue
        wishes.append(source)
        for parts in excess:
            parts[source] *= rates[source]
    return wishes


def basis_to_spare(tracks: Sequence[Track], aim: Callable[[Track], float]) -> bool:
    """Whether these modes can do without a notch that the census needed in order to see every mode."""
    return all(track.parts["basis"] / USUAL_RATE["basis"] < 0.4 * aim(track) for track in tracks)
