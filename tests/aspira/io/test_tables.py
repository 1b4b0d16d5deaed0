"""Tables of data, as people save and paste them. Every table here is illustrative."""

import io
import pickle
from datetime import date, datetime

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import aspira
from aspira.io import loads, read_table, sheet_names
from aspira.io.cells import workbook
from aspira.study import BadCell, StudyError, key_text

HEAD, BODY = "Item,Cost,Gain\n", "Roof,1200.5,7\nLift,950,3\nYard,40,12\n"
CLEAN = [("Item", "Cost", "Gain"), ("Roof", 1200.5, 7), ("Lift", 950, 3), ("Yard", 40, 12)]


def rows(data, **options):
    table = read_table(data, "t", **options)
    return [table.header, *zip(*table.columns, strict=True)]


def column(*cells, separator="\t", **options):
    text = "".join(f"{key}{separator}{cell}\n" for key, cell in zip("Kabcdefgh", ("x", *cells), strict=False))
    return list(read_table(text, **options).columns[1])


def book(merge=(), epoch=None, **sheets):
    made, out = Workbook(), io.BytesIO()
    made.remove(made.active)
    made.epoch = epoch or made.epoch
    for name, cells in sheets.items():
        sheet = made.create_sheet(name)
        for row in cells:
            sheet.append(row)
        for span in merge:
            sheet.merge_cells(span)
    made.save(out)
    return out.getvalue()


SAME = {
    "plain": HEAD + BODY,
    "pasted": (HEAD + BODY).replace(",", "\t").replace("\n", "\r\n"),
    "utf-16": (HEAD + BODY).replace(",", "\t").encode("utf-16"),
    "german": "Angebote, März\n\nItem;Cost;Gain\nRoof;1.200,50 €;7\nLift;950,00 €;3\nYard;40,00 €;12".encode(
        "cp1252"
    ),
    "dollars": HEAD + 'Roof,"$1,200.50",7\nLift, $950.00 ,3\nYard,$40.00,12\n',
    "markdown": "| Item | Cost | Gain |\n|---|--:|--:|\n| Roof | 1200.5 | 7 |\n|Lift|950|3|\n|Yard|40|12|",
    "fenced": f"```csv\n{HEAD}{BODY}```\n",
    "printed": (HEAD + BODY).replace(",", "   "),
    "padded": (HEAD + BODY).replace("Roof", "Roof\0").encode(),
    "total beside averages": HEAD + BODY + "Total cost,2190.5,7.3\n",
    "title": "Works\n" + HEAD + BODY,
    "padded title": "Works,,\n,,\n" + HEAD + BODY + ",,\n",
    "title with a comma": "Works, spring\n" + HEAD + BODY,
    "facts above": "Exported,2026-01-31\nBudget,3000\n\n" + HEAD + BODY,
    "facts just above": "Report:,Works\nBudget:,3000\n" + HEAD + BODY,
    "comment": "# saved on Monday, by hand, twice, or so\n" + HEAD + BODY,
    "not at A1": "\n\n" + "".join(f",,{line}\n" for line in (HEAD + BODY).splitlines()),
    "blank rows": (HEAD + BODY).replace("\n", "\n\n"),
    "trailing commas": HEAD + BODY.replace("\n", ",\n"),
    "pandas": ",Item,Cost,Gain\n0,Roof,1200.5,7\n1,Lift,950,3\n4,Yard,40,12\n",
    "groups": ",Figures,\n" + HEAD + BODY,
    "full groups": "What,Figures,Figures\n" + HEAD + BODY,
    "two tiers": "Item,Figures,\n,Cost,Gain\n" + BODY,
    "units": HEAD + ",EUR,lives\n" + BODY,
    "named units": HEAD + "Unit,EUR,points\n" + BODY,
    "header again": HEAD + BODY.replace("Yard", HEAD + "Yard"),
    "footnotes": HEAD + BODY + "* before tax\n\nAsk the office\nSource: offers, 2026\n",
    "total": HEAD + BODY + "Total,2190.5,22\n",
    "outdated total": HEAD + BODY + "\nTOTAL:,2000,\nAll prices are before tax.\n",
    "total first": HEAD + "All works,2190.5,22\n" + BODY,
    "unlabelled total": HEAD + BODY + ",2190.5,22\n",
    "subtotals": HEAD
    + BODY.replace("Yard", "Indoor total,2150.5,10\nYard")
    + "Subtotal,40,12\nSumme,2190.5,22",
    "average": HEAD + BODY + "Average,730.17,7.33\n",
    "side note": "Item,Cost,Gain,,\nRoof,1200.5,7,,check\nLift,950,3,,\nYard,40,12,,\n",
    "workbook": book(Notes=[["Read me", "first"]], Data=[["Works"], [], *CLEAN, ["Total", "=SUM(B4:B6)"]]),
}


