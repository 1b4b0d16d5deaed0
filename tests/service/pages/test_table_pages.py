"""From a table to a plan, and a stored study's tables, as a browser without JavaScript uses them."""

import html
import re

import pytest

from service.errors import BusyError
from service.pages.analyst.table_form import column_id
from tests.service.pages.test_analyst import Analyst, text_box, words

OFFERS = "Offer\tPrice\tQuality\tRegion\nAlpha\t10\t1\tNorth\nBeta\t12\t8\tNorth\nGamma\t20\t9\tSouth\n"
PRICE, QUALITY, REGION = map(column_id, ("Price", "Quality", "Region"))
MARKS = {"pick": "one", PRICE: "min", QUALITY: "max"}


@pytest.fixture
def analyst(client):
    return Analyst(client.app).signed_in()


def hidden(page):
    found = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in found if name != "step"}


def stored(client, page):
    return client.get("/v1" + re.match(r"/studies/\w+", page.url.path)[0]).json()


def picked(client, page):
    plan = client.get(f"/v1/studies/{stored(client, page)['id']}/result").json()["plan"]
    return {name[5:-1]: round(value, 6) for name, value in plan.items() if value}


@pytest.mark.parametrize(
    ("marks", "expected"),
    [
        (MARKS, {"Beta": 1}),
        (MARKS | {f"{PRICE}-most": "11"}, {"Alpha": 1}),
        ({"pick": "some", QUALITY: "max", REGION: "each", f"{REGION}-most": "1"}, {"Beta": 1, "Gamma": 1}),
        # A limit that the page hides, under Ignored, counts for nothing.
        ({"pick": "some", QUALITY: "max", "count-most": "1", f"{PRICE}-most": "12"}, {"Gamma": 1}),
        ({"pick": "amounts", QUALITY: "max", PRICE: "limit", f"{PRICE}-most": "30"}, {"Beta": 2.5}),
        (
            {"pick": "amounts", QUALITY: "max", PRICE: "limit", f"{PRICE}-most": "25", "whole": "yes"},
            {"Beta": 2},
        ),
    ],
)
def test_the_marks_make_the_study(analyst, client, marks, expected):
    assert picked(client, analyst.send_form("/start", text=OFFERS, step="save", **marks)) == expected


def test_a_model_that_is_brought_as_a_table_is_offered_as_it_is(analyst, client, model_study):
    offer = analyst.send_form("/start", files={"file": ("shop.lp", model_study[1])})
    assert (offer.status_code, "This holds a model" in words(offer)) == (200, True)
    page = analyst.post("/start", data=hidden(offer) | {"step": "model"})
    assert client.get(f"/v1{page.url.path}/result").json()["plan"] == {"x": 4}
    assert "holds a model" not in words(analyst.send_form("/start", text=OFFERS))


def test_one_step_from_the_plan_invites_someone_who_is_asked_at_once(analyst, client):
    plan = analyst.send_form("/start", text=OFFERS, step="plan", **MARKS)
    refused = analyst.post("/start", data=hidden(plan) | {"step": "invite", "person": " "})
    assert (refused.status_code, client.get("/v1/studies").json()["items"]) == (422, [])
    page = analyst.post("/start", data=hidden(refused) | {"step": "invite", "person": "buying"})
    assert not any("weight" in goal for goal in stored(client, page)["study"]["goals"].values())
    interview = "/v1/interviews/" + re.search(r'/i/([\w-]+)"', page.text)[1]
    question = client.get(interview).json()["question"]
    answer = {"value": {"Price": 100, "Quality": 5}}
    assert client.put(f"{interview}/answers/{question['id']}", json=answer).status_code == 200
    assert picked(client, page) == {"Alpha": 1}
    own = analyst.post("/start", data=hidden(plan) | {"step": "answer"})
    assert (own.url.path[:3], "<b>Price and Quality</b>" in own.text) == ("/i/", True)


