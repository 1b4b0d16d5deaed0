"""How much does each goal matter? Swings from worst to best (von Winterfeldt and Edwards 1986)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Self, cast

from pydantic import JsonValue

from aspira.inference import infer
from aspira.inference.ranges import GoalRange
from aspira.inference.weights import SwingWeights, shares
from aspira.interview.kinds.base import QuestionKind, Revision
from aspira.interview.kinds.inputs import MOST, Numbers, read_each_option, read_number
from aspira.interview.kinds.wording import amount
from aspira.interview.questions import AnswerError, Entry, Question, Swing, question_id
from aspira.interview.setup import InterviewSetup
from aspira.study import GoalSpec, Study, open_ranges
from optimize.methods import METHODS

_NOTHING = 1e-9
"""An importance below this is 0: shares of less would be mere rounding."""


class WeightsKind(QuestionKind):
    name = "weights"
    input = Numbers()
    purpose = "Say what matters most to you. Your answers lead to a plan"

    def check(self, question: Question, value: JsonValue) -> JsonValue:
        importance = {
            name: read_number(one, "an importance from 0 to a million", 0, MOST)
            for name, one in read_each_option(question, value).items()
        }
        if max(importance.values()) < _NOTHING:
            raise AnswerError(
                "Every importance is 0. Give the goal that matters most 100, and the others less."
            )
        return dict(importance)

    def entries(self) -> list[Entry]:
        question = _question(self.study, self.setup)
        return [Entry.of(question, self.answers)] if question else []

    def prompts(self, question: Question) -> dict[str, str]:
        labels = super().prompts(question)
        return {name: f"{labels[name]}: {swing.text}" for name, swing in (question.swings or {}).items()}

    def importance(self) -> dict[str, float]:
        """The answer as shares; empty if there is none."""
        said = next((entry.value for entry in self.entries() if entry.state == "answered"), {})
        return shares(cast(dict[str, float], said))

    @classmethod
    def apply(cls, revision: Revision, people: Mapping[str, Self]) -> None:
        if not (opinions := [said for one in people.values() if (said := one.importance())]):
            return
        study = revision.so_far()
        mean = {name: sum(opinion[name] for opinion in opinions) / len(opinions) for name in opinions[0]}
        inferences = {
            name: infer(one, f"goals.{name}.beliefs")
            for name, one in revision.beliefs.items()
            if study.normalize == "target"
            or (open_ranges(study) and revision.setup.goals[name].swing is None)
        }
        for name, weight in SwingWeights(study, revision.setup.goals, mean, inferences).weights(mean).items():
            revision.goals[name]["weight"] = weight


def _question(study: Study, setup: InterviewSetup) -> Question | None:
    """It covers the goals without a weight that the method trades against each other."""
    names = [name for name, goal in study.goals.items() if goal.weight is None and setup.goals[name].varies]
    method = METHODS[study.method.name]
    if method.follows_priorities:
        ranks = Counter(study.goals[name].priority for name in names)
        names = [name for name in names if ranks[study.goals[name].priority] > 1]
    if len(names) < 2 or not method.uses_weights:
        return None
    swings = {name: _swing(study.goals[name], setup.goals[name]) for name in names}
    meaning: JsonValue = {
        name: [f"{end or 0:.4g}" for end in (one.worst, one.best)] for name, one in swings.items()
    }
    return Question(
        id=question_id(WeightsKind.name, meaning),
        kind=WeightsKind.name,
        text=(
            "Suppose that every goal is at its worst, and you could make just one of these changes. "
            "Give 100 to the one that you would choose, and rate the others against it."
        ),
        if_skipped="Each goal keeps a weight of 1.",
        topic="What matters most",
        options=names,
        labels={name: study.goals[name].label or name for name in names},
        swings=swings,
    )


def _swing(goal: GoalSpec, span: GoalRange) -> Swing:
    if goal.preference or goal.wish:
        return Swing(unit=goal.unit, text="from barely acceptable to just as wished")
    if span.best is None or span.worst is None:
        way = {"max": "more", "min": "less", "exact": "closer to its aim"}[span.sense]
        return Swing(unit=goal.unit, text=f"{amount(1, goal.unit)} {way}")
    if span.sense == "exact":
        miss = span.best - span.worst
        return Swing(
            unit=goal.unit, worst=miss, best=0, text=f"from {amount(miss, goal.unit)} off its aim to on it"
        )
    text = f"from {amount(span.worst)} to {amount(span.best, goal.unit)}"
    return Swing(unit=goal.unit, worst=span.worst, best=span.best, text=text)
