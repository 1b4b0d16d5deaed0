"""The one shape of every error: an RFC 9457 problem document."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from aspira import SolverError, StudyError
from aspira.interview import AnswerError, UnknownQuestionError
from aspira.results import Record
from aspira.study import Fault
from service.errors import NameTakenError, NotFoundError, faults_of
from service.web.context import route_path
from service.web.errors import TRANSIENT_ERRORS, Refusal, TransientFailure
from service.web.responses import PRIVATE

MEDIA_TYPE = "application/problem+json"

# Python renamed these in 3.13; clients see the names of RFC 9110 on every version.
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}
_MEANINGS = {
    400: "The multipart body is malformed.",
    401: "The API key is missing or wrong.",
    404: "There is no such study, version, interview, question or job, or the token is revoked.",
    409: "One person would be counted twice.",
    413: "The body is larger than the server accepts.",
    415: "The body is of a type that the route does not take.",
    422: "The study, the answer or a parameter is at fault; `errors` says where and why.",
    429: "A queue is full. `Retry-After` says when to try again.",
    503: "The database is not available, or the server is stopping. `Retry-After` says when to try again.",
}
_ROUTING = {
    404: "There is nothing at this address. /docs lists the routes.",
    405: "This address does not take that method. The Allow header names those that it takes.",
}


class ProblemItem(Record):
    """One thing that is wrong with a request."""

    path: str
    """The place in the study, or the parameter; empty for the whole."""
    line: int | None = None
    place: str | None = None
    """The file, with the line or the cell."""
    problem: str
    remedy: str


class ProblemDetails(Record):
    """An error, as RFC 9457 lays it out."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[ProblemItem] | None = None
    clashes: list[str] | None = None
    """The ids of the questions whose answers rule this one out."""


def _problem(
    status: int, detail: str, faults: Sequence[Fault], clashes: Sequence[str] = ()
) -> ProblemDetails:
    errors = [ProblemItem(**vars(fault)) for fault in faults]
    title = _TITLES.get(status) or HTTPStatus(status).phrase
    return ProblemDetails(
        title=title, status=status, detail=detail, errors=errors or None, clashes=[*clashes] or None
    )


def of_faults(faults: Sequence[Fault]) -> ProblemDetails:
    more = f" 'errors' lists all {len(faults)} faults." if len(faults) > 1 else ""
    return _problem(422, f"{faults[0]}{more}", faults)


def respond(
    status: int,
    detail: str,
    faults: Sequence[Fault] = (),
    headers: Mapping[str, str] | None = None,
    clashes: Sequence[str] = (),
) -> Response:
    problem = _problem(status, detail, faults, clashes)
    # The standard encoder escapes a lone surrogate quoted from the request; pydantic's would fail on it.
    return Response(json.dumps(problem.model_dump()), status, {**PRIVATE, **(headers or {})}, MEDIA_TYPE)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI `responses` for these errors."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def install(app: FastAPI) -> None:
    for kind in (
        HTTPException,
        StudyError,
        SolverError,
        AnswerError,
        UnknownQuestionError,
        NotFoundError,
        RequestValidationError,
        ClientDisconnect,
        *TRANSIENT_ERRORS,
    ):
        app.add_exception_handler(kind, _handle)


async def _handle(request: Request, error: Exception) -> Response:
    match error:
        case Refusal():
            return respond(error.status_code, error.detail, headers=error.headers)
        case HTTPException(status_code=405):
            return respond(405, _ROUTING[405], headers={"Allow": _allowed(request)})
        case HTTPException():
            return respond(
                error.status_code, _ROUTING.get(error.status_code, error.detail), (), error.headers
            )
        case NotFoundError():
            return respond(404, str(error))
        case UnknownQuestionError():
            return respond(
                404, "This interview does not ask that question. Get the interview for the next one."
            )
        case AnswerError():
            remedy = "Change this answer or those in 'clashes'." if error.clashes else "Change it or skip it."
            return respond(422, error.message, [Fault("value", error.message, remedy)], clashes=error.clashes)
        case NameTakenError():
            return respond(409, str(error), error.faults)
        case StudyError() | SolverError():
            return _unprocessable(faults_of(error))
        case RequestValidationError():
            remedy = "/docs describes what the route takes."
            return _unprocessable(
                [Fault(".".join(map(str, each["loc"])), f"{each['msg']}.", remedy) for each in error.errors()]
            )
        case ClientDisconnect():
            return respond(400, "The connection closed before the body was complete.")
    failure = TransientFailure.of(error)
    return respond(failure.status, failure.detail, headers=failure.headers)


def _allowed(request: Request) -> str:
    """Starlette names only the methods of the first route at an address."""
    scope = {"type": "http", "path": route_path(request.scope), "headers": []}
    return ", ".join(
        method
        for method in ("GET", "POST", "PUT", "DELETE")
        if any(route.matches({**scope, "method": method})[0] is Match.FULL for route in request.app.routes)
    )


def _unprocessable(faults: Sequence[Fault]) -> Response:
    return respond(422, of_faults(faults).detail, faults)
