"""Who gave each response. Two responses never become one person."""

from __future__ import annotations

import re
from collections import defaultdict
from itertools import count

from aspira.io.cells.grid import Cell, CellRow
from aspira.io.sheets import keywords
from aspira.io.sheets.blocks import first
from aspira.io.sheets.draft import Draft
from aspira.io.surveys.bookkeeping import ResponseStatus, holds_emails, is_anonymous
from aspira.io.surveys.headers import ExportColumn
from aspira.io.surveys.questions import SurveyColumns
from aspira.study import person_key, show

_GIVEN, _FAMILY = "(recipient ?)?first ?name|vorname|prénom", "(recipient ?)?last ?name|surname|nachname"
_EMAIL = "(recipient ?)?e ?mail( ?ad+ress?e?)?|username"
_ID = "respon(se|dent) ?id|id"
_LABELS = [
    *sorted(key for key, role in keywords.BELIEFS.items() if role == "person"),
    *("name", "your name", "full name", "participant", r"name ?\d|what('s| is) your (full )?name"),
    *("nom|nombre|nome|naam|namn|navn|nimi", _GIVEN, _FAMILY, "email", _EMAIL, "respondent id", _ID),
]
"""What may head the people of a survey, best first."""
_MOST_DIGITS = 5
"""A longer id is unique to its response. A shorter one starts again in each survey."""


def _headed(columns: list[ExportColumn], label: str) -> list[ExportColumn]:
    return [column for column in columns if any(re.fullmatch(label, each) for each in column.words)]


def naming_columns(columns: list[ExportColumn]) -> list[ExportColumn]:
    """Those that may say who answers, best first."""
    headed = (column for label in _LABELS for column in _headed(columns, label))
    return [*dict.fromkeys([*headed, *filter(holds_emails, columns)])]


def _names_nobody(column: ExportColumn) -> bool:
    """In place of each address, Microsoft Forms writes its language's word for anonymous."""
    said = {cell.shown for cell in column.cells}
    stand_in = len(said) == 1 < len(column.cells) and "@" not in said.pop()
    return all(map(is_anonymous, column.cells)) or (stand_in and bool(_headed([column], _EMAIL)))


class Respondents:
    """Names the responses of one table by the best column that anybody filled in."""

    def __init__(
        self, draft: Draft, questions: SurveyColumns, labels: list[ExportColumn], exported: bool
    ) -> None:
        self._draft, self._questions = draft, questions
        filled = [column for column in labels if not _names_nobody(column)]
        self.columns = filled[:1]
        if _headed(self.columns, _GIVEN):
            self.columns += [column for column in _headed(filled, _FAMILY)[:1] if column is not filled[0]]
        self._emails = [column for column in filled if holds_emails(column)][:1]
        self._numbered = exported and bool(_headed(self.columns, _ID))
        self.left_out: list[CellRow] = []
        """Unfinished responses of people who also finished one."""
        self.namesakes: list[CellRow] = []
        """Responses with one name and different addresses."""

    def _cells(self, row: CellRow, columns: list[ExportColumn]) -> list[Cell]:
        return [cell for column in columns if (cell := row.get(column.index)) and not is_anonymous(cell)]

    def _name(self, row: CellRow) -> str:
        cells, grid = self._cells(row, self.columns), self._draft.grid
        if not cells:
            sheet = f"{first(row).sheet} " if len(grid.sheets) > 1 else ""
            return self._unused(f"{sheet}row {first(row).row}")
        cell = cells[0]._replace(value=" ".join(map(grid.text, cells))) if len(cells) > 1 else cells[0]
        if self._numbered and cell.shown.isdigit() and len(cell.shown) <= _MOST_DIGITS:
            return self._unused(cell.shown)
        return self._questions.person(self._draft, cell)

    def _unused(self, name: str) -> str:
        """An earlier file's `row 2` is somebody else."""
        spellings = (f"{name} ({k})" if k > 1 else name for k in count(1))
        return next(each for each in spellings if each not in self._questions.earlier_people)

    def named(self, rows: list[CellRow], status: ResponseStatus) -> dict[str, CellRow]:
        alike: dict[str, list[tuple[str, CellRow]]] = defaultdict(list)
        for row in rows:
            alike[person_key(name := self._name(row))].append((name, row))
        people: dict[str, CellRow] = {}
        for responses in alike.values():
            people |= self._told_apart(responses, status) if len(responses) > 1 else responses
        return dict(sorted(people.items(), key=lambda item: first(item[1]).row))

    def _told_apart(self, responses: list[tuple[str, CellRow]], status: ResponseStatus) -> dict[str, CellRow]:
        by_address = {
            cell.shown.lower(): (f"{name} ({cell.shown})", row)
            for name, row in responses
            for cell in self._cells(row, self._emails)
        }
        if len(by_address) == len(responses):
            self.namesakes += [row for _, row in responses]
            return dict(by_address.values())
        finished = [(name, row) for name, row in responses if not status.is_unfinished(row)]
        if len(finished) == 1:
            self.left_out += [row for _, row in responses if row is not finished[0][1]]
            return dict(finished)
        (name, one), (_, other), *_ = finished or responses
        earlier, later = ([*self._cells(row, self.columns), first(row)][0] for row in (one, other))
        problem = f"{show(name)} has answered already, in {earlier.address}."
        raise self._draft.grid.error(later, problem, "Keep one of the rows, or tell the two people apart.")
