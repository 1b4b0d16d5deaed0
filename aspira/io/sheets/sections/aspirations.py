"""The cells of a goal's row that say what it aims at, some of which hold several numbers."""

from __future__ import annotations

import re
from typing import Any

from aspira.io.cells.grid import Cell, Grid
from aspira.io.sheets.draft import Draft
from aspira.study import show

_BETWEEN_ITEMS = r";|, | or | \| "
_BETWEEN_ENDS = r";|, | to |\.\.|(?<=[0-9%]) ?[-–] ?(?=[0-9])"


def read_aspiration(draft: Draft, path: tuple[str, ...], cells: dict[str, Cell], levels: list[Cell]) -> None:
    grid = draft.grid
    wished = (*path, "wish") if "wish" in cells else path
    for role, cell in cells.items():
        key, _, side = role.partition("_")
        if key in ("weight", "tolerance"):
            owner = wished if key == "tolerance" else path
            draft.put((*owner, key, side) if side else (*owner, key), grid.number(cell), cell)
        elif role in ("priority", "alpha", "constant") or (role == "target" and wished == path):
            draft.put((*path, role), grid.number(cell), cell)
        elif role == "give_way" and " or " in cell.shown:
            draft.put((*path, "give"), grid.text(cell), cell)
        elif role == "give_way":
            amount, share = grid.number(cell), cell.percent or str(cell.value).endswith(("%", "％"))
            draft.put(
                (*path, "give"),
                f"{100 * amount:.12f}".rstrip("0").rstrip(".") + "%" if share else amount,
                cell,
            )
        elif role == "target":
            ends = [grid.number(end) for end in _split(grid, cell, _BETWEEN_ENDS)]
            draft.put((*wished, "value"), ends[0] if len(ends) == 1 else ends, cell)
        elif role in ("wish", "importance"):
            draft.put((*path, "wish", "say" if role == "wish" else role), draft.keyword(cell), cell)
        elif role == "interval":
            draft.put((*path, role), _pair(grid, cell, _BETWEEN_ENDS, "5 to 10"), cell)
        elif role == "preference":
            points = [_pair(grid, point, ":", "10: 1; 20: 0") for point in _split(grid, cell, _BETWEEN_ITEMS)]
            draft.put((*path, role), points, cell)
    if levels:
        items = [item for cell in levels for item in _items(grid, cell)]
        draft.put((*path, "levels"), [_level(grid, item) for item in items], levels[0])
        draft.places.cells.update({f"{'.'.join(path)}.levels[{i}]": item for i, item in enumerate(items)})


def _split(grid: Grid, cell: Cell, separators: str) -> list[Cell]:
    value = grid.value(cell)
    if not isinstance(value, str):
        return [cell]
    parts = map(str.strip, re.split(separators, value.removeprefix("[").removesuffix("]")))
    return [cell._replace(value=part) for part in parts if part]


def _items(grid: Grid, cell: Cell) -> list[Cell]:
    items = _split(grid, cell, _BETWEEN_ITEMS)
    if len(items) == 1 and "," in str(cell.value):
        raise grid.error(
            cell, f"{show(cell.value)} may be one level or several.", "Put a semicolon after each: 40; 60."
        )
    return items


def _pair(grid: Grid, cell: Cell, separators: str, example: str) -> list[float]:
    parts = _split(grid, cell, separators)
    if len(parts) != 2:
        raise grid.error(cell, f"{show(cell.value)} is not a pair of numbers.", f"Write it like {example}.")
    return [grid.number(part) for part in parts]


def _level(grid: Grid, item: Cell) -> Any:
    """`40`, `40 ± 4`, or `40 ± 4/2` for 4 under and 2 over."""
    parts = _split(grid, item, r"±|\+/-")
    if len(parts) != 2:
        return grid.number(item)
    under, slash, over = str(parts[1].value).partition("/")
    sides = {
        side: grid.number(item._replace(value=text.strip()))
        for side, text in (("under", under), ("over", over))
        if text.strip()
    }
    return {"value": grid.number(parts[0]), "tolerance": sides if slash else sides["under"]}
