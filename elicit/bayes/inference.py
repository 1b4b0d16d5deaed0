"""From named answers to scores and posteriors."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, islice
from typing import Literal, NamedTuple, get_args

import numpy as np

from elicit.answers.likelihoods import check_size
from elicit.answers.people import Assessment, Person, parse_person
from elicit.arrays import Floats
from elicit.bayes.models import BayesModel, Dependent
from elicit.bayes.panel import MemberView, PanelBeliefs
from elicit.errors import BeliefError, Notice
from elicit.pooling.panel import pooled_observations, pooled_prior
from elicit.pooling.rules import PoolingRule

MAX_COLUMNS = 100
"""Columns in the table `given`: single factors first, then pairs, and so on."""


class ParsedAnswers(NamedTuple):
    """What an inference was pooled from. Draws and the hierarchical model start again from these."""

    study: Assessment
    assessments: Sequence[Assessment]
    """The panel's, in its order, or else the study's alone."""
    pooling: PoolingRule


@dataclass(frozen=True, eq=False)
class Inference:
    """What a set of answers implies. The arrays follow the order of `names`."""

    names: tuple[str, ...]
    factors: tuple[str, ...]
    prior: Floats
    """After rescaling and pooling."""
    score: Floats
    """The "final probability" of Abbasian et al. (2018). Scores need not sum to 1."""
    posterior: Floats
    given: dict[str, dict[str, float]]
    """Each utility's probability given a factor (`"a"`) or, if they are dependent, a set (`"a, b"`)."""
    model: BayesModel
    """The same beliefs as arrays, with factors in the order of `factors`."""
    evidence: dict[int, bool] | None
    """What counts as observed, in the form that `model` takes."""
    warnings: list[Notice]
    _parsed: ParsedAnswers = field(repr=False)
    _people: tuple[str, ...] = field(default=(), repr=False)
    _log_weights: Floats | None = field(default=None, repr=False)
    """What each person makes of the evidence under each utility."""

    @property
    def pooling(self) -> PoolingRule:
        return self._parsed.pooling

    @cached_property
    def members(self) -> dict[str, MemberView]:
        """Each person's own view, in the panel's order. It is empty without a panel."""
        if not self._people or self._log_weights is None:
            return {}
        beliefs = PanelBeliefs(self._parsed.assessments, self.names, self.factors, self.pooling, self.prior)
        return dict(zip(self._people, beliefs.views(self._log_weights, self.posterior), strict=True))


def infer(
    prior: Mapping[str, float | None],
    likelihood: Mapping[str, Mapping[str, float]] | None = None,
    *,
    observed: Mapping[str, bool] | None = None,
    dependence: Literal["independent", "dependent"] | None = None,
    factors: Iterable[str] = (),
    panel: Mapping[str, Person] | None = None,
    pooling: PoolingRule = "linear",
    require_likelihoods: bool = False,
) -> Inference:
    """Weigh rival utilities, exactly one of which is the true one.

    `prior` names the utilities; a value may be None if the panel supplies it. `likelihood` gives each
    one's `{"a": P(a | u), "b | a": P(b | a, u)}`. `dependence` defaults to dependent if any conditional
    is stated. `factors` fixes the order of the factors, which is otherwise that of first mention.
    A likelihood that nobody states is 0, unless `require_likelihoods`: then it is an error if its factor
    is observed, and `given` has no column that rests on it.
    """
    _check_option("dependence", dependence or "dependent", ("independent", "dependent"))
    _check_option("pooling", pooling, get_args(PoolingRule))
    if not prior:
        raise BeliefError("utilities", "There are no utilities.", "Name at least one.")
    names, panel = tuple(prior), panel or {}
    stated = {name: value for name, value in prior.items() if value is not None}
    study = parse_person(Person(prior=stated, likelihood=likelihood or {}, observed=observed), names)
    assessments = [parse_person(one, names, f"panel.{who}.", study) for who, one in panel.items()] or [study]
    warnings: list[Notice] = []
    weights = pooled_prior(assessments, names, pooling, warnings)
    facts = pooled_observations(observed, [person.observed for person in panel.values()], warnings)

    conditional = any(a.given for one in assessments for answers in one.answers.values() for a in answers)
    dependent = dependence == "dependent" or (dependence is None and conditional)
    listed = {name: _listed(assessments, name, dependent) for name in names}
    used = dict.fromkeys(factor for own in listed.values() for factor in own)
    order = tuple(factor for factor in dict.fromkeys([*factors, *used]) if factor in used)

    unstated = _unstated(assessments, order, facts or {}, dependent) if require_likelihoods else set()

    evidence = None if facts is None else _by_position(facts, facts, order)
    beliefs = PanelBeliefs(assessments, names, order, pooling, weights)
    if dependent and order:
        check_size(order, (), "utilities")
        model, log_weights = beliefs.dependent(evidence, warnings)
    else:
        model, log_weights = beliefs.independent(evidence, warnings)
    if facts is not None:
        _check_evidence(model, facts, order, listed, warnings)
    posterior = model.posterior(evidence)
    if np.isnan(posterior).any():
        raise _no_score(model)
    if evidence is None and order:
        warnings += _unscored(listed, weights, dependent)
    score, given = model.score(evidence), given_table(model, names, order, unstated)
    warnings, parsed = [*dict.fromkeys(warnings)], ParsedAnswers(study, assessments, pooling)
    return Inference(
        names,
        order,
        weights,
        score,
        posterior,
        given,
        model,
        evidence,
        warnings,
        parsed,
        tuple(panel),
        log_weights,
    )


