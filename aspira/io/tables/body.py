"""Tells a table's own rows and columns from what lies around and among them."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from aspira.io.tables.area import Area
from aspira.io.tables.header import several_tables
from aspira.io.tables.values import is_figure, is_word, shown
from aspira.study import RowNote, show

_REMARK = re.compile(
    r"[*†‡¹²³]|//|# |\(?\d\) |\[\d\] |\(\d+ rows?\b|page \d+|end of \w+$|"
    r"(notes?|sources?|nb|quelle|hinweis|stand|remarks?|comments?|legend)\s*:|"
    r"(exported|generated|printed|prepared|created|(last )?updated)\b",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+:]+|```\w*")
_SPLIT = re.compile(r"(?:^|\0)\D{0,4}\d{1,3}\0(\d{3})(?:\.\d+)?(?:\0|$)")
_SENTENCE = 5
"""Words."""


def without_rules(area: Area) -> Area:
    """The lines that Markdown and database clients draw around a header or a table are not rows."""
    edges = {*range(len(area))[:10], *range(len(area))[-3:]}
    ruled = [
        i for i in edges if _RULE.fullmatch("".join(map(shown, area.cells[i]))) and len(area.label(i)) > 2
    ]
    return area.take(np.delete(np.arange(len(area)), ruled)) if ruled else area


def own_rows(area: Area, notes: list[str]) -> Area:
    """The header and the rows of data, without footnotes, remarks, or the header again."""
    again = np.flatnonzero((area.cells[1:] == area.cells[0]).all(axis=1)) + 1
    for i in again.tolist():
        if area.counts[i - 1] == 1 < area.counts[i] and area.apart[i - 1]:
            raise several_tables(area, i)
    notes += area.left_out(again.tolist(), "as the header again")
    kept = np.ones(len(area), dtype=bool)
    kept[again] = False
    end = _end(area)
    figures = area.figures(1, end)
    _require_one_table(area, end, kept, figures)
    lone = np.flatnonzero(area.counts[1:end] < min(3, area.counts[0])) + 1
    remarks = [i for i in lone.tolist() if area.label(i).startswith(("//", "# "))] + list(
        range(end, len(area))
    )
    notes += map(RowNote, area.left_out(remarks, "as notes"))
    kept[remarks] = False
    bare = [i for i in lone.tolist() if kept[i] and area.counts[i] == 1 and area.filled[i, 0]]
    for i in bare[:1] if figures and 2 * len(bare) < len(area) else ():
        notes.append(
            RowNote(f"Row {area.rows[i]} ({show(area.label(i))}) has only a name, and is read as an item.")
        )
    return area.take(kept)


def _end(area: Area) -> int:
    """The row at which the footnotes begin."""
    end, usual = len(area), np.median(area.counts[1:]) if len(area) > 1 else 0
    full = (area.counts[0] > 1 and usual > 1) or (area.counts[1:] > 1).sum() > 1
    for i in range(len(area) - 1, 1, -1):
        label, lone = area.label(i), area.counts[i] == 1
        worded = lone or not any(map(is_figure, area.cells[i]))
        marked = _REMARK.match(label) or label.endswith(":")
        short, apart = lone or area.counts[i] < usual, area.apart[i]
        sentence = len(" ".join(map(shown, area.cells[i])).split()) >= _SENTENCE
        if (
            marked
            and (lone or ":" in label or apart or (worded and area.figures(1, i)))
            and (short or worded)
        ):
            end = i
        elif not (worded and short) or is_figure(label):
            break
        elif (apart and (sentence or (lone and full and " " in label))) or (
            sentence and full and end == i + 1 and label.endswith(".")
        ):
            end = i
        elif end - i > 20:
            break
    return end


def _require_one_table(area: Area, end: int, kept: np.ndarray, figures: list[int]) -> None:
    starts = (np.flatnonzero(area.apart[2:end]) + 2).tolist()
    if starts:
        figures = area.figures(1, starts[0]) or figures
    for start in starts[:200]:
        i = start + int((area.counts[start : start + 4] > 1).argmax())
        if i + 1 >= end or not kept[i] or area.counts[i] < 2:
            continue
        row, head = area.cells[i], area.cells[0]
        others = not figures and (area.filled[i] != area.filled[0]).any() and area.heads(i)
        titled = not figures and i > start and (area.counts[1:start] > 1).all() and len(starts) == 1
        if area.heads(i, figures) or (row[1:] == head[1:]).all() or others or titled:
            raise several_tables(area, i)


def refuse_stragglers(area: Area) -> None:
    """A row such as `Budget, 300`, below the body, would pass for an item."""
    last = int(np.flatnonzero(area.apart).max(initial=0))
    if last > 1 and area.counts[last:].max() <= 2 < area.counts[:last].min():
        raise area.error(
            last,
            None,
            f"{show(area.label(last))} stands apart below the table and fills few of its columns.",
            "If it is an item, remove the blank row above it. If not, delete it or begin it with //.",
        )


def require_whole_rows(area: Area, names: list[str]) -> None:
    """In text, a separator inside a cell moves the rest of its row to the right."""
    if area.lengths is None:
        return
    lengths = area.lengths[area.rows]
    width = max(lengths[0], *(area.columns[j] for j, name in enumerate(names) if name))
    beyond = area.take(columns=area.columns > width).counts > 0
    uneven = area.separator == "," and lengths[1:].min() < lengths[1:].max()
    for i in np.flatnonzero(beyond | (uneven & (lengths > lengths[1:].min()))).tolist():
        split = area.separator == "," and _SPLIT.search("\0".join(map(shown, area.cells[i])))
        if split and (beyond[i] or split[1][0] == "0" or lengths[i] > width):
            number = split[0].strip("\0").replace("\0", ",")
            problem = f"{number} looks like a number that its comma has split into two cells."
            raise area.error(i, None, problem, "Put it in double quotes, or leave out the comma.")
        if beyond[i]:
            raise area.error(
                i,
                None,
                f"The row that begins {show(area.label(i))} has more cells than the header's {width}.",
                f"Put double quotes around any cell that holds {area.separator!r}, or add a header.",
            )


def own_columns(area: Area, names: list[str], notes: list[str]) -> list[int]:
    """The columns without side notes, or the row numbers that pandas and R write."""
    kept = [j for j, name in enumerate(names) if name or area.filled[1:, j].any()]
    for left, j in pairwise(kept):
        if area.columns[j] == area.columns[left] + 1:
            continue
        right = area.take(columns=slice(j, None))
        if not any(names[j:]):
            notes.append(f"Left out the cells from column {area.letter(j)} on, which are beside the table.")
            kept = kept[: kept.index(j)]
            break
        uneven = (right.filled.any(axis=1) != area.filled[:, :j].any(axis=1)).any()
        keyed = len(right.columns) > 1 and 0 not in right.figures(1) and (uneven or names[j] in names[:j])
        if keyed or not area.filled[-1, :j].any():
            raise several_tables(area, right.filled[:, 0].argmax().item(), j)
    if len(kept) > 1 and names[kept[0]] in ("", "Unnamed: 0") and _is_index(area.take(columns=kept[:2])):
        notes.append(f"Left out column {area.letter(kept.pop(0))}, which only numbers the rows.")
    return kept


def _is_index(pair: Area) -> bool:
    numbers, following = ([shown(cell) for cell in column] for column in pair.cells[1:].T)
    if (
        not all(map(str.isdecimal, numbers))
        or len(set(numbers)) < len(numbers)
        or not is_word(pair.cells[0, 1])
    ):
        return False
    if not all(text.replace(".", "").lstrip("-").isdecimal() for text in following[:30] if text):
        return numbers[0] in ("0", "1") and (1 not in pair.figures(1) or numbers[0] == "0")
    keyed = all(map(str.isdecimal, following)) and all(a <= b for a, b in pairwise(map(float, following)))
    return numbers[0] == "0" and keyed
