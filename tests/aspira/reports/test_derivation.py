"""The trail multiplies out, in the record and as printed."""

import math
import re

import pytest

import aspira

CONDITIONALS = {"grow": {"rival | orders": 0.25}, "save": {"rival | orders": 0.5}}
PANEL = {
    "sales": {"confidence": 30, "utilities": {"grow": {"prior": 0.9}, "save": {"prior": 0.1}}},
    "finance": {"confidence": 10, "utilities": {"save": {"likelihood": {"orders": 0.5}}}},
}


def reported(shop, *, dependent=False, format=1, **changes):
    beliefs = shop["goals"]["sales"]["beliefs"]
    beliefs |= changes
    for name, more in CONDITIONALS.items() if dependent else ():
        beliefs["utilities"][name]["likelihood"] |= more
    return aspira.report(aspira.load(shop | {"draws": 2, "format": format}))


def figure(text):
    return float(text.replace(",", ""))


def value_of(text):
    """Sums and products as the page prints them."""
    text = re.sub(r"\((\S+) − (\S+)\)", lambda m: str(figure(m[1]) - figure(m[2])), text)
    return sum(math.prod(map(figure, term.split("×"))) for term in text.split("+"))


def check(report):
    goal, trail, page = report.result.goals["sales"], report.trails["sales"], report.to_html()
    (body,) = re.findall(r'class="bayes".*?<tbody>(.*?)</tbody>', page, re.DOTALL)
    rows = [
        [re.sub("<.*?>", "", cell) for cell in re.findall("<td>(.*?)</td>", row)]
        for row in body.split("</tr>")[:-1]
    ]
    total = sum(figure(row[2]) for row in rows)
    for (prior, likelihood, product, posterior), own in zip(rows, goal.utilities.values(), strict=True):
        terms, _, whole = likelihood.rpartition("=")
        assert value_of(terms or whole) == pytest.approx(figure(whole), rel=1e-3)
        assert figure(prior) * figure(whole) == pytest.approx(figure(product), rel=1e-3)
        assert figure(product) / total == pytest.approx(figure(posterior), rel=1e-3) == own.posterior
    ((working, answer),) = re.findall(r'class="sum">(.*?) = <b>(.*?)</b>', page)
    assert value_of(working) == pytest.approx(figure(answer), rel=1e-3) == goal.aspiration
    for name, own in goal.utilities.items():
        base = own.prior if trail.observed is None else own.posterior
        assert base * trail.utilities[name].support == pytest.approx(own.score)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"observed": None},
        {"observed": {}, "choice": "single", "scale": "percent"},
        {"scale": "range"},
        {"dependent": True},
        {"dependent": True, "observed": None, "scale": "range"},
        {"panel": PANEL},
        {"panel": PANEL, "pooling": "log", "dependent": True},
        {"format": 2},
        {"format": 2, "observed": None},
        {"format": 2, "panel": PANEL, "observed": None, "scale": "range"},
        {"format": 2, "panel": {f"{who} {k}": one for who, one in PANEL.items() for k in range(7)}},
    ],
    ids=str,
)
def test_the_printed_numbers_multiply_out(shop, changes):
    check(reported(shop, **changes))


def test_a_hierarchical_panel_has_a_trail_too(shop):
    pytest.importorskip("nutpie")
    report = reported(shop, panel=PANEL, pooling="hierarchical")
    check(report)
    assert list(report.trails["sales"].utilities["save"].terms) == ["orders", "rival"]
    assert "Agreement is" in report.to_html()
    check(reported(shop, panel=PANEL, pooling="hierarchical", dependent=True))


def test_dependent_observations_follow_the_chain_rule(shop):
    report = reported(shop, dependent=True)
    assert report.trails["sales"].utilities["grow"].terms == pytest.approx({"orders": 0.8, "rival": 0.75})


def test_a_linear_panel_shows_each_person_and_their_weighted_mean(shop):
    report = reported(shop, panel=PANEL)
    trail = report.trails["sales"]
    used = {(one.utility, one.key): one.value for one in trail.used}
    assert used["grow", None] == pytest.approx(0.75 * 0.9 + 0.25 * 0.6)
    assert used["save", "orders"] == pytest.approx(0.75 * 0.1 + 0.25 * 0.5)
    assert trail.alone == pytest.approx(
        {"sales": (8 * 0.504 + 2 * 0.004) / 0.508, "finance": (8 * 0.336 + 2 * 0.08) / 0.416}
    )
    assert "panel/sales" in report.figure_names()


@pytest.mark.parametrize("normalize", ["none", "target", "range"])
@pytest.mark.parametrize("rest", [{}, {"tolerance": 4}, {"target": None}, {"target": None, "levels": [8, 9]}])
def test_a_cost_is_the_weighted_miss_over_the_divisor(shop, normalize, rest):
    shop["goals"]["sales"] = {"expr": "x", "sense": "max", "weight": 9, "target": 7}
    shop["goals"]["rest"] |= rest
    report = aspira.report(aspira.load(shop | {"normalize": normalize, "draws": 0}))
    goal, brief = report.result.goals["rest"], report.briefs["rest"]
    assert goal.under > 0
    assert brief.weight_under * goal.under / brief.divisor == pytest.approx(goal.penalty)
