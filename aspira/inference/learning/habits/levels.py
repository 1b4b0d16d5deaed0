"""The levels that a person may hold between and beside those that a study lists."""

from __future__ import annotations

import numpy as np

from aspira.inference.quantiles import stated_quantiles
from aspira.inference.ranges import GoalRange
from aspira.study import GoalSpec, Study, stated_aspiration
from elicit.bayes import Floats

_TOWARD_NEXT = np.array([0.0, -0.2, 0.2, -0.4, 0.4])
"""Of the way from a stance's level to its neighbour's. It stays the nearest of the listed levels."""
_BEYOND = 0.5
"""Of the goal's range: the neighbour that the highest and the lowest level lack."""
TOWARD_WORST = np.array([0.0, 0.1, 0.25, 0.4, 0.55])
"""Of the goal's range, for a goal that aims at its best only because nothing was stated."""
SHIFT_CHANCES, UNSTATED_SHIFT_CHANCES = np.full(5, 0.2), np.array([0.6, 0.1, 0.1, 0.1, 0.1])
"""For a person whose levels may be shifted: with stances, and without."""


def has_stances(goal: GoalSpec) -> bool:
    """On the other scales a level is itself a probability, so there is no true level to learn."""
    return goal.by_stance is not None or (goal.beliefs is not None and goal.beliefs.scale == "utility")


def possible_levels(study: Study, name: str, span: GoalRange) -> Floats | None:
    """(shifts, stances), with the unshifted levels first. `None` for an aspiration that stands as stated.

    Without stances the first is NaN, for the goal's own aspiration. Quantiles may be overruled, since whoever
    has named levels that every plan reaches would otherwise be learned nothing from.
    """
    goal, swing = study.goals[name], span.swing or 0.0
    if has_stances(goal):
        listed, place = np.unique(span.levels or (), return_inverse=True)
        gaps = np.concatenate([[_BEYOND * swing], np.diff(listed), [_BEYOND * swing]])
        steps = _TOWARD_NEXT[:, None]
        return np.asarray(listed[place] + steps * np.where(steps < 0, gaps[place], gaps[place + 1]))
    quantiles = stated_quantiles(study, name)
    if goal.beliefs or stated_aspiration(goal) or span.sense == "exact":
        return None
    steps = np.append(np.nan, TOWARD_WORST[:-1] if quantiles else TOWARD_WORST[1:])
    return np.asarray((span.best or 0.0) + (swing if span.sense == "min" else -swing) * steps[:, None])


def shift_chances(levels: Floats | None) -> Floats:
    """Before any choice."""
    if levels is None:
        return np.ones(1)
    return UNSTATED_SHIFT_CHANCES if np.isnan(levels[0, 0]) else SHIFT_CHANCES
