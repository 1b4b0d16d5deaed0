"""The person's pages as plain HTTP: what the forms accept, where they lead, and how they fail."""

import re

import pytest

import aspira
from aspira.interview import AnswerError, Question
from service.pages import forms
from service.pages.rendering import environment
from tests.service.pages.interviews import UP_TO_THE_CONDITIONAL, Guest, blank_study, two_open_stances


@pytest.fixture
def guest(client):
    return Guest(client, blank_study())


def asking(kind, **details):
    return Question(id="q", kind=kind, text="", if_skipped="", topic="", **details)


@pytest.mark.parametrize(
    ("typed", "value"),
    [("70", 0.7), (" 12,5 ", 0.125), ("7 %", 0.07), (",5", 0.005), ("７０", 0.7), ("99.999", 0.99999)],
)
def test_numbers_are_read_out_of_a_hundred(typed, value):
    assert forms.read(asking("likelihood", min=0, max=1), {"value": typed}) == value


@pytest.mark.parametrize("typed", ["", "nan", "1e1", "-1", "101", "7 0", "1,2,3", "9" * 5000])
def test_anything_else_is_refused_with_the_range(typed):
    with pytest.raises(AnswerError, match="from 0 to 100"):
        forms.read(asking("likelihood", min=0, max=1), {"value": typed})


@pytest.mark.parametrize(
    ("typed", "value"),
    [("33.33", 1 / 3), ("33.3333", 1 / 3), ("66.67", 2 / 3), ("33.34", 0.3334), ("33", 0.33)],
)
def test_a_rounded_limit_means_the_limit(typed, value):
    assert forms.read(asking("likelihood", min=1 / 3, max=2 / 3), {"value": typed}) == value


def test_a_count_that_could_be_one_or_a_thousand_is_refused():
    with pytest.raises(AnswerError, match="two ways"):
        forms.read(asking("confidence"), {"value": "1,000"})


@pytest.mark.parametrize(
    ("typed", "best", "level"),
    [
        ("170,000", 2e5, 170_000),
        ("1,250,000.5", 2e5, 1_250_000.5),
        ("1 500,5", 900, 1500.5),
        ("\N{MINUS SIGN}4,5", 9, -4.5),
        ("1.125", 2, 1.125),
        ("1,125", 2, None),
        ("170.000", 2e5, None),
        ("1,500", None, None),
    ],
)
def test_a_separator_in_a_level_is_read_only_where_the_goals_range_settles_it(typed, best, level):
    question = asking("quantiles", labels={"50%": ""}, swings={"g": {"best": best, "text": ""}})
    if level is None:
        with pytest.raises(AnswerError, match="two ways"):
            forms.read(question, {"option-0": typed})
    else:
        assert forms.read(question, {"option-0": typed}) == {"50%": level}


@pytest.fixture
def sign(client):
    """Someone who has seen both signs, the address of the first one's screen, and its fields' names."""
    guest = Guest(client, two_open_stances())
    guest.answer(True, True, {"grow": 0.7, "hold": 0.3})
    return guest, guest.form, re.findall(r'class="typed" id="([^"]+)"', client.get(guest.form).text)


def test_a_screen_is_stored_whole_or_not_at_all(client, sign):
    guest, address, fields = sign

    def send(*typed):
        return client.post(address, data=dict(zip(fields, typed, strict=True)))

    for typed, fault in ((("61", "lots"), "is not a number"), (("0", "0.0"), "no stance under which")):
        page = send(*typed)
        assert (page.status_code, fault in page.text, guest.state["progress"]["answered"]) == (422, True, 3)
        assert all(f'value="{text}"' in page.text for text in typed)
        assert re.findall(r'id="([^"]+)"[^>]*aria-invalid', page.text) == fields[1:]
    # Halfway from one to the other, neither stance could explain the sign.
    assert [send("50", "0").status_code, send("0", "50").status_code] == [200, 200]
    assert re.findall(r"<b>(\d+) in 100", client.get(f"{guest.link}/answers").text) == ["0", "50"]


