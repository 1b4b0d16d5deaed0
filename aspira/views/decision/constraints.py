"""What the plan uses of each limit, and what loosening it would bring."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from aspira.results import ConstraintResult, GoalResult, Result
from aspira.views import words
from aspira.views.blocks import DataTable, Datum, Paragraph, Section, Table, ViewBlock
from aspira.views.display import Display

_LITTLE = 0.1
"""An effect is told for a round step of at most this share of the limit."""
_EFFECT_DIGITS, _LIMIT_DIGITS = 4, 7


@dataclass(frozen=True)
class LimitUse:
    """A constraint as its reader thinks of it. One written as `100 >= x` is turned back into `x <= 100`."""

    name: str
    found: ConstraintResult
    label: str
    keys: str
    """If it is a member of a family."""

    @property
    def title(self) -> str:
        return ", ".join(filter(None, (self.label, self.keys)))

    @property
    def equation(self) -> bool:
        return self.found.min == self.found.max

    @property
    def limit(self) -> float:
        """The nearer one, as the model has it."""
        ends = [end for end in (self.found.max, self.found.min) if end is not None]
        return min(ends, key=lambda end: abs(end - self.found.value))

    @property
    def tightness(self) -> tuple[bool, bool, bool, float]:
        """Sorts first what holds the plan back, and last what only states how the model works."""
        share = self.found.slack / (abs(self.limit) or abs(self.found.value) or 1.0)
        return self.equation, self.found.loosened is None, not self.limit, share

    @property
    def kind(self) -> str:
        """Of the nearer limit."""
        return "maximum" if self._is_maximum(self.limit == self.found.max) else "minimum"

    @property
    def stands(self) -> str:
        """The nearer limit."""
        return words.amount(self._sign * self.limit, self.found.unit, _LIMIT_DIGITS)

    def use(self) -> str:
        """Where the limit is 0, the value is only the difference between two sides."""
        if self.equation:
            return f"exactly {self.stands}" if self.limit else "holds exactly"
        if not self.limit:
            return self.slack()
        value = words.number(self._sign * self.found.value, _LIMIT_DIGITS)
        return f"{value} of {self.stands}" if self.kind == "maximum" else f"{value} (minimum {self.stands})"

    def slack(self) -> str:
        return "none to spare" if self.found.binding else f"{self._amount(self.found.slack)} to spare"

    def note(self) -> str:
        """What `use` does not say."""
        return self.slack() if self.limit and not self.equation else ""

    def step(self) -> float:
        """The loosening that is told."""
        if self.found.step:
            return self.found.step
        most = min(_LITTLE * (abs(self.limit) or 1 / _LITTLE), self.found.holds_for or math.inf)
        return 10.0 ** words.magnitude(most)

    def changes(self) -> dict[str, float]:
        return {name: rate * self.step() for name, rate in (self.found.effect or {}).items() if rate}

    def effect(self, goals: Mapping[str, GoalResult], most: int | None = None) -> str:
        """As in "10 hours more would raise profit by 3,000 EUR". It names at `most` so many goals."""
        found, upper = self.found, self._is_maximum((self.found.loosened or self._nearer) == "max")
        if found.effect is None or not (self.changes() or found.binding or found.step):
            return ""
        amount = self._amount(self.step())
        opening = f"{amount} more" if upper else f"asking for {amount} less"
        opening = opening if self.limit else f"loosening it by {amount}"
        opening = "dropping this" if not upper and self.limit == found.step == 1 else opening
        if not self.changes():
            return f"{opening if found.step else 'loosening it alone'} would change nothing"
        unused = "" if found.loosened else "go unused, but would shift the goals' ranges, and so "
        text = f"{opening} would {unused}{goal_changes(self.changes(), goals, most)}"
        if found.step:
            return text
        far = (
            "without end"
            if found.holds_for is None
            else f"for up to {self._amount(found.holds_for, down=True)}"
        )
        return f"{text}, a rate that holds {far}"

    @property
    def _nearer(self) -> str:
        return "max" if self.limit == self.found.max else "min"

    @property
    def _sign(self) -> int:
        return -1 if self.limit < 0 and self.found.value <= 0 else 1

    def _is_maximum(self, in_model: bool) -> bool:
        return in_model == (self._sign > 0)

    def _amount(self, value: float, *, down: bool = False) -> str:
        if down:
            last = 10.0 ** (words.magnitude(value) + 1 - _EFFECT_DIGITS)
            value = math.floor(round(value / last, words.DIGITS)) * last
        return words.amount(value, self.found.unit)


def limit_uses(result: Result, display: Display) -> list[LimitUse]:
    """The tightest first."""
    found = (result.constraints or {}).items()
    uses = [LimitUse(name, one, *display.constraint(name, one.label)) for name, one in found]
    return sorted(uses, key=lambda use: use.tightness)


def worth(changes: Mapping[str, float], goals: Mapping[str, GoalResult]) -> dict[str, float]:
    """Each change as a share of its goal's range or value, positive if it is for the better."""

    def share(goal: GoalResult, change: float) -> float:
        span = abs(goal.best - goal.worst) if goal.best is not None and goal.worst is not None else 0.0
        value, aim = goal.value or 0.0, goal.aspiration or 0.0
        gain = words.BETTER[goal.sense] * change or abs(value - aim) - abs(value + change - aim)
        return gain * (goal.importance or 1.0) / (span or abs(value) or abs(change))

    return {name: share(goals[name], change) for name, change in changes.items()}


