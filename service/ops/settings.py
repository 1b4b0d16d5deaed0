"""What an operator can set. Each field is read from `ASPIRA_<FIELD>`."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

import platformdirs
from pydantic import BaseModel, ConfigDict, Field, SecretStr, ValidationError, field_validator

KEY_FORM = re.compile(r"[!-~]+")
"""What can stand in an `Authorization` header: visible ASCII."""


class SettingsError(ValueError):
    """The service cannot start as it is set up. The message gives the remedy."""


class Settings(BaseModel):
    """One server's configuration, read once at start. `create_app` hands it to every part."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    api_key: SecretStr | None = None
    """If `None`, the key that is kept in `data_dir`."""
    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("aspira", appauthor=False))
    database_url: SecretStr | None = None
    """If `None`, SQLite in `data_dir`."""
    public_url: str | None = None
    """Where people reach the service, without a closing slash. If `None`, where the request came to."""
    max_body_bytes: int = Field(default=50_000_000, gt=0)
    max_solve_seconds: float = Field(default=60, gt=0)
    solve_grace_seconds: float = Field(default=60, gt=0)
    concurrent_solves: int = Field(default_factory=lambda: os.cpu_count() or 1, gt=0)
    max_request_draws: int = Field(default=5_000, ge=0)
    max_job_seconds: float = Field(default=3_600, gt=0)
    concurrent_jobs: int = Field(default_factory=lambda: max(2, (os.cpu_count() or 1) // 2), ge=0)
    job_lease_seconds: float = Field(default=10, gt=0)
    keep_jobs_days: float = Field(default=7, gt=0, le=36_500)
    cluster: str | None = None
    """The address of a Dask scheduler. If `None`, jobs run on this machine."""
    max_waiting_solves: int = Field(default=500, ge=0)
    max_queued_jobs: int = Field(default=1_000, gt=0)
    drain_seconds: float = Field(default=0, ge=0)
    shutdown_seconds: float = Field(default=25, gt=0)
    log_format: Literal["json", "text"] | None = None
    """If `None`, text on a terminal and JSON elsewhere."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("api_key")
    @classmethod
    def _sendable(cls, key: SecretStr | None) -> SecretStr | None:
        if key is not None and not KEY_FORM.fullmatch(key.get_secret_value()):
            raise ValueError("a key is made of visible ASCII characters, without spaces")
        return key

    @field_validator("public_url")
    @classmethod
    def _linkable(cls, url: str | None) -> str | None:
        if url is not None and not re.fullmatch(r"https?://[^\s/?#]+[^\s?#]*", url):
            raise ValueError("an address looks like https://plans.example.org, with or without a path")
        return url and url.rstrip("/")

    @field_validator("cluster")
    @classmethod
    def _reachable(cls, address: str | None) -> str | None:
        found = re.fullmatch(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9a-fA-F:.]+\]):([0-9]{1,5})", address or "")
        if address is not None and not (found and 0 < int(found[1]) < 2**16):
            raise ValueError("a scheduler's address looks like tcp://HOST:8786 or tls://HOST:8786")
        return address

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Settings:
        """An empty variable counts as unset, so an empty key never opens the service."""
        given = {field: environment.get(variable(field), "").strip() for field in cls.model_fields}
        try:
            return cls.model_validate({field: value for field, value in given.items() if value})
        except ValidationError as error:
            first = error.errors()[0]
            field = str(first["loc"][0])
            value = "" if field in ("api_key", "database_url") else f"={given[field]}"
            reason = first["msg"].removeprefix("Value error, ")
            raise SettingsError(f"{variable(field)}{value}: {reason}. Correct it or unset it.") from None


def variable(field: str) -> str:
    return f"ASPIRA_{field.upper()}"
