"""The tables. A change here needs a migration."""

from __future__ import annotations

import json
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa


class UtcDateTime(sa.TypeDecorator[datetime]):
    """A time in UTC. SQLite forgets the zone, and PostgreSQL answers in the connection's."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


class JsonText(sa.TypeDecorator[Any]):
    """JSON as ASCII text, which keeps the order of keys and any character on every database."""

    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: sa.Dialect) -> str:
        return json.dumps(value, allow_nan=False)

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> Any:
        return None if value is None else json.loads(value)


metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(referred_table_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    }
)

studies = sa.Table(
    "studies",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("id", sa.String(32), nullable=False, unique=True),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("created", UtcDateTime, nullable=False),
)

# A row never changes, except that a job may once add plans to its groundwork.
# The large columns come last, because SQLite reads a row from its start.
versions = sa.Table(
    "versions",
    metadata,
    sa.Column("study_id", sa.ForeignKey("studies.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True),
    sa.Column("created", UtcDateTime, nullable=False),
    sa.Column("name", JsonText, nullable=False),
    sa.Column("groundwork", sa.Text, nullable=False),
    sa.Column("outline", sa.Text, nullable=False),
    sa.Column("labels", sa.Text, nullable=False),
    sa.Column("document", sa.Text, nullable=False),
)

interviews = sa.Table(
    "interviews",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("id", sa.String(32), nullable=False, unique=True),
    sa.Column("study_id", sa.String(32), nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("person", JsonText, nullable=False),
    sa.Column("person_key", sa.String(64), nullable=False),
    sa.Column("token_hash", sa.String(64), unique=True),  # Null once revoked.
    sa.Column("updated", UtcDateTime, nullable=False),
    sa.Column("round", sa.Integer, nullable=False, server_default="1"),
    sa.ForeignKeyConstraint(
        ["study_id", "version"], ["versions.study_id", "versions.version"], ondelete="CASCADE"
    ),
    sa.UniqueConstraint("study_id", "person_key"),
)

answers = sa.Table(
    "answers",
    metadata,
    sa.Column("interview_id", sa.ForeignKey("interviews.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("question_id", sa.String(64), primary_key=True),
    sa.Column("value", JsonText, nullable=False),  # JSON's null is a skip.
    sa.Column("round", sa.Integer, nullable=False, server_default="1"),  # In which it was last given.
    # Its place among the interview's answers, which a revision keeps. It is 0 in those of earlier releases.
    sa.Column("turn", sa.Integer, nullable=False, server_default="0"),
)

# The first round has no row.
rounds = sa.Table(
    "rounds",
    metadata,
    sa.Column("study_id", sa.ForeignKey("studies.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("started", UtcDateTime, nullable=False),
    sa.Column("show_group", sa.Boolean, nullable=False),
    sa.Column("removals", sa.Integer, nullable=False),  # During it, of people who had answered.
)

# Who was in each round that has ended, and on which version.
past_interviews = sa.Table(
    "past_interviews",
    metadata,
    sa.Column("interview_id", sa.ForeignKey("interviews.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("round", sa.Integer, primary_key=True),
    sa.Column("version", sa.Integer, nullable=False),
)

# Answers that were given again in a later round.
past_answers = sa.Table(
    "past_answers",
    metadata,
    sa.Column("interview_id", sa.ForeignKey("interviews.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("question_id", sa.String(64), primary_key=True),
    sa.Column("round", sa.Integer, primary_key=True),
    sa.Column("value", JsonText, nullable=False),
)

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("id", sa.String(32), nullable=False, unique=True),
    sa.Column("study_id", sa.String(32), nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("kind", sa.String(16), nullable=False),
    sa.Column("digest", sa.String(64), nullable=False),
    sa.Column("state", sa.String(16), nullable=False, index=True),
    sa.Column("progress", sa.Double, nullable=False),
    sa.Column("doing", sa.Text),
    sa.Column("attempt", sa.Integer, nullable=False),
    sa.Column("deaths", sa.Integer, nullable=False),
    sa.Column("lease_end", sa.Double),  # In seconds since 1970, by the database's clock.
    sa.Column("created", UtcDateTime, nullable=False),
    sa.Column("finished", UtcDateTime, index=True),
    sa.Column("error", JsonText, nullable=False),
    sa.Column("inputs", sa.Text, nullable=False),
    sa.Column("result", sa.Text),
    sa.Column("report", sa.Text),  # Or the front, in a job of that kind.
    # A stop was asked for. A job that is done has it only if its work was cut short.
    sa.Column("stopped", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("score", sa.Double),
    sa.Column("gap", sa.Double),
    sa.Column("seconds", sa.Double),
    sa.ForeignKeyConstraint(
        ["study_id", "version"], ["versions.study_id", "versions.version"], ondelete="CASCADE"
    ),
    sa.Index(None, "study_id", "digest"),
)

shared = sa.Table(
    "shared",
    metadata,
    sa.Column("name", sa.String(32), primary_key=True),
    sa.Column("value", sa.Text, nullable=False),
)


def now() -> datetime:
    return datetime.now(UTC)


def possible_id(text: str) -> str:
    """Text that cannot be an id matches nothing. PostgreSQL would fail on some of it."""
    return text if text.isascii() and text.isalnum() else ""
