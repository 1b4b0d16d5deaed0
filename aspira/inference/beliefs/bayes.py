"""From a goal's `beliefs` in the study to scores and posteriors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import elicit
from aspira.results import Camp, Diagnostics, Notice, Panel
from aspira.study import AnswersSpec, BeliefsSpec, Fault, StudyError
from elicit.bayes import Bools, Floats
from elicit.sampling import Draws


@dataclass(frozen=True, eq=False)
class Trace:
    """Every draw of the chains, one chain after another."""

    chains: int
    draws: Draws
    agreement: Floats
    diverging: Bools


@dataclass(frozen=True, eq=False)
class PanelFit:
    """What hierarchical pooling gives besides the group's point estimate."""

    draws: Draws
    diagnostics: Diagnostics
    panel: Panel
    without: dict[str, tuple[Floats, Floats]]
    """The group's score and posterior without each person, unless the others' answers give none."""
    trace: Trace


@dataclass(frozen=True, eq=False)
class GoalInference:
    """What a goal's beliefs imply. The arrays follow the order of `names`."""

    beliefs: BeliefsSpec
    """As they were used: with this goal's levels, the format's defaults and all that counts as observed."""
    path: str
    """Where they are written. Goals with the same path share their stances, and differ only in levels."""
    names: tuple[str, ...]
    prior: Floats
    score: Floats
    posterior: Floats
    given: dict[str, dict[str, float]]
    """Each utility's probability given a factor (`"a"`) or a set of them (`"a, b"`)."""
    warnings: list[Notice]
    source: elicit.Inference | None = None
    """What draws are made from, unless there is a `fit`."""
    fit: PanelFit | None = None
    stance_weights: Floats | None = None
    """After choices: the goal's expected weight under each utility, up to a factor."""

    members: Mapping[str, Floats] = field(default_factory=dict)
    """The own posterior of each person in a panel."""
    camps: list[Camp] | None = None

    @staticmethod
    def of(found: elicit.Inference, beliefs: BeliefsSpec, path: str) -> GoalInference:
        warnings = [Notice(code=w.code, path=f"{path}.{w.path}", message=w.message) for w in found.warnings]
        return GoalInference(
            beliefs,
            path,
            found.names,
            found.prior,
            found.score,
            found.posterior,
            found.given,
            warnings,
            found,
        )

    def by_name(self, values: Floats) -> dict[str, float]:
        return dict(zip(self.names, values.tolist(), strict=True))


def infer(beliefs: BeliefsSpec, path: str, *, require_likelihoods: bool = False) -> GoalInference:
    """Apply Bayes' rule to the beliefs at `path`, such as `goals.sales.beliefs`.

    Nothing is sampled here: for hierarchical pooling this gives the linear pool, which checks the answers.
    """
    if faults := list(_unanswered(beliefs, path)):
        raise StudyError(*faults)
    pooling = "linear" if beliefs.pooling == "hierarchical" else beliefs.pooling
    with belief_errors(path):
        found = elicit.infer(**arguments(beliefs), pooling=pooling, require_likelihoods=require_likelihoods)
    inference = GoalInference.of(found, beliefs, path)
    if beliefs.scale != "utility" and not found.score.any():
        message = (
            f"Every score is 0, so the {beliefs.scale} scale puts every level at its zero point. "
            "State likelihoods (for two or more factors, if they are dependent), or use the utility scale."
        )
        inference.warnings.append(Notice(code="zero-score", path=path, message=message))
    return inference


def arguments(beliefs: BeliefsSpec) -> dict[str, Any]:
    """The beliefs as `elicit` takes them, however they are to be pooled."""
    panel = {
        name: elicit.Person(
            prior={name: own.prior for name, own in person.utilities.items() if own.prior is not None},
            likelihood=_likelihoods(person.utilities),
            observed=person.observed,
            confidence=person.confidence or confidence_of(beliefs),
        )
        for name, person in beliefs.panel.items()
    }
    return {
        "prior": {name: utility.prior for name, utility in beliefs.utilities.items()},
        "likelihood": _likelihoods(beliefs.utilities),
        "observed": beliefs.observed,
        "dependence": "dependent" if beliefs.dependent else "independent",
        "factors": beliefs.factors,
        "panel": panel,
    }


def confidence_of(beliefs: BeliefsSpec) -> float:
    return beliefs.confidence or elicit.Person.confidence


@contextmanager
def belief_errors(path: str) -> Iterator[None]:
    """Report what `elicit` refuses as a fault of the study, under `path`."""
    try:
        yield
    except elicit.BeliefError as error:
        raise StudyError.at(f"{path}.{error.path}".removesuffix("."), error.problem, error.remedy) from None


def _likelihoods(utilities: Mapping[str, AnswersSpec]) -> dict[str, dict[str, float]]:
    return {
        name: {key: value for key, value in answers.likelihood.items() if value is not None}
        for name, answers in utilities.items()
    }


def _unanswered(beliefs: BeliefsSpec, path: str) -> Iterator[Fault]:
    """Each prior that is missing and each likelihood that is null, unless someone else supplies it."""
    sources: dict[str, Mapping[str, AnswersSpec]] = {path: beliefs.utilities}
    sources |= {f"{path}.panel.{name}": person.utilities for name, person in beliefs.panel.items()}

    def fault(place: str, what: str, otherwise: str = "") -> Fault:
        problem = f"The study still lacks answers: {what} is not stated."
        return Fault(place, problem, f"Give a probability from 0 to 1{otherwise}.")

    lacking = [name for name, utility in beliefs.utilities.items() if utility.prior is None]
    supplied = any(
        all(name in source and source[name].prior is not None for name in lacking)
        for source in sources.values()
    )
    if not supplied and len(beliefs.utilities) > 1:
        for name in lacking:
            yield fault(f"{path}.utilities.{name}.prior", f"the prior of {name!r}")

    entries = [
        (place, name, key, value)
        for place, source in sources.items()
        for name, answers in source.items()
        for key, value in answers.likelihood.items()
        if beliefs.dependence != "independent" or "|" not in key
    ]
    settled = {(name, key) for _, name, key, value in entries if value is not None}
    for place, name, key, _ in entries:
        if (name, key) not in settled:
            settled.add((name, key))
            what = f"P({key}) under {name!r}"
            yield fault(f"{place}.utilities.{name}.likelihood.{key}", what, ", or remove the key")
