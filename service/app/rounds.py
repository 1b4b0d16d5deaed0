"""Rounds of a study's interviews: starting one, what people are shown in it, and what moved."""

from __future__ import annotations

import json
import threading
from dataclasses import dataclass
from datetime import datetime
from functools import cache, partial

from cachetools import LRUCache

from aspira import Study, StudyError
from aspira.interview import GroupAnswers, Interview, Movement, PersonRounds, movement, require_own_levels
from service.app.studies import StudyService
from service.errors import NotFoundError, OutdatedError
from service.store.database import Database, Transaction
from service.store.rounds import RoundAnswers, StoredRound
from service.workers.runner import in_thread

MOST_ROUNDS = 100
_FEWEST_AFTER_REMOVAL = 10
"""Among fewer, the change in the group's figures would tell what the person who was removed had said."""
_CACHED_GROUPS = 8


@dataclass(frozen=True)
class RoundInfo:
    number: int
    version: int
    """The latest version that anyone in it was asked about."""
    started: datetime
    ended: datetime | None
    show_group: bool
    people: int


class RoundService:
    """The first round begins with the study, and the analyst starts each later one. Nothing solves."""

    def __init__(self, database: Database, studies: StudyService) -> None:
        self._database, self._studies = database, studies
        self._groups = LRUCache[str, tuple[StoredRound, GroupAnswers]](_CACHED_GROUPS)
        self._groups_lock, self._loading = threading.Lock(), threading.Lock()

    @in_thread
    def start(self, study_id: str, *, show_group: bool = False, after: int | None = None) -> RoundInfo:
        """Raises `OutdatedError` if it is to come `after` a round that is no longer the current one."""
        with self._database.writing() as tx:
            version, current = tx.studies.lock(study_id), tx.rounds.current(study_id)
            if after not in (None, current):
                raise OutdatedError
            if current >= MOST_ROUNDS:
                problem = f"The study has had {MOST_ROUNDS} rounds, which is the limit."
                raise StudyError.at("rounds", problem, "Store it as a new study, and invite people to that.")
            outline = tx.studies.get(study_id, version, "outline")["outline"]
            require_own_levels(Study.model_validate(json.loads(outline)))
            tx.rounds.start(study_id, current + 1, version, show_group=show_group)
            return _rounds(tx, study_id)[-1]

    @in_thread
    def of_study(self, study_id: str) -> list[RoundInfo]:
        """The first comes first."""
        with self._database.reading() as tx:
            return _rounds(tx, study_id)

    @in_thread
    def moved(self, study_id: str, number: int) -> Movement:
        """Since the end of the round before. Each person's answers are read on the version that they had."""
        with self._database.reading() as tx:
            now, earlier = tx.rounds.answers(study_id, number), tx.rounds.answers(study_id, number - 1)
        outline = cache(partial(self._studies.outline, study_id))

        def interview(one: RoundAnswers) -> Interview:
            return Interview(outline(one.version).study, outline(one.version).setup, one.answers)

        def both(before: RoundAnswers | None, after: RoundAnswers) -> PersonRounds:
            latest = interview(after)
            if before is None:
                return PersonRounds(after.person, None, latest)
            return PersonRounds(after.person, latest if before == after else interview(before), latest)

        return movement(both(earlier.get(id), one) for id, one in now.items() if one.answers)

    def group(self, study_id: str, number: int) -> GroupAnswers | None:
        """The answers as they stood when a round began, if it shows them. It blocks."""
        if number == 1:
            return None
        with self._database.reading() as tx:
            row = tx.rounds.get(study_id, number)
        if row is None or not row.show_group:
            return None
        if group := self._known(study_id, row):
            return group
        # Everyone opens their link at about the same time, and one reading serves them all.
        with self._loading:
            if group := self._known(study_id, row):
                return group
            with self._database.reading() as tx:
                answers = {id: one.answers for id, one in tx.rounds.answers(study_id, number - 1).items()}
                removals = (tx.rounds.get(study_id, number) or row).removals
            group = GroupAnswers(answers, _FEWEST_AFTER_REMOVAL) if removals else GroupAnswers(answers)
            with self._groups_lock:
                self._groups[study_id] = row, group
            return group

    def _known(self, study_id: str, row: StoredRound) -> GroupAnswers | None:
        with self._groups_lock:
            found = self._groups.get(study_id)
        return found[1] if found and found[0] == row else None


def numbered(rounds: list[RoundInfo], number: int) -> RoundInfo:
    if not 0 < number <= len(rounds):
        raise NotFoundError(f"The study has no such round. Its latest is {len(rounds)}.")
    return rounds[number - 1]


def _rounds(tx: Transaction, study_id: str) -> list[RoundInfo]:
    study, later = tx.studies.get(study_id), tx.rounds.of_study(study_id)
    first = StoredRound(1, 1 if later else study["version"], study["created"], show_group=False, removals=0)
    sizes, ends = tx.rounds.sizes(study_id), [*(one.started for one in later), None]
    return [
        RoundInfo(one.number, version, one.started, ended, one.show_group, people)
        for one, ended in zip([first, *later], ends, strict=True)
        for people, version in [sizes.get(one.number, (0, one.version))]
    ]
