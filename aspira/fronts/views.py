"""A front in words: whether it is complete, its points, and one of them beside the recommended plan."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from aspira.fronts.records import Front, FrontGoal
from aspira.results import FamilyResult, Result, as_html, member_names
from aspira.results.families.build import column_total
from aspira.views import Datum, Display, Paragraph, Section, Table, notebook_html, words
from aspira.views.blocks import ViewBlock, quantity
from aspira.views.comparisons.effects import ValuePair, change_datum
from aspira.views.decision.plan import plan_section
from aspira.views.decision.warnings import warnings_section

_MOST_ROWS = 50
_MOST_NAMED = 4
_MOST_DIGITS = 15


def front_view(front: Front, display: Display) -> Section:
    count = len(front.points)
    shown = range(count) if display.everything else evenly(count, _MOST_ROWS)
    table = points_table(front, shown, display), display.omitted(count - len(shown), "plan", " between these")
    return Section(front.name or "", [*front_status(front, display), Section("Trade-offs", table)])


def front_status(front: Front, display: Display) -> list[Section]:
    count = len(front.points)
    if not count:
        lead, more = "There is no front to show.", ""
    elif not front.complete:
        lead = f"This is not the whole front: it shows {words.count(count, 'plan')}, and there may be others."
        more = "In each, a goal can gain only if another loses."
        more *= all(point.efficient for point in front.points)
    elif count == 1:
        lead, more = "The front is complete: there is nothing to trade.", "One plan is best on every goal."
    elif front.connected:
        lead = f"The front is complete: these {count:,} plans are its corners."
        more = "Any mixture of two neighbours is on it too. There, one goal can gain only if the other loses."
    else:
        lead = f"The front is complete: it has {count:,} plans."
        more = "In each, a goal can gain only if another loses. Any other plan is equalled or beaten by one."
    blocks = Paragraph(lead, role="lead"), Paragraph(more)
    status = Section("", blocks, "status", tone="good" if front.complete and count else "warn")
    return [status, warnings_section(front.warnings, display)]


def evenly(count: int, most: int) -> Sequence[int]:
    """At most so many of the places from 0, with the first and the last."""
    return range(count) if count <= most else [k * (count - 1) // (most - 1) for k in range(most)]


def goal_heading(name: str, goal: FrontGoal) -> str:
    return words.with_unit(goal.label or name, goal.unit)


def digits_for(values: Sequence[float]) -> int:
    """Enough to tell the values apart."""
    distinct = len({words.number(value, _MOST_DIGITS - 4) for value in values})
    enough = (
        n for n in range(words.DIGITS, _MOST_DIGITS) if len({words.number(v, n) for v in values}) >= distinct
    )
    return next(enough, _MOST_DIGITS)


def points_table(front: Front, places: Sequence[int], display: Display) -> Table:
    """Short plans are spelt out. Of a longer choice of items, each row says what it changes."""
    points = [front.points[k] for k in places]
    digits = {name: digits_for([point.goals[name] for point in points]) for name in front.goals}
    short = all(sum(map(bool, point.plan.values())) <= _MOST_NAMED for point in points)
    picks = all(display.variable(name).type == "binary" for point in points[:1] for name in point.plan)
    rows = []
    for row, (place, point) in enumerate(zip(places, points, strict=True)):
        values = (
            quantity(goal_heading(name, goal), point.goals[name], digits[name])
            for name, goal in front.goals.items()
        )
        if short:
            plan = Datum(_spelt(point.plan, display), "Plan")
        else:
            text = _changes(points[row - 1].plan if row else {}, point.plan, display) if picks else ""
            plan = Datum(text, "Change from the row above")
        rows.append([Datum(f"{place + 1}", "No.", note="" if point.efficient else "unproved"), *values, plan])
    return Table("Front", rows)


def recommended_place(front: Front, result: Result) -> int | None:
    """The point that has the recommended plan's outcome, if any."""
    own = {name: goal.value or 0.0 for name, goal in result.goals.items()}
    misses = {
        place: math.dist(point.goals.values(), own.values())
        for place, point in enumerate(front.points if result.plan else ())
        if all(_same(value, own[name]) for name, value in point.goals.items())
    }
    return min(misses, key=misses.__getitem__, default=None)


