"""One goal's questions, with a person's answers played through them in order.

An answer counts only if it fits those before it. So whatever is stored, and in whatever order it arrived, the
answers that count are coherent; and one that stops fitting counts again if the revision is undone.
"""

from __future__ import annotations

from collections.abc import Mapping
from threading import Lock
from typing import Any, cast

from cachetools import LRUCache, cached
from pydantic import JsonValue

from aspira.inference import GoalInference, infer
from aspira.interview.beliefs.needs import unstated_likelihoods
from aspira.interview.beliefs.statement import (
    Statement,
    answered_by,
)
from aspira.interview.questions import Answers, Entry, Question, question_id
from aspira.study import BeliefsSpec, Study, StudyError, likelihood_key


def _size(kept: tuple[BeliefsSpec, GoalInference]) -> int:
    """Roughly, in numbers."""
    beliefs, factors = kept[0], len(kept[0].factor_names)
    return 1_000 + len(beliefs.utilities) * (100 * factors + (2**factors if beliefs.dependent else 0))


@cached(LRUCache(3_000_000, _size), lambda beliefs, said, path: (id(beliefs), repr(said), path), Lock())
def _inferred(beliefs: BeliefsSpec, said: Statement, path: str) -> tuple[BeliefsSpec, GoalInference]:
    """Remembered, because an answer changes one goal at most. Keeping the beliefs keeps their id taken."""
    return beliefs, infer(answered_by(beliefs, said), path)


class GoalReplay:
    """One goal's questions so far, and what their answers say. Each `QuestionKind.ask_about` adds to it."""

    def __init__(
        self, study: Study, name: str, answers: Answers, barred: Mapping[str, str], *, pooled: bool
    ) -> None:
        """`barred` gives the reason for each answer that must not count, though it fits its own bounds."""
        beliefs = study.goals[name].beliefs
        assert beliefs is not None
        self.study, self.name, self.beliefs = study, name, beliefs
        self.answers, self.barred, self.pooled = answers, barred, pooled
        self.path, self.topic = f"goals.{name}.beliefs", study.goals[name].label or name
        self.said = Statement()
        self.signs: list[Entry] = []
        """The questions about what has been seen. An interview asks every goal's first."""
        self.estimates: list[Entry] = []
        """The other questions."""
        self.certainties: list[Entry] = []
        """The estimates at the very end of their range, which could make what was seen impossible."""
        self.evidence = beliefs.observed
        """What to plan the estimates by."""
        levels = {utility.level for utility in beliefs.utilities.values()}
        one_level = len(beliefs.utilities) == 1 or (len(levels) == 1 and None not in levels)
        self.moot = beliefs.scale == "utility" and one_level
        """No answer could move the aspiration, so defaults stand in without anyone being asked."""
        for utility in beliefs.utilities if self.moot else ():
            needed = unstated_likelihoods(beliefs, utility, beliefs.observed)
            self.said.lacking += [(utility, likelihood_key(*one)) for one in needed]

    def entry(self, kind: str, meaning: list[JsonValue], **fields: Any) -> Entry:
        """How a question about this goal stands. `meaning` makes its id, and `fields` are a `Question`'s."""
        question = Question(
            id=question_id(kind, *meaning), kind=kind, topic=self.topic, goal=self.name, **fields
        )
        entry = Entry.of(question, self.answers)
        if reason := self.barred.get(question.id):
            return entry.model_copy(update={"state": "reopened", "reason": reason})
        return entry

    def stance_meaning(self, name: str) -> JsonValue:
        """What a stance contributes to the id of a question about it."""
        utility = self.beliefs.utilities[name]
        return cast(JsonValue, [name, utility.label, utility.level, utility.expr])

    def infer(self) -> GoalInference:
        return _inferred(self.beliefs, self.said, self.path)[1]

    @property
    def suspects(self) -> list[Entry]:
        """The answers that could make the evidence impossible."""
        return [entry for entry in self.signs if entry.state == "answered"] + self.certainties

    def why_impossible(self, error: StudyError) -> str:
        if not self.certainties:
            return (
                f"The study's own probabilities cannot take this answer. {error.faults[0].problem} Skip it."
            )
        seen = [
            f"your “{'yes' if entry.value else 'no'}” to “{entry.question.text}”"
            for entry in self.signs
            if entry.state == "answered"
        ]
        return (
            "That would leave no stance under which the signs could be as they are: "
            f"{', '.join(seen) or 'as observed'}. "
            "Give an answer short of certainty, or revise an earlier one."
        )
