"""From every answer, through pooling and Bayes' rule, to a goal's posterior."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

import elicit
from aspira.analysis import Decision
from aspira.inference import GoalInference, infer
from aspira.inference.beliefs.bayes import confidence_of
from aspira.reports.record import BayesTerms, Derivation, JointTerms, StatedAnswer
from aspira.study import AnswersSpec, BeliefsSpec, Study, StudyError, goal_beliefs, split_key
from elicit import Dependent, Independent
from elicit.bayes import BayesModel, Evidence, Floats, Mixture, log, mask
from optimize import Expected

_MOST_TERMS = 12
_MOST_ALONE = 200


@dataclass(frozen=True, eq=False)
class Implied(BayesModel):
    """What a prior, a score and a posterior imply, for the one body of evidence that they came from."""

    weight: Floats
    sums: Floats

    def support(self) -> Floats:
        return self.sums

    def log_likelihood(self, evidence: Evidence) -> Floats:
        return log(self.weight)


def pooled_inference(decision: Decision, name: str) -> elicit.Inference:
    """A goal's beliefs as one set of arrays, however they were pooled."""
    found = decision.posteriors.goals[name]
    if found.source is not None:
        return found.source
    linear = infer(found.beliefs, found.path).source
    assert linear is not None
    return replace(linear, model=_fitted(found, linear), score=found.score, posterior=found.posterior)


def _fitted(found: GoalInference, linear: elicit.Inference) -> BayesModel:
    """The hierarchical model's estimate: the mean of its draws for each question that the panel answered."""
    if isinstance(linear.model, Independent) and found.fit:
        asked = {(a.utility, a.key) for a in _answers(found.beliefs) if a.person is not None}
        likelihood, drawn = linear.model.likelihood.copy(), found.fit.trace.draws.answers
        for (u, j), _ in np.ndenumerate(likelihood):
            utility, factor = linear.names[u], linear.factors[j]
            if (utility, factor) in asked and (path := f"utilities.{utility}.likelihood.{factor}") in drawn:
                likelihood[u, j] = drawn[path].mean()
        model = Independent(found.prior, likelihood)
        if np.allclose(
            [model.posterior(linear.evidence), model.score(linear.evidence)], [found.posterior, found.score]
        ):
            return model
    weight = _ratio(found.posterior, found.prior)
    base = found.prior if linear.evidence is None else found.posterior
    return Implied(found.prior, weight / weight.max(), _ratio(found.score, base))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0))


def derive(decision: Decision, name: str, pooled: elicit.Inference, stated: Study) -> Derivation:
    """`stated` is the study before its choices were folded into its priors."""
    found, resolved = decision.posteriors.goals[name], decision.aspirations.goals.get(name)
    beliefs, model, evidence = (resolved and resolved.beliefs) or found.beliefs, pooled.model, pooled.evidence
    first = next(goal for goal, one in decision.posteriors.goals.items() if one.path == found.path)
    rule: Literal["evidence", "score", "prior"] = "evidence" if evidence else "prior"
    likelihood, terms = np.ones(len(pooled.names)), {}
    if evidence:
        likelihood, terms = np.exp(model.log_likelihood(evidence)), _observations(pooled, evidence)
    elif evidence is None and pooled.factors:
        rule, likelihood, terms = "score", model.support(), _summands(pooled)
    answers, confidence = list(_answers(beliefs)), confidence_of(beliefs)
    observed = None if evidence is None else {pooled.factors[j]: fact for j, fact in evidence.items()}
    aspiration, charged = resolved.aspiration if resolved else None, None
    if isinstance(aspiration, Expected) and not np.allclose(aspiration.probabilities, found.posterior):
        charged = found.by_name(np.array(aspiration.probabilities))
    scale = resolved.scale if resolved else None
    alone = _alone(beliefs, answers) if scale and len(beliefs.panel) <= _MOST_ALONE else ()
    return Derivation(
        rule=rule,
        dependent=beliefs.dependent,
        scale=beliefs.scale,
        choice=beliefs.choice,
        credible=beliefs.credible,
        confidence=confidence,
        pooling=beliefs.pooling if beliefs.panel else None,
        factors={factor: beliefs.factors.get(factor) or factor for factor in beliefs.factor_names},
        observed=observed,
        answers=list(_answers(goal_beliefs(stated, name) or beliefs)) if name == first else [],
        used=[*_used(pooled, answers, typed=not beliefs.panel)]
        + [
            StatedAnswer(kind="observed", key=factor, value=fact) for factor, fact in (observed or {}).items()
        ],
        utilities={
            utility: BayesTerms(
                terms={key: values[u] for key, values in terms.items()},
                likelihood=likelihood[u],
                support=model.support()[u],
            )
            for u, utility in enumerate(pooled.names)
        },
        people={who: person.confidence or confidence for who, person in beliefs.panel.items()},
        alone={who: float(scale.apply(own.score, own.posterior)[1]) for who, own in alone if scale},
        together=float(scale.apply(pooled.score, pooled.posterior)[1]) if scale else None,
        joint=_joint_terms(pooled, likelihood)
        if evidence and beliefs.pooling == "joint" and name == first
        else {},
        charged=charged,
    )


