import datetime
import io
import pickle
import re
import zipfile

import openpyxl
import pytest

import aspira
from aspira.io import loads
from aspira.io.cells.grid import Cell, Grid

CLEAN = """\
Name,chairs,tables,Relation,Target,Weight
hours,1,2.5,<=,3000,
sales,3,-4,max,,2
max,400,,,,

Goal,Utility,Level,Prior,café
sales,grow,900,0.57,0.8
sales,save,300,0.43,0.1
sales,observed,,,TRUE

method,chebyshev
"""
STUDY = {
    "variables": {"chairs": {"max": 400}, "tables": {}},
    "constraints": {"hours": {"expr": {"chairs": 1, "tables": 2.5}, "max": 3000}},
    "goals": {
        "sales": {
            "expr": {"chairs": 3, "tables": -4},
            "sense": "max",
            "weight": 2,
            "beliefs": {
                "utilities": {
                    "grow": {"level": 900, "prior": 0.57, "likelihood": {"café": 0.8}},
                    "save": {"level": 300, "prior": 0.43, "likelihood": {"café": 0.1}},
                },
                "observed": {"café": True},
            },
        }
    },
    "method": "chebyshev",
}
GERMAN = CLEAN.replace(",", ";").replace(".", ",").replace("TRUE", "WAHR").replace("3000", "3.000 €")
BELIEFS = CLEAN[CLEAN.index("\nGoal") :]
SOLVER = """\
Workshop plan

,,chairs,tables,Used,,Hours available,Weight
,Solution,10,4,,,
,Constraints
,hours,1,2.5,20,≤,3000
,Goals
,sales,3,-4,14,Maximise,,2
,Upper bound,400,-
"""
LONG = """\
Variable,Upper bound
chairs,400
tables,

Name,Sense,RHS,Weight
hours,=<,3000
sales,max,,2

Row,Variable,Coefficient
hours,chairs,1
,tables,2.5
sales,Chairs,3
sales,tables,-4
"""
SPLIT = """\
Constraint,chairs,tables,Sign,Limit,Notes
hours,1,2.5,<=,3000,from payroll
max,400

Goal,Type,Weight,CHAIRS,TABLES
sales,>=,2,3,-4
"""
FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": GERMAN.replace(";", "\t").encode("utf-16"),
    "code page": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "sep": "sep=;\n" + GERMAN,
    "dressed": CLEAN.replace("0.57", "57 %").replace("-4", "−4").replace("3000", '"$3,000"'),
    "accounting": CLEAN.replace("-4", "(4.00)").replace("3000", "3\xa0000"),
    "spaces": CLEAN.replace(",", " ,\xa0"),
    "offset": "Spring plan\n\n" + "".join(f",{line},,\n,,,\n" for line in CLEAN.splitlines()),
    "case": CLEAN.replace("Relation,Target", "RELATION,target").replace("Prior,café", "PRIOR,P(café)"),
    "repeats": CLEAN.replace("sales,save", ",save").replace("sales,observed", "Observed,"),
    "two tiers": ",Products,,Limits\n" + CLEAN,
    "other keyboards": CLEAN.replace("é", "e\u0301").replace("2.5", "２．５"),
    "solver": SOLVER + BELIEFS,
    "long": LONG + BELIEFS,
    "split": SPLIT + BELIEFS,
}


def workbook(text=CLEAN, **cells):
    book = openpyxl.Workbook()
    book.active.title = "Model"
    for line in text.splitlines():
        book.active.append([field or None for field in line.split(",")])
    for address, value in cells.items():
        book.active[address] = value
    return book


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def refusal(data, name):
    with pytest.raises(aspira.StudyError) as caught:
        loads(data, name=name)
    return str(caught.value)


@pytest.mark.parametrize("name", ["plan.csv", "plan.txt", ""])
@pytest.mark.parametrize("form", FORMS)
def test_a_file_reads_the_same_however_it_was_saved(form, name):
    assert loads(FORMS[form], name=name).model_dump() == aspira.load(STUDY).model_dump()


def test_a_workbook_with_merged_cells_totals_and_numbers_as_text():
    book = workbook(G1="Total", G2="=SUMPRODUCT(B2:C2,B4:C4)", C2=2.5, E9=True, XFD1048576="// the end")
    book.active.merge_cells("A7:A9")
    book.create_sheet("Answer Report 1").append(["Cell", 1, 2])
    study = loads(saved(book))
    assert study == pickle.loads(pickle.dumps(study)) == aspira.load(STUDY)


def test_only_slashes_put_data_aside():
    study = loads("#,Name,# of vans,// old,Sign,RHS\n1,#1,2,7,<=,5\n// 2,c,1,,<=,1\n3,g,1,,max")
    assert study.to_dict()["constraints"] == {"#1": {"expr": {"# of vans": 2}, "max": 5}}


def test_a_merged_value_counts_in_every_row():
    book = workbook("Name,x,Sense,Weight\na,1,max,3\nb,1,min,")
    book.active.merge_cells("D2:D3")
    assert [goal.weight for goal in loads(saved(book)).goals.values()] == [3, 3]


def test_a_panel_with_each_person_named_once():
    text = (
        "Name,x,Sense\ng,1,max\n\nExpert,Utility,Level,Prior\nsales,a,1,30%\n,b,2,70%\nfinance,a,,1\n,b,,0\n"
    )
    beliefs = loads(text).goals["g"].beliefs
    assert [utility.level for utility in beliefs.utilities.values()] == [1, 2]
    priors = {name: [u.prior for u in person.utilities.values()] for name, person in beliefs.panel.items()}
    assert priors == {"sales": [0.3, 0.7], "finance": [1, 0]}


