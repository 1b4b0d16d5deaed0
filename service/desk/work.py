"""What runs in a worker: everything that reads a whole study or calls a solver."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import aspira
from aspira import Study, StudyError, exports
from aspira.errors import suggest
from aspira.interview import Answers, Completed, Groundwork, Interview, complete, pool, prepare
from aspira.interview.groundwork import with_goals
from aspira.result import Result
from aspira.study import build_study
from aspira.study.goals import ASPIRATIONS
from aspira.study.values import show

Read = Callable[[], Study]


@dataclass(frozen=True)
class Version:
    """What is kept of a study. All but the name is JSON."""

    name: str | None
    document: str
    groundwork: str
    outline: str
    """The document without its model: all that an interview needs."""
    labels: str


@dataclass(frozen=True)
class Source:
    """A stored version, as text."""

    document: str
    groundwork: str

    def load(self) -> tuple[Study, Groundwork]:
        return build_study(json.loads(self.document)), Groundwork.model_validate_json(self.groundwork)


def solve(read: Read, method: str | None, seconds: float) -> str:
    return aspira.solve(capped(read(), seconds), method=method).model_dump_json()


def elicit(read: Read, seconds: float) -> str:
    return aspira.elicit(capped(read(), seconds)).model_dump_json()


def digest(read: Read, seconds: float) -> tuple[Version, set[str]]:
    """What is stored of a study, and the people in its panels."""
    study = read()
    groundwork = prepare(capped(study, seconds))
    document = study.standalone().to_dict()
    labels = {
        name: words
        for name, variable in document.get("variables", {}).items()
        if (words := {key: variable[key] for key in ("label", "unit") if variable.get(key)})
    }
    texts = {"document": document, "outline": _outline(document), "labels": labels}
    version = Version(
        name=study.name,
        groundwork=groundwork.model_dump_json(),
        **{key: json.dumps(value, allow_nan=False) for key, value in texts.items()},
    )
    return version, panellists(study)


def personal_result(source: Source, answers: Answers, seconds: float) -> Result:
    done = complete(Interview(*source.load(), answers))
    return Completed(capped(done.study, seconds), done.notices).solve()


def pooled_result(
    source: Source, answers: Mapping[str, Answers], changes: Mapping[str, Any], seconds: float
) -> Result:
    done = pool(*source.load(), answers)
    return Completed(capped(_changed(done.study, changes), seconds), done.notices).solve()


def export(source: Source, answers: Mapping[str, Answers] | None, to: str, seconds: float) -> bytes:
    study, groundwork = source.load()
    if answers is not None:
        study = pool(study, groundwork, answers).study
    # Only these two solve. The others would carry this server's limit away with them.
    return exports.export(capped(study, seconds) if to in ("lp", "mps") else study, to)


def capped(study: Study, seconds: float) -> Study:
    asked = study.solver.time_limit
    if asked is not None and asked <= seconds:
        return study
    return study.revised(solver={**study.solver.model_dump(exclude_unset=True), "time_limit": seconds})


def panellists(study: Study) -> set[str]:
    return {person for goal in study.goals.values() if goal.beliefs for person in goal.beliefs.panel}


def _outline(document: dict[str, Any]) -> dict[str, Any]:
    # A utility keeps its expr, because that is part of what its questions' ids stand for.
    goals = {name: goal | {"expr": "0"} for name, goal in document["goals"].items()}
    return document | {"variables": {}, "constraints": {}, "goals": goals}


def _changed(study: Study, changes: Mapping[str, Any]) -> Study:
    """The study of a what-if. `None` leaves a setting as it is."""
    _known("", changes, ("method", "goals"))
    goals: dict[str, dict[str, object]] = {}
    _known("goals", changes.get("goals") or {}, tuple(study.goals))
    for name, change in (changes.get("goals") or {}).items():
        _known(f"goals.{name}", change, ("target", "weight"))
        goals[name] = {key: value for key, value in change.items() if value is not None}
        if "target" in goals[name]:
            goals[name] = dict.fromkeys((*ASPIRATIONS, "alpha")) | goals[name]
    method = changes.get("method")
    study = with_goals(study, goals)
    return study if method in (None, study.method.name) else study.revised(method=method)


def _known(path: str, given: Mapping[str, Any], known: tuple[str, ...]) -> None:
    for key in given:
        if key not in known:
            remedy = suggest(key, known) or f"Use one of: {', '.join(known[:20])}."
            raise StudyError.at(path, f"There is no {show(key)} to change.", remedy.strip())
