"""Which of these few plans is best?

It takes the place of the pairs where questions go by their value. Its answers are stored as theirs are, and
the two kinds' answers count together.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Self

from pydantic import JsonValue

from aspira.inference import GoalInference
from aspira.interview.kinds.base import Revision
from aspira.interview.kinds.comparison import LETTERS, ComparisonKind
from aspira.interview.kinds.inputs import OneOf, Option
from aspira.interview.kinds.wording import amount
from aspira.interview.questions import AnswerError, Question
from aspira.study import show
from elicit.choices import Proposal


def _one_of(count: int) -> OneOf:
    plans = (Option(k, f"Plan {LETTERS[k]}", str(k), (str(k + 1),)) for k in range(count))
    return OneOf(
        (*plans, Option("equal", "About equal", "equal", ("=", "equal", "about equal"))),
        prompt=f"1 {'to' if count > 2 else 'or'} {count}, or = for about equal",
        if_mistyped="Type the number of the plan that you would choose, or = if all are about equal.",
        if_none_chosen="Choose a plan, or call them all about equal. If you cannot say, skip them.",
    )


class BestKind(ComparisonKind):
    name = "best"
    input = _one_of(len(LETTERS))
    purpose = "Pick the best of a few plans, several times over. Your picks lead to a plan"
    text = "Each of these plans can be carried out. Which would you choose?"
    if_skipped = "These plans count for nothing."
    by_value = True

    @classmethod
    def input_for(cls, question: Question) -> OneOf:
        return _one_of(len(question.options or ()))

    def check(self, question: Question, value: JsonValue) -> JsonValue:
        places = range(len(question.options or ()))
        if isinstance(value, bool) or value not in (*places, "equal"):
            raise AnswerError(
                f'{show(value)} is not a pick. Give the place of a plan, from 0 to {places[-1]}, or "equal".'
            )
        return value if value == "equal" else next(place for place in places if place == value)

    @classmethod
    def apply(cls, revision: Revision, people: Mapping[str, Self]) -> None:
        """The pairs' kind writes in the choices of both."""

    def learned(self) -> Mapping[str, GoalInference]:
        return {}

    @property
    def value(self) -> float:
        """The share of the starting regret that the next question is expected to remove."""
        return self._share(self._proposal.gain) if self.left else 0.0

    @property
    def open_regret(self) -> float:
        """The share of the starting regret that is left. At the start, no stance is likelier than another."""
        return self._share(self._proposal.regret)

    @property
    def predicted(self) -> bool:
        """Whether the model foresaw this person's picks, each before it was made."""
        return bool(self.choices and self._plans) and self.model.learner(self.choices).predicted

    def table(self, question: Question) -> list[tuple[str, ...]]:
        options = self.options_of(question)
        rows: list[tuple[str, ...]] = [("", *(f"Plan {k + 1}" for k in range(len(options))), "")]
        for name, swing in (question.swings or {}).items():
            label = (question.labels or {})[name]
            rows.append((label, *(amount(plan[name], swing.unit) for plan in options), swing.text))
        return rows

    def _next(self) -> tuple[int, ...] | None:
        return self._proposal.options

    @cached_property
    def _proposal(self) -> Proposal:
        if len(self._plans) < 2:
            return Proposal((), 0.0, 0.0)
        return self.model.next_options(self.choices, self._plans, self._shown, last=self.left == 1)

    def _share(self, regret: float) -> float:
        return regret and min(1.0, regret / max(self.model.starting_regret(self._plans), regret))
