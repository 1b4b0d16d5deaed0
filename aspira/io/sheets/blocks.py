"""Finds the tables on a sheet by their headers, wherever they stand."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from aspira.io.cells.grid import FLAGS, Cell, CellRow, Grid, Sheet
from aspira.io.cells.numbers import readings
from aspira.io.sheets import headers, keywords
from aspira.io.sheets.keywords import word
from aspira.study import StudyError, show, suggest

ASIDE = "To keep it out of the study, begin its row or header with //, or its sheet's name with #."
NEW = "If each row is an item to choose or to make, start from this table with `aspira new`."


@dataclass
class Block:
    kind: str
    """Such as model, variables, beliefs or settings."""
    header: CellRow
    caption: str = ""
    """The text above the header, or else the sheet's name."""
    rows: list[CellRow] = field(default_factory=list)
    unread: list[Cell] = field(default_factory=list)
    """The headers of the columns that were left out."""


def first(row: CellRow) -> Cell:
    return next(iter(row.values()))


def is_aside(cell: Cell) -> bool:
    # Not `#`, which begins real names such as `# of shifts`.
    return isinstance(cell.value, str) and cell.value.startswith("//")


def is_number(cell: Cell) -> bool:
    return bool(readings(cell.value)) if isinstance(cell.value, str) else True


def is_relation(cell: Cell) -> bool:
    return word(cell) in keywords.RELATIONS or word(cell) in keywords.SENSES or cell.value in ("<", ">")


def header_kind(row: CellRow) -> str | None:
    """The kind of table that this row would head."""
    said = [word(cell) for cell in row.values()]
    # A goal, unlike a keyword, may be named by a number or a relation.
    compared = [keywords.CHOICES.get(each) for each in said]
    if any(compared[:1]) and {"comparison", "chosen"} <= {*compared}:
        return "choices"
    if len(said) < 2 or not keywords.RELATIONS.keys().isdisjoint(said):
        return None
    # With the names on the right, this is the row of the variables' types.
    if said[-1] == "type" and all(len(each) > 1 and each in keywords.TYPES for each in said[:-1]):
        return None
    model = {keywords.MODEL.get(each) for each in said[1:]}
    if any(map(is_number, row.values())):
        # Variables may be named by numbers, such as years.
        return "model" if {"relation", "target"} <= model else "quantiles" if _heads_quantiles(row) else None
    beliefs = {keywords.BELIEFS.get(each) for each in said}
    if "utility" in beliefs and beliefs & {"prior", "level", "goal", "expr"} and "relation" not in model:
        return "beliefs"
    if {"utility", "prior"} <= beliefs:
        return "beliefs"
    listed = {keywords.COEFFICIENTS.get(each) for each in said}
    if {"variable", "coefficient"} <= listed and listed & {"row", "goal", "constraint"}:
        return "coefficients"
    if [keywords.SETTINGS_HEADER.get(each) for each in said[:2]] == ["setting", "value"]:
        return "settings"
    if said[:2] == ["parameter name", "value"]:
        return "parameters"
    if said[0] == "limits of":
        return "limits"
    if said[0] == "table" and said[1] in ("sheet", "file", "key") and keywords.TABLES.keys() >= {*said}:
        return "tables"
    named = keywords.MODEL.get(said[0]) in ("name", "constraint", "goal")
    if keywords.VARIABLES.get(said[0]) == "variable" and said[1] in keywords.VARIABLES:
        return "variables" if not named or all(each in keywords.VARIABLES for each in said) else "model"
    if "variable" in said and all(each in keywords.VARIABLES for each in said):
        return "variables"
    if said[0] not in keywords.PROPERTIES and model & {"relation", "target"}:
        return "model"
    # The names need not come first.
    if model & {"name", "constraint", "goal"} and (
        {"relation", "target"} <= model | {keywords.MODEL.get(said[0])}
        or (keywords.MODEL.get(said[0]) == "relation" and said[0] not in keywords.PROPERTIES)
    ):
        return "model"
    return "model" if named and {"min", "max"} <= model else None


