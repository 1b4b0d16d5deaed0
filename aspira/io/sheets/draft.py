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
from aspira.study import Place, show, suggest

KeyPath = tuple[str, ...]
"""The keys that lead to a part of a study."""


@dataclass
class CellPlaces:
    name: str
    cells: dict[str, Cell] = field(default_factory=dict)

    def __call__(self, path: str) -> Place | None:
        if not path:
            return Place(self.name) if self.name else None
        return place(self.name, self.cells[path]) if path in self.cells else None


class Draft:
    """The document that the readers of each section fill in, and the cell behind each of its keys."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.places = grid, CellPlaces(grid.name)
        self.document: dict[str, Any] = {}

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
        text = self.grid.text(cell)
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
