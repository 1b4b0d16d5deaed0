"""Whatever a reader types, the totals and verdicts are those of the model's own arithmetic."""

import shutil
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import aspira
from aspira.reports.workbook import decision, stored
from aspira.study import compile_study
from optimize.model import first_violation
from tests.aspira.reports.workbook.spreadsheet import Spreadsheet

EXAMPLES = Path(aspira.__file__).parent / "examples"
MIXED = {
    "format": 2,
    "tables": {
        "sites": {
            "columns": ["Note", "Site", "Rent", "Room", "Usable"],
            "key": "Site",
            "rows": [[None, f"s{k}", 10.5 + k, 20 + k, k != 2] for k in range(12)],
        },
        "shifts": ["early", "late"],
        "days": ["Mon", "Tue", "Wed"],
    },
    "variables": {
        "open": {"for": "s in sites if s.usable", "type": "binary"},
        "store": {"for": "s in sites", "max": "s.room"},
        "crew": {"for": "s in sites, h in shifts, d in days if s.room > 29", "max": 3, "type": "integer"},
        "loan": {"min": -5, "max": 50},
    },
    "constraints": {
        "link": {"for": "s in sites if s.usable", "expr": "store[s] <= s.room * open[s]"},
        "staffed": {
            "for": "d in days",
            "expr": "sum(crew[s, h, d] for s in sites, h in shifts if s.room > 29) >= 2",
        },
        "money": {"expr": "sum(s.rent * open[s] for s in sites if s.usable) - loan + 3", "min": 5, "max": 60},
    },
    "goals": {
        "Stored": {"expr": "sum(s.rent * store[s] / 7 for s in sites) - 100", "sense": "max"},
        "Cost": {
            "expr": "2 * loan + 1e-5 * sum(s.rent * crew[s, h, d] for s in sites, h in shifts, d in days"
            " if s.room > 29) - sum(s.room * store[s] for s in sites)",
            "sense": "min",
        },
    },
}
LP = "Maximize\n obj: 3 x + 2 y - z + 7\nSubject To\n c1: x + y + z <= 4\n c2: x - 3 y >= -6\n"
LP += "Bounds\n x <= 3\n -2 <= z <= 9\nGeneral\n y\nEnd\n"


@cache
def solved(name):
    study = aspira.load(MIXED if name == "mixed" else EXAMPLES / f"{name}.yaml").revised(draws=0)
    return study, aspira.report(study)


def opened(name):
    return Spreadsheet(solved(name)[1].to_xlsx())


def inputs(book, report):
    """Each variable's cell, found as a reader would: by the keys beside it and the header above it."""
    found, headers, title = {}, [], ""
    families = report.result.families or {}
    named = {(one.label or name).lower(): name for name, one in families.items()}
    plain = {one.label: name for name, one in report.variables.items()}
    for above, row in zip(book.first, list(book.first)[1:], strict=False):
        if any(cell.fill.fgColor.rgb == "FFF2CF4A" for cell in row):
            headers, title = [str(cell.value) for cell in row], above[0].value.split(". ")[0].lower()
            keys = [cell.fill.fgColor.rgb for cell in row].index("FFF2CF4A")
        for cell in (cell for cell in row if not cell.protection.locked):
            own, header = [one.value for one in row[:keys]], headers[cell.column - 1]
            if header == "Value":
                name = plain.get(own[0].split(" (")[0], own[0])
            elif family := named.get(header.split(" (")[0].lower()):
                name = f"{family}[{','.join(own)}]"
            else:
                name = f"{named[title]}[{','.join([*own, header])}]"
            found[name] = cell
    return found


def check(study, report, book, cells, plan):
    compiled = compile_study(study)
    model, point = compiled.model, np.array([plan[name] for name in compiled.model.names])
    for name, value in plan.items():
        book.type(cells[name], value)
    for row, (name, goal) in enumerate(compiled.goals.items(), book.row("Goal")[0].row + 1):
        value = model.linear(goal.terms, goal.constant)(point)
        was = report.result.goals[name].value
        shown = [book.value(cell) for cell in book.first[row][1:4]]
        assert shown == pytest.approx([value, was, value - was], abs=1e-8)
    top = book.row("Limit")[0].row + 1
    for i in range(len(model.row_names)):
        value, row = model.row(i)(point), book.first[top + i]
        spare = min(value - model.row_lower[i], model.row_upper[i] - value)
        assert [book.value(row[1]), book.value(row[5])] == pytest.approx([value, spare], abs=1e-8)
        if spare > -1e-7:
            assert book.value(row[6]) == "holds"
        else:
            assert float(book.value(row[6]).removeprefix("broken by ")) == pytest.approx(-spare, abs=1e-6)
    assert book.status.startswith("✗" if first_violation(model, point) else "✓")


def try_changes(study, report):
    book, random = Spreadsheet(report.to_xlsx()), np.random.default_rng(0)
    for cell in book.formulas():
        assert book.cached[cell.parent.title][cell.coordinate].value == pytest.approx(
            book.value(cell), abs=1e-9
        )
    plan, cells = report.result.plan, inputs(book, report)
    assert {name: cell.value for name, cell in cells.items()} == plan
    assert book.status == "✓ This is the recommended plan. It keeps every limit."
    for name in random.choice(list(plan), 8):
        check(study, report, book, cells, plan | {name: plan[name] + random.choice([-1, 1, 0.5]).item()})
    check(study, report, book, cells, {name: random.uniform(-3, 9) for name in plan})
    return book


