"""Which of a study's questions a column's header asks."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product

from aspira.io.cells.grid import Cell, Grid
from aspira.io.sheets.blocks import ASIDE
from aspira.io.sheets.draft import KeyPath
from aspira.study import BeliefsSpec, StudyError, likelihood_key, show, split_key, suggest


def _plain(text: str) -> str:
    """Without case, and with any punctuation that survey tools put between names as one space."""
    return " ".join(re.sub(r"[-–_.:/()\[\]>,|]", " ", text.casefold()).split())


class SurveyColumns:
    """A header is a goal (optional if no other fits), a utility and a factor, or the like."""

    def __init__(self, goals: Mapping[str, BeliefsSpec]) -> None:
        self.goals = goals
        self.people = {person for beliefs in goals.values() for person in beliefs.panel}
        self._headers: dict[str, set[tuple[str, KeyPath]]] = defaultdict(set)
        self._factors = {goal: beliefs.factor_names for goal, beliefs in goals.items()}
        for goal, beliefs in goals.items():
            for text, path in self._spellings(beliefs, self._factors[goal]):
                for header in text, f"{goal} {text}", f"goals {goal} beliefs {text}":
                    self._headers[_plain(header)].add((goal, path))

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

    def named(self, grid: Grid, cell: Cell) -> list[tuple[str, KeyPath]]:
        """The goal and the place that a survey's column answers. Only a confidence serves several goals."""
        text = grid.text(cell)
        # A question in words may end with its name in brackets.
        tagged = re.search(r"\[([^\[\]]+)\]\s*$", text)
        found = self._matches(text) or (self._matches(tagged[1]) if tagged else [])
        if not found:
            goal, beliefs = next(iter(self.goals.items()))
            example = f"{goal}.{next(iter(beliefs.utilities))}.prior"
            raise grid.error(
                cell,
                f"The header {show(text)} names no question of the study.",
                f"{suggest(_plain(text), self._headers)}Write a goal, a utility and a factor or 'prior', "
                f"such as {show(example)}. A table with a row for each utility needs the headers Person "
                f"and Utility. {ASIDE}",
            )
        if len(found) > 1 and any(path != ("confidence",) for _, path in found):
            one, other = (show(".".join(("goals", goal, "beliefs", *path))) for goal, path in found[:2])
            raise grid.error(cell, f"{show(text)} may mean {one} or {other}.", "Write it out in full.")
        return found

    def _matches(self, text: str) -> list[tuple[str, KeyPath]]:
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
            for goal, path in self._headers.get(_plain(header), ()):
                names = [self._factor(goal, name) or "" for name in conditions]
                if len(path) == 4 and all(names) and len({path[3], *names}) > len(names):
                    found.add((goal, (*path[:3], likelihood_key(path[3], names))))
        return sorted(found)

    def _factor(self, goal: str, name: str) -> str | None:
        alike = [factor for factor in self._factors[goal] if factor.casefold() == name.casefold()]
        return name if name in alike else alike[0] if len(alike) == 1 else None

    def likelihood(self, grid: Grid, cell: Cell, goal: str, text: str) -> str:
        """The study's spelling of a factor or a conditional. A goal that names no factors takes any."""
        try:
            factor, given = split_key(text)
        except StudyError as error:
            raise grid.error(cell, error.faults[0].problem, error.faults[0].remedy) from None
        names = []
        for name in (factor, *given):
            known = self._factor(goal, name) if self._factors[goal] else name
            if known is None:
                raise grid.error(
                    cell,
                    f"The goal {show(goal)} has no factor {show(name)}.",
                    f"{suggest(name, self._factors[goal])}Name it under the goal's factors. {ASIDE}",
                )
            names.append(known)
        return likelihood_key(names[0], names[1:])
