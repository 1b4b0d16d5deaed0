"""What to ask next, by its value to the decision for the effort, and whether enough is known."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from statistics import median
from typing import cast, get_args

from aspira.inference import GoalInference
from aspira.inference.learning.choice_model import learnable
from aspira.inference.weights import SwingWeights, shares
from aspira.interview.kinds.base import QuestionKind
from aspira.interview.kinds.best import BestKind
from aspira.interview.kinds.weights import WeightsKind
from aspira.interview.order.people import PossiblePeople
from aspira.interview.order.steps import Step, Subject, begun
from aspira.interview.questions import Entry
from aspira.interview.setup import InterviewSetup
from aspira.study import Study
from optimize import Weighted
from optimize.methods import METHODS

_OPEN_SHARE = 0.05
"""Enough is known once the open questions hold at most this share of a whole interview's benefit."""
_AMPLE = 24
"""An unfinished search with fewer plans than this may have missed those that an answer would lead to."""
_NO_BENEFIT = 1e-6
"""Less is rounding. The candidate plans then cannot tell which questions matter."""
_CHOICES_TO_EXPECT = 4
"""For the estimate of time, where the study allows more."""
_RATINGS_TO_TRY = 5
"""For that estimate, while the importances are unknown."""


class Agenda:
    """One person's open steps, as `Interview` ranks them where `setup.by_value`.

    First come a step that is begun, and those whose value cannot be judged, such as the importances. The
    rest go by their value for each second of effort.
    """

    def __init__(
        self,
        study: Study,
        setup: InterviewSetup,
        inferences: Mapping[str, GoalInference],
        kinds: Mapping[str, QuestionKind],
        steps: list[Step],
    ) -> None:
        self._study, self._setup, self._inferences, self._kinds = study, setup, inferences, kinds
        reopened = [step for step in steps if any(entry.state == "reopened" for entry in step.entries)]
        self._urgent = reopened or begun(steps)
        self._open = [step for step in steps if step.open]
        self._plans = setup.pool.plans if setup.pool else []
        self._choices = cast(BestKind, kinds[BestKind.name])

    @cached_property
    def current(self) -> Entry | None:
        steps = self._urgent or self._ready([step for step in self._open if not self._is_valued(step)])
        if steps := [step for step in steps if step in self._urgent or step.subject != "confidence"]:
            return _first(min(steps, key=self._usual_place) if len(steps) > 1 else steps[0])
        ready = self._ready(self._open)
        step = min(ready, key=self._place, default=None)
        outranks = self._choices.left and (
            step is None
            or self._worth_of_choice >= self._worth(step)
            # Then only a choice can bring `enough` nearer.
            or (self._steps_suffice and not self.enough)
        )
        if outranks and (question := self._choices.upcoming):
            return Entry(question=question, state="open")
        return _first(step) if step else None

    @cached_property
    def enough(self) -> bool:
        choices = self._choices
        return self._steps_suffice and (
            choices.upcoming is None or (choices.predicted and choices.open_regret <= _OPEN_SHARE)
        )

    @cached_property
    def _steps_suffice(self) -> bool:
        """A confidence cannot move a person's own plan, so it never stands in the way."""
        needed = [step for step in self._open if step.subject != "confidence"]
        if self._urgent or not all(map(self._may_be_left, needed)):
            return False
        return not needed or self._everyone.regret() <= self._tolerated(self._everyone)

    @cached_property
    def seconds(self) -> float:
        """Until enough is known, for a typical person with these answers."""
        if self.enough:
            return 0.0
        needed = [step for step in self._open if step.subject != "confidence"]
        asked = [step for step in needed if step in self._urgent or not self._may_be_left(step)]
        seconds = sum(step.seconds for step in asked)
        if rest := [step for step in needed if step not in asked]:
            typical = self._everyone.once_rated(_RATINGS_TO_TRY)
            seconds += median(self._seconds_of(rest, people, asked) for people in typical)
        seconds += min(self._choices.left, _CHOICES_TO_EXPECT) * self._choice_seconds
        return max(seconds, 1.0)

    def _seconds_of(self, steps: list[Step], people: PossiblePeople, asked: list[Step]) -> float:
        """Of as many of these steps as these people need, after those that are `asked` anyway."""
        rest, taken = [*steps], list[Step]()
        while rest and people.regret([*asked, *taken]) > self._tolerated(people):
            taken.append(max(self._ready(rest), key=lambda step: people.value(step) / step.seconds))
            rest.remove(taken[-1])
        return sum(step.seconds for step in taken)

    def valued_setup(self) -> InterviewSetup:
        """From the agenda of no answers: the setup with what later ones measure their progress by."""
        if len(self._plans) < 2:
            return self._setup
        people = self._everyone
        return self._setup.model_copy(update={"benefit": people.regret(), "blank_plan": people.best_plan})

    @staticmethod
    def _ready(steps: list[Step]) -> list[Step]:
        return [step for step in steps if not any(map(step.waits_for, steps))]

    def _is_valued(self, step: Step) -> bool:
        """Off the utility scale a level is made of all the probabilities, so none may be left out."""
        stances = step.replay is not None and step.replay.beliefs.scale == "utility"
        return stances and (self._setup.benefit or 0.0) > _NO_BENEFIT

    def _may_be_left(self, step: Step) -> bool:
        """Only if the study's plan is the one of least expected loss, which is what the values assume."""
        pool, method = self._setup.pool, self._study.method.name
        if not self._is_valued(step) or method != Weighted.name or not pool or not step.replay:
            return False
        choice = self._inferences[step.replay.goals[0]].beliefs.choice
        return choice == "expected" and (pool.complete or len(pool.plans) >= _AMPLE)

    def _tolerated(self, people: PossiblePeople) -> float:
        """A share of the geometric mean of this person's benefit and a typical person's.

        By their own alone, someone whom the first plan already suits would be asked the most.
        """
        own = people.regret_of(self._setup.blank_plan or 0)
        return _OPEN_SHARE * math.sqrt(own * (self._setup.benefit or 0.0))

    def _place(self, step: Step) -> tuple[float, ...]:
        return (
            step.subject == "confidence",
            self._priority(step),
            -self._worth(step),
            *self._usual_place(step),
        )

    def _usual_place(self, step: Step) -> tuple[float, ...]:
        """Without values: importances, levels, priors and then signs, each from the most important goal."""
        goals = step.replay.goals if step.replay else [step.entries[0].question.goal]
        importance = sum(self._importance.get(name or "", 0.0) for name in goals)
        return get_args(Subject).index(step.subject), self._priority(step), -importance

    def _priority(self, step: Step) -> float:
        if step.replay is None or not METHODS[self._study.method.name].follows_priorities:
            return 0
        stated = (self._study.goals[name].priority for name in step.replay.goals)
        return min(math.inf if priority is None else priority for priority in stated)

    def _worth(self, step: Step) -> float:
        if step.subject == "confidence":
            return 0.0
        return self._first_known.value(step) / step.seconds

    @property
    def _worth_of_choice(self) -> float:
        start = self._choices.model.starting_regret(self._plans[: self._setup.opening or None])
        return self._choices.value * start / self._choice_seconds

    @property
    def _choice_seconds(self) -> float:
        return self._choices.seconds * len(self._study.goals)

    @cached_property
    def _importance(self) -> dict[str, float]:
        """Each goal's share, by the person's ratings or else the weights."""
        costs = SwingWeights(self._study, self._setup.goals, self._study.goals, self._inferences).importance
        said = cast(WeightsKind, self._kinds[WeightsKind.name]).importance()
        total = sum(costs[name] for name in said)
        costs |= {name: share * total for name, share in said.items()}
        return shares({name: costs[name] for name in learnable(self._setup.goals)} or costs)

    @cached_property
    def _everyone(self) -> PossiblePeople:
        return self._people(self._plans)

    @cached_property
    def _first_known(self) -> PossiblePeople:
        """On the plans that `prepare` found, so that finding more changes nobody's open question."""
        plans, opening = self._plans, self._setup.opening
        return self._people(plans[:opening]) if opening and opening < len(plans) else self._everyone

    def _people(self, plans: Sequence[Mapping[str, float]]) -> PossiblePeople:
        inferences = dict(self._inferences)
        for kind in self._kinds.values():
            inferences |= kind.learned()
        return PossiblePeople(self._study, self._setup, inferences, self._importance, self._open, plans)


def _first(step: Step) -> Entry:
    return next((entry for entry in step.open if entry.state == "reopened"), step.open[0])
