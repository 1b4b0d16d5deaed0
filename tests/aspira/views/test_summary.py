"""The first page: short, the same everywhere, and true to the result."""

import html
import re
from datetime import date

import numpy as np
import pytest
import yaml

import aspira
from aspira import examples
from aspira.results import Asked, Notice
from aspira.views import Display, result_view, template_environment, variables_of
from tests.aspira.analysis.test_constraints import WYNDOR
from tests.aspira.views import studies
from tests.aspira.views.test_surfaces import plain, solved, surfaces

TWO = {"variables": ["x", "y"], "constraints": {"all": "x + y <= 1000"}}


def first_page(study, result=None, **display):
    """As text, with the title."""
    study = aspira.load(study)
    result = result or aspira.solve(study)
    page = result_view(result, Display(variables_of(study), today=date(2027, 3, 9), **display)).blocks[0]
    marked = template_environment("aspira.views", "page").get_template("blocks.html").module
    text = html.unescape(re.sub("<.*?>", " ", marked.show_blocks([page], 2)))
    return " ".join(f"{result.name or ''} {text}".split())


@pytest.mark.parametrize("name", ["suppliers", "portfolio", "roster", "monthly", "committee", "production"])
def test_an_example_says_it_all_in_under_250_words(name):
    text = first_page(yaml.safe_load(examples.text(name)))
    assert len(text.split()) < 250
    assert re.search("What to do .* What it achieves .* How sure it is .* 9 Mar 2027", text)


def test_a_study_that_is_large_in_every_way_still_fits():
    rng, label = np.random.default_rng(0), "a label of quite a few words {}".format
    names = [f"x{k}" for k in range(60)]

    def row(k):
        return {"expr": dict(zip(names, rng.integers(1, 9, 60).tolist(), strict=True)), "label": label(k)}

    study = {
        "format": 2,
        "name": "A study with a long title of its own, which counts too",
        "variables": {name: {"max": 1, "label": label(name)} for name in names},
        "constraints": {f"c{k}": row(k) | {"max": 100} for k in range(15)},
        "goals": {f"g{k}": row(k) | {"sense": "max", "target": 160} for k in range(12)},
    }
    text = first_page(study)
    assert len(text.split()) < 250
    assert re.search(r"The plan follows in full.* \d+ more goals follow.* \d+ more limits", text)


@pytest.mark.parametrize("name", ["rivals", "group", "no plan"])
def test_every_surface_leads_with_it(name):
    study, report = solved(name)
    opening = "there is no plan" if name == "no plan" else "what to do"
    for surface, text in surfaces(study, report).items():
        before = text[: text.index(opening)].rpartition("}")[2]
        assert len(before.split()) < 35, surface


def test_a_limit_is_told_with_its_use_its_effect_and_how_far_that_holds():
    bench = {"expr": "180 >= 30 doors + 20 windows", "label": "Bench time", "unit": "hours"}
    profit = {"expr": "300 doors + 500 windows", "sense": "max", "label": "Profit", "unit": "EUR"}
    study = WYNDOR | {"constraints": WYNDOR["constraints"] | {"bench": bench}, "goals": {"profit": profit}}
    text = first_page(study)
    assert "Bench time 180 of 180 hours none to spare" in text
    assert "Saw 2 of 4 2 to spare" in text
    assert (
        "Bench time: 10 hours more would raise Profit by 100 EUR, a rate that holds for up to 60 hours."
        in text
    )


def test_a_minimum_is_loosened_downward():
    study = {
        "variables": ["x"],
        "constraints": {"need": "x >= 40"},
        "goals": {"cost": {"expr": "3 x", "sense": "min"}},
    }
    text = first_page(study)
    assert "Need 40 (minimum 40)" in text
    assert "Need: asking for 1 less would cut cost by 3, a rate that holds for up to 40." in text


def test_a_near_miss_reads_as_one_and_no_aim_is_never_missed():
    goals = {
        "near": {"expr": "x", "sense": "max", "target": 1000.67, "weight": 9},
        "far": {"expr": "y", "sense": "max", "target": 300},
        "free": {"expr": "2 y", "sense": "max"},
    }
    study = aspira.load(TWO | {"goals": goals})
    assert re.findall(r"(?:just )?\S+ under the aim of \S+", first_page(study)) == [
        "just 0.7 under the aim of 1,000.7",
        "300 under the aim of 300",
    ]
    goals = next(one for one in result_view(aspira.solve(study), Display()).blocks if one.topic == "goals")
    assert [row[3].verdict for row in goals.blocks[0].rows] == ["nearly met", "missed", ""]