def test_each_question_of_a_screen_keeps_its_own_address_and_its_old_form(client, sign):
    guest, address, (_, other) = sign
    second = f"{guest.link}/questions/{other.removesuffix('-value')}"
    assert client.get(second).text.count('class="typed"') == 2
    assert client.post(second, data={"value": "35"}).url.path == address
    assert guest.state["progress"]["answered"] == 4
    assert 'value="35"' in client.get(address).text


def test_going_back_goes_on_in_order_unless_it_was_from_the_review(client, guest):
    first = guest.form
    guest.answer(False)
    second = guest.form
    guest.answer(False)
    assert client.post(first, data={"value": "no"}).url.path == second
    assert client.post(f"{first}?review", data={"value": "no"}).url.path == guest.form


def test_a_prior_that_misses_its_total_is_refused_and_kept_in_the_form(client, guest):
    guest.answer(False, False)
    page = client.post(guest.form, data={"option-0": "61", "option-1": "22"})
    assert page.status_code == 422
    assert "adds up to 83 in 100" in page.text
    assert 'value="61"' in page.text
    assert guest.state["progress"]["answered"] == 2


def test_a_question_that_is_no_longer_asked_says_so(client, guest):
    guest.answer(*UP_TO_THE_CONDITIONAL[:2])
    prior = guest.form
    guest.answer(UP_TO_THE_CONDITIONAL[2])
    likelihood = guest.form
    client.post(prior, data={"option-0": "0", "option-1": "100"})
    stale = client.post(likelihood, data={"value": "50"})
    assert (stale.status_code, "no longer asked" in stale.text) == (409, True)
    assert client.get(likelihood).url.path == guest.form


def test_the_plan_is_provisional_while_questions_are_open(client, guest):
    guest.answer(None)
    page = client.get(f"{guest.link}/plan").text
    assert page.count("This is provisional") == 1
    assert "Skipped: “Right now, is it true that orders come early?”" in page


def test_pages_keep_the_link_secret_and_a_revoked_link_shows_nothing(client, guest):
    form = guest.form
    pages = [client.get(guest.link), client.get(form)]
    client.delete(f"{guest.study}/interviews/{guest.id}/token").raise_for_status()
    closed = [
        client.get(guest.link),
        client.post(form, data={"value": "no"}),
        client.get(f"{guest.link}/plan"),
    ]
    for page in closed:
        assert page.status_code == 404
        assert "This link does not work" in page.text
        assert "Next season" not in page.text
    for page in pages + closed:
        assert page.headers["referrer-policy"] == "no-referrer"
        assert page.headers["cache-control"] == "no-store"
        assert page.headers["content-security-policy"].startswith("default-src 'none'; script-src 'self';")


def test_a_failure_is_a_page_without_the_exception(client, guest, monkeypatch):
    async def fail(token):
        raise RuntimeError("an inner detail")

    monkeypatch.setattr(client.app.state.services.results, "personal_result", fail)
    page = client.get(f"{guest.link}/plan")
    assert page.status_code == 500
    assert "Something went wrong" in page.text
    assert "inner detail" not in page.text


def shown(**document):
    study = aspira.Study.model_validate(document)
    macros = environment.get_template("_result.html").module
    return " ".join(macros.show_result(aspira.solve(study), study).split())


def test_a_result_without_a_plan_shows_the_clash_and_the_way_out():
    page = shown(
        variables={"x": {"label": "Chairs", "max": 5}},
        constraints={"orders": "x >= 8"},
        goals={"g": {"expr": "x", "sense": "max", "target": 1}},
    )
    assert "There is no plan" in page
    assert "Chairs: at most 5" in page
    assert "Lower the minimum for Orders by 3, to 5" in page


def test_a_long_plan_is_cut_in_its_own_order():
    variables = {f"x{size}": {"min": size, "max": size} for size in range(215)}
    page = shown(variables=variables, goals={"g": {"expr": "x1", "sense": "max", "target": 1}})
    assert (">x200<" in page, ">x201<" in page) == (True, False)
    assert "Not shown: 14 more values." in page
    assert "At zero: x0." in page
