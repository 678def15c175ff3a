import base64
import csv
import json
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser

import matplotlib
import pytest
from command import discmodes
from made_up_modes import mode, solution

from discmodes.equilibrium.classic import toomre_zang
from discmodes.equilibrium.milky_way import milky_way
from discmodes.kernel.softening import Softening
from discmodes.report import terminal
from discmodes.report.folder import summary_files, write
from discmodes.report.publish import report_files
from discmodes.report.sections import run_page
from discmodes.report.summary import summary
from discmodes.results.notes import RIGID_PARTS
from discmodes.results.run import Run, StageRecord

ZANG = toomre_zang()
REFINED = solution(
    mode(0.8788859 + 0.1272046j, "converged", 2e-5, given=0.874872 + 0.127221j),
    mode(0.6 + 0.05j, "unconverged", float("inf"), limited_by="the time budget"),
    mode(0.34 + 0.034j, "spurious"),
    mode(0.77 + 0.023j, "spurious"),
    tolerance=1e-4,
)
RUN = Run("zang", 2, ZANG, (REFINED,), (StageRecord("eig", False, 1.5, "eig.h5", ("pme",), 1.5),))
ODD_TEXT = '=1+1 <script>alert(1)</script> "><b>$\\nosuch{$ [red]\x1b[2J\n星'


def write_report(run, folder):
    return write({**summary_files(run), **report_files(run)}, folder)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_a_report_is_its_summary_its_figures_and_one_self_contained_page(tmp_path):
    written = write_report(RUN, tmp_path)
    figures = [
        f"{name}.{kind}"
        for name in ("equilibrium", "spectrum", "patterns", "convergence")
        for kind in ("png", "pdf")
    ]
    assert sorted(written) == sorted(tmp_path.iterdir())
    assert {path.name for path in written} == {"summary.json", "modes.csv", "report.html", *figures}
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    embedded = {base64.b64decode(link.removeprefix("data:image/png;base64,")) for link in page.links}
    assert embedded == {path.read_bytes() for path in tmp_path.glob("*.png")}
    for words in (
        "0.43944 ± 0.00002",
        "(0.43744, 0.12722)",
        "2 spurious modes",
        "1 (given)",
        "the time budget",
    ):
        assert words in page.text


def test_a_stable_disc_has_a_report_too(tmp_path):
    names = {
        path.stem for path in write_report(replace(RUN, solutions=(solution(tolerance=1e-4),)), tmp_path)
    }
    assert names == {"summary", "modes", "report", "equilibrium", "spectrum"}
    assert "no m = 2 mode with γ > 0.02" in Page((tmp_path / "report.html").read_text(encoding="utf-8")).text


def test_the_summary_and_the_csv_hold_every_mode_with_every_digit(tmp_path):
    write(summary_files(RUN), tmp_path)
    found = json.loads((tmp_path / "summary.json").read_text())
    assert found["stages"] == [
        {"stage": "eig", "level": None, "reused": False, "seconds": 1.5, "path": "eig.h5"}
    ]
    assert [each["status"] for each in found["modes"]] == ["converged", "unconverged", "spurious", "spurious"]
    fastest = found["modes"][0]
    assert (fastest["omega"], fastest["error"]) == ([0.8788859, 0.1272046], 2e-5)
    assert fastest["L_m"] == {"-2": 0, "-1": -1, "0": 0.25, "1": 0.75, "2": 0}
    rows = list(csv.DictReader((tmp_path / "modes.csv").read_text().splitlines()))
    for key in "pattern_speed", "growth_rate":
        assert [float(row[key]) for row in rows] == [each[key] for each in found["modes"]]


def test_the_modes_of_several_methods_are_listed_by_falling_growth_rate():
    both = REFINED, solution(mode(1 + 0.2j, method="ecb"), mode(1 + 0.1j, method="ecb"), label="ecb")
    methods = [each["method"] for each in summary(replace(RUN, solutions=both))["modes"]]
    assert methods[:4] == ["ecb", "pme", "ecb", "pme"]


def test_the_terminal_folds_spurious_modes_and_shows_the_given_mesh():
    text = terminal.results(RUN)
    first_row = next(line for line in text.splitlines() if line.startswith("1 "))
    assert "0.43944 ± 0.00002" in first_row and "(0.43744, 0.12722)" in first_row
    assert "2 spurious modes" in text and "0.034" not in text


def test_every_converged_mode_is_listed_and_slow_unchecked_ones_are_counted():
    omegas = [1 + 0.01j * k for k in range(1, 31)]
    converged = solution(*(mode(omega, "converged", 1e-6) for omega in omegas), tolerance=1e-4)
    assert terminal.results(replace(RUN, solutions=(converged,))).count("converged") == 30
    assert "20 slower modes" in terminal.results(replace(RUN, solutions=(solution(*map(mode, omegas)),)))


def test_assumptions_warnings_and_the_note_on_m_1_are_shown():
    disc = replace(milky_way(), assumptions=("The gas is rigid.",), warnings=("the disc is too heavy",))
    lopsided = solution(mode(96 + 20j, m=1), m=1, warnings=("the basis is small",))
    run = Run("mw", 1, disc, (lopsided,), softening=Softening(0.1))
    text = Page(run_page(run, {})).text
    for words in "The gas is rigid.", "too heavy", "basis is small", RIGID_PARTS, "length of 0.1 kpc", "48.9":
        assert words in text
    assert RIGID_PARTS in " ".join(terminal.results(run).split())
    assert RIGID_PARTS not in Page(run_page(RUN, {})).text


@pytest.mark.filterwarnings("error")
def test_users_text_stays_text(tmp_path):
    parts = {"_$x^$": ZANG.potential}
    disc = replace(ZANG, title=ODD_TEXT, components=parts, assumptions=(ODD_TEXT,), warnings=(ODD_TEXT,))
    labels = ODD_TEXT, "$\\nosuch{$"
    solutions = tuple(solution(mode(1 + 0.2j, method=label), label=label) for label in labels)
    run = Run(ODD_TEXT, 2, disc, solutions, spec={"name": ODD_TEXT})
    # As mathematics or as TeX, these labels would stop the drawing.
    with matplotlib.rc_context({"text.usetex": True}):
        write_report(run, tmp_path)

    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags and "<script>alert(1)</script>" in page.text
    rows = list(csv.DictReader((tmp_path / "modes.csv").read_text(encoding="utf-8").splitlines()))
    assert len(rows) == 2 and rows[0]["method"].startswith("'=1+1")
    assert json.loads((tmp_path / "summary.json").read_text())["name"] == ODD_TEXT
    for text in terminal.results(run), terminal.equilibrium(disc):
        assert "\x1b" not in text and "[red]\\x1b[2J\\n" in text


def test_figures_need_no_pyplot_and_a_summary_no_matplotlib():
    script = (
        "import sys, discmodes.report.folder, discmodes.report.terminal;"
        "assert 'matplotlib' not in sys.modules;"
        "import discmodes.report.figures; assert 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("name", ["nULL", "1e3", "oFF"])
def test_a_runs_spec_gives_its_name_back(small_spec, name):
    assert discmodes("eig", small_spec, f"--set=name='{name}'").status == 0
    assert discmodes("eig", f"runs/{name}/spec.yaml", "--json").json["name"] == name
