"""The screens and the words that a person meets in the demo, from the welcome until enough is known.

    python benchmarks/screens.py [--people 31] [--seed 0]

The simulated people of `order.py` fill in the real pages of a server on loopback, in Chromium at 360 px. The
welcome and the offer to stop count as screens, and the plan does not. A screen's words are all that its page
shows once it is filled in, with the masthead and the buttons, and without what is folded away. A word has a
letter; figures are counted apart. It exits with 1 if the median person meets over 10 screens or 600 words.
"""

import argparse
import re
import shutil
import sys
import time

import numpy as np
from order import RATINGS, Person
from playwright.sync_api import expect, sync_playwright
from serving import servers, stored_demo

from aspira import examples
from aspira.interview import Question, prepare
from aspira.io import loads

SCREENS, WORDS = 10, 600


def read(page):
    """How many words and how many figures the page shows."""
    page.evaluate("document.querySelectorAll('.skip-link, .unseen').forEach((one) => one.remove())")
    shown = [text for text in page.locator("body").inner_text().split() if any(map(str.isalnum, text))]
    words = sum(any(map(str.isalpha, text)) for text in shown)
    return words, len(shown) - words


def fill(page, question, person):
    if question.kind == "likelihood":
        rows = page.locator(".slider").all()
        for row, chance in zip(rows, person.likelihood[question.factor].values(), strict=True):
            low, high = (float(row.get_attribute(f"data-{end}")) for end in ("min", "max"))
            row.get_by_role("textbox").fill(f"{np.clip(round(100 * chance), low, high):g}")
        expect(page.locator("form .implied")).to_be_visible()
        return
    value = person(question)
    if question.kind in ("observed", "best"):
        page.get_by_role("radio").nth(1 - value if question.kind == "observed" else value).check()
        return
    scale = 100 if question.kind == "prior" else 1
    numbers = [value[name] for name in question.labels] if question.labels else [value]
    for box, number in zip(page.get_by_role("textbox").all(), numbers, strict=True):
        box.fill(f"{np.clip(round(scale * number), 1, 99 if question.kind == 'prior' else 100)}")


def walk(page, client, token, person):
    """Each screen's kind, words and figures."""
    page.goto(f"/i/{token}")
    met = [("welcome", *read(page))]
    with page.expect_navigation():
        page.get_by_role("link", name="Start").click()
    while not (state := client.get(f"/v1/interviews/{token}").json())["progress"]["enough"]:
        fill(page, Question.model_validate(state["question"]), person)
        met.append((state["question"]["kind"], *read(page)))
        with page.expect_navigation():
            page.get_by_role("button", name="Continue").click()
        expect(page.get_by_role("alert")).to_have_count(0)
    return met if state["progress"]["done"] else [*met, ("enough", *read(page))]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--people", type=int, default=31)
    parser.add_argument("--seed", type=int, default=0)
    args, walks = parser.parse_args(), []
    study = loads(examples.text("questionnaire"), name="demo.yaml")
    setup = prepare(study, tries=0)
    with servers() as (server,), sync_playwright() as playwright:
        client, stored = server.client, stored_demo(server.client)
        # A job may still be finding the plans to compare.
        while re.search(r"^aspira_jobs\{.*\} [1-9]", client.get("/metrics").text, re.MULTILINE):
            time.sleep(1)
        flags = ["--disable-background-networking", "--no-proxy-server"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(base_url=str(client.base_url), viewport={"width": 360, "height": 740})
        for k in range(args.people):
            person = Person(
                study, setup, np.random.default_rng([args.seed, 3, k]), next(iter(RATINGS.values()))
            )
            token = client.post(f"{stored}/interviews", json={"person": f"person {k}"}).json()["token"]
            walks.append(walk(page, client, token, person))
    every = [screen for met in walks for screen in met]
    for kind in dict.fromkeys(screen[0] for screen in every):
        counts = [screen[1] for screen in every if screen[0] == kind]
        print(f"  {kind}: {len(counts) / len(walks):.1f} screens a person, of {np.median(counts):g} words")
    totals = np.array([(len(met), *np.sum([screen[1:] for screen in met], axis=0)) for met in walks])
    for who, share in (("The median person", 0.5), ("9 people in 10", 0.9)):
        screens, words, figures = np.quantile(totals, share, axis=0)
        print(f"{who}: {screens:g} screens, {words:g} words and {figures:g} figures")
    return 0 if (np.median(totals[:, :2], axis=0) <= (SCREENS, WORDS)).all() else 1


if __name__ == "__main__":
    sys.exit(main())
