"""Invitations, and the interviews that their tokens open."""

from __future__ import annotations

import hashlib
import json
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from cachetools import LRUCache
from pydantic import JsonValue, TypeAdapter, ValidationError

from aspira import Study, StudyError
from aspira.interview import GroupAnswer, GroupAnswers, Interview, Progress, Review, require_own_levels
from aspira.study import Fault, Name, limits, person_key, show
from service.app.rounds import RoundService
from service.app.studies import Labels, StudyOutline, StudyService
from service.app.tasks.versions import panellists
from service.errors import NameTakenError
from service.ops.tokens import new_token
from service.store.database import Database
from service.store.interviews import StoredInterview, Turnout
from service.workers.runner import in_thread

MOST_LINES_AT_FAULT = 20
_NAME: TypeAdapter[str] = TypeAdapter(Name)


@dataclass(frozen=True)
class ListedPerson:
    """Someone to invite. The address is only handed back, and never stored."""

    name: str
    email: str = ""
    line: int | None = None
    """In a list."""

    def fault(self, problem: str, remedy: str) -> Fault:
        if self.line is None:
            return Fault("person", problem, remedy)
        return Fault("people", problem, remedy, f"line {self.line}", self.line)


@dataclass(frozen=True)
class Invitation:
    id: str
    person: str
    token: str = field(repr=False)


@dataclass(frozen=True)
class InterviewInfo:
    id: str
    person: str
    version: int
    revoked: bool
    progress: Progress
    updated: datetime
    """The time of the last answer, or else of the invitation."""
    round: int
    again: int
    """How many answers they have still to keep or change in sight of the group's."""


@dataclass(frozen=True)
class InterviewSession:
    """One person's interview as it stands. Its study has no model, so it cannot be solved."""

    person: str
    labels: Labels
    interview: Interview
    round: int = 1
    group: Mapping[str, GroupAnswer] = field(default_factory=dict)
    """Other people's answers by question, if the analyst chose to show them in this round."""

    @property
    def again(self) -> list[str]:
        """The ids of the answers that are still to be kept or changed in sight of the group's."""
        return _again(self.interview)


