"""A report keeps what was stated apart from what the choices taught."""

import io

import openpyxl
import pytest

import aspira


@pytest.fixture
def chosen(shop):
    """The answers say `grow`, at 8. This simulated person always gives up sales above 2 for a little rest."""
    pairs = [({"sales": x, "rest": 7}, {"sales": 2, "rest": 8}) for x in (8, 7, 6, 5, 4, 3, 7.5, 6.5)]
    return shop | {"draws": 0, "choices": [{"options": pair, "pick": 1} for pair in pairs]}


def test_the_report_shows_the_stated_answers_the_change_and_the_contradiction(chosen):
    report = aspira.report(aspira.load(chosen))
    trail, grow = report.trails["sales"], report.result.goals["sales"].utilities["grow"]
    assert [one.value for one in trail.answers if one.kind == "prior"] == [0.6, 0.4]
    assert next(one.value for one in trail.used if one.kind == "prior") == pytest.approx(grow.prior)
    before = 0.6 * 0.8 * 0.7 / (0.6 * 0.8 * 0.7 + 0.4 * 0.1 * 0.4)
    assert grow.posterior < before / 2

    section = report.to_html().split('<section id="choices">')[1].split("</section>")[0]
    assert "The choices contradict what was stated." in section
    assert f"<td>{before:.0%}</td><td><b>{grow.posterior:.0%}</b></td>" in section
    assert section.count("rather than") == 8
    assert aspira.Report.model_validate_json(report.to_json()) == report

    book = openpyxl.load_workbook(io.BytesIO(report.to_xlsx()))
    assert list(book["Choices"].values)[1:3] == [(1, "passed over", 8, 7), (1, "picked", 2, 8)]
    assert list(book["Learned"].values)[2][2:5] == (
        "grow",
        pytest.approx(before),
        pytest.approx(grow.posterior),
    )


def test_several_people_need_state_nothing_but_choices(chosen):
    chosen["goals"]["sales"]["beliefs"] = {"utilities": {"grow": {"level": 8}, "save": {"level": 2}}}
    for number, choice in enumerate(chosen["choices"]):
        choice["person"] = ("<b>sales</b>", "finance")[number % 2]
    report = aspira.report(aspira.load(chosen))
    assert report.trails["sales"].answers == []
    page = report.to_html()
    assert "by 2 people" in page
    assert "&lt;b&gt;sales&lt;/b&gt;: Picked" in page
