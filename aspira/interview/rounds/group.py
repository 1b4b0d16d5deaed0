"""What a respondent is shown of other people's answers, in a round of Delphi (Dalkey and Helmer 1963).

Of three answers, the median and the quartiles would give away all three. So the middle is the mean of the
middle half, the spread is the same of the distances from it, and both are rounded.
"""

from __future__ import annotations

import json
import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.typing import NDArray
from pydantic import JsonValue

from aspira.interview.kinds.confidence import ConfidenceKind
from aspira.interview.kinds.inputs import OneOf
from aspira.interview.kinds.weights import WeightsKind
from aspira.interview.questions import Answers, Question
from aspira.interview.rounds import figures
from aspira.interview.setup import InterviewSetup
from aspira.results import Record
from aspira.views import words

FEWEST_OTHERS = 3
_STEPS = 20
"""Figures are rounded to about this share of their scale: a probability to 5 in 100."""


class GroupAnswer(Record):
    """Other people's answers to one question, as they stood when the round began."""

    people: int
    """How many answered it, besides the reader."""
    middle: JsonValue = None
    """In the form of an answer: the rounded mean of the middle half, or an option that two in three chose."""
    spread: JsonValue = None
    """For numbers, in the same form: how far a typical answer is from the middle, rounded up."""
    lines: list[str]
    """The same in words."""


@dataclass(frozen=True)
class _Given:
    """Everyone's answers to one question: each a row of figures, or an option as JSON."""

    places: dict[str, int]
    rows: NDArray[np.float64]
    options: list[str]


class GroupAnswers:
    """Everyone's stored answers at one moment, by any key for a person. Many readers may share it."""

    def __init__(self, answers: Mapping[str, Answers], fewest: int = FEWEST_OTHERS) -> None:
        self.people, self._fewest = len(answers), fewest
        self._stored: defaultdict[str, dict[str, JsonValue]] = defaultdict(dict)
        for person, own in answers.items():
            for question_id, value in own.items():
                self._stored[question_id][person] = value
        self._read: dict[tuple[str, ...], _Given] = {}

    def has(self, question: Question, setup: InterviewSetup, reader: str) -> bool:
        """Whether enough other people answered it."""
        if question.kind == ConfidenceKind.name:
            return False  # It is about oneself, and to outbid the others would only buy more say.
        places = self._given(question, setup).places
        return len(places) - (reader in places) >= self._fewest

    def shown(self, question: Question, setup: InterviewSetup, reader: str) -> GroupAnswer | None:
        if not self.has(question, setup, reader):
            return None
        given = self._given(question, setup)
        own = [given.places[reader]] if reader in given.places else []
        if isinstance(form := figures.input_of(question), OneOf):
            return _most_chosen(
                question, form, Counter(given.options) - Counter(given.options[k] for k in own)
            )
        return _middle_and_spread(question, np.delete(given.rows, own, axis=0))

    def _given(self, question: Question, setup: InterviewSetup) -> _Given:
        alike = setup.same_ratings or []
        ids = (question.id, *(alike if question.id in alike else ()))
        if ids not in self._read:
            stored = {who: value for one in reversed(ids) for who, value in self._stored.get(one, {}).items()}
            if isinstance(figures.input_of(question), OneOf):
                options = {who: option for who, value in stored.items() if (option := _option(value))}
                found = _Given(_places(options), np.empty(0), [*options.values()])
            else:
                rows = {
                    who: row for who, value in stored.items() if (row := figures.figures(question, value))
                }
                found = _Given(_places(rows), np.array([*rows.values()]), [])
            self._read[ids] = found
        return self._read[ids]


def _places(people: Mapping[str, object]) -> dict[str, int]:
    return {person: place for place, person in enumerate(people)}


def _option(stored: JsonValue) -> str | None:
    """A pick stands for its plan, since two people may have seen the same plans in another order."""
    if isinstance(stored, dict):
        pick, plans = stored["pick"], stored["options"]
        stored = plans[pick] if isinstance(pick, int) and isinstance(plans, list) else pick
    return None if stored is None else json.dumps(stored, sort_keys=True)


def _most_chosen(question: Question, form: OneOf, votes: Counter[str]) -> GroupAnswer:
    """No count is given, because a unanimous one would tell each person's answer."""
    people, plans = votes.total(), cast(JsonValue, question.options)
    for option in form.options:
        stored = {"pick": option.value, "options": plans} if plans else option.value
        if 3 * votes[_option(stored) or ""] >= 2 * people:
            return GroupAnswer(people=people, middle=option.value, lines=[f"Most answered “{option.label}”."])
    return GroupAnswer(people=people, lines=["They were divided."])


def _middle_and_spread(question: Question, rows: NDArray[np.float64]) -> GroupAnswer:
    exact = _interquartile_mean(rows)
    distances = _interquartile_mean(np.abs(rows - exact))
    step = _step(question, exact)
    middle = [_tidy(step * round(one / step)) for one in exact]
    spread = [_tidy(step * max(1, math.ceil(_tidy(one / step)))) for one in distances]
    lines = [
        f"{figures.labelled(question, label, centre, 12, 'about ')}, "
        f"give or take {figures.spelt(question, distance)}."
        for label, centre, distance in zip(figures.labels_of(question), middle, spread, strict=True)
    ]
    return GroupAnswer(
        people=len(rows),
        middle=figures.as_value(question, middle),
        spread=figures.as_value(question, spread),
        lines=lines,
    )


def _interquartile_mean(rows: NDArray[np.float64]) -> NDArray[np.float64]:
    """Of each column. An answer that straddles a quartile counts in part."""
    weights = 2 * np.diff(np.clip(np.linspace(0, 1, len(rows) + 1), 0.25, 0.75))
    return np.asarray(weights @ np.sort(rows, axis=0))


def _step(question: Question, middle: NDArray[np.float64]) -> float:
    if figures.is_probability(question):
        return 1 / _STEPS
    if question.kind == WeightsKind.name:
        return figures.TOP_IMPORTANCE / _STEPS
    least = float(np.ptp(middle) or np.abs(middle).max() or 1) / _STEPS
    power = 10.0 ** words.magnitude(least)
    return next(step for times in (1, 2, 5, 10) if (step := times * power) >= least)


def _tidy(figure: float) -> float:
    """Without the last digits, which are rounding."""
    return float(f"{figure:.12g}")
