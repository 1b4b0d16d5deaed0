"""Stored choices between plans that a later version has no use for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from aspira.interview.questions import Answers
from aspira.results import Notice
from aspira.study import Study
from aspira.views import words


def unused_choices(pooled: Study, answers: Iterable[Answers]) -> list[Notice]:
    """A warning, if `pooled` lacks some of the choices among the `answers` that were written into it."""
    used = {_key(choice.options) for choice in pooled.choices}
    stored = (one for own in answers for one in own.values() if isinstance(one, dict))
    picks = (one for one in stored if isinstance(one.get("options"), list) and one["pick"] is not None)
    count = sum(_key(one["options"]) not in used for one in picks)
    if not count or pooled.interview_choices == "ignored":
        return []
    message = (
        f"The plan leaves out {words.count(count, 'choice')} from an earlier version, because this one has "
        "other goals or no comparisons. Each stays stored, and counts in any version that has its goals and "
        "comparisons."
    )
    return [Notice(code="choices-unused", path="comparisons", message=message)]


def _key(plans: Any) -> tuple[frozenset[object], ...]:
    return tuple(frozenset(plan.items()) for plan in plans)
