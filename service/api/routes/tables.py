"""One table of a stored study."""

from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from service.api import problems
from service.api.openapi import TABLE_BODY, LocaleQuery
from service.app.studies import StudyInfo
from service.web.context import AppServices
from service.web.responses import download, safe_stem
from service.web.uploads import TableBody

router = APIRouter(prefix="/v1/studies", tags=["Stored studies"], responses=problems.documented(404, 422))


@router.get(
    "/{id}/tables/{name}",
    summary="Get a table",
    response_class=Response,
    responses={200: {"content": {"text/csv": {}}}},
)
async def get_table(
    id: str,
    name: str,
    services: AppServices,
    version: Annotated[int | None, Query(description="The latest if absent.")] = None,
    locale: LocaleQuery = None,
) -> Response:
    """As CSV. Text that a spreadsheet would run as a formula has an apostrophe before it."""
    return download(await services.tables.as_csv(id, name, version, locale), safe_stem(name, "table"), "csv")


@router.put(
    "/{id}/tables/{name}",
    summary="Replace a table",
    openapi_extra=TABLE_BODY,
    responses=problems.documented(400, 413, 415),
)
async def replace_table(
    id: str,
    name: str,
    sent: TableBody,
    services: AppServices,
    sheet: Annotated[str | None, Query(description="The workbook's sheet, if it has several.")] = None,
    decimal: Annotated[Literal[".", ","] | None, Query(description="The decimal mark, if unclear.")] = None,
    dates: Annotated[
        Literal["day-first", "month-first"] | None, Query(description="How 01/02/2026 is written.")
    ] = None,
) -> StudyInfo:
    """Makes a version that differs only in this table's cells. Its key, label and default stay."""
    return await services.tables.replace(id, name, replace(sent, sheet=sheet, decimal=decimal, dates=dates))
