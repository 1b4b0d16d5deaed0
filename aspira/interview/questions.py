"""What an interview asks, and what it keeps of the answers."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from typing import Literal

from pydantic import JsonValue

from aspira.results import Record

Answers = Mapping[str, JsonValue]
"""Each answer by its question's id, in the order in which they were first given.

`None` is a skip, except that a choice keeps its plans as well. Only `Interview.entries` looks at the order.
"""


class Swing(Record):
    """The change in a goal whose importance is asked. Without a range, it is one unit for the better."""

    unit: str | None = None
    worst: float | None = None
    best: float | None = None
    text: str


class Question(Record):
    """What a person is asked. Which of the optional fields it has depends on its kind."""

    id: str
    kind: str
    text: str
    if_skipped: str
    """What stands in for the answer if there is none."""
    topic: str
    """What the question is about, for a heading."""
    goal: str | None = None
    """The goal that it is about, or the first of `goals`."""
    goals: list[str] | None = None
    """For a question about the study's own stances: all the goals that share them."""
    utility: str | None = None
    factor: str | None = None
    given: list[str] | None = None
    """For a likelihood: the factors that are supposed true."""
    min: float | None = None
    """For a likelihood: the least that the earlier answers allow."""
    max: float | None = None
    options: list[str] | list[float] | list[dict[str, float]] | None = None
    """Utilities, goals to be weighed, the probabilities of quantiles, or plans as their goals' values."""
    plans: list[str] | None = None
    """Where the options are plans: what is in each, such as its items or its main amounts."""
    labels: dict[str, str] | None = None
    """The wording of each option; for a comparison, of each goal."""
    senses: dict[str, Literal["max", "min", "exact"]] | None = None
    total: float | None = None
    """For a prior: what the probabilities add up to. It is 1 unless the study states some."""
    swings: dict[str, Swing] | None = None


class Entry(Record):
    """A question and how it stands."""

    question: Question
    state: Literal["open", "answered", "skipped", "reopened"]
    """`reopened` has an answer that no longer fits, because an earlier one was revised."""
    value: JsonValue = None
    reason: str | None = None
    """Why it was reopened."""
    clashes: list[str] | None = None
    """The ids of the answers that it does not fit."""

    @property
    def settled(self) -> bool:
        return self.state in ("answered", "skipped")

    @staticmethod
    def of(question: Question, answers: Answers) -> Entry:
        if question.id not in answers:
            return Entry(question=question, state="open")
        value = answers[question.id]
        return Entry(question=question, state="skipped" if value is None else "answered", value=value)


class Progress(Record):
    answered: int
    """Skipped questions count as answered."""
    total: int
    """It moves a little as answers make other questions needed or needless."""
    done: bool
    """No question is open."""
    enough: bool = False
    """The open questions are unlikely to improve the plan, or there are none. The person may stop."""
    note: str | None = None
    """Why the comparisons stopped early, if they did."""


class AnswerError(ValueError):
    """An answer cannot be accepted. `clashes` are the ids of the earlier answers that rule it out."""

    def __init__(self, message: str, clashes: tuple[str, ...] = ()) -> None:
        super().__init__(message, clashes)
        self.message, self.clashes = message, clashes

    def __str__(self) -> str:
        return self.message


class UnknownQuestionError(LookupError):
    """The interview does not ask this question, or no longer does."""


def question_id(kind: str, *meaning: JsonValue) -> str:
    """The same for as long as the question means the same, so that answers outlive other edits to a study.

    Stored answers are keyed by it: what goes into it must never change.
    """
    digest = hashlib.sha256(json.dumps(meaning, sort_keys=True).encode()).hexdigest()
    return f"{kind}-{digest[:12]}"


def screen_of(question: Question) -> tuple[str | None, ...]:
    """The same for questions that differ only in the stance that they suppose."""
    if question.utility is None:
        return (question.id,)
    return (question.goal, question.factor, *sorted(question.given or ()))
