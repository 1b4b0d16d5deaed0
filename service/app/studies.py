"""The desk's transactions. They block, so the desk calls them in threads."""

from __future__ import annotations

import json
import re
import threading
from dataclasses import dataclass, replace

from cachetools import LRUCache
from pydantic import JsonValue, TypeAdapter, ValidationError
from sqlalchemy import Connection, RowMapping

from aspira import Study, StudyError, limits
from aspira.errors import Fault
from aspira.interview import Groundwork, Interview
from aspira.study.people import person_key
from aspira.study.values import Name, show
from service.desk.records import (
    InterviewInfo,
    Invitation,
    Labels,
    NameTakenError,
    NotFoundError,
    Page,
    Sitting,
    StudyInfo,
    VariableLabel,
)
from service.desk.work import Source, Version, panellists
from service.store import PLANS, Database, Interviews, Jobs, StoredInterview, Studies
from service.tokens import new_token

_NO_STUDY = "There is no such study. It may have been deleted."
_NO_INTERVIEW = "This study has no such interview. It may have been removed."
_NO_LINK = "This link opens no interview. It may be cut short, or withdrawn. Ask its sender for a new one."
_LARGEST_INTEGER = 2**31 - 1
_NAME: TypeAdapter[str] = TypeAdapter(Name)


@dataclass(frozen=True)
class Outline:
    """A version without its model."""

    study: Study
    groundwork: Groundwork
    labels: Labels
    size: int


class Ledger:
    def __init__(self, database: Database) -> None:
        self._database = database
        # Ids are never used again, and only a groundwork that is not final can change on another server.
        self._outlines: LRUCache[tuple[str, int], Outline] = LRUCache(20_000_000, lambda one: one.size)
        self._outlines_lock = threading.Lock()

    def create(self, content: Version) -> StudyInfo:
        with self._database.writing() as connection:
            studies = Studies(connection)
            study_id = studies.add(vars(content))
            _order_plans(connection, study_id, 1, content)
            return _info(find_version(studies, study_id))

    def update(self, study_id: str, content: Version, panel: set[str]) -> StudyInfo:
        with self._database.writing() as connection:
            studies, interviews = Studies(connection), Interviews(connection)
            version = lock_study(studies, study_id)
            for person in sorted(panel):
                if interviews.person(study_id, person_key(person)) is not None:
                    problem = f"{show(person)} is in a panel and has an interview, so would count twice."
                    remedy = "Take them out of the panel, remove their interview, or store a new study."
                    raise NameTakenError(Fault("goals", problem, remedy))
            if find_version(studies, study_id, version, "document")["document"] != content.document:
                studies.add_version(study_id, version + 1, vars(content))
                _order_plans(connection, study_id, version + 1, content)
            return _info(find_version(studies, study_id))

    def page(self, limit: int, cursor: str | None) -> Page:
        if cursor and not re.fullmatch(r"[0-9]{1,9}", cursor):
            raise StudyError.at("cursor", f"{show(cursor)} is not a cursor.", "Use the `next` of a page.")
        with self._database.reading() as connection:
            rows = Studies(connection).newest(limit + 1, int(cursor) if cursor else None)
        following = str(rows[limit - 1]["number"]) if len(rows) > limit else None
        return Page([_info(row) for row in rows[:limit]], following)

    def info(self, study_id: str) -> StudyInfo:
        return _info(self._read(study_id, None))

    def source(self, study_id: str, version: int | None) -> tuple[StudyInfo, Source]:
        row = self._read(study_id, version, "document", "groundwork")
        return _info(row), Source(row["document"], row["groundwork"])

    def outline(self, study_id: str, version: int) -> Outline:
        with self._outlines_lock:
            found = self._outlines.get((study_id, version))
        if found is None:
            found = self._read_outline(study_id, version)
        elif found.groundwork.final:
            return found
        else:
            text = self._read(study_id, version, "groundwork")["groundwork"]
            found = replace(found, groundwork=Groundwork.model_validate_json(text))
        with self._outlines_lock:
            self._outlines[study_id, version] = found
        return found

    def _read_outline(self, study_id: str, version: int) -> Outline:
        row = self._read(study_id, version, "outline", "groundwork", "labels")
        study = Study.model_validate(json.loads(row["outline"]))
        variables = {name: VariableLabel(**words) for name, words in json.loads(row["labels"]).items()}
        size = sum(len(row[column]) for column in ("outline", "groundwork", "labels"))
        return Outline(
            study,
            Groundwork.model_validate_json(row["groundwork"]),
            Labels(study.name, study.description, variables),
            min(size, int(self._outlines.maxsize)),
        )

    def delete(self, study_id: str) -> None:
        with self._database.writing() as connection:
            if not Studies(connection).delete(possible_id(study_id)):
                raise NotFoundError(_NO_STUDY)

    def invite(self, study_id: str, person: str) -> Invitation:
        person, token = _person(person), new_token()
        key = person_key(person)
        with self._database.writing() as connection:
            studies, interviews = Studies(connection), Interviews(connection)
            version = lock_study(studies, study_id)
            if (taken := interviews.person(study_id, key)) is not None:
                remedy = "Reissue their link, or use a name that tells the two people apart."
                raise NameTakenError(Fault("person", f"{show(taken)} is already invited.", remedy))
            outline = Study.model_validate(
                json.loads(find_version(studies, study_id, version, "outline")["outline"])
            )
            if key in map(person_key, panellists(outline)):
                remedy = "Take them out of the panel, or use a name that tells the two people apart."
                raise NameTakenError(Fault("person", f"{show(person)} is in the study's panel.", remedy))
            people = interviews.count(study_id) + len(panellists(outline)) + 1
            limits.check("person", people, limits.PEOPLE, "people")
            return Invitation(interviews.add(study_id, version, person, key, token), person, token)

    def set_token(self, study_id: str, interview_id: str, token: str | None) -> str:
        with self._database.writing() as connection:
            person = Interviews(connection).set_token(possible_id(study_id), possible_id(interview_id), token)
        if person is None:
            raise NotFoundError(_NO_INTERVIEW)
        return person

    def remove(self, study_id: str, interview_id: str) -> None:
        with self._database.writing() as connection:
            # Under the study's lock, no job can take a copy of the answers as they go.
            lock_study(Studies(connection), study_id)
            interviews = Interviews(connection)
            if interviews.has_answers(possible_id(interview_id)):
                Jobs(connection).delete_of(study_id)
            if not interviews.delete(study_id, possible_id(interview_id)):
                raise NotFoundError(_NO_INTERVIEW)

    def everyone(self, study_id: str) -> list[StoredInterview]:
        with self._database.reading() as connection:
            found = Interviews(connection).of_study(possible_id(study_id))
            find_version(Studies(connection), study_id)
            return found

    def standings(self, study_id: str) -> list[InterviewInfo]:
        return [
            InterviewInfo(
                one.id, one.person, one.version, one.revoked, self._sit(one).interview.progress, one.updated
            )
            for one in self.everyone(study_id)
        ]

    def holder(self, token: str) -> StoredInterview:
        with self._database.reading() as connection:
            return _opened(Interviews(connection), token)

    def open(self, token: str) -> Sitting:
        return _previewed(self._sit(self.holder(token)))

    def answer(self, token: str, question_id: str, value: JsonValue) -> Sitting:
        before = self._sit(self.holder(token))
        after = before.interview.answer(question_id, value)
        with self._database.writing() as connection:
            interviews = Interviews(connection)
            interviews.put_answer(token, question_id, after.answers[question_id])
            stored = _opened(interviews, token)
        # If another answer came in between, the replay reopens whichever of them no longer fits.
        unmoved = stored.answers == after.answers
        return _previewed(Sitting(before.person, before.labels, after) if unmoved else self._sit(stored))

    def _sit(self, stored: StoredInterview) -> Sitting:
        outline = self.outline(stored.study_id, stored.version)
        interview = Interview(outline.study, outline.groundwork, stored.answers)
        return Sitting(stored.person, outline.labels, interview)

    def _read(self, study_id: str, version: int | None, *columns: str) -> RowMapping:
        with self._database.reading() as connection:
            return find_version(Studies(connection), study_id, version, *columns)


