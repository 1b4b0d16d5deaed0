"""Columns that people add, misspell or move, and CSV files in other locales."""

import csv
import io
import itertools
import pickle
import re

import openpyxl
import pytest

import aspira
from aspira.io import loads, read_table
from aspira.study import reading_notices, reading_summary, with_notice
from service.app.tasks.tables import csv_file
from service.app.tasks.versions import StoredVersion, new_version

MODEL = """\
Name,chairs,tables,Relation,Target,Weight
hours,1,2,<=,30,
sales,3,4,max,90,2
cost,2,3,min,30,1
Max,20,,,,
"""
BARE = "Name,chairs,tables,Relation,Target\nhours,1,2,<=,30\nsales,3,4,max,90\ncost,2,3,min,30\n"
BELIEFS = """
Goal,Utility,Level,Prior,orders
sales,grow,90,60%,80%
,save,30,40%,10%
,observed,,,TRUE
"""
BELIEVED = MODEL.replace("max,90", "max,") + BELIEFS
PANEL = "\nPerson,Goal,Utility,Prior,orders\nfinance,sales,grow,60%,10%\nfinance,sales,save,40%,90%\n"
ITEMS = """\
Item,Profit,Labour,Min,Max
Chairs,30,2,5,40
Tables,70,5,2,20

Goal,Expression,Sense,Target
earn,Profit,max,1300
work,Labour,min,90
"""


def rows_of(text, separator=","):
    return list(csv.reader(io.StringIO(text), delimiter=separator))


def text_of(rows, separator=","):
    csv.writer(out := io.StringIO(), delimiter=separator).writerows(rows)
    return out.getvalue()


def added(text, at, column):
    return text_of([*row[:at], cell, *row[at:]] for row, cell in zip(rows_of(text), column, strict=True))


def read(text):
    return loads(text, name="plan.csv")


def refusal(text):
    with pytest.raises(aspira.StudyError) as caught:
        read(text)
    return str(caught.value)


def codes(study):
    return [notice.code for notice in reading_notices(study)]


@pytest.mark.parametrize(
    "header",
    [
        "Penalty weight",
        "Goal weight",
        "Priority no.",
        "Owner",
        "Notes on",
        "Cost per unit of deviation",
        "Shadow price",
        "Slack",
        "ID",
        "Importance",
        "Gewicht",
        "Priorität",
        "Pondération",
        "Zielgewichtung",
        "Wieght",
        "Prioirty",
        "Relative importance",
        "Score",
        "Deviation cost",
        "Deviation",
        "Max deviation",
        "Coût d'écart",
        "Weight (%)",
        "Something else",
        "penalty_weight",
    ],
)
def test_a_column_of_numbers_for_the_goals_is_refused_by_name(header):
    for at in range(6):
        assert header in refusal(added(BARE, at, [header, "", "3", "1"]))


@pytest.mark.parametrize("header", ["ID", "No.", "Shadow price", "Dual value", "Lfd. Nr.", "Zeile"])
def test_a_column_of_numbers_for_every_row_is_refused_by_name(header):
    for at in range(6):
        assert header in refusal(added(BARE, at, [header, "1", "2", "3"]))


def test_an_unknown_word_is_refused_for_its_place_in_the_model():
    goals = "Goal,x,y,zzz,Relation,Target\nprofit,5,8,3,>=,500\nwaste,4,1,2,{},180\n"
    assert "'zzz' is filled only" in refusal(
        goals.format("<=") + "\nConstraint,x,y,Relation,RHS\nt,1,1,<=,50"
    )
    assert "'zzz' is filled only" in refusal(added(BARE.replace("min", "max"), 3, ["zzz", "", "3", "2"]))


def test_a_variable_that_trades_one_goal_for_another_is_kept_with_a_warning():
    study = read(added(BARE, 3, ["bought", "", "3", "2"]))
    assert "bought" in study.variables
    assert codes(study) == ["doubtful-variable"]


@pytest.mark.parametrize(
    "column",
    [
        ['"Penalty weight"', "", "3", "2", ""],
        ['"Wieght"', "", "3", "2", ""],
        ["Penalty weight", "", "3", "2", "5"],
        ["height", "2", "3", "2", ""],
        ["priority mail", "2", "3", "2", ""],
        ["price", "2", "3", "2", ""],
        ["desks", "1", "2", "3", ""],
        ["under_sales", "", "1", "", ""],
        ["surplus", "-1", "", "2", ""],
        ["d1-", "", "1", "4", ""],
    ],
)
def test_a_variable_stays_one(column):
    study = read(added(MODEL, 3, column))
    assert list(study.variables) == ["chairs", "tables", column[0].strip('"')]
    assert not codes(study)


