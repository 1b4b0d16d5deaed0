"""What views are made of, and all that a renderer knows: sections of paragraphs, tables and charts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from aspira.views import words

Scalar = str | float | bool | None
Tone = Literal["", "good", "warn", "bad"]
TICK = "✓"
_GAP = 2
_WIDEST_KEY = 32
"""In characters. A longer one wraps."""


@dataclass(frozen=True)
class Datum:
    """One thing said of a result: a cell of a table, or a part of a paragraph.

    People read its `text`, and one that has none is only for the workbook. Programs read its `data`.
    """

    text: str = ""
    heading: str = ""
    value: Scalar = None
    """What the text was rounded from."""
    columns: Mapping[str, Scalar] | None = None
    """What the workbook holds, where that is not simply the value, or else the text, under the heading."""
    unit: str | None = None
    verdict: str = ""
    note: str = ""
    tone: Tone = ""
    """The colour of the verdict and the note, or else of the text."""
    place: str = ""
    """Where to look in the study."""
    style: Literal["", "strong", "marked", "bar", "group", "faint", "total"] = ""
    """A bar draws a value from 0 to 1. A group is a heading over the lines that follow it. A total heads
    the last row."""
    interval: tuple[float, float] | None = None
    qualifiers: Sequence[Datum] = ()
    """Lesser facts about the same thing, such as its likely range."""
    table: Table | None = None
    """On a card's title: a table within the card."""

    @property
    def numeric(self) -> bool:
        return isinstance(self.value, int | float)

    @property
    def visible(self) -> bool:
        return bool(self.text) or any(one.text for one in self.qualifiers)

    @property
    def data(self) -> Mapping[str, Scalar]:
        if self.columns is not None:
            return self.columns
        return {self.heading: self.text or None if self.value is None else self.value} if self.heading else {}


def quantity(heading: str, value: float | None, digits: int = words.DIGITS, **more: Any) -> Datum:
    return Datum("" if value is None else words.number(value, digits), heading, value, **more)


def chance(heading: str, value: float | None, **more: Any) -> Datum:
    return Datum("" if value is None else words.percent(value), heading, value, **more)


def likely(interval: tuple[float, float] | None, text: str | None = None) -> Datum:
    """The range of a chance or, given its `text`, of anything else."""
    ends = dict(zip(("Likely from", "Likely to"), interval or (None, None), strict=True))
    if text is None:
        return Datum(" to ".join(map(words.percent, interval or ())), "Likely", None, ends, interval=interval)
    return Datum(text, "Likely range", columns=ends)


def strong(text: str) -> Datum:
    return Datum(text, style="strong")


def flattened(row: Iterable[Datum]) -> list[Datum]:
    return [one for datum in row for one in (datum, *datum.qualifiers)]


def side_by_side(widths: Sequence[int], keys: int, room: int) -> list[list[int]]:
    """The columns of each part of a table that is split to fit. Each part begins with the first `keys`."""
    room -= sum(min(width, _WIDEST_KEY) + _GAP for width in widths[:keys])
    parts, left = [list(range(keys))], room
    for j in range(keys, len(widths)):
        if widths[j] > left and len(parts[-1]) > keys:
            parts.append(list(range(keys)))
            left = room
        parts[-1].append(j)
        left -= widths[j] + _GAP
    return parts


class Paragraph:
    """Running text. Each part that has a heading is also a line of the workbook's summary.

    A `lead` is what to read first, and a `note` is small print. A `hint` explains what is beside it, and the
    terminal leaves it to the manual.
    """

    def __init__(self, *parts: str | Datum, role: Literal["", "lead", "note", "hint"] = "") -> None:
        self.parts = [Datum(part) if isinstance(part, str) else part for part in parts]
        self.role, self.visible = role, any(part.text for part in self.parts)


@dataclass(frozen=True)
class Table:
    """A row for each thing: its title, then the same facts in each row. A fact that none has is hidden."""

    sheet: str | None
    """Where the workbook puts the rows, or `None` if another table has their data."""
    rows: Sequence[Sequence[Datum]]
    layout: Literal["rows", "columns", "cards", "bars", "list", "grid"] = "rows"
    """How best to show each thing. A list shows no headings. What has no cards or bars shows rows.
    A grid is rows that never wrap: it scrolls, or is split into parts."""
    caption: str = ""
    """A hint."""
    keys: int = 1
    """How many of the columns say which row it is. Each part of a split table repeats them."""

    @property
    def visible(self) -> bool:
        return bool(self.rows)

    def grid(self) -> tuple[list[tuple[str, bool]], list[list[Datum]]]:
        """Each column's heading and whether it holds numbers, and the lines. A group's has one cell."""
        things = [row for row in self.rows if row[0].style != "group"]
        columns = enumerate(zip(*things, strict=True))
        kept = {j: column for j, column in columns if j == 0 or any(one.visible for one in column)}
        if self.layout == "columns":
            titles, *facts = kept.values()
            header = [("", False), *((title.text, True) for title in titles)]
            lines = [
                [fact[0]] if fact[0].style == "group" else [Datum(fact[0].heading), *fact] for fact in facts
            ]
        else:
            header = [(column[0].heading, any(one.numeric for one in column)) for column in kept.values()]
            lines = [[row[0]] if row[0].style == "group" else [row[j] for j in kept] for row in self.rows]
        return header, lines

    def parts_within(self, room: int) -> list[Table]:
        """A grid as several, each of which is about `room` characters wide at most."""
        if self.layout != "grid":
            return [self]
        widths = [
            max(*(len(one.text) for one in column), *map(len, column[0].heading.split() or [""]))
            for column in zip(*self.rows, strict=True)
        ]
        return [
            replace(self, rows=[[row[j] for j in part] for row in self.rows])
            for part in side_by_side(widths, self.keys, room)
        ]

    def data(self) -> DataTable:
        header = [name for row in self.rows[:1] for datum in flattened(row) for name in datum.data]
        rows = [[value for datum in flattened(row) for value in datum.data.values()] for row in self.rows]
        return DataTable(self.sheet or "", header, rows)


@dataclass(frozen=True)
class DataTable:
    """A sheet of the workbook. In a view, it is data that people are not shown."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Scalar]]
    visible = False


class Mark(NamedTuple):
    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Chart:
    """A chance against a quantity. Every position runs from 0 to 1."""

    description: str
    """Its caption, and all that a terminal shows."""
    x_label: str
    y_label: str
    line: Sequence[tuple[float, float]]
    ticks: Sequence[tuple[float, str]]
    mark: Mark | None
    visible = True


class Section:
    """A heading over some blocks. A view is a section of sections, and a renderer skips those that are empty.

    `topic` lets a report place the section. What is `secondary` is folded away in a report, and the terminal
    shows it with `--all`.
    """

    def __init__(
        self,
        heading: str,
        blocks: Iterable[ViewBlock],
        topic: str = "",
        *,
        tone: Tone = "",
        secondary: bool = False,
    ) -> None:
        self.heading, self.topic, self.tone, self.secondary = heading, topic, tone, secondary
        self.blocks = list(blocks)
        self.visible: bool = any(block.visible for block in self.blocks)


ViewBlock = Section | Paragraph | Table | Chart | DataTable
