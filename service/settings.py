"""What an operator can set. Each field is read from `ASPIRA_<FIELD>`."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from pathlib import Path

import platformdirs
from pydantic import BaseModel, ConfigDict, Field, SecretStr, ValidationError, field_validator

KEY_FORM = re.compile(r"[!-~]+")
"""What can stand in an `Authorization` header: visible ASCII."""


class SettingsError(ValueError):
    """The service cannot start as it is set up. The message gives the remedy."""


class Settings(BaseModel):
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