@pytest.mark.parametrize("form", SAME)
def test_each_way_of_saving_gives_the_same_table(form):
    assert rows(SAME[form]) == CLEAN


REFUSED = [
    (HEAD + "Roof,1,200,7\nLift,950,3\n", "A2: 1,200 looks like a number that its comma has split"),
    (HEAD + "Roof,1,000\nLift,950\n", "A2: 1,000 looks like a number"),
    (HEAD + "Roof, east,12,7\nLift,950,3\n", "A2: The row that begins 'Roof' has more cells"),
    (BODY, "no header"),
    ("Jan\nFeb\nMar\n", "no header"),
    ("P1,1,2,3\nP2,4,5,6\n", "no header"),
    (HEAD, "no rows below"),
    (" \n", "empty"),
    (HEAD + BODY + "\nLine,Hours\nA,300\n", "A6: A second table"),
    ("Line,Hours\nA,300\nB,200\n\n" + HEAD + BODY, "A5: A second table"),
    ("2025\n" + HEAD + BODY + "\n2026\n" + HEAD + BODY, "A8: A second table"),
    ("Item,Cost,,Line,Hours\nRoof,1,,A,300\nLift,2,,,\n", "D1: A second table"),
    (HEAD + BODY + "\nBudget,3000\n", "A6: 'Budget' stands apart"),
    (HEAD + "Total,5,1\n" + BODY, "A2: 'Total' looks like a total"),
    (HEAD + BODY + "Everything,2190.5,22\n", "A5: 'Everything' looks like a total"),
    ("Item,01/02/2026,01/03/2026\nA,1,2\n", "B1: '01/02/2026' may mean 2026-02-01 or 2026-01-02"),
    (book(One=CLEAN, Two=CLEAN), "several sheets. Name one as the table's `sheet`: 'One', 'Two'"),
]


