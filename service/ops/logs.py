"""The server's log: a line of JSON for each record, or text on a terminal. It holds no token and no key.

Operators filter on a record's `logger`, so a logger keeps its released name wherever its module lives.
"""

from __future__ import annotations

import json
import logging
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType
from urllib.parse import quote

from service.ops.settings import Settings
from service.ops.tokens import TOKEN_FORM

_SHORTEST_KEY = 8
# A token's place in an address is hidden too, whatever stands there: a mangled token is most of a token.
_TOKEN = re.compile(rf"{TOKEN_FORM.pattern}|(?:(?<=/i/)|(?<=/v1/interviews/))(?!\{{token\}})[^/\s\"]+")
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_keys: set[re.Pattern[str]] = set()
_context: ContextVar[Mapping[str, object]] = ContextVar("context", default=MappingProxyType({}))


def start(settings: Settings) -> None:
    """Log to standard error, unless the program that hosts the service has set up a log of its own."""
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    handler = logging.StreamHandler()
    handler.setFormatter(_LogFormatter(settings.log_format or ("text" if is_terminal else "json")))
    if not logging.root.handlers:
        logging.root.addHandler(handler)
        logging.captureWarnings(True)
    logging.getLogger("service").setLevel(settings.log_level.upper())
    # Filters on the loggers hold for any handler, however uvicorn is started.
    for name in ("uvicorn.access", "uvicorn.error", "uvicorn.asgi"):
        logging.getLogger(name).addFilter(_without_secrets)


def hide_key(key: str) -> None:
    """A short key is hidden only as a whole word, or it would blot out the log and give itself away."""
    forms = f"{re.escape(key)}|{re.escape(quote(key))}"
    _keys.add(re.compile(forms if len(key) >= _SHORTEST_KEY else rf"(?<!\w)(?:{forms})(?!\w)"))


@contextmanager
def about(**fields: object) -> Iterator[None]:
    """Every record of the block carries these fields."""
    token = _context.set({**_context.get(), **fields})
    try:
        yield
    finally:
        _context.reset(token)


def _redacted(text: str) -> str:
    for key in tuple(_keys):
        text = key.sub("[key]", text)
    return _TOKEN.sub("[token]", text)


class _LogFormatter(logging.Formatter):
    """A record's `details`, given in `extra`, repeat its message for programs, so text leaves them out."""

    def __init__(self, form: str) -> None:
        super().__init__()
        self._form = form

    def format(self, record: logging.LogRecord) -> str:
        time, context = datetime.fromtimestamp(record.created, UTC), _context.get()
        trace = self.formatException(record.exc_info) if record.exc_info else record.exc_text
        if self._form == "text":
            ids = "".join(f" {name}={value}" for name, value in context.items())
            line = f"{time.astimezone():%Y-%m-%d %H:%M:%S} {record.levelname} {record.getMessage()}{ids}"
            text = _redacted(f"{line}\n{trace}" if trace else line)
            return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)
        fields = {
            "time": time.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **context,
            **getattr(record, "details", {}),
            **({"exception": trace} if trace else {}),
        }
        return json.dumps({name: _redacted_value(value) for name, value in fields.items()})


def _without_secrets(record: logging.LogRecord) -> bool:
    record.msg = _redacted_value(record.msg)
    if isinstance(record.args, tuple):  # Uvicorn's own formatter unpacks these, so they stay apart.
        record.args = tuple(map(_redacted_value, record.args))
    if record.exc_info:
        record.exc_text = _redacted(logging.Formatter().formatException(record.exc_info))
        record.exc_info = None
    return True


def _redacted_value(value: object) -> object:
    return value if isinstance(value, int | float) or (text := _redacted(str(value))) == str(value) else text
