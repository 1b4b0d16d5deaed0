"""The comparisons that people have made, and the people themselves."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from aspira.study import limits
from aspira.study.document.goals import GoalSpec
from aspira.study.document.values import WHOLE, Name, Number, Spec, show
from aspira.study.errors import StudyError, suggest

Pick = Literal[0, 1, "equal"]


def _pick(value: Any) -> Any:
    if isinstance(value, bool):
        raise StudyError.at(
            "", f"{show(value)} is not a pick.", "Give 0 for the first, 1 for the second, or equal."
        )
    return int(value) if value in ("0", "1") else value


class ChoiceSpec(Spec):
    """Two plans, each as its value on every goal, and the one that was preferred."""

    options: tuple[dict[Name, Number], dict[Name, Number]]
    pick: Annotated[Pick, WHOLE, BeforeValidator(_pick)] = Field(description="0, 1 or equal.")
    person: Name | None = Field(None, description="Who chose, if there is more than one person.")


def check_choices(choices: Sequence[ChoiceSpec], goals: Mapping[str, GoalSpec]) -> None:
    several = any(choice.person for choice in choices) or any(
        goal.beliefs and goal.beliefs.panel for goal in goals.values()
    )
    for number, choice in enumerate(choices):
        if several and choice.person is None:
            raise StudyError.at(
                f"choices[{number}]",
                "The study has several people, and this choice is nobody's.",
                "Add its person.",
            )
        for side, plan in enumerate(choice.options):
            path = f"choices[{number}].options[{side}]"
            for name in plan.keys() - goals.keys():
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


_STRAIGHT = str.maketrans("‘’ʼ“”‐–—", "'''\"\"---")


def person_key(name: str) -> str:
    """The same for names that differ only as keyboards and typists make them differ. It is stored."""
    plain = unicodedata.normalize("NFKC", name).casefold().translate(_STRAIGHT)
    return " ".join(re.sub(r"\.(?=\s|$)", "", plain).split())


def check_people(goals: Mapping[str, GoalSpec], choices: Sequence[ChoiceSpec]) -> None:
    """One person under two spellings would be counted twice."""
    places = {
        person: f"goals.{name}.beliefs.panel.{person}"
        for name, goal in goals.items()
        for person in (goal.beliefs.panel if goal.beliefs else ())
    }
    for number, choice in enumerate(choices):
        if choice.person is not None:
            places.setdefault(choice.person, f"choices[{number}].person")
    spelled: dict[str, str] = {}
    for person, path in places.items():
        if (first := spelled.setdefault(person_key(person), person)) != person:
            # Two ways to write an accent look the same until they are escaped.
            unseen = unicodedata.normalize("NFC", first) == unicodedata.normalize("NFC", person)
            both = f"{first!a} and {person!a}" if unseen else f"{first!r} and {person!r}"
            raise StudyError.at(
                path,
                f"{both} look like one person, who would be counted twice.",
                "Spell the name one way, or tell the two people apart.",
            )
