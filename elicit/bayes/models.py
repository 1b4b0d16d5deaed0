"""Bayes' rule over rival utilities, on plain arrays (Abbasian, Mahdavi-Amiri and Fazlollahtabar 2018).

Axes before those named are draws, and broadcast. Factors are addressed by position. A posterior that
does not exist, because every utility has weight 0, is NaN: `elicit.infer` turns that into an error by name.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elicit.arrays import Floats, joint_of, log, log_sum, softmax, together_of

Evidence = Mapping[int, bool]
"""The position of each observed factor, and whether it is true."""
_CANCELLATION = 4 * np.finfo(float).eps
"""What rounding leaves of a sum that should cancel, as a share of its terms. It is no possibility."""


@dataclass(frozen=True, eq=False)
class BayesModel(ABC):
    """A goal's prior and likelihoods. Inference, draws and reports get scores and posteriors from one."""

    prior: Floats
    """`P(u)`, of shape (..., utilities)."""

    @abstractmethod
    def support(self) -> Floats:
        """The sum of likelihoods by which a utility's probability is multiplied to give its score."""

    @abstractmethod
    def log_likelihood(self, evidence: Evidence) -> Floats:
        """`log P(evidence | u)`."""

    def log_weight(self, evidence: Evidence | None) -> Floats:
        """The log of what multiplies the prior on the way to the posterior."""
        return log(self.support()) if evidence is None else self.log_likelihood(evidence)

    def posterior(self, evidence: Evidence | None = None) -> Floats:
        """`P(u | evidence)`, even for empty evidence. With `None`, the normalised score."""
        return softmax(log(self.prior) + self.log_weight(evidence))

    def score(self, evidence: Evidence | None = None) -> Floats:
        """The paper's "final probability". Given evidence, the posterior stands for the prior in it."""
        return (self.prior if evidence is None else self.posterior(evidence)) * self.support()

    def given(self, factors: Iterable[int]) -> Floats:
        """`P(u | all of these factors)`: a column of the paper's tables."""
        return self.posterior(dict.fromkeys(factors, True))


@dataclass(frozen=True, eq=False)
class Independent(BayesModel):
    """Factors that are independent once the utility is known."""

    likelihood: Floats
    """`P(factor | u)`, of shape (..., utilities, factors)."""

    def support(self) -> Floats:
        return np.asarray(self.likelihood.sum(axis=-1))

    def log_likelihood(self, evidence: Evidence) -> Floats:
        chance = self.likelihood[..., list(evidence)]
        return np.asarray(log(np.where(list(evidence.values()), chance, 1.0 - chance)).sum(axis=-1))

    def log_weight(self, evidence: Evidence | None) -> Floats:
        # With no factors there is nothing to learn from, and the prior stands.
        return super().log_weight(evidence if self.likelihood.shape[-1] else {})


@dataclass(frozen=True, eq=False)
class Mixture(BayesModel):
    """The joint pool of people who each hold the factors independent. In the pool they no longer are."""

    shares: Floats
    """`P(person | u)`, of shape (..., people, utilities)."""
    likelihoods: Floats
    """Each person's `P(factor | u)`, of shape (..., people, utilities, factors)."""

    @cached_property
    def likelihood(self) -> Floats:
        """The pool's `P(factor | u)`, of shape (..., utilities, factors)."""
        return np.asarray(np.einsum("...pu,...puf->...uf", self.shares, self.likelihoods))

    def support(self) -> Floats:
        return np.asarray(self.likelihood.sum(axis=-1))

    def log_likelihood(self, evidence: Evidence) -> Floats:
        own = Independent(self.prior, self.likelihoods).log_likelihood(evidence)
        return log_sum(log(self.shares) + own, axis=-2)


@dataclass(frozen=True, eq=False)
class Dependent(BayesModel):
    """Factors with any dependence between them."""

    together: Floats
    """`P(all of S | u)`, of shape (..., utilities, 2**factors), where bit `j` of `S` is factor `j`."""
    joint: Floats | None = None
    """`P(outcome | u)`, of the same shape; NaN for a utility whose joint distribution is not known.

    `together` implies it, but only by subtractions that lose a rare outcome in rounding.
    """

    @classmethod
    def from_joint(cls, prior: Floats, joint: Floats) -> Dependent:
        """The model of a distribution over outcomes, which is coherent by construction."""
        return cls(prior, together_of(joint), joint)

    def support(self) -> Floats:
        sets = np.arange(self.together.shape[-1])
        return np.asarray(self.together[..., np.bitwise_count(sets) >= 2].sum(axis=-1))

    def log_likelihood(self, evidence: Evidence) -> Floats:
        seen = sum(1 << factor for factor in evidence)
        true = sum(1 << factor for factor, value in evidence.items() if value)
        if true == seen:
            return log(self.together[..., true])
        sets = np.arange(self.together.shape[-1])
        terms = self.together[..., (sets & true == true) & (sets & ~seen == 0)]
        chance = joint_of(terms)[..., 0]
        chance = np.where(chance > _CANCELLATION * terms.sum(axis=-1), chance, 0.0)
        if self.joint is not None:
            summed = self.joint[..., sets & seen == true].sum(axis=-1)
            chance = np.where(np.isnan(summed), chance, summed)
        return log(chance)
