"""Solver workbooks, built here. Optima and coefficients are worked out by hand."""

import io
import pickle
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from typer.testing import CliRunner

import aspira
from aspira.io import loads
from aspira.study import StudyError, compile_study, limits, reading_notices
from service.cli.app import app

CELLS = {
    **{"B1": "Benches", "C1": "Sheds", "A2": "Make", "B2": 1, "C2": 2},
    **{"A3": "Profit", "B3": 3, "C3": 5, "D3": ("=SUMPRODUCT(B3:C3,$B$2:$C$2)", 13)},
    **{"A4": "Timber", "B4": 3, "C4": 2, "D4": ("=SUMPRODUCT(B4:C4,$B$2:$C$2)", 7), "E4": "<=", "F4": 18},
    **{"A5": "Hours", "B5": 0, "C5": 2, "D5": ("=SUMPRODUCT(B5:C5,$B$2:$C$2)", 4), "E5": "<=", "F5": 11},
}
"""The best plan is 7/3 and 5.5, for 34.5. In whole numbers it is 2 and 5, for 31."""
ROWS = [("$D$4:$D$5", 1, "Plan!$F$4:$F$5")]


def workbook(cells=(), rows=ROWS, names=(), more=None, **settings):
    """A cell's formula may come with its saved value. Without one it has 0, and is to be recalculated."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheets = {"Plan": book.add_worksheet("Plan"), "My data": book.add_worksheet("My data")}
        for place, value in (CELLS | dict(cells)).items():
            title, _, cell = place.rpartition("!")
            sheet = sheets[title or "Plan"]
            if ":" in cell:
                sheet.write_array_formula(cell, value)
            elif isinstance(value, tuple):
                sheet.write_formula(cell, value[0], None, value[1])
            else:
                sheet.write(cell, value)
        saved = {"adj": "Plan!$B$2:$C$2", "opt": "Plan!$D$3", "typ": 1, "neg": 1, "num": len(rows)}
        for k, (left, relation, right) in enumerate(rows, 1):
            saved |= {f"lhs{k}": f"Plan!{left}", f"rel{k}": relation, f"rhs{k}": right}
        stated = {f"Plan!solver_{key}": text for key, text in (saved | settings).items() if text is not None}
        for name, text in (stated | dict(names)).items():
            book.define_name(name, f"={text}")
        if more:
            more(book, sheets["Plan"])
    return out.getvalue()


def edited(data, old, new, part="xl/worksheets/sheet1.xml"):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            text, count = re.subn(old, new, source.read(name).decode()) if name == part else (None, 1)
            assert count
            target.writestr(name, text or source.read(name))
    return out.getvalue()


def goal(data, row="H1", **keys):
    study = loads({"goals": {"g": {"row": row, "sense": "max"}}, **keys}, model=("book.xlsx", data))
    found = compile_study(study).goals["g"]
    return found.terms.get("B2", 0), found.terms.get("C2", 0), found.constant


def best(data):
    return aspira.solve(loads(data)).goals["objective"].value


def test_a_workbook_alone_is_solved_with_its_labels():
    study = loads(workbook(), name="book.xlsx")
    for each in (study, study.standalone(), pickle.loads(pickle.dumps(study))):
        result = aspira.solve(each)
        assert result.plan == pytest.approx({"B2": 7 / 3, "C2": 5.5})
        assert result.goals["objective"].label == "Profit"
        assert {name: one.label for name, one in result.constraints.items()} == {
            "D4": "Timber",
            "D5": "Hours",
        }
    assert study.standalone().variables["C2"].label == "Make, Sheds"


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"rows": [*ROWS, ("$B$2:$C$2", 4, "integer")]}, 31),
        ({"rows": [*ROWS, ("$B$2:$C$2", 5, '"binary"')]}, 8),
        ({"rows": [*ROWS, ("$B$2:$C$2", 4, "integer")], "rlx": 1}, 34.5),
        ({"rows": [*ROWS, ("$B$2:$C$2", 1, "1")], "num": 1}, 34.5),
        ({"rows": [*ROWS, ("$C$2", 1, "Plan!$B$2/2")]}, 24.75),
        ({"rows": [*ROWS, ("$D$4", 1, "Cap")], "names": {"Cap": 14}}, 30.5),
        ({"rows": [*ROWS, ("$B$2", 3, "-4")], "typ": 2}, -12),
        ({"rows": [("$D$4:$D$5", 3, "-6")], "typ": 2, "neg": 2}, -15),
        ({"typ": 3, "val": 20}, 20),
        ({"opt": None}, 0),
        ({"adj": "Plan!$B$2,Plan!$B$2:$C$2"}, 34.5),
        ({"int": 1, "lo_eng": '"CoinMP"'}, 31),
        ({"typ": None, "neg": None, "names": {"Plan!OpenSolver_ChosenSolver": "CBC"}}, 0),
    ],
)
def test_solvers_settings(keys, expected):
    assert best(workbook(**keys)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-2^2*B2+50%*C2-(1-B2)/4", (4.25, 0.5, -0.25)),
        ("2^3^2*B2-C2-C2*2^-1", (64, -1.5, 0)),
        ("SUM(B2:C2,A2,3,'My data'!A1)", (1, 11, 3)),
        ("SUM(2:2)+SUM(Plan!B:B)", (2, 1, 6)),
        ("SUM(B:B 2:2,(C2,F4),B2:INDEX(B2:C2,2))", (2, 2, 18)),
        ("SUM('Plan:My data'!B2)", (1, 0, 7)),
        ("AVERAGE(A2:C2)+PRODUCT(B2,B3:C3)", (15.5, 0.5, 0)),
        ('SUMPRODUCT((B1:C1="sheds")*B2:C2,B3:C3)+SUMPRODUCT(--(B5:C5=0),Make)', (1, 5, 0)),
        ('SUMIF(B1:C1,"Be*",B2)+SUMIF(B3:C3,">"&4,B2:C2)*2', (1, 2, 0)),
        ('SUMIFS(D3:D5,A3:A5,"<>Profit",C3:C5,2)', (3, 4, 0)),
        ("SUM(MMULT(B4:C5,TRANSPOSE(B2:C2)))+SUMPRODUCT({1,-1},B2:C2)", (4, 3, 0)),
        ('VLOOKUP("hours",A3:D5,4,FALSE)+HLOOKUP("Benches",B1:C2,2,0)', (1, 2, 0)),
        ('INDEX(B2:D5,MATCH("Timber",A2:A5,0),3)+LOOKUP(4,B3:C3,B2:C2)', (4, 2, 0)),
        ('_xlfn.XLOOKUP("Sheds",B1:C1,B2:C2)+IFERROR(VLOOKUP("x",A3:D5,4,0),B2)', (1, 1, 0)),
        ("IF(AND(F4>1,F5<1),B2*C2,C2)+CHOOSE(2,C2,B2)*ROUND(2.5,0)*MAX(B3:C3)", (15, 1, 0)),
        ('SUM(OFFSET(A1,1,1,1,2))+INDIRECT("C"&ROWS(A1:A2))', (1, 2, 0)),
        ("NPV(1,B2:C2)+SUBTOTAL(9,B2:B3)", (1.5, 0.25, 3)),
        ("B5*B2*C2+B2*'My data'!C1", (1.25, 0, 0)),
        ("SUMPRODUCT(Items[Unit cost],TRANSPOSE(Make))+SUM(Items[[#All],[Unit cost]])", (6, 7, 13)),
    ],
)
def test_formulas_are_followed(formula, expected):
    def table(_, sheet):
        sheet.add_table(
            "J10:J12", {"name": "Items", "columns": [{"header": "Unit cost"}], "data": [[6], [7]]}
        )

    cells = {"H1": f"={formula}", "My data!A1": "=10*Plan!C2", "My data!B2": 7}
    cells["My data!C1"] = ("=STDEV(Plan!B3:C5)", 1.25)
    assert goal(workbook(cells, names={"Make": "Plan!$B$2:$C$2"}, more=table)) == pytest.approx(expected)


def test_a_condition_on_binary_variables_is_linear():
    cells = {"B2": 1, "C2": 0, "D3": "=B2", "D4": "=B2", "D5": "=C2"}
    cells |= {"H1": ("=SUMIF(B2:C2,1,B3:C3)", 3), "H2": '=COUNTIFS(B2:C2,"<1",B3:C3,">4")'}
    data = workbook(cells, [("$B$2:$C$2", 5, "binary")])
    assert [goal(data), goal(data, "H2")] == [(3, 5, 0), (0, -1, 1)]
    with pytest.raises(StudyError, match="B2 through a condition"):
        goal(workbook(cells, [("$B$2:$C$2", 4, "integer")]))


def test_shared_and_array_formulas_and_a_range_in_the_place_of_a_value():
    data = workbook({"H4:H5": "=MMULT(B4:C5,TRANSPOSE(B2:C2))", "C7": "=B2:C2*B3:C3"})
    data = edited(data, r"<f>(SUMPRODUCT\(B3)", r'<f t="shared" ref="D3:D5" si="0">\1')
    data = edited(data, r"<f>SUMPRODUCT\(B[45].*?</f>", '<f t="shared" si="0"/>')
    assert [goal(data, row) for row in ("D4", "H4", "H5", "C7")] == [
        (3, 2, 0),
        (3, 2, 0),
        (0, 2, 0),
        (0, 5, 0),
    ]


@pytest.mark.parametrize("row", ["D4", "d4", "$D$4", "=Plan!D4", "My data!A1", "'My data'!$A$1", "used"])
def test_any_cell_is_a_goal(row):
    assert goal(workbook({"My data!A1": "=Plan!D4"}, names={"Used": "Plan!$D$4"}), row) == (3, 2, 0)


def test_a_cell_that_becomes_a_goal_keeps_its_constraint_and_needs_no_objective():
    data = workbook({"D3": "=B2*C2"})
    study = loads({"goals": {"timber": {"row": "D4", "sense": "max"}}}, model=("", data))
    assert aspira.solve(study).goals["timber"].value == pytest.approx(18)
    with pytest.raises(StudyError, match=r"D3.*multiplies the variables B2 and C2"):
        goal(data, "objective")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cells": {"D4": "=H1+1", "H1": "=MAX(B2,0)"}}, "Plan!H1.*B2 through MAX"),
        ({"cells": {"D4": ("=IF(B2>0,7,0)", 7)}}, "Plan!D4.*B2 through a comparison"),
        ({"cells": {"D4": ("=STDEV(B2:C2)", 0.7)}}, "Plan!D4.*uses STDEV"),
        ({"cells": {"D4": ("=IF(STDEV(B3:C3)>0,Make,0)", 1)}, "names": {"Make": "Plan!$B$2"}}, "uses STDEV"),
        ({"cells": {"D4": ("=IF(H1,B2,0)", 1), "H1": "=STDEV(B3:C3)"}}, "Plan!H1.*uses STDEV"),
        ({"cells": {"D4": ('=STDEV(INDIRECT("B2:C2"))', 0.7)}}, "uses STDEV"),
        ({"cells": {"D4": ("=B2+C2", 9)}}, "Plan!D4.*gives 3 at the saved plan, but 9 was saved"),
        ({"cells": {"F4": ("=H1", 9), "H1": ("=B3+1", 9)}}, "Plan!H1.*gives 4"),
        ({"cells": {"D4": "=H1+B2", "H1": "=D4"}}, "Plan!H1.*refers to itself"),
        ({"cells": {"D4": "=Loop"}, "names": {"Loop": "Loop+Loop"}}, "Plan!D4.*refers to itself"),
        ({"cells": {"D4": "=" + "(" * 500 + "B2" + ")" * 500}}, "Plan!D4.*nested too deeply"),
        ({"cells": {"D4": "=SUM('My data'!A1:ZZ9999)"}}, "Plan!D4.*over 1,000,000 cells"),
        ({"cells": {"D4": "=B2/B5"}}, "Plan!D4 gives the error '#DIV/0!'"),
        ({"cells": {"F4": "plenty"}}, "Plan!F4 holds the text"),
        ({"adj": "Plan!$B:$C"}, "2,097,152 cells"),
        ({"opt": "Plan!$Z$9"}, "Plan!Z9, is empty"),
        ({"opt": "Plan!$F$4"}, "Plan!F4, does not depend"),
        ({"typ": None}, "not set to Max"),
        ({"num": 2}, "Constraint 2 has no relation"),
        ({"rows": [("$B$2:$C$2", 6, "AllDifferent")]}, "alldifferent"),
        ({"rows": [("$D$4", 4, "integer")]}, "Plan!D4 must be whole"),
        ({"rows": [("$D$3:$D$5", 1, "Plan!$F$4:$F$5")]}, "3 cells against 2"),
        ({"rows": [("#REF!", 1, "1")]}, "constraint 1 refers to cells that were deleted"),
    ],
)
def test_what_cannot_be_followed_is_refused_by_name(keys, message):
    with pytest.raises(StudyError, match=message):
        loads(workbook(**keys))


def test_a_long_chain_is_followed_up_to_the_limit(monkeypatch):
    data = workbook({f"H{i}": f"=H{i + 1}+B2" for i in range(1, 1200)})
    assert goal(data) == (1199, 0, 0)
    monkeypatch.setattr(limits, "SOLVER_STEPS", 1000)
    with pytest.raises(StudyError, match="over 1,000 steps"):
        goal(data)


def test_one_of_several_models_is_named_or_was_left_open(tmp_path):
    second = {"adj": "'My data'!$A$1", "opt": "Plan!$H$1", "typ": 2, "neg": 1}
    names = {f"'My data'!solver_{key}": text for key, text in second.items()}
    (path := tmp_path / "book.xlsx").write_bytes(workbook({"H1": "='My data'!A1+4"}, names=names))
    assert [one.code for one in reading_notices(aspira.load(path))] == ["other-model"]
    goals = {"goals": {"g": {"row": "objective"}}}
    assert aspira.solve({"model": {"file": str(path), "sheet": "my data"}, **goals}).goals["g"].value == 4
    with pytest.raises(StudyError, match="several sheets: 'Plan', 'My data'"):
        aspira.load({"model": str(path), **goals})


def test_a_study_that_also_has_solvers_names_stays_a_study():
    def saved(limit):
        book = openpyxl.Workbook()
        for row in (["Name", "x", "Relation", "Target"], ["room", 1, "<=", limit], ["gain", 2, "max"]):
            book.active.append(row)
        for name, text in {"solver_adj": "Sheet!$B$2", "solver_neg": "1"}.items():
            book.active.defined_names.add(openpyxl.workbook.defined_name.DefinedName(name, attr_text=text))
        book.save(out := io.BytesIO())
        return out.getvalue()

    result = aspira.solve(loads(saved(5)))
    assert result.plan == {"x": 5}
    assert "other-model" in [one.code for one in result.warnings]
    with pytest.raises(StudyError, match="D2"):
        loads(saved("five"))


def test_the_plan_goes_into_a_copy_that_keeps_everything_else():
    def chart(book, sheet):
        (drawn := book.add_chart({"type": "bar"})).add_series({"values": "=Plan!$B$2:$C$2"})
        sheet.insert_chart("K1", drawn)
        sheet.write("B2", 1, book.add_format({"bold": True}))

    cells = {"C2": ("=1+1", 2), "H1": ('=IF(B2>2,"a<b","few")', "few"), "H2": ("=STDEV(B2:C2)", 0.7)}
    cells |= {"My data!A1": ("=Plan!B2*Plan!C2", 2), "H3": ("=H2+1", 1.7), "H4": ("=STDEV(B3:C3)", 1.4)}
    rows = [*ROWS, ("$A$7:$B$7", 2, "8"), ("$G$2", 2, "9")]
    data = workbook(cells, rows, more=chart, adj="Plan!$B$2:$C$2,Plan!$A$7:$B$7,Plan!$G$2")
    data = edited(data, "<calcPr.*?/>", "", "xl/workbook.xml")
    study = loads(data)
    copy = aspira.write_back(study, aspira.solve(study))
    book = openpyxl.load_workbook(io.BytesIO(copy), data_only=True)
    values = [book["Plan"][cell].value for cell in ("B2", "C2", "D3", "B7", "G2", "H1", "H2", "H3", "H4")]
    assert values == pytest.approx([7 / 3, 5.5, 34.5, 8, 9, "a<b", None, None, 1.4])
    assert book["My data"]["A1"].value == pytest.approx(7 / 3 * 5.5)
    assert book["Plan"]["B2"].font.bold
    formulas = openpyxl.load_workbook(io.BytesIO(copy))["Plan"]
    assert (formulas["C2"].value, formulas["H2"].value) == (5.5, "=STDEV(B2:C2)")
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(io.BytesIO(copy)) as new:
        changed = {name for name in old.namelist() if old.read(name) != new.read(name)}
        assert new.read("xl/workbook.xml").endswith(b'<calcPr fullCalcOnLoad="1"/></workbook>')
    assert changed == {"xl/workbook.xml", "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"}
    assert best(copy) == pytest.approx(34.5)


def test_a_changed_workbook_is_kept_as_a_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "book.xlsx").write_bytes(workbook())
    CliRunner().invoke(app, ["what-if", "book.xlsx", "--limit", "D4=20", "--keep", "kept.yaml"])
    assert aspira.solve("kept.yaml").plan == pytest.approx({"B2": 3, "C2": 5.5})


def test_the_command_never_writes_into_the_original(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (original := tmp_path / "book.xlsx").write_bytes(data := workbook())
    (tmp_path / "s.yaml").write_text("model: {file: book.xlsx, sheet: Plan}\ngoals: {g: {row: objective}}")
    for source, copy, code in (
        ("book.xlsx", "book.xlsx", 2),
        ("s.yaml", "book.xlsx", 2),
        ("s.yaml", "copy.xlsm", 2),
        ("s.yaml", "copy.xlsx", 0),
    ):
        done = CliRunner().invoke(app, ["solve", source, "--write-back", copy])
        assert done.exit_code == code
    assert "Make, Sheds" in done.output
    assert original.read_bytes() == data
    assert openpyxl.load_workbook(tmp_path / "copy.xlsx")["Plan"]["C2"].value == 5.5


def test_a_limit_is_set_only_on_a_row_that_is_its_cell():
    rows = [*ROWS, ("$D$4", 3, "4")]
    book = "book.xlsx", workbook({"D5": ("=10+2*C2", 14), "F5": 21}, rows)
    study = {"model": book[0], "goals": {"profit": {"row": "objective"}}}
    result = aspira.solve(loads(study | {"limits": {"D4": {"max": 20}}}, model=book))
    assert result.plan == pytest.approx({"B2": 3, "C2": 5.5})
    assert (result.constraints["D5"].label, result.constraints["D5"].max) == ("Hours, less 10", 11)
    with pytest.raises(StudyError, match="D5 has a fixed part"):
        loads(study | {"limits": {"D5": {"max": 20}}}, model=book)
    assert aspira.solve(loads(study | {"limits": {"D5": {"max": None}}}, model=book)).plan["C2"] == 9
