"""What the page of a run says, section by section."""

from collections.abc import Callable, Mapping, Sequence

from discmodes.basics.text import counted
from discmodes.report import live, tables
from discmodes.report.curves import curves_of
from discmodes.report.digits import speed_name
from discmodes.report.matching import leading, refined, with_margins
from discmodes.report.page import Block, Code, Folded, Lead, Notes, page, picture
from discmodes.report.readings import readings
from discmodes.report.verdict import enters_sideways, verdicts
from discmodes.results import morphology, notes
from discmodes.results.modes import Eigenmode, Solution
from discmodes.results.run import Run
from discmodes.results.stability import floor_of
from discmodes.spec.parsing import dump

COMPARED = 10


def run_page(run: Run, files: Mapping[str, bytes]) -> str:
    """`files` has the PNG file of each figure that was drawn."""
    units, fixed = run.disc.units, [each for each in run.solutions if each.tolerance is None]
    convergence, margins = list[Block](), list[Block]()
    for name, each in refined(run.solutions):
        convergence += [*_levels(each), picture(files, name, _CONVERGENCE)]
    for name, each in with_margins(run.solutions):
        margins.append(picture(files, name, _margin_caption(run, each)))
    sections: dict[str, list[Block]] = {
        "Result": [*map(Lead, verdicts(run.solutions, run.disc)), Notes(notes.warnings(run), warning=True)],
        "Comparison": [*tables.comparison(run, COMPARED)],
        "Spectrum": [picture(files, "spectrum", _spectrum_caption(run))],
        "Modes": [block for each in run.solutions for block in _modes(run, each)],
        "Sensitivity": _sensitivity(run),
        "Margin": margins,
        "Patterns": [picture(files, "patterns", _patterns_caption(run))],
        "Shapes": _tables(run, morphology.RULE, tables.shapes_table),
        "Live spheres": [
            *_tables(run, live.NOTE, live.rigid_table),
            picture(files, "spheres", live.CAPTION),
        ],
        "Convergence": convergence,
        "Equilibrium": [
            picture(files, "equilibrium", _equilibrium_caption(run)),
            *curves_of(run.disc).in_words(),
        ],
        "Tables": list(readings(run.disc)),
        "Assumptions": [Notes(notes.assumptions(run))],
        "Settings": [tables.meshes_table(fixed), Folded("The spec in full", Code(dump(run.spec)))],
    }
    return page(run.name, f"{run.disc.title}, m = {run.m}. {tables.units_note(units)}", sections)


def _modes(run: Run, solution: Solution) -> list[Block]:
    several = len(run.solutions) > 1
    listed, slower, spurious = tables.folded(solution, several)
    blocks: list[Block] = [f"By {solution.label}:"] if several and solution.modes else []
    blocks.append(tables.modes_table(solution, listed, run.disc, details=True))
    for noun, modes in {"slower mode": slower, "spurious mode": spurious}.items():
        if modes:
            table = tables.modes_table(solution, modes, run.disc, details=True)
            blocks.append(Folded(counted(len(modes), noun), table))
    return blocks


def _tables(
    run: Run, note: str, table_of: Callable[[Solution, Sequence[Eigenmode]], tables.Table]
) -> list[Block]:
    """A table of the listed modes for each method, under the note."""
    several, blocks = len(run.solutions) > 1, list[Block]()
    for solution in run.solutions:
        table = table_of(solution, tables.folded(solution, several)[0])
        if table.rows:
            blocks += [f"By {solution.label}:", table] if several else [table]
    return [note, *blocks] if blocks else []


def _sensitivity(run: Run) -> list[Block]:
    note = (
        f"How ({speed_name(run.m)}, γ) answers a change of the disc, to first order: 10% more mass moves it "
        "by a tenth of d/d ln mass. The mass is that of the stars and gas, with the potential and the "
        "velocities held. The error bars cover the numerics alone, and none of this."
    )
    return _tables(run, note, tables.sensitivity_table)


def _spectrum_caption(run: Run) -> str:
    text = "Every mode that was found. The shaded parts of the plane were not searched."
    if any(each.branch_points for each in run.solutions):
        text += (
            " Triangles mark the branch points: the ends of each resonance's range of lΩ₁ + mΩ₂. "
            "Below the axis they hide zeros, so the search may stop higher under them."
        )
    return text + " Modes below γ = 0 are damped." * any(each.gamma_min < 0 for each in run.solutions)


def _margin_caption(run: Run, solution: Solution) -> str:
    text = f"By {solution.label}. " * (len(run.solutions) > 1) + (
        "The Nyquist curves: the largest eigenvalues λ of the disc's response along the line "
        f"γ = {floor_of(solution):g}, with the deciding branch joined up. Where one is real and positive, "
        "1/λ times the mass puts a mode on that line. The margin is the least such factor."
    )
    return text + _SIDEWAYS * enters_sideways(solution)


def _levels(solution: Solution) -> list[Block]:
    text = f"{solution.label} was refined toward a tolerance of {solution.tolerance:g} of |ω|."
    if not leading(solution):
        text += " The roots of a level include its spurious ones, and not those that had converged before."
    return [text, tables.levels_table(solution)]


def _patterns_caption(run: Run) -> str:
    text = (
        "Isolines of the excess surface density, from 10 to 90% of its peak outside the very centre. "
        "The disc turns anticlockwise. "
        f"Each frame has its ({speed_name(run.m)}, γ) and its size. "
    )
    if len(run.solutions) == 1 and run.disc.gas and run.disc.labels:
        text += (
            "Stars and gas are each drawn to their own peak, which is given as a part of that of their sum. "
        )
    if len(run.solutions) == 1:
        text += (
            "The profile shows Σ₁(r) along φ = 0 within its envelope, and |V₁(r)|, each scaled to its peak. "
        )
    if run.m == 0:
        return text + "An m = 0 mode moves no angular momentum, so there are no bars of L_m(l)."
    return text + "The bars show the angular momentum that is gained at each l; the positive ones sum to 1."


def _equilibrium_caption(run: Run) -> str:
    stars, gas = bool(run.disc.labels), bool(run.disc.gas)
    return " ".join([_EQUILIBRIUM] * stars + [_GAS] * gas + [_COMBINED] * (stars and gas))


_GAS = "The gas has a sound speed c in place of σ_r, and Q = κc/πGΣ. Pressure changes its rotation and κ."
_COMBINED = (
    "The combined Q is the factor on every Σ with which a short ring would be neutral (Rafikov 2001), "
    "were all razor-thin."
)
_SIDEWAYS = (
    " Here a smaller factor, marked by the ring, brings a mode in through an end of the range of Re ω, "
    "above the line."
)
_CONVERGENCE = (
    "The leading modes: the error bar on each level, and each level's distance from the final value."
)
_EQUILIBRIUM = (
    "Solid lines marked DF are the moments of the stars that respond, tapers included. Dashed lines are the "
    "target that the DF was built from, and points are the data that it was fitted to, if any. "
    "The sixth panel leaves the tapers out."
)
