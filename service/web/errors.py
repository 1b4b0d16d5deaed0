"""Errors with an HTTP status, which the API sends as a problem document and the pages show as a page."""

from __future__ import annotations

import logging
from dataclasses import dataclass

from starlette.exceptions import HTTPException

from service.errors import BusyError
from service.store.database import OUTAGES, reason

TRANSIENT_ERRORS = (BusyError, *OUTAGES)
_log = logging.getLogger("service.setbacks")  # As released: operators filter by it.


class Refusal(HTTPException):
    """An error whose `detail` is written for the client."""


@dataclass(frozen=True)
class TransientFailure:
    """What a client is told of a failure that passes by itself."""

    status: int
    problem: str
    retry_seconds: int

    @classmethod
    def of(cls, error: Exception) -> TransientFailure:
        """For one of `TRANSIENT_ERRORS`."""
        if isinstance(error, BusyError):
            return cls(429, str(error), error.retry_seconds)
        _log.error("The database failed: %s", reason(error))
        return cls(503, "The database is not available.", 5)

    @property
    def detail(self) -> str:
        return f"{self.problem} Try again in {self.retry_seconds} seconds."

    @property
    def headers(self) -> dict[str, str]:
        return {"Retry-After": str(self.retry_seconds)}