def goal_changes(
    changes: Mapping[str, float], goals: Mapping[str, GoalResult], most: int | None = None
) -> str:
    """As in "raise profit by 30 but raise risk by 2". Of too many, the largest, and never only the gains."""
    shares, parts = worth(changes, goals), []
    for better in (True, False):
        names = sorted(
            (name for name in changes if (shares[name] > 0) == better), key=lambda n: -abs(shares[n])
        )
        said = [
            f"{'raise' if changes[name] > 0 else 'cut'} {goals[name].label or name} by "
            + words.amount(abs(changes[name]), goals[name].unit, _EFFECT_DIGITS)
            for name in names[:most]
        ]
        if rest := len(names) - len(said):
            said.append(f"{'help' if better else 'harm'} {words.count(rest, 'other goal')}")
        parts += [words.listed(said)] if said else []
    return ", but ".join(parts)


def constraints_section(
    result: Result, uses: list[LimitUse], display: Display, *, secondary: bool
) -> Section:
    blocks = [_sheet(result)] if display.for_sheets else _blocks(result, uses, display)
    return Section("Each limit", blocks, "constraints", secondary=secondary)


def _blocks(result: Result, uses: list[LimitUse], display: Display) -> Iterator[ViewBlock]:
    listed = [use for use in uses if display.everything or not (use.equation and use.keys)]
    shown = display.first(listed)
    rows = [
        [
            Datum(use.title, "Limit"),
            Datum(use.use(), "Use", note=use.note()),
            Datum(words.sentence_case(use.effect(result.goals)), "If it were looser"),
        ]
        for use in shown
    ]
    yield Table(None, rows)
    if rows:
        which = (
            ", each with more to spare or an equation"
            if listed == shown or not listed[len(shown)].found.binding
            else ""
        )
        yield display.omitted(len(uses) - len(rows), "other", which)
    if any(use.found.step for use in shown):
        yield Paragraph("An effect that is not called a rate holds for that step alone.", role="note")
    if any(use.found.binding and not use.equation and use.found.effect is None for use in shown):
        text = "A blank effect was not worked out. To find it, try a what-if with that limit changed."
        yield Paragraph("" if display.respondent else text, role="note")


def _sheet(result: Result) -> DataTable:
    fields = ("label", "unit", "value", "min", "max", "slack", "binding", "price", "holds_for", "step")
    header = ["Constraint", *map(words.spaced, fields), *(f"Effect: {name}" for name in result.goals)]
    rows = [
        [name, *(getattr(one, field) for field in fields), *map((one.effect or {}).get, result.goals)]
        for name, one in (result.constraints or {}).items()
    ]
    return DataTable("Constraints", header, rows)
