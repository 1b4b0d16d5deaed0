"""From one table, and what an analyst marked on it, to a study."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

import aspira
from aspira import Result, Study, StudyError
from aspira.io import holds_model, loads
from aspira.starter import (
    COMPARISONS,
    ColumnSummary,
    PickKind,
    Recipe,
    default_key,
    describe,
    parse_bound,
    parse_limit,
    study_text,
)
from aspira.study import BadCell, Fault, TableData, limits
from service.app.tasks import budget
from service.app.tasks.tables import FIRST_COLUMNS, SentTable, TablePreview

_DOCUMENT = re.compile(rb"""\b(goals|variables)["']? *:""")


@dataclass(frozen=True)
class TableReading:
    """How a table was understood, or why it was not."""

    sheets: list[str]
    preview: TablePreview | None = None
    columns: list[ColumnSummary] = field(default_factory=list)
    key: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    unclear: dict[str, str] = field(default_factory=dict)
    """A cell that `decimal` would settle, and one that `dates` would."""
    faults: tuple[Fault, ...] = ()
    has_model: bool = False
    """Whether the file holds a model, which can be solved as it is."""


@dataclass(frozen=True)
class TypedLimit:
    id: str
    """Of its field, which is the path of any fault in it."""
    on: Literal["total", "each", "count"]
    column: str
    relation: str
    text: str


@dataclass(frozen=True)
class MarkedTable:
    """A recipe whose numbers are still as they were typed."""

    table: SentTable
    title: str
    pick: PickKind
    key: str | None
    goals: Mapping[str, Literal["max", "min"]]
    limits: list[TypedLimit]
    whole: bool = False
    lower: str | None = None
    upper: str | None = None
    ask: bool = False
    """Whether its interview also asks how much would be enough, as after `aspira new --ask`."""

    def read(self) -> Study:
        sent, data = self.table, self.table.read()
        file = sent.name or "items"
        text = study_text(
            data,
            self._recipe(data),
            name=self.title,
            file=file,
            sheet=sent.sheet,
            decimal=sent.decimal,
            dates=sent.dates,
            ask=self.ask,
        )
        try:
            study = loads(text, name="study.yaml", tables={file: sent.data})
        except StudyError as error:
            # The analyst never sees this text, so its lines would mean nothing.
            faults = (replace(one, place=None, line=None) if one.line else one for one in error.faults)
            raise StudyError(*faults) from None
        # A weight that is not stated is 1, and is asked of whoever is invited.
        unweighed = {
            name: goal.model_dump(exclude_unset=True, exclude={"weight"})
            for name, goal in study.goals.items()
        }
        asked = {"comparisons": COMPARISONS} if len(study.goals) > 1 else {}
        return study.revised(goals=unweighed, **asked).standalone()

    def _recipe(self, data: TableData) -> Recipe:
        totals, each, count, faults = [], [], [], []
        for one in self.limits:
            text, decimal = f"{one.column} {one.relation} {one.text}", self.table.decimal
            try:
                if any(sign in one.text for sign in "<>=≤≥"):
                    raise StudyError.at("", "A limit here takes no sign.", "Give only the number.")
                if one.on == "count":
                    count.append(parse_bound(text, decimal=decimal))
                elif one.on == "each":
                    each.append(parse_limit(data, text, decimal=decimal, each=True))
                else:
                    totals.append(parse_limit(data, text, decimal=decimal))
            except StudyError as error:
                faults.append(replace(error.faults[0], path=one.id))
        if faults:
            raise StudyError(*faults)
        return Recipe(
            self.pick, self.key, self.goals, totals, each, self.whole, self.lower, self.upper, count
        )


def first_plan(marked: MarkedTable, seconds: float) -> Result:
    return aspira.solve(budget.capped(marked.read(), seconds))


def reading(sent: SentTable) -> TableReading:
    sheets, has_model = sent.sheets(), holds_model(sent.data, sent.name)
    try:
        data = sent.read()
        limits.check("", len(data.header), FIRST_COLUMNS, "columns")
    except StudyError as error:
        return TableReading(sheets, faults=error.faults, has_model=has_model)
    key: tuple[str, ...] = ()
    with suppress(StudyError):
        key = default_key(data)
    bad = [cell for column in data.columns for cell in column if isinstance(cell, BadCell)]
    unclear = {
        setting: cell.text
        for cell in reversed(bad)
        for setting in ("decimal", "dates")
        if f"`{setting}" in cell.remedy
    }
    preview, notes = TablePreview.of(data), tuple(data.notes)
    return TableReading(sheets, preview, describe(data), key, notes, unclear, has_model=has_model)


def is_plain_table(sent: SentTable) -> bool:
    """Whether what was refused as a study is cells that could be decided about."""
    if _DOCUMENT.search(sent.data):
        return False
    found = reading(sent)
    kinds = [column.kind for column in found.columns]
    return not found.has_model and (len(found.sheets) > 1 or (len(kinds) > 1 and "number" in kinds))
