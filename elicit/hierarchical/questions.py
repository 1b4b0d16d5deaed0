"""A panel's answers as questions, each of which asks for a distribution over a few cells."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from elicit.answers.likelihoods import Answer, factors_of
from elicit.answers.people import Voice
from elicit.arrays import Bools, Floats, mask
from elicit.bayes import Model
from elicit.bayes.inference import Inference
from elicit.bayes.models import Dependent, Independent
from elicit.coherence.clashes import clash_among
from elicit.coherence.entropy import max_entropy
from elicit.errors import BeliefError
from elicit.pooling.panel import pooled_marginals
from elicit.sampling.draws import prior_answers

MOST_CONFIDENCE = 1e6
"""More changes nothing that shows, and drowns the likelihood in rounding."""

Key = tuple[str, ...]
"""`()` for the prior, `(utility, factor)` for a likelihood, `(utility,)` for a joint distribution."""
Cells = Mapping[Key, Floats]
"""A distribution for each question, along the last axis."""


@dataclass(frozen=True, eq=False)
class Question:
    rows: dict[str | None, int]
    """The row of each person who answers. `None` is the study, which answers once for all who do not."""
    stated: Floats
    """Of shape (rows, cells)."""
    confidence: Floats
    outcomes: NDArray[np.intp] | None = None
    """For a joint distribution: each cell's place among the outcomes of all of the goal's factors."""
    asked: dict[str, Answer] = field(default_factory=dict)
    """For a joint distribution: the likelihoods that anyone states."""

    @cached_property
    def support(self) -> Bools:
        """The cells that someone thinks possible. The others stay 0."""
        return np.asarray(self.stated.any(axis=0))

    @cached_property
    def pooled(self) -> bool:
        """Whether there is anything for the hierarchy to learn."""
        return self.rows.keys() != {None} and int(self.support.sum()) > 1

    def within(self, mean: Floats, without: str | None = None) -> Floats:
        """`mean`, kept to the range of the answers, so that what is unanimous is the group's answer too.

        A fraction of a count only says that a cell is rare, and the mean alone would overstate it.
        """
        stated = self.stated
        if without is not None and without in self.rows:
            stated = np.delete(stated, self.rows[without], axis=0)
        kept = np.clip(mean, stated.min(axis=0), stated.max(axis=0))
        return np.asarray(kept / kept.sum())

    def rests_on(self, who: str, people: int) -> bool:
        """Whether the question would be another without this person, and not just have a row less."""
        answering = len(self.rows) - (None in self.rows)
        if who not in self.rows:
            return None in self.rows and answering == people - 1
        alone = np.count_nonzero(self.stated, axis=0) == 1
        return answering == 1 or bool(self.stated[self.rows[who], alone].any())


def questions_of(linear: Inference, study: Voice, voices: Mapping[str, Voice]) -> dict[Key, Question]:
    """Sort the answers by question. `linear` is their linear pool, which has checked them."""
    everyone: dict[str | None, Voice] = {None: study}
    everyone |= voices.items()

    def heard(own: Sequence[str], shared: bool) -> list[str | None]:
        return [*own, None] if shared and (len(own) < len(voices) or not voices) else [*own]

    def question(stated: Mapping[str | None, Sequence[float] | Floats]) -> Question:
        values = np.array([*stated.values()], dtype=np.float64)
        confidence = np.minimum([everyone[who].confidence for who in stated], MOST_CONFIDENCE)
        rows = {who: row for row, who in enumerate(stated)}
        return Question(rows, values / values.sum(axis=1, keepdims=True), confidence)

    names = linear.names
    own = [who for who, voice in voices.items() if voice.person.prior and len(voice.prior) == len(names)]
    priors = {
        who: [everyone[who].prior[n] for n in names] for who in heard(own, len(study.prior) == len(names))
    }
    found: dict[Key, Question] = {(): question(priors or {None: [1.0]})}
    for name in names:
        if isinstance(linear.model, Dependent):
            own = [who for who, voice in voices.items() if voice.person.likelihood.get(name)]
            if speakers := {who: everyone[who] for who in heard(own, bool(study.answers[name]))}:
                asked = {a.key: a for voice in speakers.values() for a in voice.answers[name]}
                mentioned = factors_of(asked.values())
                listed = tuple(factor for factor in linear.factors if factor in mentioned)
                base = question(dict(zip(speakers, _joints([*speakers.values()], name, listed), strict=True)))
                every = np.arange(1 << len(linear.factors))
                outcomes = np.flatnonzero(every & ~mask(listed, linear.factors) == 0)
                found[name,] = Question(base.rows, base.stated, base.confidence, outcomes, asked)
            continue
        for factor in linear.factors:
            said = {
                who: value
                for who, voice in everyone.items()
                if (value := voice.person.likelihood.get(name, {}).get(factor)) is not None
            }
            if answering := heard([who for who in said if who is not None], None in said):
                found[name, factor] = question({who: [said[who], 1.0 - said[who]] for who in answering})
    return found


def _joints(voices: Sequence[Voice], utility: str, factors: tuple[str, ...]) -> Iterator[Floats]:
    # As in the linear pool, someone who never mentions a factor goes along with the others on it.
    others = pooled_marginals(voices, utility, "linear", [])
    for voice in voices:
        own = voice.answers[utility]
        mentioned = factors_of(own)
        borrowed = [Answer(name, (), others[name], name) for name in others if name not in mentioned]
        try:
            yield _joint((*own, *borrowed), factors)
        except BeliefError as error:
            raise BeliefError(voice.likelihood_path(utility), error.problem, error.remedy) from None


@lru_cache(maxsize=512)
def _joint(answers: tuple[Answer, ...], factors: tuple[str, ...]) -> Floats:
    if clash := clash_among(answers):
        problem = f"The likelihoods are incoherent. {clash.problem} One is needed for hierarchical pooling."
        raise BeliefError("", problem, clash.remedy)
    return max_entropy(answers, factors, "")


def model_of(linear: Inference, questions: Mapping[Key, Question], cells: Cells) -> Model:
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


def answers_of(linear: Inference, questions: Mapping[Key, Question], cells: Cells) -> dict[str, Floats]:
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
    return {path: values for path, values in answers.items() if np.ptp(values) > 1e-12}
