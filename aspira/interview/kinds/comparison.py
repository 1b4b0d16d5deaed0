"""Which of these two plans?

An answer is stored with the pair that it was given on, so it stands whatever is revised before it. Only the
open question follows from the other answers, and it does so without chance. An answer also notes how many
plans had been found by then, so plans that are found later wait for the next answer.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, ClassVar, Self, cast

from pydantic import JsonValue

from aspira.inference import GoalInference
from aspira.inference.learning.choice_model import ChoiceModel, learnable, stance_weights
from aspira.inference.learning.habits.levels import has_stances
from aspira.inference.weights import SwingWeights, shares
from aspira.interview.kinds.base import QuestionKind, Revision
from aspira.interview.kinds.inputs import OneOf, Option
from aspira.interview.kinds.plans import in_words
from aspira.interview.kinds.weights import WeightsKind
from aspira.interview.kinds.wording import amount
from aspira.interview.questions import AnswerError, Entry, Question, Swing, question_id
from aspira.study import ChoiceSpec, show
from aspira.views import words

Plan = dict[str, float]

LETTERS = "ABCD"
_KINDS = ("comparison-", "best-")
"""How the ids of choices between plans begin."""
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
    text: ClassVar[str] = "Both of these plans can be carried out. Which would you choose?"
    if_skipped: ClassVar[str] = "This pair counts for nothing."
    by_value: ClassVar[bool] = False
    """The setups in which it is the kind that asks."""

    def check(self, question: Question, value: JsonValue) -> JsonValue:
        if isinstance(value, bool) or value not in (0, 1, "equal"):
            raise AnswerError(
                f'{show(value)} is not a pick. Give 0 for the first plan, 1 for the second, or "equal".'
            )
        return value if isinstance(value, str) else int(value == 1)

    def stored(self, question: Question, value: JsonValue) -> JsonValue:
        """A revised answer keeps its place in the order."""
        earlier = {_id(self.name, kept["options"]): kept for kept in self._own}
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
            for kept in self._own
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
        places = self._next() if self.left else None
        return self._question([self._plans[k] for k in places]) if places else None

    @property
    def left(self) -> int:
        pairs = len(self._plans) * (len(self._plans) - 1) // 2
        return max(0, min(self.study.comparisons, pairs) - len(self._made)) if self._asks else 0

    @property
    def why_stopped(self) -> str | None:
        if len(self._made) >= self.study.comparisons or not self._asks:
            return None
        if len(self._plans) < _AMPLE and (not self.setup.final or len(self._plans) < len(self._found)):
            return "The comparisons stopped early, because only a few plans had been found by then."
        if self.left and (not self.by_value or self.model.learner(self.choices).predicted):
            return "The comparisons stopped early, because more of them would hardly improve the plan."
        others = "set" if self.by_value else "pair"
        return f"The comparisons stopped early, because there is no other {others} of plans worth comparing."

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
        first, second = self.options_of(question)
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
            for k, plan in enumerate(LETTERS[: len(self.options_of(question))])
        }

    @staticmethod
    def options_of(question: Question) -> list[Plan]:
        return cast(list[Plan], question.options)

    @classmethod
    def side_by_side(cls, question: Question) -> list[GoalContrast]:
        options = cls.options_of(question)
        labels, senses, swings = question.labels or {}, question.senses or {}, question.swings or {}
        return [
            _contrast(labels[name], senses[name], swings[name], [plan[name] for plan in options])
            for name in labels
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
        """The answers to both kinds, in the order in which they were given."""
        return self._stored(_KINDS)

    @cached_property
    def _own(self) -> list[dict[str, Any]]:
        return self._stored((f"{self.name}-",))

    def _stored(self, kinds: tuple[str, ...]) -> list[dict[str, Any]]:
        """Answers on an earlier version count if its goals were the same, and this one has comparisons."""
        stored = {
            key: cast(dict[str, Any], kept) for key, kept in self.answers.items() if key.startswith(kinds)
        }
        goals, asked = (
            self.study.goals.keys(),
            self.setup.pool and (self.study.comparisons or self.study.choices),
        )
        valid = [
            key for key in stored if asked and all(one.keys() == goals for one in stored[key]["options"])
        ]
        return [stored[key] for key in sorted(valid, key=lambda key: (stored[key]["number"], key))]

    @property
    def _found(self) -> list[Plan]:
        return self.setup.pool.plans if self.setup.pool else []

    @cached_property
    def _plans(self) -> list[Plan]:
        """Those that had been found by the last answer."""
        size = max([self.setup.opening or 0, *(kept["plans"] for kept in self._made)])
        return self._found[:size] if self.setup.opening is not None and size > 1 else self._found

    @property
    def _asks(self) -> bool:
        return self.setup.by_value == self.by_value

    @cached_property
    def _places(self) -> dict[frozenset[tuple[str, float]], int]:
        return {frozenset(plan.items()): k for k, plan in enumerate(self._found)}

    def _placed(self, options: list[Plan]) -> list[int]:
        """The places of those that are in the pool. An earlier version's may not be."""
        return [self._places[key] for plan in options if (key := frozenset(plan.items())) in self._places]

    @property
    def _shown(self) -> tuple[frozenset[int], ...]:
        places = ((self._placed(kept["options"]), len(kept["options"])) for kept in self._made)
        whole = (known for known, count in places if len(known) == count and max(known) < len(self._plans))
        return tuple(map(frozenset, whole))

    def _next(self) -> tuple[int, ...] | None:
        return self.model.next_pair(self.choices, self._plans, frozenset(self._shown))

    def _question(self, options: list[Plan]) -> Question:
        goals, ranges, pool = self.study.goals, self.setup.goals, self.setup.pool
        amounts = [one for k in self._placed(options) if pool and (one := pool.amounts(k))]
        return Question(
            id=_id(self.name, options),
            kind=self.name,
            text=self.text,
            if_skipped=self.if_skipped,
            topic="Which plan?",
            options=options,
            plans=in_words(amounts) if len(amounts) == len(options) else None,
            labels={name: goal.label or name for name, goal in goals.items()},
            senses={name: span.sense for name, span in ranges.items()},
            swings={
                name: Swing(unit=goal.unit, worst=span.worst, best=span.best, text=_BETTER[span.sense])
                for name, goal in goals.items()
                for span in [ranges[name]]
            },
        )


