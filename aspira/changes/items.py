"""The things that a plan chooses or leaves out: found by a reader's words, and forced or forbidden."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from zlib import crc32

from aspira.analysis.explain.why_not import items_of
from aspira.changes.request import likely
from aspira.results import family_results, member_keys, member_names
from aspira.study import Study, StudyError, compile_study, labelled_constraints, limits, show
from aspira.views import Display, words
from aspira.views.comparisons.effects import item_label
from aspira.views.display import VariableWords

MOST_OFFERED = 2_000
"""In a form's list. Any other can still be typed."""
_MOST_MEANINGS = 6
"""Of an ambiguous name, in its error."""


class Items:
    """A study's variables. Its items proper, the `binaries`, are those that are a yes or a no."""

    def __init__(self, study: Study) -> None:
        self.model, self.binaries = compile_study(study).model, items_of(compile_study(study))
        variables = {
            name: VariableWords(one.label, one.unit, one.type) for name, one in study.variables.items()
        }
        families = family_results(study, None) or {}
        # An imported model has no type for a binary, and nor has a study that it was written out into.
        for name in self.binaries:
            variables[name] = variables.get(name, VariableWords())._replace(type="binary")
        labels = {
            name: VariableWords(one.label, one.unit) for name, one in labelled_constraints(study).items()
        }
        self.display = Display(variables, labels, families=families)

    def label(self, name: str) -> str:
        return item_label(name, self.display)

    def offered(self) -> list[str]:
        """Each item by its label if that finds it again, and otherwise by its name."""
        labels = ((name, self.label(name)) for name in self.binaries[:MOST_OFFERED])
        return [label if self._meanings(label) == [name] else name for name, label in labels]

    def find(self, text: str, path: str) -> str:
        """The variable with this name, key or label. `path` is where an error points."""
        found = self._meanings(text)
        if not found:
            labels = [self.label(name) for name in self.binaries or self.model.names]
            raise StudyError.at(path, f"There is no item {show(text)}.", likely(text, labels))
        if len(found) > 1:
            remedy = f"Give the whole name of one: {words.listed(found, _MOST_MEANINGS)}."
            raise StudyError.at(path, f"{show(text)} could mean {len(found):,} variables.", remedy)
        return found[0]

    def require_whole(self, name: str, path: str) -> None:
        if not self.model.integer[self.model.column[name]]:
            raise StudyError.at(
                path,
                f"{show(self.label(name))} is a continuous amount, so there is no least amount to force.",
                "Give it a min in the study.",
            )

    def _meanings(self, text: str) -> list[str]:
        if text in self.model.column:
            return [text]
        found = [*self._known_as.get(_folded(text), ())]
        # Where a site is both opened and supplied, its name means the opening.
        return [name for name in found if name in self._binary] or found

    @cached_property
    def _binary(self) -> frozenset[str]:
        return frozenset(self.binaries)

    @cached_property
    def _known_as(self) -> dict[str, dict[str, None]]:
        known: dict[str, dict[str, None]] = defaultdict(dict)
        for name in self.model.names:
            for text in (name, self.display.variable(name).label or name):
                known[_folded(text)][name] = None
        for owner, family in self.display.families.items():
            members = member_names(owner, family), member_keys(family), member_keys(family, labelled=True)
            for name, keys, labels in zip(*members, strict=True):
                for parts in (keys, labels, self.display.members[name][1]):
                    known[_folded(",".join(parts))][name] = None
        return known


def _folded(text: str) -> str:
    return re.sub(" ?[,/] ?", ",", " ".join(text.casefold().split()))


def with_items(study: Study, force: Iterable[str], forbid: Iterable[str]) -> tuple[Study, list[str]]:
    """Each is a constraint of its own, so that it is named in a conflict and can be taken out again."""
    if not (force or forbid):
        return study, []
    items, constraints, said = Items(study), dict[str, object](study.constraints), []
    forced, forbidden = (
        {items.find(one, key): None for one in given} for key, given in (("force", force), ("forbid", forbid))
    )
    for name in forced | forbidden:
        if name in forced and name in forbidden:
            raise StudyError.at(
                "force", f"{show(items.label(name))} is both forced and forbidden.", "Keep one."
            )
        if name in forced:
            items.require_whole(name, "force")
        own, opposite = (
            _constraint(verb, name)
            for verb in (("force", "forbid") if name in forced else ("forbid", "force"))
        )
        constraints.pop(opposite, None)
        label = f"{items.label(name)} must be {'in' if name in forced else 'out'}"
        negative = items.model.lower[items.model.column[name]] < 0
        bounds = {"min": 1} if name in forced else {"min": 0, "max": 0} if negative else {"max": 0}
        constraints[own] = {"expr": {name: 1}, **bounds, "label": label}
        said.append(f"{label}.")
    return study.revised(constraints=constraints), said


def _constraint(verb: str, variable: str) -> str:
    name = f"{verb} {variable}"
    # Two long names may begin alike.
    return (
        name
        if len(name) <= limits.NAME_LENGTH
        else f"{name[: limits.NAME_LENGTH - 9]} {crc32(name.encode()):08x}"
    )