@pytest.mark.parametrize("name", ["suppliers", "portfolio", "roster", "monthly", "committee", "mixed"])
def test_totals_follow_any_change(name):
    try_changes(*solved(name))


def test_an_imported_model_is_live(tmp_path):
    (tmp_path / "m.lp").write_text(LP)
    (tmp_path / "s.yaml").write_text("model: m.lp\ngoals: {g: {row: objective}}")
    study = aspira.load(tmp_path / "s.yaml")
    assert try_changes(study, aspira.report(study)).first["B5"].value == "=3*B11+2*B12-B13+7"


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed.")
def test_libreoffice_works_the_formulas_out_as_these_tests_do(tmp_path):
    book = opened("mixed")
    cells = inputs(book, solved("mixed")[1])
    for name, value in {"open[s0]": 1, "open[s1]": 1, "open[s3]": 1, "store[s4]": 2.5, "loan": -5}.items():
        book.type(cells[name], value)
    assert book.status.startswith("✗")
    theirs = book.in_libreoffice(tmp_path)
    for cell in book.formulas():
        assert theirs[cell.parent.title][cell.coordinate].value == pytest.approx(book.value(cell), abs=1e-9)


def test_a_total_is_written_as_a_reader_would_write_it():
    book = opened("portfolio")
    assert book.row("People helped")[1].value == "=SUMPRODUCT(E14:E25,B14:B25)"
    assert book.row("Projects in a district, North")[1].value == "=B15+B18+B20+B25"
    assert "Coefficients" not in book.book
    assert opened("suppliers").row("Just one")[1].value == "=SUM(B12:B16)"


def test_the_status_line_names_what_is_broken():
    book = opened("portfolio")
    hall, trees = book.row("Market hall")[1], book.row("Tree planting")[1]
    for cell, value, status in [
        (trees, 0, "✓ Your plan keeps every limit. Cells changed: 1."),
        (hall, 1, "✗ Your plan breaks 1 limit. Budget (EUR): broken by 130000."),
        (hall, 2, "Market hall: broken, as it must be at most 1."),
        (hall, -1, "Market hall: broken, as it must be at least 0."),
        (hall, 0.1, "Market hall: broken, as it must be a whole number."),
        (hall, None, "✓ Your plan keeps every limit. Cells changed: 1."),
        (hall, "x", "Market hall: broken, as it must be a number."),
    ]:
        book.type(cell, value)
        assert book.status.endswith(status)
    book.type(hall, 0)
    assert book.values("People helped") == [6700, 7400, -700, 2500, 7700, "worse"]
    assert book.values("Upkeep (EUR a year)")[-1] == "better"


def test_many_limits_stay_in_sight_as_a_line_for_each_family():
    book = opened("roster")
    assert book.values("Cover") == ["All 6 hold. They are listed below."]
    book.type(book.row("Student")[2], 1)
    assert book.values("Cover") == ["1 of 6 broken. Cover, Tue: broken by 1"]
    assert (
        book.row("Days at work")[0].row
        < book.first[book.first.freeze_panes].row
        == book.row("Manager")[0].row
    )


def test_one_too_many_breaks_a_large_limit_and_a_small_one():
    for size in (1e12, 1e-9):
        document = {
            "variables": {"x": {"type": "integer"}, "y": {"type": "integer", "max": 1}},
            "constraints": {"cap": {"expr": {"x": min(size, 1), "y": size}, "max": size + 3 * min(size, 1)}},
            "goals": {"g": {"expr": "x + 2e12 y" if size > 1 else "x + 2 y", "sense": "max"}},
        }
        book = Spreadsheet(aspira.report(aspira.load(document)).to_xlsx())
        assert (book.row("x")[1].value, book.values("Cap")[-1]) == (3, "holds")
        book.type(book.row("x")[1], 4)
        assert book.values("Cap")[-1] == f"broken by {min(size, 1):g}"


def test_a_limit_that_is_written_backwards_reads_forwards():
    document = {
        "variables": ["x"],
        "constraints": {"room": "10 >= 2 x"},
        "goals": {"g": {"expr": "x", "sense": "max"}},
    }
    report = aspira.report(aspira.load(document))
    for one in (report, report.model_copy(update={"workbook": None})):
        book = Spreadsheet(one.to_xlsx())
        assert [book.value(cell) for cell in book.row("Room") if cell.value is not None][-4:] == [
            10,
            10,
            0,
            "holds",
        ]


def test_a_range_that_a_goal_may_not_leave_is_a_limit():
    goal = {"expr": "x", "sense": "max", "preference": [[4, 0], [8, 1]]}
    book = Spreadsheet(
        aspira.report(aspira.load({"variables": {"x": {"max": 6}}, "goals": {"g": goal}})).to_xlsx()
    )
    book.type(book.row("x")[1], 3)
    assert book.status == "✗ Your plan breaks 1 limit. Tolerated range of g: broken by 1."


def test_past_the_stated_size_the_totals_are_fixed_and_the_sheet_says_so(monkeypatch):
    for module in (stored, decision):
        monkeypatch.setattr(module, "MOST_LIVE", 63)
    report = aspira.report(solved("portfolio")[0])
    book = Spreadsheet(report.to_xlsx())
    assert book.status.endswith(
        "has 64 variables, constraints and coefficients, and totals are live up to 63."
    )
    assert (book.formulas(), inputs(book, report), report.workbook.model) == ([], {}, None)
    assert book.values("Budget (EUR)") == [400000, 400000, 0, "holds"]
    assert book.values("Market hall") == [0, 150000, 1900, 7000, "Centre"]
