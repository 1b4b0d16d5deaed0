"""The tables of variables, constraints and goals: as a grid, or in long form."""

from __future__ import annotations

import difflib

from aspira.io.cells.grid import Cell, CellRow
from aspira.io.sheets import headers, keywords
from aspira.io.sheets.blocks import (
    ASIDE,
    NEW,
    Block,
    check_caption,
    first,
    is_aside,
    is_number,
    records,
    stray,
    twice,
)
from aspira.io.sheets.draft import Draft
from aspira.io.sheets.keywords import word
from aspira.io.sheets.sections.aspirations import read_aspiration
from aspira.io.sheets.sections.columns import QUOTE, model_columns, variable_columns
from aspira.study import StudyError, show, suggest
from aspira.study.compile.expressions import unknown_variable

_SHARED = {"name", "kind", "relation", "target", "expr", "label"}
_OF_CONSTRAINTS = _SHARED | {"min", "max", "unit", "for"}
_AS_SENSE = {">=": "max", "<=": "min", "=": "exact"}
_SIDES = {"<=": ("max",), ">=": ("min",), "=": ("min", "max")}
_SIGNS = {spelling for spelling, relation in keywords.RELATIONS.items() if relation in _SIDES}


def read_variables(draft: Draft, block: Block) -> None:
    seen: dict[str, Cell] = {}
    for cells, _ in records(draft.grid, block, keywords.VARIABLES):
        cell = _needed(draft, cells, "variable")
        name = draft.grid.text(cell)
        if seen.setdefault(name, cell) is not cell:
            raise twice(draft.grid, cell, seen[name])
        draft.open(("variables", name), cell)
        draft.listed.add(name)
        for key in cells.keys() - {"variable"}:
            _describe(draft, name, key, cells[key])


def read_other_limits(draft: Draft, block: Block) -> None:
    for cells, _ in records(draft.grid, block, keywords.LIMITS):
        cell = _needed(draft, cells, "name")
        draft.open(path := ("limits", draft.grid.text(cell)), cell)
        _read_limits(draft, path, cells, None)


def read_coefficients(draft: Draft, block: Block, *, declared: bool) -> None:
    """`declared` says that every variable has been listed, so that a new name is a mistake."""
    grid, document = draft.grid, draft.document
    owner: tuple[str, Cell] | None = None
    for cells, _ in records(grid, block, keywords.COEFFICIENTS):
        owner = next(((key, cells[key]) for key in ("row", "constraint", "goal") if key in cells), owner)
        key, cell = owner or ("row", _needed(draft, cells, "row"))
        parts = [part for part in ("constraints", "goals") if key in ("row", part[:-1])]
        name = grid.text(cell)
        found = [part for part in parts if name in document.get(part, ())]
        if len(found) != 1:
            hint = suggest(name, [each for part in parts for each in document.get(part, ())][:2000])
            raise grid.error(
                cell,
                f"{show(name)} names {'a constraint and a goal' if found else f'no {key} of the model'}.",
                "Rename one." if found else f"{hint}List it in the model, with its relation.",
            )
        column, value = _needed(draft, cells, "variable"), _needed(draft, cells, "coefficient")
        variable = _variable(draft, column, declared=declared)
        draft.listed.add(variable)
        if variable in draft.open((found[0], name, "expr"), value):
            raise twice(grid, column, draft.places.cells[f"{found[0]}.{name}.expr.{variable}"])
        draft.put((found[0], name, "expr", variable), grid.number(value), value)


