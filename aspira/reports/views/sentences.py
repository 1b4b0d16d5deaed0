"""What the workbook's first sheet says in words, taken from the first page of the result's view."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from aspira.reports.record import ReportRecord
from aspira.reports.views.phrases import Phrases
from aspira.results import Result, member_names
from aspira.views import Display, Paragraph, Section, Table, member_labels, result_view, words

_MOST_WARNINGS, _MOST_NAMED = 8, 6
_ELSEWHERE = "Another sheet lists them."


class SheetTopic(NamedTuple):
    heading: str
    lines: list[str]


class Sentences(NamedTuple):
    headline: str
    """What to do, or why there is no plan."""
    caution: str
    topics: list[SheetTopic]
    sheets: set[str]
    """The data sheets that have the rest of any list that is cut."""


def sentences(report: ReportRecord) -> Sentences:
    result = report.result
    display = replace(Phrases(report).display, most_warnings=_MOST_WARNINGS, elsewhere=_ELSEWHERE).of(result)
    view = _sections(result_view(result, display))
    page = _only(view, "summary")
    first = _sections(page)
    if result.plan is None:
        # The view repeats in full the lists that its first page had to cut.
        reasons = {one.heading: one for one in (*first, *view) if not one.topic and one.heading}
        headline, shown = " ".join(_lines([_only(first, "status")])), [*reasons.values()]
    else:
        headline = _action(result, _only(first, "plan"), display)
        shown = [_only(first, topic) for topic in ("achieves", "sure", "changes")]
    shown.append(_only(view, "warnings"))
    topics = [SheetTopic(one.heading, [*_lines(one.blocks)]) for one in shown]
    topics.append(SheetTopic("Who and when", [*_lines(one for one in page.blocks if one not in first)]))
    cut = [one for one in shown if any(line.endswith(_ELSEWHERE) for line in _lines(one.blocks))]
    return Sentences(
        headline,
        " ".join(_lines([_only(first, "caution")])),
        [topic for topic in topics if topic.lines],
        {block.sheet for one in cut for block in one.blocks if isinstance(block, Table) and block.sheet},
    )


def _sections(parent: Section) -> list[Section]:
    return [block for block in parent.blocks if isinstance(block, Section)]


def _only(sections: Iterable[Section], topic: str) -> Section:
    return next(one for one in sections if one.topic == topic)


def _action(result: Result, action: Section, display: Display) -> str:
    """The view's headline of the first family, and its members, since the cells below may be changed."""
    plan = result.plan or {}
    if result.families:
        first, family = next(iter(result.families.items()))
        members = zip(member_names(first, family), member_labels(family), strict=True)
        labels = {name: keys[0] for name, keys in members} if len(family.dimensions) == 1 else {}
    else:
        labels = {name: display.label(name) for name in plan}
    used = {name: display.variable(name) for name in labels if plan[name]}
    if not used:
        return "Recommended: the plan that is laid out below."
    named = [
        words.with_unit(labels[name], None if one.type == "binary" else words.amount(plan[name], one.unit))
        for name, one in used.items()
    ]
    lead = [*_lines(one for one in action.blocks if isinstance(one, Paragraph) and one.role == "lead")][:1]
    said = len(named) == 1 and any(text.endswith(named[0]) for text in lead)
    parts = lead if said else [*lead, words.listed(named, _MOST_NAMED)]
    return f"Recommended: {' – '.join(parts)}." + " The rest is below." * (len(labels) < len(plan))


def _lines(blocks: Iterable[object]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Section():
                yield from _lines(block.blocks)
            case Paragraph(visible=True):
                yield "".join(part.text for part in block.parts)
            case Table(layout="tracks"):
                # The sheet has each goal's value already.
                yield from (f"{goal.text}: {reached.note}." for goal, reached in block.rows if reached.note)
            case Table():
                yield from (" ".join(filter(None, (one.text, one.note))) for one, *_ in block.rows)
