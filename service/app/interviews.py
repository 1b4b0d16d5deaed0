"""Invitations, and the interviews that their tokens open."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, replace
from datetime import datetime

from pydantic import JsonValue, TypeAdapter, ValidationError

from aspira import Study, StudyError
from aspira.interview import Interview, Progress, require_own_levels
from aspira.study import Fault, Name, limits, person_key, show
from service.app.studies import Labels, StudyService
from service.app.tasks.versions import panellists
from service.errors import NameTakenError
from service.ops.tokens import new_token
from service.store.database import Database
from service.store.interviews import StoredInterview
from service.workers.runner import in_thread

_NAME: TypeAdapter[str] = TypeAdapter(Name)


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


@dataclass(frozen=True)
class InterviewSession:
    """One person's interview as it stands. Its study has no model, so it cannot be solved."""

    person: str
    labels: Labels
    interview: Interview


class InterviewService:
    """The analyst manages interviews by their ids, and a person answers one by its token. Nothing solves."""

    def __init__(self, database: Database, studies: StudyService) -> None:
        self._database, self._studies = database, studies

    @in_thread
    def invite(self, study_id: str, person: str) -> Invitation:
        """Raises `NameTakenError` if the study knows the name already, whatever its case and spacing."""
        person, token = checked_name(person), new_token()
        key = person_key(person)
        with self._database.writing() as tx:
            version = tx.studies.lock(study_id)
            if (taken := tx.interviews.person(study_id, key)) is not None:
                remedy = "Reissue their link, or use a name that tells the two people apart."
                raise NameTakenError(Fault("person", f"{show(taken)} is already invited.", remedy))
            study = Study.model_validate(json.loads(tx.studies.get(study_id, version, "outline")["outline"]))
            require_own_levels(study)
            panel = panellists(study)
            if key in map(person_key, panel):
                remedy = "Take them out of the panel, or use a name that tells the two people apart."
                raise NameTakenError(Fault("person", f"{show(person)} is in the study's panel.", remedy))
            limits.check("person", tx.interviews.count(study_id) + len(panel) + 1, limits.PEOPLE, "people")
            return Invitation(tx.interviews.add(study_id, version, person, key, token), person, token)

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
        """The interview goes, with its answers. If it has any, so do the study's jobs, which hold copies."""
        with self._database.writing() as tx:
            # Under the study's lock, no job can take a copy of the answers as they go.
            tx.studies.lock(study_id)
            if tx.interviews.has_answers(interview_id):
                tx.jobs.delete_of(study_id)
            tx.interviews.delete(study_id, interview_id)

    @in_thread
    def of_study(self, study_id: str) -> list[InterviewInfo]:
        """In the order of invitation. Progress is on the interview's own version."""
        with self._database.reading() as tx:
            found = tx.interviews.of_study(study_id)
            tx.studies.get(study_id)  # A study that is gone is an error, not an empty list.
        return [
            InterviewInfo(
                one.id,
                one.person,
                one.version,
                one.revoked,
                self._resume(one).interview.progress,
                one.updated,
            )
            for one in found
        ]

    def stored(self, token: str) -> StoredInterview:
        """It blocks."""
        with self._database.reading() as tx:
            return tx.interviews.of_token(token)

    @in_thread
    def open(self, token: str) -> InterviewSession:
        return _previewed(self._resume(self.stored(token)))

    @in_thread
    def answer(self, token: str, question_id: str, value: JsonValue) -> InterviewSession:
        """Answer, revise or, with `None`, skip. The answer is on the disk when this returns."""
        before = self._resume(self.stored(token))
        after = before.interview.answer(question_id, value)
        with self._database.writing() as tx:
            tx.interviews.put_answer(token, question_id, after.answers[question_id])
            stored = tx.interviews.of_token(token)
        # If another answer came in between, the replay reopens whichever of them no longer fits.
        unmoved = stored.answers == after.answers
        return _previewed(replace(before, interview=after) if unmoved else self._resume(stored))

    def _resume(self, stored: StoredInterview) -> InterviewSession:
        outline = self._studies.outline(stored.study_id, stored.version)
        interview = Interview(outline.study, outline.setup, stored.answers)
        return InterviewSession(stored.person, outline.labels, interview)


def _previewed(session: InterviewSession) -> InterviewSession:
    """The preview is worked out on first use, which must not be on the event loop."""
    _ = session.interview.preview
    return session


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
