"""Statements on interviews and their answers."""

from __future__ import annotations

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

import sqlalchemy as sa
from pydantic import JsonValue

from service.errors import NotFoundError
from service.store.tables import answers, interviews, now, past_answers, possible_id

_NO_INTERVIEW = "This study has no such interview. It may have been removed."
_NO_LINK = "This link opens no interview. It may be cut short, or withdrawn. Ask its sender for a new one."

# One statement reads an interview with its answers, so they are of one instant on every database.
_WITH_ANSWERS = (
    sa.select(interviews, answers.c.question_id, answers.c.value, answers.c.round.label("given_in"))
    .outerjoin_from(interviews, answers)
    .order_by(interviews.c.number, answers.c.turn, answers.c.question_id)
)


@dataclass(frozen=True)
class StoredInterview:
    id: str
    study_id: str
    version: int
    person: str
    revoked: bool
    updated: datetime
    round: int
    answers: dict[str, JsonValue] = field(default_factory=dict)
    """In the order in which they were first given."""
    carried: set[str] = field(default_factory=set)
    """The ids of the answers that were last given in an earlier round."""


@dataclass(frozen=True)
class Turnout:
    invited: int
    answered: int
    """How many have answered anything in the current round."""
    behind: int
    """How many are on an earlier version than the latest."""


class InterviewRepository:
    """Tokens come and go in the clear here, and only their hashes reach the database."""

    def __init__(self, connection: sa.Connection) -> None:
        self._execute = connection.execute

    def add(
        self, study_id: str, version: int, in_round: int, people: Sequence[tuple[str, str, str]]
    ) -> list[str]:
        """Each of `people` is a name, its key and a token. Gives their interviews' ids."""
        ids = [secrets.token_hex(12) for _ in people]
        rows = [
            {"id": id, "person": person, "person_key": _hashed(key), "token_hash": _hashed(token)}
            for id, (person, key, token) in zip(ids, people, strict=True)
        ]
        shared = {"study_id": study_id, "version": version, "round": in_round, "updated": now()}
        self._execute(interviews.insert(), [shared | row for row in rows])
        return ids

    def people(self, study_id: str) -> Sequence[str]:
        return self._execute(sa.select(interviews.c.person).filter_by(study_id=study_id)).scalars().all()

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

    def of_study(self, study_id: str, part: range | None = None) -> list[StoredInterview]:
        """All, or those at some places in the order of invitation."""
        ours = interviews.c.study_id == possible_id(study_id)
        if part is None:
            return self._where(ours)
        some = (
            sa.select(interviews.c.id).where(ours).order_by(interviews.c.number).slice(part.start, part.stop)
        )
        return self._where(interviews.c.id.in_(self._execute(some).scalars().all()))

    def name(self, study_id: str, interview_id: str) -> str:
        one = sa.select(interviews.c.person).filter_by(
            study_id=possible_id(study_id), id=possible_id(interview_id)
        )
        if (person := self._execute(one).scalar()) is None:
            raise NotFoundError(_NO_INTERVIEW)
        return str(person)

    def turnout(self, study_id: str, latest: int) -> Turnout:
        given_now = sa.exists().where(
            answers.c.interview_id == interviews.c.id, answers.c.round == interviews.c.round
        )
        counts = sa.select(
            sa.func.count(),
            sa.func.count().filter(given_now),
            sa.func.count().filter(interviews.c.version < latest),
        )
        return Turnout(*self._execute(counts.where(interviews.c.study_id == study_id)).one())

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
        # This locks the interview's row, so its writers take turns, and no revocation or round slips between.
        touch = interviews.update().where(interviews.c.token_hash == _hashed(token)).values(updated=now())
        if row := self._execute(touch.returning(interviews.c.id, interviews.c.round)).first():
            key = {"interview_id": row.id, "question_id": question_id}
            if row.round > 1:
                names = past_answers.c.keys()
                earlier = (
                    sa.select(*(answers.c[name] for name in names))
                    .filter_by(**key)
                    .where(answers.c.round < row.round)
                )
                self._execute(past_answers.insert().from_select(names, earlier))
            given = {"value": value, "round": row.round}
            if not self._execute(answers.update().filter_by(**key), given).rowcount:
                count = sa.select(sa.func.count()).where(answers.c.interview_id == row.id)
                turn = self._execute(count).scalar_one() + 1
                self._execute(answers.insert(), {**key, **given, "turn": turn})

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
                    row.id,
                    row.study_id,
                    row.version,
                    row.person,
                    row.token_hash is None,
                    row.updated,
                    row.round,
                )
            if row.question_id is not None:
                found[row.id].answers[row.question_id] = row.value
                if row.given_in < row.round:
                    found[row.id].carried.add(row.question_id)
        return list(found.values())


def _hashed(text: str) -> str:
    # A token is 256 random bits, so it needs neither salt nor a slow hash.
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()
