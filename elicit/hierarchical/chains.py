"""Draws of the group's answers, sampled until the diagnostics are good or the attempts run out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elicit.arrays import Bools, Floats, log_gamma_variates
from elicit.bayes.inference import Inference
from elicit.errors import Notice
from elicit.hierarchical import backend
from elicit.hierarchical.parameters import Parameterisation, from_log_weights
from elicit.hierarchical.questions import Distributions, PanelKey, PanelQuestion, PanelQuestions, model_of

CHAIN_LENGTH = 1000
"""The draws that are kept of each chain."""
MOST_RHAT = 1.01
LEAST_ESS = 400
ATTEMPTS = (300, 1, 0.85), (1000, 2, 0.95), (2000, 4, 0.99)
"""Tuning steps, steps for each draw that is kept, and the target acceptance rate."""
_LEAST_COUNT = 1e-100
"""Stands in for a smaller count, so that the log of its gamma variate stays finite."""


@dataclass(frozen=True, eq=False)
class Chains:
    """The posterior of the group's distribution for each question, and the sampler's diagnostics.

    The arrays have a row for each draw, one chain after another.
    """

    linear: Inference
    """The linear pool of the same answers, which has the names, the factors and the evidence."""
    questions: PanelQuestions
    cells: Distributions
    concentrations: Mapping[PanelKey, Floats]
    """How closely people's views of each question gather around the group's."""
    agreement: Floats
    """1 minus the intraclass correlation, averaged over the pooled questions."""
    diverging: Bools
    rhat: float
    ess: float
    divergences: int

    def __len__(self) -> int:
        return self.agreement.size

    @cached_property
    def mean(self) -> Distributions:
        return {key: cells.mean(axis=0) for key, cells in self.cells.items()}

    @cached_property
    def estimate(self) -> Distributions:
        """The group's answer to each question."""
        return {key: question.clipped(self.mean[key]) for key, question in self.questions.items()}

    def result(self, cells: Distributions) -> tuple[Floats, Floats]:
        """The score and the posterior that follow from a distribution for each question."""
        model = model_of(self.linear, self.questions, cells)
        return model.score(self.linear.evidence), model.posterior(self.linear.evidence)


def sample_chains(linear: Inference, questions: PanelQuestions, seed: int, per_question: bool) -> Chains:
    parameters, rng = Parameterisation(questions, per_question), np.random.default_rng(seed)
    data, shape = parameters.data, (backend.CHAINS, CHAIN_LENGTH)
    for tune, step, accept in ATTEMPTS:
        if parameters.count:
            chain_seed, draws = int(rng.integers(1, 2**31)), CHAIN_LENGTH * step
            z, logs, diverging = backend.sample(data, seed=chain_seed, tune=tune, draws=draws, accept=accept)
            z, logs = z[:, ::step, : parameters.count], logs[:, ::step]
        else:
            # With nothing to pool the posterior is known, and nobody need wait for the compiler.
            z, logs = np.zeros((*shape, 0)), rng.normal(*backend.LOG_CONCENTRATION, size=shape)
            diverging = np.zeros(shape, dtype=np.bool_)
        rhat, ess = backend.diagnose(np.dstack([z, logs]))
        if rhat <= MOST_RHAT and ess >= LEAST_ESS and not diverging.any():
            break
    z, logs = z.reshape(logs.size, parameters.count), logs.ravel()
    cells = parameters.distributions(z)
    cells |= {key: _dirichlet(q, logs.size, rng) for key, q in questions.items() if not q.pooled}
    marked = np.asarray(diverging.reshape(logs.size, -1).any(axis=1))
    concentrations = dict.fromkeys(questions, np.exp(logs))
    own = parameters.log_concentrations(z)
    if per_question:
        # A question that is not pooled tells nothing of its own concentration.
        unknown = {key: rng.logistic(logs, backend.SPREAD) for key in questions if key not in own}
        concentrations = {key: backend.concentration_of(each) for key, each in (own | unknown).items()}
    agreement = np.mean([concentrations[key] / (1 + concentrations[key]) for key in own or [()]], axis=0)
    return Chains(
        linear, questions, cells, concentrations, agreement, marked, rhat, ess, int(diverging.sum())
    )


def _dirichlet(question: PanelQuestion, draws: int, rng: np.random.Generator) -> Floats:
    """The study's own answer is the group's, as sure as its confidence."""
    counts = np.maximum(question.confidence[0] * question.stated[0, question.support], _LEAST_COUNT)
    return from_log_weights(log_gamma_variates(counts, (draws, counts.size), rng), question)


def sampler_warnings(chains: Chains, which: str = "") -> Iterator[Notice]:
    remedy = "Treat the figures as rough. Try another seed, less extreme answers or `pooling: linear`."
    if chains.rhat > MOST_RHAT:
        problem = f"The chains{which} disagree: R-hat is {chains.rhat:.3f}, above {MOST_RHAT}."
        yield Notice("high-rhat", "pooling", f"{problem} {remedy}")
    if chains.ess < LEAST_ESS:
        problem = f"The chains{which} are worth {int(chains.ess)} independent draws, under {LEAST_ESS}."
        yield Notice("low-ess", "pooling", f"{problem} {remedy}")
    if chains.divergences:
        problem = f"The chains{which} diverged in {chains.divergences} of their steps."
        yield Notice("divergences", "pooling", f"{problem} {remedy}")
