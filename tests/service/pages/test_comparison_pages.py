"""Choosing between plans in Chromium, and how a pair is laid out."""

import re

import httpx2
import pytest
from playwright.sync_api import expect

from aspira.interview import Question
from aspira.interview.kinds.comparison import ComparisonKind
from tests.aspira.inference.studies import PROFITS, curved, stances
from tests.service.pages.interviews import Guest, enter


def test_an_interview_of_comparisons_alone_ends_in_the_persons_best_plan(page, site, audit):
    goals = {
        name: {"weight": 1, "unit": "t", "label": f"<i>{name}</i>"} for name in ("north", "south", "east")
    }
    study = curved(goals=goals, comparisons=8).to_dict()
    headers = {"Authorization": f"Bearer {site.key}"}
    with httpx2.Client(base_url=site.url, headers=headers, timeout=60, trust_env=False) as api:
        guest = Guest(api, study)
        page.goto(guest.link)
        page.get_by_role("link", name="Start").click()
        page.get_by_role("button", name="Continue").click()
        expect(page.get_by_role("alert")).to_contain_text("Choose a plan")
        expect(page.get_by_role("table").first).to_contain_text("<i>south</i>")
        audit(page)
        # The amounts are a plan's own, so none is beyond its bound.
        assert {*page.locator(".amounts td").all_inner_texts()} == {"0", "1"}

        while question := guest.state["question"]:
            assert question["kind"] == "comparison"
            # This simulated person reads the page, and cares for the south alone.
            south = [float(text) for text in page.locator("tbody").nth(1).locator("td > b").all_inner_texts()]
            assert south == pytest.approx([plan["south"] for plan in question["options"]], abs=0.01)
            pick = "About equal" if south[0] == south[1] else "Plan A" if south[0] > south[1] else "Plan B"
            page.get_by_label(pick).check()
            with page.expect_navigation():
                page.get_by_role("button", name="Continue").click()

        expect(page.get_by_role("heading", name="What the choices changed")).to_be_hidden()
        page.get_by_text("The details").click()
        expect(page.get_by_role("heading", name="What the choices changed")).to_be_visible()
        audit(page)
        page.get_by_role("link", name="Review your answers").click()
        audit(page)
        page.get_by_role("link", name="Change").last.click()
        expect(page.get_by_label(pick)).to_be_checked()
        result = api.get(f"{guest.api}/result").json()
    assert result["goals"]["south"]["value"] == pytest.approx(9 + 8)


def test_levels_and_picks_by_keyboard_without_javascript_until_enough_and_beyond(new_page, site, audit):
    goals = {"south": {"quantiles": "ask"}, "north": stances(3, 12, factors=["rain"])}
    study = curved(goals=goals, kind="binary", comparisons=3, format=2).to_dict()
    headers = {"Authorization": f"Bearer {site.key}"}
    page, scripted, met = new_page(java_script_enabled=False), new_page(), []
    with httpx2.Client(base_url=site.url, headers=headers, timeout=60, trust_env=False) as api:
        guest = Guest(api, study)
        page.goto(guest.form)
        while "/plan" not in page.url:
            kind = "enough" if "/enough" in page.url else guest.state["question"]["kind"]
            if kind in ("quantiles", "best", "enough") and kind not in met:
                scripted.goto(page.url)
                audit(scripted)
            elif kind != "best" and kind != "weights":
                guest.answer(None)
                page.goto(guest.form if guest.state["question"] else f"{guest.link}/plan")
                continue
            met.append(kind)
            if kind == "enough":
                assert (guest.state["progress"]["enough"], guest.state["progress"]["done"]) == (True, False)
                page.get_by_role("link", name="Go on").focus()
            elif kind == "best":
                pick_the_most_south(page, guest.state["question"])
            elif kind == "weights":
                type_in(page, 1, 100, 1)
            else:
                type_in(page, 17, 16, 18)
                enter(page)
                expect(page.get_by_role("alert")).to_contain_text(
                    "The best guess, 16, is below the low guess"
                )
                expect(page.get_by_label("High guess")).to_have_value("18")
                type_in(page, 16, 17, 18)
            enter(page)
        result = api.get(f"{guest.api}/result").json()
    assert {*met} == {"weights", "quantiles", "best", "enough"}
    assert result["goals"]["south"]["value"] == pytest.approx(9 + 8)
    assert result["goals"]["south"]["chance_satisfied"] == pytest.approx(0.5)


def type_in(page, *numbers):
    for box, number in zip(page.get_by_role("textbox").all(), numbers, strict=True):
        box.fill(str(number))


def pick_the_most_south(page, question):
    """Each plan's figure is the sum over the items that its button names."""
    south = [float(text) for text in page.locator("tbody").nth(1).locator("td").all_inner_texts()]
    items = [re.findall(r"[xX](\d)", text) for text in page.locator(".picks small").all_inner_texts()]
    assert south == [sum(PROFITS["south"][int(item)] for item in plan) for plan in items]
    assert south == pytest.approx([plan["south"] for plan in question["options"]])
    page.get_by_role("radio").first.press("Space")
    for _ in range(south.index(max(south))):
        page.keyboard.press("ArrowDown")


def row(sense, first, second, worst, best):
    swing = {"worst": worst, "best": best, "text": ""}
    words = dict.fromkeys(("id", "text", "if_skipped", "topic"), "")
    shape = {"labels": {"g": "G"}, "senses": {"g": sense}, "swings": {"g": swing}}
    (found,) = ComparisonKind.side_by_side(
        Question(kind="comparison", options=[{"g": first}, {"g": second}], **words, **shape)
    )
    return found.values, found.places, found.leader, found.margin


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        (("max", 20, 70, 0, 100), (("20", "70"), (20, 70), 1, "50 more")),
        (("min", 20, 70, 100, 0), (("20", "70"), (80, 30), 0, "50 less")),
        (("max", -100, 50, 0, 100), (("-100", "50"), (0, 75), 1, "150 more")),
        (("max", 5, 5, 5, 5), (("5", "5"), (50, 50), None, "")),
        (
            ("max", 1000.0123, 1000.0101, 1000, 1000.02),
            (("1,000.0123", "1,000.0101"), (61.5, 50.5), 0, "0.0022 more"),
        ),
    ],
)
def test_a_pair_shows_its_difference(given, shown):
    assert row(*given) == shown