def _heads_quantiles(row: CellRow) -> bool:
    """Goal or Person, and then only probabilities."""
    if keywords.QUANTILES.get(word(first(row))) not in ("goal", "person"):
        return False
    rest = [cell for cell in row.values() if word(cell) not in keywords.QUANTILES and not is_aside(cell)]
    values = {tuple(readings(cell.shown).values()) for cell in rest}
    return len(values) > 1 and all(any(0 <= value <= 1 for value in each) for each in values)


def _kind_by_context(rows: list[CellRow], at: int, sheet: str) -> str | None:
    """A header with one keyword could be a row of another table, so its title or its place must agree."""
    row, above = rows[at], rows[at - 1] if at else {}
    said, rest = word(first(row)), [*row.values()][1:]
    if not rest or is_setting(row) or said not in (*keywords.QUANTILES, *keywords.BELIEFS, "name"):
        return None
    titled = len(above) == 1
    apart = not above or titled or first(row).row > first(above).row + 1
    if not apart or any(map(is_relation, rest)) or _heads_bare_model(rows, at, None):
        return None
    titles = {word(first(above))} if titled else set()
    if all(len(rows[i]) == 1 for i in range(at)):
        titles.add(keywords.fold(sheet))
    role, worded = keywords.QUANTILES.get(said), not any(map(is_number, rest))
    if "quantiles" in titles and role in ("goal", "person"):
        return "quantiles"
    below = [*rows[at + 1].values()][1:] if at + 1 < len(rows) else []
    rated = [is_number(cell) or cell.value in (keywords.UNSTATED, *keywords.DASHES) for cell in below]
    if titles & keywords.PEOPLE_TITLES and (role == "person" or said == "name") and (any(rated) or not below):
        return "people"
    if said in ("person", "stakeholder") and worded and below and all(rated):
        return "people"
    levels = keywords.BELIEFS.get(said) == "utility" and keywords.LEVEL_OF.fullmatch(rest[0].shown)
    return "beliefs" if levels and worded else None


def _heads_bare_model(rows: list[CellRow], at: int, current: Block | None) -> bool:
    """Whether a row without keywords names variables, to judge by the relations below it."""
    row = rows[at]
    if any(is_number(cell) or is_relation(cell) for cell in row.values()):
        return False
    if word(first(row)) in keywords.PROPERTIES or (current and current.kind == "model"):
        return False
    for below in rows[at + 1 : at + 10]:
        if header_kind(below):
            return False
        if any(is_relation(cell) for j, cell in below.items() if j > min(below)):
            return True
    return False


def _groups_columns(row: CellRow, header: CellRow) -> bool:
    """Whether a row is only the upper tier of the header just below it."""
    if first(header).row != first(row).row + 1 or any(is_number(c) or is_relation(c) for c in row.values()):
        return False
    said = word(first(row))
    return said not in keywords.PROPERTIES and not (
        len(row) == 2 and suggest(said, _settings([*row.values()][-1].shown))
    )


def _settings(value: str) -> Collection[str]:
    """Those that may have this value."""
    value, later = value.strip(), keywords.LATER_SETTINGS
    return [
        key
        for key in keywords.SETTINGS
        if key not in later or (value.isalpha() and suggest(value, later[key]))
    ]


def is_setting(row: CellRow) -> bool:
    cells = list(row.values())
    if len(cells) != 2 or word(cells[0]) not in keywords.SETTINGS:
        return False
    return word(cells[0]) in _settings(cells[1].shown) and not is_relation(cells[1])


