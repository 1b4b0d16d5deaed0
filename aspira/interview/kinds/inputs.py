"""The forms that an answer can take. The terminal and the pages know these, and no kind of question."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import Decimal

from pydantic import JsonValue

from aspira.interview.questions import AnswerError, Question
from aspira.study import show, suggest

MOST = 1e6
_PERCENT = re.compile(r"\s*(\d{1,9}(?:\.\d{1,20})?)\s*%\s*", re.ASCII)


@dataclass(frozen=True)
class Option:
    value: JsonValue
    label: str
    field: str
    """What a page's form sends for it."""
    typed: tuple[str, ...]
    """What may be typed for it at a terminal, in lower case."""


@dataclass(frozen=True)
class OneOf:
    """One of a few options."""

    options: tuple[Option, ...]
    prompt: str
    if_mistyped: str
    if_none_chosen: str

    def option(self, value: JsonValue) -> Option:
        return next(option for option in self.options if option.value == value)


@dataclass(frozen=True)
class Numbers:
    """One number or, if the question has `labels`, a mapping with one for each."""

    probability: bool = False
    """If so, people see and type it out of 100, and the question's `min` and `max` bound it."""
    least: float = 0
    """The range that a page's form takes."""
    most: float = 100
    prompt: str = "how many"
    """At a terminal, for a single number that is no probability."""
    guide: str = ""
    """A line above that prompt."""


def read_number(value: JsonValue, what: str, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise AnswerError(f"{show(value)} is not {what}.")
    return float(value)


def read_chance(value: JsonValue) -> float:
    if isinstance(value, str) and (match := _PERCENT.fullmatch(value)):
        value = float(Decimal(match[1]) / 100)
    return read_number(value, "a probability. Give a number from 0 to 1, such as 0.7, or 70%", 0, 1)


def read_each_option(question: Question, value: JsonValue) -> dict[str, JsonValue]:
    options = list(question.labels or ())
    remedy = f"Give a number for each of: {', '.join(options)}."
    if not isinstance(value, dict):
        raise AnswerError(f"{show(value)} is not a mapping. {remedy}")
    for name in value.keys() - set(options):
        raise AnswerError(f"{show(name)} is not an option. {suggest(name, options)}{remedy}")
    for name in options:
        if name not in value:
            raise AnswerError(f"{show(name)} has no number. {remedy}")
    return {name: value[name] for name in options}
