"""A panel's answers, in either layout, make the study that has them written out."""

import io
import pickle

import openpyxl
import pytest

from aspira import StudyError
from aspira.io import read_answers
from aspira.study import build_study

BELIEFS = {"factors": ["orders", "rival"], "utilities": {"grow": {"level": 90}, "save": {"level": 30}}}
PANEL = {
    "sales": {
        "confidence": 40,
        "utilities": {
            "grow": {"prior": 0.6, "likelihood": {"orders": 0.8, "rival | orders": 0.2}},
            "save": {"prior": 0.4, "likelihood": {"orders": 0.1}},
        },
        "observed": {"orders": True},
    },
    "finance": {"utilities": {"grow": {"prior": 0.3}, "save": {"prior": 0.7, "likelihood": {"orders": 0}}}},
}
TABLE = """\
Person,Utility,Prior,orders,rival | orders,Confidence
sales,grow,0.6,80%,0.2,40
,save,0.4,0.1,,
Sales,observed,,yes,,
finance,Grow,0.3,?,,
,save,0.7,0,,
"""
SURVEY = """\
Timestamp,Name,grow.prior,P(save),revenue: grow: orders,grow.rival|orders,P(orders | save),observed orders,Confidence
2024-03-01,sales,0.6,0.4,0.8,0.2,0.1,TRUE,40
2024-03-02,finance,30%,70%,,n/a,0,,
"""  # noqa: E501


def study(*others, **more):
    goals = {name: {"expr": "x", "sense": "max", "beliefs": BELIEFS | more} for name in ("revenue", *others)}
    return build_study({"variables": {"x": {"max": 100}}, "goals": goals})


def workbook(text):
    book = openpyxl.Workbook()
    for line in text.splitlines():
        book.active.append(line.split(","))
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "text", [TABLE, SURVEY, f"Spring survey\n\n{SURVEY}"], ids=["table", "survey", "title"]
)
@pytest.mark.parametrize(("save", "name"), [(str.encode, "a.csv"), (workbook, "a.xlsx")])
def test_each_layout_gives_the_panel(text, save, name):
    assert read_answers(study(), save(text), name) == study(panel=PANEL)


def test_answers_join_the_panel_that_the_study_has():
    before = study(
        panel={"legal": {"confidence": 5}, "sales": {"confidence": 1, "observed": {"rival": False}}}
    )
    panel = read_answers(before, TABLE.encode(), "a.csv").goals["revenue"].beliefs.panel
    assert list(panel) == ["legal", "sales", "finance"]
    assert (panel["sales"].confidence, panel["sales"].observed) == (40, {"rival": False, "orders": True})


def test_people_without_names_go_by_their_rows():
    text = b'How often? [cost.grow.orders],"P(rival | grow, orders)"\n0.5,\n0.7,\n'
    with pytest.raises(StudyError, match="may mean"):
        read_answers(study("cost"), text, "a.csv")
    merged = read_answers(study("cost"), text.replace(b'"P(', b'"// P('), "a.csv")
    assert list(merged.goals["cost"].beliefs.panel) == ["row 2", "row 3"]
    assert not merged.goals["revenue"].beliefs.panel


@pytest.mark.parametrize(
    ("text", "old", "new", "cell", "says"),
    [
        (TABLE, "80%", "80", "D2", "no % sign"),
        (TABLE, "80%", "180%", "D2", "180|1.8"),
        (TABLE, "Grow", "grwo", "B5", "Did you mean 'grow'"),
        (TABLE, "Prior,orders", "Prior,ordrs", "D1", "Did you mean 'orders'"),
        (TABLE, "finance,Grow", ",grow", "B5", "repeats"),
        (TABLE, "Sales,observed", ",observed", "B4", "no person"),
        (TABLE, "Confidence", "Level", "F2", "not the study's level"),
        (SURVEY, "grow.prior", "grow.prir", "C1", "names no question"),
        (SURVEY, "P(save)", "prior grow", "D1", "repeats"),
        (SURVEY, "finance", "sales", "B3", "answered already"),
        (SURVEY, "finance", "Average", "A3", "no person"),
        (SURVEY, "TRUE", "perhaps", "H2", "true or false"),
        (SURVEY, "TRUE,40", "TRUE,-4", "I2", "-4"),
    ],
    ids=range(13),
)
def test_a_fault_names_its_cell(text, old, new, cell, says):
    with pytest.raises(StudyError, match=says) as caught:
        read_answers(study(), text.replace(old, new).encode(), "a.csv")
    assert caught.value.faults[0].place == f"a.csv, {cell}"


def test_a_later_fault_names_its_cell_in_any_process():
    merged = pickle.loads(pickle.dumps(read_answers(study(), SURVEY.encode(), "a.csv")))
    error = StudyError.at("goals.revenue.beliefs.panel.finance.utilities", "They sum to 2.", "Mend them.")
    assert merged.locate(error).faults[0].place == "a.csv, C3"


