"""The analyst's main flow in Chromium, at a phone's width."""

import json
import re

import pytest

from aspira import examples
from tests.service.studies import market_split


def test_from_signing_in_to_a_what_if(new_page, site, audit):
    page = new_page(permissions=["clipboard-read", "clipboard-write"])

    def press(name, role="button"):
        with page.expect_navigation():
            page.get_by_role(role, name=name).first.press("Enter")
        audit(page)

    page.goto("/studies/new")
    audit(page)
    page.get_by_label("API key").fill(site.key)
    press("Sign in")

    study = examples.text("questionnaire")
    page.get_by_label("Paste the study").fill("\n" + study.replace("sense: min", "sense: least"))
    press("Save the study")
    page.get_by_role("link", name=re.compile(r"^line \d+")).click()
    assert page.evaluate("getSelection().toString()") == "    sense: least"
    page.keyboard.insert_text("    sense: min")
    press("Save the study")

    page.get_by_label("Invite someone").fill("sales")
    press("Make a link")
    page.get_by_role("button", name="Copy the link").click()
    page.get_by_text("Copied.").wait_for()
    assert new_page().goto(page.evaluate("navigator.clipboard.readText()")).status == 200
    page.reload()
    assert page.locator("#link").count() == 0

    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    assert download.value.suggested_filename.endswith("-v1.xlsx")

    press("See the result", "link")
    press("What if", "link")
    page.get_by_role("group", name="Overtime").get_by_label("Target").fill("0")
    press("Compare the plans")
    assert page.evaluate("document.activeElement.id") == "comparison"
    assert "−600" in page.locator("mark").all_inner_texts()  # The stances' mean was (1000 + 200) / 2.

    press("Studies", "link")
    press("Planning the workshop", "link")
    press("Delete this study", "link")
    press("Delete for good")
    press("Sign out")
    assert page.url.endswith("/sign-in")


def test_long_work_shows_its_progress_and_then_how_sure_the_plan_is(page, site, audit, study):
    def open_result(study):
        page.goto("/studies/new")
        page.get_by_label("Paste the study").fill(json.dumps(study | {"draws": 201}))
        page.get_by_role("button", name="Save the study").click()
        page.get_by_role("link", name="Result", exact=True).click()

    page.set_default_timeout(120_000)
    page.goto("/")
    page.get_by_label("API key").fill(site.key)
    page.get_by_role("button", name="Sign in").click()
    open_result(market_split())
    page.get_by_text("Best plan so far: score").wait_for()
    audit(page)
    page.get_by_role("button", name="Stop and keep the plan").click()
    page.get_by_text("The solve was stopped early.").wait_for()
    audit(page)
    page.get_by_role("button", name="Work out the whole result").click()
    page.get_by_role("button", name="Cancel").click()
    page.get_by_text("is cancelled").wait_for()

    open_result(study)
    page.get_by_role("heading", name="How sure is this plan?").wait_for()
    audit(page)
    page.get_by_role("link", name="Open the report").click()
    page.get_by_role("heading", name="The report", exact=True).wait_for(state="detached")
    page.get_by_role("link", name="Open the report").click()
    page.wait_for_url("**/jobs/*/report?format=html")
    assert page.evaluate("document.styleSheets[0].cssRules.length") > 0


@pytest.mark.parametrize("scripts", [True, False])
def test_from_a_pasted_table_to_a_plan_and_an_invitation(new_page, site, audit, scripts):
    page = new_page(java_script_enabled=scripts)

    def press(control):
        with page.expect_navigation():
            control.press("Enter")
        if scripts:
            audit(page)

    def column(name):
        return page.get_by_role("group", name=name)

    page.goto("/")
    page.get_by_label("API key").fill(site.key)
    press(page.get_by_role("button", name="Sign in"))
    cells = "Offer\tPrice\tQuality\nAlpha\t€10,50\t1\nBeta\t€12,00\t8\nGamma\t€20,00\t9\n"
    page.get_by_label("Paste a table").fill(cells)
    press(page.get_by_role("button", name="Read the table"))
    assert page.get_by_role("cell", name="10.5", exact=True).is_visible()
    page.get_by_label("Pick one").press("Space")
    column("Price").get_by_label("Less is better").press("Space")
    column("Quality").get_by_label("More is better").press("Space")
    press(page.get_by_role("button", name="See the plan"))
    assert page.get_by_text("Choose Beta").first.is_visible()

    press(page.get_by_role("button", name="Change the marks"))
    column("Price").get_by_label("At most").fill("11")
    press(column("Price").get_by_label("At most"))
    assert page.get_by_text("Choose Alpha").first.is_visible()
    press(page.get_by_role("button", name="Change the marks"))
    column("Price").get_by_label("At most").fill("")
    press(column("Price").get_by_label("At most"))

    page.get_by_label("Invite someone").fill("buying")
    press(page.get_by_label("Invite someone"))
    link = page.locator("#link").input_value()
    press(page.get_by_role("link", name="Tables"))
    press(page.get_by_role("link", name="Replace"))
    page.goto(link)
    press(page.locator("main .primary"))
    assert page.get_by_text("Suppose that every goal is at its worst").first.is_visible()
