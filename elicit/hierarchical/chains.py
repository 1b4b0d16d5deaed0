"""Draws of the group's answers, sampled until the diagnostics are good or effort runs out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elicit.arrays import Bools, Floats
from elicit.hierarchical import backend
from elicit.hierarchical.parameters import Layout, spread
from elicit.hierarchical.questions import Key, Question

LENGTH = 1000
"""The draws that are kept of each chain."""
MOST_RHAT = 1.01
LEAST_ESS = 400
ATTEMPTS = (300, 1, 0.85), (1000, 2, 0.95), (2000, 4, 0.99)
"""Tuning steps, steps for each draw that is kept, and the target acceptance rate."""


@dataclass(frozen=True, eq=False)
class Chains:
    """The arrays have a row for each draw, one chain after another."""

    questions: Mapping[Key, Question]
    cells: dict[Key, Floats]
    concentration: Floats
    diverging: Bools
    rhat: float
    ess: float
    divergences: int

    @cached_property
    def mean(self) -> dict[Key, Floats]:
        return {key: cells.mean(axis=0) for key, cells in self.cells.items()}

    @cached_property
    def estimate(self) -> dict[Key, Floats]:
        """The group's answer to each question."""
        return {key: question.within(self.mean[key]) for key, question in self.questions.items()}


def run(questions: Mapping[Key, Question], seed: int) -> Chains:
    layout, rng = Layout(questions), np.random.default_rng(seed)
    shape = backend.CHAINS, LENGTH
    for tune, step, accept in ATTEMPTS:
        if layout.parameters:
            z, logs, diverging = backend.sample(
                layout.data, seed=int(rng.integers(1, 2**31)), tune=tune, draws=LENGTH * step, accept=accept
            )
            z, logs = z[:, ::step, : layout.parameters], logs[:, ::step]
        else:
            # With nothing to pool the posterior is known, and nobody need wait for the compiler.
            z, logs = np.zeros((*shape, 0)), rng.normal(*backend.LOG_CONCENTRATION, size=shape)
            diverging = np.zeros(shape, dtype=np.bool_)
        rhat, ess = backend.diagnose(np.dstack([z, logs]))
        if rhat <= MOST_RHAT and ess >= LEAST_ESS and not diverging.any():
            break
    cells = layout.distributions(z.reshape(logs.size, layout.parameters))
    cells |= {key: _dirichlet(q, logs.size, rng) for key, q in questions.items() if not q.pooled}
    marked = np.asarray(diverging.reshape(logs.size, -1).any(axis=1))
    return Chains(questions, cells, np.exp(logs.ravel()), marked, rhat, ess, int(diverging.sum()))


def _dirichlet(question: Question, draws: int, rng: np.random.Generator) -> Floats:
    """The study's own answer is the group's, as sure as its confidence. In logs, lest a cell underflow."""
    counts = np.maximum(question.confidence[0] * question.stated[0, question.support], 1e-100)
    shape = draws, counts.size
    return spread(np.log(rng.gamma(counts + 1, size=shape)) - rng.exponential(size=shape) / counts, question)
