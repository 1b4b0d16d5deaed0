"""The table of beliefs: utilities down, factors across. The study's own also has each goal's levels."""

from __future__ import annotations

import re

from aspira.io.cells.grid import Cell, CellRow
from aspira.io.sheets import headers, keywords
from aspira.io.sheets.blocks import Block, check_caption, first, is_aside, is_number, records, twice
from aspira.io.sheets.draft import Draft, KeyPath
from aspira.io.sheets.keywords import UNSTATED, word
from aspira.study import show

WRAPPED = re.compile(r"(?:p|pr|prob) ?\((.+)\)", re.IGNORECASE)
_OF_UTILITY = ("level", "expr", "sense", "label", "prior")


def read_beliefs(draft: Draft, block: Block) -> None:
    grid, goals = draft.grid, draft.document.get("goals", {})
    goal = block.caption if block.caption in goals else next(iter(goals)) if len(goals) == 1 else None
    heads = {keywords.BELIEFS.get(word(cell)) for cell in block.header.values()}
    levels = {} if heads & {"goal", "level", "expr", "scale"} else _level_columns(draft, block, goal)
    of_study = bool(levels) or (
        "beliefs" in draft.document and block.caption not in goals and "goal" not in heads
    )
    factors = _factors(draft, block, None if of_study else goal)
    person: str | None = None
    for cells, rest in records(grid, block, keywords.BELIEFS, others=True):
        start = min([*cells.values(), *rest.values()], key=lambda cell: cell.column)
        special = keywords.BELIEF_ROWS.get(word(cells.get("utility")))
        if "utility" not in cells and word(start) in keywords.BELIEF_ROWS and start.value not in goals:
            special = keywords.BELIEF_ROWS[word(start)]
            cells = {role: cell for role, cell in cells.items() if cell is not start}
        if "goal" in cells:
            if len(cells) == 1 and not rest and draft.name_among(cells["goal"], goals) not in goals:
                check_caption(grid, start)
                goal = None
                continue
            named = draft.goal(cells["goal"])
            goal, person = named, person if named == goal else None
        if goal is None and not of_study:
            raise grid.error(
                start,
                "This row names no goal.",
                "Name it in a column headed Goal. If the stances serve several goals, give each goal a "
                f"column in place of Level, such as {show(f'Level of {next(iter(goals))}')}.",
            )
        shared: KeyPath = ("beliefs",) if of_study or goal is None else ("goals", goal, "beliefs")
        by_goal = {levels[j]: rest.pop(j) for j in levels if j in rest}
        beliefs = draft.open(shared, start)
        utility = None
        if "utility" in cells and not special:
            utility = draft.name_among(
                cells["utility"], beliefs.get("utilities", ()) if "person" in cells else ()
            )
        if "person" in cells:
            person = grid.text(cells["person"])
        elif person and utility in beliefs["panel"][person].get("utilities", ()):
            person = None
        own = (*shared, "panel", person) if person and (utility or "person" in cells) else shared
        draft.open(own, cells.get("person", start))
        _read_options(draft, shared, own, cells)
        if utility is not None:
            for name, cell in by_goal.items():
                draft.put(("goals", name, "by_stance", utility), grid.number(cell), cell)
            _read_utility(draft, shared, own, utility, cells, {factors[j]: cell for j, cell in rest.items()})
            continue
        unowned = [*(cells[key] for key in _OF_UTILITY if key in cells), *by_goal.values()]
        for cell in unowned + [*rest.values()] * (not special):
            raise grid.error(cell, f"{show(cell.value)} belongs to no utility.", "Name the row's utility.")
        if special == "observed":
            draft.open((*own, "observed"), start)
        for j, cell in rest.items():
            if special == "wording":
                text = None if cell.value == UNSTATED else grid.text(cell)
                draft.put((*shared, "factors", factors[j]), text, cell)
            elif word(cell) not in (UNSTATED, "unknown", "n a") and cell.value != "-":
                draft.put((*own, "observed", factors[j]), grid.flag(cell), cell)


def level_heads(header: CellRow) -> CellRow:
    """Each header such as `Level of sales`, with only the goal's name left in it."""
    found = ((cell, keywords.LEVEL_OF.fullmatch(cell.shown)) for cell in header.values())
    return {cell.column: cell._replace(value=match[1]) for cell, match in found if match}


def _level_columns(draft: Draft, block: Block, owner: str | None) -> dict[int, str]:
    """The goal of each column of levels. In a table that has an `owner`, such a header may be a factor."""
    heads, goals = level_heads(block.header), draft.document["goals"]
    named = any(draft.name_among(cell, goals) in goals for cell in heads.values())
    if owner is not None and (not named or "beliefs" in goals[owner]):
        return {}
    columns: dict[str, int] = {}
    for j, cell in heads.items():
        if (other := columns.setdefault(goal := draft.goal(cell), j)) != j:
            raise twice(draft.grid, block.header[j], block.header[other])
        draft.open(("goals", goal, "by_stance"), cell)
    return {j: goal for goal, j in columns.items()}


