"""A study with another method, or other targets and weights."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from aspira import Study, StudyError
from aspira.inference import infer_all, infer_posteriors
from aspira.study import (
    ASPIRATIONS,
    beliefs_path,
    build_study,
    goal_beliefs,
    located,
    named_people,
    open_session,
    show,
    study_defaults,
    suggest,
    with_beliefs,
    with_goals,
    written_beliefs,
)
from service.app.tasks import budget


def with_changes(study: Study, changes: Mapping[str, Any]) -> Study:
    """`None` leaves a setting as it is."""
    require_known("", changes, ("method", "goals"))
    goals: dict[str, dict[str, object]] = {}
    require_known("goals", changes.get("goals") or {}, tuple(study.goals))
    for name, change in (changes.get("goals") or {}).items():
        require_known(f"goals.{name}", change, ("target", "weight"))
        goals[name] = {key: value for key, value in change.items() if value is not None}
        if "target" in goals[name]:
            goals[name] = dict.fromkeys((*ASPIRATIONS, "alpha")) | goals[name]
    method = changes.get("method")
    if weighted := [name for name in goals if "weight" in goals[name]]:
        study = _with_own_weights(study, weighted)
    if targeted := {name for name in goals if "target" in goals[name]}:
        study = _with_shared_events(study, targeted)
    study = with_goals(study, goals, **_replaced(study, targeted))
    if targeted and study.fairness != "none" and not named_people(study):
        # The targets replaced all that people differed on.
        study = study.revised(fairness="none")
    return study if method in (None, study.method.name) else study.revised(method=method)


def weights_in_use(document: bytes, seconds: float) -> dict[str, Any]:
    """Each goal's `weight`, once people's importances and choices have set it."""
    study = _settled(budget.capped(build_study(json.loads(document)), seconds))
    return {name: goal.model_dump(include={"weight"}).get("weight") for name, goal in study.goals.items()}


def _settled(study: Study) -> Study:
    with located(study):
        return infer_posteriors(study, open_session(study), sampled=False).study


def _with_own_weights(study: Study, changed: list[str]) -> Study:
    """Importances and choices would overrule a new weight, so they give way to the weights that they set."""
    rated = {name for said in study.people.values() for name in said.importance}
    if not (overruled := [name for name in changed if study.choices or name in rated]):
        return study
    if study.fairness == "minimax":
        raise StudyError.at(
            f"goals.{overruled[0]}.weight",
            "The fairest plan follows each person's own importances, so a weight would only break ties.",
            "Try a target, or edit the study: change the importances, or remove `fairness`.",
        )
    people = {person: said.model_copy(update={"importance": {}}) for person, said in study.people.items()}
    return _settled(study).revised(people=people)


def _with_shared_events(study: Study, targeted: set[str]) -> Study:
    """What was observed stays so for the other goals, though the beliefs that report it are replaced."""
    leaving = {f for name in targeted if (one := goal_beliefs(study, name)) for f in one.factor_names}
    if not (leaving and study_defaults(study).shares_events):
        return study
    written, kept = written_beliefs(study), {}
    # A target may be meant to replace beliefs that are at fault.
    with suppress(StudyError):
        for name, found in infer_all(study).items():
            own = written[beliefs_path(study, name)]
            if facts := {f: fact for f, fact in (found.beliefs.observed or {}).items() if f in leaving}:
                kept[found.path] = own.model_copy(update={"observed": (own.observed or {}) | facts})
    return with_beliefs(study, kept)


def _replaced(study: Study, targeted: set[str]) -> dict[str, object]:
    """What targets replace outside their goals: people's quantiles, and stances that no goal still takes."""
    keys: dict[str, object] = {}
    if study.beliefs and all(name in targeted for name, goal in study.goals.items() if goal.by_stance):
        keys["beliefs"] = None
    if any(targeted & said.quantiles.keys() for said in study.people.values()):
        keys["people"] = {
            person: said.model_copy(
                update={
                    "quantiles": {name: own for name, own in said.quantiles.items() if name not in targeted}
                }
            )
            for person, said in study.people.items()
        }
    return keys


def require_known(
    path: str, given: Iterable[str], names: tuple[str, ...], what: str = "{} to change"
) -> None:
    for key in given:
        if key not in names:
            remedy = suggest(key, names) or f"Use one of: {', '.join(names[:20])}."
            raise StudyError.at(path, f"There is no {what.format(show(key))}.", remedy.strip())