@pytest.mark.parametrize(("data", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_what_is_unclear_is_refused_with_its_place(data, message):
    with pytest.raises(StudyError, match=message):
        rows(data)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Town\nLeeds, West\nYork\n", [("Town",), ("Leeds, West",), ("York",)]),
        ("Our towns\n\nTown\nYork\n", [("Town",), ("York",)]),
        ("Size\n1,5\n2\n", [("Size",), (1.5,), (2,)]),
        (",Cost\nRoof,1\nLift,2\n", [("Column A", "Cost"), ("Roof", 1), ("Lift", 2)]),
        (",7,3\nA,1,\nB,,4\n", [("Column A", "7", "3"), ("A", 1, None), ("B", None, 4)]),
        ("Sales\nItem,2025,2026,Total\nA,1,2,3\n", [("Item", "2025", "2026", "Total"), ("A", 1, 2, 3)]),
        ("Item,1/2/26,1/13/26\nA,1,2\n", [("Item", "2026-01-02", "2026-01-13"), ("A", 1, 2)]),
        ("Item,x,x,\nA,1,2,3\n", [("Item", "x (B)", "x (C)", "Column D"), ("A", 1, 2, 3)]),
        ("Item,,y\nA,1,2\nB,3,4\n", [("Item", "Column B", "y"), ("A", 1, 2), ("B", 3, 4)]),
        (
            "Item,x,y\nA,tbd,tbd\nB,3\nC,4,5",
            [("Item", "x", "y"), ("A", "tbd", "tbd"), ("B", 3, None), ("C", 4, 5)],
        ),
        ("Who,Tags\nA,x;y\nB,x;z\nC,y;z\n", [("Who", "Tags"), ("A", "x;y"), ("B", "x;z"), ("C", "y;z")]),
        ("Who,x\nAnn,5\nBo,7\nCy,3\nMax,7\n", [("Who", "x"), ("Ann", 5), ("Bo", 7), ("Cy", 3), ("Max", 7)]),
        ("x,Who\n10,A\n20,B\n30,Total\n", [("x", "Who"), (10, "A"), (20, "B")]),
        ('#id\tx\n"Big" plan\ty\n', [("#id", "x"), ('"Big" plan', "y")]),
        ("Shop,7,3\nP1,1,2\nP2,3,4\n", [("Shop", "7", "3"), ("P1", 1, 2), ("P2", 3, 4)]),
        ("Who,Note\nA\nB\nC\n", [("Who", "Note"), ("A", None), ("B", None), ("C", None)]),
        ("Oil,x\nA,9\nB,8\nTotal Oil,7\n", [("Oil", "x"), ("A", 9), ("B", 8), ("Total Oil", 7)]),
        (
            ",Cost,,Time,\nItem,2025,2026,2025,2026\nA,1,2,3,4\n",
            [("Item", "Cost 2025", "Cost 2026", "Time 2025", "Time 2026"), ("A", 1, 2, 3, 4)],
        ),
        (
            "Item,Month,x\nA,Jan,1\nA,Feb,2\nA,Total,3\nB,Jan,4\nB,Total,4\n",
            [("Item", "Month", "x"), ("A", "Jan", 1), ("A", "Feb", 2), ("B", "Jan", 4)],
        ),
    ],
)
def test_shapes(text, expected):
    assert rows(text) == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.250", "2,5"], [1250, 2.5]),
        (["1,250", "2.5"], [1250, 2.5]),
        (["1,200", "950"], [1200, 950]),
        (["$1,234", "$(5)", "$ -", "-"], [1234, -5, 0, None]),
        (["1 234,5 PLN", "7,- zł", "3-"], [1234.5, 7, -3]),
        (["57%", "0", "N/A"], [0.57, 0, None]),
        (["NA", "EU", "C3"], ["NA", "EU", "C3"]),
        (["TRUE", "falsch", ""], [True, False, None]),
        (["yes", "no"], ["yes", "no"]),
        (
            ["31.01.2026", "1-Feb-26", "Mar 2, 2026", "2026/4/3 0:00"],
            ["2026-01-31", "2026-02-01", "2026-03-02", "2026-04-03"],
        ),
        (["1/2/2026", "1/31/2026 1:30 PM"], ["2026-01-02", "2026-01-31T13:30:00"]),
        (["1.2.10", "Jan-26"], ["1.2.10", "Jan-26"]),
    ],
)
def test_values(cells, expected):
    assert column(*cells) == expected


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["2.345", "1.250"], "may mean 1.25 or 1250"),
        (["1/1/2026", "01/02/2026"], "dates: day-first"),
        (["1", "#REF!"], "the error #REF!"),
        (["$5", "6 €"], "another currency"),
        (["5%", "7"], "no % sign"),
    ],
)
def test_a_doubtful_cell_is_marked_and_not_guessed(cells, cause):
    bad = column(*cells)[-1]
    assert isinstance(bad, BadCell)
    assert cause in bad.problem + bad.remedy


def test_the_column_settles_a_mark_before_the_file_and_the_study_before_both():
    assert rows("k;a;c\nx;1.250;2,5\ny;0.5;1\n")[1] == ("x", 1.25, 2.5)
    assert rows("k;a;c\nx;1.250;2,5\n")[1] == ("x", 1250, 2.5)
    assert column("1.250", decimal=".") == [1.25]
    assert column("1.250", decimal=",") == [1250]
    assert column("1.234", '"2.345"', separator=",") == [1.234, 2.345]
    assert column("01/02/2026", dates="day-first") == ["2026-02-01"]


def test_keys_keep_their_spelling():
    keys = ["007", "1.10", "1.1", "12345678901234567891", "1E5", "-0"]
    assert list(map(key_text, pickle.loads(pickle.dumps(column(*keys))))) == keys


@pytest.mark.parametrize("epoch", [None, CALENDAR_MAC_1904])
def test_a_workbook_has_dates_merged_cells_and_places(epoch):
    cells = [
        [],
        [None, "Day", "Cost"],
        [None, None, date(2026, 1, 31), 2027],
        [None, datetime(2026, 2, 1), 0, True],
    ]
    table = read_table(book(["B2:B3", "C2:D2"], epoch, Plan=cells), "t.xlsx")
    assert (table.header, table.columns) == (("Day", "2026-01-31", "2027"), [["2026-02-01"], [0], [True]])
    assert table.place(0, 1) == "t.xlsx, Plan!C4"


