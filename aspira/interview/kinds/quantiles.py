"""What level of this goal would be enough? Three quantiles of it, for a goal with `quantiles: ask`."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Self, cast

from pydantic import JsonValue

from aspira.inference.quantiles import stated_quantiles
from aspira.inference.ranges import GoalRange
from aspira.interview.kinds.base import QuestionKind, Revision
from aspira.interview.kinds.inputs import Numbers, read_each_option, read_number
from aspira.interview.kinds.wording import amount
from aspira.interview.questions import AnswerError, Entry, Question, Swing, question_id
from aspira.study import Study, show

_Guesses = dict[str, float]
"""By probability, as a study spells it."""

_CHANCES = {"5%": 0.05, "50%": 0.5, "95%": 0.95}
_LABELS = {"5%": "Low guess", "50%": "Best guess", "95%": "High guess"}
_LARGEST = 1e12


class QuantilesKind(QuestionKind):
    name = "quantiles"
    input = Numbers(least=-_LARGEST, most=_LARGEST)
    purpose = "Say how much would be enough. Your answers set the targets for a plan"
    seconds = 12

    @classmethod
    def input_for(cls, question: Question) -> Numbers:
        (swing,) = (question.swings or {}).values()
        return Numbers(least=-_LARGEST, most=_LARGEST, guide=swing.text)

    def check(self, question: Question, value: JsonValue) -> JsonValue:
        """A list in the order of the options, or a mapping from each as `0.05` or `5%`."""
        if isinstance(value, list) and len(value) == len(_CHANCES):
            value = dict(zip(_CHANCES, value, strict=True))
        if not isinstance(value, dict):
            raise AnswerError(f"{show(value)} is not three levels. Give them rising, as in [20, 50, 80].")
        spelt = {str(chance): key for key, chance in _CHANCES.items()}
        given = read_each_option(question, {spelt.get(key, key): one for key, one in value.items()})
        what = "a level. Give a number of up to 12 digits"
        levels = {key: read_number(one, what, -_LARGEST, _LARGEST) for key, one in given.items()}
        for (lower, before), (key, level) in pairwise(levels.items()):
            if level < before:
                raise AnswerError(
                    f"The {_LABELS[key].lower()}, {level:,.12g}, is below the {_LABELS[lower].lower()}, "
                    f"{before:,.12g}. Give the smallest number first and the largest last, also where less "
                    "is better."
                )
        return dict(levels)

    def entries(self) -> list[Entry]:
        return [Entry.of(self._question(name), self.answers) for name in self.setup.quantiles or ()]

    @property
    def said(self) -> dict[str, _Guesses]:
        """The answers, by goal."""
        answered = (entry for entry in self.entries() if entry.state == "answered")
        return {cast(str, entry.question.goal): cast(_Guesses, entry.value) for entry in answered}

    def own_study(self) -> Study:
        """The study with this person's levels. Nothing is compiled, as it may be an outline."""
        goals, said = dict(self.study.goals), self.said
        for name in self.setup.quantiles or ():
            if levels := said.get(name) or stand_in(self.setup.goals[name]):
                goals[name] = goals[name].model_copy(update={"quantiles": levels})
        return self.study.model_copy(update={"goals": goals}) if self.setup.quantiles else self.study

    @classmethod
    def apply(cls, revision: Revision, people: Mapping[str, Self]) -> None:
        """One person's study has their levels already."""
        if revision.alone:
            return
        study, said = (
            revision.study,
            {person: levels for person, one in people.items() if (levels := one.said)},
        )
        named = revision.names_people(people)
        if named and said:
            everyone = {person: one.model_dump(exclude_unset=True) for person, one in study.people.items()}
            for person, levels in said.items():
                own = everyone.setdefault(person, {})
                own["quantiles"] = own.get("quantiles", {}) | levels
            revision.settings["people"] = everyone
        for name in revision.setup.quantiles or ():
            given = [levels[name] for levels in said.values() if name in levels]
            if given and not named:
                revision.goals[name]["quantiles"] = given[0]
            elif not given and not stated_quantiles(study, name):
                revision.goals[name]["quantiles"] = stand_in(revision.setup.goals[name])

    def _question(self, name: str) -> Question:
        goal, span = self.study.goals[name], self.setup.goals[name]
        label, unit = goal.label or name, f", in {goal.unit}," if goal.unit else ""
        enough = {"max": "enough", "min": "low enough", "exact": "just right"}[span.sense]
        guide = ""
        if span.best is not None and span.worst is not None and span.varies:
            # The payoff table's worst is only an estimate, and a plan that is shown may lie beyond it.
            plans = self.setup.pool.plans[: self.setup.opening] if self.setup.pool else []
            low, *_, high = sorted([span.worst, span.best, *(plan[name] for plan in plans)])
            guide = f"The plans found so far run from {amount(low)} to {amount(high, goal.unit)}."
        elif span.best is not None and span.sense != "exact":
            guide = f"The best that any plan reaches is {amount(span.best, goal.unit)}."
        return Question(
            id=question_id(self.name, name, goal.unit, span.sense),
            kind=self.name,
            text=(
                f"What level of {label}{unit} would be {enough}? Give your best guess, and a low and a high "
                "one that you are 90% sure it lies between."
            ),
            if_skipped=(
                "Every level in its range counts as equally likely."
                if stand_in(span)
                else "It aims at the best that it can reach."
            ),
            topic=label,
            goal=name,
            options=[*_CHANCES.values()],
            labels=_LABELS,
            swings={name: Swing(unit=goal.unit, worst=span.worst, best=span.best, text=guide)},
        )


def stand_in(span: GoalRange) -> _Guesses | None:
    """Without levels a goal aims at its best. An exact goal has none, so it takes its whole range."""
    if span.sense != "exact" or span.best is None or span.worst is None:
        return None
    return {"0%": min(span.best, span.worst), "100%": max(span.best, span.worst)}
