"""A table in a form. The server keeps nothing between the steps, so each page carries it to the next."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any, Literal

from aspira import StudyError
from aspira.starter import PICKS
from aspira.study import Fault, show
from service.app.tasks.starting import MarkedTable, TableReading, TypedLimit
from service.app.tasks.tables import SentTable
from service.pages.analyst.context import PageContext

_SETTINGS = {"decimal": (".", ","), "dates": ("day-first", "month-first")}
_REMEDIES = {
    "`decimal": "Choose the decimal mark on this page, or mend the cell.",
    "`dates": "Choose the order of dates on this page, or mend the cell.",
    "`sheet`": "Choose the sheet on this page.",
}
_CARRIED_SHARE = 0.7
"""Of the largest body. Base64 adds a third, and the marks need room too."""
_OF_THE_TABLE = {"csrf", "step", "text", "file", "kept", "kept_name", "sheet", *_SETTINGS}


async def sent_table(page: PageContext) -> SentTable | None:
    """A file that was just chosen, or else text that was just pasted, or else what the last page carried."""
    if files := await page.files("file"):
        return SentTable(files[0].name, files[0].data)
    if (text := page.field("text")).strip():
        sent = SentTable("", text.encode(errors="replace"))
    elif page.field("kept"):
        try:
            sent = SentTable(page.field("kept_name"), base64.urlsafe_b64decode(page.field("kept")))
        except ValueError:
            return None
    else:
        return None
    said = {key: page.field(key) for key, values in _SETTINGS.items() if page.field(key) in values}
    sheet = page.field("sheet") if sent.name else ""
    return replace(sent, sheet=sheet or None, decimal=said.get("decimal"), dates=said.get("dates"))


def require_table(sent: SentTable | None) -> SentTable:
    if sent is None:
        raise StudyError.at("", "There is no table yet.", "Paste its cells, or choose a file.")
    return sent


def most_bytes(page: PageContext) -> int:
    """Of a table that a page can carry."""
    return int(page.request.app.state.settings.max_body_bytes * _CARRIED_SHARE)


def carried(page: PageContext, sent: SentTable | None) -> dict[str, str]:
    """The hidden fields that hold the table."""
    if sent is None or len(sent.data) > most_bytes(page):
        return {}
    return {"kept": base64.urlsafe_b64encode(sent.data).decode(), "kept_name": sent.name}


def marks_of(page: PageContext) -> dict[str, str]:
    """All that was filled in beside the table."""
    return {key: page.field(key) for key in page.form if key not in _OF_THE_TABLE and page.field(key)}


def source_context(page: PageContext, sent: SentTable | None, found: TableReading | None) -> dict[str, Any]:
    """What `_table.html` needs to show a table's fields again."""
    return {
        "sent": sent,
        "reading": found,
        "pasted": sent.data.decode(errors="replace") if sent and not sent.name else "",
        "kept": carried(page, sent),
    }


def for_the_page(faults: Sequence[Fault]) -> list[Fault]:
    """A remedy that names a key of the study names its control instead."""
    return [replace(fault, remedy=in_page_words(fault.remedy, whole=True)) for fault in faults]


def in_page_words(text: str, *, whole: bool = False) -> str:
    for key, remedy in _REMEDIES.items():
        if key in text:
            return remedy if whole else f"{text[: text.index(key)].rpartition('. ')[0]}. {remedy}"
    return text


def column_id(header: str) -> str:
    """By its header, so that its marks outlast a table that is mended or whose columns move."""
    return "c" + hashlib.sha256(header.encode(errors="replace")).hexdigest()[:10]


def default_title(sent: SentTable) -> str:
    return PurePath(sent.name).stem[:100] or "My decision"


def marked_table(page: PageContext, sent: SentTable, found: TableReading) -> MarkedTable:
    """A control that the page hides, under the choices that were made, counts for nothing."""
    if (pick := page.field("pick")) not in PICKS:
        raise StudyError.at("pick", "It is not said what to decide.", "Choose one of the three.")
    headers = {column_id(column.name): column.name for column in found.columns}
    goals: dict[str, Literal["max", "min"]] = {}
    limits = _limits(page, "count", "count", "") if pick != "one" else []
    for id, header in headers.items():
        mark = page.field(id)
        if mark in ("max", "min"):
            goals[header] = "max" if mark == "max" else "min"
        if mark in ("max", "min", "limit", "each"):
            limits += (own := _limits(page, id, "each" if mark == "each" else "total", header))
            if not own and header not in goals:
                problem = f"{show(header)} is marked as a limit, and has no number."
                raise StudyError.at(f"{id}-most", problem, "Fill in at least, at most or both.")
    amounts = pick == "amounts"
    return MarkedTable(
        sent,
        " ".join(page.field("title").split()) or default_title(sent),
        pick,
        headers.get(page.field("key")),
        goals,
        limits,
        whole=amounts and bool(page.field("whole")),
        lower=headers.get(page.field("lower")) if amounts else None,
        upper=headers.get(page.field("upper")) if amounts else None,
    )


def _limits(
    page: PageContext, id: str, on: Literal["total", "each", "count"], column: str
) -> list[TypedLimit]:
    return [
        TypedLimit(f"{id}-{end}", on, column, relation, text)
        for end, relation in (("least", ">="), ("most", "<="))
        if (text := page.field(f"{id}-{end}").strip())
    ]
