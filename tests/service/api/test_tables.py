"""Tables over HTTP: inline, uploaded, downloaded and replaced."""

import csv
import io
import json

import openpyxl
import pytest

from service.web.responses import XLSX

STUDY = {
    "format": 2,
    "tables": {"items": "data/items.csv", "caps": "caps.csv"},
    "variables": {"take": {"for": "i in items", "type": "binary"}},
    "constraints": {"room": 'sum(i.size * take[i] for i in items) <= caps["bag"].most'},
    "goals": {"worth": {"expr": "sum(i.worth * take[i] for i in items)", "sense": "max"}},
}
ITEMS = "item,size,worth\ntent,6,10\nstove,5,7\nrope,5,6\n"
CAPS = "cap,most\nbag,10\n"
CSV = {"Content-Type": "text/csv"}


def form(study=STUDY, tables=(("items.csv", ITEMS), ("caps.csv", CAPS))):
    return [("study", ("study.json", json.dumps(study))), *(("table", table) for table in tables)]


def taken(response):
    return {name for name, value in response.json()["plan"].items() if value > 0.5}


@pytest.fixture
def path(client):
    return f"/v1/studies/{client.post('/v1/studies', files=form()).json()['id']}"


def test_uploaded_tables_are_matched_by_file_name(client):
    assert taken(client.post("/v1/solve", files=form())) == {"take[stove]", "take[rope]"}


@pytest.mark.parametrize(
    ("extra", "said"),
    [(("old.csv", CAPS), "does not use the file 'old.csv'"), (("caps.csv", CAPS), "same as")],
)
def test_no_uploaded_table_goes_unused(client, extra, said):
    refused = client.post("/v1/solve", files=[*form(), ("table", extra)])
    assert (refused.status_code, said in refused.json()["detail"]) == (422, True)


def test_the_server_opens_no_path_that_a_client_names(client, tmp_path):
    (file := tmp_path / "items.csv").write_text(ITEMS)
    study = STUDY | {"tables": {"items": str(file), "caps": [{"cap": "bag", "most": 10}]}}
    for route in ("/v1/solve", "/v1/studies"):
        for refused in (client.post(route, json=study), client.post(route, files=form(study, ()))):
            assert (refused.status_code, "did not come with the study" in refused.text) == (422, True)
    other = client.post(
        "/v1/solve", files=form(study, [(str(file), "item,size,worth\nmap,1,1\nlamp,11,2\n")])
    )
    assert taken(other) == {"take[map]"}


def test_a_table_is_replaced_and_nothing_else(client, path):
    before = client.get(path).json()["study"]
    assert (
        client.put(f"{path}/tables/caps", content="cap;most\nbag;11,5\n", headers=CSV).json()["version"] == 2
    )
    after = client.get(path).json()["study"]
    assert after == before | {
        "tables": before["tables"] | {"caps": {"columns": ["cap", "most"], "rows": [["bag", 11.5]]}}
    }
    assert taken(client.get(f"{path}/result")) == {"take[tent]", "take[stove]"}
    assert client.get(f"{path}/tables/caps?version=1").text.split() == CAPS.split()
    assert client.get(f"{path}/tables/caps?locale=de").text.split() == ["cap;most", "bag;11,5"]
    assert "bag;11,5" in client.get(f"{path}/export?to=csv&locale=de").text.split()
    assert client.get(f"{path}/export?to=csv&locale=german").status_code == 422
    again = client.put(
        f"{path}/tables/caps", files={"table": ("x.csv", client.get(f"{path}/tables/caps").content)}
    )
    assert again.json()["version"] == 2


def test_a_workbook_is_read_from_the_sheet_that_is_named(client, path):
    book = openpyxl.Workbook()
    for name, most in (("Small", 6), ("Large", 16)):
        sheet = book.create_sheet(name)
        sheet.append(["cap", "most"])
        sheet.append(["bag", most])
    book.save(out := io.BytesIO())
    sent = {"content": out.getvalue(), "headers": {"Content-Type": XLSX}}
    assert "several sheets" in client.put(f"{path}/tables/caps", **sent).text
    assert client.put(f"{path}/tables/caps?sheet=Small", **sent).status_code == 200
    assert taken(client.get(f"{path}/result")) == {"take[tent]"}


def test_a_table_that_does_not_fit_changes_nothing(client, path):
    refused = client.put(f"{path}/tables/items", content=ITEMS.replace(",7", ",lots"), headers=CSV)
    assert (refused.status_code, "C3" in refused.json()["detail"]) == (422, True)
    assert client.put(f"{path}/tables/item", content=ITEMS, headers=CSV).status_code == 404
    assert client.get(f"{path}/tables/item").status_code == 404
    assert client.put(f"{path}/tables/items", json={}).status_code == 415
    assert client.get(f"{path}/tables/items", headers={"Authorization": ""}).status_code == 401
    assert client.get(path).json()["version"] == 1


def test_a_downloaded_table_holds_no_formula_and_comes_back_the_same(client):
    names = ["=1+1", "@home", "-x", "+ more", "plain"]
    rows = [[name, -1.5, 1.234] for name in names]
    tables = {
        "items": {"columns": ["=item", "size", "worth"], "rows": rows},
        "caps": [{"cap": "bag", "most": 1}],
    }
    path = f"/v1/studies/{client.post('/v1/studies', json=STUDY | {'tables': tables}).json()['id']}"
    text = client.get(f"{path}/tables/items").text
    header, *found = csv.reader(io.StringIO(text))
    assert [row[0] for row in (header, *found)] == ["'=item", "'=1+1", "'@home", "'-x", "'+ more", "plain"]
    assert {(float(size), float(worth)) for _, size, worth in found} == {(-1.5, 1.234)}
    assert client.put(f"{path}/tables/items", content=text, headers=CSV).status_code == 200
    assert client.get(path).json()["study"]["tables"]["items"] == tables["items"]


def test_a_respondent_gets_no_table_that_the_plan_does_not_show(client):
    items = "item,size,worth,remark\ntent,6,10,confidential\nstove,5,7,confidential\n"
    sent = form(tables=(("items.csv", items), ("caps.csv", "cap,most,remark\nbag,10,confidential\n")))
    id = client.post("/v1/studies", files=sent).json()["id"]
    token = client.post(f"/v1/studies/{id}/interviews", json={"person": "sales"}).json()["token"]
    assert client.app.state.services.studies.outline(id, 1).study.tables == {}
    for under in ("", "/result", "/report?format=json", "/report?format=html"):
        seen = client.get(f"/v1/interviews/{token}{under}")
        assert (seen.status_code, "confidential" in seen.text) == (200, False)
