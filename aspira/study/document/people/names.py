"""People's names, which must tell them apart."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

from aspira.study.errors import StudyError

_STRAIGHT = str.maketrans("‘’ʼ“”‐–—", "'''\"\"---")


def person_key(name: str) -> str:
    """The same for names that differ only as keyboards and typists make them differ. It is stored."""
    plain = unicodedata.normalize("NFKC", name).casefold().translate(_STRAIGHT)
    return " ".join(re.sub(r"\.(?=\s|$)", "", plain).split())


def check_names(places: Mapping[str, str]) -> None:
    """One person under two spellings would be counted twice. `places` has the path of each name."""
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