@pytest.mark.parametrize(
    ("text", "cell", "cause"),
    [
        ('Name,x,Sense,Target\ng,1,max,"1,000"', "D2", "may mean 1 or 1000"),
        ("Name;x;Sense;Target\ng;1;max;1.125", "D2", "may mean 1.125 or 1125"),
        ("Name,x,Sense,Target\ng,1,max,1.000", "D2", "may mean 1 or 1000"),
        ("Name,x,Sense,Target,Weight\ng,1,max,1,000", "E2", "split in two"),
        ('Name,x,Sense,Levels\ng,1,max,"40,60"', "D2", "one level or several"),
        ("Name,x,Sense,Target,Total\ng,1,max,5,7", "E2", "not the total"),
        ("Goal,x,Sense,Target\ng,1,max,5\nc,1,<=,7", "C3", "may be a constraint"),
        ("Constraint,x,Sense,Target\nc,1,max,5", "C2", "among constraints"),
        ("Name,x,weight,y,Sense\ng,1,2,3,max", "C1", "stands with the variables"),
        ("Name,x,Units,Sense\ng,1,2,max", "C1", "stands with the variables"),
        (CLEAN.replace("0.57", "57"), "D7", "no % sign"),
        (CLEAN.replace("2.5", "#REF!"), "C2", "#REF!"),
        (CLEAN.replace("2.5", "02-May"), "C2", "is a date"),
        (CLEAN.replace("<=", "<"), "D2", "not a relation"),
        (CLEAN.replace("<=", ""), "A2", "no relation"),
        (CLEAN.replace("3000,", ","), "D2", "no right-hand side"),
        (CLEAN.replace("3000,", "3000,5"), "F2", "cannot have the weight"),
        (CLEAN.replace("3000,", "3000,,,9"), "H2", "no header"),
        (CLEAN.replace("Weight", "Wieght"), "F1", "Did you mean 'Weight'"),
        (CLEAN.replace("tables", "chairs"), "C1", "repeats"),
        (CLEAN.replace("max,400,,,,", "hours,1,,<=,2"), "A4", "repeats"),
        (CLEAN.replace("sales,save", "sails,save"), "A8", "Did you mean 'sales'"),
        (CLEAN.replace("sales,save", "sales,grow"), "B8", "repeats"),
        (CLEAN.replace("TRUE", "maybe"), "E9", "not true or false"),
        (CLEAN.replace("max,,2", "max,,-2"), "F3", "out of range"),
        (CLEAN.replace("chebyshev", "chebychev"), "B11", "Did you mean 'chebyshev'"),
        ("methd,conic\n" + CLEAN, "A1", "Did you mean 'method'"),
        (LONG.replace("sales,tables", "sales,table"), "B13", "no variable 'table'"),
    ],
)
def test_a_fault_names_its_cell_and_cause(text, cell, cause):
    message = refusal(text, "plan.csv")
    assert f"plan.csv, {cell}" in message
    assert cause in message


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("=1+1", "no saved value"),
        (datetime.date(2024, 5, 2), "date or time 2024-05-02"),
        ("#DIV/0!", "#DIV/0!"),
        (True, "not a number"),
        (1e18, "out of range"),
    ],
)
def test_a_workbook_fault_names_its_sheet_and_cell(value, cause):
    message = refusal(saved(workbook(C2=value)), "plan.xlsx")
    assert "plan.xlsx, Model!C2" in message
    assert cause in message


def test_a_formula_s_placeholder_of_zero_is_not_taken_for_its_value():
    with zipfile.ZipFile(io.BytesIO(saved(workbook(C2="=1+1")))) as source:
        members = {name: source.read(name) for name in source.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet], count = re.subn(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", members[sheet])
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    assert count == 1
    assert "no saved value" in refusal(out.getvalue(), "plan.xlsx")


def zipped(member, content):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, content)
    return out.getvalue()


def test_what_is_no_usable_workbook_is_refused_with_the_remedy():
    assert "would unpack" in refusal(zipped("xl/sharedStrings.xml", b" " * 20_000_000), "plan.xlsx")
    assert ".ods" in refusal(zipped("content.xml", b"<a/>"), "")
    assert "old .xls" in refusal(b"\xd0\xcf\x11\xe0" + bytes(600), "plan.xls")
    assert "damaged" in refusal(saved(workbook())[:2000], "plan.xlsx")
    assert "damaged" in refusal(b"", "plan.xlsx")
    assert "Close each quotation mark" in refusal(CLEAN.replace("save", '"save'), "plan.csv")


@pytest.mark.parametrize(
    ("text", "number"),
    [("1.234,5", 1234.5), ("1'234.5", 1234.5), ("12,34,567", 1234567), ("0,125", 0.125), ("1,5E-3", 0.0015)],
)
def test_a_number_with_one_reading_needs_no_evidence(text, number):
    assert Grid("", []).number(Cell(text, "", 1, 1)) == number


def test_the_row_of_types_is_no_header_when_the_names_are_on_the_right():
    study = loads("Target,Relation,y,x,Name\n,max,4,3,sales\n,,binary,continuous,Type\n", name="plan.csv")
    assert {name: one.type for name, one in study.variables.items()} == {"y": "binary", "x": "continuous"}
