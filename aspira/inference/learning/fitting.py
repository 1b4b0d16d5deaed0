"""A study's `choices`, turned into priors and weights, which then flow on like any others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.beliefs.sets import for_each_set, infer_all
from aspira.inference.importance import Importances, mean_shares
from aspira.inference.learning.candidates import all_ranges
from aspira.inference.learning.choice_model import ChoiceModel, learnable, stance_weights
from aspira.inference.learning.choosers import Chooser
from aspira.inference.learning.contradictions import contradictions, unexplained
from aspira.inference.learning.disagreement import judged_again
from aspira.inference.learning.folding import View, folded, infer_alone, own_view
from aspira.inference.learning.habits.levels import has_stances
from aspira.inference.ranges import GoalRanges
from aspira.inference.weights import SwingWeights, shares
from aspira.results import Learned, LearnedGoal, Notice
from aspira.study import ChoiceSpec, Study, study_defaults, with_beliefs, with_goals
from elicit.bayes import Floats
from elicit.choices import Forecast, LearnerSummary
from optimize.solve import SolverSession

_KEPT_IN_ALL, _FEWEST_KEPT, _MOST_KEPT = 600_000, 200, 6_000
"""The samples of the choosers' posteriors that are kept for draws: together, and for each chooser.

Among many people, the errors of their smaller samples average out."""


@dataclass(frozen=True, eq=False)
class ChoiceFit:
    """What is learned from everyone's choices."""

    study: Study
    """Without choices, and with what they teach."""
    goals: Mapping[str, GoalInference]
    """What that study's beliefs imply, with their `stance_weights`."""
    learned: Learned | None = None
    warnings: list[Notice] = field(default_factory=list)
    importances: Importances = field(default_factory=dict)
    """Of everyone who chose or rated the goals, over the goals that were rated or learned."""
    choosers: dict[str | None, Chooser] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class _PersonFit:
    start: Mapping[str, View]
    chooser: Chooser
    interval: Floats
    """(goals, 2)."""
    agreed: list[bool]
    forecasts: tuple[Forecast, ...]


def learn(
    study: Study, session: SolverSession, inferences: Mapping[str, GoalInference], stated: Importances
) -> ChoiceFit:
    """`study` has the pooled weights, and `stated` are the importances that they came from."""
    ranges = all_ranges(study, session)
    if not (names := learnable(ranges)):
        message = "No goal has a range in the payoff table, so the choices play no part."
        unused = Notice(code="choices-unused", path="choices", message=message)
        return ChoiceFit(study.revised(choices=()), inferences, warnings=[unused], importances=stated)
    made: dict[str | None, list[ChoiceSpec]] = {}
    for choice in study.choices:
        made.setdefault(choice.person, []).append(choice)
    fitter = _Fitter(study, ranges, inferences, stated, len(made))
    people = {person: fitter.fit(person, own) for person, own in made.items()}
    choosers = {person: fit.chooser for person, fit in people.items()}
    importances = fitter.ratings | {person: chooser.shares for person, chooser in choosers.items()}

    taught = {inferences[name].path: name for name in fitter.stance_of}
    beliefs = {
        path: folded(
            study,
            inferences[name],
            {person: fit.start[name] for person, fit in people.items()},
            {person: chooser.posterior[name] for person, chooser in choosers.items()},
        )
        for path, name in taught.items()
    }
    revised = with_beliefs(study, beliefs)
    after = infer_all(revised)
    after |= {name: judged_again(inferences[name], after[name]) for name in fitter.stance_of}

    intervals = [fit.interval for fit in people.values()]
    summaries = [chooser.summary for chooser in choosers.values()]
    means = np.mean([summary.weights for summary in summaries], axis=0)
    share = dict(zip(names, means.tolist(), strict=True))
    raters = {}
    if study_defaults(study).learns_from_own_importance:
        share = _among(names, mean_shares(importances))
        raters = {who: _among(names, own) for who, own in importances.items() if who not in choosers}
        intervals += [np.array([[own[name]] * 2 for name in names]) for own in raters.values()]
    for g, name in enumerate(names):
        if name in fitter.stance_of:
            others = _others(study, after[name], name, share, raters, choosers)
            after[name] = replace(after[name], stance_weights=stance_weights(summaries, g, others))
    weights = SwingWeights(study, ranges, names, after).weights(share)

    low, high = np.min(intervals, axis=0)[:, 0], np.max(intervals, axis=0)[:, 1]
    before = {name: inferences[name] for name in fitter.stance_of}
    goals = {
        name: LearnedGoal(
            importance_before=fitter.importance[name] if fitter.importance else 1 / len(names),
            importance=share[name],
            importance_interval=(low[g], high[g]),
            weight=weights[name],
            prior_before=one.by_name(one.prior) if (one := before.get(name)) else None,
            posterior_before=one.by_name(one.posterior) if one else None,
        )
        for g, name in enumerate(names)
    }
    agreed = [one for fit in people.values() for one in fit.agreed]
    forecasts = [one for fit in people.values() for one in fit.forecasts]
    learned = Learned(
        choices=len(study.choices),
        people=len(people),
        explained=float(np.mean(agreed or [True])),
        goals=goals,
        predicted=_mean([one.right for one in forecasts]),
        by_guessing=_mean([1 / one.options for one in forecasts]),
        balance=_mean([summary.habits.balance for summary in summaries if summary.habits]),
    )
    warnings = [*contradictions(study, learned, after, stated=fitter.importance is not None)]
    warnings += unexplained([fit.forecasts for fit in people.values()])
    revised = with_goals(revised, {name: {"weight": weight} for name, weight in weights.items()}, choices=())
    return ChoiceFit(revised, after, learned, warnings, importances, choosers)


