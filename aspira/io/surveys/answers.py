"""A panel's answers in a CSV file or a workbook, merged into a study."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

from aspira.io.cells.grid import Cell, CellRow, Sheet
from aspira.io.cells.reader import read_grid
from aspira.io.sheets import keywords
from aspira.io.sheets.blocks import ASIDE, Block, first, is_aside, is_number, records, twice
from aspira.io.sheets.draft import Draft, KeyPath
from aspira.io.sheets.keywords import word
from aspira.io.sheets.sections.beliefs import WRAPPED, level_heads, read_probability
from aspira.io.sheets.sections.people import check_percent_signs
from aspira.io.surveys.headers import is_blank
from aspira.io.surveys.questions import SurveyColumns
from aspira.io.surveys.responses import Survey
from aspira.io.text import file_error
from aspira.study import BeliefsSpec, Place, Places, Study, StudyError, locate, show, suggest

_FORM_ID = re.compile(r"_[0-9A-F]{20,}")
"""The hidden sheet that links a workbook to Microsoft Forms."""
_ANSWERS = "goal", "person", "utility", "prior", "confidence"


def merge_answers(study: Study, data: bytes, name: str) -> Study:
    """The study with the file's people in its panels and `people`. Raises `StudyError`, which names the cell.

    The file is a table of beliefs with a column of people, or a survey with a row for each person.
    """
    grid = read_grid(data, name)
    questions = SurveyColumns(study)
    parts = [
        block if block.kind == "beliefs" else Survey(grid, block, questions)
        for sheet in grid.sheets
        if not (keywords.UNREAD_SHEET.fullmatch(sheet.name.lower()) or _FORM_ID.fullmatch(sheet.name))
        for block in _blocks([row for row in sheet.rows if not is_aside(first(row))], sheet.name)
    ]
    surveys = [part for part in parts if isinstance(part, Survey)]
    if surveys:
        rows = [row for part in parts for row in (part.rows if isinstance(part, Block) else part.answer_rows)]
        grid.decimal = replace(grid, sheets=[Sheet("", rows)]).decimal
    draft = Draft(grid)
    for part in parts:
        if isinstance(part, Survey):
            part.read(draft)
        else:
            _read_table(draft, part, questions)
    if not draft.document:
        problem = " ".join(["The file holds no answers.", *(one.left_out for one in surveys)]).strip()
        remedy = "Head a table Person, Utility, Prior and the factors, or give each person a row."
        raise file_error(name, None, problem, remedy)
    check_percent_signs(draft)
    _merge(document := study.to_dict(), draft.document)
    try:
        merged = study.revised(**{key: document[key] for key in draft.document})
    except StudyError as error:
        bare = StudyError(*(replace(fault, place=None, line=None) for fault in error.faults))
        raise locate(bare, draft.places) from None
    merged._origin = replace(merged._origin, places=_AnswerPlaces(draft.places, merged._origin.places))
    for survey in surveys:
        merged = survey.noted(merged)
    return merged


@dataclass(frozen=True)
class _AnswerPlaces:
    """So that a fault which is found later, such as priors that do not sum to 1, still names its cell."""

    answers: Places
    study: Places | None

    def __call__(self, path: str) -> Place | None:
        own = self.answers(path) if ".beliefs.panel." in f".{path}" or path.startswith("people.") else None
        return own or (self.study(path) if self.study else None)


def _merge(into: dict[str, Any], stated: dict[str, Any], at: KeyPath = ()) -> None:
    # Some old quantiles among some new ones would be a distribution that nobody stated.
    whole = at[:1] == ("people",) and at[2:] == ("quantiles",)
    for key, value in stated.items():
        if isinstance(value, dict) and isinstance(into.get(key), dict) and not whole:
            _merge(into[key], value, (*at, key))
        else:
            into[key] = value


def _blocks(rows: list[CellRow], caption: str) -> list[Block]:
    """A sheet's tables. Text alone in its row is a title, above a header or the first table."""

    def heads_table(row: CellRow) -> bool:
        return {"person", "utility"} <= {keywords.BELIEFS.get(word(cell)) for cell in row.values()}

    blocks: list[Block] = []
    for at, row in enumerate(rows):
        below = rows[at + 1] if at + 1 < len(rows) else {}
        if len(row) == 1 and (heads_table(below) or not (blocks or (below and is_number(first(below))))):
            caption = str(first(row).value)
        elif heads_table(row) or not blocks:
            blocks.append(Block("beliefs" if heads_table(row) else "survey", row, caption))
        else:
            blocks[-1].rows.append(row)
    return blocks