@pytest.mark.parametrize(
    ("marks", "said"),
    [
        ({f"{PRICE}-most": "<b>lots"}, "Give only the number"),
        ({f"{PRICE}-most": "lots"}, "'lots' is not a number"),
        ({PRICE: "limit"}, "'Price' is marked as a limit, and has no number"),
        ({PRICE: "", QUALITY: ""}, "There is no goal"),
        ({"pick": ""}, "It is not said what to decide"),
    ],
)
def test_a_refusal_keeps_the_upload_and_the_marks(analyst, marks, said):
    sent = MARKS | marks | {"title": "Offers & <more>"}
    page = analyst.send_form("/start", {"file": ("offers.tsv", OFFERS)}, step="plan", **sent)
    assert (page.status_code, said in words(page)) == (422, True)
    for name, value in sent.items():
        assert not value or f'name="{name}" value="{html.escape(value)}"' in page.text
    assert analyst.post("/start", data=hidden(page) | MARKS | {"step": "plan"}).status_code == 200


def test_a_busy_server_loses_nothing(analyst, client, monkeypatch):
    async def busy(sent):
        raise BusyError("Too many wait.", 5)

    with monkeypatch.context() as patch:
        patch.setattr(client.app.state.services.tables, "reading", busy)
        page = analyst.send_form("/start", text=OFFERS, step="plan", **MARKS)
    assert (page.status_code, text_box(page)) == (429, OFFERS)
    assert MARKS.items() <= hidden(page).items()


def test_the_decimal_mark_is_asked_only_where_it_is_unclear(analyst, client):
    assert not re.search("Decimal mark|Order of dates|Sheet", words(analyst.send_form("/start", text=OFFERS)))
    unclear = "Offer\tPrice\tQuality\nAlpha\t1,234\t1\nBeta\t2,345\t8\n"
    page = analyst.send_form("/start", text=unclear, step="plan", **MARKS)
    assert (page.status_code, "Decimal mark" in words(page), "`" in page.text) == (422, True, False)
    for mark, price in ((",", 1.234), (".", 1234)):
        page = analyst.send_form("/start", text=unclear, step="save", decimal=mark, **MARKS)
        assert stored(client, page)["study"]["tables"]["items"]["rows"][0] == ["Alpha", price, 1]


def test_a_plain_table_in_the_editor_is_pointed_to_the_start(analyst):
    page = analyst.send_form("/studies/new", text=OFFERS)
    assert "Start from this table" in words(page)
    assert "3 rows and 4 columns" in words(analyst.post("/start", data=hidden(page)))
    assert "Start from this table" not in words(
        analyst.send_form("/studies/new", text="goals: {a: 1, b: 2}\n")
    )


def test_a_table_is_listed_downloaded_and_replaced(analyst, client, make_client):
    saved = analyst.send_form("/start", text=OFFERS, step="save", **MARKS)
    tables = saved.url.path.replace("/result", "/tables")
    assert "items 3 rows and 4 columns" in words(analyst.get(tables))
    assert analyst.get(f"{tables}/items/download").text.split() == OFFERS.replace("\t", ",").split()
    for address in ("/start", tables, f"{tables}/items", f"{tables}/items/download"):
        assert Analyst(client.app).get(address).url.path == "/sign-in"
    refused = analyst.send_form(f"{tables}/items", {"file": ("new.tsv", OFFERS.replace("Price", "Cost"))})
    assert (refused.status_code, "new.tsv is still here" in words(refused)) == (422, True)
    page = analyst.post(f"{tables}/items", data=hidden(refused) | {"text": OFFERS + "Delta\t10\t9\tSouth\n"})
    assert "replaced, in version 2" in words(page)
    assert picked(client, page) == {"Delta": 1}


def test_the_editor_takes_table_files_and_leaves_a_large_one_out_of_its_box(analyst, client):
    study = "tables: {t: t.csv}\nvariables:\n  x: {for: r in t, max: r.most}\n"
    study += "goals:\n  all: {expr: 'sum(x[r] for r in t)', sense: max}\n"
    rows = "name,most\n" + "".join(f"row{k},{k}\n" for k in range(200))
    page = analyst.send_form("/studies/new", {"table": ("t.csv", rows)}, text=study)
    before, edit = stored(client, page)["study"], f"{page.url.path}/edit"
    text = text_box(analyst.get(edit))
    assert "row199" not in text
    refused = analyst.send_form(edit, text=text.replace("r.most", "r.mots"), version="1")
    assert "<mark>" in refused.text
    assert "Leave the columns" in words(
        analyst.send_form(edit, text=text.replace('"name", ', ""), version="1")
    )
    analyst.send_form(edit, text=f"name: Renamed\n{text}", version="1")
    assert stored(client, page)["study"] == before | {"name": "Renamed"}
