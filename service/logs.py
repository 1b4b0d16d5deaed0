"""Keeps interview tokens out of the server's log."""

from __future__ import annotations

import logging
import re

from service.desk import tokens

# A token's place in an address is hidden too, whatever stands there: a mangled token is most of a token.
_SECRET = re.compile(rf"{tokens.FORM.pattern}|(?:(?<=/i/)|(?<=/v1/interviews/))[^/\s\"]+")


def hide_tokens() -> None:
    """Filters on the loggers hold for any handler, however uvicorn is started."""
    for name in ("uvicorn.access", "uvicorn.error", "uvicorn.asgi"):
        logging.getLogger(name).addFilter(_without_tokens)


def _without_tokens(record: logging.LogRecord) -> bool:
    record.msg = _hidden(record.msg)
    if isinstance(record.args, tuple):  # Uvicorn's own formatter unpacks these, so they stay apart.
        record.args = tuple(map(_hidden, record.args))
    if record.exc_info:
        record.exc_text = str(_hidden(logging.Formatter().formatException(record.exc_info)))
        record.exc_info = None
    return True


def _hidden(value: object) -> object:
    hidden, count = _SECRET.subn("[token]", str(value))
    return hidden if count else value
