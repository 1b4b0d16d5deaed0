"""From a panel's named answers to the group's posterior, and each person's place in it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from elicit.answers.people import Person, hear
from elicit.arrays import Floats
from elicit.bayes.inference import Inference, _table, infer
from elicit.errors import BeliefError, Notice
from elicit.hierarchical.chains import LEAST_ESS, MOST_RHAT, Chains, run
from elicit.hierarchical.members import Others, shrunken
from elicit.hierarchical.questions import Cells, answers_of, model_of, questions_of
from elicit.pooling.panel import agree_on_facts
from elicit.sampling import Draws

FALSE_ALARM = 0.05
"""The chance, at most, that anyone is said to stand apart in a panel that follows the model."""
MOST_DRIFT = 0.1
"""How far the draws' centre may lie from the estimate, in the posterior of any utility."""
_CHUNK = 200
"""Draws at a time: a dependent model takes 2**factors numbers for each utility of each."""


@dataclass(frozen=True, eq=False)
class Member:
    stated: Floats | None
    """The posterior from this person's answers, with the study's in the gaps. None if gaps remain."""
    posterior: Floats
    """The posterior from their answers as drawn toward the group's."""
    surprise: float
    apart: bool
    without: tuple[Floats, Floats] | None
    """The group's score and posterior without them. None if the others' answers give none."""


@dataclass(frozen=True, eq=False)
class Group:
    inference: Inference
    """Bayes' rule on the posterior mean of each probability, kept to the range of its answers."""
    draws: Draws
    """A row for each row of `chains`."""
    chains: Chains
    people: dict[str, Member]

    @property
    def agreement(self) -> Floats:
        """Draws of 1 minus the intraclass correlation."""
        return self.chains.concentration / (1 + self.chains.concentration)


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
) -> Group:
    """Pool a panel partially. The arguments are those of `elicit.infer`, and `confidence` is the study's.

    `members=False` leaves `people` empty, which spares the refits without each of them.
    """
    everyone, order = dict(panel or {}), tuple(factors)
    stated = {name: value for name, value in prior.items() if value is not None}

    def fitted(people: Mapping[str, Person]) -> tuple[Inference, Chains]:
        linear = infer(
            prior, likelihood, observed=observed, dependence=dependence, factors=order, panel=people
        )
        study = hear(Person(prior=stated, likelihood=likelihood or {}, confidence=confidence), prior)
        voices = {who: hear(person, prior, f"panel.{who}.", study) for who, person in people.items()}
        return linear, run(questions_of(linear, study, voices), seed)

    linear, chains = fitted(everyone)
    model = model_of(linear, chains.questions, chains.estimate)
    warnings = [*linear.warnings, *_doubts(chains), *_drift(linear, chains)]
    people = dict(_members(linear, chains, everyone, observed, fitted, warnings)) if members else {}
    inference = replace(
        linear,
        prior=model.prior,
        score=model.score(linear.evidence),
        posterior=model.posterior(linear.evidence),
        given=_table(model, linear.names, linear.factors),
        model=model,
        warnings=warnings,
    )
    return Group(inference, _draws(linear, chains), chains, people)


def _doubts(chains: Chains, which: str = "") -> Iterator[Notice]:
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


def _drift(linear: Inference, chains: Chains) -> Iterator[Notice]:
    gap = np.abs(_result(linear, chains, chains.mean)[1] - _result(linear, chains, chains.estimate)[1]).max()
    if gap > MOST_DRIFT:
        message = (
            "The posterior rests on probabilities too small for the stated confidence to tell apart. The "
            f"estimate keeps to the answers, but the draws centre {gap:.2f} away from it. Raise `confidence` "
            "if those probabilities are known that well."
        )
        yield Notice("rare-answers", "confidence", message)


def _result(linear: Inference, chains: Chains, cells: Cells) -> tuple[Floats, Floats]:
    model = model_of(linear, chains.questions, cells)
    return model.score(linear.evidence), model.posterior(linear.evidence)


def _draws(linear: Inference, chains: Chains) -> Draws:
    parts = [
        _result(linear, chains, {key: cells[start : start + _CHUNK] for key, cells in chains.cells.items()})
        for start in range(0, chains.concentration.size, _CHUNK)
    ]
    score, posterior = np.concatenate(parts, axis=1)
    return Draws(chains.cells[()], score, posterior, answers_of(linear, chains.questions, chains.cells))


def _members(
    linear: Inference,
    chains: Chains,
    panel: Mapping[str, Person],
    observed: Mapping[str, bool] | None,
    fitted: Callable[[Mapping[str, Person]], tuple[Inference, Chains]],
    warnings: list[Notice],
) -> Iterator[tuple[str, Member]]:
    reports = {who: person.observed for who, person in panel.items() if person.observed is not None}
    facts = agree_on_facts(observed, [*reports.values()], [])

    def apart_from(who: str) -> tuple[Inference, Others] | None:
        same = not any(question.rests_on(who, len(panel)) for question in chains.questions.values())
        if same and who in reports:
            same = facts == agree_on_facts(observed, [r for other, r in reports.items() if other != who], [])
        if same and (others := Others.reweighted(chains, who)):
            return linear, others
        try:
            theirs, refit = fitted({other: person for other, person in panel.items() if other != who})
        except BeliefError:
            return None
        warnings.extend(_doubts(refit, f" without {who!r}"))
        return theirs, Others.refitted(refit)

    def member(who: str) -> Member:
        surprise, without = 0.0, None
        if len(panel) > 1 and (rest := apart_from(who)):
            theirs, others = rest
            surprise, without = (
                others.surprise(chains, who),
                _result(theirs, others.chains, others.estimate(chains, who)),
            )
        posterior = _result(linear, chains, shrunken(chains, who))[1]
        # Of two who differ, neither is the odd one.
        apart = len(panel) > 2 and surprise > 1 - FALSE_ALARM / len(panel)
        return Member(_stated(linear, chains, who), posterior, surprise, apart, without)

    alike: dict[str, Member] = {}
    for who, person in panel.items():
        if (answers := repr(person)) not in alike:
            alike[answers] = member(who)
        yield who, alike[answers]


def _stated(linear: Inference, chains: Chains, who: str) -> Floats | None:
    cells = {}
    for key, question in chains.questions.items():
        if (row := question.rows.get(who, question.rows.get(None))) is None:
            return None
        cells[key] = question.stated[row]
    posterior = _result(linear, chains, cells)[1]
    return None if np.isnan(posterior).any() else posterior
