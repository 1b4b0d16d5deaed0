"""Words for a cell, from the headers to its left and above it."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping

from aspira.io.solver.book import Address, Book
from aspira.study.document.values import UNPRINTABLE

_LONGEST = 60
"""Longer text is a title or a note."""
_KEYS = 3
"""Columns of text side by side that may name a row, such as From and To."""


class CellHeaders:
    def __init__(self, book: Book) -> None:
        self._texts: dict[Address, str] = {}
        self._rows: dict[tuple[str, int], list[int]] = defaultdict(list)
        self._columns: dict[tuple[str, int], list[int]] = defaultdict(list)
        for at, value in sorted(book.values.items(), key=lambda item: item[0]):
            # A sign such as <= heads nothing.
            if isinstance(value, str) and len(value) <= _LONGEST and any(map(str.isalnum, value)):
                self._texts[at] = " ".join(UNPRINTABLE.sub(" ", value).split()).rstrip(" :=")
                self._rows[at.sheet, at.row].append(at.column)
                self._columns[at.sheet, at.column].append(at.row)

    def left(self, at: Address) -> str:
        columns = self._rows.get((at.sheet, at.row), [])
        before = columns[: bisect_left(columns, at.column)][-_KEYS:]
        run = [j for k, j in enumerate(before) if before[-1] - j == len(before) - 1 - k]
        return ", ".join(self._texts[at._replace(column=j)] for j in run)

    def above(self, at: Address) -> str:
        rows = self._columns.get((at.sheet, at.column), [])
        k = bisect_left(rows, at.row)
        return self._texts[at._replace(row=rows[k - 1])] if k else ""

    def both(self, at: Address) -> str:
        return ", ".join(dict.fromkeys(filter(None, (self.left(at), self.above(at)))))


def distinct(choices: Mapping[str, tuple[str, ...]]) -> dict[str, str]:
    """For each name, the first of its labels that no other has in that place; or else one with the name."""
    uses = Counter(pair for labels in choices.values() for pair in enumerate(labels))
    return {
        name: next((one for k, one in enumerate(labels) if one and uses[k, one] == 1), f"{best} ({name})")
        for name, labels in choices.items()
        if (best := max(labels[:2], key=len))
    }


def heads_a_study(book: Book) -> bool:
    """Whether a header with Relation and Target has a goal's max, min or exact under it, as in a study."""
    words = {at: value.strip().lower() for at, value in book.values.items() if isinstance(value, str)}
    targets = {at[:2] for at, word in words.items() if word == "target"}
    columns = {
        (at.sheet, at.column) for at, word in words.items() if word == "relation" and at[:2] in targets
    }
    return any(
        word in ("max", "min", "exact") and (at.sheet, at.column) in columns for at, word in words.items()
    )
