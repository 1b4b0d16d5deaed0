"""What the plan costs each person, and the fairest plan. A respondent is shown none of it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from aspira.results import FairestPlan, Group, Result, was_stopped
from aspira.views import words
from aspira.views.blocks import DataTable, Datum, Paragraph, Section, Table, ViewBlock, quantity, strong
from aspira.views.decision.group_pictures import GroupPictures
from aspira.views.display import Display
from optimize.methods import METHODS

_MOST_PEOPLE, _MOST_NAMED, _MOST_CHANGES = 10, 3, 10
_DIGITS = 3
_SAME_SHARE, _SAME_AMOUNT = 1e-6, 1e-9
"""Regrets and values that differ by no more than the solver's own accuracy are the same."""


def group_section(result: Result, display: Display) -> Section:
    shown = result.group and not display.respondent
    blocks = _blocks(result, result.group, display) if result.group and shown else ()
    return Section("What it costs each person", blocks, "group")


def fairer_plan(result: Result) -> FairestPlan | None:
    """The fairest plan, where the recommended one is less fair."""
    group = result.group
    if group and group.fairest and not same_value(group.fairest.worst_regret, group.worst_regret):
        return group.fairest
    return None


def _cut_short(result: Result) -> bool:
    return was_stopped(result) or any(notice.code == "group-incomplete" for notice in result.warnings)


def same_value(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_SAME_SHARE, abs_tol=_SAME_AMOUNT)


def _blocks(result: Result, group: Group, display: Display) -> Iterator[ViewBlock]:
    ranked = sorted(group.people, key=lambda person: -group.people[person].regret)
    yield from _sheets(result, group, ranked) if display.for_sheets else ()
    columns = {"Largest regret": group.worst_regret}
    if same_value(group.worst_regret, 0.0):
        text = f"None of the {len(ranked):,} people would be better served by another plan."
        if _cut_short(result):
            text = f"In the time allowed, no better plan was found for any of the {len(ranked):,} people."
        yield Paragraph(Datum(text if len(ranked) > 1 else "", columns=columns))
        yield Section("What matters to each", [GroupPictures(result, group, [], None).importances()])
        return
    worst = [person for person in ranked if same_value(group.people[person].regret, group.worst_regret)]
    yield Paragraph(
        "Worst off: ",
        strong(words.listed(worst, _MOST_NAMED)),
        ", with a regret of ",
        Datum(regret_words(result, group.worst_regret), style="strong", columns=columns),
        ".",
    )
    yield Paragraph(
        "A person's regret is how much better their own best plan would serve them. ",
        "Each goal counts by its importance to them, and one with no finite range counts in its own units."
        if _in_units(result)
        else "100% is every goal's whole range from worst to best, each counted by its importance to them.",
        role="note",
    )
    shown = [] if display.for_sheets else display.first(ranked, _MOST_PEOPLE)
    fairer = fairer_plan(result)
    pictures = GroupPictures(result, group, shown, fairer)
    yield pictures.regrets(partial(regret_words, result))
    yield display.omitted(len(ranked) - len(shown), "other", ", with no more regret than these")
    if shown:
        yield Section("What matters to each", [pictures.importances()])
        table = Table(None, [_person(result, group, person) for person in shown], "grid")
        yield Section("Each person's own plan", [pictures.own_plans(), table])
    yield Section("The fairest plan", _fairest(result, group, display))


def regret_words(result: Result, regret: float) -> str:
    return (
        words.number(regret, _DIGITS) if _in_units(result) else f"{words.number(round(100 * regret, 2), 2)}%"
    )


def _in_units(result: Result) -> bool:
    return any(notice.code == "no-range" for notice in result.warnings)


def _heading(result: Result, name: str) -> str:
    return words.with_unit(result.goals[name].label or name, result.goals[name].unit)


def _person(result: Result, group: Group, person: str) -> list[Datum]:
    own = group.people[person]
    return [
        Datum(person, "Person"),
        Datum(regret_words(result, own.regret), "Regret", own.regret, style="strong"),
        *(quantity(_heading(result, name), value) for name, value in own.goals.items()),
    ]


def _fairest(result: Result, group: Group, display: Display) -> Iterator[ViewBlock]:
    if group.fairness == "minimax":
        yield Paragraph(
            "The study asks for the fairest plan, which is the one with the smallest worst regret. "
            f"The {result.method} method only breaks ties."
        )
    elif group.fairest is None:
        yield Paragraph("Time ran out before it was found. Raise solver.time_limit.")
    elif (fairer := fairer_plan(result)) is None:
        so = " in the time allowed" if _cut_short(result) else ", so this one is also the fairest"
        yield Paragraph(f"No plan with a smaller worst regret was found{so}.")
    else:
        before, after = (regret_words(result, one.worst_regret) for one in (group, fairer))
        ranked = METHODS[result.method].follows_priorities and len(result.achievement) > 1
        yield Paragraph(
            "Another plan would cut the worst regret ",
            Datum(
                "slightly" if before == after else f"from {before} to {after}",
                style="strong",
                columns={"Largest regret under the fairest plan": fairer.worst_regret},
            ),
            f". To get it, add “fairness: minimax” to the study{' and remove the priorities' * ranked}.",
        )
        yield from () if display.for_sheets else _beside(result, fairer, display)


def _beside(result: Result, fairer: FairestPlan, display: Display) -> Iterator[ViewBlock]:
    plan = result.plan or {}
    changed = [name for name, value in plan.items() if not same_value(value, fairer.plan[name])]
    largest = sorted(changed, key=lambda name: -abs(plan[name] - fairer.plan[name]))
    kept = set(display.first(largest, _MOST_CHANGES))
    goals = {name: goal.value or 0.0 for name, goal in result.goals.items()}
    rows = [
        [
            Datum(title),
            Datum("Goals", style="group"),
            *(quantity(_heading(result, name), reached[name]) for name in goals),
            Datum("What changes" if changed else "", style="group"),
            *(display.value(name, values[name], display.heading(name)) for name in changed if name in kept),
        ]
        for title, reached, values in (("This plan", goals, plan), ("Fairest", fairer.goals, fairer.plan))
    ]
    yield Table(None, rows, "columns")
    yield display.omitted(len(changed) - len(kept), "other change")


def _sheets(result: Result, group: Group, ranked: list[str]) -> Iterator[DataTable]:
    goals = list(result.goals)
    header = ["Person", "Regret", "Regret under the fairest plan"]
    header += [f"{what}: {name}" for what in ("Own plan", "Importance") for name in goals]
    rows = [
        [person, own.regret, own.fairest_regret, *map(own.goals.get, goals), *map(own.importance.get, goals)]
        for person, own in ((person, group.people[person]) for person in ranked)
    ]
    yield DataTable("People", header, rows)
    if fairer := fairer_plan(result):
        rows = [[name, goal.value, fairer.goals[name]] for name, goal in result.goals.items()]
        yield DataTable("Fairest plan", ["Goal", "This plan", "Fairest plan"], rows)
