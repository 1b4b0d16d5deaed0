"""The person's pages in Chromium, at a phone's width."""

import json
import re

import httpx2
import pytest
from playwright.sync_api import expect

from tests.aspira.interview.people import one_world
from tests.service.pages.interviews import UP_TO_THE_CONDITIONAL, Guest, blank_study, enter, two_open_stances


@pytest.fixture
def api(site):
    headers = {"Authorization": f"Bearer {site.key}"}
    with httpx2.Client(base_url=site.url, headers=headers, timeout=60, trust_env=False) as client:
        yield client


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()


def tab_to(page, control):
    for _ in range(15):
        page.keyboard.press("Tab")
        if control.evaluate("element => element === document.activeElement"):
            return
    pytest.fail("The keyboard does not reach the control.")


def answered_study():
    study = blank_study()
    sales, skill = study["goals"]["sales"], study["goals"]["skill"]
    sales["beliefs"] |= {"observed": {"orders": False, "prices": False}, "confidence": 10}
    grow, hold = sales["beliefs"]["utilities"].values()
    grow |= {"prior": 0.7, "likelihood": {"orders": 0.605, "prices": 0.7, "prices|orders": 0.98}}
    hold["prior"] = 0.3
    for utility, prior in zip(skill["beliefs"]["utilities"].values(), (0.5, 0.2, 0.3), strict=True):
        utility["prior"] = prior
    # Importances of 100 and 25, sharing the total of two weights of 1.
    sales["weight"], skill["weight"] = 1.6, 0.4
    return study


def test_an_interview_gives_what_solve_gives_on_the_same_answers(page, api, audit, cli):
    guest = Guest(api, blank_study())
    box, slider = page.get_by_role("textbox"), page.get_by_role("slider")
    page.goto(guest.link)
    audit(page)

    # By keyboard alone, up to the confidence.
    tab_to(page, page.get_by_role("link", name="Start"))
    enter(page)
    for _ in ("orders", "prices"):
        expect(page.locator(":checked")).to_have_count(0)
        tab_to(page, page.get_by_label("Yes"))
        page.keyboard.press("ArrowRight")
        enter(page)
    tab_to(page, box.first)
    page.keyboard.type("70")
    expect(box.last).to_have_value("30")
    # The signs are neutral until their likelihoods are given, so the aim is 0.7 * 90 + 0.3 * 40.
    expect(page.locator(".aim b")).to_have_text("75")
    assert guest.state["progress"]["answered"] == 2, "A preview stores nothing."
    enter(page)
    expect(box).to_have_value("")
    tab_to(page, box)
    page.keyboard.type("60,5")
    enter(page)
    tab_to(page, page.get_by_text("In words"))
    page.keyboard.press("Enter")
    tab_to(page, page.get_by_role("button", name="Likely 70", exact=True))
    page.keyboard.press("Space")
    expect(slider).to_have_value("70")
    tab_to(page, page.get_by_role("button", name="Continue"))
    enter(page)
    tab_to(page, slider)
    for key in ("End", "ArrowLeft", "ArrowLeft"):
        page.keyboard.press(key)
    expect(box).to_have_value("98")
    enter(page)

    page.get_by_role("button", name="Some experience").click()
    audit(page)
    press(page, "Continue")
    page.goto(guest.link)
    press(page, "Continue", "link")
    box.nth(0).fill("50")
    box.nth(1).fill("20")
    expect(page.locator(".tally")).to_contain_text("30 left to share")
    page.get_by_role("button", name="Fill in the rest").click()
    press(page, "Continue")
    expect(page.locator("fieldset")).to_contain_text("from 0 to 100 chairs")
    box.nth(0).fill("100")
    box.nth(1).fill("25")
    press(page, "Continue")
    expect(page.locator("[data-topic=drivers]")).to_contain_text(
        "You rated Sales highest, so Sales counts most"
    )
    press(page, "Review your answers", "link")
    expect(page.get_by_role("link", name="Change")).to_have_count(9)
    press(page, "See the plan", "link")

    solved = json.loads(cli("solve", "-", "--json", study=answered_study()).out)
    result = api.get(f"{guest.api}/result").json()
    assert result["plan"] == pytest.approx(solved["plan"])
    assert result["achievement"] == pytest.approx(solved["achievement"])
    for name, goal in solved["goals"].items():
        assert result["goals"][name]["aspiration"] == pytest.approx(goal["aspiration"])
    # Bayes' rule by hand, for neither sign seen. Sales weigh more, so they get their aspiration.
    grow, hold = 0.7 * (1 - 0.605 - 0.7 + 0.605 * 0.98), 0.3 * (1 - 0.3 - 0.4 + 0.3 * 0.5)
    making = (90 * grow + 40 * hold) / (grow + hold)
    assert solved["plan"]["making"] == pytest.approx(making)
    expect(page.locator("[data-topic=plan] td")).to_have_text([f"{making:.5g} hours", f"{100 - making:.5g}"])


