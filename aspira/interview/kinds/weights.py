"""How much does each goal matter? Swings from worst to best (von Winterfeldt and Edwards 1986)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Self, cast

from pydantic import JsonValue

from aspira.inference import infer_all
from aspira.inference.importance import mean_shares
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
        if question is None:
            return []
        alike, goals = self.setup.same_ratings or [], question.labels or {}
        for earlier in alike if question.id in alike and question.id not in self.answers else ():
            said = cast(dict[str, float], self.answers.get(earlier) or {})
            if goals.keys() <= said.keys() and max(said[name] for name in goals) >= _NOTHING:
                return [Entry.of(question, {question.id: {name: said[name] for name in goals}})]
        return [Entry.of(question, self.answers)]

    def prompts(self, question: Question) -> dict[str, str]:
        labels = super().prompts(question)
        return {name: f"{labels[name]}: {swing.text}" for name, swing in (question.swings or {}).items()}

    @property
    def ratings(self) -> dict[str, float]:
        """The answer; empty if there is none."""
        return cast(
            dict[str, float], next((one.value for one in self.entries() if one.state == "answered"), {})
        )

    def importance(self) -> dict[str, float]:
        """The answer as shares."""
        return shares(self.ratings)

    @classmethod
    def apply(cls, revision: Revision, people: Mapping[str, Self]) -> None:
        if not (raters := {person: said for person, one in people.items() if (said := one.ratings)}):
            return
        study, ranges, rated = revision.so_far(), revision.setup.goals, revision.setup.rated
        if revision.names_people(people):
            everyone = {person: one.model_dump(exclude_unset=True) for person, one in study.people.items()}
            for person, said in raters.items():
                # A goal that does not vary is not asked about, and its importance plays no part.
                everyone.setdefault(person, {})["importance"] = dict.fromkeys(rated or (), 0.0) | said
            revision.settings["people"] = everyone
            if rated:
                return  # The weights are pooled when the study is solved, as they are without respondents.
        mean = mean_shares({person: shares(said) for person, said in raters.items()})
        inferences = {}
        if study.normalize == "target" or (open_ranges(study) and any(ranges[g].swing is None for g in mean)):
            inferences = infer_all(study)
        for name, weight in SwingWeights(study, ranges, mean, inferences).weights(mean).items():
            revision.goals[name]["weight"] = weight


def keeping_ratings(
    study: Study, setup: InterviewSetup, old: Study, old_setup: InterviewSetup
) -> InterviewSetup:
    """The setup of a changed study, in which people's importances for the `old` one still count."""
    new, was = _question(study, setup), _question(old, old_setup)
    earlier = old_setup.same_ratings or []
    if was and was.id not in earlier:
        earlier = [was.id]
    alike = [*dict.fromkeys([new.id, *earlier] if new else earlier)]
    return setup.model_copy(update={"same_ratings": alike or None})


def _to_weigh(study: Study, setup: InterviewSetup) -> list[str]:
    """The goals that other people rate, or else those without a weight that the method trades."""
    if setup.rated:
        return [name for name in setup.rated if setup.goals[name].varies]
    names = [name for name, goal in study.goals.items() if goal.weight is None and setup.goals[name].varies]
    method = METHODS[study.method.name]
    if method.follows_priorities:
        ranks = Counter(study.goals[name].priority for name in names)
        names = [name for name in names if ranks[study.goals[name].priority] > 1]
    return names if method.uses_weights else []


def _question(study: Study, setup: InterviewSetup) -> Question | None:
    if len(names := _to_weigh(study, setup)) < 2:
        return None
    stated = any(study.goals[name].weight is not None for name in names)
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
        if_skipped="Each goal keeps its weight." if stated else "Each goal keeps a weight of 1.",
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
