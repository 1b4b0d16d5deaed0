"""The people of a study. One of them under two spellings would be counted twice."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence

from aspira.study.document.choices import ChoiceSpec
from aspira.study.document.goals import GoalSpec
from aspira.study.errors import StudyError

_STRAIGHT = str.maketrans("‘’ʼ“”‐–—", "'''\"\"---")


def person_key(name: str) -> str:
    """The same for names that differ only as keyboards and typists make them differ. It is stored."""
    plain = unicodedata.normalize("NFKC", name).casefold().translate(_STRAIGHT)
    return " ".join(re.sub(r"\.(?=\s|$)", "", plain).split())


def check_people(goals: Mapping[str, GoalSpec], choices: Sequence[ChoiceSpec]) -> None:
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
