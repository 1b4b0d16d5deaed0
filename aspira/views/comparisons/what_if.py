"""A study's result beside that of a changed study, with what differs between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from aspira.results import Result
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Section, Table, ViewBlock, chance, quantity
from aspira.views.comparisons.effects import ValuePair, change_datum, costs, is_item, swaps
from aspira.views.decision.goals import judged, uncertain
from aspira.views.decision.no_plan import no_plan_sections
from aspira.views.decision.status import status_section
from aspira.views.decision.warnings import warnings_section
from aspira.views.display import LONGEST_LIST, Display


@dataclass(frozen=True)
class Differences:
    """The part of a what-if's view that is slow for a large plan, which a server finds in a thread."""

    old: Result | None
    """Absent if the study itself could not be solved."""
    new: Result
    plan: dict[str, ValuePair]
    """Every variable of a small plan. Of a large one, the greatest changes."""
    moved: dict[str, ValuePair]
    """Every variable whose value differs."""
    variables: int
    sides: tuple[str, str] = ("Now", "What if")
    """The headings of the old and the new."""

    @property
    def changed(self) -> int:
        return len(self.moved)


def differences(old: Result | None, new: Result, *, everything: bool = False) -> Differences:
    was, now = (old.plan if old else None) or {}, new.plan or {}
    pairs = {name: ValuePair(was.get(name), now.get(name)) for name in now or was}
    # Where only one side has a plan, its largest values are the news.
    sizes = {
        name: (pair.change if was and now else pair.new or pair.old) or 0 for name, pair in pairs.items()
    }
    shown = Display(everything=everything or len(sizes) <= LONGEST_LIST).largest(sizes)
    moved = {name: pair for name, pair in pairs.items() if pair.change}
    return Differences(old, new, {name: pairs[name] for name in shown}, moved, len(pairs))


def what_if_view(found: Differences, display: Display, changes: Sequence[str] = ()) -> Section:
    """`changes` say what was changed in the study."""
    if found.new.plan is None:
        heading = "That leaves no plan"
    elif found.old is None or found.old.plan is None:
        heading = "That gives a plan, where the study has none"
    elif found.changed:
        heading = f"That changes {found.changed:,} of {words.count(found.variables, 'decision')}"
    else:
        heading = "The plan stays the same"
    return Section(heading, _sections(found, display.of(found.old).of(found.new), changes))


def _sections(found: Differences, display: Display, changes: Sequence[str]) -> Iterator[ViewBlock]:
    yield Section("", [Paragraph(" ".join(changes), role="note"), *_gist(found, display)], "gist")
    if not (status := status_section(found.new)).secondary:
        yield status
    if found.old and found.old.status == "feasible":
        doubt = "The study's own plan is not proved the best, so a difference may come from stopping early."
        yield Section("", [Paragraph(doubt)], tone="warn")
    yield from no_plan_sections(found.new, display)
    # An item that stays out is no news.
    idle = {name for name, pair in found.plan.items() if not any(pair) and is_item(name, display)}
    rows = [
        _decision_row(name, pair, display, found.sides)
        for name, pair in found.plan.items()
        if name not in idle
    ]
    rest = display.omitted(found.variables - len(found.plan), "variable", ", with a smaller change or none")
    yield Section("Plan", [Table(None, rows), rest] if rows else [], "plan")
    yield Section("Goals", [Table(None, [*_goal_rows(found)])], "goals")
    yield warnings_section(found.new.warnings, display)


def _gist(found: Differences, display: Display) -> Iterator[Paragraph]:
    if found.old and found.old.plan and found.new.plan:
        yield from swaps(found.moved, display)
        values = {name: goal.value or 0.0 for name, goal in found.new.goals.items()}
        yield from costs(found.old.goals, values)
        goals = [(was, found.new.goals[name]) for name, was in found.old.goals.items() if name in values]
        if found.changed and any(
            ValuePair(a.best, b.best).change or ValuePair(a.worst, b.worst).change for a, b in goals
        ):
            yield Paragraph(
                "What the goals can reach changes too, and the new plan is judged by that.", role="note"
            )


def _decision_row(name: str, pair: ValuePair, display: Display, sides: tuple[str, str]) -> list[Datum]:
    title, old, new, change = _row(Datum(display.heading(name), "Decision"), pair, sides)
    if display.variable(name).type == "binary":
        old, new = (
            replace(one, text=display.value(name, value).text or "none")
            for one, value in zip((old, new), pair, strict=True)
        )
        if pair.change:
            change = replace(change, text="added" if pair.new else "dropped")
    return [title, old, new, change]


def _goal_rows(found: Differences) -> Iterator[list[Datum]]:
    for name, goal in found.new.goals.items():
        unstated = goal.aims_at_best
        old = found.old.goals.get(name) if found.old else None
        title = Datum(words.with_unit(goal.label or name, goal.unit), style="group")
        newly = old and not (uncertain(old) or old.aims_at_best) and old.met == (not goal.met)
        yield [title if unstated else judged(title, goal, "newly " if newly else "")]
        yield _row(
            Datum("Best alone" if unstated else "Aim", "Goal"),
            ValuePair(old.aspiration if old else None, goal.aspiration),
            found.sides,
        )
        yield _row(
            Datum("Plan", "Goal"),
            ValuePair(old.value if old else None, goal.value),
            found.sides,
            words.BETTER[goal.sense],
        )
        if goal.chance_satisfied is not None:
            yield _chance_row(
                ValuePair(old.chance_satisfied if old else None, goal.chance_satisfied), found.sides
            )


def _chance_row(pair: ValuePair, sides: tuple[str, str]) -> list[Datum]:
    points = ValuePair(*(None if one is None else round(100 * one) for one in pair))
    title, old, _, change = _row(Datum("Chance", "Goal", note="of enough"), points, sides, 1)
    old = old if pair.old is None else chance(old.heading, pair.old)
    return [title, old, chance(sides[1], pair.new, style="strong"), change]


def _row(title: Datum, pair: ValuePair, sides: tuple[str, str], better: int = 0) -> list[Datum]:
    """`better` is the sign of a change for the better, if there is one."""
    old, new = quantity(sides[0], pair.old), quantity(sides[1], pair.new, style="strong")
    return [
        title,
        *(replace(side, text=side.text or "none") for side in (old, new)),
        change_datum(pair, better),
    ]
