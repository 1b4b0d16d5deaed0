"""A panel's answers as questions, each of which asks for a distribution over a few cells."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from elicit.answers.likelihoods import StatedLikelihood
from elicit.answers.people import Assessment, parse_person
from elicit.arrays import Bools, Floats, mask, subsets
from elicit.bayes import BayesModel
from elicit.bayes.inference import Inference
from elicit.bayes.models import Dependent, Independent
from elicit.coherence.entropy import max_entropy
from elicit.errors import BeliefError
from elicit.pooling.dependence import listed_factors, with_marginals
from elicit.pooling.panel import pooled_marginals
from elicit.sampling.draws import prior_answers

MOST_CONFIDENCE = 1e6
"""More changes nothing that shows, and drowns the likelihood in rounding."""
CONSTANT_WITHIN = 1e-12
"""A drawn probability that moves by no more than this is constant, but for rounding."""

PanelKey = tuple[str, ...]
"""`()` for the prior, `(utility, factor)` for a likelihood, `(utility,)` for a joint distribution."""
Distributions = Mapping[PanelKey, Floats]
"""A distribution for each question, along the last axis."""


@dataclass(frozen=True, eq=False)
class PanelQuestion:
    """Everyone's answer to one question. The hierarchy learns one distribution for the group from each."""

    rows: dict[str | None, int]
    """The row of each person who answers. `None` is the study, which answers once for all who do not."""
    stated: Floats
    """Of shape (rows, cells)."""
    confidence: Floats
    outcomes: NDArray[np.intp] | None = None
    """For a joint distribution: each cell's place among the outcomes of all of the goal's factors."""
    asked: dict[str, StatedLikelihood] = field(default_factory=dict)
    """For a joint distribution: the likelihoods that anyone states."""

    @cached_property
    def support(self) -> Bools:
        """The cells that someone thinks possible. The others stay 0."""
        return np.asarray(self.stated.any(axis=0))

    @cached_property
    def pooled(self) -> bool:
        """Whether there is anything for the hierarchy to learn."""
        return self.rows.keys() != {None} and int(self.support.sum()) > 1

    def clipped(self, mean: Floats, without: str | None = None) -> Floats:
        """`mean`, kept to the range of the answers, so that what is unanimous is the group's answer too.

        A fraction of a count only says that a cell is rare, and the mean alone would overstate it.
        """
        stated = self.stated
        if without is not None and without in self.rows:
            stated = np.delete(stated, self.rows[without], axis=0)
        kept = np.clip(mean, stated.min(axis=0), stated.max(axis=0))
        return np.asarray(kept / kept.sum())

    def depends_on(self, who: str, people: int) -> bool:
        """Whether the question would be another without this person, and not just have a row less."""
        answering = len(self.rows) - (None in self.rows)
        if who not in self.rows:
            return None in self.rows and answering == people - 1
        alone = np.count_nonzero(self.stated, axis=0) == 1
        return answering == 1 or bool(self.stated[self.rows[who], alone].any())


PanelQuestions = Mapping[PanelKey, PanelQuestion]


def questions_of(linear: Inference, people: Iterable[str], confidence: float) -> PanelQuestions:
    """Sort by question the answers that the `linear` pool of `people` had. `confidence` is the study's."""
    names, parsed = linear.names, linear._parsed
    study = parse_person(replace(parsed.study.person, confidence=confidence), names)
    panel = dict(zip(people, parsed.assessments, strict=False))
    everyone: dict[str | None, Assessment] = {None: study}
    everyone |= panel.items()

    def respondents(own: Sequence[str], shared: bool) -> list[str | None]:
        return [*own, None] if shared and (len(own) < len(panel) or not panel) else [*own]

    def question(stated: Mapping[str | None, Sequence[float] | Floats]) -> PanelQuestion:
        values = np.array([*stated.values()], dtype=np.float64)
        confidences = np.minimum([everyone[who].confidence for who in stated], MOST_CONFIDENCE)
        rows = {who: row for row, who in enumerate(stated)}
        return PanelQuestion(rows, values / values.sum(axis=1, keepdims=True), confidences)

    own = [who for who, one in panel.items() if one.person.prior and one.has_prior]
    priors = {who: [everyone[who].prior[n] for n in names] for who in respondents(own, study.has_prior)}
    found: dict[PanelKey, PanelQuestion] = {(): question(priors or {None: [1.0]})}
    for name in names:
        if isinstance(linear.model, Dependent):
            own = [who for who, one in panel.items() if one.person.likelihood.get(name)]
            if answering := respondents(own, bool(study.answers[name])):
                assessments = [everyone[who] for who in answering]
                listed = listed_factors(assessments, name, linear.factors)
                found[name,] = replace(
                    question(dict(zip(answering, _joints(assessments, name, listed), strict=True))),
                    outcomes=np.flatnonzero(subsets(listed, linear.factors)),
                    asked={a.key: a for one in assessments for a in one.answers[name]},
                )
            continue
        for factor in linear.factors:
            stated = {
                who: value
                for who, one in everyone.items()
                if (value := one.person.likelihood.get(name, {}).get(factor)) is not None
            }
            if answering := respondents([who for who in stated if who is not None], None in stated):
                found[name, factor] = question({who: [stated[who], 1.0 - stated[who]] for who in answering})
    return found


_max_entropy = lru_cache(maxsize=512)(max_entropy)
"""Each refit without one person asks again for the joint distributions of all the others."""


def _joints(assessments: Sequence[Assessment], utility: str, factors: Sequence[str]) -> Iterator[Floats]:
    marginals = pooled_marginals(assessments, utility, "linear", [])
    for assessment in assessments:
        answers = with_marginals(assessment.answers[utility], marginals)
        try:
            yield _max_entropy(tuple(answers), tuple(factors), "", "for hierarchical pooling")
        except BeliefError as error:
            raise BeliefError(assessment.likelihood_path(utility), error.problem, error.remedy) from None


def model_of(linear: Inference, questions: PanelQuestions, cells: Distributions) -> BayesModel:
    """The beliefs that these distributions amount to. Axes before the last are draws."""
    prior = cells[()]
    if isinstance(linear.model, Dependent):
        joint = np.zeros((*prior.shape, 1 << len(linear.factors)))
        for row, name in enumerate(linear.names):
            if question := questions.get((name,)):
                joint[..., row, question.outcomes] = cells[name,]
            else:
                joint[..., row, 0] = 1.0
        return Dependent.from_joint(prior, joint)
    likelihood = np.zeros((*prior.shape, len(linear.factors)))
    for row, name in enumerate(linear.names):
        for column, factor in enumerate(linear.factors):
            if (name, factor) in cells:
                likelihood[..., row, column] = cells[name, factor][..., 0]
    return Independent(prior, likelihood)


def answers_of(linear: Inference, questions: PanelQuestions, cells: Distributions) -> dict[str, Floats]:
    """The draws of each stated probability that is not certain, by its path."""
    answers = prior_answers(linear.names, cells[()])
    for key, question in questions.items():
        if len(key) == 2:
            answers[f"utilities.{key[0]}.likelihood.{key[1]}"] = cells[key][:, 0]
        elif question.outcomes is not None:
            for text, answer in question.asked.items():
                both, given = (
                    cells[key][:, question.outcomes & bits == bits].sum(axis=1)
                    for bits in (mask(answer.factors, linear.factors), mask(answer.given, linear.factors))
                )
                if given.all():
                    answers[f"utilities.{key[0]}.likelihood.{text}"] = both / given
    return {path: values for path, values in answers.items() if np.ptp(values) > CONSTANT_WITHIN}
