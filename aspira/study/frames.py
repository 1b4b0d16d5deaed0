"""The cells of a pandas or Polars frame, series or index. Neither library is imported here."""

from __future__ import annotations

import sys
from collections.abc import KeysView, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from aspira.study import limits
from aspira.study.errors import StudyError


@dataclass(frozen=True)
class FrameData:
    headers: list[tuple[object, ...]]
    """Each column's name, in one part or several. Empty if there are only keys, without a name."""
    rows: list[Any]
    keys: int = 0
    """How many of the first columns were the frame's index."""


def frame_data(value: Any) -> FrameData | None:
    """None unless the value is a frame, or a sequence of keys other than a list."""
    if isinstance(value, range | KeysView) or (isinstance(value, np.ndarray) and value.ndim == 1):
        limits.check("", len(value), limits.CELLS, "cells")
        return FrameData([], list(map(_cell, value)))
    if value is None or isinstance(value, list | tuple | dict | str | int | float):
        return None
    if pandas := sys.modules.get("pandas"):
        if isinstance(value, pandas.Index | pandas.api.extensions.ExtensionArray):
            several = isinstance(value, pandas.MultiIndex)
            value = pandas.DataFrame(index=value) if several else pandas.Series(value)
        if isinstance(value, pandas.DataFrame | pandas.Series):
            return _from_pandas(value, pandas)

    import narwhals

    frame = narwhals.from_native(value, pass_through=True, allow_series=True)
    if isinstance(frame, narwhals.Series):
        return _gathered([frame.name or None], [frame])
    if isinstance(frame, narwhals.LazyFrame):
        frame = frame.head(limits.CELLS // max(1, len(frame.collect_schema())) + 1).collect()
    if not isinstance(frame, narwhals.DataFrame):
        return None
    return _gathered(frame.columns, list(frame.iter_columns()))


def _from_pandas(value: Any, pandas: Any) -> FrameData:
    import narwhals

    index, lone = value.index, value.ndim == 1
    names = [value.name] if lone else list(value.columns)
    columns = [value] if lone else [value.iloc[:, j] for j in range(len(names))]
    # Whole numbers without a name only count the rows, unless they are all that labels a bare matrix.
    bare = bool(names) and not any(isinstance(name, str | tuple) for name in names)
    labels_matrix = bare and not (lone and index.equals(pandas.RangeIndex(len(index))))
    if (
        index.names == [None]
        and (pandas.api.types.is_integer_dtype(index) or index.empty)
        and not labels_matrix
    ):
        levels = []
    else:
        levels = [pandas.Series(index.get_level_values(k)) for k in range(index.nlevels)]
    index_names = [
        level.name if level.name is not None else "index" if len(levels) == 1 else f"level_{k}"
        for k, level in enumerate(levels)
    ]
    # `set_index(..., drop=False)` leaves a copy of the index among the columns.
    kept = [
        (name, column)
        for name, column in zip(names, columns, strict=True)
        if not any(name == level.name and level.equals(column.reset_index(drop=True)) for level in levels)
    ]
    series = [narwhals.from_native(one, series_only=True) for one in (*levels, *(one for _, one in kept))]
    return _gathered([*index_names, *(name for name, _ in kept)], series, len(levels))


def _gathered(names: Sequence[object], columns: Sequence[Any], keys: int = 0) -> FrameData:
    if not columns:
        raise StudyError.at("", "The frame has no columns.", "Give it at least a column of keys.")
    limits.check("", len(columns) * len(columns[0]), limits.CELLS, "cells")
    cells = list(map(_cells, columns))
    if len(names) == 1 and names[0] is None:
        return FrameData([], cells[0])
    parts = [name if isinstance(name, tuple) else ("value" if name is None else name,) for name in names]
    return FrameData([tuple(map(_cell, one)) for one in parts], list(zip(*cells, strict=True)), keys)


def _cells(column: Any) -> list[object]:
    import narwhals

    # In single precision, 0.1 would come out as 0.10000000149.
    convert = (lambda cell: float(str(np.float32(cell)))) if column.dtype == narwhals.Float32 else _cell
    blanks = column.is_null().to_list()
    return [None if blank else convert(cell) for cell, blank in zip(column.to_list(), blanks, strict=True)]


def _cell(value: object) -> object:
    """What is neither a number nor a date becomes its text, so that a column that is not used is no fault."""
    if isinstance(value, np.timedelta64):
        return str(value)
    if value is None or isinstance(value, str | int | float | date | Decimal | np.generic):
        return value
    if isinstance(value, list | tuple | np.ndarray) and all(isinstance(item, str) for item in value):
        return ", ".join(value)
    return float(value) if isinstance(value, Real) else str(value)