def _joint_terms(pooled: elicit.Inference, likelihood: Floats) -> dict[str, JointTerms]:
    """A person's say is their weight times the chance that they gave the evidence, over the pool's chance."""
    views = {who: view for who, view in pooled.members.items() if view.weight}
    chance = float(pooled.prior @ likelihood)
    return {
        who: JointTerms(
            weight=view.weight,
            evidence=chance * view.say / view.weight,
            say=view.say,
            posterior=dict(zip(pooled.names, view.posterior.tolist(), strict=True)),
        )
        for who, view in (views if len(views) > 1 else {}).items()
    }


def _answers(beliefs: BeliefsSpec) -> Iterator[StatedAnswer]:
    sources: list[tuple[str | None, Mapping[str, AnswersSpec], Mapping[str, bool] | None]]
    sources = [(None, beliefs.utilities, beliefs.observed)]
    sources += [(who, person.utilities, person.observed) for who, person in beliefs.panel.items()]
    for who, utilities, observed in sources:
        for utility, said in utilities.items():
            if said.prior is not None:
                yield StatedAnswer(kind="prior", person=who, utility=utility, value=said.prior)
            for key, value in said.likelihood.items():
                if value is not None and (beliefs.dependent or "|" not in key):
                    yield StatedAnswer(kind="likelihood", person=who, utility=utility, key=key, value=value)
        for factor, fact in (observed or {}).items():
            yield StatedAnswer(kind="observed", person=who, key=factor, value=fact)


def _used(pooled: elicit.Inference, answers: list[StatedAnswer], *, typed: bool) -> Iterator[StatedAnswer]:
    model, factors = pooled.model, pooled.factors
    asked = {(a.utility, a.key or ""): a.value for a in answers if a.kind == "likelihood"}
    for u, utility in enumerate(pooled.names):
        yield StatedAnswer(kind="prior", utility=utility, value=float(model.prior[u]))
        for key in (key for owner, key in asked if owner == utility):
            factor, given = split_key(key)
            if isinstance(model, Independent | Mixture):
                value = model.likelihood[u, factors.index(factor)]
            elif typed:
                value = asked[utility, key]
            elif isinstance(model, Dependent) and (below := model.together[u, mask(given, factors)]):
                value = model.together[u, mask((*given, factor), factors)] / below
            else:
                continue
            yield StatedAnswer(kind="likelihood", utility=utility, key=key, value=float(value))


def _observations(pooled: elicit.Inference, evidence: Evidence) -> dict[str, Floats]:
    """The chance of each observation under each utility, given the observations before it."""
    model, names = pooled.model, [pooled.factors[j] for j in evidence]
    if isinstance(model, Independent):
        terms = [
            model.likelihood[:, j] if fact else 1 - model.likelihood[:, j] for j, fact in evidence.items()
        ]
    elif isinstance(model, Dependent | Mixture):
        facts = list(evidence.items())
        chances = [np.exp(model.log_likelihood(dict(facts[:k]))) for k in range(len(facts) + 1)]
        terms = [_ratio(chances[k + 1], chances[k]) for k in range(len(facts))]
        if not np.allclose(np.prod(terms, axis=0), chances[-1]):
            return {}
    else:
        return {}
    return dict(zip(names, terms, strict=True))


def _summands(pooled: elicit.Inference) -> dict[str, Floats]:
    model, factors = pooled.model, pooled.factors
    if isinstance(model, Independent | Mixture):
        return dict(zip(factors, model.likelihood.T, strict=True))
    if not isinstance(model, Dependent):
        return {}
    sets = [s for s in np.flatnonzero(model.together.any(axis=0)).tolist() if s.bit_count() > 1]
    return {
        ", ".join(factor for j, factor in enumerate(factors) if s >> j & 1): model.together[:, s]
        for s in (sets if len(sets) <= _MOST_TERMS else ())
    }


def _alone(beliefs: BeliefsSpec, answers: list[StatedAnswer]) -> Iterator[tuple[str, GoalInference]]:
    """Each person as a panel of one. A gap would count as a likelihood of 0, so those with gaps have none."""
    asked: dict[str | None, set[tuple[str | None, str | None]]] = {
        who: set() for who in (None, *beliefs.panel)
    }
    for answer in answers:
        if answer.kind == "likelihood" and "|" not in (answer.key or ""):
            asked[answer.person].add((answer.utility, answer.key))
    everything = set().union(*asked.values())
    for who, person in beliefs.panel.items():
        if asked[who] | asked[None] == everything:
            with suppress(StudyError):
                yield who, infer(beliefs.model_copy(update={"panel": {who: person}}), "")
