"""A table as a study names it or holds it."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from aspira.study import limits
from aspira.study.document.values import Number, Numeral, Spec, Text, show
from aspira.study.errors import StudyError
from aspira.study.frames import frame_data


def _plain(value: object) -> object:
    """A cell as JSON has it. Dates become their ISO text, and NaN a blank."""
    if isinstance(value, np.generic):
        value = value.astype("datetime64[us]").item() if isinstance(value, np.datetime64) else value.item()
    if isinstance(value, Decimal):
        value = float(value)
    if isinstance(value, date):
        return None if value != value else value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, str) and (len(value) > limits.TEXT_LENGTH or _SURROGATE.search(value)):
        raise StudyError.at(
            "", f"{show(value)} is too long, or is not valid Unicode.", "Shorten or retype it."
        )
    if isinstance(value, int) and abs(value) > 10**40:
        raise StudyError.at(
            "", "A cell has a number of over 40 digits.", "Put it in quotes, if it is a name."
        )
    if value is None or isinstance(value, str | int | float):
        return value
    raise StudyError.at("", f"{show(value)} cannot be a cell.", "Give a number, text, true, false or null.")


def _rows(rows: object) -> object:
    """Checked here, since pydantic would take ten times as long over a large table, and lose spellings."""
    if not isinstance(rows, list | tuple):
        raise StudyError.at(
            "",
            f"{show(rows)} is not a list of rows.",
            "Write a list, such as [{item: bolt}], or give a frame.",
        )
    limits.check("", sum(len(row) if isinstance(row, _SEVERAL) else 1 for row in rows), limits.CELLS, "cells")
    return [
        {key_text(_plain(name)): _plain(cell) for name, cell in row.items()}
        if isinstance(row, Mapping)
        else [_plain(cell) for cell in row]
        if isinstance(row, list | tuple)
        else _plain(row)
        for row in rows
    ]


def key_text(value: object) -> str:
    """A cell as a key. A number keeps the spelling that it had in its file."""
    if isinstance(value, str):
        return value
    if isinstance(value, Numeral):
        return value.text
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: ""}[value]
    return repr(float(value) + 0.0).removesuffix(".0") if isinstance(value, float) else str(value)


_SEVERAL = (list, tuple, Mapping)
_SURROGATE = re.compile("[\ud800-\udfff]")
_InlineCell = str | float | bool | None
_InlineRows = list[dict[str, _InlineCell] | list[_InlineCell] | str | float]
_Headers = Annotated[tuple[Text, ...], Field(min_length=1)]


class TableSpec(Spec):
    """A table of data: a file, or rows that are written in the study."""

    file: Text | None = Field(None, description="A CSV file or a workbook beside the study.")
    sheet: Text | None = Field(None, description="The workbook's sheet, if it has several.")
    columns: _Headers | None = Field(None, description="The headers, if each of the rows is a list.")
    rows: Annotated[Any, BeforeValidator(_rows, json_schema_input_type=_InlineRows)] = Field(
        None, description="Each a mapping of header to cell, a list of cells, or a key alone."
    )
    key: Annotated[
        _Headers | None,
        BeforeValidator(
            lambda key: key if key is None or isinstance(key, list | tuple) else [key],
            json_schema_input_type=Text | list[Text] | None,
        ),
    ] = Field(None, description="The column or columns that tell the rows apart (the first).")
    label: Text | None = Field(None, description="The column that names each row for readers (the key).")
    default: Number | None = Field(
        None, description="Stands for a blank cell, and for those of a missing row."
    )
    decimal: Literal[".", ","] | None = Field(None, description="The file's decimal mark, if it is unclear.")
    dates: Literal["day-first", "month-first"] | None = Field(
        None, description="How the file writes 01/02/2026."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_frame(cls, table: Any) -> Any:
        """A frame is copied into columns and rows. Its index is the key, unless one is stated."""
        if not isinstance(table, Mapping) or (frame := frame_data(table.get("rows"))) is None:
            return table
        if not frame.headers:
            return {**table, "rows": frame.rows}
        if table.get("columns") is not None:
            raise StudyError.at(
                "columns", "A frame has its own headers.", "Select or rename them in the frame."
            )
        headers = [
            " ".join(filter(None, (key_text(_plain(part)) for part in parts))) for parts in frame.headers
        ]
        index = {"key": headers[: frame.keys]} if frame.keys and table.get("key") is None else {}
        return {**table, "columns": headers, "rows": frame.rows, **index}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.file is None) == (self.rows is None):
            raise StudyError.at("", "A table has either a file or rows.", "Give one of them.")
        for key in ("columns",) if self.file is not None else ("sheet", "decimal", "dates"):
            if getattr(self, key) is not None:
                other = "rows" if self.file is not None else "file"
                raise StudyError.at(key, f"`{key}` goes with `{other}`.", "Remove it.")
        return self


def _long_form(value: Any) -> Any:
    if isinstance(value, str | os.PathLike):
        return {"file": os.fspath(value)}
    return value if isinstance(value, Mapping | TableSpec) else {"rows": value}


ShortTable = Annotated[
    TableSpec, BeforeValidator(_long_form, json_schema_input_type=str | _InlineRows | TableSpec)
]
"""A file's name, a list of rows or a frame stands for the whole table."""
