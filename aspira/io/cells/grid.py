"""Cells with their places, and what each holds. Nothing here knows what a study is."""

from __future__ import annotations

import json
import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from aspira.io.cells.numbers import decimal_marks, readings
from aspira.study import Fault, Place, StudyError, show

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\xad"))
_ERROR = re.compile(r"#(?:[^\W\d][\w/¡]*[!?]|[¡¿]\S+|N/[AD]|NV|##+)|Err:5\d\d")
_TRUE = "true yes y on 1 wahr ja vrai oui verdadero sí si vero verdadeiro sim waar sant sand sann tosi prawda"
_FALSE = "false no n off 0 falsch nein faux non falso não onwaar nee falskt falsk usann epätosi fałsz"
FLAGS = dict.fromkeys(f"{_TRUE} pravda igaz doğru истина да ✓".split(), True) | dict.fromkeys(
    f"{_FALSE} nepravda hamis yanlış ложь нет ✗".split(), False
)


@dataclass(frozen=True)
class Unusable:
    """What a cell holds in place of a value. It is a fault only if the cell is needed."""

    problem: str
    remedy: str
    text: str = ""
    """What the cell shows."""


class Moment(Unusable):
    """A date or a time, with its ISO text. A table of data may hold one, and a study may not."""


class Cell(NamedTuple):
    value: str | int | float | bool | Unusable
    sheet: str
    """Empty in a text file."""
    row: int
    column: int
    """Negative in a sheet that is read from right to left."""
    formula: str | None = None
    percent: bool = False
    """Whether a workbook shows its number as a percentage."""

    @property
    def address(self) -> str:
        sheet = self.sheet if re.fullmatch(r"\w*", self.sheet) else f"'{self.sheet}'"
        return f"{sheet}{'!' * bool(sheet)}{letters(abs(self.column))}{self.row}"

    @property
    def shown(self) -> str:
        if isinstance(self.value, Unusable):
            return f"={self.formula.lstrip('=')}" if self.formula else "(no usable value)"
        return self.value if isinstance(self.value, str) else show(self.value)


CellRow = dict[int, Cell]
"""The filled cells by column, from left to right. Rows and columns count from 1."""


@dataclass
class Sheet:
    name: str
    rows: list[CellRow] = field(default_factory=list)
    """Only those that hold something."""
    hidden: bool = False


def letters(column: int) -> str:
    return letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.translate(_INVISIBLE).split()))


def typed(text: str) -> str | Unusable:
    """A cell's text without stray spaces, unless it is a spreadsheet's error value."""
    text = tidy(text)
    if text.startswith(("#", "Err:")) and _ERROR.fullmatch(text):
        return Unusable(
            f"The cell holds the error {text[:40]}.", "Mend its formula, or type the value.", text
        )
    return text


def unquoted(text: str) -> str:
    """Text in double quotes is a JSON string, which can hold anything and is never a keyword or formula."""
    if text.startswith('"'):
        try:
            return str(json.loads(text))
        except ValueError:
            pass
    return text


def place(name: str, cell: Cell) -> Place:
    return Place(", ".join(filter(None, (name, cell.address))), None if cell.sheet else cell.row)


@dataclass
class Grid:
    """A file's sheets. Its methods read a cell as one type, or raise a `StudyError` that names the cell."""

    name: str
    sheets: list[Sheet]
    separator: str | None = None

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark, if the numbers that are stored as text agree on one."""
        values = (cell.value for sheet in self.sheets for row in sheet.rows for cell in row.values())
        marks = decimal_marks(value for value in values if isinstance(value, str))
        return marks.pop() if len(marks) == 1 else "mixed" if marks else None

    @cached_property
    def _unpadded(self) -> set[tuple[str, int]]:
        """The columns with a plain whole number, in a file where nothing is padded to look like 0.500."""
        cells = [cell for sheet in self.sheets for row in sheet.rows for cell in row.values()]
        if any(re.search(r"(?<![0-9.,])0[.,][0-9]{2}0(?![0-9])", cell.shown) for cell in cells):
            return set()
        whole = (cell for cell in cells if isinstance(cell.value, str) and cell.value.isdecimal())
        return {(cell.sheet, cell.column) for cell in whole if cell.value != "0"}

    def _is_out_of_style(self, cell: Cell, text: str) -> bool:
        """Whether 9.600 stands among numbers like 125: a format that pads 9.6 would pad those too."""
        padded = re.search(rf"[{self.decimal}][0-9]00(?![0-9])", text)
        return bool(padded) and (cell.sheet, cell.column) in self._unpadded

    def error(self, cell: Cell, problem: str, remedy: str) -> StudyError:
        return StudyError(Fault("", problem, remedy, *place(self.name, cell)))

    def value(self, cell: Cell) -> str | int | float | bool:
        if isinstance(cell.value, Unusable):
            raise self.error(cell, cell.value.problem, cell.value.remedy)
        return cell.value

    def text(self, cell: Cell) -> str:
        value = self.value(cell)
        return unquoted(value) if isinstance(value, str) else show(value)

    def flag(self, cell: Cell) -> bool:
        flag = FLAGS.get(self.text(cell).lower())
        if flag is None:
            raise self.error(
                cell, f"{show(cell.value)} is not true or false.", "Write TRUE or FALSE, or leave it empty."
            )
        return flag

    def number(self, cell: Cell) -> int | float:
        value = self.value(cell)
        if not isinstance(value, str | bool):
            return value
        text = value if isinstance(value, str) else show(value)
        if self.separator == "," and re.fullmatch("0[0-9][0-9]", text):
            raise self.error(
                cell,
                f"{text!r} looks like the end of a number that a comma has split in two.",
                "Write numbers without thousands separators.",
            )
        found = readings(text)
        if not found:
            raise self.error(cell, *_no_number(text))
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if self.decimal in found and not self._is_out_of_style(cell, text):
            return found[self.decimal]
        # Commas between cells go with decimal points, but nobody pads a lone decimal to 1.500.
        if self.separator == "," and self.decimal is None and re.search(r"\.[0-9][0-9][1-9]", text):
            return found["."]
        small, large = sorted(found.values(), key=abs)
        raise self.error(
            cell,
            f"{show(text)} may mean {show(small)} or {show(large)}: the file's other numbers do not settle "
            "whether its mark is a decimal mark or a thousands separator.",
            f"Write {show(large)}, or give the decimal a fourth place.",
        )


def _no_number(text: str) -> tuple[str, str]:
    if re.fullmatch(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{1,2}[-. ]+[^\W\d]{3}|[^\W\d]{3}[- ]\d\d", text):
        return f"{show(text)} is a date, which a spreadsheet may have made of a number.", "Retype the number."
    if text.startswith("="):
        return f"{show(text)} is a formula with no value.", "Type the number, or save the file as .xlsx."
    return f"{show(text)} is not a number.", "Write a number, such as 1250.5 or 70%, with no unit or words."
