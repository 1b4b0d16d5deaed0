"""What a person is told at the end, beside their plan."""

from __future__ import annotations

from typing import cast

from aspira.interview.engine import Interview
from aspira.interview.kinds.weights import WeightsKind
from aspira.results import Result
from aspira.views import drivers_of


def drivers(interview: Interview, result: Result) -> list[str]:
    """What drove the `result` of this interview alone."""
    passed_over = [
        option
        for entry in interview.entries
        if entry.state == "answered" and isinstance(entry.value, int)
        for place, option in enumerate(entry.question.options or ())
        if isinstance(option, dict) and place != entry.value
    ]
    return drivers_of(result, cast(WeightsKind, interview.kinds[WeightsKind.name]).ratings, passed_over)
