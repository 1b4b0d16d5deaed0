"""Draws that are widened where people scatter more than the model allows.

The model takes views to be Dirichlet, and a person's answers to be unrelated to each other. Two camps are
neither, and the chains alone would be too sure of the group's answer. The sandwich covariance (White 1982)
assumes neither, so the draws are stretched toward it, in the log-odds, along the directions in which it is
the larger.
"""

from __future__ import annotations

import numpy as np

from elicit.arrays import Floats
from elicit.hierarchical.chains import Chains
from elicit.hierarchical.parameters import from_log_weights
from elicit.hierarchical.questions import Distributions, PanelQuestion

_BY_CHANCE = 1.5
"""How many people's parts of the sandwich are put down to chance in each direction.

With few people for the questions, chance adds one part to a very long direction and two to a doubled one.
"""
_LEAST_VARIANCE = 1e-9
"""Is added to that of each log-odds, since a cell that is too rare to represent is constant."""


def widened(chains: Chains) -> Distributions:
    """The chains' cells, row for row, with at least the spread that the people's own scatter implies."""
    pooled = {key: q for key, q in chains.questions.items() if q.pooled and len(q.rows) > 1}
    if not pooled:
        return chains.cells
    people = [*dict.fromkeys(who for question in pooled.values() for who in question.rows)]
    drawn, pulls = [], []
    for key, question in pooled.items():
        drawn.append(_contrasts(np.log(chains.cells[key][:, question.support])))
        influence = _contrasts(_influence(question, float(np.median(chains.concentrations[key]))))
        # The last row is for those who do not answer.
        influence = np.vstack([influence, np.zeros(influence.shape[1])])
        pulls.append(influence[[question.rows.get(who, -1) for who in people]])
    ends = np.cumsum([each.shape[1] for each in drawn])
    parts = np.split(_stretched(np.hstack(drawn), np.hstack(pulls)), ends[:-1], axis=1)
    return dict(chains.cells) | {
        key: from_log_weights(np.pad(part, [(0, 0), (1, 0)]), question)
        for (key, question), part in zip(pooled.items(), parts, strict=True)
    }


def _contrasts(logs: Floats) -> Floats:
    return logs[:, 1:] - logs[:, :1]


def _influence(question: PanelQuestion, concentration: float) -> Floats:
    """How far each answer moves the log of each possible cell's mean, with Bessel's correction."""
    stated = question.stated[:, question.support]
    shares = question.confidence / (question.confidence + concentration)
    shares /= shares.sum()
    mean = np.maximum(shares @ stated, np.finfo(np.float64).tiny)
    return np.asarray(shares[:, None] * (stated / mean - 1) * np.sqrt(len(stated) / (len(stated) - 1)))


def _stretched(draws: Floats, influence: Floats) -> Floats:
    """Both have a column for each log-odds. `influenceᵀ influence` is the sandwich covariance."""
    centred = draws - draws.mean(axis=0)
    root = np.linalg.cholesky(centred.T @ centred / len(draws) + _LEAST_VARIANCE * np.eye(draws.shape[1]))
    _, lengths, directions = np.linalg.svd(np.linalg.solve(root, influence.T).T, full_matrices=False)
    ratios = np.maximum(lengths**2 - _BY_CHANCE * lengths @ lengths / len(influence), 1.0)
    along = centred @ np.linalg.solve(root.T, directions.T)
    return np.asarray(draws + (along * (np.sqrt(ratios) - 1)) @ (directions @ root.T))
