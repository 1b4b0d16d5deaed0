"""A study's document as it is filled in from cells, with the cell that each part came from."""

from __future__ import annotations

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from aspira.io.cells.grid import Cell, Grid, place
from aspira.io.cells.numbers import readings
from aspira.io.sheets import keywords
from aspira.io.sheets.summary import summary
from aspira.study import Place, Study, show, suggest, with_notice, with_summary

KeyPath = tuple[str, ...]
"""The keys that lead to a part of a study."""


@dataclass
class CellPlaces:
    name: str
    cells: dict[str, Cell] = field(default_factory=dict)
    notices: list[tuple[str, str, str]] = field(default_factory=list)
    """The code, path and message of each warning."""
    unread: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def __call__(self, path: str) -> Place | None:
        if not path:
            return Place(self.name) if self.name else None
        return place(self.name, self.cells[path]) if path in self.cells else None

    def annotate(self, study: Study) -> Study:
        """The study that was built from these cells, with what the reader has to say of them."""
        for notice in self.notices:
            study = with_notice(study, *notice)
        return with_summary(study, summary(study, dict.fromkeys(self.unread), dict.fromkeys(self.remarks)))


@dataclass(frozen=True)
class VariableColumn:
    """A column of a model table that is taken for a variable, and what its table shows of it."""

    head: Cell
    goals: set[str]
    """Those of its table."""
    size: int
    """How many goals and constraints its table has."""
    absent: list[str]
    """The keywords for the columns that the table lacks."""
    vouched: bool
    """It is quoted, or has a cell in a row of bounds or of current values."""
    apart: bool
    """The names, relations or targets stand between it and most of the variables."""
    placed: bool
    """If apart, it is left of the relation or target, or is written like the variables, or one of two."""
    beside_several: bool
    """The table has two other variables or more."""
    like_keywords: bool
    """Its header has a capital, as keywords do, where the other variables have none."""
    like_variables: bool
    """Its header has no capital, like those of the other variables and unlike the keywords."""
    all_hinted: bool
    """Every variable of the table has a name that might describe the rows."""
    counts_rows: bool
    """Its numbers rise by 1 from row to row."""


class Draft:
    """The document that the readers of each section fill in, and the cell behind each of its keys."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.places = grid, CellPlaces(grid.name)
        self.document: dict[str, Any] = {}
        self.columns: dict[str, list[VariableColumn]] = {}
        self.listed: set[str] = set()
        """The variables that a table of variables or of coefficients names."""
        self.expressions: list[str] = []
        self.bounded_rows: list[str] = []
        """The rows of the tables that have bounds and no relations."""
        self.factors: dict[str, set[str | None]] = {}
        """The goals whose tables have had each factor. `None` stands for the study's own."""
        self.decimal: str | None = None
        """The decimal mark of an exported file's number check."""

    def skip(self, what: str, cell: Cell) -> None:
        """Record that a row or a column is left unread."""
        self.places.unread.append(f"the {what} {show(cell.shown[:30])} ({cell.address})")

    def open(self, path: tuple[str, ...], cell: Cell) -> dict[str, Any]:
        """The mapping at `path`, which `cell` begins if it is new."""
        node = self.document
        for depth, key in enumerate(path, 1):
            if key not in node:
                node[key] = {}
                self.places.cells[".".join(path[:depth])] = cell
            node = node[key]
            if not isinstance(node, dict):
                raise self._clash(path[:depth], cell)
        return node

    def put(self, path: tuple[str, ...], value: object, cell: Cell) -> None:
        """State a value. It may be repeated, but not contradicted."""
        node = self.open(path[:-1], cell)
        if node.setdefault(path[-1], value) is not value and node[path[-1]] != value:
            raise self._clash(path, cell)
        self.places.cells.setdefault(".".join(path), cell)

    def _clash(self, path: tuple[str, ...], cell: Cell) -> Exception:
        other = self.places.cells[".".join(path)]
        return self.grid.error(
            cell,
            f"{show(cell.value)} states {show('.'.join(path))} again, after {other.address}.",
            "Keep one of them.",
        )

    def keyword(self, cell: Cell, synonyms: Mapping[str, str] | None = None) -> str:
        """One of a key's choices. The study refuses any that it does not know."""
        return (synonyms or {}).get(keywords.word(cell)) or self.grid.text(cell).lower()

    def bound(self, cell: Cell, side: str) -> float | str | None:
        if keywords.word(cell) in keywords.NO_BOUND:
            if (str(cell.value)[0] in "-−" and side == "max") or (
                str(cell.value)[0] == "+" and side == "min"
            ):
                return math.inf if side == "min" else -math.inf
            return None
        has_data = self.document.keys() & {"tables", "parameters"}
        if has_data and isinstance(cell.value, str) and not readings(cell.value):
            return self.grid.text(cell)
        return self.grid.number(cell)

    def expression(self, cell: Cell) -> object:
        """Text, or a JSON mapping for names that text cannot hold."""
        self.expressions.append(text := self.grid.text(cell))
        try:
            return json.loads(text) if text.startswith("{") else text
        except (ValueError, RecursionError):
            raise self.grid.error(
                cell, f"{show(text)} is not a mapping.", 'Write 2 x + y, or {"x": 2, "y": 1}.'
            ) from None

    def goal(self, cell: Cell) -> str:
        goals = self.document["goals"]
        if (name := self.name_among(cell, goals)) not in goals:
            raise self.grid.error(
                cell,
                f"The model has no goal {show(name)}.",
                suggest(name, goals) + "Name a row whose relation is max, min or exact.",
            )
        return name

    @cached_property
    def panellists(self) -> frozenset[str]:
        """The members of every panel. Read the beliefs first."""
        owners = self.document, *self.document["goals"].values()
        return frozenset(person for one in owners for person in one.get("beliefs", {}).get("panel", ()))

    def name_among(self, cell: Cell, known: Collection[str]) -> str:
        """The name in a cell, in the letter case that it has among `known`. A quoted name is exact."""
        name = self.grid.text(cell)
        if name in known or name != cell.value or len(known) > 2000:
            return name
        alike = [other for other in known if other.casefold() == name.casefold()]
        return alike[0] if len(alike) == 1 else name
