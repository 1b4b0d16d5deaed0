"""The tables of people's importances, and of quantiles."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import groupby

from aspira.io.cells.numbers import readings
from aspira.io.sheets import keywords
from aspira.io.sheets.keywords import UNSTATED
from aspira.io.sheets.layout.parts import (
    CellRecord,
    SheetTable,
    column_name,
    quoted,
    row_name,
    table_of,
    titled,
)
from aspira.io.sheets.sections.people import ASK
from aspira.study import Study, limits

_OTHER_HEADERS = {*keywords.CHOICES, *keywords.SENSES, *keywords.QUANTILES}
_USUAL = ("5%", "50%", "95%")
"""The columns of a table whose quantiles are all still to be asked."""


def _person(name: str) -> str | None:
    return quoted(name) if keywords.fold(name) in keywords.SUMMARIES else row_name(name)


def people_table(study: Study) -> SheetTable:
    rated = {goal for said in study.people.values() for goal in said.importance}
    goals = [goal for goal in study.goals if goal in rated or not rated]
    across = {f"={goal}": column_name(goal, reserved=keywords.fold(goal) in _OTHER_HEADERS) for goal in goals}
    records: list[CellRecord] = [
        {"Person": _person(person), **{f"={goal}": said.importance.get(goal, UNSTATED) for goal in goals}}
        for person, said in study.people.items()
    ]
    return table_of("People", titled("Person") | across, records, set())


def quantile_tables(study: Study) -> Iterator[SheetTable]:
    """One table, unless its rows have too few probabilities in common."""
    rows: list[tuple[CellRecord, Mapping[str, float]]] = []
    for name, goal in study.goals.items():
        if goal.quantiles is not None:
            rows.append(({"Goal": row_name(name)}, {} if goal.quantiles == "ask" else goal.quantiles))
        rows += [
            ({"Goal": row_name(name), "Person": _person(person)}, said.quantiles[name])
            for person, said in study.people.items()
            if name in said.quantiles
        ]
    wide = len({key for _, levels in rows for key in levels}) > limits.QUANTILES
    for _, group in groupby(rows, key=lambda row: wide and [*row[1]]):
        yield _quantile_table([*group])


def _quantile_table(rows: list[tuple[CellRecord, Mapping[str, float]]]) -> SheetTable:
    keys = sorted({key for _, levels in rows for key in levels} or _USUAL, key=lambda key: float(key[:-1]))
    # 2.125% could also be read with a thousands separator.
    across = {f"={key}": key if len({*readings(key).values()}) == 1 else f"{key[:-1]}0%" for key in keys}
    records: list[CellRecord] = [
        {**names, **{f"={key}": level for key, level in levels.items()}}
        if levels
        else names | {f"={keys[0]}": ASK}
        for names, levels in rows
    ]
    named = any("Person" in record for record in records)
    return table_of("Quantiles", titled("Goal, Person") | across, records, {*across}, keys=1 + named)
