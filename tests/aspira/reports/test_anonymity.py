"""A report without names has none in any form, and says the same of the decision."""

import io
import re
import zipfile

import pytest

import aspira
from aspira.results import Notice
from tests.aspira.views.studies import GROUP, QUANTILES, SHARED, believing

NAMES = ["Zq's role", "Zq <two>", "Zq\\three", "Zq four", "Zq four b", "Zq.six", "Zq 7"]
CHOICE = {"options": [{"profit": 80, "jobs": 20}, {"profit": 30, "jobs": 70}]}
PANEL = dict(zip(NAMES, SHARED["beliefs"]["panel"].values(), strict=True))
STUDIES = {
    "importances": GROUP | {"people": dict(zip(NAMES, GROUP["people"].values(), strict=False))},
    "camps": SHARED | {"beliefs": SHARED["beliefs"] | {"panel": PANEL}},
    "one voice": SHARED
    | {"beliefs": SHARED["beliefs"] | {"panel": PANEL | {NAMES[2]: believing(0.9) | {"confidence": 900}}}},
    "quantiles": QUANTILES
    | {"people": {name: {"quantiles": {"profit": {"5%": k, "95%": 60 + k}}} for k, name in enumerate(NAMES)}},
    "choices": GROUP
    | {
        "people": {},
        "choices": [CHOICE | {"pick": k % 2, "person": name} for k, name in enumerate(NAMES[:3])],
    },
}


def forms(report):
    with zipfile.ZipFile(io.BytesIO(report.to_xlsx())) as book:
        cells = b"".join(map(book.read, book.namelist())).decode()
    return report.to_json(), report.to_html(), cells


@pytest.mark.parametrize("name", STUDIES)
def test_no_form_has_a_name(name):
    named = aspira.report(STUDIES[name])
    report = named.without_names()
    assert "Zq" in named.to_html()
    for text in forms(report):
        assert not re.findall(".{0,40}Zq.{0,20}", text)
        assert "Person 1" in text
    assert report.result.plan == named.result.plan
    regrets = (sorted(one.regret for one in each.result.group.people.values()) for each in (named, report))
    assert next(regrets) == next(regrets)
    assert aspira.Report.model_validate_json(report.to_json()).to_html() == report.to_html()


def test_the_numbers_do_not_follow_the_order_of_the_names():
    people = {f"role {k:02}": {"importance": {"profit": 100, "jobs": k + 1}} for k in range(12)}
    report = aspira.report(GROUP | {"people": people}).without_names()
    shares = [one.importance["jobs"] for one in report.result.group.people.values()]
    assert list(report.result.group.people) == [f"Person {k + 1}" for k in range(12)]
    assert shares != sorted(shares)


def test_a_short_name_is_replaced_only_where_it_is_one():
    people = dict(zip("AB", GROUP["people"].values(), strict=False))
    notice = Notice(code="skipped", path="people.A", message="'A' skipped one. A default stands in.")
    (found,) = aspira.report(GROUP | {"people": people}, notices=[notice]).without_names().result.warnings
    assert re.fullmatch(
        r"people\.(Person \d) '\1' skipped one\. A default stands in\.", f"{found.path} {found.message}"
    )


def test_a_name_that_a_goal_has_too_is_not_given_away_by_its_number():
    people = dict(zip(("jobs", "sales"), GROUP["people"].values(), strict=False))
    notice = Notice(code="skipped", path="goals.jobs.weight", message="'jobs' skipped the weight of jobs.")
    (found,) = aspira.report(GROUP | {"people": people}, notices=[notice]).without_names().result.warnings
    assert (found.path, found.message) == ("goals.jobs.weight", "'…' skipped the weight of jobs.")
