"""The table of importances, with people down and goals across, and the table of quantiles."""

from __future__ import annotations

from collections.abc import Mapping

from aspira.io.cells.grid import Cell
from aspira.io.sheets import keywords
from aspira.io.sheets.blocks import ASIDE, Block, check_caption, first, is_aside, records, twice
from aspira.io.sheets.draft import Draft, KeyPath
from aspira.io.sheets.keywords import UNSTATED, word
from aspira.study import StudyError, show
from aspira.study.document.quantiles import quantile_key

ASK = "ask"


def read_people(draft: Draft, block: Block) -> None:
    naming = first(block.header).column
    vocabulary = keywords.NOTES | {word(block.header[naming]): "person"}
    goals: dict[str, Cell] = {}
    for cell in _across(block, vocabulary):
        if (other := goals.setdefault(draft.goal(cell), cell)) is not cell:
            raise twice(draft.grid, cell, other)
    columns = {cell.column: goal for goal, cell in goals.items()}
    seen: dict[str, Cell] = {}
    for cells, rest in records(draft.grid, block, vocabulary, others=True):
        if "person" not in cells:
            raise draft.grid.error(first(rest), "This row names no person.", f"Name them. {ASIDE}")
        person = _person(draft, cells["person"])
        if (other := seen.setdefault(person, cells["person"])) is not cells["person"]:
            raise twice(draft.grid, cells["person"], other)
        for j, cell in rest.items():
            if cell.value not in (UNSTATED, *keywords.DASHES):
                draft.open(("people", person, "importance"), cells["person"])
                draft.put(("people", person, "importance", columns[j]), draft.grid.number(cell), cell)


def read_quantiles(draft: Draft, block: Block) -> None:
    """Of the columns Goal and Person, an empty cell in the left one repeats the cell above."""
    grid, goals, keys = draft.grid, draft.document["goals"], _probabilities(draft, block)
    left = keywords.QUANTILES[word(first(block.header))]
    above: dict[str, Cell] = {}
    seen: dict[KeyPath, Cell] = {}
    for own, rest in records(grid, block, keywords.QUANTILES, others=True):
        start = min([*own.values(), *rest.values()], key=lambda cell: cell.column)
        if len(own) == 1 and not rest and draft.name_among(start, goals) not in goals:
            check_caption(grid, start)
            above = {}
            continue
        cells = above | own
        above = {left: cells[left]} if left in cells else {}
        if "goal" not in cells and len(goals) > 1:
            raise grid.error(start, "This row names no goal.", "Name it in a column headed Goal.")
        goal = draft.goal(cells["goal"]) if "goal" in cells else next(iter(goals))
        person = _person(draft, cells["person"]) if "person" in cells else None
        path = ("goals", goal, "quantiles") if person is None else ("people", person, "quantiles", goal)
        if (other := seen.setdefault(path, start)) is not start:
            raise twice(grid, start, other)
        rest = {j: cell for j, cell in rest.items() if cell.value not in keywords.DASHES}
        if any(word(cell) not in (ASK, UNSTATED) for cell in rest.values()):
            draft.open(path, start)
            for j, cell in rest.items():
                draft.put((*path, keys[j]), grid.number(cell), cell)
        elif person is None and rest:
            draft.put(path, ASK, start)
        elif person is None:
            remedy = f"Give it a level under two percentages or more, or write {ASK} under one."
            raise grid.error(start, f"The goal {show(goal)} has no quantiles.", remedy)


def check_percent_signs(draft: Draft) -> None:
    """Among one person's importances, 60% beside 40 would be 0.6. So too among the levels of quantiles."""
    rows: dict[KeyPath, dict[str, float]] = {}
    for name, goal in draft.document.get("goals", {}).items():
        if isinstance(goal.get("quantiles"), dict):
            rows["goals", name, "quantiles"] = goal["quantiles"]
    for name, said in draft.document.get("people", {}).items():
        rows["people", name, "importance"] = said.get("importance", {})
        rows |= {("people", name, "quantiles", goal): own for goal, own in said.get("quantiles", {}).items()}
    for path, numbers in rows.items():
        cells = [(draft.places.cells[".".join((*path, key))], number) for key, number in numbers.items()]
        signed = [cell for cell, _ in cells if "%" in cell.shown]
        for cell, number in cells if signed else ():
            if abs(number) > 1 and "%" not in cell.shown:
                raise draft.grid.error(
                    signed[0],
                    f"{show(signed[0].value)} has a % sign, and {cell.shown} in {cell.address} has none.",
                    "Write them the same way.",
                )


def _across(block: Block, vocabulary: Mapping[str, str]) -> list[Cell]:
    return [cell for cell in block.header.values() if word(cell) not in vocabulary and not is_aside(cell)]


def _person(draft: Draft, cell: Cell) -> str:
    if word(cell) in keywords.SUMMARIES:
        raise draft.grid.error(cell, "This row sums up the others, and is no person.", ASIDE)
    name = draft.name_among(cell, draft.document.get("people", ()))
    if name not in draft.document.get("people", ()):
        name = draft.name_among(cell, draft.panellists)
    draft.open(("people", name), cell)
    return name


def _probabilities(draft: Draft, block: Block) -> dict[int, str]:
    """A spreadsheet stores the header 5% as the number 0.05."""
    heads: dict[str, Cell] = {}
    for cell in _across(block, keywords.QUANTILES):
        try:
            key = quantile_key(draft.grid.number(cell))
        except StudyError:
            raise draft.grid.error(
                cell,
                f"The header {show(draft.grid.value(cell))} is not a probability.",
                f"Head each column of levels with a percentage, such as 5%, 50% or 95%. {ASIDE}",
            ) from None
        if (other := heads.setdefault(key, cell)) is not cell:
            raise twice(draft.grid, cell, other)
    return {cell.column: key for key, cell in heads.items()}
