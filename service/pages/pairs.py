"""Two plans side by side: each goal's values, which is better, and where both lie in its range."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast

from aspira.interview import Question
from aspira.interview.questions import Swing
from service import words

PICKS = {"0": "Plan A", "1": "Plan B", "equal": "About equal"}


@dataclass(frozen=True)
class Row:
    label: str
    unit: str
    sense: str
    values: tuple[str, str]
    places: tuple[float, float]
    """Percentages along the goal's range, with the better end, or else the larger, at 100."""
    leader: int | None
    """The plan that is further along, unless they are level."""
    margin: str


def rows(question: Question) -> list[Row]:
    first, second = cast(list[dict[str, float]], question.options)
    labels, senses, swings = question.labels or {}, question.senses or {}, question.swings or {}
    return [_row(labels[name], senses[name], swings[name], first[name], second[name]) for name in labels]


def _row(label: str, sense: str, swing: Swing, first: float, second: float) -> Row:
    # The payoff table's worst is only an estimate, so a plan may lie beyond it.
    known = [first, second, *(end for end in (swing.worst, swing.best) if end is not None)]
    low, width = min(known), max(known) - min(known)
    shares = [(value - low) / width if width else 0.5 for value in (first, second)]
    a, b = (round(100 * (1 - share if sense == "min" else share), 1) for share in shares)
    gap = abs(first - second)
    if gap <= 1e-9 * max(width, abs(first)):
        return Row(label, swing.unit or "", sense, (words.number(first),) * 2, (a, a), None, "")
    # Enough digits for the difference to show, and the difference to no finer a place.
    place = min(words.magnitude(max(abs(first), abs(second))) - 3, words.magnitude(gap) - 1)
    shown = [
        words.number(value, max(1, words.magnitude(value) - place + 1)) for value in (first, second, gap)
    ]
    leader = int((second < first) if sense == "min" else (second > first))
    margin = f"{shown[2]} {'less' if sense == 'min' else 'more'}"
    return Row(label, swing.unit or "", sense, (shown[0], shown[1]), (a, b), leader, margin)
