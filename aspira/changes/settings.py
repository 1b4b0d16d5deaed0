"""What a study has that a what-if can change, with its present value, for a form to offer."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from aspira.changes.goals import weight_words, weights_in_use
from aspira.changes.items import MOST_OFFERED, Items
from aspira.changes.limits import written_limits
from aspira.changes.observations import Observation, observations
from aspira.inference.importance import rated_goals
from aspira.study import Study, StudyError
from aspira.views.comparisons.effects import limit_label
from optimize import SolverError


class GoalSetting(NamedTuple):
    label: str
    unit: str | None
    target: float | None
    weight: str


class LimitSetting(NamedTuple):
    label: str
    least: float
    most: float


@dataclass(frozen=True)
class StudySettings:
    goals: dict[str, GoalSetting]
    parameters: dict[str, float | str]
    limits: dict[str, LimitSetting]
    """By row. Like the `items`, these are only the first of very many."""
    items: list[str]
    """Each as a reader would type it."""
    observed: dict[str, Observation]
    method: str
    rated: bool
    """Whether people's importances or choices set the weights."""
    fairest: bool


def settings_of(study: Study) -> StudySettings:
    weights, observed = {name: goal.weight for name, goal in study.goals.items()}, {}
    # A study whose beliefs are at fault can still be changed.
    with suppress(StudyError, SolverError):
        observed = observations(study)
        weights = weights_in_use(study)
    items, written = Items(study), written_limits(study)
    return StudySettings(
        {
            name: GoalSetting(goal.label or name, goal.unit, goal.target, weight_words(weights[name]))
            for name, goal in study.goals.items()
        },
        study.parameters,
        {
            row: LimitSetting(limit_label(row, items.display), *written.of(row))
            for row in islice(written.rows, MOST_OFFERED)
        },
        items.offered(),
        observed,
        study.method.name,
        bool(study.choices or rated_goals(study)),
        study.fairness == "minimax",
    )
