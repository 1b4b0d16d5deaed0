"""Stored studies, and the results of everyone's answers."""

from typing import Annotated, Literal, get_args

from fastapi import APIRouter, Query, Request, Response
from pydantic_core import to_json

from aspira import Result, StudyError, WhatIf, WhyNot
from aspira.changes import Changes
from service.api import problems
from service.api.bodies import StudyWithDocument, as_json
from service.api.openapi import STUDY_BODY, LocaleQuery
from service.api.routes import jobs
from service.app.jobs import Job
from service.app.studies import PAGE_SIZE, Page, SavedStudy
from service.web import reports
from service.web.context import AppServices
from service.web.responses import MEDIA_TYPES, download
from service.web.uploads import SentStudy

router = APIRouter(prefix="/v1/studies", tags=["Stored studies"], responses=problems.documented(404, 422))

ExportFormat = Literal["yaml", "json", "xlsx", "csv", "lp", "mps"]
_FILES: dict[str, object] = {MEDIA_TYPES[to]: {} for to in get_args(ExportFormat)}


@router.post(
    "",
    summary="Store a study",
    status_code=201,
    response_model_exclude_defaults=True,
    openapi_extra=STUDY_BODY,
    responses=problems.documented(400, 413, 415),
)
async def create_study(
    sent: SentStudy, services: AppServices, request: Request, response: Response
) -> SavedStudy:
    """Its beliefs may be blank. It is refused if no answers could make it solvable."""
    info = await services.studies.create(sent.read)
    response.headers["Location"] = request.url_for("get_study", id=info.id).path
    return info


@router.get("", summary="List the studies")
async def list_studies(
    services: AppServices,
    limit: Annotated[int, Query(ge=1, le=1000)] = PAGE_SIZE,
    cursor: Annotated[str | None, Query(description="The `next` of the page before.")] = None,
) -> Page:
    """The newest come first."""
    return await services.studies.newest(limit, cursor)


@router.get("/{id}", summary="Get a study", response_model=StudyWithDocument)
async def get_study(
    id: str,
    services: AppServices,
    version: Annotated[int | None, Query(description="The latest if absent.")] = None,
) -> Response:
    info, stored = await services.studies.get(id, version)
    # Parsing a large document only to write it again would hold up every other request.
    body = to_json(info)[:-1] + f',"study":{stored.document}}}'.encode()
    return Response(body, media_type="application/json")


@router.put(
    "/{id}",
    summary="Change a study",
    response_model_exclude_defaults=True,
    openapi_extra=STUDY_BODY,
    responses=problems.documented(400, 409, 413, 415),
)
async def update_study(id: str, sent: SentStudy, services: AppServices) -> SavedStudy:
    """Each change is a new version. An interview stays on its version until a round is started."""
    return await services.studies.update(id, sent.read)


@router.delete("/{id}", summary="Delete a study", status_code=204)
async def delete_study(id: str, services: AppServices) -> None:
    """Its versions, interviews, answers and jobs go with it."""
    await services.studies.delete(id)


@router.get("/{id}/result", summary="Everyone's result", response_model=Result, responses=jobs.PENDING)
async def pooled_result(
    id: str,
    services: AppServices,
    request: Request,
    method: Annotated[str | None, Query(description="Use this method in place of the study's.")] = None,
) -> Response:
    """Pools all the answers so far on the latest version, and solves it. Heavy work is left to a job."""
    found = await services.results.pooled_result(id, method)
    return _pending(request, found) if isinstance(found, Job) else await as_json(found)


@router.get(
    "/{id}/report",
    summary="Everyone's report",
    response_class=Response,
    responses=reports.FILES | jobs.PENDING,
)
async def pooled_report(
    id: str, services: AppServices, request: Request, to: reports.RequestedFormat, names: reports.Names = True
) -> Response:
    """The decision, how sure it is, and the trail from the answers to it. Heavy work is left to a job."""
    found = await services.results.pooled_report(id, to, names=names)
    return _pending(request, found) if isinstance(found, Job) else reports.respond(found, to, f"report-{id}")


@router.post(
    "/{id}/what-if",
    summary="Try some changes",
    response_model=WhatIf,
    responses=problems.documented(400, 413, 415),
)
async def what_if(id: str, changes: Changes, services: AppServices) -> Response:
    """Everyone's result before and after, without draws or hierarchical pooling. It stores nothing."""
    snapshot = await services.results.snapshot(id)
    found, _ = await services.results.what_if(snapshot, changes)
    before = (await services.results.baseline(snapshot)).result
    return await as_json(found.model_copy(update={"before": before}))


@router.get("/{id}/why-not", summary="Reverse an item's choice", response_model=WhyNot)
async def why_not(
    id: str,
    services: AppServices,
    item: Annotated[
        list[str] | None, Query(max_length=100, description="By default, the closest calls.")
    ] = None,
) -> Response:
    """For each item, the best plan with its choice reversed, or the limits that forbid that."""
    answers = await services.results.why_not(await services.results.snapshot(id), item or [])
    if answers.found is None:
        raise StudyError(*answers.faults)
    return await as_json(answers.found)


@router.get(
    "/{id}/export", summary="Export a study", response_class=Response, responses={200: {"content": _FILES}}
)
async def export_study(
    id: str,
    services: AppServices,
    to: ExportFormat = "yaml",
    answers: Annotated[bool, Query(description="Write everyone's answers in.")] = True,
    locale: LocaleQuery = None,
) -> Response:
    """One file that `aspira solve` takes, with the same result. `lp` and `mps` give the goal program."""
    return download(await services.results.export(id, to, answers=answers, locale=locale), f"study-{id}", to)


@router.get(
    "/{id}/questions",
    summary="Write out the questions for a survey tool",
    response_class=Response,
    responses={200: {"content": {MEDIA_TYPES["txt"]: {}, MEDIA_TYPES["csv"]: {}}}},
)
async def survey_questions(id: str, services: AppServices, to: Literal["txt", "csv"] = "txt") -> Response:
    """Each open question, with the tag by which its answers are read from the tool's export."""
    return download(await services.results.questions(id, to), f"questions-{id}", to)


def _pending(request: Request, job: Job) -> Response:
    """A failure is reported and not tried again, or a client that polls would never stop."""
    if job.faults:
        raise StudyError(*job.faults)
    return jobs.accepted(request, job)