def test_a_clash_is_refused_and_a_revision_reopens_what_it_invalidates(new_page, api, audit):
    guest, page = Guest(api, blank_study()), new_page(color_scheme="dark")
    guest.answer(*UP_TO_THE_CONDITIONAL)
    box, alert = page.get_by_role("textbox"), page.get_by_role("alert")
    page.goto(guest.form)
    expect(box).to_have_accessible_name(re.compile("from 66.67 to 100"))

    box.fill("20")
    press(page, "Continue")
    expect(alert).to_be_focused()
    expect(box).to_have_value("20")
    expect(box).to_have_accessible_description(re.compile("not saved.*contradicts"))
    expect(alert.get_by_role("link")).to_have_text(["Change question 4", "Change question 5"])
    audit(page)

    page.get_by_role("slider").press("Home")
    expect(box).to_have_value("66.67")
    press(page, "Continue")
    press(page, "Answers", "link")
    with page.expect_navigation():
        page.get_by_role("listitem").filter(has_text="80 in 100").get_by_role("link").click()
    box.fill("90")
    press(page, "Save")
    expect(alert).to_contain_text("Your 66.67 in 100 now contradicts")
    expect(alert).to_contain_text("from 83.33 to 100")
    box.fill("83,33")
    press(page, "Save")
    assert guest.state["question"]["kind"] == "confidence"


def test_a_slider_has_no_value_until_it_is_touched_and_a_prior_can_be_scaled(new_page, api):
    guest, page = Guest(api, blank_study()), new_page(has_touch=True)
    guest.answer(*UP_TO_THE_CONDITIONAL, 0.9, 10)
    boxes = page.get_by_role("textbox")
    page.goto(guest.form)
    press(page, "Continue")
    expect(page.get_by_role("alert")).to_contain_text("A number is missing")

    for slider in page.get_by_role("slider").all():
        slider.tap()
    expect(page.locator(".tally")).to_contain_text("50 too many")
    page.get_by_role("button", name="Scale to 100").tap()
    assert sorted(box.input_value() for box in boxes.all()) == ["33.33", "33.33", "33.34"]


def test_the_forms_work_without_javascript(new_page, api):
    guest, page = Guest(api, two_open_stances()), new_page(java_script_enabled=False)
    guest.answer(*UP_TO_THE_CONDITIONAL[:3])
    boxes = page.get_by_role("textbox")
    page.goto(guest.form)
    expect(page.get_by_role("slider")).to_have_count(0)
    page.get_by_text("In words").first.click()
    press(page, "Unlikely 20")
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(page.locator(".stance .on")).to_have_count(20)
    boxes.last.fill("35")
    enter(page)
    # 0.7 * 0.2 against 0.3 * 0.35 with the sign, and 0.7 * 0.8 against 0.3 * 0.65 without it.
    expect(page.locator(".implied").first).to_contain_text("57% sure that we should grow; without it, 74%")
    press(page, "Correct that", "link")
    boxes.first.fill("25")
    enter(page)
    press(page, "Don't know")
    press(page, "Answers", "link")
    said = ["25 in 100", "Don't know", "Not answered yet", "35 in 100", "Don't know"]
    expect(page.locator(".stated")).to_contain_text(["No", "No", "70", *said])


def test_a_signs_screen_shows_its_cases_and_what_they_imply(page, api, audit):
    guest = Guest(api, two_open_stances())
    guest.answer(True, False, {"grow": 0.5, "hold": 0.5})
    page.goto(guest.form)
    expect(page.get_by_text("Of 100 rainy days")).to_be_visible()
    tab_to(page, page.get_by_role("slider").first)
    expect(page.get_by_role("textbox").first).to_have_value("")
    page.keyboard.press("PageUp")
    tab_to(page, page.get_by_role("textbox").last)
    page.keyboard.type("15")
    for row, count in zip(page.locator(".stance").all(), (60, 15), strict=True):
        expect(row.locator(".on")).to_have_count(count)
    expect(page.locator(".implied")).to_contain_text("seeing this, you would be 80% sure that we should grow")
    audit(page)
    enter(page)
    expect(page.get_by_text("Of 100 rainy days")).to_be_hidden()
    assert guest.state["progress"]["answered"] == 5


def test_long_labels_with_markup_stay_text_and_fit_the_page(page, api, audit):
    markup = '"><u id=injected>{{ 7 * 7 }}</u>'
    label = f"{markup} {'Unbreakable' * 8}"
    study = blank_study() | {"name": label, "description": label, "occasions": markup}
    study["variables"]["making"] = {"label": label, "unit": markup}
    sales = study["goals"]["sales"]
    sales |= {"label": label, "unit": markup}
    sales["beliefs"]["factors"]["orders"] = sales["beliefs"]["utilities"]["grow"]["label"] = label
    guest = Guest(api, study, person=markup)

    def check(address, thoroughly=False):
        page.goto(address)
        if page.locator(".outlook").count() and page.get_by_role("textbox").count():
            with page.expect_response("**/preview"):
                page.get_by_role("textbox").first.fill("70")
            expect(page.locator(".outlook h2")).to_have_text("With this answer")
        expect(page.locator("main")).to_contain_text(markup)
        expect(page.locator("u")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        if thoroughly:
            audit(page)

    check(guest.link)
    kinds = set()
    for value in (*UP_TO_THE_CONDITIONAL, 0.9, 10, None, None):
        if (kind := guest.state["question"]["kind"]) not in kinds:
            check(guest.form, thoroughly=kind in ("observed", "prior", "weights"))
        kinds.add(kind)
        guest.answer(value)
    assert len(kinds) == 5
    check(f"{guest.link}/answers", thoroughly=True)
    check(f"{guest.link}/plan", thoroughly=True)


def test_shared_stances_show_their_level_and_aim_in_every_goal(page, api, audit):
    guest = Guest(api, one_world())
    while guest.state["question"]["kind"] != "prior":
        guest.answer(None)
    page.goto(guest.form)
    page.get_by_text("More detail").click()
    page.get_by_role("textbox").first.fill("60")
    expect(page.locator(".aim b")).to_have_text(["46", "96"])
    expect(page.locator(".outlook li").last).to_contain_text(re.compile(r"10\s+chairs.*90\s+hours"))
    audit(page)
