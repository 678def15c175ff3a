"""A limit's summary, tables and page."""

from typing import Any

from discmodes.basics.errors import DiscmodesError
from discmodes.basics.text import Cell, csv_text
from discmodes.models.units import GALACTIC
from discmodes.pipeline.folder import publishing
from discmodes.report.folder import write
from discmodes.report.limit import words
from discmodes.report.page import Block, Code, Folded, Lead, Notes, page, picture
from discmodes.report.summary import as_json, entry, heading, plain, stage_entries
from discmodes.results import morphology
from discmodes.spec.document import Document
from discmodes.spec.models_files import locate
from discmodes.spec.parsing import dump
from discmodes.sweep.gather import Results
from discmodes.sweep.limit.spread import QUANTILES, Answer, Found, answers, share_of
from discmodes.sweep.run import Sweep
from discmodes.sweep.study import steering
from discmodes.sweep.values import as_text, is_number, with_files

MOST_ROWS = 1000
LIMIT_COLUMNS = (
    "status", "nominal", "cause", "m", "median", "low", "high", "maximal", "ruled_out", "disc_share",
    "scale_length", "stable_to", "at_most", "error", "unresolved", "note", "verdict",
)  # fmt: skip
DRAW_COLUMNS = (
    "draw", "limit", "cause", "m", "maximal", "disc_share", "stable_to", "at_most", "distance", "inclination",
    "thickness", "dispersion", "gas", "note",
)  # fmt: skip


def summary(results: Results) -> dict[str, Any]:
    limits = [_galaxy(results, each) for each in answers(results)]
    return {
        **heading(results.study.name, None, GALACTIC),
        "verdict": words.verdict(results),
        **({"limit": None, "limits": limits} if results.study.axes else {"limit": limits[0]}),
        "failures": [{"point": p.number, "values": p.values, "cause": why} for p, why in results.failures],
        "assumptions": _assumptions(results),
        "warnings": words.warnings(results),
        "stages": stage_entries(results.stages.values()),
    }


def publish(sweep: Sweep, document: Document) -> Results:
    """Gather what the store has, and write it."""
    results = sweep.gather()
    if not results.limits and not sweep.ran and (sweep.folder / "limit.csv").exists():
        raise DiscmodesError(f"no search is finished, so the results in {sweep.folder} are left as they are")
    found, spec = summary(results), dump(_spec(results, document))
    galaxies = found.get("limits") or [found["limit"]]
    draws = [each | {"values": galaxy["values"]} for galaxy in galaxies for each in galaxy["draws"]]
    texts = {
        "summary.json": as_json(found) + "\n",
        "limit.csv": _csv(results, galaxies, LIMIT_COLUMNS),
        "draws.csv": _csv(results, draws, DRAW_COLUMNS),
        "spec.yaml": spec,
    }
    with publishing(sweep.store.out, sweep.study.folder, "limit") as staging:
        write({name: text.encode() for name, text in texts.items()} | _page(results, found, spec), staging)
    return results


def _galaxy(results: Results, answer: Answer) -> dict[str, Any]:
    task, limit = answer.task, answer.nominal.limit
    found = {
        "values": {key: task.point.values[key] for key in results.keys},
        "status": words.status(answer),
        "verdict": words.sentence(answer),
        "details": words.details(answer),
        "nominal": answer.nominal.value,
        **_search(answer.nominal),
        **{name: answer.quantile(share) for name, share in QUANTILES.items()},
        "sampling_error": {name: answer.sampling_error(share) for name, share in QUANTILES.items()},
        "at_least": {name: answer.quantile(share, 0) for name, share in QUANTILES.items()},
        "ruled_out": answer.ruled_out,
        "unresolved": len(answer.unresolved),
        "spread": answer.spread(),
        "scale_length": limit and limit.scale_length,
        "mode": {"omega": limit.omega, **vars(limit.shape)} if limit and limit.shape else None,
        "gamma_min": task.base.data["eig"]["gamma_min"],
        "wavenumbers": task.wavenumbers,
        "uncertain": task.errors.model_dump(exclude_none=True),
        **entry(task, "customary", "held"),
        "trials": limit.trials if limit else (),
        "draws": [_draw(number, each) for number, each in enumerate(answer.draws, 1)],
    }
    return dict(plain(found))


def _draw(number: int, found: Found) -> dict[str, Any]:
    draw = found.task.draw
    return {
        "draw": number,
        "limit": found.value,
        **_search(found),
        **entry(draw, "distance", "thickness", "dispersion", "gas"),
        "inclination": draw.inclination and draw.inclination[0],
    }


def _search(found: Found) -> dict[str, Any]:
    limit = found.limit
    return {
        **{
            key: getattr(limit, key, None)
            for key in ("cause", "m", "maximal", "error", "stable_to", "at_most")
        },
        "disc_share": share_of(limit),
        "note": (limit.obstacle or limit.note) if limit else found.failure,
        "doubts": limit.doubts if limit else (),
    }


def _assumptions(results: Results) -> list[str]:
    return [*dict.fromkeys(map(words.assumed, answers(results))), *(results.assumptions or ())]


def _csv(results: Results, rows: list[dict[str, Any]], columns: tuple[str, ...]) -> str:
    def cells(row: dict[str, Any]) -> list[Cell]:
        values = (each if is_number(each) else as_text(each) for each in row["values"].values())
        return [*values, *(row[column] for column in columns)]

    return csv_text([*results.keys, *columns], map(cells, rows))


def _spec(results: Results, document: Document) -> dict[str, Any]:
    """It can be run from any folder."""

    def absolute(file: str) -> str:
        return str(locate(file, document.folder))

    spec: dict[str, Any] = with_files(document.data, absolute)
    if results.study.patterns:
        spec["sweep"] = (spec.get("sweep") or {}) | results.study.patterns
    spec["limit"] = steering(document).limit_keys.model_dump(exclude_none=True)
    if table := spec["limit"].get("sparc_table"):
        spec["limit"]["sparc_table"] = absolute(table)
    return spec


def _page(results: Results, found: dict[str, Any], spec: str) -> dict[str, bytes]:
    from discmodes.report.limit import figures  # matplotlib is slow to load
    from discmodes.report.style import files_of

    galaxies, drawn = answers(results), files_of({"limit": figures.limit_figure(results)})
    if results.study.axes:
        caption, table = figures.CATALOGUE_CAPTION, words.table(results, galaxies[:MOST_ROWS])
        body: list[Block] = [table, *words.shared(galaxies)]
    else:
        caption, body = figures.CAPTION, [*words.details(galaxies[0])]
    failures = [f"{point}: {cause}" for point, cause in results.failures[:MOST_ROWS]]
    sections: dict[str, list[Block]] = {
        "Result": [Lead(found["verdict"]), picture(drawn, "limit", caption), *body],
        "Warnings": [Notes(found["warnings"][:MOST_ROWS], True)],
        "Failed searches": [Notes(failures, True)],
        "Bar or spiral": [morphology.RULE] if (found["limit"] or {}).get("mode") else [],
        "What the disc rests on, at its limit": [Notes(results.assumptions or [])],
        "Spec": [Folded("spec.yaml", Code(spec))],
    }
    subtitle = "The greatest mass-to-light ratio Υ at which the disc is stable, in solar units."
    return drawn | {"report.html": page(results.study.name, subtitle, sections).encode()}
