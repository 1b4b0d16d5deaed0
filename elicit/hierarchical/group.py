"""From a panel's named answers to the group's posterior, and each person's place in it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from elicit.answers.people import Person
from elicit.arrays import Floats
from elicit.bayes.inference import Inference, given_table, infer
from elicit.errors import Notice
from elicit.hierarchical.chains import Chains, sample_chains, sampler_warnings
from elicit.hierarchical.members import MemberFit, member_fits
from elicit.hierarchical.questions import Distributions, answers_of, model_of, questions_of
from elicit.hierarchical.sandwich import widened
from elicit.sampling import Draws

MOST_GAP = 0.1
"""How far the draws' centre may lie from the estimate, in the posterior of any utility."""
_CHUNK = 200
"""Draws at a time: a dependent model takes 2**factors numbers for each utility of each."""


@dataclass(frozen=True, eq=False)
class GroupFit:
    """All that `pool` finds for one goal: a point estimate, draws, diagnostics and each person's place."""

    inference: Inference
    """Bayes' rule on the posterior mean of each probability, kept to the range of its answers."""
    draws: Draws
    """A row for each row of `chains`."""
    chains: Chains
    people: dict[str, MemberFit]

    @property
    def agreement(self) -> Floats:
        """Draws of 1 minus the intraclass correlation, averaged over the questions."""
        return self.chains.agreement


def pool(
    prior: Mapping[str, float | None],
    likelihood: Mapping[str, Mapping[str, float]] | None = None,
    *,
    observed: Mapping[str, bool] | None = None,
    dependence: Literal["independent", "dependent"] | None = None,
    factors: Iterable[str] = (),
    panel: Mapping[str, Person] | None = None,
    confidence: float = Person.confidence,
    seed: int = 0,
    members: bool = True,
    per_question: bool = False,
    require_likelihoods: bool = False,
) -> GroupFit:
    """Pool a panel partially. The arguments are those of `elicit.infer`, and `confidence` is the study's.

    `members=False` leaves `people` empty, which spares the refits without each of them.
    `per_question` gives each question its own concentration, drawn toward the others', so that agreement on
    some does not hide a split on another, and widens the draws where people fall into camps. Otherwise all
    questions share one concentration.
    """
    everyone, order = dict(panel or {}), tuple(factors)

    def fitted(people: Mapping[str, Person]) -> Chains:
        linear = infer(
            prior,
            likelihood,
            observed=observed,
            dependence=dependence,
            factors=order,
            panel=people,
            require_likelihoods=require_likelihoods,
        )
        return sample_chains(linear, questions_of(linear, people, confidence), seed, per_question)

    chains = fitted(everyone)
    linear = chains.linear
    model = model_of(linear, chains.questions, chains.estimate)
    warnings = [*linear.warnings, *sampler_warnings(chains), *_rare_answers(chains)]
    people = dict(member_fits(chains, everyone, observed, fitted, warnings)) if members else {}
    inference = replace(
        linear,
        prior=model.prior,
        score=model.score(linear.evidence),
        posterior=model.posterior(linear.evidence),
        given=given_table(model, linear.names, linear.factors),
        model=model,
        warnings=warnings,
    )
    draws = _draws(chains, widened(chains) if per_question else chains.cells)
    return GroupFit(inference, draws, chains, people)


def _rare_answers(chains: Chains) -> Iterator[Notice]:
    gap = np.abs(chains.result(chains.mean)[1] - chains.result(chains.estimate)[1]).max()
    if gap > MOST_GAP:
        message = (
            "The posterior rests on probabilities too small for the stated confidence to tell apart. The "
            f"estimate keeps to the answers, but the draws centre {gap:.2f} away from it. Raise `confidence` "
            "if those probabilities are known that well."
        )
        yield Notice("rare-answers", "confidence", message)


def _draws(chains: Chains, drawn: Distributions) -> Draws:
    parts = [
        chains.result({key: cells[start : start + _CHUNK] for key, cells in drawn.items()})
        for start in range(0, len(chains), _CHUNK)
    ]
    score, posterior = np.concatenate(parts, axis=1)
    answers = answers_of(chains.linear, chains.questions, drawn)
    return Draws(drawn[()], score, posterior, answers)
