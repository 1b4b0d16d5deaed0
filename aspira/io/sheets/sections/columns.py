"""Works out what each column of a model holds, from its header and, failing that, its cells."""

from __future__ import annotations

import math
import re

from aspira.io.cells.grid import Cell, Grid
from aspira.io.sheets import keywords
from aspira.io.sheets.blocks import ASIDE, Block, first, is_aside, is_number, is_relation, stray, twice
from aspira.io.sheets.keywords import word
from aspira.study import show, suggest

QUOTE = "If it is a variable, rename it or put its name in double quotes."


def model_columns(grid: Grid, block: Block) -> dict[int, str]:
    """The role of each column: a key of `keywords.MODEL`, `variable`, or `note` for one that is not read."""
    header = block.header
    below: dict[int, list[Cell]] = {j: [] for j in header}
    for row in block.rows:
        for j, cell in row.items() if len(row) > 1 else ():
            below.setdefault(j, []).append(cell)
    roles = {j: _role(header.get(j), below[j]) for j in sorted(below)}

    def having(*wanted: str) -> list[int]:
        return [j for j, role in roles.items() if role in wanted]

    names = having("name", "goal", "constraint")
    if not names or (roles[names[0]] == "goal" and all(map(is_number, below[names[0]]))):
        names.insert(0, next(iter(having("", "variable", "label")), 0))
        if not names[0] or (below[names[0]] and all(map(is_number, below[names[0]]))):
            raise grid.error(first(header), "The rows have no names.", "Add a first column, headed Name.")
    for j in names[1:]:
        roles[j] = "target" if roles[j] == "goal" else "name"
    roles[names[0]] = "name"

    relation = next(iter(having("relation")), None)
    if relation and any(j < relation for j in having("variable")):
        after = [j for j in having("", "variable") if j > relation]
        if after and after[0] == min(j for j in roles if j > relation) and not having("target"):
            roles[after[0]] = "target"
        for j in having("variable"):
            if j > relation:
                raise grid.error(
                    header[j],
                    f"The header {show(grid.value(header[j]))} is unknown, and is not among the variables.",
                    f"{suggest(word(header[j]), keywords.MODEL)}Keep the variables side by side. {ASIDE}",
                )
    for j in having(""):
        raise stray(grid, below[j][0])
    across = having("variable") or [0]
    for j, role in roles.items():
        worded = role in ("unit", "label") and below[j] and all(map(is_number, below[j]))
        amid = across[0] < j < across[-1] and role not in (
            "variable",
            "name",
            "relation",
            "lhs",
            "total",
            "note",
        )
        if j in header and (amid or (worded and across[0] - 1 <= j <= across[-1] + 1)):
            raise grid.error(
                header[j], f"{show(header[j].value)} is a keyword, but stands with the variables.", QUOTE
            )
    for j in having("total", "note"):
        _check_unread(grid, block, roles, j, below[j])
        roles[j] = "note"
    seen: dict[str, int] = {}
    for j, role in roles.items():
        key = f"={grid.text(header[j])}" if role == "variable" else role
        if role not in ("note", "lhs", "levels") and seen.setdefault(key, j) != j:
            raise twice(grid, header.get(j) or below[j][0], header.get(seen[key]) or below[seen[key]][0])
    return {j: "note" if role == "lhs" else role for j, role in roles.items()}


def _role(head: Cell | None, cells: list[Cell]) -> str:
    if head and (is_aside(head) or head.value == "#"):
        return "lhs"
    if word(head) in keywords.LOOPS and any(re.search(r"(\b|\\u0020)in\b", cell.shown) for cell in cells[:1]):
        return "for"
    role = keywords.model_role(word(head))
    if cells and role in (None, "relation", "kind"):
        if all(keywords.SECTIONS.get(word(cell)) in ("goal", "constraint") for cell in cells) and role:
            return "kind"
        if 2 * sum(is_relation(cell) and word(cell) != "free" for cell in cells) > len(cells):
            return "relation"
    if role is None and cells and all(cell.formula is not None for cell in cells):
        # A formula that is copied down is stored only in its first cell.
        summed = re.search(r"SUMPRODUCT\(", cells[0].formula or "", re.IGNORECASE)
        if summed and all(not cell.formula or "SUMPRODUCT(" in cell.formula.upper() for cell in cells):
            return "lhs"
    return role or ("variable" if head else "")


def _check_unread(grid: Grid, block: Block, roles: dict[int, str], j: int, cells: list[Cell]) -> None:
    """Numbers go unread only if they plainly are totals: formulas, or what the current values give."""
    if not cells or not all(map(is_number, cells)) or all(cell.formula is not None for cell in cells):
        return
    variables = [k for k, role in roles.items() if role == "variable"]
    current = next((row for row in block.rows if word(first(row)) in keywords.CURRENT), {})
    values = {k: grid.number(current[k]) for k in variables if k in current}
    for row in block.rows:
        if j in row and row is not current:
            total = sum(
                value * grid.number(row[k]) for k, value in values.items() if k in row and row[k].value != "-"
            )
            if not math.isclose(grid.number(row[j]), total, rel_tol=5e-3, abs_tol=5e-3):
                raise grid.error(
                    row[j],
                    f"The column {show(block.header[j].value)} holds {show(row[j].value)}, "
                    "which is not the total of a row of current values.",
                    f"{QUOTE} {ASIDE}",
                )
