"""The comparisons that people have made."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from aspira.study import limits
from aspira.study.document.values import WHOLE, Name, Number, Spec, show
from aspira.study.errors import StudyError, suggest

Pick = Literal[0, 1, 2, 3, "equal"]
MOST_OPTIONS = 4
_PLACES = "Give the place of the plan that was preferred, from 0 for the first, or equal."


def _pick(value: Any) -> Any:
    if isinstance(value, bool):
        raise StudyError.at("", f"{show(value)} is not a pick.", _PLACES)
    return int(value) if value in ("0", "1", "2", "3") else value


def _options(value: Any) -> Any:
    if isinstance(value, list | tuple) and not 2 <= len(value) <= MOST_OPTIONS:
        problem = f"There {'is 1 plan' if len(value) == 1 else f'are {len(value)} plans'} to choose from."
        raise StudyError.at("", problem, f"Give 2 to {MOST_OPTIONS}.")
    return value


class ChoiceSpec(Spec):
    """Two to four plans, each as its value on every goal, and the one that was preferred."""

    options: Annotated[
        tuple[dict[Name, Number], ...],
        Field(min_length=2, max_length=MOST_OPTIONS),
        BeforeValidator(_options),
    ]
    pick: Annotated[Pick, WHOLE, BeforeValidator(_pick)] = Field(description="A place from 0, or equal.")
    person: Name | None = Field(None, description="Who chose, if there is more than one person.")


def check_choices(choices: Sequence[ChoiceSpec], goals: Collection[str], *, several: bool) -> None:
    """`several` says whether the study names any people."""
    for number, choice in enumerate(choices):
        if several and choice.person is None:
            raise StudyError.at(
                f"choices[{number}]",
                "The study has several people, and this choice is nobody's.",
                "Add its person.",
            )
        if choice.pick != "equal" and choice.pick >= len(choice.options):
            problem = f"There are {len(choice.options)} plans, so {choice.pick} is not a pick."
            raise StudyError.at(f"choices[{number}].pick", problem, _PLACES)
        for side, plan in enumerate(choice.options):
            path = f"choices[{number}].options[{side}]"
            for name in plan.keys() - set(goals):
                raise StudyError.at(
                    f"{path}.{name}",
                    f"There is no goal {show(name)}.",
                    suggest(name, goals) + "Use the goals' names.",
                )
            for name in goals:
                if name not in plan:
                    raise StudyError.at(
                        path, f"The plan has no value for {show(name)}.", "Give one for every goal."
                    )
    for person, count in Counter(choice.person for choice in choices).items():
        limits.check(
            "choices", count, limits.COMPARISONS, f"choices by {show(person)}" if person else "choices"
        )
