"""Statements on rounds. Starting one copies no answer: each is kept aside when a later round replaces it."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa
from pydantic import JsonValue

from service.store.tables import answers, interviews, now, past_answers, past_interviews, possible_id, rounds


@dataclass(frozen=True)
class StoredRound:
    """Any but the first, which began with the study."""

    number: int
    version: int
    started: datetime
    show_group: bool
    removals: int


@dataclass(frozen=True)
class RoundAnswers:
    """One person's, at the end of a round or so far in it."""

    person: str
    version: int
    answers: dict[str, JsonValue]


class RoundRepository:
    """Whoever writes holds the study's lock."""

    def __init__(self, connection: sa.Connection) -> None:
        self._execute = connection.execute

    def of_study(self, study_id: str) -> list[StoredRound]:
        return self._where(rounds.c.study_id == possible_id(study_id))

    def get(self, study_id: str, number: int) -> StoredRound | None:
        return next(iter(self._where((rounds.c.study_id == study_id) & (rounds.c.number == number))), None)

    def current(self, study_id: str) -> int:
        latest = sa.select(sa.func.max(rounds.c.number)).where(rounds.c.study_id == study_id)
        return self._execute(latest).scalar() or 1

    def start(self, study_id: str, number: int, version: int, *, show_group: bool) -> None:
        """An answer locks its interview's row too, so it falls wholly in the old round or in the new."""
        ours = interviews.c.study_id == study_id
        ending = sa.select(interviews.c.id, interviews.c.round, interviews.c.version).where(ours)
        self._execute(past_interviews.insert().from_select(["interview_id", "round", "version"], ending))
        self._execute(interviews.update().where(ours).values(round=number, version=version))
        row = {"number": number, "version": version, "show_group": show_group, "removals": 0}
        self._execute(rounds.insert().values(study_id=study_id, started=now(), **row))

    def count_removal(self, study_id: str, interview_id: str) -> None:
        """If the interview was there when the current round began."""
        was_there = sa.exists().where(past_interviews.c.interview_id == possible_id(interview_id))
        current = rounds.update().filter_by(study_id=study_id, number=self.current(study_id))
        self._execute(current.where(was_there).values(removals=rounds.c.removals + 1))

    def sizes(self, study_id: str) -> dict[int, tuple[int, int]]:
        """For each round that has people: how many, and the latest version that any of them is on."""
        taking_part = _taking_part(study_id)
        sizes = sa.select(taking_part.c.round, sa.func.count(), sa.func.max(taking_part.c.version))
        rows = self._execute(sizes.group_by(taking_part.c.round))
        return {number: (people, version) for number, people, version in rows}

    def answers(self, study_id: str, number: int) -> dict[str, RoundAnswers]:
        """By interview, in the order of invitation."""
        part = _taking_part(study_id)
        people = sa.select(part).where(part.c.round == number).order_by(part.c.number)
        found = {row.id: RoundAnswers(row.person, row.version, {}) for row in self._execute(people)}
        # One statement, so that an answer which is set aside meanwhile is seen in one table or the other.
        given = sa.union_all(
            *(
                sa.select(table.c.interview_id, table.c.question_id, table.c.round, table.c.value)
                .join_from(table, interviews)
                .where(interviews.c.study_id == study_id, table.c.round <= number)
                for table in (past_answers, answers)
            )
        ).subquery()
        for interview_id, question_id, _, value in self._execute(
            given.select().order_by(given.c.round, given.c.question_id)
        ):
            if interview_id in found:
                found[interview_id].answers[question_id] = value
        return found

    def _where(self, condition: sa.ColumnElement[bool]) -> list[StoredRound]:
        columns = [column for column in rounds.c if column is not rounds.c.study_id]
        query = sa.select(*columns).where(condition).order_by(rounds.c.number)
        return [StoredRound(**row) for row in self._execute(query).mappings()]


def _taking_part(study_id: str) -> sa.Subquery:
    """A row for each interview in each of its rounds."""
    who = sa.select(interviews.c.id, interviews.c.number, interviews.c.person)
    who = who.where(interviews.c.study_id == study_id)
    past = who.add_columns(past_interviews.c.round, past_interviews.c.version).join(past_interviews)
    return sa.union_all(past, who.add_columns(interviews.c.round, interviews.c.version)).subquery()
