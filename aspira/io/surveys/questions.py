"""Which of a study's questions a column's header asks."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from aspira.io.cells.grid import Cell, Grid
from aspira.io.sheets.blocks import ASIDE
from aspira.io.sheets.draft import KeyPath
from aspira.study import (
    BeliefsSpec,
    Study,
    StudyError,
    goal_beliefs,
    likelihood_key,
    named_people,
    show,
    split_key,
    study_defaults,
    suggest,
)
from aspira.study.document.quantiles import quantile_key


def _plain(text: str) -> str:
    """Without case, and with any punctuation that survey tools put between names as one space."""
    return " ".join(re.sub(r"[-–_.:/()\[\]>,|]", " ", text.casefold()).split())


_QUANTILE = re.compile(r"(.*?)[-–_.:/(\[> ]+([0-9]+(?:[.,][0-9]+)? ?%)[)\]]?")


class AnswerKey(NamedTuple):
    """The place of an answer in a study: the keys before a person's name, and those after it."""

    among: KeyPath
    path: KeyPath


class SurveyColumns:
    """A header is a goal (optional if no other fits), a utility and a factor, or the like."""

    def __init__(self, study: Study) -> None:
        self.study, self.people = study, {*named_people(study)}
        self.goals = {name: beliefs for name in study.goals if (beliefs := goal_beliefs(study, name))}
        self.owners: dict[str, KeyPath] = {
            name: ("goals", name, "beliefs") if study.goals[name].beliefs else ("beliefs",)
            for name in self.goals
        }
        """Where each goal's beliefs are written."""
        self._headers: dict[str, set[AnswerKey]] = defaultdict(set)
        self._factors: dict[KeyPath, tuple[str, ...]] = {}
        for owner in dict.fromkeys(self.owners.values()):
            names = [name for name in self.goals if self.owners[name] == owner]
            self._factors[owner] = self.goals[names[0]].factor_names
            for text, path in self._spellings(self.goals[names[0]], self._factors[owner]):
                for prefix in "", " ".join(owner), *names:
                    self._headers[_plain(f"{prefix} {text}")].add(AnswerKey((*owner, "panel"), path))

    @staticmethod
    def _spellings(beliefs: BeliefsSpec, factors: tuple[str, ...]) -> Iterator[tuple[str, KeyPath]]:
        yield "confidence", ("confidence",)
        for factor in factors:
            for text in f"observed {factor}", f"{factor} observed":
                yield text, ("observed", factor)
        for name in beliefs.utilities:
            for text in f"{name} prior", f"prior {name}", f"p {name}", f"utilities {name} prior":
                yield text, ("utilities", name, "prior")
        for name, factor in product(beliefs.utilities, factors):
            for text in f"{name} {factor}", f"p {factor} {name}", f"utilities {name} likelihood {factor}":
                yield text, ("utilities", name, "likelihood", factor)

    def named(self, grid: Grid, cell: Cell) -> list[AnswerKey]:
        """The place that a survey's column answers. A confidence or an event may serve several goals."""
        text = grid.text(cell)
        # A question in words may end with its name in brackets.
        tagged = re.search(r"\[([^\[\]]+)\]\s*$", text)
        texts = [text, tagged[1]] if tagged else [text]
        attempts = (match(each) for match in (self._matches, self._of_people) for each in texts)
        if not (found := next(filter(None, attempts), [])):
            goal = next(iter(self.goals or self.study.goals))
            examples = [
                f"{goal}.{name}.prior" for one in [*self.goals.values()][:1] for name in one.utilities
            ]
            examples = [
                *examples[:1],
                f"{goal}.importance",
                *(f"{name}.5%" for name in self._uncertain()[:1]),
            ]
            raise grid.error(
                cell,
                f"The header {show(text)} names no question of the study.",
                f"{suggest(_plain(text), self._headers)}Write a goal and what is asked of it, such as "
                f"{' or '.join(map(show, examples))}. A table with a row for each utility needs the "
                f"headers Person and Utility. {ASIDE}",
            )
        paths, one_event = {path for _, path in found}, study_defaults(self.study).shares_events
        common = len(paths) == 1 and found[0].path[0] in ("confidence", *["observed"] * one_event)
        if len(found) > 1 and not common:
            one, other = (show(".".join((*among[:-1], *path))) for among, path in found[:2])
            raise grid.error(cell, f"{show(text)} may mean {one} or {other}.", "Write it out in full.")
        return found

    def _uncertain(self) -> list[str]:
        return [name for name, goal in self.study.goals.items() if goal.aspiration_key in (None, "quantiles")]

    def _of_people(self, text: str) -> list[AnswerKey]:
        """A goal's importance, or one of its quantiles."""
        key, tail = "importance", []
        if match := _QUANTILE.fullmatch(text.strip()):
            try:
                key, text, tail = "quantiles", match[1], [quantile_key(match[2].replace(",", "."))]
            except StudyError:
                return []
        forms = ("{key} {goal}", "{key} of {goal}", "{goal} {key}", *(["{goal}"] if tail else []))
        return [
            AnswerKey(("people",), (key, goal, *tail))
            for goal in self.study.goals
            if _plain(text) in {_plain(form.format(key=key, goal=goal)) for form in forms}
        ]

    def _matches(self, text: str) -> list[AnswerKey]:
        head, bar, rest = text.partition("|")
        if not bar:
            return sorted(self._headers.get(_plain(text), ()))
        given = [name.strip() for name in rest.split(",")]
        asked = [(head, given)]
        if _plain(head).startswith("p ") and rest.rstrip().endswith(")"):
            # In P(rival | orders, grow), any one of the conditions is the utility.
            given[-1] = given[-1].removesuffix(")").strip()
            asked = [(f"{head} {name}", given[:at] + given[at + 1 :]) for at, name in enumerate(given)]
        found = set()
        for header, conditions in asked:
            for among, path in self._headers.get(_plain(header), ()):
                names = [self._factor(among[:-1], name) or "" for name in conditions]
                if len(path) == 4 and all(names) and len({path[3], *names}) > len(names):
                    found.add(AnswerKey(among, (*path[:3], likelihood_key(path[3], names))))
        return sorted(found)

    def _factor(self, owner: KeyPath, name: str) -> str | None:
        alike = [factor for factor in self._factors[owner] if factor.casefold() == name.casefold()]
        return name if name in alike else alike[0] if len(alike) == 1 else None

    def likelihood(self, grid: Grid, cell: Cell, goal: str, text: str) -> str:
        """The study's spelling of a factor or a conditional. A goal that names no factors takes any."""
        try:
            factor, given = split_key(text)
        except StudyError as error:
            raise grid.error(cell, error.faults[0].problem, error.faults[0].remedy) from None
        owner, names = self.owners[goal], []
        for name in (factor, *given):
            known = self._factor(owner, name) if self._factors[owner] else name
            if known is None:
                raise grid.error(
                    cell,
                    f"The goal {show(goal)} has no factor {show(name)}.",
                    f"{suggest(name, self._factors[owner])}Name it under {'.'.join(owner)}.factors. {ASIDE}",
                )
            names.append(known)
        return likelihood_key(names[0], names[1:])
