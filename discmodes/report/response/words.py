"""A response in words and tables, for the terminal and the page."""

from collections.abc import Sequence

import numpy as np

from discmodes.basics.text import aligned
from discmodes.forcing.forcing import Function, Satellite
from discmodes.forcing.wakes import Evolution, Wake
from discmodes.pipeline.respond import Responded
from discmodes.refinement.torques import MOST_UNRESOLVED
from discmodes.report.digits import measured
from discmodes.report.tables import Table, listed_radii, table_of, units_note
from discmodes.report.terminal import wrapped
from discmodes.report.verdict import verdict
from discmodes.results import notes
from discmodes.results.run import responding

MOST_ROWS = 25  # of a curve, in the terminal
LEAST_PART = 0.005  # of the greatest, for an l to be listed
PART_DIGITS = 1e-3  # of the greatest: the parts have no bars, and converge more slowly than their sum
RESONANCES = {-1: "inner Lindblad", 0: "corotation", 1: "outer Lindblad"}


def forcing_keys(done: Responded) -> dict[str, object]:
    """The spec's, with the defaults. A function has only a stand-in for its shape there."""
    keys = dict(done.run.spec["forcing"])
    if isinstance(done.forcing.shape, Function):
        del keys["a"], keys["amplitude"]
        keys["kind"] = "function"
    return keys


def heading(done: Responded) -> str:
    run, units = done.run, done.run.disc.units
    more = " Torques are in M☉ km²/s², angular momenta in M☉ kpc km/s, and times in kpc/(km/s) = 978 Myr."
    return f"{run.disc.title}, m = {run.m}. {units_note(units)}{more * units.physical}"


def about_forcing(done: Responded) -> str:
    keys = forcing_keys(done)
    numbers = [f"{key} = {value:g}" for key, value in keys.items() if value and isinstance(value, float)]
    numbers += ["recoil"] * bool(keys.get("recoil"))
    return f"Forcing: {keys['kind']}, with {', '.join(numbers)}.".replace(", with .", ".")


def about_modes(done: Responded) -> str:
    return f"The disc by itself: {verdict(done.run.solutions[0], done.run.disc)}"


def strongest(wakes: Sequence[Wake]) -> Wake:
    return max(wakes, key=lambda wake: abs(wake.torque))


def pinned(done: Responded) -> str:
    """It goes before every verdict on a satellite whose numbers are not a real galaxy's."""
    shape = done.forcing.shape
    if not isinstance(shape, Satellite) or shape.recoil or done.forcing.m != 1:
        return ""
    return (
        "The galaxy's centre is pinned, so at m = 1 this answer includes its shaking, which no free galaxy "
        "feels. For a distant satellite that can be a thousand times the tide's: write recoil: true in the "
        "forcing."
    )


def outcome(done: Responded) -> str:
    return f"{pinned(done)} {_numbers(done)}".lstrip()


def _numbers(done: Responded) -> str:
    if evolution := done.evolution:
        gained = measured(evolution.angular_momentum[-1], evolution.error)
        bare = measured(evolution.angular_momentum_bare[-1], evolution.error_bare)
        return (
            f"By t = {evolution.t[-1]:g} the disc has gained the angular momentum {gained}; without "
            f"self-gravity it would have gained {bare}. {_to_spheres(evolution)}"
            f"The numbers are {evolution.status}."
        )
    wake = strongest(done.wakes)
    which = f"Of {len(done.wakes)} pattern speeds, the strongest torque" if done.wakes[1:] else "The torque"
    return (
        f"{which} on the disc is {measured(wake.torque, wake.error)}, at Ω_p = {wake.pattern_speed:g}; "
        f"without self-gravity it is {measured(wake.torque_bare, wake.error_bare)}.{_friction(wake)}"
    )


def _friction(wake: Wake) -> str:
    if not (torques := wake.torque_on_spheres):
        return ""
    each = "; ".join(f"{label} {measured(torque, wake.error)}" for label, torque in torques.items())
    whole = measured(wake.torque + sum(torques.values()), wake.error)
    return f" The live spheres take: {each}. The friction on the forcing is the sum of all, {whole}."


def _to_spheres(evolution: Evolution) -> str:
    gains = evolution.angular_momentum_of_spheres.items()
    each = "; ".join(f"{label} {measured(gained[-1], evolution.error)}" for label, gained in gains)
    return f"The live spheres have gained: {each}. " if each else ""


def about_wake(wake: Wake) -> list[str]:
    said = f"About {wake.unresolved:.0%} of this wake is in waves too short for the basis, and is not drawn."
    return [f"{said} The torque's error bar allows for it."] * (wake.unresolved > MOST_UNRESOLVED)


def torque_table(wakes: Sequence[Wake]) -> Table:
    return table_of(
        {
            "Ω_p": [f"{each.pattern_speed:g}" for each in wakes],
            "torque": [measured(each.torque, each.error) for each in wakes],
            "without self-gravity": [measured(each.torque_bare, each.error_bare) for each in wakes],
            **{
                f"on {label}": [measured(each.torque_on_spheres[label], each.error) for each in wakes]
                for label in wakes[0].torque_on_spheres
            },
            "status": [each.status for each in wakes],
        }
    )


