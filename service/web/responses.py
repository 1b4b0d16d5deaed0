"""Files as responses, and the headers that keep a response private."""

from collections.abc import Mapping

from fastapi import Response

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MEDIA_TYPES = {
    "html": "text/html",
    "json": "application/json",
    "yaml": "application/yaml",
    "csv": "text/csv",
    "xlsx": XLSX,
    "lp": "text/plain",
    "mps": "text/plain",
}
PRIVATE = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer", "X-Content-Type-Options": "nosniff"}
"""Out of caches, and its address out of referrers."""


def download(content: bytes, stem: str, suffix: str, headers: Mapping[str, str] = PRIVATE) -> Response:
    """A browser shows HTML, and saves any other file."""
    disposition = f'{"inline" if suffix == "html" else "attachment"}; filename="{stem}.{suffix}"'
    return Response(content, 200, {**headers, "Content-Disposition": disposition}, MEDIA_TYPES[suffix])
