"""What runs in a worker to read, store or export a study. `outcomes` has the results of stored ones."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import aspira
from aspira import Study, StudyError, exports
from aspira.errors import suggest
from aspira.interview import Answers, Groundwork, pool, prepare
from aspira.interview.groundwork import with_goals
from aspira.study import build_study
from aspira.study.goals import ASPIRATIONS
from aspira.study.values import show
from service.desk import effort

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

    @property
    def final(self) -> bool:
        """False if a job must find more plans to compare."""
        return Groundwork.model_validate_json(self.groundwork).final


@dataclass(frozen=True)
class Source:
    """A stored version, as text."""

    document: str
    groundwork: str

    def load(self) -> tuple[Study, Groundwork]:
        return build_study(json.loads(self.document)), Groundwork.model_validate_json(self.groundwork)


def solve(read: Read, method: str | None, most_draws: int, seconds: float) -> str:
    return aspira.solve(capped(effort.light(read(), most_draws), seconds), method=method).model_dump_json()


def elicit(read: Read, most_draws: int, seconds: float) -> str:
    return aspira.elicit(capped(effort.light(read(), most_draws), seconds)).model_dump_json()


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


def export(source: Source, answers: Mapping[str, Answers] | None, to: str, seconds: float) -> bytes:
    study, groundwork = source.load()
    if answers is not None:
        study = pool(study, groundwork, answers).study
    # Only these two solve. The others would carry this server's limit away with them.
    if to in ("lp", "mps"):
        if names := effort.sampled(study):
            raise StudyError.at(
                f"goals.{names[0]}.beliefs.pooling",
                "The goal program rests on hierarchical pooling, which takes too long for a request.",
                f"Export the study as yaml, and give that file to: aspira export --to {to}",
            )
        study = capped(effort.lightened(study, 0), seconds)
    return exports.export(study, to)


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


def changed(study: Study, changes: Mapping[str, Any]) -> Study:
    """The study of a what-if. `None` leaves a setting as it is."""
    known("", changes, ("method", "goals"))
    goals: dict[str, dict[str, object]] = {}
    known("goals", changes.get("goals") or {}, tuple(study.goals))
    for name, change in (changes.get("goals") or {}).items():
        known(f"goals.{name}", change, ("target", "weight"))
        goals[name] = {key: value for key, value in change.items() if value is not None}
        if "target" in goals[name]:
            goals[name] = dict.fromkeys((*ASPIRATIONS, "alpha")) | goals[name]
    method = changes.get("method")
    study = with_goals(study, goals)
    return study if method in (None, study.method.name) else study.revised(method=method)


def known(path: str, given: Iterable[str], names: tuple[str, ...], what: str = "{} to change") -> None:
    for key in given:
        if key not in names:
            remedy = suggest(key, names) or f"Use one of: {', '.join(names[:20])}."
            raise StudyError.at(path, f"There is no {what.format(show(key))}.", remedy.strip())
