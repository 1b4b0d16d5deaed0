"""Plans of many amounts as a table, in which they are easier to compare than as a sentence each."""

from __future__ import annotations

from aspira.interview import Interview, Question, amount

_MOST_ROWS = 3
"""More would push the goals off a phone's screen. Each plan's own words are a click away."""


def main_differences(interview: Interview, question: Question) -> list[tuple[str, str, list[str]]]:
    """The label, the unit and each plan's figure, for the amounts on which the plans differ most.

    It is empty for plans that pick items, or that are short enough to be read whole.
    """
    pool = interview.setup.pool
    if pool is None or not question.plans:
        return []
    found = (pool.amounts(pool.plans.index(one)) for one in question.options or () if isinstance(one, dict))
    plans = [plan for plan in found if plan]
    every = dict.fromkeys(one for plan in plans for one in plan.kept)
    if len(every) <= _MOST_ROWS or any(one.item for one in every):
        return []
    # An amount that was not kept is 0 only where the plan has no others. One that is a goal has its row.
    across = {
        one: [plan.kept.get(one, 0.0) for plan in plans]
        for one in every
        if all(one in plan.kept or not plan.more for plan in plans)
        and one.label not in (question.labels or {}).values()
    }
    spread = {one: max(values) - min(values) for one, values in across.items()}
    main = sorted(filter(spread.get, spread), key=spread.__getitem__, reverse=True)[:_MOST_ROWS]
    return [(one.label, one.unit or "", [*map(amount, across[one])]) for one in across if one in main]