class InterviewService:
    """The analyst manages interviews by their ids, and a person answers one by its token. Nothing solves."""

    def __init__(self, database: Database, studies: StudyService, rounds: RoundService) -> None:
        self._database, self._studies, self._rounds = database, studies, rounds
        self._known_progress = LRUCache[bytes, tuple[Progress, int]](4 * limits.PEOPLE)
        self._progress_lock = threading.Lock()

    async def invite(self, study_id: str, person: str) -> Invitation:
        """Raises `NameTakenError` if the study knows the name already, whatever its case and spacing."""
        return (await self.invite_all(study_id, [ListedPerson(checked_name(person))]))[0]

    @in_thread
    def invite_all(self, study_id: str, people: Sequence[ListedPerson]) -> list[Invitation]:
        """All or none."""
        rows = [(one.name, person_key(one.name), new_token()) for one in people]
        with self._database.writing() as tx:
            version = tx.studies.lock(study_id)
            study = Study.model_validate(json.loads(tx.studies.get(study_id, version, "outline")["outline"]))
            invited, panel = tx.interviews.people(study_id), panellists(study)
            _require_new(people, invited, panel)
            require_own_levels(study)
            limits.check("person", len(invited) + len(panel) + len(people), limits.PEOPLE, "people")
            ids = tx.interviews.add(study_id, version, tx.rounds.current(study_id), rows)
        return [Invitation(id, name, token) for id, (name, _, token) in zip(ids, rows, strict=True)]

    @in_thread
    def reissue(self, study_id: str, interview_id: str) -> Invitation:
        """A new token for the same answers. The old one stops working."""
        token = new_token()
        with self._database.writing() as tx:
            person = tx.interviews.set_token(study_id, interview_id, token)
        return Invitation(interview_id, person, token)

    @in_thread
    def revoke(self, study_id: str, interview_id: str) -> None:
        """The token stops working. The answers stay in the pool."""
        with self._database.writing() as tx:
            tx.interviews.set_token(study_id, interview_id, None)

    @in_thread
    def remove(self, study_id: str, interview_id: str) -> None:
        """It goes with every round's answers. If it has any, so do the study's jobs, which hold copies."""
        with self._database.writing() as tx:
            # Under the study's lock, no job can take a copy of the answers as they go.
            tx.studies.lock(study_id)
            if tx.interviews.has_answers(interview_id):
                tx.jobs.delete_of(study_id)
                tx.rounds.count_removal(study_id, interview_id)
            tx.interviews.delete(study_id, interview_id)

    @in_thread
    def of_study(self, study_id: str, part: range | None = None) -> list[InterviewInfo]:
        """In the order of invitation. Progress is on the interview's own version."""
        with self._database.reading() as tx:
            found = tx.interviews.of_study(study_id, part)
            tx.studies.get(study_id)  # A study that is gone is an error, not an empty list.
        groups = {number: self._rounds.group(study_id, number) for number in {one.round for one in found}}
        outlines = {one: self._studies.outline(study_id, one) for one in {one.version for one in found}}
        return [
            InterviewInfo(
                one.id, one.person, one.version, one.revoked, progress, one.updated, one.round, again
            )
            for one in found
            for progress, again in [self._progress(one, outlines[one.version], groups[one.round])]
        ]

    @in_thread
    def turnout(self, study_id: str) -> Turnout:
        with self._database.reading() as tx:
            return tx.interviews.turnout(study_id, tx.studies.get(study_id)["version"])

    @in_thread
    def name(self, study_id: str, interview_id: str) -> str:
        with self._database.reading() as tx:
            return tx.interviews.name(study_id, interview_id)

    def stored(self, token: str) -> StoredInterview:
        """It blocks."""
        with self._database.reading() as tx:
            return tx.interviews.of_token(token)

    @in_thread
    def open(self, token: str) -> InterviewSession:
        stored = self.stored(token)
        return self._session(stored, self._interview(stored))

    @in_thread
    def answer(self, token: str, question_id: str, value: JsonValue) -> InterviewSession:
        """Answer, revise or, with `None`, skip. The answer is on the disk when this returns."""
        before = self.stored(token)
        after = self._interview(before).answer(question_id, value)
        with self._database.writing() as tx:
            tx.interviews.put_answer(token, question_id, after.answers[question_id])
            stored = tx.interviews.of_token(token)
        # If another answer or a round came in between, the replay reopens whichever no longer fits.
        unmoved = (stored.version, stored.answers) == (before.version, after.answers)
        return self._session(stored, after if unmoved else self._interview(stored))

    def _interview(self, stored: StoredInterview) -> Interview:
        outline = self._studies.outline(stored.study_id, stored.version)
        return Interview(outline.study, outline.setup, stored.answers)

    def _session(self, stored: StoredInterview, interview: Interview) -> InterviewSession:
        labels = self._studies.outline(stored.study_id, stored.version).labels
        _ = interview.preview  # It is worked out on first use, which must not be on the event loop.
        if (group := self._rounds.group(stored.study_id, stored.round)) is None:
            return InterviewSession(stored.person, labels, interview, stored.round)
        shown = {
            entry.question.id: answer
            for entry in interview.entries
            if (answer := group.shown(entry.question, interview.setup, stored.id))
        }
        return InterviewSession(
            stored.person, labels, _reviewed(stored, interview, group), stored.round, shown
        )

    def _progress(
        self, stored: StoredInterview, outline: StudyOutline, group: GroupAnswers | None
    ) -> tuple[Progress, int]:
        """Remembered, since a list of thousands would otherwise replay every interview each time."""
        state = [stored.study_id, stored.version, outline.setup.final, stored.answers]
        if group and stored.answers:
            state += [stored.id, stored.round, sorted(stored.carried), group.people]
        key = hashlib.sha256(json.dumps(state).encode()).digest()
        with self._progress_lock:
            progress = self._known_progress.get(key)
        if progress is None:
            interview = Interview(outline.study, outline.setup, stored.answers)
            interview = _reviewed(stored, interview, group) if group else interview
            progress = interview.progress, len(_again(interview))
            with self._progress_lock:
                self._known_progress[key] = progress
        return progress


def _again(interview: Interview) -> list[str]:
    return [entry.question.id for entry in interview.again] if isinstance(interview, Review) else []


def _reviewed(stored: StoredInterview, interview: Interview, group: GroupAnswers) -> Interview:
    """With each answer to be looked at again that has not been given in sight of the group's."""
    given_now = stored.answers.keys() - stored.carried
    again = [
        entry
        for entry in interview.entries
        if entry.state == "answered"
        and entry.question.id not in given_now
        and group.has(entry.question, interview.setup, stored.id)
    ]
    return Review(interview, again) if again else interview


def _require_new(people: Sequence[ListedPerson], invited: Sequence[str], panel: set[str]) -> None:
    other_name = "or use a name that tells the two people apart."
    taken = {
        person_key(name): (f"{show(name)} is in the study's panel.", "Take them out of the panel")
        for name in panel
    }
    taken |= {
        person_key(name): (f"{show(name)} is already invited.", "Reissue their link") for name in invited
    }
    faults = []
    for one in people:
        if found := taken.get(key := person_key(one.name)):
            faults.append(one.fault(found[0], f"{found[1]}, {other_name}"))
        else:
            taken[key] = f"{show(one.name)} is on line {one.line} too.", "Take one of them out"
    if faults:
        raise NameTakenError(*faults[:MOST_LINES_AT_FAULT])


def checked_name(name: str) -> str:
    """It becomes a key of a panel, so it obeys the study's rule for names."""
    try:
        return _NAME.validate_python(" ".join(name.split()))
    except ValidationError:
        raise StudyError.at(
            "person",
            f"{show(name)} cannot be a person's name.",
            f"Give a name or a role of 1 to {limits.NAME_LENGTH} printable characters.",
        ) from None