@pytest.mark.parametrize("header", ["Mini", "Limit (h)", "Traget", "Wieght", "Weight (1-5)", "Slack (h)"])
def test_a_header_like_a_keyword_is_refused_or_doubted_though_the_constraints_have_numbers(header):
    text = added(BARE.replace("chairs,tables", "Chairs,Tables"), 3, [header, "4", "5", "1"])
    if header[0] in "WS":
        with pytest.raises(aspira.StudyError, match=re.escape(header)):
            read(text)
    else:
        assert codes(read(text)) == ["doubtful-variable"]


def test_a_study_of_goals_alone_keeps_its_variables():
    study = read("Name,height,price,Relation,Target\narea,1,2,max,30\ncost,2,3,min,30")
    assert list(study.variables) == ["height", "price"]


@pytest.mark.parametrize(
    ("text", "slip", "meant"),
    [
        (MODEL.replace("Weight", "Wieght"), "Wieght", "Weight"),
        (MODEL.replace("Max,", "Mxa,"), "Mxa", "Max"),
        (BARE.replace("Target", "Prioirty"), "Prioirty", "Priority"),
        (BELIEVED + PANEL.replace("orders", "ordres"), "ordres", "orders"),
        (BELIEVED + PANEL.replace("Prior", "Priro"), "Priro", "Prior"),
        (BELIEVED + PANEL.replace("Person", "Persn"), "Persn", "Person"),
        (MODEL + "\nName,chiars,tables,Relation,Target\nwood,1,1,<=,9", "chiars", "chairs"),
    ],
)
def test_a_slip_is_refused_with_the_word_that_was_meant(text, slip, meant):
    assert re.search(f"'{slip}'.*Did you mean '{meant}'", refusal(text))


def test_a_factor_is_the_same_in_another_case():
    assert read(BELIEVED + PANEL.replace("orders", "Orders")) == read(BELIEVED + PANEL)


def test_columns_are_read_in_any_order():
    expected = read(MODEL)
    for order in itertools.islice(itertools.permutations(range(6)), 0, None, 7):
        rows = [[row[j] for j in order] for row in rows_of(MODEL)]
        assert read(text_of(rows)) == expected, order


def test_a_workbook_is_read_with_its_columns_reversed():
    book = openpyxl.Workbook()
    for row in rows_of(BELIEVED + "\nmethod,chebyshev"):
        book.active.append([cell or None for cell in reversed(row + [""] * (6 - len(row)))])
    book.save(out := io.BytesIO())
    assert loads(out.getvalue()) == read(BELIEVED + "\nmethod,chebyshev")


def test_a_column_of_text_is_left_unread_and_listed():
    for at in range(7):
        study = read(added(MODEL, at, ["Department", "shop floor", "marketing", "", ""]))
        assert study == read(MODEL)
        assert reading_summary(study)[-1] == f"Left unread: the column 'Department' ({'ABCDEFG'[at]}1)."


def test_remarks_may_run_past_every_table():
    rows = [row + [""] * (6 - len(row)) + ["checked"] for row in rows_of(BELIEVED)]
    rows[0][-1] = "Remarks"
    assert read(text_of(rows)) == read(BELIEVED)


@pytest.mark.parametrize(
    "column",
    [
        ["desks", "3 h", "4 kg", "2 m"],
        ["desks", "x", "", "x"],
        ["Prio", "", "high", "low"],
        ["Art", "hard", "soft", "soft"],
    ],
)
def test_text_that_may_matter_is_not_dropped(column):
    assert column[0] in refusal(added(BARE, 3, column))


def test_the_summary_names_what_was_read():
    study = read(BELIEVED + PANEL + "// to do,ask sales")
    assert reading_summary(study) == (
        "Read 2 variables: chairs, tables.",
        "Read 1 constraint: hours.",
        "Read 2 goals: sales (max), cost (min).",
        "Read 2 stances: grow, save.",
        "Read 1 factor: orders.",
        "Read 1 person: finance.",
        "Left unread: the row '// to do' (A15).",
    )
    assert not reading_notices(study)
    assert not reading_summary(aspira.load(study.to_dict()))


