"""The list of studies, and a study as a whole: its downloads and its deletion."""

from __future__ import annotations

import re
import unicodedata

from fastapi import APIRouter, Response

from service.desk import Job, NotFoundError, StudyInfo
from service.pages import rendering
from service.pages.analyst.visit import Here, SignedInRoute

router = APIRouter(route_class=SignedInRoute)

_MEDIA_TYPES = {
    "yaml": "application/yaml",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@router.get("/")
async def listing(visit: Here, cursor: str = "") -> Response:
    found = await visit.desk.list_studies(cursor=cursor or None)
    return visit.page("studies", studies=found.items, cursor=found.next, later=bool(cursor))


@router.get("/studies/{id}/download/result")
async def download_result(visit: Here, id: str) -> Response:
    study, result = await visit.desk.info(id), await visit.desk.pooled_result(id, watched=True)
    if isinstance(result, Job):
        return visit.go(f"/jobs/{result.id}")
    return _attachment(result.to_json().encode(), f"{stem(study)}-result", "json")


@router.get("/studies/{id}/download/{to}")
async def download(visit: Here, id: str, to: str) -> Response:
    if to not in _MEDIA_TYPES:
        raise NotFoundError(to)
    study = await visit.desk.info(id)
    return _attachment(await visit.desk.export(id, to), stem(study), to)


@router.get("/studies/{id}/delete")
async def confirm_deletion(visit: Here, id: str) -> Response:
    study = await visit.desk.info(id)
    consequence = "Every version, every link and everyone's answers go with it."
    subject = study.name or "Untitled study"
    return visit.page("confirm", study=study, verb="Delete", subject=subject, consequence=consequence)


@router.post("/studies/{id}/delete")
async def delete(visit: Here, id: str) -> Response:
    await visit.desk.delete_study(id)
    return visit.go("/", notice="The study and its answers are deleted.")


def stem(study: StudyInfo) -> str:
    """Letters, digits and hyphens are safe in a header and on every file system."""
    plain = unicodedata.normalize("NFKD", study.name or "").encode("ascii", "ignore").decode()
    words = "-".join(re.findall("[a-z0-9]+", plain.lower().replace("'", "")))
    return f"{words[:60].rstrip('-') or 'study'}-v{study.version}"


def _attachment(content: bytes, name: str, suffix: str) -> Response:
    headers = {**rendering.HEADERS, "Content-Disposition": f'attachment; filename="{name}.{suffix}"'}
    return Response(content, headers=headers, media_type=_MEDIA_TYPES[suffix])
