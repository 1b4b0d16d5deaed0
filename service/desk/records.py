"""What the desk returns and raises."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from aspira import StudyError
from aspira.interview import Interview, Progress
from aspira.study import Fault

JobKind = Literal["result", "report"]
JobStage = Literal["queued", "running", "done", "failed", "cancelled"]
ReportFormat = Literal["html", "json", "xlsx"]


class NotFoundError(LookupError):
    """There is no such study, version, interview or job. The message is for users, and holds no token."""


class NameTakenError(StudyError):
    """One person would be counted twice."""


@dataclass(frozen=True)
class StudyInfo:
    id: str
    version: int
    name: str | None
    created: datetime
    updated: datetime
    """When this version was stored."""


@dataclass(frozen=True)
class StoredStudy(StudyInfo):
    document: dict[str, Any]


@dataclass(frozen=True)
class Page:
    items: list[StudyInfo]
    next: str | None
    """The cursor of the next page, if there is one."""


@dataclass(frozen=True)
class Invitation:
    id: str
    person: str
    token: str = field(repr=False)


@dataclass(frozen=True)
class InterviewInfo:
    id: str
    person: str
    version: int
    revoked: bool
    progress: Progress
    updated: datetime
    """The time of the last answer, or else of the invitation."""


@dataclass(frozen=True)
class VariableLabel:
    label: str | None = None
    unit: str | None = None


@dataclass(frozen=True)
class Labels:
    """The words for showing a plan."""

    name: str | None
    description: str | None
    variables: dict[str, VariableLabel]
    """Only those that have a label or a unit."""


@dataclass(frozen=True)
class Sitting:
    """One person's interview as it stands. Its study has no model, so it cannot be solved."""

    person: str
    labels: Labels
    interview: Interview


@dataclass(frozen=True)
class Order:
    """What is wanted of a stored study. `None` leaves a setting as the study has it."""

    kind: JobKind = "result"
    method: str | None = None
    draws: int | None = None
    seed: int | None = None


@dataclass(frozen=True)
class Job:
    id: str
    study_id: str
    version: int
    kind: JobKind
    state: JobStage
    progress: float
    doing: str | None
    created: datetime
    finished: datetime | None
    faults: tuple[Fault, ...]
    """Why it failed."""
