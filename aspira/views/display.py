"""What a view needs besides the result: the study's labels, and how much its reader is to see."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeVar

from aspira.views import words
from aspira.views.blocks import Paragraph

T = TypeVar("T")
LONGEST_LIST = 25


class Labelled(Protocol):
    @property
    def label(self) -> str | None: ...


class Measured(Labelled, Protocol):
    @property
    def unit(self) -> str | None: ...


@dataclass(frozen=True)
class Display:
    """Each surface makes one and passes it to a view. Whatever has no label here goes by its name."""

    variables: Mapping[str, Measured] = field(default_factory=dict)
    constraints: Mapping[str, Labelled] = field(default_factory=dict)
    factors: Mapping[str, Mapping[str, str | None]] = field(default_factory=dict)
    """The wording of each goal's factors."""
    everything: bool = False
    """Whether to cut nothing short."""
    elsewhere: str = ""
    """A sentence that says where to find what is cut."""
    most_warnings: int | None = None
    plan_last: bool = False
    """For a terminal, where the end is what stays in sight."""
    respondent: bool = False
    """Someone who has never seen the study's file is shown no place in it, and no prior."""

    def variable(self, name: str) -> tuple[str, str | None]:
        """Its label and its unit."""
        stated = self.variables.get(name)
        return (stated.label or name, stated.unit) if stated else (name, None)

    def technical(self, text: str) -> str:
        """A place in the study, or a code."""
        return "" if self.respondent else text

    def first(self, items: Sequence[T], most: int | None = LONGEST_LIST) -> Sequence[T]:
        return items if self.everything else items[:most]

    def largest(self, sizes: Mapping[str, float]) -> Sequence[str]:
        """The names that have a size, in their own order or, if they are too many to read, largest first."""
        names = [name for name, size in sizes.items() if size or self.everything]
        if self.everything or len(names) <= LONGEST_LIST:
            return names
        return self.first(sorted(names, key=lambda name: -abs(sizes[name])))

    def names(self, names: Sequence[str]) -> str:
        return words.listed(names, None if self.everything else LONGEST_LIST)

    def omitted(self, how_many: int, noun: str, which: str = "") -> Paragraph:
        text = f"Not shown: {words.count(how_many, noun)}{which}. {self.elsewhere}".rstrip()
        return Paragraph(text if how_many else "", role="note")
