"""Which character separates the cells of a table that was saved or pasted as text."""

from __future__ import annotations

import csv
import io
import re
from contextlib import suppress
from statistics import mode

from aspira.io.tables.values import is_figure

_NONE = "\x1f"
"""The unit separator, which no typed text holds: each line is then one cell."""
_INSIDE = re.compile(r'[,;|](?! )|\t|[,;|] *"|" *[,;|]')
_LINES = 60


def separator_of(sample: str) -> str:
    lines = [line[:2000] for line in sample.split("\n") if line.strip()][:_LINES]
    best = max("\t;,|", key=lambda mark: _fit("\n".join(lines), mark))
    if best == "," and lines and "," not in lines[0] and all(map(_is_one_cell, lines[1:])):
        return _NONE
    return best


def _fit(sample: str, separator: str) -> float:
    """The right separator gives rows of one length, frees the numbers, and leaves no other in a cell."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        for fields in csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True):
            if len(fields) > 1:
                rows.append([field.strip() for field in fields])
    usual = mode(map(len, rows)) if rows else 0
    return sum(
        1
        + (len(row) == usual)
        + any(map(is_figure, row))
        - any(_INSIDE.search(field) and not is_figure(field) for field in row) / 2
        for row in rows
    )


def _is_one_cell(line: str) -> bool:
    """Whether any commas are those of `1,5` or of `Leeds, West Yorkshire`."""
    parts = line.strip().split(", ")
    worded = not any("," in part or '"' in part or is_figure(part) for part in parts)
    return worded or is_figure(line.strip())
