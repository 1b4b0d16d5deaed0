"""Totals and subtotals, which must never pass for items."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from math import nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aspira.io.tables.area import Area
from aspira.io.tables.values import shown
from aspira.study import RowNote, TableValue, show
from aspira.study.compile.data import TOTAL, TOTAL_WORDS

_MENTIONED = re.compile(
    rf"(?<!\w)(?:sub|zwischen)?(?:{TOTAL_WORDS})(?!\w)|^(?:all|overall|alle)\b|^gesamt", re.IGNORECASE
)
_CENTRES = "average|avg|mean|median|mittelwert|durchschnitt|moyenne"
_STATISTIC = re.compile(rf"(?:({_CENTRES})|min|minimum|max|maximum|count)\W*", re.IGNORECASE)
_CLUES = f"{TOTAL_WORDS}|{_CENTRES}|all|min|max|count".split("|")
_ROUNDING = 5e-3
"""Shown values are rounded, so their sum may miss the shown total by this share."""
_EXACT = 1e-9
"""What adding decimals in binary may lose."""

_Numbers = NDArray[np.float64]


@np.errstate(over="ignore", invalid="ignore")
def total_rows(
    area: Area, columns: Sequence[Sequence[TableValue]], notes: list[str], *, named_only: bool
) -> list[int]:
    """The rows of a body that sum up others. Raises `StudyError` where that is unclear."""
    figures = [j for j in area.figures(0) if any(isinstance(v, float) for v in columns[j][:30])]
    # Beside other numbers, those of the first column are keys.
    figures = [j for j in figures if j or len(figures) == 1 < len(columns)]
    numbers = np.array([[v if isinstance(v, float) else nan for v in columns[j]] for j in figures])
    numbers = numbers.reshape(len(figures), len(area)).T
    labels = _labelled(area, [j for j in range(len(columns)) if j not in figures])
    last = len(area) - 1
    unlabelled = np.flatnonzero(~np.delete(area.filled, figures, axis=1).any(axis=1)).tolist()
    suspects = sorted(labels if named_only else {*labels, *unlabelled})
    items = np.delete(numbers, suspects, axis=0)
    whole = np.nansum(items, axis=0)
    tail = max(set(range(max(0, last - len(suspects)), last + 1)) - set(suspects), default=-1)
    sizes = np.nan_to_num(np.abs(items))
    halfway = (sizes.sum(axis=0) + sizes.max(axis=0, initial=0)) / 2
    repeating = bool(labels) and len(set(area.cells[:, 0])) < len(area)
    bounds = [-1, *suspects, last + 1]
    totals: list[int] = []
    doubtful = []
    for (before, i), after in zip(pairwise(bounds), bounds[2:], strict=False):
        j, row = labels.get(i, 0), numbers[i]
        label = shown(area.cells[i, j]) if i in labels else ""
        exact = TOTAL.fullmatch(label)
        # Total Oil may be an item, but hardly North total, or Total cost in the last row.
        likely = exact or (label and (i > tail or TOTAL.fullmatch(label.split()[-1])))
        parts = [
            part for part in (numbers[before + 1 : i], numbers[i + 1 : after]) if len(part) > (not likely)
        ]
        sums = [np.nansum(part, axis=0) for part in parts] + [whole] * (len(items) > 1)
        # An outdated total is still nearer to its column's sum than to its largest number.
        large = len(items) > 1 and (np.abs(row) > halfway).any()
        if statistic := _STATISTIC.fullmatch(label):
            # Max alone may be a person.
            possible = i > tail and (statistic[1] or last - tail > 1)
            totals += [i] * bool(possible and (totals or _is_statistic(row, items)))
        elif any(_agree(row, each, 0 if likely else 0.5) for each in sums) or (
            exact and ((i > tail and large) or (j == area.start(i) and np.isnan(row).all()))
        ):
            totals.append(i)
        elif (exact and (j == area.start(i) or repeating)) or (likely and large):
            raise area.error(
                i,
                j,
                f"{show(label)} looks like a total, but its numbers are not the sums of the rows around it.",
                "If it is a total, delete its row. If it is an item, give it another name.",
            )
        elif label:
            doubtful.append(i)
    if not named_only and last not in suspects and _is_unnamed_total(items):
        raise area.error(
            last,
            None,
            f"{show(area.label(last))} looks like a total: each of its numbers is the sum of those above.",
            "If it is one, call it Total. If it is an item, move its row up.",
        )
    notes += map(RowNote, area.left_out(totals, "as totals" if len(totals) > 1 else "as a total"))
    for i in doubtful[:3]:
        label = show(shown(area.cells[i, labels[i]]))
        notes.append(RowNote(f"Row {area.rows[i]} ({label}) is read as an item, not a total."))
    return totals


def speaks_of_total(text: str) -> bool:
    """Text in double quotes never does: that is how a study's workbook keeps an item called Total."""
    return text[:1] != '"' and bool(_MENTIONED.search(text) or _STATISTIC.fullmatch(text))


def _labelled(area: Area, worded: list[int]) -> dict[int, int]:
    """The rows that speak of a total, each with the column where it does."""
    found: dict[int, int] = {}
    for j in worded:
        texts = [cell for cell in set(area.cells[:, j].tolist()) if isinstance(cell, str)]
        # Searching the whole column for each word is far quicker than a pattern for each cell.
        joined = "\n".join(texts).lower()
        clues = [clue for clue in _CLUES if clue in joined]
        said = {text for clue in clues for text in texts if clue in text.lower() and speaks_of_total(text)}
        for i in (i for i, cell in enumerate(area.cells[:, j]) if cell in said) if said else ():
            if j == area.start(i) or TOTAL.fullmatch(area.cells[i, j]):
                found.setdefault(i, j)
    return found


def _agree(row: _Numbers, expected: _Numbers, share: float = 0.5) -> bool:
    """Whether some of a row's numbers, and this share, are as expected: totals may sit beside averages."""
    stated = ~np.isnan(row) & (row != 0)
    close = np.isclose(row[stated], expected[stated], rtol=_ROUNDING, atol=0)
    return bool(close.any() and close.mean() >= share)


def _is_statistic(row: _Numbers, items: _Numbers) -> bool:
    if len(items) < 3:
        return False
    filled = [column[~np.isnan(column)] for column in items.T]
    statistics: list[Callable[[_Numbers], Any]] = [np.mean, np.median, np.min, np.max, len]
    return any(_agree(row, np.array([of(x) if len(x) else np.nan for x in filled])) for of in statistics)


def _is_unnamed_total(items: _Numbers) -> bool:
    """Whether the last row is the sum of the rest, and hardly by chance, as with 100, 200, 300 and 600."""
    stated = ~np.isnan(items[-1])
    row, sums = items[-1, stated], np.nansum(items[:-1], axis=0)[stated]
    digits = sum(len(f"{abs(number):.6g}".replace(".", "").strip("0")) for number in row)
    telling = len(items) > 3 and (digits > 2 or (len(items) > 6 and (row > len(items) ** 2).any()))
    return bool(telling and np.allclose(row, sums, rtol=_EXACT, atol=0))