def test_items_that_run_down_are_warned_of_also_once_stored():
    version = new_version(lambda: read(ITEMS), 60)[0]
    for study in (read(ITEMS), StoredVersion(version.document, version.groundwork).load()[0]):
        (warning,) = [one for one in aspira.solve(study).warnings if one.code == "looks-like-items"]
        assert "aspira new" in warning.message
    assert not codes(read(ITEMS.replace("earn,Profit", "earn,2 Profit + Labour")))


def test_a_notice_stays_with_the_study():
    plain = read(MODEL)
    study = pickle.loads(
        pickle.dumps(with_notice(plain, "code", "goals", "Look.").revised(name="n").standalone())
    )
    assert "Look." in [one.message for one in aspira.elicit(study).warnings]
    assert not reading_notices(plain)


DECIMALS = {
    "variables": {"x": {"max": 1.018}, "y": {}},
    "constraints": {"room": {"expr": {"x": 0.018, "y": 2.5}, "max": 1250}},
    "goals": {
        "gain": {"expr": {"x": 1, "y": 1}, "sense": "max", "levels": [1.2345]},
        "loss": {"expr": {"x": 1}, "sense": "min", "levels": [0.5, 1.5]},
    },
}
INDEXED = {
    "tables": {"t": {"columns": ["size", "gain"], "rows": [[1.5, 1.018], [2, 2.125]]}},
    "variables": {"x": {"for": "i in t", "max": 1}},
    "goals": {"gain": {"expr": "sum(i.gain * x[i] for i in t)", "sense": "max"}},
}


@pytest.mark.parametrize("document", [DECIMALS, INDEXED])
def test_a_german_export_survives_a_german_spreadsheet(document):
    rows = rows_of(aspira.export(document, "csv", locale="de_DE.UTF-8").decode("utf-8-sig"), ";")
    assert not any(re.fullmatch(r"\d+\.\d+", cell) for row in rows for cell in row)
    saved = [[re.sub(r"^(\d+,\d+?)0+$", r"\1", cell) for cell in row] for row in rows]
    assert aspira.export(read(text_of(saved, ";")), "json") == aspira.export(
        read(aspira.export(document, "csv")), "json"
    )


@pytest.mark.parametrize(
    ("document", "digits", "survives"),
    [(DECIMALS, "{3}", True), (DECIMALS, "{3,}", False), (INDEXED, "{3}", False)],
)
def test_a_point_that_was_taken_for_thousands_is_never_misread(document, digits, survives):
    text = aspira.export(document, "csv").decode("utf-8-sig")
    grouped = re.compile(rf"\d{{1,3}}\.\d{digits}")
    saved = text_of(
        [str(int(c.replace(".", ""))) if grouped.fullmatch(c) else c for c in row] for row in rows_of(text)
    )
    if survives:
        assert read(saved) == read(text)
    else:
        assert "--locale de" in refusal(saved)


def test_a_round_number_with_a_point_is_not_settled_by_other_columns():
    assert "9.6 or 9600" in refusal(MODEL.replace("1,2,<=,30", "1,2.5,<=,9.600"))
    assert read(MODEL.replace("1,2,<=,30", "1,0.500,<=,9.600")).constraints["hours"].max == 9.6


def test_no_exported_line_is_one_number_with_a_decimal_comma():
    table = csv_file([["week", "demand"], [2, 50], [3, 1.5]])
    assert table == b"week,demand\r\n2, 50\r\n3, 1.5\r\n"
    assert list(map(list, read_table(table).columns)) == [[2, 3], [50, 1.5]]
    assert b"\n2, 2.125" in aspira.export(INDEXED, "csv")


def test_a_table_is_written_for_a_locale():
    rows = [["item", "rate"], ["a", 0.018]]
    assert csv_file(rows) == b"item,rate\r\na,0.0180\r\n"
    assert csv_file(rows, "de-CH") == b"item;rate\r\na;0.0180\r\n"
    assert csv_file(rows, "fr") == b"item;rate\r\na;0,0180\r\n"
    assert list(read_table(csv_file(rows, "fr")).columns[1]) == [0.018]
    with pytest.raises(aspira.StudyError, match="'german' is not a known locale"):
        csv_file(rows, "german")
