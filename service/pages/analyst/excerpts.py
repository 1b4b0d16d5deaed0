"""The lines or cells that a fault points at, to be shown beside its message."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from aspira import StudyError
from aspira.io import cell_texts, decode
from aspira.study import Fault

MOST_FAULTS = 20
_WIDEST = 240
_NEIGHBOURS = 2


@dataclass(frozen=True)
class ExcerptItem:
    label: str
    """A line's number or a cell's address."""
    text: str
    at_fault: bool


@dataclass(frozen=True)
class FaultExcerpt:
    fault: Fault
    lines: Sequence[ExcerptItem] = ()
    cells: Sequence[ExcerptItem] = ()
    typed_line: int | None = None
    """The line of the text box, if the fault is in what was pasted."""


class SentFile:
    """An upload, or pasted text, whose name is empty."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data

    @cached_property
    def text(self) -> str:
        """Empty if it is not text."""
        try:
            return decode(self.data, self.name)
        except StudyError:
            return ""

    def lines(self, number: int | None) -> list[ExcerptItem]:
        lines = self._lines
        if number is None or not self.text or not 1 <= number <= len(lines):
            return []
        around = range(max(1, number - 1), min(len(lines), number + 1) + 1)
        return [ExcerptItem(str(at), _clipped(lines[at - 1]), at == number) for at in around]

    def cells(self, place: str) -> list[ExcerptItem]:
        """The cell at a place, with its row's first cell and its nearest neighbours."""
        address = place.removeprefix(f"{self.name}, ")
        row = next((row for row in self._rows if address in row), {})
        at = list(row).index(address) if row else 0
        return [
            ExcerptItem(cell.rpartition("!")[2], _clipped(text), i == at)
            for i, (cell, text) in enumerate(row.items())
            if i == 0 or abs(i - at) <= _NEIGHBOURS
        ]

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _rows(self) -> list[dict[str, str]]:
        try:
            return cell_texts(self.data, self.name)
        except StudyError:
            return []


def with_excerpts(faults: Sequence[Fault], file: SentFile | None = None) -> list[FaultExcerpt]:
    def excerpt(fault: Fault) -> FaultExcerpt:
        if file is None:
            return FaultExcerpt(fault)
        cells = file.cells(fault.place or "")
        return FaultExcerpt(
            fault, [] if cells else file.lines(fault.line), cells, None if file.name else fault.line
        )

    return [excerpt(fault) for fault in faults[:MOST_FAULTS]]


def _clipped(text: str) -> str:
    return text if len(text) <= _WIDEST else f"{text[:_WIDEST]}…"
