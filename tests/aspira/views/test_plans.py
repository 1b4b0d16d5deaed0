"""A plan reads as a decision, in the user's order."""

import io
import json

import openpyxl
import pytest
from rich.console import Console

import aspira
from aspira.changes import differences, what_if_view
from aspira.views import Display
from service.cli.render.layout import lay_out
from service.cli.render.results import render_comparison, render_result
from tests.aspira.results.studies import DEMAND, GRID, SPARSE, filled, projects
from tests.aspira.views.test_surfaces import sheets, surfaces

COUNT = "sum(fund[p] for p in projects)"
WEEK = {"staff": ["Z", "A"], "days": ["Mon", "Tue", "Wed"]}
ROSTER = "s in staff, d in days"


@pytest.fixture(autouse=True)
def narrow(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def text_of(parts):
    console = Console(file=io.StringIO(), force_terminal=False)
    for part in parts:
        console.print(part)
    return " ".join(console.file.getvalue().split())


def shown(document, **options):
    study = aspira.load(document)
    stored = aspira.Result.model_validate_json(aspira.solve(study).to_json())
    return text_of(render_result(stored, study, **options))


def numbered(prefix, size):
    return [f"{prefix}{k}" for k in range(size)]


def plain(size, **variable):
    """The odd ones are worth having."""
    names = numbered("v", size)
    gain = " + ".join(names[1::2]) + " - " + " - ".join(names[::2])
    return {"variables": dict.fromkeys(names, variable), "goals": {"g": {"expr": gain, "sense": "max"}}}


DIAGONAL = (
    {"down": numbered("", 30), "across": numbered("", 30)},
    "a in down, b in across",
    "1 if a == b else 0",
)
PLANS = {
    "some": (
        projects(),
        "Fund these 3 of 5 Project Cost Helped Wells 40 90 Clinic 30 80 Bees 25 50 Total 95 220 "
        "Left out: Bridge, Archive.",
    ),
    "one": (projects(f"{COUNT} == 1"), "Fund Wells Project Chosen Helped Wells ✓ 90 Bridge 60 Clinic 80"),
    "labelled": (projects(label="This year"), "This year: fund these 3 of 5"),
    "none": (projects(f"{COUNT} == 0"), "Fund none of the 5"),
    "all": (projects(f"{COUNT} == 5"), "Fund all 5 Project Helped Wells 90"),
    "amounts": (
        projects(type="continuous", max=2, unit="sites"),
        "Fund these amounts, for 2 of 5 Project Amount (sites) Cost Helped Wells 1 40 90 Clinic 2 30 80 "
        "Total 3 100 250",
    ),
    "grid": (
        GRID,
        "Production (pieces), by Product and Months Product Jan Feb Mar Tables 5 0 7 Chairs 20 30",
    ),
    "headers as keys": (
        filled(DEMAND, "m in columns(products)", '0 if m == "Feb" else 2'),
        "Make these amounts, for 2 of 3 Amount Jan 2 Feb 0 Mar 2",
    ),
    "gaps": (SPARSE, "Tables 5 7 Chairs 20 30 1,500 Blanks are"),
    "ticks": (filled(WEEK, ROSTER, '0 if d == "Tue" else 1', type="binary"), "Mon Tue Wed Z ✓ · ✓ A ✓ · ✓"),
    "assignment": (filled(WEEK, ROSTER, '1 if d == "Tue" else 0', type="binary"), "Staff Days Z Tue A Tue"),
    "sparse": (filled(*DIAGONAL), "28 28 1 29 29 1 At zero: 870 others."),
    "cube": (
        filled(DEMAND | WEEK, "s in staff, p in products, m in months", 'p[m] if s == "A" else 0'),
        "Staff Product Jan Feb Mar A Tables 5 0 7 A Chairs 20 30 1,500 2 other rows have nothing",
    ),
    "no members": (
        GRID
        | {"variables": GRID["variables"] | {"idle": {"for": 'm in months if m == "x"'}, "z": {"min": 4}}},
        "Idle has no members. Other variables z 4",
    ),
    "plain binaries": (plain(6, type="binary"), "Choose these 3 of 6 v1 v3 v5 Left out: v0, v2, v4."),
    "long": (
        plain(500, max=2),
        "v397 2 v399 2 Not shown: 50 more values. --all lists them. At zero: 250 others.",
    ),
}


@pytest.mark.parametrize("name", PLANS)
def test_each_kind_of_plan(name):
    document, expected = PLANS[name]
    assert expected in shown(document)


def test_what_is_cut_is_counted_in_the_totals_and_listed_on_request():
    table = {"columns": ["Item", "Size"], "rows": [[key, 2] for key in numbered("i", 230)]}
    document = filled({"items": table}, "i in items", 1, type="binary")
    document["goals"]["all"]["expr"] = "sum(i.size * make[i] for i in items)"
    assert "i199 2 Total 460 Not shown: 30 more rows, which the totals include." in shown(document)
    assert "i229 2 Total 460" in shown(document, everything=True)


def test_a_wide_grid_is_split_for_a_terminal_and_for_paper():
    document = filled({"site": ["N", "S"], "weeks": numbered("Week-", 20)}, "s in site, w in weeks", 3)
    text = shown(document)
    assert text.count("Site Week-") == 3
    assert [word for word in text.split() if word.startswith("Week-")] == numbered("Week-", 20)
    assert aspira.report(aspira.load(document)).to_html().count(">Site</th>") == 2


def test_a_compromise_is_no_failure_on_any_surface():
    document = projects()
    document["goals"]["cost"] = {"expr": "sum(p.cost * fund[p] for p in projects)", "sense": "min"}
    study = aspira.load(document)
    report = aspira.report(study)
    for text in surfaces(study, report).values():
        assert all(
            piece in text for piece in ("fund these 3 of 5", "no plan is best on every goal", "worst ")
        )
        assert not any(piece in text for piece in ("missed", "it meets", "secret"))
    assert sheets(report)["Goals"][0][:7] == ("Goal", "Sense", "Value", "Aspiration", "Under", "Over", "Met")
    assert sheets(report)["Goals"][2][:7] == ("cost", "min", 95, 0, 0, 95, False)
    document["goals"]["cost"]["target"] = 90
    assert "the aim of 90" in shown(document)
    assert "missed" not in shown(document).lower()


def test_members_are_named_in_comparisons_and_conflicts():
    document = projects()
    document["goals"]["cost"] = {"expr": "sum(p.cost * fund[p] for p in projects)", "sense": "min"}
    study = aspira.load(document)
    compared = text_of(render_comparison(aspira.compare(study, methods=["weighted"]), study, everything=True))
    assert "Fund: Wells yes Fund: Bridge no" in compared
    assert "misses" not in compared
    changed = differences(aspira.solve(study), aspira.solve(aspira.load(projects(f"{COUNT} == 0"))))
    assert "Fund: Wells yes no dropped" in text_of(lay_out(what_if_view(changed, Display())))
    need = {"for": "m in months", "expr": 'make["T", m] >= 1', "label": "Orders"}
    clash = shown(GRID | {"constraints": {"need": need}})
    assert "Orders, Feb: at least 1 [need[Feb]]" in clash
    assert "Production: Tables, Feb: at most 0 pieces [make[T,Feb]]" in clash


def test_the_workbook_has_a_sheet_for_each_family():
    long = "a_name_that_is_too_long_for_a_sheet"
    others = {name: {"for": "k in keys", "max": 0} for name in ("MAKE", long, f"{long}_2")}
    document = GRID | {"tables": DEMAND | {"keys": ["=1+1"]}, "variables": GRID["variables"] | others}
    report = aspira.report(aspira.load(document))
    book = sheets(report)
    assert book["Plan"][:2] == [
        ("Variable", "Label", "Unit", "Value"),
        ("make[T,Jan]", "Production: Tables, Jan", "pieces", 5),
    ]
    assert book["Plan - make"] == [
        ("Product", "Product label", "Jan", "Feb", "Mar"),
        ("T", "Tables", 5, 0, 7),
        ("C,1", "Chairs", 20, 30, 1500),
    ]
    assert list(book)[-3:] == [
        "Plan - MAKE 2",
        "Plan - a_name_that_is_too_long_",
        "Plan - a_name_that_is_too_lon 2",
    ]
    cell = openpyxl.load_workbook(io.BytesIO(report.to_xlsx()))["Plan - MAKE 2"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_hash_follows_a_tables_cells_wherever_they_are_kept(tmp_path):
    def study_hash(table):
        (tmp_path / "items.csv").write_text(table, "utf-8")
        document = filled({"items": "items.csv"}, "i in items", "i.most")
        (tmp_path / "study.json").write_text(json.dumps(document), "utf-8")
        return aspira.report(aspira.load(tmp_path / "study.json")).provenance.study_hash

    assert (
        study_hash("item,most\na,1\n") == study_hash("item;most\r\na;1\r\n") != study_hash("item,most\na,2\n")
    )
