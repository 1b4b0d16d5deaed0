"""What a view needs besides the result: the study's labels, and how much its reader is to see."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple, Protocol, TypeVar

from aspira.results import FamilyDimension, FamilyResult, Result, member_keys, member_names
from aspira.study import Study, beliefs_path, compile_study, written_beliefs
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, quantity

T = TypeVar("T")
LONGEST_LIST = 25
LONGEST_PLAN = 200
"""In rows. A plan is what people act on, so it is cut only where no one would read on."""
_LONGEST_RUN = 40
PICK = "pick"
"""The family of a study that is made from one table. Its name tells a reader nothing."""


class Labelled(Protocol):
    @property
    def label(self) -> str | None: ...


class Measured(Labelled, Protocol):
    @property
    def unit(self) -> str | None: ...

    @property
    def type(self) -> str | None: ...


class VariableWords(NamedTuple):
    label: str | None = None
    unit: str | None = None
    type: str | None = None


def variables_of(study: Study) -> Mapping[str, Measured]:
    """The study's own variables, and the labels and binaries of any model that it imports."""
    variables: dict[str, Measured] = dict(study.variables)
    if study.model is not None:
        model = compile_study(study).model
        binary = (model.integer & (model.lower == 0) & (model.upper == 1))[
            : compile_study(study).imported_size[0]
        ]
        for name, label in compile_study(study).labels.items():
            stated = variables.get(name, VariableWords())
            variables[name] = VariableWords(stated.label or label, stated.unit, stated.type)
        for name in compress(model.names, binary):
            stated = variables.get(name, VariableWords())
            variables[name] = VariableWords(stated.label, stated.unit, "binary")
    return variables


def factors_of(study: Study) -> dict[str, Mapping[str, str | None]]:
    written = written_beliefs(study)
    return {name: one.factors for name in study.goals if (one := written.get(beliefs_path(study, name)))}


def key_labels(dimension: FamilyDimension) -> list[str]:
    """A label that several keys share is told apart by the key."""
    labels = dimension.labels or dimension.keys
    uses = Counter(labels)
    return [
        f"{label} ({key})" if uses[label] > 1 else label
        for label, key in zip(labels, dimension.keys, strict=True)
    ]


def member_labels(family: FamilyResult) -> list[tuple[str, ...]]:
    dimensions = [one.model_copy(update={"keys": key_labels(one)}) for one in family.dimensions]
    return member_keys(family.model_copy(update={"dimensions": dimensions}))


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
    respondent: bool = False
    """Someone who has never seen the study's file is shown no place in it, no prior, and nobody else."""
    for_sheets: bool = False
    """Whether only the data is wanted. A large plan is slow to give both as data and for reading."""
    today: date | None = field(default_factory=date.today)
    """The date to show, which for a stored report is its own."""
    families: Mapping[str, FamilyResult] = field(default_factory=dict)
    """A view takes these from its result, with `of`."""

    def of(self, result: Result | None) -> Display:
        return replace(self, families=result.families) if result and result.families else self

    @cached_property
    def members(self) -> Mapping[str, tuple[str, tuple[str, ...]]]:
        """Each member's family, and the labels of its keys."""
        return {
            member: (name, labels)
            for name, family in self.families.items()
            for member, labels in zip(member_names(name, family), member_labels(family), strict=True)
        }

    def variable(self, name: str) -> Measured:
        if name not in self.members:
            return self.variables.get(name, VariableWords())
        owner, labels = self.members[name]
        family = self.families[owner]
        title = family.label or ("" if [*self.families] == [PICK] else words.sentence_case(owner))
        return VariableWords(": ".join(filter(None, (title, ", ".join(labels)))), family.unit, family.type)

    def heading(self, name: str) -> str:
        """A variable's label and unit."""
        variable = self.variable(name)
        return words.with_unit(variable.label or name, variable.unit)

    def value(self, name: str, value: float | None, heading: str = "", **more: Any) -> Datum:
        """A variable's value, which for a binary is yes or no."""
        if value is not None and self.variable(name).type == "binary":
            return replace(Datum("yes" if value else "no", heading, value, **more), unit=None)
        return quantity(heading, value, **more)

    def label(self, name: str) -> str:
        """A variable's."""
        return self.variable(name).label or name

    def item(self, name: str) -> str:
        """A binary's label, without its family's title if it is the only family of choices."""
        choices = [family for family in self.families.values() if family.type == "binary"]
        return (
            ", ".join(self.members[name][1])
            if len(choices) == 1 and name in self.members
            else self.label(name)
        )

    def constraint(self, name: str, label: str | None = None) -> tuple[str, str]:
        """Its label, or else its name; and for a member, such as `room[Jan]`, its keys."""
        whole = name in self.constraints or not name.endswith("]")
        owner, _, keys = (name, "", "") if whole else name.partition("[")
        label = label or (self.constraints[owner].label if owner in self.constraints else None)
        label, keys = label or words.spaced(owner), keys.removesuffix("]").replace(",", ", ")
        return label, "" if f" {keys} " in f" {label} " and " " in owner else keys

    def technical(self, text: str) -> str:
        """A place in the study, or a code."""
        return "" if self.respondent else text

    def first(self, items: Sequence[T], most: int | None = LONGEST_LIST) -> Sequence[T]:
        return items if self.everything else items[:most]

    def largest(self, sizes: Mapping[str, float]) -> Sequence[str]:
        """The names that have a size, in their own order. Of too many to read, the largest."""
        names = [name for name, size in sizes.items() if size or self.everything]
        kept = set(self.first(sorted(names, key=lambda name: -abs(sizes[name])), LONGEST_PLAN))
        return [name for name in names if name in kept]

    def run(self, names: Sequence[str], end: str = ".") -> str:
        """Users' names, one after another, and where to find any that are cut."""
        shown = self.first(names, _LONGEST_RUN)
        text = ("; " if any("," in name for name in shown) else ", ").join(shown)
        if len(shown) == len(names):
            return text + end
        return f"{text} and {len(names) - len(shown):,} more. {self.elsewhere}".rstrip()

    def others(self, opening: str, names: Sequence[str], *, named: bool = True) -> Paragraph:
        """What a plan does not use: by name, or by number if no one would read the names."""
        if named and (len(names) <= _LONGEST_RUN or self.everything):
            text = self.run(names)
        else:
            text = f"{words.count(len(names), 'other')}. {self.elsewhere}".rstrip()
        return Paragraph(f"{opening}: {text}" if names else "", role="note")

    def names(self, names: Sequence[str]) -> str:
        return words.listed(names, None if self.everything else LONGEST_LIST)

    def omitted(self, how_many: int, noun: str, which: str = "") -> Paragraph:
        text = f"Not shown: {words.count(how_many, noun)}{which}. {self.elsewhere}".rstrip()
        return Paragraph(text if how_many else "", role="note")
