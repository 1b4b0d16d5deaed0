"""A panel's beliefs as arrays: the model of their pool, and each person's own view beside it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from elicit.answers.people import Assessment
from elicit.arrays import Floats, log, log_sum, softmax
from elicit.bayes.models import BayesModel, Dependent, Evidence, Independent, Mixture
from elicit.errors import Notice
from elicit.pooling.dependence import pooled_sets
from elicit.pooling.panel import own_marginals, own_priors, own_weights, pooled_marginals
from elicit.pooling.rules import PoolingRule, joint_shares


@dataclass(frozen=True, eq=False)
class MemberView:
    """What one person of a panel believes, with the pool's answers in their gaps."""

    prior: Floats
    posterior: Floats
    """Under the group's evidence. It is the pooled one if their own answers rule that evidence out."""
    weight: float
    """Their share of the panel's confidence. It is 0 if neither they nor the study give any answer."""
    say: float
    """Their share of the pool: `weight`, and under `joint` also how well they foresaw the evidence."""
    spoke: bool
    """Whether they stated any probability of their own."""


@dataclass(frozen=True, eq=False)
class PanelBeliefs:
    """The people whose answers `infer` pools, from which it gets the pool's model and the members' views."""

    assessments: Sequence[Assessment]
    names: Sequence[str]
    factors: Sequence[str]
    rule: PoolingRule
    prior: Floats
    """The pooled one."""

    def independent(self, evidence: Evidence | None, warnings: list[Notice]) -> tuple[BayesModel, Floats]:
        """The pool's model, and each person's `log_weight` of the evidence."""
        marginals = [pooled_marginals(self.assessments, name, self.rule, warnings) for name in self.names]
        pooled = np.array([[row.get(factor, 0.0) for factor in self.factors] for row in marginals])
        own = own_marginals(self.assessments, self.names, self.factors, pooled)
        log_weights = Independent(self.prior, own).log_weight(evidence)
        if self.rule == "joint" and (own != pooled).any():
            return Mixture(self.prior, self._shares(), own), log_weights
        return Independent(self.prior, pooled), log_weights

    def dependent(self, evidence: Evidence | None, warnings: list[Notice]) -> tuple[BayesModel, Floats]:
        """The same for dependent factors, whose joint pool is just another distribution over outcomes."""
        facts = {self.factors[j]: value for j, value in (evidence or {}).items()}
        rows, log_weights = [], []
        for name, shares in zip(self.names, self._shares().T, strict=True):
            sets = pooled_sets(self.assessments, name, self.factors, facts, self.rule, warnings)
            pool = sets.mixed(shares) if self.rule == "joint" else (sets.together[-1], sets.joint[-1])
            rows.append(np.array(pool))
            log_weights.append(
                Dependent(self.prior, sets.together, sets.joint).log_weight(evidence)[sets.held]
            )
        together, joint = np.array(rows).swapaxes(0, 1)
        return Dependent(self.prior, together, joint), np.transpose(log_weights)

    def views(self, log_weights: Floats, pooled: Floats) -> list[MemberView]:
        """Each person's view. `pooled` is the pool's posterior."""
        priors, weights = self._priors(), own_weights(self.assessments)
        logs = log(priors) + log_weights
        foresight = log_sum(logs, axis=-1)
        posteriors = np.where(np.isfinite(foresight)[:, None], softmax(logs), pooled)
        say = softmax(log(weights) + foresight) if self.rule == "joint" else weights
        spoke = [bool(one.person.prior or any(one.person.likelihood.values())) for one in self.assessments]
        return list(map(MemberView, priors, posteriors, weights.tolist(), say.tolist(), spoke))

    def _priors(self) -> Floats:
        return own_priors(self.assessments, self.names, self.prior)

    def _shares(self) -> Floats:
        return joint_shares(own_weights(self.assessments), self._priors())
