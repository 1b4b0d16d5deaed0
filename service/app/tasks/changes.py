"""A study with another method, or other targets and weights."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from aspira import Study, StudyError
from aspira.study import ASPIRATIONS, show, suggest, with_goals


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
    study = with_goals(study, goals, **_replaced(study, {name for name in goals if "target" in goals[name]}))
    return study if method in (None, study.method.name) else study.revised(method=method)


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
