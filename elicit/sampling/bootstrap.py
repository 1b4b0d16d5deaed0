"""Draws that treat the panel as a sample: the Bayesian bootstrap (Rubin 1981).

Each draw multiplies the people's confidences by a flat Dirichlet, draws their answers, and pools those.
Here the draws are the last axis, because sums along a short last axis are slow.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from elicit.arrays import Floats, Positions, log, log_gamma_variates
from elicit.bayes.inference import Inference
from elicit.bayes.models import BayesModel, Dependent, Independent, Mixture
from elicit.pooling.panel import own_weights
from elicit.pooling.rules import joint_shares
from elicit.sampling.draws import LEAST_DIVISOR, LEAST_SHARE
from elicit.sampling.replies import Reply, marginal_replies, outcome_replies, prior_replies

_MOST_APART = 512
"""Past this many people times outcomes, those who give a question the same answer share one draw of it."""


@dataclass(frozen=True, eq=False)
class _Question:
    """The prior, a likelihood, or a utility's distribution over the outcomes of dependent factors."""

    counts: Floats
    """The Dirichlet of each opinion that is drawn, of shape (opinions, outcomes)."""
    held: Positions
    """Each person's opinion: one past the last, for someone who has none and takes the pool's."""

    @staticmethod
    def of(replies: Sequence[Reply], confidences: Floats, study_confidence: float) -> _Question:
        apart = len(replies) * len(replies[0].shares) <= _MOST_APART
        groups: dict[Hashable, list[Reply]] = {}
        for reply in replies:
            key = reply.person if apart else reply.shares.tobytes()
            groups.setdefault(key if reply.own else None, []).append(reply)
        counts, held = [], np.full(len(confidences), len(groups))
        for row, group in enumerate(groups.values()):
            people, (_, shares, own) = [reply.person for reply in group], group[0]
            held[people] = row
            counts.append(shares / shares.sum() * (_shared(confidences[people]) if own else study_confidence))
        return _Question(np.array(counts), held)

    def sample(self, weights: Floats, geometric: bool, rng: np.random.Generator) -> Floats:
        """Each opinion and then their pool, of shape (opinions + 1, outcomes, draws)."""
        possible, count = self.counts > 0, weights.shape[1]
        alpha = np.maximum(self.counts[possible], LEAST_DIVISOR)[:, None]
        logs = np.full((*possible.shape, count), -np.inf)
        logs[possible] = log_gamma_variates(alpha, (len(alpha), count), rng)
        drawn = np.exp(logs - logs.max(axis=1, keepdims=True))
        drawn = _normalised(np.maximum(drawn, LEAST_SHARE * possible[..., None]))
        shares = _normalised(self._totals(weights)[:-1])
        if geometric and possible.all(axis=0).any():
            pool = np.exp((shares[:, None] * log(drawn)).sum(axis=0))
        else:
            pool = np.einsum("od,okd->kd", shares, drawn)
        return np.concatenate([drawn, _normalised(pool)[None]])

    def mixed(self, drawn: Floats, shares: Floats) -> Floats:
        """The mean of the people's drawn opinions, with (people, draws) `shares`."""
        return _normalised(np.einsum("od,okd->kd", self._totals(shares), drawn))

    def _totals(self, weights: Floats) -> Floats:
        """The people's weights, summed for each opinion and for having none."""
        rows, count = len(self.counts) + 1, weights.shape[1]
        cells = self.held[:, None] * count + np.arange(count)
        return np.bincount(cells.ravel(), weights.ravel(), rows * count).reshape(rows, count).astype(float)


def _shared(confidences: Floats) -> float:
    """The confidence of one draw that varies as much as the reweighed mean of these people's draws.

    With shares `s` that is `1 / Σ s² / (confidence + 1) − 1`, and reweighing `k` equals multiplies each `s²`
    by `2k / (k + 1)` on average.
    """
    k = len(confidences)
    if k == 1:
        return float(confidences[0])
    shares = confidences / confidences.sum()
    return float((k + 1) / (2 * k) / (shares**2 / (confidences + 1)).sum() - 1)


def _normalised(values: Floats) -> Floats:
    """Along the axis before the draws. Dividing also keeps a unanimous certainty at exactly 1."""
    return np.asarray(values / values.sum(axis=-2, keepdims=True))


class PanelBootstrap:
    """Draws models of a reweighed panel for `draw`. `width` is the numbers that one draw takes."""

    def __init__(self, inference: Inference, confidence: float) -> None:
        assessments = inference._parsed.assessments
        self.inference = inference
        self.dependent = isinstance(inference.model, Dependent)
        self.weights = own_weights(assessments)
        confidences = np.array([one.confidence for one in assessments], dtype=np.float64)
        self.prior = _Question.of(prior_replies(inference), confidences, confidence)
        replies = outcome_replies(inference) if self.dependent else marginal_replies(inference)
        self.likelihoods = {at: _Question.of(one, confidences, confidence) for at, one in replies.items()}
        each = len(inference.names) * (1 if self.dependent else 1 + len(inference.factors))
        self.width = max(len(assessments) * each, sum(q.counts.size for q in self.likelihoods.values()))

    def sample(self, count: int, rng: np.random.Generator) -> BayesModel:
        rule, people = self.inference.pooling, len(self.weights)
        weights = self.weights[:, None] * rng.standard_exponential((people, count))
        priors = self.prior.sample(weights, rule == "log", rng)
        prior, shares = priors[-1].T, None
        if rule == "joint":
            shares = joint_shares(weights.T, np.moveaxis(priors[self.prior.held], -1, 0))
        drawn = ((at, q, q.sample(weights, rule == "log", rng)) for at, q in self.likelihoods.items())
        if self.dependent:
            joints = [
                own[-1] if shares is None else q.mixed(own, shares[..., u].T) for (u, _), q, own in drawn
            ]
            return Dependent.from_joint(prior, np.moveaxis(np.array(joints), -1, 0))
        shape = (len(self.inference.names), len(self.inference.factors))
        if shares is None or not self.likelihoods:
            pooled = np.zeros((count, *shape))
            for (u, j), _, own in drawn:
                pooled[:, u, j] = own[-1, 0]
            return Independent(prior, pooled)
        likelihoods = np.zeros((*shape, people, count))
        for at, question, own in drawn:
            likelihoods[at] = own[question.held, 0]
        return Mixture(prior, shares, likelihoods.transpose(3, 2, 0, 1))
