"""A study's `choices`, folded into its priors and weights, which then flow on like any others.

What the choices say of a stance is the ratio of its probability after them to that before. Multiplying the
person's prior by that ratio gives exactly the learned posterior, whatever has been observed.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from aspira.inference.beliefs.bayes import GoalInference, infer
from aspira.inference.importance import Importances
from aspira.inference.learning.candidates import all_ranges
from aspira.inference.learning.choice_model import ChoiceModel, has_stances, learnable, stance_weights
from aspira.inference.learning.choosers import Chooser
from aspira.inference.ranges import GoalRanges
from aspira.inference.weights import SwingWeights, shares
from aspira.results import Learned, LearnedGoal, Notice
from aspira.study import BeliefsSpec, ChoiceSpec, Study, StudyError, with_goals
from elicit.bayes import Floats
from elicit.choices import Learner
from optimize.solve import SolverSession

_MORE_THAN_EVEN = 0.5 + 1e-9
"""Even odds may round to just above a half, and then nothing was claimed that could be contradicted."""


@dataclass(frozen=True, eq=False)
class ChoiceFit:
    """What is learned from everyone's choices."""

    study: Study
    """Without choices, and with what they teach."""
    learned: Learned | None = None
    stance_weights: dict[str, Floats] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    importances: Importances = field(default_factory=dict)
    """Of everyone who chose or rated the goals, over the goals whose weights were learned."""
    choosers: dict[str | None, Chooser] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class _PersonFit:
    start: Mapping[str, GoalInference]
    learner: Learner
    agreed: list[bool]


def with_flat_priors(study: Study) -> Study:
    """Choices need no stated probabilities: priors that nobody gives share what is left equally."""
    changes = {}
    for name, goal in study.goals.items():
        if not (beliefs := goal.beliefs):
            continue
        lacking = [stance for stance, utility in beliefs.utilities.items() if utility.prior is None]
        supplied = any(
            own.prior is not None for one in beliefs.panel.values() for own in one.utilities.values()
        )
        if lacking and not supplied:
            rest = max(0.0, 1 - sum(utility.prior or 0.0 for utility in beliefs.utilities.values()))
            changes[name] = {
                "beliefs": _with_priors(beliefs, {None: dict.fromkeys(lacking, rest / len(lacking))})
            }
    return with_goals(study, changes)


def stated_importance(
    study: Study, ranges: GoalRanges, inferences: Mapping[str, GoalInference]
) -> dict[str, float] | None:
    names = learnable(ranges)
    if all(study.goals[name].weight is None for name in names):
        return None
    return shares(SwingWeights(study, ranges, names, inferences).importance)


def learn(
    study: Study, session: SolverSession, inferences: Mapping[str, GoalInference], stated: Importances
) -> ChoiceFit:
    """`study` has the pooled weights, and `stated` are the importances that they came from."""
    ranges = all_ranges(study, session)
    if not (names := learnable(ranges)):
        message = "No goal has a range in the payoff table, so the choices play no part."
        return ChoiceFit(
            study.revised(choices=()),
            warnings=[Notice(code="choices-unused", path="choices", message=message)],
        )
    importance = stated_importance(study, ranges, inferences)
    made: dict[str | None, list[ChoiceSpec]] = {}
    for choice in study.choices:
        made.setdefault(choice.person, []).append(choice)
    people = {
        person: _fit_person(study, ranges, inferences, importance, person, own)
        for person, own in made.items()
    }

    changes: dict[str, dict[str, Any]] = {name: {} for name in names}
    after, by_stance = dict(inferences), {}
    for g, name in enumerate(names):
        if (beliefs := study.goals[name].beliefs) and has_stances(study.goals[name]):
            priors = {
                person: _folded(fit.start[name], fit.learner.stances[g]) for person, fit in people.items()
            }
            changes[name]["beliefs"] = _with_priors(beliefs, priors)
            after[name] = infer(changes[name]["beliefs"], f"goals.{name}.beliefs")
            by_stance[name] = stance_weights([fit.learner for fit in people.values()], g)
    share = dict(
        zip(names, np.mean([fit.learner.weights for fit in people.values()], axis=0).tolist(), strict=True)
    )
    for name, weight in SwingWeights(study, ranges, names, after).weights(share).items():
        changes[name]["weight"] = weight

    intervals = np.array([fit.learner.weights_interval(0.9).T for fit in people.values()])
    agreed = [one for fit in people.values() for one in fit.agreed]
    goals = {
        name: LearnedGoal(
            importance_before=importance[name] if importance else 1 / len(names),
            importance=share[name],
            importance_interval=(intervals[:, 0, g].min(), intervals[:, 1, g].max()),
            weight=changes[name]["weight"],
            prior_before=inferences[name].by_name(inferences[name].prior) if name in by_stance else None,
            posterior_before=inferences[name].by_name(inferences[name].posterior)
            if name in by_stance
            else None,
        )
        for g, name in enumerate(names)
    }
    learned = Learned(
        choices=len(study.choices),
        people=len(people),
        explained=float(np.mean(agreed or [True])),
        goals=goals,
    )
    warnings = _contradictions(study, learned, after, stated=importance is not None)
    return ChoiceFit(with_goals(study, changes, choices=()), learned, by_stance, warnings)


