"""A family of two dimensions or more: its last dimension across, and the others down."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from aspira.views import words
from aspira.views.blocks import TICK, Datum, Paragraph, Table, ViewBlock, quantity
from aspira.views.display import LONGEST_PLAN, Display
from aspira.views.families.listing import Listing
from aspira.views.families.rows import amount_blocks, choice_blocks

_Lines = Mapping[tuple[str, ...], Mapping[str, float]]
"""For each row of a grid, the value under each key that has a member."""

_SMALL_GRID = 150
"""In cells. It can be taken in at a glance, however few of them are used."""
_LEAST_USED = 0.15
"""The share of a larger grid's cells. With fewer, a list is easier to read."""
_MOST_ACROSS, _MOST_CELLS = 60, 2400
_WIDEST_TICKS = 170
"""In characters of the headers."""


def grid_blocks(family: Listing, display: Display) -> Iterator[ViewBlock]:
    family, used = _upright(family), len(family.places(used=True))
    lines, across = _lines(family), family.keys[-1]
    cells = len(lines) * len(across)
    fits = used and len(across) <= _MOST_ACROSS and (cells <= _SMALL_GRID or used >= _LEAST_USED * cells)
    if not family.binary:
        yield from _grid(family, lines, display) if fits else amount_blocks(family, display)
    elif fits and len(lines) < used and sum(len(key) + 2 for key in across) <= _WIDEST_TICKS:
        yield from _grid(family, lines, display)
    else:
        yield from (
            _lists(family, lines, display) if used and not family.columns else choice_blocks(family, display)
        )


def _upright(family: Listing) -> Listing:
    """With its two dimensions swapped, if amounts fit across only so."""
    if family.binary or len(family.keys) > 2 or not len(family.keys[0]) <= _MOST_ACROSS < len(family.keys[1]):
        return family
    members = [member[::-1] for member in family.members]
    return replace(family, headings=family.headings[::-1], keys=family.keys[::-1], members=members)


def _lines(family: Listing) -> _Lines:
    """Of more than two dimensions, only the rows that are not all zero."""
    flat = len(family.keys) == 2
    lines: dict[tuple[str, ...], dict[str, float]] = {(key,): {} for key in family.keys[0] if flat}
    for member, value in zip(family.members, family.values, strict=True):
        lines.setdefault(member[:-1], {})[member[-1]] = value
    return {keys: line for keys, line in lines.items() if flat or any(line.values())}


def _grid(family: Listing, lines: _Lines, display: Display) -> Iterator[ViewBlock]:
    def cell(key: str, value: float | None) -> Datum:
        if family.binary and value is not None:
            return Datum(TICK, key, value, tone="good") if value else Datum("·", key, value, style="faint")
        return quantity(key, value, style="" if value else "faint")

    across = family.keys[-1]
    shown = display.first([*lines], min(LONGEST_PLAN, _MOST_CELLS // len(across)))
    rows = [
        [*map(Datum, keys, family.headings), *(cell(key, lines[keys].get(key)) for key in across)]
        for keys in shown
    ]
    yield family.lead()
    yield Table(None, rows, "grid", keys=len(family.headings) - 1)
    yield family.totals()
    if any(not one.text for row in rows for one in row):
        yield Paragraph("Blanks are combinations that the study does not offer.", role="note")
    yield from _rest(family, lines, len(shown), display)


def _lists(family: Listing, lines: _Lines, display: Display) -> Iterator[ViewBlock]:
    def chosen(line: Mapping[str, float]) -> Datum:
        keys = [key for key, value in line.items() if value]
        text = display.run(keys, end="") if keys else "none"
        return Datum(text, family.headings[-1], style="" if keys else "faint")

    if len(lines) > LONGEST_PLAN and not display.everything:
        lines = {keys: line for keys, line in lines.items() if any(line.values())}
    shown = display.first([*lines], LONGEST_PLAN)
    yield family.lead()
    yield Table(None, [[*map(Datum, keys, family.headings), chosen(lines[keys])] for keys in shown])
    yield from _rest(family, lines, len(shown), display)


def _rest(family: Listing, lines: _Lines, shown: int, display: Display) -> Iterator[Paragraph]:
    yield display.omitted(len(lines) - shown, "more row")
    if empty := len({member[:-1] for member in family.members}) - len(lines):
        verb = "has" if empty == 1 else "have"
        yield Paragraph(f"{words.count(empty, 'other row')} {verb} nothing in the plan.", role="note")
