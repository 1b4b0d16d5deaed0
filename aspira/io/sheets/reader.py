"""From a CSV file or a workbook to a study's document."""

from __future__ import annotations

import re

from aspira.io.cells.delimited import read_delimited
from aspira.io.cells.reader import WORKBOOK_MARKS, read_grid
from aspira.io.sheets import keywords
from aspira.io.sheets.blocks import (
    ASIDE,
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
    draft = Draft(grid)
    sheets = [
        sheet for sheet in take_tables(draft) if not keywords.UNREAD_SHEET.fullmatch(sheet.name.lower())
    ]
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
            "Under a header such as Name, x, y, Relation, Target, add a row with max, min or exact.",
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
        for cell in cells[1:2]:
            if key in ("method", "solver"):
                draft.put((key, "name"), draft.keyword(cell) if key == "method" else grid.text(cell), cell)
            elif key in ("name", "description", "occasions", "model"):
                draft.put((key,), grid.text(cell), cell)
            elif key in ("efficient", "normalize", *keywords.LATER_SETTINGS):
                draft.put((key,), grid.flag(cell) if key == "efficient" else draft.keyword(cell), cell)
            else:
                draft.put((_PARENTS[key], key) if key in _PARENTS else (key,), grid.number(cell), cell)
