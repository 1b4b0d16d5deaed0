"""The analyst's pages as a browser without JavaScript uses them."""

import html
import io
import json
import re
import time

import anyio
import openpyxl
import pytest
import yaml
from fastapi.testclient import TestClient

import aspira
from aspira import examples
from aspira.changes import differences
from aspira.io import loads
from service.pages.analyst import session
from tests.service.studies import MISSPELT

CELLS = "Name\tchairs\ttables\tRelation\tTarget\nhours\t1\t2\t<=\t30\nsales\t3\t4\tmax\n"


def words(response):
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", response.text)).split())


def marked(response):
    return [html.unescape(text) for text in re.findall("<mark>(.*?)</mark>", response.text)]


def text_box(response):
    return html.unescape(re.search(r"<textarea[^>]*>\n(.*)</textarea>", response.text, re.DOTALL)[1])


class Analyst(TestClient):
    def token(self):
        return re.search(r'name="csrf" value="(\w+)"', self.get("/").text)[1]

    def send_form(self, path, files=None, headers=None, **fields):
        return self.post(path, data={"csrf": self.token(), **fields}, files=files, headers=headers)

    def signed_in(self):
        assert self.send_form("/sign-in", key="the-key").url.path == "/"
        return self

    def store(self, study):
        page = self.send_form("/studies/new", text=study if isinstance(study, str) else json.dumps(study))
        assert page.status_code == 200, words(page)
        return page.url.path

    def invite(self, path, person):
        """The token of the link, and the address of the interview's actions."""
        page = self.send_form(f"{path}/people", person=person).text
        return re.search(r'/i/([\w-]+)"', page)[1], re.findall(r"(/studies/\w+/people/\w+)/reissue", page)[-1]


@pytest.fixture
def guest(client):
    return Analyst(client.app)


@pytest.fixture
def analyst(client):
    return Analyst(client.app).signed_in()


def test_every_page_and_action_needs_a_session(analyst, guest, study):
    path = analyst.store(study)
    _, person = analyst.invite(path, "sales")
    under = [
        "",
        "/result",
        "/what-if",
        "/why-not",
        "/edit",
        "/delete",
        "/download/yaml",
        "/download/result",
        "/report",
    ]
    for address in ["/", "/studies/new", f"{person}/remove", *(path + each for each in under)]:
        assert analyst.get(address).url.path == address
        assert guest.get(address).url.path == "/sign-in"
    actions = [f"{person}/{each}" for each in ("reissue", "revoke", "remove")]
    for address in ["/studies/new", *actions, *(path + each for each in ("/people", "/edit", "/delete"))]:
        assert guest.send_form(address).status_code == 403
        assert analyst.post(address).status_code == 403
        assert analyst.post(address, data={"csrf": guest.token()}).status_code == 403
    assert "sales Nothing to ask" in words(analyst.get(path))


@pytest.mark.parametrize("key", ["", "the-ke", "the-key2", "thé-key"])
def test_a_wrong_key_is_refused(guest, key):
    page = guest.send_form("/sign-in", key=key)
    assert (page.status_code, guest.get("/").url.path) == (403, "/sign-in")
    assert "not this server's key" in words(page)


def test_signing_in_and_out_need_the_forms_token(guest):
    assert guest.post("/sign-in", data={"key": "the-key", "csrf": ""}).status_code == 403
    assert guest.signed_in().post("/sign-out").status_code == 403
    assert guest.send_form("/sign-out").url.path == guest.get("/").url.path == "/sign-in"


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "null", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "null"}, 200),
        ({"Origin": "http://testserver"}, 200),
        ({"Origin": "null", "Sec-Fetch-Site": "cross-site"}, 403),
        ({"Origin": "null", "Sec-Fetch-Site": "same-site"}, 403),
        ({"Origin": "http://testserver:81"}, 403),
        ({"Origin": "http://["}, 403),
    ],
)
def test_a_form_from_another_origin_is_refused(guest, headers, status):
    assert guest.send_form("/sign-in", headers=headers, key="the-key").status_code == status


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/studies/new", "/studies/new")]
    + [(other, "/") for other in ("//a.invalid", "https://a.invalid", "/\\a.invalid", "/studies/..//a")],
)
def test_signing_in_leads_only_to_our_pages(guest, wanted, reached):
    assert guest.send_form("/sign-in", key="the-key", next=wanted).url == f"http://testserver{reached}"


