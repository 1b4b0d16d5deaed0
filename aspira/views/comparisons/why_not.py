"""Why each item is in the plan or out of it: in sentences for one, and as a table for many."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from aspira.results import Limit, Result
from aspira.results.alternatives import Reversal
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Table, ViewBlock, chance
from aspira.views.comparisons.effects import (
    ValuePair,
    change_datum,
    costs,
    ins_and_outs,
    is_item,
    item_label,
    item_list,
    limit_label,
    swaps,
)
from aspira.views.decision.no_plan import no_plan_sections
from aspira.views.decision.status import status_section
from aspira.views.display import Display

_IN_SENTENCES = 3
"""Reversals. More are a table."""
_GOAL_COLUMNS = 5
_NAMED_IN_CELL = 4
_SIDE = {"min": "minimum", "max": "maximum", "both": "limits"}
_VERDICT = {
    "better": "The best plan {} it is better than the recommended one, which was not proved the best.",
    "tie": "It is a tie: the best plan {} it comes just as close to the aspirations.",
    "worse": "The best plan {} it is worse on the whole.",
    "forbidden": "There is no plan {} it.",
    "unknown": "The search ended before it found a plan {} it, so there may be one.",
}
_UNPROVED = "That plan is the best that was found, and is not proved the best."
_CAPTION = (
    "Each row is the best plan with one choice reversed, judged as the recommended plan is, and what that "
    "does to each goal. The closest calls come first."
)


def why_not_view(
    result: Result,
    reversals: Sequence[Reversal],
    display: Display,
    omission: str | None = None,
    *,
    table: bool = False,
) -> Section:
    """`omission` says which items are left out. A few reversals are put in sentences, unless `table`."""
    display = display.of(result)
    if result.plan is None:
        return Section("Why not?", [status_section(result), *no_plan_sections(result, display)], "why-not")
    blocks: list[ViewBlock] = []
    if table or omission or len(reversals) > _IN_SENTENCES:
        heading = "Why not another?" if _picks_one(result, reversals, display) else "Why not another choice?"
        blocks = [
            Section(heading, [*_table(result, reversals, display), Paragraph(omission or "", role="note")])
        ]
    else:
        blocks = [_answer(result, one, display) for one in reversals]
    if result.status != "optimal":
        doubt = "The recommended plan is not proved the best, so a difference may come from stopping early."
        blocks.append(Section("", [Paragraph(doubt)], tone="warn"))
    return Section("", blocks, "why-not")


def _moved(result: Result, one: Reversal) -> dict[str, ValuePair]:
    """The variables other than the item."""
    plan = result.plan or {}
    return {name: ValuePair(plan[name], value) for name, value in one.changes.items() if name != one.item}


def _answer(result: Result, one: Reversal, display: Display) -> Section:
    def blocks() -> Iterator[ViewBlock]:
        yield Paragraph(_VERDICT[one.verdict].format("with" if one.value else "without"), role="lead")
        if one.goals is not None:
            own = {one.item: ValuePair((result.plan or {})[one.item], one.changes[one.item])}
            yield from swaps(own | _moved(result, one), display)
            yield from costs(result.goals, one.goals)
            yield Paragraph("" if one.proved else _UNPROVED, role="note")
        elif one.verdict == "forbidden":
            yield Paragraph(f"{_ruled_out(result, one, display)}.")
            yield Paragraph("" if one.proved else "Fewer limits than these may be to blame.", role="note")
        if (share := _share(result, one, display)) is not None:
            yield Paragraph(f"It is chosen in {words.percent(share)} of the draws.", role="note")

    return Section(f"Why {'not ' if one.value else ''}{item_label(one.item, display)}?", blocks())


def _share(result: Result, one: Reversal, display: Display) -> float | None:
    chosen = result.robustness.chosen if result.robustness else None
    return chosen.get(one.item, 0.0) if chosen is not None and is_item(one.item, display) else None


def _ruled_out(result: Result, one: Reversal, display: Display) -> str:
    def limit(which: Limit) -> str:
        if which.kind == "constraint":
            return f"“{limit_label(which.name, display)}”"
        if which.kind == "tolerance":
            return f"the tolerance of {result.goals[which.name].label or which.name}"
        return f"the {_SIDE[which.side]} of {item_label(which.name, display)}"

    limits = [*map(limit, one.conflict_limits or ())]
    return f"Ruled out by {display.names(limits)}{' together' if len(limits) > 1 else ''}"


def _picks_one(result: Result, reversals: Sequence[Reversal], display: Display) -> bool:
    """Whether the plan is one item, and each other plan only puts another in its place."""
    chosen = [name for name, value in (result.plan or {}).items() if value]
    swapped = (len(one.changes) == 2 and chosen[0] in one.changes for one in reversals if one.goals)
    return (
        len(chosen) == 1
        and is_item(chosen[0], display)
        and any(one.value for one in reversals)
        and all(swapped)
    )


def _table(result: Result, reversals: Sequence[Reversal], display: Display) -> Iterator[ViewBlock]:
    if single := _picks_one(result, reversals, display):
        chosen = item_label(next(name for name, value in (result.plan or {}).items() if value), display)
        yield Paragraph(f"What each would do to the goals, in place of {chosen}. The closest comes first.")
    else:
        yield Paragraph(_CAPTION if reversals else "")
    yield Table(
        None, [_row(result, one, display, single) for one in reversals if one.value or not single], "grid"
    )


def _row(result: Result, one: Reversal, display: Display, single: bool) -> list[Datum]:
    label = item_label(one.item, display)
    title = (
        Datum(label, "Why not") if single else Datum(f"{'Add' if one.value else 'Drop'} {label}", "Why not")
    )
    if one.verdict in ("tie", "better"):
        title = replace(title, verdict=one.verdict, tone="warn")
    if one.verdict == "forbidden":
        then = f"{_ruled_out(result, one, display)}."
    elif one.goals is None:
        then = "No plan was found in time."
    else:
        then = "" if single else _others(result, one, display)
    title = replace(title, note=then if one.proved else f"{then} Not proved.".lstrip())
    return [title, chance("Draws that choose it", _share(result, one, display)), *_goal_cells(result, one)]


def _others(result: Result, one: Reversal, display: Display) -> str:
    ins, outs, amounts = ins_and_outs(_moved(result, one), display)
    parts = [
        f"{way}: {item_list(names, display, _NAMED_IN_CELL)}."
        for way, names in (("In", ins), ("Out", outs))
        if names
    ]
    if amounts:
        parts.append(f"{words.count(len(amounts), 'amount')} {'changes' if len(amounts) == 1 else 'change'}.")
    return " ".join(parts) or "Nothing else changes."


def _goal_cells(result: Result, one: Reversal) -> list[Datum]:
    if len(result.goals) > _GOAL_COLUMNS:
        said = costs(result.goals, one.goals) if one.goals else ()
        return [Datum(" ".join("".join(part.text for part in line.parts) for line in said), "Goals")]
    cells = []
    for name, goal in result.goals.items():
        change = change_datum(ValuePair(goal.value, (one.goals or {}).get(name)), words.BETTER[goal.sense])
        cells.append(replace(change, heading=words.with_unit(goal.label or name, goal.unit), style=""))
    return cells
