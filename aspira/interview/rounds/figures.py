"""An answer of numbers as a row of figures, so that several people's can be set side by side."""

from __future__ import annotations

from collections.abc import Sequence

from pydantic import JsonValue

from aspira.interview.kinds import KINDS
from aspira.interview.kinds.inputs import Numbers, OneOf
from aspira.interview.kinds.weights import WeightsKind
from aspira.interview.questions import Question
from aspira.views import words

TOP_IMPORTANCE = 100


def input_of(question: Question) -> OneOf | Numbers:
    return KINDS[question.kind].input_for(question)


def figures(question: Question, value: JsonValue) -> list[float]:
    """One for each of the question's labels, or just one. Empty if the answer lacks any of them."""
    parts = [value.get(name) for name in question.labels or ()] if isinstance(value, dict) else [value]
    row = [float(part) for part in parts if isinstance(part, int | float)]
    if len(row) != len(labels_of(question)):
        return []
    if question.kind == WeightsKind.name:
        # Only their ratios count, and a program may send them on any scale.
        return [TOP_IMPORTANCE * one / max(row) for one in row] if any(row) else []
    return row


def labels_of(question: Question) -> list[str]:
    return [*(question.labels or {"": ""}).values()]


def as_value(question: Question, row: Sequence[float]) -> JsonValue:
    """Figures in the form of an answer."""
    return dict(zip(question.labels, row, strict=True)) if question.labels else row[0]


def is_probability(question: Question) -> bool:
    return isinstance(form := input_of(question), Numbers) and form.probability


def spelt(question: Question, figure: float, digits: int | None = None) -> str:
    """As people give it: a probability is out of 100."""
    digits = digits or (3 if is_probability(question) or question.kind == WeightsKind.name else words.DIGITS)
    return words.number(100 * figure if is_probability(question) else figure, digits)


def labelled(
    question: Question, label: str, figure: float, digits: int | None = None, about: str = ""
) -> str:
    text = f"{about}{spelt(question, figure, digits)}{' in 100' * is_probability(question)}"
    return f"{label}: {text}" if label else words.sentence_case(text)