STANCES = {"factors": ["orders"], "utilities": {"boom": {}, "slump": {}}}
SHARING = {
    "variables": {"x": {"max": 100}},
    "beliefs": STANCES,
    "goals": {
        "sales": {"expr": "x", "sense": "max", "by_stance": {"boom": 90, "slump": 30}},
        "cost": {"expr": "x", "sense": "min", "by_stance": {"boom": 50, "slump": 20}},
        "waste": {"expr": "x", "sense": "min", "quantiles": "ask"},
    },
}
OWN = {"expr": "x", "sense": "max", "beliefs": STANCES | {"utilities": {"boom": {"level": 1}}}}
MIXED = SHARING | {"goals": SHARING["goals"] | {"fame": OWN}}
RATINGS = (
    "Name,sales.importance,Importance of cost,waste 5%,At most? [quantiles.waste.97.5%]\nlegal,100,40,2,8\n"
)


def answered(document, text):
    return read_answers(build_study(document), text.encode(), "a.csv")


@pytest.mark.parametrize(
    ("document", "text"),
    [
        (SHARING, "Name,boom.prior,P(orders | slump)\nlegal,0.3,0.2"),
        (SHARING, "Person,Stance,Prior,orders\nlegal,boom,0.3\n,slump,,0.2"),
        (MIXED, "Name,beliefs.utilities.boom.prior,cost.slump.orders\nlegal,0.3,0.2"),
        (MIXED, "Goal,Person,Stance,Level,Prior,orders\nsales,legal,boom,90,0.3\ncost,,slump,20,,0.2"),
        (MIXED, "Person,Stance,Level of cost,Prior,orders\nlegal,boom,50,0.3\n,slump,20,,0.2"),
    ],
)
def test_the_study_s_own_stances_are_answered_once(document, text):
    panel = {"legal": {"utilities": {"boom": {"prior": 0.3}, "slump": {"likelihood": {"orders": 0.2}}}}}
    assert answered(document, text) == build_study(document | {"beliefs": STANCES | {"panel": panel}})


def test_importances_and_quantiles_join_the_people_and_quantiles_are_replaced_whole():
    before = {"Legal": {"quantiles": {"waste": {"5%": 0, "50%": 1}}}, "works": {}}
    said = {"importance": {"sales": 100, "cost": 40}, "quantiles": {"waste": {"5%": 2, "97.5%": 8}}}
    assert answered(SHARING | {"people": before}, RATINGS).to_dict()["people"] == {"Legal": said, "works": {}}


def test_in_format_2_one_column_observes_an_event_for_every_goal():
    merged = answered(MIXED | {"format": 2}, "Name,observed.orders\nlegal,yes")
    for beliefs in merged.beliefs, merged.goals["fame"].beliefs:
        assert beliefs.panel["legal"].observed == {"orders": True}


@pytest.mark.parametrize(
    ("text", "cell", "says"),
    [
        ("Name,boom.prior\nlegal,0.3", "B1", "may mean 'beliefs.utilities.boom.prior' or 'goals.fame"),
        ("Name,observed.orders\nlegal,yes", "B1", "may mean"),
        ("Name,sales.boom.prior,cost.boom.prior\nlegal,0.3,0.4", "C1", "repeats"),
        ("Name,slump.prior\nlegal,130%", "B2", "not a probability"),
        ("Person,Stance,Prior\nlegal,boom,0.3", "A2", "names no goal"),
        ("Goal,Person,Stance,Prior\nsales,legal,boom,0.3\ncost,legal,boom,0.4", "C3", "repeats"),
        ("Person,Stance,Level of cost,Prior\nlegal,boom,51,0.3", "C2", "not the study's level"),
        (RATINGS.replace("2,8", "8,2"), "E2", "must rise"),
        (RATINGS.replace("100", "100%"), "B2", "has none"),
        (RATINGS.replace("2,8", "2,"), "D2", "two quantiles"),
        (RATINGS.replace("waste", "cost"), "D2", "has its by_stance"),
        (RATINGS.replace("waste 5%", "waste 500%"), "D1", "names no question"),
        (RATINGS + "works,100,,,", "B3", "no importance for 'cost'"),
    ],
    ids=range(13),
)
def test_an_unclear_answer_about_the_study_names_its_cell(text, cell, says):
    with pytest.raises(StudyError, match=says) as caught:
        answered(MIXED, text)
    assert caught.value.faults[0].place == f"a.csv, {cell}"


def test_a_header_alone_is_refused():
    with pytest.raises(StudyError, match="no answers"):
        read_answers(study(), TABLE.splitlines()[0].encode(), "a.csv")