def find_blocks(grid: Grid, sheet: Sheet) -> Iterator[Block]:
    rows = [row for row in sheet.rows if not is_aside(first(row))]
    kinds = [header_kind(row) or _kind_by_context(rows, at, sheet.name) for at, row in enumerate(rows)]
    block: Block | None = None
    caption = sheet.name
    for at, (row, kind) in enumerate(zip(rows, kinds, strict=True)):
        cell, inside = first(row), block.kind if block else None
        apart = at == 0 or cell.row > first(rows[at - 1]).row + 1
        if len(row) == 1 and not is_number(cell):
            above_header = any(kinds[at + 1 : at + 2]) and (
                apart or inside not in ("variables", "parameters", "people")
            )
            ends = apart and (inside == "people" or word(cell) in keywords.SECTIONS)
            if above_header or inside in (None, "settings") or ends:
                check_caption(grid, cell)
                caption = grid.text(cell)
                if inside != "model":
                    block = None if inside != "settings" else block
                    continue
                if above_header:
                    continue
        if any(kinds[at + 1 : at + 2]) and not block and not kind and _groups_columns(row, rows[at + 1]):
            continue
        if is_setting(row) and inside != "settings" and (apart or inside in (None, "model")) and not kind:
            yield Block("settings", {}, rows=[row])
        elif kind or ((apart or not block) and _heads_bare_model(rows, at, block)):
            yield (block := Block(kind or "model", row, caption))
            caption = sheet.name
        elif block:
            block.rows.append(row)
        else:
            raise grid.error(
                cell,
                f"The row that begins {show(grid.value(cell))} is under no header, and is no setting.",
                suggest(word(cell), keywords.SETTINGS)
                + f"Head a model with: Name, the variables, Relation, Target. {NEW} {ASIDE}",
            )


def check_caption(grid: Grid, cell: Cell) -> None:
    """Text alone in its row is a title, unless it states something."""
    text = grid.text(cell)
    key, colon, rest = text.partition(":")
    setting = keywords.SETTINGS.get(keywords.fold(key), "name") not in ("name", "description", "model")
    if (
        is_number(cell)
        or re.search("[<>]=|[≤≥]", text)
        or (colon and rest and setting and keywords.fold(key) in _settings(rest))
    ):
        raise grid.error(
            cell, f"{show(text)} stands alone in its row.", f"Put each part in a cell of its own. {ASIDE}"
        )


def stray(grid: Grid, cell: Cell) -> StudyError:
    return grid.error(
        cell, f"{show(grid.value(cell))} is in a column with no header.", f"Give the column a header. {ASIDE}"
    )


def twice(grid: Grid, cell: Cell, other: Cell) -> StudyError:
    return grid.error(
        cell,
        f"{show(cell.value)} repeats {show(other.value)} in {other.address}.",
        "Remove or rename one. A name that is also a keyword goes in double quotes.",
    )


def _is_remarks(block: Block, j: int, vocabulary: Mapping[str, str], others: bool) -> bool:
    """Where other headers name factors or goals, text may be a mistake, so the header must agree."""
    head = block.header[j]
    if others and not headers.is_about_rows(head.shown):
        return False
    cells = [row[j] for row in block.rows if j in row and "wording" not in map(_belief_row, row.values())]
    answered = others and any(word(cell) in FLAGS or isinstance(cell.value, bool) for cell in cells)
    return not answered and headers.holds_remarks(head, cells, vocabulary)


def _belief_row(cell: Cell) -> str | None:
    return keywords.BELIEF_ROWS.get(word(cell))


def records(
    grid: Grid, block: Block, vocabulary: Mapping[str, str], *, others: bool = False
) -> Iterator[tuple[dict[str, Cell], CellRow]]:
    """Each row's cells by their column's keyword, and those under other headers if there may be any."""
    columns: dict[str, int] = {}
    unread = set()
    for j, cell in block.header.items():
        role = vocabulary.get(word(cell))
        if role == "note" or is_aside(cell) or (not role and _is_remarks(block, j, vocabulary, others)):
            unread.add(j)
            block.unread.append(cell)
        elif role and columns.setdefault(role, j) != j:
            raise twice(grid, cell, block.header[columns[role]])
        elif not role and not others:
            raise grid.error(
                cell,
                f"The header {show(grid.value(cell))} is unknown in a table of {block.kind}.",
                suggest(word(cell), vocabulary)
                + f"Use: {', '.join(dict.fromkeys(vocabulary.values()))}. {ASIDE}",
            )
    known = unread | set(columns.values())
    for row in block.rows:
        for j in row.keys() - block.header.keys():
            raise stray(grid, row[j])
        if row.keys() - unread:
            rest = {j: cell for j, cell in row.items() if j not in known}
            yield {role: row[j] for role, j in columns.items() if j in row}, rest