def test_behind_a_proxy_the_public_address_makes_cookies_secure(make_client):
    cookie = make_client(public_url="https://testserver").get("/sign-in").headers["set-cookie"]
    assert cookie.startswith("__Host-")
    assert "Secure" in cookie.split("; ")


@pytest.mark.parametrize(("address", "secure"), [("http://testserver", False), ("https://testserver", True)])
def test_the_cookie_is_guarded_and_does_not_open_the_api(client, address, secure):
    browser = Analyst(client.app, base_url=address)
    cookie = browser.send_form("/sign-in", key="the-key").history[0].headers.get_list("set-cookie")[0]
    assert {"HttpOnly", "SameSite=lax"} <= set(cookie.split("; "))
    assert ("Secure" in cookie.split("; ")) is secure
    assert "the-key" not in cookie
    assert browser.get("/").url.path == "/"
    assert browser.get("/v1/studies").status_code == 401


def test_a_session_holds_on_another_server_until_it_expires_or_the_key_changes(
    analyst, make_client, monkeypatch
):
    def opens(cookie, **settings):
        browser = Analyst(make_client(**settings).app, cookies={"aspira_session": cookie})
        return browser.get("/").url.path == "/"

    cookie = analyst.cookies["aspira_session"]
    assert opens(cookie)
    assert not opens(cookie, api_key="another")
    assert not opens(f"A{cookie[1:]}")
    later = time.time() + session.SESSION_SECONDS + 1
    monkeypatch.setattr("service.pages.analyst.signing.time.time", lambda: later)
    assert not opens(cookie)


def test_text_sent_after_the_session_ends_is_handed_back(guest):
    page = guest.send_form("/studies/new", text=MISSPELT)
    assert (page.status_code, text_box(page)) == (403, MISSPELT)


@pytest.mark.parametrize("to", ["yaml", "json", "csv", "xlsx"])
def test_every_format_is_uploaded(analyst, study, to):
    file = (f"C:\\plans\\plan.{to}", aspira.export(aspira.load(study), to))
    path = analyst.send_form("/studies/new", files={"file": file}).url.path
    assert "Oak chairs 20 pieces tables 5" in words(analyst.get(f"{path}/result"))


def test_pasted_cells_and_a_model_are_read(analyst, model_study):
    assert analyst.get(f"{analyst.store(CELLS)}/download/result").json()["goals"]["sales"]["value"] == 90
    text, model = model_study
    path = analyst.send_form("/studies/new", files={"model": ("shop.lp", model)}, text=text).url.path
    assert analyst.get(f"{path}/download/result").json()["plan"] == {"x": 4}


def test_an_example_fills_the_box(analyst):
    assert "No studies yet" in words(analyst.get("/"))
    assert text_box(analyst.get("/studies/new?example=questionnaire")) == examples.text("questionnaire")
    assert analyst.get("/studies/new?example=absent").status_code == 422


@pytest.mark.parametrize(
    ("text", "offender"),
    [
        (MISSPELT, ["    expr: 3 chiars"]),
        ("\n\n" + MISSPELT, ["    expr: 3 chiars"]),
        (CELLS.replace("\t2\t", "\ttwo\t"), ["two"]),
        ('{"goals": {\n</textarea>\n}}', ["</textarea>"]),
        (" ", []),
    ],
)
def test_a_fault_is_shown_in_place_and_the_text_is_kept(analyst, text, offender):
    page = analyst.send_form("/studies/new", text=text)
    assert (page.status_code, marked(page), text_box(page)) == (422, offender, text)
    assert "No studies yet" in words(analyst.get("/"))


def test_an_upload_says_once_how_it_was_read(analyst):
    page = analyst.send_form("/studies/new", text=CELLS.replace("tables", "<b>" + "桌" * 190))
    assert re.search("How the files were read .*chairs.*<b>桌", words(page))
    assert "How the files" not in words(analyst.get(page.url.path))


