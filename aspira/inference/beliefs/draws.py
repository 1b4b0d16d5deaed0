"""A study's draws: of every probability, and so of every posterior."""

from __future__ import annotations

import zlib

import numpy as np

from aspira.inference.beliefs.bayes import GoalInference, belief_errors, confidence_of
from aspira.study import BeliefsSpec, Study
from elicit.sampling import Draws, draw

HIERARCHICAL_DRAWS = 400
"""The draws that hierarchical pooling carries through if the study asks for none."""


def draw_count(study: Study) -> int:
    return study.draws or HIERARCHICAL_DRAWS * bool(hierarchical(study))


def hierarchical(study: Study) -> dict[str, BeliefsSpec]:
    """The beliefs that are pooled hierarchically, by goal."""
    return {
        name: goal.beliefs
        for name, goal in study.goals.items()
        if goal.beliefs and goal.beliefs.pooling == "hierarchical"
    }


def goal_seed(study: Study, name: str) -> int:
    """A goal's draws do not depend on which other goals the study has."""
    sequence = np.random.SeedSequence([study.seed, zlib.crc32(name.encode())])
    return int(sequence.generate_state(1)[0])


def sample(study: Study, name: str, inference: GoalInference, count: int) -> Draws:
    beliefs = study.goals[name].beliefs
    assert beliefs is not None
    if inference.fit is not None:
        return inference.fit.draws
    assert inference.source is not None
    rng = np.random.default_rng(goal_seed(study, name))
    with belief_errors(f"goals.{name}.beliefs"):
        return draw(inference.source, count, rng, confidence_of(beliefs))
