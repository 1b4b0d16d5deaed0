"""A study as the content of a file."""

from __future__ import annotations

from aspira.io.cells.locales import csv_style
from aspira.study import Study

FORMATS = ("yaml", "json", "xlsx", "csv", "lp", "mps", "nc")
"""What `aspira.export` writes. The first four hold the study itself."""


def write_study(study: Study, to: str, locale: str | None = None) -> bytes:
    """A file that needs no other. Each writer is imported only when it is used."""
    style = csv_style(locale)
    if to == "csv":
        from aspira.io.sheets.csv_writer import write_csv

        return write_csv(study.standalone(), style)
    if to == "xlsx":
        from aspira.io.sheets.workbook import write_workbook as write
    elif to == "yaml":
        from aspira.io.documents.writers import write_yaml as write
    else:
        from aspira.io.documents.writers import write_json as write
    return write(study.standalone())
