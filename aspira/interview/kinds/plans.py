"""An option as the plan itself: which items it takes, or its main amounts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from aspira.inference.learning.contents import Amounts, Ingredient
from aspira.interview.kinds.wording import amount
from aspira.results import family_results
from aspira.study import Study
from aspira.views import words
from aspira.views.display import Display, variables_of

_MOST_ITEMS, _MOST_AMOUNTS = 10, 5
"""That are named for one option."""


def ingredients(study: Study) -> Callable[[str], Ingredient]:
    """Each variable's words, by its name. They need the model, which an interview may not have."""
    display = Display(variables_of(study), families=family_results(study, None) or {})

    @cache
    def ingredient(name: str) -> Ingredient:
        if display.variable(name).type == "binary":
            return Ingredient(label=display.item(name), item=True)
        return Ingredient(label=display.label(name), unit=display.variable(name).unit)

    return ingredient


def in_words(plans: Sequence[Amounts]) -> list[str]:
    """Where there is too much to name, what the plans differ on comes first."""
    every = dict.fromkeys(one for plan in plans for one in plan.kept)
    across = {one: [plan.kept.get(one, 0.0) for plan in plans] for one in every}
    by_difference = sorted(every, key=lambda one: min(across[one]) - max(across[one]))
    return [_described(plan, by_difference) for plan in plans]


def _described(plan: Amounts, by_difference: list[Ingredient]) -> str:
    own = [one for one in by_difference if one in plan.kept]
    items, amounts = ([one for one in own if one.item == item] for item in (True, False))
    named = {*items[:_MOST_ITEMS], *amounts[:_MOST_AMOUNTS]}
    parts = [
        one.label if one.item else f"{one.label}: {amount(value, one.unit)}"
        for one, value in plan.kept.items()
        if one in named
    ]
    text = ("; " if any("," in part for part in parts) else ", ").join(parts)
    others = plan.more + len(own) - len(named)
    return f"{text} and {words.count(others, 'other')}" if others else text or "Nothing"