def test_a_fault_in_a_file_is_shown_in_place(analyst, model_study):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Spring plan"
    for line in CELLS.replace("\t2\t", "\ttwo\t").splitlines():
        book.active.append(line.split("\t"))
    book.save(file)
    page = analyst.send_form("/studies/new", files={"file": ("plan.xlsx", file.getvalue())}, text="a draft")
    assert (marked(page), text_box(page)) == (["two"], "a draft")
    assert "choose plan.xlsx again" in words(page)

    model = "NAME shop\nROWS\n N obj\nCOLUMNS\n x obj one\nENDATA\n"
    page = analyst.send_form("/studies/new", files={"model": ("shop.mps", model)}, text=model_study[0])
    assert "The model 'shop.mps' cannot be used" in words(page)
    assert text_box(page) == model_study[0]


def test_editing_makes_a_version_and_warns_of_one_made_meanwhile(analyst, study):
    edit = f"{analyst.store(study)}/edit"
    text = text_box(analyst.get(edit))
    assert "no new version" in words(analyst.send_form(edit, text=text, version="1"))
    assert "Saved as version 2" in words(analyst.send_form(edit, text=text.replace("30", "40"), version="1"))
    late = analyst.send_form(edit, text=text, version="1")
    assert "Version 2 was saved while you were editing" in words(late)
    assert (text_box(late), "<= 40" in text_box(analyst.get(edit))) == (text, True)


def test_a_link_is_shown_once_and_can_be_replaced_revoked_and_removed(analyst, guest):
    path = analyst.store(examples.text("questionnaire"))
    first, person = analyst.invite(path, "sales")
    assert first not in analyst.get(path).text
    question = guest.get(f"/v1/interviews/{first}").json()["question"]["id"]
    guest.put(f"/v1/interviews/{first}/answers/{question}", json={"skip": True})
    assert "already invited" in words(analyst.send_form(f"{path}/people", person="Sales"))

    second = re.search(r'/i/([\w-]+)"', analyst.send_form(f"{person}/reissue").text)[1]
    assert [guest.get(f"/i/{token}").status_code for token in (first, second)] == [404, 200]
    assert "Link revoked Answering 1 of" in words(analyst.send_form(f"{person}/revoke"))
    assert guest.get(f"/i/{second}").status_code == 404
    assert "Remove “sales”?" in words(analyst.get(f"{person}/remove"))
    assert "Nobody is invited yet" in words(analyst.send_form(f"{person}/remove"))


def test_a_download_solves_to_the_pooled_result(analyst, study):
    del study["goals"]["sales"]["beliefs"]["observed"]
    path, services = analyst.store(study), analyst.app.state.services
    assert "Nobody has answered yet" in words(analyst.get(f"{path}/result"))
    token, _ = analyst.invite(path, "sales")
    analyst.invite(path, "finance")
    while question := anyio.run(services.interviews.open, token).interview.question:
        anyio.run(
            services.interviews.answer, token, question.id, False if question.kind == "observed" else None
        )

    assert "1 of 2 finished" in words(analyst.get(path))
    assert "Aspiration 60 EUR" in words(analyst.get(f"{path}/result"))  # 0.2 * 100 + 0.8 * 50
    for to in ("yaml", "json", "xlsx"):
        file = analyst.get(f"{path}/download/{to}")
        assert file.headers["content-disposition"] == f'attachment; filename="spring-plan-v1.{to}"'
        result = aspira.solve(loads(file.content, name=f"plan.{to}"))
        assert result.goals["sales"].aspiration == pytest.approx(60)


def test_deleting_asks_first(analyst, study):
    path = analyst.store(study)
    assert "Delete “Spring plan”?" in words(analyst.get(f"{path}/delete"))
    assert analyst.get(path).status_code == 200
    assert "No studies yet" in words(analyst.send_form(f"{path}/delete"))
    for page in map(analyst.get, (path, f"{path}/result", f"{path}/what-if", f"{path}/edit")):
        assert (page.status_code, "That is not here" in words(page)) == (404, True)