def _id(kind: str, options: list[Plan]) -> str:
    return question_id(kind, cast(JsonValue, sorted(sorted(map(list, plan.items())) for plan in options)))


@dataclass(frozen=True)
class GoalContrast:
    """A question's plans on one goal: their values, which is ahead, and where they lie in its range."""

    label: str
    unit: str
    sense: str
    values: tuple[str, ...]
    places: tuple[float, ...]
    """Percentages along the goal's range, with the better end, or else the larger, at 100."""
    leader: int | None
    """The plan that is furthest along, unless another is level with it."""
    margin: str
    """Its lead over the next."""


def _contrast(label: str, sense: str, swing: Swing, values: list[float]) -> GoalContrast:
    # The payoff table's worst is only an estimate, so a plan may lie beyond it.
    known = [*values, *(end for end in (swing.worst, swing.best) if end is not None)]
    low, width, size = min(known), max(known) - min(known), max(map(abs, values))
    shares = [(value - low) / width if width else 0.5 for value in values]
    places = tuple(round(100 * (1 - share if sense == "min" else share), 1) for share in shares)
    ranked = sorted(values, reverse=sense != "min")
    gaps = [gap if (gap := abs(a - b)) > _LEVEL * max(width, size) else 0.0 for a, b in pairwise(ranked)]
    if not any(gaps):
        same = (words.number(values[0]),) * len(values)
        return GoalContrast(label, swing.unit or "", sense, same, places[:1] * len(values), None, "")
    # Enough digits for the leading difference to show, and that difference to no finer a place.
    place = min(words.magnitude(size) - 3, words.magnitude(next(filter(None, gaps))) - 1)
    *shown, lead = (words.number(one, max(1, words.magnitude(one) - place + 1)) for one in (*values, gaps[0]))
    leader = values.index(ranked[0]) if gaps[0] else None
    margin = f"{lead} {'less' if sense == 'min' else 'more'}" if gaps[0] else ""
    return GoalContrast(label, swing.unit or "", sense, tuple(shown), places, leader, margin)
