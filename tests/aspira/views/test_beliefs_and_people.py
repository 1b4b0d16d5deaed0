"""What readers are told of chances, quantiles, shared stances, camps and each person's regret."""

import html
import re
from dataclasses import replace

import numpy as np
import pytest

import aspira
from aspira.changes import differences, what_if_view
from aspira.views import Chart, Display, comparison_view, data_tables, result_view, template_environment
from tests.aspira.views.studies import BASE, GROUP, JOBS, PROFIT, QUANTILES, SHARED, believing

EVERYONE = Display()


def solve(study, **changes):
    return aspira.solve(aspira.load(study | {"draws": 0} | changes))


def read(view):
    marked = template_environment("aspira.views", "page").get_template("blocks.html").module
    return " ".join(html.unescape(re.sub("<.*?>", " ", marked.show_blocks(view.blocks, 2))).split())


def shown(result, display=EVERYONE):
    return re.sub(r" ([,.:])", r"\1", read(result_view(result, display)))


def sheets(result):
    view = result_view(result, Display(everything=True, for_sheets=True))
    return {table.title: [list(table.header), *map(list, table.rows)] for table in data_tables([view])}


def doubtful(weight=1, **beliefs):
    stances = {"high": {"prior": 0.6, "level": 90}, "low": {"prior": 0.4, "level": 10}}
    profit = PROFIT | {"weight": weight, "beliefs": {"utilities": stances, **beliefs}}
    return BASE | {"goals": {"profit": profit, "jobs": JOBS | {"target": 60}}}


@pytest.mark.parametrize(("study", "mean_met"), [(doubtful(), False), (doubtful(3, choice="single"), True)])
def test_an_uncertain_level_has_a_chance_and_no_verdict(study, mean_met):
    result = solve(study, draws=20)
    text = shown(result)
    assert result.goals["profit"].met is mean_met
    assert re.search(r"Profit importance \d+% \S+ EUR worst 0 40% likely to be enough best 100", text)
    assert re.search(r"Profit more is better Aspiration 58 EUR average of .*? Chance it is enough 40%", text)
    assert "Chance met" not in text
    assert f"expected loss is {result.expected_loss:.3g}:" in text
    assert list(result.goals_frame(library="polars")["chance_satisfied"]) == [0.4, None]


def test_known_levels_keep_their_verdicts_and_need_no_expected_loss():
    result = solve(
        BASE, goals={"profit": PROFIT | {"target": 70, "weight": 2}, "jobs": JOBS | {"target": 60}}
    )
    text = shown(result)
    assert result.expected_loss
    assert [piece in text for piece in ("30 under the aim of 60", "Missed", "expected loss")] == [
        True,
        True,
        False,
    ]


def test_comparisons_give_the_chance():
    old, new = solve(doubtful()), solve(doubtful(3))
    text = read(what_if_view(differences(old, new), EVERYONE))
    assert "Profit (EUR) Aim 58 58 same Plan 40 90 +50 better Chance of enough 40% 100% +60 better" in text
    both = aspira.Comparison(results={"weighted": old, "chebyshev": old})
    text = read(comparison_view(both, EVERYONE))
    assert ("Chance it is enough Profit 40% 40%" in text, "*" in text) == (True, False)


@pytest.mark.parametrize(("sense", "chance"), [("max", 0.8), ("min", 0.2), ("exact", 0.8)])
def test_the_picture_of_quantiles_has_the_plan_on_its_line(sense, chance):
    goal = QUANTILES["goals"]["profit"] | {"sense": sense}
    result = solve(BASE, goals={"profit": goal}, constraints={"fixed": "a == 70"})
    (chart,) = (b for one in result_view(result, EVERYONE).blocks for b in one.blocks if isinstance(b, Chart))
    places, levels = zip(*((at, float(text)) for at, text in chart.ticks), strict=True)
    assert np.interp(chart.mark.x, places, levels) == pytest.approx(70)
    assert chart.mark.y == pytest.approx(chance, abs=1e-6)
    assert np.interp(chart.mark.x, *zip(*chart.line, strict=True)) == pytest.approx(chance)
    assert "about 50 EUR, and 90% likely to be from 20 to 80." in chart.description
    assert (f"{chance:.0%} likely to be enough" in chart.description) is (sense != "exact")


