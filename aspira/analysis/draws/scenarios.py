"""A study's draws as scenarios for the optimiser: of the probabilities, or of whole decision makers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from aspira.analysis.aspirations import Aspirations, goal_program, true_tolerances
from aspira.analysis.decision import Decision
from aspira.inference import Posteriors
from aspira.inference.aspirations import drawn_aspirations
from aspira.inference.beliefs.draws import seed_for
from aspira.inference.beliefs.sets import for_each_set
from aspira.inference.importance import mean_shares
from elicit.bayes import Floats
from optimize.goals import DrawnAspiration, DrawnLevels, Scenarios, Sides, as_sides
from optimize.solve import PenaltyBuilder

_Stances = dict[str, NDArray[np.intp]]


def scenarios(posteriors: Posteriors, aspirations: Aspirations) -> Scenarios:
    """Every goal's aspiration in each draw of the probabilities."""
    fixed = {name: one for name, one in aspirations.stated.items() if name not in posteriors.draws}
    drawn = {
        name: drawn_aspirations(posteriors.study.goals[name], aspirations.goals[name], draws)
        for name, draws in posteriors.draws.items()
    }
    return Scenarios(posteriors.draw_count, fixed, drawn)


def decision_makers(decision: Decision, believed: Scenarios) -> Scenarios | None:
    """The same draws, each with true levels and weights of its own; `None` if neither is uncertain."""
    posteriors, aspirations = decision.posteriors, decision.aspirations
    stances = for_each_set(posteriors.goals, lambda name: _stances(posteriors, name))
    builder = goal_program(decision.session, posteriors, aspirations).builder
    factors, shifts = _people(posteriors, builder, stances)
    levels: dict[str, DrawnAspiration] = {}
    for name, tolerance in true_tolerances(decision.session, posteriors, aspirations).items():
        found = aspirations.goals[name]
        if found.distribution:
            true = found.distribution.quantile(_stratified(posteriors, f"goals.{name}.quantiles"))
        else:
            true = np.asarray(found.levels)[stances[name]]
        if name in aspirations.shifted:
            true = np.where(shifts[name], aspirations.shifted[name][shifts[name], stances.get(name, 0)], true)
        levels[name] = DrawnLevels(true[:, None], tolerance)
    for name in [name for name in aspirations.shifted if name not in levels]:
        best = builder.goal_curves(name).aspiration
        sides, divisor = as_sides(best.tolerances()[0]), builder.divisor(name, best)
        tolerance = Sides(sides.under or divisor, sides.over or divisor)
        shifted = np.nan_to_num(aspirations.shifted[name], nan=best.named_levels()[0])
        levels[name] = DrawnLevels(shifted[shifts[name]], tolerance)
    if not levels and not factors:
        return None
    return replace(believed, aspirations={**believed.aspirations, **levels}, factors=factors)


def _stratified(posteriors: Posteriors, path: str) -> Floats:
    """A uniform number for each draw, one from each equal slice, in random order."""
    rng, count = np.random.default_rng(seed_for(posteriors.study, "level", path)), posteriors.draw_count
    return np.asarray((rng.permutation(count) + rng.random(count)) / count)


def _stances(posteriors: Posteriors, name: str) -> NDArray[np.intp]:
    below = np.cumsum(posteriors.draws[name].posterior, axis=1)[:, :-1]
    return np.asarray((below <= _stratified(posteriors, posteriors.goals[name].path)[:, None]).sum(axis=1))


def _people(
    posteriors: Posteriors, builder: PenaltyBuilder, stances: _Stances
) -> tuple[dict[str, Floats], _Stances]:
    """Each draw's importances over those that the plan used, and the shifts of its levels.

    People are reweighed by a flat Dirichlet. The shifts are those of the person who then counts most.
    """
    people, count = posteriors.importances, posteriors.draw_count
    if not builder.method.uses_weights or (len(people) < 2 and not posteriors.choosers):
        return {}, {}
    rng, mean = np.random.default_rng(seed_for(posteriors.study, "importance", "")), mean_shares(people)
    total = np.zeros((count, len(mean)))
    learned = next((chooser.learned for chooser in posteriors.choosers.values()), ())
    shifts, most = np.zeros((count, len(learned)), np.intp), np.zeros((count, 1))
    for person, own in people.items():
        chooser = posteriors.choosers.get(person)
        shares, shifted = chooser.draw(stances, count, rng) if chooser else (np.array([*own.values()]), 0)
        say = rng.standard_exponential((count, 1))
        total += say * shares
        shifts, most = np.where(say > most, shifted, shifts), np.maximum(say, most)
    drawn = total / total.sum(axis=1, keepdims=True)
    traded = builder.traded
    factors = {
        name: drawn[:, g] / share for g, (name, share) in enumerate(mean.items()) if share and name in traded
    }
    return factors, dict(zip(learned, shifts.T, strict=True))
