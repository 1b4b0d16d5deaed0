"""The parts of an MPS file's head that HiGHS drops or misreads without a word."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from aspira.study import StudyError

_COLUMNS = re.compile(r"^[ \t]*COLUMNS[ \t]*$", re.MULTILINE | re.IGNORECASE)
_END = re.compile(r"^[ \t]*ENDATA[ \t]*$", re.MULTILINE | re.IGNORECASE)
_SETTINGS = ("OBJSENSE", "OBJSENS", "OBJNAME")


@dataclass(frozen=True)
class Prepared:
    text: str
    """The file for HiGHS, in which each free row but the objective has become an equation, to be kept."""
    sense: Literal["min", "max"] | None
    objective: str | None
    free_rows: list[str]


def looks_like_mps(text: str) -> bool:
    return _COLUMNS.search(text) is not None


def prepare(text: str) -> Prepared:
    columns = _COLUMNS.search(text)
    if not columns or not _END.search(text, columns.end()):
        missing = "ENDATA line" if columns else "COLUMNS section"
        raise StudyError.at("model", f"It has no {missing}.", "Check that it is a whole MPS file.")
    head: list[str] = []
    settings: dict[str, str] = {}
    free: list[tuple[str, int]] = []
    section, hinted = "", False
    for line in text[: columns.start()].split("\n"):
        first, *rest = line.split(None, 1) or ["*"]
        word, value = first.upper(), "".join(rest).strip()
        if word.startswith("*"):
            # Under this comment PuLP 3 writes the objective as it is, and PuLP 4 writes it negated.
            hinted = hinted or word.startswith("*SENSE:MAX")
        elif word in _SETTINGS:
            section = "OBJNAME" if word == "OBJNAME" else "OBJSENSE"
            if value:
                settings[section], section = value, ""
        elif section in _SETTINGS:
            settings[section], section = line.strip(), ""
        else:
            section = "ROWS" if word == "ROWS" else section
            if section == "ROWS" and word == "N":
                free.append((value, len(head)))
            head.append(line)

    sense = settings.get("OBJSENSE", "MIN").upper()
    if not sense.startswith(("MAX", "MIN")):
        raise StudyError.at("model", f"Its OBJSENSE is {sense[:40]!r}.", "Write MAX or MIN.")
    names = [name for name, _ in free]
    objective = settings.get("OBJNAME", names[0] if names else None)
    if objective is not None and names.count(objective) != 1:
        raise StudyError.at(
            "model", f"Its objective {objective[:80]!r} is not the name of one N row.", "Correct the name."
        )
    for name, i in free:
        if name != objective:
            head[i] = re.sub("[Nn]", "E", head[i], count=1)
    return Prepared(
        "\n".join([*head, text[columns.start() :], ""]),
        None if hinted and "OBJSENSE" not in settings else "max" if sense.startswith("MAX") else "min",
        objective,
        [name for name in names if name != objective],
    )