def point_view(front: Front, place: int, display: Display, recommended: Result | None = None) -> Section:
    point, plan = front.points[place], recommended.plan if recommended else None
    blocks: list[ViewBlock] = []
    if recommended and plan:
        if recommended_place(front, recommended) == place:
            point = point.model_copy(update={"plan": plan})  # Several plans may have one outcome.
            blocks.append(Paragraph("This is the recommended plan.", role="lead"))
        else:
            blocks += _against(front, point.goals, point.plan, recommended, display)
    if len(blocks) < 2:
        rows = [
            [
                Datum(goal_heading(name, goal), "Goal"),
                quantity("This plan", point.goals[name], style="strong"),
            ]
            for name, goal in front.goals.items()
        ]
        blocks.append(Section("Goals", [Table(None, rows)], "goals"))
    if not point.efficient:
        blocks.append(Paragraph("It is not proved that no other plan beats this one.", role="note"))
    families = {name: _totalled(name, family, point.plan) for name, family in display.families.items()}
    own = Result(status="feasible", method="", plan=point.plan, families=families, goals={})
    blocks.append(plan_section(own, display.of(own)))
    return Section(f"Plan {place + 1:,} of {len(front.points):,}", blocks)


def _against(
    front: Front, goals: Mapping[str, float], plan: Mapping[str, float], result: Result, display: Display
) -> Iterator[ViewBlock]:
    rows = [
        _row(
            Datum(goal_heading(name, goal), "Goal"), result.goals[name].value or 0.0, goals[name], goal.sense
        )
        for name, goal in front.goals.items()
    ]
    yield Section("Beside the recommended plan", [Table(None, rows, "grid")], "goals")
    was = result.plan or {}
    changed = {name: value - was[name] for name, value in plan.items() if not _same(value, was[name])}
    binary = {name for name in changed if display.variable(name).type == "binary"}
    blocks: list[ViewBlock] = []
    for opening, way in (("Adds: ", 1), ("Drops: ", -1)):
        if names := [_item(name, display) for name, by in changed.items() if name in binary and by == way]:
            blocks.append(Paragraph(Datum(opening, style="strong"), display.run(names)))
    amounts = {name: by for name, by in changed.items() if name not in binary}
    shown = display.largest(amounts)
    rows = [_row(Datum(display.heading(name), "Decision"), was[name], plan[name]) for name in shown]
    blocks += Table(None, rows, "grid"), display.omitted(len(amounts) - len(shown), "smaller change")
    yield Section("What it does differently", blocks, "changes")


def _row(title: Datum, old: float, new: float, sense: str = "exact") -> list[Datum]:
    change, digits = change_datum(ValuePair(old, new), words.BETTER[sense]), digits_for([old, new])
    was = [] if _same(old, new) else [quantity("From", old, digits)]
    return [title, quantity("This plan", new, digits, style="strong", qualifiers=was), change]


def _item(name: str, display: Display) -> str:
    """A member of the only family needs no more than its keys."""
    if len(display.families) == 1 and name in display.members:
        return ", ".join(display.members[name][1])
    return display.label(name)


def _spelt(plan: Mapping[str, float], display: Display) -> str:
    parts = (
        _item(name, display) + f": {words.amount(value, variable.unit)}" * (variable.type != "binary")
        for name, value in plan.items()
        if value and (variable := display.variable(name))
    )
    return "; ".join(parts) or "nothing"


def _changes(before: Mapping[str, float], plan: Mapping[str, float], display: Display) -> str:
    parts = []
    for verb, way in (("adds" if before else "starts with", 1), ("drops", -1)):
        if names := [name for name, value in plan.items() if value - before.get(name, 0.0) == way]:
            items = [_item(name, display) for name in names]
            parts.append(f"{verb} {words.listed(items, None if display.everything else _MOST_NAMED)}")
    return "; ".join(parts)


def _totalled(name: str, family: FamilyResult, plan: Mapping[str, float]) -> FamilyResult:
    """With the totals of this plan. There is none if a row that counts has no number."""
    values, columns = [plan[member] for member in member_names(name, family)], []
    for column in family.columns or ():
        total = None if column.total is None else column_total(column.cells, values)
        columns.append(column.model_copy(update={"total": total}))
    return family.model_copy(update={"columns": columns or None})


def _same(one: float, other: float) -> bool:
    return not ValuePair(one, other).change


@as_html.register
def _in_notebook(record: Front) -> str:
    return notebook_html(partial(front_view, record), Display(elsewhere="The front's `points` has them."))