def _put(draft: Draft, among: KeyPath, person: str, path: KeyPath, cell: Cell) -> None:
    if is_blank(cell):
        return
    value: object
    if path[0] == "observed":
        value = draft.grid.flag(cell)
    elif path[0] == "confidence":
        value = draft.grid.number(cell)
    else:
        value = read_probability(draft, cell)
    draft.put((*among, person, *path), value, cell)


def _known(draft: Draft, cell: Cell, known: Any, owner: str, thing: str) -> str:
    if (name := draft.name_among(cell, known)) not in known:
        problem = f"{owner} has no {thing} {show(name)}."
        raise draft.grid.error(cell, problem, f"{suggest(name, known)}Use the study's names.")
    return name


def _read_table(draft: Draft, block: Block, questions: SurveyColumns) -> None:
    grid, goals = draft.grid, questions.goals
    if not goals:
        problem = "No goal of the study has beliefs."
        raise grid.error(first(block.header), problem, "Give one its rival utilities.")
    sharing = [name for name, owner in questions.owners.items() if owner == ("beliefs",)]
    levels = {j: draft.name_among(cell, sharing) for j, cell in level_heads(block.header).items()}
    levels = {j: name for j, name in levels.items() if name in sharing}
    goal = block.caption if block.caption in goals else sharing[0] if levels else None
    if goal is None and len({*questions.owners.values()}) == 1:
        goal = next(iter(goals))
    person = None
    seen: dict[KeyPath, Cell] = {}
    for cells, rest in records(grid, block, keywords.BELIEFS, others=True):
        start = min([*cells.values(), *rest.values()], key=lambda cell: cell.column)
        if "goal" in cells:
            goal = _known(draft, cells["goal"], goals, "The study", "goal with beliefs")
        if goal is None:
            raise grid.error(start, "This row names no goal.", "Name it in a column headed Goal.")
        beliefs, panel = goals[goal], (*questions.owners[goal], "panel")
        observed = keywords.BELIEF_ROWS.get(word(cells.get("utility"))) == "observed"
        observed = observed and grid.text(cells["utility"]) not in beliefs.utilities
        # In a study's own table such a row is everyone's, so it must not pass for the last person's.
        if "person" in cells:
            person = questions.person(draft, cells["person"])
        elif observed:
            person = None
        if person is None:
            remedy = "Name them in the Person column. What everyone shares belongs in the study."
            raise grid.error(start, "This row names no person.", remedy)
        utility = None
        if "utility" in cells:
            owner = f"The goal {show(goal)}"
            utility = (
                None if observed else _known(draft, cells["utility"], beliefs.utilities, owner, "utility")
            )
            if (other := seen.setdefault((*panel, person, utility or ""), cells["utility"])) != cells[
                "utility"
            ]:
                raise twice(grid, cells["utility"], other)
        _check_unread(draft, cells, beliefs, utility)
        for j in levels.keys() & rest.keys():
            _check_unread(
                draft, {"level": rest.pop(j)}, goals[levels[j]], utility if goal in sharing else None
            )
        if "confidence" in cells:
            _put(draft, panel, person, ("confidence",), cells["confidence"])
        for cell in [*([cells["prior"]] if "prior" in cells else []), *([] if observed else rest.values())]:
            if utility is None:
                raise grid.error(
                    cell, f"{show(cell.value)} belongs to no utility.", "Name the row's utility."
                )
        if utility is not None and "prior" in cells:
            _put(draft, panel, person, ("utilities", utility, "prior"), cells["prior"])
        for column, cell in rest.items():
            head = block.header[column]
            wrapped = WRAPPED.fullmatch(grid.text(head))
            key = questions.likelihood(grid, head, goal, wrapped[1] if wrapped else grid.text(head))
            path = ("observed", key) if utility is None else ("utilities", utility, "likelihood", key)
            _put(draft, panel, person, path, cell)


def _check_unread(draft: Draft, cells: dict[str, Cell], beliefs: BeliefsSpec, utility: str | None) -> None:
    """A column such as Level may be copied from the study, but a panel cannot change it."""
    for key, cell in cells.items():
        if key in _ANSWERS or key == "label":
            continue
        own = getattr(beliefs.utilities[utility], key, None) if utility else None
        own = getattr(beliefs, key, own)
        said = draft.grid.number(cell) if key in ("level", "credible") else draft.grid.text(cell).lower()
        if said != (own.lower() if isinstance(own, str) else own):
            problem = f"{show(cell.value)} is not the study's {key}, which answers cannot change."
            raise draft.grid.error(cell, problem, f"Change it in the study. {ASIDE}")
