"""How many past cases are these answers worth?"""

from __future__ import annotations

from typing import ClassVar, cast

from pydantic import JsonValue

from aspira.interview.beliefs.replay import GoalReplay
from aspira.interview.kinds.base import QuestionKind
from aspira.interview.kinds.inputs import MOST, Numbers, read_number
from aspira.interview.questions import Question


class ConfidenceKind(QuestionKind):
    name = "confidence"
    anchors: ClassVar = {"a guess": 3, "some experience": 10, "a good record": 20, "very sure": 100}
    input = Numbers(
        least=0.01,
        most=MOST,
        guide=", ".join(f"{count} is {words}" for words, count in anchors.items()) + ".",
    )

    def check(self, question: Question, value: JsonValue) -> JsonValue:
        return read_number(value, "a number of observations from 0.01 to a million", 0.01, MOST)

    @classmethod
    def ask_about(cls, goal: GoalReplay) -> None:
        """It matters only to draws, and to pooling with other people's estimates."""
        if goal.beliefs.confidence is not None or not (goal.study.draws or (goal.pooled and goal.estimates)):
            return
        occasions = goal.study.occasions
        entry = goal.entry(
            cls.name,
            [goal.name],
            text=f"Your answers on {goal.topic} are as reliable as a record of how many past {occasions}?",
            if_skipped="They count as much as 20.",
        )
        goal.estimates.append(entry)
        if entry.state == "answered":
            goal.said.confidence = cast(float, entry.value)
