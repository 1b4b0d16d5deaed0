"""A workbook's cells, worked out as they are asked for: as functions of the variables, or at a plan."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from aspira.io.solver.book import Address, Book, CellRange, SavedFormula
from aspira.io.solver.syntax import Term, area_of, parse, split_sheets, table_area
from aspira.io.solver.values import (
    Affine,
    CellArray,
    CellContent,
    CellError,
    NotFollowed,
    NotKnown,
    attempt,
    element,
    flat,
    operate,
    weight,
)
from aspira.study import StudyError, limits

Evaluated = CellContent | CellArray | CellRange | tuple[CellRange, ...]
_LONG = 10_000
"""Rows or columns past which a range, such as B:B, is cut to what the workbook fills."""
_DEEPEST = 120
"""Levels of a formula, with those of the names that it uses. Each takes a few of Python's 1,000 frames."""
_TERM_STEPS = 10
"""A term of a formula takes about as long as this many cells of a range."""
_AGREEMENT = 1e-6
"""How far a saved value may lie from ours, beside the size of its terms. Files may round their numbers."""
_RECALCULATE = "Recalculate the workbook in a spreadsheet program and save it."


class Site(NamedTuple):
    """Where a formula is worked out."""

    cell: Address
    down: int = 0
    across: int = 0
    """How far relative references move."""
    array: bool = False
    """Outside an array formula, a range in the place of a value gives its cell in line with this one."""
    depth: int = 0
    names: tuple[str, ...] = ()
    """The definitions of the names that are being worked out."""


class _Needs(Exception):
    """Cells to work out first. A stack of these takes the place of recursion, so a chain may be long."""


