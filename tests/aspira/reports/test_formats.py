"""The page, the workbook, the figures and the tables in a notebook."""

import io
import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from html import escape
from xml.etree import ElementTree

import matplotlib
import openpyxl
import pytest

import aspira

ODD = ["=1+1 <script>", "$x^$ & $\\b$ @0@", "売上 مبيعات", 'a "b" url(#c) id="d"']


def sheets(report):
    return {sheet.title: sheet for sheet in openpyxl.load_workbook(io.BytesIO(report.to_xlsx()))}


def test_the_page_is_in_order_and_needs_nothing_else(made):
    page = made.to_html()
    assert re.findall(r'<section id="(.*?)"', page) == [
        *("decision", "warnings", "details", "beliefs", "trade-offs", "sensitivity", "trail", "provenance")
    ]
    assert re.search("5% likely to be enough.* under the aim of ", page, re.S)
    assert "default-src 'none'" in page
    assert not re.search(r"<script|https?:|src=|@import|url\((?!#)", page)
    ids = re.findall(r' id="(.*?)"', page)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:href="|url\()#([^")]*)', page)) <= set(ids)
    assert page.count("<figure><svg") == len(made.figure_names())


def test_the_same_study_gives_the_same_bytes_stored_or_not_and_in_threads(made, shop):
    again = aspira.Report.model_validate_json(aspira.report(aspira.load(shop)).to_json())
    assert (again.to_json(), again.to_xlsx()) == (made.to_json(), made.to_xlsx())
    page = made.to_html()
    with matplotlib.rc_context({"font.size": 30}), ThreadPoolExecutor(2) as pool:
        assert set(pool.map(aspira.Report.to_html, [again, made])) == {page}
        assert matplotlib.rcParams["font.size"] == 30


def test_labels_stay_text(shop):
    sales, rest = shop["goals"].values()
    shop["name"] = shop["variables"]["x"]["label"] = sales["label"] = ODD[0]
    grow, save = sales["beliefs"]["utilities"].values()
    grow["label"], save["label"], rest["label"] = ODD[1:]
    report = aspira.report(aspira.load(shop))
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        page = report.to_html()
    assert "<script" not in page + report._repr_html_()
    assert escape(ODD[0]) in report._repr_html_()
    drawings = re.findall("<svg.*?</svg>", page.replace("xlink:", ""), re.DOTALL)
    drawn = "".join(text for svg in drawings for text in ElementTree.fromstring(svg).itertext())
    assert all(label in drawn for label in ODD)
    cells = [cell for sheet in sheets(report).values() for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ODD} == {"s"}
    assert {cell.value for cell in cells} >= set(ODD)


def test_a_figure_shows_the_reports_numbers(made):
    (axes,) = made.figure("posterior/sales").axes
    assert [bar.get_width() for bar in axes.patches] == pytest.approx([0.6, 21 / 22, 0.4, 1 / 22])
    lines = {line.get_label(): line for line in made.figure("aspiration/sales").axes[0].lines}
    assert lines["The plan gives"].get_xdata()[0] == made.result.goals["sales"].value
    x, y = made.figure("trade-off/rest/sales").axes[0].lines[0].get_xydata().T
    assert [*(x + y), min(x), max(x)] == pytest.approx([10] * 7 + [0, 10], abs=1e-6)
    with pytest.raises(KeyError, match="posterior/sales"):
        made.figure("posterior/sale")


def test_an_infeasible_study_says_what_clashes_and_what_would_mend_it(shop):
    shop["constraints"]["order"] = {"expr": "x >= 12", "label": "The big order"}
    shop["goals"]["sales"]["beliefs"]["scale"] = "range"
    report = aspira.report(aspira.load(shop))
    page = report.to_html()
    assert "There is no plan" in page
    assert "Lower the minimum for The big order by 2, to 10" in page
    assert {"hours", "order"} <= {row[0] for row in sheets(report)["Conflict"].values}


def test_an_unbounded_study_names_the_goal():
    study = aspira.load(
        {"variables": ["x"], "goals": {"g": {"expr": "x", "sense": "max", "label": "Growth"}}}
    )
    assert re.search(r"goals have no limit.*\s*<ul><li>Growth<", aspira.report(study).to_html())


def test_a_long_plan_is_cut_on_the_page_and_whole_in_the_workbook():
    variables = {f"v{k}": {"max": k} for k in range(10_000)}
    goal = {"expr": dict.fromkeys(variables, 1), "sense": "max"}
    report = aspira.report(aspira.load({"variables": variables, "goals": {"g": goal}}))
    page = report.to_html()
    assert len(page) < 40_000
    assert "Not shown: 9,799 more values. The workbook lists them." in page
    assert "At zero: v0." in page
    assert "holds no beliefs" in page
    assert list(sheets(report)["Plan"].values)[1:] == [(f"v{k}", k) for k in range(10_000)]
    assert "the first 40 of 10,000 rows" in report.result._repr_html_()


def test_results_show_as_tables_in_a_notebook(shop):
    study = aspira.load(shop | {"draws": 0})
    for shown in (aspira.solve(study), aspira.elicit(study), aspira.compare(study, ["weighted", "conic"])):
        assert "<td>7.7273</td>" in shown._repr_html_()