def _factors(draft: Draft, block: Block, goal: str | None) -> dict[int, str]:
    factors: dict[int, str] = {}
    seen: dict[str, Cell] = {}
    header: CellRow = block.header
    naming = [j for j, cell in header.items() if keywords.BELIEFS.get(word(cell)) == "goal"]
    cells = (row[j] for row in block.rows for j in naming if j in row)
    owners: set[str | None] = {draft.name_among(cell, draft.document["goals"]) for cell in cells} or {goal}
    own = [name for name, goals in draft.factors.items() if goals & owners]
    for j, cell in header.items():
        if word(cell) not in keywords.BELIEFS:
            wrapped = WRAPPED.fullmatch(str(cell.value))
            factors[j] = wrapped[1].strip() if wrapped else draft.grid.text(cell)
            if not headers.is_quoted(cell):
                factors[j] = draft.name_among(cell._replace(value=factors[j]), own)
            if seen.setdefault(factors[j], cell) is not cell:
                raise twice(draft.grid, cell, seen[factors[j]])
    if not block.rows:
        raise draft.grid.error(first(header), "The table of beliefs is empty.", "Fill it in, or remove it.")
    # From format 2 on, goals share the factors that they name alike.
    known = own if draft.document.get("format", 1) == 1 else draft.factors
    absent = [name for name in known if name not in seen][:200]
    for j, name in factors.items():
        if name not in draft.factors and not headers.is_quoted(header[j]) and not is_aside(header[j]):
            meant = None if keywords.LEVEL_OF.fullmatch(name) else headers.misspelt(name, absent)
            if meant := meant or _meant_keyword(block, j):
                raise draft.grid.error(
                    header[j],
                    f"The header {show(name)} would be a new factor.",
                    f"Did you mean {meant!r}? If it is a factor of its own, put its name in double quotes.",
                )
    for name in seen:
        draft.factors.setdefault(name, set()).update(owners)
    return factors


def _meant_keyword(block: Block, j: int) -> str | None:
    """The missing keyword that a header nearly is, if its cells would suit that: `export` is no `expert`."""
    taken = {keywords.BELIEFS.get(word(cell)) for cell in block.header.values()}
    rows = [row for row in block.rows if j in row]
    if not rows or any(word(cell) in keywords.BELIEF_ROWS for row in rows for cell in row.values()):
        return None
    numeric = any(is_number(row[j]) or row[j].value in (UNSTATED, "-") for row in rows)
    fitting = [
        said
        for said, role in keywords.BELIEFS.items()
        if role not in taken and (role in ("level", "prior", "credible", "confidence")) == numeric
    ]
    slip = headers.misspelt(block.header[j].shown, fitting)
    return slip and slip.capitalize()


def _read_options(draft: Draft, shared: KeyPath, own: KeyPath, cells: dict[str, Cell]) -> None:
    for key, cell in cells.items():
        if key in ("scale", "choice", "dependence", "pooling"):
            draft.put((*shared, key), draft.keyword(cell), cell)
        elif key == "ask_unobserved":
            draft.put((*shared, key), draft.grid.flag(cell), cell)
        elif key in ("credible", "confidence"):
            draft.put((*(own if key == "confidence" else shared), key), draft.grid.number(cell), cell)


def _read_utility(
    draft: Draft,
    shared: KeyPath,
    own: KeyPath,
    name: str,
    cells: dict[str, Cell],
    likelihoods: dict[str, Cell],
) -> None:
    grid, utility, answers = draft.grid, (*shared, "utilities", name), (*own, "utilities", name)
    draft.open(utility, cells["utility"])
    if draft.open(answers, cells["utility"]).keys() & {"prior", "likelihood"}:
        raise twice(grid, cells["utility"], draft.places.cells[".".join(answers)])
    for key, cell in cells.items():
        if key == "level":
            draft.put((*utility, key), grid.number(cell), cell)
        elif key == "expr":
            draft.put((*utility, key), draft.expression(cell), cell)
        elif key == "sense":
            draft.put((*utility, key), draft.keyword(cell, keywords.SENSES), cell)
        elif key == "label":
            draft.put((*utility, key), grid.text(cell), cell)
        elif key == "prior":
            draft.put((*answers, key), read_probability(draft, cell), cell)
    for factor, cell in likelihoods.items():
        if cell.value != "-":
            draft.put((*answers, "likelihood", factor), read_probability(draft, cell), cell)


def read_probability(draft: Draft, cell: Cell) -> float | None:
    if cell.value == UNSTATED:
        return None
    number = draft.grid.number(cell)
    if 1 < number <= 100 and "%" not in str(cell.value):
        raise draft.grid.error(
            cell,
            f"{show(number)} is not a probability, and has no % sign.",
            f"Write {show(number)}% or {show(number / 100)}.",
        )
    return number
