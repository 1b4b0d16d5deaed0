"""What views are made of, and all that a renderer knows: sections of paragraphs, tables and charts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from aspira.views import words

Scalar = str | float | bool | None
Tone = Literal["", "good", "warn", "bad"]
TICK = "✓"
PAPER_WIDTH = 115
"""In characters. Paper does not scroll, and a wide screen holds as many."""
_GAP = 2
_WIDEST_KEY = 32
"""In characters. A longer one wraps."""
_NUMBERED_POINT, _PLAIN_POINT = 0.06, 0.025
"""Widths, as shares of a track on a phone."""
_MOST_LANES = 8


class TrackPoint(NamedTuple):
    at: float
    """From 0 to 1."""
    kind: Literal["plan", "aim", "fairest", "person"]
    text: str = ""
    """A person's number."""


@dataclass(frozen=True)
class Track:
    """A line with points on it, and what its two ends stand for. It is filled as far as any `plan`."""

    points: Sequence[TrackPoint]
    ends: tuple[str, str] = ("", "")

    def lanes(self) -> list[tuple[TrackPoint, int]]:
        """Each person's point, and how many others it must stand above to be seen."""
        last: list[float] = []
        found = []
        for point in sorted(point for point in self.points if point.kind == "person"):
            room = _NUMBERED_POINT if point.text else _PLAIN_POINT
            lane = next((k for k, at in enumerate(last) if point.at - at >= room), len(last))
            if point.text or lane < _MOST_LANES:
                last[lane : lane + 1] = [point.at]
                found.append((point, lane))
        return found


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
    track: Track | None = None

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
    layout: Literal["rows", "columns", "cards", "bars", "list", "grid", "tracks"] = "rows"
    """How best to show each thing. A list shows no headings. What has no cards or bars shows rows.
    A grid is rows that never wrap: it scrolls, or is split into parts. Tracks are a picture: each row
    is a title, and a figure that has a track."""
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

    def parts_within(self, room: int = PAPER_WIDTH) -> list[Table]:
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

    def split(self, *topics: str) -> tuple[Section, list[ViewBlock]]:
        """This section without its sections on these topics, and those."""
        taken: list[ViewBlock] = [b for b in self.blocks if isinstance(b, Section) and b.topic in topics]
        kept = (block for block in self.blocks if block not in taken)
        return Section(self.heading, kept, self.topic, tone=self.tone, secondary=self.secondary), taken


ViewBlock = Section | Paragraph | Table | Chart | DataTable


def word_count(blocks: Iterable[ViewBlock]) -> int:
    """Of what a reader sees, where a number is a word too."""
    return sum(len(text.split()) for block in blocks if block.visible for text in _texts(block))


def _texts(block: ViewBlock) -> Iterator[str]:
    match block:
        case Section():
            yield block.heading
            yield from (text for inner in block.blocks if inner.visible for text in _texts(inner))
        case Paragraph():
            yield "".join(part.text for part in block.parts)
        case Table():
            yield block.caption
            yield from (heading for heading, _ in block.grid()[0])
            for one in (datum for row in block.rows for datum in flattened(row)):
                yield from (
                    one.text,
                    one.unit or "",
                    one.verdict,
                    one.note,
                    *(one.track.ends if one.track else ()),
                )
