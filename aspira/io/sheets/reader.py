"""From a CSV file or a workbook to a study's document."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

from aspira.io.cells.delimited import read_delimited
from aspira.io.cells.grid import Grid, Sheet
from aspira.io.cells.numbers import readings
from aspira.io.cells.reader import WORKBOOK_MARKS, read_grid
from aspira.io.sheets import headers, keywords
from aspira.io.sheets.blocks import (
    ASIDE,
    NEW,
    Block,
    find_blocks,
    first,
    header_kind,
    is_aside,
    is_relation,
    stray,
)
from aspira.io.sheets.draft import Draft
from aspira.io.sheets.sections.beliefs import read_beliefs
from aspira.io.sheets.sections.choices import read_choices
from aspira.io.sheets.sections.extras import check_variables, warn_of_items
from aspira.io.sheets.sections.model import read_coefficients, read_model, read_other_limits, read_variables
from aspira.io.sheets.sections.people import check_percent_signs, read_people, read_quantiles
from aspira.io.sheets.sections.tables import read_parameters, take_tables
from aspira.io.text import decode, file_error
from aspira.study import Places, StudyError, show, suggest
from aspira.study.document.program import METHOD_OPTIONS

_YAML = re.compile(r"""\A\s*\{|^ *["']?(goals|variables)["']? *:(?! *[,;\t])""", re.MULTILINE)
_PARENTS = dict.fromkeys(METHOD_OPTIONS, "method") | {"time_limit": "solver", "gap": "solver"}


def is_table(data: bytes | str, name: str = "") -> bool:
    """Whether content of no stated format is a spreadsheet, and not YAML or JSON."""
    if isinstance(data, bytes) and data.startswith(WORKBOOK_MARKS):
        return True
    text = decode(data, name)
    if _YAML.search(text):
        return False
    try:
        rows = read_delimited(text[:1_000_000].rpartition("\n")[0] or text, name).sheets[0].rows
    except StudyError:
        return False
    return any(header_kind(row) or (len(row) > 2 and any(map(is_relation, row.values()))) for row in rows)


def read_sheets(data: bytes | str, name: str) -> tuple[object, Places]:
    grid = read_grid(data, name)
    try:
        return _read(grid)
    except StudyError:
        if any(map(_ends_with_names, grid.sheets)):
            with suppress(StudyError):
                sheets = [_mirrored(sheet) if _ends_with_names(sheet) else sheet for sheet in grid.sheets]
                return _read(replace(grid, sheets=sheets))
        raise


def _ends_with_names(sheet: Sheet) -> bool:
    """Whether the sheet's first header has its columns in reverse order."""
    for row in sheet.rows[:10]:
        last = keywords.word(next(reversed(row.values())))
        leading = keywords.MODEL.get(last) in ("name", "goal", "constraint")
        if leading or last in ("variable", "setting", "parameter name", "table", "person", "comparison"):
            return True
    return False


def _mirrored(sheet: Sheet) -> Sheet:
    rows = [{-j: cell._replace(column=-j) for j, cell in reversed(row.items())} for row in sheet.rows]
    return replace(sheet, rows=rows)


def _without_margin(draft: Draft, sheet: Sheet) -> Sheet:
    """Without a last column of remarks that runs down the whole sheet, past every table and title."""
    j = max((next(reversed(row)) for row in sheet.rows), default=0)
    if not sheet.rows or not all(j in row for row in sheet.rows):
        return sheet
    head, *cells = (row[j] for row in sheet.rows)
    vocabularies = (keywords.MODEL, keywords.BELIEFS, keywords.VARIABLES, keywords.TABLES, keywords.CHOICES)
    roles = {words.get(keywords.word(cell)) for cell in (head, *cells) for words in vocabularies}
    if (
        header_kind(sheet.rows[0]) != "model"
        or roles - {None, "note"}
        or not headers.is_about_rows(head.shown)
        or not headers.holds_remarks(head, cells, keywords.MODEL)
    ):
        return sheet
    draft.skip("column", head)
    rows = [{k: cell for k, cell in row.items() if k != j} for row in sheet.rows]
    return replace(sheet, rows=[row for row in rows if row])


def _check_numbers(draft: Draft) -> None:
    """An exported file states a known number, which shows whether its decimals have survived."""
    for sheet in draft.grid.sheets:
        for row in sheet.rows:
            if len(row) == 2 and keywords.word(first(row)) == "number check":
                _, cell = row.values()
                marks = [m for m, value in readings(cell.shown).items() if value in keywords.NUMBER_CHECKS]
                if not marks:
                    raise draft.grid.error(
                        cell,
                        f"The number check has become {cell.shown}, so a spreadsheet has changed this file's "
                        "decimals: one that is set to another language reads 0.018 as 18.",
                        "Export the study again as xlsx, or as CSV with your locale, such as --locale de.",
                    )
                draft.decimal = marks[0]


def _read(grid: Grid) -> tuple[object, Places]:
    draft, name = Draft(grid), grid.name
    grid = draft.grid = replace(grid, sheets=[_without_margin(draft, sheet) for sheet in grid.sheets])
    _check_numbers(draft)
    sheets = []
    for sheet in take_tables(draft):
        if not keywords.UNREAD_SHEET.fullmatch(sheet.name.lower()):
            sheets.append(sheet)
            for cell in filter(is_aside, map(first, sheet.rows)):
                draft.skip("row", cell)
        elif sheet.rows:
            draft.places.unread.append(f"the sheet {show(sheet.name)}")
    blocks = [block for sheet in sheets for block in find_blocks(grid, sheet)]

    def of(kind: str) -> list[Block]:
        return [block for block in blocks if block.kind == kind]

    for block in of("settings"):
        _read_settings(draft, block)
    for block in of("tables"):
        raise grid.error(first(block.header), "The tables are listed twice.", "Join the two lists.")
    for block in of("parameters"):
        read_parameters(draft, block)
    for block in of("variables"):
        read_variables(draft, block)
    for block in of("model"):
        read_model(draft, block)
    for block in of("limits"):
        read_other_limits(draft, block)
    for block in of("coefficients"):
        read_coefficients(draft, block, declared=bool(of("variables")) and "model" not in draft.document)
    if "goals" not in draft.document:
        raise file_error(
            name,
            None,
            "The file has no goal.",
            f"Under a header such as Name, x, y, Relation, Target, add a row with max, min or exact. {NEW}",
        )
    for block in of("beliefs"):
        read_beliefs(draft, block)
    for block in of("people"):
        read_people(draft, block)
    for block in of("quantiles"):
        read_quantiles(draft, block)
    check_percent_signs(draft)
    for block in of("choices"):
        read_choices(draft, block)
    for part in ("constraints", "goals"):
        for row, stated in draft.document.get(part, {}).items():
            if stated.keys().isdisjoint(("expr", "row")):
                cell = draft.places.cells[f"{part}.{row}"]
                raise grid.error(cell, f"{show(row)} has no coefficients.", f"Give it at least one. {ASIDE}")
    check_variables(draft)
    warn_of_items(draft)
    for block in blocks:
        for cell in block.unread:
            draft.skip("column", cell)
    return draft.document, draft.places


def _read_settings(draft: Draft, block: Block) -> None:
    grid = draft.grid
    notes = {
        j for j, cell in block.header.items() if keywords.SETTINGS_HEADER.get(keywords.word(cell)) == "note"
    }
    for row in block.rows:
        cells = [cell for j, cell in row.items() if j not in notes]
        if not cells:
            continue
        key = keywords.SETTINGS.get(keywords.word(cells[0]))
        if key is None:
            raise grid.error(
                cells[0],
                f"{show(grid.value(cells[0]))} is not a setting.",
                suggest(keywords.word(cells[0]), keywords.SETTINGS)
                + f"The settings are {', '.join(dict.fromkeys(keywords.SETTINGS.values()))}.",
            )
        for extra in cells[2:]:
            if not is_aside(extra):
                raise stray(grid, extra)
        for cell in cells[1:2] if key != "number_check" else ():
            if key in ("method", "solver"):
                draft.put((key, "name"), draft.keyword(cell) if key == "method" else grid.text(cell), cell)
            elif key in ("name", "description", "occasions", "model"):
                draft.put((key,), grid.text(cell), cell)
            elif key in ("efficient", "normalize", *keywords.LATER_SETTINGS):
                draft.put((key,), grid.flag(cell) if key == "efficient" else draft.keyword(cell), cell)
            else:
                draft.put((_PARENTS[key], key) if key in _PARENTS else (key,), grid.number(cell), cell)
