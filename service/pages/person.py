"""The pages behind an interview's link: the welcome, each question, the review and the plan."""

from __future__ import annotations

import logging
from collections.abc import Callable, Coroutine
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from aspira import SolverError, StudyError
from aspira.interview import ANCHORS, ANCHORS_CREDIT, AnswerError, Entry, UnknownQuestionError
from service.app.interviews import InterviewSession
from service.errors import NotFoundError
from service.pages import forms, navigation
from service.pages.rendering import page, redirect, root
from service.web import reports
from service.web.context import services_of
from service.web.errors import TRANSIENT_ERRORS, TransientFailure

_log = logging.getLogger(__name__)


class _FriendlyRoute(APIRoute):
    """Shows every failure as a page, where the API would send a problem document."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()

        async def handle(request: Request) -> Response:
            try:
                return await handler(request)
            except NotFoundError:
                return page(request, "person/closed.html", 404)
            except UnknownQuestionError:
                return _problem(request, 409, "needless")
            except (StudyError, SolverError) as error:
                return _problem(request, 422, "study", str(error))
            except (HTTPException, ClientDisconnect, RequestValidationError) as error:
                return _problem(request, getattr(error, "status_code", 400), "form")
            except TRANSIENT_ERRORS as error:
                failure, cause = TransientFailure.of(error), "unsaved" if request.method == "POST" else "busy"
                response = _problem(request, failure.status, cause, failure.detail)
                response.headers.update(failure.headers)
                return response
            except Exception:
                _log.exception("An interview page failed.")
                return _problem(request, 500, "server")

        return handle


router = APIRouter(prefix="/i/{token}", route_class=_FriendlyRoute, include_in_schema=False)


@router.get("")
async def welcome(request: Request, token: str) -> Response:
    return _page(request, "person/welcome.html", await services_of(request).interviews.open(token))


@router.get("/questions/{question_id}")
async def question(request: Request, token: str, question_id: str) -> Response:
    session = await services_of(request).interviews.open(token)
    if navigation.position(session.interview, question_id) is None:
        return _go_to(request, session.interview.current)
    return await run_in_threadpool(_question_page, request, session, question_id)


@router.post("/questions/{question_id}")
async def answer(request: Request, token: str, question_id: str) -> Response:
    session, fields = await services_of(request).interviews.open(token), await _fields(request)
    if navigation.position(session.interview, question_id) is None:
        raise UnknownQuestionError(question_id)
    try:
        value = forms.read(session.interview.entry(question_id).question, fields)
        session = await services_of(request).interviews.answer(token, question_id, value)
    except AnswerError as error:
        return await run_in_threadpool(_question_page, request, session, question_id, fields, error)
    revising = "review" in request.query_params
    return _go_to(request, navigation.following(session.interview, question_id, revising=revising))


@router.post("/questions/{question_id}/preview")
async def preview(request: Request, token: str, question_id: str) -> Response:
    """The outlook if the form were submitted as it stands. Nothing is stored."""
    interview, fields = (await services_of(request).interviews.open(token)).interview, await _fields(request)
    asked = interview.entry(question_id).question

    def render() -> Response:
        try:
            shown, tried = interview.answer(question_id, forms.read(asked, fields)), True
        except AnswerError:
            shown, tried = interview, False
        return page(request, "person/outlook.html", interview=shown, question=asked, tried=tried)

    return await run_in_threadpool(render)


@router.get("/answers")
async def review(request: Request, token: str) -> Response:
    return _page(request, "person/review.html", await services_of(request).interviews.open(token))


@router.get("/plan")
async def plan(request: Request, token: str) -> Response:
    session = await services_of(request).interviews.open(token)
    return _page(
        request, "person/plan.html", session, result=await services_of(request).results.personal_result(token)
    )


@router.get("/report")
async def report(request: Request, token: str, to: reports.RequestedFormat) -> Response:
    return reports.respond(await services_of(request).results.personal_report(token, to), to)


@router.get("/{rest:path}")
async def astray(request: Request) -> Response:
    return redirect(request, _home(request))


async def _fields(request: Request) -> forms.Fields:
    async with request.form(max_files=0) as form:
        return {name: str(value) for name, value in form.items()}


def _home(request: Request) -> str:
    return f"/i/{quote(request.path_params['token'], safe='')}"


def _go_to(request: Request, entry: Entry | None) -> Response:
    if entry is None:
        return redirect(request, f"{_home(request)}/answers")
    # Mending a reopened answer is a revision: it should not lead through all the answers after it.
    query = "?review" if entry.state == "reopened" else ""
    return redirect(request, f"{_home(request)}/questions/{entry.question.id}{query}")


def _page(
    request: Request, template: str, session: InterviewSession, status: int = 200, **context: Any
) -> Response:
    home = root(request) + _home(request)
    context.update(person=session.person, labels=session.labels, interview=session.interview)
    context.update(round=session.round, group=session.group, again=session.again)
    return page(request, template, status, home=home, **context)


def _problem(request: Request, status: int, cause: str, detail: str = "") -> Response:
    home = root(request) + _home(request)
    return page(request, "person/problem.html", status, home=home, cause=cause, detail=detail)


def _question_page(
    request: Request,
    session: InterviewSession,
    question_id: str,
    typed: forms.Fields | None = None,
    error: AnswerError | None = None,
) -> Response:
    interview = session.interview
    entry = interview.entry(question_id)
    return _page(
        request,
        f"questions/{entry.question.kind}.html",
        session,
        422 if error else 200,
        entry=entry,
        question=entry.question,
        index=navigation.position(interview, question_id),
        limiting=navigation.limiting(interview, entry),
        fields=forms.filled(entry) if typed is None else typed,
        error=error,
        revising="review" in request.query_params,
        kind=interview.kinds[entry.question.kind],
        anchors=ANCHORS,
        anchors_credit=ANCHORS_CREDIT,
    )
