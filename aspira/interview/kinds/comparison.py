"""Which of these two plans?

An answer is stored with the pair that it was given on, so it stands whatever is revised before it. Only the
open question follows from the other answers, and it does so without chance. An answer also notes how many
plans had been found by then, so plans that are found later wait for the next answer.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, cast

from pydantic import JsonValue

from aspira.inference import GoalInference
from aspira.inference.learning.choice_model import ChoiceModel, has_stances, learnable, stance_weights
from aspira.inference.weights import SwingWeights, shares
from aspira.interview.kinds.base import QuestionKind, Revision
from aspira.interview.kinds.inputs import OneOf, Option
from aspira.interview.kinds.weights import WeightsKind
from aspira.interview.kinds.wording import amount
from aspira.interview.questions import AnswerError, Entry, Question, Swing, question_id
from aspira.study import ChoiceSpec, show
from aspira.views import words

Plan = dict[str, float]


_AMPLE = 24
"""With this many plans to compare, stopping early is not for want of them."""
_LEVEL = 1e-9
"""Two plans are level on a goal if they differ by less than this share of its size."""
_BETTER = {"max": "more is better", "min": "less is better", "exact": "closer to its aim is better"}


class ComparisonKind(QuestionKind):
    name = "comparison"
    input = OneOf(
        (
            Option(0, "Plan A", "0", ("1",)),
            Option(1, "Plan B", "1", ("2",)),
            Option("equal", "About equal", "equal", ("=", "equal", "about equal")),
        ),
        prompt="1, 2 or = for about equal",
        if_mistyped="Type 1 or 2 for the plan that you would choose, or = if they are about equal.",
        if_none_chosen="Choose a plan, or call them about equal. If you cannot say, skip them.",
    )
    purpose = "Choose between pairs of plans. Your choices lead to a plan"

    def check(self, question: Question, value: JsonValue) -> JsonValue:
        if isinstance(value, bool) or value not in (0, 1, "equal"):
            raise AnswerError(
                f'{show(value)} is not a pick. Give 0 for the first plan, 1 for the second, or "equal".'
            )
        return value if isinstance(value, str) else int(value == 1)

    def stored(self, question: Question, value: JsonValue) -> JsonValue:
        """A revised answer keeps its place in the order."""
        earlier = {_id(kept["options"]): kept for kept in self._made}
        number = max((kept["number"] for kept in self._made), default=0) + 1
        new = {"number": number, "plans": len(self._found), "options": question.options}
        return cast(JsonValue, earlier.get(question.id, new) | {"pick": value})

    def entries(self) -> list[Entry]:
        return [
            Entry(
                question=self._question(kept["options"]),
                state="skipped" if kept["pick"] is None else "answered",
                value=kept["pick"],
            )
            for kept in self._made
        ]

    @classmethod
    def apply(cls, revision: Revision, people: Mapping[str, Self]) -> None:
        stated = revision.study.choices
        choices = [one for one in stated if not people or one.person]
        named = revision.names_people(people) or any(one.panel for one in revision.beliefs.values())
        for person, own in people.items() if revision.study.interview_choices == "used" else ():
            choices += [one.model_copy(update={"person": person}) if named else one for one in own.choices]
        if choices or stated:
            revision.settings["choices"] = choices

    @property
    def upcoming(self) -> Question | None:
        if not self.left:
            return None
        place = {tuple(sorted(plan.items())): k for k, plan in enumerate(self._plans)}
        pairs = ([place.get(tuple(sorted(plan.items()))) for plan in kept["options"]] for kept in self._made)
        shown = {frozenset(k for k in pair if k is not None) for pair in pairs if None not in pair}
        pair = self.model.next_pair(self.choices, self._plans, frozenset(shown))
        return pair and self._question([self._plans[k] for k in pair])

    @property
    def left(self) -> int:
        pairs = len(self._plans) * (len(self._plans) - 1) // 2
        return max(0, min(self.study.comparisons, pairs) - len(self._made))

    @property
    def why_stopped(self) -> str | None:
        if len(self._made) >= self.study.comparisons:
            return None
        if len(self._plans) < _AMPLE and (not self.setup.final or len(self._plans) < len(self._found)):
            return "The comparisons stopped early, because only a few plans had been found by then."
        if self.left:
            return "The comparisons stopped early, because more of them would hardly improve the plan."
        return "The comparisons stopped early, because there is no other pair of plans worth comparing."

    def learned(self) -> Mapping[str, GoalInference]:
        if not self.choices or not learnable(self.setup.goals):
            return {}
        learner = self.model.learner(self.choices)
        own = {name: g for g, name in enumerate(self.model.names) if has_stances(self.study.goals[name])}
        # A goal that plans do not differ on still learns from those whose stances it shares.
        sets = {self.inferences[name].path: g for name, g in own.items()}
        return {
            name: replace(
                found,
                posterior=learner.stances[sets[found.path]],
                stance_weights=stance_weights([learner], own[name]) if name in own else None,
            )
            for name, found in self.inferences.items()
            if found.path in sets
        }

    def table(self, question: Question) -> list[tuple[str, ...]]:
        first, second = cast(list[Plan], question.options)
        # Numbered, because at a terminal b means back.
        rows: list[tuple[str, ...]] = [("", "Plan 1", "Plan 2", "")]
        for name, label in (question.labels or {}).items():
            unit, sense = (question.swings or {})[name].unit, (question.senses or {})[name]
            gap = second[name] - first[name]
            verdict = f"{amount(abs(gap), unit)} apart" if gap else "the same"
            if gap and sense != "exact":
                verdict = f"{2 if (gap > 0) == (sense == 'max') else 1} is better by {amount(abs(gap), unit)}"
            rows.append((label, amount(first[name], unit), amount(second[name], unit), verdict))
        return rows

    def recap(self, question: Question) -> dict[str, str]:
        goals = self.side_by_side(question)
        return {
            plan: "; ".join(f"{goal.label} {goal.values[k]} {goal.unit}".rstrip() for goal in goals)
            for k, plan in enumerate("AB")
        }

    @staticmethod
    def side_by_side(question: Question) -> list[GoalContrast]:
        first, second = cast(list[Plan], question.options)
        labels, senses, swings = question.labels or {}, question.senses or {}, question.swings or {}
        return [
            _contrast(labels[name], senses[name], swings[name], first[name], second[name]) for name in labels
        ]

    @cached_property
    def choices(self) -> list[ChoiceSpec]:
        """Those that the study states as nobody's, which everyone starts from, and then the person's own."""
        own = [
            ChoiceSpec(options=kept["options"], pick=kept["pick"])
            for kept in self._made
            if kept["pick"] is not None
        ]
        return [choice for choice in self.study.choices if choice.person is None] + own

    @cached_property
    def model(self) -> ChoiceModel:
        study, ranges, importance = self.study, self.setup.goals, None
        if names := learnable(ranges) if self.setup.pool else []:
            costs = SwingWeights(study, ranges, names, self.inferences).importance
            said = WeightsKind(study, self.setup, self.answers, self.inferences).importance()
            total = sum(costs[name] for name in said)
            if said or any(study.goals[name].weight is not None for name in names):
                importance = shares(costs | {name: share * total for name, share in said.items()})
        return ChoiceModel(study, ranges, self.inferences, importance)

    @cached_property
    def _made(self) -> list[dict[str, Any]]:
        """Answers on an earlier version count if its goals were the same, and this one has comparisons."""
        stored = [
            cast(dict[str, Any], kept)
            for key, kept in self.answers.items()
            if key.startswith(f"{self.name}-")
        ]
        goals = self.study.goals.keys()
        valid = [
            kept for kept in stored if self.setup.pool and all(one.keys() == goals for one in kept["options"])
        ]
        return sorted(valid, key=lambda kept: (kept["number"], _id(kept["options"])))

    @property
    def _found(self) -> list[Plan]:
        return self.setup.pool.plans if self.setup.pool else []

    @cached_property
    def _plans(self) -> list[Plan]:
        """Those that had been found by the last answer."""
        size = max([self.setup.opening or 0, *(kept["plans"] for kept in self._made)])
        return self._found[:size] if self.setup.opening is not None and size > 1 else self._found

    def _question(self, options: list[Plan]) -> Question:
        goals, ranges = self.study.goals, self.setup.goals
        return Question(
            id=_id(options),
            kind=self.name,
            text="Both of these plans can be carried out. Which would you choose?",
            if_skipped="This pair counts for nothing.",
            topic="Which plan?",
            options=options,
            labels={name: goal.label or name for name, goal in goals.items()},
            senses={name: span.sense for name, span in ranges.items()},
            swings={
                name: Swing(unit=goal.unit, worst=span.worst, best=span.best, text=_BETTER[span.sense])
                for name, goal in goals.items()
                for span in [ranges[name]]
            },
        )


def _id(options: list[Plan]) -> str:
    return question_id(
        ComparisonKind.name, cast(JsonValue, sorted(sorted(map(list, plan.items())) for plan in options))
    )


@dataclass(frozen=True)
class GoalContrast:
    """Two plans on one goal: their values, which is ahead, and where both lie in its range."""

    label: str
    unit: str
    sense: str
    values: tuple[str, str]
    places: tuple[float, float]
    """Percentages along the goal's range, with the better end, or else the larger, at 100."""
    leader: int | None
    """The plan that is further along, unless they are level."""
    margin: str


def _contrast(label: str, sense: str, swing: Swing, first: float, second: float) -> GoalContrast:
    # The payoff table's worst is only an estimate, so a plan may lie beyond it.
    known = [first, second, *(end for end in (swing.worst, swing.best) if end is not None)]
    low, width = min(known), max(known) - min(known)
    shares = [(value - low) / width if width else 0.5 for value in (first, second)]
    a, b = (round(100 * (1 - share if sense == "min" else share), 1) for share in shares)
    gap = abs(first - second)
    if gap <= _LEVEL * max(width, abs(first)):
        return GoalContrast(label, swing.unit or "", sense, (words.number(first),) * 2, (a, a), None, "")
    # Enough digits for the difference to show, and the difference to no finer a place.
    place = min(words.magnitude(max(abs(first), abs(second))) - 3, words.magnitude(gap) - 1)
    shown = [
        words.number(value, max(1, words.magnitude(value) - place + 1)) for value in (first, second, gap)
    ]
    leader = int((second < first) if sense == "min" else (second > first))
    margin = f"{shown[2]} {'less' if sense == 'min' else 'more'}"
    return GoalContrast(label, swing.unit or "", sense, (shown[0], shown[1]), (a, b), leader, margin)
