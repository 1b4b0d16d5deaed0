"""Reading the value of an answer, by the kind of its question."""

from __future__ import annotations

import re
from decimal import Decimal

from pydantic import JsonValue

from aspira.errors import suggest
from aspira.interview.questions import AnswerError, Question
from aspira.interview.wording import in_hundred
from aspira.study.values import show

MOST = 1e6
_PERCENT = re.compile(r"\s*(\d{1,9}(?:\.\d{1,20})?)\s*%\s*", re.ASCII)


def read_value(question: Question, value: JsonValue) -> JsonValue:
    """The value in the form in which it is kept. Coherence with other answers is not checked here."""
    if question.kind == "observed":
        if not isinstance(value, bool):
            raise AnswerError(f"{show(value)} is not true or false. If you do not know, skip the question.")
        return value
    if question.kind == "comparison":
        if isinstance(value, bool) or value not in (0, 1, "equal"):
            raise AnswerError(
                f'{show(value)} is not a pick. Give 0 for the first plan, 1 for the second, or "equal".'
            )
        return value if isinstance(value, str) else int(value == 1)
    if question.kind == "likelihood":
        return _probability(value)
    if question.kind == "confidence":
        return _number(value, "a number of observations from 0.01 to a million", 0.01, MOST)
    stated = _for_each_option(question, value)
    if question.kind == "prior":
        return _prior({name: _probability(one) for name, one in stated.items()}, question.total or 1.0)
    importance = {
        name: _number(one, "an importance from 0 to a million", 0, MOST) for name, one in stated.items()
    }
    if max(importance.values()) < 1e-9:
        raise AnswerError("Every importance is 0. Give the goal that matters most 100, and the others less.")
    return dict(importance)


def _number(value: JsonValue, what: str, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise AnswerError(f"{show(value)} is not {what}.")
    return float(value)


def _probability(value: JsonValue) -> float:
    if isinstance(value, str) and (match := _PERCENT.fullmatch(value)):
        value = float(Decimal(match[1]) / 100)
    return _number(value, "a probability. Give a number from 0 to 1, such as 0.7, or 70%", 0, 1)


def _for_each_option(question: Question, value: JsonValue) -> dict[str, JsonValue]:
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


def _prior(prior: dict[str, float], total: float) -> JsonValue:
    stated = sum(prior.values())
    if stated and abs(stated - total) <= 0.02 + 1e-9:
        return dict(prior)
    if abs(stated - 1) <= 0.02 + 1e-9:
        # They are shares of what the study's own priors leave.
        return {name: share * total / stated for name, share in prior.items()}
    raise AnswerError(f"The prior adds up to {in_hundred(stated)}. It must add up to {in_hundred(total)}.")
