"""The table of past comparisons: a row for each plan, and the goals across."""

from __future__ import annotations

from dataclasses import dataclass

from aspira.io.cells.grid import FLAGS, Cell, Grid
from aspira.io.sheets import keywords
from aspira.io.sheets.blocks import ASIDE, Block, is_aside, records, twice
from aspira.io.sheets.draft import Draft
from aspira.io.sheets.keywords import word
from aspira.study import show, suggest
from aspira.study.document.people.choices import MOST_OPTIONS

_MARKS = FLAGS | dict.fromkeys(("x", "✔", "chosen"), True)
_HOW = "Write yes beside the plan that was preferred, or equal beside any."


@dataclass(frozen=True)
class _Plan:
    start: Cell
    cells: dict[str, Cell]
    values: dict[str, Cell]


def read_choices(draft: Draft, block: Block) -> None:
    grid, places = draft.grid, draft.places.cells
    for (person, name), plans in _comparisons(draft, block).items():
        if len(plans) not in range(2, MOST_OPTIONS + 1):
            raise grid.error(
                plans[: MOST_OPTIONS + 1][-1].start,
                f"The comparison {show(name)} has {'one plan' if len(plans) == 1 else 'a fifth plan'}.",
                "Give each comparison two to four rows, and a number of its own.",
            )
        choices = draft.document.setdefault("choices", [])
        path = f"choices[{len(choices)}]"
        places.setdefault("choices", plans[0].start)
        places[path] = plans[0].start
        for side, plan in enumerate(plans):
            places[f"{path}.options[{side}]"] = plan.start
            places.update({f"{path}.options[{side}].{goal}": cell for goal, cell in plan.values.items()})
        options = [{goal: grid.number(cell) for goal, cell in plan.values.items()} for plan in plans]
        choices.append({"options": options, "pick": _pick(grid, plans)})
        if person is not None:
            choices[-1]["person"] = person
            places[f"{path}.person"] = plans[0].cells.get("person", plans[0].start)


def _comparisons(draft: Draft, block: Block) -> dict[tuple[str | None, str], list[_Plan]]:
    """The rows of each comparison. Each person may number theirs from 1."""
    grid, goals = draft.grid, _goals(draft, block)
    people = {*draft.panellists, *draft.document.get("people", ())}
    found: dict[tuple[str | None, str], list[_Plan]] = {}
    person = name = None
    for cells, rest in records(grid, block, keywords.CHOICES, others=True):
        start = min([*cells.values(), *rest.values()], key=lambda cell: cell.column)
        if "person" in cells:
            people.add(person := draft.name_among(cells["person"], people))
        if "comparison" in cells:
            name = grid.text(cells["comparison"])
        if name is None:
            raise grid.error(start, "This row is in no comparison.", "Number it in the Comparison column.")
        for j in goals.keys() - rest.keys():
            raise grid.error(
                start._replace(column=j),
                f"The plan has no value for {show(goals[j])}.",
                f"Give one for every goal, even if it is 0. {ASIDE}",
            )
        values = {goals[j]: cell for j, cell in rest.items()}
        found.setdefault((person, name), []).append(_Plan(start, cells, values))
    return found


def _goals(draft: Draft, block: Block) -> dict[int, str]:
    grid, known = draft.grid, draft.document["goals"]
    columns: dict[str, int] = {}
    for j, cell in block.header.items():
        if word(cell) in keywords.CHOICES or is_aside(cell):
            continue
        if (goal := draft.name_among(cell, known)) not in known:
            remedy = f"{suggest(goal, known)}Head each column with a goal's name. {ASIDE}"
            raise grid.error(cell, f"The model has no goal {show(goal)}.", remedy)
        if columns.setdefault(goal, j) != j:
            raise twice(grid, cell, block.header[columns[goal]])
    for goal in known if block.rows else ():
        if goal not in columns:
            raise grid.error(
                next(iter(block.header.values())),
                f"The comparisons have no column for the goal {show(goal)}.",
                "Add one. A name that is also a keyword goes in double quotes.",
            )
    return {j: goal for goal, j in columns.items()}


def _pick(grid: Grid, plans: list[_Plan]) -> int | str:
    """A mark beside one plan, a plan's name beside any, or `equal`."""
    cells = {side: plan.cells["chosen"] for side, plan in enumerate(plans) if "chosen" in plan.cells}
    cells = {side: cell for side, cell in cells.items() if cell.value not in keywords.DASHES}
    if not cells:
        raise grid.error(
            plans[0].start,
            f"{'Neither' if len(plans) == 2 else 'No'} plan of this comparison is chosen.",
            _HOW,
        )
    said = {side: grid.text(cell).casefold() for side, cell in cells.items()}
    if all(text in keywords.TIES for text in said.values()):
        return "equal"
    names = [grid.text(plan.cells["plan"]).casefold() if "plan" in plan.cells else None for plan in plans]
    named = {side for side, name in enumerate(names) if {name} == {*said.values()}}
    marked = {side for side, text in said.items() if _MARKS.get(text)}
    if len(marked) != 1 or not _MARKS.keys() >= {*said.values()}:
        marked = set()
    # A lone 1 may be a mark, the first plan, or the second as a study's `pick` counts them.
    doubtful = [*said.values()] == ["1"] and named != marked
    if doubtful or len(named | marked) != 1:
        what = " and ".join(show(cell.value) for cell in cells.values())
        raise grid.error([*cells.values()][-1], f"It is not clear from {what} which plan was chosen.", _HOW)
    return (named | marked).pop()
