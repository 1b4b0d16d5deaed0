"""A study on its way into the database, and out of it."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any

from aspira import Study, StudyError
from aspira.interview import InterviewSetup, extend, prepare
from aspira.io import loads, read_answers
from aspira.results import Notice, ProgressMonitor, ProgressTracker
from aspira.study import build_study, reading_notices, reading_summary, show, with_notice, written_beliefs
from service.app.tasks import budget
from service.workers.executor import JobOutput

StudyReader = Callable[[], Study]
"""It is called in a worker, so that reading has a time limit too."""

_PLANS_SECONDS = 600
"""Plans to compare are of use only while people are answering."""


@dataclass(frozen=True)
class Upload:
    """The bytes as they came, so that the reader sees repeated keys and can give lines."""

    name: str
    data: bytes
    model: tuple[str, bytes] | None = None
    panel: tuple[str, bytes] | None = None
    tables: tuple[tuple[str, bytes], ...] = ()

    def read(self, document: Any = None) -> Study:
        """`document` stands for the data, if that is parsed already."""
        tables = dict(self.tables)
        if len(tables) < len(self.tables) or "" in tables:
            problem = "A table has no file name, or the same as another."
            raise StudyError.at("tables", problem, "Send each under the name that the study gives it.")
        # No folder is given, so the reader opens no path that the study names.
        study = loads(document or self.data, name=self.name, model=self.model, tables=tables)
        named = {PureWindowsPath(table.file).name for table in study.tables.values() if table.file}
        for name in sorted(tables.keys() - named):
            remedy = "Name it as a table's `file`, in place of any `columns` and `rows`, or leave it out."
            raise StudyError.at("tables", f"The study does not use the file {show(name)}.", remedy)
        return read_answers(study, self.panel[1], self.panel[0] or "panel") if self.panel else study


@dataclass(frozen=True)
class NewVersion:
    """The columns of a version's row. All but the name is JSON."""

    name: str | None
    document: str
    groundwork: str
    """The interviews' setup."""
    outline: str
    """The document without its model and tables: all that an interview needs."""
    labels: str


@dataclass(frozen=True)
class StoredVersion:
    """A version as text, which only a worker need parse."""

    document: str
    setup: str

    def load(self) -> tuple[Study, InterviewSetup]:
        study, setup = build_study(json.loads(self.document)), InterviewSetup.model_validate_json(self.setup)
        for notice in setup.notices or ():
            study = with_notice(study, notice.code, notice.path, notice.message)
        return study, setup


def new_version(read: StudyReader, seconds: float) -> tuple[NewVersion, set[str], tuple[str, ...]]:
    """What is stored of a study, the people in its panels, and sentences on how its files were read."""
    study = read()
    setup = prepare(budget.capped(study, seconds))
    notices = [Notice(**notice._asdict()) for notice in reading_notices(study)]
    if notices:
        setup = setup.model_copy(update={"notices": notices})
    document = study.standalone().to_dict()
    labels = {
        name: words
        for name, variable in document.get("variables", {}).items()
        if (words := {key: variable[key] for key in ("label", "unit", "type") if variable.get(key)})
    }
    texts = {"document": document, "outline": _outline(document), "labels": labels}
    version = NewVersion(
        name=study.name,
        groundwork=setup.model_dump_json(),
        **{key: json.dumps(value, allow_nan=False) for key, value in texts.items()},
    )
    reading = (*(notice.message for notice in notices), *reading_summary(study))
    return version, panellists(study), reading


def more_plans(stored: StoredVersion, seconds: float, monitor: ProgressMonitor) -> JobOutput:
    """The version's setup, with more plans to compare. The study's time limit is for a single plan."""
    study, setup = stored.load()
    study, seconds = budget.with_time_limit(study, seconds), min(_PLANS_SECONDS, seconds / 2)
    progress = ProgressTracker(monitor=monitor)
    return JobOutput(extend(study, setup, seconds=seconds, progress=progress).model_dump_json())


def panellists(study: Study) -> set[str]:
    return {person for beliefs in written_beliefs(study).values() for person in beliefs.panel}


def _outline(document: dict[str, Any]) -> dict[str, Any]:
    # A utility keeps its expr, because that is part of what its questions' ids stand for.
    goals = {name: goal | {"expr": "0"} for name, goal in document["goals"].items()}
    return document | {"tables": {}, "variables": {}, "constraints": {}, "limits": {}, "goals": goals}