def parts_table(wake: Wake) -> Table:
    """The l that matter, and the sum of the rest."""
    parts = np.array([list(each.values()) for each in (wake.torque_by_l, wake.torque_bare_by_l)])
    listed = (np.abs(parts) > LEAST_PART * np.abs(parts).max(axis=1, keepdims=True)).any(axis=0)
    ls = np.array(list(wake.torque_by_l))[listed].tolist()
    radii = {-1: wake.inner_lindblad, 0: wake.corotation, 1: wake.outer_lindblad}
    dressed, bare = ([*each[listed], each[~listed].sum()] for each in parts)
    steps = np.maximum([wake.error, wake.error_bare], PART_DIGITS * np.abs(parts).max(axis=1))
    return table_of(
        {
            "l": [*map(str, ls), "others"],
            "torque": [_to_step(each, steps[0]) for each in dressed],
            "without self-gravity": [_to_step(each, steps[1]) for each in bare],
            "resonance": [*(RESONANCES.get(l, "") for l in ls), ""],
            "at r": [*(listed_radii(radii.get(l, ())) for l in ls), ""],
        }
    )


def _to_step(value: float, step: float) -> str:
    return f"{round(value, -int(f'{step:e}'.partition('e')[2])):zg}"


def frames_table(evolution: Evolution) -> Table:
    """The bar of the last angular momentum also covers every earlier one."""
    at = np.searchsorted(evolution.t, evolution.frames)
    floor = 1e-6 * np.abs(evolution.torque).max()  # after a pulse the torque and its bar both vanish
    return table_of(
        {
            "t": [f"{t:.4g}" for t in evolution.frames],
            "strength": [f"{each:.3f}" for each in evolution.strength[at]],
            "torque": [measured(evolution.torque[k], max(evolution.torque_error[k], floor)) for k in at],
            "L gained": [measured(each, evolution.error) for each in evolution.angular_momentum[at]],
            "without self-gravity": [
                measured(each, evolution.error_bare) for each in evolution.angular_momentum_bare[at]
            ],
        }
    )


def assumptions(done: Responded) -> list[str]:
    run, said = done.run, ["The response is linear in the forcing, which traps no star at a resonance."]
    if done.wakes and (floor := run.solutions[0].gamma_min) > done.forcing.growth_rate:
        said.append(
            f"Modes with γ < {floor:g} were not looked for. If there is one, it outgrows this answer, "
            "but only after several times 1/γ."
        )
    if any(responding(run.disc).values()):
        said.append("The outside potential is taken in the plane, and is the same at every height.")
    if run.disc.spheres:
        said.append(
            "The live spheres feel the forcing as that of a flat body with this potential in the plane."
        )
    if isinstance(done.forcing.shape, Satellite):
        frame = ", and the galaxy's centre " + (
            "falls freely towards it" if done.forcing.shape.recoil else "does not recoil"
        )
        said.append(
            f"Only the satellite's harmonic m = {run.m} acts{frame * (run.m == 1)}. "
            "Its whole torque is the sum over m ≥ 1."
        )
    return [*notes.assumptions(run), *said]


def warnings(done: Responded) -> list[str]:
    answers: Sequence[Wake | Evolution] = [done.evolution] if done.evolution else done.wakes
    short = [each.limited_by for each in answers if each.limited_by]
    found = [*filter(None, [pinned(done)]), *notes.warnings(done.run), *done.warnings]
    if short:
        which = f"{len(short)} of the {len(answers)} torques" if answers[1:] else "the response"
        found.append(f"{which} did not reach the tolerance, {done.tolerance:g}; limited by {short[0]}")
        if done.wakes and not done.forcing.growth_rate:
            found[-1] += ". A small forcing.growth_rate widens the resonances, and is far easier"
    if (evolution := done.evolution) and (wound := evolution.unresolved > MOST_UNRESOLVED).any():
        found.append(
            f"from t = {evolution.t[wound][0]:.3g} the wake is wound too tightly for the basis, and Σ₁ lacks "
            f"{evolution.unresolved.max():.0%} of its greatest size or more; raise the budget, or stop sooner"
        )
    return found


def text(done: Responded) -> str:
    """For the terminal."""
    blocks = [wrapped(f"{done.run.name}: {heading(done)}"), wrapped(about_modes(done))]
    blocks.append(wrapped(about_forcing(done)))
    if done.evolution:
        return "\n\n".join([*blocks, aligned(*frames_table(done.evolution)), wrapped(outcome(done))])
    step = -(-len(done.wakes) // MOST_ROWS)
    thinned = f"\nOne row in {step} is shown; torques.csv has them all." * (step > 1)
    blocks += [aligned(*torque_table(done.wakes[::step])) + thinned, wrapped(outcome(done))]
    return "\n\n".join([*blocks, aligned(*parts_table(strongest(done.wakes)))])