def _check_option(name: str, value: str, known: tuple[str, ...]) -> None:
    if value not in known:
        remedy = f"Use {' or '.join(map(repr, known))}."
        raise BeliefError(name, f"{value!r} is not a kind of {name}.", remedy)


def _listed(assessments: Sequence[Assessment], utility: str, dependent: bool) -> dict[str, None]:
    """The utility's factors in order, those with a likelihood of their own first."""
    answers = [a for one in assessments for a in one.answers[utility] if dependent or not a.given]
    return dict.fromkeys(name for a in sorted(answers, key=lambda a: bool(a.given)) for name in a.factors)


def _unstated(
    assessments: Sequence[Assessment], factors: Sequence[str], observed: Collection[str], dependent: bool
) -> set[str]:
    """The factors that nobody gives a likelihood under some utility. Refuses one that is observed."""
    stated = {
        name: {a.factor for one in assessments for a in one.answers[name] if dependent or not a.given}
        for name in assessments[0].answers
    }
    for factor in observed:
        if lacking := [name for name, own in stated.items() if factor not in own]:
            raise BeliefError(
                f"utilities.{lacking[0]}.likelihood.{factor}",
                f"{factor!r} is observed, but has no likelihood under {', '.join(map(repr, lacking))}.",
                f"State how likely {factor!r} is under each of them (0 if it cannot happen), "
                "or take it out of `observed`.",
            )
    return {factor for factor in factors if any(factor not in own for own in stated.values())}


def _by_position(some: Iterable[str], facts: Mapping[str, bool], factors: Sequence[str]) -> dict[int, bool]:
    place = {factor: position for position, factor in enumerate(factors)}
    return {place[factor]: bool(facts[factor]) for factor in some if factor in place}


def _check_evidence(
    model: BayesModel,
    facts: Mapping[str, bool],
    factors: Sequence[str],
    listed: Mapping[str, Mapping[str, None]],
    warnings: list[Notice],
) -> None:
    """Refuse facts that no utility allows, naming as few as show it."""
    known = set(factors)

    def impossible(some: Sequence[str]) -> bool:
        unlisted = any(facts[factor] and factor not in known for factor in some)
        return unlisted or bool(np.isnan(model.posterior(_by_position(some, facts, factors))).any())

    if impossible(conflict := list(facts)):
        for factor in facts:
            if impossible(rest := [other for other in conflict if other != factor]):
                conflict = rest
        seen = " and ".join(f"{factor!r} is {str(facts[factor]).lower()}" for factor in conflict)
        raise BeliefError(
            f"observed.{conflict[0]}" if len(conflict) == 1 else "observed",
            f"It is observed that {seen}, which has probability 0 under every utility with a prior above 0.",
            "Correct the observation, or give it some chance under a utility. "
            "A factor that a utility does not list has likelihood 0.",
        )
    for factor, value in facts.items():
        if lacking := [repr(name) for name, own in listed.items() if factor not in own]:
            effect = "rules out" if value else "counts fully in favour of"
            message = (
                f"{factor!r} is observed but has no likelihood under {', '.join(lacking)}. It is taken as 0, "
                f"so the observation {effect} each utility named. State the likelihood if that is not meant."
            )
            warnings.append(Notice("unlisted-factor", f"observed.{factor}", message))


def _unscored(listed: Mapping[str, Mapping[str, None]], prior: Floats, dependent: bool) -> list[Notice]:
    """Warn of each utility that is ruled out for no other reason than that it lists too few factors."""
    lack = "fewer than two dependent factors" if dependent else "no factor"
    message = f"This utility lists {lack}, so its score and its posterior are 0 whatever its prior."
    return [
        Notice("zero-score", f"utilities.{name}.likelihood", message)
        for (name, own), weight in zip(listed.items(), prior, strict=True)
        if weight > 0.0 and len(own) < (2 if dependent else 1)
    ]


def _no_score(model: BayesModel) -> BeliefError:
    if isinstance(model, Dependent):
        problem = "no utility with a prior above 0 lets two factors be true together"
        remedy = "Give one of them two such factors, set `dependence: independent`,"
    else:
        problem = "no utility with a prior above 0 has a likelihood above 0"
        remedy = "Give one of them a likelihood above 0,"
    return BeliefError(
        "utilities",
        f"Every score is 0, because {problem}.",
        f"{remedy} or state what is `observed` (`observed: {{}}` keeps the prior).",
    )


def given_table(
    model: BayesModel, names: Sequence[str], factors: Sequence[str], unstated: Collection[str] = ()
) -> dict[str, dict[str, float]]:
    """The paper's `P(u | x_j)` and `P(u | S)`, but for conditions that are impossible or `unstated`."""
    usable = [j for j, factor in enumerate(factors) if factor not in unstated]
    largest = len(factors) if isinstance(model, Dependent) else 1
    sets = (s for size in range(1, largest + 1) for s in combinations(usable, size))
    columns = ((", ".join(factors[j] for j in s), model.given(s)) for s in sets)
    kept = list(islice(((key, p) for key, p in columns if not np.isnan(p).any()), MAX_COLUMNS))
    return {name: {key: float(p[row]) for key, p in kept} for row, name in enumerate(names)}
