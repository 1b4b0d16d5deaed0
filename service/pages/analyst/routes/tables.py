"""A stored study's tables: each can be downloaded, or replaced without touching the rest."""

from __future__ import annotations

from collections.abc import Sequence
from textwrap import shorten

from fastapi import APIRouter, Response

from aspira import SolverError, StudyError
from aspira.study import Fault
from service.app.tasks.tables import SentTable
from service.errors import NotFoundError, faults_of
from service.pages import rendering
from service.pages.analyst import table_form
from service.pages.analyst.context import CurrentPage, PageContext, SignedInRoute
from service.pages.analyst.excerpts import with_excerpts
from service.web.responses import download, safe_stem

router = APIRouter(route_class=SignedInRoute)


@router.get("/studies/{id}/tables")
async def listing(page: CurrentPage, id: str) -> Response:
    study = await page.services.studies.info(id)
    return page.render("tables", study=study, tables=await page.services.tables.previews(id))


@router.get("/studies/{id}/tables/{name}/download")
async def download_table(page: CurrentPage, id: str, name: str) -> Response:
    content = await page.services.tables.as_csv(id, name)
    return download(content, safe_stem(name, "table"), "csv", rendering.HEADERS)


@router.get("/studies/{id}/tables/{name}")
async def replace_form(page: CurrentPage, id: str, name: str) -> Response:
    return await _form(page, id, name)


@router.post("/studies/{id}/tables/{name}")
async def replace(page: CurrentPage, id: str, name: str) -> Response:
    before, sent = await page.services.studies.info(id), await table_form.sent_table(page)
    try:
        saved = await page.services.tables.replace(id, name, table_form.require_table(sent))
    except (StudyError, SolverError) as error:
        return await _form(page, id, name, sent, faults_of(error))
    notice = "Nothing differs, so there is no new version."
    if saved.version != before.version:
        # What the reader left out or guessed must not pass unseen. A cookie has room for only so much.
        notes = " ".join((await page.services.tables.reading(table_form.require_table(sent))).notes)
        notice = f"The table is replaced, in version {saved.version}. {shorten(notes, 400, placeholder=' …')}"
    return page.redirect(f"/studies/{id}/tables", notice=notice)


async def _form(
    page: PageContext, id: str, name: str, sent: SentTable | None = None, faults: Sequence[Fault] = ()
) -> Response:
    if (table := (await page.services.tables.previews(id)).get(name)) is None:
        raise NotFoundError(name)
    return page.render(
        "replace_table",
        422 if faults else 200,
        study=await page.services.studies.info(id),
        table_name=name,
        table=table,
        faults=with_excerpts(table_form.for_the_page(faults)),
        **table_form.source_context(page, sent, await page.services.tables.reading(sent) if sent else None),
    )
