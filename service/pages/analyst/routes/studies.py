"""The list of studies, and a study as a whole: its downloads and its deletion."""

from __future__ import annotations

from fastapi import APIRouter, Response

from service.app.jobs import Job
from service.app.studies import StudyInfo
from service.errors import NotFoundError
from service.pages import rendering
from service.pages.analyst.context import CurrentPage, SignedInRoute
from service.web.responses import download, safe_stem

router = APIRouter(route_class=SignedInRoute)


@router.get("/")
async def listing(page: CurrentPage, cursor: str = "") -> Response:
    found = await page.services.studies.newest(cursor=cursor or None)
    return page.render("studies", studies=found.items, cursor=found.next, later=bool(cursor))


@router.get("/studies/{id}/download/result")
async def download_result(page: CurrentPage, id: str) -> Response:
    study = await page.services.studies.info(id)
    result = await page.services.results.pooled_result(id, interactive=True)
    if isinstance(result, Job):
        return page.redirect(f"/jobs/{result.id}")
    return download(result.to_json().encode(), f"{file_stem(study)}-result", "json", rendering.HEADERS)


@router.get("/studies/{id}/download/{to}")
async def download_study(page: CurrentPage, id: str, to: str) -> Response:
    if to not in ("yaml", "json", "xlsx"):
        raise NotFoundError(to)
    study = await page.services.studies.info(id)
    return download(await page.services.results.export(id, to), file_stem(study), to, rendering.HEADERS)


@router.get("/studies/{id}/delete")
async def confirm_deletion(page: CurrentPage, id: str) -> Response:
    study = await page.services.studies.info(id)
    consequence = "Every version, every link and everyone's answers go with it."
    subject = study.name or "Untitled study"
    return page.render("confirm", study=study, verb="Delete", subject=subject, consequence=consequence)


@router.post("/studies/{id}/delete")
async def delete(page: CurrentPage, id: str) -> Response:
    await page.services.studies.delete(id)
    return page.redirect("/", notice="The study and its answers are deleted.")


def file_stem(study: StudyInfo) -> str:
    return f"{safe_stem(study.name or '', 'study')}-v{study.version}"
