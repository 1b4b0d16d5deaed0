"""What a person types, into the value of an answer and back. Pages count out of 100; the engine out of 1."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Mapping
from decimal import Decimal

from pydantic import JsonValue

from aspira.interview import AnswerError, Entry, Question

Fields = Mapping[str, str]

_NUMBER = re.compile(r"(-?(?:\d{1,9}(?:[.,]\d{0,20})?|[.,]\d{1,20}))\s*%?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class FieldError(AnswerError):
    """The fault is in one field of the form."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def hundredths(probability: float) -> str:
    """Out of 100, short enough to read and to type. Only a certainty shows as 100."""
    short = f"{100 * probability:.4g}"
    return _plain(100 * probability if short == "100" else float(short))


def read(question: Question, fields: Fields) -> JsonValue:
    """The answer in a submitted form. A skip is `None`."""
    if "skip" in fields:
        return None
    # Without JavaScript, choosing a phrase submits it.
    return _READERS[question.kind](
        question, {**fields, "value": fields["phrase"]} if "phrase" in fields else fields
    )


def filled(entry: Entry) -> dict[str, str]:
    """The fields that show an earlier answer."""
    question, value = entry.question, entry.value
    if question.kind == "comparison":
        return {} if value is None else {"value": str(value)}
    scale = 100 if question.kind in ("prior", "likelihood") else 1
    match value:
        case bool():
            return {"value": "yes" if value else "no"}
        case int() | float():
            at_limit = value in (question.min, question.max)
            return {"value": hundredths(value) if at_limit else _plain(scale * value)}
        case dict():
            numbers = {field: value[name] for field, name in option_fields(question).items()}
            return {
                field: _plain(scale * one) for field, one in numbers.items() if isinstance(one, int | float)
            }
    return {}


def option_fields(question: Question) -> dict[str, str]:
    """Each option by the name of its field. Options' own names may hold anything."""
    return {f"option-{index}": name for index, name in enumerate(question.labels or ())}


def _plain(value: float) -> str:
    return f"{Decimal(f'{value:.10g}'):f}"


def _number(fields: Fields, field: str, most: int, least: str = "0") -> Decimal:
    # Normalising turns the full-width digits of some phone keyboards into plain ones.
    typed = unicodedata.normalize("NFKC", fields.get(field, "")).strip()
    remedy = f"Give a number from {least} to {most:,}."
    if not typed:
        raise FieldError(field, f"A number is missing. {remedy}")
    if not (match := _NUMBER.fullmatch(typed)):
        raise FieldError(field, f"“{typed[:30]}” is not a number. {remedy}")
    if most >= 1000 and _THOUSANDS.fullmatch(match[1]):
        raise FieldError(field, f"“{typed}” can be read in two ways. Write thousands without a separator.")
    value = Decimal(match[1].replace(",", "."))
    if not Decimal(least) <= value <= most:
        raise FieldError(field, f"{typed} is out of range. {remedy}")
    return value


def _observed(question: Question, fields: Fields) -> JsonValue:
    if fields.get("value") not in ("yes", "no"):
        raise FieldError("value", "Choose yes or no. If you do not know, skip the question.")
    return fields["value"] == "yes"


def _comparison(question: Question, fields: Fields) -> JsonValue:
    picks: dict[str, JsonValue] = {"0": 0, "1": 1, "equal": "equal"}
    if fields.get("value") not in picks:
        raise FieldError("value", "Choose a plan, or call them about equal. If you cannot say, skip them.")
    return picks[fields["value"]]


def _likelihood(question: Question, fields: Fields) -> JsonValue:
    value = float(_number(fields, "value", 100) / 100)
    low, high = question.min or 0.0, 1.0 if question.max is None else question.max
    # A limit such as a third is shown rounded, and whoever types what is shown means the limit.
    for limit, beyond in ((low, value < low), (high, value > high)):
        shown = hundredths(limit)
        if _plain(100 * value) == shown or (beyond and hundredths(value) == shown):
            return limit
    return value


def _confidence(question: Question, fields: Fields) -> JsonValue:
    return float(_number(fields, "value", 1_000_000, least="0.01"))


def _prior(question: Question, fields: Fields) -> JsonValue:
    return {name: float(_number(fields, field, 100) / 100) for field, name in option_fields(question).items()}


def _weights(question: Question, fields: Fields) -> JsonValue:
    return {name: float(_number(fields, field, 100)) for field, name in option_fields(question).items()}


_READERS: dict[str, Callable[[Question, Fields], JsonValue]] = {
    "observed": _observed,
    "prior": _prior,
    "likelihood": _likelihood,
    "confidence": _confidence,
    "weights": _weights,
    "comparison": _comparison,
}
