"""The pages behind an interview's link: the welcome, each screen of questions, the review and the plan."""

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

from aspira import Result, SolverError, StudyError
from aspira.interview import (
    ANCHORS,
    ANCHORS_CREDIT,
    AnswerError,
    Entry,
    Interview,
    UnknownQuestionError,
    drivers,
)
from aspira.views import drivers_section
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
    session = await services_of(request).interviews.open(token)
    return await run_in_threadpool(_page, request, "person/welcome.html", session)


@router.get("/questions/{question_id}")
async def question(request: Request, token: str, question_id: str) -> Response:
    session = await services_of(request).interviews.open(token)
    return await run_in_threadpool(_question_page, request, session, question_id)


@router.post("/questions/{question_id}")
async def answer(request: Request, token: str, question_id: str) -> Response:
    """All of a screen's answers are checked before any is stored."""
    interviews, sent = services_of(request).interviews, await _fields(request)
    session, fields = await interviews.open(token), forms.with_phrases(sent)
    before = session.interview
    try:
        _, answers = await run_in_threadpool(forms.checked, before, question_id, fields)
        for one, value in answers.items():
            session = await interviews.answer(token, one, value)
    except AnswerError as error:
        # Someone who chose a phrase for one stance has yet to come to the others.
        fault = None if fields != sent and isinstance(error, forms.BlankError) else error
        return await run_in_threadpool(_question_page, request, session, question_id, fields, fault)
    return await run_in_threadpool(_onward, request, before, session.interview, question_id)


@router.post("/questions/{question_id}/preview")
async def preview(request: Request, token: str, question_id: str) -> Response:
    """The outlook if the form were submitted as it stands. Nothing is stored."""
    interview, fields = (await services_of(request).interviews.open(token)).interview, await _fields(request)

    def render() -> Response:
        asked = interview.entry(question_id).question
        try:
            shown, tried = forms.checked(interview, question_id, fields)[0], True
        except AnswerError:
            shown, tried = interview, False
        return page(request, "person/outlook.html", interview=shown, question=asked, tried=tried)

    return await run_in_threadpool(render)


@router.get("/enough")
async def enough(request: Request, token: str) -> Response:
    """The choice to stop or go on."""
    session = await services_of(request).interviews.open(token)
    return await run_in_threadpool(_enough_page, request, session)


@router.get("/answers")
async def review(request: Request, token: str) -> Response:
    session = await services_of(request).interviews.open(token)
    return await run_in_threadpool(_page, request, "person/review.html", session)


@router.get("/plan")
async def plan(request: Request, token: str) -> Response:
    session = await services_of(request).interviews.open(token)
    result = await services_of(request).results.personal_result(token)
    return await run_in_threadpool(_plan_page, request, session, result)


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


def _address(entry: Entry | None) -> str:
    if entry is None:
        return "answers"
    # Mending a reopened answer is a revision: it should not lead through all the answers after it.
    return f"questions/{entry.question.id}{'?review' * (entry.state == 'reopened')}"


def _onward(request: Request, before: Interview, after: Interview, question_id: str) -> Response:
    revising = "review" in request.query_params
    in_turn = before.current in before.screen(question_id)
    entry = after.current if revising or in_turn else navigation.following(after, question_id)
    address = _address(entry)
    if entry is None and not revising:
        address = "plan"
    elif (
        entry and entry.state == "open" and after.progress.enough and (revising or not before.progress.enough)
    ):
        address = "answers" if revising and before.progress.enough else "enough"
    if before.entry(question_id).question.utility is not None:
        address += f"{'&' if '?' in address else '?'}after={question_id}"
    return redirect(request, f"{_home(request)}/{address}")


def _page(
    request: Request, template: str, session: InterviewSession, status: int = 200, **context: Any
) -> Response:
    home = root(request) + _home(request)
    interview, after = session.interview, request.query_params.get("after")
    # The page after a sign's likelihoods says what they imply.
    last = next((entry.question for entry in interview.entries if entry.question.id == after), None)
    context.update(person=session.person, labels=session.labels, interview=interview, last=last)
    context.update(round=session.round, group=session.group, again=session.again)
    return page(request, template, status, home=home, **context)


def _problem(request: Request, status: int, cause: str, detail: str = "") -> Response:
    home = root(request) + _home(request)
    return page(request, "person/problem.html", status, home=home, cause=cause, detail=detail)


def _enough_page(request: Request, session: InterviewSession) -> Response:
    if (progress := session.interview.progress).done or not progress.enough:
        return redirect(request, f"{_home(request)}/{_address(session.interview.current)}")
    return _page(request, "person/enough.html", session)


def _plan_page(request: Request, session: InterviewSession, result: Result) -> Response:
    section = drivers_section(drivers(session.interview, result))
    return _page(request, "person/plan.html", session, result=result, drivers=section)


def _question_page(
    request: Request,
    session: InterviewSession,
    question_id: str,
    typed: forms.Fields | None = None,
    error: AnswerError | None = None,
) -> Response:
    interview = session.interview
    reached = navigation.screens(interview)
    if (index := navigation.position(reached, question_id)) is None:
        if typed is None:
            return redirect(request, f"{_home(request)}/{_address(interview.current)}")
        index = len(reached)
    screen = interview.screen(question_id)
    prefixes, field = forms.prefixes(screen, question_id), getattr(error, "field", None)
    at_fault = [one for one in screen if f"{prefixes[one.question.id]}value" == field]
    at_fault += [one for one in screen if one.state == "reopened"]
    entry = at_fault[0] if at_fault else interview.entry(question_id)
    return _page(
        request,
        f"questions/{entry.question.kind}.html",
        session,
        422 if error else 200,
        question_id=question_id,
        entry=entry,
        question=entry.question,
        screen=screen,
        prefixes=prefixes,
        reached=reached,
        index=index,
        fields=forms.shown(screen, question_id) if typed is None else typed,
        error=error,
        revising="review" in request.query_params,
        kind=interview.kinds[entry.question.kind],
        anchors=ANCHORS,
        anchors_credit=ANCHORS_CREDIT,
    )