class CellEvaluator(ABC):
    """`variables` has what each variable's cell holds: an `Affine` to read the model, or a plan's number.

    With `saved_plan`, every formula that is worked out must agree there with its saved value.
    """

    def __init__(
        self,
        book: Book,
        variables: Mapping[Address, CellContent],
        saved_plan: Mapping[str, float] | None = None,
    ) -> None:
        self.book, self.saved_plan, self.known = book, saved_plan, dict(variables)
        self.moving = set(variables)
        """The cells that a variable goes into."""
        self._trees: dict[str, Term] = {}
        self._arrays: dict[Address, tuple[CellArray, bool]] = {}
        self._ranges: dict[CellRange, tuple[CellArray, bool, int]] = {}
        self._moved, self._steps = False, 0
        filled = [*book.values, *book.formulas, *variables]
        self._extent = max((at.row for at in filled), default=1), max((at.column for at in filled), default=1)

    def cell(self, at: Address) -> CellContent:
        if at in self.known:
            return self.known[at]
        return self.matrix(CellRange(*at, at.row, at.column))[0][0]

    def matrix(self, found: Evaluated) -> CellArray:
        result: CellArray = self._settled(partial(self._matrix, found))
        return result

    def formula(self, text: str, sheet: str) -> Evaluated:
        """The value or the cells of a formula that is in no cell, such as one of Solver's names."""
        site = Site(Address(sheet, 1, 1), array=True)
        result: Evaluated = self._settled(lambda: attempt(lambda: self._term(self._tree(text), site)))
        return result

    def _settled(self, work: Callable[[], Any]) -> Any:
        while True:
            try:
                return work()
            except _Needs as needs:
                self._work_out(list(needs.args[0]))

    def _work_out(self, stack: list[Address]) -> None:
        waiting: set[Address] = set()
        stack.reverse()
        while stack:
            if (at := stack[-1]) in self.known:
                waiting.discard(stack.pop())
                continue
            waiting.add(at)
            try:
                self.known[at] = self._computed(at)
            except _Needs as needs:
                if waiting.isdisjoint(needs.args[0]):
                    stack += reversed(needs.args[0])
                    continue
                self.known[at] = NotFollowed("refers to itself", "Remove the circular reference.", at)
                self.moving.add(at)

    def _computed(self, at: Address) -> CellContent:
        formula, saved = self.book.formulas[at], self.book.values.get(at)
        if self.book.uncalculated and saved == 0:
            saved = None
        value = self._result(at, formula)
        if isinstance(value, NotFollowed) and value.cell is None:
            self._moved = self._moved or not isinstance(value, NotKnown)
            value = NotFollowed(value.reason, value.remedy, at)
        numbers = isinstance(value, float) and isinstance(saved, float)
        # A failure may have ended the work before it came to a variable.
        failed = not (self._moved or numbers or value == saved) and (
            saved is not None or isinstance(value, Exception)
        )
        if failed and not self._may_move(at, formula) and saved is not None:
            return saved
        if saved is not None and (ours := self._mismatch(value, saved)):
            shown = f"{saved:.10g}" if isinstance(saved, float) else repr(str(saved)[:40])
            value = NotFollowed(f"gives {ours} at the saved plan, but {shown} was saved", _RECALCULATE, at)
            self._moved = True
        if self._moved:
            self.moving.add(at)
        self.spend(weight(value))
        return value

    def _result(self, at: Address, formula: SavedFormula) -> CellContent:
        def single() -> CellContent:
            found = self._values(self._tree(formula.text), self._site(at, formula))
            return found[0][0] if isinstance(found, list) else found

        def whole() -> CellArray:
            return self._matrix(self._term(self._tree(formula.text), self._site(at, formula)))

        self._moved = False
        if formula.array is None:
            value: CellContent = attempt(single)
        else:
            if formula.origin not in self._arrays:
                self._arrays[formula.origin] = self._matrix(attempt(whole)), self._moved
            matrix, self._moved = self._arrays[formula.origin]
            value = element(matrix, at.row - formula.array.top, at.column - formula.array.left)
        if isinstance(value, float) and not math.isfinite(value):
            return CellError("#NUM!")
        return 0.0 if value is None else value

    @staticmethod
    def _site(at: Address, formula: SavedFormula) -> Site:
        if formula.array:
            return Site(formula.origin, array=True)
        return Site(at, at.row - formula.origin.row, at.column - formula.origin.column)

    def _may_move(self, at: Address, formula: SavedFormula) -> bool:
        """Whether a variable may go into a formula, by all that it names, and not only by what it used."""
        pending, seen = [(self._tree(formula.text), self._site(at, formula))], set()
        while pending and not self._moved:
            term, site = pending.pop()
            pending += [(part, site) for part in term.parts]
            named = term.kind in ("reference", "call")
            if named and isinstance(text := attempt(self._definition, term.what, site.cell.sheet), str):
                if isinstance(tree := attempt(self._tree, text), NotFollowed):
                    self._moved = True
                elif text not in seen:
                    seen.add(text)
                    pending.append((tree, self._in_name(site, text)))
            elif term.kind == "reference" or _leads_elsewhere(term):
                self._matrix(found := attempt(self._term, term, site))
                if isinstance(found, NotFollowed) and not (
                    term.kind == "reference" and isinstance(found, NotKnown)
                ):
                    self._moved = True
        return self._moved

    def _mismatch(self, value: CellContent, saved: CellContent) -> str:
        """Our value, if it differs from the saved one."""
        if self.saved_plan is None or not isinstance(value, float | Affine):
            return ""
        parts = [value.constant] if isinstance(value, Affine) else [value]
        if isinstance(value, Affine):
            parts += [factor * self.saved_plan[name] for name, factor in value.terms.items()]
        if not math.isfinite(sum(map(abs, parts))):
            return ""
        room = _AGREEMENT * max(1.0, sum(map(abs, parts)))
        return "" if isinstance(saved, float) and abs(sum(parts) - saved) <= room else f"{sum(parts):.10g}"

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > limits.SOLVER_STEPS:
            raise StudyError.at(
                "",
                f"Its formulas take over {limits.SOLVER_STEPS:,} steps to follow.",
                "Use smaller ranges, or write the model as a study with tables.",
            )

    def _tree(self, text: str) -> Term:
        if text not in self._trees:
            self.spend(len(text))
            self._trees[text] = parse(text)
        return self._trees[text]

    def _matrix(self, found: Evaluated) -> CellArray:
        if isinstance(found, tuple):
            return [[value for area in found for value in flat(self._matrix(area))]]
        if not isinstance(found, CellRange):
            return found if isinstance(found, list) else [[found]]
        matrix, moved, steps = self._ranges.get(found) or self._read(found)
        self._moved = self._moved or moved
        self.spend(steps)
        return matrix

    def _read(self, found: CellRange) -> tuple[CellArray, bool, int]:
        """Its values, whether a variable goes into any, and the work of using them."""
        # Ranges of one shape keep one shape.
        height, width = (
            n if n <= _LONG else min(n, most) for n, most in zip(found.shape, self._extent, strict=True)
        )
        self._room(height * width)
        cells, known, saved = list(found.resized(height, width).cells()), self.known, self.book.values
        if missing := [at for at in cells if at in self.book.formulas and at not in known]:
            raise _Needs(missing)
        values = [known[at] if at in known else saved.get(at) for at in cells]
        matrix = [values[k : k + width] for k in range(0, len(values), width)]
        # Coefficients are copied far faster than cells are gone through.
        steps = len(values) + sum(map(weight, values)) // 10
        self._ranges[found] = matrix, not self.moving.isdisjoint(cells), steps
        return self._ranges[found]

    def _room(self, cells: int) -> None:
        if cells > limits.SOLVER_RANGE:
            self._moved = True
            raise NotFollowed(f"takes over {limits.SOLVER_RANGE:,} cells at once", "Use a smaller range.")
        self.spend(cells)

    def _values(self, term: Term, site: Site) -> CellArray | CellContent:
        """A term in the place of a value."""
        found: Evaluated = attempt(self._term, term, site)
        if isinstance(found, tuple):
            return CellError("#VALUE!")
        if not isinstance(found, CellRange):
            return found
        if found.size > 1 and site.array:
            return self._matrix(found)
        i = site.cell.row - found.top if found.shape[0] > 1 else 0
        j = site.cell.column - found.left if found.shape[1] > 1 else 0
        if not (0 <= i < found.shape[0] and 0 <= j < found.shape[1]):
            return CellError("#VALUE!")
        return self._matrix(found.resized(1, 1, i, j))[0][0]

    def _each(self, function: Callable[..., Any], values: list[CellArray | CellContent]) -> Any:
        """The function of the values, or of each element of any that are arrays."""
        if not (arrays := [one for one in values if isinstance(one, list)]):
            return attempt(function, *values)
        height, width = max(map(len, arrays)), max(len(one[0]) for one in arrays)
        self._room(height * width)
        matrices = [self._matrix(one) for one in values]

        def one(i: int, j: int) -> CellContent:
            value = self._matrix(attempt(function, *(element(each, i, j) for each in matrices)))[0][0]
            self.spend(weight(value))
            return value

        return [[one(i, j) for j in range(width)] for i in range(height)]

    def _term(self, term: Term, site: Site) -> Evaluated:
        self.spend(_TERM_STEPS)
        if term.kind == "value":
            value: CellContent = term.what
            return value
        if site.depth > _DEEPEST:
            raise NotFollowed("is nested too deeply", "Spread it over several cells.")
        site = Site(*site[:4], site.depth + 1, site.names)
        if term.kind == "reference":
            return self._reference(term.what, site)
        if term.kind == "call":
            return self._call(term.what, term.parts, site)
        if term.kind == "array":
            cells = [self._matrix(self._values(part, site))[0][0] for part in term.parts]
            return [cells[k : k + term.what] for k in range(0, len(cells), term.what)]
        if term.what[0] in ", :":
            return _joined(term.what[0], [self._term(part, site) for part in term.parts])
        operands, missing = [], []
        for part in term.parts:
            # All at once, or a long sum would start again for each of its cells.
            try:
                operands.append(self._values(part, site))
            except _Needs as needs:
                missing += needs.args[0]
        if missing:
            raise _Needs(missing)
        result = operands[0]
        for sign, operand in zip(term.what, operands[1:], strict=True):
            result = self._each(partial(operate, sign), [result, operand])
        return result

    def _definition(self, text: str, home: str) -> str | None:
        sheets, rest = split_sheets(self.book, text, home)
        return self.book.names.get((sheets[0], rest.lower())) or self.book.names.get((None, rest.lower()))

    @staticmethod
    def _in_name(site: Site, definition: str) -> Site:
        """A name's relative references are saved as seen from A1."""
        return Site(
            site.cell, site.cell.row - 1, site.cell.column - 1, True, site.depth, (*site.names, definition)
        )

    def _reference(self, text: str, site: Site) -> Evaluated:
        sheets, rest = split_sheets(self.book, text, site.cell.sheet)
        areas = [area for sheet in sheets if (area := area_of(sheet, rest, site.down, site.across))]
        if areas:
            return areas[0] if len(areas) == 1 else tuple(areas)
        if definition := self._definition(text, site.cell.sheet):
            if definition in site.names:
                raise NotFollowed(f"uses the name {text[:60]!r}, which refers to itself", "Correct the name.")
            return self._term(self._tree(definition), self._in_name(site, definition))
        if ":" in rest and "[" not in rest:
            return _joined(
                ":",
                [
                    self._reference(one, site._replace(cell=site.cell._replace(sheet=sheets[0])))
                    for one in rest.split(":")
                ],
            )
        if area := table_area(self.book, rest, site.cell):
            return area
        if rest.lower().startswith("_xlpm."):
            raise NotKnown("a name from LET or LAMBDA")
        raise NotFollowed(f"uses {text[:60]!r}, which is no cell and no defined name", "Correct it.")

    @abstractmethod
    def _call(self, name: str, parts: tuple[Term, ...], site: Site) -> Evaluated:
        """The value of a function."""


def _leads_elsewhere(term: Term) -> bool:
    """Whether it may take cells that none of its references names."""
    if term.kind == "value":
        return False
    return term.what in ("OFFSET", "INDIRECT", "ANCHORARRAY", "TABLE") or (
        term.kind == "chain" and ":" in term.what
    )


def areas_in(found: Evaluated) -> tuple[CellRange, ...]:
    if isinstance(found, CellRange | tuple):
        return found if isinstance(found, tuple) else (found,)
    raise found if isinstance(found, Exception) else CellError("#VALUE!")


def _joined(sign: str, parts: Iterable[Evaluated]) -> CellRange | tuple[CellRange, ...]:
    """The union of ranges, their intersection, or the range that spans them."""
    areas = tuple(chain.from_iterable(map(areas_in, parts)))
    if sign == ",":
        return areas
    start, end = (min, max) if sign == ":" else (max, min)
    top, left = start(one.top for one in areas), start(one.left for one in areas)
    area = CellRange(
        areas[0].sheet, top, left, end(one.bottom for one in areas), end(one.right for one in areas)
    )
    if min(area.shape) < 1 or any(one.sheet != area.sheet for one in areas):
        raise CellError("#NULL!")
    return area
