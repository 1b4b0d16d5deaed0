"""The terminal, the pages, the report, the notebook and the workbook lay out one view, and so agree."""

import html
import io
import re
import subprocess
import sys

import openpyxl
import pytest
from rich.console import Console

import aspira
from aspira.views import Chart, Datum, Display, Paragraph, Section, Table, factors_of, flattened, result_view
from aspira.views import result as assembly
from aspira.views.blocks import chance, quantity
from aspira.views.decision import goals
from service.app.studies import Labels
from service.cli.render.results import render_result
from service.pages.rendering import environment
from tests.aspira.views import studies

STANCES = {
    "grow": {"label": "Growth", "level": 8, "prior": 0.6, "likelihood": {"orders": 0.8}},
    "save": {"label": "Saving", "level": 2, "prior": 0.4, "likelihood": {"orders": 0.3}},
}
SHOP = {
    "format": 1,
    "name": "Shop",
    "variables": {"x": {"label": "Chairs", "unit": "pieces"}, "y": {}, "idle": {"max": 0}},
    "constraints": {"hours": "x + y <= 10"},
    "goals": {
        "sales": {
            "expr": "x",
            "sense": "max",
            "unit": "EUR",
            "weight": 3,
            "beliefs": {"utilities": STANCES, "observed": {"orders": True}},
        },
        "rest": {"expr": "y", "sense": "max", "weight": 2, "target": 9},
    },
    "draws": 60,
}
CHOICE = {"options": [{"sales": 8, "rest": 7}, {"sales": 2, "rest": 8}], "pick": 1}
STUDIES = {
    "rivals": SHOP,
    "choices": SHOP | {"choices": [CHOICE] * 8},
    "camps": studies.SHARED,
    "quantiles": studies.QUANTILES,
    "group": studies.GROUP,
    "no plan": SHOP | {"constraints": {"hours": "x + y <= 10", "order": "x >= 12"}},
}


def solved(name):
    study = aspira.load(STUDIES[name])
    return study, aspira.report(study)


@pytest.fixture(scope="module")
def shop():
    return solved("rivals")


@pytest.fixture(autouse=True)
def wide(monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")


def plain(text):
    return " ".join(text.lower().split())


def page(study, result):
    labels = Labels(study.name, study.description, study.variables, factors_of(study))
    return environment.get_template("_result.html").module.show_result(result, labels)


def surfaces(study, report):
    """What a person reads on each."""
    console = Console(file=io.StringIO(), force_terminal=False)
    for part in render_result(report.result, study):
        console.print(part)
    marked = {
        "page": page(study, report.result),
        "report": report.to_html(),
        "notebook": report._repr_html_(),
    }
    read = {name: html.unescape(re.sub("<.*?>", "", str(text))) for name, text in marked.items()}
    return {name: plain(text) for name, text in (read | {"terminal": console.file.getvalue()}).items()}


def sheets(report):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(report.to_xlsx()))}


def said(block):
    """Every piece of text that all the surfaces must show."""
    match block:
        case Section(secondary=False, visible=True):
            yield "" if block.topic == "goals" else block.heading  # A terminal heads each goal instead.
            for inner in block.blocks:
                yield from said(inner)
        case Paragraph() if block.role != "hint":
            yield "".join(part.text for part in block.parts)
        case Chart():
            yield block.description
        case Table():
            for datum in (datum for row in block.rows for datum in flattened(row)):
                yield from (datum.text, datum.verdict, datum.note, *said(datum.table))


@pytest.mark.parametrize("name", STUDIES)
def test_every_surface_says_all_that_the_view_does(name):
    study, report = solved(name)
    view = result_view(report.result, Display(study.variables, factors=factors_of(study)))
    pieces = {plain(piece) for section in view.blocks for piece in said(section)} - {""}
    assert len(pieces) > 5
    for surface, text in surfaces(study, report).items():
        assert [piece for piece in pieces if piece not in text] == [], surface


def test_a_rival_has_one_name(shop):
    assert all("rival a" in text and "rival 1" not in text for text in surfaces(*shop).values())
    book = sheets(shop[1])
    assert book["Plan"][0][4] == book["Rivals"][2][0] == "Rival A"


def test_a_field_added_to_one_view_shows_everywhere(shop, monkeypatch):
    row = goals._row
    monkeypatch.setattr(goals, "_row", lambda *given: [*row(*given), chance("Chance of rain", 0.4321)])
    assert all("chance of rain" in text and "43%" in text for text in surfaces(*shop).values())
    assert [row[-1] for row in sheets(shop[1])["Goals"]] == ["Chance of rain", 0.4321, 0.4321]


def test_a_new_topic_shows_everywhere(shop, monkeypatch):
    blocks = [
        Paragraph("The loss is ", quantity("Loss", 0.7161234), "."),
        Table("Weather", [[Datum("Hours", "Constraint"), quantity("Slack", 1234.5678)]]),
    ]
    monkeypatch.setattr(assembly, "levels_section", lambda *_: Section("What limits it", blocks, "levels"))
    for text in surfaces(*shop).values():
        assert all(piece in text for piece in ("what limits it", "the loss is 0.71612.", "slack", "1,234.6"))
    book = sheets(shop[1])
    assert book["Weather"] == [("Constraint", "Slack"), ("Hours", 1234.5678)]
    assert ("Loss", 0.7161234) in book["Summary"]


def test_the_workbook_keeps_its_sheets_and_columns(shop):
    book = list(sheets(shop[1]).items())
    data = book[[title for title, _ in book].index("Summary") :]
    assert {title: "|".join(rows[0]) for title, rows in data[:9]} == {
        "Summary": "Item|Value",
        "Plan": "Variable|Label|Unit|Value|Rival A|Rival B|Rival C",
        "Goals": "Goal|Unit|Sense|Value|Aspiration|Likely from|Likely to|Under|Over|Met|Chance met|Penalty"
        "|Chance satisfied|Worst|Best",
        "Beliefs": "Goal|Utility|Label|Level|Prior|Score|Posterior|Likely from|Likely to",
        "Rivals": "Plan|Share of draws|Expected regret|sales|rest",
        "Warnings": "Code|Place|Message",
        "Answers": "Goal|Kind|Utility|Factor|Answer",
        "Bayes": "Goal|Utility|Rule|Prior|Likelihood|Product|Posterior|Support",
        "Ask again": "Answer|Value of information|Share of the aspiration's variance",
    }


def test_a_respondent_sees_no_place_in_the_study_and_no_prior():
    _, report = solved("choices")
    show = environment.get_template("blocks.html").module.show_blocks
    for respondent in (False, True):
        text = show(result_view(report.result, Display({}, respondent=respondent)).blocks, 2)
        shown = ["goals.sales" in text, "prior " in text, "Chance of “Growth”" in text]
        assert shown == [not respondent] * 3


def test_the_library_loads_no_view_and_the_terminal_no_other_renderer():
    code = (
        "import sys, aspira; assert 'aspira.views' not in sys.modules; import service.cli.render.results; "
        "assert not {'jinja2', 'matplotlib', 'openpyxl', 'aspira.reports'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
