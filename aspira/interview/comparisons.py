"""The last part of an interview: which of these two plans?

An answer is stored with the pair that it was given on, so it stands whatever is revised before it. Only the
open question follows from the other answers, and it does so without chance. An answer also notes how many
plans had been found by then, so plans that are found later wait for the next answer.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, cast

from pydantic import JsonValue

from aspira.beliefs import Inference
from aspira.interview.groundwork import Groundwork
from aspira.interview.questions import Answers, Entry, Question, Swing, question_id
from aspira.learning.yardstick import Yardstick, learnable
from aspira.study import Study
from aspira.study.choices import Choice
from elicit.choices import Learner

Plan = dict[str, float]
_AMPLE = 24


class Comparisons:
    def __init__(
        self,
        study: Study,
        groundwork: Groundwork,
        answers: Answers,
        inferences: Mapping[str, Inference],
        importance: Mapping[str, float] | None,
    ) -> None:
        self.study, self.groundwork, self._start = study, groundwork, (inferences, importance)
        stored = [
            cast(dict[str, Any], kept) for key, kept in answers.items() if key.startswith("comparison-")
        ]
        # Answers on an earlier version still count, if its goals were the same and this one has comparisons.
        stored = stored if groundwork.pool else []
        stored = [
            kept for kept in stored if all(plan.keys() == study.goals.keys() for plan in kept["options"])
        ]
        self._stored = sorted(stored, key=lambda kept: (kept["number"], _id(kept["options"])))
        self.made = [
            Entry(
                question=self._question(kept["options"]),
                state="skipped" if kept["pick"] is None else "answered",
                value=kept["pick"],
            )
            for kept in self._stored
        ]
        # Choices that the study states as nobody's are where everyone starts from.
        self.choices = [choice for choice in study.choices if choice.person is None] + [
            Choice(options=kept["options"], pick=kept["pick"])
            for kept in self._stored
            if kept["pick"] is not None
        ]
        self._found = groundwork.pool.plans if groundwork.pool else []
        size = max([groundwork.opening or 0, *(kept["plans"] for kept in self._stored)])
        self._plans = self._found[:size] if groundwork.opening is not None and size > 1 else self._found
        self.hurried = len(self._plans) < _AMPLE and (
            not groundwork.final or len(self._plans) < len(self._found)
        )
        """Whether it is for want of time that there are few plans."""
        pairs = len(self._plans) * (len(self._plans) - 1) // 2
        self.left = max(0, min(study.comparisons, pairs) - len(self.made))
        """The most that may still be asked."""

    @cached_property
    def yardstick(self) -> Yardstick:
        return Yardstick(self.study, self.groundwork.goals, *self._start)

    @cached_property
    def learner(self) -> Learner | None:
        """`None` until a choice is made."""
        return (
            self.yardstick.learner(self.choices)
            if self.choices and learnable(self.groundwork.goals)
            else None
        )

    @cached_property
    def upcoming(self) -> Question | None:
        if not self.left:
            return None
        place = {tuple(sorted(plan.items())): k for k, plan in enumerate(self._plans)}
        pairs = (
            [place.get(tuple(sorted(plan.items()))) for plan in kept["options"]] for kept in self._stored
        )
        shown = {frozenset(k for k in pair if k is not None) for pair in pairs if None not in pair}
        pair = self.yardstick.next_pair(self.choices, self._plans, frozenset(shown))
        return pair and self._question([self._plans[k] for k in pair])

    def kept(self, question: Question, pick: JsonValue) -> JsonValue:
        """What is stored of an answer. A revised one keeps its place in the order."""
        earlier = {_id(kept["options"]): kept for kept in self._stored}
        number = max((kept["number"] for kept in self._stored), default=0) + 1
        new = {"number": number, "plans": len(self._found), "options": question.options}
        return cast(JsonValue, earlier.get(question.id, new) | {"pick": pick})

    def _question(self, options: list[Plan]) -> Question:
        swings = {}
        for name, goal in self.study.goals.items():
            ground = self.groundwork.goals[name]
            way = {"max": "more is better", "min": "less is better", "exact": "closer to its aim is better"}
            swings[name] = Swing(unit=goal.unit, worst=ground.worst, best=ground.best, text=way[ground.sense])
        return Question(
            id=_id(options),
            kind="comparison",
            text="Both of these plans can be carried out. Which would you choose?",
            if_skipped="This pair counts for nothing.",
            topic="Which plan?",
            options=options,
            labels={name: goal.label or name for name, goal in self.study.goals.items()},
            senses={name: ground.sense for name, ground in self.groundwork.goals.items()},
            swings=swings,
        )


def _id(options: list[Plan]) -> str:
    return question_id(
        "comparison", cast(JsonValue, sorted(sorted(map(list, plan.items())) for plan in options))
    )