def read_model(draft: Draft, block: Block) -> None:
    grid, roles = draft.grid, model_columns(draft.grid, block)
    variables = _header_variables(draft, {j: block.header[j] for j in roles if roles[j] == "variable"})
    heading = next(block.header.get(j) for j in roles if roles[j] == "name")
    section = keywords.SECTIONS.get(word(heading)) or keywords.SECTIONS.get(keywords.fold(block.caption))
    _report_columns(draft, block, roles)
    read: list[tuple[str, str, CellRow]] = []
    worded = False
    signed: Cell | None = None
    for row in block.rows:
        if len(row) == 1 and roles.get(first(row).column) in ("name", None):
            check_caption(grid, first(row))
            if word(first(row)) in keywords.SECTIONS:
                section, worded, signed = keywords.SECTIONS[word(first(row))], False, None
            continue
        for j in row.keys() - roles.keys():
            raise stray(grid, row[j])
        row = {j: cell for j, cell in row.items() if cell.value not in keywords.DASHES}
        cells = {roles[j]: cell for j, cell in row.items() if roles[j] not in ("variable", "note")}
        terms = {variables[j]: cell for j, cell in row.items() if j in variables}
        if not cells and not terms:
            continue
        if "name" in cells and is_aside(cells["name"]):
            draft.skip("row", cells["name"])
            continue
        if cells.keys() == {"name"} and not terms and word(cells["name"]) in keywords.SECTIONS:
            # A title with a remark beside it.
            section, worded, signed = keywords.SECTIONS[word(cells["name"])], False, None
            continue
        title = word(_needed(draft, cells or {"": first(row)}, "name"))
        if len(cells) == 1 and (title in keywords.PROPERTIES or title in keywords.CURRENT):
            for name, cell in terms.items() if title in keywords.PROPERTIES else ():
                _describe(draft, name, keywords.PROPERTIES[title], cell)
            if title in keywords.CURRENT:
                draft.skip("row", cells["name"])
            continue
        path = _read_row(draft, cells, section, [cell for j, cell in row.items() if roles[j] == "levels"])
        read.append((*path, row))
        for name, cell in terms.items():
            draft.put((*path, "expr", name), _coefficient(draft, block, cell), cell)
        if path[0] == "goals" and "kind" not in cells and "relation" in cells:
            worded = worded or word(cells["relation"]) in keywords.SENSES
            signed = cells["relation"] if word(cells["relation"]) in _SIGNS else signed
        if worded and signed:
            raise grid.error(
                signed,
                f"{show(signed.value)} is among goals that say max, min or exact: it may be a constraint.",
                "Head the first column Name if it is one, or write max, min or exact if it is a goal.",
            )
    for j, column in variable_columns(block, roles, read):
        draft.columns.setdefault(variables[j], []).append(column)
    limits = [
        (name, row) for part, name, row in read if part == "constraints" and row.keys() & variables.keys()
    ]
    if word(heading) == "item" or not any(
        roles[j] in ("relation", "target") for _, row in limits for j in row
    ):
        draft.bounded_rows += [name for name, _ in limits]


def _report_columns(draft: Draft, block: Block, roles: dict[int, str]) -> None:
    for j, head in block.header.items():
        if roles[j] == "note":
            block.unread.append(head)
        elif roles[j] == "target" and keywords.model_role(word(head)) != "target":
            draft.places.remarks.append(f"Read the column {show(head.shown)} as the targets.")


def _coefficient(draft: Draft, block: Block, cell: Cell) -> float:
    try:
        return draft.grid.number(cell)
    except StudyError as error:
        if is_number(cell):
            raise
        head, fault = block.header[cell.column].shown, error.faults[0]
        slip = headers.misspelt(head, keywords.MODEL)
        meant = slip.capitalize() if slip else headers.meant_keyword(head)
        remedy = f"{fault.remedy} The column {show(head)} is read as a variable. "
        remedy += f"Did you mean {meant!r}?" if meant else "If it is none, begin its header with //."
        raise draft.grid.error(cell, fault.problem, remedy) from None


def _header_variables(draft: Draft, heads: CellRow) -> dict[int, str]:
    before = dict(draft.document.get("variables", {}))
    names = {j: draft.name_among(cell, before) for j, cell in heads.items()}
    absent = list(before.keys() - names.values())[:200]
    for j, name in names.items():
        if name not in before and not headers.is_quoted(heads[j]):
            close = difflib.get_close_matches(name, absent, cutoff=0.85)
            if meant := headers.misspelt(name, absent) or next(iter(close), None):
                raise draft.grid.error(
                    heads[j],
                    f"{unknown_variable(name, before)[0]}.",
                    f"Did you mean {meant!r}? If it is another variable, put its name in double quotes.",
                )
        draft.open(("variables", name), heads[j])
    return names


def _variable(draft: Draft, cell: Cell, *, declared: bool) -> str:
    known = draft.open(("variables",), cell)
    name = draft.name_among(cell, known)
    if name not in known:
        if declared:
            problem, remedy = unknown_variable(name, known)
            raise draft.grid.error(cell, problem + ".", remedy)
        draft.open(("variables", name), cell)
    return name


def _needed(draft: Draft, cells: dict[str, Cell], key: str) -> Cell:
    if key not in cells:
        raise draft.grid.error(next(iter(cells.values())), f"This row has no {key}.", f"Give it one. {ASIDE}")
    return cells[key]


