"""A report as a response, for the API and the pages alike."""

from __future__ import annotations

from contextlib import suppress
from typing import Annotated, Any

from fastapi import Depends, Query, Request, Response

from service.api import privacy
from service.api.uploads import XLSX
from service.desk import ReportFormat

MEDIA_TYPES: dict[ReportFormat, str] = {"html": "text/html", "json": "application/json", "xlsx": XLSX}
FILES: dict[int | str, dict[str, Any]] = {200: {"content": {kind: {} for kind in MEDIA_TYPES.values()}}}
_HEADERS = {
    **privacy.HEADERS,
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'unsafe-inline'; form-action 'none'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "X-Robots-Tag": "noindex",
    "Vary": "Accept",
}


def respond(content: bytes, to: ReportFormat, stem: str = "report") -> Response:
    disposition = f'{"inline" if to == "html" else "attachment"}; filename="{stem}.{to}"'
    return Response(content, 200, {**_HEADERS, "Content-Disposition": disposition}, MEDIA_TYPES[to])


async def _wanted(
    request: Request,
    format: Annotated[ReportFormat | None, Query(description="If absent, by `Accept`, or else HTML.")] = None,
) -> ReportFormat:
    qualities = dict(map(_quality, request.headers.get("accept", "").lower().split(",")))

    def rank(to: ReportFormat) -> tuple[float, int]:
        """The closest range sets a type's quality, and breaks a tie."""
        ranges = MEDIA_TYPES[to], f"{MEDIA_TYPES[to].partition('/')[0]}/*", "*/*"
        return next(((qualities[one], -k) for k, one in enumerate(ranges) if one in qualities), (0.0, 0))

    return format or max(MEDIA_TYPES, key=rank)


def _quality(entry: str) -> tuple[str, float]:
    media_type, *parameters = (part.strip() for part in entry.split(";"))
    with suppress(ValueError):
        return media_type, next((float(one[2:]) for one in parameters if one.startswith("q=")), 1.0)
    return media_type, 0.0


Wanted = Annotated[ReportFormat, Depends(_wanted)]
