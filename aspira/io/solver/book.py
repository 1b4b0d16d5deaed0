"""A workbook's formulas, saved values, names and tables, straight from its XML.

openpyxl's readers give formulas or values but not both, and turn numbers into dates.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel

from aspira.io.solver.values import CellContent, CellError
from aspira.study import StudyError, limits

_PLAIN_SHEET = re.compile(r"[^\W\d]\w*")
TRUE = ("1", "true")


class Address(NamedTuple):
    sheet: str
    row: int
    column: int

    def name(self, home: str | None = None) -> str:
        """As a formula on the sheet `home` would write it."""
        cell = f"{get_column_letter(self.column)}{self.row}"
        if self.sheet == home:
            return cell
        plain = _PLAIN_SHEET.fullmatch(self.sheet)
        return f"{self.sheet}!{cell}" if plain else "'{}'!{}".format(self.sheet.replace("'", "''"), cell)


@dataclass(frozen=True)
class CellRange:
    """A rectangle of cells, with its last row and column."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, sheet: str, text: str) -> CellRange:
        left, top, right, bottom = (int(edge or 1) for edge in range_boundaries(text))
        return cls(sheet, top, left, bottom, right)

    @property
    def first(self) -> Address:
        return Address(self.sheet, self.top, self.left)

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def resized(self, height: int, width: int, down: int = 0, across: int = 0) -> CellRange:
        top, left = self.top + down, self.left + across
        return CellRange(self.sheet, top, left, top + height - 1, left + width - 1)

    def cells(self) -> Iterator[Address]:
        for i in range(self.top, self.bottom + 1):
            for j in range(self.left, self.right + 1):
                yield Address(self.sheet, i, j)


class SavedFormula(NamedTuple):
    text: str
    origin: Address
    """Where the text was written. A shared formula moves its references from there."""
    array: CellRange | None = None


class ListObject(NamedTuple):
    """What Excel calls a table."""

    area: CellRange
    columns: list[str]
    headers: int
    totals: int


@dataclass
class Book:
    """Names of ranges and tables are in lower case, as are the keys of `sheets`."""

    part: str
    active: str = ""
    sheets: dict[str, str] = field(default_factory=dict)
    parts: dict[str, str] = field(default_factory=dict)
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)
    """By sheet, which is `None` for the whole workbook's."""
    tables: dict[str, ListObject] = field(default_factory=dict)
    values: dict[Address, CellContent] = field(default_factory=dict)
    formulas: dict[Address, SavedFormula] = field(default_factory=dict)
    merged: list[CellRange] = field(default_factory=list)
    hidden_rows: set[tuple[str, int]] = field(default_factory=set)
    macros: bool = False
    uncalculated: bool = False
    """A library that writes formulas without working them out saves 0, and asks for a recalculation."""

    def model_sheets(self) -> list[str]:
        """Opening Solver's dialog leaves settings behind, so only variables make a model."""
        return [sheet for sheet in self.parts if self.names.get((sheet, "solver_adj"))]


def read_outline(archive: zipfile.ZipFile) -> Book:
    """The sheets and names, without any cell."""
    book = Book(next(part for kind, part in _links(archive, "").values() if kind == "officeDocument"))
    root, links = fromstring(archive.read(book.part)), _links(archive, book.part)
    order = []
    for entry in root.iterfind("{*}sheets/{*}sheet"):
        order.append(name := entry.attrib["name"])
        kind, part = links.get(next((v for k, v in entry.items() if k.endswith("}id")), ""), ("", ""))
        if kind == "worksheet":
            book.sheets[name.lower()], book.parts[name] = name, part
    for entry in root.iterfind("{*}definedNames/{*}definedName"):
        scope = entry.get("localSheetId")
        key = None if scope is None else order[int(scope)], entry.attrib["name"].lower()
        book.names[key] = (entry.text or "").strip().removeprefix("=")
    view = root.find("{*}bookViews/{*}workbookView")
    book.active = dict(enumerate(order)).get(0 if view is None else int(view.get("activeTab", 0)), "")
    book.uncalculated = any(one.get("fullCalcOnLoad") in TRUE for one in root.iterfind("{*}calcPr"))
    if shared := book.names.get((None, "solver_adj")):
        # Some programs lose the names' scope. The variables then say whose model it is.
        owner = shared.partition("!")[0].strip("'").replace("''", "'").lower()
        if (sheet := book.sheets.get(owner)) and (sheet, "solver_adj") not in book.names:
            lost = {(sheet, name): text for (scope, name), text in book.names.items() if scope is None}
            book.names |= {key: text for key, text in lost.items() if key[1].startswith("solver_")}
    return book


