"""Files in and out."""

from aspira.io.loading import (
    StudySource,
    cell_texts,
    file_contents,
    load,
    loads,
    read_answers,
    read_table,
    sheet_names,
    with_answers,
)
from aspira.io.text import decode
from aspira.io.upgrading import upgrade_study
from aspira.io.writing import FORMATS, write_study

__all__ = [
    "FORMATS",
    "StudySource",
    "cell_texts",
    "decode",
    "file_contents",
    "load",
    "loads",
    "read_answers",
    "read_table",
    "sheet_names",
    "upgrade_study",
    "with_answers",
    "write_study",
]
