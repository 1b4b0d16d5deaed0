"""How the spreadsheets of each locale write a CSV file."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from typing import NamedTuple

from aspira.study import StudyError, show

_COMMA = (
    "af az be bg bs ca cs da de el es et eu fi fr gl hr hu hy id is it ka kk lb lt lv mk nb nl nn no pl "
    "pt ro ru sk sl sq sr sv tr uk uz vi"
)
_POINT = "ar bn c cy en fil ga he hi ja ko ms mt posix sw ta th ur zh"
_SPANISH_POINT = "419 do gt hn mx ni pa pe pr sv us"
_ONE_NUMBER = re.compile(r"-?[0-9.]*,[0-9][-+0-9.e]*")
_NAME = re.compile(r"([a-z]+)(?:[-_][a-z]{4})?(?:[-_]([a-z]{2}|[0-9]{3}))?(?:[.@].*)?")


class CsvStyle(NamedTuple):
    decimal: str = "."
    separator: str = ","

    def file(self, rows: Iterable[Iterable[str]]) -> bytes:
        csv.writer(out := io.StringIO(), delimiter=self.separator).writerows(map(self._spaced, rows))
        text = out.getvalue()
        # Excel reads UTF-8 only after a byte-order mark.
        return text.encode("ascii" if text.isascii() else "utf-8-sig")

    def _spaced(self, row: Iterable[str]) -> list[str]:
        """A spreadsheet that expects semicolons takes the line `2,50` for a number, and saves `2,5`."""
        fields = list(row)
        if self.separator == "," and len(fields) == 2 and _ONE_NUMBER.fullmatch(",".join(fields)):
            fields[1] = f" {fields[1]}"
        return fields


_REGIONS = {
    **dict.fromkeys(("de-ch", "de-li", "it-ch"), CsvStyle(".", ";")),
    **{f"es-{region}": CsvStyle() for region in _SPANISH_POINT.split()},
    "en-za": CsvStyle(",", ";"),
}
"""Those that differ from their language."""


def csv_style(locale: str | None) -> CsvStyle:
    """The style of a locale such as `de`, `pt-BR` or `fr_FR.UTF-8`. Raises `StudyError`."""
    found = _NAME.fullmatch(str(locale or "en").lower())
    if not found or found[1] not in f"{_COMMA} {_POINT}".split():
        remedy = "Name a language, such as de for decimal commas and semicolons, or en for points and commas."
        raise StudyError.at("locale", f"{show(locale)} is not a known locale.", remedy)
    usual = CsvStyle(",", ";") if found[1] in _COMMA.split() else CsvStyle()
    return _REGIONS.get(f"{found[1]}-{found[2]}", usual)
