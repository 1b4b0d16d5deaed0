"""What the cells of each column mean: numbers in any dress, dates, flags, blanks or text."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from aspira.io.cells.grid import FLAGS
from aspira.io.cells.numbers import readings
from aspira.io.tables.dates import date_readings, read_dates
from aspira.study import BadCell, TableValue, key_text, show
from aspira.study.document.values import Numeral

Raw = str | float | bool | BadCell
"""A cell as its file has it. A blank is empty text."""

MISSING = {"n/a", "na", "n.a.", "n/d", "nan", "null", "<na>", "\\n", "k.a.", "-", "--", "–", "—", "−"}
"""No value, among numbers. Among words they are words: NA may be North America."""
_FLAGS = {
    word: flag for word, flag in FLAGS.items() if len(word) > 3 and word not in ("nein", "sand", "sant")
}
"""What spreadsheets write for TRUE and FALSE. Yes and no stay text."""
_CURRENCY = re.compile(
    r"(?:US|AU|CA|NZ|HK|MX|[RACS])?\$|[€£¥₹₩₽₺₪₫₱₦฿₴]|(?<![^\W\d])(?:zł|Kč|kr\.?|Ft|lei|Fr\.|Rs\.?|"
    r"(?:EUR|USD|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|SGD|HKD)(?![-\d]\d*$))(?![^\W\d])"
    r"|(?:EUR|USD|GBP|CHF)(?=\d)"
)
_SAME_CURRENCY = {"EUR": "€", "USD": "$", "US$": "$", "GBP": "£", "PLN": "zł", "kr.": "kr"}
_MAY_BE_NUMBER = re.compile(r"[^\d]{0,7}\d[-+\d.,'’ eE．，]*+[^\d]{0,7}")
_POINTED = re.compile(r"-?[0-9]{1,30}\.[0-9]+")
_TWO_WAYS = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN = {
    mark: re.compile(rf"(?:-?[0-9]{{1,30}}(?:[{mark}][0-9]+)?(?:[eE][-+][0-9]{{1,2}})?\n)*+") for mark in ".,"
}
_SAMPLE = 200
"""Different texts that show whether a column has any numbers or dates."""


def number_readings(text: str) -> dict[str, int | float]:
    """As `readings`, with more currencies and the habits of ledgers: `$(5)`, `5-`, `5,-` and `$ -`."""
    if _POINTED.fullmatch(text) and not _TWO_WAYS.fullmatch(text):
        return {".": float(text)}
    if not _MAY_BE_NUMBER.fullmatch(text):
        nil = len(text) < 7 and text not in MISSING and _CURRENCY.sub("", text).strip() in ("-", "–", "—")
        return dict.fromkeys(".,", 0) if nil else {}
    if not (found := readings(text)):
        bare = re.sub(r"([.,])[-–]+$", r"\g<1>0", _CURRENCY.sub("", text, count=1).strip())
        bare = f"-{bare[:-1]}" if bare.endswith("-") else bare
        found = readings(bare) if bare != text else {}
    return {mark: value for mark, value in found.items() if math.isfinite(value)}


def is_number(cell: object) -> bool:
    return bool(number_readings(cell)) if isinstance(cell, str) else isinstance(cell, float)


def is_figure(cell: object) -> bool:
    """Whether a cell is a number or a date."""
    return is_number(cell) or (isinstance(cell, str) and bool(date_readings(cell)))


def is_word(cell: object) -> bool:
    return isinstance(cell, str) and bool(cell) and cell.lower() not in MISSING and not is_figure(cell)


def stays_text(text: str) -> bool:
    """Whether text is read as itself in any column."""
    return is_word(text) and text.lower() not in _FLAGS


def numeral(value: float, text: str) -> float:
    """The number, which keeps `text` if that is not how it would be written."""
    if repr(value).removesuffix(".0") == text != "-0":
        return value
    spelt = Numeral(value)
    spelt.text = text
    return spelt


def shown(cell: Raw | None) -> str:
    return cell.text if isinstance(cell, BadCell) else key_text(cell)


@dataclass(frozen=True)
class Conventions:
    """What is known of how a file writes numbers and dates."""

    decimal: str | None = None
    dates: str | None = None
    separator: str | None = None


_NO_UNIT = (
    "k|m|mn|bn|mio|mrd|tsd|thousand|[mb]illion\\w*|[ap]m|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
)
"""A multiplier would make the number a wrong one, and the others belong to times and dates."""


class _Column:
    """Each different text is read once, and a column of plain numbers all at once."""

    def __init__(self, cells: Sequence[Raw]) -> None:
        self.cells = cells
        self.texts = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and cell]
        lines = "\n".join([*self.texts, ""])
        self.plain = next((mark for mark, form in _PLAIN.items() if form.fullmatch(lines)), None)
        telling: Iterable[str] = self.texts
        if self.plain:
            # One number of each kind says all that the rest would.
            marked = self.texts if self.plain in lines else []
            sure = (text for text in marked if self.plain in text and not _TWO_WAYS.fullmatch(text))
            telling = list(islice(sure, 1)) or (self.texts if marked else [])
        elif len(self.texts) > _SAMPLE and all(map(is_word, self.texts[:_SAMPLE])):
            telling = []
        self.numbers = {text: found for text in telling if (found := number_readings(text))}
        self.doubtful = [text for text, found in self.numbers.items() if len(set(found.values())) > 1]
        self.marks = {next(iter(found)) for found in self.numbers.values() if len(found) == 1}
        self.numeric = bool(self.plain)
        if not self.plain and (self.numbers or not {float, Numeral}.isdisjoint(map(type, cells))):
            words = sum(text not in self.numbers and text.lower() not in MISSING for text in self.texts)
            self.numeric = words <= len(self.numbers) + sum(isinstance(cell, float) for cell in cells)

    def habit(self, separator: str | None) -> str | None:
        """The decimal mark that the look of the doubtful numbers implies, if nothing proves one."""
        marks = {mark for text in self.doubtful for mark in ".," if mark in text}
        if len(marks) != 1:
            return None
        mark = marks.pop()
        other = "," if mark == "." else "."
        padded = [re.search(r"[.,]\d\d0", text) for text in self.doubtful]
        # A format that pads 1.5 to 1.500 would pad 950 too.
        if any(padded) and any(re.fullmatch(r"\D*[1-9]\d\d?\D*", text) for text in self.numbers):
            return other
        if all(re.search(r"[$£¥₹].*,|\.\d\d0 ?€", text) for text in self.doubtful):
            return other
        return "." if separator == "," and (mark == "," or not all(padded)) else None

    def read(self, mark: str | None, stated: Conventions) -> list[TableValue]:
        meant: dict[Any, TableValue] = {"": None}
        if self.plain and (mark == self.plain or not self.numbers):
            pointed = (text.replace(",", ".") for text in self.texts) if self.plain == "," else self.texts
            meant.update(zip(self.texts, map(numeral, map(float, pointed), self.texts), strict=True))
        elif self.texts and all(text.lower() in _FLAGS or text.lower() in MISSING for text in self.texts):
            flags = {text: _FLAGS.get(text.lower()) for text in self.texts}
            meant |= flags if self.numeric or any(flag is not None for flag in flags.values()) else {}
        else:
            numbers = {text: number_readings(text) for text in self.texts} if self.plain else self.numbers
            meant |= {text: _number(text, found, mark, stated.decimal) for text, found in numbers.items()}
            if self.numeric:
                meant |= dict.fromkeys(text for text in self.texts if text.lower() in MISSING)
                meant |= _mixed_units(numbers)
            if any(map(date_readings, self.texts[:_SAMPLE])):
                meant |= read_dates(self.texts, stated.dates)
        return list(map(meant.get, self.cells, self.cells))


def read_columns(
    header: Sequence[str],
    cells: Iterable[Sequence[Raw]],
    stated: Conventions,
    notes: list[str],
    *,
    exported: bool = False,
) -> list[list[TableValue]]:
    """A decimal mark is the stated one, or the column's, or the file's. Any guess is added to `notes`."""
    cells = list(cells)
    units = [_shared_unit(each) if j and not exported else "" for j, each in enumerate(cells)]
    columns = [
        _Column([str(cell).removesuffix(unit) for cell in each] if unit else each)
        for each, unit in zip(cells, units, strict=True)
    ]
    # A first column such as 1.1, 1.2 may number the rows in any locale.
    proved = {
        mark for j, column in enumerate(columns) if column.numeric for mark in column.marks - {"." * (not j)}
    }
    habits = [column.habit(stated.separator) for column in columns]
    values, habitual = [], set(filter(None, habits))
    for name, column, habit in zip(header, columns, habits, strict=True):
        marks = column.marks or proved or ({habit} if habit else habitual)
        mark = stated.decimal or (next(iter(marks)) if len(marks) == 1 else None)
        if habit and not column.marks and mark != habit and not stated.decimal and stated.separator != ",":
            mark = None
        values.append(column.read(mark, stated))
        if mark and column.doubtful and not (stated.decimal or column.marks):
            text = column.doubtful[0]
            if mark == "," or "," in text:
                notes.append(f"In {show(name)}, {text} is read as {show(column.numbers[text][mark])}.")
        elif mark == "," and column.marks and column.numeric and "A comma is the decimal mark." not in notes:
            notes.append("A comma is the decimal mark.")
        if column.numeric and not column.plain:
            for text in [text for text in column.texts if text.lower() in MISSING][:1]:
                notes.append(f"In {show(name)}, {show(text)} is read as a blank.")
    for j, unit in enumerate(units):
        if unit:
            notes.append(f"In {show(header[j])}, the numbers are in {show(unit.strip())}.")
            pairs = zip(values[j], cells[j], strict=True)
            values[j] = [
                numeral(value, str(cell)) if isinstance(value, float) else value for value, cell in pairs
            ]
    return values


def _shared_unit(cells: Sequence[Raw]) -> str:
    """The word after every number of a column, as in `8 weeks`, with its space."""
    first = next((cell for cell in cells if cell != ""), None)
    found = re.fullmatch(r"[-0-9.,]+( [^\W\d]+)", first) if isinstance(first, str) else None
    if not found or number_readings(found[0]) or re.fullmatch(_NO_UNIT, found[1][1:], re.IGNORECASE):
        return ""
    unit = found[1]
    alike = (
        isinstance(cell, str) and cell.endswith(unit) and number_readings(cell.removesuffix(unit))
        for cell in cells
        if cell != ""
    )
    return unit if all(alike) else ""


def _number(text: str, found: dict[str, int | float], mark: str | None, stated: str | None) -> TableValue:
    if mark in found:
        return numeral(float(found[mark]), text)
    if stated:
        problem = f"{show(text)} is no number with the decimal mark {stated!r}."
        return BadCell(text, problem, "Mend it, or the table's `decimal`.", is_text=True)
    small, *large = sorted(set(found.values()), key=abs)
    if not large:
        return numeral(float(small), text)
    return BadCell(
        text,
        f"{show(text)} may mean {show(small)} or {show(large[0])}: the table's other numbers do not settle "
        "whether its mark is a decimal mark or a thousands separator.",
        'Give the table `decimal: "."` or `decimal: ","`.',
        is_text=True,
    )


def _mixed_units(numbers: dict[str, dict[str, int | float]]) -> dict[str, BadCell]:
    """Numbers that cannot be added to the rest of their column."""
    signs = {text: _SAME_CURRENCY.get(m[0], m[0]) for text in numbers if (m := _CURRENCY.search(text))}
    usual = next(iter(signs.values()), "")
    odd = {
        text: (
            f"{show(text)} is in another currency than the {usual} above it.",
            "Convert the column to one.",
        )
        for text, sign in signs.items()
        if sign != usual
    }
    bare = [text for text in numbers if not text.endswith(("%", "％", "%)"))]
    if len(bare) < len(numbers) and 2 * len(bare) <= len(numbers):
        remedy = "Add the % sign, to it or to none."
        large = (text for text in bare if text not in signs and max(map(abs, numbers[text].values())) > 1)
        odd |= {text: (f"{show(text)} has no % sign, among percentages.", remedy) for text in large}
    return {text: BadCell(text, *why, is_text=True) for text, why in odd.items()}
