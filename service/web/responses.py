"""Files as responses, and the headers that keep a response private."""

import re
import unicodedata
from collections.abc import Mapping

from fastapi import Response

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MEDIA_TYPES = {
    "html": "text/html",
    "json": "application/json",
    "yaml": "application/yaml",
    "csv": "text/csv",
    "xlsx": XLSX,
    "txt": "text/plain",
    "lp": "text/plain",
    "mps": "text/plain",
}
PRIVATE = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer", "X-Content-Type-Options": "nosniff"}
"""Out of caches, and its address out of referrers."""


def safe_stem(name: str, otherwise: str) -> str:
    """Letters, digits and hyphens are safe in a header and on every file system."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = "-".join(re.findall("[a-z0-9]+", plain.lower().replace("'", "")))
    return words[:60].rstrip("-") or otherwise


def download(content: bytes, stem: str, suffix: str, headers: Mapping[str, str] = PRIVATE) -> Response:
    """A browser shows HTML, and saves any other file."""
    disposition = f'{"inline" if suffix == "html" else "attachment"}; filename="{stem}.{suffix}"'
    return Response(content, 200, {**headers, "Content-Disposition": disposition}, MEDIA_TYPES[suffix])
