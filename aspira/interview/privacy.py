"""A study as a respondent may see it: without what its `people` say, or anyone's named choices."""

from __future__ import annotations

from typing import TypeVar

from pydantic import BaseModel

from aspira.inference.quantiles import stated_quantiles
from aspira.study import Study, StudyError

T = TypeVar("T", bound=BaseModel)


def without_people(study: Study) -> Study:
    """A goal that leaves its quantiles to the people then has no level, and aims at its best.

    Nothing is compiled, as the study may be an outline without its model.
    """
    if any(choice.person for choice in study.choices):
        study = _unstated(study, choices=())  # If one has a name, all do.
    if {"people", "fairness"} & study.model_fields_set:
        study = _unstated(study, people={}, fairness="none")
    if goals := {name: _unstated(study.goals[name], quantiles=None) for name in left_to_people(study)}:
        return study.model_copy(update={"goals": study.goals | goals})
    return study


def left_to_people(study: Study) -> list[str]:
    """The goals that have quantiles only under `people`, if at all."""
    return [name for name, goal in study.goals.items() if goal.quantiles == "ask"]


def require_own_levels(study: Study) -> None:
    """Refuse to start an interview that could give its respondent no plan of their own.

    Where nobody has given an exact goal's quantiles, `prepare` has made sure that its range can stand in.
    """
    for name in left_to_people(study):
        if study.goals[name].sense == "exact" and stated_quantiles(study, name):
            error = StudyError.at(
                f"goals.{name}.quantiles",
                "A respondent does not see other people's quantiles, and an exact goal needs a level.",
                "State the goal's own quantiles, as in {5%: 20, 50%: 50, 95%: 80}.",
            )
            raise study.locate(error)


def _unstated(model: T, **defaults: object) -> T:
    copy = model.model_copy(update=defaults)
    copy.model_fields_set.difference_update(defaults)
    return copy
