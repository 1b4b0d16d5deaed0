"""What to know before acting on a result."""

from __future__ import annotations

from collections.abc import Sequence

from aspira.results import Notice
from aspira.views.blocks import Datum, Section, Table
from aspira.views.display import Display

_FOR_THE_ANALYST = frozenset(
    {"panel-split", "pool-outside", "one-voice", "not-least-loss", "looks-like-items", "doubtful-variable"}
)
"""These tell of other people's answers, or of a setting or a file that a respondent has never seen."""


def shown_warnings(notices: Sequence[Notice], display: Display) -> list[Notice]:
    return [one for one in notices if not (display.respondent and one.code in _FOR_THE_ANALYST)]


def warnings_section(notices: Sequence[Notice], display: Display) -> Section:
    def row(notice: Notice) -> list[Datum]:
        code, place = display.technical(f"[{notice.code}]"), display.technical(notice.path)
        columns = {"Code": notice.code, "Place": notice.path, "Message": notice.message}
        return [Datum(notice.message, note=code, place=place, columns=columns)]

    notices = shown_warnings(notices, display)
    rows = [row(notice) for notice in display.first(notices, display.most_warnings)]
    blocks = Table("Warnings", rows, "list"), display.omitted(len(notices) - len(rows), "other")
    return Section("Warnings", blocks, "warnings", tone="warn")
