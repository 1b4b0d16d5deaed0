"""Finds a table's header, below any titles, and gives each column a name of its own."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from aspira.io.tables.area import Area
from aspira.io.tables.dates import MONTHS, date_readings, read_dates
from aspira.io.tables.values import MISSING, is_figure, is_number, is_word, number_readings, shown
from aspira.study import BadCell, StudyError, show

_PREAMBLE = 30
"""Rows that may come before the header, besides titles."""
_UNIT = re.compile(
    r"[(\[].*[)\]]|(in|per) .*|\S*[$€£¥%/°²³].{0,8}|units?( of measure)?:?|uom|einheit|unité|unidad|"
    r"[km]?(eur|usd|gbp|chf|g|m|l|t|wh?)|cm|h|hrs?|hours|min|s|days|weeks|months|years|pcs|pieces|"
    r"people|points|tonnes|tons|lbs?|oz|kcal|fte|\d+ ?(-|–|to) ?\d+",
    re.IGNORECASE,
)
_FACT = re.compile(r":$|^(exported|generated|printed|prepared)\b", re.IGNORECASE)
_WEEKDAYS = "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday"


def several_tables(area: Area, i: int, j: int | None = None) -> StudyError:
    text = area.label(i) if j is None else shown(area.cells[i, j])
    remedy = "Give each table a sheet or a file of its own."
    return area.error(i, j, f"A second table seems to begin at {show(text)}.", remedy)


def find_header(area: Area, notes: list[str]) -> tuple[Area, list[str]]:
    """The area from the header's last row down, and what heads each of its columns."""
    top = _top(area)
    if top and area.counts[top - 1] == 1 and _has_tiers(area, top - 1) and area.start(top - 1):
        top -= 1
    notes += area.left_out(range(top), "above the header")
    area = area.take(slice(top, None)).used()
    names = [shown(cell) for cell in area.cells[0]]
    if _has_tiers(area, 0):
        notes.append(f"Rows {area.rows[0]} and {area.rows[1]} are read as one header.")
        area = area.take(slice(1, None))
        names = _joined(names, [shown(cell) for cell in area.cells[0]])
    else:
        _require_header(area)
    if _is_units(area):
        notes += area.left_out([1], "as units")
        area = area.take(np.arange(len(area)) != 1)
    return area, names


def _top(area: Area) -> int:
    """The header's first row."""
    wide = np.flatnonzero(area.counts > 1).tolist()[: _PREAMBLE + 1]
    while len(wide) > 1 and _is_comment(area, *wide[:2]):
        wide.pop(0)
    if not wide:
        # In one column, titles show only by the blank row below them.
        gaps = np.flatnonzero(area.apart[:5]).tolist()
        titled = gaps and gaps[-1] < len(area) - 1 and not area.apart[5:].any() and len(gaps) < 3
        spaced = titled and all(" " in area.label(i) for i in range(gaps[-1]))
        return gaps[-1] if spaced else 0
    top = wide[0]
    if top and not area.apart[top]:
        if area.start(top - 1) == area.start(top) + 1 and area.counts[top] == 2 and _is_data(area, top):
            return top - 1
        if len(wide) == 1 and not area.apart[:top].any():
            return 0
    ends = area.filled.shape[1] - area.filled[: wide[-1] + 6, ::-1].argmax(axis=1)
    for i in (i for i in wide[1:] if i < len(area) - 1):
        if _has_tiers(area, top):
            break
        count, end = area.counts[top:i].max(), ends[top:i].max()
        parted = area.apart[top + 1 : i + 1].any()
        labelled = bool(_FACT.search(area.label(top)))
        if count > 2 and not parted and i > top + 1 and not labelled:
            continue
        longer = ends[i] > end and np.median(ends[i + 1 : i + 6]) > end
        fresh = area.apart[i] or area.counts[i - 1] == 1 or labelled
        tabular = i > top + 1 and not labelled and area.heads(top, area.figures(top + 1, i))
        named = all(is_period(shown(cell)) for cell in area.cells[i] if is_figure(cell))
        closes = labelled and area.apart[i] and count <= 2 and named
        if (
            closes
            or (longer and (fresh or named))
            or ((area.counts[i] > count or (fresh and not tabular and count <= 2)) and area.heads(i))
        ):
            if tabular:
                raise several_tables(area, i)
            top = i
    return int(top)


def _is_comment(area: Area, i: int, following: int) -> bool:
    """A header too may begin with `#`, so a comment needs what looks like a header below it."""
    unlike = area.counts[following] != area.counts[i] and not _is_data(area, following)
    return area.label(i).startswith(("#", "//")) and bool(unlike or area.heads(following))


def _is_data(area: Area, i: int) -> bool:
    return any(map(is_figure, area.cells[i]))