class _Fitter:
    """What everyone starts from, and the fitting of one person's choices."""

    def __init__(
        self,
        study: Study,
        ranges: GoalRanges,
        inferences: Mapping[str, GoalInference],
        stated: Importances,
        choosers: int,
    ) -> None:
        self.study, self.names = study, learnable(ranges)
        self.kept = min(max(_KEPT_IN_ALL // choosers, _FEWEST_KEPT), _MOST_KEPT)
        self.inferences = {name: one for name, one in inferences.items() if has_stances(study.goals[name])}
        self.scored = {name: one for name, one in inferences.items() if name not in self.inferences}
        places = {inferences[name].path: g for g, name in enumerate(self.names) if name in self.inferences}
        self.stance_of = {name: places[one.path] for name, one in inferences.items() if one.path in places}

        rated = next(iter(stated.values()), {})
        shared = [name for name in study.goals if name in self.names or name in rated]
        costs = SwingWeights(study, ranges, shared, inferences).importance
        self.pooled = shares(costs)
        # A goal that nobody rates keeps the share that the study's weights give it.
        part = sum(self.pooled[name] for name in rated)
        self.ratings: Importances = {
            person: self.pooled | {name: part * share for name, share in own.items()}
            for person, own in stated.items()
        }
        weighted = any(study.goals[name].weight is not None for name in self.names)
        self.importance = _among(self.names, costs) if weighted else None
        self.model = ChoiceModel(study, ranges, inferences, self.importance)

    def fit(self, person: str | None, choices: Sequence[ChoiceSpec]) -> _PersonFit:
        start = for_each_set(
            self.inferences, lambda name: own_view(self.study, self.inferences[name], person)
        )
        posterior = {name: view.posterior for name, view in start.items()}
        rating = self.ratings.get(person) if study_defaults(self.study).learns_from_own_importance else None
        scored = {
            name: infer_alone(one, person)
            for name, one in self.scored.items()
            if person is not None and person in one.beliefs.panel
        }
        importance = _among(self.names, rating) if rating else self.importance
        model = self.model.for_person(person, posterior, scored, importance)
        learner = model.learner(choices)
        summary = LearnerSummary.of(learner, self.kept)
        posterior |= {name: summary.stances[g] for name, g in self.stance_of.items()}
        by_stance = {name: np.ones_like(chances) for name, chances in posterior.items()}
        by_stance |= {
            name: stance_weights([summary], g) for g, name in enumerate(self.names) if name in start
        }
        fixed = rating or self.pooled
        part = sum(fixed[name] for name in self.names)
        own = fixed | dict(zip(self.names, (part * summary.weights).tolist(), strict=True))
        picks = [(options, pick) for options, pick in learner.history if pick != "equal"]
        return _PersonFit(
            start,
            Chooser(posterior, by_stance, own, summary, tuple(self.names), self.stance_of),
            learner.weights_interval(0.9),
            [bool(learner.chances(options).argmax() == pick) for options, pick in picks],
            learner.forecasts,
        )


def _mean(values: Sequence[float]) -> float | None:
    return float(np.mean(values)) if values else None


def _among(names: Sequence[str], importance: Mapping[str, float]) -> dict[str, float]:
    return shares({name: importance[name] for name in names})


def _others(
    study: Study,
    found: GoalInference,
    name: str,
    share: Mapping[str, float],
    raters: Importances,
    choosers: Mapping[str | None, Chooser],
) -> list[tuple[float, Floats]]:
    """The share and posterior of everyone who counts beside the choosers, with the pool's in their gaps."""
    if not study_defaults(study).learns_from_own_importance:
        return []
    people: dict[str | None, Mapping[str, float]] = {**dict.fromkeys(found.members, share), **raters}
    return [
        (own[name], found.members.get(person or "", found.posterior))
        for person, own in people.items()
        if person not in choosers
    ]
