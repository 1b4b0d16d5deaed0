"""Files in and out."""

from aspira.io.cells.locales import csv_style
from aspira.io.cells.numbers import spelt, spelt_for_csv
from aspira.io.loading import (
    READERS,
    StudySource,
    cell_texts,
    file_contents,
    holds_model,
    load,
    loads,
    read_answers,
    read_table,
    sheet_names,
    with_answers,
)
from aspira.io.text import decode
from aspira.io.upgrading import rewrite_study, upgrade_study
from aspira.io.writing import FORMATS, write_study

__all__ = [
    "FORMATS",
    "READERS",
    "StudySource",
    "cell_texts",
    "csv_style",
    "decode",
    "file_contents",
    "holds_model",
    "load",
    "loads",
    "read_answers",
    "read_table",
    "rewrite_study",
    "sheet_names",
    "spelt",
    "spelt_for_csv",
    "upgrade_study",
    "with_answers",
    "write_study",
]
