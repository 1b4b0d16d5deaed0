"""Choosing between plans in Chromium, and how a pair is laid out."""

import httpx2
import pytest
from playwright.sync_api import expect

from aspira.interview import Question
from aspira.interview.kinds.comparison import ComparisonKind
from tests.aspira.inference.studies import curved
from tests.service.pages.interviews import Guest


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
