"""What a person types, into the value of an answer and back. Pages count out of 100; the engine out of 1."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal

from pydantic import JsonValue

from aspira.interview import KINDS, AnswerError, Entry, Interview, Numbers, OneOf, Question

Fields = Mapping[str, str]

_NUMBER = re.compile(r"(-?(?:\d{1,13}(?:[.,]\d{0,20})?|[.,]\d{1,20}))\s*%?")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(?:(?:,\d{3}){1,4}(?:\.\d+)?|(?: \d{3}){1,4}(?:[.,]\d+)?)")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_CLEARLY_THOUSANDS = 100
"""Beside figures this many times larger, 1,500 is not one and a half."""


class FieldError(AnswerError):
    """The fault is in one field of the form."""

    def __init__(self, field: str, message: str, clashes: tuple[str, ...] = ()) -> None:
        super().__init__(message, clashes)
        self.field = field


class BlankError(FieldError):
    """A field is empty."""


def hundredths(probability: float) -> str:
    """Out of 100, short enough to read and to type. Only a certainty shows as 100."""
    short = f"{100 * probability:.4g}"
    return _plain(100 * probability if short == "100" else float(short))


def prefixes(screen: list[Entry], question_id: str) -> dict[str, str]:
    """By id, what begins the names of each question's fields. The one in the form's address needs nothing."""
    ids = (entry.question.id for entry in screen)
    return {one: "" if one == question_id else f"{one}-" for one in ids}


def with_phrases(fields: Fields) -> Fields:
    """Without JavaScript, choosing a phrase submits it, and it stands for what is in its box."""
    chosen = {
        f"{name.removesuffix('phrase')}value": fields[name] for name in fields if name.endswith("phrase")
    }
    return {**fields, **chosen}


def checked(interview: Interview, question_id: str, fields: Fields) -> tuple[Interview, dict[str, JsonValue]]:
    """The interview with a screen's answers, and those by id, in an order in which each is accepted."""
    screen = interview.screen(question_id)
    prefix, waiting = prefixes(screen, question_id), {}
    for entry in screen:
        start = prefix[entry.question.id]
        own = {name.removeprefix(start): fields[name] for name in fields if name.startswith(start)}
        # A form may be from a page that showed fewer questions, and a skip among answers may stay a skip.
        untouched = entry.state == "skipped" and not own.get("value", "").strip() and len(screen) > 1
        if (start and not own) or (untouched and any(one.state == "answered" for one in screen)):
            continue
        try:
            waiting[entry.question.id] = None if "skip" in fields else read(entry.question, own)
        except FieldError as error:
            raise type(error)(start + error.field, error.message) from None
    accepted: dict[str, JsonValue] = {}
    while waiting:
        # An answer may clash only with the old value of another that is still waiting.
        refusals = []
        for one in list(waiting):
            try:
                interview = interview.answer(one, waiting[one])
                accepted[one] = waiting.pop(one)
            except AnswerError as error:
                in_field = FieldError(f"{prefix[one]}value", error.message, error.clashes)
                refusals.append(in_field if len(screen) > 1 else error)
            else:
                break
        else:
            raise refusals[0]
    return interview, accepted


def shown(screen: list[Entry], question_id: str) -> dict[str, str]:
    """The fields that show a screen's earlier answers."""
    prefix = prefixes(screen, question_id)
    return {
        prefix[entry.question.id] + name: text for entry in screen for name, text in filled(entry).items()
    }


def read(question: Question, fields: Fields) -> JsonValue:
    """The answer in one question's fields."""
    form = KINDS[question.kind].input_for(question)
    if isinstance(form, OneOf):
        for option in form.options:
            if fields.get("value") == option.field:
                return option.value
        raise FieldError("value", form.if_none_chosen)
    if question.labels:
        ends = [abs(end) for one in (question.swings or {}).values() for end in (one.worst, one.best) if end]
        size = max(ends, default=None)
        return {name: _number(fields, field, form, size) for field, name in option_fields(question).items()}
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
    return f"{Decimal(f'{value:.12g}'):f}"


def _number(fields: Fields, field: str, form: Numbers, size: float | None = None) -> float:
    """`size` is that of the figures on the page, and tells a separator of thousands from a decimal mark."""
    # Normalising turns the full-width digits of some phone keyboards into plain ones.
    typed = unicodedata.normalize("NFKC", fields.get(field, "")).strip().replace("\N{MINUS SIGN}", "-")
    least, most = Decimal(str(form.least)), Decimal(str(form.most))
    remedy = f"Give a number from {least.normalize():,f} to {most.normalize():,f}."
    remedy = "Give one in digits, without its unit." if least < 0 else remedy
    if not typed:
        raise BlankError(field, f"A number is missing. {remedy}")
    plain = typed
    if most >= 1000 and _THOUSANDS.fullmatch(typed.removesuffix("%").strip()):
        small = abs(float(typed.removesuffix("%").replace(",", ".")))
        if size and "," in typed and size >= _CLEARLY_THOUSANDS * small:
            plain = typed.replace(",", "")
        elif not (size and "." in typed and size < _CLEARLY_THOUSANDS * small):
            remedy = "Write thousands without a separator, or add a 0 to the decimals."
            raise FieldError(field, f"“{typed}” can be read in two ways. {remedy}")
    elif most >= 1000 and _GROUPED.fullmatch(typed):
        plain = typed.replace(" " if " " in typed else ",", "")
    if not (match := _NUMBER.fullmatch(plain)):
        raise FieldError(field, f"“{typed[:30]}” is not a number. {remedy}")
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
