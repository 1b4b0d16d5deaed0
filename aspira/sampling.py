"""A study's draws: of every probability, and so of every aspiration."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

import elicit
from aspira.aspirations import Aim, choose_each
from aspira.beliefs import Inference
from aspira.errors import StudyError
from aspira.study import Goal, Study
from aspira.uncertainty import Histogram
from elicit.arrays import Floats
from elicit.draws import Draws
from elicit.sampling import draw
from optimize.scenarios import Drawn, Expectations, Scenarios

HIERARCHICAL_DRAWS = 400
"""The draws that hierarchical pooling carries through if the study asks for none."""
CREDIBLE = 0.9
_BINS = 24


def draw_count(study: Study) -> int:
    hierarchical = any(
        goal.beliefs and goal.beliefs.pooling == "hierarchical" for goal in study.goals.values()
    )
    return study.draws or HIERARCHICAL_DRAWS * hierarchical


def goal_seed(study: Study, name: str) -> int:
    """A goal's draws do not depend on which other goals the study has."""
    sequence = np.random.SeedSequence([study.seed, zlib.crc32(name.encode())])
    return int(sequence.generate_state(1)[0])


def with_panels_fitted(
    study: Study, inferences: Mapping[str, Inference], count: int, progress: Callable[[str, float], None]
) -> dict[str, Inference]:
    """The inferences, with the hierarchical model's in place of the linear pool where that is asked for."""
    fitted = dict(inferences)
    panels = {
        name: goal.beliefs
        for name, goal in study.goals.items()
        if goal.beliefs and goal.beliefs.pooling == "hierarchical"
    }
    for number, (name, beliefs) in enumerate(panels.items()):
        from aspira import hierarchy

        progress("Fitting the panel", number / len(panels))
        fit = hierarchy.fit(beliefs, f"goals.{name}.beliefs", seed=goal_seed(study, name), draws=count)
        fitted[name] = replace(fit.inference, fit=fit, tilt=inferences[name].tilt)
    return fitted


def sample(study: Study, name: str, inference: Inference, count: int) -> Draws:
    beliefs = study.goals[name].beliefs
    assert beliefs is not None
    if inference.fit is not None:
        return inference.fit.draws
    assert inference.source is not None
    rng = np.random.default_rng(goal_seed(study, name))
    try:
        return draw(inference.source, count, rng, beliefs.confidence or elicit.Person.confidence)
    except elicit.BeliefError as error:
        raise StudyError.at(f"goals.{name}.beliefs.{error.path}", error.problem, error.remedy) from None


def scenarios(study: Study, aims: Mapping[str, Aim], draws: Mapping[str, Draws], count: int) -> Scenarios:
    fixed = {name: aim.aspiration for name, aim in aims.items() if aim.aspiration and name not in draws}
    return Scenarios(
        count, fixed, {name: drawn_aspirations(study.goals[name], aims[name], draws[name]) for name in draws}
    )


def drawn_aspirations(goal: Goal, aim: Aim, draws: Draws) -> Drawn:
    assert goal.beliefs is not None
    assert aim.scale is not None
    assert aim.aspiration is not None
    levels, single, _ = aim.scale.apply(draws.score, draws.posterior)
    tolerance = aim.aspiration._tolerances()[0]
    return choose_each(goal.beliefs, levels, single, draws.posterior, goal.alpha, tolerance, aim.tilt)


def central(values: Floats, mass: float) -> tuple[float, float]:
    low, high = np.quantile(values, [(1 - mass) / 2, (1 + mass) / 2])
    return float(low), float(high)


def utility_spread(goal: Goal, draws: Draws) -> list[dict[str, Any]]:
    """The further fields of each utility's result."""
    mass = goal.beliefs.credible if goal.beliefs else CREDIBLE
    return [
        {"interval": central(posterior, mass), "prior_interval": central(prior, mass)}
        for posterior, prior in zip(draws.posterior.T, draws.prior.T, strict=True)
    ]


def aspiration_spread(goal: Goal, aspirations: Floats) -> dict[str, Any]:
    """The further fields of a goal's result, from its aspiration in each draw."""
    distinct, counts = np.unique(aspirations, return_counts=True)
    if len(distinct) <= _BINS // 3 or np.ptp(distinct) <= 1e-9 * np.abs(distinct).max():
        edges, counts = (
            np.repeat(distinct[:_BINS], 2),
            np.append(counts[: _BINS - 1], counts[_BINS - 1 :].sum())[: len(distinct)],
        )
        shares = np.column_stack([counts, np.zeros(len(counts))]).ravel()[:-1]
    else:
        shares, edges = np.histogram(aspirations, _BINS)
    histogram = Histogram(edges=edges.tolist(), shares=(shares / len(aspirations)).tolist())
    mass = goal.beliefs.credible if goal.beliefs else CREDIBLE
    return {"aspiration_interval": central(aspirations, mass), "aspiration_histogram": histogram}


def offered_spread(goal: Goal, each: Drawn) -> dict[str, Any]:
    """The same without a plan to choose among levels: the interval then covers those on offer."""
    if isinstance(each, Expectations):
        return aspiration_spread(goal, (each.levels * each.probabilities).sum(axis=1))
    if goal.beliefs and goal.beliefs.choice == "single":
        return aspiration_spread(goal, each.levels[:, 0])
    mass = goal.beliefs.credible if goal.beliefs else CREDIBLE
    low, high = (central(end(each.levels, axis=1), mass) for end in (np.min, np.max))
    return {"aspiration_interval": (low[0], high[1])}
