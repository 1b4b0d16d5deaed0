"""What is in each candidate plan: enough to show it to a person, and small enough to store with a study."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from aspira.results import Record

_KEPT = 60
"""The most variables of one plan that are kept."""
_NOTHING = 1e-9
"""An amount below this is the solver's rounding of 0."""


class Ingredient(NamedTuple):
    """A variable as a reader knows it."""

    label: str
    unit: str | None = None
    item: bool = False
    """Whether it is either taken or left out."""


class Amounts(NamedTuple):
    """One plan's variables that are not 0."""

    kept: Mapping[Ingredient, float]
    more: int
    """How many others there are."""


class PlanContents(Record):
    """It is stored with a study, so its fields must stay readable."""

    variables: list[Ingredient]
    plans: list[str | None]
    """For each plan: its `more`, and then each variable kept as `place:amount`, where `:1` is left out."""

    @classmethod
    def of(cls, plans: Iterable[Amounts | None]) -> PlanContents:
        places: dict[Ingredient, int] = {}

        def text(plan: Amounts) -> str:
            parts = (
                f"{places.setdefault(one, len(places))}:{amount:.6g}" for one, amount in plan.kept.items()
            )
            return " ".join([str(plan.more), *(part.removesuffix(":1") for part in parts)])

        written = [plan and text(plan) for plan in plans]
        return cls(variables=[*places], plans=written)

    def amounts(self, plan: int) -> Amounts | None:
        if (text := self.plans[plan]) is None:
            return None
        more, *parts = text.split()
        pairs = (part.partition(":") for part in parts)
        return Amounts({self.variables[int(k)]: float(amount or 1) for k, _, amount in pairs}, int(more))


def main_amounts(plan: Mapping[str, float], usual: Mapping[str, float]) -> tuple[dict[str, float], int]:
    """The amounts to keep, in their order, and how many others. The furthest from `usual` come first."""
    used = {name: amount for name, amount in plan.items() if abs(amount) > _NOTHING}
    main = {*heapq.nlargest(_KEPT, used, key=lambda name: (abs(used[name] - usual[name]), abs(used[name])))}
    return {name: amount for name, amount in used.items() if name in main}, len(used) - len(main)
