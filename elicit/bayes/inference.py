"""From named answers to scores and posteriors."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice
from typing import Literal, NamedTuple, get_args

import numpy as np

from elicit.answers.likelihoods import check_size
from elicit.answers.people import Assessment, Person, parse_person
from elicit.arrays import Floats
from elicit.bayes.models import BayesModel, Dependent, Independent
from elicit.errors import BeliefError, Notice
from elicit.pooling.dependence import pooled_sets
from elicit.pooling.panel import pooled_marginals, pooled_observations, pooled_prior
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


def infer(
    prior: Mapping[str, float | None],
    likelihood: Mapping[str, Mapping[str, float]] | None = None,
    *,
    observed: Mapping[str, bool] | None = None,
    dependence: Literal["independent", "dependent"] | None = None,
    factors: Iterable[str] = (),
    panel: Mapping[str, Person] | None = None,
    pooling: PoolingRule = "linear",
) -> Inference:
    """Weigh rival utilities, exactly one of which is the true one.

    `prior` names the utilities; a value may be None if the panel supplies it. `likelihood` gives each
    one's `{"a": P(a | u), "b | a": P(b | a, u)}`. `dependence` defaults to dependent if any conditional
    is stated. `factors` fixes the order of the factors, which is otherwise that of first mention.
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

    model: BayesModel
    if dependent and order:
        check_size(order, (), "utilities")
        rows = [pooled_sets(assessments, name, order, facts or {}, pooling, warnings) for name in names]
        together, joint = np.array(rows).swapaxes(0, 1)
        model = Dependent(weights, together, joint)
    else:
        marginals = [pooled_marginals(assessments, name, pooling, warnings) for name in names]
        model = Independent(weights, np.array([[row.get(f, 0.0) for f in order] for row in marginals]))

    evidence = None if facts is None else _evidence(model, facts, order, listed, warnings)
    posterior = model.posterior(evidence)
    if np.isnan(posterior).any():
        raise _no_score(model)
    if evidence is None and order:
        warnings += _unscored(listed, weights, dependent)
    score, given = model.score(evidence), given_table(model, names, order)
    warnings, parsed = [*dict.fromkeys(warnings)], ParsedAnswers(study, assessments, pooling)
    return Inference(names, order, weights, score, posterior, given, model, evidence, warnings, parsed)


def _check_option(name: str, value: str, known: tuple[str, ...]) -> None:
    if value not in known:
        remedy = f"Use {' or '.join(map(repr, known))}."
        raise BeliefError(name, f"{value!r} is not a kind of {name}.", remedy)


def _listed(assessments: Sequence[Assessment], utility: str, dependent: bool) -> dict[str, None]:
    """The utility's factors in order, those with a likelihood of their own first."""
    answers = [a for one in assessments for a in one.answers[utility] if dependent or not a.given]
    return dict.fromkeys(name for a in sorted(answers, key=lambda a: bool(a.given)) for name in a.factors)


def _evidence(
    model: BayesModel,
    facts: Mapping[str, bool],
    factors: Sequence[str],
    listed: Mapping[str, Mapping[str, None]],
    warnings: list[Notice],
) -> dict[int, bool]:
    """The facts by position. Refuses those that no utility allows, naming as few as show it."""
    place = {factor: position for position, factor in enumerate(factors)}

    def by_position(some: Iterable[str]) -> dict[int, bool]:
        return {place[factor]: bool(facts[factor]) for factor in some if factor in place}

    def impossible(some: Sequence[str]) -> bool:
        unlisted = any(facts[factor] and factor not in place for factor in some)
        return unlisted or bool(np.isnan(model.posterior(by_position(some))).any())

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
    return by_position(facts)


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
    model: BayesModel, names: Sequence[str], factors: Sequence[str]
) -> dict[str, dict[str, float]]:
    """The paper's `P(u | x_j)` and `P(u | S)`, without the columns whose condition is impossible."""
    largest = len(factors) if isinstance(model, Dependent) else 1
    sets = (s for size in range(1, largest + 1) for s in combinations(range(len(factors)), size))
    columns = ((", ".join(factors[j] for j in s), model.given(s)) for s in sets)
    kept = list(islice(((key, p) for key, p in columns if not np.isnan(p).any()), MAX_COLUMNS))
    return {name: {key: float(p[row]) for key, p in kept} for row, name in enumerate(names)}
