"""What the plan achieves between each goal's worst and best, and what it uses of each limit."""

from __future__ import annotations

import math
from collections.abc import Sequence

from aspira.results import GoalResult, Result
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Table, Track, TrackPoint
from aspira.views.decision.constraints import LimitUse
from aspira.views.decision.goals import (
    bests_proved,
    between_ends,
    chance_enough,
    nearly_met,
    uncertain,
    unstated,
)
from aspira.views.decision.status import is_fairest
from aspira.views.display import Display
from aspira.views.summary.room import Room

_SAME = 1e-7
"""Two solves of one value can differ by this share."""


def achievement_section(result: Result, room: Room) -> Section:
    goals, proved = result.goals, bests_proved(result)
    ranked = has_priorities(result)
    foremost = sorted(
        goals, key=lambda name: (goals[name].priority or math.inf, -(goals[name].importance or 0))
    )
    rows = [
        _row(name, goal, proved=proved, ranked=ranked)
        for name, goal in goals.items()
        if name in foremost[: room.goals]
    ]
    rest = len(goals) - len(rows)
    blocks = (
        Paragraph("" if room.terse and not is_fairest(result) else _why(result)),
        Table(None, rows, "tracks"),
        Paragraph(
            f"{words.count(rest, 'more goal')} follow{'s' * (rest == 1)}." if rest else "", role="note"
        ),
    )
    return Section("What it achieves", blocks, "achieves")


def has_priorities(result: Result) -> bool:
    return len({goal.priority for goal in result.goals.values()}) > 1


def _why(result: Result) -> str:
    goals = result.goals.values()
    if is_fairest(result):
        return "It is the fairest plan: it does most for whoever is worst off."
    if len(goals) == 1 or result.status != "optimal":
        return ""
    if all(goal.met and not uncertain(goal) for goal in goals):
        return "It is the best on every goal." if all(map(unstated, goals)) else "It meets every aim."
    if has_priorities(result):
        return "It serves the goals in order of priority."
    # An efficient plan that is short of some goal's best shows that no plan is best on all.
    if result.efficient and any(goal.best is not None and not _at_best(goal) for goal in goals):
        return "No plan is best on every goal, so this one balances them."
    return "It balances the goals."


def _at_best(goal: GoalResult) -> bool:
    return goal.sense == "exact" or (
        goal.best is not None and math.isclose(goal.best, goal.value or 0.0, rel_tol=_SAME)
    )


def _row(name: str, goal: GoalResult, *, proved: bool, ranked: bool) -> list[Datum]:
    say = f"priority {goal.priority}" if goal.priority and ranked else ""
    say = say if goal.importance is None else f"importance {words.percent(goal.importance)}"
    aim = None if unstated(goal) or uncertain(goal) else goal.aspiration
    track = between_ends(goal, [(aim, TrackPoint(0, "aim")), (goal.value, TrackPoint(0, "plan"))])
    if track is None and goal.sense != "exact" and _at_best(goal):
        track = Track([TrackPoint(1.0, "plan")])
    reached = Datum(
        words.number(goal.value or 0.0), unit=goal.unit, note=_standing(goal, proved), track=track
    )
    return [Datum(goal.label or name, note=say), reached]


def _standing(goal: GoalResult, proved: bool) -> str:
    if (chance := chance_enough(goal)) is not None:
        return f"{words.percent(chance)} likely to be enough"
    if unstated(goal) or uncertain(goal):
        at_best = goal.sense != "exact" and _at_best(goal)
        return f"the best {'possible' if proved else 'found'}" if at_best else ""
    aim = f"the aim of {words.number(goal.aspiration or 0.0)}"
    if goal.met:
        return f"meets {aim}"
    under, over = goal.under or 0.0, goal.over or 0.0
    distance = words.difference(max(under, over), goal.value or max(under, over))
    return f"{'just ' * nearly_met(goal)}{distance} {'under' if under > over else 'over'} {aim}"


def limits_section(result: Result, uses: Sequence[LimitUse], display: Display, room: Room) -> Section:
    """A line for each constraint or family. A lone equation to 0 or 1 only says how the model works."""
    families: dict[str, list[LimitUse]] = {}
    for use in uses:
        if not use.equation or use.keys or use.limit not in (0, 1):
            families.setdefault(use.name.partition("[")[0] if use.keys else use.name, []).append(use)
    groups = [*families.values()]
    rest = groups[room.limits :]
    binding = sum(any(use.found.binding for use in group) for group in rest)
    more = f"{words.count(len(rest), 'more limit')}, {binding or 'none'} of them reached." if rest else ""
    rows = [_line(group, room) for group in groups[: room.limits]]
    for side, kind in (("max", "maximum"), ("min", "minimum")):
        if names := [name for name, at in (result.bounds_reached or {}).items() if at == side]:
            which = (
                words.listed([*map(display.label, names)])
                if len(names) <= room.names
                else words.count(len(names), "amount")
            )
            rows.append(
                [
                    Datum(which),
                    Datum(f"at {'its' if len(names) == 1 else 'their'} own {kind}", style="strong"),
                    Datum(),
                ]
            )
    return Section("What it uses of each limit", [Table(None, rows), Paragraph(more, role="note")], "uses")


def _line(group: list[LimitUse], room: Room) -> list[Datum]:
    first = min(group, key=lambda use: (not use.found.binding, use.tightness[-1]))
    binding = [use for use in group if use.found.binding]
    if len(group) == 1:
        return [
            Datum(first.title),
            Datum(first.use(), style="strong"),
            Datum("" if room.terse else first.note()),
        ]
    if first.equation:
        use, state = "holds exactly", f"in all {len(group):,}"
    elif not binding:
        use, state = f"{first.use()} for {first.keys}", f"the tightest of {len(group):,}"
    else:
        kinds, limits = ({getattr(one, what) for one in binding} for what in ("kind", "stands"))
        use = f"at the {first.kind if len(kinds) == 1 and first.limit else 'limit'}"
        use += f" of {first.stands}" if len(limits) == 1 and first.limit else ""
        named = len(binding) <= room.names and not any("," in one.keys for one in binding)
        state = (
            f"for {words.listed([one.keys for one in binding])}"
            if named
            else f"in {len(binding):,} of {len(group):,}"
        )
        state = f"in all {len(group):,}" if binding == group else state
    return [Datum(first.label), Datum(use, style="strong"), Datum(state)]
