"""A survey's columns, from the one to three rows of headers that survey tools write."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

from aspira.io.cells.grid import FLAGS, Cell, CellRow, Grid, Moment, Unusable
from aspira.io.cells.numbers import readings
from aspira.io.sheets.blocks import Block, first
from aspira.io.sheets.keywords import UNSTATED, fold, word

_NO_ANSWER = {UNSTATED, "", "unknown", "n a", "na", "skip", "skipped", "no answer", "not sure", "k a", "n v"}
_NO_ANSWER |= {f"{i}{verb} know" for i in ("", "i ") for verb in ("don't", "don’t", "do not")}
_NO_ANSWER |= {"–", "—", "keine antwort", "sans réponse", "sin respuesta", "geen antwoord"}
_TIME = re.compile(r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}(?![\d.])|.{0,30}?\b\d{1,2}:\d\d\b.{0,20}$")
_BRACKETED = re.compile(r"\[([^\[\]]+)\]")
_CODED = re.compile(r"(\w+(?:\[\w+\])*)\.(?: |$)")
"""LimeSurvey's `code. text`."""
_PART_NUMBER = re.compile(r"(?:_\d{1,3})?(?:_TEXT)?$")
"""What Qualtrics adds to the name of a slider or a text box."""
_ANSWER_TYPES = {"response", "open ended response"}
"""What SurveyMonkey writes below a question that has no parts."""


def is_blank(cell: Cell) -> bool:
    return isinstance(cell.value, str) and word(cell) in _NO_ANSWER


def is_time(cell: Cell) -> bool:
    return isinstance(cell.value, Moment) or (isinstance(cell.value, str) and bool(_TIME.match(cell.value)))


def number_in(cell: Cell) -> float | None:
    """Roughly: the smaller reading, if it has two."""
    if isinstance(cell.value, str):
        return min(readings(cell.value).values(), key=abs, default=None)
    return None if isinstance(cell.value, bool | Unusable) else cell.value


def is_answer(cell: Cell) -> bool:
    return number_in(cell) is not None or cell.shown.lower() in FLAGS


@dataclass(eq=False)
class ExportColumn:
    """One column of a survey: its headers from the top down, and its filled cells."""

    index: int
    head: Cell
    """The cell that an error names."""
    texts: list[str]
    cells: list[Cell] = field(default_factory=list)

    @property
    def title(self) -> str:
        return " / ".join(self.texts)

    @cached_property
    def code(self) -> str:
        """The question's name in the tool, if the first header is one or begins with one."""
        top = self.texts[0] if self.texts else ""
        return coded[1] if (coded := _CODED.match(top)) else _PART_NUMBER.sub("", top)

    @cached_property
    def brackets(self) -> list[list[str]]:
        """What each header has in square brackets, the last first."""
        return [_BRACKETED.findall(text)[:-5:-1] for text in self.texts]

    @cached_property
    def names(self) -> list[str]:
        """Each header, and each piece of one, that may say what the column is."""
        return [*dict.fromkeys([*self.texts, self.code, *(tag for tags in self.brackets for tag in tags)])]

    @cached_property
    def words(self) -> set[str]:
        return {fold(name.rstrip("?")) for name in self.names}

    @property
    def part(self) -> str:
        """The row of a matrix, a constant sum or a grid: what follows the question that its rows share."""
        last = self.texts[-1] if self.texts else ""
        if last.endswith("]") and self.brackets[-1]:
            return self.brackets[-1][0]
        return last.rpartition(" - ")[2] if " - " in last or len(self.texts) > 1 else ""


def read_columns(grid: Grid, block: Block) -> tuple[list[ExportColumn], list[CellRow]]:
    """The columns, and the rows that are responses."""
    header, rows = block.header, block.rows
    below: CellRow = {}
    if rows and not _is_import_row(rows[0]) and _continues(header, rows[0], rows[1:4]):
        below, rows = rows[0], rows[1:]
    # Exports that are pasted one below another repeat their headers.
    heads = [_values(header), _values(below)]
    rows = [row for row in rows if not _is_import_row(row) and _values(row) not in heads]
    columns: dict[int, ExportColumn] = {}
    for j in sorted({*header, *below}):
        cells = [row[j] for row in (header, below) if j in row]
        texts = [grid.text(cell) for cell in cells if cell is cells[0] or word(cell) not in _ANSWER_TYPES]
        if j in below and j not in header and j - 1 in columns:
            texts = [*columns[j - 1].texts[:1], *texts]
        columns[j] = ExportColumn(j, cells[0], [*dict.fromkeys(texts)])
    for row in rows:
        for j, cell in row.items():
            if j not in columns:
                columns[j] = ExportColumn(j, cell, [])
            if not is_blank(cell):
                columns[j].cells.append(cell)
    return [columns[j] for j in sorted(columns)], rows


def _values(row: CellRow) -> dict[int, object]:
    return {j: cell.value for j, cell in row.items()}


def _is_import_row(row: CellRow) -> bool:
    return first(row).shown.startswith('{"ImportId"')


def _continues(header: CellRow, row: CellRow, later: list[CellRow]) -> bool:
    """Whether the row below the header is more of it, and no response."""
    if later and _is_import_row(later[0]):
        return True
    if any(word(cell) == "open ended response" for cell in row.values()):
        return True
    # The parts of one question may be headed by numbers, such as 5%.
    gaps = row.keys() - header.keys()
    alone = [cell for j, cell in row.items() if not gaps & {j, j + 1}]
    if any(is_answer(cell) or is_time(cell) for cell in alone):
        return False
    worded = {j for j, cell in row.items() if not (is_blank(cell) or is_answer(cell))}
    timed = {j for other in later for j, cell in other.items() if is_time(cell)}
    # Below the tool's own columns SurveyMonkey has nothing, and below each plain question the same words.
    texts = [row[j].shown for j in sorted(worded)]
    uniform = bool(texts) and texts.count(texts[0]) >= min(2, len(texts))
    return bool(
        timed & worded
        or (min(header) not in row and (gaps or (timed and uniform)))
        or any(_BRACKETED.search(row[j].shown) or word(row[j]) == word(header.get(j)) for j in worded)
    )
