"""A report as a response, in the format that the request asks for."""

from __future__ import annotations

from contextlib import suppress
from typing import Annotated, Any, get_args

from fastapi import Depends, Query, Request, Response

from service.app.tasks.solving import ReportFormat
from service.web.responses import MEDIA_TYPES, PRIVATE, download

_FORMATS: tuple[ReportFormat, ...] = get_args(ReportFormat)
FILES: dict[int | str, dict[str, Any]] = {200: {"content": {MEDIA_TYPES[to]: {} for to in _FORMATS}}}
_HEADERS = {
    **PRIVATE,
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'unsafe-inline'; form-action 'none'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "X-Robots-Tag": "noindex",
    "Vary": "Accept",
}


def respond(content: bytes, to: ReportFormat, stem: str = "report") -> Response:
    return download(content, stem, to, _HEADERS)


async def _negotiate(
    request: Request,
    format: Annotated[ReportFormat | None, Query(description="If absent, by `Accept`, or else HTML.")] = None,
) -> ReportFormat:
    qualities = dict(map(_quality, request.headers.get("accept", "").lower().split(",")))

    def rank(to: ReportFormat) -> tuple[float, int]:
        """The closest range sets a type's quality, and breaks a tie."""
        ranges = MEDIA_TYPES[to], f"{MEDIA_TYPES[to].partition('/')[0]}/*", "*/*"
        return next(((qualities[one], -k) for k, one in enumerate(ranges) if one in qualities), (0.0, 0))

    return format or max(_FORMATS, key=rank)


def _quality(entry: str) -> tuple[str, float]:
    media_type, *parameters = (part.strip() for part in entry.split(";"))
    with suppress(ValueError):
        return media_type, next((float(one[2:]) for one in parameters if one.startswith("q=")), 1.0)
    return media_type, 0.0


RequestedFormat = Annotated[ReportFormat, Depends(_negotiate)]
Names = Annotated[bool, Query(description="If false, people are numbered and not named.")]
