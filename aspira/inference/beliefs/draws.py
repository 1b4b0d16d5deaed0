"""A study's draws: of every probability, and so of every posterior."""

from __future__ import annotations

import zlib

import numpy as np

from aspira.inference.beliefs.bayes import GoalInference, belief_errors, confidence_of
from aspira.study import BeliefsSpec, Study, study_defaults, written_beliefs
from elicit.sampling import Draws, draw

HIERARCHICAL_DRAWS = 400
"""The draws that hierarchical pooling carries through if the study asks for none."""


def draw_count(study: Study) -> int:
    return study.draws or HIERARCHICAL_DRAWS * bool(hierarchical(study))


def hierarchical(study: Study) -> dict[str, BeliefsSpec]:
    """The beliefs that are pooled hierarchically, by their path."""
    return {path: one for path, one in written_beliefs(study).items() if one.pooling == "hierarchical"}


def seed_for(study: Study, *names: str) -> int:
    """Draws that are named so do not depend on what else the study has."""
    sequence = np.random.SeedSequence([study.seed, *(zlib.crc32(name.encode()) for name in names)])
    return int(sequence.generate_state(1)[0])


def goal_seed(study: Study, name: str) -> int:
    """For a goal's stances, which may be the study's."""
    return seed_for(study, name if study.goals[name].by_stance is None else "")


def sample(study: Study, name: str, inference: GoalInference, count: int) -> Draws:
    if inference.fit is not None:
        return inference.fit.draws
    assert inference.source is not None
    rng, reweigh = np.random.default_rng(goal_seed(study, name)), study_defaults(study).draws_decision_makers
    with belief_errors(inference.path):
        return draw(inference.source, count, rng, confidence_of(inference.beliefs), reweigh=reweigh)
