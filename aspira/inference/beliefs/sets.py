"""Bayes' rule on each of a study's sets of stances, once however many goals share it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from aspira.inference.beliefs.bayes import GoalInference, infer
from aspira.inference.beliefs.disagreement import with_disagreement
from aspira.inference.beliefs.events import disputes, observed_beliefs, with_origin
from aspira.results import Notice
from aspira.study import Fault, Study, StudyError, beliefs_path, study_defaults

T = TypeVar("T")


def infer_all(study: Study) -> dict[str, GoalInference]:
    """Every goal that has stances. The faults of all of them are reported together."""
    goals, notices = observed_beliefs(study)
    strict = study_defaults(study).requires_likelihoods
    found: dict[str, GoalInference] = {}
    faults: list[Fault] = []
    for path, beliefs in {beliefs_path(study, name): one for name, one in goals.items()}.items():
        try:
            found[path] = infer(beliefs, path, require_likelihoods=strict)
        except StudyError as error:
            faults += [with_origin(fault, study, path) for fault in error.faults]
    if faults:
        raise StudyError(*faults)
    sources = {path: one.source for path, one in found.items() if one.source}
    for path, source in sources.items():
        scored = source.evidence is None and source.factors and len(source.names) > 1
        if scored and found[path].beliefs.scale == "utility":
            found[path].warnings.append(_nothing_observed(path))
        members = {person: one.posterior for person, one in source.members.items() if one.spoke}
        found[path] = replace(found[path], members=members)
        # A hierarchical panel is pooled linearly until it is fitted, and that pool is not the one to judge.
        if found[path].beliefs.pooling != "hierarchical":
            found[path] = with_disagreement(found[path], source.members)
    if found:
        next(iter(found.values())).warnings.extend(notices + disputes(sources))
    return {name: replace(found[beliefs_path(study, name)], beliefs=one) for name, one in goals.items()}


def for_each_set(goals: Mapping[str, GoalInference], work: Callable[[str], T]) -> dict[str, T]:
    """By goal, what `work` gives for the first of the goals that share its stances."""
    done: dict[str, T] = {}
    for name, one in goals.items():
        if one.path not in done:
            done[one.path] = work(name)
    return {name: done[one.path] for name, one in goals.items()}


def _nothing_observed(path: str) -> Notice:
    message = (
        "Nothing is observed, and yet the likelihoods enter the stances' chances, as if one of the signs had "
        "been seen. Wording a sign the other way round could change the plan. State what has been seen, or "
        "write `observed: {}` to keep the priors."
    )
    return Notice(code="nothing-observed", path=f"{path}.observed", message=message)
