"""The study's own stances, importances and quantiles, as people type them into a spreadsheet."""

import io

import openpyxl
import pytest

import aspira
from aspira.io import loads

MODEL = "Name,x,Relation\nsales,3,max\ncost,2,min\n\n"
STANCES = "Stance,Level of sales,Level: Cost,Prior,orders\nboom,90,50,60%,80%\nslump,30,20,40%,10%\n"
PEOPLE = "Person,sales,cost\nlegal,100,40\nworks,0,100\n"
QUANTILES = "Goal,Person,5%,50%,97.5%\nsales,,20,50,80\n,legal,10,,70\ncost,,ask\n"
RATED = {
    "legal": {"importance": {"sales": 100, "cost": 40}},
    "works": {"importance": {"sales": 0, "cost": 100}},
}


def read(tables, model=MODEL):
    return loads(model + tables, name="plan.csv").to_dict()


def test_stances_with_a_column_for_each_goal_are_the_study_s():
    study = read(STANCES + "observed,,,,yes\n\nPerson,Stance,Prior\nlegal,boom,0.5\n")
    assert [goal["by_stance"] for goal in study["goals"].values()] == [
        {"boom": 90, "slump": 30},
        {"boom": 50, "slump": 20},
    ]
    assert study["beliefs"] == {
        "utilities": {
            "boom": {"prior": 0.6, "likelihood": {"orders": 0.8}},
            "slump": {"prior": 0.4, "likelihood": {"orders": 0.1}},
        },
        "observed": {"orders": True},
        "panel": {"legal": {"utilities": {"boom": {"prior": 0.5}}}},
    }
    assert read("Stance,Level of sales\nboom,90\n")["beliefs"] == {"utilities": {"boom": {}}}


@pytest.mark.parametrize(
    "table",
    [
        PEOPLE,
        PEOPLE + "\nFrom the workshop\n",
        "Importance\nName,COST,Notes,sales\nlegal,40,firm,100\nworks,100,,0\n",
    ],
)
def test_importances(table):
    assert read(table)["people"] == RATED


@pytest.mark.parametrize("heads", ["5%,50%,97.5%", "0.05,0.5,0.975", '"5,00 %","50,00 %","97,50 %"'])
def test_quantiles(heads):
    study = read(QUANTILES.replace("5%,50%,97.5%", heads))
    assert [goal["quantiles"] for goal in study["goals"].values()] == [
        {"5%": 20, "50%": 50, "97.5%": 80},
        "ask",
    ]
    assert study["people"] == {"legal": {"quantiles": {"sales": {"5%": 10, "97.5%": 70}}}}


def test_a_person_in_the_first_column_is_repeated():
    people = read("Person,Goal,0%,100%\nlegal,sales,1,2\n,cost,3,4\n")["people"]
    assert people["legal"]["quantiles"]["cost"] == {"0%": 3, "100%": 4}


def test_a_workbook_whose_percentages_were_retyped_as_numbers():
    study = loads(f"{MODEL}{PEOPLE}\n{QUANTILES}\nfairness,Minimax", name="plan.csv")
    book = openpyxl.load_workbook(io.BytesIO(aspira.export(study, "xlsx")))
    assert [*book["People"].values] == [("Person", "sales", "cost"), ("legal", 100, 40), ("works", 0, 100)]
    book["Quantiles"]["C1"], book["Quantiles"]["E1"] = 0.05, 97.5 / 100
    book.save(file := io.BytesIO())
    back = loads(file.getvalue(), name="plan.xlsx")
    assert (back.goals, back.people, back.fairness) == (study.goals, study.people, "minimax")


@pytest.mark.parametrize("to", ["csv", "xlsx"])
def test_people_with_probabilities_of_their_own_and_a_table_named_people(to):
    people = {f"p{k}": {"quantiles": {"g": {k / 200: 1, 1 - k / 200: 2}}} for k in range(60)}
    goals = {"g": {"expr": "sum(x[p] for p in people)", "sense": "max"}}
    model = {"tables": {"people": ["a"]}, "variables": {"x": {"for": "p in people"}}, "goals": goals}
    study = aspira.load(model | {"people": people})
    assert loads(aspira.export(study, to), name=f"plan.{to}").people == study.people


@pytest.mark.parametrize(
    ("table", "cell", "says"),
    [
        (STANCES.replace("Cost", "cots"), "C5", "Did you mean 'cost'"),
        (STANCES.replace("Cost", "sales"), "C5", "repeats"),
        (STANCES.replace(",20,", ",,"), "C5", "no level for 'slump'"),
        (STANCES.replace("90", "high"), "B6", "not a number"),
        (STANCES.replace("60%", "160%"), "D6", "not a probability"),
        (STANCES + "observed,1\n", "B8", "belongs to no utility"),
        ("Stance,sales,cost,Prior\nboom,90,50,1\n", "A6", "'Level of sales'"),
        (PEOPLE.replace("cost", "cots"), "C5", "Did you mean 'cost'"),
        (PEOPLE.replace("works", "Legal"), "A7", "repeats"),
        (PEOPLE.replace("works", ""), "B7", "no person"),
        (PEOPLE.replace("works", "Average"), "A7", "no person"),
        (PEOPLE.replace("40", "40%"), "C6", "100 in B6 has none"),
        (QUANTILES.replace(",20,", ",20%,"), "C6", "has none"),
        (PEOPLE.replace("40", "-4"), "C6", "at least 0"),
        (PEOPLE.replace(",0,", ",,"), "A7", "no importance for 'sales'"),
        (QUANTILES.replace("80", "8"), "E6", "must rise"),
        (QUANTILES.replace("70", ""), "B7", "two quantiles"),
        (QUANTILES.replace("legal", ""), "C7", "repeats"),
        (QUANTILES.replace("ask", ""), "A8", "no quantiles"),
        (QUANTILES.replace("ask", "ask,1,2"), "C8", "not a number"),
        (QUANTILES.replace("50%", "0.05"), "D5", "repeats"),
        ("Quantiles\nGoal,5,50,95\nsales,1,2,3\n", "B6", "percentage"),
        ("Setting,Value\nfairness,equal\n", "B6", "none, minimax"),
    ],
    ids=range(23),
)
def test_a_fault_names_its_cell(table, cell, says):
    with pytest.raises(aspira.StudyError, match=says) as caught:
        read(table)
    assert caught.value.faults[0].place == f"plan.csv, {cell}"


def test_the_new_keywords_are_still_names():
    model = "Fairness: a rota\nName,Expression,Relation\nfairness,x <= 3\ng,x,max\n\nVariable,Max\nx,9\n\n"
    study = read("Person,Utility,Level,Prior,Level of g\n,u,1,1,0.5\n\nexpert,u,,1,0.25\n", model)
    assert study["constraints"] == {"fairness": "x <= 3"}
    assert study["goals"]["g"]["beliefs"]["panel"]["expert"]["utilities"]["u"]["likelihood"] == {
        "Level of g": 0.25
    }
    assert [*read("", "People\nPerson,quantiles,y\ng,1,2,max\n")["variables"]] == ["quantiles", "y"]
