"""Works out what each column of a model holds, from its header and, failing that, its cells."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from aspira.io.cells.grid import Cell, CellRow, Grid
from aspira.io.cells.numbers import readings
from aspira.io.sheets import headers, keywords
from aspira.io.sheets.blocks import ASIDE, Block, first, is_aside, is_number, is_relation, stray, twice
from aspira.io.sheets.draft import VariableColumn
from aspira.io.sheets.keywords import word
from aspira.study import show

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
        names.insert(0, _unheaded_names(header, {j: below[j] for j in having("", "variable", "label")}))
        if not names[0] or (below[names[0]] and all(map(is_number, below[names[0]]))):
            raise grid.error(first(header), "The rows have no names.", "Add a first column, headed Name.")
    for j in names[1:]:
        roles[j] = "target" if roles[j] == "goal" else "name"
    roles[names[0]] = "name"

    describing = {first(row).row for row in block.rows if _describes(row, names[0], having("relation"))}
    for j in having("variable"):
        stated = any(cell.row in describing and _is_property(cell) for cell in below[j])
        cells = [cell for cell in below[j] if cell.row not in describing]
        unfilled = (
            not below[j] and not headers.is_quoted(header[j]) and headers.is_about_rows(header[j].shown)
        )
        if unfilled or (not stated and headers.holds_remarks(header[j], cells, keywords.MODEL)):
            roles[j] = "lhs"

    relation = next(iter(having("relation")), None)
    if relation and not having("target") and any(j < relation for j in having("variable")):
        after = min((j for j in roles if j > relation), default=0)
        if roles.get(after) in ("", "variable"):
            _check_target(grid, header.get(after))
            roles[after] = "target"
    for j in having("importance"):
        if below[j] and all(map(is_number, below[j])):
            raise grid.error(
                header[j],
                f"The column {show(header[j].value)} holds numbers, but is for a wish's low, medium or high.",
                f"Did you mean 'Weight' or 'Priority'? {QUOTE}",
            )
    for j in having(""):
        raise stray(grid, below[j][0])
    across = having("variable") or [0]
    small = all(header[j].shown[:1].islower() for j in having("variable"))
    titled = any(_is_capitalised(header[j]) for j in having("name", "relation") if j in header)
    stating = sum(len(row) > 1 for row in block.rows) - len(describing)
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
        if amid and j in header:
            amid = _may_be_variable(
                header[j], role, below[j], describing, stating, small=small, titled=titled
            )
        if j in header and (amid or (worded and across[0] - 1 <= j <= across[-1] + 1)):
            raise grid.error(
                header[j], f"{show(header[j].value)} is a keyword, but stands with the variables.", QUOTE
            )
    for j in having("total", "note"):
        _check_unread(grid, block, roles, j, below[j], names[0])
        roles[j] = "note"
    seen: dict[str, int] = {}
    for j, role in roles.items():
        key = f"={grid.text(header[j])}" if role == "variable" else role
        if role not in ("note", "lhs", "levels") and seen.setdefault(key, j) != j:
            raise twice(grid, header.get(j) or below[j][0], header.get(seen[key]) or below[seen[key]][0])
    return {j: "note" if role == "lhs" else role for j, role in roles.items()}


def _unheaded_names(header: CellRow, columns: dict[int, list[Cell]]) -> int:
    """Without a keyword, the names are in the first column, unless only a later one is all text."""
    start = next(iter(columns), 0)
    worded = [j for j, cells in columns.items() if cells and not any(map(is_number, cells))]
    named = [j for j in worded if j not in header or not headers.is_about_rows(header[j].shown)] or worded
    if start in worded or (start and 2 * sum(map(is_number, columns[start])) >= len(columns[start])):
        return next((j for j in named if len(columns[j]) >= len(columns[start])), start)
    return start


def _describes(row: CellRow, names: int, relations: list[int]) -> bool:
    """Whether a row is about the variables."""
    title = word(row.get(names))
    return (title in keywords.PROPERTIES or title in keywords.CURRENT) and row.keys().isdisjoint(relations)


def _is_property(cell: Cell) -> bool:
    return is_number(cell) or word(cell) in keywords.TYPES or word(cell) in keywords.NO_BOUND


def _check_target(grid: Grid, head: Cell | None) -> None:
    """Any header will do for the targets, unless it says that they are something else."""
    if head is None:
        return
    slip = headers.misspelt(head.shown, keywords.MODEL)
    meant = slip.capitalize() if slip and keywords.MODEL[slip] != "target" else None
    if (meant := meant or headers.meant_keyword(head.shown)) or headers.is_about_rows(head.shown):
        raise grid.error(
            head,
            f"The header {show(head.value)} is unknown, and stands where the targets would.",
            f"Did you mean {meant!r}? " * bool(meant) + f"If it holds the targets, head it Target. {ASIDE}",
        )


def _is_capitalised(cell: Cell) -> bool:
    return cell.shown[:1].isupper() and cell.shown[1:2].islower()


def _may_be_variable(
    head: Cell, role: str, cells: list[Cell], describing: set[int], rows: int, *, small: bool, titled: bool
) -> bool:
    """Whether a keyword among the variables may be one of them, and not a column that was moved there.

    `small` says that the variables have no capitals, and `titled` that the keywords have.
    """
    if any(cell.row in describing for cell in cells):
        return True
    if small and (titled or _is_capitalised(head)):
        return not _is_capitalised(head)
    return role != "target" and sum(map(is_number, cells)) >= rows


def variable_columns(
    block: Block, roles: dict[int, str], rows: list[tuple[str, str, CellRow]]
) -> Iterator[tuple[int, VariableColumn]]:
    """`rows` has the part of the study, the name and the cells of each constraint and goal."""
    header = block.header
    across = [j for j, role in roles.items() if role == "variable"]
    parting = [j for j, role in roles.items() if role in ("name", "relation", "target")]
    names = next(j for j in parting if roles[j] == "name")
    runs = [list(run) for _, run in groupby(across, lambda j: sum(k < j for k in parting))]
    main = set(max(runs, key=lambda run: (len(run), -abs(run[0] - names)), default=()))
    limits = [j for j in parting if j != names]
    describing = (row for row in block.rows if _describes(row, names, limits))
    described = {j for row in describing for j, cell in row.items() if _is_property(cell)}
    small = {j for j in across if header[j].shown[:1].islower()}
    titled = any(_is_capitalised(header[j]) for j in parting if j in header)
    taken = {*roles.values(), "name", "goal", "constraint", "note", "lhs", "total"}
    absent = [said for said, role in keywords.MODEL.items() if role not in taken]
    all_hinted = all(headers.hints_at_rows(header[j].shown) for j in across)
    goals = {name for part, name, _ in rows if part == "goals"}
    for j in across:
        numbers = (readings(row[j].shown).get(".", math.nan) if j in row else math.nan for *_, row in rows)
        column = VariableColumn(
            head=header[j],
            goals=goals,
            size=len(rows),
            absent=absent,
            vouched=headers.is_quoted(header[j]) or j in described,
            apart=j not in main,
            placed=j < max(limits, default=j + 1) or (titled and len(small) == len(across)) or len(main) == 1,
            beside_several=len(across) > 2,
            like_keywords=_is_capitalised(header[j]) and len(small) > max(1, len(across) - len(small)),
            like_variables=titled and len(small) == len(across),
            all_hinted=all_hinted,
            counts_rows=len(rows) > 2 and all(b - a == 1 for a, b in pairwise(numbers)),
        )
        yield j, column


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


def _check_unread(
    grid: Grid, block: Block, roles: dict[int, str], j: int, cells: list[Cell], names: int
) -> None:
    """Numbers go unread only if they plainly are totals: formulas, or what the current values give."""
    if not cells or not all(map(is_number, cells)) or all(cell.formula is not None for cell in cells):
        return
    variables = [k for k, role in roles.items() if role == "variable"]
    current = next((row for row in block.rows if word(row.get(names)) in keywords.CURRENT), {})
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
