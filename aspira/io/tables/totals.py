"""Totals and subtotals, which must never pass for items."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aspira.io.tables.area import Area
from aspira.io.tables.values import shown
from aspira.study import TableValue, show
from aspira.study.compile.data import TOTAL, TOTAL_WORDS

_MENTIONED = re.compile(
    rf"(?<!\w)(?:sub|zwischen)?(?:{TOTAL_WORDS})(?!\w)|^(?:all|overall|alle)\b", re.IGNORECASE
)
_STATISTIC = re.compile(
    r"(average|avg|mean|median|min|minimum|max|maximum|count|mittelwert|durchschnitt|moyenne)\W*",
    re.IGNORECASE,
)
_ROUNDING = 5e-3
"""Shown values are rounded, so their sum may miss the shown total by this share."""
_EXACT = 1e-9
"""What adding decimals in binary may lose."""

_Numbers = NDArray[np.float64]


def total_rows(
    area: Area, columns: Sequence[Sequence[TableValue]], notes: list[str], *, named_only: bool
) -> list[int]:
    """The rows of a body that sum up others. Raises `StudyError` where that is unclear."""
    figures = [j for j in area.figures(0) if j and any(isinstance(v, float) for v in columns[j][:30])]
    numbers = np.array([[v if isinstance(v, float) else np.nan for v in columns[j]] for j in figures])
    numbers = numbers.reshape(len(figures), len(area)).T
    labels = _labelled(area, [j for j in range(len(columns)) if j not in figures])
    last = len(area) - 1
    unlabelled = np.flatnonzero(~np.delete(area.filled, figures, axis=1).any(axis=1)).tolist()
    suspects = sorted(labels if named_only else {*labels, *unlabelled})
    items = np.delete(numbers, suspects, axis=0)
    whole = np.nansum(items, axis=0)
    tail = max(set(range(max(0, last - len(suspects)), last + 1)) - set(suspects), default=-1)
    bounds = [-1, *suspects, last + 1]
    totals: list[int] = []
    doubtful = []
    for (before, i), after in zip(pairwise(bounds), bounds[2:], strict=False):
        j, row = labels.get(i, 0), numbers[i]
        label = shown(area.cells[i, j])
        exact = TOTAL.fullmatch(label)
        parts = [
            part for part in (numbers[before + 1 : i], numbers[i + 1 : after]) if len(part) > (not exact)
        ]
        sums = [np.nansum(part, axis=0) for part in parts] + [whole] * (len(items) > 1)
        if _STATISTIC.fullmatch(label):
            totals += [i] * (i > tail and (bool(totals) or _is_statistic(row, items)))
        elif (
            any(_agree(row, each) for each in sums)
            or (exact and i > tail and not _below(row, items))
            or (exact and j == area.start(i) and np.isnan(row).all())
        ):
            totals.append(i)
        elif exact and (j == area.start(i) or len(set(area.cells[:, 0])) < len(area)):
            raise area.error(
                i,
                j,
                f"{show(label)} looks like a total, but its numbers are not the sums of the rows around it.",
                "If it is a total, delete its row. If it is an item, give it a longer name.",
            )
        elif label:
            doubtful.append(i)
    if (
        not named_only
        and last not in suspects
        and len(items) > 3
        and _is_unnamed_total(numbers[last], whole - numbers[last])
    ):
        raise area.error(
            last,
            None,
            f"{show(area.label(last))} looks like a total: each of its numbers is the sum of those above.",
            "If it is one, call it Total. If it is an item, move its row up.",
        )
    notes += area.left_out(totals, "as totals" if len(totals) > 1 else "as a total")
    for i in doubtful[:3]:
        notes.append(
            f"Row {area.rows[i]} ({show(shown(area.cells[i, labels[i]]))}) is read as an item, not a total."
        )
    return totals


def speaks_of_total(text: str) -> bool:
    """Text in double quotes never does: that is how a study's workbook keeps an item called Total."""
    return text[:1] != '"' and bool(_MENTIONED.search(text) or _STATISTIC.fullmatch(text))


def _labelled(area: Area, worded: list[int]) -> dict[int, int]:
    """The rows that speak of a total, each with the column where it does."""
    found: dict[int, int] = {}
    for j in worded:
        texts = [
            cell for cell in set(area.cells[:, j].tolist()) if isinstance(cell, str) and not cell.isdecimal()
        ]
        said = {text for text in texts if speaks_of_total(text)}
        for i in (i for i, cell in enumerate(area.cells[:, j]) if cell in said) if said else ():
            if j == area.start(i) or TOTAL.fullmatch(area.cells[i, j]):
                found.setdefault(i, j)
    return found


def _agree(row: _Numbers, expected: _Numbers) -> bool:
    """Whether half of a row's numbers are as expected: a total row may also hold averages."""
    stated = ~np.isnan(row) & (row != 0)
    close = np.isclose(row[stated], expected[stated], rtol=_ROUNDING, atol=0)
    return bool(close.any() and 2 * close.sum() >= close.size)


def _below(row: _Numbers, items: _Numbers) -> bool:
    """Whether a row is too small to be even an outdated total."""
    stated = ~np.isnan(row)
    positive = not (items < 0).any()
    return bool(positive and stated.any() and np.all((items > row)[:, stated].any(axis=0)))


def _is_statistic(row: _Numbers, items: _Numbers) -> bool:
    if len(items) < 3:
        return False
    filled = [column[~np.isnan(column)] for column in items.T]
    statistics: list[Callable[[_Numbers], Any]] = [np.mean, np.median, np.min, np.max, len]
    return any(_agree(row, np.array([of(x) if len(x) else np.nan for x in filled])) for of in statistics)


def _is_unnamed_total(row: _Numbers, sums: _Numbers) -> bool:
    # Small whole numbers add up by chance.
    stated = ~np.isnan(row)
    telling = np.prod(np.clip(np.abs(row[stated]), 1, 1e3)) > 500
    return bool(telling and np.allclose(row[stated], sums[stated], rtol=_EXACT, atol=0))
