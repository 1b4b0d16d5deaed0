"""What each of a study's `people` says of its goals."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from aspira.study.document.goals import GoalSpec
from aspira.study.document.quantiles import Quantiles
from aspira.study.document.values import Name, NonNegative, Spec, blank_is_empty, show
from aspira.study.errors import StudyError, suggest

_Importance = dict[Name, NonNegative]
_ByGoal = dict[Name, Quantiles]


class StakeholderSpec(Spec):
    """One person with a say in the plan. What they leave out is taken from the others."""

    importance: Annotated[
        _Importance, BeforeValidator(blank_is_empty, json_schema_input_type=_Importance | None)
    ] = Field(
        default_factory=dict, description="What each goal's whole swing is worth to them, such as 0 to 100."
    )
    quantiles: Annotated[_ByGoal, BeforeValidator(blank_is_empty, json_schema_input_type=_ByGoal | None)] = (
        Field(
            default_factory=dict,
            description="By goal: the quantiles of the level that would be enough for them.",
        )
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.importance and not any(self.importance.values()):
            raise StudyError.at(
                "importance",
                "Every importance is 0.",
                "Give the goal that matters most 100, and the others less.",
            )
        return self


BlankStakeholder = Annotated[
    StakeholderSpec, BeforeValidator(blank_is_empty, json_schema_input_type=StakeholderSpec | None)
]


def check_stakeholders(people: Mapping[str, StakeholderSpec], goals: Mapping[str, GoalSpec]) -> None:
    raters: dict[str, str] = {}
    for person, said in people.items():
        for key, by_goal in ("importance", said.importance), ("quantiles", said.quantiles):
            for name in by_goal:
                if name not in goals:
                    raise StudyError.at(
                        f"people.{person}.{key}.{name}",
                        f"There is no goal {show(name)}.",
                        suggest(name, goals) + "Use the goals' names.",
                    )
        for name in said.quantiles:
            if (other := goals[name].aspiration_key) not in (None, "quantiles"):
                raise StudyError.at(
                    f"people.{person}.quantiles.{name}",
                    f"A goal has one aspiration, and {show(name)} has its {other}.",
                    f"Remove these quantiles, or replace the goal's {other} with quantiles: ask.",
                )
        raters = dict.fromkeys(said.importance, person) | raters
    for person, said in people.items():
        for name, other in raters.items() if said.importance else ():
            if name not in said.importance:
                raise StudyError.at(
                    f"people.{person}.importance",
                    f"{show(person)} gives no importance for {show(name)}, as {show(other)} does.",
                    "Give one, which is 0 if the goal does not matter to them.",
                )
