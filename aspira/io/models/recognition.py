"""Tells an LP or MPS file by its content."""

from __future__ import annotations

import re

from aspira.io.text import decode
from aspira.study import StudyError

LP_START = re.compile(r"(?:\s|\\[^\n]*+)*+(?:min|max)(?:imi[sz]e|imum)?(?=\s)(?![ \t]*+:)", re.IGNORECASE)
_LP_PART = re.compile(r"\n[ \t]*+(?:subject to|such that|s\.t\.|st\s|end\s*+\Z)|\A\s*+\\", re.IGNORECASE)
_MPS_START = re.compile(
    r"(?:\s|\*[^\n]*+)*+"
    r"(?:(?:NAME|OBJSENSE?|OBJNAME)(?=\s)[^\n]*+\n(?:[^\n]*+\n){0,20}?)?[ \t]*+ROWS[ \t]*+\n",
    re.IGNORECASE,
)
GZIP = b"\x1f\x8b"


def is_model(data: bytes | str) -> bool:
    """Whether content with no telling name is an LP or MPS file. Nothing else is taken gzipped."""
    if isinstance(data, bytes) and data.startswith(GZIP):
        return True
    try:
        text = decode(data)
    except StudyError:
        return False
    return bool(_MPS_START.match(text) or (LP_START.match(text) and _LP_PART.search(text)))