def _order_plans(connection: Connection, study_id: str, version: int, content: Version) -> None:
    if not content.final:
        Jobs(connection).add(study_id, version, PLANS, inputs="", digest="")


def _previewed(sitting: Sitting) -> Sitting:
    """The preview is worked out on first use, which must not be on the event loop."""
    _ = sitting.interview.preview
    return sitting


def possible_id(text: str) -> str:
    """Text that cannot be an id matches nothing. PostgreSQL would fail on some of it."""
    return text if text.isascii() and text.isalnum() else ""


def find_version(studies: Studies, study_id: str, version: int | None = None, *columns: str) -> RowMapping:
    possible = version is None or 0 < version <= _LARGEST_INTEGER
    if possible and (row := studies.find(possible_id(study_id), version, *columns)):
        return row
    if version is not None and (row := studies.find(possible_id(study_id))):
        raise NotFoundError(f"The study has no such version. Its latest is {row['version']}.")
    raise NotFoundError(_NO_STUDY)


def lock_study(studies: Studies, study_id: str) -> int:
    if (version := studies.lock(possible_id(study_id))) is None:
        raise NotFoundError(_NO_STUDY)
    return version


def _opened(interviews: Interviews, token: str) -> StoredInterview:
    if (stored := interviews.of_token(token)) is None:
        raise NotFoundError(_NO_LINK)
    return stored


def _info(row: RowMapping) -> StudyInfo:
    return StudyInfo(row["id"], row["version"], row["name"], row["created"], row["updated"])


def _person(name: str) -> str:
    """It becomes a key of a panel, so it obeys the study's rule for names."""
    try:
        return _NAME.validate_python(" ".join(name.split()))
    except ValidationError:
        raise StudyError.at(
            "person",
            f"{show(name)} cannot be a person's name.",
            f"Give a name or a role of 1 to {limits.NAME_LENGTH} printable characters.",
        ) from None
