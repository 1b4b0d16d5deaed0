"""A copy of a workbook with a plan in it. Only the text of the cells that change is touched.

Saving through openpyxl would lose shapes, controls, parts of charts and every saved value.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Mapping
from xml.sax.saxutils import escape

from openpyxl.utils.cell import column_index_from_string, get_column_letter

from aspira.io.solver.book import Address, Book
from aspira.io.solver.formulas.calls import Calculator
from aspira.io.solver.values import CellContent, CellError, NotFollowed
from aspira.study import StudyError
from aspira.study.document.values import UNPRINTABLE

_AFTER_CALCULATION = "oleSize|customWorkbookViews|pivotCaches|smartTag|webPublish|fileRecoveryPr|extLst"
"""What follows `calcPr` in a workbook's part, whose order Excel insists on."""


def _element(tag: str) -> re.Pattern[str]:
    """Its groups are the prefix, the attributes and the content."""
    return re.compile(rf"<((?:\w+:)?){tag}(?=[\s/>])([^<>]*?)(?:/>|>(.*?)</\1{tag}\s*>)", re.DOTALL)


_DATA, _ROW, _CELL, _FORMULA, _CALCULATION = map(_element, ("sheetData", "row", "c", "f", "calcPr"))
_PLACE = re.compile(r"""\sr\s*=\s*["']\$?([A-Za-z]*)\$?(\d+)""")


def with_values(data: bytes, book: Book, plan: Mapping[Address, float]) -> bytes:
    """A formula that follows the plan gets its new value, or none if it cannot be worked out here."""
    replaced = [at for at in plan if at in book.formulas]
    origins = {formula.origin for at, formula in book.formulas.items() if at not in plan}
    for at in replaced:
        if book.formulas[at].array or at in origins:
            problem = f"The variable {at.name()} holds a formula that other cells share."
            raise StudyError.at("model", problem, "Type a number in its place.")
    calculator = Calculator(book, plan)
    changes: dict[str, dict[int, dict[int, CellContent]]] = defaultdict(lambda: defaultdict(dict))
    unknown = False
    for at in (*plan, *book.formulas):
        try:
            value, moves = calculator.cell(at), at in calculator.moving
        except StudyError:
            # Formulas apart from the model took all the steps allowed. The rest are left to the spreadsheet.
            value, moves = NotFollowed("takes too long"), True
        if moves or at not in book.values or book.uncalculated:
            changes[book.parts[at.sheet]][at.row][at.column] = value
            unknown |= isinstance(value, NotFollowed)

    sheets, copy = {part: sheet for sheet, part in book.parts.items()}, io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        for info in source.infolist():
            part, content = info.filename, source.read(info)
            if part in changes:
                content = _sheet(_text(content), sheets[part], changes[part], plan).encode()
            elif part == book.part and unknown:
                content = _recalculating(_text(content)).encode()
            elif replaced and part.endswith("calcChain.xml"):
                # It lists the formulas that are gone, and Excel makes it again.
                continue
            elif replaced and part.endswith(("[Content_Types].xml", ".rels")):
                content = re.sub(rb"<[^<>]*calcChain\.xml[^<>]*/>", b"", content)
            target.writestr(info, content)
    return copy.getvalue()


def _text(content: bytes) -> str:
    if b"\0" not in content:
        try:
            return content.decode()
        except UnicodeError:
            pass
    raise StudyError.at("model", "The workbook's sheets are not UTF-8.", "Save it in a spreadsheet program.")


def _sheet(
    text: str, sheet: str, rows: Mapping[int, Mapping[int, CellContent]], plan: Mapping[Address, float]
) -> str:
    if (data := _DATA.search(text)) is None:
        raise StudyError.at("model", f"The sheet {sheet!r} is damaged.", "Save it in a spreadsheet program.")
    prefix = data[1]

    def row(i: int, attributes: str, content: str) -> str:
        def cell(j: int, attributes: str, content: str) -> str:
            formula = None if Address(sheet, i, j) in plan else _FORMULA.search(content)
            kind, saved = _saved(rows[i][j])
            attributes = f' r="{get_column_letter(j)}{i}"{_without("r|t|vm", attributes)}{kind}'
            value = "" if saved is None else f"<{prefix}v>{saved}</{prefix}v>"
            return f"<{prefix}c{attributes}>{formula[0] if formula else ''}{value}</{prefix}c>"

        cells = _edited(content, _CELL, rows[i], cell)
        return f'<{prefix}row r="{i}"{_without("r|spans", attributes)}>{cells}</{prefix}row>'

    content = _edited(data[3] or "", _ROW, rows, row)
    return f"{text[: data.start()]}<{prefix}sheetData>{content}</{prefix}sheetData>{text[data.end() :]}"


def _edited(
    text: str, pattern: re.Pattern[str], places: Mapping[int, object], write: Callable[[int, str, str], str]
) -> str:
    """The rows or cells in the text, with those at `places` written anew, or put in where there are none."""
    pending, pieces, place, end = sorted(places, reverse=True), [], 0, 0
    for found in pattern.finditer(text):
        stated = _PLACE.search(found[2])
        place = (
            place + 1 if not stated else column_index_from_string(stated[1]) if stated[1] else int(stated[2])
        )
        pieces.append(text[end : found.start()])
        while pending and pending[-1] <= place:
            if (new := pending.pop()) < place:
                pieces.append(write(new, "", ""))
        pieces.append(write(place, found[2], found[3] or "") if place in places else found[0])
        end = found.end()
    return "".join((*pieces, *(write(new, "", "") for new in reversed(pending)), text[end:]))


def _saved(value: CellContent) -> tuple[str, str | None]:
    if isinstance(value, bool):
        return ' t="b"', str(int(value))
    if isinstance(value, float):
        return "", repr(value + 0.0).removesuffix(".0")
    if isinstance(value, str | CellError):
        text = UNPRINTABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(str(value)))
        return ' t="str"' if isinstance(value, str) else ' t="e"', text
    return "", None


def _without(names: str, attributes: str) -> str:
    return re.sub(rf"""\s(?:{names})\s*=\s*(?:"[^"]*"|'[^']*')""", "", attributes).rstrip()


def _recalculating(text: str) -> str:
    if found := _CALCULATION.search(text):
        start, end, prefix, attributes = *found.span(), found[1], _without("fullCalcOnLoad", found[2])
    elif found := re.search(
        rf"<(?:/(?=(?:\w+:)?workbook\s*>))?((?:\w+:)?)(?:{_AFTER_CALCULATION}|workbook\s*>)", text
    ):
        start, end, prefix, attributes = found.start(), found.start(), found[1], ""
    else:
        return text
    return f'{text[:start]}<{prefix}calcPr{attributes} fullCalcOnLoad="1"/>{text[end:]}'
