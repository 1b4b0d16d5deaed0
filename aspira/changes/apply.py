"""All of a what-if's changes, made one kind after another."""

from __future__ import annotations

from typing import NamedTuple

from aspira.changes.goals import with_targets, with_weights, without_idle_fairness
from aspira.changes.items import with_items
from aspira.changes.limits import with_limits, with_parameters
from aspira.changes.observations import with_lost_facts, with_observed
from aspira.changes.request import Changes, require_known
from aspira.study import Study
from optimize.methods import METHODS


class ChangedStudy(NamedTuple):
    study: Study
    sentences: list[str]
    """What was changed."""


def with_changes(study: Study, changes: Changes, answered: Study | None = None) -> ChangedStudy:
    """`answered` is the study with its interviews' answers written in, if it has interviews.

    The changed study is then still one for those answers to complete.
    """
    # The weights in use are those of the study as it was, so they come first.
    study, weights = with_weights(study, changes.weights, answered)
    study, parameters = with_parameters(study, changes.parameters)
    study, limits = with_limits(study, changes.limits)
    study, items = with_items(study, changes.force, changes.forbid)
    study, observed = with_observed(study, changes.observed)
    study, targets = with_targets(study, changes.targets)
    if targets and not answered:
        study = without_idle_fairness(study)
    said = [*parameters, *limits, *items, *observed, *targets, *weights]
    if changes.method not in (None, study.method.name):
        require_known("method", [changes.method or ""], METHODS, "method")
        said.append(f"The method is {changes.method}, in place of {study.method.name}.")
        study = study.revised(method=changes.method)
    return ChangedStudy(study, said)


def with_same_facts(study: Study, changes: Changes, before: Study, after: Study) -> Study:
    """The changed study, stating any shared event whose question a target has taken away.

    `before` and `after` are the old and the changed study, with the answers written in.
    """
    return with_lost_facts(study, with_observed(before, changes.observed)[0], after)
