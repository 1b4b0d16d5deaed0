"""A pasted list of people on its way in, and their links as a file for a mail merge."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from fastapi import Request

from aspira import StudyError
from aspira.study import Fault, limits, show
from service.app.interviews import MOST_LINES_AT_FAULT, Invitation, ListedPerson, checked_name
from service.app.tasks.tables import csv_file
from service.web.context import interview_url

_LONGEST_LINE = 1_000
_ADDRESS = re.compile(r"[^\s@<>,;\"]+@[^\s@<>,;\".]+(\.[^\s@<>,;\".]+)+")
_MEANT_AS_ADDRESS = re.compile(r"<([^<>]*)>|(?<![^\s,;\"])([^\s,;\"<]+@[^\s,;\"]*|@[^\s,;\"]+\.[^\s,;\"]+)")
_WITHOUT_AT = re.compile(r"[,;\t] *([\w.-]+\.[a-z]{2,})$")
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_SEPARATOR = re.compile(r"[,;\t]")
_HEADING = re.compile(
    r"((first|last|full|sur|vor|nach) ?)?names?|nom|nombre|naam|person|people|role|participants?|respondents?"
    r"|(work )?e[- ]?mails?([- ]?ad+res\w*)?|mail|courriel|correo( electr\w+)?",
    re.IGNORECASE,
)
_FORM = "Write one person to a line, as in: Sales, sales@example.org"


def read_people(lines: Sequence[str]) -> list[ListedPerson]:
    """Blank lines, and a first line of column headings, are passed over."""
    filled = [
        (number, text) for number, line in enumerate(lines, 1) if (text := line.strip("\ufeff \t\r\n,;\xa0"))
    ]
    if filled and _is_heading(filled[0][1][:_LONGEST_LINE]):
        del filled[0]
    if not filled:
        raise StudyError.at("people", "The list names nobody.", _FORM)
    limits.check("people", len(filled), limits.PEOPLE, "people")
    people, faults = [], list[Fault]()
    for number, line in filled:
        try:
            people.append(ListedPerson(*_name_and_address(line), number))
        except StudyError as error:
            faults += [ListedPerson(line, line=number).fault(one.problem, one.remedy) for one in error.faults]
    if faults:
        raise StudyError(*faults[:MOST_LINES_AT_FAULT])
    first, *others = people
    in_columns = not first.email and _SEPARATOR.search(_QUOTED.sub("", filled[0][1]))
    if in_columns and others and all(one.email for one in others):
        remedy = "Take it out. If it is a person, add their address or put the name in double quotes."
        raise StudyError(first.fault(f"{show(first.name)} looks like column headings.", remedy))
    return people


def links(
    request: Request, people: Iterable[ListedPerson], invitations: Iterable[Invitation]
) -> list[tuple[str, str, str]]:
    """Each person's name, address and link."""
    return [
        (one.name, one.email, interview_url(request, invitation.token))
        for one, invitation in zip(people, invitations, strict=True)
    ]


def links_file(rows: Iterable[tuple[str, str, str]]) -> bytes:
    return csv_file([("name", "email", "link"), *rows])


def _is_heading(line: str) -> bool:
    return "@" not in line and any(_HEADING.fullmatch(cell.strip(' "')) for cell in _SEPARATOR.split(line))


def _name_and_address(line: str) -> tuple[str, str]:
    """An address alone is its own name."""
    limits.check("people", len(line), _LONGEST_LINE, "characters")
    found = [(match[1] or match[2] or "").strip() for match in _MEANT_AS_ADDRESS.finditer(line)]
    addresses = [*dict.fromkeys(one.removeprefix("mailto:") for one in found or _WITHOUT_AT.findall(line))]
    if len(addresses) > 1:
        raise StudyError.at("people", f"There are {len(addresses)} e-mail addresses on one line.", _FORM)
    address = addresses[0] if addresses else ""
    if addresses and not (_ADDRESS.fullmatch(address) and address.isprintable()):
        raise StudyError.at(
            "people", f"{show(address)} is not an e-mail address.", "Correct it, or leave it out."
        )
    name = _QUOTED.sub(lambda cell: cell[1].replace('""', '"'), _MEANT_AS_ADDRESS.sub("", line))
    return checked_name(", ".join(filter(None, map(str.strip, re.split("[,;]", name)))) or address), address
