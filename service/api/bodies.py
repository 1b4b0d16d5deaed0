"""The small JSON bodies, and the responses that only the API has."""

from __future__ import annotations

from datetime import datetime
from typing import Any, Self

from anyio import to_thread
from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ConfigDict, Field, JsonValue, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from aspira import Result
from aspira.fronts import Front
from aspira.interview import Entry, GroupAnswer, Movement, Progress, Question
from aspira.results import GoalResult, Record
from aspira.study import limits
from service.api import problems
from service.app.interviews import InterviewSession
from service.app.jobs import Job, JobStage
from service.app.tasks.solving import JobKind


class JsonBody(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    @classmethod
    async def of(cls, request: Request) -> Self:
        """FastAPI's own reading comes before the check of the key, and has no limit on nesting."""
        try:
            return cls.model_validate_json(await request.body() or b"{}")
        except ValidationError as error:
            faults = [{**each, "loc": ("body", *each["loc"])} for each in error.errors()[:20]]
            raise RequestValidationError(faults) from None

    @classmethod
    def described(cls, *, required: bool = True) -> dict[str, Any]:
        """The `openapi_extra` of a route that takes this body."""
        content = {"application/json": {"schema": cls.model_json_schema()}}
        return {"requestBody": {"required": required, "content": content}}


class Invitee(JsonBody):
    person: str = Field(
        description="A name or a role, which no one else in this study has.", examples=["sales"]
    )


class Invitees(JsonBody):
    people: list[str] = Field(
        description="One line for each: a name or a role, perhaps with an e-mail address.",
        examples=[["Finance, finance@example.org", "Works council <council@example.org>", "Purchasing"]],
    )


class RoundOrder(JsonBody):
    show_group: bool = Field(
        False,
        description="Show each person a summary of three or more others' answers, so that they can revise.",
    )


class Answer(JsonBody):
    """Either a `value`, of the form that the question's kind asks for, or `skip: true`."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"value": 0.7}, {"skip": True}]})

    value: Any = None
    skip: bool = False

    @model_validator(mode="after")
    def _one(self) -> Self:
        if self.skip == (self.value is not None):
            raise PydanticCustomError("answer", "Give either a value or skip: true")
        return self


class JobOrder(JsonBody):
    """What to work out. `method`, `draws`, `seed` and `time_limit` replace the study's."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"draws": 10_000}, {"kind": "report"}]})

    kind: JobKind = "result"
    method: str | None = None
    draws: int | None = Field(None, ge=0, le=limits.DRAWS)
    seed: int | None = Field(None, ge=0, lt=2**64)
    time_limit: float | None = Field(None, gt=0, allow_inf_nan=False)


class JobState(Record):
    id: str
    study_id: str
    version: int
    """Of the study, when the job was accepted."""
    kind: JobKind
    state: JobStage
    progress: float
    """From 0 to 1. It never goes back."""
    doing: str | None = None
    score: float | None = None
    """While it runs: the achievement of the best plan so far, at the stage that was solved last."""
    gap: float | None = None
    """While it runs: that stage's relative gap, if a bound is known."""
    seconds: float | None = None
    """While it runs: for how long it has."""
    stopped: bool
    """Whether it was asked to stop. If it is `done`, its result is then not the whole one."""
    created: datetime
    finished: datetime | None = None
    error: problems.ProblemDetails | None = None
    """If `failed`."""
    result: Result | None = None
    """If `done`."""
    front: Front | None = None
    """If `done` and of the kind `front`. Its `result` is then the recommended plan, without draws."""

    @classmethod
    def of(cls, job: Job) -> JobState:
        error = problems.of_faults(job.faults) if job.faults else None
        return cls.model_validate({**vars(job), "error": error})


class StudyWithDocument(Record):
    id: str
    version: int
    name: str | None
    created: datetime
    updated: datetime
    study: dict[str, JsonValue]
    """The document, with any imported model written out."""


class Link(Record):
    """The token is shown only here. The server keeps its hash."""

    id: str
    """The interview, for the routes that revoke, reissue and remove it."""
    person: str
    token: str
    url: str
    """The person's page."""


class ListedLink(Link):
    email: str | None = None
    """As it was listed. It is not stored."""


class LinkList(Record):
    items: list[ListedLink]


class RoundState(Record):
    _always = ("ended",)

    number: int
    version: int
    started: datetime
    ended: datetime | None
    show_group: bool
    people: int
    moved: Movement


class Drivers(Record):
    items: list[str]
    """Sentences on what drove a person's plan, and on why it departs from anything that they said."""


class InterviewState(Record):
    _always = ("question",)

    question: Question | None
    """The next to answer; null when done."""
    progress: Progress
    preview: dict[str, GoalResult]
    """The posteriors and aspirations that the answers so far imply."""
    answers: list[Entry]
    """The questions reached so far, and how each stands."""
    round: int
    group: dict[str, GroupAnswer]
    """Other people's answers to those questions, by id. It is empty unless the round shows them."""
    again: list[str]
    """The ids of the answers to keep or change in sight of `group`. To keep one, put the same value."""

    @classmethod
    def of(cls, session: InterviewSession) -> InterviewState:
        interview = session.interview
        return cls(
            question=interview.question,
            progress=interview.progress,
            preview=interview.preview,
            answers=interview.entries,
            round=session.round,
            group=dict(session.group),
            again=session.again,
        )


async def as_json(record: Record) -> Response:
    """For a record that may be large."""
    return Response(await to_thread.run_sync(record.model_dump_json), media_type="application/json")