def test_an_aspiration_that_the_draws_doubt_is_not_called_met():
    stances = {name: {"prior": 0.5, "likelihood": {"orders": 0.4}} for name in ("grow", "save")}
    goals = {
        "sales": {
            "expr": "x",
            "sense": "max",
            "weight": 9,
            "beliefs": {"scale": "range", "utilities": stances},
        },
        "rest": {"expr": "y", "sense": "max"},
    }
    study = aspira.load(TWO | {"goals": goals, "draws": 100})
    report = aspira.report(study)
    sales = report.result.goals["sales"]
    assert sales.met
    assert 0.2 < sales.chance_met < 0.8
    assert f"{sales.chance_met:.0%} likely to be enough" in first_page(study, report.result)
    assert not re.search(r"\bmet\b|meets", plain(surfaces(study, report)["page"]))


def test_it_says_who_was_asked_and_warns_before_anything_else():
    study = aspira.load(studies.GROUP | {"draws": 0})
    result = aspira.solve(study)
    assert "From the answers of 5 people" in first_page(study, result)
    asked = Asked(
        people=["sales", "legal"], interviewed=2, finished=1, dates=(date(2027, 1, 4), date(2027, 2, 1))
    )
    warnings = [Notice(code="provisional", path="goals", message="Some are open.")]
    result = result.model_copy(update={"asked": asked, "warnings": warnings})
    text = first_page(study, result)
    assert text.startswith("This is provisional")
    assert "2 people (sales; legal), given 4 Jan 2027 to 1 Feb 2027; 1 of them did not finish." in text
    own = first_page(study, result, respondent=True)
    assert not any(word in own for word in ("sales", "legal", "regret"))


def test_close_calls_stand_apart_from_safe_picks():
    stances = {"high": {"prior": 0.6, "level": 15}, "low": {"prior": 0.4, "level": 10}}
    study = {
        "format": 2,
        "variables": {name: {"type": "binary"} for name in ("roof", "lift", "garden")},
        "constraints": {"money": "roof + lift + garden <= 2"},
        "goals": {
            "use": {
                "expr": "10 roof + 5 lift",
                "sense": "max",
                "weight": 3,
                "beliefs": {"confidence": 1e6, "utilities": stances},
            },
            "beauty": {"expr": "2 roof + garden", "sense": "max"},
        },
        "draws": 200,
    }
    text = first_page(study)
    assert "Close call: lift is chosen in 60%." in text
    assert "roof is chosen" not in text


def test_the_group_is_drawn_where_each_person_stands():
    result = aspira.solve(studies.GROUP | {"draws": 0})
    section = next(one for one in result_view(result, Display()).blocks if one.topic == "group")
    regrets = next(one for one in section.blocks if getattr(one, "layout", "") == "tracks")
    inner = {one.heading: one.blocks[0] for one in section.blocks if hasattr(one, "heading")}
    assert [row[0].text for row in regrets.rows[:3]] == ["1. worker 0", "2. worker 1", "3. owner 0"]
    assert [point.at for point in regrets.rows[0][1].track.points] == pytest.approx([1, 0.5])
    _, profit = inner["What matters to each"].rows[0]
    assert profit.note == "they split"
    assert {point.text: point.at for point in profit.track.points} == pytest.approx(
        dict.fromkeys("12", 1 / 11) | dict.fromkeys("345", 10 / 11)
    )
    _, own = inner["Each person's own plan"].rows[0]
    assert {point.text or point.kind: point.at for point in own.track.points} == pytest.approx(
        dict.fromkeys("12", 0) | dict.fromkeys("345", 1) | {"plan": 1, "fairest": 0.5}
    )


def test_a_tie_is_called_one_and_draws_of_nothing_are_not_cited():
    study = {
        "format": 2,
        "variables": {name: {"type": "binary"} for name in ("alpha", "beta")},
        "constraints": {"one": "alpha + beta == 1"},
        "goals": {name: {"expr": name, "sense": "max"} for name in ("alpha", "beta")},
        "draws": 50,
    }
    assert "But it is a tie" in first_page(study)
    assert "simulations" not in first_page(study)
    study["goals"]["alpha"]["weight"] = 1.1
    assert "tie" not in first_page(study)


def test_an_equation_or_a_bound_that_holds_the_plan_back_is_told():
    goals = {"gain": {"expr": "2 x", "sense": "max"}}
    text = first_page({"variables": ["x"], "constraints": {"spend": "x == 100"}, "goals": goals})
    assert "Spend: 10 more would raise gain by 20" in text
    text = first_page({"variables": {"x": {"max": 5}}, "constraints": {"spend": "x <= 100"}, "goals": goals})
    assert "x at its own maximum" in text
    assert "would change nothing" not in text
