"""A table's cells, as a file or the study gives them."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from aspira.study import limits
from aspira.study.document.tables import TableSpec, key_text
from aspira.study.document.values import Numeral, show
from aspira.study.errors import StudyError, suggest

PLAIN_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
"""Text that counts as a number where one is needed."""
TOTAL_WORDS = (
    "total|totals|totale|totaal|totalt|totaux|sum|summe|summa|suma|soma|somme|gesamt|gesamtsumme|insgesamt|"
    "gesamtergebnis|razem|ogółem|celkem|összesen|yhteensä|i alt|toplam|итого|всего|合計|合计|总计|∑"
)
TOTAL = re.compile(
    rf'[^\w"]*(?:grand |sub[- ]?|sous-|zwischen|overall )?(?:{TOTAL_WORDS})'
    r"(?: général| general| geral)?(?: \(.*\))?\W*",
    re.IGNORECASE,
)
"""The name of a row or a column that sums up the others."""


@dataclass(frozen=True)
class BadCell:
    """A cell that cannot be read safely, such as `1,000` or `#REF!`. It is a fault only if it is needed."""

    text: str
    problem: str
    remedy: str
    is_text: bool = False
    """Whether its text can still serve as a key, although it is no sure number."""


class RowNote(str):
    """A note on whether a row is an item. That can change the plan, so a result repeats it as a warning."""


TableValue = str | float | bool | BadCell | None
"""`None` is a blank. A date is its ISO text. A number that was spelt in another way is a `Numeral`."""


@dataclass(frozen=True, eq=False)
class TableData:
    """Headers and cells, with where they came from. It knows nothing of keys, and it pickles."""

    header: tuple[str, ...]
    """Each different from the others."""
    columns: Sequence[Sequence[TableValue]]
    """One for each header, all of one length."""
    source: str = ""
    """What comes before a cell's address in a message, such as `plan.xlsx, Demand!` or `costs.csv, `."""
    row_numbers: Sequence[int] = ()
    """Of each row in its file. Empty for a table that is written in the study."""
    letters: Sequence[str] = ()
    """Of each column in its file."""
    notes: Sequence[str] = ()
    """Sentences on how the file was understood, such as which rows were left out."""

    def __len__(self) -> int:
        return len(self.columns[0])

    def place(self, row: int, column: int) -> str:
        """Where a cell is, counting from 0."""
        if not self.row_numbers:
            return f"row {row + 1}"
        return f"{self.source}{self.letters[column]}{self.row_numbers[row]}"

    def column(self, name: str) -> int:
        """The header that is `name`, or else the one that has the same dotted form."""
        if name in self.header:
            return self.header.index(name)
        fitting = self.fitting(name)
        if len(fitting) == 1:
            return fitting[0]
        raise self.no_single_column(name)

    def fitting(self, name: str) -> list[int]:
        return self._by_dotted.get(dotted(name), [])

    def no_single_column(self, name: str) -> StudyError:
        if fitting := [self.header[j] for j in self.fitting(name)]:
            problem = f"{show(name)} fits the columns {show(fitting[0])} and {show(fitting[1])}."
            return StudyError.at("", problem, f'Name one exactly, as in p["{fitting[0]}"].')
        near = suggest(name, self.header) or suggest(dotted(name), self._by_dotted)
        listed = ", ".join(map(show, self.header[:12])) + ", …" * (len(self.header) > 12)
        return StudyError.at("", f"There is no column {show(name)}.", f"{near}The columns are {listed}.")

    @property
    def has_spellings(self) -> bool:
        """Whether a number is spelt otherwise than JSON would, such as `007` or `1.10`."""
        numerals = (cell for column in self.columns for cell in column if isinstance(cell, Numeral))
        return any(cell.text != key_text(float(cell)) for cell in numerals)

    @cached_property
    def _by_dotted(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for j, header in enumerate(self.header):
            found.setdefault(dotted(header), []).append(j)
        return found


def dotted(header: str) -> str:
    """A header as it is written after a dot: `Cost (EUR)` is `cost_eur`."""
    plain = unicodedata.normalize("NFKC", header).casefold()
    # Combining marks are letters here, although `\w` lacks them.
    return "_".join("".join(c if unicodedata.category(c)[0] in "LNM" else " " for c in plain).split())


def inline_data(name: str, spec: TableSpec) -> TableData:
    """The table that a study's `rows` hold. Keys alone are a column with the table's own name."""
    rows, header = spec.rows, spec.columns
    if any(isinstance(row, dict) for row in rows):
        header = header or tuple(dict.fromkeys(key for row in rows if isinstance(row, dict) for key in row))
    elif not header and any(isinstance(row, list) for row in rows):
        raise StudyError.at("rows", "The rows are lists, and have no headers.", "List them under columns.")
    header = header or spec.key or (name,)
    for repeated in (one for one, count in Counter(header).items() if count > 1):
        raise StudyError.at("columns", f"{show(repeated)} heads two columns.", "Rename one.")
    limits.check("rows", len(rows) * len(header), limits.CELLS, "cells")
    cells = []
    for number, row in enumerate(rows):
        if isinstance(row, dict) and row.keys() <= set(header):
            row = [row.get(one) for one in header]
        cells.append(row if isinstance(row, list | dict) else [row])
        if isinstance(row, dict) or len(cells[-1]) != len(header):
            problem = f"{show(row)} does not fit the columns {show(list(header))}."
            raise StudyError.at(f"rows[{number}]", problem, "Give a cell for each, or null for a blank.")
    return TableData(header, list(zip(*cells, strict=True)) or [()] * len(header))


def inline_table(data: TableData, keys: Collection[str] | None = None) -> dict[str, Any]:
    """The table as a study holds it.

    A number keeps another spelling, as text, where that is among `keys`, or by default is plain digits.
    """

    def plain(cell: TableValue) -> object:
        if isinstance(cell, BadCell):
            # As plain text, 1.000 would pass for a number, and #REF! for a name.
            safe = cell.text in (keys or ()) or not PLAIN_NUMBER.fullmatch(cell.text)
            return cell.text if cell.is_text and safe else f"{cell.text} (unclear)"
        if isinstance(cell, Numeral) and (cell.text in keys if keys is not None else cell.text.isdigit()):
            return cell.text
        if isinstance(cell, float):
            if keys and "e" in (text := key_text(cell)) and text in keys:
                return text  # YAML would spell its exponent in another way.
            return int(cell) if cell.is_integer() and abs(cell) < limits.MAGNITUDE else float(cell)
        return cell

    rows = zip(*(map(plain, column) for column in data.columns), strict=True)
    return {"columns": list(data.header), "rows": list(map(list, rows))}


def cell_text(cell: TableValue) -> str:
    return cell.text if isinstance(cell, BadCell) else key_text(cell)
