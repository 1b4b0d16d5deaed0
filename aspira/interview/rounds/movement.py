"""What moved from one round to the next, for each question and for each person. It is for the analyst."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pydantic import JsonValue

from aspira.interview.engine import Interview
from aspira.interview.kinds.inputs import OneOf
from aspira.interview.questions import Entry, Question
from aspira.interview.rounds import figures
from aspira.results import Record

_SAME = 1e-8
"""A form sends back ten digits of an answer that is kept."""


class Tally(Record):
    """Everyone's answers to one question. Each person counts alike here, whatever their confidence."""

    people: int
    mean: JsonValue
    """In the form of an answer, with each person's largest importance as 100; or each option's share."""
    lowest: JsonValue = None
    highest: JsonValue = None
    lines: list[str]
    """The same in words."""


class QuestionMovement(Record):
    question: Question
    before: Tally | None = None
    """Absent if nobody's answer to it counted then."""
    after: Tally | None = None
    changed: int
    """How many people changed their answer."""


class AnswerChange(Record):
    _always = ("before", "after")

    question_id: str
    text: str
    before: JsonValue
    """Null is a skip."""
    after: JsonValue
    words: tuple[str, str]
    """Both, as a person would give them."""


class PersonMovement(Record):
    person: str
    changes: list[AnswerChange]
    added: int
    """Answers to questions that they had not answered or skipped before."""
    unused: int
    """Earlier answers that no longer fit, or whose question is no longer asked. They stay stored."""


class Movement(Record):
    questions: list[QuestionMovement]
    """Without the choices between plans, which differ from person to person."""
    people: list[PersonMovement]
    """Those for whom anything moved."""


@dataclass(frozen=True)
class PersonRounds:
    """One person's interview in both rounds. Someone who was invited since has no `before`."""

    person: str
    before: Interview | None
    after: Interview


def movement(people: Iterable[PersonRounds]) -> Movement:
    """Each person's interviews are let go before the next person's are read."""
    asked: dict[str, Question] = {}
    values: defaultdict[tuple[str, str], list[JsonValue]] = defaultdict(list)
    moved, changed = [], Counter[str]()
    for one in people:
        after = _settled(one.after)
        before = after if one.before is one.after else _settled(one.before)
        for side, entries in (("after", after), ("before", before)):
            for question_id, entry in entries.items():
                if entry.state == "answered" and not _is_choice(entry.question):
                    asked.setdefault(question_id, entry.question)
                    values[question_id, side].append(entry.value)
        own = _person(one, before, after)
        changed.update(change.question_id for change in own.changes)
        if own.changes or own.added or own.unused:
            moved.append(own)
    questions = [
        QuestionMovement(
            question=question,
            before=_tally(question, values[question_id, "before"]),
            after=_tally(question, values[question_id, "after"]),
            changed=changed[question_id],
        )
        for question_id, question in asked.items()
    ]
    return Movement(questions=questions, people=moved)


def _settled(interview: Interview | None) -> dict[str, Entry]:
    return {entry.question.id: entry for entry in (interview.settled if interview else ())}


def _is_choice(question: Question) -> bool:
    return any(isinstance(option, dict) for option in question.options or ())


def _person(one: PersonRounds, before: Mapping[str, Entry], after: Mapping[str, Entry]) -> PersonMovement:
    changes = []
    for question_id, now in after.items():
        if (was := before.get(question_id)) and not _same(now.question, was.value, now.value):
            recap = one.after.kinds[now.question.kind].recap(now.question)
            changes.append(
                AnswerChange(
                    question_id=question_id,
                    text=" ".join([now.question.text, *(f"{key}: {line}." for key, line in recap.items())]),
                    before=was.value,
                    after=now.value,
                    words=(_in_words(now.question, was.value), _in_words(now.question, now.value)),
                )
            )
    return PersonMovement(
        person=one.person,
        changes=changes,
        added=sum(after[key].state == "answered" for key in after.keys() - before.keys()),
        unused=sum(before[key].state == "answered" for key in before.keys() - after.keys()),
    )


def _same(question: Question, first: JsonValue, second: JsonValue) -> bool:
    if first == second or None in (first, second) or isinstance(figures.input_of(question), OneOf):
        return first == second
    pairs = zip(figures.figures(question, first), figures.figures(question, second), strict=True)
    return all(math.isclose(*pair, rel_tol=_SAME) for pair in pairs)


def _in_words(question: Question, value: JsonValue) -> str:
    if value is None:
        return "Skipped"
    if isinstance(form := figures.input_of(question), OneOf):
        return form.option(value).label
    parts = zip(figures.labels_of(question), figures.figures(question, value), strict=True)
    return "; ".join(figures.labelled(question, label, figure) for label, figure in parts)


def _tally(question: Question, values: list[JsonValue]) -> Tally | None:
    if not values:
        return None
    if isinstance(form := figures.input_of(question), OneOf):
        counts = {option: values.count(option.value) for option in form.options}
        return Tally(
            people=len(values),
            mean={option.field: count / len(values) for option, count in counts.items()},
            lines=[f"{option.label}: {count:,}" for option, count in counts.items()],
        )
    columns = [*zip(*(figures.figures(question, value) for value in values), strict=True)]
    mean, lowest, highest = (
        [math.fsum(one) / len(one) for one in columns],
        [*map(min, columns)],
        [*map(max, columns)],
    )
    lines = [
        figures.labelled(question, label, centre)
        + (f" ({figures.spelt(question, low)} to {figures.spelt(question, high)})" if low < high else "")
        for label, centre, low, high in zip(figures.labels_of(question), mean, lowest, highest, strict=True)
    ]
    return Tally(
        people=len(values),
        mean=figures.as_value(question, mean),
        lowest=figures.as_value(question, lowest),
        highest=figures.as_value(question, highest),
        lines=lines,
    )
