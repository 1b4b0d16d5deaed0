"""Statements on interviews and their answers."""

from __future__ import annotations

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa
from pydantic import JsonValue

from service.errors import NotFoundError
from service.store.tables import answers, interviews, now, possible_id

_NO_INTERVIEW = "This study has no such interview. It may have been removed."
_NO_LINK = "This link opens no interview. It may be cut short, or withdrawn. Ask its sender for a new one."

# One statement reads an interview with its answers, so they are of one instant on every database.
_WITH_ANSWERS = (
    sa.select(interviews, answers.c.question_id, answers.c.value)
    .outerjoin_from(interviews, answers)
    .order_by(interviews.c.number, answers.c.question_id)
)


@dataclass(frozen=True)
class StoredInterview:
    id: str
    study_id: str
    version: int
    person: str
    revoked: bool
    updated: datetime
    answers: dict[str, JsonValue]


class InterviewRepository:
    """Tokens come and go in the clear here, and only their hashes reach the database."""

    def __init__(self, connection: sa.Connection) -> None:
        self._execute = connection.execute

    def add(self, study_id: str, version: int, person: str, person_key: str, token: str) -> str:
        interview_id = secrets.token_hex(12)
        self._execute(
            interviews.insert().values(
                id=interview_id,
                study_id=study_id,
                version=version,
                person=person,
                person_key=_hashed(person_key),
                token_hash=_hashed(token),
                updated=now(),
            )
        )
        return interview_id

    def count(self, study_id: str) -> int:
        return self._execute(sa.select(sa.func.count()).where(interviews.c.study_id == study_id)).scalar_one()

    def has_answers(self, interview_id: str) -> bool:
        answered = sa.exists().where(answers.c.interview_id == possible_id(interview_id))
        return bool(self._execute(sa.select(answered)).scalar())

    def person(self, study_id: str, person_key: str) -> str | None:
        """The name under which someone was invited."""
        return self._execute(
            sa.select(interviews.c.person).where(
                interviews.c.study_id == study_id, interviews.c.person_key == _hashed(person_key)
            )
        ).scalar()

    def of_study(self, study_id: str) -> list[StoredInterview]:
        return self._where(interviews.c.study_id == possible_id(study_id))

    def of_token(self, token: str) -> StoredInterview:
        if not (found := self._where(interviews.c.token_hash == _hashed(token))):
            raise NotFoundError(_NO_LINK)
        return found[0]

    def set_token(self, study_id: str, interview_id: str, token: str | None) -> str:
        """Gives the person's name."""
        change = interviews.update().values(token_hash=token and _hashed(token))
        return self._change(change, study_id, interview_id)

    def delete(self, study_id: str, interview_id: str) -> None:
        self._change(interviews.delete(), study_id, interview_id)

    def put_answer(self, token: str, question_id: str, value: JsonValue) -> None:
        """Does nothing if the token no longer opens an interview."""
        # This locks the interview's row, so its writers take turns and a revocation cannot slip between.
        touch = interviews.update().where(interviews.c.token_hash == _hashed(token)).values(updated=now())
        if (interview_id := self._execute(touch.returning(interviews.c.id)).scalar()) is not None:
            key = {"interview_id": interview_id, "question_id": question_id}
            self._execute(answers.delete().filter_by(**key))
            self._execute(answers.insert(), {**key, "value": value})

    def _change(self, statement: sa.Update | sa.Delete, study_id: str, interview_id: str) -> str:
        one = statement.filter_by(study_id=possible_id(study_id), id=possible_id(interview_id))
        person: str | None = self._execute(one.returning(interviews.c.person)).scalar()
        if person is None:
            raise NotFoundError(_NO_INTERVIEW)
        return person

    def _where(self, condition: sa.ColumnElement[bool]) -> list[StoredInterview]:
        found: dict[str, StoredInterview] = {}
        for row in self._execute(_WITH_ANSWERS.where(condition)):
            if row.id not in found:
                found[row.id] = StoredInterview(
                    row.id, row.study_id, row.version, row.person, row.token_hash is None, row.updated, {}
                )
            if row.question_id is not None:
                found[row.id].answers[row.question_id] = row.value
        return list(found.values())


def _hashed(text: str) -> str:
    # A token is 256 random bits, so it needs neither salt nor a slow hash.
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()
