"""Failures that pass by themselves, in one form for the API and the pages."""

from __future__ import annotations

import logging
from dataclasses import dataclass

from service.queues import BusyError
from service.store.database import OUTAGES, reason

SETBACKS = (BusyError, *OUTAGES)
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Setback:
    status: int
    problem: str
    retry_seconds: int

    @classmethod
    def of(cls, error: Exception) -> Setback:
        """For one of `SETBACKS`."""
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
