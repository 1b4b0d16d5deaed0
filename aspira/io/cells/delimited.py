"""The cells of a text file, whichever separator it has."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from aspira.io.cells.grid import Cell, Grid, Sheet, typed
from aspira.io.cells.numbers import readings
from aspira.io.text import decode, file_error
from aspira.study import limits

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


def read_delimited(data: bytes | str, name: str) -> Grid:
    separator, rows = split_rows(data, name, lambda sample: max(",;\t", key=lambda mark: _fit(sample, mark)))
    sheet = Sheet("")
    for number, fields in enumerate(rows, 1):
        values = ((j, typed(field)) for j, field in enumerate(fields, 1) if field)
        if row := {j: Cell(value, "", number, j) for j, value in values if value}:
            sheet.rows.append(row)
    return Grid(name, [sheet], separator)


def split_rows(data: bytes | str, name: str, guess: Callable[[str], str]) -> tuple[str, Iterator[list[str]]]:
    """The separator, which is declared or else guessed from the text's start, and each row's fields."""
    text = decode(data, name)
    # Spreadsheets hide the `sep=` line, so rows count from the next, as they do on the screen.
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else guess(text[:50_000])
    if separator in '" ':
        raise file_error(name, 1, f"{separator!r} cannot separate cells.", "Use commas, semicolons or tabs.")
    if '" ' in text:
        text = re.sub(rf'(?<=") ++(?={re.escape(separator)}|$)', "", text, flags=re.MULTILINE)
    return separator, _rows(text, name, separator)


def _rows(text: str, name: str, separator: str) -> Iterator[list[str]]:
    count = number = 0
    try:
        for fields in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True):
            number += 1
            if (count := count + len(fields) - fields.count("")) > limits.CELLS:
                raise file_error(
                    name, number, f"The file has over {limits.CELLS:,} cells.", "Use a smaller table."
                )
            yield fields
    except csv.Error as error:
        raise file_error(
            name,
            number + 1,
            f"The row cannot be split into cells: {error}.",
            "Close each quotation mark, and double any inside a cell.",
        ) from None


def _fit(sample: str, separator: str) -> int:
    """How many cells come out whole: the wrong separator leaves the right one inside them."""
    whole = 0
    with suppress(csv.Error):
        for fields in csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True):
            if len(fields) > 1:
                whole += sum(not re.search("[,;\t]", field) or bool(readings(field)) for field in fields)
    return whole
