"""The importances of a study's people, pooled into its weights."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.ranges import GoalRanges, goal_ranges
from aspira.inference.weights import SwingWeights, shares
from aspira.results import Notice
from aspira.study import Study, with_goals
from optimize import NoPlanError
from optimize.solve import SolverSession

Importances = dict[str | None, dict[str, float]]
"""By person, each goal's share of their importance. All cover the same goals. `None` is a lone chooser."""

_SAME_SHARE = 0.01
"""Stated weights that give each goal the people's share to within this are not contradicted by them."""
_WRITTEN_SHARE = 1e-4
"""And to within this, they were worked out from those shares, with a trifle in place of a 0."""


@dataclass(frozen=True, eq=False)
class PooledImportance:
    study: Study
    """With the weights that the mean of the people's shares gives."""
    people: Importances = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)


def pool_importance(
    study: Study, session: SolverSession, inferences: Mapping[str, GoalInference]
) -> PooledImportance:
    """Everyone counts the same. A goal that nobody rates, or that has no swing, keeps its say."""
    rated = rated_goals(study)
    if rated and study.normalize != "range" and all(study.goals[name].weight is not None for name in rated):
        # The plan may then need no ranges, and solving for them must not decide between equal plans.
        session = session.cold_copy()
    try:
        for name in rated:
            session.payoff_table.finite_payoff(name)
    except NoPlanError as error:
        message = (
            "Time ran out before the goals' ranges were known, so the people's importances play no part in "
            "the weights. Raise the time limit."
        )
        late = Notice(code="importances-unused", path="people", message=message)
        return PooledImportance(study, warnings=[late] * (error.status == "timeout"))
    ranges = goal_ranges(study, session, rated) if rated else {}
    unused = [*_unused(study, ranges)]
    if not (people := _shares(study, ranges)) or weights_agree(study, ranges, inferences):
        return PooledImportance(study, people, unused)
    mean = mean_shares(people)
    swings = SwingWeights(study, ranges, mean, inferences)
    changes = {name: {"weight": weight} for name, weight in swings.weights(mean).items()}
    warnings = [*unused, *_cautions(study, ranges, mean, shares(swings.importance))]
    return PooledImportance(with_goals(study, changes), people, warnings)


def rated_goals(study: Study) -> list[str]:
    """Whoever gives importances gives them for these."""
    first = next((said.importance for said in study.people.values() if said.importance), {})
    return [name for name in study.goals if name in first]


def weights_agree(study: Study, ranges: GoalRanges, inferences: Mapping[str, GoalInference]) -> bool:
    """Whether the weights are stated as the people's importances give them, as after interviews."""
    mean = mean_shares(_shares(study, ranges))
    written = shares(SwingWeights(study, ranges, mean, inferences).importance)
    return all(
        study.goals[name].weight is not None and abs(written[name] - share) <= _WRITTEN_SHARE
        for name, share in mean.items()
    )


def _shares(study: Study, ranges: GoalRanges) -> Importances:
    names = [name for name in rated_goals(study) if ranges[name].varies]
    return {
        person: shares({name: said.importance[name] for name in names})
        for person, said in study.people.items()
        if said.importance and names
    }


def mean_shares(people: Importances) -> dict[str, float]:
    names = next(iter(people.values()))
    return {name: sum(own[name] for own in people.values()) / len(people) for name in names}


def _unused(study: Study, ranges: GoalRanges) -> Iterator[Notice]:
    """Where no rated goal has a swing, one plan is best for them all, and no rating could matter."""
    flat = [name for name in rated_goals(study) if not ranges[name].varies]
    message = (
        "It does not vary in the payoff table, so there is no swing for people's ratings of it to refer to. "
        "They are not used, and its own weight stands. Check that this weight is what they mean."
    )
    for name in flat if len(flat) < len(rated_goals(study)) else ():
        yield Notice(code="importances-unused", path=f"goals.{name}", message=message)


def _cautions(
    study: Study, ranges: GoalRanges, pooled: Mapping[str, float], written: Mapping[str, float]
) -> Iterator[Notice]:
    for name, share in pooled.items():
        goal = study.goals[name]
        if isinstance(goal.weight, float) and abs(written[name] - share) > _SAME_SHARE:
            message = (
                f"Its weight of {goal.weight:g} does not set its say: the people's importances do, and "
                f"give it {share:.0%} of the importance. Remove the weight, or their ratings of this goal."
            )
            yield Notice(code="weight-ignored", path=f"goals.{name}.weight", message=message)
        if ranges[name].swing is None and not (goal.preference or goal.wish):
            message = (
                "It has no finite range, so its importance is taken as the worth of one unit of it, and not "
                "of a whole swing. If that is not meant, add the constraint that bounds the goals."
            )
            yield Notice(code="no-range", path=f"goals.{name}", message=message)
