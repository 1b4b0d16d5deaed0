"""How many past cases are these answers worth?"""

from __future__ import annotations

from typing import ClassVar, cast

from pydantic import JsonValue

from aspira.interview.beliefs.replay import BeliefsReplay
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
    def ask_about(cls, replay: BeliefsReplay) -> None:
        """It matters only to draws, and to pooling with other people's estimates."""
        matters = replay.study.draws or (replay.pooled and replay.estimates)
        if replay.moot or replay.beliefs.confidence is not None or not matters:
            return
        occasions = replay.study.occasions
        entry = replay.entry(
            cls.name,
            [replay.meaning],
            text=f"Your answers on {replay.topic} are as reliable as a record of how many past {occasions}?",
            if_skipped="They count as much as 20.",
        )
        replay.estimates.append(entry)
        replay.said.confidence_open = replay.by_value and entry.state == "open"
        if entry.state == "answered":
            replay.said.confidence = cast(float, entry.value)
