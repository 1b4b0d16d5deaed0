"""What the workbook's first sheet says in words. Every sentence about the result is the view's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from aspira.reports.record import ReportRecord
from aspira.reports.views.phrases import Phrases
from aspira.views import Paragraph, Section, Table, result_view, status_sentence

_MOST_WARNINGS = 8


class SheetLine(NamedTuple):
    text: str
    style: Literal["", "heading", "note"] = ""


class Sentences(NamedTuple):
    headline: str
    about: list[SheetLine]
    sheets: set[str]
    """The data sheets that have the rest of any list that is cut."""


def sentences(report: ReportRecord) -> Sentences:
    result = report.result
    display = replace(
        Phrases(report).display, most_warnings=_MOST_WARNINGS, elsewhere="Another sheet lists them."
    )
    sections = [one for one in result_view(result, display).blocks if isinstance(one, Section)]
    topics = {one.topic: one for one in sections}
    sizes = {
        "Warnings": len(result.warnings),
        "Conflict": len(result.conflict_limits or ()),
        "Relaxation": len(result.relaxation or ()),
    }
    tables = [block for section in sections for block in section.blocks if isinstance(block, Table)]
    cut = {one.sheet for one in tables if one.sheet and len(one.rows) < sizes.get(one.sheet, 0)}
    if result.plan is None:
        about = [*_lines(one for one in sections if one.topic in ("", "warnings"))]
        return Sentences(status_sentence(result), about, cut)
    leads = [
        one.text
        for one in _lines(b for b in topics["plan"].blocks if isinstance(b, Paragraph) and b.role == "lead")
    ]
    about = [
        SheetLine("About the recommended plan", "heading"),
        *_lines([topics["status"], topics["warnings"]]),
    ]
    return Sentences((leads or ["The plan"])[0], about, cut)


def _lines(blocks: Iterable[object]) -> Iterator[SheetLine]:
    for block in blocks:
        match block:
            case Section(visible=True):
                yield from [SheetLine(block.heading, "heading")] * bool(block.heading)
                yield from _lines(block.blocks)
            case Paragraph(visible=True):
                text = "".join(part.text for part in block.parts)
                yield SheetLine(text, "note" if block.role in ("note", "hint") else "")
            case Table(layout="list"):
                yield from (SheetLine("• " + " ".join(one.text for one in row)) for row in block.rows)
