"""Inviting from a list, and the file of links."""

import csv
import io

import pytest

from aspira import StudyError
from service.web.invitations import read_people
from tests.service.calls import invite, ok, problem, store


@pytest.mark.parametrize(
    ("line", "name", "email"),
    [
        ("Sales", "Sales", ""),
        ("Sales, sales@example.org", "Sales", "sales@example.org"),
        ("Sales\tsales@example.org\r", "Sales", "sales@example.org"),
        ("Sales<sales@example.org>;", "Sales", "sales@example.org"),
        ('"Sales, north" <o\'n+x@mail.example.org>', "Sales, north", "o'n+x@mail.example.org"),
        ('"The ""old"" mill","mill@example.org"', 'The "old" mill', "mill@example.org"),
        ("Sales, north", "Sales, north", ""),
        ("Head\tof sales\tsales@example.org", "Head of sales", "sales@example.org"),
        ("sales@example.org;Sales;north", "Sales, north", "sales@example.org"),
        ("sales@example.org", "sales@example.org", "sales@example.org"),
        ("Sales @ the mill", "Sales @ the mill", ""),
    ],
)
def test_a_line_is_read_as_mail_programs_and_spreadsheets_write_it(line, name, email):
    (person,) = read_people(["\ufeffName\tE-mail", "", line, " "])
    assert (person.name, person.email, person.line) == (name, email, 3)


@pytest.mark.parametrize(
    "first", ["name,email,link", "Vorname;Nachname;E-Mail-Adresse", '"Team"\t"Email address"', "Participant"]
)
def test_headings_are_not_invited(first):
    assert [one.name for one in read_people([first, "Mail room, mail@example.org"])] == ["Mail room"]


def test_a_first_line_that_may_be_headings_is_refused_unless_it_is_quoted():
    with pytest.raises(StudyError, match="looks like column headings"):
        read_people(["Osoba;Adres", "Sales;sales@example.org"])
    assert len(read_people(['"Sales, north"', "Sales;sales@example.org"])) == 2


def test_each_listed_person_gets_a_link_and_no_address_is_kept(api, blank):
    address = store(api, blank)
    response = api.post(f"{address}/invitations", json={"people": ["Sales, sales@example.org", "Finance"]})
    assert response.status_code == 201
    made = response.json()["items"]
    assert [(one["person"], one.get("email")) for one in made] == [
        ("Sales", "sales@example.org"),
        ("Finance", None),
    ]
    assert all(one["person"] in api.get(one["url"]).text for one in made)
    listed = api.get(f"{address}/interviews")
    assert [one["id"] for one in listed.json()["items"]] == [one["id"] for one in made]
    assert "example.org" not in listed.text


def test_the_file_keeps_text_as_text(client, blank):
    lines = ["=1+1, +x@example.org", '"Büro, Süd" <sued@example.org>']
    response = client.post(f"{store(client, blank)}/invitations?format=csv", json={"people": lines})
    assert (response.status_code, response.headers["cache-control"]) == (201, "no-store")
    assert response.content.startswith(b"\xef\xbb\xbf")
    rows = [*csv.DictReader(io.StringIO(response.content.decode("utf-8-sig")))]
    assert [(row["name"], row["email"]) for row in rows] == [
        ("'=1+1", "'+x@example.org"),
        ("Büro, Süd", "sued@example.org"),
    ]
    assert "Büro, Süd" in client.get(rows[1]["link"]).text


def test_one_faulty_line_invites_nobody_and_each_fault_names_its_line(client, blank):
    address = store(client, blank)
    invite(client, address, "Sales")

    def refused(status, *lines):
        errors = problem(client.post(f"{address}/invitations", json={"people": lines}), status)["errors"]
        return {one.get("line"): one["problem"] for one in errors}

    assert refused(409, "Finance", "", "SALES", " finance, f@example.org") == {
        3: "'Sales' is already invited.",
        4: "'Finance' is on line 1 too.",
    }
    bad = [
        "A, a@example",
        "B <b>",
        "C, c.example.org",
        "D <d@example.org>; E <e@example.org>",
        "x" * 300,
        "\a",
    ]
    assert [*refused(422, "Finance", *bad)] == [2, 3, 4, 5, 6, 7]
    assert refused(422, "", " ") == {None: "The list names nobody."}
    assert "5,001 people" in refused(422, *map(str, range(5_000)))[None]
    assert len(ok(client.get(f"{address}/interviews"))["items"]) == 1