def _has_tiers(area: Area, i: int) -> bool:
    """Whether a row groups the columns that the next one names."""
    if i + 2 >= len(area) or area.apart[i + 1]:
        return False
    upper, lower = area.cells[i], area.cells[i + 1]
    spanned = [j for j in range(1, len(upper)) if lower[j] != "" and upper[j] in ("", upper[j - 1])]
    named = [cell for cell in lower if cell != ""]
    repeats = len(set(named)) < len(named)
    if not spanned and not (upper[0] == "" and is_word(lower[0]) and area.filled[i].sum() < len(named) - 1):
        return False
    if area.heads(i + 1):
        merged = any(upper[j] != "" for j in spanned)
        return (
            repeats
            or merged
            or bool((area.filled[i] & ~area.filled[i + 1]).any())
            or upper[0] == lower[0] != ""
        )
    periods = [shown(cell) for cell in named if not is_word(cell)]
    return len(periods) > 1 and all(map(is_period, periods)) and (repeats or lower[0] in ("", upper[0]))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """The lower name, with its group's if the lower names alone would repeat."""
    groups = list(upper)
    for j in range(1, len(groups)):
        groups[j] = groups[j] or groups[j - 1]
    counts = Counter(lower)
    repeats = any(count > 1 for name, count in counts.items() if name)
    return [
        f"{group} {name}".strip() if repeats and name and group != name else name or own
        for group, own, name in zip(groups, upper, lower, strict=True)
    ]


def is_period(text: str) -> bool:
    named = re.fullmatch(r"([^\W\d]+)\.?(?:[- ']+\d{2,4})?", text.lower())
    dated = re.fullmatch(r"(19|20)\d\d([-/]\d\d|[- ]?Q\d)?|Q\d([- ]\d{2,4})?|(W|Week) ?\d+", text)
    return bool(dated or date_readings(text) or (named and named[1] in (*MONTHS, *_WEEKDAYS.split())))


def _is_units(area: Area) -> bool:
    if len(area) < 3:
        return False
    row, figures = area.cells[1], area.figures(2)
    worded = [cell for cell in row if is_word(cell)]
    if row[0] in MISSING and not worded and not _is_data(area, 1):
        return True
    if not area.heads(1, figures):
        return False
    return row[0] in ("", "-", area.cells[0, 0]) or all(map(_UNIT.fullmatch, worded))


def _require_header(area: Area) -> None:
    """A first row that is like the rest would be lost as an item."""
    row, figures = area.cells[0], area.figures(1)
    if len(area) < 2 or row[0] == "" or any(is_word(row[j]) for j in figures):
        return
    first, *keys = (shown(cell) for cell in area.cells[:_PREAMBLE, 0])
    alike = (
        len(set(map(_shape, (first, *keys)))) == 1
        or is_figure(row[0])
        or (is_period(first) and is_period(keys[0]))
    )
    numbers = [shown(row[j]) for j in figures if row[j] != ""]
    # Over P1, P2 and P3, the word Product is no key.
    if len(keys) > 1 and len(set(map(_shape, keys))) == 1 and not alike:
        return
    if not alike and not (numbers and first in keys) and _may_head(numbers, keys):
        return
    raise area.error(
        0,
        None,
        f"The table seems to have no header: the row that begins {show(first)} is like those below it.",
        "Add a row that names the columns. If this is the header of a grid, empty its first cell.",
    )


def _shape(key: str) -> str:
    return re.sub(r"\d+|\b[A-Z]\b", "0", key)


def _may_head(texts: list[str], keys: list[str]) -> bool:
    """Whether figures are such as head a grid: periods, its own keys, steps, or codes of one length."""
    if all(map(is_period, texts)) or (len(texts) > 1 and set(keys) <= set(texts)):
        return True
    if len(set(texts)) < max(2, len(texts)) or not all(map(is_number, texts)):
        return False
    steps = [b - a for a, b in pairwise(min(number_readings(text).values()) for text in texts)]
    codes = all(text.isdecimal() and len(text) == len(texts[0]) > 2 for text in texts)
    return set(steps) == {1} or (len(texts) > 2 and (codes or min(steps) > 0))


def distinct_names(area: Area, names: list[str], dates: str | None, notes: list[str]) -> tuple[str, ...]:
    """Dates become ISO text. A column whose header is missing or repeated is told by its letter."""
    read = read_dates(names, dates)
    for j, cell in enumerate(area.cells[0]):
        if isinstance(bad := read.get(names[j], cell), BadCell):
            raise area.error(0, j, bad.problem, bad.remedy)
    names = [str(read.get(name, name)) for name in names]
    counts = Counter(names)
    for j, name in enumerate(names):
        if not name or counts[name] > 1:
            names[j] = f"{name} ({area.letter(j)})" if name else f"Column {area.letter(j)}"
            while names[j] in counts:
                names[j] += "'"
            why = "shares its header with another" if name else "has no header"
            notes.append(f"Column {area.letter(j)} {why}, and is called {show(names[j])}.")
    return tuple(names)
