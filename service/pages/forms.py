"""What a person types, into the value of an answer and back. Pages count out of 100; the engine out of 1."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal

from pydantic import JsonValue

from aspira.interview import KINDS, AnswerError, Entry, Numbers, OneOf, Question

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
    fields = {**fields, "value": fields["phrase"]} if "phrase" in fields else fields
    form = KINDS[question.kind].input_for(question)
    if isinstance(form, OneOf):
        for option in form.options:
            if fields.get("value") == option.field:
                return option.value
        raise FieldError("value", form.if_none_chosen)
    if question.labels:
        return {name: _number(fields, field, form) for field, name in option_fields(question).items()}
    value = _number(fields, "value", form)
    return _snapped(question, value) if form.probability else value


def filled(entry: Entry) -> dict[str, str]:
    """The fields that show an earlier answer."""
    question, value, form = entry.question, entry.value, KINDS[entry.question.kind].input_for(entry.question)
    if isinstance(form, OneOf):
        return {} if value is None else {"value": form.option(value).field}
    scale = 100 if form.probability else 1
    match value:
        case int() | float():
            at_limit = form.probability and value in (question.min, question.max)
            return {"value": hundredths(value) if at_limit else _plain(scale * value)}
        case dict():
            numbers = {field: value[name] for field, name in option_fields(question).items()}
            return {
                field: _plain(scale * one) for field, one in numbers.items() if isinstance(one, int | float)
            }
    return {}


def stated(entry: Entry) -> list[tuple[str, str]]:
    """An answer as a list of them shows it: each figure or option, with the label of what it is for."""
    question, form, fields = (
        entry.question,
        KINDS[entry.question.kind].input_for(entry.question),
        filled(entry),
    )
    if isinstance(form, OneOf):
        return [(form.option(entry.value).label, "")]
    if labels := question.labels:
        return [(fields[field], labels[name]) for field, name in option_fields(question).items()]
    return [(fields["value"] + " in 100" * form.probability, "")]


def option_fields(question: Question) -> dict[str, str]:
    """Each option by the name of its field. Options' own names may hold anything."""
    return {f"option-{index}": name for index, name in enumerate(question.labels or ())}


def _plain(value: float) -> str:
    return f"{Decimal(f'{value:.10g}'):f}"


def _number(fields: Fields, field: str, form: Numbers) -> float:
    # Normalising turns the full-width digits of some phone keyboards into plain ones.
    typed = unicodedata.normalize("NFKC", fields.get(field, "")).strip()
    least, most = Decimal(str(form.least)), Decimal(str(form.most))
    remedy = f"Give a number from {least.normalize():,f} to {most.normalize():,f}."
    if not typed:
        raise FieldError(field, f"A number is missing. {remedy}")
    if not (match := _NUMBER.fullmatch(typed)):
        raise FieldError(field, f"“{typed[:30]}” is not a number. {remedy}")
    if most >= 1000 and _THOUSANDS.fullmatch(match[1]):
        raise FieldError(field, f"“{typed}” can be read in two ways. Write thousands without a separator.")
    value = Decimal(match[1].replace(",", "."))
    if not least <= value <= most:
        raise FieldError(field, f"{typed} is out of range. {remedy}")
    return float(value / 100 if form.probability else value)


def _snapped(question: Question, value: float) -> float:
    low, high = question.min or 0.0, 1.0 if question.max is None else question.max
    # A limit such as a third is shown rounded, and whoever types what is shown means the limit.
    for limit, beyond in ((low, value < low), (high, value > high)):
        shown = hundredths(limit)
        if _plain(100 * value) == shown or (beyond and hundredths(value) == shown):
            return limit
    return value
