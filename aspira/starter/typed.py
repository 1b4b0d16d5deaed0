"""Limits as people type them: `Cost (EUR) <= 300,000`."""

from __future__ import annotations

import re
from decimal import Decimal

from aspira.io import spelt
from aspira.io.cells.numbers import readings
from aspira.starter.columns import find_column
from aspira.starter.recipe import Bound, ColumnLimit
from aspira.study import StudyError, TableData, show

_RELATIONS = {"<=": "<=", "=<": "<=", "≤": "<=", ">=": ">=", "=>": ">=", "≥": ">=", "==": "=", "=": "="}
_SIGN = re.compile("|".join([*_RELATIONS, "<", ">"]))
# A small m is left out, since it may be metres.
_SCALES = {"k": 3, "K": 3, "M": 6, "million": 6}
_SCALED = re.compile(rf"(.*[0-9]) ?({'|'.join(_SCALES)})(\W*)")


def parse_limit(
    table: TableData, text: str, *, decimal: str | None = None, each: bool = False
) -> ColumnLimit:
    """A column, a relation and a number. `decimal` settles a number such as `1,500`.

    With `each`, the number counts rows, so the column's own numbers say nothing about it.
    """
    column, relation, number = _split(text, "Cost <= 300000")
    if not column:
        raise StudyError.at("", f"{show(text)} names no column.", "Write it as in Cost <= 300000.")
    column = find_column(table, column)
    cells = [abs(cell) for cell in table.columns[table.column(column)] if isinstance(cell, float | int)]
    smallest = 0.0 if each else min(filter(None, cells), default=0.0)
    return ColumnLimit(column, relation, _number(number, decimal, smallest))


def parse_bound(text: str, *, decimal: str | None = None) -> Bound:
    """A relation and a number. A number alone is to be met exactly."""
    before, relation, number = _split(text if _SIGN.search(text) else f"= {text}", "<= 5")
    if before:
        raise StudyError.at("", f"{show(text)} has {show(before)} before its sign.", "Write it as in <= 5.")
    return Bound(relation, _number(number, decimal, 0.0))


def limit_text(limit: Bound | ColumnLimit) -> str:
    """What reads back as this limit, whatever the table holds."""
    column = f"{limit.column} " if isinstance(limit, ColumnLimit) else ""
    return f"{column}{limit.relation} {spelt(limit.value)}"


def _split(text: str, example: str) -> tuple[str, str, str]:
    """At the last sign, since a header may hold one too."""
    signs = list(_SIGN.finditer(text))
    if not signs:
        raise StudyError.at("", f"{show(text)} has no <=, >= or =.", f"Write it as in {example}.")
    sign = signs[-1]
    if sign[0] not in _RELATIONS:
        raise StudyError.at(
            "", f"{show(text)} has {sign[0]}.", f"A plan may lie on a limit, so write {sign[0]}=."
        )
    return text[: sign.start()].strip(), _RELATIONS[sign[0]], text[sign.end() :]


def _number(text: str, decimal: str | None, smallest: float) -> float:
    """`smallest` is the column's least cell: 12.5 is no budget for things that cost over 1000 each."""
    text = " ".join(text.replace("_", "").split())
    scaled = _SCALED.fullmatch(text)
    power = _SCALES[scaled[2]] if scaled else 0
    found = readings(scaled[1] + scaled[3] if scaled else text)
    values = {mark: float(Decimal(repr(value)).scaleb(power)) for mark, value in found.items()}
    if not values:
        raise StudyError.at(
            "", f"{show(text)} is not a number.", "End the limit with one, such as 300000 or 2.5."
        )
    small, large = min(values.values(), key=abs), max(values.values(), key=abs)
    if small == large or re.search("[.,]000", text):
        return large
    if decimal in values:
        return values[decimal]
    if abs(small) < smallest / 10:
        return large
    raise StudyError.at(
        "", f"{show(text)} may be {show(large)} or {show(small)}.", f"Write {spelt(large)} or {spelt(small)}."
    )