def _describe(draft: Draft, name: str, key: str, cell: Cell) -> None:
    value: object
    if key in ("min", "max"):
        if cell.value in keywords.DASHES:
            return
        value = draft.bound(cell, key)
    elif key == "integer":
        key, value = "type", "integer" if draft.grid.flag(cell) else "continuous"
    else:
        value = draft.keyword(cell, keywords.TYPES) if key == "type" else draft.grid.text(cell)
    draft.put(("variables", name, key), value, cell)


def _read_row(
    draft: Draft, cells: dict[str, Cell], section: str | None, levels: list[Cell]
) -> tuple[str, str]:
    grid, said = draft.grid, word(cells.get("relation"))
    name = grid.text(cells["name"])
    stated = keywords.SECTIONS.get(word(cells.get("kind")))
    if "kind" in cells and stated not in ("goal", "constraint"):
        raise grid.error(
            cells["kind"], f"{show(cells['kind'].value)} is no kind.", "Write goal or constraint."
        )
    if said not in keywords.RELATIONS and said not in keywords.SENSES:
        cell = cells.get("relation")
        if cell or cells.keys().isdisjoint(("min", "max", "expr", "model_row")):
            meant = cell is None and headers.misspelt(name, keywords.PROPERTIES)
            hint = f"Did you mean {meant.capitalize()!r}? " if meant else suggest(said, keywords.SENSES)
            raise grid.error(
                cell or cells["name"],
                f"{show(grid.value(cell))} is not a relation." if cell else f"{show(name)} has no relation.",
                f"{hint}Write <=, >= or = for a constraint, and max, min or exact for a goal. "
                + f"{NEW} " * (not cell and not meant)
                + ASIDE,
            )
    limit_like = "target" in cells and cells.keys() <= _OF_CONSTRAINTS
    if said in keywords.SENSES and (
        stated == "constraint" or (not stated and section == "constraint" and limit_like)
    ):
        raise grid.error(
            cells["relation"],
            f"{show(cells['relation'].value)} marks a goal, but this row stands among constraints.",
            "Write <=, >= or = for a constraint, or put a row that says Goals above the goals.",
        )
    is_goal = (
        said in keywords.SENSES or "model_row" in cells or ((stated or section) == "goal" and said in _SIGNS)
    )
    path = ("goals" if is_goal else "constraints", name)
    if name in draft.document.get(path[0], ()):
        raise twice(grid, cells["name"], draft.places.cells[".".join(path)])
    draft.open(path, cells["name"])
    for role, cell in cells.items():
        if role in ("min", "max", "for") if is_goal else role not in _OF_CONSTRAINTS:
            remedy = "Give it a target or an interval." if is_goal else "For a goal, write max, min or exact."
            remedy = "Put the loop in a sum." if role == "for" else remedy
            raise grid.error(
                cell,
                f"The {path[0][:-1]} {show(name)} cannot have the {role.replace('_', ' ')} "
                f"{show(cell.value)}.",
                f"{remedy} Or look at the column's header. {QUOTE}",
            )
        if role == "expr":
            draft.put((*path, role), draft.expression(cell), cell)
        elif role in ("label", "for", "unit") or (is_goal and role == "model_row"):
            draft.put((*path, role.removeprefix("model_")), grid.text(cell), cell)
    if is_goal:
        if said:
            sense = keywords.SENSES.get(said) or _AS_SENSE.get(keywords.RELATIONS[said], said)
            draft.put((*path, "sense"), sense, cells["relation"])
        read_aspiration(draft, path, cells, levels)
    else:
        _read_limits(draft, path, cells, keywords.RELATIONS.get(said))
    return path


def _read_limits(draft: Draft, path: tuple[str, str], cells: dict[str, Cell], relation: str | None) -> None:
    for side in ("min", "max"):
        if side in cells:
            draft.put((*path, side), draft.bound(cells[side], side), cells[side])
        elif relation == "free":
            draft.put((*path, side), None, cells["relation"])
    sides = _SIDES.get(relation or "", ())
    if cell := cells.get("target"):
        if not sides:
            raise draft.grid.error(cell, f"{show(cell.value)} has no relation.", "Put <=, >= or = beside it.")
        for side in sides:
            draft.put((*path, side), draft.bound(cell, side), cell)
    elif not cells.keys() >= set(sides):
        targets = [said for said, role in keywords.MODEL.items() if role == "target"]
        slips = ((name, headers.misspelt(name, targets)) for name in draft.document.get("variables", ()))
        hint = next(
            (f" By {name!r}, did you mean {slip.capitalize()!r}?" for name, slip in slips if slip), ""
        )
        raise draft.grid.error(
            cells["relation"],
            f"{show(path[1])} has no right-hand side.",
            f"Give it one, even if it is 0.{hint}",
        )