def test_notes_say_what_was_left_out():
    assert read_table(HEAD + BODY).notes == ()
    assert read_table("Works\n" + SAME["total"]).notes == (
        "Left out above the header: row 1 ('Works').",
        "Left out as a total: row 6 ('Total').",
    )


def study_of(**tables):
    return {
        "tables": tables,
        "variables": {"do": {"for": "w in works", "type": "binary"}},
        "constraints": {"money": "sum(w.cost * do[w] for w in works) <= 1000"},
        "goals": {"gain": {"expr": "sum(w.gain * do[w] for w in works)", "sense": "max"}},
    }


def test_a_workbook_beside_the_study_is_parsed_once(tmp_path, monkeypatch):
    data, parsed, parse = book(Works=CLEAN, Other=CLEAN[:2]), [], workbook.read_workbook
    (tmp_path / "t.xlsx").write_bytes(data)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(workbook, "read_workbook", lambda *given: parsed.append(1) or parse(*given))
    study = aspira.load(
        study_of(works={"file": "t.xlsx", "sheet": "works"}, b={"file": "t.xlsx", "sheet": "Other"})
    )
    assert (aspira.solve(study).goals["gain"].value, len(parsed)) == (15, 1)
    assert sheet_names(data) == ["Works", "Other"]


def test_a_total_is_not_among_the_columns_of_a_grid():
    document = {
        "tables": {"need": "need.csv"},
        "variables": {"send": {"for": "p in need, c in columns(need)", "max": "p[c]"}},
        "goals": {"sent": {"expr": "sum(send[p, c] for p in need for c in columns(need))", "sense": "max"}},
    }
    study = loads(document, tables={"need.csv": b",North,South,Total\nA,1,2,3\nB,4,6,10\nTotal,5,8,13"})
    assert aspira.solve(study).goals["sent"].value == 13


def test_an_upload_opens_no_path(tmp_path):
    path = tmp_path / "works.csv"
    path.write_text(HEAD + BODY)
    with pytest.raises(StudyError, match="did not come with the study"):
        loads(study_of(works=str(path)))
    study = loads(study_of(works="data/works.csv"), tables={"works.csv": path.read_bytes()})
    assert aspira.solve(study).goals["gain"].value == 15


def test_a_table_in_an_exported_workbook_can_be_edited():
    study = loads(study_of(works="works.csv"), tables={"works.csv": (HEAD + BODY).encode()})
    edited, out = load_workbook(io.BytesIO(aspira.export(study, "xlsx"))), io.BytesIO()
    assert list(edited["works"].values) == CLEAN
    for row in (["Gate", "10,00 €", 5], ["Total", 2200.5, 27], [], ["Source: offers"]):
        edited["works"].append(row)
    edited.save(out)
    assert aspira.solve(loads(out.getvalue())).goals["gain"].value == 20
    edited["works"]["C3"] = "#REF!"
    edited.save(out := io.BytesIO())
    with pytest.raises(StudyError, match="works!C3: The cell holds the error"):
        loads(out.getvalue())


def test_a_spreadsheet_study_may_name_a_file():
    text = b"""Name,Expression,Relation
gain,sum(w.gain * do[w] for w in works),max

Variable,For,Max
do,w in works,w.cost

Table,File,Decimal
works,w.csv,","
"""
    study = loads(text, name="s.csv", tables={"w.csv": b"Item;Cost;Gain\nA;1.250;2\n"})
    assert aspira.solve(study).goals["gain"].value == 2500


def test_a_unit_that_a_whole_column_shares_and_a_total_in_a_compound_word():
    rows = [
        "Angebot;Zeit;Wert;Preis",
        "A;8 Wochen;2 Mio;10",
        "B;1,5 Wochen;3 Mio;20",
        "C;14 Wochen;4 Mio;40",
        "Gesamtkosten;;;70",
    ]
    table = read_table("\n".join(rows))
    assert [list(column) for column in table.columns] == [
        ["A", "B", "C"],
        [8, 1.5, 14],
        ["2 Mio", "3 Mio", "4 Mio"],
        [10, 20, 40],
    ]
