"""A list of invitations and a second round in Chromium, at a phone's width."""

import csv
from copy import deepcopy

import httpx2

from service.pages.analyst.routes import people
from tests.service.calls import believing, go_through, ok, store


def test_from_a_pasted_list_to_what_moved_in_a_second_round(new_page, site, audit, blank, monkeypatch):
    analyst, person = new_page(), new_page(java_script_enabled=False)

    def press(page, name, role="button"):
        with page.expect_navigation():
            page.get_by_role(role, name=name).first.press("Enter")

    def text(page):
        return " ".join(page.locator("main").inner_text().split())

    with httpx2.Client(
        base_url=site.url, headers={"Authorization": f"Bearer {site.key}"}, trust_env=False, timeout=60
    ) as api:
        address = store(api, blank)
        analyst.goto(address.removeprefix("/v1"))
        analyst.get_by_label("API key").fill(site.key)
        press(analyst, "Sign in")
        press(analyst, "Invite several", "link")
        listed = "Sales, sales@example.org\nFinance <finance@example.org>\nR&D <i\tplant@example.org\n"
        analyst.get_by_label("People, one to a line").fill(f"{listed}sales")
        press(analyst, "Make the links")
        assert "'Sales' is on line 1 too" in text(analyst)
        analyst.get_by_role("link", name="line 4").click()
        analyst.keyboard.insert_text("Stores")
        press(analyst, "Make the links")
        audit(analyst)
        with analyst.expect_download() as download:
            analyst.get_by_role("link", name="Download for a mail merge").click()
        rows = [*csv.DictReader(download.value.path().read_text("utf-8").splitlines())]
        assert [row["name"] for row in rows] == ["Sales", "Finance", "R&D <i", "Stores"]

        for row, chance in zip(rows, (0.1, 0.617, 0.713, 0.791), strict=True):
            go_through(api, row["link"].replace("/i/", "/v1/interviews/"), believing(chance, 0.2))
        changed = deepcopy(blank)
        changed["goals"]["sales"]["beliefs"] |= {"factors": {"prices": "prices hold"}, "ask_unobserved": True}
        ok(api.put(address, json=changed))

    press(analyst, "Back to People", "link")
    assert "4 links are on an earlier version" in text(analyst)
    analyst.get_by_label("Show people the group's answers").check()
    press(analyst, "Start round 2")
    assert text(analyst).count("3 to look at again") == 4
    audit(analyst)

    person.goto(rows[0]["link"])
    assert "This is round 2" in text(person)
    assert person.get_by_role("link", name="See the plan").count() == 0
    press(person, "Continue", "link")
    assert "What 3 other people said" in text(person)
    press(person, "Continue")
    assert "About 70 in 100, give or take 10" in text(person)
    assert "Finance" not in person.content()
    assert person.locator("input[name=value]").input_value() == "10"
    person.locator("input[name=value]").fill("60")
    press(person, "Continue")
    assert "prices hold" in text(person)
    assert "other people said" not in text(person)
    press(person, "Don't know")
    assert person.get_by_role("heading", level=1).inner_text() == "Your plan"

    press(analyst, "See what moved", "link")
    assert "Round 1 10 in 100 Round 2 60 in 100" in text(analyst)
    audit(analyst)
    press(analyst, "See how the plan moved", "link")
    assert analyst.locator("#comparison thead").first.inner_text().split()[1:5] == [
        "Round",
        "1",
        "Round",
        "2",
    ]
    audit(analyst)

    monkeypatch.setattr(people, "PAGE_SIZE", 3)
    press(analyst, "People", "link")
    assert "1 of 4 have answered in this round" in text(analyst)
    press(analyst, "Later", "link")
    assert analyst.locator(".people b").all_inner_texts() == ["Stores"]
