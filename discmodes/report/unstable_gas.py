"""The verdict's words on gas that is unstable by itself."""

from discmodes.basics.text import in_a_list
from discmodes.models.disc import Disc
from discmodes.report.digits import roughly, speed, speed_name
from discmodes.results.modes import Solution
from discmodes.results.stability import true_modes

NUMBERED = 4


def about_unstable_gas(solution: Solution, disc: Disc) -> list[str]:
    """Sentences with no full stop."""
    if not (gas := solution.unstable_gas):
        return []
    units, m, modes = disc.units, solution.m, true_modes(solution)
    if not gas.rings and not modes:
        near = "".join(f" near {units.radius(r)}" for r in gas.edge)
        return [
            f"Only its own gravity keeps the gas stable{near}: a lighter disc is not, so there is no margin"
        ]
    thick = " with its thickness" * bool(disc.gas and disc.gas.thickness)
    ways = (
        [f"to rings, {units.span(*gas.rings)}, where its Q{thick} falls to {gas.Q:.2g}"] if gas.rings else []
    )
    ways += [
        f"round a hole, an edge or a bump near {units.radius(r)}, even with no gravity" for r in gas.edge
    ]
    sentences = [f"The gas is unstable by itself: {', and '.join(ways) or 'even with no gravity'}"]
    if not disc.populations or not all(mode.pattern for mode in modes):
        return sentences

    def figures(omega: complex) -> str:
        turning, growth = (roughly(each, 1e-2 * abs(omega)) for each in (speed(m, omega), omega.imag))
        return f"{speed_name(m)} ≈ {turning} and γ ≈ {growth} {units.frequency}".rstrip()

    stellar = [mode for mode in modes if mode.pattern and mode.pattern.shares[-1] < 1 / 2]
    numbers = [str(solution.modes.index(mode) + 1) for mode in stellar]
    if stellar and len(stellar) == len(modes):
        return [*sentences, "At this m the modes are mostly the stars' all the same"]
    if stellar:
        listed = in_a_list(numbers if len(numbers) <= NUMBERED else [*numbers[:NUMBERED], "others"], "and")
        whose = f"Modes {listed} are" if stellar[1:] else f"Mode {listed} is"
        first = "the fastest of those has" if stellar[1:] else "it has"
        return [
            *sentences,
            f"{whose} mostly the stars', and the rest the gas's; {first} {figures(stellar[0].omega)}",
        ]
    sentences += ["Every mode in the list is mostly the gas's"] * bool(modes)
    if gas.was_held:
        found = f"their fastest mode has {figures(gas.stars.omega)}" if gas.stars else "they have no mode"
        sentences.append(f"The list is too short to reach the stars'; with the gas held rigid, {found}")
    return sentences
