"""One person's interview. Its token is all that these routes ask for."""

from typing import Annotated

from fastapi import APIRouter, Depends, Response
from fastapi.concurrency import run_in_threadpool

from aspira import Result
from aspira.interview import drivers
from service.api import problems
from service.api.bodies import Answer, Drivers, InterviewState, as_json
from service.web import reports
from service.web.context import AppServices

router = APIRouter(
    prefix="/v1/interviews/{token}", tags=["Interviews"], responses=problems.documented(404, 422)
)


@router.get("", summary="The next question")
async def get_interview(token: str, services: AppServices) -> InterviewState:
    return InterviewState.of(await services.interviews.open(token))


@router.put(
    "/answers/{question_id}",
    summary="Answer, revise or skip a question",
    openapi_extra=Answer.described(),
    responses=problems.documented(413),
)
async def put_answer(
    token: str, question_id: str, answer: Annotated[Answer, Depends(Answer.of)], services: AppServices
) -> InterviewState:
    """Repeating it is harmless. If earlier answers rule the value out, the 422 lists them in `clashes`."""
    return InterviewState.of(await services.interviews.answer(token, question_id, answer.value))


@router.get("/result", summary="This person's result", response_model=Result)
async def personal_result(token: str, services: AppServices) -> Response:
    """From this person's answers alone. Neutral defaults stand in for the rest, and `warnings` says so."""
    return await as_json(await services.results.personal_result(token))


@router.get("/drivers", summary="What drove this person's plan")
async def personal_drivers(token: str, services: AppServices) -> Drivers:
    session, result = await services.interviews.open(token), await services.results.personal_result(token)
    return Drivers(items=await run_in_threadpool(drivers, session.interview, result))


@router.get("/report", summary="This person's report", response_class=Response, responses=reports.FILES)
async def personal_report(token: str, services: AppServices, to: reports.RequestedFormat) -> Response:
    """From this person's answers alone."""
    return reports.respond(await services.results.personal_report(token, to), to)
