"""The loss that choices have shown, in the form that a goal program minimises."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from aspira.inference.aspirations import ResolvedAspiration
from aspira.inference.beliefs.bayes import GoalInference
from aspira.inference.importance import Importances, mean_shares
from aspira.inference.learning.choosers import Chooser
from aspira.inference.learning.habits.levels import has_stances, possible_levels
from aspira.inference.ranges import GoalRanges
from aspira.study import Study
from elicit.bayes import Floats
from elicit.choices import HabitSummary, systematic_sample
from optimize.goals import ExpectedLoss, GoalLevels

_MOST_SAMPLED = 256
"""People whose worst goal has rows in one program."""


def levels_of(study: Study, ranges: GoalRanges, chooser: Chooser) -> dict[str, Floats]:
    """By shift and stance, for the learned goals whose levels may shift."""
    found = {
        name: possible_levels(study, name, ranges[name]) for name in chooser.learned if ranges[name].swing
    }
    return {name: levels for name, levels in found.items() if levels is not None}


def own_loss(study: Study, chooser: Chooser, levels: Mapping[str, Floats]) -> ExpectedLoss:
    """One person's, where the goals' penalties have that person's mean importances in them."""
    return _loss(study, [chooser], chooser.shares, levels, {}, np.array(_habits(chooser).mass))


def pooled_loss(
    study: Study,
    choosers: Sequence[Chooser],
    people: Importances,
    believed: Mapping[str, GoalInference],
    aspirations: Mapping[str, ResolvedAspiration],
    levels: Mapping[str, Floats],
) -> ExpectedLoss:
    """The mean loss of all who chose or rated the goals. Those who only rated add up the goals' penalties.

    The choosers' stances are reweighed to the pooled posterior, in which a panel has its say too.
    """
    mass = np.concatenate([_habits(one).mass for one in choosers])
    leaning, sets = np.ones(len(mass)), {g: name for name, g in choosers[0].stance_of.items()}
    for g, name in sets.items():
        theirs = np.mean([one.posterior[name] for one in choosers], axis=0)
        held = np.concatenate([_habits(one).stances[:, g] for one in choosers])
        leaning *= believed[name].posterior[held] / theirs[held]
    if (total := mass @ leaning) > 0:
        mass = mass * leaning * (mass.sum() / total)
    aims = {name: aspirations[name].true_level for name in levels if has_stances(study.goals[name])}
    costs = {name: np.array(aim.probabilities) for name, aim in aims.items() if aim}
    together = {name: len(people) * share for name, share in mean_shares(people).items()}
    return _loss(study, choosers, together, levels, costs, mass)


def _habits(chooser: Chooser) -> HabitSummary:
    assert chooser.summary.habits is not None
    return chooser.summary.habits


def _loss(
    study: Study,
    choosers: Sequence[Chooser],
    together: Mapping[str, float],
    levels: Mapping[str, Floats],
    costs: Mapping[str, Floats],
    mass: Floats,
) -> ExpectedLoss:
    """`together` is the importance that each goal's penalty stands for, and `costs` its split by stance."""
    habits, kept = [*map(_habits, choosers)], np.arange(len(mass))
    if len(mass) > _MOST_SAMPLED:
        kept, counts = np.unique(systematic_sample(mass, _MOST_SAMPLED, 0.5), return_counts=True)
        mass = counts * (mass.sum() / _MOST_SAMPLED)
    parts = np.array([sum(one.shares[name] for name in one.learned) for one in choosers])
    shifts, stances = (
        np.concatenate(each)[kept] for each in zip(*((h.shifts, h.stances) for h in habits), strict=True)
    )
    weights = np.concatenate([part * one.weights for part, one in zip(parts, habits, strict=True)])[kept]
    summed, goals = np.tensordot(parts, [one.summed for one in habits], 1), {}
    for g, name in enumerate(choosers[0].learned):
        whole = together[name] or np.inf
        others = max(0.0, 1 - sum(one.shares[name] for one in choosers) / whole)
        own, factors = summed[g] / whole, weights[:, g] / whole
        if name not in levels:
            places = np.zeros(len(kept), np.int32)
            goals[name] = GoalLevels(np.full(1, np.nan), np.full(1, others + own.sum()), places, factors)
            continue
        each, own = levels[name], own[:, : levels[name].shape[1]]
        if name in costs:
            theirs = parts @ [one.summary.weighted_stances[g] for one in choosers] / whole
            wanted = costs[name] * theirs.sum()
            own *= np.divide(wanted, theirs, out=np.zeros_like(theirs), where=theirs > 0)
            own[0] += np.where(theirs > 0, 0.0, wanted)
        places = (shifts[:, g] * each.shape[1] + stances[:, g]).astype(np.int32)
        goals[name] = GoalLevels(np.append(each, np.nan), np.append(own, others), places, factors)
    return ExpectedLoss(goals, mass)
