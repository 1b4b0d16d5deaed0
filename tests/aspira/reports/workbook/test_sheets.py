"""What a reader meets on opening the workbook."""

import copy
from pathlib import Path

import pytest

import aspira
from aspira.reports.workbook import book as whole
from tests.aspira.reports.workbook.spreadsheet import Spreadsheet

RELEASED = Path(__file__).parents[3] / "released"
ODD = ["=1+1", "+a", "-b", "@c", "q\"uo'te", "*", "a?~", "<r><t>x</t></r>", "holds", "{=A1}", "http://a.b"]
TABLE = {
    "columns": ["Code", "Name", "Gain", "Remark"],
    "label": "Name",
    "rows": [["007", "Bolt", 5, "late"], ["12", "Nut", 3, None], ["9", "Washer", 0.1 + 0.2, True]],
}
PICK = {
    "format": 2,
    "name": "Parts",
    "tables": {"parts": TABLE},
    "variables": {"buy": {"for": "p in parts", "type": "binary"}},
    "constraints": {"few": "sum(buy[p] for p in parts) <= 2"},
    "goals": {"Total gain": {"expr": "sum(p.gain * buy[p] for p in parts)", "sense": "max"}},
}


def opened(document):
    return Spreadsheet(aspira.report(aspira.load(document)).to_xlsx())


def shown(book):
    return [sheet.title for sheet in book.book if sheet.sheet_state == "visible"]


def test_it_opens_on_the_users_whole_table_with_only_the_plan_unlocked():
    book = opened(PICK)
    assert (book.book.active.title, shown(book)) == ("Decision", ["Decision", "Guide"])
    assert book.lines()[0] == "Parts"
    assert book.lines()[1] == "Recommended: Buy these 2 of 3 – Bolt and Nut."
    assert [book.values(key) for key in ("Code", "007", "12", "9")] == [
        ["Name", "Buy", "Recommended", "Gain", "Remark"],
        ["Bolt", 1, 1, 5, "late"],
        ["Nut", 1, 1, 3],
        ["Washer", 0, 0, 0.1 + 0.2, "yes"],
    ]
    (rule,) = book.first.data_validations.dataValidation
    free = [cell.coordinate for row in book.first for cell in row if not cell.protection.locked]
    assert (rule.formula1, str(rule.sqref)) == ('"1,0"', f"{free[0]}:{free[2]}")
    assert (len(free), book.first.protection.sheet, book.first.protection.password) == (3, True, None)


def test_a_long_table_keeps_its_header_in_sight_and_says_where_the_notes_are():
    book = opened(
        PICK | {"tables": {"parts": {"columns": ["Code", "Gain"], "rows": [[f"p{k}", k] for k in range(60)]}}}
    )
    header, notes = (book.row(label)[0].row for label in ("Code", "About the recommended plan"))
    assert (book.first.freeze_panes, book.first.print_title_rows) == (
        f"A{header + 1}",
        f"${header}:${header}",
    )
    assert book.first.cell(header - 1, 1).value.endswith(f"Notes follow from row {notes}.")


def test_the_guide_lists_every_hidden_sheet(made):
    book = Spreadsheet(made.to_xlsx())
    listed = {row[0] for row in book.book["Guide"].values if row[1] == "hidden"}
    assert listed == set(book.book.sheetnames) - set(shown(book)) > {"Summary", "Plan", "Answers"}


def test_it_says_what_to_know_of_the_recommended_plan(made):
    said = "\n".join(Spreadsheet(made.to_xlsx()).lines()).partition("About the recommended plan")[2]
    assert made.result.warnings
    assert all(one.message in said for one in made.result.warnings)
    assert all(
        part in said for part in ("How sure it is", "60 simulations", "What would change it", "Worked out on")
    )


def test_warnings_that_do_not_fit_are_on_a_sheet_that_is_shown(made):
    many = [made.result.warnings[0].model_copy(update={"message": f"Fault {k}."}) for k in range(9)]
    book = Spreadsheet(
        made.model_copy(update={"result": made.result.model_copy(update={"warnings": many})}).to_xlsx()
    )
    assert shown(book) == ["Decision", "Guide", "Warnings"]
    assert "9 warnings" in book.lines()[2]


def test_a_report_without_names_has_no_column_that_the_study_does_not_use():
    report = aspira.report(aspira.load(PICK)).without_names()
    book = Spreadsheet(report.to_xlsx())
    assert "Remark" not in report.to_json()
    book.type(book.row("Nut")[1], 0)
    assert book.values("Total gain")[0] == 5


def test_without_a_plan_it_says_why():
    book = opened(PICK | {"constraints": PICK["constraints"] | {"many": "sum(buy[p] for p in parts) >= 3"}})
    said = "\n".join(book.lines())
    assert all(part in said for part in ("There is no plan", "few", "many", "by 1, to "))
    assert (book.formulas(), shown(book)) == ([], ["Decision", "Guide"])


def test_users_text_stays_text_and_is_in_no_formula():
    document = copy.deepcopy(PICK) | {"name": ODD[0]}
    rows = [[text, k + 1, text + "\x07\ufffe"] for k, text in enumerate(ODD)]
    document["tables"]["parts"] = {"columns": [ODD[1], "Gain", ODD[0]], "rows": rows}
    document["constraints"]["each"] = {"for": "p in parts", "expr": "buy[p] <= 1", "label": ODD[4]}
    document["goals"]["Total gain"]["label"] = "=SUM(A1)"
    book = opened(document)
    assert {*ODD, "=SUM(A1)"} <= {cell.value for cell in book.first["A"] if cell.data_type == "s"}
    assert [book.values(text)[-1] for text in ODD[1:]] == [text + "  " for text in ODD[1:]]
    assert book.first["A1"].quotePrefix
    assert not any(text in cell.value for cell in book.formulas() for text in (ODD[0], ODD[4], "SUM(A1)"))
    book.type(book.row(ODD[4])[1], 2)
    assert f"{ODD[4]}: broken, as it must be at most 1" in book.status


@pytest.mark.parametrize("path", sorted(RELEASED.rglob("report.json")), ids=lambda path: path.parent.name)
def test_a_report_of_an_earlier_release_shows_its_plan_with_fixed_totals(path):
    report = aspira.Report.model_validate_json(path.read_text("utf-8"))
    book = Spreadsheet(report.to_xlsx())
    numbers = {cell.value for row in book.first for cell in row}
    assert {*report.result.plan.values(), *(goal.value for goal in report.result.goals.values())} <= numbers
    assert (book.formulas(), book.status[:30]) == ([], "These totals are fixed numbers")


def test_a_plan_too_long_for_the_first_sheet_or_for_any_goes_on_in_others(monkeypatch):
    monkeypatch.setattr("aspira.reports.workbook.decision.MOST_ROWS", 2)
    monkeypatch.setattr(whole, "_SHEET_ROWS", 2)
    report = aspira.report(aspira.load(PICK)).model_copy(update={"workbook": None})
    book = Spreadsheet(report.to_xlsx())
    assert shown(book) == ["Decision", "Guide", "Plan", "Plan 2"]
    assert any("See the sheet Plan" in line for line in book.lines())
    assert [row[0] for row in book.book["Plan 2"].values] == ["Variable", "buy[9]"]