def read_book(data: bytes) -> Book:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        book = read_outline(archive)
        book.macros = b"macroEnabled.main" in archive.read("[Content_Types].xml")
        strings = [
            _text(item)
            for kind, part in _links(archive, book.part).values()
            if kind == "sharedStrings"
            for item in fromstring(archive.read(part)).iterfind("{*}si")
        ]
        for sheet, part in book.parts.items():
            with archive.open(part) as source:
                _read_sheet(book, sheet, source, strings)
            for kind, target in _links(archive, part).values():
                if kind == "table":
                    table = fromstring(archive.read(target))
                    book.tables[table.attrib["displayName"].lower()] = ListObject(
                        CellRange.of(sheet, table.attrib["ref"]),
                        [
                            _unescaped(one.attrib["name"]).lower()
                            for one in table.iterfind("*/{*}tableColumn")
                        ],
                        int(table.get("headerRowCount", 1)),
                        int(table.get("totalsRowCount", 0)),
                    )
    return book


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    folder, file = posixpath.split(part)
    try:
        root = fromstring(archive.read(posixpath.join(folder, "_rels", f"{file}.rels")))
    except KeyError:
        return {}
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in root
    }


def _read_sheet(book: Book, sheet: str, source: Any, strings: list[str]) -> None:
    shared: dict[str, SavedFormula] = {}
    i = spread = 0
    for _, element in iterparse(source):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            book.merged.append(CellRange.of(sheet, element.attrib["ref"]))
        if tag != "row":
            continue
        i, j, space = int(element.get("r", i + 1)), 0, element.tag.removesuffix("row")
        if element.get("hidden") in TRUE:
            book.hidden_rows.add((sheet, i))
        for cell in element.findall(space + "c"):
            j = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else j + 1
            at = Address(sheet, i, j)
            if (value := _value(cell, cell.findtext(space + "v"), strings)) is not None:
                book.values[at] = value
            if (found := cell.find(space + "f")) is None:
                continue
            kind, formula = found.get("t"), SavedFormula(found.text or "", at)
            if kind == "shared":
                book.formulas[at] = shared.setdefault(found.attrib["si"], formula)
            elif kind in ("array", "dataTable"):
                area = CellRange.of(sheet, found.get("ref") or at.name(sheet))
                limits.check("", spread := spread + area.size, limits.SOLVER_RANGE, "cells of array formulas")
                formula = SavedFormula(formula.text if kind == "array" else "TABLE()", at, area)
                book.formulas.update(dict.fromkeys(area.cells(), formula))
            elif formula.text:
                book.formulas[at] = formula
        element.clear()
        if max(len(book.values), len(book.formulas)) > limits.CELLS:
            raise StudyError.at("", f"It has over {limits.CELLS:,} cells.", "Use a smaller workbook.")


def _value(cell: Any, text: str | None, strings: list[str]) -> CellContent:
    kind = cell.get("t", "n")
    if kind == "inlineStr":
        return "".join(map(_text, cell.iterfind("{*}is")))
    if not text:
        return "" if kind == "str" and text is not None else None
    match kind:
        case "s":
            return strings[int(text)]
        case "str":
            return _unescaped(text)
        case "b":
            return text in TRUE
        case "e":
            return CellError(text)
        case "d":
            return float(to_excel(datetime.fromisoformat(text).replace(tzinfo=None)))  # type: ignore[no-untyped-call]
    return float(text)


def _text(item: Any) -> str:
    return _unescaped(
        "".join(run.text or "" for run in (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")))
    )


def _unescaped(text: str) -> str:
    return re.sub(r"_x(00[0-9A-Fa-f]{2})_", lambda found: chr(int(found[1], 16)), text)
