"""Between weights, which are prices, and importances, which belong to a goal's swing from worst to best."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from aspira import translate
from aspira.beliefs import Inference
from aspira.ground import Ground, Grounds
from aspira.study import Goal, Sides, Study
from optimize.aspirations.base import Aspiration, both

Weight = float | dict[str, float]


def shares(importance: Mapping[str, float]) -> dict[str, float]:
    total = sum(importance.values())
    return {name: value / total if total else 1 / len(importance) for name, value in importance.items()}


def magnitude(goal: Goal) -> float:
    """A goal's weight; its larger one, if it has two."""
    if isinstance(goal.weight, Sides):
        return max(goal.weight.under or 0.0, goal.weight.over or 0.0)
    return 1.0 if goal.weight is None else goal.weight


def own_worth(goal: Goal, ground: Ground) -> float | None:
    """The penalty of a whole swing at a weight of 1, if a curve or a tolerance sets the goal's unit."""
    if goal.preference or goal.wish:
        return 1.0
    stated = translate.stated_aspiration(goal)
    sides = both(stated._tolerances()[0] if stated else translate.sides(goal.tolerance))
    tolerance = {"max": sides.under, "min": sides.over, "exact": sides.under or sides.over}[ground.sense]
    return (ground.swing or 1.0) / tolerance if tolerance else None


class Weighing:
    """For some of a study's goals. `inferences` give the levels that `normalize: target` divides by."""

    def __init__(
        self, study: Study, grounds: Grounds, names: Iterable[str], inferences: Mapping[str, Inference]
    ) -> None:
        self.study = study
        self.worth = {
            name: self._worth(study.goals[name], grounds[name], inferences.get(name)) for name in names
        }
        self.importance = {name: magnitude(study.goals[name]) * worth for name, worth in self.worth.items()}
        """What each swing costs at the study's own weights."""

    def weights(self, share: Mapping[str, float]) -> dict[str, Weight]:
        """Together the swings cost what they did, so that any other goals keep their say."""
        total, factor = sum(self.importance.values()) or 1.0, 1.0
        # The conic method needs every weight above 0, and above beta.
        least = 1e-6 if self.study.method.name == "conic" else 0.0
        found = {name: max(share[name], least) * total / worth for name, worth in self.worth.items()}
        if self.study.method.beta:
            before = min(magnitude(self.study.goals[name]) for name in found)
            factor = max(1.0, before / min(found.values()))
        return {name: _rescaled(self.study.goals[name], weight * factor) for name, weight in found.items()}

    def _worth(self, goal: Goal, ground: Ground, inference: Inference | None) -> float:
        if own := own_worth(goal, ground):
            return own
        swing = ground.swing or 1.0
        if self.study.normalize == "range" or self.study.method.name.startswith("fuzzy"):
            return 1.0
        if self.study.normalize == "none":
            return swing
        aspiration: Aspiration | None = (
            ground.aim(goal, inference).aspiration if inference else translate.stated_aspiration(goal)
        )
        return swing / (max(map(abs, aspiration._levels() if aspiration else [ground.best or 0.0])) or 1.0)


def _rescaled(goal: Goal, size: float) -> Weight:
    """A weight on two sides keeps their proportion."""
    if isinstance(goal.weight, Sides) and magnitude(goal):
        stated = goal.weight.model_dump(exclude_none=True)
        return {side: float(f"{size * value / magnitude(goal):.10g}") for side, value in stated.items()}
    return float(f"{size:.10g}")