def test_a_what_if_marks_what_moves_and_stores_nothing(analyst):
    """The two goals share 10 units, and the one with the greater weight gets its 8."""
    goals = {name: {"expr": name, "sense": "max", "target": 8} for name in ("x", "y")}
    goals["x"]["weight"], goals["y"]["weight"] = 2, 1
    variables = {"x": {}, "y": {}, "z": {"min": 1, "max": 1}}
    path = analyst.store({"variables": variables, "constraints": {"room": "x + y <= 10"}, "goals": goals})

    def tried(**typed):
        return analyst.get(f"{path}/what-if", params=typed)

    assert "Target (now 8) Weight (now 2)" in words(tried())
    page = words(tried(**{"weight.y": "3", "target.x": ""}))
    assert "changes 2 of 3 decisions" in page
    assert "x Newly missed Aim 8 8 same Plan 8 2 −6 worse y Newly met Aim 8 8 same Plan 2 8 +6 better" in page
    assert "x 8 2 −6 y 2 8 +6 z 1 1 same" in page
    assert "x 8 7 −1 y 2 3 +1" in words(tried(**{"target.x": "7"}))
    assert "x 8 6 −2 y 2 4 +2" in words(tried(method="chebyshev"))  # 2 (8 - x) = 8 - y
    assert "The plan stays the same" in words(tried(**{"weight.x": "5"}))
    for typed in ({"target.x": "nan"}, {"weight.x": "-1"}, {"target.w": "1"}, {"method": "best"}):
        assert (tried(**typed).status_code, "Compare the plans" in words(tried(**typed))) == (422, True)
    assert analyst.get(f"{path}/download/result").json()["plan"] == {"x": 8, "y": 2, "z": 1}


def test_a_study_without_a_plan_says_why(analyst, study):
    study["constraints"]["orders"] = "tables >= 16"
    path = analyst.store(study)
    for page in (f"{path}/result", f"{path}/what-if?target.sales=5"):
        assert "These clash" in words(analyst.get(page))


def test_a_failing_solver_leaves_the_study_manageable(analyst, study, monkeypatch):
    async def fail(*_):
        raise aspira.SolverError("The solver gave up.")

    path = analyst.store(study)
    monkeypatch.setattr(analyst.app.state.services.runner, "run", fail)
    for page in ("result", "what-if"):
        assert "The solver gave up." in words(analyst.get(f"{path}/{page}"))
    monkeypatch.setattr(analyst.app.state.services.runner, "run", None)
    assert analyst.invite(path, "sales")


def test_labels_stay_text(analyst, study):
    label = '"><i>Ünï</i>{{7*7}}/..'
    goal = study["goals"].pop("sales")
    study["goals"][label] = goal
    study["name"] = goal["label"] = goal["unit"] = study["variables"]["chairs"]["label"] = label
    path = analyst.store(yaml.safe_dump(study))
    pages = [analyst.send_form(f"{path}/people", person=label), analyst.get("/")]
    pages += [analyst.get(f"{path}/{page}") for page in ("result", "edit", "delete")]
    pages.append(analyst.get(f"{path}/what-if", params={f"target.{label}": "5"}))
    for page in pages:
        assert (page.status_code, "<i>" in page.text, label in words(page)) == (200, False, True)
        assert "default-src 'none'" in page.headers["content-security-policy"]
    disposition = analyst.get(f"{path}/download/yaml").headers["content-disposition"]
    assert disposition == 'attachment; filename="i-uni-i-7-7-v1.yaml"'


def test_a_large_plan_shows_its_greatest_changes():
    def result(plan):
        return aspira.Result(status="optimal", method="weighted", plan=plan, goals={})

    old = {f"x{j}": 1000.0 for j in range(300)}
    new = {f"x{j}": 1000.0 - (j if j < 240 else 1e-8) for j in range(300)}
    found = differences(result(old), result(new))
    assert (found.changed, found.variables) == (239, 300)
    assert list(found.plan) == [f"x{j}" for j in range(40, 240)]