def _fit_person(
    study: Study,
    ranges: GoalRanges,
    inferences: Mapping[str, GoalInference],
    importance: Mapping[str, float] | None,
    person: str | None,
    choices: Sequence[ChoiceSpec],
) -> _PersonFit:
    """A person starts from their own answers, and from everyone's where they gave no prior."""
    start = dict(inferences)
    for name, goal in study.goals.items():
        if goal.beliefs and person in goal.beliefs.panel:
            start[name] = _own(goal.beliefs, person or "", inferences[name], f"goals.{name}.beliefs")
    model = ChoiceModel(study, ranges, start, importance)
    learner = model.learner(choices)
    picks = [(model.deviations(choice.options), choice.pick) for choice in choices if choice.pick != "equal"]
    return _PersonFit(start, learner, [(learner.chance(*pair) >= 0.5) == (pick == 0) for pair, pick in picks])


def _own(beliefs: BeliefsSpec, person: str, pooled: GoalInference, path: str) -> GoalInference:
    member = beliefs.panel[person]
    whole = all(
        utility.prior is not None or (name in member.utilities and member.utilities[name].prior is not None)
        for name, utility in beliefs.utilities.items()
    )
    if whole:
        try:
            return infer(beliefs.model_copy(update={"panel": {person: member}}), path)
        except StudyError:
            pass  # Their answers are complete only with other people's.
    return pooled


def _folded(start: GoalInference, posterior: Floats) -> dict[str, float]:
    prior = start.prior * np.divide(
        posterior, start.posterior, out=np.ones_like(posterior), where=start.posterior > 0
    )
    return start.by_name(prior / prior.sum())


def _with_priors(beliefs: BeliefsSpec, priors: Mapping[str | None, Mapping[str, float]]) -> BeliefsSpec:
    """`None` stands for the study's own priors, and a name for that person's."""
    document = beliefs.model_dump(exclude_unset=True)
    for person, own in priors.items():
        holder = document if person is None else document.setdefault("panel", {}).setdefault(person, {})
        for stance, prior in own.items():
            holder.setdefault("utilities", {}).setdefault(stance, {})["prior"] = prior
    return BeliefsSpec.model_validate(document)


def _contradictions(
    study: Study, learned: Learned, after: Mapping[str, GoalInference], *, stated: bool
) -> list[Notice]:
    found = []
    for name, goal in learned.goals.items():
        path, before, own = f"goals.{name}", goal.posterior_before or {}, study.goals[name]
        label, (low, high) = own.label or name, goal.importance_interval
        for stance, utility in own.beliefs.utilities.items() if own.beliefs and before else ():
            now = after[name].posterior[after[name].names.index(stance)]
            if before[stance] > _MORE_THAN_EVEN and now < before[stance] / 2:
                message = (
                    f"On {label}, the answers make “{utility.label or stance}” {before[stance]:.0%} likely, "
                    f"but the choices {now:.0%}."
                )
                found.append(Notice(code="choices-contradict", path=f"{path}.beliefs", message=message))
        if stated and not low - 0.01 <= goal.importance_before <= high + 0.01:
            message = (
                f"The stated weights give {label} {goal.importance_before:.0%} of the importance, "
                f"but the choices give it {goal.importance:.0%}."
            )
            found.append(Notice(code="choices-contradict", path=f"{path}.weight", message=message))
        if own.beliefs and not before:
            message = f"Choices teach stances only on the utility scale. For {label} they changed the weight."
            found.append(Notice(code="choices-unused", path=f"{path}.beliefs.scale", message=message))
    if learned.choices >= 5 and learned.explained < 0.7:
        message = f"Steady preferences explain only {learned.explained:.0%} of the choices."
        found.append(Notice(code="choices-contradict", path="choices", message=message))
    return found
