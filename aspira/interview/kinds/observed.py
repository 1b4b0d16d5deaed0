"""Has this sign been seen?"""

from __future__ import annotations

from pydantic import JsonValue

from aspira.interview.beliefs.replay import GoalReplay
from aspira.interview.beliefs.statement import priors
from aspira.interview.kinds.base import QuestionKind
from aspira.interview.kinds.inputs import OneOf, Option
from aspira.interview.kinds.wording import event
from aspira.interview.questions import AnswerError, Question
from aspira.study import BeliefsSpec, show


class ObservedKind(QuestionKind):
    name = "observed"
    input = OneOf(
        (Option(True, "Yes", "yes", ("y", "yes", "true")), Option(False, "No", "no", ("n", "no", "false"))),
        prompt="yes or no",
        if_mistyped="Type yes or no, or press Enter if you do not know.",
        if_none_chosen="Choose yes or no. If you do not know, skip the question.",
    )

    def check(self, question: Question, value: JsonValue) -> JsonValue:
        if not isinstance(value, bool):
            raise AnswerError(f"{show(value)} is not true or false. If you do not know, skip the question.")
        return value

    @classmethod
    def ask_about(cls, goal: GoalReplay) -> None:
        beliefs = goal.beliefs
        if beliefs.observed is not None or not beliefs.factor_names:
            return
        goal.said.observed, goal.evidence = {}, {}
        for factor in beliefs.factor_names:
            if not _tells(beliefs, factor):
                continue
            # Goals that word a factor alike mean the same event, and share the question.
            wording = beliefs.factors.get(factor)
            entry = goal.entry(
                cls.name,
                [factor, wording] if wording else [factor, None, goal.name],
                text=f"Right now, is it true that {event(beliefs, factor)}?",
                if_skipped="It stays unknown, and counts for nothing.",
                factor=factor,
            )
            goal.signs.append(entry)
            if entry.state == "answered":
                goal.said.observed[factor] = bool(entry.value)
            if entry.state != "skipped":
                # A sign that is still to be asked about is taken as seen.
                goal.evidence[factor] = entry.value is not False


def _tells(beliefs: BeliefsSpec, factor: str) -> bool:
    """Whether seeing a factor could favour one stance over another."""
    prior = priors(beliefs, {})
    possible = [utility for name, utility in beliefs.utilities.items() if prior[name] > 0]
    values = {utility.likelihood.get(factor) for utility in possible}
    return len(possible) > 1 and (beliefs.dependent or len(values) > 1 or None in values)