def test_shared_stances_and_their_camps_are_shown_once():
    result = solve(SHARED)
    text, book = shown(result), sheets(result)
    assert (text.count("A boom 70 90"), text.count("people split into 2 camps")) == (1, 1)
    # 0.72 / 0.76, and 0.04 / 0.42.
    assert re.search("People 4 3 A boom 10% 95%|People 3 4 A boom 95% 10%", text)
    assert [row[0] for row in book["Beliefs"][1:]] == ["profit", "profit", "jobs", "jobs"]
    assert len(book["Camp members"]) == 1 + 7


def test_the_worst_off_come_first_and_the_fairest_plan_is_offered():
    result = solve(GROUP)
    text, book = shown(result), sheets(result)
    assert "Worst off: worker 0 and worker 1, with a regret of 82%." in text
    assert "Jobs worker 0 82% 0 100 worker 1 82% 0 100 owner 0 0% 100 0" in text
    assert "from 82% to 41%. To get it, add “fairness: minimax”" in text
    assert "Profit (EUR) 100 50 Jobs 0 50 What changes a 100 50 b 0 50" in text
    assert book["People"][1][:3] == ["worker 0", pytest.approx(9 / 11), pytest.approx(9 / 22)]
    assert (book["Plan"][0][-1], book["Plan"][1][-1]) == ("Fairest plan", pytest.approx(50))


def test_a_fairest_plan_is_not_called_the_methods_best():
    text = shown(solve(GROUP, fairness="minimax", draws=20))
    assert ("what fairness costs" in text, "safer choice" in text) == (True, False)
    assert ("proved the fairest" in text, "only breaks ties" in text) == (True, True)
    assert ("best by the weighted" in text, "To get it" in text) == (False, False)


def test_a_regret_in_a_goals_own_units_is_no_percentage():
    goals = {"profit": PROFIT | {"target": 100}, "jobs": JOBS | {"target": 0, "sense": "min"}}
    text = shown(solve(GROUP, goals=goals, constraints={"needs": "b >= a"}))
    assert "with a regret of 81.8." in text
    assert "in its own units" in text


def test_a_crowd_is_cut_short_but_not_in_the_workbook():
    result = solve(GROUP)
    worker = result.group.people["worker 0"]
    people = {f"p{k}": worker.model_copy(update={"regret": k / 4999 * 9 / 11}) for k in range(5000)}
    result = result.model_copy(update={"group": result.group.model_copy(update={"people": people})})
    text = shown(result)
    assert set(re.findall(r"p(\d+)", text)) == set(map(str, range(4990, 5000)))
    assert "Not shown: 4,990 others" in text
    assert len(sheets(result)["People"]) == 1 + 5000


def test_a_respondent_is_shown_nobody_else():
    panel = SHARED["beliefs"]["panel"] | {"wary 0": believing(0.05) | {"confidence": 130}}
    result = solve(SHARED, beliefs=SHARED["beliefs"] | {"panel": panel})
    for respondent in (False, True):
        text = shown(result, replace(EVERYONE, respondent=respondent))
        assert [word in text for word in ("wary", "hopeful", "camp", "regret")] == [not respondent] * 4


@pytest.mark.parametrize("format", [1, 2])
def test_regret_is_against_what_the_draws_vary(format):
    text = shown(solve(doubtful(3, choice="single"), draws=20, format=format))
    assert ("Knowing what is really wanted" in text) is (format == 2)
    assert ("Knowing the probabilities exactly" in text) is (format == 1)
